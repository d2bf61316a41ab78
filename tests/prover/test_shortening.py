"""A shortened proof shows the same statement from the same lemmas, in no more steps."""

import time

import pytest

from certify.kernel.certificates import cited, verify
from certify.kernel.numbers import precision
from certify.kernel.rules import goals
from certify.language.parser import parse_statement
from certify.prover.api import prove_statement, with_short_proof
from certify.prover.numeric import SAMPLE_BITS
from certify.prover.shortening import shortened

LOGARITHM = parse_statement("x/(1+x) <= log(1+x)", ["x in (-1, inf)"])
ENCLOSE = {"rule": "enclose"}


def short_proof(claim, *ranges):
    return prove_statement(parse_statement(claim, ranges), shorten=True).certificate["proof"]


def rules(proof):
    return [step["rule"] for step in proof]


def cuts(proof):
    return [step["at"] for step in proof if step["rule"] == "split"]


def edited(statement, proof, **options):
    with precision(SAMPLE_BITS):
        return shortened(goals(statement), proof, **options)


def test_the_lower_bound_on_the_logarithm_takes_two_cases():
    answer = prove_statement(LOGARITHM, shorten=True)
    proof = answer.certificate["proof"]
    assert cuts(proof) == ["0"]
    assert [step["to"] for step in proof if step["rule"] == "rewrite"] == ["x/(1 + x)^2"] * 2
    assert answer.detail == f"the kernel accepted a proof of {len(proof)} steps"
    assert len(proof) < len(prove_statement(LOGARITHM).certificate["proof"]) / 2


@pytest.mark.parametrize(
    ("claim", "ranges", "points"),
    [
        ("exp(2*x) >= 1 + 2*x", ["x in (-inf, inf)"], ["0"]),
        ("log(x) <= x/e", ["x in (0, inf)"], ["e"]),
        ("sin(x) >= x - x^3/6", ["x in [0, inf)"], []),
        ("log(x) >= 2*(x-1)/(x+1)", ["x in [1, inf)"], []),
        ("log(cosh(x)) <= x^2/2", ["x in (-inf, inf)"], ["0"]),
        ("(1 + 1/x)^x < e", ["x in (0, inf)"], []),
        ("x*log(x/y) >= x - y", ["x in (0, inf)", "y in (0, inf)"], ["x"]),
    ],
)
def test_a_range_is_cut_only_where_the_sides_touch(claim, ranges, points):
    proof = short_proof(claim, *ranges)
    assert cuts(proof) == points
    assert "taylor" not in rules(proof)


@pytest.mark.parametrize(
    ("claim", "written"),
    [
        ("atan(x) >= x/(1+x^2)", "2*x^2/(1 + x^2)^2"),
        ("log(cosh(x)) <= x^2/2", "x - sinh(x)/cosh(x)"),
        ("exp(-x) >= 1 - x", "1 - exp(-x)"),
    ],
)
def test_a_derivative_is_written_as_a_person_would(claim, written):
    assert written in [step.get("to") for step in short_proof(claim, "x in [0, inf)")]


def test_the_first_search_follows_a_plain_slope_to_infinity():
    answer = prove_statement(parse_statement("exp(x) >= 1 + x", ["x in (-inf, inf)"]))
    assert cuts(answer.certificate["proof"]) == ["0"]


def test_a_chord_is_argued_by_concavity():
    proof = short_proof("log(1+x) >= x*log(2)", "x in [0, 1]")
    assert (proof[0]["rule"], cuts(proof)) == ("concave", [])


@pytest.mark.parametrize(
    ("claim", "ranges", "given"),
    [
        ("1 - x <= exp(-x) <= 1/(1 + x)", ["x in [0, inf)"], []),
        ("abs(sin(3*x)) <= 3*abs(x)", ["x in [-2, 2]"], []),
        ("sin(5*x) + cos(3*x) < 1.99", ["x in [0, 4]"], []),
        ("x*y <= 1/4", ["x in [0, 1]", "y in [0, 1]"], ["x + y <= 1"]),
        ("log(1 + x) <= x*y", ["x in [0, inf)", "y in [0, 9]"], ["y >= 1"]),
        ("sum(1/k^2, k, 1, n) <= 2 - 1/n", ["n in 1..inf"], []),
        ("integral(exp(-t), t, 0, x) <= x", ["x in [0, inf)"], []),
        ("limit(sin(x)/x, x, 0) = 1", [], []),
        ("x < 0 or exp(x) >= 1 + x", ["x in (-inf, inf)"], []),
        ("floor(x) <= x^2", ["x in [0, 3]"], []),
    ],
)
def test_the_statement_stays_and_the_proof_does_not_grow(claim, ranges, given):
    first = prove_statement(parse_statement(claim, ranges, given=given))
    second = with_short_proof(first)
    verify(second.certificate)
    assert second.certificate["statement"] == first.certificate["statement"]
    assert len(second.certificate["proof"]) <= len(first.certificate["proof"])
    assert with_short_proof(first).certificate == second.certificate


def test_a_cited_lemma_stays_although_the_claim_can_do_without():
    lemma = parse_statement("exp(t) >= 1 + t", ["t in (-inf, inf)"])
    first = prove_statement(parse_statement("exp(x) >= x", ["x in [0, inf)"]), lemmas=[lemma])
    assert cited(first.certificate) == [lemma]
    assert cited(with_short_proof(first).certificate) == [lemma]


def test_an_unused_fact_and_a_needless_split_go():
    statement = parse_statement("sum(x^k, k, 0, 3) > 0", ["x in [0, 1]"])
    split = {"rule": "split", "var": "x", "at": "3/7", "point": "left"}
    padded = [{"rule": "have", "term": "x + 1", "is": "> 0"}, ENCLOSE, split, ENCLOSE, ENCLOSE]
    assert edited(statement, padded) == [ENCLOSE]


@pytest.mark.parametrize("work", [0, 30, 300, 1000, 3000])
def test_any_amount_of_work_leaves_a_proof(work):
    first = prove_statement(LOGARITHM).certificate
    proof = edited(LOGARITHM, first["proof"], work=work)
    verify(first | {"proof": proof})
    assert len(proof) <= len(first["proof"])


def test_past_the_deadline_the_first_proof_stays():
    first = prove_statement(LOGARITHM)
    assert with_short_proof(first, time.monotonic() - 1) == first


def test_a_refutation_is_left_as_it_is():
    false = parse_statement("log(1+x) <= x/2", ["x in [0, 1]"])
    answer = prove_statement(false, shorten=True)
    assert (answer.verdict, answer.certificate) == ("refuted", prove_statement(false).certificate)
