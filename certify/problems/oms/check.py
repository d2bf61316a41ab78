"""Checks the optimal ratio of one-max search and the paper's two bounds on it.

Each is the root of (r - 1) g(r) = θ - 1 for a positive, increasing g. The left side rises from 0 at r = 1, so there is
one root, and signs at two points enclose it. docs/one-max-search.md argues that the first root is the optimum.
"""

from collections.abc import Callable, Mapping
from fractions import Fraction
from math import ceil, factorial, floor
from typing import Any, NamedTuple

from flint import arb, ctx

from certify.kernel.errors import Unchecked, field, require_at_most
from certify.kernel.numbers import Enclosure, bit_length, fraction_text, precision, to_arb, to_fmpq
from certify.problems.certificates import read_bounds, read_statement, require, write_bounds

MAX_THETA = 10**100
MAX_EXACT_DEGREE = 64  # exact arithmetic has no tail to cut, so its cost grows with 1/δ
MAX_BITS = 8000  # a thousand digits of r - 1, for a θ within 1e-1000 of 1
MAX_TERMS = 4000  # twice what the largest θ needs at that precision


def lower_order(delta: Fraction) -> int | None:
    """The n of equation (8), None for infinite. It is also the last j with a term in sum (7) at t = 1."""
    return max(1, ceil(1 / delta) - 1) if delta else None


def upper_order(delta: Fraction) -> int | None:
    """The n of equation (5), None for infinite."""
    return max(1, (floor(1 / delta) - 1) // 2) if delta else None


def series(alpha: arb, delta: Fraction, t: Fraction) -> list[arb]:
    """The terms (α x_j)^j / j! of sum (7), x_j = (t - jδ)/(1 - δ), for α > 0 and δ < 1. The last may hold a tail.

    The x_j fall, so each later term is at most α x_j / (j + 1) times the one before. Where that is below 1/2,
    the terms from j on sum to at most twice term j. So the number of terms stays bounded as δ tends to 0.
    """
    terms, total, divisor = [arb(1)], arb(1), arb(1)
    reach, drop, negligible = to_fmpq(t / (1 - delta)), to_fmpq(delta / (1 - delta)), arb(2) ** -ctx.prec
    for j in range(1, MAX_TERMS):
        reach -= drop
        if reach <= 0:
            return terms
        base, divisor = alpha * arb(reach), divisor * j
        term = base**j / divisor
        if 2 * base < j + 1 and term < total * negligible:
            return [*terms, (2 * term).union(arb(0))]
        terms.append(term)
        total += term
    raise Unchecked(f"sum (7) is past the limit of {MAX_TERMS} terms")


class Growth(NamedTuple):
    """A function g, which `ball` encloses. If it has a `degree`, `exact` evaluates it at a rational or a polynomial."""

    ball: Callable[[arb], arb]
    degree: int | None
    exact: Callable[[Any], Any]

    @property
    def is_exact(self) -> bool:
        return self.degree is not None and self.degree <= MAX_EXACT_DEGREE


def compound(n: int | None) -> Growth:
    """(1 + r/n)^n, or its limit."""
    return Growth(lambda r: r.exp() if n is None else (n * (r / n).log1p()).exp(), n, lambda r: (1 + r / n) ** n)


def bound_growths(delta: Fraction) -> dict[str, Growth]:
    return {"lower": compound(lower_order(delta)), "upper": compound(upper_order(delta))}


def ratio_growth(delta: Fraction) -> Growth:
    """Sum (7) at t = 1, for δ in [0, 1]. Its root is the α at which the thresholds reach U."""
    delta = min(delta, Fraction(1, 2))  # from 1/2 on the equation is α² = θ, and at δ = 1 the ratio is √θ too
    last, level = lower_order(delta), to_fmpq(delta)

    def exact(r: Any) -> Any:
        assert last is not None
        return sum((r * (1 - j * level) / (1 - level)) ** j / factorial(j) for j in range(last + 1))

    return Growth(lambda r: sum(series(r, delta, Fraction(1)), arb(0)), last, exact)


def check_root(name: str, found: Enclosure, growth: Growth, theta: Fraction) -> None:
    """Accept an enclosure of the root of (r - 1) g(r) = θ - 1."""
    bits = max(bit_length(found.lo), bit_length(found.hi))
    require_at_most(bits, MAX_BITS, name, "bits")
    require(1 <= found.lo <= found.hi, f"{name} needs ends in order, from 1 up")
    if found.exact is not None:
        r = to_fmpq(found.exact)
        # At r = 1 the left side is 0 whatever g is.
        holds = theta == 1 if r == 1 else growth.is_exact and (r - 1) * growth.exact(r) == to_fmpq(theta - 1)
    else:
        with precision(bits + 128):
            below, above = (to_arb(r - 1) * growth.ball(to_arb(r)) - to_arb(theta - 1) for r in (found.lo, found.hi))
            holds = below.is_finite() and above.is_finite() and below <= 0 and above >= 0
    require(holds, f"{name} is not shown to hold the root of its equation")


def check(certificate: Mapping[str, Any]) -> str:
    ratio, (delta, theta) = read_statement(certificate, "delta", "theta")
    require_at_most(max(bit_length(delta), bit_length(theta)), MAX_BITS, "a parameter", "bits")
    require(0 <= delta <= 1 <= theta, "delta must be from 0 to 1, and theta from 1 to 1e100")
    if theta > MAX_THETA:
        raise Unchecked("theta is past the limit of 1e100")
    check_root("the ratio", ratio, ratio_growth(delta), theta)
    for name, growth in bound_growths(delta).items():
        bound = read_bounds(field(field(certificate, "proof", dict), name, str), name)
        check_root(f"the {name} bound", bound, growth, theta)
    return (
        f"one-max search with delta = {fraction_text(delta)} and theta = {fraction_text(theta)} has "
        f"{write_bounds(ratio)}; that this root of equation (7) is the optimum is the Coq theorem "
        "OneMaxOptimality.optimal, not replayed here"
    )
