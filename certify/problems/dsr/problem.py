"""Discrete ski rental: its solver, and the advice that a solution gives."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from flint import arb

from certify.kernel.errors import InputError
from certify.kernel.numbers import Enclosure, precision, to_arb
from certify.language.numbers import MAX_DIGITS, Number, at_most_digits, read_digits, read_integer
from certify.problems.base.phrases import labelled, latex_value, near_two, paragraph
from certify.problems.base.problem import Baselines, Solution
from certify.problems.base.ski_rental import MAX_SKI_DIGITS, SkiRental, guarantee, ski_words, theorem_6_constant
from certify.problems.csr.problem import ContinuousSkiRental
from certify.problems.dsr.check import MAX_COST
from certify.problems.dsr.formula import MAX_FORMULA_COST, DiscreteFormula, breakpoints, establish
from certify.problems.dsr.search import MAX_EXACT_COST, most_digits, search
from certify.problems.dsr.strategy import Probabilities, RandomDay
from certify.problems.reading.rules import Rules
from certify.problems.risk import read_delta
from certify.report.text.digits import decimal, rational, with_fraction

_DAYS_AT_EACH_END = 10
# Past this B a sweep over δ takes seconds, and its curve is within a line's width of the continuous one.
_MOST_SWEPT_DAYS = 500


@dataclass(frozen=True, repr=False)
class DiscreteSolution(Solution):
    """From δ = `threshold` on, buying on day B is optimal. `bounds` holds Theorem 9's bounds on it."""

    strategy: RandomDay
    B: int
    threshold: Enclosure

    @property
    def probabilities(self) -> Probabilities:
        return self.strategy.probabilities

    def values(self) -> dict[str, Enclosure | Fraction]:
        return super().values() | {"threshold": self.threshold}

    def fields(self, digits: int) -> dict[str, object]:
        return super().fields(digits) | {"strategy": iter(self.probabilities)}

    def advice(self, digits: int) -> Iterator[str]:
        yield labelled("optimal ratio", with_fraction(self.ratio, digits, near_two))
        yield labelled("phase transition at δ", with_fraction(self.threshold, digits))
        yield labelled("  lower bound (Theorem 9)", decimal(self.bounds["threshold_lower"], digits, rounding="down"))
        yield labelled("  upper bound (Theorem 9)", decimal(self.bounds["threshold_upper"], digits, rounding="up"))
        if self.probabilities[-1].exact == 1:
            yield from paragraph(
                f"What to do: rent before day {self.B}, and buy on it if the season lasts. "
                "From the phase transition on, chance does not help."
            )
        else:
            yield from paragraph("What to do: draw a day once. Rent before it, and buy on it if the season lasts.")
            for day in range(1, self.B + 1):
                if day <= _DAYS_AT_EACH_END or day > self.B - _DAYS_AT_EACH_END:
                    yield labelled(f"chance of day {day}", with_fraction(self.probabilities[day - 1], digits))
                elif day == _DAYS_AT_EACH_END + 1:
                    yield labelled("…", "--json lists every day")
        yield from guarantee(self.delta, self.ratio, self.B, "a day")

    def ratio_curve(self) -> tuple[str, dict[float, float]]:
        if self.B > _MOST_SWEPT_DAYS:
            return "optimal ratio in the limit of large B", ContinuousSkiRental().solve(0).ratio_curve()[1]
        return "optimal ratio", self._swept(Fraction(float(self.threshold)))

    def _repr_latex_(self, *more: str) -> str:
        return super()._repr_latex_(rf"\text{{phase transition:}}\quad \delta^* {latex_value(self.threshold)}", *more)


@lru_cache(maxsize=512)
def _theorem_9(cost: int, digits: int) -> tuple[Enclosure, Enclosure]:
    """The paper's bounds on the phase transition. At B = 2 the lower one is negative."""
    with precision(4 * digits + 32):
        lower = Enclosure.of(1 - theorem_6_constant() / arb(cost + 1).log())
    return lower, Enclosure.point(1 - Fraction(1, 2 * (cost.bit_length() - 1) + 1))


@dataclass(frozen=True, init=False)
class DiscreteSkiRental(SkiRental):
    """Renting costs 1 a day and buying costs B, a whole number from 2 to a million."""

    B: int
    words = ski_words(
        title="Discrete ski rental", case="a season of {case} day{s}", decision_axis="day", case_axis="season, in days"
    )

    def __init__(self, B: Number) -> None:
        object.__setattr__(self, "B", read_integer(B, "B", 2, MAX_COST))

    @property
    def rules(self) -> Rules:
        return Rules("day", Fraction(1), Fraction(self.B))  # Buying on day x follows x - 1 days of rent.

    def solve(self, delta: Number, *, digits: int = 15) -> DiscreteSolution:
        """The optimum, checked by the kernel: exact up to B = 2048, and enclosed to `digits` beyond."""
        level, digits = at_most_digits(read_delta(delta), "delta", MAX_SKI_DIGITS), read_digits(digits)
        if digits > (most := min(most_digits(self.B), MAX_DIGITS)):
            raise InputError(f"digits must be from 1 to {most} when B is {self.B}, not {digits}")
        lower, upper = _theorem_9(self.B, digits)
        if lower.lo <= level <= upper.hi:
            # A longer δ can be too near the phase transition to place, which only minutes of work would reveal.
            longest = min(most_digits(self.B), MAX_SKI_DIGITS)
            at_most_digits(level, "delta", longest, f" near the phase transition of B = {self.B}")
        certificate, optimum = search(self.B, level, digits)
        bounds = {"threshold_lower": lower, "threshold_upper": upper}
        strategy = RandomDay(Probabilities(optimum))
        return DiscreteSolution(self, level, optimum.ratio, strategy, bounds, certificate, self.B, optimum.threshold)

    def formula(self) -> DiscreteFormula:
        """The optimal ratio at every δ, as exact pieces a + b/(1 - δ), each established on its whole interval."""
        if self.B > MAX_FORMULA_COST:
            raise InputError(f"for the formula, B must be from 2 to the limit of {MAX_FORMULA_COST}, not {self.B}")
        return establish(self.B, list(breakpoints(self.B)))

    def baselines(self, delta: Fraction, digits: int) -> Baselines:
        def ratio(power: Fraction) -> Fraction:
            room = (power - 1) * (1 - delta)
            return Fraction(self.B) if room * (self.B - 1) <= 1 else 1 + 1 / room

        base, rule = Fraction(self.B, self.B - 1), f"buy on day {rational(Fraction(self.B))}"
        with precision(4 * digits + 64):
            growth = Enclosure.point(base**self.B) if self.B <= MAX_EXACT_COST else Enclosure.of(to_arb(base) ** self.B)
        return Baselines(Enclosure.point(2 - Fraction(1, self.B)), rule, Enclosure(ratio(growth.hi), ratio(growth.lo)))
