"""What `prove` takes and what it says: hints, budgets, SymPy relations and bad input."""

import re

import pytest
import sympy

from certify import prove
from certify.kernel.certificates import verify
from certify.kernel.errors import InputError

# Equality holds where x*exp(x) = 1, a point that the search cannot name.
STUCK = ("x*exp(x) - 1 >= log(x) + x", "x in [1/10, 1]")


def test_undecided_names_where_it_stuck():
    answer = prove(*STUCK, budget=60_000)
    assert (answer.verdict, answer.certificate, answer.witness) == ("undecided", None, None)
    assert "budget" in answer.detail
    assert "exp(x)" in answer.detail
    assert float(re.search(r"near x = ([\d.]+)", answer.detail)[1]) == pytest.approx(0.567143, abs=1e-3)


def test_a_timeout_gives_undecided():
    answer = prove("tanh(x) <= x", "x in [0, 1]", timeout=1e-9)
    assert answer.verdict == "undecided"
    assert "timeout" in answer.detail


def test_the_budget_makes_answers_repeatable():
    def answers():
        return [prove("tanh(x) <= atan(x)", "x in [0, 4]", budget=4**power) for power in range(2, 11)]

    first = answers()
    prove("tanh(x) <= x", "x in [0, 4]")
    assert [(a.detail, a.certificate) for a in answers()] == [(a.detail, a.certificate) for a in first]
    assert (first[0].verdict, first[-1].verdict) == ("undecided", "proved")


def test_an_answer_is_not_a_truth_value():
    with pytest.raises(TypeError, match="verdict"):
        bool(prove("1 < 0"))


@pytest.mark.parametrize(
    "hint",
    ["split x at 1/2", "split x at 7", "factor x", "factor x - 1/2", "factor 0", "have x < 0", "have 1/0 > 0"]
    + ["have abs(cos(x) - x) > 0", "substitute x = t^2", "substitute x = t + 1 for t in [0, 1]"],
)
def test_a_wrong_hint_proves_nothing(hint):
    answer = prove(*STUCK, hints=[hint], budget=20_000)
    assert answer.verdict == "undecided"


@pytest.mark.parametrize(
    ("claim", "bounds", "hint", "budget"),
    [
        (
            "exp(x - atan(2)) >= 1 + sin(x - atan(2))*(1 - (x - atan(2))^2*x/9)",
            "x in [1, 2]",
            "split x at atan(2)",
            60_000,
        ),
        ("sin(x^2) + cos(2*x^2) <= 6/5", "x in [0, inf)", "substitute x = sqrt(t)", 15_000),
        ("sin(1/x) + cos(1/x) + x/20 <= 3/2", "x in (0, 1]", "substitute x = 1/t for t in [1, inf)", 100_000),
        ("(x + 1)^200*tanh(x) <= x*(x + 1)^200", "x in [0, 1]", "factor (x + 1)^200", 10_000),
        (
            "exp(x)*(exp(cos(x) - x) - 1 - cos(x) + x) + sin(x)*(exp(cos(x) - x) - 1 - cos(x) + x)^3 >= 0",
            "x in [0, 1]",
            "have exp(cos(x) - x) - 1 - cos(x) + x >= 0",
            50_000,
        ),
    ],
)
def test_each_kind_of_hint_helps(claim, bounds, hint, budget):
    assert prove(claim, bounds, budget=budget).verdict == "undecided"
    answer = prove(claim, bounds, hints=[hint], budget=budget)
    assert answer.verdict == "proved"
    assert verify(answer.certificate) == str(answer.statement)


def test_a_wrong_hint_does_not_lose_a_proof():
    assert prove("tanh(x) <= x", "x in [0, 1]", hints=["have x < 0"]).verdict == "proved"


@pytest.mark.parametrize("hint", ["guess", "split y at 1", "split 2 at 1", "substitute x = x + 1", "factor ("])
def test_an_unreadable_hint_is_an_input_error(hint):
    with pytest.raises(InputError):
        prove("x <= 1", "x in [0, 1]", hints=[hint])


def test_sympy_relations():
    x = sympy.Symbol("x")
    proved = prove(sympy.tanh(x) <= x, "x in [0, inf)")
    assert verify(proved.certificate) == str(prove("tanh(x) <= x", "x in [0, inf)").statement)
    assert prove(sympy.Eq(sympy.cosh(x) ** 2, 1 + sympy.sinh(x) ** 2), "x in [-1, 1]").verdict == "proved"
    assert prove(x**2 > 0, "x in [-1, 1]").witness == {"x": "0"}
    assert prove(sympy.Ne(x, 1), "x in [-1, 1]").witness == {"x": "1"}
    for other in (x + 1, sympy.true, True):
        with pytest.raises(InputError, match="condition is (text|a relation)|already reduced"):
            prove(other, "x in [0, 1]")


@pytest.mark.parametrize(
    "ranges", [["x in [1, 0]"], ["x in (1, 1)"], ["x in 5..2"], ["x in [pi, 3]"], ["y in [0, 1]", "x in [2, y]"]]
)
@pytest.mark.parametrize("claim", ["x < x", "x <= x"])
def test_an_empty_range_is_an_input_error(claim, ranges):
    with pytest.raises(InputError, match="no point|empty"):
        prove(claim, *ranges)


@pytest.mark.parametrize("limit", [{"budget": 0}, {"timeout": -1}, {"timeout": float("nan")}])
def test_limits_must_be_positive(limit):
    with pytest.raises(InputError, match="positive"):
        prove("1 < 2", **limit)
