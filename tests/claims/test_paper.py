"""The paper's claims hold on a small grid, and the run fails when the paper or a solver is made wrong."""

import dataclasses
import shutil
from fractions import Fraction
from pathlib import Path

import pytest

from certify import DiscreteSkiRental, Enclosure, OneMaxSearch
from certify.claims import loading
from certify.claims.grids import make_grid
from certify.claims.runner import run
from certify.claims.vocabulary import claims_of

GRID = make_grid(delta="0,1/100,1/4,1/2,3/4,9/10,1", B="2,5,8", theta="1,100")
THEOREMS = [f"Theorem {number}" for number in (6, 7, 8, 9, 10, 12, 13)]


def failures(found):
    return {claim.id for claim in found.claims if claim.verdict == "refuted"}


@pytest.mark.parametrize("name", ["Section 2.3", *THEOREMS])
def test_each_result_holds(name):
    found = run(only=[name], grid=GRID, jobs=1)
    assert [(claim.id, claim.detail) for claim in found.claims if claim.verdict not in ("proved", "certified")] == []
    assert found.exit_code == 0


def test_results_come_in_the_papers_order_and_rest_on_what_exists():
    results = loading.load([loading.paper()])
    claims = [claim for result in results for claim in claims_of(result)]
    assert [result.name for result in results if result.name.startswith("Theorem")] == THEOREMS
    known = {"SymPy", *(result.name for result in results), *(claim.id for claim in claims)}
    assert {name for claim in claims for name in claim.rests_on} <= known


@pytest.mark.parametrize(
    ("result", "right", "wrong", "claim"),
    [
        ("theorem-10", '"alpha = (C - delta)/(1 - delta)"', '"alpha = (C - delta)/(1.001 - delta)"', "ratio"),
        ("theorem-9", "late = 1 - 1/(2*n + 1)", "late = 1 - 2/(n + 1)", "transition"),
        ("theorem-9", '"alpha < 2 - 1/B"', '"alpha > 2 - 1/B"', "before"),
        ("theorem-13", "g(alpha, n_lower) >= theta", "g(alpha, n_lower) <= theta", "root-bound"),
        ("theorem-13", "w*exp(1 + w) = theta - 1", "w*exp(2 + w) = theta - 1", "root-at-zero"),
    ],
)
def test_a_wrong_constant_or_direction_is_named(tmp_path, result, right, wrong, claim):
    copy = Path(shutil.copytree(loading.paper(), tmp_path / "proofs"))
    (file,) = copy.rglob(result.replace("-", "_") + ".py")
    file.write_text(file.read_text("utf-8").replace(right, wrong), "utf-8")
    found = run([copy], only=[result], grid=GRID, jobs=1)
    assert f"{result}.{claim}" in failures(found) and found.exit_code == 1
    assert all(claim.witness for claim in found.claims if claim.verdict == "refuted")


@pytest.mark.parametrize(
    ("problem", "result", "claim"),
    [(DiscreteSkiRental, "theorem-9", "attained"), (OneMaxSearch, "theorem-12", "adversaries")],
)
def test_a_wrong_solver_answer_is_named(monkeypatch, problem, result, claim):
    solve, error = problem.solve, Fraction(1, 10**9)

    def wrong(*args, **options):
        best = solve(*args, **options)
        return dataclasses.replace(best, ratio=Enclosure(best.ratio.lo - error, best.ratio.hi - error))

    monkeypatch.setattr(problem, "solve", wrong)
    found = run(only=[result], grid=GRID, jobs=1)
    assert f"{result}.{claim}" in failures(found) and found.exit_code == 1
