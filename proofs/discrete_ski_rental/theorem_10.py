"""Theorem 10: for small δ the classical strategy of discrete ski rental stays optimal."""

from collections.abc import Iterator
from fractions import Fraction

from certify import Derived, OnGrid, Result, cvar, derivations

from ..notation import CLASSICAL_C
from ..quantities import Values, discrete, discrete_optimum

theorem = Result(
    "Theorem 10",
    title="The discrete optimum for small δ",
    statement="For δ ≤ ((B − 1)/B)^(B − 1) C/B = O(1/B), the optimal ratio is (C − δ)/(1 − δ), and the optimal "
    "strategy buys on day i with probability (C/B)(1 − 1/B)^(B − i).",
    given="delta in [0, limit]",
    let=[CLASSICAL_C, "limit = ((B - 1)/B)^(B - 1)*C/B", "p(i) = (C/B)*(1 - 1/B)^(B - i)"],
)
OPTIMAL = "arguments.discrete-optimality"


def days(delta: Fraction, B: Fraction) -> Iterator[Values]:
    for day, mass in enumerate(discrete(delta, B).probabilities, 1):
        yield {"i": day, "mass": mass}


def at_the_limit(B: Fraction) -> Iterator[Values]:
    """The optimum, and the cost of the classical strategy, where δ is that strategy's least probability."""
    count = int(B)
    masses = [mass.exact for mass in discrete(Fraction(0), B).probabilities]
    for s in sorted({1, 2, count // 2, count}):
        costs = [count + day - 1 if day <= s else s for day in range(1, count + 1)]
        cost = cvar(costs, masses, delta=masses[0])
        yield {"s": s, "cost": cost, "alpha": discrete(masses[0], B).ratio}


def solved(B: Fraction) -> Iterator[Values]:
    found = derivations.dsr.equalizer(int(B))
    for day in range(1, int(B) + 1):
        yield {"i": day, "mass": found[f"p{day}"], "mean": found["C"]}


theorem.clause(
    "ratio",
    "alpha = (C - delta)/(1 - delta)",
    by=OnGrid(discrete_optimum),
    says="alpha is the optimal ratio.",
    rests_on=OPTIMAL,
)
theorem.clause(
    "strategy",
    "mass = p(i)",
    "delta in [0, limit)",
    by=OnGrid(days),
    says="mass is the chance that the optimal strategy buys on day i.",
    rests_on=OPTIMAL,
)
theorem.clause(
    "at-the-limit",
    "cost/s = alpha = (C - limit)/(1 - limit)",
    by=OnGrid(at_the_limit),
    says="At the largest δ allowed, p has the optimal ratio in the season s; cost is its CVaR, from the definition.",
    rests_on=[OPTIMAL, "theorem-10.least-probability"],
)
theorem.clause(
    "rate",
    "1/(2*B) <= limit <= 2/(3*B)",
    by=OnGrid(),
    says="The largest δ allowed is Θ(1/B), with the constants 1/2 and 2/3.",
)

SOLVED = OnGrid(solved, B="2:16:1,24,32")
theorem.step("inverse", "mass = p(i)", by=SOLVED, equation=48, says="mass is M⁻¹1, scaled to 1.", rests_on="SymPy")
theorem.step("scale", "mean = C", by=SOLVED, equation=48, says="mean is the scale factor.", rests_on="SymPy")
theorem.step("least-probability", "p(1) = limit", by=OnGrid())
theorem.step(
    "worked-example",
    "derived_ratio = (1/(1 - (1 - 1/4)^4) - delta)/(1 - delta)",
    "delta in [0, 1)",
    by=Derived(derivations.dsr.equalizer, 4),
    says="The whole derivation at B = 4.",
)
