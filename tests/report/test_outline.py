"""The certificates are written by hand, so that the outlines do not change with the prover's search."""

import json
import re
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from certify import explain
from certify.kernel.classics import ENVELOPES, STATED
from certify.kernel.rules import RULES
from certify.kernel.terms import call, num, substitute, var
from certify.language.parser import parse_term
from certify.report.text.outline import MAX_LINES
from certify.report.text.outline_rules import ENDINGS, MOVES, THEOREMS
from certify.report.text.outline_terms import LONGEST_TERM, collected, shortened, tidied

ENCLOSE = {"rule": "enclose"}
FIXTURES = Path(__file__).parents[1] / "fixtures"


def outline(claim, ranges, *proof):
    statement = {"claim": claim, "for": ranges}
    return explain({"format": 1, "kind": "inequality", "statement": statement, "proof": list(proof)}).splitlines()


def split(at):
    return {"rule": "split", "var": "x", "at": at, "point": "left"}


def monotone(end):
    return [{"rule": "monotone", "var": "x", "from": end}, ENCLOSE, ENCLOSE]


def test_a_run_of_splits_is_one_line_however_deep():
    steps = [step for k in range(1, 1500) for step in (split(f"{k}/1500"), ENCLOSE)]
    assert outline("x < 2", ["x in [0, 1]"], *steps, ENCLOSE) == [
        "2 - x > 0 for x in [0, 1], by interval arithmetic on 1500 pieces."
    ]


def test_each_case_has_its_direction_and_its_end():
    assert outline("1 + x <= exp(x)", ["x in [-1, 1]"], split("0"), *monotone("hi"), *monotone("lo")) == [
        "f = exp(x) - (1 + x) >= 0 for x in [-1, 1], by cases:",
        "  f >= 0 for x in [-1, 0], as f is nonincreasing and f(0) = 0:",
        "    f' = exp(x) - 1 <= 0, by inspection.",
        "  f >= 0 for x in (0, 1], as f is nondecreasing and f(0) = 0:",
        "    f' = exp(x) - 1 >= 0, by inspection.",
    ]


def test_a_factor_gets_a_letter_that_is_no_variable():
    fact, product = "exp(x) - 1 - x", "f*(exp(x) - 1 - x)"
    steps = [{"rule": "have", "term": fact, "is": ">= 0"}, *monotone("lo"), {"rule": "rewrite", "to": product}, ENCLOSE]
    assert outline("f*exp(x) >= f + f*x", ["f in [0, 1]", "x in [0, 1]"], *steps)[:2] == [
        "f*exp(x) - (f + f*x) = f*g >= 0 for f in [0, 1], x in [0, 1], since f >= 0 and g >= 0:",
        "  g = exp(x) - 1 - x >= 0, as g is nondecreasing and g(0) = 0:",
    ]


def test_side_conditions_are_left_out():
    steps = [{"rule": "have", "term": "log(x)", "is": "defined"}, ENCLOSE, {"rule": "rewrite", "to": "0"}, ENCLOSE]
    assert outline("log(x^2) = 2*log(x)", ["x in [1, 2]"], *steps) == [
        "log(x^2) - 2*log(x) = 0 for x in [1, 2], by algebra."
    ]


def test_a_long_outline_says_what_it_leaves_out():
    facts = [step for k in range(1, 40) for step in ({"rule": "have", "term": f"{k}*x", "is": ">= 0"}, *monotone("lo"))]
    assert outline("x < 2", ["x in [0, 1]"], *facts, ENCLOSE) == [
        "2 - x > 0 for x in [0, 1], by 157 machine-checked steps that are not shown."
    ]
    assert len(outline(" < ".join(map(str, range(40))), [], *[ENCLOSE] * 39)) == MAX_LINES


@pytest.mark.parametrize(
    "text", [" + ".join(f"sin({k}*x)" for k in range(200)), "exp(" * 30 + "x" + ")" * 30, "9" * 200 + "*x"]
)
def test_a_shortened_term_keeps_its_brackets(text):
    short = shortened(parse_term(text))
    assert "..." in short and len(short) <= LONGEST_TERM
    assert short.count("(") == short.count(")")


TERMS = st.recursive(
    st.sampled_from([var("x"), var("y"), *map(num, (0, 1, -1, 2, Fraction(-1, 2), Fraction(69, 100)))]),
    lambda inner: (
        st.builds(call, st.sampled_from(["add", "sub", "mul", "div"]), inner, inner)
        | st.builds(call, st.just("neg"), inner)
        | st.builds(lambda base, power: base**power, inner, st.integers(1, 2))
    ),
    max_leaves=12,
)


@settings(derandomize=True, max_examples=400, deadline=None, database=None)
@given(TERMS)
def test_tidying_keeps_the_value(term):
    point = {"x": num(Fraction(7, 3)), "y": num(Fraction(-5, 11))}
    value = substitute(term, point)
    for simpler in (tidied(term), collected(term), collected(term, combines=False)):
        assert value.op != "num" or substitute(simpler, point) is value


@pytest.mark.parametrize("file", sorted(FIXTURES.glob("format-*/certificates/*.json")), ids=lambda file: file.stem)
def test_every_stored_proof_has_an_outline(file):
    stored, text = json.loads(file.read_text("utf-8")), explain(file)
    assert len(text.splitlines()) <= MAX_LINES + 1 and "#" not in text
    if stored["kind"] in ("inequality", "counterexample"):
        assert bool(re.search(", (by|as|since|part by part)", text)) == ("proof" in stored)


def test_every_rule_has_words():
    own = {"enclose", "taylor", "split", "have", "rewrite", "instance", "pin", "absurd"}
    assert {*MOVES, *ENDINGS, *own, "monotone", "concave", "increasing"} == set(RULES)
    assert set(THEOREMS) == {*STATED, *ENVELOPES}


def test_a_case_shows_its_hypothesis():
    lines = explain(FIXTURES / "format-2/certificates/rule-cases.json").splitlines()
    assert "by cases on whether x < 0" in lines[0]
    assert [line.partition(",")[0] for line in lines[1::2]] == ["  f = 0 given x < 0", "  f = 0 given x >= 0"]


def test_an_end_that_is_a_limit_reads_as_one():
    limit = "limit(1/x, x, inf)"
    steps = [
        {"rule": "monotone", "var": "x", "from": "hi", "limits": ["hi"]},
        {"rule": "approach", "term": limit},
        {"rule": "squeeze", "term": "limit(1/(1/x), x, 0, right)", "var": "x", "lower": "x", "upper": "x", "from": "1"},
        *[ENCLOSE, {"rule": "rewrite", "to": "0"}, ENCLOSE],
        *[{"rule": "continuity", "term": "limit(x, x, 0, right)", "var": "x"}, ENCLOSE, ENCLOSE],
    ]
    statement = {"claim": "1/x >= 0", "for": ["x in [1, inf)"]}
    assert "limit(f, x, inf) = 0" in explain(
        {"format": 2, "kind": "inequality", "statement": statement, "proof": steps}
    )
