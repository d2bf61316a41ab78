"""Tables of certified values, written a row at a time. Every cell is printed from a number, never from text."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from certify.kernel.numbers import Enclosure
from certify.report.digits import Notation, Rounding, decimal, ratio, rational

Format = Literal["latex", "csv", "markdown"]
Row = Mapping[str, Enclosure | Fraction]

TABLE_DIGITS = 6  # Three ratios near 2 then fit the text width of LaTeX's article class.


@dataclass(frozen=True, slots=True)
class Column:
    name: str  # The key in a row, and the heading in CSV.
    heading: str
    latex: str
    rounding: Rounding = "nearest"
    near_two: bool = False

    def cell(self, row: Row, digits: int, notation: Notation) -> str:
        value = row[self.name]
        if isinstance(value, Fraction):
            return rational(value, notation)
        return (ratio if self.near_two else decimal)(value, digits, notation, self.rounding)


@dataclass(frozen=True, slots=True)
class Table:
    caption: str  # LaTeX
    columns: tuple[Column, ...]


_DELTA = Column("delta", "δ", r"$\delta$")
_COST = Column("B", "B", "$B$")
_THRESHOLD = Column("threshold", "phase transition δ*(B)", r"Transition $\delta^*(B)$")
_ROUNDED_OUT = "Lower bounds are rounded down and upper bounds up."

TABLES = {
    "csr": Table(
        f"Continuous ski rental: the optimal ratio between the paper's bounds. {_ROUNDED_OUT}",
        (
            _DELTA,
            Column("lower", "lower bound (Theorem 8)", "Lower (Thm.~8)", "down", near_two=True),
            Column("ratio", "optimal ratio", r"Optimal $\alpha_\delta^*$", near_two=True),
            Column("upper", "upper bound (Theorem 6)", "Upper (Thm.~6)", "up", near_two=True),
        ),
    ),
    "dsr": Table(
        r"Discrete ski rental: the optimal ratio, which is $2 - 1/B$ from the phase transition on.",
        (_COST, _DELTA, Column("ratio", "optimal ratio", r"Optimal $\alpha_\delta^{B,*}$", near_two=True), _THRESHOLD),
    ),
    "oms": Table(
        f"One-max search: the ratio of Theorem~12's algorithm between the paper's bounds. {_ROUNDED_OUT}",
        (
            Column("theta", "θ", r"$\theta$"),
            _DELTA,
            Column("lower", "lower bound (Theorem 13)", "Lower (Thm.~13)", "down"),
            Column("ratio", "optimal ratio", r"Ratio $\alpha_\delta^\theta$"),
            Column("upper", "upper bound (Theorem 12)", "Upper (Thm.~12)", "up"),
        ),
    ),
    "phase-transition": Table(
        f"Discrete ski rental: the phase transition between the bounds of Theorem~9. {_ROUNDED_OUT}",
        (
            _COST,
            Column("threshold_lower", "lower bound (Theorem 9 i)", "Lower (Thm.~9\\,i)", "down"),
            _THRESHOLD,
            Column("threshold_upper", "upper bound (Theorem 9 ii)", "Upper (Thm.~9\\,ii)", "up"),
        ),
    ),
}


def _latex(table: Table, rows: Iterable[Row], digits: int) -> Iterator[str]:
    head = "\n".join([r"\toprule", " & ".join(column.latex for column in table.columns) + r" \\", r"\midrule"])
    yield r"% Needs \usepackage{amsmath,amssymb,booktabs,longtable}. Every digit is certified."
    yield rf"\begin{{longtable}}{{{'l' * len(table.columns)}}}"
    yield rf"\caption{{{table.caption}}} \\"
    yield from (head, r"\endfirsthead", head, r"\endhead", r"\bottomrule", r"\endfoot")
    for row in rows:
        yield " & ".join(f"${column.cell(row, digits, 'latex')}$" for column in table.columns) + r" \\"
    yield r"\end{longtable}"


def _csv(table: Table, rows: Iterable[Row], digits: int) -> Iterator[str]:
    yield ",".join(column.name for column in table.columns)
    for row in rows:
        cells = (column.cell(row, digits, "plain") for column in table.columns)
        yield ",".join(f'"{cell}"' if "," in cell else cell for cell in cells)


def _markdown(table: Table, rows: Iterable[Row], digits: int) -> Iterator[str]:
    yield f"| {' | '.join(column.heading for column in table.columns)} |"
    yield "|---" * len(table.columns) + "|"
    for row in rows:
        yield f"| {' | '.join(column.cell(row, digits, 'unicode') for column in table.columns)} |"


def table_lines(table: Table, rows: Iterable[Row], digits: int, format: Format) -> Iterator[str]:
    return {"latex": _latex, "csv": _csv, "markdown": _markdown}[format](table, rows, digits)
