"""Theorem 9: from some δ on, no strategy of discrete ski rental beats buying on day B."""

from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from math import ceil, floor

from certify import Coq, OnExamples, OnGrid, Result, cvar, generators

from ..citations import citing
from ..games import Row, day_ratio
from ..notation import LAMBERT_C
from ..quantities import Values, discrete
from ._programme import Vector, optimum

theorem = Result(
    "Theorem 9",
    line=256,
    title="The phase transition of discrete ski rental",
    statement="The optimal ratio has a phase transition at δ = 1 − Θ(1/log B): it is below 2 − 1/B before it, and 2 "
    "− 1/B after it. (i) It is below 2 − 1/B for δ < 1 − c/log(B + 1). (ii) It is 2 − 1/B for δ ≥ 1 − "
    "1/(2⌊log₂ B⌋ + 1), and buying on day B is then optimal.",
    let=[
        LAMBERT_C,
        "n = floor(log2(B))",
        "delta_early = 1 - c/log(B + 1)",
        "delta_late = 1 - 1/(2*n + 1)",
        "i(k) = (2^k - 1)*B/2^k",
    ],
)
OPTIMAL = ["solvers.discrete", "solvers.day-b"]
ATTAINED = ["theorem-9.adversaries", "theorem-9.attained"]
PRICE = "B in 2..inf"


def floor_log2(B: Fraction) -> int:
    return int(B).bit_length() - 1


def against_day_b(delta: Fraction, B: Fraction) -> Values:
    days = int(B)
    on_day_b = [*[Fraction(0)] * (days - 1), Fraction(1)]
    worst = max(day_ratio(on_day_b, s, delta) for s in (days - 1, days, days + 1))
    return {"alpha": worst, **optimum(delta, B)}


def transition(B: Fraction) -> Values:
    return {"delta_star": discrete(Fraction(1), B).threshold}


