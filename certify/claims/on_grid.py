"""Certify a claim at each point of a grid, by the kernel and again by mpmath."""

from __future__ import annotations

import inspect
import itertools
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from numbers import Rational
from typing import NamedTuple

from certify.claims.definitions import read_definitions, variables
from certify.claims.grids import Axis, Grid, read_axis
from certify.claims.methods import Claim, Method
from certify.claims.outcomes import STRONGEST_FIRST, ClaimOutcome, Margin, Verdict
from certify.claims.second_opinion import confirms
from certify.kernel.errors import InputError
from certify.kernel.numbers import Enclosure, exact, fraction_text
from certify.kernel.points import decide
from certify.kernel.statements import Range, Statement
from certify.kernel.terms import call, var

# Asked of a function of values in turn, while its enclosures are too wide to decide the claim.
DIGITS = (20, 60, 180)
# Enough pieces to keep many cores busy to the end, and few enough that handing them out costs nothing.
_SHARES = 64

Row = dict[str, Fraction | Enclosure]
Supplied = Mapping[str, object] | Iterable[Mapping[str, object]] | None


class _Share(NamedTuple):
    """Some values of a claim's first axis, by their places on it."""

    axis: str
    places: range


class _Case(NamedTuple):
    verdict: Verdict
    row: Row
    sides: tuple[Enclosure | None, ...] = ()
    reason: str = ""


