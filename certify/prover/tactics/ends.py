"""Tactics for one variable that read the shape of the term at an end from its series, and so need no search there."""

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import islice
from typing import TypeVar

from flint import arb

from certify.kernel.domains import Domain
from certify.kernel.errors import Rejected
from certify.kernel.functions import FUNCTIONS, derivative
from certify.kernel.numbers import to_arb
from certify.kernel.rules import Goal
from certify.kernel.statements import ANY, NEGATIVE, NULL, POSITIVE, Range
from certify.kernel.taylor import coefficients
from certify.kernel.terms import ONE, ZERO, Term, call, minus, num, over, plus, subterms, times, var
from certify.prover import algebra, numeric
from certify.prover.boxes import Bisection
from certify.prover.recognise import simplest
from certify.prover.search import Failed, Likely, Method, Proof, Search
from certify.prover.tactics import Attempts, calculus, products, variables

_HIGHEST_ORDER, _HIGHEST_ROOT, _HIGH_POWER = 24, 12, 16
_LONG_DERIVATIVE, _LONGEST_DERIVATIVE = 250, 8000
# For each symbol: a few boxes. If these fail, a shorter range is cheaper than more of them.
_LAST_DERIVATIVE_WORK = 25
_T = TypeVar("_T")


def flat(search: Search, goal: Goal, side: str, least: int = 1) -> Attempts:
    """The term is smooth at an end, with a zero of at least this order: differentiate as often, close to the end.

    Nothing is multiplied out, so (1 - x/100)^100 stays short. The rest of the range is a new goal.
    Cost: a few series, and a few Taylor forms of the last derivative.
    """
    (bounds,) = goal.domain.ranges
    end = getattr(bounds, side)
    if end is None or (order := _order(search, goal.term, bounds.name, end)) < least:
        return
    slope = subterms(derivative(goal.term, bounds.name))
    if not swells(goal) and not any(node.variables and node.op in FUNCTIONS for node in slope):
        return  # Factoring the slope is quicker.
    other = "hi" if side == "lo" else "lo"
    finite = replace(bounds, **{other: getattr(bounds, other) or end + (2 if side == "lo" else -2)})
    rungs = calculus.ladder(finite, side)[3:]
    steady = (point for point in rungs if _steady(search, goal.term, bounds.name, end, point, order))
    for point in _two(steady):
        yield Likely(calculus.cut_near, search, goal, side, point, partial(_rise, search, side=side, order=order))


def _two(rungs: Iterator[_T]) -> Iterator[_T]:
    """The first rung that seems to serve, and one much closer to the end."""
    return islice(rungs, 0, 5, 4)


def _series(search: Search, term: Term, name: str, place: arb, count: int) -> list[arb]:
    search.charge(algebra.size(term) * (0.5 + count / 8))
    return coefficients(Domain((), bits=numeric.SAMPLE_BITS), term, {name: place}, name, count)


def _order(search: Search, term: Term, name: str, end: Term) -> int:
    """How many derivatives, from the 0th, seem to be zero at the end; -1 if the term is not smooth there."""
    try:
        for count in (4, _HIGHEST_ORDER + 1):
            for order, coefficient in enumerate(_series(search, term, name, numeric.value(end, {}), count)):
                if not numeric.is_tiny(coefficient):
                    return order if numeric.sign(coefficient) else -1
    except Rejected:
        pass
    return -1


def _steady(search: Search, term: Term, name: str, end: Term, point: Fraction, order: int) -> bool:
    """Whether that derivative keeps its sign and roughly its size from the end to the point."""
    start, stop = numeric.value(end, {}), to_arb(point)
    try:
        first = _series(search, term, name, start, order + 1)[order]
        others = (_series(search, term, name, start + (stop - start) / n, order + 1)[order] for n in (1, 2, 5))
        return all(0.4 < other / first < 2.5 for other in others)
    except Rejected:
        return False


def _rise(search: Search, goal: Goal, side: str, order: int, tidy: bool = True) -> Proof:
    """Each derivative below the order is zero at the end, and so takes its sign from the next."""
    (bounds,), size = goal.domain.ranges, algebra.size(goal.term)
    if size > _LONGEST_DERIVATIVE:
        raise Failed
    if not order:
        return Bisection.of(search, goal).run(_LAST_DERIVATIVE_WORK * size)
    if tidy and order > 2 and size > _LONG_DERIVATIVE and not swells(goal):
        # The quotient rule squares a denominator each time. A normal form that is much longer is not tried again.
        plain = algebra.simplified(search, goal.domain, goal.term)
        tidy, end = algebra.size(plain) < 2 * size, getattr(bounds, side)
        if algebra.size(plain) < 0.7 * size and _order(search, plain, bounds.name, end) == order:
            again = partial(search.rewriting, term=plain, then=partial(_rise, search, side=side, order=order))
            return search.having(goal, [(goal.term, ANY)], again)
    step: dict[str, object] = {"rule": "monotone", "var": bounds.name, "from": side}
    step |= {} if goal.signs & NULL else {"strict": True}
    onwards = partial(_rise, search, side=side, order=order - 1, tidy=tidy)
    return search.having(goal, [(goal.term, ANY)], lambda ready: search.by(ready, step, onwards))


