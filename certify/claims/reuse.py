"""Replay the last report's certificate in place of a search that would find it again.

The digests only make the report that of a clean run. No verdict rests on them: the kernel checks each argument
against the claim as it is read now.
"""

from __future__ import annotations

import hashlib
import json
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from certify.kernel.certificates import load
from certify.kernel.errors import InputError
from certify.kernel.statements import Statement
from certify.language.names import Macros

if TYPE_CHECKING:
    from certify.prover.api import Answer

_MOST_OFFERED = 32  # A loop can make hundreds of claims with one text, and each offer is sent to a worker.


class Kept(NamedTuple):
    """A certificate's file, and the digest of the search that is said to have found it."""

    search: str
    content: bytes


def digest(content: str | bytes) -> str:
    return hashlib.sha256(content if isinstance(content, bytes) else ascii(content).encode()).hexdigest()[:32]


class Earlier:
    """The last report's certificates, each given with its claim's id and the digest of that claim's text.

    Only a worker reads a claim, and it may not see the report. So it is offered those that may be the claim's.
    """

    def __init__(self, entries: Iterable[tuple[str, str, Kept]] = ()) -> None:
        self._by_id: dict[str, list[Kept]] = defaultdict(list)
        self._by_text: dict[str, list[Kept]] = defaultdict(list)
        for claim_id, text, kept in entries:
            self._by_id[claim_id].append(kept)
            self._by_text[text].append(kept)

    def has(self, text: str) -> bool:
        return bool(self._by_text[digest(text)])

    def offer(self, claim_id: str, text: str) -> tuple[Kept, ...]:
        return tuple(dict.fromkeys(self._by_id[claim_id] + self._by_text[digest(text)]))[:_MOST_OFFERED]


@cache
def _prover_digest() -> str:
    """Of its source, with the default budget: the version's number stays the same between releases."""
    package = Path(__file__).parents[1]
    files = [file for layer in ("kernel", "language", "prover") for file in (package / layer).rglob("*.py")]
    return digest("".join(sorted(digest(file.read_bytes().replace(b"\r\n", b"\n")) for file in files)))


def _spelled(part: object) -> object:
    return [part.func.__name__, part.args, part.keywords] if isinstance(part, partial) else str(part)


def _search_digest(statement: Statement, hints: Sequence[str], macros: Macros, lemmas: Mapping[str, Statement]) -> str:
    """Hints count as they are read, so a definition matters only where it is used, and a lemma's id not at all."""
    from certify.prover.hints import read_hints

    try:
        steering = [statement, read_hints(hints, statement.ranges, macros, lemmas), list(lemmas.values())]
        return digest(json.dumps([_prover_digest(), *steering], default=_spelled))
    except InputError:  # The prover names the fault, if it is one.
        return ""


def answered(
    statement: Statement, hints: Sequence[str], macros: Macros, lemmas: Mapping[str, Statement], offered: Iterable[Kept]
) -> tuple[Answer, str, bool]:
    """The prover's answer, the digest of its search, and whether a replay took the place of that search."""
    from certify.prover.api import prove_statement  # A run of grids alone does not pay for loading the prover.

    prove = partial(prove_statement, statement, hints=hints, macros=macros, lemmas=lemmas)
    search = _search_digest(statement, hints, macros, lemmas)
    for kept in (kept for kept in offered if kept.search == search):
        with suppress(Exception):  # The file may hold anything, and whatever is wrong with it costs only a search.
            certificate = load(kept.content)
            if (answer := prove(replay=certificate)).certificate == certificate:
                return answer, search, True
    return prove(), search, False
