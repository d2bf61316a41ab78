import math
import pickle
import re
import subprocess
import sys
from fractions import Fraction
from functools import cache
from pathlib import Path
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest

from certify import ContinuousSkiRental, DiscreteSkiRental, InputError, OneMaxSearch
from certify.problems.csr import exhibits as csr
from certify.problems.dsr import exhibits as dsr
from certify.problems.exhibits import PAPER_FIGURES, strategies_figure
from certify.problems.oms import exhibits as oms
from certify.problems.output.plots import evaluation_figure, solution_figure
from certify.report.figures.canvas import require_format, save

pytestmark = pytest.mark.filterwarnings("error:Glyph", "error:constrained_layout", "error:Attempt")  # a spoilt picture

README_FIGURE = Path(__file__).parents[2] / "docs/figures/continuous-ratio.svg"


def line(axes, label):
    (found,) = [line for line in axes.lines if line.get_label().startswith(label)]
    return found


def drawn(axes, label, x):
    """The height of the line as it appears, steps and all."""
    return np.interp(x, *line(axes, label).get_path().vertices.T)


def dots(axes, label):
    found = line(axes, label)
    return dict(found.get_xydata()[found.get_markevery()].tolist())


def test_figure_1():
    whole, near = csr.figure().axes
    known = [math.e / (math.e - 1), 1.735013858, 1.896165816, 1.999996134, 2]
    assert drawn(whole, "optimal", [0, 0.25, 0.5, 0.9, 1]) == pytest.approx(known, abs=1e-8)
    assert drawn(whole, "suboptimal", 0) == pytest.approx(2 - 1 / (2 * 1.2564312086))
    assert drawn(whole, "lower", [0.666, 0.667, 0.749, 0.751]) == pytest.approx([known[0], 1.75, 1.75, 1.875])
    assert dots(whole, "lower")[0.75] == 1.875
    assert drawn(near, "optimal", 20) == pytest.approx(1.106234658 * math.exp(-20 * 1.2564312086), rel=1e-6, abs=0)


def test_figure_2():
    whole, _ = oms.figure().axes
    assert drawn(whole, "Theorem 12", [0, 0.1, 0.5, 1]) == pytest.approx([3.628649597, 4.655868672, 10, 10])
    (root,) = [r.real for r in np.roots([1, 3, 0, -400]) if abs(r.imag) < 1e-9]  # (r - 1)(1 + r/2)^2 = 99
    assert drawn(whole, "upper", [0.143, 0.1999, 0.2001]) == pytest.approx([root, root, 10])
    assert drawn(whole, "lower", [0.334, 0.4999, 0.5001]) == pytest.approx([root, root, 10])
    assert (dots(whole, "upper")[0.2], dots(whole, "lower")[0.5]) == pytest.approx((root, 10))


def test_the_phase_transition_lies_between_its_bounds():
    plain, stretched = dsr.figure().axes
    assert drawn(plain, "phase", [2, 3, 5, 10]) == pytest.approx([1 / 3, 5 / 11, 193 / 353, 22835647 / 36121672])
    assert drawn(stretched, "upper", [2, 3.99, 4.01, 1023.9, 1024.1]) == pytest.approx([3, 3, 5, 19, 21])
    lower, exact, upper = (line(plain, label).get_ydata() for label in ("lower", "phase", "upper"))
    assert all(a < b < c for a, b, c in zip(lower, exact, upper, strict=True))


def test_the_strategies():
    times, days, prices = strategies_figure().axes
    x, y = times.lines[0].get_xydata().T
    assert y == pytest.approx(np.expm1(x) / (math.e - 1))
    assert drawn(days, "δ = 0.75", [5, 9.99, 10]) == pytest.approx([0, 0, 1])
    assert prices.lines[1].get_xydata()[:2].ravel() == pytest.approx([6.426649139, 0, 6.426649139, 0.25])


@cache
def published(name):
    """As a worker draws it."""
    return pickle.loads(pickle.dumps(PAPER_FIGURES[name]))()


