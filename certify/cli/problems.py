"""From options to solved problems."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from certify.claims.grids import read_axis
from certify.cli.options import ProblemName
from certify.kernel.errors import InputError
from certify.kernel.numbers import Number
from certify.problems.dsr import DiscreteSkiRental
from certify.problems.oms import OneMaxSearch
from certify.problems.parameters import read_delta, read_digits
from certify.report.solutions import Case
from certify.report.tables import TABLE_DIGITS

if TYPE_CHECKING:
    from certify.report.solutions import Problem


def make_problem(
    name: ProblemName,
    *,
    cost: Number | None = None,
    theta: Number | None = None,
    low: Number | None = None,
    high: Number | None = None,
) -> Problem:
    foreign = {"--B": cost} if name == "oms" else {"--theta": theta, "--low": low, "--high": high}
    for option, value in foreign.items():
        if value is not None:
            raise InputError(f"{option} is not a parameter of {name}")
    if name == "csr":
        from certify.problems.csr import ContinuousSkiRental

        return ContinuousSkiRental() if cost is None else ContinuousSkiRental(cost)
    if name == "dsr":
        if cost is None:
            raise InputError("dsr needs --B, the buying cost as a whole number of days")
        return DiscreteSkiRental(cost)
    if (theta is None) == (high is None):
        raise InputError("oms needs either --theta, at least 1, or --low and --high")
    return OneMaxSearch(1 if low is None else low, high, theta=theta)


def sweep(
    name: ProblemName, delta: str, *, cost: str | None = None, theta: str | None = None, digits: int
) -> Iterator[Case]:
    """Solve at each point of the grids, lazily. A value out of range is refused before anything is solved."""
    read_digits(digits)
    if name == "csr" and cost is not None:
        raise InputError("the ratio of csr is the same for every --B, so its table takes none")
    levels = [read_delta(level) for level in read_axis(delta, "delta")]
    problems = [
        make_problem(name, cost=one_cost, theta=one_theta)
        for one_cost in ([None] if cost is None else read_axis(cost, "B"))
        for one_theta in ([None] if theta is None else read_axis(theta, "theta"))
    ]
    return (Case(problem, problem.solve(level, digits=digits)) for problem in problems for level in levels)


def report_tables() -> dict[str, Iterator[Case]]:
    """The rows of each table in the report."""
    return {
        "csr": sweep("csr", "0:0.9:0.1,1/4,2/3,3/4,0.95,0.98,1", digits=TABLE_DIGITS),
        "dsr": sweep("dsr", "0,0.1,1/4,1/2,3/4,0.9", cost="2,3,5,10,100", digits=TABLE_DIGITS),
        "oms": sweep("oms", "0,0.01,0.1,1/5,1/4,1/3,1/2", theta="2,10,100,1e6", digits=TABLE_DIGITS),
        "phase-transition": sweep("dsr", "1", cost="2,3,4,5,8,10,16,32,64,100,128,256", digits=TABLE_DIGITS),
    }
