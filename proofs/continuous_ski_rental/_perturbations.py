"""What the lemmas share: strategies with a given feature, small changes to them, and seasons to try."""

from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise

from hypothesis import strategies

from certify import Distribution, Enclosure, generators

from ..games import ski_ratio
from ..quantities import Values, continuous

OPTIMAL = "arguments.continuous-optimality"
ZERO, ONE = Fraction(0), Fraction(1)
UNIFORM = Distribution([(0, 1, 1)])

STRATEGIES = generators.distributions(most_parts=3)
LEVELS = generators.levels(exclude_one=True)
UNIT = generators.numbers()
POSITIVE = generators.numbers(exclude_low=True)
INSIDE = generators.numbers(exclude_low=True, exclude_high=True)
# Few levels, since each costs a run of the solver.
SOLVED_LEVELS = strategies.sampled_from([Fraction(level) for level in ("0", "1/5", "1/2", "2/3", "9/10")])


def paid(X: Distribution, start: Fraction, end: Fraction) -> Fraction:
    """The integral of 1 + F⁻¹ between two levels: what those buyers pay."""
    return end - start + X.quantile_integral(start, end)


def with_atom(X: Distribution, x: Fraction, mass: Fraction) -> Distribution:
    """X with exactly this mass at x. An atom that it had there is spread over [0, x], or over [0, 1] if x is 0."""
    rest = Distribution((0, x or 1, m) if low == high == x else (low, high, m) for low, high, m in X.parts)
    return rest.mix(Distribution([(x, 1)]), mass)


def with_piece(X: Distribution, low: Fraction, high: Fraction, mass: Fraction) -> Distribution:
    return X.mix(Distribution([(low, high, 1)]), mass)


def move_atom(X: Distribution, x: Fraction, to: Fraction, mass: Fraction) -> Distribution:
    """Take this mass from the atom at x, and put it at another time."""
    others = [part for part in X.parts if not part[0] == part[1] == x]
    return Distribution([*others, (x, X.atom(x) - mass), (to, mass)])


def gathered(X: Distribution, low: Fraction, high: Fraction) -> Distribution:
    """X with all its mass on (low, high] moved to low."""
    return X.map(lambda x: low if low < x <= high else x, low, high)


def seasons(X: Distribution, parts: int) -> Iterator[Fraction]:
    """Seasons that divide each gap between X's breakpoints into equal parts."""
    for low, high in pairwise(sorted({ZERO, *X.breakpoints, ONE})):
        yield from (low + (high - low) * Fraction(k, parts) for k in range(1, parts + 1))


@lru_cache(maxsize=8)
def _chords(delta: Fraction) -> Distribution:
    best = continuous(delta, 20).strategy
    times = [best.enclose_time(Fraction(k, 3)).lo.limit_denominator(1000) for k in range(4)]
    return Distribution((low, high, Fraction(1, 3)) for low, high in pairwise(times))


def toward_optimum(X: Distribution, delta: Fraction, share: Fraction) -> Distribution:
    """X mixed with three uniform pieces that follow the optimal strategy, so that some examples come close to it."""
    return X.mix(_chords(delta), share)


def against_optimum(X: Distribution, delta: Fraction) -> Values:
    """The optimal ratio, and X's in a season that exceeds it. Ever finer seasons are tried until one does."""
    alpha = continuous(delta, 20).ratio
    ratios = (ski_ratio(X, s, delta) for parts in (2, 16, 256) for s in seasons(X, parts))
    return {"alpha": alpha, "bad_ratio": next((r for r in ratios if r > alpha.hi), ski_ratio(X, ONE, delta))}


def has_slack(X: Distribution, x: Fraction, delta: Fraction) -> bool:
    """Whether a season is found with a larger ratio than x."""
    ratio = ski_ratio(X, x, delta)
    return any(ski_ratio(X, s, delta) > ratio for s in seasons(X, 2))


@lru_cache(maxsize=256)
def optimal_rises(delta: Fraction, digits: int) -> Values:
    """The solver's inverse CDF at evenly spaced levels, at most (1 − δ)/4 apart: its ends and its rises."""
    best, count = continuous(delta, digits), -(-4 // (1 - delta))
    times = [best.strategy.enclose_time(Fraction(k, count)) for k in range(count + 1)]
    lows, highs = zip(*((b.lo - a.hi, b.hi - a.lo) for a, b in pairwise(times)), strict=True)
    return {
        "alpha": best.ratio,
        "spacing": Fraction(1, count),
        "first": times[0],
        "last": times[-1],
        "least_rise": Enclosure(min(lows), min(highs)),
        "largest_rise": Enclosure(max(lows), max(highs)),
    }