@pytest.mark.parametrize("name", PAPER_FIGURES)
def test_each_drawing_is_fit_to_publish(name):
    drawing = published(name)
    assert drawing.name == name
    assert ElementTree.fromstring(drawing.svg).tag.endswith("svg")
    assert drawing.pdf.startswith(b"%PDF") and b"/FontFile2" in drawing.pdf and b"/Type3" not in drawing.pdf
    assert "dc:date" not in drawing.svg and b"CreationDate" not in drawing.pdf


def test_the_callers_settings_neither_matter_nor_change():
    first = published("optimal-strategies")
    with matplotlib.rc_context({"font.size": 30, "savefig.transparent": True}):
        before = matplotlib.rcParams.copy()
        assert PAPER_FIGURES["optimal-strategies"]() == first
        assert dict.items(matplotlib.rcParams) == dict.items(before)


def shape(svg):
    """Each curve's corners, scaled to the unit square, so that the layout of a Matplotlib version plays no part."""
    curves = []
    for path in ElementTree.fromstring(svg).iterfind(".//{*}path[@clip-path]"):
        if re.search("#0072b2|#d55e00|#009e73", path.get("style")):
            points = np.array(re.findall(r"-?[\d.]+", path.get("d")), dtype=float).reshape(-1, 2)
            curves.append((points - points.min(axis=0)) / np.ptp(points, axis=0))
    return curves


def test_the_readme_figure_is_in_step():
    """To redraw it, save PAPER_FIGURES["continuous-ratio"]().svg there."""
    saved, fresh = shape(README_FIGURE.read_bytes()), shape(published("continuous-ratio").svg)
    assert len(saved) == len(fresh) == 6
    for old, new in zip(saved, fresh, strict=True):
        assert old == pytest.approx(new, abs=1e-4)


def test_matplotlib_is_not_loaded_by_the_import():
    code = "import sys, certify.problems.exhibits; sys.exit('matplotlib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.mark.parametrize("name", ["plot", "plot.jpg", "plot.svg.gz", "svg"])
def test_other_formats_are_refused(name):
    with pytest.raises(InputError, match=r"\.svg, \.pdf or \.png"):
        require_format(Path(name))


@pytest.mark.parametrize(("name", "start"), [("a.svg", b"<?xml"), ("a.PDF", b"%PDF"), ("a.Png", b"\x89PNG")])
def test_the_suffix_picks_the_format(tmp_path, name, start):
    save(lambda: solution_figure(DiscreteSkiRental(3).solve("1/4")), tmp_path / name)
    assert (tmp_path / name).read_bytes().startswith(start)


def test_a_solution_is_drawn_in_the_users_units():
    strategy, ratios = solution_figure(OneMaxSearch(81, 400).solve("1/4")).axes
    assert drawn(strategy, "optimal", [161.999, 162.001, 400]) == pytest.approx([0, 0.25, 1], abs=1e-4)
    assert line(ratios, "at your δ").get_xydata().tolist() == [[0.25, 2]]
    assert line(ratios, "best deterministic").get_ydata()[0] == pytest.approx(20 / 9)

    strategy, ratios = solution_figure(ContinuousSkiRental(300).solve(0)).axes
    assert drawn(strategy, "optimal", 150) == pytest.approx(math.expm1(0.5) / (math.e - 1), abs=1e-5)

    strategy, ratios = solution_figure(DiscreteSkiRental(2).solve(0)).axes
    assert drawn(strategy, "optimal", [0.99, 1.01, 1.99, 2]) == pytest.approx([0, 1 / 3, 1 / 3, 1])
    assert drawn(ratios, "optimal", [0, 1 / 3, 1]) == pytest.approx([4 / 3, 1.5, 1.5])


def test_a_large_cost_says_that_its_curve_is_the_limit():
    case = DiscreteSkiRental(5000).solve("1/2")
    _, ratios = solution_figure(case).axes
    assert "limit" in line(ratios, "optimal").get_label()
    assert line(ratios, "at your δ").get_ydata()[0] == float(case.ratio)


