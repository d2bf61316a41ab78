"""Hypothesis strategies for exact numbers and distributions.

Values lie mostly on a coarse lattice, so that two of them often tie, and they shrink toward small denominators.
"""

from fractions import Fraction
from functools import cache, lru_cache

from hypothesis import strategies

from certify.claims.sampling import Pick, sampled_by
from certify.kernel.errors import InputError
from certify.language.numbers import Number, exact, read_integer
from certify.problems.distribution import Distribution

__all__ = ["distributions", "levels", "numbers", "probability_vectors"]

_COARSE = sorted({Fraction(k, 12) for k in range(13)}, key=lambda share: (share.denominator, share))
_EDGES = [Fraction(1, 5), Fraction(9, 10), Fraction(1, 1000), Fraction(999, 1000)]
_FINE = [Fraction(k, 97) for k in range(1, 97)]
_SHARES = [*_COARSE * 12, *_EDGES * 6, *_FINE]
_WEIGHTS = [1, 0, 1, 2, 1, 3, 2, 5, 12]


@lru_cache(maxsize=256)
def numbers(
    low: Number = 0, high: Number = 1, *, exclude_low: bool = False, exclude_high: bool = False
) -> strategies.SearchStrategy[Fraction]:
    """Fractions from low to high: the ends, points very near them, twelfths of the way and finer points."""
    start, end = exact(low, "low"), exact(high, "high")
    if start > end or (start == end and (exclude_low or exclude_high)):
        raise InputError("no number lies between these ends; put the low one first")
    shares = [share for share in _SHARES if not (exclude_low and share == 0) and not (exclude_high and share == 1)]

    def placed(share: Fraction) -> Fraction:
        return start + (end - start) * share

    return sampled_by(strategies.sampled_from(shares).map(placed), lambda pick: placed(pick(shares)))


def levels(*, exclude_zero: bool = False, exclude_one: bool = False) -> strategies.SearchStrategy[Fraction]:
    """Risk levels δ in [0, 1], among them 0, 1/5, 1/2, 2/3 and 1."""
    return numbers(exclude_low=exclude_zero, exclude_high=exclude_one)


def _normalised(weights: list[int]) -> tuple[Fraction, ...]:
    positive = weights if any(weights) else [*weights[:-1], 1]
    return tuple(Fraction(weight, sum(positive)) for weight in positive)


def _length(pick: Pick, least: int, most: int) -> int:
    """Short lists are the likelier, as they are in Hypothesis."""
    return int(min(pick(range(least, most + 1)), pick(range(least, 2 * most - least + 1))))


def probability_vectors(shortest: int = 2, longest: int = 8) -> strategies.SearchStrategy[tuple[Fraction, ...]]:
    """Tuples of probabilities that sum to 1, with ties and zeros."""
    least = read_integer(shortest, "shortest", 1, 1000)
    most = read_integer(longest, "longest", least, 1000)
    generator = strategies.lists(strategies.sampled_from(_WEIGHTS), min_size=least, max_size=most).map(_normalised)
    return sampled_by(generator, lambda pick: _normalised([pick(_WEIGHTS) for _ in range(_length(pick, least, most))]))


def distributions(
    low: Number = 0, high: Number = 1, *, atoms: bool = True, pieces: bool = True, most_parts: int = 4
) -> strategies.SearchStrategy[Distribution]:
    """Distributions on [low, high] made of atoms and uniform pieces, which may overlap, coincide or have no mass."""
    if not (atoms or pieces):
        raise InputError("a distribution needs atoms or pieces")
    point = numbers(low, high)
    kinds = [point.map(lambda x: [x, x])] * atoms
    kinds += [strategies.tuples(point, point).filter(lambda ends: atoms or ends[0] != ends[1]).map(sorted)] * pieces
    part = strategies.tuples(strategies.one_of(kinds), strategies.sampled_from(_WEIGHTS))

    def build(parts: list[tuple[list[Fraction], int]]) -> Distribution:
        masses = _normalised([weight for _, weight in parts])
        return Distribution((*ends, mass) for (ends, _), mass in zip(parts, masses, strict=True))

    def sampled_ends(pick: Pick) -> list[Fraction]:
        first = pick(_SHARES)
        last = first if pick([True] * atoms + [False] * pieces) else pick(_SHARES if atoms else _other_shares(first))
        return [start + (end - start) * share for share in sorted([first, last])]

    def sampled(pick: Pick) -> Distribution:
        return build([(sampled_ends(pick), pick(_WEIGHTS)) for _ in range(_length(pick, 1, most))])

    start, end, most = exact(low), exact(high), read_integer(most_parts, "most_parts", 1, 100)
    generator = strategies.lists(part, min_size=1, max_size=most).map(build)
    return sampled_by(generator, sampled) if start < end else generator


@cache
def _other_shares(share: Fraction) -> list[Fraction]:
    return [other for other in _SHARES if other != share]
