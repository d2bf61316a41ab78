"""The figure that `prove --plot` draws."""

import math
from dataclasses import replace

import pytest
from matplotlib.text import Text

from certify.api.proving import prove
from certify.kernel.errors import InputError
from certify.prover.regions import where_it_holds
from certify.report.figures.answer import answer_figure, plot_answer

REALS = "x in (-inf, inf)"


def drawn(*claim, **options):
    answer = prove(*claim, **options)
    return answer_figure(answer, where_it_holds(answer))


def line(axes, label):
    (found,) = (line for line in axes.lines if line.get_label().strip() == label)
    return found


def points(axes, label):
    return [(x, y) for x, y in line(axes, label).get_xydata() if math.isfinite(y)]


def words(figure):
    return " ".join(text.get_text() for text in figure.findobj(Text))


def test_both_sides_the_witness_and_the_proved_part():
    (axes,) = drawn("exp(x) <= 1 + x + x^2", "x in [0, 2]").axes
    assert all(y == pytest.approx(math.exp(x)) for x, y in points(axes, "exp(x)"))
    assert points(axes, "1 + x + x^2")[-1] == (2, 7)
    assert line(axes, "false at x = 2").get_xdata()[0] == 2
    (shaded,) = axes.patches
    corners = shaded.get_patch_transform().transform(shaded.get_path().vertices)
    assert (corners[:, 0].min(), corners[:, 0].max()) == pytest.approx((0, 1.79328))


def test_every_side_of_a_chain():
    axes = drawn("x/(1 + x) <= log(1 + x) <= x", "x in (-1, inf)").axes[0]
    assert all(len(points(axes, side)) > 100 for side in ("x/(1 + x)", "log(1 + x)", "x"))


def test_close_sides_get_their_difference_with_digits_that_floats_would_lose():
    _, difference = drawn("exp(x) + x/10^30 <= exp(x)", "x in [0, 1]").axes
    assert points(difference, difference.lines[0].get_label().strip())[-1] == pytest.approx((1, -1e-30), abs=0)


@pytest.mark.parametrize(
    ("claim", "side", "breaks"),
    [("tan(x) <= 9", "tan(x)", [math.pi / 2]), ("floor(x + 1/7) <= 9", "floor(x + 1/7)", [6 / 7, 13 / 7, 20 / 7])],
)
def test_poles_and_jumps_are_not_joined(claim, side, breaks):
    data = line(answer_figure(prove(claim, "x in [0, 3]")).axes[0], side).get_xydata()
    assert [x for x, y in data if math.isnan(y)] == pytest.approx(breaks, abs=0.01)


def test_a_steep_curve_is_joined():
    axes = drawn("tanh(200*x) < 2", "x in [-1, 1]").axes[0]
    assert len(points(axes, "tanh(200*x)")) == len(line(axes, "tanh(200*x)").get_xdata())


def test_integers_are_dots():
    axes = drawn("2^n >= n^2", "n in 1..inf").axes[0]
    assert line(axes, "2^n").get_linestyle() == "None"
    assert points(axes, "2^n")[:4] == [(1, 2), (2, 4), (3, 8), (4, 16)]


@pytest.mark.parametrize("claim", ["x < 10^9", "x > -1000", "abs(x - 500) > 0"])
def test_the_window_on_an_infinite_range_holds_the_witness(claim):
    axes = drawn(claim, REALS).axes[0]
    (witness,) = (line.get_xdata()[0] for line in axes.lines if line.get_label().startswith("false at"))
    assert axes.get_xlim()[0] < witness < axes.get_xlim()[1]


def test_a_slice_follows_an_equation_and_stays_in_the_ranges():
    answer = prove("a*b*c <= 1/28", "a in [0, 1]", "b in [0, 1]", "c in [0, 1]", given="a + b + c = 1")
    axes = answer_figure(replace(answer, certificate={"witness": dict.fromkeys("abc", "1/3")})).axes[0]
    assert "the slice at b = " in axes.get_title()
    assert "c from the conditions" in axes.get_title()
    assert len(curve := points(axes, "a*b*c")) > 100
    assert all(0 <= a <= 2 / 3 and y == pytest.approx(a * (2 / 3 - a) / 3) for a, y in curve)


def test_an_undecided_claim_shows_where_the_search_stuck():
    answer = replace(prove("x <= 1", "x in [0, 1]"), verdict="undecided", certificate=None)
    axes = answer_figure(replace(answer, stuck_at={"x": "0.25"})).axes[0]
    assert line(axes, "stuck near x = 0.25").get_xdata()[0] == 0.25
    assert not axes.patches
    assert "the sides are closest near x = 1" in words(answer_figure(answer))


def test_a_closed_claim_shows_its_numbers():
    assert "3.14159265359" in words(drawn("pi < 22/7"))


@pytest.mark.parametrize("claim", [("x < 10^400", "x in [0, inf)"), ("log(-1) < 1/0",)])
def test_what_cannot_be_drawn_keeps_its_verdict(claim):
    answer = prove(*claim)
    assert f"{answer.verdict}: " in words(figure := answer_figure(answer))
    assert "Nothing is drawn" in words(figure)


def test_text_is_never_read_as_mathematics(tmp_path):
    answer = replace(prove("log(-1) < 1/0"), detail=r"$\nosuchcommand{$")
    plot_answer(answer, tmp_path / "claim.svg")
    assert "nosuchcommand" in (tmp_path / "claim.svg").read_text()


@pytest.mark.parametrize(("suffix", "start"), [("svg", b"<?xml"), ("pdf", b"%PDF"), ("png", b"\x89PNG")])
def test_each_format(tmp_path, suffix, start):
    plot_answer(prove("x < 1", "x in [0, 2]"), path := tmp_path / f"claim.{suffix}")
    assert path.read_bytes().startswith(start)
    assert list(tmp_path.iterdir()) == [path]


def test_another_format_is_refused(tmp_path):
    with pytest.raises(InputError, match="must end in"):
        plot_answer(prove("1 < 2"), tmp_path / "claim.gif")
    assert not list(tmp_path.iterdir())
