import pickle
from fractions import Fraction as F

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from certify import ContinuousSkiRental, DiscreteSkiRental, InputError, OneMaxSearch, cvar

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=120)
deltas = st.integers(0, 12).map(lambda n: F(n, 12))
TINY = F(1, 10**12)


def weighted(decisions):
    rows = st.lists(st.tuples(decisions, st.integers(0, 4)), min_size=1, max_size=6)
    return rows.filter(lambda rows: any(weight for _, weight in rows))


def risk(rows, outcome, delta, reward=False):
    total = sum(weight for _, weight in rows)
    return cvar([outcome(x) for x, _ in rows], [F(weight, total) for _, weight in rows], delta=delta, reward=reward)


def check_ski_rental(problem, rows, delta, seasons, extra):
    def ratio(s):
        return risk(rows, lambda x: x + extra if x is not None and x <= s else s, delta) / min(s, problem.B)

    found, expected = problem.evaluate(rows, delta, normalize=True), [ratio(s) for s in seasons]
    assert found.ratios_at(seasons) == expected
    used = {x for x, weight in rows if weight}
    if 0 in used or None in used:
        assert (found.ratio, found.gap, found.attained) == (None, None, False)
        assert ratio(TINY if found.worst == 0 else found.worst / TINY) > 10**6
    else:
        assert found.ratio == max(expected) == ratio(found.worst) and found.attained
        assert found.gap.hi == found.ratio - found.optimum.ratio.lo >= found.gap.lo >= 0


@seeded
@given(st.integers(2, 6), weighted(st.sampled_from([*range(1, 15), None])), deltas)
def test_discrete_ski_rental_against_the_definition(B, rows, delta):
    check_ski_rental(DiscreteSkiRental(B), rows, delta, range(1, 24), B - 1)


@seeded
@given(
    st.sampled_from([F(1), F(2, 3), F(5, 2)]), weighted(st.sampled_from([*(F(n, 3) for n in range(13)), None])), deltas
)
def test_continuous_ski_rental_against_the_definition(B, rows, delta):
    seasons = [F(n, 6) + nudge for n in range(1, 40) for nudge in (-TINY, 0)]
    check_ski_rental(ContinuousSkiRental(B), rows, delta, seasons, B)


@seeded
@given(st.sampled_from([F(1), F(3, 7)]), st.integers(0, 8), weighted(st.integers(0, 8)), deltas)
def test_one_max_search_against_the_definition(low, steps, rows, delta):
    grid = [low * (1 + F(n, 2)) for n in range(steps + 1)]
    rows = [(grid[min(n, steps)], weight) for n, weight in rows]

    def reward(v):
        return risk(rows, lambda x: x if x <= v else low, delta, reward=True)

    found = OneMaxSearch(low, grid[-1]).evaluate(rows, delta, normalize=True)
    prices = grid + [v - TINY for v in grid[1:]]
    ratios = [v / reward(v) for v in prices]
    assert found.ratios_at(prices) == ratios
    assert found.ratio == max(ratios + [v / reward(v - TINY) for v in grid[1:]])
    assert found.attained == (found.ratio in ratios)
    assert found.ratio == found.worst / reward(found.worst - (0 if found.attained else TINY))
    assert found.gap.hi >= 0


@pytest.mark.parametrize("delta", [0, "1/10", "1/2", 1])
def test_the_optimal_strategy_has_no_gap(delta):
    problem = DiscreteSkiRental(12)
    best = problem.solve(delta)
    found = problem.evaluate({day: p.exact for day, p in enumerate(best.probabilities, 1)}, delta)
    assert found.ratio == best.ratio.exact and found.gap.exact == 0


def test_a_price_at_the_threshold_sells():
    approached = OneMaxSearch(1, 100).evaluate({20: 1}, 0)
    assert (approached.ratio, approached.worst, approached.attained) == (20, 20, False)
    assert approached.ratios_at([20, "19.5"]) == [1, F(39, 2)]
    tied = OneMaxSearch(1, 100).evaluate({10: 1}, 1)
    assert (tied.ratio, tied.worst, tied.attained, tied.gap.lo) == (10, 100, True, 0)


def test_the_ratio_is_a_fraction_that_reads_like_an_enclosure():
    found = DiscreteSkiRental(3).evaluate({1: "1/4", 3: "3/4"}, "1/2")
    assert found.ratio == found.ratio.exact == found.ratio.lo == found.ratio.hi == 2
    assert repr(found.ratio) == "Fraction(2, 1)" and repr(found) == "<Evaluation delta=1/2 ratio=2 worst=1>"
    assert pickle.loads(pickle.dumps(found)) == found


def test_rows_are_sorted_added_and_dropped():
    rows = [("Never", 0.1), (3, 0.2), (0, 0), ("3.0", "20%"), (float("inf"), 0.1), (1, 0.3), (None, 0.1)]
    assert ContinuousSkiRental().evaluate(rows, 0).strategy == ((1, F(3, 10)), (3, F(2, 5)), (None, F(3, 10)))


def test_arrays_and_iterators_are_strategies():
    for strategy in (np.array([[2, 0.9], [1, 0.1]]), zip(np.arange(1, 3), np.float32([0.1, 0.9]), strict=True)):
        assert DiscreteSkiRental(2).evaluate(strategy, 0).strategy == ((1, F(1, 10)), (2, F(9, 10)))


def test_the_ratio_is_given_where_the_optimum_is_out_of_reach():
    found = ContinuousSkiRental().evaluate({"1/2": 1}, 1 - TINY)
    assert (found.ratio, found.optimum, found.gap) == (3, None, None) and "limit" in found.notes[0]


@pytest.mark.parametrize(
    ("strategy", "message"),
    [
        ({}, "from 1 to"),
        (3, "a mapping"),
        ([0.5, 0.5], "entry 1.*not a pair"),
        (["11"], "not a pair"),
        ({1: 0.5, 1.5: 0.5}, "entry 2.*1.5 is not a whole number"),
        ({0: 1}, "days start at 1"),
        ({1: 2, 2: -1}, "-1 is negative"),
        ({float("nan"): 1}, "the day must be"),
        ({1: 0.5, 2: 0.4}, "sum to 0.9, not exactly 1; normalize=True"),
        ({1: "1e-40", 2: 1}, r"sum to 1 \+ about 1e-40"),
        ({1: 0}, "sum to 0;"),
    ],
)
def test_bad_strategies_name_their_cause(strategy, message):
    with pytest.raises(InputError, match=message):
        DiscreteSkiRental(3).evaluate(strategy, 0)


@pytest.mark.parametrize(
    ("problem", "point"), [(ContinuousSkiRental(), 0), (DiscreteSkiRental(2), 1.5), (OneMaxSearch(1, 4), 5)]
)
def test_points_outside_the_game_are_refused(problem, point):
    with pytest.raises(InputError, match="must be"):
        problem.evaluate({2: 1}, 0).ratios_at([point])
