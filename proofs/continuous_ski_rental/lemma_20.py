"""Lemma 20: an optimal strategy's CDF is strictly increasing. The proof is in Appendix B.3."""

from fractions import Fraction

from certify import Distribution, Erratum, OnExamples, OnGrid, Result

from ..games import Row, ski_ratio
from ..quantities import Values
from ._perturbations import (
    INSIDE,
    LEVELS,
    OPTIMAL,
    POSITIVE,
    SOLVED_LEVELS,
    STRATEGIES,
    UNIT,
    against_optimum,
    gathered,
    optimal_rises,
    toward_optimum,
)

lemma = Result(
    "Lemma 20",
    line=754,
    title="The optimal CDF is strictly increasing",
    statement="For δ in [0, 1), the CDF of an optimal strategy of continuous ski rental is strictly increasing on "
    "[0, 1].",
    given="delta in [0, 1)",
    let="h = 1 - delta",
)


def with_gap(X: Distribution, delta: Fraction, share: Fraction, b: Fraction, width: Fraction) -> Values:
    """A strategy with no mass on (a, b). The rest of it is squeezed to either side, so that no atom is added."""
    a, middle = b * (1 - width), b * (1 - width / 2)

    def squeeze(x: Fraction) -> Fraction:
        return x * a / middle if x <= middle and a else b + (1 - b) * max(x - middle, Fraction(0)) / (1 - middle)

    return against_optimum(toward_optimum(X, delta, share).map(squeeze, middle), delta)


lemma.clause(
    "gap-loses",
    "bad_ratio > alpha",
    by=OnExamples(with_gap, X=STRATEGIES, delta=SOLVED_LEVELS, share=UNIT, b=POSITIVE, width=POSITIVE),
    line=754,
    says="A strategy whose CDF has a flat piece has a season whose ratio, bad_ratio, is above the optimal ratio alpha.",
    rests_on=OPTIMAL,
)
lemma.clause(
    "optimum",
    "max(largest_rise - spacing/((alpha - 1)*h), abs(first), abs(last - 1)) <= 1e-15",
    by=OnGrid(optimal_rises),
    line=754,
    says="A flat piece is a jump of the inverse CDF. The solver's runs from 0 to 1, and between neighbouring levels of "
    "a grid its slope is at most 1/((α* − 1)(1 − δ)).",
    rests_on=OPTIMAL,
)
lemma.remark(
    "first-piece-slope",
    "0 < diff(log(1 + t/((a - 1)*h)), t) <= 1/((a - 1)*h)",
    "a in (1, 2)",
    "t in [0, h]",
    says="Up to the level 1 − δ, Theorem 7's inverse CDF has a positive slope within that bound, for any ratio a.",
)


def flat_piece(X: Distribution, delta: Fraction, a: Fraction, reach: Fraction) -> Row:
    b = a + (1 - a) * reach
    strategy = gathered(X, a, b)
    return {"bought": strategy.cdf(a), "at_a": ski_ratio(strategy, a, delta), "at_b": ski_ratio(strategy, b, delta)}


def late_start(delta: Fraction, a: Fraction, eps: Fraction) -> Row:
    strategy = Distribution([("1/2", 1, 1)])
    return {"at_a": ski_ratio(strategy, a, delta), "later": ski_ratio(strategy, a + eps, delta)}


FLAT = OnExamples(flat_piece, X=STRATEGIES, delta=LEVELS, a=INSIDE, reach=POSITIVE)
classical = lemma.remark("classical-ratio", "3/2 < e/(e - 1)", says="α* is at least e/(e − 1), its value at δ = 0.")
slack = lemma.remark(
    "flat-piece-corrected",
    "at_b < max(at_a, 3/2)",
    by=FLAT,
    says="If the CDF is flat on [a, b], the ratio at b is below that at a or below 3/2, which is less than α*. Either "
    "way the season b has slack.",
    rests_on=classical,
)
lemma.step(
    "flat-piece",
    "later < at_a",
    by=OnGrid(late_start, delta="1/2", a="1/4", eps="1/100"),
    line=757,
    says="The ratio is said to fall from a to a + ε where the CDF is flat. Here X is uniform on [1/2, 1].",
    rests_on=["lemma-17.increment", "Lemma 19"],
    erratum=Erratum(
        slack,
        "The ratio is said to fall where the CDF is flat, but it stays at 1 where the CDF is 0. That is below α*, "
        "which also contradicts Lemma 19, so the lemma survives.",
        substance=True,
    ),
)
lemma.remark(
    "flat-piece-core",
    "(renters*b + pay)/(h*b) < (renters*a + pay)/(h*a)",
    "a in (0, 1)",
    "b in (a, 1]",
    "renters in [0, h)",
    "pay in (0, 2]",
    says="The ratio does fall if the tail holds buyers. They pay the same in both seasons.",
)
lemma.step(
    "flat-piece-expectation",
    "ratio(b, area + (b - a)*bought) < ratio(a, area)",
    "a in (0, 1)",
    "b in (a, 1]",
    "bought in (0, 1]",
    "area in [0, a*bought]",
    let="ratio(s, z) = 1 - bought + (bought + s*bought - z)/s",
    line=757,
    says="For δ = 0, expression (33) falls on a flat piece at a positive value, bought. area is the integral of the "
    "CDF over [0, a]. For the value 0, see flat-piece.",
    rests_on=["lemma-17.expectation", "Lemma 19"],
)
