"""A second run replays certificates, searches for the rest, and writes what a clean run writes."""

import json
import os
import shutil
from pathlib import Path

import pytest

from certify import check
from certify.claims import reuse
from certify.claims.runner import run
from certify.cli import main
from certify.problems.grids import make_grid
from certify.prover import api
from certify.report.folder import earlier_certificates

CLAIMS = """
r = Result('R', let=['c = 1/2', 'd = 3'])
r.clause('tangent', 'log(1 + x) <= x', 'x in [0, 2]')
r.clause('hinted', 'x^2 <= x', 'x in [0, 1]', hints=['split x at c'])
r.step('false', 'x^2 <= x', 'x in [0, 3]')
r.step('pole', '1/x > 0', 'x in [0, 1]')
r.step('given', 'a*b <= 1/4', 'a in [0, 1]', 'b in [0, 1]', 'a + b = 1')
r.step('limit', 'limit(sin(x)/x, x, 0) = 2')
r.step('diverges', 'sum(1/k, k, 1, inf) < 9')
"""
COUNT = 7
CITING = """
r = Result('R')
r.step('lemma', 'gamma(x) >= 1/2', 'x in [1, inf)', by=Assumed('Known.'))
r.step('other', '1 < 2')
s = Result('S')
s.clause('main', 'gamma(x) >= 1/4', 'x in [1, inf)', uses=['r.lemma'], hints=['use r.lemma'], rests_on=['r.other'])
"""
TWO = "r = Result('R')\nr.clause('a', 'x^2 <= x', 'x in [0, 1]')\nr.clause('b', 'exp(x) > x', 'x in [0, 1]')\n"


def contents(folder):
    return {file.relative_to(folder): file.read_bytes() for file in folder.rglob("*") if file.is_file()}


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.fixture(scope="module")
def clean_runs():
    return {}


@pytest.fixture
def clean_run(clean_runs, proof_file, tmp_path, tmp_path_factory):
    """What checking a proof file into an empty folder gives, with a copy of that folder. Each is made once."""

    def checked(body, **options):
        if (key := (body, *options.items(), reuse._prover_digest())) not in clean_runs:
            folder = tmp_path_factory.mktemp("clean") / "report"
            clean_runs[key] = check(proof_file(body), folder, grid="quick", **options), folder
        expected, folder = clean_runs[key]
        shutil.rmtree(tmp_path / "clean", ignore_errors=True)
        return expected, shutil.copytree(folder, tmp_path / "clean")

    return checked


@pytest.fixture
def first_run(clean_run, out):
    """Leave a proof file's report in `out`."""
    return lambda body: shutil.copytree(clean_run(body)[1], out)


@pytest.fixture
def searches(proof_file, clean_run, out, monkeypatch):
    """Check a proof file into `out`, compare with a clean run, and give the claims that were searched for."""
    asked, search = [], api._Inquiry.answer
    monkeypatch.setattr(api._Inquiry, "answer", lambda self: asked.append(self.statement.claim) or search(self))

    def checked(body, fresh=False, **options):
        expected, clean = clean_run(body, **options)
        asked.clear()
        assert check(proof_file(body), out, grid="quick", fresh=fresh, **options) == expected
        assert contents(out).items() >= contents(clean).items()
        return list(asked)

    return checked


def edit_index(out, change):
    index = json.loads((out / "report.json").read_text("utf-8"))
    change(index)
    (out / "report.json").write_text(json.dumps(index), "utf-8")


def plant(out, claim_id, text):
    """Put in a certificate, and mend its digest as a forger would."""
    (out / f"certificates/{claim_id}.json").write_bytes(text.encode())
    edit_index(out, lambda index: index["searches"][claim_id].update(content=reuse.digest(text.encode())))


def test_proofs_and_counterexamples_are_replayed_unless_the_search_is_fresh(searches):
    assert len(searches(CLAIMS)) == COUNT
    assert searches(CLAIMS) == []
    assert len(searches(CLAIMS, fresh=True)) == COUNT


@pytest.mark.parametrize(
    ("old", "new", "count"),
    [
        ("log(1 + x) <= x", "log(1 + x) < x", 1),
        ("x in [0, 2]", "x in [-1, 2]", 1),
        ("a + b = 1", "a + b = 3/2", 1),
        ("split x at c", "split x at 1/3", 1),
        ("c = 1/2", "c = 1/4", 1),
        ("d = 3", "d = 4", 0),
        ("log(1 + x) <= x", "log(1+x)<=x", 0),
        ("'R'", "'Renamed'", 0),
    ],
)
def test_an_edit_costs_only_the_searches_that_it_steers(first_run, searches, old, new, count):
    first_run(CLAIMS)
    assert len(searches(CLAIMS.replace(old, new))) == count


def test_claims_that_swap_their_ids_keep_their_certificates(first_run, searches):
    first_run(TWO)
    assert searches(TWO.replace("'a'", "'_'").replace("'b'", "'a'").replace("'_'", "'b'")) == []


def test_displays_that_move_keep_their_certificates(tmp_path, out, capsys):
    first, second, new = (f"% certify: 0 \\le x \\le 1\n\\[ {c} \\]\n" for c in ("x^2 < 2 < x + 3", "x < 1", "x < 5"))
    paper = tmp_path / "paper.tex"
    for text, folder in [(first + second, out), (new + first + second, tmp_path / "clean"), (None, out)]:
        if text:
            paper.write_text(text)
        assert main(["check", str(paper), "--out", str(folder), "--jobs", "1"]) == 1
    assert "replayed 3 certificates" in capsys.readouterr().err and contents(out) == contents(tmp_path / "clean")


