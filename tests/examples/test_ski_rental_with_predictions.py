"""The example is proved whole, and fails once it claims more. Each witness is checked again from the definitions."""

from fractions import Fraction
from math import ceil, expm1, floor
from pathlib import Path

import pytest

from certify import check
from certify.claims.runner import run
from certify.cli import main
from certify.problems.grids import make_grid
from certify.report.folder import earlier_certificates

EXAMPLE = Path(__file__).parents[2] / "examples" / "ski_rental_with_predictions.py"


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    folder = tmp_path_factory.mktemp("example") / "report"
    return folder, check(EXAMPLE, folder)


def test_everything_is_proved_by_the_kernel_on_the_whole_domain(report):
    _, checked = report
    claims = {claim["id"]: claim for claim in checked.report["claims"]}
    assert checked.exit_code == 0
    assert {(claim["verdict"], claim["method"]) for claim in claims.values()} == {
        ("proved", "prover, checked by the kernel")
    }
    game = "b in 2..inf; x in [1, inf); y in [0, inf)"
    assert claims["deterministic.ratio"]["domain"] == f"{game}; lambda in (0, 1)"
    assert claims["randomized.ratio"]["domain"] == f"{game}; lambda in (1/b, 1)"


def test_the_report_verifies_with_no_open_lemma(report, capsys):
    folder, checked = report
    assert main(["verify", str(folder)]) == 0
    printed = capsys.readouterr().out
    assert printed.count(": holds: ") == len(checked.report["claims"]) and "holds, if" not in printed


@pytest.fixture
def changed(report, tmp_path):
    """Check an edited copy. The kernel replays the steps that the edit leaves alone, and the others are searched."""

    def checked(result, old, new):
        source = EXAMPLE.read_text("utf-8")
        assert old in source
        (file := tmp_path / "changed.py").write_text(source.replace(old, new), "utf-8")
        found = run([file], only=[result], grid=make_grid(), jobs=1, earlier=earlier_certificates(report[0]))
        return found.exit_code, {claim.id.partition(".")[2]: claim for claim in found.claims}

    return checked


def cost(b, x, day):
    return x if x < day else b + day - 1


def fixed(b, x, y, trust):
    return Fraction(cost(b, x, ceil(trust * b) if y >= b else ceil(b / trust))) / min(b, x)


def expected(b, x, last):
    weights = {day: (1 - 1 / b) ** (last - day) for day in range(1, last + 1)}
    return sum(weight * cost(b, x, day) for day, weight in weights.items()) / sum(weights.values())


def point(claim):
    assert claim.verdict == "refuted"
    return [Fraction(claim.witness[name]) for name in ("b", "x", "y", "lambda") if name in claim.witness]


@pytest.mark.parametrize(
    ("old", "new", "bound"),
    [
        ("(1 + lambda)/lambda", "(1 + lambda/2)/lambda", lambda t, error: (1 + t / 2) / t),
        ("1 + lambda + eta", "1 + 0.9*lambda + eta", lambda t, error: 1 + 9 * t / 10 + error / (1 - t)),
        ("eta/((1 - lambda)*OPT)", "eta/OPT", lambda t, error: 1 + t + error),
    ],
)
def test_a_better_deterministic_bound_is_refuted(changed, old, new, bound):
    code, claims = changed("Deterministic", old, new)
    b, x, y, trust = point(claims["ratio"])
    assert code == 1 and fixed(b, x, y, trust) > bound(trust, abs(y - x) / min(b, x))


@pytest.mark.parametrize(
    ("old", "new", "step", "bound"),
    [
        ("exp(-(lambda - 1/b))", "exp(-lambda)", "early-robust", lambda b, x, t: (1 + 1 / b) / -expm1(-t) * min(b, x)),
        (
            "R = (1 + 1/b)",
            "R = 0.9*(1 + 1/b)",
            "early-robust",
            lambda b, x, t: 0.9 * (1 + 1 / b) / -expm1(1 / b - t) * min(b, x),
        ),
        ("C = lambda/", "C = 0.9*lambda/", "early", lambda b, x, t: 0.9 * t / -expm1(-t) * b),
    ],
)
def test_a_better_randomized_constant_is_refuted(changed, old, new, step, bound):
    code, claims = changed("Randomized", old, new)
    b, x, trust = point(claims[step])
    assert expected(b, x, floor(trust * b)) > bound(b, x, trust)
    assert code == 1 and claims["ratio"].verdict in ("refuted", "undecided")


def test_a_smaller_price_of_error_is_refuted(changed):
    code, claims = changed("Randomized", "(1 + eta/OPT)*C", "(1 + eta/(2*OPT))*C")
    b, x, y, trust = point(claims["consistent"])
    last = floor(trust * b) if y >= b else ceil(b / trust)
    assert expected(b, x, last) > (min(b, x) + abs(y - x) / 2) * trust / -expm1(-trust)
    assert code == 1 and claims["ratio"].verdict in ("refuted", "undecided")


def test_a_case_that_no_step_covers_is_found(changed):
    """Buying at once on a prediction of 0 makes the theorem false, while the steps on early and late still hold."""
    code, claims = changed("Randomized", "if(y >= b, early, late)", "if(y >= b, early, if(y > 0, late, 1))")
    assert {claims[name].verdict for name in ("early", "late", "early-robust", "late-robust")} == {"proved"}
    assert code == 1 and point(claims["ratio"])[2] == 0
