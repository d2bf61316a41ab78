"""Tables of certified values, written a row at a time. A cell is printed from a number, or is a verdict."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any, Literal, NamedTuple

from certify.kernel.errors import InputError
from certify.kernel.numbers import Enclosure
from certify.report.text.digits import Notation, Rounding, decimal, rational
from certify.report.text.escaping import latex_text, markdown_text, one_line

Format = Literal["latex", "csv", "markdown"]
Row = Mapping[str, Enclosure | Fraction | str]

TABLE_DIGITS = 6  # Three long columns then fit the text width of LaTeX's article class.


class Column(NamedTuple):
    name: str  # The key in a row, and the heading in CSV.
    heading: str
    latex: str
    rounding: Rounding = "nearest"
    write: Callable[[Enclosure, int, Notation, Rounding], str] = decimal

    def cell(self, row: Row, digits: int, notation: Notation) -> str:
        value = row[self.name]
        if isinstance(value, str):
            return rf"\text{{{value}}}" if notation == "latex" else value
        if isinstance(value, Fraction):
            return rational(value, notation)
        return self.write(value, digits, notation, self.rounding)


class Table(NamedTuple):
    caption: str  # LaTeX
    columns: tuple[Column, ...]


class Filled(NamedTuple):
    """A table of the report, with the certificate behind each row."""

    name: str
    table: Table
    rows: Sequence[Row]
    certificates: Sequence[Mapping[str, Any]]


def own_table(axes: Sequence[str], readings: Mapping[str, str], digits: int) -> Table:
    """The axes, and a column for each expression as it was typed, with its reading."""
    from certify.report.text.formulas import latex_formula, unicode_formula

    def column(text: str, reading: str) -> Column:
        plain = text if latex_formula(text) else reading  # Typed LaTeX is set afresh, never copied.
        latex = latex_formula(plain)
        return Column(text, markdown_text(unicode_formula(plain)), f"${latex}$" if latex else latex_text(plain))

    columns = (*(column(name, name) for name in axes), *(column(*pair) for pair in readings.items()))
    return Table(f"Certified values, rounded to {digits} significant digit{'s' * (digits != 1)}.", columns)


def _csv_field(text: str) -> str:
    return '"' + text.replace('"', '""') + '"' if set(text) & set(',";') else text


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
    names = (one_line(column.name) for column in table.columns)
    # A spreadsheet would run a heading that starts like a formula.
    yield ",".join(_csv_field(f"({name})" if name[0] in "=+-@" else name) for name in names)
    for row in rows:
        yield ",".join(_csv_field(column.cell(row, digits, "plain")) for column in table.columns)


def _markdown(table: Table, rows: Iterable[Row], digits: int) -> Iterator[str]:
    yield f"| {' | '.join(column.heading for column in table.columns)} |"
    yield "|---" * len(table.columns) + "|"
    for row in rows:
        yield f"| {' | '.join(column.cell(row, digits, 'unicode') for column in table.columns)} |"


def table_lines(table: Table, rows: Iterable[Row], digits: int, format: Format) -> Iterator[str]:
    writers = {"latex": _latex, "csv": _csv, "markdown": _markdown}
    if format not in writers:
        raise InputError(f"the format of a table is latex, csv or markdown, not {format!r:.40}")
    return writers[format](table, rows, digits)
