"""A solved problem as text, as JSON and as a row of a table."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from fractions import Fraction
from typing import TYPE_CHECKING

from certify.kernel.numbers import Enclosure, fraction_text
from certify.problems.dsr import DiscreteFormula, DiscreteSkiRental, DiscreteSolution
from certify.problems.oms import OneMaxSearch, OneMaxSolution
from certify.report.digits import decimal, json_number, ratio, rational
from certify.report.formulas import UNICODE

if TYPE_CHECKING:
    from certify.problems.csr import ContinuousSkiRental, ContinuousSolution

    Problem = ContinuousSkiRental | DiscreteSkiRental | OneMaxSearch
    Solution = ContinuousSolution | DiscreteSolution | OneMaxSolution

_LONGEST_FRACTION = 50  # characters
_DAYS_AT_EACH_END = 10
_QUANTILES = [Fraction(percent, 100) for percent in (10, 25, 50, 75, 90)]
_STRATEGY_DIGITS = 6


@dataclass(frozen=True, slots=True)
class Case:
    problem: Problem
    solution: Solution

    def parameters(self) -> dict[str, Fraction]:
        problem = self.problem
        if isinstance(problem, OneMaxSearch):
            return {"delta": self.solution.delta, "theta": problem.theta, "low": problem.low, "high": problem.high}
        return {"delta": self.solution.delta, "B": Fraction(problem.B)}

    def values(self) -> dict[str, Enclosure]:
        values = {"ratio": self.solution.ratio}
        if isinstance(self.solution, DiscreteSolution):
            values["threshold"] = self.solution.threshold
        elif not isinstance(self.solution, OneMaxSolution):
            values["gap"] = self.solution.gap
        return values

    def row(self) -> dict[str, Enclosure | Fraction]:
        return {**self.parameters(), **self.values(), **self.solution.bounds}


def json_pieces(name: str, case: Case, digits: int) -> Iterator[str]:
    """One JSON object, in pieces, because a strategy can have a million entries."""
    numbers = {key: Enclosure.point(value) for key, value in case.parameters().items()} | case.values()
    fields = {
        "problem": name,
        **{key: json_number(value, digits) for key, value in numbers.items()},
        "bounds": {key: json_number(value, digits) for key, value in case.solution.bounds.items()},
    }
    yield "{" + ",".join(f'\n "{key}": {json.dumps(value)}' for key, value in fields.items())
    if isinstance(case.solution, DiscreteSolution):
        for day, chance in enumerate(case.solution.probabilities):
            yield (",\n  " if day else ',\n "strategy": [\n  ') + json.dumps(json_number(chance, digits))
        yield "\n ]"
    yield "\n}\n"


def _line(label: str, text: str) -> str:
    return f"  {label:<28}{text}"


def _with_fraction(text: str, value: Enclosure) -> str:
    if value.exact is None or value.exact.denominator == 1:
        return text
    fraction = fraction_text(value.exact)
    return f"{text}  (exactly {fraction})" if len(fraction) <= _LONGEST_FRACTION else text


def _continuous(solution: ContinuousSolution, digits: int) -> Iterator[str]:
    yield _line("optimal ratio", ratio(solution.ratio, digits))
    yield _line("2 − ratio", decimal(solution.gap, digits))
    yield _line("lower bound (Theorem 8)", ratio(solution.bounds["lower"], digits, rounding="down"))
    yield _line("upper bound (Theorem 6)", ratio(solution.bounds["upper"], digits, rounding="up"))
    yield "\nStrategy: draw a time once, rent until then, and buy if the season is still going."
    if solution.delta == 1:
        yield _line("time B", "always")
    else:
        yield _line("inverse CDF of time/B", "the solution of Theorem 7's delay equation at this ratio")


def _discrete(solution: DiscreteSolution, digits: int) -> Iterator[str]:
    yield _line("optimal ratio", _with_fraction(ratio(solution.ratio, digits), solution.ratio))
    yield _line("phase transition at δ", _with_fraction(decimal(solution.threshold, digits), solution.threshold))
    yield _line("  lower bound (Theorem 9)", decimal(solution.bounds["threshold_lower"], digits, rounding="down"))
    yield _line("  upper bound (Theorem 9)", decimal(solution.bounds["threshold_upper"], digits, rounding="up"))
    yield "\nStrategy: draw a day once, rent until then, and buy that morning if the season is still going."
    chances, last = solution.probabilities, solution.B
    if chances[last - 1].exact == 1:
        yield _line(f"day {last}", "always")
        return
    days = sorted({*range(1, last + 1)[:_DAYS_AT_EACH_END], *range(1, last + 1)[-_DAYS_AT_EACH_END:]})
    for index, day in enumerate(days):
        if index and day > days[index - 1] + 1:
            yield _line("…", "--json lists every day")
        yield _line(f"chance of day {day}", _with_fraction(decimal(chances[day - 1], digits), chances[day - 1]))


def _one_max(solution: OneMaxSolution, digits: int) -> Iterator[str]:
    yield _line("optimal ratio", _with_fraction(decimal(solution.ratio, digits), solution.ratio))
    yield _line("lower bound (Theorem 13)", decimal(solution.bounds["lower"], digits, rounding="down"))
    yield _line("upper bound (Theorem 12)", decimal(solution.bounds["upper"], digits, rounding="up"))
    yield "\nStrategy: draw a threshold once, and sell at the first price that reaches it."
    for level in _QUANTILES:
        threshold = solution.strategy.enclose_threshold(level)
        yield _line(f"threshold at quantile {rational(level)}", decimal(threshold, min(digits, _STRATEGY_DIGITS)))


def text_lines(case: Case, digits: int) -> list[str]:
    match case.solution:
        case DiscreteSolution():
            title, lines = "Discrete ski rental", _discrete(case.solution, digits)
        case OneMaxSolution():
            title, lines = "One-max search", _one_max(case.solution, digits)
        case _:
            title, lines = "Continuous ski rental", _continuous(case.solution, digits)
    given = ", ".join(f"{UNICODE.name(name)} = {rational(value)}" for name, value in case.parameters().items())
    return [f"{title} with {given}", *lines]


def formula_json(formula: DiscreteFormula, digits: int) -> Iterator[str]:
    """One JSON object, with a line for each piece."""

    def numbers(**values: Fraction) -> dict[str, dict[str, str]]:
        return {key: json_number(Enclosure.point(value), digits) for key, value in values.items()}

    fields = {"problem": "dsr", **numbers(B=Fraction(formula.B), threshold=formula.threshold)}
    yield "{"
    yield from (f' "{key}": {json.dumps(value)},' for key, value in fields.items())
    yield ' "pieces": ['
    yield ",\n".join("  " + json.dumps(numbers(**asdict(piece))) for piece in formula.pieces)
    yield " ]\n}"


def formula_lines(formula: DiscreteFormula, digits: int) -> Iterator[str]:
    """Fractions if all are short, and otherwise decimals throughout."""
    values = [value for piece in formula.pieces for value in (piece.end, piece.a, piece.b)]
    short = all(len(fraction_text(value)) <= _LONGEST_FRACTION for value in values)

    def write(value: Fraction) -> str:
        return fraction_text(value).replace("-", "−") if short else decimal(Enclosure.point(value), digits)

    rows = [("δ from", "to", "a", "b")]
    rows += [(write(piece.start), write(piece.end), write(piece.a), write(piece.b)) for piece in formula.pieces]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    yield f"Discrete ski rental with B = {formula.B}: the optimal ratio is a + b/(1 − δ)"
    for row in rows:
        yield "  " + "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip()
    yield "\nThe last row starts at the phase transition. From there on the ratio is a, by buying on day B."
    if not short:
        yield "The numbers are rounded; --json has the exact fractions."
