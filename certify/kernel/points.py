"""Put values into a claim and see whether it holds there."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from certify.kernel.domains import DEFAULT_BITS, Domain
from certify.kernel.errors import InputError, PastLimit, Rejected
from certify.kernel.normal import normal_forms
from certify.kernel.numbers import Enclosure, from_arb
from certify.kernel.statements import ANY, Range, Statement
from certify.kernel.terms import Term, num, substitute

PRECISIONS = (DEFAULT_BITS, 512, 4096, 32768)


class Decision(NamedTuple):
    """`holds` is None if the point was not decided, or if the claim is `undefined` there."""

    holds: bool | None
    undefined: bool
    sides: tuple[Enclosure | None, ...]


class Point:
    """One point, or a box so narrow that it stands for one. It collects facts as it decides signs."""

    def __init__(self, ranges: tuple[Range, ...] = ()) -> None:
        self.domain = Domain(ranges)
        # A box gains nothing from far more bits than its ends have.
        given = max((end.value.denominator.bit_length() for box in ranges for end in box.ends), default=PRECISIONS[-1])
        self.precisions = [bits for bits in PRECISIONS if bits <= 512 + 8 * given]

    def _sharpen(self, bits: int) -> Domain:
        if bits > self.domain.bits:
            self.domain = Domain(self.domain.ranges, self.domain.facts, bits)
        return self.domain

    def has_sign(self, term: Term, wanted: int) -> bool | None:
        """Whether the sign of a term, which must be defined, is among those wanted; None if that stays open."""
        signs, simplified = ANY, term
        for bits in self.precisions:
            signs &= self._sharpen(bits).signs(term)
            if signs & wanted and signs & ~wanted:
                try:
                    if bits in PRECISIONS[:2]:
                        field, (form,) = normal_forms(self.domain, term)
                        simplified = field.term(form)
                except (Rejected, PastLimit):
                    pass
                signs &= self.domain.signs(simplified)
            if not signs & wanted or not signs & ~wanted:
                if self.domain.signs(term) != signs:
                    self.domain = self.domain.with_fact(term, signs)
                return bool(signs & wanted)
        return None

    def is_defined(self, term: Term) -> bool | None:
        while (node := self.domain.doubtful(term)) is not None:
            rows = []
            for row in self.domain.conditions(node):
                rows.append([self.has_sign(*condition) for condition in row])
                if all(rows[-1]):
                    break
            else:
                return False if all(False in row for row in rows) else None
            self.domain = self.domain.with_fact(node, ANY)
        return True

    def value(self, term: Term) -> Enclosure | None:
        """None if the value is too large to write down."""
        if term.op == "num":
            return Enclosure.point(term.value)
        hull = self.domain.enclose(term)
        try:
            finite = hull.lo.is_finite() and hull.hi.is_finite()
            return Enclosure(from_arb(hull.lo), from_arb(hull.hi)) if finite else None
        except InputError:
            return None


def decide(statement: Statement, values: Mapping[str, Fraction | int | Term | Enclosure]) -> Decision:
    """The claim at the given values, whatever its ranges. With enclosures, the answer holds throughout them."""
    exact: dict[str, Term] = {}
    boxes = []
    for name, value in values.items():
        if isinstance(value, Enclosure) and value.lo < value.hi:
            boxes.append(Range(name, num(value.lo), num(value.hi)))
        elif isinstance(value, Enclosure) and value.lo > value.hi:
            raise InputError(f"the enclosure of {name} is empty")
        else:
            exact[name] = value if isinstance(value, Term) else num(value.lo if isinstance(value, Enclosure) else value)
    claim = Statement(tuple(substitute(side, exact) for side in statement.sides), statement.relations)
    missing = {name for side in claim.sides for name in side.variables} - {box.name for box in boxes}
    if missing:
        raise InputError(f"no value was given for {', '.join(sorted(missing))}")
    point = Point(tuple(boxes))
    defined = [point.is_defined(side) for side in claim.sides]
    if not all(defined):
        return Decision(None, False in defined, (None,) * len(claim.sides))
    links = [point.has_sign(*condition) for condition in claim.conditions]
    holds = False if False in links else None if None in links else True
    return Decision(holds, False, tuple(map(point.value, claim.sides)))
