"""The best constants for an expression, for programs."""

from fractions import Fraction
from typing import Any

from certify.kernel.numbers import Enclosure
from certify.prover.extrema import Bounds, Extremum
from certify.prover.witnesses import written
from certify.report.text.digits import json_number


def _number(extremum: Extremum, digits: int) -> dict[str, str] | None:
    """Null is kept for what is proved infinite. An end that is not known is written as an infinity."""
    if extremum.status == "unbounded":
        return None
    if extremum.enclosure is not None:
        return json_number(extremum.enclosure, max(digits, 17))

    def end(value: Fraction | None, side: str, unknown: str) -> str:
        return unknown if value is None else json_number(Enclosure.point(value), max(digits, 17))[side]

    return {"lo": end(extremum.lo, "lo", "-inf"), "hi": end(extremum.hi, "hi", "inf")}


def _evidence(extremum: Extremum) -> dict[str, Any]:
    record: dict[str, Any] = {"status": extremum.status}
    if extremum.constant is not None:
        record["constant"] = written(extremum.constant)
    if extremum.point is not None:
        record["point"] = {name: written(x) for name, x in extremum.point.items()}
    if (path := extremum.path) is not None:
        end = (path.parameter.lo or "-inf") if path.to_lower_end else (path.parameter.hi or "inf")
        values = {name: written(x) for name, x in path.values.items()}
        record["path"] = {"point": values, "for": str(path.parameter), "to": str(end)}
    return record


def bounds_record(bounds: Bounds) -> dict[str, Any]:
    record: dict[str, Any] = {
        "verdict": bounds.verdict,
        "expression": str(bounds.term),
        "for": list(map(str, bounds.ranges)),
        "given": list(map(str, bounds.given)),
    }
    record |= {"detail": bounds.detail} if bounds.detail else {}
    if bounds.witness is not None:
        return record | {"witness": bounds.witness}
    record |= {"inf": _number(bounds.infimum, bounds.digits), "sup": _number(bounds.supremum, bounds.digits)}
    return record | {"infimum": _evidence(bounds.infimum), "supremum": _evidence(bounds.supremum)}
