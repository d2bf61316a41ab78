"""Section 2.3: the classical optimal ratios, and discrete ski rental against continuous."""

from fractions import Fraction

from certify import OnGrid, Result

from ..notation import CLASSICAL_C, LAMBERT_W
from ..quantities import Values, continuous, continuous_optimum, discrete, discrete_optimum, one_max_ratio

section = Result(
    "Section 2.3",
    title="The classical results",
    statement="At δ = 0 and δ = 1 the optimal ratios are e/(e − 1) and 2 for continuous ski rental, "
    "C = 1/(1 − (1 − 1/B)^B) and 2 − 1/B for discrete ski rental, and 1 + W((θ − 1)/e) and √θ for one-max search. "
    "The discrete optimum is at most the continuous one.",
    let=[CLASSICAL_C, LAMBERT_W],
)

# Continuous ski rental.
section.clause(
    "continuous-deterministic",
    "alpha = 2",
    by=OnGrid(continuous_optimum, delta="1"),
    says="The optimal ratio alpha of continuous ski rental at δ = 1.",
    rests_on="section-2-3.buying-time",
)
section.step(
    "buying-time",
    "(x + 1)/min(x, 1) >= 2",
    "x in (0, inf)",
    says="Buying at a fixed time x costs at least twice the optimum in the season x.",
)
section.clause(
    "continuous-randomized",
    "abs(alpha - e/(e - 1)) <= 1e-15",
    by=OnGrid(continuous_optimum, delta="0"),
    says="The optimal ratio alpha of continuous ski rental at δ = 0.",
    rests_on="arguments.continuous-optimality",
)
density = ["p(t) = exp(t)/(e - 1)", "bought(t) = (exp(t) - 1)/(e - 1)", "paid(t) = t*exp(t)/(e - 1)"]
section.step(
    "classical-mass",
    "diff(bought(t), t) = p(t)",
    "t in [0, 1]",
    let=density,
    says="bought(t), which runs from 0 to 1, is the CDF of the classical density p.",
)
section.step(
    "classical-payments",
    "diff(paid(t), t) = (t + 1)*p(t)",
    "t in [0, 1]",
    let=density,
    says="paid(t), which starts at 0, is what the buyers up to time t pay.",
)
section.step(
    "classical-ratio",
    "paid(s) + s*(1 - bought(s)) = e/(e - 1)*s",
    "s in [0, 1]",
    let=density,
    says="The classical density has the ratio e/(e − 1) in every season s.",
)

# Discrete ski rental.
section.clause(
    "discrete-deterministic",
    "alpha = 2 - 1/B",
    by=OnGrid(discrete_optimum, delta="1"),
    says="The optimal ratio alpha of discrete ski rental at δ = 1.",
    rests_on="section-2-3.buying-day",
)
section.step(
    "buying-day",
    "(B + x - 1)/min(x, B) >= 2 - 1/B",
    "B in [2, inf)",
    "x in [1, inf)",
    says="No fixed day x is better than day B.",
)
section.clause(
    "discrete-randomized",
    "alpha = C",
    by=OnGrid(discrete_optimum, delta="0"),
    says="The optimal ratio alpha of discrete ski rental at δ = 0.",
    rests_on="arguments.discrete-optimality",
)
section.clause(
    "discrete-limit",
    "0 < e/(e - 1) - C <= 1/(2*B)",
    by=OnGrid(),
    says="C tends to e/(e − 1): it is within 1/(2B).",
)


def both_optima(delta: Fraction, B: Fraction, digits: int) -> Values:
    return {"discrete": discrete(delta, B).ratio, "continuous": continuous(delta, digits).ratio}


section.clause(
    "discrete-is-easier",
    "discrete <= continuous",
    by=OnGrid(both_optima),
    says="The optimal ratio of discrete ski rental is at most that of continuous ski rental.",
    rests_on="arguments.continuous-optimality",
)

# One-max search.
section.clause(
    "one-max-deterministic",
    "abs(alpha - sqrt(theta)) <= 1e-15",
    by=OnGrid(one_max_ratio, delta="1"),
    says="The optimal ratio alpha of one-max search at δ = 1.",
    rests_on="section-2-3.reservation-price",
)
section.step(
    "reservation-price",
    "max(x, theta/x) >= sqrt(theta)",
    "theta in [1, inf)",
    "x in [1, theta]",
    says="A fixed threshold xL loses a factor x if prices stop just short of it, and θ/x if they go on to U.",
)
section.clause(
    "one-max-randomized",
    "abs(alpha - (1 + w)) <= 1e-15",
    by=OnGrid(one_max_ratio, delta="0"),
    says="The optimal ratio alpha of one-max search at δ = 0.",
    rests_on="arguments.one-max-optimality",
)
section.clause(
    "one-max-growth",
    "(1 + log(theta))/2 <= 1 + w <= 1 + log(theta)",
    "theta in [1, inf)",
    says="1 + W((θ − 1)/e) is Θ(log θ), with the constants 1/2 and 1.",
)
