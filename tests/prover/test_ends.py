"""Inequalities in one variable that are tight at an end, or at an algebraic point inside."""

import pytest

from certify import prove

BUDGET = 300_000

TRUE = [
    # Zeros of high order, and powers that must not be multiplied out.
    ("sin(tan(x)) < tan(sin(x))", "x in (0, 1]"),
    ("(1 - x/300)^300 <= exp(-x)", "x in [-5, 300]"),
    ("exp(x) <= (1 + x/40)^(40 + x/2)", "x in [0, 30]"),
    ("exp(x/(1 + x/50)) <= (1 + x/50)^50", "x in (-50, inf)"),
    # Cancellation at infinity, on either side.
    ("cos(1/(x - 1)) - 2*cos(1/x) + cos(1/(x + 1)) < 0", "x in [3, inf)"),
    ("cos(1/(x - 1)) - 2*cos(1/x) + cos(1/(x + 1)) < 0", "x in (-inf, -3]"),
    ("sin((x - 1)^(-1/3)) + sin((x + 1)^(-1/3)) > 2*sin(x^(-1/3))", "x in [3, inf)"),
    # Coefficients of very different sizes.
    (
        "log((3*x^8 + 10^20*x^6 - 10^20*x^2 + 7)/(x^2*(10^22*x^8 - 10^22*x^3 + 5)))^2/4"
        " + atan((x^7 - 3*x^2 + 9)/(x^6 - x))^2 > 1",
        "x in (3/2, inf)",
    ),
    # A radical that is zero at an end.
    ("1/sqrt(1 - cos(x)^4) > 1/(2*x)", "x in (0, 3)"),
    ("sqrt(1 - cos(x)^2) >= x - x^3/6", "x in [0, 10]"),
    # A touch at a root of x^3 - x - 1.
    ("exp(x^3 - 1)*exp(-x) >= x^3 - x", "x in [0, 3]"),
    # One at (sqrt(5) - 1)/2, where log(x) + log(x + 1) is 0, and has an irrational coefficient.
    ("sqrt(2)*(x^2 + x - 1 - log(x) - log(x + 1)) + (x^2 + x - 1)^2 >= 0", "x in [1/2, 1]"),
]

# Each is one of the above, spoilt only very close to the place where it is tight.
FALSE = [
    ("sin(tan(x)) + x^6/10^30 < tan(sin(x))", "x in (0, 1]"),
    ("cos(1/(x - 1)) - 2*cos(1/x) + cos(1/(x + 1)) + 1/(10^12*x^3) < 0", "x in [3, inf)"),
    ("sqrt(1 - cos(x)^2) >= x - x^3/6 + x^4/10^20", "x in [0, 10]"),
    ("exp(x^3 - 1)*exp(-x) >= x^3 - x + 10^(-90)", "x in [0, 3]"),
]


@pytest.mark.parametrize(("claim", "bounds"), TRUE)
def test_a_tight_claim_is_proved(claim, bounds):
    assert prove(claim, bounds, budget=BUDGET).verdict == "proved"


@pytest.mark.parametrize(("claim", "bounds"), FALSE)
def test_a_claim_that_only_just_fails_is_not_proved(claim, bounds):
    assert prove(claim, bounds, budget=BUDGET // 15).verdict in ("refuted", "undecided")


def test_a_quadratic_condition_becomes_a_range():
    assert prove("tan(x)^2 >= x^2", "x in (-inf, inf)", given=["x^2 < 2"], budget=BUDGET).verdict == "proved"


def test_a_pole_next_to_an_open_end_is_found():
    # x^3 - x - 1 is zero at 1.32471795724...
    assert prove("atan(1/(x^3 - x - 1)) < 2", "x in (1.3247179572, 2)", budget=BUDGET).verdict == "undefined"
