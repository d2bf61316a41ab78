"""`certify table`."""

from itertools import chain
from typing import Annotated, Literal

from typer import Option

from certify.cli.options import CostGrid, DeltaGrid, Digits, Problem, ThetaGrid
from certify.kernel.errors import InputError


def command(
    problem: Problem,
    delta: DeltaGrid = None,
    cost: CostGrid = None,
    theta: ThetaGrid = None,
    digits: Digits = 6,
    format: Annotated[Literal["latex", "csv", "markdown"], Option(help="How to write the table.")] = "latex",
    transition: Annotated[
        bool, Option("--transition", help="For dsr: each B's phase transition between Theorem 9's bounds.")
    ] = False,
) -> int:
    """Print a table of certified values over a grid."""
    from certify.cli.problems import sweep
    from certify.report.tables import TABLES, table_lines

    if transition and (problem != "dsr" or delta is not None):
        raise InputError("--transition goes with dsr and --B, and takes no --delta")
    if delta is None and not transition:
        raise InputError("a table needs --delta, a grid of values in [0, 1] such as 0:0.9:0.1")
    # The transition is the same at every delta, and 1 is the cheapest to solve.
    cases = sweep(problem, "1" if delta is None else delta, cost=cost, theta=theta, digits=digits)
    rows = (case.row() for case in chain([next(cases)], cases))  # A first row past a limit prints no heading.
    for line in table_lines(TABLES["phase-transition" if transition else problem], rows, digits, format):
        print(line, flush=True)
    return 0
