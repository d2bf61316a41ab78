"""Theorem 12: a random threshold for one-max search. The proof is in Appendix D.2."""

from collections.abc import Iterator
from fractions import Fraction

from certify import Derived, OnGrid, Result, derivations

from ..notation import LAMBERT_W, ROOT_SIDE
from ..quantities import Values, one_max, one_max_ratio

theorem = Result(
    "Theorem 12",
    title="A random threshold for one-max search",
    statement="The solution φ of equation (4) with φ(1) = U is the inverse CDF of a threshold with ratio α. "
    "α is at most the root of equation (5), at most 1 + W((θ − 1)/e) + O(δ), at most √θ for δ > 1/5, "
    "and equal to √θ for δ ≥ 1/2.",
    given=["theta in [1, inf)", "L in (0, inf)"],
    let=[
        LAMBERT_W,
        ROOT_SIDE,
        "n_upper = max(1, floor((floor(1/delta) - 1)/2))",
        "term(j, factorial) = alpha^j*max(t - j*delta, 0)^j/((1 - delta)^j*factorial)",
    ],
)
oms = derivations.oms
RATIO = OnGrid(one_max_ratio)


def prices(delta: Fraction, theta: Fraction, digits: int) -> Iterator[Values]:
    """The threshold's ratio, from the definition of CVaR, when L = 1 and the top price is v."""
    best = one_max(delta, theta, digits)
    for v in sorted({1 + (theta - 1) * Fraction(share) for share in ("1/1000", "1/10", "3/5", "1")}):
        yield {"v": v, "ratio": best.strategy.enclose_ratio(v), "alpha": best.ratio}


# The threshold.
FREE = ["delta in [0, 1)", "alpha in [1, inf)"]
theorem.step("start", "derived_start = alpha*L", *FREE, by=Derived(oms.delay_equation), equation=4)
theorem.step(
    "delay-equation",
    "derived_slope = alpha/(1 - delta)*(y - L)",
    *FREE,
    "y in [L, inf)",
    by=Derived(oms.delay_equation),
    equation=4,
    says="Equal ratios at all prices give equation (4); y is φ(t − δ).",
)
for k in range(5):
    theorem.step(
        f"piece-{k}",
        "derived_phi = L + (alpha - 1)*L*(1 + term(1, 1) + term(2, 2) + term(3, 6) + term(4, 24) + term(5, 120))",
        "delta in (0, 1)",
        "alpha in [1, inf)",
        f"t in [{k}*delta, {k + 1}*delta]",
        by=Derived(oms.piece, k),
        equation=7,
        says=f"Integrating step by step gives sum (7) on piece {k}, where all later terms vanish.",
    )
theorem.step(
    "exponential",
    "derived_phi = L + (alpha - 1)*L*exp(alpha*t)",
    "alpha in [1, inf)",
    "t in [0, 1]",
    by=Derived(oms.risk_neutral),
    says="The threshold at δ = 0.",
)
neutral = theorem.step("neutral-ratio", "derived_ratio = 1 + w", by=Derived(oms.risk_neutral), says="α at δ = 0.")
theorem.clause(
    "adversaries",
    "abs(ratio - min(v, alpha)) <= 1e-12",
    "delta in [0, 1)",
    by=OnGrid(prices),
    says="From the definition of CVaR, the ratio at the top price vL is v below αL, and α from there to U.",
)
theorem.clause(
    "deterministic",
    "ratio <= alpha + 1e-12",
    by=OnGrid(prices, delta="1"),
    says="At δ = 1 the threshold is fixed, and no top price vL is worse than α.",
)

# The root bound. Where it is an equality, enclosures cannot show it, and the prover does.
rises = theorem.step(
    "root-is-unique",
    "diff(g(r, n), r) > 0",
    "n in [1, inf)",
    "r in [1, inf)",
    equation=5,
    says="g rises from 0 at r = 1 and is negative before, so r is at most the root exactly if g(r, n) ≤ θ − 1.",
)
theorem.clause(
    "root-bound",
    "g(alpha, n_upper) <= theta - 1",
    "delta in (0, 1/2)",
    by=RATIO,
    equation=5,
    says="The threshold's ratio alpha is at most the root.",
    rests_on=rises,
)
theorem.clause(
    "root-at-zero",
    "w*exp(1 + w) = theta - 1",
    equation=5,
    says="At δ = 0 the equation is (r − 1)e^r = θ − 1, and α = 1 + w is its root.",
    rests_on=neutral,
)
order = theorem.step("order-above-a-fifth", "n_upper = 1", "delta in (1/5, 1]")
theorem.clause(
    "root-above-a-fifth",
    "g(sqrt(theta), 1) = theta - 1",
    equation=5,
    rests_on=order,
    says="Above δ = 1/5 the root is √θ.",
)

# The explicit bounds.
theorem.clause(
    "small-delta",
    "alpha <= 1 + w + (25/6)*sqrt(theta)*w*delta",
    "delta in (0, 1]",
    by=RATIO,
    equation=6,
    says="The O(δ) holds with the constant (25/6) √θ W((θ − 1)/e), the first-order term of Lemma 26.",
)
theorem.clause("square-root-bound", "alpha <= sqrt(theta)", "delta in (1/5, 1/2)", by=RATIO, equation=6)
theorem.step("averse-ratio", "derived_ratio = sqrt(theta)", by=Derived(oms.risk_averse), says="α for δ ≥ 1/2.")
theorem.clause(
    "square-root",
    "top(sqrt(theta), 1) = theta",
    "delta in [1/2, 1)",
    let="top(alpha, t) = 1 + (alpha - 1)*(1 + term(1, 1) + term(2, 2))",
    equation=6,
    says="For every δ in [1/2, 1), sum (7) with α = √θ ends at φ(1) = U.",
)
theorem.clause("square-root-on-grid", "abs(alpha - sqrt(theta)) <= 1e-15", "delta in [1/2, 1]", by=RATIO, equation=6)
