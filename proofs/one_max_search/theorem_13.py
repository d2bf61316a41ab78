"""Theorem 13: a lower bound on the optimal ratio of one-max search. The proof is in Appendix D.3."""

from fractions import Fraction

from certify import Erratum, OnGrid, Result

from ..games import Row
from ..notation import LAMBERT_W, ROOT_SIDE
from ..quantities import one_max_ratio
from ._quantiles import Play, thresholds

theorem = Result(
    "Theorem 13",
    line=315,
    title="A lower bound for one-max search",
    statement="The optimal ratio is at least the root of equation (8), at least 1 + W((θ − 1)/e) + Ω(δ) as δ ↓ 0, "
    "and at least √θ for δ ≥ 1/2.",
    scope="for θ > 1",
    given="theta in [1, inf)",
    let=[
        LAMBERT_W,
        ROOT_SIDE,
        "n_lower = max(1, ceil(1/delta) - 1)",
        "p(i) = 1 + (r - 1)*(1 + r/k)^(i - 1)",
        # The sum of p(1), ..., p(m), by the steps empty-sum and next-term.
        "prices(m) = m + (r - 1)*(k/r)*((1 + r/k)^m - 1)",
    ],
)
OPTIMAL = "arguments.one-max-optimality"
RATIO = OnGrid(one_max_ratio)
INSIDE, POSITIVE = "delta in (0, 1)", "delta in (0, 1]"
FREE = ["r in [1, inf)", "k in 1..inf"]


def masses(play: Play) -> list[Row]:
    return [
        {"i": i, "k": play.k, "below": play.X.cdf(play.q(i)), "above": play.mass_from(play.q(i))}
        for i in range(1, play.k + 1)
    ]


def at_first_price(play: Play) -> Row:
    price = play.p(1)
    return {
        "k": play.k,
        "unsold": 1 - play.X.cdf(price),
        "above": play.mass_from(play.q(1)),
        "ratio": play.ratio(price),
    }


def quantiles(play: Play) -> list[Row]:
    levels = (Fraction(j, 2 * play.k + 2) for j in range(1, 2 * play.k + 3))
    return [{"original": play.X.quantile(t), "raised": play.raised.quantile(t)} for t in levels]


def at_later_price(play: Play) -> Row:
    i, k, price = play.first, play.k, play.p(play.first)
    sold, level = play.X.cdf(price), Fraction(1, k + 1)
    return {
        "i": i,
        "k": k,
        "F": sold,
        "reward": play.reward(price, play.delta),
        "relaxed": play.reward(price, level),
        "area": play.X.quantile_integral(0, sold - level),
        "raised_area": play.raised.quantile_integral(0, sold - level),
        "earlier": sum(play.q(j) for j in range(1, i - 1)),
        "last": play.q(i - 1),
        "total": sum(play.p(j) for j in range(1, i)),
        "ratio": play.ratio(price),
    }


def at_top_price(play: Play) -> Row:
    total = sum(play.p(j) for j in range(1, play.k + 1))
    reward, ratio = play.reward(play.theta, play.delta), play.ratio(play.theta)
    return {"k": play.k, "top": play.theta, "total": total, "reward": reward, "ratio": ratio}


def worst_price(play: Play) -> Row:
    return {"worst": max(play.ratio(v) for v in [*map(play.p, range(1, play.k + 1)), play.theta])}


FIRST, LATER = thresholds(at_first_price, "first"), thresholds(at_later_price, "later")

# The statement.
theorem.clause(
    "root-bound",
    "g(alpha, n_lower) >= theta - 1",
    "delta in (0, 1/2)",
    by=RATIO,
    line=320,
    equation=8,
    says="The optimal ratio alpha is at least the root.",
    rests_on=[OPTIMAL, "theorem-12.root-is-unique"],
)
theorem.clause(
    "root-at-zero",
    "w*exp(1 + w) = theta - 1",
    line=320,
    equation=8,
    says="At δ = 0 the equation is (r − 1)e^r = θ − 1, and the optimal ratio 1 + w is its root.",
    rests_on=[OPTIMAL, "theorem-12.neutral-ratio"],
)
theorem.clause(
    "root-from-a-half",
    "g(sqrt(theta), n_lower) = theta - 1",
    "delta in [1/2, 1]",
    line=320,
    equation=8,
    says="From δ = 1/2 on, the optimal ratio √θ is the root.",
    rests_on=[OPTIMAL, "theorem-12.square-root"],
)
excess = theorem.clause(
    "small-delta",
    "alpha >= 1 + w + (w*(1 + w)/2)*delta > 1 + w",
    "delta in (0, 1/2]",
    "theta in (1, inf)",
    by=RATIO,
    line=322,
    equation=9,
    says="The Ω(δ) holds with the constant w(1 + w)/2, where w = W((θ − 1)/e), the first-order term of Lemma 26.",
    rests_on=OPTIMAL,
)
theorem.clause(
    "square-root",
    "alpha >= sqrt(theta) - 1e-15",
    "delta in [1/2, 1]",
    by=RATIO,
    line=322,
    equation=9,
    says="The solver's optimal ratio agrees. The two sides are equal, so on a grid this needs a tolerance.",
    rests_on=OPTIMAL,
)
theorem.remark(
    "transition",
    "alpha < sqrt(theta)",
    "delta in [0, 1/2)",
    "theta in (1, inf)",
    by=RATIO,
    line=313,
    says="Below δ = 1/2 randomization helps, so the phase transition is at 1/2 exactly.",
)
theorem.remark(
    "excess-at-one",
    "alpha > 1 + w",
    by=OnGrid(one_max_ratio, theta="1", delta="1/100"),
    line=322,
    equation=9,
    says="An excess of Ω(δ) needs the optimal ratio alpha to lie above 1 + w, also at θ = 1.",
    erratum=Erratum(
        excess,
        "At θ = 1 every ratio is 1, so the excess is 0. The Ω(δ) holds for θ > 1, and the "
        "theorem's other bounds for every θ.",
    ),
)

