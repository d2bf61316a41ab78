"""Lemma 21: an optimal strategy has no atoms. The proof is in Appendix B.3."""

from fractions import Fraction

from certify import Distribution, OnExamples, OnGrid, Result

from ..games import Row, ski_ratio
from ..quantities import Values
from ._perturbations import (
    LEVELS,
    OPTIMAL,
    POSITIVE,
    SOLVED_LEVELS,
    STRATEGIES,
    UNIT,
    ZERO,
    against_optimum,
    optimal_rises,
    toward_optimum,
    with_atom,
)

lemma = Result(
    "Lemma 21",
    line=761,
    title="The optimal CDF is continuous",
    statement="For δ in [0, 1), the CDF F of an optimal strategy of continuous ski rental is continuous on [0, 1], "
    "with F(0) = 0 and F(1) = 1.",
    given="delta in [0, 1)",
    let="h = 1 - delta",
)


def any_atom(X: Distribution, delta: Fraction, share: Fraction, x: Fraction, size: Fraction) -> Values:
    return against_optimum(with_atom(toward_optimum(X, delta, share), x, size * (1 - delta)), delta)


lemma.clause(
    "atom-loses",
    "bad_ratio > alpha",
    by=OnExamples(any_atom, X=STRATEGIES, delta=SOLVED_LEVELS, share=UNIT, x=UNIT, size=POSITIVE),
    line=761,
    says="A strategy with an atom in [0, 1] has a season whose ratio, bad_ratio, is above the optimal ratio alpha.",
    rests_on=[OPTIMAL, "Lemma 4", "Lemma 15", "Lemma 16", "Lemma 18", "Lemma 19"],
)
lemma.clause(
    "optimum",
    "max(abs(first), abs(last - 1)) - 1e-15 <= 0 < least_rise",
    by=OnGrid(optimal_rises),
    line=761,
    says="An atom is a flat piece of the inverse CDF. The solver's runs from 0 to 1, and rises between all "
    "neighbouring levels of a grid.",
    rests_on=OPTIMAL,
)


def atom_at_zero(X: Distribution, delta: Fraction, mass: Fraction, s: Fraction) -> Row:
    return {"ratio": ski_ratio(with_atom(X, ZERO, mass), s, delta)}


lemma.step(
    "atom-at-zero",
    "ratio >= min(mass, h)/(h*s)",
    by=OnExamples(atom_at_zero, X=STRATEGIES, delta=LEVELS, mass=POSITIVE, s=POSITIVE),
    line=764,
    says="The ratio in the season s, with this mass at 0. The tail's share of the atom pays 1.",
)
lemma.step(
    "unbounded",
    "mass/(h*s) > K",
    "mass in (0, h]",
    "K in [1, inf)",
    "s in (0, mass/(h*K))",
    line=764,
    says="So short seasons exceed any bound K, and the strategy is not competitive.",
)
