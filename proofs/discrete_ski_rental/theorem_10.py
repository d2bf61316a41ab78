"""Theorem 10: for small δ the classical strategy of discrete ski rental stays optimal."""

from collections.abc import Iterator
from fractions import Fraction

from certify import Assumed, Derived, Erratum, OnExamples, OnGrid, Result, cvar, derivations, generators

from ..games import Row, day_ratio
from ..notation import CLASSICAL_C
from ..quantities import Values, discrete, discrete_optimum
from ._programme import COEFFICIENT, Vector, coefficients, dot, filled, ratios

theorem = Result(
    "Theorem 10",
    line=268,
    title="The discrete optimum for small δ",
    statement="For δ ≤ ((B − 1)/B)^(B − 1) C/B = O(1/B), the optimal ratio is (C − δ)/(1 − δ), and the optimal "
    "strategy buys on day i with probability (C/B)(1 − 1/B)^(B − i).",
    given=["B in [2, inf)", "delta in [0, limit]"],
    let=[
        CLASSICAL_C,
        "limit = ((B - 1)/B)^(B - 1)*C/B",
        "p(i) = (C/B)*(1 - 1/B)^(B - i)",
        "F(i) = C*((1 - 1/B)^(B - i) - (1 - 1/B)^B)",
        COEFFICIENT,
        "power = (1 - 1/B)^B",
        # C, the largest δ and the printed ratio there, with u in the place of the power.
        "scale(u) = 1/(1 - u)",
        "edge(u) = u/((B - 1)*(1 - u))",
        "top(u) = ((B - 1)^2/(1 + u - B) + B)^(-1)",
        "divisor = 1/power - B/(B - 1)",
    ],
)
OPTIMAL = "arguments.discrete-optimality"
PRICE, DAY, SMALL = "B in 2..inf", "i in 1..B", "B in 2..32"
# A claim that holds for all u in this range holds for u = (1 − 1/B)^B, by these two steps.
POWER = "u in [(B - 1)/(3*B - 1), 2*(B - 1)/(5*B - 2)]"
BY_POWER = ["theorem-10.power-bounds", "theorem-10.limit-by-power"]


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
    line=270,
    says="alpha is the optimal ratio.",
    rests_on=OPTIMAL,
)
theorem.clause(
    "strategy",
    "mass = p(i)",
    "delta in [0, limit)",
    by=OnGrid(days),
    line=270,
    says="mass is the chance that the optimal strategy buys on day i.",
    rests_on=OPTIMAL,
)
theorem.clause(
    "at-the-limit",
    "cost/s = alpha = (C - limit)/(1 - limit)",
    by=OnGrid(at_the_limit),
    line=270,
    says="At the largest δ allowed, p has the optimal ratio in the season s; cost is its CVaR, from the definition.",
    rests_on=[OPTIMAL, "theorem-10.least-probability"],
)
theorem.clause(
    "rate",
    "1/(2*B) <= edge(u) <= 2/(3*B)",
    POWER,
    line=269,
    says="The largest δ allowed is Θ(1/B), with the constants 1/2 and 2/3. It is edge(u) at u = (1 − 1/B)^B.",
    rests_on=BY_POWER,
)
theorem.remark(
    "power-bounds",
    "(B - 1)/(3*B - 1) <= power <= 2*(B - 1)/(5*B - 2)",
    PRICE,
    says="(1 − 1/B)^B lies in the range that other claims give to u.",
)
theorem.remark("limit-by-power", "limit = edge(power)", says="The largest δ allowed, in terms of (1 − 1/B)^B.")


# The ratio of p.
def classical(B: Fraction) -> Vector:
    return [(1 - 1 / B) ** (int(B) - i) / (B * (1 - (1 - 1 / B) ** int(B))) for i in range(1, int(B) + 1)]


def means(B: Fraction) -> Iterator[Row]:
    for i, mean in enumerate(ratios(classical(B), Fraction(0)), 1):
        yield {"i": i, "mean": mean}


def small_levels(masses: Vector, level: Fraction) -> Iterator[Row]:
    """A strategy with no zero, halfway from these masses to the uniform ones, at a δ up to its least probability."""
    p = [(mass + Fraction(1, len(masses))) / 2 for mass in masses]
    delta = level * min(p)
    for i in range(1, len(p) + 1):
        row = coefficients(len(p), i)
        kept = dot(row, p) - delta * row[-1 if i < len(p) else 0]
        yield {"risk": delta, "ratio": day_ratio(p, i, delta), "kept": kept, "mean": day_ratio(p, i, Fraction(0))}


