"""From options to a report: the work of `all` and `check`."""

import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from certify.claims import runner
from certify.claims.grids import Grid
from certify.claims.outcomes import Missing
from certify.kernel.errors import Rejected
from certify.problems.paper import TITLE, paper
from certify.report.figures.canvas import Drawing
from certify.report.files import require_writable
from certify.report.folder import earlier_certificates, write_report
from certify.report.json.run import json_text
from certify.report.tables import Filled
from certify.report.terminal.progress import progress_bar
from certify.report.terminal.summary import print_summary
from certify.workers.pool import Lost, Processes, Workers


def _extras() -> list[tuple[str, str]]:
    from certify.problems.exhibits import PAPER_FIGURES, TABLES  # A user's files do not pay for loading the solvers.

    return [*(("figure", name) for name in PAPER_FIGURES), *(("table", name) for name in TABLES)]


def _make(extra: tuple[str, str]) -> Drawing | Filled | Rejected:
    from certify.problems.exhibits import PAPER_FIGURES, report_table

    kind, name = extra
    try:
        return PAPER_FIGURES[name]() if kind == "figure" else report_table(name)
    except Rejected as error:  # The verdicts are still worth reporting: they may name the claim at fault.
        return error


def run_and_report(
    paths: Sequence[Path],
    out: Path,
    *,
    grid: Grid,
    only: Sequence[str] | None,
    workers: Workers,
    require_coq: bool,
    fresh: bool,
    as_json: bool,
) -> int:
    """Check these proof files, or the paper if there are none. Write the report and return the exit code."""
    extras = [] if paths else _extras()
    with workers, progress_bar() as progress:
        require_writable(out)
        # Processes would be idle while the proofs are loaded. Under a timeout the claims go first.
        early = workers.map(_make, extras) if isinstance(workers, Processes) and workers.end is None else None
        outcome = runner.run(
            paths or paper,
            only=only or (),
            grid=grid,
            jobs=workers,
            progress=progress,
            require_coq=require_coq,
            earlier=None if fresh else earlier_certificates(out),
        )
        made = dict(zip(extras, early or workers.map(_make, extras), strict=True))
    tables = [found for found in made.values() if isinstance(found, Filled)]
    figures = [found for found in made.values() if isinstance(found, Drawing)]
    missing = [Missing(*extra, str(why), True) for extra, why in made.items() if isinstance(why, Rejected)]
    missing += [Missing(*extra, why.reason, False) for extra, why in made.items() if isinstance(why, Lost)]
    outcome = replace(outcome, missing=tuple(missing))
    index = write_report(out, outcome, tables, figures, title="Report" if paths else TITLE)
    if as_json:
        print(json_text(index), end="")
    else:
        print_summary(outcome)
        print(f"Report: {out / 'report.html'}")
    if replayed := sum(claim.replayed for claim in (*outcome.claims, *outcome.lemmas)):
        print(f"certify: replayed {replayed} certificate{'s' * (replayed > 1)} of the last report", file=sys.stderr)
    for item in missing:
        print(f"certify: the report lacks {item.kind} {item.name}: {item.reason}", file=sys.stderr)
    return outcome.exit_code
