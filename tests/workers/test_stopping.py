"""Timeouts and Ctrl-C stop work that would run for hours, and leave earlier output whole."""

import json
import os
import signal
from functools import partial
from pathlib import Path

import flint
import pytest

from certify import InputError, prove
from certify.cli import main
from certify.workers.timeout import before, deadline

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork and signals")

# One call into FLINT that does not return, so that no handler in Python can run.
ENDLESS = "flint.fmpz((2**521 - 1) * (2**607 - 1)).factor()"
STUCK = f"""
import os, pathlib, flint
from certify import OnGrid, Result

def endless():
    pathlib.Path('pid.new').write_text(str(os.getpid()))
    os.rename('pid.new', 'pid')
    {ENDLESS}

r = Result('R')
r.clause('quick', 'x < 2', by=OnGrid(x='1'))
r.clause('stuck', 'a < 1', by=OnGrid(endless))
"""


def endless(*arguments, **options):
    flint.fmpz((2**521 - 1) * (2**607 - 1)).factor()


def is_gone(pid):
    try:
        os.kill(pid, 0)
    except ProcessLookupError:
        return True
    return False


def test_work_in_time_returns_or_raises_as_it_would_here():
    assert before(deadline(60), lambda: 2**100) == 2**100
    with pytest.raises(ZeroDivisionError):
        before(deadline(60), lambda: 1 / 0)
    with pytest.raises(InputError, match="died"):
        before(deadline(60), partial(os._exit, 9))
    assert prove("x < 1", "x in [0, 1]", timeout=float("inf")) == prove("x < 1", "x in [0, 1]")


def test_prove_stops_inside_flint(monkeypatch, capsys):
    monkeypatch.setattr("certify.prover.api._Inquiry.answer", endless)
    assert main(["prove", "1 < 2", "--timeout", "0.1"]) == 3
    assert "timeout of 0.1 s" in capsys.readouterr().out


def test_verify_stops_inside_flint(monkeypatch, capsys, tmp_path):
    file = tmp_path / "c.json"
    file.write_text(json.dumps(prove("1 < 2").certificate))
    assert main(["verify", str(file), "--timeout", "60"]) == 0
    monkeypatch.setattr("certify.kernel.certificates.verify", endless)
    assert main(["verify", str(file), "--timeout", "0.1"]) == 3
    assert "undecided: the timeout ran out" in capsys.readouterr().err


def test_a_run_stops_inside_flint_and_keeps_its_other_verdicts(start, tmp_path):
    (tmp_path / "stuck.py").write_text(STUCK)
    process = start("check", "stuck.py", "--jobs", 1, "--timeout", 8, "--json")
    quick, stuck = json.loads(process.communicate(timeout=120)[0])["claims"]
    assert (process.returncode, quick["verdict"], stuck["verdict"]) == (3, "certified", "undecided")
    assert "timeout" in stuck["detail"] and is_gone(int((tmp_path / "pid").read_text()))


def test_a_file_that_never_loads_is_stopped(tmp_path, capsys):
    (tmp_path / "slow.py").write_text(f"import flint\n{ENDLESS}")
    assert main(["check", str(tmp_path / "slow.py"), "--timeout", "0.2", "--out", str(tmp_path)]) == 2
    assert "timeout" in capsys.readouterr().err


def test_ctrl_c_stops_the_workers_and_keeps_the_last_report(start, eventually, tmp_path):
    (tmp_path / "stuck.py").write_text(STUCK)
    (tmp_path / "report").mkdir()
    (tmp_path / "report/report.json").write_text("earlier")
    process = start("check", "stuck.py", "--jobs", 2)
    eventually((tmp_path / "pid").exists)
    os.killpg(process.pid, signal.SIGINT)
    errors = process.communicate(timeout=120)[1]
    assert process.returncode == 130 and errors.endswith("certify: interrupted\n") and "Traceback" not in errors
    assert is_gone(int((tmp_path / "pid").read_text()))
    assert {path.name: path.read_text() for path in Path(tmp_path, "report").iterdir()} == {"report.json": "earlier"}
