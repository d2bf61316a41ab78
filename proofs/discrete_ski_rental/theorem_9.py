"""Theorem 9: from some δ on, no strategy of discrete ski rental beats buying on day B."""

from collections.abc import Iterator
from fractions import Fraction

from certify import OnGrid, Result, cvar

from ..notation import LAMBERT_C
from ..quantities import Values, discrete, discrete_optimum

theorem = Result(
    "Theorem 9",
    title="The phase transition of discrete ski rental",
    statement="The optimal ratio has a phase transition at δ = 1 − Θ(1/log B). (i) It is below 2 − 1/B for "
    "δ < 1 − c/log(B + 1). (ii) It is 2 − 1/B, by buying on day B, for δ ≥ 1 − 1/(2⌊log₂ B⌋ + 1).",
    let=[LAMBERT_C, "early = 1 - c/log(B + 1)", "late = 1 - 1/(2*n + 1)"],
)
OPTIMAL = "arguments.discrete-optimality"


def floor_log2(B: Fraction) -> int:
    return int(B).bit_length() - 1


def optimum(delta: Fraction, B: Fraction) -> Values:
    best = discrete(delta, B)
    return {"n": floor_log2(B), "alpha": best.ratio, "last": best.probabilities[-1]}


def transition(B: Fraction) -> Values:
    return {"n": floor_log2(B), "transition": discrete(Fraction(1), B).threshold}


def seasons(delta: Fraction, B: Fraction) -> Iterator[Values]:
    """The CVaR of the optimal strategy's cost, from its definition."""
    best, days = discrete(delta, B), int(B)
    masses = [mass.exact for mass in best.probabilities]
    for s in sorted({1, 2, days // 2, days, days + 1}):
        costs = [days + day - 1 if day <= s else s for day in range(1, days + 1)]
        yield {"s": s, "cost": cvar(costs, masses, delta=delta), "alpha": best.ratio}


theorem.clause(
    "before",
    "alpha < 2 - 1/B",
    "delta in [0, early)",
    by=OnGrid(discrete_optimum),
    says="Part (i); alpha is the optimal ratio.",
)
theorem.clause(
    "after",
    "alpha = 2 - 1/B",
    "delta in [late, 1]",
    by=OnGrid(optimum),
    says="Part (ii); alpha is the optimal ratio and n is ⌊log₂ B⌋.",
    rests_on=OPTIMAL,
)
theorem.clause(
    "buys-on-day-b",
    "last = 1",
    "delta in [late, 1]",
    by=OnGrid(optimum),
    says="Part (ii); last is the chance that the optimal strategy buys on day B.",
    rests_on=OPTIMAL,
)
theorem.clause(
    "transition",
    "early <= transition <= late",
    by=OnGrid(transition),
    says="Both parts for all δ at once: the exact phase transition lies between the two thresholds.",
    rests_on=OPTIMAL,
)
theorem.clause(
    "rate",
    "1/(3*log(B)) <= 1 - transition <= c/log(B)",
    by=OnGrid(transition),
    says="The transition is at 1 − Θ(1/log B), with the constants 1/3 and c.",
    rests_on=OPTIMAL,
)

theorem.step(
    "continuous-bound",
    "2 - 1/(exp(c/(1 - delta)) - 1) < 2 - 1/B",
    "B in [3, inf)",
    "delta in [0, early)",
    says="Part (i) for every B, from Theorem 6's ratio. At B = 2 no δ meets its hypothesis.",
    rests_on=["Theorem 6", "section-2-3.discrete-is-easier"],
)
theorem.step(
    "adversaries",
    "cost/min(s, B) <= alpha",
    by=OnGrid(seasons),
    says="cost is the CVaR of the optimal strategy's cost in the season s, from the definition.",
)
theorem.step(
    "attained",
    "cost/B = alpha",
    "s in [B, inf)",
    by=OnGrid(seasons),
    says="The seasons from B on attain the optimal strategy's ratio.",
)
