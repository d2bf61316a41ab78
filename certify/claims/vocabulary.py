"""What a proof file says: results, the clauses of their statements, and the steps of their proofs."""

from __future__ import annotations

import re
import traceback
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import TypedDict, Unpack

from certify.claims.methods import Claim, Method, Prover
from certify.claims.outcomes import Erratum, Part
from certify.kernel.errors import InputError, PastLimit
from certify.language.arguments import texts
from certify.language.definitions import read_definitions
from certify.language.names import WORDS
from certify.language.parser import ranged_names

_MADE: ContextVar[list[Result] | None] = ContextVar("results", default=None)
MAX_NAME = 100  # An id names a certificate's file.


@contextmanager
def collecting() -> Iterator[list[Result]]:
    """Gather each Result that is made meanwhile, whether or not its file keeps it in a variable."""
    made: list[Result] = []
    token = _MADE.set(made)
    try:
        yield made
    finally:
        _MADE.reset(token)


def identifier(name: str) -> str:
    """Theorem 6 becomes theorem-6, and Section 2.3 becomes section-2-3."""
    return "-".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", name).lower()))


def _checked_identifier(name: object) -> str:
    if not isinstance(name, str) or not 0 < len(identifier(name)) <= MAX_NAME:
        raise InputError(f"a name is text with 1 to {MAX_NAME} letters or digits, not {repr(name)[:40]}")
    return identifier(name)


def _file_being_loaded() -> Path | None:
    frames = (frame for frame, _ in traceback.walk_stack(None) if frame.f_code.co_name == "<module>")
    return next((Path(frame.f_code.co_filename) for frame in frames), None)


class _Options(TypedDict, total=False):
    by: Method
    says: str
    equation: int | str
    rests_on: str | Sequence[str]
    uses: str | Sequence[str]
    let: str | Sequence[str]
    hints: str | Sequence[str]
    line: int | str
    erratum: Erratum


class Result:
    """A theorem or a lemma. `given` holds the ranges and conditions, and `let` the definitions, that its claims share.

    `line` is where it stands in the source, and orders the report. `scope` is shown beside the verdict where the
    statement checked is narrower than the one printed, and `beyond` marks a result that the source does not have.

    Each kind of claim takes a name, a relation as text, further ranges and conditions, and:

        by        how to check it: the prover, or OnGrid(...), OnExamples(...), Derived(...), Coq(...) or Assumed(...)
        says      the claim in words
        equation  its printed number
        line      where it stands in the source
        rests_on  the ids of claims and the names of results that it relies on
        uses      the ids of claims that its proof may cite; its verdict is no stronger than theirs
        let       definitions for this claim alone
        hints     advice for the prover
        erratum   Erratum(...), if it is false as printed

    Each returns the claim's id, such as "theorem-6.below-two".
    """

    def __init__(
        self,
        name: str,
        *,
        title: str = "",
        statement: str = "",
        given: str | Sequence[str] = (),
        let: str | Sequence[str] = (),
        line: int | None = None,
        scope: str = "",
        beyond: bool = False,
    ) -> None:
        self.id, self.name, self.title, self.statement = _checked_identifier(name), name, str(title), str(statement)
        if not isinstance(line, int | None):
            raise InputError("the line of a result is a whole number")
        self.line, self.scope, self.beyond = line, str(scope), bool(beyond)
        self._given, self._let = texts(given, "a range"), texts(let, "a definition")
        self._claims: dict[str, Claim] = {}
        try:
            read_definitions(self._let, WORDS & ranged_names(self._given))
        except PastLimit:
            raise
        except InputError as error:
            try:  # A claim may yet give a range to a word such as sum.
                read_definitions(self._let, WORDS.intersection(re.findall(r"\w+", " ".join(self._let))) - {"and", "or"})
            except InputError:
                raise error from None
        if (made := _MADE.get()) is not None:
            made.append(self)

    def clause(self, name: str, claim: str, *ranges: str, **options: Unpack[_Options]) -> str:
        """Add a part of the statement. The result's verdict is that of its weakest clause."""
        return self._add("statement", name, claim, ranges, options)

    def inequality(self, name: str, claim: str, *ranges: str, **options: Unpack[_Options]) -> str:
        """Add an inequality or a grid check that bears out the statement, but is not one of its clauses."""
        return self._add("inequality", name, claim, ranges, options)

    def step(self, name: str, claim: str, *ranges: str, **options: Unpack[_Options]) -> str:
        """Add a step of the proof."""
        return self._add("proof", name, claim, ranges, options)

    def remark(self, name: str, claim: str, *ranges: str, **options: Unpack[_Options]) -> str:
        """Add a claim that is no part of the statement or of its printed proof: an aside, or a correction."""
        return self._add("remark", name, claim, ranges, options)

    def _add(self, part: Part, name: str, text: str, ranges: Sequence[str], options: _Options) -> str:
        if unknown := sorted(options.keys() - _Options.__annotations__.keys()):
            raise InputError(f"a claim has no option {unknown[0]}; it has {', '.join(_Options.__annotations__)}")
        claim_id, method = f"{self.id}.{_checked_identifier(name)}", options.get("by", Prover())
        if claim_id in self._claims:
            raise InputError(f"two claims are named {claim_id}; each needs a name of its own")
        if not isinstance(method, Method):
            raise InputError("`by` must be OnGrid(...), OnExamples(...), Derived(...), Coq(...) or Assumed(...)")
        if not isinstance(options.get("erratum"), Erratum | None):
            raise InputError("`erratum` must be Erratum(correction, effect)")
        if not isinstance(text, str):
            raise InputError("a claim must be written as text")
        uses = tuple(dict.fromkeys(texts(options.get("uses", ()), "what a claim uses")))
        rests_on = texts(options.get("rests_on", ()), "what a claim rests on")
        self._claims[claim_id] = Claim(
            id=claim_id,
            result=self.name,
            part=part,
            text=text,
            ranges=texts(ranges, "a range"),
            given=self._given,
            shared_let=self._let,
            own_let=texts(options.get("let", ()), "a definition"),
            by=method,
            says=str(options.get("says", "")),
            equation=str(options["equation"]) if "equation" in options else None,
            rests_on=(*rests_on, *(name for name in uses if name not in rests_on)),
            uses=uses,
            hints=texts(options.get("hints", ()), "a hint"),
            line=str(options["line"]) if "line" in options else None,
            erratum=options.get("erratum"),
            file=_file_being_loaded(),
        )
        if not method.is_prose:
            _require_within_limits(self._claims[claim_id])
        return claim_id


def _require_within_limits(claim: Claim) -> None:
    """Refuse before a long run starts. Any other fault is reported when the claim is checked."""
    try:
        claim.expand()
    except PastLimit:
        raise
    except InputError:
        pass


def add_claim(result: Result, claim: Claim) -> None:
    result._claims[claim.id] = claim


def claims_of(result: Result) -> list[Claim]:
    return list(result._claims.values())


def definitions_of(result: Result) -> tuple[str, ...]:
    return result._let
