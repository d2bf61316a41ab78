"""What every format says about a run, as plain text that the format then escapes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping

from certify.claims.outcomes import STRONGEST_FIRST, ClaimOutcome, Part, Run, Verdict
from certify.report.digits import decimal, rational
from certify.report.formulas import UNICODE, Printer, printed_size

MEANINGS: dict[Verdict, str] = {
    "proved": "Holds on the whole stated domain; the kernel accepted a certificate.",
    "certified": "Holds rigorously at each point checked, and says nothing of the points between.",
    "tested": "Held exactly on every generated example. This is evidence and no proof.",
    "assumed": "A cited or pen-and-paper argument that was not checked.",
    "undecided": "Neither shown nor refuted.",
    "undefined": "An expression has no value at the point named.",
    "refuted": "False at the witness given.",
}
PARTS: dict[Part, str] = {"statement": "Clauses of the statement", "proof": "Steps of the proof"}

# About what fits on a line. A longer formula reads better as it was written, with its abbreviations.
_LONGEST_TYPESET = 60


def typeset(claim: ClaimOutcome, printer: Printer) -> str | None:
    """The formula that the kernel decided, if there is one and it is short."""
    short = claim.expanded is not None and printed_size(claim.expanded) <= _LONGEST_TYPESET
    return printer.claim(claim.expanded) if claim.expanded and short else None


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def tally(claims: Iterable[ClaimOutcome]) -> str:
    counts = Counter(claim.verdict for claim in claims)
    return ", ".join(f"{counts[verdict]} {verdict}" for verdict in STRONGEST_FIRST if counts[verdict]) or "none"


def headline(run: Run) -> str:
    return f"{counted(len(run.claims), 'claim')} in {counted(len(run.results), 'result')}: {tally(run.claims)}."


def grid_summary(run: Run) -> str:
    axes = (
        f"{counted(len(values), 'value')} of {UNICODE.name(name)} in [{rational(min(values))}, {rational(max(values))}]"
        for name, values in run.grid.axes.items()
    )
    return f"Grid {run.grid.name}: {', '.join(axes)}."


def needing_attention(run: Run) -> list[ClaimOutcome]:
    return [claim for claim in run.claims if claim.verdict in ("undecided", "undefined", "refuted")]


def point(values: Mapping[str, str]) -> str:
    return ", ".join(f"{UNICODE.name(name)} = {value}" for name, value in values.items())


def findings(claim: ClaimOutcome) -> dict[str, str]:
    """What the check found beyond the verdict, by label."""
    sides = ", ".join("no value" if value is None else decimal(value, 10) for value in claim.values)
    found = {
        "Witness": point(claim.witness or {}),
        "Sides there": sides,
        "Correction": claim.correction,
        "Detail": claim.detail,
        "Error": claim.error,
    }
    return {label: text for label, text in found.items() if text}


def facts(claim: ClaimOutcome) -> dict[str, str]:
    """How the claim was checked and what was found, by label."""
    margin = claim.margin
    how = {
        "Equation": claim.equation and f"({claim.equation})",
        "Domain": claim.domain,
        "Method": claim.method,
        "Smallest margin": margin and " at ".join(filter(None, [decimal(margin.value, 3), point(margin.where)])),
        "Rests on": ", ".join(claim.rests_on),
    }
    return {label: text for label, text in how.items() if text} | findings(claim)
