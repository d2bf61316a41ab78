"""The prover's answer to one claim, as a figure: its sides, with the witness, the proved parts or the stuck part."""

import math
import textwrap
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import cycle
from pathlib import Path

from flint import arb

from certify.kernel.errors import InputError, Rejected
from certify.kernel.numbers import precision
from certify.kernel.terms import INFINITIES, RELATIONS, ZERO, Term, minus
from certify.prover import numeric
from certify.prover.api import Answer
from certify.prover.regions import range_text, witness_terms
from certify.report.figures import canvas
from certify.report.figures.canvas import Axes, Figure, Style
from certify.report.figures.slices import Slice, base_point, best_slice, finite, plain

_STYLES: list[Style] = [canvas.OPTIMAL, canvas.ABOVE | {"zorder": 4}, {"color": canvas.PURPLE, "linestyle": "-."}]
_STYLES += [canvas.BELOW, canvas.REFERENCE]
_DIFFERENCES: list[Style] = [{"color": "black", "linestyle": dashes} for dashes in ("-", "--", ":", "-.")]
_PROVED: Style = {"color": canvas.GREEN, "alpha": 0.14, "linewidth": 0}
_STUCK: Style = {"color": "#E69F00", "alpha": 0.35, "linewidth": 9, "solid_capstyle": "butt"}
_RING: Style = canvas.MARK | {"marker": "o", "fillstyle": "none", "clip_on": True}
# Sides that are nearer than this share of the panel's height look like one line.
_CLOSE = 0.015
_MOST_SIDES = 8


def plot_answer(answer: Answer, path: Path, holds_on: Sequence[Answer] = ()) -> None:
    """Where there is nothing to draw, the figure gives the verdict and says so."""
    canvas.save(partial(answer_figure, answer, holds_on), path)


def answer_figure(answer: Answer, holds_on: Sequence[Answer] = ()) -> Figure:
    from matplotlib.text import Text

    with precision(numeric.SAMPLE_BITS):
        try:
            figure = _graphs(answer, holds_on) if answer.statement.ranges else _numbers(answer)
        except (InputError, Rejected) as error:
            figure = _nothing(answer, _short(error, 90))
    heading = textwrap.wrap(f"{answer.verdict}: {answer.statement}", 85, max_lines=3, placeholder=" …")
    figure.suptitle("\n".join(heading), x=0.01, horizontalalignment="left")
    for text in figure.findobj(Text):
        text.set_parse_math(False)
    return figure


def _short(thing: object, width: int = 48) -> str:
    """Cut in the middle, since sides that begin alike often end differently."""
    return text if len(text := str(thing)) <= width else f"{text[: width // 2]}…{text[1 - width // 2 :]}"


def _links(formula: Term) -> Iterator[Term]:
    if formula.op in RELATIONS:
        yield formula
    else:
        for part in formula.parts:
            yield from _links(part)


def _sides(answer: Answer) -> list[Term]:
    sides = (side for link in _links(answer.statement.formula) for side in link.parts if side not in INFINITIES)
    return list(dict.fromkeys(sides))[:_MOST_SIDES]


def _differences(answer: Answer) -> dict[Term, Term]:
    """For each link, the side that is claimed to be larger less the other."""
    links = (link for link in _links(answer.statement.formula) if set(link.parts) <= set(_sides(answer)))
    return {link: minus(*link.parts[:: -1 if link.op[0] == "<" else 1]) for link in links}


def _nothing(answer: Answer, reason: str) -> Figure:
    figure, (axes,) = canvas.panels(1, 1.8)
    axes.set_axis_off()
    axes.text(0, 0.5, f"{textwrap.fill(_short(answer.detail, 300), 110)}\nNothing is drawn: {reason}.", va="center")
    return figure


def _numbers(answer: Answer) -> Figure:
    """A claim without variables: its sides on a number line."""
    balls = {side: numeric.value(side, {}) for side in _sides(answer)}
    if not finite(map(plain, balls.values())):
        return _nothing(answer, "no side has a value that can be drawn")
    figure, (axes,) = canvas.panels(1, 1.5 + 0.45 * len(balls))
    for row, (ball, style) in enumerate(zip(balls.values(), cycle(_STYLES))):
        if math.isfinite(x := plain(ball)):
            axes.plot([x], [row], "o", color=style["color"])
            label = ball.str(12, radius=False) if x and not ball.is_exact() else f"{x:.12g}"
            axes.annotate(label, (x, row), (0, 7), textcoords="offset points", ha="center")
    names = [_short(side, 40) + ("" if math.isfinite(plain(ball)) else " (not drawn)") for side, ball in balls.items()]
    axes.set_yticks(range(len(balls)), names)
    axes.set_ylim(len(balls) - 0.5, -0.8)
    axes.margins(x=0.2)
    axes.locator_params("x", nbins=5)
    return figure


