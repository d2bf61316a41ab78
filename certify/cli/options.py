"""Arguments that several commands share. Numbers stay text here, so that they are read exactly."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Argument, Option

from certify.kernel.errors import InputError

if TYPE_CHECKING:
    from certify.workers.pool import Workers

EXIT_CODES = {"proved": 0, "certified": 0, "refuted": 1, "undefined": 1, "undecided": 3}

ProblemName = Literal["csr", "dsr", "oms"]

Problem = Annotated[
    ProblemName,
    Argument(metavar="PROBLEM", help="csr (continuous ski rental), dsr (discrete ski rental) or oms (one-max search)."),
]
_DELTA = Option("--delta", metavar="D", help="The risk level in [0, 1], such as 0.9, 9/10 or 90%.")
Delta = Annotated[str, _DELTA]
OptionalDelta = Annotated[str | None, _DELTA]
Cost = Annotated[str | None, Option("--B", metavar="N", help="The cost of buying skis; for csr it defaults to 1.")]
Theta = Annotated[str | None, Option("--theta", metavar="X", help="For oms: the highest price over the lowest.")]
Low = Annotated[str | None, Option("--low", metavar="L", help="For oms: the lowest price.")]
High = Annotated[str | None, Option("--high", metavar="U", help="For oms: the highest price.")]
Digits = Annotated[int, Option("--digits", metavar="N", help="Significant digits; for csr, of 2 - ratio too.")]

DeltaGrid = Annotated[
    str | None, Option("--delta", metavar="GRID", help="Risk levels: a list, 0,1/4,1/2, or start:stop:step.")
]
CostGrid = Annotated[str | None, Option("--B", metavar="GRID", help="Buying costs for discrete ski rental.")]
ThetaGrid = Annotated[str | None, Option("--theta", metavar="GRID", help="Price ratios for one-max search.")]
GridName = Annotated[Literal["quick", "default", "dense"], Option("--grid", help="How many points to certify.")]

Out = Annotated[Path, Option("--out", metavar="DIR", help="The folder to write the report to.")]
Only = Annotated[
    list[str] | None,
    Option("--only", metavar="RESULT", help='Check just this result, such as "Theorem 6". Repeatable.'),
]
Jobs = Annotated[int | None, Option("--jobs", metavar="N", help="Processes to use; by default, one a core.")]
Scheduler = Annotated[
    str | None,
    Option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler's workers, not on local ones."),
]
RunTimeout = Annotated[
    float | None, Option("--timeout", metavar="S", help="Stop after S seconds, and report what is left as undecided.")
]
Ranges = Annotated[
    list[str] | None, Option("--for", metavar="RANGE", help='Such as "x > -1" or "n in 1..inf". Repeatable.')
]
Given = Annotated[list[str] | None, Option("--given", metavar="CONDITION", help='Such as "a + b = 1". Repeatable.')]
Let = Annotated[
    list[str] | None, Option("--let", metavar="DEFINITION", help='Such as "c = 1/e" or "f(x) = x*log(x)". Repeatable.')
]
Budget = Annotated[
    int | None, Option("--budget", metavar="N", help="Stop after N units of work, however fast the machine.")
]
Timeout = Annotated[float | None, Option("--timeout", metavar="S", help="Stop after S seconds.")]
RequireCoq = Annotated[bool, Option("--require-coq", help="Fail unless Coq is installed and proves each Coq claim.")]
Certificate = Annotated[Path | None, Option("--certificate", metavar="FILE", help="Save the certificate here.")]
Json = Annotated[bool, Option("--json", help="Print one JSON object.")]
Files = Annotated[
    list[Path] | None,
    Option("--file", metavar="PATH", help="Use this proof file, .tex file or folder, not the paper. Repeatable."),
]


def make_workers(jobs: int | None, scheduler: str | None, timeout: float | None = None) -> "Workers":
    from certify.workers.cluster import Cluster
    from certify.workers.pool import local

    if scheduler is not None and jobs is not None:
        raise InputError("give --jobs or --scheduler, not both")
    return local(jobs, timeout) if scheduler is None else Cluster(scheduler, timeout)
