"""The parts of the range on which a false claim is proved to hold."""

import pytest

from certify.api.proving import prove
from certify.kernel.certificates import statement_of, verify
from certify.prover import regions
from certify.prover.crossings import Survey
from certify.prover.regions import MAX_PIECES, range_text, where_it_holds
from certify.report.json.answer import answer_record
from certify.report.terminal.answer import answer_lines

REALS = "x in (-inf, inf)"
CASES = [
    ("exp(x) <= 1 + x + x^2", "x in [0, 2]", ["[0, 1.79328]"]),
    ("exp(x) >= x^10", "x in [0, inf)", ["[0, 1.11832]", "[35.7716, inf)"]),
    ("log(1 + x) >= x - x^2", "x in (-1, inf)", ["[-0.683802, inf)"]),
    ("sin(x)/x <= 1", "x in [0, 1]", ["(0, 1]"]),
    ("x*(1 - x) < 1/4", "x in [0, 1]", ["[0, 1/2)", "(1/2, 1]"]),
    ("x^2 <= 2", REALS, ["[-sqrt(2), sqrt(2)]"]),
    ("x^2 <= x + 1", REALS, ["[1/2 - sqrt(5)/2, 1/2 + sqrt(5)/2]"]),
    ("log(x) < 1", REALS, ["(0, e)"]),
    ("tan(x) >= x", "x in [0, 3]", ["[0, pi/2)"]),
    ("1/(x - 1)^2 > 0", REALS, ["(-inf, 1)", "(1, inf)"]),
    ("0 <= x^2 <= x <= 1/2", REALS, ["[0, 1/2]"]),
    ("x < 1 or x > 2", REALS, ["(-inf, 1)", "(2, inf)"]),
    ("abs(x) = x", REALS, ["[0, inf)"]),
    ("floor(x) >= x/2", "x in [-3, 3]", ["[0, 0]", "[1, 3]"]),
    ("x > 10^(-30)", "x in [0, 1]", ["(10^(-30), 1]"]),
    ("integral(exp(-t^2), t, 0, x) <= 1/2", "x in [0, 5]", ["[0, 0.551039]"]),
    ("2^n >= n^2", "n in 1..inf", ["1..2", "4..inf"]),
    ("sum(1/k, k, 1, n) <= 3", "n in 1..inf", ["1..10"]),
    ("sum(x^k, k, 0, inf) <= 2", "x in [0, 2]", ["[0, 1/2]"]),
    ("limit(x^(1 - a), x, inf) = 0", "a in [1, inf)", ["(1, inf)"]),
    ("x^2 + 1 < 0", REALS, []),
    ("x < 1", "x in [0, log(-1)]", []),
]


def ranges_of(pieces):
    return [range_text(piece).partition(" in ")[2] for piece in pieces]


@pytest.mark.parametrize(("claim", "bounds", "expected"), CASES)
def test_each_piece_has_a_certificate_and_reads_back(claim, bounds, expected):
    answer = prove(claim, bounds)
    pieces = where_it_holds(answer)
    assert ranges_of(pieces) == expected
    for piece in pieces:
        verify(piece.certificate)
        assert (piece.verdict, piece.certificate["kind"]) == ("proved", "inequality")
        assert statement_of(piece.certificate) == piece.statement
        assert piece.statement.claim == answer.statement.claim
        assert prove(claim, range_text(piece)).verdict == "proved"


def test_an_oscillating_claim_gets_the_pieces_next_to_its_witness():
    pieces = where_it_holds(prove("sin(x) > 1/2", "x in [0, 1000]"))
    assert len(pieces) == MAX_PIECES
    assert ranges_of(pieces)[:2] == ["(pi/6, 5*pi/6)", "(13*pi/6, 17*pi/6)"]


def test_conditions_are_kept_and_printed():
    answer = prove("x^3 <= 8", "x in [-5, 5]", given="x^2 > 1")
    (piece,) = pieces = where_it_holds(answer)
    assert piece.statement.given == answer.statement.given
    assert list(answer_lines(answer, False, pieces))[-1] == "  it holds at least for x in [-5, 2]  given x^2 > 1"


def test_a_part_that_the_conditions_leave_empty_is_not_offered():
    assert where_it_holds(prove("x < 0", "x in [-5, 5]", given="x > 1")) == ()


def test_samples_that_lie_prove_nothing(monkeypatch):
    monkeypatch.setattr(Survey, "holds", lambda *_, **__: True)
    assert where_it_holds(prove("x^2 + 1 < 0", "x in [0, 1]")) == ()


@pytest.mark.parametrize("claim", [("x <= 1", "x in [0, 1]"), ("pi < 3",), ("x < y", "x in [0, 1]", "y in [0, 1]")])
def test_only_a_false_claim_in_one_variable_has_pieces(claim):
    assert where_it_holds(prove(*claim)) == ()


@pytest.mark.parametrize("limit", [{"budget": 1}, {"budget": 100}, {"timeout": 1e-9}, {"timeout": -1}])
def test_running_out_leaves_no_pieces_and_no_error(limit):
    assert where_it_holds(prove("x^2 <= 2", REALS), **limit) == ()


def test_pieces_come_back_from_under_a_timeout():
    assert ranges_of(where_it_holds(prove("x^2 < x", REALS), timeout=600)) == ["(0, 1)"]


def test_the_attempts_together_stay_within_the_budget(monkeypatch):
    budgets = []

    def undecided(statement, budget, timeout):
        budgets.append(budget)
        return regions.Answer("undecided", statement, "")

    answer = prove("sin(x) >= 0", REALS)
    monkeypatch.setattr(regions, "prove_statement", undecided)
    assert where_it_holds(answer, budget=400_000) == ()
    assert 0 < sum(budgets) <= 400_000


def test_the_pieces_are_shown_to_people_and_to_programs():
    answer = prove("2^n >= n^2", "n in 1..inf")
    pieces = where_it_holds(answer)
    assert list(answer_lines(answer, False, pieces))[-2:] == [
        "  it holds at least for n in 1..2",
        "  and for n in 4..inf",
    ]
    assert answer_record(answer, False, pieces)["holds_on"] == ["n in 1..2", "n in 4..inf"]
    assert "holds_on" not in answer_record(answer, False)
