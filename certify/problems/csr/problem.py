"""Continuous ski rental: its solver, and the advice that a solution gives."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from flint import arb

from certify.kernel.errors import InputError
from certify.kernel.numbers import Enclosure, fraction_text, precision, to_arb
from certify.language.numbers import Number, at_most_digits, exact, read_digits, shown
from certify.problems.base.phrases import SHORT, labelled, near_two, paragraph, quantile_lines
from certify.problems.base.problem import Baselines, Solution
from certify.problems.base.ski_rental import MAX_SKI_DIGITS, SkiRental, guarantee, ski_words, theorem_6_constant
from certify.problems.certificates import write_certificate, write_statement
from certify.problems.csr import check as checker
from certify.problems.csr.shooting import effort, find_gap
from certify.problems.csr.strategy import RandomTime
from certify.problems.reading.rules import Rules
from certify.problems.risk import read_delta
from certify.report.text.digits import decimal, rational

MAX_COST = 10**100


@dataclass(frozen=True, repr=False)
class ContinuousSolution(Solution):
    """`bounds` holds Theorem 8's "lower" and Theorem 6's "upper" bound."""

    strategy: RandomTime
    B: Fraction

    @property
    def gap(self) -> Enclosure:
        """2 - ratio, to as many digits as the ratio was asked for."""
        return Enclosure(2 - self.ratio.hi, 2 - self.ratio.lo)

    def values(self) -> dict[str, Enclosure | Fraction]:
        return super().values() | {"gap": self.gap}

    def advice(self, digits: int) -> Iterator[str]:
        yield labelled("optimal ratio", near_two(self.ratio, digits))
        yield labelled("2 − ratio", decimal(self.gap, digits))
        yield labelled("lower bound (Theorem 8)", near_two(self.bounds["lower"], digits, rounding="down"))
        yield labelled("upper bound (Theorem 6)", near_two(self.bounds["upper"], digits, rounding="up"))
        if self.delta == 1:
            yield from paragraph(f"What to do: rent until time {rational(self.B)}, and buy if the season lasts.")
        else:
            yield from paragraph("What to do: draw a time once. Rent until then, and buy if the season lasts.")
            yield from quantile_lines(replace(self.strategy, digits=2 * SHORT).enclose_time, digits)
        yield from guarantee(self.delta, self.ratio, self.B, "per unit of time")

    def ratio_curve(self) -> tuple[str, dict[float, float]]:
        return "optimal ratio", self._swept(Fraction(19, 20))


@dataclass(frozen=True, init=False)
class ContinuousSkiRental(SkiRental):
    """Rent at 1 per unit of time, or buy for B at any moment, not knowing when the season ends."""

    B: Fraction
    words = ski_words(
        title="Continuous ski rental",
        case="a season of length {case}",
        decision_axis="time (renting costs 1 per unit)",
        case_axis="season (renting costs 1 per unit)",
    )

    def __init__(self, B: Number = 1) -> None:
        object.__setattr__(self, "B", at_most_digits(exact(B, "B"), "B", MAX_SKI_DIGITS))
        if not Fraction(1, MAX_COST) <= self.B <= MAX_COST:
            raise InputError(f"B must be positive, from 1e-100 to 1e100, not {shown(self.B)}")

    def __repr__(self) -> str:
        return f"ContinuousSkiRental(B={fraction_text(self.B)})"

    @property
    def rules(self) -> Rules:
        return Rules("time", Fraction(0), self.B)

    def solve(self, delta: Number, *, digits: int = 15) -> ContinuousSolution:
        """The smallest CVaR competitive ratio at level delta, to this many digits of both the ratio and 2 - ratio."""
        level, digits = at_most_digits(read_delta(delta), "delta", MAX_SKI_DIGITS), read_digits(digits)
        bits = math.ceil((digits + 4) * math.log2(10))
        proof: dict[str, Any] = {}
        ratio = Enclosure.point(2)
        if level < 1:
            horizon = _horizon(level, bits)
            gap = find_gap(horizon, bits)
            ratio = Enclosure(2 - gap.hi, 2 - gap.lo)
            terms, working, decay = effort(float(ratio), horizon, bits + 4)
            proof = {"terms": terms, "bits": working, "decay": fraction_text(decay)}
        certificate = write_certificate("csr", write_statement(ratio, delta=level), proof)
        checker.check(certificate)
        strategy = RandomTime(self.B, level, ratio, digits)
        return ContinuousSolution(self, level, ratio, strategy, _bounds(level, bits), certificate, self.B)

    def baselines(self, delta: Fraction, digits: int) -> Baselines:
        with precision(4 * digits + 64):
            neutral = None if delta == 1 else Enclosure.of(1 + 1 / (arb(1).expm1() * to_arb(1 - delta)))
        return Baselines(Enclosure.point(2), f"buy at time {rational(self.B)}", neutral)


def _horizon(delta: Fraction, bits: int) -> Fraction:
    """T = 1/(1 - δ), if the kernel's limits allow that many steps at this accuracy."""
    horizon = 1 / (1 - delta)
    if horizon > checker.MAX_STEPS:
        raise InputError(f"for csr, delta must be from 0 to the limit of {1 - 1 / checker.MAX_STEPS}, or exactly 1")
    terms, working, _ = effort(1.58 if horizon < 3 else 1.96, horizon, bits + 4)
    if math.ceil(horizon) * terms * working > checker.MAX_WORK:
        most = int(math.sqrt(1.5 * checker.MAX_WORK / horizon) * 0.3) - 20
        raise InputError(f"for csr at this delta, digits must be from 1 to a limit of about {most}")
    return horizon


def _bounds(delta: Fraction, bits: int) -> dict[str, Enclosure]:
    if delta == 1:
        return {"lower": Enclosure.point(2), "upper": Enclosure.point(2)}
    horizon = 1 / (1 - delta)
    with precision(bits + 32):
        gap = Enclosure.of(1 / (theorem_6_constant() * to_arb(horizon)).expm1())
        neutral = Enclosure.of(1 + 1 / arb(1).expm1())
    pigeonhole = 2 - Fraction(1, 2 ** (math.floor(horizon) - 1))
    lower = Enclosure(max(neutral.lo, pigeonhole), max(neutral.hi, pigeonhole))
    return {"lower": lower, "upper": Enclosure(2 - gap.hi, 2 - gap.lo)}
