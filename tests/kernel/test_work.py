"""A replay's work is counted the same in every run, and is bounded by the certificate's size."""

import json
import threading
from pathlib import Path

import pytest

import certify
from certify import InputError, prove
from certify.cli import main
from certify.kernel import certificates, work
from certify.kernel.certificates import allowance, verify
from certify.kernel.errors import Rejected, Unchecked
from tests.kernel.crafted import CRAFTED, ENCLOSE, X, added, proof

STORED = [
    json.loads(file.read_text("utf-8"))
    for file in sorted(Path(__file__).parents[1].glob("fixtures/*/certificates/*.json"))
]
STORED = [stored for stored in STORED if stored["kind"] in ("inequality", "counterexample")]
SUM = proof("sum(1/k^2, k, 1, 1000) < 2", [], ENCLOSE)


def spent(certificate):
    with work.metering(10**12) as meter:
        verify(certificate)
    return meter.spent


@pytest.fixture
def scarce(monkeypatch):
    """A small allowance keeps the tests quick."""
    monkeypatch.setattr(certificates, "BASE_WORK", 20_000)
    monkeypatch.setattr(certificates, "WORK_PER_CHARACTER", 20)


@pytest.mark.parametrize("name", CRAFTED)
def test_a_short_slow_certificate_is_past_the_limit(scarce, name):
    with pytest.raises(InputError, match="units of work; a larger effort"):
        certify.verify(CRAFTED[name])


@pytest.mark.parametrize(
    "name",
    [
        "gamma at many bits",
        "a Taylor form of gamma",
        "a cyclotomic factorisation",
        "a dense quotient",
        "a sparse gcd",
        "a long division",
    ],
)
def test_one_long_call_is_refused_before_it_is_made(name):
    with pytest.raises(Unchecked, match="units of work"):
        verify(CRAFTED[name])


def test_stored_certificates_have_a_wide_margin_and_cost_the_same_in_any_order():
    first = list(map(spent, STORED))
    assert list(map(spent, STORED[::-1])) == first[::-1]
    assert all(0 < 20 * units < allowance(stored) for units, stored in zip(first, STORED, strict=True))


def test_a_cached_sum_is_paid_for_once_in_each_replay():
    fresh = proof("sum(1/(k + 7), k, 1, 500) < 9", [], ENCLOSE)
    twice = proof("1 < sum(1/(k + 7), k, 1, 500) < 9", [], {"rule": "enclose", "bits": 129}, ENCLOSE)
    cold = spent(fresh)
    assert spent(fresh) == cold > 10_000
    assert 1.9 * cold < spent(twice) < 2.1 * cold  # At 128 bits and at 129.


def test_running_out_leaves_no_wide_enclosure_behind():
    integral = proof("integral(sin(t^2 + 17), t, 0, 3) < 1/10", [], ENCLOSE)
    with pytest.raises(Unchecked), work.metering(3_000):
        verify(integral)
    assert verify(integral).startswith("integral(")


def test_a_meter_counts_only_its_own_thread():
    with work.metering(10) as meter:
        (thread := threading.Thread(target=verify, args=(SUM,))).start()
        thread.join()
    assert meter.spent == 0 and work.running() is None


def test_more_effort_opens_a_slow_certificate(scarce, tmp_path, capsys):
    (file := tmp_path / "slow.json").write_text(json.dumps(SUM) + " " * 100_000)
    assert main(["verify", str(file)]) == 2
    assert "units of work" in capsys.readouterr().err
    assert main(["verify", str(file), "--effort", "10"]) == 0
    assert certify.verify(file, effort=10).startswith("sum(") and certify.explain(file, effort=10)
    for effort in (0, 1.5, "2"):
        with pytest.raises(InputError, match="effort must"):
            certify.verify(file, effort=effort)


def test_the_prover_pads_only_a_certificate_that_needs_it(scarce):
    slow = prove("sum(1/k^2, k, 1, 1000) < 1.644").certificate
    assert certify.verify(slow).startswith("sum(")
    del slow["padding"]
    with pytest.raises(Unchecked):
        verify(slow)
    assert "padding" not in prove("exp(x) > x", *X).certificate


def test_a_proof_that_no_padding_pays_for_is_undecided(monkeypatch):
    monkeypatch.setattr(work, "MOST_WORK", 10)
    answer = prove("exp(x) > x", *X)
    assert (answer.verdict, answer.certificate) == ("undecided", None) and "units of work" in answer.detail


def test_a_costly_search_for_a_point_refuses_nothing(scarce):
    stored = proof("x > 0", X, ENCLOSE)
    stored["statement"]["given"] = [added("sum(gamma(x + k)/{}, k, 1, 100)", 8) + " < 0"]
    assert certify.verify(stored).endswith("no point was found in it)")


def test_a_text_with_many_names_is_refused_early():
    with pytest.raises(Rejected, match="100 names"):
        verify(proof(added("a{}", 20_000) + " > 0", [], ENCLOSE))


@pytest.mark.parametrize(("delta", "digits"), [("0.99", 60), ("0.998", 1), ("1/2", 300)])
def test_what_the_solver_writes_opens_at_any_allowance(monkeypatch, delta, digits):
    written = certify.ContinuousSkiRental().solve(delta, digits=digits).certificate
    monkeypatch.setattr("certify.kernel.certificates.BASE_WORK", 2_000)
    monkeypatch.setattr("certify.kernel.certificates.WORK_PER_CHARACTER", 1)
    assert "padding" not in written and certify.verify(written).startswith("continuous ski rental")
