"""`bound` against closed forms and mpmath, with each certificate replayed and read."""

from fractions import Fraction

import mpmath
import pytest
from mpmath import cos, e, exp, log, pi, sin, sqrt

from certify import InputError, bound
from certify.kernel.certificates import statement_of, verify

REALS = "in (-inf, inf)"
HEADLINE = "2t/(pi*(1 - cos(t)))", "t in (0, pi]"


def turning(function, start):
    return function(mpmath.findroot(lambda x: mpmath.diff(function, x), start))


def headline():
    return turning(lambda t: 2 * t / (pi * (1 - cos(t))), 2.3)


def holds(enclosure, reference):
    lo, hi = (mpmath.mpf(end.numerator) / end.denominator for end in (enclosure.lo, enclosure.hi))
    return lo - mpmath.mpf(10) ** -75 <= reference <= hi + mpmath.mpf(10) ** -75


@pytest.fixture(autouse=True)
def _many_digits():
    with mpmath.workdps(90):
        yield


def on_circle(t):
    return exp(cos(t)) + sin(t)


# The expression, its ranges, its conditions, the digits, and the infimum and supremum.
PROBLEMS = [
    (HEADLINE[0], [HEADLINE[1]], [], 60, lambda: (headline(), None)),
    ("sin(x)/x", ["x in (0, inf)"], [], 30, lambda: (turning(lambda x: sin(x) / x, 4.5), 1)),
    ("(x - log(1+x))/x^2", ["x in (0, inf)"], [], 12, lambda: (0, 0.5)),
    ("(1 + 1/n)^n", ["n in 1..inf"], [], 12, lambda: (2, e)),
    ("(-1)^n*n/(n + 1)", ["n in 0..inf"], [], 12, lambda: (-1, 1)),
    ("max(cos(x), x)", ["x in [0, 1]"], [], 30, lambda: (mpmath.findroot(lambda x: cos(x) - x, 0.7), 1)),
    ("x - floor(x)", ["x in [0, 3]"], [], 12, lambda: (0, 1)),
    ("1 - 2exp(-10^8*(x - 0.7371)^2)", ["x in [0, 0.74]"], [], 12, lambda: (-1, 1)),
    ("x*sin(x)", ["x in [0, inf)"], [], 12, lambda: (None, None)),
    ("x/(1 + x)*sin(x)", ["x in [0, inf)"], [], 12, lambda: (-1, 1)),
    ("1/(x - 1)", ["x in [0, 2]"], ["x != 1"], 12, lambda: (None, None)),
    ("exp(-10x^2)", ["x in [0, 20]"], [], 12, lambda: (exp(-4000), 1)),
    ("x", ["x in [0, 1]"], ["x = 2/7 or x = 5/8"], 12, lambda: (mpmath.mpf(2) / 7, 0.625)),
    ("x*y*(1 - x - y)", ["x in [0, 1]", "y in [0, 1 - x]"], [], 12, lambda: (0, mpmath.mpf(1) / 27)),
    ("x*exp(-x)*cos(y) + y/5", ["x in [0, inf)", "y in [0, x]"], [], 12, lambda: (0, None)),
    ("x + y", ["x in (0, 1)", "y in (0, 1)"], ["x^2 + y^2 < 1"], 12, lambda: (0, sqrt(2))),
    (
        "exp(x) + y",
        [f"x {REALS}", f"y {REALS}"],
        ["x^2 + y^2 = 1"],
        12,
        lambda: (turning(on_circle, 4.2), turning(on_circle, 0.4)),
    ),
    (
        "3abs(x - y) + (x - 1)^2 + exp(y)",
        ["x in [-1, 1]", "y in [-1, 1]"],
        [],
        20,
        lambda: (turning(lambda x: (x - 1) ** 2 + exp(x), 0.3), 10 + e),
    ),
    ("a/(b+c) + b/(a+c) + c/(a+b)", [f"{name} in (0, inf)" for name in "abc"], [], 12, lambda: (1.5, None)),
]