class OnGrid(Method):
    """Check the claim at each grid point that lies in its ranges.

    `values` is called at each point with the axes that its parameters name, as Fractions, and with `digits` if it
    takes that. It returns the claim's other variables as a dictionary of exact numbers and enclosures, or several
    such rows, or None to skip the point. A keyword gives this claim an axis of its own: OnGrid(x="0:1:0.1").
    """

    name = "grid, by Arb and by mpmath"

    def __init__(self, values: Callable[..., Supplied] | None = None, /, **axes: Axis) -> None:
        if values is not None and not callable(values):
            raise InputError('OnGrid takes a function of values, and axes by name: OnGrid(function, x="0:1:0.1")')
        self._values = values
        self._parameters = list(inspect.signature(values).parameters) if values else []
        self._own_axes = {name: read_axis(axis, name) for name, axis in axes.items()}

    def _plan(self, claim: Claim, grid: Grid) -> tuple[Statement, dict[str, tuple[Fraction, ...]]]:
        asked = {*self._parameters, *self._own_axes} - {"digits"}
        statement = claim.expand(also=asked)
        available = {**grid.axes, **self._own_axes}
        if unknown := sorted(asked - available.keys()):
            raise InputError(f'the grid has no values of {unknown[0]}; give some: OnGrid(..., {unknown[0]}="0:1:0.1")')
        needed = asked | variables(statement.sides) | {name for bounds in statement.ranges for name in _names(bounds)}
        return statement, {name: axis for name, axis in available.items() if name in needed}

    def shares(self, claim: Claim, grid: Grid) -> Sequence[_Share]:
        name, axis = next(iter(self._plan(claim, grid)[1].items()), ("", (None,)))
        size = -(-len(axis) // _SHARES)
        return [_Share(name, range(start, min(start + size, len(axis)))) for start in range(0, len(axis), size)]

    def check(self, claim: Claim, grid: Grid, share: _Share) -> ClaimOutcome:
        statement, axes = self._plan(claim, grid)
        count, margin, worst = 0, None, None
        for point in _points(axes, share, self._stride(grid, axes)):
            for case in self._cases_at(point, claim, statement):
                count += 1
                if case.verdict == "certified":
                    margin = _least([margin, _margin(statement, case)])
                elif worst is None or _rank(case) > _rank(worst):
                    worst = case
        if worst is None:
            return claim.outcome("certified", points=count, margin=margin)
        where = _described(worst.row)
        failed = worst.verdict != "undecided"
        detail = f"{worst.reason} at {_listed(where)}"
        return claim.outcome(
            worst.verdict, points=count, witness=where if failed else None, values=worst.sides, detail=detail
        )

    def combine(self, claim: Claim, grid: Grid, outcomes: Sequence[ClaimOutcome]) -> ClaimOutcome:
        statement, axes = self._plan(claim, grid)
        count = sum(outcome.points for outcome in outcomes)
        worst = max(outcomes, key=lambda outcome: (outcome.rejected, _rank(outcome), outcome.error is not None))
        if worst.verdict == "certified" and not count:
            worst = claim.outcome("undecided", detail="no point of the grid meets its hypotheses")
        elif worst.verdict == "certified":
            worst = replace(worst, margin=_least(outcome.margin for outcome in outcomes))
        sizes = " × ".join(f"{len(axis)} {name}" for name, axis in axes.items()) or "one point"
        stride = self._stride(grid, axes)
        thinned = f", one combination in {stride}" if stride > 1 else ""
        within = f", where {'; '.join(map(str, statement.ranges))}" if statement.ranges else ""
        domain = f"{count} case{'s' * (count != 1)} on the grid of {sizes}{thinned}{within}"
        return replace(worst, points=count, expanded=statement, domain=domain)

    def _stride(self, grid: Grid, axes: Mapping[str, object]) -> int:
        return grid.stride if len(axes.keys() - self._own_axes.keys()) > 1 else 1

    def _cases_at(self, point: Row, claim: Claim, statement: Statement) -> list[_Case]:
        early = [bounds for bounds in statement.ranges if _names(bounds) <= point.keys()]
        late = [bounds for bounds in statement.ranges if bounds not in early]
        inside = _within(early, point)
        if not inside:
            return [] if inside is False else [_Case("undecided", point, reason=_ON_AN_EDGE)]
        try:
            for digits in DIGITS if "digits" in self._parameters else DIGITS[:1]:
                cases = [case for row in self._rows(point, digits, claim) if (case := _judge(statement, late, row))]
                if all(case.verdict != "undecided" for case in cases):
                    break
        except Exception as error:
            error.add_note(f"at {_listed(_described(point))}")
            raise
        return cases

    def _rows(self, point: Row, digits: int, claim: Claim) -> Iterator[Row]:
        if self._values is None:
            yield point
            return
        offered = {**point, "digits": digits}
        supplied = self._values(**{name: offered[name] for name in self._parameters})
        taken = point.keys() | read_definitions(claim.let).keys()
        for row in [supplied] if isinstance(supplied, Mapping) else supplied or ():
            if not isinstance(row, Mapping):
                raise InputError("a function of values returns a dictionary, several dictionaries, or None")
            if clash := sorted(taken & row.keys()):
                raise InputError(f"{clash[0]} is an axis or a definition, so a function of values cannot supply it")
            yield point | {name: _value(name, value) for name, value in row.items()}


_ON_AN_EDGE = "it is not decided whether the ranges hold"


def _value(name: str, value: object) -> Fraction | Enclosure:
    if isinstance(value, Enclosure):
        if not (isinstance(value.lo, Rational) and isinstance(value.hi, Rational)):
            raise InputError(f"the ends of the enclosure of {name} must be exact")
        lo, hi = exact(value.lo), exact(value.hi)
        return lo if lo == hi else Enclosure(lo, hi)
    if isinstance(value, Rational | str):
        return exact(value, name)
    raise InputError(f"{name} must be an integer, a Fraction or an Enclosure, not a {type(value).__name__}")


def _points(axes: Mapping[str, Sequence[Fraction]], share: _Share, stride: int) -> Iterator[Row]:
    places = [share.places if name == share.axis else range(len(axis)) for name, axis in axes.items()]
    for combination in itertools.product(*places):
        if sum(combination) % stride == 0:
            yield {name: axis[place] for (name, axis), place in zip(axes.items(), combination, strict=True)}


def _names(bounds: Range) -> set[str]:
    return {bounds.name, *variables(bounds.ends)}


def _within(ranges: Sequence[Range], row: Row) -> bool | None:
    """Whether the row lies in the ranges. A later range is read only where the earlier ones hold."""
    for bounds in ranges:
        value = var(bounds.name)
        tests = [(bounds.lo, "<" if bounds.lo_open else "<="), (bounds.hi, ">" if bounds.hi_open else ">=")]
        for end, relation in [*tests, (call("floor", value) if bounds.integer else None, "=")]:
            if end is not None:
                test = Statement((end, value), (relation,))
                holds = decide(test, _needed(test, row)).holds
                if not holds:
                    return holds
    return True


def _needed(statement: Statement, row: Row) -> Row:
    names = variables(statement.sides)
    if missing := sorted(names - row.keys()):
        raise InputError(f"{missing[0]} has no value; define it, give it an axis, or supply it by a function")
    return {name: value for name, value in row.items() if name in names}


def _judge(statement: Statement, ranges: Sequence[Range], row: Row) -> _Case | None:
    inside = _within(ranges, row)
    if not inside:
        return None if inside is False else _Case("undecided", row, reason=_ON_AN_EDGE)
    values = _needed(statement, row)
    holds, undefined, sides = decide(statement, values)
    if undefined:
        return _Case("undefined", row, reason="a side has no value")
    known = [side for side in sides if side is not None]
    if holds is None or len(known) < len(sides):
        return _Case("undecided", row, sides, "the sides overlap (between enclosures, state a tolerance)")
    if not confirms(statement, values, holds, known):
        return _Case("undecided", row, sides, "mpmath cannot confirm Arb's answer")
    return _Case("certified", row, sides) if holds else _Case("refuted", row, sides, "it fails")


def _rank(found: _Case | ClaimOutcome) -> int:
    return STRONGEST_FIRST.index(found.verdict)


def _margin(statement: Statement, case: _Case) -> Margin | None:
    """The least room among the chain's inequalities, which are known to hold."""
    gaps = []
    for left, relation, right in zip(case.sides[:-1], statement.relations, case.sides[1:], strict=True):
        if relation != "=" and left and right:
            small, large = (left, right) if relation.startswith("<") else (right, left)
            gaps.append(Enclosure(max(large.lo - small.hi, Fraction(0)), large.hi - small.lo))
    if not gaps:
        return None
    exact_part = {name: value for name, value in case.row.items() if _is_short(value)}
    return Margin(Enclosure(min(gap.lo for gap in gaps), min(gap.hi for gap in gaps)), _described(exact_part))


def _is_short(value: Fraction | Enclosure) -> bool:
    """Whether a value helps to say where a margin is; a solver's long answer does not."""
    return isinstance(value, Fraction) and max(abs(value.numerator), value.denominator) < 10**12


def _least(margins: Iterable[Margin | None]) -> Margin | None:
    return min(filter(None, margins), key=lambda margin: margin.value.lo, default=None)


def _described(row: Row) -> dict[str, str]:
    return {
        name: fraction_text(value)
        if isinstance(value, Fraction)
        else f"[{fraction_text(value.lo)}, {fraction_text(value.hi)}]"
        for name, value in row.items()
    }


def _listed(where: Mapping[str, str]) -> str:
    return ", ".join(f"{name} = {text}" for name, text in where.items() if len(text) <= 30) or "its only point"
