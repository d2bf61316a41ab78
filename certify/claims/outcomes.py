"""What a run returns: plain, picklable data, from which every report is written."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

if TYPE_CHECKING:
    from certify.claims.grids import Grid
    from certify.kernel.numbers import Enclosure
    from certify.kernel.statements import Statement

Verdict = Literal["proved", "certified", "tested", "assumed", "undecided", "undefined", "refuted"]
Part = Literal["statement", "proof"]

STRONGEST_FIRST: tuple[Verdict, ...] = ("proved", "certified", "tested", "assumed", "undecided", "undefined", "refuted")
FAILED: tuple[Verdict, ...] = ("undefined", "refuted")


def weakest(verdicts: Iterable[Verdict]) -> Verdict:
    """The verdict of a conjunction. Where nothing was claimed, nothing is decided."""
    return max(verdicts, key=STRONGEST_FIRST.index, default="undecided")


@dataclass(frozen=True, slots=True)
class Margin:
    """The least room by which an inequality held on a grid: the larger side less the smaller."""

    value: Enclosure
    where: Mapping[str, str]


@dataclass(frozen=True, slots=True)
class DerivationLine:
    """One line of a derivation. `label` is prose; `text` and `latex` are the same formula."""

    label: str
    text: str
    latex: str


@dataclass(frozen=True, slots=True, kw_only=True)
class ClaimOutcome:
    """One claim and what became of it."""

    id: str  # "theorem-6.below-two": lower-case letters, digits, "-" and one ".", so it is safe as a file name.
    result: str  # "Theorem 6"
    part: Part  # Whether it is a clause of the result's statement or a step of its printed proof.
    statement: str  # As the proof file wrote it, with its abbreviations.
    method: str
    domain: str
    verdict: Verdict
    says: str = ""  # The claim in words, and what its names stand for.
    expanded: Statement | None = None  # What the kernel decided; None for an assumed claim or one that did not parse.
    equation: str | None = None  # The printed number, without brackets.
    points: int = 0  # The cases checked one by one; 0 for a claim over whole ranges.
    margin: Margin | None = None
    witness: Mapping[str, str] | None = None  # Name -> exact expression, or "[lo, hi]" for a solver's enclosure.
    values: tuple[Enclosure | None, ...] = ()  # The sides at the witness.
    rests_on: tuple[str, ...] = ()  # Ids of claims and names of results.
    correction: str | None = None  # The id of the claim that mends this one, which is then a declared erratum.
    certificates: tuple[Mapping[str, Any], ...] = ()
    detail: str = ""  # One line: why it is undecided or assumed, or where it fails.
    error: str | None = None  # What checking it raised. The verdict is then "undecided".
    rejected: bool = False  # The error is that the kernel rejected a solver's answer, which fails the run.
    derivation: tuple[DerivationLine, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class ResultOutcome:
    """A theorem or lemma, and its claims in the order written."""

    name: str  # "Theorem 6"
    id: str  # "theorem-6"
    title: str
    statement: str  # Plain text.
    definitions: tuple[str, ...] = ()  # The `let` lines that its claims use.
    derivation: tuple[DerivationLine, ...] = ()
    claims: tuple[ClaimOutcome, ...] = ()

    @property
    def verdict(self) -> Verdict:
        """The weakest verdict among the statement's clauses or, in a result that has only steps, among those."""
        clauses = [claim for claim in self.claims if claim.part == "statement"]
        return weakest(claim.verdict for claim in clauses or self.claims)

    @property
    def rests_on(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(name for claim in self.claims for name in claim.rests_on))


@dataclass(frozen=True, slots=True, kw_only=True)
class Run:
    """Everything that a run found. It holds no timings, so it is the same for any number of jobs."""

    results: tuple[ResultOutcome, ...]
    grid: Grid
    versions: Mapping[str, str] = field(default_factory=dict)

    @property
    def claims(self) -> tuple[ClaimOutcome, ...]:
        return tuple(claim for result in self.results for claim in result.claims)

    @property
    def exit_code(self) -> int:
        """0 if all holds, 1 if a claim is refuted, undefined or rejected, 3 if one is undecided or none was checked."""
        verdicts = {claim.verdict for claim in self.claims}
        if verdicts.intersection(FAILED) or any(claim.rejected for claim in self.claims):
            return 1
        return 3 if "undecided" in verdicts or verdicts <= {"assumed"} else 0
