import json
from fractions import Fraction
from pathlib import Path

import pytest

from certify import prove, verify
from certify.prover import api
from certify.prover.search import Failed

HARD = "'sin(n) < 1 - 1/n^9' --for 'n in 2..inf'"


def test_a_proof_leaves_its_certificate(certify):
    answer = json.loads(certify("prove 'ln(1+x) ≤ x' --for 'x in (-1, ∞)' --json --explain --certificate c.json").out)
    assert answer["verdict"] == "proved"
    assert answer["statement"] == {"claim": "log(1 + x) <= x", "for": ["x in (-1, inf)"]}
    assert "x - log(1 + x) >= 0" in answer["outline"][0]
    assert "witness" not in answer
    assert verify("c.json") == "log(1 + x) <= x  for x in (-1, inf)"


def test_a_refutation_gives_the_witness_and_the_sides(certify):
    answer = json.loads(certify("prove 'x^2 < 2*x' --for 'x in [1, 2]' --json --explain", code=1).out)
    assert (answer["verdict"], answer["witness"]) == ("refuted", {"x": "2"})
    assert [value["exact"] for value in answer["values"]] == ["4", "4"]
    assert "outline" not in answer


def test_close_sides_are_printed_until_they_differ(certify):
    lines = certify("prove 'exp(1e-20) <= 1'", code=1).out.splitlines()
    left, right = (Fraction(line.split()[-1]) for line in lines[2:])
    assert left > right == 1


def test_undefined_names_the_point(certify):
    assert "no value at x = 0" in certify("prove 'x/x = 1' --for 'x in [-1, 1]'", code=1).out


def test_undecided_writes_no_certificate(certify):
    output = certify(f"prove {HARD} --budget 2000 --certificate c.json", code=3)
    assert "undecided" in output.out and "sin(n)" in output.out
    assert "no certificate" in output.err
    assert not Path("c.json").exists()


@pytest.mark.parametrize(
    "line",
    ["'-cosh(x) < 0' {}", "{} '-x^2<=0'", "{} -- '-x^2<=0'", "'--x >= -1' {}", "'-x≤1' {} --hint='have x<2'"],
)
def test_a_claim_may_start_with_a_minus_sign(certify, line):
    assert certify("prove " + line.format("--for='x in [-1, 1]'")).out.startswith("proved")


def test_a_parse_error_keeps_its_caret(certify):
    message, excerpt, caret = certify("prove '1  +  2 ? 3'", code=2).err.splitlines()
    assert "column 9" in message
    assert excerpt[caret.index("^")] == "?"


def test_a_timeout_alone_lifts_the_budget(certify, monkeypatch):
    monkeypatch.setattr(api, "DEFAULT_BUDGET", 100)
    claim = "x <= tan(x)", "x in [0, pi/2)"
    assert prove(*claim, budget=100).verdict == "undecided"
    line = "prove '{}' --for '{}'".format(*claim)
    certify(line, code=3)
    certify(f"{line} --timeout 600 --budget 100", code=3)
    certify(f"{line} --timeout 600")


def test_the_timeout_ends_the_search(certify):
    assert "timeout of 0.05 s" in certify(f"prove {HARD} --timeout 0.05", code=3).out


def test_a_false_claim_says_where_it_holds_and_is_drawn(certify, tmp_path):
    record = json.loads(certify("prove '2^n >= n^2' --for 'n in 1..inf' --json --plot sides.svg", 1).out)
    assert record["holds_on"] == ["n in 1..2", "n in 4..inf"]
    assert "<svg" in (tmp_path / "sides.svg").read_text()
    assert not certify("prove 'x < 1 for x > 0' --plot sides.gif", 2).out


def test_a_claim_with_definitions_is_printed_as_a_lemma(certify):
    line = "prove 'H(p) <= log(2)' --for '0 < p < 1' --let 'H(p) = -p*log(p) - (1-p)*log(1-p)' --latex"
    printed = certify(line).out
    assert r"\begin{lemma}" in printed and printed.endswith("\\end{proof}\n")
    assert "not both" in certify(f"{line} --json", 2).err


def test_a_range_may_start_with_a_minus(certify):
    assert "for x in (-1, 1)" in certify("prove --for '-1 < x < 1' '-x^2 > -1'").out


def test_a_search_that_gives_up_does_not_blame_the_timeout_or_the_budget(certify, monkeypatch):
    def no_idea(search, goal):
        raise Failed

    monkeypatch.setattr("certify.prover.api.strategy", no_idea)
    printed = certify("prove 'log(1+x) <= x for 0 <= x <= 1' --timeout 600", code=3).out
    assert "the search gave up" in printed and "timeout" not in printed and "ran out" not in printed
