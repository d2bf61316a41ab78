"""Lemma 4: no strategy needs to buy after time 1. The proof is in Appendix A.1."""

from collections.abc import Iterator
from fractions import Fraction

from certify import Distribution, Erratum, OnExamples, Result, generators

from ..games import Row, ski_cost, ski_ratio
from ._piecewise import points

lemma = Result(
    "Lemma 4",
    line=164,
    title="Buying by time 1 loses nothing",
    statement="For every distribution of buying times on [0, ∞) there is one on [0, 1] whose ratio is no worse, "
    "at every δ in [0, 1].",
    given=["delta in [0, 1]", "x in [0, inf)"],
)
LAST, ONE = Fraction(3), Fraction(1)
STRATEGIES, LEVELS = generators.distributions(0, LAST), generators.levels()
SHORT, LONG = generators.numbers(exclude_high=True), generators.numbers(1, LAST)


def truncated(X: Distribution) -> Distribution:
    return X.map(lambda x: x if x <= 1 else 1, 1)


def worst_ratios(X: Distribution, s: Fraction, delta: Fraction) -> Row:
    X2, seasons = truncated(X), points(0, LAST, [s, 1, *X.breakpoints])[1:]
    before, after = (max(ski_ratio(Y, season, delta) for season in seasons) for Y in (X, X2))
    return {"before": before, "after": after}


def short_seasons(X: Distribution, s: Fraction, delta: Fraction) -> Iterator[Row]:
    X2 = truncated(X)
    for season in points(0, 1, [s, *X.breakpoints])[:-1]:
        yield {"season": season, "before": ski_cost(X, season).cvar(delta), "after": ski_cost(X2, season).cvar(delta)}


def long_truncated(X: Distribution, s: Fraction, delta: Fraction) -> Row:
    X2 = truncated(X)
    return {"ratio": ski_ratio(X2, s, delta), "risk2": X2.cvar(delta)}


def cheap_rent(X: Distribution, s: Fraction, delta: Fraction) -> Fraction:
    return X.map(lambda x: 1 if x > s else x + 1, s).cvar(delta)


def buyers_time(X: Distribution, s: Fraction, delta: Fraction) -> Fraction:
    return X.map(lambda x: x if x <= s else 0, s).cvar(delta)


def lower_rent(X: Distribution, s: Fraction, delta: Fraction) -> Row:
    return {"ratio": ski_ratio(X, s, delta), "cheap": cheap_rent(X, s, delta)}


def translation(X: Distribution, s: Fraction, delta: Fraction) -> Row:
    return {"cheap": cheap_rent(X, s, delta), "time": buyers_time(X, s, delta)}


def endless_season(X: Distribution, delta: Fraction) -> Row:
    return {"time": buyers_time(X, LAST, delta), "risk2": truncated(X).cvar(delta)}


def past_one(X: Distribution, s: Fraction, delta: Fraction) -> Row:
    return {"ratio": ski_ratio(X, s, delta), "at_one": ski_ratio(X, ONE, delta)}


lemma.clause(
    "truncation",
    "after <= before",
    by=OnExamples(worst_ratios, X=STRATEGIES, s=generators.numbers(0, LAST), delta=LEVELS),
    line=165,
    says="The worst ratios before and after X₁ is replaced by X₂ = min(X₁, 1), "
    "over the seasons s, 1, 3 and each breakpoint of X₁.",
)

# Seasons below 1.
lemma.step(
    "same-buyers",
    "min(min(x, 1), y) = min(x, y)",
    "y in [0, 1]",
    line=358,
    says="X₁ and X₂ agree up to any time y ≤ 1, so in a season below 1 the same outcomes buy, at the same times.",
)
positive = lemma.remark(
    "positive-optimum",
    "min(s, 1) > 0",
    "s in (0, 1)",
    line=360,
    says="The ratio has a value in every season that the problem allows.",
)
lemma.step(
    "empty-season",
    "min(s, 1) > 0",
    "s in [0, 1)",
    line=360,
    says="The proof takes s in [0, 1) and divides by min(s, 1).",
    erratum=Erratum(positive, "The ratio has no value at s = 0. Seasons are positive, so the lemma is unaffected."),
)
lemma.step(
    "short-seasons",
    "before = after",
    by=OnExamples(short_seasons, X=STRATEGIES, s=SHORT, delta=LEVELS),
    line=362,
    equation=10,
    says="In a season below 1, the cost has the same CVaR before and after truncation, and so the same ratio.",
)

