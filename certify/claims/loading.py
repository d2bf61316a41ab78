"""Find proof files and LaTeX documents, and load them. A proof file is Python, and loading it runs it."""

import hashlib
import os
import re
import sys
import traceback
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import CodeType, ModuleType

from certify.claims.finding import RESULT, Reader, source
from certify.claims.methods import Claim
from certify.claims.vocabulary import Result, claims_of, collecting, identifier
from certify.kernel.errors import InputError

# Proof files are imported under this name, so that they can share definitions by relative imports.
_PACKAGE = "_certify_proofs"
_INSTALLED = Path(__file__).resolve().parents[1]  # Proofs that ship inside it are a package of their own.
_INSTALLATION = re.compile(r"(site|dist)-packages|node_modules|.*\.egg")
_MARKS_OF_TOOLS = ("pyvenv.cfg", "conda-meta", "CACHEDIR.TAG")
_LATEX = (".tex", ".ltx", ".latex")
_documents: list[Path] = []  # The LaTeX files that the last `load` read.


def load(paths: Sequence[str | Path]) -> list[Result]:
    """The results that these files, and the proof files in these folders, make. Those that give a line come first."""
    files = [file for path in paths for file in _files(Path(path))]
    documents = list(dict.fromkeys(file for file in files if file.suffix != ".py"))
    files = [file for file in files if file.suffix == ".py"]
    roots = list(dict.fromkeys(map(_root, files)))
    with _fresh_imports(), collecting() as results:
        for file in files:
            _import(file, f"{_PACKAGE}{roots.index(_root(file))}")
    _documents.clear()
    for document in documents:
        results += _read(document, {result.id for result in results})
    if not results:
        raise InputError(f"no Result is made in {', '.join(map(str, paths)) or 'an empty list of files'}")
    for name, count in Counter(result.id for result in results).items():
        if count > 1:
            raise InputError(f"{count} results are named {name}; each needs a name of its own")
    return sorted(results, key=lambda result: (result.line is None, result.line or 0))


def _read(document: Path, taken: set[str]) -> list[Result]:
    from certify.claims.documents import results_in
    from certify.manuscript.files import Folder

    results = list(results_in(document, folder := Folder(document.parent), taken))
    _documents.extend(filter(os.path.isfile, folder.sought))
    return results


def load_file(file: Path) -> tuple[ModuleType, list[Result]]:
    """One file as a module, and the results that it makes, if any."""
    with _fresh_imports(), collecting() as results:
        return _import(file.resolve(), f"{_PACKAGE}0"), results


def _ran() -> list[Path]:
    """The files that the last `load` ran, with those that they imported from their own package."""
    modules = [module for name, module in list(sys.modules.items()) if name.startswith(_PACKAGE)]
    return [Path(file) for module in modules if (file := getattr(module, "__file__", None))]


def fingerprint() -> str:
    digests = (
        hashlib.sha256(file.read_bytes()).digest() for file in (*_ran(), *_documents) if os.access(file, os.R_OK)
    )
    return hashlib.sha256(b"".join(sorted(digests))).hexdigest()


def passed_over(paths: Sequence[Path]) -> list[str]:
    """The Python files in these folders that the last `load` did not run."""
    ran = set(_ran())
    return [str(file) for path in paths for file in _found_in(path, ".py") if path.resolve() / file not in ran]


def select(results: list[Result], only: Sequence[str]) -> list[Result]:
    """The results with these names, or all if there are none."""
    for name in only:
        if not any(result.id == identifier(name) for result in results):
            raise InputError(f"no result is named {name[:40]!r}; choose from {', '.join(r.name for r in results)}")
    wanted = {identifier(name) for name in only}
    return [result for result in results if not wanted or result.id in wanted]


def find_claim(name: str, near: Path) -> Claim:
    """The claim with this id, from the package or folder that holds a proof file."""
    root = _root(near.resolve())
    found = next((claim for result in load([root]) for claim in claims_of(result) if claim.id == name), None)
    if found is None:
        raise InputError(f"no claim in {root} is named {name[:80]!r}")
    return found


