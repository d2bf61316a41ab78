"""The grids of δ, B and θ on which claims are certified, by name or from the user."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction

from certify.kernel.errors import InputError
from certify.kernel.numbers import exact

# A claim runs on the product of its axes, so even this many values on one axis is a long run.
MAX_AXIS_VALUES = 100_000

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


def read_axis(values: Axis, name: str) -> tuple[Fraction, ...]:
    """Read numbers, or text such as "0,1/4,1/2" or "start:stop:step" with both ends included."""
    found: set[Fraction] = set()
    for item in values.split(",") if isinstance(values, str) else values:
        found.update(_progression(item, name) if isinstance(item, str) and ":" in item else [exact(item, name)])
        if len(found) > MAX_AXIS_VALUES:
            raise InputError(f"the grid of {name} is past the limit of {MAX_AXIS_VALUES} values")
    if not found:
        raise InputError(f"the grid of {name} is empty")
    return tuple(sorted(found))


def _progression(text: str, name: str) -> list[Fraction]:
    if text.count(":") != 2:
        raise InputError(f"a grid of {name} is a list or start:stop:step, not {text[:40]!r}")
    start, stop, step = (exact(part, name) for part in text.split(":"))
    if step <= 0 or stop < start:
        raise InputError(f"in the grid {text[:40]!r} of {name}, the step must be positive and stop at least start")
    count = min((stop - start) // step, MAX_AXIS_VALUES)
    return [*(start + index * step for index in range(count + 1)), stop]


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
    read = {axis: read_axis(values, axis) for axis, values in (_NAMED[name] | own).items()}
    if not all(0 <= delta <= 1 for delta in read["delta"]):
        raise InputError("each delta of a grid must lie in [0, 1]")
    if not all(cost >= 2 and cost.denominator == 1 for cost in read["B"]):
        raise InputError("each B of a grid must be a whole number, at least 2")
    if read["theta"][0] < 1:
        raise InputError("each theta of a grid must be at least 1")
    # Ten times the values on each of two axes would be a hundred times the work.
    stride = 10 if name == "dense" and not own else 1
    return Grid(f"{name}, with your own {' and '.join(own)}" if own else name, read, stride, _EXAMPLES[name])
