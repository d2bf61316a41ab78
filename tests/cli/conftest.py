import shlex

import pytest

from certify.cli import main


@pytest.fixture
def certify(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(line, code=0):
        returned = main(shlex.split(line))
        output = capsys.readouterr()
        assert returned == code, output
        return output

    return run
