"""The float strategies agree with the certified ones, and behave as scipy.stats does."""

from fractions import Fraction
from functools import cache
from itertools import accumulate

import numpy as np
import pytest

from certify import ContinuousSkiRental, DiscreteSkiRental, InputError, OneMaxSearch

PROBLEMS = [ContinuousSkiRental(B=300), DiscreteSkiRental(B=30), OneMaxSearch(low=20, high=2000)]
LEVELS = [Fraction(k, 64) for k in range(65)]


@pytest.fixture(params=PROBLEMS, ids=["csr", "dsr", "oms"])
def problem(request):
    return request.param


@pytest.mark.parametrize("delta", ["0", "1/4", "0.9", "1"])
def test_samples_follow_the_cdf(problem, delta):
    strategy = problem.solve(delta).strategy
    draws = np.sort(strategy.sample(20_000, rng=7))
    points = draws[::500]
    seen = draws.searchsorted(points, side="right") / draws.size
    assert np.abs(seen - strategy.cdf(points)).max() < 0.015  # Kolmogorov's bound at a chance of 1 in 4000.


@pytest.mark.parametrize("delta", ["0", "1/4", "0.9", "1"])
def test_cdf_and_ppf_are_inverse(problem, delta):
    strategy = problem.solve(delta).strategy
    levels = np.linspace(0, 1, 41)
    decisions = strategy.ppf(levels)
    assert (strategy.cdf(decisions * (1 + 1e-13)) >= levels - 1e-12).all()
    assert (strategy.cdf(decisions * (1 - 1e-13) - 1e-300) <= levels + 1e-12).all()
    assert strategy.cdf([-np.inf, -1, 1e9, np.inf]).tolist() == [0, 0, 1, 1]


def test_shapes_and_missing_values(problem):
    strategy = problem.solve("1/4").strategy
    levels = np.array([[0.5, -0.1], [np.nan, 1.5]]).T
    before = levels.copy()
    assert np.isnan(strategy.ppf(levels)).tolist() == [[False, True], [True, True]]
    assert np.array_equal(levels, before, equal_nan=True)
    assert np.isnan(strategy.cdf(np.nan))
    assert np.ndim(strategy.ppf(0.5)) == np.ndim(strategy.cdf(25)) == np.ndim(strategy.sample(rng=1)) == 0
    assert strategy.sample((2, 3), rng=1).shape == (2, 3)
    assert strategy.sample(0).shape == (0,)


def test_a_seed_or_a_generator_fixes_the_draws(problem):
    strategy, generator = problem.solve("1/4").strategy, np.random.default_rng(7)
    in_two_parts = [*strategy.sample(30, generator), *strategy.sample(20, generator)]
    assert strategy.sample(50, rng=7).tolist() == in_two_parts != strategy.sample(50, rng=8).tolist()


@pytest.mark.parametrize("options", [{"size": -1}, {"size": 2.5}, {"size": 10**18}, {"rng": -1}, {"rng": "seven"}])
def test_a_bad_size_or_seed_is_named(problem, options):
    with pytest.raises(InputError, match=next(iter(options))):
        problem.solve("1/4").strategy.sample(**options)


@pytest.mark.parametrize("cost", [2, 30, 3000])
@pytest.mark.parametrize("delta", ["0", "1/4", "1"])
def test_days_have_their_certified_chances(cost, delta):
    best = DiscreteSkiRental(cost).solve(delta)
    bought = [float(chance) for chance in accumulate(chance.lo for chance in best.probabilities)]
    assert best.strategy.cdf(np.arange(1, cost + 1) + 0.5) == pytest.approx(bought, abs=2e-16, rel=0)
    days = best.strategy.sample(100, rng=1)
    assert days.dtype.kind == "i" and days.min() >= (cost if delta == "1" else 1) and days.max() <= cost


@cache
def certified_times(delta):
    strategy = ContinuousSkiRental(B=300).solve(delta, digits=20).strategy
    return [float(strategy.enclose_time(level)) for level in LEVELS[::4]]


@pytest.mark.parametrize("delta", ["0", "1/4", "0.9", "0.99"])
@pytest.mark.parametrize("digits", [1, 15])
def test_times_have_the_stated_accuracy(delta, digits):
    problem = ContinuousSkiRental(B=300)
    times = certified_times(delta)
    found = problem.solve(delta, digits=digits).strategy.ppf(LEVELS[::4])
    assert found == pytest.approx(times, abs=300 * max(1e-14, 10.0**-digits), rel=0)


@pytest.mark.parametrize("delta", ["0", "1e-9", "1/50", "1/4", "0.9"])
@pytest.mark.parametrize("theta", ["1.0001", "100", "1e12"])
def test_thresholds_have_the_stated_accuracy(delta, theta):
    strategy = OneMaxSearch(theta=theta).solve(delta).strategy
    assert strategy.ppf(LEVELS) == pytest.approx([float(strategy.enclose_threshold(t)) for t in LEVELS], rel=1e-12)
