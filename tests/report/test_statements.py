"""Conditions, compounds and citations, from a proof file to each medium."""

import json
import shutil
import subprocess

import pytest

from certify import check
from certify.cli import main
from certify.report.latex.result import result_lines

PROOFS = """
from certify import Assumed, Result

letter = Result("Lemma 1", given="gamma in [0, 1]", let="f(t) = gamma(1 - t)")
letter.clause("letter", "f(0) <= gamma(2)", "gamma(2) != 1")
tangent = Result("Lemma 2").clause("tangent", "log(x) <= x - 1", "x in (0, inf)", {by})
theorem = Result("Theorem 3")
theorem.clause("cited", "log(y^2) <= y^2 - 1", "y in (0, inf)", uses=tangent, hints=f"use {{tangent}} with x = y^2")
theorem.clause("all", "if(1 < 2, gamma(2), 3!) < integral(t, t, 0, 2) + root(x, x, -1, 1) or sum(k, k, 1, 2) = 0")
"""


def checked(folder, by="", **options):
    (folder / "proofs.py").write_text(PROOFS.format(by=by))
    return check(folder / "proofs.py", folder / "out", **options)


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    folder = tmp_path_factory.mktemp("statements")
    found = checked(folder)
    assert found.exit_code == 0
    return found, folder / "out"


def test_a_letter_stays_one_in_claims_conditions_and_definitions(written):
    found, out = written
    for name, first, then in (("md", "## Lemma 1", "## Lemma 2"), ("html", 'id="lemma-1"', 'id="lemma-2"')):
        own, _, rest = (out / f"report.{name}").read_text("utf-8").partition(first)[2].partition(then)
        assert "γ" in own and "≠" in own and "Γ" not in own and "Γ" in rest
    assert r"\text{given } \gamma \cdot 2 \ne 1" in found._repr_latex_()


def test_a_citation_is_linked_and_recorded(written):
    found, out = written
    claim = next(claim for claim in found.report["claims"] if claim["id"] == "theorem-3.cited")
    assert list(claim["uses"]) == list(claim["cites"]) == ["lemma-2.tangent"]
    assert 'Cites</dt> <dd><a href="#lemma-2.tangent">' in (out / "report.html").read_text("utf-8")


@pytest.mark.parametrize(("by", "only", "code"), [("", (), 0), ("", "Theorem 3", 0), ("by=Assumed('Known.')", (), 3)])
def test_a_folder_discharges_the_lemmas_that_were_proved(tmp_path, capsys, by, only, code):
    checked(tmp_path, by, only=only)
    assert main(["verify", str(tmp_path / "out"), "--json"]) == code
    entries = json.loads(capsys.readouterr().out)["undecided" if code else "accepted"]
    assert any(entry["file"].endswith("theorem-3.cited.json") for entry in entries)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_latex_compiles(written, tmp_path):
    body = "\n".join(line for result in written[0]._run.results for line in result_lines(result))
    assert all(command in body for command in (r"\sum", r"\int", r"\begin{array}", r"\underset"))
    (tmp_path / "a.tex").write_text(
        f"\\documentclass{{article}}\\usepackage{{amsmath,amssymb}}\\begin{{document}}\n{body}\n\\end{{document}}"
    )
    subprocess.run(["pdflatex", "-halt-on-error", "a.tex"], cwd=tmp_path, check=True, capture_output=True)


def test_a_refutation_by_proof_is_outlined_and_gives_no_values(capsys):
    assert main(["prove", "limit(sin(x)/x, x, 0) = 2", "--explain"]) == 1
    verdict, _, blank, first, *_ = capsys.readouterr().out.splitlines()
    assert verdict.startswith("refuted") and not blank and "- 2 = -1 != 0" in first
