"""Commands at their limits, under a memory cap, and with nowhere to write. docs/limits.md agrees with the code."""

import json
import os
import shlex
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest

from certify import ContinuousSkiRental, DiscreteSkiRental, InputError
from certify.claims import grids
from certify.cli import COMMANDS, hunt, sample
from certify.coq import build
from certify.kernel import (
    certificates,
    classics,
    domains,
    normal,
    numbers,
    points,
    quadrature,
    quotients,
    reader,
    taylor,
    terms,
)
from certify.kernel.rules import basic, comparison, limits, sums
from certify.language import cursor, definitions, tokens
from certify.language.latex.tokens import MAX_LATEX_LENGTH
from certify.language.numbers import MAX_DIGITS
from certify.language.reading import MAX_SENTENCE_LENGTH
from certify.manuscript import expansion, files
from certify.manuscript.reading import MAX_LINKS
from certify.problems import certificates as reading
from certify.problems import risk
from certify.problems.base import game, ski_rental
from certify.problems.csr import check as csr
from certify.problems.csr import problem as continuous
from certify.problems.dsr import check as dsr
from certify.problems.dsr import formula, search
from certify.problems.oms import adversary, roots
from certify.problems.oms import check as oms
from certify.problems.oms import problem as one_max
from certify.problems.reading import rules as strategy_rules
from certify.problems.reading import table, text
from certify.prover import extrema, hints, shortening
from certify.workers import pool

ROOT = Path(__file__).parents[2]
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs ulimit -v and /dev/full")

FIGURES = {
    "`digits`": MAX_DIGITS,
    "steps × terms × bits, for `csr`": csr.MAX_WORK,
    "B × bits, for `dsr`": dsr.MAX_PASS_BITS,
    "δ below 1, for `csr`": 1 - Fraction(1, csr.MAX_STEPS),
    "digits of δ, for `csr` and `dsr`, and of B for `csr`": ski_rental.MAX_SKI_DIGITS,
    "digits of δ near the phase transition, at B = 10⁶": search.most_digits(10**6),
    "B, for `csr`": continuous.MAX_COST,
    "B, for `dsr`": dsr.MAX_COST,
    "B, for an exact answer and in the paper's grid": search.MAX_EXACT_COST,
    "B, for `--formula`": formula.MAX_FORMULA_COST,
    "θ": oms.MAX_THETA,
    "`low` and `high`": one_max.MAX_PRICE,
    "digits of a parameter of `oms`": one_max.MAX_PARAMETER_DIGITS,
    "`prices`": adversary.MAX_PRICES,
    "terms after the first, for an exact root": oms.MAX_EXACT_DEGREE,
    "those terms × bits of δ + bits of θ, for an exact root": roots._FACTORED_BITS,
    "values of an axis": grids.MAX_AXIS_VALUES,
    "points of a table or of a claim": grids.MAX_POINTS,
    "digits of a number in `start:stop:step`": grids.MAX_STEP_DIGITS,
    "`--jobs`": pool.MAX_JOBS,
    "characters of a formula": tokens.MAX_TEXT_LENGTH,
    "characters of a sentence that is not in the plain syntax": MAX_SENTENCE_LENGTH,
    "characters of a LaTeX formula": MAX_LATEX_LENGTH,
    "bytes of all files": files.MAX_BYTES,
    "files": files.MAX_FILES,
    "tokens from one use of a macro": expansion.MAX_EXPANSION,
    "tokens from all macros": expansion.MAX_EXPANSIONS,
    "links of a display": MAX_LINKS,
    "`digits`, for `bound`": extrema.MAX_DIGITS,
    "numbers, names and signs in a formula": tokens.MAX_TOKENS,
    "levels of nesting": cursor.MAX_NESTING,
    "levels in the kernel's spelling": reader.MAX_LEVELS,
    "symbols and digits, written out": cursor.MAX_SIZE,
    "relations in a chain": reader.MAX_RELATIONS,
    "variables for the prover": reader.MAX_VARIABLES,
    "names in an expression; ranges in a proof file": cursor.MAX_NAMES,
    "hints": hints.MAX_HINTS,
    "`let` definitions": definitions.MAX_DEFINITIONS,
    "symbols and digits of one definition": definitions.MAX_DEFINITION_SIZE,
    "digits of a number, counting its exponent": numbers.MAX_NUMBER_DIGITS,
    "bits of a power of two numbers": terms.MAX_FOLDED_BITS,
    "bits of all long numbers in one text": cursor.MAX_LONG_BITS,
    "bits worked out in one substitution": terms.MAX_SUBSTITUTED_BITS,
    "bytes": certificates.MAX_CERTIFICATE_BYTES,
    "[units of work](certificates.md#work)": certificates.BASE_WORK,
    "commas and opening brackets": certificates.MAX_ITEMS,
    "digits of a JSON integer": certificates.MAX_JSON_NUMBER,
    "characters of a solver's number": reading.MAX_LENGTH,
    "`terms`, for `csr`": csr.MAX_TERMS,
    "bits of a number, for `oms`": oms.MAX_BITS,
    "steps": certificates.MAX_STEPS,
    "goals open at once": certificates.MAX_OPEN_GOALS,
    "facts and hypotheses of a goal": certificates.MAX_FACTS,
    "distinct subterms of a goal": certificates.MAX_SUBTERMS,
    "symbols and digits of a printed term": terms.MAX_WRITTEN_SIZE,
    "`bits` of a step": basic.MAX_BITS,
    "`order` of `taylor`": taylor.MAX_ORDER,
    "subterms × bits × Taylor coefficients": numbers.MAX_HELD_BITS,
    "nested sums, products, integrals, limits and roots": terms.MAX_BINDER_DEPTH,
    "those, with `if`, `and`, `or` and relations": terms.MAX_COMPOUND_DEPTH,
    "conditions": reader.MAX_CONDITIONS,
    "`count` of `expand`": sums.MAX_EXPANDED,
    "parts in `termwise`": comparison.MAX_COMBINED,
    "`order` of `vanishing`": limits.MAX_DERIVATIVES,
    "subterms of its derivatives": limits.MAX_DERIVATIVE_SUBTERMS,
    "`order` + `derivative` of `known`": classics.MAX_SERIES_ORDER,
    "symbols evaluated for each sum, integral or root": domains.MAX_WORK,
    "symbols of sums written out at a point": points.MAX_WRITTEN_OUT,
    "steps of a proof that is shortened": shortening.MAX_SHORTENED,
    "bits of quadrature": quadrature.MAX_QUADRATURE_BITS,
    "atoms": normal.MAX_ATOMS,
    "monomials": quotients.MAX_MONOMIALS,
    "degree": quotients.MAX_DEGREE,
    "bits of a coefficient": quotients.MAX_COEFFICIENT_BITS,
    "pairs of monomials in a product": quotients.MAX_PAIRS,
    "those pairs × bits": quotients.MAX_PRODUCT_BITS,
    "rows": strategy_rules.MAX_ROWS,
    "MiB": text.MAX_BYTES // 2**20,
    "columns": table.MAX_COLUMNS,
    "bits of a column, over one denominator": risk.MAX_TABLE_BITS,
    "rows × bits of δ": game.MAX_DELTA_WORK,
    "characters of Coq's error message": build.MAX_MESSAGE,
    "`sample -n`": sample.MAX_DRAWS,
    "`hunt --examples`": hunt.MAX_EXAMPLES,
}


