"""`certify bound`."""

import json

import pytest

from certify.cli import main

HEADLINE = ["bound", "2t/(pi*(1 - cos(t)))", "--for", "t in (0, pi]"]


def test_the_best_constant_and_where_it_is_reached(capsys):
    assert main(HEADLINE) == 0
    assert capsys.readouterr().out.splitlines() == [
        "certified: 2*t/(pi*(1 - cos(t)))  for t in (0, pi]",
        "  inf  0.878567205785",
        "       reached, to these digits, near t = 2.3311224",
        "  sup  none: there is no finite upper bound",
        "       unbounded as t -> 0 from the right",
    ]


def test_json_has_null_only_for_what_is_proved_infinite(capsys):
    assert main(["bound", "-log(x)", "--for", "x in (0, 1]", "--json"]) == 0
    record = json.loads(capsys.readouterr().out)
    assert (record["inf"], record["sup"]) == ({"lo": "0", "hi": "0", "exact": "0"}, None)
    assert record["infimum"] == {"status": "exact", "constant": "0", "point": {"x": "1"}}
    assert main([*HEADLINE, "--budget", "1", "--json"]) == 3
    record = json.loads(capsys.readouterr().out)
    assert (record["sup"]["hi"], record["supremum"]["status"]) == ("inf", "undecided")


def test_a_wider_enclosure_is_marked(capsys):
    assert main([*HEADLINE, "--budget", "1"]) == 3
    assert "a wider enclosure than the 12 digits asked for" in capsys.readouterr().out


@pytest.mark.parametrize("name", ["folder", "best.json"])
def test_the_certificates_verify(name, tmp_path, capsys):
    assert main([*HEADLINE, "--certificate", str(tmp_path / name)]) == 0
    assert main(["verify", str(tmp_path / name)]) == 0
    assert "holds: 2*t/(pi*(1 - cos(t))) >= " in capsys.readouterr().out
    assert main(["verify", *map(str, tmp_path.rglob("*.json"))]) == 0
    assert "4 accepted" in capsys.readouterr().out


def test_undefined(capsys):
    assert main(["bound", "log(x)", "--for", "x in [0, 1]"]) == 1
    assert "log(x) has no value at x = 0" in capsys.readouterr().out
