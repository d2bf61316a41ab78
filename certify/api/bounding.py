"""`certify bound` as a Python function."""

from collections.abc import Sequence
from functools import partial

from certify.language.arguments import texts
from certify.language.numbers import read_integer
from certify.language.reading import read_expression
from certify.prover.extrema import DEFAULT_BUDGET, MAX_DIGITS, Bounds, find_bounds
from certify.workers.timeout import before, deadline

# Seconds in which a search that is out of time can still hand over what it has.
_GRACE = 1.0


def bound(
    expression: str,
    *ranges: str,
    given: str | Sequence[str] = (),
    let: str | Sequence[str] = (),
    digits: int = 12,
    budget: int = DEFAULT_BUDGET,
    timeout: float | None = None,
) -> Bounds:
    """Enclose the infimum and the supremum of an expression, over the points of the ranges that meet the conditions.

    The budget counts the work for each of the two; the timeout, in seconds, is a backstop.
    """
    (text,), budget = texts([expression], "an expression"), read_integer(budget, "the budget", 1, 10**30)
    read = read_expression(text, texts(ranges, "a range"), texts(given, "a condition"), texts(let, "a definition"))
    problem = read.term, read.ranges, read.given, read_integer(digits, "the digits of a bound", 1, MAX_DIGITS)
    end = deadline(timeout)
    try:
        return before(end and end + _GRACE, partial(find_bounds, *problem, budget, timeout))
    except TimeoutError:
        return Bounds(*problem, detail=f"the timeout of {timeout:g} s ran out inside one long calculation")
