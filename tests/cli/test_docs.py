"""Run the examples in the README and in docs/.

A page's fenced blocks run from top to bottom in one empty folder and one Python namespace, so a block can use the
files and names that earlier ones made. A block's language says what is done with it:

console   Each "$ certify ..." line runs. It must print the lines that follow it (standard output, then errors, without
          progress lines), where "..." stands for any text, even several lines. It must exit with 0, or with N if the
          line ends in the comment "# exits N". The terminal is 100 columns wide.
sh        Each line that starts with "certify " runs, must print something, and must exit as above. Other lines, such as
          those that install, are passed over.
python    Runs. Use assert for what it should show.
pycon     Runs as a doctest, with "..." allowed.
diff      Edits the file that its first line names as "--- NAME": the "-" lines, which must be there once, become the
          "+" lines.
others    Are only shown.

A block of any language is saved as a file, and not run, if its first line is a comment that holds only a file name
("# matching.py"), or if the line above the fence is "<!-- file: NAME -->". A block is passed over if the line above the
fence is "<!-- not run: REASON -->"; keep that for what is slow, such as the whole of `certify all`. Under
"<!-- from: PATH -->" a block must be a passage of that file of the repository, which is copied to the same path.
"""

import doctest
import os
import re
import shlex
from pathlib import Path

import pytest

from certify.cli import main

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(
    r"^(?:<!-- (?P<note>[^\n]*) -->\n)?(?P<indent> *)```(?P<language>\w*)\n(?P<body>.*?)^ *```$", re.M | re.S
)
PROGRESS = re.compile(r"^\[[#.]{10}\] .*\n", re.M)


def trimmed(text):
    return "".join(line.rstrip() + "\n" for line in text.strip("\n").splitlines())


def run_command(line, capsys):
    program, *arguments = shlex.split(line, comments=True)
    assert program == "certify", f"only certify can be run: {line}"
    capsys.readouterr()
    code, output = main(arguments), capsys.readouterr()
    printed = trimmed(output.out + PROGRESS.sub("", output.err))
    expected = re.search(r"# exits (\d+)$", line)
    assert code == (int(expected[1]) if expected else 0), f"{line}\nexited with {code} and printed\n{printed}"
    return printed


def run_console(body, capsys):
    before, *examples = re.split(r"^\$ ", body, flags=re.M)
    assert not before, "a console block starts with a command"
    for example in examples:
        line, _, shown = example.partition("\n")
        printed = run_command(line, capsys)
        matches = doctest.OutputChecker().check_output(trimmed(shown), printed, doctest.ELLIPSIS)
        assert matches, f"{line}\nprinted\n{printed}"


def run_doctest(body, namespace):
    test = doctest.DocTestParser().get_doctest(body, {}, "example", None, 0)
    test.globs, report = namespace, []
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS)
    failed, attempted = runner.run(test, out=report.append, clear_globs=False)
    assert attempted and not failed, "".join(report)


def apply_diff(body):
    header, *lines = body.splitlines(keepends=True)
    file = Path(header.removeprefix("--- ").strip())
    old, new = ("".join(line[1:] for line in lines if line[0] != other) for other in "+-")
    text = file.read_text("utf-8")
    assert text.count(old) == 1, f"{file} does not hold exactly once:\n{old}"
    file.write_text(text.replace(old, new), "utf-8")


def save(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text, "utf-8")


def run_page(text, capsys):
    namespace = {}
    for block in BLOCK.finditer(text):
        note, language = block["note"] or "", block["language"]
        body = re.sub(f"(?m)^{block['indent']}", "", block["body"])
        if note.startswith("not run: "):
            continue
        if source := re.fullmatch(r"from: (\S+)", note):
            whole = (ROOT / source[1]).read_text("utf-8")
            assert body in whole, f"{source[1]} does not hold:\n{body}"
            save(source[1], whole)
        elif name := re.fullmatch(r"file: (\S+)", note) or re.match(r"# ([\w/-]+\.\w+)\n", body):
            save(name[1], body)
        elif language == "console":
            run_console(body.replace("\\\n", ""), capsys)
        elif language == "sh":
            for line in re.findall(r"^certify .*", body.replace("\\\n", ""), re.M):
                assert run_command(line, capsys), f"{line}\nprinted nothing"
        elif language == "python":
            exec(body, namespace)
        elif language == "pycon":
            run_doctest(body, namespace)
        elif language == "diff":
            apply_diff(body)


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "100")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_run(page, capsys, request, monkeypatch):
    # As on one core, unless a command asks for more: each worker would load the libraries and the paper again.
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0}, raising=False)
    if page.name == "coq.md":
        request.getfixturevalue("coq")
    run_page(page.read_text("utf-8"), capsys)


@pytest.mark.parametrize(
    ("language", "body"),
    [
        ("console", "$ certify prove 1<2\nrefuted: ..."),
        ("console", "$ certify prove 2<1\nrefuted: ..."),
        ("sh", "certify prove 1<2  # exits 1"),
        ("python", "assert 2 < 1"),
        ("pycon", ">>> 1 + 1\n3"),
    ],
)
def test_a_wrong_example_fails_unless_it_is_passed_over(language, body, capsys):
    block = f"```{language}\n{body}\n```\n"
    with pytest.raises(AssertionError):
        run_page(block, capsys)
    run_page(f"<!-- not run: it is wrong -->\n{block}", capsys)


def test_a_passage_that_its_file_does_not_hold_fails(capsys):
    with pytest.raises(AssertionError, match="does not hold"):
        run_page("<!-- from: pyproject.toml -->\n```toml\nname = 'another'\n```\n", capsys)
