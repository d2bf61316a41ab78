"""What a run returns: plain, picklable data, from which every report is written."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from certify.kernel.errors import InputError

if TYPE_CHECKING:
    from certify.claims.grids import Grid
    from certify.coq.questions import Theorem
    from certify.kernel.numbers import Enclosure
    from certify.kernel.statements import Statement

Verdict = Literal["proved", "certified", "tested", "assumed", "undecided", "undefined", "refuted"]
Part = Literal["statement", "inequality", "proof", "remark"]
ErratumKind = Literal["substance", "slip", "edge"]

STRONGEST_FIRST: tuple[Verdict, ...] = ("proved", "certified", "tested", "assumed", "undecided", "undefined", "refuted")
HOLDS: tuple[Verdict, ...] = ("proved", "certified", "tested")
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


@dataclass(frozen=True, slots=True)
class Erratum:
    """Declares that a claim is false as printed.

    `correction` is the id of the claim that mends it, and `effect` a sentence on what is wrong and whether the result
    survives. An erratum of `substance` is a fault in the reasoning. One at an `edge` is no false step: it concerns a
    degenerate end of a range or an unstated hypothesis. Any other is a slip.
    """

    correction: str
    effect: str
    substance: bool = field(default=False, kw_only=True)
    edge: bool = field(default=False, kw_only=True)

    def __post_init__(self) -> None:
        if not all(isinstance(text, str) and text.strip() for text in (self.correction, self.effect)):
            raise InputError("an erratum needs the id of its correction, and a sentence on whether the result survives")
        if self.substance and self.edge:
            raise InputError("an erratum is of substance or at an edge, not both")

    @property
    def kind(self) -> ErratumKind:
        return "substance" if self.substance else "edge" if self.edge else "slip"


@dataclass(frozen=True, slots=True)
class Link:
    """A claim that a proof depends on."""

    id: str
    verdict: Verdict


@dataclass(frozen=True, slots=True)
class Standing:
    """The weakest among some claims and all that they rest on, as printed and with each erratum corrected."""

    weakest: Link
    corrected: Link
    errata: tuple[str, ...] = ()  # The ids of those that were corrected.
    only_edges: bool = False  # There are some, and all are edge cases.


@dataclass(frozen=True, slots=True)
class ProofState(Standing):
    """The standing of a printed proof."""

    uses: tuple[str, ...] = ()  # The names of the other results that it cites directly.


@dataclass(frozen=True, slots=True)
class Missing:
    """A table or figure that the report should have held."""

    kind: str
    name: str
    reason: str
    rejected: bool  # By the kernel, which fails the run. Otherwise it was lost.

    def __str__(self) -> str:
        return f"The {self.kind} {self.name} was {'rejected by the kernel' if self.rejected else 'lost'}: {self.reason}"


@dataclass(frozen=True, slots=True, kw_only=True)
class ClaimOutcome:
    """One claim and what became of it."""

    id: str  # "theorem-6.below-two": lower-case letters, digits, "-" and one ".", so it is safe as a file name.
    result: str  # "Theorem 6"
    part: Part  # A clause of the statement, an inequality that follows from it, a step of its proof, or a remark.
    statement: str  # As the proof file wrote it, with its abbreviations.
    method: str
    domain: str
    verdict: Verdict
    says: str = ""  # The claim in words, and what its names stand for.
    definitions: tuple[str, ...] = ()  # Its own `let` lines, beside those of its result.
    expanded: Statement | None = None  # What the kernel decided; None for an assumed claim or one that did not parse.
    equation: str | None = None  # The printed number, without brackets.
    line: str | None = None  # Where it stands in the source.
    file: str | None = None  # The LaTeX file that it was read from, within the paper's folder.
    path: Path | None = field(default=None, compare=False)  # That file on this machine. No report holds it.
    points: int = 0  # The cases checked one by one; 0 for a claim over whole ranges.
    axes: tuple[str, ...] = ()  # Those that it took from the run's grid.
    margin: Margin | None = None
    witness: Mapping[str, str] | None = None  # Name -> exact expression, or "[lo, hi]" for a solver's enclosure.
    values: tuple[Enclosure | None, ...] = ()  # The sides at the witness.
    rests_on: tuple[str, ...] = ()  # Ids of claims and names of results.
    uses: tuple[str, ...] = ()  # The ids among those that its proof may cite.
    cites: tuple[str, ...] = ()  # The ones that it does cite.
    leans_on: Link | None = None  # The weakest of all that it rests on, if that is weaker than its own verdict.
    erratum: Erratum | None = None
    correction_verdict: Verdict | None = None
    certificates: tuple[Mapping[str, Any], ...] = ()
    search: str = ""  # A digest of all that steers the search for its certificate.
    replayed: bool = field(default=False, compare=False)  # The last report had the certificate. No report says so.
    detail: str = ""  # One line: why it is undecided or assumed, or where it fails.
    error: str | None = None  # What checking it raised. The verdict is then "undecided".
    rejected: bool = False  # The error is that the kernel rejected a solver's answer, which fails the run.
    derivation: tuple[DerivationLine, ...] = ()
    coq: Theorem | None = None  # What Coq says of the theorem that it names.
    lacks: str = ""  # Why Coq could not be asked here: what is not installed, and how to install it.
    required: bool = False  # If it is only assumed, the run is incomplete.

    @property
    def is_mended(self) -> bool:
        """Whether it is a declared erratum that failed again, and whose correction holds."""
        return self.verdict in FAILED and self.correction_verdict in HOLDS

    @property
    def mended_as(self) -> ErratumKind | None:
        return self.erratum.kind if self.erratum and self.is_mended else None

    @property
    def exit_code(self) -> int:
        if self.is_mended:
            return 0
        if self.rejected:
            return 1
        if self.required and self.verdict == "assumed":
            return 3
        if self.verdict == "undecided" or (self.verdict in FAILED and self.correction_verdict == "undecided"):
            return 3
        return int(self.verdict in FAILED or self.erratum is not None)


@dataclass(frozen=True, slots=True, kw_only=True)
class ResultOutcome:
    """A theorem or lemma, and its claims in the order written."""

    name: str  # "Theorem 6"
    id: str  # "theorem-6"
    title: str
    statement: str  # Plain text.
    scope: str = ""  # What the checked statement leaves out of the printed one, shown beside the verdict.
    beyond: bool = False  # It is not in the source, but added to it.
    standing: Standing | None = None  # None if it has no claims, or in a hunt.
    inequalities: Verdict | None = None  # None unless it has claims of the part "inequality".
    proof: ProofState | None = None  # None if it has no steps and rests on nothing.
    definitions: tuple[str, ...] = ()  # The `let` lines that its claims share.
    derivation: tuple[DerivationLine, ...] = ()
    claims: tuple[ClaimOutcome, ...] = ()

    @property
    def verdict(self) -> Verdict:
        """The weakest verdict among the statement's clauses or, in a result that has none, among its other claims."""
        return weakest(claim.verdict for claim in self._deciding)

    @property
    def corrected_verdict(self) -> Verdict:
        """The verdict once each erratum is replaced by its correction."""
        return weakest(claim.is_mended and claim.correction_verdict or claim.verdict for claim in self._deciding)

    @property
    def _deciding(self) -> Sequence[ClaimOutcome]:
        return [claim for claim in self.claims if claim.part == "statement"] or self.claims

    @property
    def overall(self) -> Standing:
        """Its standing or, where none was worked out, its own verdict."""
        return self.standing or Standing(Link("", self.verdict), Link("", self.corrected_verdict))

    @property
    def rests_on(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(name for claim in self.claims for name in claim.rests_on))


@dataclass(frozen=True, slots=True, kw_only=True)
class Run:
    """Everything that a run found. It holds no timings, so it is the same for any number of jobs."""

    results: tuple[ResultOutcome, ...]
    grid: Grid
    versions: Mapping[str, str] = field(default_factory=dict)
    missing: tuple[Missing, ...] = ()
    lemmas: tuple[ClaimOutcome, ...] = ()  # Claims of results that were not selected, on which these rest.

    @property
    def claims(self) -> tuple[ClaimOutcome, ...]:
        return tuple(claim for result in self.results for claim in result.claims)

    @property
    def unsettled(self) -> list[ClaimOutcome]:
        """The claims that fail the run. A hunt is for new faults, so it passes over declared errata."""
        return [claim for claim in self.claims if claim.exit_code and not (self.grid.hunting and claim.erratum)]

    @property
    def exit_code(self) -> int:
        """0 if all holds or is mended, 1 if something fails, 3 if it is undecided or lost, or nothing is checked."""
        codes = {claim.exit_code for claim in self.unsettled} | {1 if item.rejected else 3 for item in self.missing}
        if 1 in codes:
            return 1
        return 3 if 3 in codes or all(claim.verdict == "assumed" for claim in self.claims) else 0
