"""A sample of each kind of claim, with the verdict that it must get."""

import json
from fractions import Fraction

import pytest

from certify import prove
from certify.kernel.certificates import load, statement_of, verify

TRUE = {
    "margin": [
        ("sin(x) + sin(10*x/3) >= -1.8996", "x in [2.7, 7.5]"),
        ("sin(a) + sin(b) + sin(a+b) <= 2.6", "a in [0, pi]", "b in [0, pi]"),
    ],
    "touching": [
        ("cos(x) >= 1 - 2*x/pi", "x in [0, pi/2]"),
        ("x^x >= exp(-1/e)", "x in (0, 2]"),
        ("2*a*b/(a+b) <= sqrt(a*b)", "a in [1/10, 10]", "b in [1/10, 10]"),
    ],
    "0/0 at an end": [("sin(x)/x < (2+cos(x))/3", "x in (0, pi/2)"), ("(1 - cos(x))/x^2 < 1/2", "x in (0, 3]")],
    "unbounded": [
        ("tanh(x) >= x/(1+x)", "x in [0, inf)"),
        ("cos(x) >= 1 - x^2/2", "x in (-inf, inf)"),
        ("a*log(a/b) >= a - b", "a in (0, inf)", "b in (0, inf)"),
    ],
    "dependent ranges": [
        ("exp(y) - exp(x) >= y - x", "x in [0, 2]", "y in [x, 3]"),
        ("x*y <= 1/4", "x in [0, 1]", "y in [0, 1 - x]"),
    ],
    "integers": [("n^2 <= 2^n", "n in 4..inf"), ("(n - 2)*(n - 3) >= 0", "n in 0..50")],
    "identity": [
        ("sin(2*x) = 2*sin(x)*cos(x)", "x in (-inf, inf)"),
        ("atan(x) + atan(1/x) = pi/2", "x in (0, inf)"),
        ("max(x, y) + min(x, y) = x + y", "x in [0, 1]", "y in [0, 1]"),
    ],
    "equal variables": [
        ("(a+b)*(b+c)*(c+a) >= 8*a*b*c", "a in [0, inf)", "b in [0, inf)", "c in [0, inf)"),
        ("a + b + c <= a^2/b + b^2/c + c^2/a", "a in (0, inf)", "b in (0, inf)", "c in (0, inf)"),
        ("x^4 + y^4 + 2 >= 4*x*y", "x in (-inf, inf)", "y in (-inf, inf)"),
    ],
    "periodic": [("sin(cos(x)) < cos(sin(x))", "x in (-inf, inf)")],
    "one inner term": [
        ("sin(1/x) + cos(1/x) <= 3/2", "x in (0, 1]"),
        ("exp(cos(x) - x) >= 1 + cos(x) - x", "x in [0, 1]"),
    ],
    "term by term": [
        ("abs(cos(x) - x)*(x - tanh(x)) + abs(cos(y) - x)*(sinh(y) - y) >= 0", "x in [0, 1]", "y in [0, 1]")
    ],
    "high precision": [("exp(10^(-60)) > 1 + 10^(-60)",), ("exp(pi*sqrt(163)) < 640320^3 + 744",)],
    "chain": [("x - x^3/3 <= atan(x) <= x", "x in [0, 2]")],
}


@pytest.mark.parametrize(
    "problem", [pytest.param(problem, id=f"{kind}: {problem[0]}") for kind in TRUE for problem in TRUE[kind]]
)
def test_a_true_claim_is_proved_and_its_certificate_verifies(problem):
    answer = prove(*problem)
    assert (answer.verdict, answer.witness) == ("proved", None)
    stored = load(json.dumps(answer.certificate))
    assert statement_of(stored) == answer.statement
    assert verify(stored) == str(answer.statement)


@pytest.mark.parametrize(
    ("problem", "witness"),
    [
        (("sin(x) < 1", "x in [0, 3]"), {"x": "pi/2"}),
        (("x^2 > 2*sqrt(2)*x - 2", "x in [0, 5]"), {"x": "sqrt(2)"}),
        (("exp(x) > 3*(x + 1 - log(3))", "x in [0, 5]"), {"x": "log(3)"}),
        (("(7*x - 3)^2 > 0", "x in (-inf, inf)"), {"x": "3/7"}),
        (("n^2 <= 2^n", "n in 1..inf"), {"n": "3"}),
        (("(x - 1)^2 + (2*y - 1)^2 > 0", "x in [0, 3]", "y in [0, x]"), {"x": "1", "y": "1/2"}),
        (("0 <= x^2 < 4", "x in [0, 2]"), {"x": "2"}),
    ],
)
def test_a_claim_that_fails_at_one_point_gets_that_point(problem, witness):
    answer = prove(*problem)
    assert (answer.verdict, answer.witness) == ("refuted", witness)
    assert verify(answer.certificate).startswith("FALSE at")


def test_a_claim_that_fails_on_a_sliver():
    answer = prove("exp(-10^12*(x - 0.7312)^2) <= 1/2", "x in [0, 10]")
    assert answer.verdict == "refuted"
    assert abs(Fraction(answer.witness["x"]) - Fraction("0.7312")) < Fraction(1, 10**6)


def test_a_claim_that_fails_only_far_away_gets_a_power_of_ten():
    answer = prove("log(log(x)) <= 5", "x in [2, inf)")
    base, exponent = answer.witness["x"].split("^")
    # exp(exp(5)) is about 2.9 * 10^64.
    assert (answer.verdict, base) == ("refuted", "10")
    assert int(exponent) >= 65


def test_a_witness_is_simple_and_comes_with_both_sides():
    answer = prove("(x + 1)^2 = x^2 + 1", "x in [0.3, 7.7]")
    assert answer.witness == {"x": "1"}
    assert [(side.lo, side.hi) for side in answer.values] == [(4, 4), (2, 2)]


@pytest.mark.parametrize(
    ("claim", "bounds", "point"),
    [
        ("sin(x)/x <= 1", "x in [0, 1]", "0"),
        ("(x^2 - 9)/(x - 3) = x + 3", "x in [0, 5]", "3"),
        ("0*log(x) <= 1", "x in [0, 1]", "0"),
        ("tan(x)^2 >= 0", "x in [0, 2]", "pi/2"),
        ("1/(x^2 - 2)^2 > 0", "x in [0, 2]", "sqrt(2)"),
        ("1/(n - 17)^2 > 0", "n in 1..inf", "17"),
    ],
)
def test_a_claim_without_a_value_somewhere_is_undefined(claim, bounds, point):
    answer = prove(claim, bounds)
    assert (answer.verdict, list(answer.witness.values())) == ("undefined", [point])
    assert "has no value" in answer.detail
    assert verify(answer.certificate).startswith("UNDEFINED at")
