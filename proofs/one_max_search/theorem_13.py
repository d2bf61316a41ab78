"""Theorem 13: a lower bound on the optimal ratio of one-max search."""

from certify import OnGrid, Result

from ..notation import LAMBERT_W, ROOT_SIDE
from ..quantities import one_max_ratio

theorem = Result(
    "Theorem 13",
    title="A lower bound for one-max search",
    statement="The optimal ratio is at least the root of equation (8), at least 1 + W((θ − 1)/e) + Ω(δ) "
    "(checked for θ > 1: at θ = 1 every ratio is 1), and at least √θ for δ ≥ 1/2.",
    given="theta in [1, inf)",
    let=[LAMBERT_W, ROOT_SIDE, "n_lower = max(1, ceil(1/delta) - 1)"],
)
OPTIMAL = "arguments.one-max-optimality"
RATIO = OnGrid(one_max_ratio)

theorem.clause(
    "root-bound",
    "g(alpha, n_lower) >= theta - 1",
    "delta in (0, 1/2)",
    by=RATIO,
    equation=8,
    says="The optimal ratio alpha is at least the root.",
    rests_on=[OPTIMAL, "theorem-12.root-is-unique"],
)
theorem.clause(
    "root-at-zero",
    "w*exp(1 + w) = theta - 1",
    equation=8,
    says="At δ = 0 the equation is (r − 1)e^r = θ − 1, and the optimal ratio 1 + w is its root.",
    rests_on=[OPTIMAL, "theorem-12.neutral-ratio"],
)
theorem.clause(
    "root-from-a-half",
    "g(sqrt(theta), n_lower) = theta - 1",
    "delta in [1/2, 1]",
    equation=8,
    says="From δ = 1/2 on, the optimal ratio √θ is the root.",
    rests_on=[OPTIMAL, "theorem-12.square-root"],
)
theorem.clause(
    "small-delta",
    "alpha >= 1 + w + (w*(1 + w)/2)*delta > 1 + w",
    "delta in (0, 1/2]",
    "theta in (1, inf)",
    by=RATIO,
    equation=9,
    says="The Ω(δ) holds with the constant w(1 + w)/2, where w = W((θ − 1)/e), the first-order term of Lemma 26.",
    rests_on=OPTIMAL,
)
theorem.clause(
    "square-root",
    "alpha >= sqrt(theta) - 1e-15",
    "delta in [1/2, 1]",
    by=RATIO,
    equation=9,
    says="The solver's optimal ratio agrees. The two sides are equal, so on a grid this needs a tolerance.",
    rests_on=OPTIMAL,
)
theorem.step(
    "transition",
    "alpha < sqrt(theta)",
    "delta in [0, 1/2)",
    "theta in (1, inf)",
    by=RATIO,
    says="Below δ = 1/2 randomization helps, so the phase transition is at 1/2 exactly.",
)
