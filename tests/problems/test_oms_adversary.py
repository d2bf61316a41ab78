from fractions import Fraction as F
from itertools import pairwise, product

import pytest

from certify import InputError, OneMaxSearch
from certify.problems.oms.adversary import geometric_prices, out_of_reach


def value_by_brute_force(prices, delta):
    """A reward's CVaR is a maximum over the value-at-risk, so fix that for each top price and solve the LP."""
    linprog = pytest.importorskip("scipy.optimize").linprog
    choices, best = [*prices, float("inf")], 0  # The last never sells.
    count = len(choices)
    for levels in product(*(prices[: k + 1] for k in range(len(prices)))):
        rows = [
            [max(t - (x if x <= top else 1), 0) / (1 - delta) for x in choices] + [top]
            for top, t in zip(prices, levels, strict=True)
        ]
        found = linprog([0] * count + [-1], rows, levels, [[1] * count + [0]], [1], [(0, 1)] * count + [(None, None)])
        best = max(best, -found.fun)
    return 1 / best


@pytest.mark.parametrize("delta", [0, 0.1, 0.25, 0.45, 0.8])
@pytest.mark.parametrize(("theta", "n"), [(4, 2), (100, 3), (2, 4), (30, 5)])
def test_agrees_with_brute_force(delta, theta, n):
    expected = value_by_brute_force([theta ** (k / (n - 1)) for k in range(n)], delta)
    assert float(OneMaxSearch(theta=theta).lower_bound(delta, prices=n)) == pytest.approx(expected, rel=1e-9)


def test_the_bound_stays_below_a_value_that_is_known_exactly():
    # Prices 1, 2, 4 at δ = 0: selling at 2 with the chance p gives 2/(1 + p) and 4/(4 - 2p), equal at p = 1/2.
    assert 0 < F(4, 3) - OneMaxSearch(theta=4).lower_bound(0, prices=3) < 1e-12
    # Prices 1, 2, 4, 8, 16 at δ = 1: the thresholds 4 and 8 both give 4.
    assert 0 < 4 - OneMaxSearch(theta=16).lower_bound(1, prices=5) < 1e-11


@pytest.mark.parametrize("delta", [F(0), F(1, 7), F(1, 3), F(3, 5)])
def test_rounding_never_rules_out_a_ratio_that_finer_steps_allow(delta):
    prices, fine = [0, 3, 7, 12, 20, 31], 10**30
    pairs = [
        (out_of_reach(t, delta, F(9), prices), out_of_reach(t * fine, delta, F(9), [p * fine for p in prices]))
        for t in range(32)
    ]
    assert (True, False) not in pairs and {(True, True), (False, False)} <= set(pairs)


@pytest.mark.parametrize("theta", [1 + F(1, 10**400), F(101, 100), F(100), F(10**100)])
@pytest.mark.parametrize("delta", [0, "1e-30", "1/4", "1/2", 1])
def test_closes_on_the_optimum_at_the_extremes(theta, delta):
    problem, n = OneMaxSearch(theta=theta), 200
    lower, best = problem.lower_bound(delta, prices=n), problem.solve(delta).ratio
    assert 1 < lower <= best.lo and (best.hi / lower) ** (n - 1) <= theta
    assert all(a < b for a, b in pairwise(geometric_prices(theta, n)))


def test_only_the_spread_of_prices_matters():
    assert OneMaxSearch(20, 80).lower_bound("1/4", prices=9) == OneMaxSearch(theta=4).lower_bound("1/4", prices=9)
    assert OneMaxSearch(theta=1).lower_bound("1/4", prices=9) == 1


@pytest.mark.parametrize(("delta", "prices", "name"), [(2, 5, "delta"), *((0, n, "prices") for n in (1, 2.5, 10**6))])
def test_bad_input(delta, prices, name):
    with pytest.raises(InputError, match=f"{name} must be"):
        OneMaxSearch(theta=4).lower_bound(delta, prices=prices)
