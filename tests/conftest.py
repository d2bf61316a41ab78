import gc
import os
import shutil
import signal
import textwrap

import pytest

from certify.claims.runner import run
from certify.problems.grids import make_grid

HEADER = """
from fractions import Fraction
from certify import Assumed, Coq, Enclosure, Erratum, OnExamples, OnGrid, Rejected, Result, generators
"""
# These hold the longest files. They go first, so that no core is left with one at the end.
LONGEST = ("proofs", "examples", "cli", "workers", "coq")


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: [item.path.parent.name != name for name in LONGEST])


@pytest.fixture(scope="session", autouse=True)
def rare_garbage_collections():
    """The collector would walk the libraries and the collected tests over and over."""
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.fixture(scope="session", autouse=True)
def without_coq(tmp_path_factory):
    """Tests run as if Coq were missing, unless they ask for `coq`. Gives the folder of the real one, if any."""
    coqc = shutil.which("coqc", path=os.environ.get("COQBIN") or None)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("COQBIN", str(tmp_path_factory.mktemp("no-coq")))
        yield coqc and os.path.dirname(coqc)


@pytest.fixture(scope="session", autouse=True)
def interruptible():
    """A background job starts with Ctrl-C ignored. Its children would inherit that, and their tests would hang."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.fixture
def coq(without_coq, monkeypatch, tmp_path_factory):
    """Coq, with an empty cache, whose folder this gives. With CERTIFY_REQUIRE_COQ set, a missing Coq fails."""
    if not without_coq:
        (pytest.fail if os.environ.get("CERTIFY_REQUIRE_COQ") else pytest.skip)("needs Coq")
    cache = tmp_path_factory.mktemp("cache")
    monkeypatch.setenv("COQBIN", without_coq)
    monkeypatch.setenv("CERTIFY_CACHE", str(cache))
    return cache


@pytest.fixture
def proof_file(tmp_path):
    def write(body):
        path = tmp_path / "proof.py"
        path.write_text(HEADER + textwrap.dedent(body), encoding="utf-8")
        return path

    return write


@pytest.fixture
def check(proof_file):
    """Run a proof file in which `r` is a result with no definitions."""
    return lambda body: run([proof_file("r = Result('R')\n" + textwrap.dedent(body))], grid=make_grid("quick"), jobs=1)
