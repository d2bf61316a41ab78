"""Theorem 8: a lower bound on the optimal ratio of continuous ski rental."""

from certify import OnGrid, Result

from ..notation import LAMBERT_C
from ..quantities import continuous_optimum

theorem = Result(
    "Theorem 8",
    title="A lower bound for continuous ski rental",
    statement="For δ in [0, 1) the optimal ratio is at least max(e/(e − 1), 2 − 1/2^(⌊1/(1 − δ)⌋ − 1)). "
    "With Theorem 6, it is 2 − 1/2^Θ(1/(1 − δ)).",
    given="delta in [0, 1)",
    let=[LAMBERT_C, "halving(delta) = 2 - 1/2^(floor(1/(1 - delta)) - 1)"],
)
OPTIMAL = "arguments.continuous-optimality"

theorem.clause(
    "lower-bound",
    "alpha >= max(e/(e - 1), halving(delta))",
    "delta in (0, 1)",
    by=OnGrid(continuous_optimum),
    says="alpha is the optimal ratio. At δ = 0 the bound is an equality, which has a clause of its own.",
    rests_on=OPTIMAL,
)
theorem.clause(
    "risk-neutral",
    "log(1 + 1/(max(e/(e - 1), halving(0)) - 1)) = 1",
    says="At δ = 0 the bound is the α for which Theorem 7's φ(1) is 1, so it is the optimal ratio.",
    rests_on=[OPTIMAL, "theorem-7.first-piece"],
)
theorem.clause(
    "rate",
    "2^(-2/(1 - delta)) <= 2 - alpha <= 2^(-1/(1 - delta))",
    by=OnGrid(continuous_optimum),
    says="The Θ in 2 − 1/2^Θ(1/(1 − δ)) holds with the constants 1 and 2.",
    rests_on=OPTIMAL,
)

theorem.step("vacuous", "halving(delta) < e/(e - 1)", "delta in [0, 2/3)", says="Below 2/3 the first entry counts.")
theorem.step(
    "consistent",
    "max(e/(e - 1), halving(delta)) < 2 - 1/(exp(c/(1 - delta)) - 1)",
    by=OnGrid(),
    says="The lower bound lies below Theorem 6's ratio.",
)