@pytest.mark.parametrize(("text", "ranges", "given", "digits", "references"), PROBLEMS, ids=[p[0] for p in PROBLEMS])
def test_the_enclosures_are_narrow_and_hold_the_references(text, ranges, given, digits, references):
    found = bound(text, *ranges, given=given, digits=digits)
    assert found.verdict == "certified"
    for side, enclosure, reference in zip(("inf", "sup"), (found.inf, found.sup), references(), strict=True):
        if reference is None:
            assert enclosure is None
            assert verify(found.certificates[f"{side}-limit"]).endswith("= -inf" if side == "inf" else "= inf")
        else:
            assert holds(enclosure, reference)
            assert enclosure.hi - enclosure.lo <= (abs(enclosure.hi) or Fraction(1, 10**digits)) / 10**digits
            proved = statement_of(found.certificates[f"{side}-bound"])
            assert (proved.sides[0], proved.ranges, proved.given) == (found.term, found.ranges, found.given)
            assert {f"{side}-point", f"{side}-limit"} & found.certificates.keys()
    for certificate in found.certificates.values():
        verify(certificate)


def test_the_ends_are_the_numbers_in_the_certificates():
    found = bound(*HEADLINE)
    below, above = (statement_of(found.certificates[name]) for name in ("inf-bound", "inf-point"))
    assert (below.relations, below.sides[1].value) == ((">=",), found.inf.lo)
    assert (above.relations, above.sides[1].value) == ((">",), found.inf.hi)
    assert verify(found.certificates["inf-point"]).startswith("FALSE at t = ")
    assert verify(found.certificates["sup-path"]).startswith("0 < t and t <= pi  for t in (0, ")


@pytest.mark.parametrize(
    ("text", "where", "constants"),
    [
        ("sin(x)/x", "x in (0, pi/2]", ("2/pi", "1")),
        ("atan(x)", f"x {REALS}", ("-pi/2", "pi/2")),
        ("x*(1 - x)", "x in [0, 1]", ("0", "1/4")),
        ("(x - log(1+x))/x^2", "x in (0, 1]", ("1 - log(2)", "1/2")),
    ],
)
def test_simple_constants_are_named(text, where, constants):
    found = bound(text, where)
    assert (str(found.infimum.constant), str(found.supremum.constant)) == constants


def test_a_near_miss_is_not_taken_for_a_simple_constant():
    found = bound("x*(1 - x) + sin(x)/10^40", "x in [0, 1]")
    assert found.sup.hi > Fraction(1, 4)
    assert str(found.supremum.constant) != "1/4"


def test_a_large_finite_supremum_is_not_called_unbounded():
    assert bound("1/(x + 10^-50)", "x in (0, 1]").sup.exact == 10**50


def test_definitions():
    assert holds(bound("H(p)", "p in (0, 1)", let="H(p) = -p*log(p) - (1-p)*log(1-p)").sup, log(2))


def test_a_small_budget_gives_a_wider_enclosure_and_never_none():
    found = bound(*HEADLINE, budget=1)
    assert (found.verdict, found.infimum.status, found.supremum.status) == ("undecided", "wide", "undecided")
    assert holds(found.inf, headline())
    with pytest.raises(ValueError, match="undecided"):
        _ = found.sup


def test_a_point_without_a_value():
    found = bound("1/x", "x in [-1, 1]")
    assert (found.verdict, found.witness) == ("undefined", {"x": "0"})
    assert verify(found.certificates["undefined"]).startswith("UNDEFINED at x = 0")


@pytest.mark.parametrize(
    ("where", "options"),
    [
        ("x in [1, 0]", {}),
        ("x in [0, 1]", {"given": "x > 2"}),
        ("y in [0, 1]", {}),
        ("x in [0, 1]", {"digits": 0}),
        ("x in [0, 1]", {"digits": 61}),
        ("x in [0, 1]", {"budget": 0}),
        ("x in [0, 1]", {"timeout": -1}),
    ],
)
def test_bad_input(where, options):
    with pytest.raises(InputError):
        bound("x", where, **options)
