"""Exact infima and integrals of piecewise functions, found from their values alone."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from itertools import pairwise

from certify import Distribution

Function = Callable[[Fraction], Fraction]
Point = Fraction | int


def points(low: Point, high: Point, cuts: Iterable[Point]) -> list[Fraction]:
    """Both ends and the cuts between them, in increasing order."""
    return sorted(Fraction(x) for x in {low, high, *cuts} if low <= x <= high)


def with_midpoints(cuts: list[Fraction]) -> list[Fraction]:
    return sorted([*cuts, *((a + b) / 2 for a, b in pairwise(cuts))])


def corner_levels(X: Distribution) -> set[Fraction]:
    """The levels at which the inverse CDF may bend or jump."""
    return {X.cdf(x) - below for x in X.breakpoints for below in (0, X.atom(x))}


def first_reaching(f: Function, level: Fraction, cuts: list[Fraction]) -> Fraction:
    """inf{x : f(x) ≥ level} from the first cut to the last, for f that is linear from each cut until the next."""
    for a, b in pairwise(cuts):
        if (start := f(a)) >= level:
            return a
        rise = 2 * (f((a + b) / 2) - start)
        if start + rise > level:
            return a + (b - a) * (level - start) / rise
    if f(cuts[-1]) < level:
        raise ValueError("the infimum is over an empty set")
    return cuts[-1]


def inverse_cdf(X: Distribution, p: Fraction, low: Point, high: Point) -> Fraction:
    """The paper's definition: inf{x in [low, high] : F(x) ≥ p}."""
    return first_reaching(X.cdf, p, points(low, high, X.breakpoints))


def integral(f: Function, low: Point, high: Point, cuts: Iterable[Point]) -> Fraction:
    """The midpoint rule, which is exact for f that is linear between the cuts."""
    return sum(((b - a) * f((a + b) / 2) for a, b in pairwise(points(low, high, cuts))), Fraction(0))


def shifted_quantile_integral(X: Distribution, shift: Fraction, low: Point, high: Point) -> Fraction:
    """The integral of F⁻¹(t + shift) over t, with no change of variable."""
    return integral(lambda t: X.quantile(t + shift), low, high, (level - shift for level in corner_levels(X)))


def density_integral(X: Distribution, f: Function, low: Point, high: Point) -> Fraction:
    """The integral of a linear f times the density of X, which has no atoms."""

    def weighted(t: Fraction) -> Fraction:
        return f(t) * sum(mass / (b - a) for a, b, mass in X.parts if a < t < b)

    return integral(weighted, low, high, X.breakpoints)


def least(f: Function, cuts: list[Fraction]) -> Fraction:
    """The minimum from the first cut to the last, for a continuous f that is quadratic between the cuts."""
    values = {x: f(x) for x in cuts}
    for a, b in pairwise(cuts):
        middle = (a + b) / 2
        if (bend := values[a] - 2 * f(middle) + values[b]) > 0:
            vertex = middle + (b - a) * (values[a] - values[b]) / (4 * bend)
            if a < vertex < b:
                values[vertex] = f(vertex)
    return min(values.values())
