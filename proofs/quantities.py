"""The solvers' answers, under the names that claims use. The kernel has checked each of them."""

from fractions import Fraction
from functools import lru_cache
from typing import Any

from certify import ContinuousSkiRental, DiscreteSkiRental, Enclosure, OneMaxSearch

Values = dict[str, Enclosure | Fraction | int]


@lru_cache(maxsize=256)
def continuous(delta: Fraction, digits: int) -> Any:
    return ContinuousSkiRental().solve(delta, digits=digits)


@lru_cache(maxsize=256)
def discrete(delta: Fraction, B: Fraction) -> Any:
    return DiscreteSkiRental(int(B)).solve(delta)


@lru_cache(maxsize=256)
def one_max(delta: Fraction, theta: Fraction, digits: int) -> Any:
    return OneMaxSearch(theta=theta).solve(delta, digits=digits)


def continuous_optimum(delta: Fraction, digits: int) -> Values:
    return {"alpha": continuous(delta, digits).ratio}


def discrete_optimum(delta: Fraction, B: Fraction) -> Values:
    return {"alpha": discrete(delta, B).ratio}


def one_max_ratio(delta: Fraction, theta: Fraction, digits: int) -> Values:
    return {"alpha": one_max(delta, theta, digits).ratio}
