"""The words in which every medium gives a verdict, and the rows of a summary."""

from collections.abc import Sequence
from typing import NamedTuple

from certify.claims.outcomes import (
    FAILED,
    HOLDS,
    ClaimOutcome,
    ErratumKind,
    ResultOutcome,
    Run,
    Standing,
    Verdict,
    weakest,
)

MEANINGS: dict[Verdict, str] = {
    "proved": "Holds on the whole stated domain, by a proof that a machine checked: certify's kernel, or Coq.",
    "certified": "Holds rigorously at each point checked, and says nothing of the points between.",
    "tested": "Held exactly on every generated example. This is evidence and no proof.",
    "assumed": "Not checked here: a cited or pen-and-paper argument, or a Coq proof that has a gap or lacks Coq.",
    "undecided": "Neither shown nor refuted.",
    "undefined": "An expression has no value at the point named.",
    "refuted": "False at the witness given.",
}
# The heading of each kind, and what one of them is called.
ERRATA: dict[ErratumKind, tuple[str, str]] = {
    "substance": ("Errata of substance", "an erratum of substance"),
    "slip": ("Slips", "a slip"),
    "edge": ("Edge cases", "an edge case"),
}
INEQUALITIES, STATEMENT, PROOF = COLUMNS = ("Inequalities", "Whole statement", "Printed proof")

_LONGEST_SUMMARY = 14  # With the lines around them, this many results fill a terminal of 24 lines.


class Said(NamedTuple):
    """A verdict, and the words that must follow it wherever it is shown."""

    verdict: Verdict
    rest: str = ""

    def __str__(self) -> str:
        return self.verdict + self.rest


class Row(NamedTuple):
    """A line of a summary: one result, or the weakest verdicts of a group."""

    name: str
    results: Sequence[ResultOutcome]
    verdicts: dict[str, Said]


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def is_theorem(result: ResultOutcome) -> bool:
    return result.id.startswith("theorem") and not result.beyond and not any(claim.file for claim in result.claims)


def errata(run: Run) -> dict[str, list[ClaimOutcome]]:
    """The confirmed errata under their headings, those of substance first."""
    groups = {ERRATA[kind][0]: [claim for claim in run.claims if claim.mended_as == kind] for kind in ERRATA}
    return {heading: claims for heading, claims in groups.items() if claims}


def claim_verdict(claim: ClaimOutcome) -> Said:
    if claim.mended_as:
        return Said(claim.verdict, f", {ERRATA[claim.mended_as][1]}")
    link = claim.leans_on
    return Said(claim.verdict, f", if {link.id} ({link.verdict}) holds" if link else "")


def _mended(standings: Sequence[Standing]) -> Said:
    """A false step does not refute what rests on it, and an edge case is not even a false step."""
    verdict = weakest(standing.corrected.verdict for standing in standings)
    changed = [standing for standing in standings if standing.weakest.verdict != standing.corrected.verdict]
    if not changed or verdict in FAILED:
        return Said(verdict)
    return Said(verdict, ", edge cases aside" if all(s.only_edges for s in changed) else " once corrected")


def statement_verdict(result: ResultOutcome) -> Said:
    """The result's standing. It reads as false only if one of its own clauses is."""
    verdict, rest = _mended([result.overall])
    scope = f" {result.scope}".rstrip()
    if result.verdict not in FAILED:
        return Said(verdict, scope + (" in what it rests on" if verdict in FAILED else rest))
    return Said(result.verdict, scope + f", {verdict} once corrected" * (verdict not in FAILED))


def verdicts(*results: ResultOutcome) -> dict[str, Said]:
    """Those of the three verdicts that apply, by their column."""
    inequalities = [result.inequalities for result in results if result.inequalities]
    proofs = [result.proof for result in results if result.proof]
    found = {
        INEQUALITIES: Said(weakest(inequalities)) if inequalities else None,
        STATEMENT: _mended([result.overall for result in results]) if results[1:] else statement_verdict(results[0]),
        PROOF: _mended(proofs) if proofs else None,
    }
    return {column: said for column, said in found.items() if said}


def summary(run: Run) -> tuple[list[str], list[Row]]:
    """The columns in use, and the rows. In a long run only theorems, additions and failures keep a row each."""
    groups: dict[str, list[ResultOutcome]] = {}
    for result in sorted(run.results, key=lambda result: result.beyond):
        fails = not {result.verdict, result.overall.corrected.verdict} <= {*HOLDS, "assumed"}
        alone = is_theorem(result) or result.beyond or fails or len(run.results) <= _LONGEST_SUMMARY
        kind = "lemmas" if result.id.startswith("lemma") else "others"
        groups.setdefault(f"{result.id}." if alone else kind, []).append(result)
    rows = [
        Row(f"{len(group)} {kind}" if group[1:] else group[0].name, group, verdicts(*group))
        for kind, group in sorted(groups.items(), key=lambda item: (item[1][0].beyond, len(item[1]) > 1))
    ]
    return [column for column in COLUMNS if any(column in row.verdicts for row in rows)], rows


def legend(run: Run) -> dict[Verdict, str]:
    """The meaning of each verdict that the report shows."""
    used = {said.verdict for result in run.results for said in verdicts(result).values()}
    used |= {link.verdict for claim in run.claims for link in (claim, claim.leans_on) if link}
    return {verdict: meaning for verdict, meaning in MEANINGS.items() if verdict in used}
