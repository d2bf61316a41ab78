"""A claim, and the ways of checking one. A new kind of check is a new subclass of Method."""

from abc import ABC, abstractmethod
from collections.abc import Container, Hashable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import Any, cast

from certify.claims.grids import Grid
from certify.claims.outcomes import ClaimOutcome, Erratum, Part, Verdict
from certify.claims.reuse import Kept, answered
from certify.kernel.certificates import cited, statement_of
from certify.kernel.errors import InputError
from certify.kernel.statements import Statement
from certify.kernel.terms import Term
from certify.language.binders import with_series_powers
from certify.language.definitions import read_definitions, read_domain, variables, with_terms
from certify.language.names import WORDS, Macros
from certify.language.parser import parse_claim, ranged_names


@dataclass(frozen=True, slots=True, kw_only=True)
class Claim:
    """A claim as its proof file wrote it, or as it was read from a document."""

    id: str
    result: str
    part: Part
    text: str
    ranges: tuple[str, ...]
    given: tuple[str, ...] = ()
    shared_let: tuple[str, ...] = ()
    own_let: tuple[str, ...]
    by: "Method"
    says: str
    equation: str | None = None
    rests_on: tuple[str, ...] = ()  # With what it uses.
    uses: tuple[str, ...] = ()
    hints: tuple[str, ...]
    line: str | None
    erratum: Erratum | None = None
    file: Path | None
    document: str | None = None  # That file's name within the paper's folder, if it is LaTeX.
    lemmas: tuple["Claim", ...] = ()  # The claims that it uses. The runner looks them up.
    earlier: tuple[Kept, ...] = ()  # Certificates of the last report that may be its own. The runner hands them over.

    @property
    def let(self) -> tuple[str, ...]:
        """The result's definitions, then its own."""
        return self.shared_let + self.own_let

    def macros(self, declared: Iterable[str] = ()) -> Macros:
        """What its names mean. Those that have a range are variables, and so are those declared."""
        return read_definitions(self.let, ranged_names(self.given + self.ranges).union(declared))

    def expand(
        self,
        *,
        terms: Mapping[str, Term] | None = None,
        also: Iterable[str] = (),
        declared: Iterable[str] = (),
        whole: Container[str] = (),
    ) -> Statement:
        """The claim without shorthand, with the ranges and conditions of its variables and of the names in `also`.

        `whole` names the variables that take integers only, though they may have no range.
        """
        names = frozenset(also), frozenset(declared), tuple((terms or {}).items())
        return with_series_powers(_read(self.text, self.given, self.ranges, self.let, *names), whole)

    def outcome(self, verdict: Verdict, **found: Any) -> ClaimOutcome:
        written = ClaimOutcome(
            id=self.id,
            result=self.result,
            part=self.part,
            statement=self.text,
            method=self.by.name,
            domain="; ".join(self.ranges),
            verdict=verdict,
            says=self.says,
            definitions=self.own_let,
            equation=self.equation,
            line=self.line,
            file=self.document,
            path=self.file if self.document else None,
            rests_on=self.rests_on,
            uses=self.uses,
            erratum=self.erratum,
        )
        return replace(written, **found)


@lru_cache(maxsize=2048)  # A claim is read when it is loaded, when it is cited and for each share of its work.
def _read(
    text: str,
    shared: tuple[str, ...],
    own: tuple[str, ...],
    let: tuple[str, ...],
    also: frozenset[str],
    declared: frozenset[str],
    terms: tuple[tuple[str, Term], ...],
) -> Statement:
    macros = with_terms(read_definitions(let, ranged_names(shared + own) | also | declared), dict(terms))
    bare = parse_claim(text, macros)
    ranges, given = read_domain(shared, own, {*variables(bare.sides), *also}, macros)
    return replace(bare, ranges=ranges, given=given)