# The root, and the two ends of the range of δ.
order = theorem.remark(
    "order-is-floor",
    "order(1/(m + x)) = floor(m + x)",
    "m in 1..inf",
    "x in (0, 1)",
    let="order(delta) = n_lower",
    line=1228,
    says="k is ⌊1/δ⌋ when 1/δ = m + x is not a whole number.",
)
theorem.remark(
    "order-in-overview",
    "n_lower = floor(1/delta)",
    INSIDE,
    line=1228,
    says="The overview names ⌊1/δ⌋-max search, and the proof uses the prices of k-max search.",
    erratum=Erratum(order, "At δ = 1/2, 1/3, … k is one less. The proof uses k throughout and is not affected."),
)
theorem.step(
    "unique-root", "diff(g(r, k), r) > 0", "r in (0, inf)", FREE[1], line=1232, equation=70, says="g rises for r > 0."
)
theorem.step(
    "neutral-root",
    "1 + W((r - 1)*exp(r)/e) = r",
    FREE[0],
    line=1235,
    says="If (r − 1)e^r = θ − 1, then r = 1 + W((θ − 1)/e).",
)
theorem.step("averse-equation", "g(r, 1) = (r - 1)*(1 + r) = r^2 - 1", FREE[0], line=1238, says="At k = 1, r² = θ.")

# The prices p(i) and the quantiles q_i.
theorem.step("order", "n_lower = ceil(1/delta) - 1", INSIDE, line=1241, says="Inside (0, 1), k needs no maximum.")
theorem.step("level", "delta >= 1/ceil(1/delta) = 1/(n_lower + 1)", INSIDE, line=1241, says="δ is at least 1/(k + 1).")
theorem.step(
    "prices-in-range",
    "1 <= p(i) <= 1 + g(r, k)",
    *FREE,
    "i in 1..k",
    line=1242,
    says="Each p(i) lies in [1, θ], so the adversary may choose it.",
)
theorem.step(
    "quantile-masses",
    "min(below - i/(k + 1), above - (1 - i/(k + 1))) >= 0",
    by=thresholds(masses),
    line=1245,
    says="below is μ[1, q_i], at least i/(k + 1); above is μ[q_i, θ], at least 1 − i/(k + 1).",
)

# The first quantile is too high.
theorem.step(
    "first-mass",
    "unsold >= above >= 1 - 1/(k + 1)",
    by=FIRST,
    line=1248,
    says="When q₁ > p₁: unsold is μ(p₁, θ], and above is μ[q₁, θ].",
)
theorem.step(
    "first-level",
    "1 - 1/(n_lower + 1) = 1 - 1/ceil(1/delta) >= 1 - delta",
    INSIDE,
    line=1248,
    says="That mass fills the worst 1 − δ of the outcomes.",
)
theorem.step("first-ratio", "ratio >= p(1)/1 = r", by=FIRST, line=1250, says="ratio is that at the top price p₁.")

