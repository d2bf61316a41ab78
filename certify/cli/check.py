"""`certify check`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Context, Option

from certify.cli import options


def _arguments(context: Context) -> list[str]:
    """The command line again, without --watch."""
    words = [str(context.info_name)]
    for option in (option for option in context.command.params if option.name not in ("paths", "watch")):
        given, flag = context.params[str(option.name)], option.opts[0]
        for value in given if isinstance(given, list | tuple) else [given]:
            words += [] if value is None or value is False else [flag if value is True else f"{flag}={value}"]
    return [*words, "--", *map(str, context.params.get("paths", ()))]


def command(
    paths: Annotated[list[Path], Argument(metavar="PATH...", help="LaTeX files, proof files, or folders.")],
    context: Context,
    out: options.Out = Path("report"),
    grid: options.GridName = "default",
    delta: options.DeltaGrid = None,
    cost: options.CostGrid = None,
    theta: options.ThetaGrid = None,
    only: options.Only = None,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    timeout: options.RunTimeout = None,
    require_coq: options.RequireCoq = False,
    fresh: Annotated[bool, Option("--fresh", help="Search for every proof; replay none of the last report.")] = False,
    watch: Annotated[bool, Option("--watch", help="Run again whenever a file that was read is saved.")] = False,
    as_json: options.Json = False,
) -> int:
    """Check the marked displays of a LaTeX file, or your own proof files, and write the report.

    Mark a display with a comment above it, such as '% certify: x > 0'. TeX is never run.
    A proof file is Python, and checking it runs it.
    """
    from certify.problems.grids import make_grid

    axes = make_grid(grid, delta=delta, B=cost, theta=theta)
    if not paths:
        from certify.problems.exhibits import require_solvable

        require_solvable(axes)
    workers = options.make_workers(jobs, scheduler, timeout)
    if watch:
        from certify.cli import watch as watching

        workers.close()  # Bad options are refused by now. Each run starts its own workers, and its own timeout.
        return watching.watch(_arguments(context), paths)
    from certify.cli.runs import run_and_report

    return run_and_report(
        paths, out, grid=axes, only=only, workers=workers, require_coq=require_coq, fresh=fresh, as_json=as_json
    )
