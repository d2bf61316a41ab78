"""The discrete optimum at every δ, and the exact phase transition. docs/discrete-ski-rental.md has the argument."""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from itertools import pairwise
from typing import Any

from certify import DiscreteSkiRental, OnGrid, Result

from ..games import day_ratio
from ..notation import CLASSICAL_C, LAMBERT_C
from ..quantities import Values, discrete

result = Result(
    "Exact optimum",
    title="The discrete optimum at every δ",
    statement="For each B, the optimal ratio of discrete ski rental is continuous in δ and piecewise of the form "
    "a + b/(1 − δ), with rational a, b and breakpoints. It first reaches 2 − 1/B at a rational δ* between the "
    "bounds of Theorem 9, and is constant from there on.",
    let=[LAMBERT_C, CLASSICAL_C],
    beyond=True,
)
OPTIMAL = "arguments.discrete-optimality"
# The pieces grow like B², so the claims that need the whole formula stop early.
MODEST_B, SMALL_B = "B in 2..20", (2, 3, 4)


@cache
def formula(B: Fraction | int) -> Any:
    return DiscreteSkiRental(B).formula()


def optimum(B: Fraction | int, delta: Fraction) -> Any:
    return DiscreteSkiRental(B).solve(delta)


def on_the_grid(delta: Fraction, B: Fraction) -> Values:
    return {"pieces": formula(B).ratio(delta), "alpha": discrete(delta, B).ratio}


def along_each_piece(B: Fraction) -> Iterator[Values]:
    for piece in formula(B).pieces[:-1]:
        for d in (piece.start, (piece.start + piece.end) / 2, piece.end):
            yield {"d": d, "a": piece.a, "b": piece.b, "alpha": optimum(B, d).ratio}


def neighbours(B: Fraction) -> Iterator[Values]:
    for left, right in pairwise(formula(B).pieces):
        yield {"d1": left.end, "a1": left.a, "b1": left.b, "d2": right.start, "a2": right.a, "b2": right.b}


def first_piece(B: Fraction) -> Values:
    piece = formula(B).pieces[0]
    return {"a": piece.a, "b": piece.b, "end": piece.end}


def transition(B: Fraction) -> Values:
    return {"n": int(B).bit_length() - 1, "transition": discrete(Fraction(1), B).threshold}


def at_the_transition(B: Fraction) -> Values:
    level = discrete(Fraction(1), B).threshold.exact
    return {"before": optimum(B, level - Fraction(1, 10**12)).ratio, "at": optimum(B, level).ratio}


def just_before(B: Fraction) -> Values:
    level = formula(B).threshold - Fraction(1, 10**12)
    masses = [mass.exact for mass in optimum(B, level).probabilities]
    return {"worst": max(day_ratio(masses, s, level) for s in range(1, int(B) + 2))}


result.clause(
    "formula",
    "pieces = alpha",
    MODEST_B,
    by=OnGrid(on_the_grid),
    says="pieces is the formula's value, and alpha the optimum that the kernel accepted at this δ.",
    rests_on=OPTIMAL,
)
result.clause(
    "breakpoints",
    "a + b/(1 - d) = alpha",
    MODEST_B,
    by=OnGrid(along_each_piece),
    says="The same at both ends and at the middle d of every piece before the transition.",
    rests_on=OPTIMAL,
)
result.clause(
    "continuous",
    "a1 + b1/(1 - d1) = a2 + b2/(1 - d2)",
    MODEST_B,
    by=OnGrid(neighbours),
    says="Each piece ends, at d1, with the value at which the next starts, at d2.",
)
result.clause(
    "in-the-gap",
    "1 - c/log(B + 1) < transition < 1 - 1/(2*n + 1)",
    by=OnGrid(transition),
    says="δ* lies strictly between the bounds of Theorem 9; n is ⌊log₂ B⌋.",
    rests_on=OPTIMAL,
)
result.clause(
    "transition",
    "before < at = 2 - 1/B",
    by=OnGrid(at_the_transition),
    says="The optimal ratio 10⁻¹² before δ*, and at δ*.",
    rests_on=OPTIMAL,
)
result.step(
    "beaten-before",
    "worst < 2 - 1/B",
    MODEST_B,
    by=OnGrid(just_before),
    says="10⁻¹² before δ*, a strategy beats buying on day B; worst is its ratio, from the definition of CVaR.",
)
result.remark(
    "first-piece",
    "a + b/(1 - delta) = (C - delta)/(1 - delta)",
    MODEST_B,
    by=OnGrid(first_piece, delta="0,1/2"),
    says="The first piece is Theorem 10's formula. Two values of δ fix a and b.",
)
result.remark(
    "first-breakpoint",
    "end = ((B - 1)/B)^(B - 1)*C/B",
    MODEST_B,
    by=OnGrid(first_piece),
    says="The first piece ends exactly where the range of Theorem 10 does.",
)


def strategy_on(B: int, piece: Any) -> list[str]:
    """Each day's probability as a line in δ, through two optima. The claims below do not trust that it is one."""
    x, y = piece.start, (piece.start + piece.end) / 2
    pairs = zip(optimum(B, x).probabilities, optimum(B, y).probabilities, strict=True)
    lines = [(p.exact, (q.exact - p.exact) / (y - x)) for p, q in pairs]
    return [f"p{day} = {start - slope * x} + ({slope})*delta" for day, (start, slope) in enumerate(lines, 1)]


def season_ratio(B: int, s: int) -> str:
    """CVaR is the least of t + E[(cost − t)⁺]/(1 − δ), and some outcome t attains it."""
    costs = {f"p{day}": B + day - 1 if day <= s else s for day in range(1, B + 1)}
    excess = {t: " + ".join(f"{cost - t}*{p}" for p, cost in costs.items() if cost > t) for t in costs.values()}
    return (
        "min(" + ", ".join(f"{t} + ({paid})/(1 - delta)" if paid else str(t) for t, paid in excess.items()) + f")/{s}"
    )


for cost in SMALL_B:
    days = range(1, cost + 1)
    masses = [f"p{day}" for day in days]
    for number, piece in enumerate(formula(cost).pieces[:-1], 1):
        interval, lines = f"delta in [{piece.start}, {piece.end}]", strategy_on(cost, piece)
        strategy = result.step(
            f"b{cost}-piece-{number}-strategy",
            f"0 <= min({', '.join(masses)}) < {' + '.join(masses)} = 1",
            interval,
            let=lines,
            says=f"B = {cost}, piece {number}: the chances of buying on each day form a distribution.",
        )
        result.step(
            f"b{cost}-piece-{number}-tight",
            " = ".join([*(f"season{s}" for s in days), f"{piece.a} + ({piece.b})/(1 - delta)"]),
            interval,
            let=[*lines, *(f"season{s} = {season_ratio(cost, s)}" for s in days)],
            says=f"B = {cost}, piece {number}: by the definition of CVaR, every season has the formula's ratio.",
            rests_on=strategy,
        )
