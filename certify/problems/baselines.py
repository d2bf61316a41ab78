"""The ratios of the two classical strategies at a risk level. docs/strategies.md derives the formulas."""

from __future__ import annotations

from fractions import Fraction
from math import isqrt
from typing import NamedTuple

from flint import arb

from certify.kernel.numbers import Enclosure, precision, to_arb
from certify.problems.dsr.search import MAX_EXACT_COST


class Baselines(NamedTuple):
    deterministic: Enclosure
    risk_neutral: Enclosure | None  # None if it is unbounded.


def _bits(digits: int) -> int:
    return 4 * digits + 64


def continuous(delta: Fraction, digits: int) -> Baselines:
    if delta == 1:
        return Baselines(Enclosure.point(2), None)
    with precision(_bits(digits)):
        return Baselines(Enclosure.point(2), Enclosure.of(1 + 1 / (arb(1).expm1() * to_arb(1 - delta))))


def discrete(cost: int, delta: Fraction, digits: int) -> Baselines:
    if cost <= MAX_EXACT_COST:
        growth = Enclosure.point(Fraction(cost, cost - 1) ** cost)
    else:
        with precision(_bits(digits)):
            growth = Enclosure.of(to_arb(Fraction(cost, cost - 1)) ** cost)

    def ratio(power: Fraction) -> Fraction:
        room = (power - 1) * (1 - delta)
        return Fraction(cost) if room * (cost - 1) <= 1 else 1 + 1 / room

    return Baselines(Enclosure.point(2 - Fraction(1, cost)), Enclosure(ratio(growth.hi), ratio(growth.lo)))


def square_root(value: Fraction, digits: int) -> Enclosure:
    root = Fraction(isqrt(value.numerator), isqrt(value.denominator))
    with precision(_bits(digits)):
        return Enclosure.point(root) if root**2 == value else Enclosure.of(to_arb(value).sqrt())


def one_max(theta: Fraction, delta: Fraction, digits: int) -> Baselines:
    if delta == 1 or theta == 1:
        return Baselines(square_root(theta, digits), Enclosure.point(theta))
    with precision(_bits(digits)):
        excess, tail = (to_arb(theta - 1) / arb(1).exp()).lambertw(), to_arb(1 - delta)
        alpha = 1 + excess
        unsold = 1 + excess * (alpha * to_arb(delta)).exp()
        at_the_top = to_arb(theta) / (1 + excess * (alpha * tail).expm1() / (alpha * tail))
        return Baselines(square_root(theta, digits), Enclosure.of(unsold.max(at_the_top)))