@lru_cache(maxsize=256)
def seasons(delta: Fraction, B: Fraction) -> list[Values]:
    """The CVaR of the optimal strategy's cost, from its definition."""
    best, days = discrete(delta, B), int(B)
    masses = [mass.exact for mass in best.probabilities]
    rows: list[Values] = []
    for s in sorted({1, 2, days // 2, days, days + 1}):
        costs = [days + day - 1 if day <= s else s for day in range(1, days + 1)]
        rows.append({"s": s, "CVaR": cvar(costs, masses, delta=delta), "alpha_star": best.ratio})
    return rows


# The statement.
theorem.clause(
    "beats-day-b",
    "For every B ≥ 2 and 0 ≤ δ < 1 − c/log(B + 1), the optimal ratio is below 2 − 1/B.",
    by=Coq("../coq/Discrete/Theorem9Before.v", "theorem_9_before"),
    line=259,
)
theorem.clause(
    "none-beats-day-b",
    "For every B ≥ 2 and 1 − 1/(2⌊log₂ B⌋ + 1) ≤ δ ≤ 1, the optimal ratio is 2 − 1/B, and buying on day B attains it.",
    by=Coq("../coq/Discrete/Theorem9After.v", "theorem_9_after"),
    says="“The optimal algorithm” is read as an optimal one: at B = 2 and δ < 1, day 1 may take the chance (1 − δ)/2.",
    line=261,
)
theorem.clause(
    "phase-transition",
    "For every B ≥ 2 there is a δ* such that the optimal ratio is below 2 − 1/B for δ < δ*, and equal to it from δ* "
    "on. (1 − δ*) log B lies between two positive constants.",
    by=Coq("../coq/Discrete/Theorem9.v", "theorem_9_phase_transition"),
    line=257,
)

# Its inequalities.
theorem.inequality(
    "before",
    "alpha_star < 2 - 1/B",
    "delta in [0, delta_early)",
    by=OnGrid(optimum),
    line=259,
    says="Part (i); α* is the optimal ratio. The note after Lemma 25 (line 968) cites this as part (ii).",
    rests_on=ATTAINED,
)
theorem.inequality(
    "after",
    "alpha_star = 2 - 1/B",
    "delta in [delta_late, 1]",
    by=OnGrid(optimum),
    line=261,
    says="Part (ii); α* is the optimal ratio.",
    rests_on=[*OPTIMAL, *ATTAINED],
)
theorem.inequality(
    "buys-on-day-b",
    "alpha = alpha_star",
    "delta in [delta_late, 1]",
    by=OnGrid(against_day_b),
    line=261,
    says="Part (ii); α is the ratio of buying on day B, from the definition, and α* the optimal ratio.",
    rests_on=[*OPTIMAL, *ATTAINED],
)
theorem.inequality(
    "transition",
    "delta_early <= delta_star <= delta_late",
    by=OnGrid(transition),
    line=257,
    says="Both parts for all δ at once: the exact phase transition δ* lies between the two thresholds.",
    rests_on=[*OPTIMAL, *ATTAINED],
)
theorem.inequality(
    "rate",
    "1/(3*log(B)) <= 1 - delta_star <= c/log(B)",
    by=OnGrid(transition),
    line=257,
    says="The transition δ* is at 1 − Θ(1/log B), with the constants 1/3 and c.",
    rests_on=[*OPTIMAL, *ATTAINED],
)
theorem.inequality(
    "thresholds",
    "1/(5*log(B)) <= 1 - delta_late < 1 - delta_early <= c/log(B)",
    "B in [2, inf)",
    line=257,
    says="For every B, the two thresholds are in the right order, and both are 1 − Θ(1/log B).",
)

# Part (i).
theorem.step(
    "continuous-bound",
    "2 - 1/(exp(c/(1 - delta)) - 1) < 2 - 1/B",
    "B in [3, inf)",
    "delta in [0, delta_early)",
    line=868,
    says="Part (i) for every B, from Theorem 6's ratio. At B = 2 no δ meets its hypothesis.",
    rests_on=["Theorem 6", "section-2-3.discrete-is-easier"],
)
theorem.step(
    "rearranged-early",
    "2 - 1/(exp(c/(1 - delta_early)) - 1) = 2 - 1/B",
    PRICE,
    line=868,
    says="Theorem 6's ratio reaches 2 − 1/B exactly at the first threshold.",
)


# Part (ii).
def cover(B: int) -> list[tuple[range, int]]:
    """The sets I_k, then the sets J_k, each with the season that the adversary plays against it."""
    index = [Fraction((2**k - 1) * B, 2**k) for k in range(floor_log2(Fraction(B)) + 1)]
    intervals = [(range(ceil(start) + 1, floor(end) + 1), floor(end)) for start, end in pairwise(index)]
    return [*intervals, *((range(day, day + 1), day) for day in [*map(ceil, index[1:]), B])]


def spread(n: int) -> Vector:
    """The mass 1/(2n + 1) on each set, for B = 2^(n + 1) − 1, where the sets are disjoint and none is empty."""
    sets = [members for members, _ in cover(2 ** (n + 1) - 1)]
    masses = {day: Fraction(1, len(sets) * len(members)) for members in sets for day in members}
    return [masses[day] for day in sorted(masses)]


def heaviest_set(p: Vector, level: Fraction) -> Iterator[Row]:
    """The set with the most mass, and the ratio in its season. δ is the share `level` of the way from δ_late to 1.

    The spread strategy at δ_late itself leaves the pigeonhole no room.
    """
    n = floor_log2(Fraction(len(p)))
    for strategy, share in ((p, level), (spread(n), Fraction(0))):
        B, delta = len(strategy), 1 - (1 - share) / (2 * n + 1)
        mass, season = max((sum(strategy[day - 1] for day in members), season) for members, season in cover(B))
        yield {"B": B, "delta": delta, "m": mass, "alpha_s": day_ratio(strategy, season, delta)}


def power_of_two(m: Fraction) -> Values:
    return optimum(1 - 1 / (m + 1), Fraction(2 ** int(m)))


HEAVIEST = OnExamples(heaviest_set, p=generators.probability_vectors(longest=20), level=generators.levels())
theorem.step("between-powers", "2^n <= B <= 2^ceil(log2(B))", PRICE, line=872)
last_gap = theorem.step("last-gap", "1 <= B/2^n < 2", PRICE, line=872)

# A day d < B lies in the sets with the index m + 1.
EARLY_DAY, HALVINGS = "d in 1..B - 1", "m = floor(log2(B/(B - d + 1)))"
octaves = theorem.remark("octaves", "0 <= floor(log2(x)) < floor(log2(y))", "x in [1, inf)", "y in [2*x, inf)")
index_exists = theorem.remark(
    "index-exists",
    "0 <= m < n",
    PRICE,
    EARLY_DAY,
    let=HALVINGS,
    **citing(f"{octaves} with x = B/(B - d + 1), y = B"),
)
between = theorem.remark("between-indices", "i(m) <= d - 1 < i(m + 1)", PRICE, EARLY_DAY, let=HALVINGS)
no_gap = theorem.remark(
    "no-day-between",
    "ceil(x) + 1 <= d <= floor(y) or d = ceil(y)",
    "d in 1..inf",
    "x in (-inf, d - 1]",
    "y in (d - 1, inf)",
)
inside = theorem.step(
    "indices-rise",
    "0 <= i(k - 1) < i(k) < B",
    PRICE,
    "k in 1..inf",
    line=878,
    says="i(k) is the index i_k. The sets come in order, and stay inside [B].",
)
theorem.step(
    "cover",
    "0 <= m < n and (ceil(i(m)) + 1 <= d <= floor(i(m + 1)) or d = ceil(i(m + 1)))",
    PRICE,
    EARLY_DAY,
    let=HALVINGS,
    line=878,
    says="Each day d < B is in I_k or J_k for k = m + 1, which is one of 1, ..., n = ⌊log₂ B⌋. Day B is J_(n+1). "
    "No set leaves [B], so the union of these 2n + 1 sets is [B].",
    **citing(index_exists, between, f"{no_gap} with x = i(m), y = i(m + 1)"),
    rests_on=inside,
)
theorem.step("first-day", "ceil(i(0)) + 1 = 1", PRICE, line=879)
theorem.step("last-day", "ceil(i(n)) = ceil(B - B/2^n) = B - 1", PRICE, line=880, **citing(last_gap))
theorem.step(
    "pigeonhole",
    "m >= 1 - delta",
    by=HEAVIEST,
    line=883,
    says="m is the most mass that the strategy gives to one set of the cover, at a δ from the second threshold on.",
)
theorem.step(
    "light-sets",
    "(2*n + 1)*m < 1",
    PRICE,
    "delta in [0, 1)",
    "delta >= delta_late",
    "m in [0, 1 - delta)",
    line=883,
    says="The pigeonhole for every B: 2n + 1 sets, each with a mass m below 1 − δ, cannot hold the whole strategy.",
)
theorem.step(
    "rounding",
    "(B + (ceil(i(k - 1)) + 1) - 1)/floor(i(k)) >= (B + i(k - 1))/i(k)",
    PRICE,
    "k in 1..inf",
    line=885,
)
theorem.step(
    "interval-ratio",
    "(B + i(k - 1))/i(k) = (1 + (2^(k - 1) - 1)/2^(k - 1))/((2^k - 1)/2^k) = 2",
    PRICE,
    "k in 1..inf",
    line="886-887",
)
theorem.step(
    "singleton-ratio",
    "(B + x - 1)/x = 1 + (B - 1)/x = 2 - 1/B + ((B - 1)/x - (B - 1)/B)",
    PRICE,
    "x in 1..B",
    line="891-892",
)
theorem.step("singleton-bound", "2 - 1/B + ((B - 1)/x - (B - 1)/B) >= 2 - 1/B", PRICE, "x in 1..B", line=893)
theorem.step(
    "forced",
    "alpha_s >= 2 - 1/B",
    by=HEAVIEST,
    line=895,
    says="α_s is the strategy's ratio, from the definition, in the season s played against its heaviest set.",
)
theorem.step(
    "day-b",
    "ratio(s) <= ratio(B) = 2 - 1/B",
    PRICE,
    "s in 1..inf",
    let="ratio(s) = if(B <= s, B + B - 1, s)/min(s, B)",
    line=895,
    says="Buying on day B has a certain cost in each season s, which is its CVaR at every δ. That strategy is "
    "optimal, though others may tie with it.",
    rests_on="definition-3.deterministic",
)
theorem.step(
    "rearranged-late",
    "1/(1 - delta) >= 1/(1 - delta_late) = 2*n + 1",
    PRICE,
    "delta in [0, 1)",
    "delta >= delta_late",
    line=897,
    says="The pigeonhole's condition holds from the second threshold on, with equality there.",
)
theorem.remark(
    "whole-indices",
    "i(k - 1) + 1 <= i(k) = 2^m - 2^(m - k)",
    "m in 1..inf",
    "k in 1..m",
    "B in [2^m, 2^m]",
    line=900,
    says="For every B = 2^m, each i_k is a whole number, so J_k is the last day of I_k, and m + 1 sets cover [B].",
    rests_on="theorem-9.cover",
)
theorem.remark(
    "powers-of-two",
    "alpha_star = 2 - 1/2^m",
    by=OnGrid(power_of_two, m="1:8:1"),
    line=900,
    says="For B = 2^m, the optimal ratio α* is 2 − 1/B already at δ = 1 − 1/(m + 1).",
    rests_on=OPTIMAL,
)

# The solver's strategy against the definition.
theorem.remark(
    "adversaries",
    "CVaR/min(s, B) <= alpha_star",
    by=OnGrid(seasons),
    says="CVaR is that of the optimal strategy's cost in the season s, from the definition; α* is the solver's ratio.",
)
theorem.remark(
    "attained",
    "CVaR/B = alpha_star",
    "s in [B, inf)",
    by=OnGrid(seasons),
    says="The seasons from B on attain the optimal strategy's ratio.",
)
