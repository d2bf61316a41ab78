"""From options to a report: what `all` and `check` share."""

from collections.abc import Sequence
from pathlib import Path

from certify.claims import runner
from certify.claims.grids import Grid
from certify.kernel.errors import Rejected
from certify.report.files import require_writable
from certify.report.folder import write_report
from certify.report.record import json_text
from certify.report.terminal import print_summary, progress_bar

_PAPER = "A machine check of “Risk-Sensitive Online Algorithms”"


def run_and_report(
    paths: Sequence[Path] | None,
    out: Path,
    *,
    grid: Grid,
    only: Sequence[str] | None,
    jobs: int | None,
    as_json: bool,
) -> int:
    """Check these proof files, or the paper if there are none. Write the report and return the exit code."""
    require_writable(out)
    with progress_bar() as progress:
        outcome = runner.run(paths, only=only or (), grid=grid, jobs=jobs, progress=progress)
    tables, figures, rejected = {}, [], []
    if paths is None:
        from certify.cli.problems import report_tables
        from certify.report.figures import PAPER_FIGURES

        # After a rejection the verdicts are still worth reporting: they may name the claim at fault.
        for name, cases in report_tables().items():
            try:
                tables[name] = list(cases)
            except Rejected as error:
                rejected.append(f"table {name}: {error}")
        for name, draw in PAPER_FIGURES.items():
            try:
                figures.append(draw())
            except Rejected as error:
                rejected.append(f"figure {name}: {error}")
    index = write_report(out, outcome, tables, figures, title="Report" if paths else _PAPER)
    if as_json:
        print(json_text(index), end="")
    else:
        print_summary(outcome)
        print(f"Report: {out / 'report.html'}")
    if rejected:
        raise Rejected("; ".join(rejected))
    return outcome.exit_code
