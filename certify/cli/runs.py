"""From options to a report: what `all` and `check` share."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path

from certify.claims import runner
from certify.claims.grids import Grid
from certify.kernel.errors import Rejected
from certify.report.files import require_writable
from certify.report.folder import write_report
from certify.report.record import json_text
from certify.report.solutions import Case
from certify.report.terminal import print_summary, progress_bar


def run_and_report(
    paths: Sequence[Path] | None,
    out: Path,
    *,
    grid: Grid,
    only: Sequence[str] | None,
    jobs: int | None,
    as_json: bool,
    table_rows: Callable[[], Mapping[str, Iterator[Case]]] = dict,
) -> int:
    """Check these proof files, or the paper if there are none. Write the report and return the exit code."""
    require_writable(out)
    with progress_bar() as progress:
        outcome = runner.run(paths, only=only or (), grid=grid, jobs=jobs, progress=progress)
    tables, rejected = {}, []
    for name, cases in table_rows().items():
        try:
            tables[name] = list(cases)
        except Rejected as error:  # The verdicts are still worth reporting: they may name the claim at fault.
            rejected.append(f"table {name}: {error}")
    index = write_report(out, outcome, tables)
    if as_json:
        print(json_text(index), end="")
    else:
        print_summary(outcome)
        print(f"Report: {out / 'report.md'}")
    if rejected:
        raise Rejected("; ".join(rejected))
    return outcome.exit_code
