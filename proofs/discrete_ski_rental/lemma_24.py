"""Lemma 24: a day on which the strategy never buys is not its worst season."""

from collections.abc import Iterator
from fractions import Fraction

from certify import OnExamples, Result, generators

from ..games import Row, day_ratio
from ..notation import CLASSICAL_C
from ._programme import COEFFICIENT, Vector, filled, maximum, ratios

lemma = Result(
    "Lemma 24",
    line=920,
    title="A day without mass has slack",
    statement="If a strategy buys on day i with probability 0, its ratio in a season of i days is strictly below "
    "its worst ratio.",
    given="B in 2..inf",
    let=[CLASSICAL_C, COEFFICIENT],
)
# Each example inserts days without mass into one of these, so a vector of one entry is a strategy too.
VECTORS, BELOW_ONE = generators.probability_vectors(shortest=1, longest=5), generators.levels(exclude_one=True)


def with_a_gap(masses: Vector) -> Iterator[tuple[Vector, int]]:
    """For each i, the strategy that skips day i and gives these masses to the other days."""
    for i in range(1, len(masses) + 2):
        yield [*masses[: i - 1], Fraction(0), *masses[i - 1 :]], i


def with_an_earlier_buyer(masses: Vector) -> Iterator[tuple[Vector, int]]:
    return ((p, i) for p, i in with_a_gap(masses) if any(p[:i]))


def gaps(masses: Vector, delta: Fraction) -> Iterator[Row]:
    for p, i in with_a_gap(masses):
        yield {"i": i, "ratio": day_ratio(p, i, delta), "worst": max(ratios(p, delta))}


def late_starts(masses: Vector, delta: Fraction) -> Iterator[Row]:
    for i in (1, 2, 3):
        yield {"i": i, "ratio": day_ratio([*[Fraction(0)] * i, *masses], i, delta)}


def worst_ratios(p: Vector, delta: Fraction) -> Row:
    return {"B": len(p), "worst": max(ratios(p, delta))}


def without_day(p: Vector, i: int, divisor: int, delta: Fraction) -> Fraction:
    """The maximum in equation (46) for the divisor i, and in equation (47) for i − 1."""
    B = len(p)
    row = [*(Fraction(B + j - 1, divisor) for j in range(1, i)), Fraction(0), *[Fraction(1)] * (B - i)]
    return maximum(row, p, delta)


def chain(masses: Vector, delta: Fraction) -> Iterator[Row]:
    for p, i in with_an_earlier_buyer(masses):
        seasons = {"ratio": day_ratio(p, i, delta), "previous": day_ratio(p, i - 1, delta)}
        yield {"i": i, "first": without_day(p, i, i, delta), "second": without_day(p, i, i - 1, delta), **seasons}


def tails(masses: Vector, delta: Fraction) -> Iterator[Row]:
    for p, i in with_an_earlier_buyer(masses):
        yield {"i": i, "bought": min(sum(filled(p, season, delta)[: i - 1]) for season in (i - 1, i))}


lemma.clause(
    "slack",
    "ratio < worst",
    by=OnExamples(gaps, masses=VECTORS, delta=generators.levels()),
    line=921,
    says="The strategy skips day i and gives masses to the others. ratio is the season i's; worst is the largest.",
)

lemma.step(
    "no-buyer",
    "ratio = 1",
    by=OnExamples(late_starts, masses=VECTORS, delta=BELOW_ONE),
    line=926,
    says="ratio is that of the season i, for a strategy with no mass up to day i. Line 932 uses this for i > 1.",
    rests_on="Lemma 23",
)
lemma.step(
    "classical-bound",
    "worst >= C",
    by=OnExamples(worst_ratios, p=generators.probability_vectors(), delta=generators.levels()),
    line=930,
    says="No strategy's worst ratio is below the optimum at δ = 0.",
    rests_on="section-2-3.discrete-randomized",
)
lemma.step("classical-above-one", "C > 1", line=930)
lemma.step(
    "previous-season",
    "ratio = first < second = previous",
    by=OnExamples(chain, masses=VECTORS, delta=BELOW_ONE),
    line="934-940",
    equation=46,
    says="first and second are the maxima (46) and (47); ratio and previous are the ratios of the seasons i and i − 1.",
    rests_on="Lemma 23",
)
lemma.step(
    "coefficients-rise",
    "a(i, j)*q < a(i - 1, j)*q",
    "i in 2..B",
    "j in 1..i - 1",
    "q in (0, 1]",
    line=937,
    equation=47,
    says="Each earlier day j with a mass q > 0 adds more to (47) than to (46).",
)
lemma.step(
    "tail-has-a-buyer",
    "bought > 0",
    by=OnExamples(tails, masses=VECTORS, delta=BELOW_ONE),
    line=942,
    says="bought is the mass that the optimal q gives to the days before i, in the programme where that is less.",
    rests_on="Lemma 23",
)
