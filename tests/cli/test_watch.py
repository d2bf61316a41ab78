"""`check --watch`, as a process of its own. The tests wait for what it says, and never for a time."""

import os
import queue
import signal
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from certify.cli import watch

pytestmark = pytest.mark.skipif(os.name != "posix", reason="sends Ctrl-C to a process group")
PROOF = "from certify import Result\nResult('{}').clause('a', {})\n"
TRUE, FALSE = "'1 < 2'", "'2 < 1'"


class Watcher:
    def __init__(self, *arguments):
        line = [sys.executable, "-m", "certify", "check", *arguments, "--watch", "--grid", "quick"]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        self.process = subprocess.Popen(line, text=True, start_new_session=True, **pipes)
        self._lines, self.said = queue.Queue(), ""
        threading.Thread(target=lambda: [*map(self._lines.put, self.process.stdout), self._lines.put(None)]).start()

    def until(self, words):
        while words not in (line := self._lines.get(timeout=120)):
            self.said += line
        return line

    def code(self):
        """Of the next run."""
        return int(self.until("watching for changes").split("exit code ")[1][0])

    def interrupt(self):
        os.killpg(self.process.pid, signal.SIGINT)
        self.said += "".join(iter(lambda: self._lines.get(timeout=120), None))  # Until every process has gone.
        assert self.process.wait() == 130 and "Traceback" not in self.said and self.said.count("interrupted") == 1


@pytest.fixture
def watching(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    started = []
    yield lambda *arguments: started.append(Watcher(*arguments)) or started[-1]
    for watcher in started:
        with watcher.process as process:
            process.kill()


def test_it_follows_a_file_and_its_helper_through_bad_saves(watching):
    proof, helper = Path("own/proof.py"), Path("library/helper.py")
    for file in (proof, helper):
        file.parent.mkdir()
    helper.write_text(f"TEXT = {TRUE}")
    proof.write_text("import sys; sys.path.append('library')\nfrom helper import TEXT\n" + PROOF.format("R", "TEXT"))
    watcher = watching(str(proof), "--jobs", "1", "--only", "R", "--out", "a b")
    assert watcher.code() == 0 and Path("a b/report.json").is_file()
    helper.write_text("TEXT = (")
    assert watcher.code() == 2
    helper.unlink()
    assert watcher.code() == 2
    helper.write_text(f"TEXT = {FALSE}")
    assert watcher.code() == 1
    proof.rename("proof.py~")
    assert watcher.code() == 2
    proof.write_text(PROOF.format("R", TRUE))
    assert watcher.code() == 0
    watcher.interrupt()


def test_it_sees_a_save_during_a_run_and_a_new_file_in_a_folder(watching):
    saving = f"open(__file__, 'w').write({PROOF.format('R', FALSE)!r})\n"
    Path("proof.py").write_text(PROOF.format("R", TRUE) + saving)
    watcher = watching(".", "--jobs", "1")
    assert (watcher.code(), watcher.code()) == (0, 1)
    Path("more").mkdir()
    Path("more/new.py").write_text(PROOF.format("R", TRUE))
    assert watcher.code() == 2 and "2 results are named r" in watcher.said
    watcher.interrupt()


def test_ctrl_c_stops_a_run_and_its_workers(watching):
    endless = "by=OnGrid(lambda: print('working', flush=True) or __import__('time').sleep(600))"
    Path("proof.py").write_text("from certify import OnGrid\n" + PROOF.format("R", f"{TRUE}, {endless}"))
    watcher = watching("proof.py", "--jobs", "2")
    watcher.until("working")
    watcher.interrupt()


def test_it_follows_a_paper_and_an_input_that_comes_later(watching):
    display = "% certify: 0 \\le x \\le 1\n\\[ x < {} \\]\n"
    Path("paper.tex").write_text(display.format(2) + "\\input{parts/one}\n")
    watcher = watching("paper.tex", "--jobs", "1")
    assert watcher.code() != 0
    Path("parts").mkdir()
    Path("parts/one.tex").write_text(display.format(3))
    assert watcher.code() == 0
    Path("parts/one.tex").write_text(display.format(1))
    assert watcher.code() == 1
    watcher.interrupt()


def test_it_follows_coq_files_and_those_that_they_require(watching, coq):
    Path("B.v").write_text("Lemma b : True. Proof. exact I. Qed.")
    Path("A.v").write_text("Require Import B. Lemma a : True. Proof. exact b. Qed.")
    Path("proof.py").write_text("from certify import Coq\n" + PROOF.format("R", "'It is so.', by=Coq('A.v', 'a')"))
    watcher = watching("proof.py", "--jobs", "1")
    assert watcher.code() == 0
    Path("B.v").write_text("Lemma b : True. Proof. Qed.")
    assert watcher.code() == 3
    watcher.interrupt()


def test_what_a_run_writes_is_not_watched(tmp_path):
    (tmp_path / "data.txt").write_text("1 < 2")
    (tmp_path / "proof.py").write_text(PROOF.format("R", f"open({str(tmp_path / 'data.txt')!r}).read()"))
    line = ["check", str(tmp_path), "--out", str(tmp_path), "--jobs", "1"]
    for _ in range(2):  # The second reads the report of the first.
        code, read = watch._run(line, [tmp_path])
        assert code == 0 and all(watch._stamp(file) == stamp for file, stamp in read.items())
        assert {Path(file).name for file in read if Path(file).is_relative_to(tmp_path)} == {"data.txt", "proof.py"}


@pytest.mark.parametrize("line", ["missing.py", ". --jobs 0"])
def test_bad_input_is_refused_at_once(certify, line):
    assert certify(f"check {line} --watch", 2).err.count("\n") == 1
