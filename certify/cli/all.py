"""`certify all`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from certify.cli.options import CostGrid, DeltaGrid, GridName, Jobs, Json, ThetaGrid
from certify.kernel.errors import Rejected


def command(
    out: Annotated[Path, Option(metavar="DIR", help="The folder to write the report to.")] = Path("report"),
    grid: GridName = "default",
    delta: DeltaGrid = None,
    cost: CostGrid = None,
    theta: ThetaGrid = None,
    only: Annotated[
        list[str] | None, Option(metavar="RESULT", help='Check just this result, such as "Theorem 6". Repeatable.')
    ] = None,
    jobs: Jobs = None,
    as_json: Json = False,
) -> int:
    """Check the paper and write the report.

    --delta, --B and --theta each replace one axis of the named grid.
    """
    from certify.claims.grids import make_grid
    from certify.claims.runner import run
    from certify.cli.problems import report_tables
    from certify.report.files import require_writable
    from certify.report.folder import write_report
    from certify.report.record import json_text
    from certify.report.terminal import print_summary, progress_bar

    axes = make_grid(grid, delta=delta, B=cost, theta=theta)
    require_writable(out)
    with progress_bar() as progress:
        outcome = run(only=only or (), grid=axes, jobs=jobs, progress=progress)
    tables, rejected = {}, []
    for name, cases in report_tables().items():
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
