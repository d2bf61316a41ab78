from fractions import Fraction

import mpmath
import pytest

from certify import Enclosure, InputError, table, value, verify


def contains(enclosure, reference):
    with mpmath.workdps(400):
        lo, hi = (mpmath.mpf(end.numerator) / end.denominator for end in (enclosure.lo, enclosure.hi))
        return lo <= reference() <= hi


@pytest.mark.parametrize(
    ("expression", "digits", "reference"),
    [
        ("pi", 100, lambda: mpmath.pi),
        ("-1/e", 1, lambda: -1 / mpmath.e),
        ("exp(-3000)", 15, lambda: mpmath.exp(-3000)),
        (
            "exp(pi*sqrt(163)) - 262537412640768744",
            10,
            lambda: mpmath.exp(mpmath.pi * mpmath.sqrt(163)) - 262537412640768744,
        ),
        ("sum(1/k^3, k, 1, inf)", 50, lambda: mpmath.zeta(3)),
        ("integral(exp(-x^2), x, 0, 1)", 30, lambda: mpmath.sqrt(mpmath.pi) / 2 * mpmath.erf(1)),
        ("integral(sin(x)/x, x, 0, 1)", 6, lambda: mpmath.si(1)),
        ("limit((1 + 1/n)^n, n, inf)", 20, lambda: mpmath.e),
        ("root(x*exp(x) - 1, x, 0, 1)", 20, lambda: mpmath.lambertw(1)),
    ],
)
def test_a_value_has_its_digits_and_a_certificate(expression, digits, reference):
    found = value(expression, digits=digits)
    assert isinstance(found, Enclosure) and found.verdict == "certified" and contains(found, reference)
    assert found.hi - found.lo < abs(found.lo) / 10**digits
    lo, _, hi = verify(found.certificate).split(" <= ")
    assert (Fraction(lo), Fraction(hi)) == (found.lo, found.hi)


@pytest.mark.parametrize(("expression", "exact"), [("sin(pi)", 0), ("log(8)/log(4)", "3/2"), ("sqrt(2)^2/7", "2/7")])
def test_a_rational_value_is_exact(expression, exact):
    assert value(expression).exact == Fraction(exact)


def test_a_value_near_a_rational_is_not_taken_for_it():
    assert value("1/2 + exp(-200)").exact is None
    assert value("1/2 + exp(-200) - 1/2").lo > 0


def test_a_value_near_a_tie_is_rounded_the_right_way():
    assert f"{value('0.125 + exp(-60)', digits=2):.2f}" == "0.13"
    assert f"{value('0.125 - exp(-60)', digits=2):.2f}" == "0.12"


def test_digits_out_of_reach_give_a_wider_enclosure_so_marked():
    found = value("integral(1/(1 + x^2), x, 0, 1)", digits=300, budget=1000)
    assert found.verdict == "undecided" and contains(found, lambda: mpmath.pi / 4)


@pytest.mark.parametrize(
    ("expression", "cause"),
    [
        ("0*log(0)", "undefined"),
        ("sum(1/k, k, 1, inf)", "undefined"),
        ("exp(10^7)", "too large"),
        ("x", "x has no"),
        (2, "text"),
    ],
)
def test_what_has_no_value_is_an_error(expression, cause):
    with pytest.raises(InputError, match=cause):
        value(expression)


def test_a_table_has_a_row_for_each_point_and_a_certificate_for_each_cell():
    found = table(["f(x)", "x^δ"], {"x": [1, "1/2"], "δ": "1:2:1"}, let="f(x) = log(x)/(x - 1)")
    assert [(row["x"], row["delta"]) for row in found.rows] == [(0.5, 1), (0.5, 2), (1, 1), (1, 2)]
    assert contains(found.rows[0]["f(x)"], lambda: mpmath.log(4)) and found.rows[1]["x^δ"].exact == Fraction(1, 4)
    assert found.rows[2]["f(x)"] is None and len(found.faults) == 2
    assert sum(verify(certificate).startswith("UNDEFINED") for certificate in found.certificates) == 2
    assert found.text("csv").splitlines()[1::2] == ["0.5,1,1.38629,0.5", "1,1,undefined,1"]
    assert r"$\text{undefined}$" in str(found)
    with pytest.raises(InputError, match="latex, csv or markdown"):
        found.text("html")
