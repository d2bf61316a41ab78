"""`--watch`: run a command again whenever a file that it read is saved.

Each run is a new process, so no imported module is stale. Python's audit hook tells which files it opens, whatever
reads them, and each is stamped before it is read, so a save during the run shows as a change after it.
"""

import multiprocessing
import os
import signal
import sys
import sysconfig
import time
from collections.abc import Sequence
from contextlib import suppress
from importlib.util import source_from_cache
from itertools import islice
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, NoReturn

from certify.cli import _CLOSED_PIPE, main
from certify.kernel.errors import InputError

Stamp = tuple[int, int, int] | None

_POLL_SECONDS, _SECONDS_TO_STOP = 0.2, 5
_SOURCES = (".py", ".tex", ".ltx", ".latex", ".v", "_CoqProject")
_MOST_NEARBY_FOLDERS = 200  # A named file may lie in a home folder.
_NOT_OWN = ("site-packages", "dist-packages", "node_modules", "__pycache__")


def _stamp(file: str) -> Stamp:
    try:
        found = os.stat(file)
    except (OSError, ValueError):
        return None
    return found.st_mtime_ns, found.st_size, found.st_ino


def _is_own(name: str) -> bool:
    return not name.startswith(".") and name not in _NOT_OWN


def _sources_in(folders: Sequence[Path], most_folders: int | None = None) -> set[str]:
    found = set()
    for folder in folders:
        for parent, subfolders, names in islice(os.walk(folder), most_folders):
            subfolders[:] = sorted(filter(_is_own, subfolders))
            found |= {os.path.join(parent, name) for name in names if name.endswith(_SOURCES) and _is_own(name)}
    return found


def _tell_reads(pipe: Connection, homes: Sequence[Path]) -> None:
    """From now on, send each source that is read, and each other file in these folders, unless the run writes it."""
    installed = tuple(os.path.join(path, "") for path in (sysconfig.get_path("stdlib"), Path(__file__).parents[1]))

    def is_data(file: Path) -> bool:
        return any(file.is_relative_to(home) and all(map(_is_own, file.relative_to(home).parts)) for home in homes)

    def hear(event: str, details: tuple[Any, ...]) -> None:
        if event not in ("open", "os.rename") or isinstance(name := details[event != "open"], int):
            return
        with suppress(OSError, ValueError):  # What a hook raises would fail the call that it hears of.
            file = os.path.abspath(os.fsdecode(name))
            file = source_from_cache(file) if file.endswith(".pyc") else file
            is_read = event == "open" and not details[2] & (os.O_WRONLY | os.O_RDWR)
            if file.startswith(installed) or "-packages" + os.sep in file or os.path.isdir(file):
                return
            if is_read if file.endswith(_SOURCES) else is_data(Path(file)):
                pipe.send((file, is_read, _stamp(file)))

    sys.addaudithook(hear)


def _run_once(arguments: Sequence[str], pipe: Connection, homes: Sequence[Path]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, _stop)
    _tell_reads(pipe, homes)
    with suppress(_Stopped):
        code = main(arguments)
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        sys.exit(code)


class _Stopped(BaseException):
    """Unwinds a run, which stops its workers. Unlike SystemExit, it is not taken for the fault of a claim."""


def _stop(*_: object) -> NoReturn:
    raise _Stopped


def _run(arguments: Sequence[str], homes: Sequence[Path]) -> tuple[int | None, dict[str, Stamp]]:
    """The exit code of one run, and the files that it read, as they were then."""
    context = multiprocessing.get_context("spawn")
    heard, pipe = context.Pipe(duplex=False)
    process = context.Process(target=_run_once, args=(arguments, pipe, homes))
    read: dict[str, Stamp] = {}
    written = set()
    # Ctrl-C reaches the whole group. The run inherits that it is ignored, and is stopped from here, once.
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        process.start()
    finally:
        signal.signal(signal.SIGINT, handler)
    try:
        pipe.close()
        with heard, suppress(EOFError):
            while True:
                file, is_read, stamp = heard.recv()
                if is_read:
                    read.setdefault(file, stamp)
                else:
                    written.add(file)
        process.join()
    finally:
        process.terminate()
        process.join(_SECONDS_TO_STOP)
        process.kill()
    # A file that is gone by now was the run's own scratch, or is being saved. Only its return is a change.
    return process.exitcode, {file: _stamp(file) and stamp for file, stamp in read.items() if file not in written}


def watch(arguments: Sequence[str], paths: Sequence[Path]) -> int:
    """Run `certify` with these arguments, which name these paths, until Ctrl-C."""
    if missing := [path for path in paths if not os.path.exists(path)]:
        raise InputError(f"there is no file or folder {missing[0]}")
    folders = [path.resolve() for path in paths if path.is_dir()]
    named = [os.path.abspath(path) for path in paths if not path.is_dir()]
    homes = list(dict.fromkeys([*folders, *(Path(file).resolve().parent for file in named)]))
    stamps: dict[str, Stamp] = {}
    while True:
        before = {file: _stamp(file) for file in [*stamps, *named]}
        listed, nearby = _sources_in(folders), _sources_in(homes, _MOST_NEARBY_FOLDERS)
        code, read = _run(arguments, homes)
        if code == _CLOSED_PIPE:
            return code
        # A run that failed may not have come to all that the last one read.
        stamps = {file: stamp for file, stamp in before.items() if code or file in named} | read
        print(f"certify: exit code {code}; watching for changes, until Ctrl-C", file=sys.stderr, flush=True)
        # It may also have lacked a file, so any new source near it is worth another.
        while not (
            any(_stamp(file) != stamp for file, stamp in stamps.items())
            or _sources_in(folders) != listed
            or (code and _sources_in(homes, _MOST_NEARBY_FOLDERS) - nearby)
        ):
            time.sleep(_POLL_SECONDS)
        time.sleep(_POLL_SECONDS)  # An editor saves in several steps.
