"""`certify check paper.tex`, from the file to the verdicts."""

import json
from pathlib import Path

import pytest

from certify import check
from certify.cli import main

NOTE = Path(__file__).parents[2] / "examples" / "note.tex"
MIXED = r"""% certify: 0 \le x \le 1
\begin{align} \label{theorem:square}
  x^2 &\le x \\
      &\le \frac{1}{2}
\end{align}
% certify:
\[ \unknown < 1 \]
% certify:
\[ 1 < 2 \]
"""


def run(capsys, *arguments):
    code = main([*arguments, "--jobs", "1"])
    return code, capsys.readouterr()


def test_the_example():
    checked = check(NOTE)
    assert checked.exit_code == 0
    assert [(c["id"], c["file"], c["line"], c["verdict"]) for c in checked.report["claims"]] == [
        ("eq-gain.1", "note.tex", "10", "proved"),
        ("eq-gain.2", "note.tex", "11", "proved"),
    ]


def test_every_medium_gives_the_place_and_the_reading(write, capsys):
    write(MIXED, "draft/paper.tex")
    code, output = run(capsys, "check", "draft/paper.tex")
    lines = output.out.splitlines()
    assert code == 1
    assert lines[:2] == [
        "draft/paper.tex:3: proved: x^2 <= x for x in [0, 1]",
        "draft/paper.tex:4: refuted: x <= 1/2 for x in [0, 1]",
    ]
    assert lines[2].startswith("    Witness: x = ") and "\ndraft/paper.tex:7: error: " in output.out
    assert lines[-2] == "2 proved, 1 refuted, 1 error."
    report = json.loads(Path("report/report.json").read_text())
    assert [result["name"] for result in report["results"]] == ["theorem:square", "paper.tex:7", "paper.tex:9"]
    assert all(f"paper.tex:{line}" in Path("report/report.html").read_text("utf-8") for line in (3, 4, 7, 9))
    assert main(["verify", "report/certificates/theorem-square.1.json"]) == 0


@pytest.mark.parametrize(
    ("display", "comment"),
    [
        (r"|x| = \begin{cases} x & \text{if } x \ge 0 \\ -x & \text{otherwise.} \end{cases}", r"x \in \mathbb{R}"),
        (r"\sum_{k=1}^{n} k = \frac{n(n+1)}{2}", r"n \in \mathbb{N}"),
        (r"\int_0^x t \, dt = \frac{x^2}{2}", "x > 0"),
        (r"\lim_{x \to 0} \frac{\sin x}{x} = 1", ""),
    ],
)
def test_cases_sums_integrals_and_limits(write, display, comment):
    assert check(write(f"% certify: {comment}\n\\[ {display} \\]")).exit_code == 0


def test_a_fault_or_nothing_checked_never_passes(write, capsys):
    assert check(write("% certify:\n\\[ 1 < 2 \\]\n% certify:\n")).exit_code == 3
    assert check(write("% certify skip\n\\[ 1 < 2 \\]")).exit_code == 3
    write("\\[ 1 < 2 \\]")
    code, output = run(capsys, "check", "paper.tex")
    assert code == 2 and "nothing in paper.tex is marked" in output.err


def test_workers_give_the_same_report(write):
    file = write(MIXED)
    assert check(file, jobs=2).report == check(file).report


def test_labels_that_clash_or_say_nothing(write):
    file = write("".join(f"% certify:\n\\[ 1 < 2 \\label{{{label}}} \\]\n" for label in ("a:b", "a-b", "*")))
    assert [result["id"] for result in check(file).report["results"]] == ["a-b", "a-b-2", "paper-tex-6"]


def test_show_and_hunt(write, capsys):
    write(MIXED)
    code, output = run(capsys, "show", "theorem:square", "--file", "paper.tex")
    assert code == 1 and "Line: paper.tex:4" in output.out
    code, output = run(capsys, "hunt", "--file", "paper.tex")
    assert code == 1 and "paper.tex:4: refuted" in output.out and "paper.tex:7: error" in output.out


def test_a_folder_gives_each_marked_display_once(write):
    write("% certify:\n\\[ 1 < \\two \\]", "parts/a.tex")
    write("% certify:\n\\[ 1 < 3 \\]", "loose.tex")
    write("\\documentclass{article}\\input{absent}", "slides.tex")
    folder = write("\\documentclass{article}\\def\\two{2}\\input{parts/a}").parent
    checked = check(folder)
    assert checked.exit_code == 0
    assert [claim["file"] for claim in checked.report["claims"]] == ["parts/a.tex", "loose.tex"]