@pytest.mark.parametrize(
    ("problem", "delta"),
    [
        (ContinuousSkiRental("1e-100"), "0.999"),
        (ContinuousSkiRental("1e100"), 1),
        (DiscreteSkiRental(10**6), 1),
        (OneMaxSearch(theta=1), 0),
        (OneMaxSearch(theta=10**12), 1 - Fraction(1, 10**30)),
        (OneMaxSearch("1e-150", theta=10**100), 0),
    ],
)
def test_extreme_cases_show_the_whole_distribution(problem, delta):
    figure = solution_figure(problem.solve(delta))
    figure.draw_without_rendering()
    x, y = line(figure.axes[0], "optimal").get_xydata().T
    left, right = figure.axes[0].get_xlim()
    assert left < x.min() <= x.max() < right
    assert (y[0], y[-1]) == (0, 1) and np.all(np.diff(y) >= 0)


def test_an_attained_worst_case_is_a_filled_dot_on_a_jump():
    ratios, chances = evaluation_figure(ContinuousSkiRental(10).evaluate({5: 1}, 0)).axes
    assert drawn(ratios, "your", [4.9999, 5, 7.5, 12]) == pytest.approx([1, 3, 2, 1.5], abs=1e-4)
    worst = line(ratios, "worst case: 3, at 5")
    assert (worst.get_xydata().tolist(), worst.get_markerfacecolor()) == ([[5, 3]], "black")
    assert line(ratios, "optimal").get_ydata()[0] == pytest.approx(math.e / (math.e - 1))
    assert drawn(chances, "your", [4.9999, 5.0001]) == pytest.approx([0, 1])
    assert drawn(chances, "optimal", [10, 12]) == pytest.approx([1, 1])


def test_a_supremum_that_is_only_approached_is_an_open_dot():
    ratios, _ = evaluation_figure(OneMaxSearch(1, 100).evaluate({20: 1}, "1/2")).axes
    assert drawn(ratios, "your", [19.9999, 20, 100]) == pytest.approx([19.9999, 1, 5])
    worst = line(ratios, "worst case: 20, approached")
    assert (worst.get_xydata().tolist(), worst.get_markerfacecolor()) == ([[20, 20]], "white")


def test_each_day_has_its_own_ratio():
    ratios, _ = evaluation_figure(DiscreteSkiRental(3).evaluate({2: 1}, 0)).axes
    assert line(ratios, "your").get_xydata().tolist() == [[1, 1], [2, 2], [3, 4 / 3], [4, 4 / 3]]


@pytest.mark.parametrize(("strategy", "cause"), [({0: 1}, "short"), ({"never": 1}, "long")])
def test_an_unbounded_ratio_is_said_with_its_cause(strategy, cause):
    ratios, _ = evaluation_figure(ContinuousSkiRental().evaluate(strategy, 0)).axes
    assert "unbounded" in ratios.get_title()
    assert cause in line(ratios, "unbounded").get_label()


def test_a_long_table_is_thinned_but_keeps_its_worst_case():
    evaluation = DiscreteSkiRental(4000).evaluate(dict.fromkeys(range(1, 5001), 1), "1/2", normalize=True)
    y = line(evaluation_figure(evaluation).axes[0], "your").get_ydata()
    assert len(y) < 2500 and max(y) == float(evaluation.ratio)


def test_an_optimum_past_the_solvers_limits_is_left_out():
    figure = evaluation_figure(ContinuousSkiRental().evaluate({1: 1}, "0.999999"))
    labels = [line.get_label() for axes in figure.axes for line in axes.lines]
    assert labels == ["your strategy", "worst case: 2, at 1", "your strategy"]


@pytest.mark.parametrize("time", [10**400, Fraction(1, 10**400)], ids=["late", "early"])
def test_numbers_past_a_float_are_refused(tmp_path, time):
    with pytest.raises(InputError, match="cannot draw"):
        save(lambda: evaluation_figure(ContinuousSkiRental().evaluate({time: 1}, 0)), tmp_path / "a.svg")
    assert not list(tmp_path.iterdir())
