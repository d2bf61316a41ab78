"""Theorem 9: from some δ on, no strategy of discrete ski rental beats buying on day B."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from math import ceil, floor

from certify import OnExamples, OnGrid, Result, cvar, generators

from ..games import Row, day_ratio
from ..notation import LAMBERT_C
from ..quantities import Values, discrete, discrete_optimum
from ._programme import Vector, ratios

theorem = Result(
    "Theorem 9",
    line=256,
    title="The phase transition of discrete ski rental",
    statement="The optimal ratio has a phase transition at δ = 1 − Θ(1/log B). (i) It is below 2 − 1/B for "
    "δ < 1 − c/log(B + 1). (ii) It is 2 − 1/B, by buying on day B, for δ ≥ 1 − 1/(2⌊log₂ B⌋ + 1).",
    let=[LAMBERT_C, "early = 1 - c/log(B + 1)", "late = 1 - 1/(2*n + 1)", "index(k) = (2^k - 1)*B/2^k"],
)
OPTIMAL = "arguments.discrete-optimality"
PRICE = "B in 2..inf"
# Together these say that n is ⌊log₂ B⌋.
OCTAVE = ["n in 1..inf", "B in [2^n, 2^(n + 1))"]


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
    line=259,
    says="Part (i); alpha is the optimal ratio. The note after Lemma 25 (line 968) cites this as part (ii).",
)
theorem.clause(
    "after",
    "alpha = 2 - 1/B",
    "delta in [late, 1]",
    by=OnGrid(optimum),
    line=261,
    says="Part (ii); alpha is the optimal ratio and n is ⌊log₂ B⌋.",
    rests_on=OPTIMAL,
)
theorem.clause(
    "buys-on-day-b",
    "last = 1",
    "delta in [late, 1]",
    by=OnGrid(optimum),
    line=261,
    says="Part (ii); last is the chance that the optimal strategy buys on day B.",
    rests_on=OPTIMAL,
)
theorem.clause(
    "transition",
    "early <= transition <= late",
    by=OnGrid(transition),
    line=257,
    says="Both parts for all δ at once: the exact phase transition lies between the two thresholds.",
    rests_on=OPTIMAL,
)
theorem.clause(
    "rate",
    "1/(3*log(B)) <= 1 - transition <= c/log(B)",
    by=OnGrid(transition),
    line=257,
    says="The transition is at 1 − Θ(1/log B), with the constants 1/3 and c.",
    rests_on=OPTIMAL,
)
theorem.clause(
    "thresholds",
    "1/(5*log(B)) <= 1 - late < 1 - early <= c/log(B)",
    *OCTAVE,
    line=257,
    says="For every B, the two thresholds are in the right order, and both are 1 − Θ(1/log B).",
)

# Part (i).
theorem.step(
    "continuous-bound",
    "2 - 1/(exp(c/(1 - delta)) - 1) < 2 - 1/B",
    "B in [3, inf)",
    "delta in [0, early)",
    line=868,
    says="Part (i) for every B, from Theorem 6's ratio. At B = 2 no δ meets its hypothesis.",
    rests_on=["Theorem 6", "section-2-3.discrete-is-easier"],
)
theorem.step(
    "rearranged-early",
    "2 - 1/(exp(c/(1 - early)) - 1) = 2 - 1/B",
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


def union(B: Fraction) -> Row:
    sets = cover(int(B))
    days = {day for members, _ in sets for day in members}
    return {"n": floor_log2(B), "sets": len(sets), "wrong": len(days ^ set(range(1, int(B) + 1)))}


def heaviest_set(p: Vector, level: Fraction) -> Row:
    """The set with the most mass, and the ratio in its season. δ is the share `level` of the way from late to 1."""
    delta = 1 - (1 - level) / (2 * floor_log2(Fraction(len(p))) + 1)
    mass, season = max((sum(p[day - 1] for day in members), season) for members, season in cover(len(p)))
    return {"B": len(p), "delta": delta, "mass": mass, "ratio": day_ratio(p, season, delta)}


def buying_on_day_b(delta: Fraction, B: Fraction) -> Row:
    return {"worst": max(ratios([*[Fraction(0)] * (int(B) - 1), Fraction(1)], delta))}


def power_of_two(n: Fraction) -> Values:
    B, count = 2 ** int(n), int(n)
    sets = [members for members, _ in cover(B)]
    days = {day for members in [*sets[:count], sets[-1]] for day in members}
    return {"wrong": len(days ^ set(range(1, B + 1))), "alpha": discrete(1 - 1 / (n + 1), Fraction(B)).ratio}


HEAVIEST = OnExamples(heaviest_set, p=generators.probability_vectors(longest=20), level=generators.levels())
theorem.step("between-powers", "2^floor(log2(B)) <= B <= 2^ceil(log2(B))", PRICE, line=872)
theorem.step("last-gap", "1 <= B/2^floor(log2(B)) < 2", PRICE, line=872)
theorem.step(
    "cover",
    "wrong = sets - (2*n + 1) = 0",
    by=OnGrid(union, B="2:130:1,255:257:1,1023:1025:1"),
    line=878,
    says="sets counts the sets I_k and J_k, and wrong the days in which their union differs from [B].",
)
theorem.step(
    "no-day-between",
    "floor(x) <= ceil(x) <= floor(x) + 1",
    "x in [0, inf)",
    line=878,
    says="The cover for every B: with x = i_k, no day lies between the end of I_k and J_k, where I_(k+1) takes over.",
)
theorem.step(
    "indices-rise",
    "0 <= index(k - 1) < index(k) < B",
    PRICE,
    "k in 1..inf",
    line=878,
    says="index(k) is i_k. The sets come in order, and stay inside [B].",
)
theorem.step("first-day", "ceil(index(0)) + 1 = 1", PRICE, line=879)
theorem.step("last-index", "index(n) = B - B/2^n", *OCTAVE, line=880)
theorem.step(
    "last-day",
    "ceil(B - gap) = B - 1",
    PRICE,
    "gap in [1, 2)",
    line=880,
    says="gap stands for B/2^⌊n⌋, so the last index rounds up to B − 1.",
    rests_on="theorem-9.last-gap",
)
theorem.step(
    "pigeonhole",
    "mass >= 1 - delta",
    by=HEAVIEST,
    line=883,
    says="mass is the most that the strategy gives to one set of the cover, at a δ from the second threshold on.",
)
theorem.step(
    "light-sets",
    "(2*n + 1)*mass < 1",
    "n in 1..inf",
    "delta in [late, 1)",
    "mass in [0, 1 - delta)",
    line=883,
    says="The pigeonhole for every B: 2n + 1 sets, each with a mass below 1 − δ, cannot hold the whole strategy.",
)
theorem.step(
    "rounding",
    "(B + (ceil(index(k - 1)) + 1) - 1)/floor(index(k)) >= (B + index(k - 1))/index(k)",
    PRICE,
    "k in 1..inf",
    line=885,
)
theorem.step(
    "interval-ratio",
    "(B + index(k - 1))/index(k) = (1 + (2^(k - 1) - 1)/2^(k - 1))/((2^k - 1)/2^k) = 2",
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
    "ratio >= 2 - 1/B",
    by=HEAVIEST,
    line=895,
    says="ratio is the strategy's ratio, from the definition, in the season played against its heaviest set.",
)
theorem.step(
    "day-b",
    "worst = 2 - 1/B",
    "B in 2..32",
    by=OnGrid(buying_on_day_b, delta="2/3,9/10,1"),
    line=895,
    says="worst is the ratio of buying on day B. That strategy is optimal, though others may tie with it.",
)
theorem.step(
    "rearranged-late",
    "1/(1 - delta) >= 1/(1 - late) = 2*n + 1",
    "n in 1..inf",
    "delta in [late, 1)",
    line=897,
    says="The pigeonhole's condition holds from the second threshold on, with equality there.",
)
theorem.remark(
    "whole-indices",
    "index(k) = 2^n - 2^(n - k)",
    "n in 1..inf",
    "k in 0..n",
    "B in [2^n, 2^n]",
    line=900,
    says="For every B = 2^n, each i_k is a whole number, so J_k is the last day of I_k.",
)
theorem.remark(
    "powers-of-two",
    "wrong = alpha - (2 - 1/2^n) = 0",
    by=OnGrid(power_of_two, n="1:8:1"),
    line=900,
    says="For B = 2^n, the sets I_k and {B} differ from [B] in no day (wrong counts them), and the optimal ratio "
    "alpha is 2 − 1/B already at δ = 1 − 1/(n + 1).",
    rests_on=OPTIMAL,
)

# The solver's strategy against the definition.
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
