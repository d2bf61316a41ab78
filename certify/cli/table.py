"""`certify table`."""

import sys
import time
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from itertools import chain
from math import prod
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Argument, Option

from certify.cli import options
from certify.kernel.errors import InputError
from certify.report.text.escaping import one_line

if TYPE_CHECKING:
    from certify.api.tabulating import Solved
    from certify.report.tables import Row

# A table that takes less than this is done before local workers could start.
_START_SECONDS = 0.5
# Nobody wonders about a table that takes less than this.
_QUIET_SECONDS = 5
_MOST_FAULTS = 5


def _with_progress(rows: Iterable["Row"], size: int) -> Iterator["Row"]:
    """On a terminal the rows themselves show how far the table has come."""
    started, progress, is_seen = time.monotonic(), None, sys.stdout.isatty()
    with ExitStack() as stack:
        for done, row in enumerate(rows, 1):
            if progress is None and not is_seen and time.monotonic() > started + _QUIET_SECONDS:
                from certify.report.terminal.progress import progress_bar

                progress = stack.enter_context(progress_bar())
            if progress is not None and done % (1 + size // 1000) == 0:
                progress(done, size, "rows")
            yield row


def _noting_faults(solved: Iterable["Solved"], faults: Counter[str]) -> Iterator["Row"]:
    for found in solved:
        for verdict, line in found.faults:
            faults[verdict] += 1
            if faults.total() <= _MOST_FAULTS:
                print(f"certify: {one_line(line)}", file=sys.stderr)
        yield found.row
    if faults.total() > _MOST_FAULTS:
        print(f"certify: and so are {faults.total() - _MOST_FAULTS} more cells", file=sys.stderr)


def command(
    problem: Annotated[
        options.ProblemName | None, Argument(metavar="[PROBLEM]", help="csr, dsr or oms; or give --of and --at.")
    ] = None,
    of: Annotated[list[str] | None, Option("--of", metavar="EXPR", help="A column of your own. Repeatable.")] = None,
    at: Annotated[
        list[str] | None, Option("--at", metavar="X=GRID", help="An axis for --of, such as x=0:1:0.1. Repeatable.")
    ] = None,
    let: options.Let = None,
    delta: options.DeltaGrid = None,
    cost: options.CostGrid = None,
    theta: options.ThetaGrid = None,
    digits: options.Digits = 6,
    format: Annotated[Literal["latex", "csv", "markdown"], Option(help="How to write the table.")] = "latex",
    transition: Annotated[
        bool, Option("--transition", help="For dsr: each B's phase transition between Theorem 9's bounds.")
    ] = False,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
) -> int:
    """Print a table of certified values over a grid: a problem's, or those of your own expressions."""
    from certify.claims.grids import Progressions
    from certify.report.tables import table_lines
    from certify.workers import batches

    grids = {name: grid for name, grid in {"delta": delta, "B": cost, "theta": theta}.items() if grid is not None}
    if problem is None and not (of or at):
        raise InputError("name a problem (csr, dsr or oms), or give --of EXPR and --at X=GRID")
    if (of or at or let) and (problem or grids or transition):
        raise InputError("--of, --at and --let make a table of your own, with no problem, --delta, --B or --theta")
    if transition and (problem != "dsr" or delta is not None):
        raise InputError("--transition goes with dsr and --B, and takes no --delta")
    if problem and delta is None and not transition:
        raise InputError("a table needs --delta, a grid of values in [0, 1] such as 0:0.9:0.1")
    alone, faults = 0 if scheduler or jobs else _START_SECONDS, Counter[str]()
    if problem is None:
        from certify.api.tabulating import Sweep

        sweep = Sweep(of or [], at or [], let or [], digits)
        table, size = sweep.table, sweep.size
        for text, reading in sweep.readings.items():
            print(f"certify: read {one_line(text)} as {reading}", file=sys.stderr)
    else:
        from certify.problems.exhibits import TABLES, Point, points

        # The transition is the same at every delta, and 1 is the cheapest to solve.
        grid = points(problem, "1" if delta is None else delta, cost, theta, digits)
        table = TABLES["phase-transition" if transition else problem]
        size = prod(len(Progressions(values, name)) for name, values in grids.items())
    with options.make_workers(jobs, scheduler) as workers:
        if problem is None:
            rows = _noting_faults(sweep.solved(workers, alone), faults)
        else:
            rows = batches.rows(Point.row, grid, workers, alone)
        rows = chain([next(rows)], rows)  # A first row past a limit prints no heading.
        for line in table_lines(table, _with_progress(rows, size), digits, format):
            print(line, flush=True)
    return min((options.EXIT_CODES[verdict] for verdict in faults), default=0)
