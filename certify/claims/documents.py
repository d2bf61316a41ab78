"""A LaTeX document as results and claims: a result for each marked display, and a claim for each link."""

import re
from collections.abc import Container, Iterable, Iterator
from contextlib import suppress
from itertools import count
from pathlib import Path

from certify.claims.methods import Assumed, Claim, Method, Prover, Unreadable
from certify.claims.vocabulary import MAX_NAME, Result, add_claim, identifier
from certify.kernel.errors import InputError
from certify.manuscript.files import Folder
from certify.manuscript.reading import Passage, Reading, passages
from certify.manuscript.tokens import FAULT, MARKS, tokenised


def main_files(files: Iterable[Path]) -> list[Path]:
    """Those of a folder's LaTeX files that give its marked displays: whole documents, then what none of them reads."""
    texts = {}
    for file in files:
        with suppress(InputError):
            texts[file] = Folder(file.parent).text(file)
    marked = [file for file, text in texts.items() if re.search("(?i)% *cer", text) and _has_marks(text)]
    whole = [file for file, text in texts.items() if re.search(r"(?m)^[^%\n]*\\documentclass(?!.*subfiles)", text)]
    found, read = [], set[Path]()
    for file in (*whole, *marked) if marked else ():
        if file not in read:
            folder = Folder(file.parent)
            with suppress(InputError):  # Loading it names the fault.
                list(passages(file, folder))
            read.update(folder.sought)
            found += [file] if folder.sought.keys() & marked else []
    return found


def _has_marks(text: str) -> bool:
    return any(
        token.text in MARKS or (token.text == FAULT and "certify" in token.note) for token in tokenised(text, "")
    )


def _name(passage: Passage, taken: Container[str]) -> str:
    """Its label, which stays as the paper is edited, or else its place."""
    room = MAX_NAME - 10
    name = passage.label if 0 < len(identifier(passage.label)) <= room else str(passage.place)[-room:]
    names = (name if number == 1 else f"{name} ({number})" for number in count(1))
    return next(name for name in names if identifier(name) not in taken)


def _method(reading: Reading) -> Method:
    return Unreadable(reading.fault) if reading.fault else Assumed(reading.skipped) if reading.skipped else Prover()


def results_in(file: Path, folder: Folder, taken: set[str]) -> Iterator[Result]:
    """`taken` holds the ids that are in use, and gains these."""
    found = list(passages(file, folder))
    if not found:
        raise InputError(f"nothing in {file.name} is marked; put a comment such as '% certify: x > 0' above a display")
    for passage in found:
        result = Result(_name(passage, taken))
        taken.add(result.id)
        for number, reading in enumerate(passage.readings, 1):
            claim = Claim(
                id=f"{result.id}.{number}",
                result=result.name,
                part="statement",
                text=reading.text,
                ranges=reading.domain,
                own_let=reading.let,
                by=_method(reading),
                says=f"Passed over: {'; '.join(reading.remarks)}" if reading.remarks else "",
                hints=reading.hints,
                line=str(reading.place.line),
                file=folder.path / reading.place.file,
                document=reading.place.file,
            )
            add_claim(result, claim)
        yield result
