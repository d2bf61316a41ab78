"""The Python API neither changes the caller's mpmath and FLINT settings nor depends on them.

Run as a script, this file calls every entry point under the settings given. Each run is a new process, so that the
caches are filled under its first setting, and then read under its second.
"""

import json
import os
import subprocess
import sys
import threading
from fractions import Fraction
from pathlib import Path

import mpmath
import pytest
from flint import ctx

import certify
from certify.kernel.numbers import precision

LOW, USUAL, HIGH = 2, 53, 5000
PROOF_FILE = """
from certify import *

lemma = Result("Lemma", given=["x in [0, 1]", "delta in [0, 1)", "y in [0, 1]"], let="f(x) = exp(x) - 2*x")
lemma.clause("proved", "f(x) > 3/5")
lemma.clause("refuted", "f(x) > 2/3")
lemma.clause("grid", "W(x) + Ei(x + 1) + sin(x) > 1", by=OnGrid(x="0:1:1/4"))
lemma.clause("solved", "r < 2", by=OnGrid(lambda x: {"r": ContinuousSkiRental().solve(x).ratio}, x="0,3/4"))
lemma.clause(
    "examples", "exp(risk) >= 1 + risk", by=OnExamples(lambda X: {"risk": X.cvar("1/3")}, X=generators.distributions())
)
lemma.clause("derived", "1.25 < derived_c < 1.26", by=Derived(derivations.csr.constant))
lemma.clause("assumed", "It holds.", by=Assumed("It is cited."))
lemma.clause("coq", "It holds.", by=Coq("Lemma.v", "holds"))
right = lemma.remark("right", "pi > 3.14")
lemma.remark("wrong", "pi > 3.15", erratum=Erratum(right, "None."))
"""


def proving():
    for claim in [
        ("log(1+x) <= x", "x in (-1, inf)"),
        ("exp(x) - 2*x > 0.6137", "x in [0, 2]"),
        ("sin(x) < 0.99999", "x in [0, 2]"),
        ("log(x) < 1", "x in [-1, 1]"),
        ("exp(pi*sqrt(163)) < 262537412640768744",),
    ]:
        answer = certify.prove(*claim)
        yield answer, answer.certificate, answer.values, answer._repr_latex_()
        yield certify.verify(answer.certificate)
        yield certify.explain(answer.certificate) if answer.verdict == "proved" else None
    yield certify.prove("x^2 - x/10^400 + 1/10^800 > 0", "x in [0, 1]", budget=3000).detail


def proving_sympy():
    import sympy

    x = sympy.Symbol("x")
    yield certify.prove(sympy.exp(x) >= x + sympy.Float("0.123456789012", 15), "x in [0, 1]").certificate


def solving():
    for problem in (certify.ContinuousSkiRental(3), certify.DiscreteSkiRental(5), certify.OneMaxSearch(theta=7)):
        for delta in ("0", "0.3", "0.9", "1"):
            solution = problem.solve(delta)
            yield solution.certificate, solution.bounds, float(solution.ratio), solution._repr_latex_()
            yield certify.verify(solution.certificate)
            strategy = solution.strategy
            yield float(strategy.ppf(0.8)), float(strategy.cdf(2.5)), strategy.sample(3, 1).tolist()
        evaluation = problem.evaluate({2: "1/3", 3: "2/3"}, "0.3")
        yield evaluation, evaluation._repr_latex_()
    large = certify.DiscreteSkiRental(3000).solve("1/2")
    yield large.certificate, large.threshold, large.probabilities[7], large._repr_latex_()
    yield certify.DiscreteSkiRental(4).formula().pieces
    yield certify.OneMaxSearch(theta=7).lower_bound("0.1", prices=20)
    yield certify.cvar([0.1, 10, 100], delta=0.3), float(certify.Enclosure(Fraction(1, 3), Fraction(1, 2)))
    yield certify.Distribution([(1, "1/3"), (2, 3, "2/3")]).cvar(0.1)


def enclosing():
    yield certify.value("sum(1/k^2, k, 1, inf) + pi", digits=30), certify.table("log(x)", "x=1,2").text("csv")
    yield certify.bound("x*exp(-x) + x/10", "0 <= x <= 2").certificates


def checking():
    Path("lemma.py").write_text(PROOF_FILE)
    Path("Lemma.v").write_text("Definition holds := I.")
    checked = certify.check("lemma.py", "report", grid="quick")
    assert [claim.get("error") for claim in checked.report["claims"]] == [None] * 10, checked.report
    yield checked.exit_code, checked.report, checked._repr_latex_()
    yield [file.read_text() for file in sorted(Path("report/certificates").iterdir())]


def deriving():
    csr, dsr, oms = certify.derivations.csr, certify.derivations.dsr, certify.derivations.oms
    for found in (csr.constant(), csr.distribution(), csr.first_piece(), oms.risk_neutral(), dsr.equalizer(3)):
        yield found.results


def failing():
    false = certify.ContinuousSkiRental().solve("1/2").certificate
    false["statement"]["claim"] = "3/2 <= ratio <= 151/100"
    rough = {"format": 1, "kind": "inequality", "statement": {"claim": "abs(x) > -1", "for": ["x in [-1, 1]"]}}
    for error, call in [
        (certify.Rejected, lambda: certify.verify(false)),
        (certify.Rejected, lambda: certify.verify(rough | {"proof": [{"rule": "taylor", "order": 30}]})),
        (certify.InputError, lambda: certify.prove("x > 0", "x in [1, 0]")),
        (certify.InputError, lambda: certify.ContinuousSkiRental().solve("0.99999")),
        (certify.InputError, lambda: certify.check("missing.py")),
    ]:
        with pytest.raises(error) as caught:
            call()
        yield str(caught.value)


CALLS = (proving, proving_sympy, solving, enclosing, checking, deriving, failing)


def settings():
    return mpmath.mp.prec, mpmath.iv.prec, ctx.prec, ctx.cap


def results(bits):
    mpmath.mp.prec = mpmath.iv.prec = ctx.prec = bits
    ctx.cap = bits // 5 + 1
    before, found = settings(), {}
    for calls in CALLS:
        found[calls.__name__] = []
        for result in calls():
            assert settings() == before, (calls.__name__, result)
            found[calls.__name__].append(repr(result))
    return found


def run(folder, *bits):
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[1])}
    done = subprocess.run(
        [sys.executable, __file__, *map(str, bits)], cwd=folder, env=environment, capture_output=True, timeout=900
    )
    assert done.returncode == 0, done.stderr.decode()
    return json.loads(done.stdout)


def test_results_are_the_same_under_any_settings(tmp_path):
    (usual,) = run(tmp_path, USUAL)
    for found in (*run(tmp_path, LOW, HIGH), *run(tmp_path, HIGH, LOW)):
        for name, expected in usual.items():
            assert found[name] == expected, name


def test_every_public_name_is_used_here():
    source = Path(__file__).read_text()
    assert [name for name in certify.__all__ if f"certify.{name}" not in source and name not in PROOF_FILE] == []


if __name__ == "__main__":
    sys.set_int_max_str_digits(0)
    print(json.dumps([results(int(bits)) for bits in sys.argv[1:]]))


def test_another_thread_cannot_shorten_a_series_under_way():
    inside, entered = threading.Event(), threading.Event()

    def intrude():
        inside.wait()
        with precision(64, terms=1):
            entered.set()

    thread = threading.Thread(target=intrude)
    thread.start()
    with precision(128, terms=20):
        inside.set()
        assert not entered.wait(0.1)
    thread.join()
    assert entered.is_set()
