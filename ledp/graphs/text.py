"""Files as text, whatever program saved them: the one place that decodes and ends lines."""

import codecs
from pathlib import Path

from ledp.errors import InputError
from ledp.graphs.limits import in_units


def read_text(path: Path, limit_bytes: int) -> str:
    """A file's text, with every line end a line feed."""
    data = read_bytes(path, limit_bytes)
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = data.decode("utf-16", "replace")
    else:
        text = data.decode("utf-8-sig", "replace")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def read_bytes(path: Path, limit_bytes: int) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(limit_bytes + 1)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}.") from None
    if len(data) > limit_bytes:
        raise InputError(f"{path} is larger than the limit of {in_units(limit_bytes)}.")
    return data
