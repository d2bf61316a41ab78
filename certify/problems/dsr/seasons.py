"""The exact ratio of any finite strategy in any season, from the definition of CVaR. It shares nothing with solve."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import accumulate

from certify.kernel.errors import InputError
from certify.problems.risk import common_weights


def season_ratios(
    cost: int, strategy: Mapping[int, Fraction], delta: Fraction, seasons: Iterable[int]
) -> list[Fraction]:
    """For each season s, the CVaR of the cost over min(s, B). The strategy maps days, also past B, to probabilities.

    Sorting the days is the only step that is more than linear; each season then takes a few bisections.
    """
    seasons = list(seasons)
    if min([*strategy, *seasons], default=1) < 1:
        raise InputError("days and seasons must be whole numbers from 1 on")
    weights, total = common_weights(list(strategy.values()))
    masses = sorted((day, weight * delta.denominator) for day, weight in zip(strategy, weights, strict=True) if weight)
    days = [day for day, _ in masses]
    held = [0, *accumulate(mass for _, mass in masses)]
    spent = [0, *accumulate(mass * (cost + day - 1) for day, mass in masses)]
    tail = total * (delta.denominator - delta.numerator)

    def latest(count: int, mass: int) -> int:
        """What the latest `mass` of the buyers on the first `count` days pay together."""
        start = held[count] - mass
        index = bisect_left(held, start)
        return spent[count] - spent[index] + (held[index] - start) * (cost + days[index - 1] - 1)

    def risk(season: int) -> Fraction:
        bought = bisect_right(days, season)
        renting = held[-1] - held[bought]
        if tail == 0:
            return Fraction(max(cost + days[bought - 1] - 1 if bought else 0, season if renting else 0))
        # Dearest first: those who bought for more than the season's rent, those still renting, the early buyers.
        early = bisect_right(days, season - cost + 1)
        late = min(tail, held[bought] - held[early])
        renting = min(tail - late, renting)
        return Fraction(latest(bought, late) + renting * season + latest(early, tail - late - renting), tail)

    return [risk(season) / min(season, cost) for season in seasons]


def worst_season(cost: int, strategy: Mapping[int, Fraction], delta: Fraction) -> tuple[Fraction, int]:
    """The strategy's ratio over all seasons, and a season that attains it.

    Only the days of purchase need trying. Between them each outcome's ratio falls up to season B, and from there
    each outcome's cost rises until the last purchase while the offline cost stays B.
    """
    days = sorted(day for day, probability in strategy.items() if probability)
    return max(zip(season_ratios(cost, strategy, delta, days), days, strict=True), key=lambda pair: pair[0])