def _found_in(folder: Path, suffix: str | tuple[str, ...]) -> list[Path]:
    """Relative paths in reading order, without what is hidden or installed. Links to folders are not followed."""

    def refuse(error: OSError) -> None:
        raise InputError(f"cannot read the folder {error.filename}: {error.strerror}")

    def is_own(path: Path) -> bool:
        is_marked = any(os.path.exists(path / mark) for mark in _MARKS_OF_TOOLS)
        return not (path.name.startswith((".", "_")) or _INSTALLATION.fullmatch(path.name) or is_marked)

    found = []
    for parent, folders, names in os.walk(folder, onerror=refuse) if folder.is_dir() else ():
        folders[:] = [name for name in folders if is_own(Path(parent, name))]
        found += [Path(parent, name) for name in names if name.endswith(suffix) and name[0] not in "._"]
    return sorted((file.relative_to(folder) for file in found), key=_reading_order)


def _files(path: Path) -> list[Path]:
    if path.is_dir():
        found, reader = _found_in(path, (".py", *_LATEX)), Reader()
        built = {file for file in found if {"build", "dist"}.intersection(file.parts)}
        originals = {file.name for file in found if file not in built}
        files = [path.resolve() / file for file in found if file not in built or file.name not in originals]
        latex = [file.resolve() for file in files if file.suffix != ".py" and os.path.isfile(file)]
        files = [file for file in files if file.suffix == ".py"]
        if unreadable := [file for file in files if not (os.path.isfile(file) and os.access(file, os.R_OK))]:
            raise InputError(f"cannot read {unreadable[0]}")
        return [file for file in files if RESULT in reader.signs(file)] + (_marked(latex) if latex else [])
    if not path.is_file():
        raise InputError(f"there is no file or folder {path}")
    if path.suffix != ".py" and path.suffix.lower() not in _LATEX:
        raise InputError(f"{path} is not a proof file, which is Python and ends in .py, or a paper that ends in .tex")
    return [path.resolve()]


def _marked(latex: list[Path]) -> list[Path]:
    from certify.claims.documents import main_files

    return main_files(latex)


def _reading_order(file: Path) -> list[str]:
    """theorem_9 comes before theorem_10."""
    return [re.sub(r"\d+", lambda number: number[0].zfill(20), part) for part in file.parts]


def _root(file: Path) -> Path:
    """The outermost package around the file, or else its folder."""
    root = file.parent
    while root != root.parent and (root / "__init__.py").is_file() and (root.parent / "__init__.py").is_file():
        if root.parent == _INSTALLED:
            break
        root = root.parent
    return root


class _Loader(SourceFileLoader):
    """Reads a file as it is now, in any encoding of Unicode, and leaves no bytecode beside it."""

    def get_code(self, fullname: str) -> CodeType:
        try:
            return compile(source(Path(self.path)), self.path, "exec", dont_inherit=True)
        except SyntaxError as error:
            if "can't decode" not in str(error):
                raise
            advice = "save it as UTF-8, or name its encoding in a first line such as '# coding: cp1252'"
            raise InputError(f"cannot decode {Path(self.path).name}; {advice}") from None

    @classmethod
    def find_spec(cls, name: str, path: Sequence[str] | None, target: object = None) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path) if name.startswith(_PACKAGE) else None
        if spec and isinstance(spec.loader, SourceFileLoader):
            spec.loader = cls(name, spec.loader.path)
        return spec


@contextmanager
def _fresh_imports() -> Iterator[None]:
    """A module that holds a Result is run again, or the claims that are added to that Result would go unseen."""
    hidden = {}
    for name, module in list(sys.modules.items()):
        if name.startswith(_PACKAGE):
            del sys.modules[name]
        elif name != "__main__" and type(module) is ModuleType and Result in map(type, list(vars(module).values())):
            hidden[name] = sys.modules.pop(name)
    before, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    sys.meta_path.insert(0, _Loader)
    try:
        yield
    finally:
        sys.meta_path.remove(_Loader)
        sys.modules.update(hidden)
        sys.dont_write_bytecode = before


def _import(file: Path, package: str) -> ModuleType:
    root = _root(file)
    if package not in sys.modules:
        sys.modules[package] = ModuleType(package)
        sys.modules[package].__path__ = [str(root)]
    name = ".".join([package, *file.relative_to(root).parent.parts, file.stem.replace(".", "-")])
    if name in sys.modules:
        return sys.modules[name]
    spec = spec_from_file_location(name, file, loader=_Loader(name, str(file)))
    assert spec is not None and spec.loader is not None
    module = sys.modules[name] = module_from_spec(spec)
    try:
        spec.loader.exec_module(module)
    except (Exception, SystemExit) as error:
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(file)]
        cause = str(error) if isinstance(error, InputError) else " ".join(f"{type(error).__name__}: {error}".split())
        raise InputError(f"{file}{f', line {lines[-1]}' if lines else ''}: {cause}") from error
    return module
