"""Exact values, parity, and claims that fail only by a tie."""

import pytest

from certify import prove

BUDGET = 300_000
IDENTITIES = [
    ("tan(pi/24)", "sqrt(6) - sqrt(3) + sqrt(2) - 2"),
    ("cos(pi/7) - cos(2*pi/7) + cos(3*pi/7)", "1/2"),
    ("tan(3*pi/11) + 4*sin(2*pi/11)", "sqrt(11)"),
    ("sin(pi/9)*sin(2*pi/9)*sin(4*pi/9)", "sqrt(3)/8"),
    ("sin(pi/16)", "sqrt(2 - sqrt(2 + sqrt(2)))/2"),
    ("(2 + sqrt(5))^(1/3) - (sqrt(5) - 2)^(1/3)", "1"),
    ("(2^(1/3) - 1)^(1/3)", "(1/9)^(1/3) - (2/9)^(1/3) + (4/9)^(1/3)"),
    ("48*atan(1/18) + 32*atan(1/57) - 20*atan(1/239)", "pi"),
    ("44*atan(1/57) + 7*atan(1/239) - 12*atan(1/682) + 24*atan(1/12943)", "pi/4"),
    ("acos((1 + sqrt(5))/4)", "pi/5"),
    ("2*log(1 + sqrt(2))", "log(3 + 2*sqrt(2))"),
    ("exp(sqrt(3 + 2*sqrt(2)))", "exp(1 + sqrt(2))"),
]


@pytest.mark.parametrize(("left", "right"), IDENTITIES)
def test_equal_constants(left, right):
    verdicts = {sign: prove(f"{left} {sign} {right}", budget=BUDGET).verdict for sign in ("=", ">=", "<", "!=")}
    assert verdicts == {"=": "proved", ">=": "proved", "<": "refuted", "!=": "refuted"}


@pytest.mark.parametrize(
    "claim",
    [
        "cos(pi/5) = (1 - sqrt(5))/4",  # A conjugate.
        "cos(pi/5) = (1 + sqrt(5))/4 + 10^(-200)",
        "atan(2) + atan(3) = -pi/4",  # The tangents agree.
    ],
)
def test_unequal_constants(claim):
    assert prove(claim, budget=BUDGET).verdict == "refuted"


def test_exact_values_beside_a_variable():
    assert prove("sin(x + pi/5) + sin(x - pi/5) = sin(x)*(1 + sqrt(5))/2", "x in [0, 1]").verdict == "proved"


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        ("(-1)^n*n/(n + 2) > -1", "proved"),
        ("(-1)^n*(n + 1)/n <= 3/2", "proved"),
        ("(1 + (-1)^n)*(n - 2) >= 0", "proved"),
        ("(-2)^n + 3^n >= 1", "proved"),
        ("(1 - (-1)^n)*(n - 2) >= 0", "refuted"),
    ],
)
def test_parity(claim, verdict):
    assert prove(claim, "n in 1..inf", budget=BUDGET).verdict == verdict


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        ("x^6 - 2*x^4 - 2*x^3 + x^2 + 2*x + 1 > 0", "refuted"),
        ("cos(x) != (1 + sqrt(5))/4", "refuted"),
        ("abs(exp(x) - 3*x) > 0", "refuted"),
        ("1/(x - cos(x)) != 0", "undefined"),
        ("1/(x^5 - x - 1)^2 > 0", "undefined"),
    ],
)
def test_failure_at_one_irrational_point(claim, verdict):
    assert prove(claim, "x in [0, 2]", budget=BUDGET).verdict == verdict
