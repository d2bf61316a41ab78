import subprocess
import sys

import pytest

FIRST = """
from certify import Assumed, Erratum, Result
r = Result("R")
r.clause("true", "x^2 >= 0", "x in [-1, 1]")
r.step("false", "x^2 > 0", "x in [-1, 1]")
r.step("trust", "It is so.", by=Assumed("trust"))
r.step("known", "2 < 1", erratum=Erratum("s.true", "It survives."))
"""
SECOND = """
import certify
from .first import r
certify.Result("S").clause("true", "1 < 2")
r.remark("more", "2 < 3")
"""


@pytest.mark.parametrize(
    ("paths", "tally"), [([], "1 failed, 5 passed, 1 skipped"), (["first.py"], "1 failed, 2 passed, 1 skipped")]
)
def test_each_claim_is_one_test(tmp_path, paths, tally):
    (tmp_path / "first.py").write_text(FIRST)
    (tmp_path / "second.py").write_text(SECOND)
    if not paths:
        (tmp_path / "test_other.py").write_text("import certify\ndef test_it():\n    assert certify.cvar([1], delta=0)")
        (tmp_path / "_script.py").write_text("raise SystemExit(9)")
    done = subprocess.run([sys.executable, "-m", "pytest", "-q", *paths], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 1 and tally in done.stdout
    assert "first.py::r.false" in done.stdout and "Witness: x = 0" in done.stdout