def test_a_derived_claim_is_derived_again_and_replayed(searches):
    body = """
        import sympy
        from certify import Derived
        x = sympy.Symbol('x')
        Result('R').step('a', 'derived_f <= x', 'x in [0, 1]', by=Derived(lambda: {'f': sympy.integrate(x**2, x)}))
    """
    assert [len(searches(text)) for text in (body, body, body.replace("x**2", "9*x**2"))] == [1, 0, 1]


def test_a_changed_lemma_is_a_new_search_and_only_keeps_what_it_rests_on(searches):
    assert len(searches(CITING, only="S")) == 2
    assert searches(CITING, only="S") == []
    assert searches(CITING.replace(">= 1/2", ">= 1/3")) == ["gamma(x) >= 1/4"]


def test_another_prover_searches_again(first_run, searches, monkeypatch):
    first_run(TWO)
    monkeypatch.setattr(reuse, "_prover_digest", lambda: "another")
    assert len(searches(TWO)) == 2


def test_the_report_of_a_release_is_searched_afresh(searches, out):
    shutil.copytree(Path(__file__).parents[1] / "fixtures/format-1/report", out)
    assert len(searches(TWO)) == 2


@pytest.mark.parametrize("mended", [False, True])
@pytest.mark.parametrize(
    "spoil",
    [
        lambda own, other: own[:40],
        lambda own, other: other,
        lambda own, other: "[" * 100_000,
        lambda own, other: "{}",
        lambda own, other: json.dumps(json.loads(own) | {"proof": []}),
        lambda own, other: json.dumps(json.loads(own) | {"proof": 7}),
        lambda own, other: json.dumps(json.loads(own) | {"note": "unchecked"}),
        lambda own, other: json.dumps(
            json.loads(own) | {"kind": "counterexample", "verdict": "refuted", "witness": {"x": "2"}}
        ),
    ],
)
def test_a_spoilt_certificate_costs_a_search(first_run, searches, out, spoil, mended):
    first_run(TWO)
    own, other = (out / f"certificates/r.{name}.json" for name in "ab")
    text = spoil(own.read_text(), other.read_text())
    plant(out, "r.a", text) if mended else own.write_text(text)
    assert searches(TWO) == ["x^2 <= x"]


def test_a_true_certificate_of_another_statement_proves_nothing(first_run, searches, out):
    first_run(TWO)
    narrow = (out / "certificates/r.a.json").read_text()
    searches(wide := TWO.replace("[0, 1]", "[0, 2]"))
    plant(out, "r.a", narrow)
    assert searches(wide) == ["x^2 <= x"]


def test_a_proof_that_cites_what_the_claim_may_not_is_refused(searches, out):
    searches(CITING)
    citing = (out / "certificates/s.main.json").read_text()
    assert '"cite"' in citing
    searches(changed := CITING.replace(">= 1/2", ">= 1/3"))
    plant(out, "s.main", citing)
    assert searches(changed) == ["gamma(x) >= 1/4"]


@pytest.mark.parametrize(
    "change",
    [
        lambda index: index.update(searches=[1]),
        lambda index: index.update(versions=None),
        lambda index: index["versions"].update(sympy="0.1"),
        lambda index: index.update(searches={"r.a": None, "r.b": {"file": []}}),
        lambda index: [entry.update(search=[{}], text={}) for entry in index["searches"].values()],
        lambda index: [entry.update(file=f"../clean/{entry['file']}") for entry in index["searches"].values()],
    ],
)
def test_a_spoilt_index_costs_the_searches(first_run, searches, out, change):
    first_run(TWO)
    edit_index(out, change)
    assert len(searches(TWO)) == 2


@pytest.mark.parametrize("content", [b"", b"\xff\xfe{", b"[]", b"[" * 100_000], ids=["empty", "cut", "list", "deep"])
def test_an_unreadable_index_costs_the_searches(searches, out, content):
    out.mkdir()
    (out / "report.json").write_bytes(content)
    assert len(searches(TWO)) == 2


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs pipes and links")
@pytest.mark.parametrize("kind", ["link", "pipe", "huge"])
def test_only_plain_files_of_the_folder_are_read(first_run, searches, out, tmp_path, kind):
    first_run(TWO)
    file = out / "certificates/r.a.json"
    file.rename(tmp_path / "outside.json")
    if kind == "link":
        file.symlink_to(tmp_path / "outside.json")
    elif kind == "pipe":
        os.mkfifo(file)
    else:
        file.touch()
        os.truncate(file, 10**11)
    assert searches(TWO) == ["x^2 <= x"]


@pytest.mark.parametrize("options", [["--jobs", "2"], ["--jobs", "1", "--timeout", "600"]])
def test_workers_are_handed_the_certificates(proof_file, out, capsys, options):
    line = ["check", str(proof_file(TWO)), "--out", str(out), "--grid", "quick"]
    assert main([*line, "--jobs", "1"]) == 0
    first = contents(out)
    assert main([*line, "--jobs", "1", "--fresh"]) == 0
    assert "replayed" not in capsys.readouterr().err
    assert main([*line, *options]) == 0
    assert "replayed 2 certificates" in capsys.readouterr().err and contents(out) == first


def test_replays_come_before_what_may_run_into_the_timeout(proof_file, out):
    check(proof_file(TWO), out, grid="quick")
    path, order = proof_file(TWO.replace("\n", "\nr.step('new', '1 < 2')\n", 1)), []
    earlier = earlier_certificates(out)
    run([path], grid=make_grid("quick"), jobs=1, earlier=earlier, progress=lambda *step: order.append(step[-1]))
    assert order == ["r.a", "r.b", "r.new"]
