"""The best constants for an expression, on the terminal."""

from collections.abc import Iterator
from fractions import Fraction

from certify.kernel.numbers import Enclosure
from certify.kernel.points import Point
from certify.kernel.statements import Statement
from certify.kernel.terms import Term, var
from certify.prover.extrema import Bounds, Extremum
from certify.prover.extrema.approaches import Path
from certify.prover.witnesses import written
from certify.report.text.digits import Rounding, decimal

_PLACE_DIGITS = 8


def _coordinate(term: Term) -> str:
    text = written(term)
    value = Point().value(term) if len(text) > (13 if term.op == "num" else 24) and not term.variables else None
    return text if value is None else decimal(value, _PLACE_DIGITS, "plain")


def _approach(path: Path) -> str:
    bounds = path.parameter
    end = bounds.lo if path.to_lower_end else bounds.hi
    if end is None:
        text = f"as {'the integer ' * bounds.integer}{bounds.name} -> {'-inf' if path.to_lower_end else 'inf'}"
    else:
        text = f"as {bounds.name} -> {_coordinate(end)} from the {'right' if path.to_lower_end else 'left'}"
    others = [f"{name} = {_coordinate(x)}" for name, x in path.values.items() if x is not var(name)]
    return f"{text}, with {', '.join(others)}" if others else text


def where(extremum: Extremum) -> str:
    """Only of an exact value is it known that it is attained, or that a limit is it."""
    if extremum.path is not None:
        words = {"exact": "approached", "unbounded": "unbounded", "enclosed": "approached, to these digits,"}
        return f"{words.get(extremum.status, 'best found')} {_approach(extremum.path)}"
    if not extremum.point:
        return ""
    words = {"exact": "attained at", "enclosed": "reached, to these digits, near"}
    place = ", ".join(f"{name} = {_coordinate(x)}" for name, x in extremum.point.items())
    return f"{words.get(extremum.status, 'best found near')} {place}"


def _outward(end: Fraction, digits: int, rounding: Rounding) -> str:
    return decimal(Enclosure.point(end), digits, "plain", rounding)


def _amount(name: str, extremum: Extremum, digits: int) -> str:
    if extremum.status == "unbounded":
        return f"none: there is no finite {'lower' if name == 'inf' else 'upper'} bound"
    value, constant = extremum.enclosure, extremum.constant
    if value is not None and extremum.status != "wide":
        text = decimal(value, digits, "plain")
        return text if constant is None else f"{text}, exactly" + f" {written(constant)}" * (written(constant) != text)
    known = [] if extremum.lo is None else [f"at least {_outward(extremum.lo, digits, 'down')}"]
    known += [] if extremum.hi is None else [f"at most {_outward(extremum.hi, digits, 'up')}"]
    if value is not None:
        return f"{' and '.join(known)} (a wider enclosure than the {digits} digits asked for)"
    return "undecided, and not known to be finite" + "".join(f"; it is {bound}" for bound in known)


def bounds_lines(bounds: Bounds) -> Iterator[str]:
    reading = Statement((bounds.term,), (), bounds.ranges, bounds.given)
    yield f"{bounds.verdict}: {reading}"
    for name, extremum in (("inf", bounds.infimum), ("sup", bounds.supremum)) if bounds.witness is None else ():
        yield f"  {name}  {_amount(name, extremum, bounds.digits)}"
        if place := where(extremum):
            yield f"       {place}"
    if bounds.detail:
        yield f"  {bounds.detail}"
    elif bounds.verdict == "undecided":
        yield "  the search ended first; try fewer --digits, a narrower range, or a larger --budget or --timeout"
