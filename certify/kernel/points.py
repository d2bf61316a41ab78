"""Put values into a claim and see whether it holds there."""

from collections.abc import Mapping
from fractions import Fraction
from functools import reduce
from typing import NamedTuple

from certify.kernel.compounds import indices
from certify.kernel.domains import Domain
from certify.kernel.errors import InputError, PastLimit, Rejected
from certify.kernel.normal import Normaliser, normal_forms
from certify.kernel.numbers import DEFAULT_BITS, Enclosure, from_arb
from certify.kernel.quotients import Form
from certify.kernel.statements import ANY, NEGATIVE, NULL, POSITIVE, Range, Statement, alternatives, condition
from certify.kernel.terms import BINDERS, FORMULAS, INFINITIES, RELATIONS, Term, num, opened, subterms

PRECISIONS = (DEFAULT_BITS, 512, 4096, 32768)
# Sums and products are written out, to decide an equality or a value, up to so many symbols in all.
MAX_WRITTEN_OUT = 100_000


class _Writer:
    left = MAX_WRITTEN_OUT

    def terms(self, domain: Domain, node: Term) -> list[Term] | None:
        known = indices(domain, node) if node.op in ("sum", "prod") else None
        if known is None or len(known) * node.parts[0].size > self.left:
            return None
        self.left -= len(known) * node.parts[0].size
        return [opened(node, num(index)) for index in known]


class _WritingOut(Normaliser, _Writer):
    def _uses_equation(self, body: Term) -> bool:
        """Any root that has a value is a zero of its body. At a point no rewriting has to get past that relation."""
        return not body.depth

    def _compound(self, node: Term) -> Form:
        if (terms := self.terms(self.domain, node)) is None:
            return super()._compound(node)
        combine, start = (self.add, 0) if node.op == "sum" else (self.mul, 1)
        return reduce(combine, map(self.form, terms), self.constant(start))


class Decision(NamedTuple):
    """`holds` is None if the point was not decided, or if the claim is `undefined` there."""

    holds: bool | None
    undefined: bool
    sides: tuple[Enclosure | None, ...]


class Point(_Writer):
    """One point, or a box so narrow that it stands for one. It collects facts as it decides signs."""

    def __init__(self, ranges: tuple[Range, ...] = ()) -> None:
        self.domain = Domain(ranges)
        # A box gains nothing from far more bits than its ends have.
        given = max((end.value.denominator.bit_length() for box in ranges for end in box.ends), default=PRECISIONS[-1])
        self.precisions = [bits for bits in PRECISIONS if bits <= 512 + 8 * given]

    def _sharpen(self, bits: int) -> Domain:
        if bits > self.domain.bits:
            self.domain = self.domain.at_precision(bits)
        return self.domain

    def has_sign(self, term: Term, wanted: int) -> bool | None:
        """Whether the sign of a term, which must be defined, is among those wanted; None if that stays open."""
        signs, simplified = ANY, term
        for bits in self.precisions[: 2 if term.height else None]:
            signs &= self._sharpen(bits).signs(term)
            if signs & wanted and signs & ~wanted:
                try:
                    if bits in PRECISIONS[:2]:
                        field, (form,) = normal_forms(self.domain, term, kind=_WritingOut)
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
        compounds = [self._settle(node) for node in subterms(term) if node.parts] if term.depth else []
        if not all(compounds):
            return False if False in compounds else None
        while (node := self.domain.doubtful(term)) is not None:
            if node.parts:
                return None
            rows = []
            for row in self.domain.conditions(node):
                rows.append([self.has_sign(*needed) for needed in row])
                if all(rows[-1]):
                    break
            else:
                return False if all(False in row for row in rows) else None
            self.domain = self.domain.with_fact(node, ANY)
        return True

    def _settle(self, node: Term) -> bool | None:
        """Whether a compound has a value. On the way its conditions are decided, where they can be."""
        if node.op in RELATIONS:
            if defined := self.is_defined(condition(node)[0]):
                self.has_sign(*condition(node))
            return defined
        if node.op in BINDERS:
            if self.domain.defines(node):
                return True
            needed = [end for end in node.parts[1:] if end not in INFINITIES]
            rest = self.terms(self.domain, node)
        else:
            test, yes, no = alternatives(node)
            needed, truth = [test], self.domain.truth(test) if self.is_defined(test) else None
            rest = None if truth is None else [yes if truth else no]
        found = [self.is_defined(part) for part in (*needed, *(rest or ()))]
        if rest is not None and all(found):
            self.domain = self.domain.with_fact(node, ANY)
        return False if False in found else self.domain.defines(node) or None

    def holds(self, formula: Term) -> bool | None:
        """Whether a formula has a value and is true."""
        return self.is_defined(formula) and self.domain.truth(formula)

    def value(self, term: Term) -> Enclosure | None:
        """None if the value is too large to write down, or is no number."""
        if term.op in FORMULAS:
            return None
        if term.op == "num":
            return Enclosure.point(term.value)
        hull = self.domain.enclose(term)
        try:
            finite = hull.lo.is_finite() and hull.hi.is_finite()
            return Enclosure(from_arb(hull.lo), from_arb(hull.hi)) if finite else None
        except InputError:
            return None


def _sign(value: Fraction) -> int:
    return POSITIVE if value.numerator > 0 else NEGATIVE if value.numerator else NULL


def decide(statement: Statement, values: Mapping[str, Fraction | int | Term | Enclosure]) -> Decision:
    """The claim at the given values, whatever its domain. With enclosures, the answer holds throughout them."""
    exact: dict[str, Term] = {}
    boxes = []
    for name, value in values.items():
        if isinstance(value, Enclosure) and value.lo < value.hi:
            boxes.append(Range(name, num(value.lo), num(value.hi)))
        elif isinstance(value, Enclosure) and value.lo > value.hi:
            raise InputError(f"the enclosure of {name} is empty")
        else:
            exact[name] = value if isinstance(value, Term) else num(value.lo if isinstance(value, Enclosure) else value)
    claim = Statement(statement.sides, statement.relations).at(exact)
    if claim.relations and all(side.op == "num" for side in claim.sides):
        met = [_sign(term.value) & signs for term, signs in claim.conditions if term.op == "num"]
        if len(met) == len(claim.relations):  # A difference of huge numbers stays an expression.
            return Decision(all(met), False, tuple(Enclosure.point(side.value) for side in claim.sides))
    missing = {name for side in claim.sides for name in side.variables} - {box.name for box in boxes}
    if missing:
        raise InputError(f"no value was given for {', '.join(sorted(missing))}")
    point = Point(tuple(boxes))
    infinite = any(side in INFINITIES for side in claim.sides)
    defined = [point.is_defined(term) for term in ([t for t, _ in claim.conditions] if infinite else claim.sides)]
    if not all(defined):
        return Decision(None, False in defined, (None,) * len(claim.sides))
    links = [point.has_sign(*link) for link in claim.conditions]
    holds = False if False in links else None if None in links else True
    return Decision(holds, False, tuple(map(point.value, claim.sides)))
