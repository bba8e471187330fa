"""Run folders. A run never overwrites another."""

import re
from contextlib import suppress
from itertools import count
from pathlib import Path

from ledp.errors import InputError
from ledp.transcript.reader import TRANSCRIPT
from ledp.transcript.writer import unwritable

DEFAULT_PARENT = Path("transcripts")
EVALUATION = "evaluation.json"
SEALED = "sealed.jsonl"


def claim(folder: Path) -> Path:
    """The folder that the user named, which must not hold a run yet."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        taken = any((folder / name).exists() for name in (TRANSCRIPT, EVALUATION, SEALED))
    except OSError as error:
        raise unwritable(folder, error) from error
    if taken:
        raise InputError(f"{folder} already holds a run. Choose another folder with --out.")
    return folder


def safe_name(name: str) -> str:
    """As a folder's name that any system allows."""
    return re.sub(r"[^\w.-]+", "-", name).strip(".-") or "run"


def fresh(name: str, parent: Path = DEFAULT_PARENT) -> Path:
    """A new folder: `name`, or else `name-2`, `name-3` and so on."""
    name = safe_name(name)
    try:
        parent.mkdir(parents=True, exist_ok=True)
        for number in count(1):
            folder = parent / (name if number == 1 else f"{name}-{number}")
            with suppress(FileExistsError):
                folder.mkdir()
                break
    except OSError as error:
        raise unwritable(parent, error) from error
    return folder
