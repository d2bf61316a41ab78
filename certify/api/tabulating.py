"""`certify table --of` as a Python function: certified values of one's own expressions over a grid."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache
from math import prod
from typing import Any, NamedTuple

from certify.claims.grids import Axis, Progressions, require_size
from certify.claims.valuation import Valuation, valuation
from certify.kernel.errors import InputError
from certify.kernel.numbers import Enclosure
from certify.kernel.terms import Term, num, substitute
from certify.language.arguments import texts
from certify.language.numbers import read_digits, shown
from certify.language.reading import read_expression
from certify.report.tables import TABLE_DIGITS, Format, Row, Table, own_table, table_lines
from certify.workers import batches
from certify.workers.pool import Workers, local

# For one cell. A third of a claim's, since a table may have thousands.
_BUDGET = 500_000


@lru_cache(maxsize=1)
def _terms(of: tuple[str, ...], names: tuple[str, ...], let: tuple[str, ...]) -> list[Term]:
    return [read_expression(text, let=let, free=names).term for text in of]


class Solved(NamedTuple):
    point: dict[str, Fraction]
    cells: dict[str, Valuation]

    @property
    def row(self) -> Row:
        return {**self.point, **{text: cell.value or cell.verdict for text, cell in self.cells.items()}}

    @property
    def faults(self) -> Iterator[tuple[str, str]]:
        """The verdict of each cell that is not certified, and a line that says why."""
        place = ", ".join(f"{name} = {shown(x)}" for name, x in self.point.items())
        for text, cell in self.cells.items():
            if cell.verdict != "certified":
                yield cell.verdict, f"{text} is {cell.verdict} at {place}: {cell.detail}"


class _Columns(NamedTuple):
    """All that a worker needs for a row."""

    of: tuple[str, ...]
    names: tuple[str, ...]
    let: tuple[str, ...]
    digits: int

    def solve(self, values: Sequence[Fraction]) -> Solved:
        point = dict(zip(self.names, values, strict=True))
        numbers = {name: num(x) for name, x in point.items()}
        cells = (valuation(substitute(term, numbers), self.digits, _BUDGET) for term in _terms(*self[:3]))
        return Solved(point, dict(zip(self.of, cells, strict=True)))


def _axis(text: str) -> tuple[str, Axis]:
    name, equals, grid = text.partition("=")
    if not equals:
        raise InputError(f"an axis is written x=GRID, such as x=0:1:0.1 or n=1,10,100, not {text[:40]!r}")
    return name, grid


def _name(text: str) -> str:
    """As a range would spell it, so that δ is delta."""
    try:
        (bounds,) = read_expression("0", [f"{text} in [0, 1]"]).ranges
    except ValueError:
        raise InputError(f"{text.strip()[:40]!r} cannot name an axis; use one letter or name, such as x") from None
    return bounds.name


def _points(axes: Sequence[Progressions]) -> Iterator[tuple[Fraction, ...]]:
    """Unlike itertools.product, it stores no axis."""
    return ((x, *rest) for x in axes[0] for rest in _points(axes[1:])) if axes else iter([()])


class Sweep:
    """A table that is read and not yet worked out. The last axis moves fastest."""

    def __init__(
        self,
        of: str | Sequence[str],
        at: str | Sequence[str] | Mapping[str, Axis],
        let: str | Sequence[str],
        digits: int,
    ) -> None:
        pairs = list(at.items() if isinstance(at, Mapping) else map(_axis, texts(at, "an axis")))
        names = tuple(map(_name, texts([name for name, _ in pairs], "the name of an axis")))
        expressions = tuple(" ".join(text.split()) for text in texts(of, "an expression"))
        if not expressions or not names:
            raise InputError("a table needs an expression and an axis, such as --of 'log(1+x)' --at x=0:1:0.1")
        if repeated := [text for text in (*names, *expressions) if (*names, *expressions).count(text) > 1]:
            raise InputError(f"two columns would be headed {repeated[0][:40]!r}")
        grids = (grid if isinstance(grid, Iterable) else [grid] for _, grid in pairs)
        self._axes = [Progressions(grid, name) for name, grid in zip(names, grids, strict=True)]
        require_size(*map(len, self._axes))
        self._columns = _Columns(expressions, names, texts(let, "a definition"), read_digits(digits))
        self.readings = dict(zip(expressions, map(str, _terms(*self._columns[:3])), strict=True))
        self.table, self.size = own_table(names, self.readings, digits), prod(map(len, self._axes))

    def solved(self, workers: Workers, alone: float) -> Iterator[Solved]:
        return batches.rows(self._columns.solve, _points(self._axes), workers, alone)


@dataclass(frozen=True)
class Tabulated:
    """What `table` found. A row maps each axis to a Fraction, and each expression to an Enclosure or to None."""

    rows: list[dict[str, Fraction | Enclosure | None]]
    faults: list[str]
    certificates: list[dict[str, Any]] = field(repr=False)
    _table: Table = field(repr=False)
    _cells: list[Row] = field(repr=False)
    _digits: int = field(repr=False)

    def text(self, format: Format = "latex") -> str:
        """As `certify table` prints it: "latex", "csv" or "markdown"."""
        return "".join(f"{line}\n" for line in table_lines(self._table, self._cells, self._digits, format))

    __str__ = text

    def _repr_markdown_(self) -> str:
        return self.text("markdown")


def table(
    of: str | Sequence[str],
    at: str | Sequence[str] | Mapping[str, Axis],
    *,
    let: str | Sequence[str] = (),
    digits: int = TABLE_DIGITS,
    jobs: int = 1,
) -> Tabulated:
    """Enclose each expression at each point of the axes, which are written "x=0:1:0.1" or {"x": [0, "1/2", 1]}."""
    sweep = Sweep(of, at, let, digits)
    with local(jobs) as workers:
        solved = list(sweep.solved(workers, alone=0))
    return Tabulated(
        [{**row.point, **{text: cell.value for text, cell in row.cells.items()}} for row in solved],
        [line for row in solved for _, line in row.faults],
        [cell.certificate for row in solved for cell in row.cells.values() if cell.certificate],
        sweep.table,
        [row.row for row in solved],
        read_digits(digits),
    )
