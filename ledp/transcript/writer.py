"""Appending messages to a transcript."""

import hashlib
from contextlib import suppress
from pathlib import Path
from types import TracebackType
from typing import Self

import orjson

from ledp.errors import unwritable
from ledp.model.messages import End, Message, Query


def encode(message: Message) -> bytes:
    options = orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_APPEND_NEWLINE
    return orjson.dumps(message.model_dump(), option=options)


class TranscriptWriter:
    """Writes a new file. Only a block that ends without an exception earns the `end` line."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._digest = hashlib.sha256()
        try:
            self._file = path.open("xb")
        except OSError as error:
            raise unwritable(path, error) from error

    def write(self, message: Message) -> None:
        line = encode(message)
        self._digest.update(line)
        try:
            self._file.write(line)
            if not isinstance(message, Query):  # so a kill leaves every finished round on disk
                self._file.flush()
        except OSError as error:
            raise unwritable(self.path, error) from error

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        try:
            if error is None:
                self.write(End(sha256=self._digest.hexdigest()))
        finally:
            # All that matters was flushed; a full disk would only fail here a second time.
            with suppress(OSError):
                self._file.close()
