"""Inequalities with roots in several variables."""

import pytest

from certify import prove, verify
from certify.kernel.domains import Domain
from certify.kernel.numbers import precision
from certify.kernel.reader import read_formula, read_ranges
from certify.kernel.rules import Goal, apply
from certify.kernel.statements import condition
from certify.prover.numeric import SAMPLE_BITS
from certify.prover.search import Search
from certify.prover.strategy import strategy
from certify.prover.tactics.radicals import cloud, hoelder, naming, powers, scaling, tangents

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

POSITIVE, CLOSED, REAL = ([f"{name} in {ends}" for name in "xyz"] for ends in ("(0, inf)", "[0, inf)", "(-inf, inf)"))


def cyclic(term):
    return " + ".join(term.translate(str.maketrans("xyz", order)) for order in ("xyz", "yzx", "zxy"))


def by_powers(search, goal):
    return powers.by_powers(search, goal, (2, 3, 4))


def as_powers(search, goal):
    return naming.as_powers(search, goal, decisive=True)


def on_a_cloud(tactic):
    def attempts(search, goal):
        yield from tactic(search, cloud.Cloud(search, goal))

    return lambda search, goal: cloud.quietly(attempts(search, goal))


by_weights, by_newton, by_planes = map(on_a_cloud, (hoelder.by_weights, tangents.by_newton, tangents.by_planes))


@pytest.mark.parametrize(
    ("tactic", "claim", "ranges", "given"),
    [
        (by_powers, "x + 2*y + 2*z <= 3*sqrt(x^2 + y^2 + z^2)", REAL, []),
        (by_powers, "sqrt(x^2 + 1) + sqrt(y^2 + 4) >= sqrt((x + y)^2 + 9)", REAL[:2], []),
        (by_powers, "sqrt(x^2 + y^2) >= x - 2*y", CLOSED[:2], []),
        (naming.as_variables, cyclic("(x^2 - y*z)*sqrt(y + z)") + " >= 0", CLOSED, []),
        (as_powers, "2*x + y >= 3*(x^2*y)^(1/3)", CLOSED[:2], []),
        (
            naming.as_gaps,
            cyclic("sqrt(x + y - z)") + " <= sqrt(3*(x + y + z))",
            POSITIVE,
            ["x + y > z", "y + z > x", "z + x > y"],
        ),
        (scaling.homogeneous, cyclic("sqrt(x + y*z)") + " <= 2", POSITIVE, ["x + y + z = 1"]),
        (scaling.homogeneous, cyclic("sqrt(x + y)") + " <= 6", POSITIVE, ["x + y + z <= 6"]),
        (by_weights, cyclic("x/sqrt(x^2 + 15*y*z)") + " >= 3/4", POSITIVE, []),
        (by_weights, cyclic("sqrt(x/(x + y))") + " <= 3/sqrt(2)", POSITIVE, []),
        (by_weights, cyclic("(x/(y + z))^(2/3)") + " > 3/2", POSITIVE, []),
        (by_weights, cyclic("x*sqrt(y + z)") + " <= sqrt(2*(x + y + z)^3/3)", CLOSED, []),
        (by_newton, cyclic("x/(x + sqrt((x + y)*(x + z)))") + " <= 1", POSITIVE, []),
        (by_planes, cyclic("sqrt(x^2 + (2 - y)^2)") + " >= 3*sqrt(2)", REAL, []),
    ],
)
def test_the_first_attempt_of_a_tactic_is_a_whole_proof(tactic, claim, ranges, given):
    domain = Domain(read_ranges(ranges), given=[read_formula(text, "xyz") for text in given])
    goal, search = Goal(domain, *condition(read_formula(claim, "xyz"))), Search(strategy, None)
    with precision(SAMPLE_BITS):
        proof = search.within(1_000_000, lambda: next(tactic(search, goal))())
    open_goals = [goal]
    for step in proof:
        open_goals[:1] = apply(open_goals[0], step)
    assert not open_goals


@pytest.mark.parametrize(
    ("claim", "ranges", "given"),
    [
        (cyclic("sqrt(x^3/(x^3 + (y + z)^3))") + " >= 1", POSITIVE, []),
        (cyclic("sqrt(x)") + " >= x*y + y*z + z*x", CLOSED, ["x + y + z = 3"]),
        (cyclic("1/sqrt(1 + x^2)") + " <= 3/2", POSITIVE, ["x + y + z = x*y*z"]),
    ],
)
def test_tactics_combine_and_their_certificate_is_accepted(claim, ranges, given):
    answer = prove(claim, *ranges, given=given)
    assert answer.verdict == "proved"
    verify(answer.certificate)


@pytest.mark.parametrize(
    "claim",
    [
        cyclic("x/sqrt(x^2 + 15*y*z)") + " > 3/4",
        cyclic("sqrt(x/(x + y))") + " <= 3/sqrt(2) - 10^-30",
        cyclic("x/(x + sqrt((x + y)*(x + z)))") + " <= 1 - 10^-30",
    ],
)
def test_a_claim_that_fails_by_less_than_floats_can_see_is_not_proved(claim):
    assert prove(claim, *POSITIVE, budget=200_000).verdict != "proved"