def figure(cell):
    """The number that starts a cell: 1,000 or 10⁹ or 2×10⁹."""
    word = cell.split()[0].replace(",", "")
    plain = word.rstrip("⁰¹²³⁴⁵⁶⁷⁸⁹")
    power = word[len(plain) :].translate(str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789"))
    return int(plain.removesuffix("10").removesuffix("×") or 1) * 10 ** int(power) if power else Fraction(plain)


def test_the_page_gives_the_figures_of_the_code():
    lines = (ROOT / "docs" / "limits.md").read_text(encoding="utf-8").splitlines()
    rows = [line.split("|") for line in lines if line.startswith("| ") and not line.endswith("| Limit |")]
    assert {row[1].strip(): figure(row[2]) for row in rows} == FIGURES
    assert any(f"(plus {certificates.WORK_PER_CHARACTER} a character)" in row[2] for row in rows)
    assert reader.MAX_NAMES == cursor.MAX_NAMES


def capped(folder, arguments, **streams):
    """Run a command in 2 GB. The timeout only guards against a hang."""
    return subprocess.run(
        ["sh", "-c", 'ulimit -v 2000000 && exec "$@"', "sh", sys.executable, "-m", "certify", *arguments],
        cwd=folder,
        # NumPy's BLAS reserves address space for each core.
        env=os.environ | {"PYTHONPATH": str(ROOT), "OPENBLAS_NUM_THREADS": "1"},
        text=True,
        timeout=300,
        **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams,
    )


def assert_one_line(done, cause):
    assert done.returncode == 2, done.stderr
    assert done.stderr.count("\n") == 1 and cause in done.stderr, done.stderr


@pytest.mark.parametrize(
    ("line", "limit"),
    [
        ("prove 'sin(9^9^9) < 1'", "400000 bits"),
        ("prove 'x > 0' --for 'x in [1, 1e999999999]'", "1000000 digits"),
        ("prove 'x >= 0' --for 'x in [0, 1]' --hint 'split x at 9^9^9^9'", "400000 bits"),
        (f"prove '{'(' * 40_000}1 > 0'", "100 levels"),
        (f"prove '{'sum(' * 6}1{', k, 1, 2)' * 6} > 0'", "5 levels"),
        (f"prove '{'if(1 < 2, 1, ' * 41}0{')' * 41} > 0'", "40 levels"),
        ("prove '1 < 2'" + " --given '0 < 1'" * 101, "100 conditions"),
        ("solve csr --delta 1e-999999999", "1000000 digits"),
        ("solve csr --delta 1e-999999", "10000 digits"),
        ("solve csr --delta 0.99999", "0.9999"),
        ("solve csr --delta 0.9999 --digits 200", "limit of about"),
        ("solve csr --delta 0.5 --digits 1000000000", "1 to 1000"),
        (f"solve csr --delta 0.5 --B 1.{'3' * 20_000}", "10000 digits"),
        ("solve dsr --delta 0.5 --B 1e7", "2 to 1000000"),
        (f"solve dsr --B 1e6 --delta 0.92{'3' * 200}", "80 digits near the phase transition"),
        ("solve oms --theta 1e101 --delta 0.1", "1e100"),
        ("sample csr --delta 0.5 -n 1e10", "1000000000"),
        ("hunt --examples 1000001", "1000000"),
    ],
    ids=lambda value: value[:40],
)
def test_an_argument_past_a_limit_exits_2(certify, line, limit):
    error = certify(line, 2).err
    assert error.count("\n") == 1 and limit in error


def test_a_long_delta_is_solved_where_it_is_allowed():
    for problem in (ContinuousSkiRental(), DiscreteSkiRental(20_000)):
        assert "ratio≈1.581" in repr(problem.solve("1e-9999"))
    with pytest.raises(InputError, match="near the phase transition"):
        DiscreteSkiRental(20_000).solve(Fraction(9, 10) + Fraction(1, 10**9000))


@on_linux
@pytest.mark.parametrize(
    ("head", "item", "count", "limit"),
    [
        ("", " ", 101_000_000, "100000000 bytes"),
        ("[", "[],", 33_000_000, "1000000 commas"),
        ('{"format": ', "1", 99_000_000, "100 digits"),
        ('{"proof": [', '{"rule": "enclose"},', 1_000_000, "1000000 commas"),
    ],
)
def test_a_huge_certificate_is_refused_in_little_memory(tmp_path, head, item, count, limit):
    file = tmp_path / "huge.json"
    file.write_text(head + item * count)
    done = capped(tmp_path, ["verify", "huge.json"])
    file.unlink()
    assert_one_line(done, limit)


def test_a_certificate_past_a_limit_exits_2_and_a_false_one_1(certify):
    for code, claim, bits in ((2, "1 < 2", 10**12), (2, "1 < 9^9^9", 128), (1, "2 < 1", 128)):
        proof = [{"rule": "enclose", "bits": bits}]
        content = {"format": 1, "kind": "inequality", "statement": {"claim": claim, "for": []}, "proof": proof}
        Path("given.json").write_text(json.dumps(content))
        assert ("limit" in certify("verify given.json", code).err) == (code == 2)


@pytest.mark.parametrize(
    ("step", "limit"),
    [
        ({"rule": "expand", "term": "sum(k, k, 1, 5000)", "count": 5000}, "1000 terms"),
        ({"rule": "termwise", "term": " + ".join(["sum(k, k, 1, 2)"] * 201), "is": "> 0", "var": "k"}, "200 parts"),
        ({"rule": "vanishing", "term": "limit(x/x^25, x, 0)", "var": "x", "order": 25, "to": "0"}, "24 derivatives"),
        ({"rule": "known", "name": "stirling", "order": 21, "with": {"x": "1"}}, "20 terms"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_step_past_a_limit_exits_2(certify, step, limit):
    content = {"format": 2, "kind": "inequality", "statement": {"claim": "1 < 2", "for": []}, "proof": [step]}
    Path("given.json").write_text(json.dumps(content))
    assert limit in certify("verify given.json", 2).err


@pytest.mark.parametrize("claim", ["sum(sin(k^2), k, 1, 10^12) < 10^7", "integral(sin(t^3), t, 0, 10^6) < 1"])
def test_a_long_sum_or_a_wild_integral_is_given_up(certify, claim):
    assert certify(f"prove '{claim}' --budget 2000", 3).out.startswith("undecided")


@on_linux
@pytest.mark.parametrize(
    ("claim", "bounds", "code"),
    [
        ("exp(exp(exp(exp(9)))) < x", "x in [0, 1]", 1),
        ("x^(10^9) <= x", "x in [0, 1]", 0),
        ("x > 1", "x in (0, exp(-10^9)]", 1),
        ("n < 10^5000", "n in 1..10^5001", 1),
        ("+".join("x" * 20_000) + " >= 0", "x in [0, 1]", 0),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_large_claim_within_the_limits_gets_its_verdict(tmp_path, claim, bounds, code):
    done = capped(tmp_path, ["prove", claim, "--for", bounds, "--json"])
    assert (done.returncode, done.stderr) == (code, "")
    assert json.loads(done.stdout)["verdict"] == ("proved", "refuted")[code]


# A short run of each command.
LINES = {
    "all": "all --only 'Lemma 27' --grid quick --jobs 1",
    "show": "show Lemma --file lemma.py --jobs 1",
    "check": "check lemma.py --jobs 1",
    "hunt": "hunt --file lemma.py --examples 2 --jobs 1",
    "prove": "prove '1 < 2'",
    "value": "value pi",
    "bound": "bound x --for '0 < x < 1'",
    "verify": "verify saved.json",
    "solve": "solve dsr --B 3 --delta 0",
    "evaluate": "evaluate dsr days.csv --B 3 --delta 0",
    "sample": "sample dsr --B 3 --delta 0 -n 100000",
    "table": "table dsr --B 3 --delta 0,1/2",
}


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "lemma.py").write_text("from certify import Result\nResult('Lemma').clause('one', '1 < 2')\n")
    (tmp_path / "days.csv").write_text("day,probability\n3,1\n")
    (tmp_path / "saved.json").write_text(json.dumps(DiscreteSkiRental(3).solve(0).certificate))
    return tmp_path


@on_linux
@pytest.mark.parametrize("command", [*(name for name in COMMANDS if name != "all"), "--help", "--version"])
def test_a_full_disk_or_a_closed_pipe_gives_no_traceback(folder, command):
    """`all` prints through the same code as `check`, after drawing every figure."""
    arguments = shlex.split(LINES.get(command, command))
    with open("/dev/full", "w") as full:
        done = capped(folder, arguments, stdout=full)
    assert done.returncode == 2 and done.stderr.endswith("No space left on device\n"), done.stderr
    assert "Traceback" not in done.stderr
    reader, writer = os.pipe()
    os.close(reader)
    done = capped(folder, arguments, stdout=writer)
    os.close(writer)
    assert done.returncode == 141 and "Error" not in done.stderr, done.stderr


@on_linux
@pytest.mark.parametrize(
    ("command", "option"),
    [
        ("all", "--out"),
        ("check", "--out"),
        ("prove", "--certificate"),
        ("solve", "--certificate"),
        ("solve", "--plot"),
        ("evaluate", "--plot"),
    ],
)
def test_an_unwritable_place_gives_one_line(certify, folder, command, option):
    # Not even root can write to these.
    for place in ("/proc/certify/out.svg", "days.csv/out.svg", "x" * 300 + ".svg"):
        last = certify(f"{LINES[command]} {option} {place}", 2).err
        assert last.startswith("certify: ") and last.count("\n") == 1
    (folder / "full.svg").symlink_to("/dev/full")
    assert_one_line(capped(folder, shlex.split(f"{LINES[command]} {option} full.svg")), "certify: ")


@on_linux
def test_nowhere_to_complain_is_not_a_verdict(folder):
    with open("/dev/full", "w") as full:
        assert capped(folder, ["prove", "1 < 2"], stdout=full, stderr=full).returncode == 2
    assert_one_line(capped(folder, ["prove", "1 < 2"], preexec_fn=lambda: os.close(1)), "closed")
    (folder / "loop").symlink_to("loop")
    assert "Traceback" not in capped(folder, ["prove", "1 < 2", "--certificate", "loop"]).stderr


def test_a_proof_file_past_a_limit_exits_2(certify):
    Path("big.py").write_text("from certify import Result\nResult('Lemma').clause('one', '1 < 9^9^9')\n")
    assert "line 2: column 9: this power is past the limit" in certify("check big.py", 2).err


def test_a_strategy_with_a_long_delta_prints():
    assert "alpha≈1.581" in repr(ContinuousSkiRental().solve("1e-9999").strategy)