def _graphs(answer: Answer, holds_on: Sequence[Answer]) -> Figure:
    known = {name: numeric.value(term, {}) for name, term in witness_terms(answer).items()}
    known |= {name: arb(text) for name, text in (answer.stuck_at or {}).items()}
    if (base := base_point(answer.statement, known)) is None:
        return _nothing(answer, "no point of the ranges that meets the conditions was found")
    ends = [plain(numeric.value(end, {})) for piece in holds_on for end in piece.statement.ranges[0].ends]
    if (line := best_slice(answer.statement, base, ends)) is None:
        return _nothing(answer, "the point is too far out")
    sides = {side: line.values(side) for side in _sides(answer)}
    if not any(map(finite, sides.values())):
        return _nothing(answer, "no side has a value that can be drawn")
    marked = line.name in known and (base[line.name] - known[line.name]).contains(0)
    bottom, top = _limits(line, list(sides.values()))
    gaps = {link: (gap, line.values(gap)) for link, gap in _differences(answer).items()}
    close = {gap: ys for link, (gap, ys) in gaps.items() if _too_close(answer, line, link, ys, top - bottom)}
    figure, panels = canvas.panels(1 + bool(close), 4.6)
    if line.logarithmic:
        for axes in panels:
            canvas.logarithmic(axes, "x")
    ringed = marked and answer.verdict == "refuted"
    _curves(panels[0], line, sides, _STYLES, ringed)
    _scale_sides(panels[0], line, list(sides.values()))
    if close:
        _curves(panels[1], line, close, _DIFFERENCES, ringed)
        _scale_differences(panels[1], line, close, ringed)
    for axes in panels:
        _shade(axes, line, holds_on)
        if marked:
            _mark(axes, line, answer)
        elif answer.verdict == "undecided":
            _mark_closest(axes, line, [ys for _, ys in gaps.values()])
    _legend(figure, panels)
    panels[0].set_title(textwrap.fill(_caption(line, answer), 55 if close else 110, max_lines=3, placeholder=" …"))
    return figure


def _too_close(answer: Answer, line: Slice, link: Term, gaps: list[float], height: float) -> bool:
    near = [abs(gap) < _CLOSE * height for gap in finite(gaps)]
    at_witness = line.value(_differences(answer)[link], line.centre) if answer.verdict == "refuted" else 0
    hidden = 0 < abs(at_witness) < _CLOSE * height and (at_witness < 0 or link.op == "=")
    return bool(near) and ZERO not in link.parts and (hidden or sum(near) > 0.4 * len(near))


def _at_centre(line: Slice, curves: list[list[float]]) -> list[float]:
    return finite(ys[line.xs.index(line.centre)] for ys in curves if line.centre in line.xs)


