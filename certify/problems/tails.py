"""The CVaR of a finite strategy in any season or at any top price, from the definitions, in integers.

Nothing here is shared with the solvers. After one pass over the sorted decisions, each case takes a few bisections.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import accumulate

Quotient = tuple[int, int]  # Left unreduced: only the largest is worth a gcd.


def largest(cases: Iterable[tuple[Quotient, int]]) -> tuple[Fraction, int]:
    """The largest of some positive quotients, and the first point that has it."""
    top, bottom, where = 0, 1, 0
    for (numerator, denominator), point in cases:
        if numerator * bottom > top * denominator:
            top, bottom, where = numerator, denominator, point
    return Fraction(top, bottom), where


class _Tails:
    """Increasing decisions with positive weights. What they leave of `total` is the weight of never acting."""

    def __init__(self, decisions: Sequence[int], weights: Sequence[int], total: int, delta: Fraction) -> None:
        self.decisions = decisions
        # The weights are not scaled by δ's denominator here, so a long δ costs no memory.
        self.held = [0, *accumulate(weights)]
        self.moment = [0, *accumulate(x * weight for x, weight in zip(decisions, weights, strict=True))]
        self.scale = delta.denominator
        self.total = total
        self.tail = total * (delta.denominator - delta.numerator)

    def mass(self, start: int, stop: int | None = None) -> int:
        """The weight of a slice of the decisions, in the unit of `tail`. An open end takes in never acting."""
        return ((self.total if stop is None else self.held[stop]) - self.held[start]) * self.scale

    def lowest(self, mass: int) -> int:
        """The sum of the lowest decisions, up to this mass."""
        if mass == 0:
            return 0
        count = bisect_left(self.held, -(-mass // self.scale))
        return self.moment[count] * self.scale - (self.mass(0, count) - mass) * self.decisions[count - 1]


class SkiRental(_Tails):
    """Whoever buys at x pays x + `extra` if x ≤ s, and otherwise s. Knowing s, one pays min(s, `cost`)."""

    def __init__(
        self, decisions: Sequence[int], weights: Sequence[int], total: int, delta: Fraction, *, cost: int, extra: int
    ) -> None:
        super().__init__(decisions, weights, total, delta)
        self.cost, self.extra = cost, extra

    def _latest(self, count: int, mass: int) -> int:
        """What the latest `mass` of the first `count` buyers pay together."""
        if mass == 0:
            return 0
        return self.moment[count] * self.scale - self.lowest(self.mass(0, count) - mass) + mass * self.extra

    def _risk(self, season: int) -> int:
        """The CVaR of the cost, times the tail's mass if it has any."""
        bought = bisect_right(self.decisions, season)
        renting = self.mass(bought)
        if self.tail == 0:
            return max(self.decisions[bought - 1] + self.extra if bought else 0, season if renting else 0)
        # Dearest first: those who bought for more than the season's rent, those still renting, the early buyers.
        early = bisect_right(self.decisions, season - self.extra)
        late = min(self.tail, self.mass(early, bought))
        renting = min(self.tail - late, renting)
        return self._latest(bought, late) + renting * season + self._latest(early, self.tail - late - renting)

    def ratio(self, season: int) -> Fraction:
        return Fraction(self._risk(season), (self.tail or 1) * min(season, self.cost))

    def worst(self) -> tuple[Fraction | None, int, bool]:
        """The supremum of the ratio over all seasons, where it is, and whether it is attained.

        A CVaR is at least the mean, so at every δ the ratio is unbounded if some buy at time 0, or never. Otherwise
        only the times of purchase need trying. Between them each outcome's ratio falls up to season B, and from there
        each outcome's cost rises until the last purchase while the offline cost stays B.
        """
        if self.decisions and self.decisions[0] == 0:
            return None, 0, False
        if self.held[-1] < self.total:
            return None, max([self.cost, *self.decisions[-1:]]), False
        ratio, season = largest(((self._risk(x), min(x, self.cost)), x) for x in self.decisions)
        return ratio / (self.tail or 1), season, True


class OneMax(_Tails):
    """The threshold x earns x if x ≤ v, the top price, and otherwise `low`."""

    def __init__(
        self, decisions: Sequence[int], weights: Sequence[int], total: int, delta: Fraction, *, low: int, high: int
    ) -> None:
        super().__init__(decisions, weights, total, delta)
        self.low, self.high = low, high

    def _reward(self, sold: int) -> int:
        """The CVaR of the reward when the first `sold` thresholds are reached, times the tail's mass if it has any."""
        if self.tail == 0:
            return self.low if self.mass(sold) else self.decisions[0]
        forced = min(self.tail, self.mass(sold))
        return forced * self.low + self.lowest(self.tail - forced)

    def ratio(self, price: int) -> Fraction:
        return Fraction(price * (self.tail or 1), self._reward(bisect_right(self.decisions, price)))

    def worst(self) -> tuple[Fraction | None, int, bool]:
        """The supremum of the ratio over all top prices, where it is, and whether it is attained.

        The reward is constant from one threshold until just before the next, so the ratio rises strictly there. Its
        supremum is thus attained at the highest price, which wins a tie, or approached just under a threshold.
        """
        at_high = (self.high, self._reward(len(self.decisions)))
        under = (((x, self._reward(sold)), x) for sold, x in enumerate(self.decisions) if x > self.low)
        ratio, price = largest(under)
        if Fraction(*at_high) >= ratio:
            return Fraction(*at_high) * (self.tail or 1), self.high, True
        return ratio * (self.tail or 1), price, False