class Method(ABC):
    """How a claim gets its verdict. The runner checks each share, in any process, and then has them combined."""

    name: str
    is_prose = False  # The claim's text is words, and is not read as a formula.

    def statement(self, claim: Claim) -> Statement:
        """What the kernel is to decide."""
        return claim.expand()

    def lemma(self, claim: Claim) -> Statement | None:
        """The statement that another proof may cite, if the claim is one about whole ranges."""
        return None if self.is_prose else self.statement(claim)

    def shares(self, claim: Claim, grid: Grid) -> Sequence[Hashable]:
        """Picklable pieces of the work. Claims with an equal share run together, and so can use one cache."""
        return [claim.id]

    @abstractmethod
    def check(self, claim: Claim, grid: Grid, share: Any) -> ClaimOutcome: ...

    def combine(self, claim: Claim, grid: Grid, outcomes: Sequence[ClaimOutcome]) -> ClaimOutcome:
        return outcomes[0]


class Prover(Method):
    """Prove the claim over its whole ranges. This is the default."""

    name = "prover, checked by the kernel"

    def check(self, claim: Claim, grid: Grid, share: Any) -> ClaimOutcome:
        return proved(claim, claim.expand())


def hypotheses(statement: Statement) -> str:
    return "; ".join(map(str, (*statement.ranges, *statement.given)))


def names_of(statement: Statement) -> set[str]:
    ends = [end for bounds in statement.ranges for end in bounds.ends]
    return variables([*statement.sides, *statement.given, *ends]) | {bounds.name for bounds in statement.ranges}


def _without_range(statement: Statement) -> list[str]:
    return sorted(names_of(statement) - {bounds.name for bounds in statement.ranges})


def _citable(claim: Claim) -> dict[str, Statement]:
    found = {}
    for lemma in claim.lemmas:
        with suppress(InputError):  # It is prose, or its own outcome names the fault.
            if (statement := lemma.by.lemma(lemma)) and not _without_range(statement):
                statement_of({"statement": statement.to_json()})
                found[lemma.id] = statement
    return found


def proved(claim: Claim, statement: Statement) -> ClaimOutcome:
    """What the prover makes of a claim's expanded statement, if its lemmas hold. The runner sees to that."""
    if free := _without_range(statement):
        raise InputError(f"{free[0]} has no range or definition; give one, such as '{free[0]} in [0, 1]'")
    lemmas = _citable(claim)
    # A hint is about this statement alone, so the result's other ranges declare nothing in it but words.
    unused = ranged_names(claim.given) - names_of(statement) - WORDS
    macros = {name: macro for name, macro in claim.macros().items() if name not in unused}
    answer, search, replayed = answered(statement, claim.hints, macros, lemmas, claim.earlier)
    citations = [lemma.to_json() for lemma in cited(answer.certificate)] if answer.certificate else []
    detail = "" if answer.verdict == "proved" else answer.detail
    if answer.verdict == "undecided" and (others := [name for name in claim.uses if name not in lemmas]):
        detail += f"; {others[0]} cannot be cited, as it is no formula with a range for each variable"
    return claim.outcome(
        cast(Verdict, answer.verdict),
        expanded=statement,
        domain=hypotheses(statement) or "no variables",
        cites=tuple(name for name, lemma in lemmas.items() if lemma.to_json() in citations),
        witness=answer.witness,
        values=answer.values,
        certificates=(answer.certificate,) if answer.certificate else (),
        search=search,
        replayed=replayed,
        detail=detail,
    )


class Assumed(Method):
    """Take the claim on trust, for the reason given. Its text may be prose."""

    name, is_prose = "not checked", True

    def __init__(self, reason: str) -> None:
        if not isinstance(reason, str) or not reason.strip():
            raise InputError("an assumed claim needs its reason")
        self._reason = reason

    def lemma(self, claim: Claim) -> Statement:
        return claim.expand()

    def check(self, claim: Claim, grid: Grid, share: Any) -> ClaimOutcome:
        return claim.outcome("assumed", detail=self._reason)


class Unreadable(Method):
    """Stands for what could not be read in a document, so that the rest is checked and the run is incomplete."""

    name, is_prose = "not read", True

    def __init__(self, fault: str) -> None:
        self._fault = fault

    def check(self, claim: Claim, grid: Grid, share: Any) -> ClaimOutcome:
        raise InputError(self._fault)
