"""A normal form has the value of its term, and two terms share one only if they are equal."""

import pytest

from certify.kernel.domains import Domain
from certify.kernel.errors import Rejected
from certify.kernel.normal import equal, normal_forms
from certify.kernel.parser import parse_ranges, parse_term
from certify.kernel.statements import ANY
from certify.kernel.terms import substitute

# Shapes that set off the laws, which random terms seldom do.
SHAPES = ["x", "exp(x + y)", "log(x^2*y^2)", "sqrt(x^2*y^4)", "abs(x*y)", "exp(log(abs(x))/2)", "W(x*exp(x))"]
SHAPES += ["sin(2*x + 7*pi/12)", "cos(atan(x) - y)", "atan(1/x)", "floor(x + floor(y))", "(x*y)^(2/3)", "exp(W(x))"]


def test_generated_forms_keep_their_values(oracle):
    checked = 0
    for _ in range(700):
        shape = parse_term(oracle.random.choice(SHAPES))
        term, (ranges, points) = substitute(shape, {"x": oracle.term(2), "y": oracle.term(1)}), oracle.box()
        domain = Domain(parse_ranges(ranges))
        if not domain.shows(term, ANY):
            continue
        try:
            field, (form,) = normal_forms(domain, term)
        except Rejected:
            continue
        for point, value in oracle.samples(term, points[:2]):
            for _, other in oracle.samples(field.term(form), [point]):
                checked += 1
                assert oracle.close(value, other), (term, ranges)
    assert checked > 300


def agree(left, right, *ranges):
    return equal(Domain(parse_ranges(ranges)), parse_term(left), parse_term(right))


@pytest.mark.parametrize(
    ("left", "right", "true_on", "false_on"),
    [
        ("sqrt(x^2)", "x", "[0, 1]", "[-1, 1]"),
        ("(x^2)^(3/2)", "-x^3", "[-1, 0]", "[-1, 1]"),
        ("exp(log(x^2)/2)", "x", "(0, 1]", "[-1, 0)"),
        ("abs(x)", "-x", "[-1, 0]", "[-1, 1e-50]"),
        ("max(x, 1)", "1", "[0, 1]", "[0, 2]"),
        ("W(x*exp(x))", "x", "[-1, 1]", "[-2, 1]"),
        ("Wm1(x*exp(x))", "x", "[-3, -1]", "[-3, -1/2]"),
        ("atan(x) + atan(1/x)", "pi/2", "(0, 1]", "[-1, 0)"),
        ("sin(2*pi*x)", "0", "0..5", "[0, 5]"),
        ("floor(x + 1/2)", "x", "0..5", "[0, 5]"),
        ("ceil(x)", "1", "(0, 1]", "[0, 1]"),
    ],
)
def test_a_law_is_used_only_where_it_holds(left, right, true_on, false_on):
    assert agree(left, right, f"x in {true_on}")
    assert not agree(left, right, f"x in {false_on}")


@pytest.mark.parametrize("n", range(-25, 26))
def test_twelfths_of_pi(oracle, n):
    for name in ("sin", "cos"):
        term = parse_term(f"{name}({n}*pi/12)")
        field, (form,) = normal_forms(Domain([]), term)
        assert oracle.close(oracle.value(field.term(form), {}), getattr(oracle.mp, name)(n * oracle.mp.pi / 12))


@pytest.mark.parametrize("term", ["(x + y + z + 1)^200", "exp((x^1500 + 1)/x^1500)"])
def test_a_form_past_the_limits_is_rejected(term):
    with pytest.raises(Rejected, match="limit"):
        agree(term, "0", "x in [1, 2]", "y in [1, 2]", "z in [1, 2]")