def swells(goal: Goal) -> bool:
    """Whether the term has a high power of a sum, which the normal form would multiply out."""
    powers = [node.args for node in subterms(goal.term) if node.op == "pow" and node.args[0].op in ("add", "sub")]
    hulls = [goal.domain.enclose(exponent) for base, exponent in powers if base.variables]
    return any(hull.lo > _HIGH_POWER or hull.hi < -_HIGH_POWER for hull in hulls)


def high_powers(search: Search, goal: Goal) -> Attempts:
    """For a - b with a high power of a sum as a factor of one side: compare their logarithms.

    Cost: one normal form, which multiplies the power out and factors it again.
    """
    if goal.term.op != "sub":
        return
    a, b = goal.term.args
    products_only = all(side.op in ("pow", "exp", "mul", "div", "num") for side in (a, b))
    if products_only and all(search.direction(goal.domain, side) == POSITIVE for side in (a, b)):
        yield from variables.peel(search, goal, a * b)
        yield Likely(products.through, search, goal, a, b, "log(t)", "t in (0, inf)")


class _Scaled:
    """A term with x = ±t^power, as t^v u for small t > 0. Every sum in u has its leading power of t taken out."""

    def __init__(self, term: Term, t: Term, way: int, power: int) -> None:
        self.t, self.denominators = t, {1}
        self.parts: dict[Term, tuple[Fraction, Term]] = {}
        self.summands: dict[Term, dict[Fraction, Term]] = {}
        for node in subterms(term):
            self.parts[node] = (Fraction(power), num(way)) if node.op == "var" else self._apply(node)
        self.exponent, self.unit = self.parts[term]

    def whole(self, exponent: Fraction, unit: Term) -> Term:
        self.denominators.add(exponent.denominator)
        scale = ONE if not exponent else self.t if abs(exponent) == 1 else self.t ** abs(exponent)
        return (times if exponent > 0 else over)(unit, scale)

    def _sum(self, node: Term) -> tuple[Fraction, Term]:
        """In Horner's form, so that intervals see each power outweigh the next, whatever the coefficients."""
        first, second = (self.summands.get(arg) or dict([self.parts[arg]]) for arg in node.args)
        summands = self.summands[node] = dict(first)
        for exponent, unit in second.items():
            summands[exponent] = (plus if node.op == "add" else minus)(summands.get(exponent, ZERO), unit)
        lowest, total = max(summands), ZERO
        for exponent in sorted(summands, reverse=True):
            lowest, total = exponent, plus(summands[exponent], self.whole(lowest - exponent, total))
        return lowest, total

    def _apply(self, node: Term) -> tuple[Fraction, Term]:
        if not node.variables:
            return Fraction(0), node
        args = [self.parts[arg] for arg in node.args]
        (m, u), (n, v) = args[0], args[-1]
        match node.op:
            case "add" | "sub":
                return self._sum(node)
            case "mul":
                return m + n, times(u, v)
            case "div":
                return m - n, over(u, v)
            case "neg" | "abs":
                return m, call(node.op, u)
            case "sqrt":
                return m / 2, ONE if u is ONE else call("sqrt", u)
            case "pow" if node.args[1].op == "num":
                return m * v.value, ONE if u is ONE else u**v
            case "log" if m:
                return Fraction(0), plus(times(num(m), call("log", self.t)), ZERO if u is ONE else call("log", u))
        return Fraction(0), call(node.op, *(self.whole(*arg) for arg in args))


