"""`certify value` as a Python function."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from certify.claims.valuation import Valuation, valuation
from certify.kernel.errors import InputError
from certify.kernel.numbers import Enclosure
from certify.kernel.terms import Term
from certify.language.arguments import texts
from certify.language.numbers import read_digits, read_integer
from certify.language.reading import read_expression
from certify.prover.api import DEFAULT_BUDGET
from certify.workers.timeout import before, deadline


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Value(Enclosure):
    """An enclosure with its proof. The verdict is "certified", or "undecided" if it has fewer digits than asked for."""

    verdict: str
    certificate: dict[str, Any] = field(hash=False)


def evaluated(
    expression: str, let: Sequence[str], digits: int, budget: int, timeout: float | None
) -> tuple[Term, Valuation]:
    (text,), digits = texts([expression], "an expression"), read_digits(digits)
    term = read_expression(text, let=let).term
    try:
        return term, before(
            deadline(timeout), partial(valuation, term, digits, read_integer(budget, "the budget", 1, 10**30))
        )
    except TimeoutError:
        return term, Valuation("undecided", None, f"the timeout of {timeout:g} s ran out")


def value(
    expression: str,
    *,
    digits: int = 15,
    let: str | Sequence[str] = (),
    budget: int = DEFAULT_BUDGET,
    timeout: float | None = None,
) -> Value:
    """Enclose an expression without variables. If it has no value, or none is proved, InputError says which."""
    term, found = evaluated(expression, texts(let, "a definition"), digits, budget, timeout)
    if found.value is None or found.certificate is None:
        raise InputError(f"{str(term)[:80]} is {found.verdict}: {found.detail}")
    return Value(found.value.lo, found.value.hi, found.verdict, found.certificate)