# Seasons from 1 on.
lemma.step(
    "all-have-bought",
    "min(x, 1) <= min(s, 1) = 1",
    "s in [1, inf)",
    line=365,
    says="From s = 1 on, X₂ has bought and the optimum is 1.",
)
lemma.step(
    "translation-core",
    "(t + 1) + max((y + 1) - (t + 1), 0)/(1 - delta) = 1 + (t + max(y - t, 0)/(1 - delta))",
    "delta in [0, 1)",
    "t in (-inf, inf)",
    "y in (-inf, inf)",
    line=370,
    equation=11,
    says="Translation invariance: adding 1 to each outcome y and to t adds 1 to the objective of equation (1).",
)
lemma.step(
    "truncated-ratio",
    "ratio = 1 + risk2",
    by=OnExamples(long_truncated, X=STRATEGIES, s=LONG, delta=LEVELS),
    line=368,
    equation=12,
    says="The ratio of X₂ in a season s ≥ 1; risk2 is CVaR[X₂].",
)
lemma.step(
    "lower-rent",
    "ratio >= cheap",
    by=OnExamples(lower_rent, X=STRATEGIES, s=LONG, delta=LEVELS),
    line=373,
    equation=13,
    says="The ratio of X₁ in a season s ≥ 1 is at least cheap, the CVaR of its cost if renters paid only 1.",
)
lemma.step(
    "lower-rent-core",
    "(s*(1 - bought) + (x + 1)*bought)/min(s, 1) >= 1*(1 - bought) + (x + 1)*bought",
    "s in [1, inf)",
    "bought in 0..1",
    line=373,
    equation=13,
    says="The same for each outcome x, where bought is the indicator of x ≤ s.",
)
lemma.step(
    "pull-out-one",
    "cheap = 1 + time",
    by=OnExamples(translation, X=STRATEGIES, s=LONG, delta=LEVELS),
    line=374,
    equation=14,
    says="time is the CVaR of X₁ times the indicator of X₁ ≤ s.",
)
lemma.step(
    "pull-out-one-core",
    "1*(1 - bought) + (x + 1)*bought = 1 + x*bought",
    "bought in 0..1",
    line=374,
    equation=14,
    says="The same for each outcome x.",
)
lemma.step(
    "endless-season",
    "1 + time >= 1 + risk2",
    by=OnExamples(endless_season, X=STRATEGIES, delta=LEVELS),
    line=375,
    equation=15,
    says="The paper claims this for s = ∞ only. A season that outlasts the support of X₁ stands for it.",
)
lemma.step(
    "endless-season-core",
    "max(x - t, 0)/(1 - delta) >= max(min(x, 1) - t, 0)/(1 - delta)",
    "delta in [0, 1)",
    "t in (-inf, inf)",
    line=375,
    equation=15,
    says="Monotonicity: for each outcome x and each t, X₁ adds no less than X₂ to the objective of equation (1).",
)
lemma.remark(
    "finite-season",
    "s*(1 - bought) + (x + 1)*bought >= 1 + min(x, 1)",
    "s in [2, inf)",
    "bought in 0..1",
    line=377,
    says="No endless season is needed, even for an unbounded X₁: from s = 2 on, each outcome costs at least 1 + X₂.",
)

lemma.remark(
    "seasons-past-one",
    "ratio = at_one",
    by=OnExamples(past_one, X=generators.distributions(), s=LONG, delta=LEVELS),
    line=168,
    says="For a strategy on [0, 1], a season past 1 has the ratio of the season 1.",
)