# A later quantile is the first that is too high.
theorem.step(
    "raised-quantile",
    "original <= raised",
    by=thresholds(quantiles, "later"),
    line=1254,
    says="The inverse CDFs of X and X̂, at the ends and middles of the slices. At t = 0 both are 1 by definition.",
)
theorem.step(
    "lower-level",
    "reward <= relaxed",
    by=LATER,
    line=1258,
    equation=71,
    says="The CVaR of the profit at the top price p(i*): reward at the level δ, relaxed at 1/(k + 1).",
)
theorem.step(
    "integral-form",
    "relaxed = 1/(1 - 1/(k + 1))*(1 - F + area)",
    by=LATER,
    line=1259,
    equation=72,
    says="F is the CDF at p(i*), and area the integral of the inverse CDF from 0 to F − 1/(k + 1).",
    rests_on="Lemma 11",
)
theorem.step(
    "raised-integral",
    "1/(1 - 1/(k + 1))*(1 - F + area) <= (k + 1)/k*(1 - F + raised_area)",
    by=LATER,
    line=1260,
    equation=73,
    says="raised_area is the same integral for X̂.",
)
theorem.step(
    "integral-as-sum",
    "(k + 1)/k*(1 - F + raised_area) = (k + 1)/k*(1 - F + earlier/(k + 1) + (F - (i - 1)/(k + 1))*last)",
    by=LATER,
    line=1261,
    equation=74,
    says="i is i*, earlier is the sum of q_j up to j = i − 2, and last is the next quantile.",
)
SUMS = ["k in 2..inf", "i in 2..k", "earlier in [0, inf)", "last in [1, inf)"]
theorem.step(
    "whole-slice",
    "(k + 1)/k*(1 - F + earlier/(k + 1) + (F - (i - 1)/(k + 1))*last)"
    " <= (k + 1)/k*(1 - i/(k + 1) + (earlier + last)/(k + 1))",
    *SUMS,
    "F in [(i - 1)/(k + 1), i/(k + 1)]",
    line=1262,
    equation=75,
    says="F is at most i/(k + 1), and the last quantile is at least 1.",
)
theorem.step(
    "quantiles-to-prices",
    "(k + 1)/k*(1 - i/(k + 1) + (earlier + last)/(k + 1)) <= (k + 1 - i + total)/k",
    *SUMS,
    "total in [earlier + last, inf)",
    line=1263,
    equation=76,
    says="total, the sum of p(j) for j < i, is at least that of the quantiles.",
)
theorem.step(
    "sold-mass",
    "0 <= (i - 2)/(k + 1) <= F - 1/(k + 1) < (i - 1)/(k + 1)",
    by=LATER,
    line=1265,
    says="The integral ends in slice i − 1.",
)
theorem.step(
    "later-ratio",
    "ratio >= k*p(i)/(k + 1 - i + total)",
    by=LATER,
    line=1268,
    says="ratio is that at the top price p(i*). The printed sum is read as covering the whole of p(j).",
)
theorem.step("empty-sum", "prices(0) = 0", *FREE, line=1269, says="The closed form of the sum of prices starts at 0.")
theorem.step("next-term", "prices(i) - prices(i - 1) = p(i)", *FREE, "i in 1..k", line=1269, says="It grows by p(i).")
theorem.step(
    "later-bound",
    "k*p(i)/(k + 1 - i + prices(i - 1)) = r",
    *FREE,
    "i in 2..k",
    line=1269,
    says="The bound is r, whichever index i* is.",
)

# No quantile is too high.
TOP = thresholds(at_top_price, "none")
theorem.step(
    "top-reward",
    "reward <= total/k",
    by=TOP,
    line=1276,
    says="reward is the CVaR of the profit at the top price θ, and total the sum of all k prices.",
)
theorem.step("top-ratio", "ratio >= k*top/total", by=TOP, line=1281, says="ratio is that at the top price, top = θ.")
theorem.step(
    "top-bound",
    "k*top/prices(k) = r*top/(1 + (r - 1)*(1 + r/k)^k) = r",
    *FREE,
    let="top = 1 + g(r, k)",
    line="1282-1283",
    says="top is θ, by equation (70).",
)
theorem.step(
    "every-threshold",
    "worst >= r",
    by=thresholds(worst_price),
    line=1286,
    says="For any threshold, the worst of the ratios at p(1), …, p(k) and θ is at least the root.",
    rests_on="Appendix A.2",
)

# The explicit bounds.
theorem.step("order-from-a-half", "n_lower = 1", "delta in [1/2, 1]", line=1286, says="From δ = 1/2 on, k is 1.")
theorem.step(
    "hypothesis-of-lemma-26",
    "delta <= 1/n_lower <= 2*delta",
    POSITIVE,
    line=1286,
    says="Lemma 26 applies with c₁ = 1 and c₂ = 2.",
    rests_on="Lemma 26",
)
theorem.step("order-at-most", "n_lower <= max(1, 1/delta) = 1/delta", POSITIVE, line=1288, says="k is at most 1/δ.")
LOW, HIGH = "delta in (0, 1/2)", "delta in [1/2, 1]"
theorem.step("low-order", "n_lower = ceil(1/delta) - 1", LOW, line=1292, says="The other case is order-from-a-half.")
theorem.step(
    "two-thirds",
    "ceil(1/delta) - 1 >= (2/3)*ceil(1/delta)",
    LOW,
    line=1293,
    equation=77,
    says="Taking 1 away removes at most a third.",
)
theorem.step("half", "(2/3)*ceil(1/delta) >= (1/2)/delta", LOW, line=1294, says="The ceiling is at least 1/δ.")
theorem.step("high-order", "1 >= (1/2)/delta", HIGH, line=1295, says="The other case meets the same bound.")
theorem.step(
    "ceiling-at-least-three",
    "-1 >= -(1/3)*ceil(1/delta)",
    LOW,
    line=1297,
    says="Below δ = 1/2, ⌈1/δ⌉ is at least 3.",
)