VECTORS, LEVELS = generators.probability_vectors(), generators.levels(exclude_one=True)
partial_sums = theorem.step(
    "partial-sums", "F(i) - F(i - 1) = p(i)", DAY, line=974, says="So F(i) − F(0) is the mass of the days 1 to i."
)
theorem.step("total-mass", "F(0) = F(B) - 1 = 0", line=974, says="p sums to 1.", rests_on=partial_sums)
theorem.step("increasing", "0 < p(i) < p(i + 1)", "i in 1..B - 1", line=977)
theorem.step("least-probability", "p(1) = limit", line=977)
theorem.step(
    "cheapest",
    "a(i, j) >= a(B, 1) = 1",
    PRICE,
    DAY,
    "j in 1..i",
    line=977,
    says="The least coefficient of each season is 1: that of day B for i < B, and that of day 1 for i = B.",
)
theorem.step(
    "drop-the-cheapest",
    "ratio = kept/(1 - risk) = (mean - risk)/(1 - risk)",
    by=OnExamples(small_levels, masses=VECTORS, level=generators.levels()),
    line=978,
    says="For any strategy with no mass below δ = risk: ratio and mean are a season's ratios at δ and at 0, and kept "
    "is the sum in equation (45) at the printed q. Line 990 uses this too.",
    rests_on="Lemma 23",
)
theorem.step(
    "daily-cost",
    "B*p(i) + (1 - F(i)) = C",
    DAY,
    line=979,
    says="Each day adds C to the expected cost, since its buyers pay B and later buyers pay 1. So i days cost C i.",
    rests_on="theorem-10.total-mass",
)
theorem.step(
    "equal-means",
    "mean = C",
    SMALL,
    by=OnGrid(means),
    line=979,
    says="mean is the expected ratio of p in the season i, from the definition.",
)


# No strategy is better.
def two_levels(p: Vector, level: Fraction, share: Fraction) -> Iterator[Row]:
    step = share * (1 - level)
    for i in range(1, len(p) + 1):
        growth = day_ratio(p, i, level + step) - day_ratio(p, i, level)
        distance = sum(abs(new - old) for new, old in zip(filled(p, i, level + step), filled(p, i, level), strict=True))
        yield {"B": len(p), "epsilon": step, "growth": growth, "distance": distance}


def optimum_at_the_limit(B: Fraction) -> Values:
    return {"alpha": discrete(classical(B)[0], B).ratio}


def optimum_beyond(B: Fraction, share: Fraction) -> Values:
    least = classical(B)[0]
    risk = least + share * (1 - least)
    return {"risk": risk, "alpha": discrete(risk, B).ratio}


def tied(first: Fraction) -> Row:
    return {
        "worst": max(ratios([first, 1 - first], Fraction(1, 3))),
        "alpha": discrete(Fraction(1, 3), Fraction(2)).ratio.exact,
    }


def products(delta: Fraction, B: Fraction) -> Iterator[Values]:
    best = discrete(delta, B)
    masses = [mass.exact for mass in best.probabilities]
    for i in range(1, int(B) + 1):
        yield {"i": i, "product": dot(coefficients(int(B), i), masses), "alpha": best.ratio}


