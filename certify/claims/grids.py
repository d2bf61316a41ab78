"""The grids of δ, B and θ on which claims are certified, by name or from the user."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from heapq import merge
from itertools import groupby, islice
from math import ceil, prod
from typing import NamedTuple

from certify.kernel.errors import InputError
from certify.kernel.numbers import exact
from certify.problems.parameters import at_most_digits

# A claim or a table runs on the product of its axes, and this many points are hours of work.
MAX_AXIS_VALUES, MAX_POINTS = 100_000, 10_000_000
MAX_STEP_DIGITS = 100

Axis = str | Iterable[object]


@dataclass(frozen=True, slots=True)
class Grid:
    """The values of each parameter, in increasing order.

    A claim with several parameters takes every `stride`-th combination, in rotation, so that each value is used.
    A claim on generated examples draws `examples` of them from the `seed`. When `hunting`, every claim does.
    """

    name: str
    axes: Mapping[str, tuple[Fraction, ...]]
    stride: int = 1
    examples: int = 100
    seed: int = 0
    hunting: bool = False


def require_size(*lengths: int) -> None:
    if prod(lengths) > MAX_POINTS:
        raise InputError(f"the grid has {prod(lengths)} points, past the limit of {MAX_POINTS}")


class _Run(NamedTuple):
    """The values start, start + step, ..., `steps` of them, and then `stop`."""

    start: Fraction
    step: Fraction
    steps: int
    stop: Fraction

    def values(self) -> Iterator[Fraction]:
        yield from (self.start + index * self.step for index in range(self.steps))
        yield self.stop


def _read_run(item: object, name: str) -> _Run:
    if not isinstance(item, str) or ":" not in item:
        value = exact(item, name)
        return _Run(value, value, 0, value)
    if item.count(":") != 2:
        raise InputError(f"a grid of {name} is a list or start:stop:step, not {item[:40]!r}")
    numbers = [exact(part, name) for part in item.split(":")]
    start, stop, step = (at_most_digits(x, f"a number in the grid {item[:40]!r}", MAX_STEP_DIGITS) for x in numbers)
    if step <= 0 or stop < start:
        raise InputError(f"in the grid {item[:40]!r} of {name}, the step must be positive and stop at least start")
    return _Run(start, step, ceil((stop - start) / step), stop)


class Progressions:
    """Numbers, or text such as "0,1/4,1/2" or "start:stop:step" with both ends included.

    They come out in increasing order without repeats, and are not stored, so a long table needs no memory for them.
    """

    def __init__(self, values: Axis, name: str) -> None:
        items = values.split(",") if isinstance(values, str) else values
        self._runs = [_read_run(item, name) for item in islice(items, MAX_AXIS_VALUES + 1)]
        self._length = sum(run.steps + 1 for run in self._runs)
        if self._length > MAX_AXIS_VALUES:
            raise InputError(f"the grid of {name} is past the limit of {MAX_AXIS_VALUES} values")
        if not self._runs:
            raise InputError(f"the grid of {name} is empty")

    def __len__(self) -> int:
        """With repeats."""
        return self._length

    def __iter__(self) -> Iterator[Fraction]:
        return (value for value, _ in groupby(merge(*(run.values() for run in self._runs))))

    def landmarks(self) -> Iterator[Fraction]:
        """A few values. If they lie in an interval, or are whole, then so do all."""
        return (value for run in self._runs for value in (*islice(run.values(), 2), run.stop))


def read_axis(values: Axis, name: str) -> tuple[Fraction, ...]:
    return tuple(Progressions(values, name))


def _reciprocals(last: int) -> list[Fraction]:
    """Each 1/k and its two sides: the one-max bounds jump there."""
    return [Fraction(1, k) + side * Fraction(1, 10**6) for k in range(2, last + 1) for side in (-1, 0, 1)]


_EXAMPLES = {"quick": 20, "default": 100, "dense": 1000}
_DELTA_EDGES = ["0", "1/5", "1/2", "0.666666", "2/3", "3/4", "9/10", "1"]
_NAMED: dict[str, dict[str, Axis]] = {
    "quick": {
        "delta": [*_DELTA_EDGES, "1/100", "1/10", *_reciprocals(3)],
        "B": "2,3,4,5,8,16",
        "theta": "1,2,100,1e6",
    },
    "default": {
        "delta": [
            *_DELTA_EDGES,
            "0.001",
            "0.002",
            "0.01",
            "0.02",
            "0.05:0.95:0.05",
            "0.96:0.98:0.01",
            *_reciprocals(10),
        ],
        "B": "2:10:1,12,15,16,17,31,32,50,64,100,128,256",
        "theta": "1,1.01,2,4,400/81,10,100,1000,1e4,1e6",
    },
}
_NAMED["dense"] = {
    "delta": [*_NAMED["default"]["delta"], "0:0.98:0.002", *_reciprocals(50)],
    "B": "2:200:1,255,256,257",
    "theta": [
        *("1.01", "1.1", "400/81", "1:10:1/4", "1e6"),
        *(Fraction(leading, 4) * 10**power for power in range(1, 6) for leading in (4, 5, 6, 7, *range(8, 40, 4), 10)),
    ],
}


def make_grid(name: str = "default", **axes: Axis | None) -> Grid:
    """The named grid, with the user's own values on any axis that is given: make_grid("quick", delta="0:0.9:0.1")."""
    if name not in _NAMED:
        raise InputError(f"the grid must be quick, default or dense, not {name[:40]!r}")
    own = {axis: values for axis, values in axes.items() if values is not None}
    given = {axis: Progressions(values, axis) for axis, values in (_NAMED[name] | own).items()}
    require_size(len(given["delta"]), max(len(given["B"]), len(given["theta"])))
    read = {axis: tuple(values) for axis, values in given.items()}
    if not all(0 <= delta <= 1 for delta in read["delta"]):
        raise InputError("each delta of a grid must lie in [0, 1]")
    if not all(cost >= 2 and cost.denominator == 1 for cost in read["B"]):
        raise InputError("each B of a grid must be a whole number, at least 2")
    if read["theta"][0] < 1:
        raise InputError("each theta of a grid must be at least 1")
    # Ten times the values on each of two axes would be a hundred times the work.
    stride = 10 if name == "dense" and not own else 1
    return Grid(f"{name}, with your own {' and '.join(own)}" if own else name, read, stride, _EXAMPLES[name])
