import io
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from certify import check
from certify.cli.console import legible
from certify.problems.paper import paper

NOISY = """
import atexit, io, os, sys
from certify import OnGrid, Result

def values(x):
    print("in a function"), os.write(1, b"below Python"), sys.__stdout__.write("round the back")
    return {"y": x}

sys.stdout = io.TextIOWrapper(sys.stdout.buffer, line_buffering=True)
print("at load")
atexit.register(print, "at exit")
Result("R").clause("a", "y < 2", by=OnGrid(values, x="0,1"))
"""


def run(folder, *arguments, **environment):
    command = [sys.executable, "-m", "certify", *arguments]
    return subprocess.run(command, cwd=folder, env=os.environ | environment, capture_output=True, text=True)


@pytest.mark.parametrize("command", ["check --jobs 2", "show r --jobs 1 --file", "hunt --jobs 1 --file"])
def test_json_is_one_object_whatever_a_proof_file_prints(tmp_path, command):
    (tmp_path / "noisy.py").write_text(NOISY)
    done = run(tmp_path, *command.split(), "noisy.py", "--json")
    assert done.returncode == 0 and json.loads(done.stdout)["claims"][0]["id"] == "r.a"
    assert "at load" in done.stderr and "in a function" in done.stderr


@pytest.mark.parametrize(
    ("text", "encoding", "shown"),
    [
        ("2 − αδ ≤ 10¹⁰ × x²", "cp1252", "2 - alpha delta <= 10^10 × x²"),
        ("δ ≥ ⌈√θ⌉", "cp437", "δ ≥ ceil(√theta)"),
        ("Gauß’s F⁻¹(x₁) ∈ [0, ∞), é…", "ascii", "Gauss's F^-1(x_1) in [0, inf), e..."),
        ("x²3 + 1½", "ascii", "x^(2)3 + 1 1/2"),
    ],
)
def test_only_what_a_console_lacks_is_replaced(text, encoding, shown):
    assert legible(text, io.TextIOWrapper(io.BytesIO(), encoding)) == shown


def test_each_symbol_of_the_paper_has_a_stand_in():
    symbols = "".join({symbol for file in paper().rglob("*.py") for symbol in file.read_text("utf-8")})
    assert legible(symbols, io.TextIOWrapper(io.BytesIO(), "ascii")).isascii()


def test_both_streams_use_stand_ins_and_the_caret_keeps_its_place(tmp_path):
    assert "delta = " in run(tmp_path, "solve", "csr", "--delta", "1/2", PYTHONIOENCODING="ascii").stdout
    excerpt, caret = run(tmp_path, "prove", "δ ≤ @", PYTHONIOENCODING="ascii").stderr.splitlines()[-2:]
    assert excerpt.strip() == "delta <= @" and excerpt.index("@") == caret.index("^")


def test_a_tilde_is_the_home_folder(certify, tmp_path, monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path / "home"))
    certify("prove '1 < 2' --certificate=~/c.json")
    certify("verify ~/c.json")
    Path("home/lemma.py").write_text("from certify import Result\nResult('R').clause('a', '1 < 2')")
    certify("check ~/lemma.py --out=~/site --jobs 1")
    check("~/lemma.py", "~/other")
    assert os.listdir() == ["home"] and sorted(os.listdir("home")) == ["c.json", "lemma.py", "other", "site"]
