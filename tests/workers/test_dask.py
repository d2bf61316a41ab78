"""Against a real scheduler and two workers on loopback. With CERTIFY_REQUIRE_DASK set, a missing Dask fails."""

import json
import os
import signal
import socket
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

from certify import InputError
from certify.cli import main
from certify.workers import cluster

pytestmark = pytest.mark.skipif(
    not find_spec("distributed") and not os.environ.get("CERTIFY_REQUIRE_DASK"), reason="needs the extra 'dask'"
)

# Dask otherwise samples itself many times a second, in each of the three processes.
UNMONITORED = {
    "DASK_DISTRIBUTED__WORKER__PROFILE__ENABLED": "False",
    "DASK_DISTRIBUTED__ADMIN__TICK__INTERVAL": "1s",
    "DASK_DISTRIBUTED__ADMIN__SYSTEM_MONITOR__INTERVAL": "10s",
}

PROOFS = """
import os, pathlib, time
from certify import ContinuousSkiRental, OnExamples, OnGrid, Result, generators

def ratio(delta, digits):
    return {'alpha': ContinuousSkiRental().solve(delta, digits=digits).ratio}

def waits_once():
    trap = pathlib.Path(__file__).with_name('trap')
    if trap.exists():
        trap.write_text(str(os.getpid()))
        trap.rename(trap.with_name('pid'))
        time.sleep(600)
    return {'a': 0}

r = Result('R')
r.clause('grid', 'alpha <= 2', by=OnGrid(ratio))
r.clause('waits', 'a < 1', by=OnGrid(waits_once))
r.clause('proof', 'log(1+x) <= x', 'x in [0, inf)')
r.clause('examples', 'x^2 <= x', by=OnExamples(x=generators.numbers()))
"""


@pytest.fixture(scope="module")
def dask(tmp_path_factory, eventually):
    """The address of a scheduler with two workers, of two threads each."""
    folder, processes = tmp_path_factory.mktemp("dask"), []
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, "cwd": folder}
    quiet["env"] = os.environ | UNMONITORED
    file = folder / "scheduler.json"

    def launch(*arguments):
        local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        processes.append(subprocess.Popen([sys.executable, "-m", "dask", *arguments, *local], **quiet))

    try:
        launch("scheduler", "--port", "0", "--scheduler-file", str(file))
        eventually(lambda: file.exists() and file.read_text().endswith("}"))
        address = json.loads(file.read_text())["address"]
        for _ in range(2):
            launch("worker", address, "--no-nanny", "--nthreads", "2", "--local-directory", str(folder))
        from distributed import Client

        with Client(address) as client:
            client.wait_for_workers(2, timeout=120)
        yield address
    finally:
        for process in processes:
            process.kill()
            process.wait()


def files(folder):
    return {path.relative_to(folder): path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


@pytest.mark.parametrize("what", ["dsr --delta 0:0.9:0.05 --B 2:12:1", "--of x^n/e --at x=0:0.9:0.05 --at n=2:12:1"])
def test_a_table_is_the_same(dask, capsys, what):
    line = ["table", *what.split(), "--format", "csv"]
    assert main([*line, "--jobs", "1"]) == 0
    alone = capsys.readouterr().out
    assert main([*line, "--scheduler", dask]) == 0
    assert capsys.readouterr().out == alone and alone.count("\n") == 1 + 19 * 11


def test_the_papers_report_is_the_same(dask, tmp_path):
    line = ["all", "--only", "appendix-b-5", "--grid", "quick", "--out"]
    assert main([*line, str(tmp_path / "local"), "--jobs", "1"]) == 0
    assert main([*line, str(tmp_path / "dask"), "--scheduler", dask]) == 0
    assert files(tmp_path / "dask") == files(tmp_path / "local")


def test_workers_do_not_answer_from_an_earlier_run(dask, tmp_path):
    for claim, code in (("1 < 2", 0), ("2 < 1", 1)):
        steps = "".join(f"r.clause('a{n}', '{claim}')\n" for n in range(8))
        (tmp_path / "p.py").write_text(f"from certify import Result\nr = Result('R')\n{steps}")
        assert main(["check", str(tmp_path / "p.py"), "--out", str(tmp_path / "out"), "--scheduler", dask]) == code
    assert {claim["verdict"] for claim in json.loads((tmp_path / "out/report.json").read_text())["claims"]} == {
        "refuted"
    }


def test_workers_are_handed_the_last_reports_certificates(dask, tmp_path, capsys):
    (tmp_path / "p.py").write_text("from certify import Result\nResult('R').clause('a', 'x^2 <= x', 'x in [0, 1]')")
    line = ["check", str(tmp_path / "p.py"), "--out", str(tmp_path / "out")]
    assert main([*line, "--jobs", "1"]) == 0
    first = files(tmp_path / "out")
    assert main([*line, "--scheduler", dask]) == 0
    assert "replayed 1 certificate" in capsys.readouterr().err and files(tmp_path / "out") == first


def test_a_worker_with_other_versions_is_refused(dask, monkeypatch):
    monkeypatch.setattr(cluster, "versions", lambda: {"sympy": "0.1"})
    with cluster.Cluster(dask) as workers, pytest.raises(InputError, match="this machine has 0.1"):
        list(workers.map(abs, [1]))


def test_the_report_is_the_same_when_a_worker_is_killed(dask, start, eventually, tmp_path):
    (tmp_path / "proofs.py").write_text(PROOFS)
    line = ["check", str(tmp_path / "proofs.py"), "--grid", "quick", "--out"]
    assert main([*line, str(tmp_path / "local"), "--jobs", "1"]) == 0
    (tmp_path / "trap").touch()
    process = start(*line, "dask", "--scheduler", dask)
    eventually((tmp_path / "pid").exists)
    os.kill(int((tmp_path / "pid").read_text()), signal.SIGKILL)
    errors = process.communicate(timeout=120)[1]
    assert process.returncode == 0 and "Traceback" not in errors
    assert files(tmp_path / "dask") == files(tmp_path / "local")


def test_an_unreachable_scheduler_is_one_line(start):
    with socket.socket() as reserved:  # Bound and not listening, so the port is ours and refuses.
        reserved.bind(("127.0.0.1", 0))
        process = start("all", "--scheduler", f"tcp://127.0.0.1:{reserved.getsockname()[1]}")
        output, errors = process.communicate(timeout=120)
    assert (process.returncode, output, errors.count("\n")) == (2, "", 1)
    assert "cannot reach the Dask scheduler" in errors


@pytest.mark.parametrize("address", ["", "foo://x", "127.0.0.1:port", "tcp://127.0.0.1"])
def test_a_malformed_address_is_refused_before_any_connection(address):
    with pytest.raises(InputError, match="reads like"):
        cluster.Cluster(address)


def test_coq_runs_here_beside_the_cluster(dask, coq, proof_file, tmp_path, capsys):
    """The workers were started without Coq."""
    (tmp_path / "A.v").write_text("Theorem t : True. Proof. exact I. Qed.")
    path = proof_file("r = Result('R')\nr.clause('a', 'So.', by=Coq('A.v', 't'))\nr.clause('b', '1 < 2')")
    assert main(["check", str(path), "--scheduler", dask, "--out", str(tmp_path / "out"), "--json"]) == 0
    assert [claim["verdict"] for claim in json.loads(capsys.readouterr().out)["claims"]] == ["proved", "proved"]
