import csv
import json

import pytest


def test_value_prints_the_reading_and_the_digits(certify):
    assert certify("value -c/e --let c=2 --digits 5").out == "certified: -2/e\n  -0.73576\n"
    assert "(exactly 1/3)" in certify("value 1/3").out


def test_value_in_json_with_its_certificate(certify):
    record = json.loads(certify("value 'sqrt(2)' --digits 4 --json --certificate c.json").out)
    assert record["verdict"] == "certified" and float(record["value"]["lo"]) < 2**0.5 < float(record["value"]["hi"])
    assert "<= sqrt(2) <=" in certify("verify c.json").out


def test_what_has_no_value_fails(certify):
    assert json.loads(certify("value 'tan(pi/2)' --json", 1).out)["value"] is None
    assert certify("value 'exp(exp(99))'", 3).out.startswith("undecided")


def test_a_table_is_the_same_for_any_jobs(certify):
    line = "table --of 'log(1+x)/n' --of 'x*n' --at x=0:1:0.25 --at n=1,3 --format csv --jobs"
    rows = certify(f"{line} 1").out.splitlines()
    assert rows[0] == "x,n,log(1+x)/n,x*n" and rows[-1] == "1,3,0.231049,3" and len(rows) == 11
    assert certify(f"{line} 2").out.splitlines() == rows


def test_headings_stay_text(certify):
    line = "table --of '-x' --of 'min(x, 50%)' --of '|x|' --at x=2 --format"
    assert next(csv.reader(certify(f"{line} csv").out.splitlines())) == ["x", "(-x)", "min(x, 50%)", "|x|"]
    assert r"\|x\|" in certify(f"{line} markdown").out
    assert r"50\%" in certify(f"{line} latex").out


def test_a_cell_without_a_value_is_marked_and_the_table_goes_on(certify):
    output = certify("table --of 'log(x)' --at x=-9:1:1 --format csv", 1)
    assert output.out.splitlines()[-2:] == ["0,undefined", "1,0"]
    assert "undefined at x = -9" in output.err and "5 more cells" in output.err


def test_a_long_table_shows_its_progress(certify, monkeypatch):
    monkeypatch.setattr("certify.cli.table._QUIET_SECONDS", -1)
    assert "20/20" in certify("table --of 'x^2' --at x=1:20:1 --jobs 1").err


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "name a problem"),
        ("--of x", "an axis"),
        ("--at x=1", "an expression"),
        ("--of y --at x=1", "y has no"),
        ("--of 2x --at x", "x=GRID"),
        ("--of 2x --at x=1 --at x=2", "two columns"),
        ("--of 2 --at 3x=1", "cannot name an axis"),
        ("--of 2x --at x=1:0:1", "step"),
        ("csr --of 2x --at x=1", "no problem"),
    ],
)
def test_a_bad_table_names_its_cause(certify, line, cause):
    output = certify(f"table {line}", 2)
    assert cause in output.err and not output.out
