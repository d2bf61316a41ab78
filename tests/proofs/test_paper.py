"""The paper's claims hold on a small grid, and the run fails when the paper or a solver is made wrong."""

import dataclasses
import re
import shutil
from fractions import Fraction
from pathlib import Path

import pytest

from certify import Coq, DiscreteSkiRental, Enclosure, OneMaxSearch
from certify.claims import loading
from certify.claims.runner import check_claims, run
from certify.claims.vocabulary import claims_of
from certify.problems.grids import make_grid
from certify.problems.paper import paper as paper_files
from certify.report.terminal.summary import print_summary
from certify.report.text.verdicts import errata

GRID = make_grid(delta="0,1/100,1/4,1/2,3/4,9/10,1", B="2,5,8", theta="1,100")
THEOREMS = [f"Theorem {number}" for number in (6, 7, 8, 9, 10, 12, 13)]


def file_of(folder, result):
    (file,) = folder.rglob(result.replace("-", "_") + ".py")
    return file


def check_one(file, name):
    (claim,) = (claim for result in loading.load([file]) for claim in claims_of(result) if claim.id == name)
    return check_claims({name: claim}, GRID)[name]


@pytest.fixture(scope="module")
def results():
    return loading.load([paper_files()])


@pytest.fixture(scope="module")
def paper():
    return run(paper_files, grid=make_grid("quick"))


def test_every_claim_holds_or_is_a_mended_erratum(paper):
    assert [(claim.id, claim.detail) for claim in paper.unsettled] == []
    assert paper.exit_code == 0


def test_without_coq_no_theorem_stands_on_its_inequalities_alone(paper):
    theorems = [result for result in paper.results if result.name in THEOREMS]
    assert [result.inequalities for result in theorems] == ["proved", *["certified"] * 6]
    assert {result.overall.weakest.verdict for result in theorems} == {"assumed"}


def test_theorem_6_falls_with_its_density(tmp_path):
    copy = Path(shutil.copytree(paper_files(), tmp_path / "proofs"))
    file = copy / "continuous_ski_rental/theorem_6.py"
    file.write_text(re.sub(r'"p\(x\) = .*"', '"p(x) = 1"', file.read_text("utf-8"), count=1), "utf-8")
    (found,) = run([copy], only=["theorem-6"], grid=GRID, jobs=1).results
    assert found.overall.weakest.verdict == found.inequalities == "refuted"


@pytest.mark.parametrize(
    "name",
    [
        "theorem-6.short-increasing",
        "theorem-7.search-direction",
        "section-3.tail-integral",
        "lemma-26.hypothesis-of-lemma-27",
    ],
)
def test_a_known_fault_is_found_with_an_exact_witness(paper, name):
    (claim,) = (claim for claim in paper.claims if claim.id == name)
    assert claim.is_mended
    assert claim.witness and not any("[" in value for value in claim.witness.values())


def test_the_docs_list_each_erratum_under_its_heading(paper):
    page = (Path(__file__).parents[2] / "docs/errata.md").read_text("utf-8")
    for heading, claims in errata(paper).items():
        section = page.partition(f"## {heading}\n")[2].partition("\n## ")[0]
        assert re.findall(r"^\| `(.*?)` \|.*\| (.*) \|$", section, re.M) == [(c.id, c.erratum.effect) for c in claims]


def test_the_summary_fits_one_screen(paper, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    print_summary(paper)
    lines = capsys.readouterr().out.splitlines()
    assert sum(1 + max(len(line) - 1, 0) // 80 for line in lines) <= 22
    assert all(any(line.startswith(f"{name} ") for line in lines) for name in [*THEOREMS, "16 lemmas"])


def test_results_come_in_the_papers_order_and_rest_on_what_exists(results):
    claims = [claim for result in results for claim in claims_of(result)]
    assert [result.name for result in results if result.name.startswith("Theorem")] == THEOREMS
    known = {"SymPy", *(result.name for result in results), *(claim.id for claim in claims)}
    assert {name for claim in claims for name in claim.rests_on} <= known


@pytest.mark.parametrize(
    ("result", "right", "wrong", "claim"),
    [
        ("theorem-10", '"alpha_star = (C - delta)/(1 - ', '"alpha_star = (C - delta)/(1.001 - ', "ratio"),
        ("theorem-9", "late = 1 - 1/(2*n + 1)", "late = 1 - 2/(n + 1)", "transition"),
        ("theorem-9", '"alpha_star < 2 - 1/B"', '"alpha_star > 2 - 1/B"', "before"),
        ("theorem-13", "g(alpha_star, n_lower) >= theta", "g(alpha_star, n_lower) <= theta", "root-bound"),
        ("theorem-13", "w*exp(1 + w) = theta - 1", "w*exp(2 + w) = theta - 1", "root-at-zero"),
    ],
)
def test_a_wrong_constant_or_direction_is_named(tmp_path, result, right, wrong, claim):
    file = file_of(shutil.copytree(paper_files(), tmp_path / "proofs"), result)
    assert right in file.read_text("utf-8")
    file.write_text(file.read_text("utf-8").replace(right, wrong), "utf-8")
    found = check_one(file, f"{result}.{claim}")
    assert found.verdict == "refuted" and found.witness and found.exit_code == 1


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
    found = check_one(file_of(paper_files(), result), f"{result}.{claim}")
    assert found.verdict == "refuted" and found.exit_code == 1


def test_the_readme_shows_the_real_inequalities(paper):
    """Its other columns need Coq, so `.ci/run` compares them."""
    shown = (Path(__file__).parents[2] / "README.md").read_text("utf-8").partition("```text\n")[2].partition("```")[0]
    rows = [tuple(re.split(r"\*?  +", line)[:2]) for line in shown.splitlines()[1:]]
    assert [name for name, _ in rows] == [*THEOREMS, "Exact optimum", "One-max optimality"]
    assert set(rows) <= {(result.name, result.inequalities) for result in paper.results}


def test_each_coq_statement_is_proved_as_it_stands_and_is_claimed(results):
    trusted = (paper_files() / "coq/Statements.v").read_text("utf-8")
    assert len(trusted.splitlines()) <= 300
    assert not re.search(r"^ *(Proof|Axiom|Parameter|Hypothesis|Variable|Notation)\b", trusted, re.M)
    stated = {
        f"{module}.{name}"
        for module, body in re.findall(r"^Module (\w+)\.(.*?)^End", trusted, re.M | re.S)
        for name in re.findall(r"^  Definition (\w+) :=", body, re.M)
    }
    sources = "".join(file.read_text("utf-8") for file in (paper_files() / "coq").glob("*/*.v"))
    types = dict(re.findall(r"^Theorem (\w+) : (\w+\.\w+)\.$", sources, re.M))
    claims = [claim for result in results for claim in claims_of(result)]
    assert {types[claim.by.theorem] for claim in claims if isinstance(claim.by, Coq)} == stated
