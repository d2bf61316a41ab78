"""The files of a document: which may be read, and their text."""

import json
import os
import re
from pathlib import Path

from certify.kernel.errors import InputError, PastLimit

MAX_BYTES, MAX_FILES = 20_000_000, 1_000  # Of a whole document. A file counts each time that it is read.


def decoded(data: bytes) -> str:
    """Unicode by its byte-order mark or its zero bytes. A line that is not UTF-8 is Latin-1, as Windows extends it."""
    encoding = json.detect_encoding(data)
    if not encoding.startswith("utf-8"):
        return re.sub(r"\r\n?", "\n", data.decode(encoding, "replace"))

    def line(part: bytes) -> str:
        try:
            return part.decode("utf-8-sig")
        except UnicodeDecodeError:
            return part.decode("cp1252", "replace")

    return "\n".join(map(line, re.split(rb"\r\n?|\n", data)))


class Folder:
    """The folder of the main file. Nothing outside it is read."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.sought: dict[Path, None] = {}  # With those that are missing, as making one changes the document.
        self._bytes = self._files = 0

    def find(self, *names: str) -> Path | None:
        """The first of these files that exists."""
        for name in names:
            path = Path(os.path.realpath(self.path / name.replace("\0", "")))
            if not path.is_relative_to(self.path):
                raise InputError(f"{names[-1][:80]} is outside the paper's folder, so it is not read")
            self.sought[path] = None
            if os.path.isfile(path):
                return path
        return None

    def name(self, file: Path) -> str:
        return file.relative_to(self.path).as_posix()

    def text(self, file: Path) -> str:
        self.sought[file] = None
        try:
            with file.open("rb") as stream:
                data = stream.read(MAX_BYTES + 1)
        except OSError as error:
            raise InputError(f"cannot read {self.name(file)}: {error.strerror}") from None
        self._bytes, self._files = self._bytes + len(data), self._files + 1
        if self._bytes > MAX_BYTES or self._files > MAX_FILES:
            raise PastLimit(f"the document is past the limit of {MAX_BYTES:,} bytes or {MAX_FILES:,} files")
        return decoded(data)
