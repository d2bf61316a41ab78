import doctest
import re
import shlex
from pathlib import Path

from certify.cli import main

README = Path(__file__).parents[2] / "README.md"


def test_the_output_shown_is_real(capsys):
    examples = re.findall(r"```console\n\$ certify (.*?)\n(.*?)```", README.read_text("utf-8"), re.S)
    assert examples
    for line, output in examples:
        assert main(shlex.split(line)) == 0
        assert capsys.readouterr().out == output


def test_the_python_examples_run():
    failed, attempted = doctest.testfile(str(README), module_relative=False, encoding="utf-8")
    assert attempted
    assert not failed
