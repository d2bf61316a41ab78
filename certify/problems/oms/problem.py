"""One-max search: its solver, and the advice that a solution gives."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import isqrt

from flint import arb

from certify.kernel.errors import InputError
from certify.kernel.numbers import Enclosure, precision, to_arb
from certify.language.numbers import Number, at_most_digits, exact, read_digits, read_integer
from certify.problems.base.phrases import SHORT, labelled, measure, paragraph, quantile_lines
from certify.problems.base.problem import Baselines, Problem, Solution, Words
from certify.problems.certificates import write_bounds, write_certificate, write_statement
from certify.problems.oms import adversary
from certify.problems.oms import check as checker
from certify.problems.oms.game import Prices
from certify.problems.oms.roots import search_root
from certify.problems.oms.strategy import RandomThreshold
from certify.problems.reading.rules import Rules
from certify.problems.risk import read_delta
from certify.report.text.digits import decimal, rational, with_fraction

MAX_PARAMETER_DIGITS = 1000
MAX_PRICE = 10**150  # keeps every threshold well inside the range of a float
_STEEP_THETA = 300  # Past this, the ratio climbs steeply just before each δ = 1/k.


def _short(value: Fraction, name: str) -> Fraction:
    return at_most_digits(value, name, MAX_PARAMETER_DIGITS, " for one-max search")


def _read_price(value: object, name: str) -> Fraction:
    price = exact(value, name)
    if not Fraction(1, MAX_PRICE) <= price <= MAX_PRICE:
        raise InputError(f"{name} must be a positive price, from 1e-150 to 1e150")
    return _short(price, name)


def _square_root(value: Fraction, digits: int) -> Enclosure:
    root = Fraction(isqrt(value.numerator), isqrt(value.denominator))
    with precision(4 * digits + 64):
        return Enclosure.point(root) if root**2 == value else Enclosure.of(to_arb(value).sqrt())


@dataclass(frozen=True, repr=False)
class OneMaxSolution(Solution):
    """`bounds` has the roots "lower" (Theorem 13) and "upper" (Theorem 12)."""

    strategy: RandomThreshold
    theta: Fraction

    def advice(self, digits: int) -> Iterator[str]:
        yield labelled("optimal ratio", with_fraction(self.ratio, digits))
        yield labelled("lower bound (Theorem 13)", decimal(self.bounds["lower"], digits, rounding="down"))
        yield labelled("upper bound (Theorem 12)", decimal(self.bounds["upper"], digits, rounding="up"))
        strategy, otherwise = self.strategy, "If none does, sell at the last price."
        if self.delta == 1 or self.theta == 1:
            threshold = decimal(strategy.enclose_threshold(0), digits)
            yield from paragraph(f"What to do: sell at the first price that reaches {threshold}. {otherwise}")
        else:
            yield from paragraph(
                f"What to do: draw a threshold once. Sell at the first price that reaches it. {otherwise}"
            )
            yield from quantile_lines(strategy.enclose_threshold, digits)
        share = decimal(Enclosure.point(100 / self.ratio.hi), SHORT, rounding="down")
        yield from paragraph(
            f"Guarantee: however prices move between {rational(strategy.low)} and {rational(strategy.high)}, "
            f"{measure(self.delta, 'selling price')} at least {share}% of the top price."
        )

    def ratio_curve(self) -> tuple[str, dict[float, float]]:
        steep = [Fraction(1, k) - back for k in range(2, 7) for back in (0, Fraction(1, 200), Fraction(1, 1000))]
        return "optimal ratio", self._swept(Fraction(1, 2), *(steep if self.theta > _STEEP_THETA else ()))


@dataclass(frozen=True, init=False)
class OneMaxSearch(Problem):
    """Sell once, at prices that arrive one by one between `low` and `high`. Give `high`, or `theta` = high / low."""

    low: Fraction
    high: Fraction
    game = Prices
    words = Words(
        title="One-max search",
        setting="prices from {low} to {high}",
        case="prices that climb to {case}",
        outcome="revenue",
        promise="Whatever the prices, {risk} is at least\nthe top price divided by {ratio}.",
        acted="sold",
        decision_axis="price",
        case_axis="top price",
        ratio_title="The ratio at each top price",
        ratio_axis="top price / CVaR of the reward",
        write_ratio=decimal,
    )

    def __init__(self, low: Number = 1, high: Number | None = None, *, theta: Number | None = None) -> None:
        if (high is None) == (theta is None):
            raise InputError("one-max search needs either high (the highest price) or theta (high / low), not both")
        lowest = _read_price(low, "low")
        spread = exact(theta, "theta") if high is None else _read_price(high, "high") / lowest
        if not 1 <= spread <= checker.MAX_THETA:
            raise InputError("theta, the highest price over the lowest, must be from 1 to 1e100")
        object.__setattr__(self, "low", lowest)
        object.__setattr__(self, "high", lowest * _short(spread, "theta"))

    @property
    def theta(self) -> Fraction:
        return self.high / self.low

    @property
    def rules(self) -> Rules:
        return Rules("threshold", self.low, self.high)

    def parameters(self, delta: Fraction) -> dict[str, Fraction]:
        return {"delta": delta, "theta": self.theta, "low": self.low, "high": self.high}

    def solve(self, delta: Number, *, digits: int = 15) -> OneMaxSolution:
        """The best ratio of the top price to the CVaR of the reward, as accepted by the kernel."""
        level, digits, theta = _short(read_delta(delta), "delta"), read_digits(digits), self.theta
        ratio = search_root(checker.ratio_growth(level), theta, digits, level)
        bounds = {name: search_root(growth, theta, digits) for name, growth in checker.bound_growths(level).items()}
        proof = {name: write_bounds(bound, name) for name, bound in bounds.items()}
        certificate = write_certificate("oms", write_statement(ratio, delta=level, theta=theta), proof)
        checker.check(certificate)
        strategy = RandomThreshold(self.low, self.high, level, ratio, digits)
        return OneMaxSolution(self, level, ratio, strategy, bounds, certificate, theta)

    def lower_bound(self, delta: Number, *, prices: Number) -> Fraction:
        """A ratio that no seller beats, even if the adversary has only this many prices, geometric from low to high.

        It is found in exact arithmetic without `solve`, and nears the optimum as the prices grow in number.
        """
        level, count = _short(read_delta(delta), "delta"), read_integer(prices, "prices", 2, adversary.MAX_PRICES)
        return adversary.lower_bound(level, self.theta, count)

    def baselines(self, delta: Fraction, digits: int) -> Baselines:
        fixed, short = _square_root(self.theta, digits), min(digits, SHORT)
        rule = f"sell at {decimal(_square_root(self.low * self.high, short), short)}"
        if delta == 1 or self.theta == 1:
            return Baselines(fixed, rule, Enclosure.point(self.theta))
        with precision(4 * digits + 64):
            excess, tail = (to_arb(self.theta - 1) / arb(1).exp()).lambertw(), to_arb(1 - delta)
            alpha = 1 + excess
            unsold = 1 + excess * (alpha * to_arb(delta)).exp()
            at_the_top = to_arb(self.theta) / (1 + excess * (alpha * tail).expm1() / (alpha * tail))
            return Baselines(fixed, rule, Enclosure.of(unsold.max(at_the_top)))
