"""Thresholds for each case of Theorem 13's proof, and the quantities that it names. Prices lie in [1, θ]."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from math import ceil

from certify import Distribution, OnExamples, generators

from ..games import Row, profit, search_ratio


@dataclass(frozen=True)
class Game:
    """A level and a root. θ follows from equation (70), so that every quantity is rational."""

    delta: Fraction
    r: Fraction

    @cached_property
    def k(self) -> int:
        return ceil(1 / self.delta) - 1

    @cached_property
    def theta(self) -> Fraction:
        return 1 + (self.r - 1) * (1 + self.r / self.k) ** self.k

    def p(self, i: int) -> Fraction:
        return 1 + (self.r - 1) * (1 + self.r / self.k) ** (i - 1)


@dataclass(frozen=True)
class Play(Game):
    """A random threshold X in that game."""

    X: Distribution

    def q(self, i: int) -> Fraction:
        return self.X.quantile(Fraction(i, self.k + 1))

    @cached_property
    def first(self) -> int:
        """i*, the least i with q_i > p_i; k + 1 if there is none."""
        return next((i for i in range(1, self.k + 1) if self.q(i) > self.p(i)), self.k + 1)

    @cached_property
    def raised(self) -> Distribution:
        """X̂: each of the slices of mass 1/(k + 1) before i* moves up to its quantile, and the rest stays."""
        moved, top = Fraction(self.first - 1, self.k + 1), self.q(self.first - 1)
        atoms = [(self.q(j), self.q(j), Fraction(1, self.k + 1)) for j in range(1, self.first)]
        above = [
            (max(low, top), high, mass if low >= top else mass * (high - top) / (high - low))
            for low, high, mass in self.X.parts
            if high > top
        ]
        return Distribution([*atoms, (top, top, self.X.cdf(top) - moved), *above])

    def mass_from(self, x: Fraction) -> Fraction:
        """μ[x, θ]."""
        return 1 - self.X.cdf(x) + self.X.atom(x)

    def reward(self, v: Fraction, level: Fraction) -> Fraction:
        return profit(self.X, v).cvar(level, reward=True)

    def ratio(self, v: Fraction) -> Fraction:
        return search_ratio(self.X, v, self.delta)


def _threshold(game: Game, first: int, shape: Distribution, spare: Fraction, reach: Fraction) -> Distribution:
    """A mixture of copies of the shape whose i* is `first`. A small reach keeps each copy near its price p_j."""
    unit = Fraction(1, game.k + 1)
    spans = [(game.p(j) - reach * (game.p(j) - 1), game.p(j), unit) for j in range(1, first)]
    price = game.p(first)
    spans.append((Fraction(1), price, spare * unit))
    spans.append((price + (game.theta - price) / 100, game.theta, 1 - (first - 1 + spare) * unit))
    return Distribution(
        (low + a * (high - low), low + b * (high - low), mass * share)
        for low, high, mass in spans
        for a, b, share in shape.parts
    )


@lru_cache(maxsize=1024)
def _ladders(k: int, r: Fraction, first: int) -> list[Play]:
    """The thresholds that leave the proof no room: atoms at the prices p_j, at the least δ with this k.

    The mass that sells at p(i*) is at either end of its range.
    """
    least, atom = Game(Fraction(1, k + 1), r), Distribution([(1, 1)])
    spares = Fraction(0), 1 - Fraction(1, 10**6)
    return [Play(least.delta, r, _threshold(least, first, atom, spare, Fraction(0))) for spare in spares]


@lru_cache(maxsize=2048)  # Many examples lead to the same ladders.
def _at_ladder(values: Callable[[Play], Row | list[Row]], play: Play) -> Row | list[Row]:
    return values(play)


def thresholds(values: Callable[[Play], Row | list[Row]], case: str = "any") -> OnExamples:
    """Examples in one case of the proof: i* is "first", "later" or "none". With "any", X is unconstrained."""

    def example(
        delta: Fraction, r: Fraction, shape: Distribution, place: Fraction, spare: Fraction, reach: Fraction
    ) -> Iterator[Row]:
        game = Game(delta, r)
        first = {"first": 1, "later": 2 + int(place * (game.k - 1))}.get(case, game.k + 1)
        if case == "any":
            X = shape.map(lambda x: 1 + x * (game.theta - 1))
        else:
            X = _threshold(game, first, shape, spare, reach)
        for found in (values(Play(delta, r, X)), *(_at_ladder(values, p) for p in _ladders(game.k, r, first))):
            yield from found if isinstance(found, list) else [found]

    return OnExamples(
        example,
        # A later i* needs k >= 2, and so δ < 1/2.
        delta=generators.numbers("1/6", "1/2" if case == "later" else 1, exclude_high=True),
        r=generators.numbers(1, 4, exclude_low=True),
        shape=generators.distributions(most_parts=2 if case != "any" else 4),
        place=generators.numbers(exclude_high=True),
        spare=generators.numbers(exclude_high=True),
        reach=generators.numbers(),
    )
