"""A set of points, what has been proved on it, and what intervals show of a term there."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import reduce

from certify.kernel import compounds, intervals, statements
from certify.kernel.errors import Rejected, require_at_most
from certify.kernel.functions import OPERATIONS, work_of
from certify.kernel.intervals import INF, MINUS_INF, NIL, REALS, UNIT, Interval, between, meet
from certify.kernel.numbers import DEFAULT_BITS, MAX_HELD_BITS, precision, to_arb
from certify.kernel.quadrature import MAX_QUADRATURE_BITS, Finding
from certify.kernel.statements import ANY, NEGATIVE, NONZERO, NULL, POSITIVE, Condition, Range, flipped
from certify.kernel.terms import BINDERS, Term, subterms, var
from certify.kernel.work import charge, remembered, running

# Symbols evaluated for one sum, integral or root with all that is in it, at the default precision: some two seconds.
# Past this its enclosure is left wide.
MAX_WORK = 400_000
_PARTIAL = {name: entry.domain for name, entry in OPERATIONS.items() if entry.domain}
_KEEPS_NONZERO = frozenset({"mul", "div", "neg", "abs", "sqrt"})


def _with_signs(signs: int) -> Interval:
    strict = not signs & NULL
    return Interval(MINUS_INF if signs & NEGATIVE else NIL, INF if signs & POSITIVE else NIL, strict, strict)


def _readings(hypothesis: Term) -> list[Condition]:
    """Its condition, also turned so that intervals can narrow the term that it bounds."""
    term, signs = statements.condition(hypothesis)
    if term.op == "neg" or (term.op == "sub" and term.args[0].op == "num"):
        return [(term, signs), (term.args[0] if term.op == "neg" else term.args[1] - term.args[0], flipped(signs))]
    return [(term, signs)]


_constant = remembered(lambda node, bits: Domain((), bits=bits).afresh(node), 1024)


class Domain:
    """The points whose coordinates lie in the ranges, and at which each hypothesis in `given` has a value and holds.

    A point is left out if an end has no value there.
    A fact says that at every point a term is defined and has one of the given signs.
    """

    def __init__(
        self,
        ranges: Sequence[Range],
        facts: Mapping[Term, int] | None = None,
        bits: int = DEFAULT_BITS,
        given: Iterable[Term] = (),
        work_left: list[int] | None = None,
    ):
        charge(10 + 4 * len(ranges) + len(facts or ()))
        self.ranges = tuple(ranges)
        self.by_name = {bounds.name: bounds for bounds in self.ranges}
        self.integers = {bounds.name for bounds in self.ranges if bounds.integer}
        self.facts = dict(facts or {})
        self.bits = bits
        self.given = (
            tuple(dict.fromkeys(leaf for formula in given for leaf in statements.conjuncts(formula))) if given else ()
        )
        self._work_left = work_left  # One cell, shared by the domains that are made for one compound.
        self.known = dict(self.facts)
        for hypothesis in self.given:
            for term, signs in _readings(hypothesis):
                self.known[term] = self.known.get(term, ANY) & signs
        self._limits: dict[Term, list[tuple[Term, int]]] = {}
        for term, signs in self.known.items():
            if term.op == "sub" and term.args[1].op == "num" != term.args[0].op:
                self._limits.setdefault(term.args[0], []).append((term.args[1], signs))
        for bounds in self.ranges:
            for term, signs in bounds.membership(var(bounds.name)):
                self.known[term] = self.known.get(term, ANY) & signs
        self._turned = {term.args[::-1]: signs for term, signs in self.known.items() if term.op == "sub"}
        self._values: dict[Term, Interval] = {}
        self._signs: dict[Term, int] = {}
        self._defined: set[Term] = set()
        self._valued_compounds: set[Term] = set()

    def with_fact(self, term: Term, signs: int) -> Domain:
        facts = {**self.facts, term: self.facts.get(term, ANY) & signs}
        return Domain(self.ranges, facts, self.bits, self.given, self._work_left)

    def assuming(self, *hypotheses: Term) -> Domain:
        return Domain(self.ranges, self.facts, self.bits, (*self.given, *hypotheses), self._work_left)

    def extended(self, bounds: Range) -> Domain:
        """With one more variable, whose name must be new."""
        return Domain((*self.ranges, bounds), self.facts, self.bits, self.given, self._work_left)

    def projected(self, ranges: Sequence[Range]) -> Domain:
        """Some of the ranges, with the hypotheses that speak of them alone. No fact is kept."""
        names = {bounds.name for bounds in ranges}
        return Domain(ranges, given=[hypothesis for hypothesis in self.given if hypothesis.variables <= names])

    def at_precision(self, bits: int) -> Domain:
        return self if bits == self.bits else Domain(self.ranges, self.facts, bits, self.given)

    def affords(self, symbols: int) -> bool:
        """Whether the compound at hand may take this much more work, which is then counted as done."""
        cost = symbols * (1 + self.bits // 1024)
        if self._work_left is None or cost > self._work_left[0]:
            return False
        self._work_left[0] -= cost
        return True

    def afresh(self, node: Term) -> Finding:
        with precision(self.bits):
            return compounds.evaluate(Domain(self.ranges, self.facts, self.bits, self.given, [MAX_WORK]), node)

    def _compound(self, node: Term) -> Interval:
        if self._work_left is not None:
            found = [compounds.evaluate(self, node)]
        elif node.variables or node.op not in BINDERS:
            found = [self.afresh(node)]
        else:
            most = self.bits if node.op in ("sum", "prod") else min(self.bits, MAX_QUADRATURE_BITS)
            # The work may reach further at the default precision. Facts can matter to a compound inside this one.
            found = [_constant(node, bits) for bits in sorted({DEFAULT_BITS, most})]
            found += [self.afresh(node)] if node.depth > 1 and self.facts and not found[0][1] else []
        if any(defined for _, defined in found):
            self._valued_compounds.add(node)
        return reduce(meet, (value for value, _ in found))

    def enclose(self, term: Term) -> Interval:
        """Contains the term's value at each point where it has one."""
        values = self._values
        if term not in values:
            nodes = subterms(term)
            require_at_most((len(values) + len(nodes)) * self.bits, MAX_HELD_BITS, "an evaluation", "bits in all")
            if running():
                charge(sum(work_of(node, self.bits) for node in nodes if node not in values))
            with precision(self.bits):
                for node in nodes:
                    if node not in values:
                        values[node] = self._narrow(node, self._evaluate(node))
        return values[term]

    def signs(self, term: Term) -> int:
        """Contains the term's sign at each point where it has a value."""
        return self.enclose(term).signs & self._signs.get(term, ANY)

    def truth(self, formula: Term) -> bool | None:
        """True or False only if the formula is so wherever it has a value."""
        signs = self.signs(formula)
        if not signs & NULL:
            return True
        return False if not signs & POSITIVE or self.known.get(statements.negated(formula)) == POSITIVE else None

    def _evaluate(self, node: Term) -> Interval:
        if node.parts:
            return self._compound(node)
        if node.op == "num":
            ball = to_arb(node.value)
            return between(ball, ball)
        if node.op == "sub":
            a, b = node.args
            if (b.op, b.args) == ("floor", (a,)) or (a.op, a.args) == ("ceil", (b,)):
                return meet(intervals.sub(self._values[a], self._values[b]), Interval(NIL, UNIT, False, True))
        if node.op != "var":
            return OPERATIONS[node.op].enclosure(*[self._values[arg] for arg in node.args])
        bounds = self.by_name[node.name]
        lo, hi = (REALS if end is None else self.enclose(end) for end in (bounds.lo, bounds.hi))
        hull = Interval(lo.lo, hi.hi, lo.lo_open or bounds.lo_open, hi.hi_open or bounds.hi_open)
        return Interval(intervals.ceil(hull).lo, intervals.floor(hull).hi) if bounds.integer else hull

    def _narrow(self, node: Term, value: Interval) -> Interval:
        """Cut a value down by the facts, and remember signs that an interval cannot hold, such as "not zero"."""
        signs = self.known.get(node, ANY)
        if node.op == "sub" and node.args in self._turned:
            signs &= flipped(self._turned[node.args])
        if self._signs and (node.op in _KEEPS_NONZERO or node.op == "pow"):
            factors = node.args if node.op == "mul" else node.args[:1]
            signs &= ANY if any(self.signs(factor) & NULL for factor in factors) else NONZERO
        for limit, side in self._limits.get(node, ()):
            charge(10 + self.bits // 1024)
            value = meet(value, intervals.add(self.enclose(limit), _with_signs(side)))
        if signs == ANY:
            return value
        self._signs[node] = signs
        return meet(value, _with_signs(signs))

    def conditions(self, node: Term) -> list[list[Condition]]:
        """Given that its arguments have values, the node has one exactly if all conditions of some row hold.

        A compound has no rows, and may have a value all the same.
        """
        return _PARTIAL[node.op](node, self.integers) if node.op in _PARTIAL else [] if node.parts else [[]]

    def doubtful(self, term: Term) -> Term | None:
        """The innermost subterm that is not shown to have a value at every point, if there is one."""
        if not self._defined:
            self._defined.update(*map(subterms, self.known))
        for node in subterms(term):
            if node.op in _PARTIAL and node not in self._defined:
                if not any(all(not self.signs(t) & ~signs for t, signs in row) for row in self.conditions(node)):
                    return node
                self._defined.add(node)
            elif node.parts and node not in self._defined:
                self.enclose(node)
                if node not in self._valued_compounds:
                    return node
        return None

    def defines(self, *terms: Term) -> bool:
        return all(self.doubtful(term) is None for term in terms)

    def shows(self, term: Term, signs: int) -> bool:
        """True only if at every point the term has a value, with one of these signs."""
        return (signs == ANY or not self.signs(term) & ~signs) and self.doubtful(term) is None

    def require_defined(self, *terms: Term) -> None:
        for term in terms:
            if (node := self.doubtful(term)) is not None:
                raise Rejected(f"{str(node)[:80]} is not shown to be defined")
