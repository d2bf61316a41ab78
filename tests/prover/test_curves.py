"""Transcendental inequalities in several variables, with equality along a curve or in a limit."""

import pytest

from certify import prove
from certify.kernel.certificates import verify
from certify.kernel.numbers import precision
from certify.kernel.rules import goals
from certify.language.parser import parse_statement
from certify.prover.certificates import certificate_of
from certify.prover.numeric import SAMPLE_BITS
from certify.prover.search import Search
from certify.prover.strategy import strategy
from certify.prover.tactics import contact, powers, rolle, scaling, variables

DIVERGENCE = "a*log(a/b) + (1 - a)*log((1 - a)/(1 - b))"
SQUARE = ["a in (0, 1)", "b in (0, 1)"]
HELLINGER = "((sqrt(a) - sqrt(b))^2 + (sqrt(1 - a) - sqrt(1 - b))^2)"


def stated(claim, ranges):
    statement = parse_statement(claim, ranges)
    return statement, goals(statement)[-1]


@pytest.mark.parametrize(
    ("tactic", "claim", "ranges"),
    [
        # Zero at t = 0 and at its mirror image, t = -2a.
        (
            rolle.sign_patterns,
            "log(cosh(a + t)/cosh(a)) - t*tanh(a) <= tanh(a)/(2*a)*t^2",
            ["a in [1, 2]", "t in (-inf, inf)"],
        ),
        # It rises and falls, and has only a limit at 0.
        (rolle.sign_patterns, "(1 + x)^p + (1 - x)^p <= 2^(p - 1)*(1 + x^p)", ["p in [2, 9]", "x in (0, 1)"]),
        (contact.polynomial_bound, f"{DIVERGENCE} >= 2*(a - b)^2 + 4/9*(a - b)^4 + 32/135*(a - b)^6", SQUARE),
        (powers.bernoulli, "a^b + 2*b^a > 1", SQUARE),
        (scaling.by_ratio, "(x - y)*(log(x) - log(y)) >= 4*(sqrt(x) - sqrt(y))^2", ["x in (0, 9)", "y in (0, x]"]),
        (scaling.by_outcomes, f"{DIVERGENCE} >= {HELLINGER}", SQUARE),
    ],
)
def test_a_tactic_finds_a_proof_that_the_kernel_accepts(tactic, claim, ranges):
    statement, goal = stated(claim, ranges)
    search = Search(strategy, None)
    with precision(SAMPLE_BITS):
        proof = search.within(1_000_000, lambda: search.first(tactic(search, goal)))
    assert proof is not None
    verify(certificate_of(statement, "inequality", proof=proof))


@pytest.mark.parametrize(
    ("claim", "ranges"),
    [
        (f"{DIVERGENCE} >= 2*(a - b)^2 + (4/9 + 1/1000)*(a - b)^4", SQUARE),
        (f"{DIVERGENCE} > {HELLINGER}", SQUARE),
        ("a^b + b^a > 1 + 1/10^9", SQUARE),
    ],
)
def test_a_claim_just_past_a_sharp_one_is_not_proved(claim, ranges):
    assert prove(claim, *ranges, budget=100_000).verdict != "proved"


@pytest.mark.parametrize(
    ("ranges", "expected"),
    [
        (["x in [0, 1)", "y in (x, 1)"], ["y in (0, 1)", "x in [0, y)"]),
        (["x in (0, inf)", "y in (0, x]"], ["y in (0, inf)", "x in [y, inf)"]),
    ],
)
def test_a_triangle_is_written_the_other_way_round(ranges, expected):
    assert list(map(str, variables.exchanged(stated("x >= y", ranges)[1].domain))) == expected
