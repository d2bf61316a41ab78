"""The claims of a LaTeX document on the terminal, a line each, as a compiler would list them."""

import os
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

from rich.text import Text

from certify.claims.outcomes import STRONGEST_FIRST, ClaimOutcome
from certify.report.terminal.screen import Screen, coloured
from certify.report.text.details import findings
from certify.report.text.escaping import one_line
from certify.report.text.verdicts import claim_verdict, counted

_LONGEST_QUOTE = 200  # Of LaTeX that was not read.


def _place(claim: ClaimOutcome) -> str:
    """From the working folder, so that an editor can follow it."""
    assert claim.path is not None
    here = Path(os.path.realpath("."))
    return one_line(f"{claim.path.relative_to(here) if claim.path.is_relative_to(here) else claim.path}:{claim.line}")


def _reading(claim: ClaimOutcome) -> str:
    if not claim.expanded and len(claim.statement) > _LONGEST_QUOTE:
        return claim.statement[:_LONGEST_QUOTE] + " ..."
    domain = "" if claim.domain == "no variables" else claim.domain.replace("; ", ", ")
    where = ", ".join(claim.definitions)
    return claim.statement + f" for {domain}" * bool(domain) + f" where {where}" * bool(where)


def print_links(screen: Screen, claims: Iterable[ClaimOutcome]) -> None:
    for claim in claims:
        if claim.error:
            word, text, below = Text("error", "bold red"), claim.error, [_reading(claim)]
        else:
            word, text = coloured(claim_verdict(claim)), _reading(claim)
            below = [f"{label}: {found}" for label, found in findings(claim).items()]
        screen.print(Text.assemble((_place(claim), "bold"), ": ", word, f": {one_line(text)}"), soft_wrap=True)
        screen.say_code(map(one_line, filter(None, [*below, claim.says])), 4)


def tally(claims: Sequence[ClaimOutcome]) -> str:
    counts = Counter(claim.verdict for claim in claims if not claim.error)
    words = [f"{counts[verdict]} {verdict}" for verdict in STRONGEST_FIRST if counts[verdict]]
    errors = len(claims) - counts.total()
    return ", ".join(words + [counted(errors, "error")] * bool(errors)) + "."
