"""Write a file, or a folder of them, whole or not at all."""

from __future__ import annotations

import json
import os
import re
import signal
import tempfile
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from certify.kernel.errors import InputError

INDEX = "report.json"
_MOST_BYTES = 100_000_000
_OWN_STREAM = re.compile(r"/dev/(?:stdout|stderr|fd/\d+)")
_OURS = re.compile(r"(?:(?:certificates|tables|figures)/)?\w[\w.-]*")


@contextmanager
def _staging(folder: Path, target: Path) -> Iterator[Path]:
    """A scratch folder on the target's file system, from which a rename is atomic."""
    try:
        if folder.exists() and not folder.is_dir():
            raise InputError(f"cannot write to {target}: {folder} is a file, not a folder")
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder, prefix=".certify-") as scratch:
            yield Path(scratch)
    except OSError as error:
        raise InputError(f"cannot write to {target}: {error.strerror}") from error


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C and termination until the block ends."""
    held: list[int] = []
    # Only the main thread receives signals, or may set their handlers.
    kinds = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    before = {kind: signal.signal(kind, lambda number, _: held.append(number)) for kind in kinds}
    try:
        yield
    finally:
        for kind, handler in before.items():
            signal.signal(kind, handler)
        if held:
            signal.raise_signal(held[0])


def read_back(folder: Path, name: object) -> bytes | None:
    """A file of the last report, unless it is huge, is no plain file or lies outside the folder."""
    if not isinstance(name, str) or not _OURS.fullmatch(name):
        return None
    with suppress(OSError):
        file = Path(os.path.realpath(folder / name))
        if file.is_relative_to(os.path.realpath(folder)) and file.is_file() and file.stat().st_size <= _MOST_BYTES:
            return file.read_bytes()
    return None


def last_index(folder: Path) -> dict[str, Any]:
    """What the last report.json holds, which may be anything. Empty if it cannot be read."""
    try:
        found = json.loads(read_back(folder, INDEX) or b"")
    except (ValueError, RecursionError):
        return {}
    return found if isinstance(found, dict) else {}


def _last_written(folder: Path) -> set[str]:
    """The files that the last report lists as its own. Nothing else in the folder is ours to delete."""
    try:
        return {name for name in last_index(folder)["files"] if _OURS.fullmatch(name)}
    except (LookupError, TypeError):
        return set()


def certificate_text(certificate: Mapping[str, object]) -> str:
    return json.dumps(dict(certificate)) + "\n"


def require_writable(folder: Path) -> None:
    """Fail before a long run, not after it."""
    with _staging(folder, folder):
        pass


def _encoded(content: str | bytes) -> bytes:
    return content.encode() if isinstance(content, str) else content


def write_file(path: Path, content: str | bytes) -> None:
    # A rename would replace a device, or the file that standard output was sent to.
    if path.is_char_device() or path.is_fifo() or _OWN_STREAM.fullmatch(path.as_posix()):
        with path.open("ab") as stream:
            stream.write(_encoded(content))
        return
    target = Path(os.path.realpath(path))  # Path.resolve raises RuntimeError on a loop of links.
    with _staging(target.parent, path) as scratch:
        (scratch / "new").write_bytes(_encoded(content))
        (scratch / "new").replace(target)


def write_folder(folder: Path, files: Mapping[str, str | bytes]) -> None:
    """Replace the last report with these files, named relative to the folder. Other files are left alone."""
    with _staging(folder, folder) as scratch:
        for name, content in files.items():
            if (folder / name).is_dir():
                raise InputError(f"cannot write to {folder / name}: it is a folder")
            (scratch / name).parent.mkdir(exist_ok=True)
            (scratch / name).write_bytes(_encoded(content))
        for subfolder in {(folder / name).parent for name in files}:
            require_writable(subfolder)
        stale = _last_written(folder) - files.keys()
        with _uninterrupted():
            for name in sorted(files, key=lambda name: name == INDEX):
                (scratch / name).replace(folder / name)
            for name in stale:
                with suppress(OSError):  # It is gone, or is not the file that was written.
                    (folder / name).unlink()
