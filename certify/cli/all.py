"""`certify all`."""

from pathlib import Path

from certify.cli.options import CostGrid, DeltaGrid, GridName, Jobs, Json, Only, Out, ThetaGrid


def command(
    out: Out = Path("report"),
    grid: GridName = "default",
    delta: DeltaGrid = None,
    cost: CostGrid = None,
    theta: ThetaGrid = None,
    only: Only = None,
    jobs: Jobs = None,
    as_json: Json = False,
) -> int:
    """Check the paper and write the report.

    --delta, --B and --theta each replace one axis of the named grid.
    """
    from certify.claims.grids import make_grid
    from certify.cli.runs import run_and_report

    axes = make_grid(grid, delta=delta, B=cost, theta=theta)
    return run_and_report(None, out, grid=axes, only=only, jobs=jobs, as_json=as_json)
