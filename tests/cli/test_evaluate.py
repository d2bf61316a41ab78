import json
import subprocess
import sys
from pathlib import Path

import pytest


def test_json(certify):
    Path("plan.csv").write_text("threshold,probability\n40,1\n")
    found = json.loads(certify("evaluate oms plan.csv --low 2 --high 200 --delta 1 --json").out)
    assert found["ratio"] == {"lo": "20", "hi": "20", "exact": "20"}
    assert (found["worst"]["exact"], found["attained"]) == ("40", False)
    assert float(found["optimum"]["lo"]) == pytest.approx(10) == float(found["gap"]["hi"])


@pytest.mark.parametrize(("time", "cause"), [("0", "ever shorter seasons"), ("never", "ever longer seasons")])
def test_an_unbounded_ratio_is_an_answer(certify, time, cause):
    Path("plan.csv").write_text(f"time,probability\n{time},1%\n1,99%\n")
    found = json.loads(certify("evaluate csr plan.csv --delta 0 --json").out)
    assert (found["ratio"], found["gap"], found["attained"]) == (None, None, False)
    text = certify("evaluate csr plan.csv --delta 0").out
    assert "unbounded" in text and cause in text and "probability 0.01" in text


def test_text_is_in_the_users_units_and_says_what_was_inferred(certify):
    Path("plan.csv").write_text("50%,250\n")
    assert "--normalize" in certify("evaluate csr plan.csv --B 500 --delta 1", 2).err
    text = certify("evaluate csr plan.csv --B 500 --delta 1 --normalize").out
    for part in ("a season of length 250", "\n3 times", "Column 2 was read as the time", "their sum, 0.5"):
        assert part in text


def test_past_the_solvers_limit_the_ratio_still_comes(certify):
    Path("plan.csv").write_text("1,1\n")
    found = json.loads(certify("evaluate csr plan.csv --delta 0.9999999 --json").out)
    assert (found["ratio"]["exact"], found["optimum"], found["gap"]) == ("2", None, None)


def test_a_missing_file_is_named(certify):
    assert "plan.csv: cannot read the file" in certify("evaluate csr plan.csv --delta 0", 2).err


def test_plot(certify):
    assert "plan.doc" in certify("evaluate dsr plan.csv --B 3 --delta 0 --plot plan.doc", 2).err
    Path("plan.csv").write_text("1,1/4\n3,3/4\n")
    certify("evaluate dsr plan.csv --B 3 --delta 0 --plot plan.svg")
    assert "<svg" in Path("plan.svg").read_text(encoding="utf-8")


def test_sympy_is_not_imported(tmp_path):
    (tmp_path / "plan.csv").write_text("2,1\n")
    script = """
import sys
from certify.cli import main
for problem in ("csr", "dsr --B 3", "oms --theta 9"):
    assert main(["evaluate", *problem.split(), "plan.csv", "--delta", "0.3"]) == 0
assert "sympy" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True, capture_output=True)