TWO_LEVELS = OnExamples(two_levels, p=VECTORS, level=LEVELS, share=LEVELS)
theorem.step(
    "lipschitz",
    "0 <= growth <= epsilon*(B - 1)/(1 - level)",
    by=TWO_LEVELS,
    line=981,
    says="growth is what a season's ratio gains when δ goes from level to level + ε.",
    rests_on="Lemma 23",
)
theorem.step(
    "lipschitz-core",
    "0 <= ratio - ((1 - level - epsilon)*ratio + epsilon*x)/(1 - level) <= epsilon*(B - 1)/(1 - level)",
    "ratio in [1, B]",
    "x in [1, ratio]",
    "level in [0, 1)",
    "epsilon in [0, 1 - level)",
    line=981,
    says="The same for every B: the longer tail is the shorter one, of mean ratio, and a mass ε of mean x.",
)
theorem.step(
    "nearby-tails",
    "distance <= epsilon",
    by=TWO_LEVELS,
    line=981,
    says="distance is the 1-norm between the optimal q at δ = level and at level + ε.",
    rests_on="Lemma 23",
)
theorem.step(
    "continuation",
    "The optimal strategy is continuous in δ while it beats 2 − 1/B, so it stays at p until δ reaches p₁ (line 995).",
    by=Assumed(
        "By Lemma 25 every season has the optimal ratio, which is continuous in δ. Season by season, that fixes "
        "each probability as a continuous function of δ."
    ),
    line=981,
    rests_on=["Lemma 25", "theorem-10.lipschitz", "theorem-10.beats-day-b"],
)
theorem.step("rises-with-delta", "diff((C - delta)/(1 - delta), delta) > 0", "delta in [0, 1)", line=981)
theorem.step("below-two", "top(power) < 2", line=981, says="top(power) is the ratio at the largest δ, by line 983.")
theorem.step(
    "closed-form",
    "(scale(u) - edge(u))/(1 - edge(u)) = top(u)",
    POWER,
    line=983,
    says="(C − δ)/(1 − δ) at the largest δ, with u for (1 − 1/B)^B.",
    rests_on=BY_POWER,
)
theorem.remark(
    "closed-form-optimum",
    "alpha = top(power)",
    by=OnGrid(optimum_at_the_limit),
    line=983,
    says="The printed closed form against the solver's optimal ratio alpha at the largest δ.",
    rests_on=OPTIMAL,
)
by_divisor = theorem.remark("by-divisor", "top(power) = 1 + 1/divisor", line=985, says="A simpler form of that ratio.")
theorem.step(
    "rises-with-b",
    "diff(divisor, B) < 0 < divisor",
    line=985,
    says="The divisor is positive and falls, so the ratio at the largest δ rises with B.",
    rests_on=by_divisor,
)
theorem.step(
    "large-b",
    "0 < divisor - (e - 1) <= 1/B",
    line=985,
    says="The divisor tends to e − 1, so the ratio at the largest δ tends to e/(e − 1).",
    rests_on=by_divisor,
)
below_the_limit = theorem.remark(
    "beats-day-b-before-the-limit",
    "(scale(u) - delta)/(1 - delta) < 2 - 1/B",
    PRICE,
    POWER,
    "delta in [0, edge(u))",
    line=985,
    says="With u for (1 − 1/B)^B: p beats 2 − 1/B, so Lemma 25 applies, at every δ below the largest.",
    rests_on=BY_POWER,
)
theorem.remark(
    "beats-day-b-from-three",
    "top(power) < 2 - 1/B",
    "B in [3, inf)",
    line=985,
    says="From B = 3 on, Lemma 25 applies at the largest δ too.",
)
theorem.step(
    "beats-day-b",
    "alpha < 2 - 1/B",
    by=OnGrid(optimum_at_the_limit, B="2:8:1"),
    line=985,
    says="The hypothesis of Lemma 25, where alpha is the optimal ratio at the largest δ allowed.",
    rests_on="theorem-10.rises-with-delta",
    erratum=Erratum(
        below_the_limit,
        "Lemma 25 needs a ratio below 2 − 1/B, and the proof shows only one below 2. The hypothesis fails just at "
        "B = 2, δ = 1/3. The theorem survives there by continuity in δ, but p is then one of many optimal strategies.",
        substance=True,
    ),
)
theorem.remark(
    "tie",
    "worst = alpha = 3/2",
    by=OnGrid(tied, first="0:1/3:1/12"),
    line=985,
    says="At B = 2 and δ = 1/3, a strategy with the mass first ≤ 1/3 on day 1 has the optimal ratio alpha.",
    rests_on=OPTIMAL,
)

theorem.step(
    "linear-system",
    "product = (1 - delta)*alpha + delta",
    SMALL,
    "delta in [0, limit)",
    by=OnGrid(products),
    line=993,
    equation=48,
    says="product is entry i of M p for the optimal strategy, and alpha is the optimal ratio.",
    rests_on="Lemma 25",
)
theorem.step(
    "triangular",
    "i*a(i, j) - (i - 1)*a(i - 1, j) = i*a(i, i) - (i - 1) - B = 0",
    PRICE,
    "i in 2..B",
    "j in 1..i - 1",
    line=995,
    says="Row i of M times i, less row i − 1 times i − 1, has zeros before the diagonal and B on it. Row 1 starts "
    "with B, so M is invertible.",
)
SOLVED = OnGrid(solved, B="2:16:1,24,32")
theorem.step(
    "inverse", "mass = p(i)", by=SOLVED, line=995, equation=48, says="mass is M⁻¹1, scaled to 1.", rests_on="SymPy"
)
theorem.step("scale", "mean = C", by=SOLVED, line=995, equation=48, says="mean is the scale factor.", rests_on="SymPy")
theorem.step(
    "back-substitution",
    "B*p(i) + p(i + 1) = B*p(i + 1) <= B*p(B) = C",
    "i in 1..B - 1",
    line=995,
    says="For every B, p solves that triangular system from its last row up, with the right side C.",
    rests_on="theorem-10.triangular",
)
theorem.step(
    "worked-example",
    "derived_ratio = (1/(1 - (1 - 1/4)^4) - delta)/(1 - delta)",
    "delta in [0, 1)",
    by=Derived(derivations.dsr.equalizer, 4),
    line=995,
    says="The whole derivation at B = 4.",
)
theorem.remark(
    "sharp",
    "alpha < (C - risk)/(1 - risk)",
    SMALL,
    by=OnGrid(optimum_beyond, share="1e-6,1/10,1/2"),
    line=995,
    says="The range of δ cannot be extended: at δ = risk beyond it, the optimal ratio alpha is below the formula. "
    "The text writes p₀ for the least probability p₁.",
)
