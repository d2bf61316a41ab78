"""Conditions that name a root, describe a circle, or confine the variables."""

import pytest

from certify import prove

REALS = "in (-inf, inf)"


@pytest.mark.parametrize(
    ("claim", "ranges", "given"),
    [
        ("exp(-a) > exp(-b)", ["x in [1, 9]", "a in [0, inf)", "b in [0, inf)"], ["a^2 = x", "b^2 = x + 2"]),
        ("sin(y) < x/5 + 7/10", ["x in [-1, 8]", f"y {REALS}"], ["y^3 = x"]),
        ("cos(y) + x/9 < 1/2", ["x in [0, 3]", f"y {REALS}"], ["2*y^2 - x^2 = 4"]),
        ("exp(-x)*(3*c + 4*s) < 5.01 - x/3", ["x in [0, 9]", f"s {REALS}", f"c {REALS}"], ["s^2 + c^2 = 1"]),
        ("exp(u) + v < 7.5", [f"u {REALS}", f"v {REALS}"], ["u^2 + 4*v^2 = 4"]),
        ("exp(u) + v >= 1.9", ["u in [0, inf)", "v in [0, inf)"], ["u^2 + 4*v^2 = 4"]),
    ],
)
def test_an_equation_is_solved(claim, ranges, given):
    assert prove(claim, *ranges, given=given, budget=300_000).verdict == "proved"


def test_the_negative_root_counts_too():
    assert prove("exp(y) > 1", "x in [1, 2]", f"y {REALS}", given=["y^2 = x"]).verdict == "refuted"


@pytest.mark.parametrize(
    ("claim", "ranges", "given"),
    [
        ("tan(x)/tan(y) <= x/y + 1/5000", ["x in (0, inf)", "y in (x, 3/2)"], []),
        ("x/sin(x) <= y/sin(y)", ["x in (0, inf)", "y in (x, inf)"], ["y^2 < 7"]),
        ("cos(x + y) + cos(x*y) > 1/10", [f"x {REALS}", f"y {REALS}"], ["x^2 + x*y + y^2 <= 1"]),
        ("(x + cos(t)/y)^3 - x^2*(1 + sin(t)) > x", ["t in [0, 3]", "x in [4, inf)", "y in [2, inf)"], []),
    ],
)
def test_an_infinite_range_is_made_finite(claim, ranges, given):
    assert prove(claim, *ranges, given=given, budget=300_000).verdict == "proved"


def test_unbounded_variables_are_gathered_within_a_square():
    ranges = "t in [0, 1]", "a in [3, inf)", "b in [0, inf)", "c in [0, inf)", "d in (-inf, 0]"
    assert prove("(a + b - b*cos(t) + c*exp(t) - c + d*sin(t) - d)^2 > 8", *ranges, budget=20_000).verdict == "proved"