def _limits(line: Slice, curves: list[list[float]]) -> tuple[float, float]:
    """Heights that show all of the curves, or all but their spikes, and always the base point."""
    ordered = [ys for curve in curves if (ys := sorted(finite(curve)))]
    bottom, top = min(ys[0] for ys in ordered), max(ys[-1] for ys in ordered)
    usual = finite(
        [*_at_centre(line, curves), *(ys[index] for ys in ordered for index in (len(ys) // 16, -1 - len(ys) // 16))]
    )
    if 0 < 5 * (height := max(usual) - min(usual)) < top - bottom:
        bottom, top = max(bottom, min(usual) - height / 2), min(top, max(usual) + height / 2)
    margin = max(0.06 * (top - bottom), 1e-11 * abs(top)) if top > bottom else 0.1 * abs(top) or 1
    return bottom - margin, top + margin


def _curves(axes: Axes, line: Slice, curves: dict[Term, list[float]], styles: list[Style], ringed: bool) -> None:
    from matplotlib.ticker import MaxNLocator

    bottom, top = _limits(line, list(curves.values()))
    for (term, values), style in zip(curves.items(), cycle(styles)):
        points = line.curve(term, values, top - bottom)
        if line.bounds.integer:
            style = style | {"linestyle": "none", "marker": "o" if style["linestyle"] == "-" else "x", "markersize": 4}
        # Matplotlib leaves a label out of the legend if it starts with an underscore.
        axes.plot(*zip(*points, strict=True), label=" " + _short(term), **style)
        missing = [True, *(math.isnan(y) for _, y in points), True]
        alone = [point for index, point in enumerate(points) if missing[index : index + 3] == [True, False, True]]
        if alone and not line.bounds.integer:
            axes.plot(*zip(*alone, strict=True), color=style["color"], linestyle="none", **canvas.DOTS)
        if ringed:
            axes.plot([line.centre], [line.value(term, line.centre)], **_RING)
    axes.set_xlabel(line.name)
    if line.xs[0] < line.xs[-1]:
        canvas.span(axes, line.xs[0], line.xs[-1])
    if not line.logarithmic:
        axes.xaxis.set_major_locator(MaxNLocator(7, steps=[1, 2, 5, 10], integer=line.bounds.integer))


def _scale_sides(axes: Axes, line: Slice, curves: list[list[float]]) -> None:
    """Positive sides that grow fast get a logarithmic axis."""
    bottom, top = _limits(line, curves)
    ordered = sorted(y for ys in curves for y in finite(ys))
    low, middle, high = (ordered[int(share * len(ordered))] for share in (0.01, 0.5, 0.95))
    if ordered[0] >= 0 and low > 0 and high > 40 * middle:
        canvas.logarithmic(axes, "y")
        bottom, top = min(y for y in (low, *_at_centre(line, curves)) if y > 0) / 2, 2 * top
    axes.set_ylim(bottom, top)


def _scale_differences(axes: Axes, line: Slice, gaps: dict[Term, list[float]], ringed: bool) -> None:
    """The witness's dip below zero is magnified if it is far smaller than the rest of the curve."""
    from matplotlib.ticker import NullLocator

    bottom, top = _limits(line, [*gaps.values(), [0.0] * len(line.xs)])
    dip, reach = -min([0, *_at_centre(line, list(gaps.values()))]), max(top, -bottom)
    axes.axhline(0, color=canvas.GREY, linewidth=0.8)
    axes.set_title("the difference")
    if ringed and 1e-100 * reach < dip < _CLOSE * reach:
        least, most = math.floor(math.log10(dip)), math.floor(math.log10(reach))
        axes.set_yscale("asinh", linear_width=10.0**least / (1 + (most - least) / 4))
        powers = range(least + (most - least) // 6, most + 1, 1 + (most - least) // 4)
        ticks = [0, *(way * 10.0**power for power in powers for way in (1, -1))]
        axes.set_yticks(ticks, [f"{tick:g}" for tick in ticks])
        axes.yaxis.set_minor_locator(NullLocator())
        axes.set_title("the difference, magnified near 0")
        lowest, room = min(y for ys in gaps.values() for y in finite(ys)), 2 * (reach / dip) ** 0.05
        bottom, top = room * max(bottom, lowest), room * max(top, dip)
    axes.set_ylim(bottom, top)


def _shade(axes: Axes, line: Slice, pieces: Sequence[Answer]) -> None:
    left, right = axes.get_xlim()
    label = "proved for " + "\nand for ".join(_short(range_text(piece)) for piece in pieces)
    label += ",\ngiven the conditions" * bool(line.given)
    pad = 0.4 * (line.bounds.integer and not line.logarithmic)
    for (bounds,) in (piece.statement.ranges for piece in pieces):
        first, last = line.coordinate(bounds.lo, -math.inf) - pad, line.coordinate(bounds.hi, math.inf) + pad
        if first == last:
            axes.axvline(first, color=canvas.GREEN, alpha=0.4, linewidth=3, label=label)
        elif all(math.isfinite(line.coordinate(end, math.nan)) for end in bounds.ends):
            axes.axvspan(min(max(first, left), right), max(min(last, right), left), **_PROVED, label=label)


def _mark(axes: Axes, line: Slice, answer: Answer) -> None:
    place = _short(", ".join(f"{name} = {x}" for name, x in (answer.witness or answer.stuck_at or {}).items()))
    if answer.witness is None:
        axes.axvline(line.centre, **_STUCK, label=f"stuck near {place}")
    else:
        fault = "false" if answer.verdict == "refuted" else "no value"
        axes.axvline(line.centre, color="black", linestyle=":", linewidth=1.1, label=f"{fault} at {place}")


def _mark_closest(axes: Axes, line: Slice, gaps: list[list[float]]) -> None:
    """For a search that names no place."""
    sizes = sorted((abs(y), x) for ys in gaps for x, y in zip(line.xs, ys, strict=True) if math.isfinite(y))
    if sizes and sizes[0][0] < sizes[-1][0]:
        axes.axvline(x := sizes[0][1], **_STUCK, label=f"the sides are closest near {line.name} = {x:.3g}")


def _legend(figure: Figure, panels: list[Axes]) -> None:
    entries = {label: key for axes in panels for key, label in zip(*axes.get_legend_handles_labels(), strict=True)}
    widths = sorted(max(map(len, label.splitlines())) + 10 for label in entries)
    columns = max(count for count in (1, 2, 3, 4) if count == 1 or sum(widths[-count:]) < 115)
    figure.legend(list(entries.values()), list(entries), loc="outside lower center", ncols=columns)


def _caption(line: Slice, answer: Answer) -> str:
    followers, exact = line.followers(), answer.witness or {}
    fixed = [name for name in line.base if name != line.name and name not in followers]
    notes = [f"{name} = {_short(exact.get(name) or f'{plain(line.base[name]):.6g}', 24)}" for name in fixed]
    notes = [f"the slice at {', '.join(notes)}"] if notes else []
    if followers:
        notes.append(f"{', '.join(followers)} from the conditions")
    if line.xs[0] > line.lo + line.bounds.integer / 2 or line.xs[-1] < line.hi - line.bounds.integer / 2:
        notes.append(f"part of the range of {line.name}")
    return "; ".join(notes)
