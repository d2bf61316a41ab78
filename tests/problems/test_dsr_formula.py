import json
from fractions import Fraction as F
from itertools import pairwise

import pytest

from certify import DiscreteSkiRental, InputError, Rejected
from certify.cli import main
from certify.problems.dsr.formula import breakpoints, establish


def test_the_formula_at_2():
    """The recurrence gives G(1) = α - 1 and G(2) = 3(α - 1), which must be 1/(1 - δ)."""
    pieces = DiscreteSkiRental(2).formula().pieces
    assert [(p.start, p.end, p.a, p.b) for p in pieces] == [(0, F(1, 3), 1, F(1, 3)), (F(1, 3), 1, F(3, 2), 0)]


@pytest.mark.parametrize("B", [3, 4, 5, 9, 20])
def test_agrees_with_the_solver_inside_every_piece(B):
    problem = DiscreteSkiRental(B)
    formula = problem.formula()
    assert formula.threshold == problem.solve(0).threshold.exact
    for piece in formula.pieces:
        for share in (0, F(1, 10**30), F(2, 7), 1):
            delta = piece.start + (piece.end - piece.start) * share
            assert formula.ratio(delta) == problem.solve(delta).ratio.exact


@pytest.mark.parametrize(("B", "count"), [(5, 7), (10, 19), (32, 163)])
def test_the_pieces_cover_every_delta_and_each_breakpoint_is_a_kink(B, count):
    pieces = DiscreteSkiRental(B).formula().pieces
    assert (len(pieces), pieces[0].start, pieces[-1].end) == (count, 0, 1)
    assert all(left.start < left.end == right.start and left.b > right.b for left, right in pairwise(pieces))


@pytest.mark.parametrize("B", [3, 5, 8])
def test_a_missing_or_misplaced_breakpoint_is_rejected(B):
    levels, tiny = list(breakpoints(B)), F(1, 10**40)
    for index, level in enumerate(levels):
        for instead in ([], [level + tiny], [abs(level - tiny)], [level, level]):
            with pytest.raises(Rejected):
                establish(B, [*levels[:index], *instead, *levels[index + 1 :]])


def test_bad_input():
    with pytest.raises(InputError, match="limit of 100"):
        DiscreteSkiRental(101).formula()
    with pytest.raises(InputError, match="delta must be from 0 to 1"):
        DiscreteSkiRental(3).formula().ratio("1.1")


def test_json_is_exact_where_text_is_rounded(capsys):
    assert main(["solve", "dsr", "--B", "30", "--formula", "--json"]) == 0
    printed, formula = json.loads(capsys.readouterr().out), DiscreteSkiRental(30).formula()
    assert F(printed["threshold"]["exact"]) == formula.threshold
    found = [[F(piece[key]["exact"]) for key in ("start", "end", "a", "b")] for piece in printed["pieces"]]
    assert found == [[p.start, p.end, p.a, p.b] for p in formula.pieces]
    assert main(["solve", "dsr", "--B", "30", "--formula", "--digits", "4"]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert lines[-4].split() == [f"{float(formula.threshold):.4f}", "1", "1.967", "0"] and "rounded" in lines[-1]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("dsr --B 5", "needs --delta"),
        ("dsr --formula", "needs --B"),
        ("csr --formula", "is for dsr"),
        ("dsr --B 5 --formula --delta 0", "takes no --delta"),
        ("dsr --B 5 --formula --certificate c.json", "--certificate or"),
        ("dsr --B 5 --formula --digits 0", "digits must be"),
        ("dsr --B 1000 --formula", "limit of 100"),
    ],
)
def test_the_command_names_what_is_wrong(line, cause, capsys):
    assert main(["solve", *line.split()]) == 2
    assert cause in capsys.readouterr().err
