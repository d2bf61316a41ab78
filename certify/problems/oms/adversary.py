"""The game against an adversary with finitely many prices.

It shows L = v_1 < ... < v_n = U in order, and stops after some v_k. Against that, any algorithm is a distribution of
the price at which it would sell. Let F_k be its chance of selling by v_k, and ψ its inverse CDF. A ratio β asks nothing
where v_k <= βL, and elsewhere that the integral of ψ - L over [0, F_k - δ] be at least (1 - δ)(v_k/β - L).

Give each price in turn the least F_k that meets this. More mass on the earlier prices lowers ψ and so asks for a larger
F_k. By induction on k, any algorithm with ratio β has every F_k at or above the greedy one. So β is out of reach when
the greedy F_n exceeds 1. A pass takes O(n) operations, and bisection finds β.

A price is a whole number of steps above the lowest, and the highest price is the last of them.
"""

from collections.abc import Sequence
from fractions import Fraction
from math import ceil, floor, isqrt

from certify.kernel.numbers import from_arb, precision, to_arb

# A bound takes about fifty passes over the prices.
MAX_PRICES = 100_000
_PRICE_BITS = 96
_RATIO_BITS = 40


def geometric_prices(theta: Fraction, count: int) -> list[int]:
    """Near θ^(k/(n-1)) for k = 0..n-1. Any rising prices give a valid bound, however they were rounded."""
    bits = _PRICE_BITS + ceil(theta).bit_length()
    with precision(bits + 32):
        spread = to_arb(theta - 1)
        growth, steps = spread.log1p() / (count - 1), 2**bits / spread
        return [*(floor(from_arb(((k * growth).expm1() * steps).mid())) for k in range(count - 1)), 2**bits]


def _value(steps: int, theta: Fraction, prices: Sequence[int]) -> Fraction:
    return 1 + (theta - 1) * Fraction(steps, prices[-1])


def out_of_reach(target: int, delta: Fraction, theta: Fraction, prices: Sequence[int]) -> bool:
    """True only if no seller has the ratio that is `target` steps above 1.

    Each price in turn gets the least mass that meets the ratio. Masses are rounded down, and less mass at low prices
    only helps the seller later, so the rounded total is at most what any seller needs.
    """
    ratio, tail = _value(target, theta, prices), prices[-1]
    top, bottom = tail * ratio.denominator, ratio.numerator
    # The best δ of the outcomes count for nothing. From δ = 1/2 on they outweigh the tail, and more changes nothing.
    ignored = tail if 2 * delta >= 1 else floor(tail * delta / (1 - delta))
    dear = [price for price in prices if price > target]
    sold: list[int] = []
    edge = start = gain = 0  # The sales below the price dear[edge] have the mass `start`, and gain this much over L.
    for price in dear:
        needed = (price - target) * top // bottom
        while edge < len(sold) and (more := gain + (sold[edge] - start) * dear[edge]) < needed:
            edge, start, gain = edge + 1, sold[edge], more
        counted = start + (needed - gain) // dear[edge]
        if counted > tail:
            return True
        sold.append(ignored + counted)
    return False


def lower_bound(delta: Fraction, theta: Fraction, count: int) -> Fraction:
    """A ratio that is out of reach, or else 1, just under the value of the game."""
    if theta == 1:
        return theta
    prices = geometric_prices(theta, count)
    low, high = 0, prices[-1]
    while high - low > max(1, low >> _RATIO_BITS):
        middle = max(isqrt(low * high), low + 1)
        low, high = (middle, high) if out_of_reach(middle, delta, theta, prices) else (low, middle)
    return _value(low, theta, prices)