def rescaled(search: Search, goal: Goal, side: str, least: int = 0) -> Attempts:
    """At an infinite end, or at 0 if the term is not smooth there: put x = t^n, and take out leading powers.

    What is left may show its sign to intervals, or be smooth at t = 0 with a zero of at least the order given.
    Cost: a few enclosures or series, and one normal form.
    """
    (bounds,) = goal.domain.ranges
    end, t = getattr(bounds, side), variables.fresh(goal.domain)
    if goal.term.depth or end not in (None, ZERO) or not getattr(bounds, f"{side}_open"):
        return
    if end is ZERO and _order(search, goal.term, bounds.name, end) >= 0:
        return
    outwards, size = -1 if end is None else 1, algebra.size(goal.term)
    way = outwards * (1 if side == "lo" else -1)
    search.charge(4 * size)
    root = math.lcm(*_Scaled(goal.term, t, way, outwards).denominators)
    if root > _HIGHEST_ROOT:
        return
    scaled = _Scaled(goal.term, t, way, outwards * root)
    order = _order(search, scaled.unit, t.name, ZERO)
    if max(order, 0) < least:
        return

    def serves(near: Range) -> bool:
        search.charge(size)
        if order > 0:
            return _steady(search, scaled.unit, t.name, ZERO, (near.hi or ZERO).value, order)
        return Domain([near]).shows(scaled.unit, goal.signs)

    method = partial(_rise, search, side="lo", order=order) if order > 0 else search.enclose
    reaches = _reaches(calculus.ladder(bounds, side)[2:], way, Fraction(outwards, root))
    ranges = ((point, Range(t.name, ZERO, num(reach), lo_open=True)) for point, reach in reaches)
    for point, near in _two((point, near) for point, near in ranges if serves(near)):
        x = var(bounds.name) if way > 0 else -var(bounds.name)
        image = x if outwards == root else ONE / x if root == 1 else x ** Fraction(outwards, root)
        lemma = partial(_without_power, search, unit=scaled.unit, method=method)
        term = scaled.whole(scaled.exponent, scaled.unit)
        change = partial(search.generalising, ranges=[near], term=term, values={t.name: image}, then=lemma)
        # The normal form of these depends on a sign, which must be known in both spellings or in neither.
        inner = [node.args[0] for node in subterms(goal.term) if node.op in ("abs", "atan") and node.variables]
        signed = [(arg, Domain([near]).signs(scaled.parts[arg][1])) for arg in inner]
        facts = [(arg, signs) for arg, signs in signed if signs in (POSITIVE, NEGATIVE)]
        yield Likely(calculus.cut_near, search, goal, side, point, partial(search.having, facts=facts, then=change))


def _reaches(rungs: list[Fraction], way: int, exponent: Fraction) -> Iterator[tuple[Fraction, Fraction]]:
    """Each rung on the end's side of 0, and a simple number a little above the value of t there."""
    for point in (point for point in rungs if way * point > 0):
        image = numeric.fraction(to_arb(way * point) ** to_arb(exponent))
        yield point, simplest(image * Fraction(33, 32), image * Fraction(9, 8))


def _without_power(search: Search, goal: Goal, unit: Term, method: Method) -> Proof:
    if unit is goal.term:
        return method(goal)
    return search.by(goal, search.lemma(unit, goal.signs), method, search.enclose)


def root_end(goal: Goal, sides: list[str]) -> bool:
    """Whether a radical is zero at one of these ends, where it has no derivative."""
    (bounds,) = goal.domain.ranges
    ends = [end for side in sides if (end := getattr(bounds, side)) is not None]
    bases = [node.args[0] for node in subterms(goal.term) if _is_radical(node) and node.args[0].op != "var"]
    return any(all(numeric.vanishes(base, bounds.name, end, [{}])) for base in bases for end in ends)


def _is_radical(node: Term) -> bool:
    fractional = node.op == "pow" and node.args[1].op == "num" and node.args[1].value.denominator > 1
    return bool(node.variables) and (fractional or node.op == "sqrt")


def radicals(search: Search, goal: Goal) -> Attempts:
    """A radical is zero at an end, as sqrt(1 - cos(x)^2) is: remove it before differentiating.

    A lone one has the sign of its base. Otherwise it may cancel, or go when both sides are raised to a power.
    Cost: one normal form.
    """
    if _is_radical(goal.term) and goal.signs & POSITIVE:
        yield Likely(search.having, goal, [(goal.term.args[0], goal.signs & (POSITIVE | NULL))], search.enclose)
        return
    plain = algebra.simplified(search, goal.domain, goal.term)
    if sum(map(_is_radical, subterms(plain))) < sum(map(_is_radical, subterms(goal.term))):
        yield Likely(search.rewriting, goal, plain, search.prove)
    elif powers := list(products.comparisons(search, goal)):
        yield from powers
    else:  # The other side changes sign, but not close to the end.
        yield partial(search.marked, "radical", partial(calculus.halves, search, goal, goal.domain.ranges[0].name), 3)
