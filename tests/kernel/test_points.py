"""Deciding a claim at one point."""

from fractions import Fraction

import pytest

from certify.kernel.certificates import witness_verdict
from certify.kernel.errors import InputError
from certify.kernel.numbers import Enclosure
from certify.kernel.points import decide
from certify.kernel.reader import read_statement, read_term
from certify.kernel.statements import Statement
from certify.kernel.terms import ZERO
from certify.language.parser import parse_claim


@pytest.mark.parametrize(
    ("claim", "holds"),
    [
        ("sqrt(2)^2 = 2", True),
        ("sqrt(2)^2 < 2", False),
        ("log(6) = log(2) + log(3)", True),
        ("1 + exp(-2000) > 1", True),
        ("1 + exp(-2000) = 1", False),
        ("W(-1/e) = -1", True),
        ("(-2)^(log(8)/log(2)) = -8", True),
        ("1 < 2 < 2", False),
    ],
)
def test_exact_and_close_cases(claim, holds):
    assert decide(parse_claim(claim), {}).holds is holds


@pytest.mark.parametrize("side", ["0^0", "1/sin(pi)", "log(sqrt(2)^2 - 2)", "(-8)^(1/3)", "Wm1(0)", "W(-1)", "Ei(0)"])
def test_undefined_is_not_false(side):
    assert decide(parse_claim(f"0*{side} > 1"), {})[:2] == (None, True)


def test_an_enclosure_decides_only_what_holds_throughout():
    x = {"x": Enclosure(Fraction(0), Fraction(1))}
    answers = [decide(parse_claim(claim), x)[:2] for claim in ("x >= 0", "x > 1", "x > 0", "x = 1/2", "1/x > 0")]
    assert answers == [(True, False), (False, False), (None, False), (None, False), (None, False)]


def test_an_enclosure_includes_its_upper_end():
    assert decide(parse_claim("x < 1"), {"x": Enclosure(Fraction(0), Fraction(1))}).holds is None


def test_the_sides_that_are_reported_hold_their_values():
    root, _ = decide(parse_claim("sqrt(x) > 1"), {"x": Enclosure.point(2)}).sides
    assert root.lo**2 < 2 < root.hi**2


def test_a_missing_value_or_an_empty_enclosure():
    for values in ({}, {"x": Enclosure(Fraction(1), Fraction(0))}):
        with pytest.raises(InputError, match="x"):
            decide(parse_claim("x > 0"), values)


def test_generated_signs_agree_with_mpmath(oracle):
    checked = 0
    for _ in range(400):
        term, values = oracle.term(3), {name: Fraction(oracle.random.randint(-200, 200), 97) for name in "xy"}
        for _, value in oracle.samples(term, [{name: oracle.real(x) for name, x in values.items()}]):
            if value:
                holds, undefined, _ = decide(Statement((term, ZERO), (">",)), values)
                # Left of 0 the higher polygamma functions have no enclosure.
                assert not undefined and (holds == (value > 0) or (holds is None and "polygamma" in str(term))), term
                checked += 1
    assert checked > 150


@pytest.mark.parametrize(
    ("root", "verdict"),
    [
        ("root(x - cos(x), x, 0, 1)", "undefined"),
        (f"root(x - cos(x) + 1/{10**50}, x, 0, 1)", None),
        ("root(x - cos(x), x, 2, 3)", None),
    ],
)
def test_a_witness_that_is_a_root_meets_its_own_equation(root, verdict):
    statement = read_statement("1/(x - cos(x)) != 0", ["x in [0, 3]"])
    assert witness_verdict(statement, {"x": read_term(root)}) == verdict
