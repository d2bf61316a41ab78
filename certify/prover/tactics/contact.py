"""Tactics for a term that is zero along a curve, and flatter than usual at one point of it."""

from fractions import Fraction
from functools import partial

from certify.kernel.domains import Domain
from certify.kernel.functions import derivative
from certify.kernel.rules import Goal
from certify.kernel.statements import NULL, Range
from certify.kernel.terms import ZERO, Term, num, plus, substitute, times, var
from certify.prover import algebra, numeric
from certify.prover.search import Likely, Method, Proof, Search
from certify.prover.tactics import Attempts, calculus, products, structure, variables

_HIGHEST_DEGREE = 10


def polynomial_bound(search: Search, goal: Goal) -> Attempts:
    """Where the second derivative across the curve is zero at a point of it, and has a denominator in one variable.

    That derivative is bounded by its Taylor polynomial at the point, and integrated twice from the curve.

    Cost: a normal form for each degree; two polynomial goals are left.
    """
    domain = goal.domain
    if not goal.signs & NULL or "polynomial bound" in search.trail:
        return
    for bounds in domain.ranges:
        name, places = bounds.name, search.points(domain)[:3]
        if not variables.is_free(domain, name):
            continue
        slope = derivative(goal.term, name)
        curves = [variables.zero_curve(search, goal, name), *bounds.ends]
        flat = (c for c in curves if c and all(all(numeric.vanishes(t, name, c, places)) for t in (goal.term, slope)))
        if (curve := next(flat, None)) is None:
            continue
        bend = algebra.simplified(search, domain, derivative(slope, name))
        field, (form,) = search.forms(domain, bend)
        if not structure.is_transcendental(bend) and field.polynomial_term(form.bottom).variables == {name}:
            for point in _flattest(search, domain, substitute(bend, {name: curve})):
                yield from _by_degrees(search, goal, name, curve, bend, point)


def _flattest(search: Search, domain: Domain, bend: Term) -> list[dict[str, Term]]:
    """The rational places on the curve where the second derivative is zero."""
    names = sorted(bend.variables) if len(bend.variables) == 1 else []
    return [
        {name: root} for name in names for root in algebra.solutions(search, domain, bend, name) if root.op == "num"
    ]


def _by_degrees(search: Search, goal: Goal, name: str, curve: Term, bend: Term, point: dict[str, Term]) -> Attempts:
    domain, centre = goal.domain, substitute(curve, point)
    offset, start = var(name) - centre, curve - centre
    taylor, bound, higher = ZERO, ZERO, bend
    for n in range(_HIGHEST_DEGREE + 1):
        coefficient = algebra.simplified(search, domain, substitute(higher, {name: centre}))
        higher = algebra.simplified(search, domain, derivative(higher, name) / (n + 1))
        if coefficient is ZERO:
            continue
        twice = offset ** (n + 2) - start ** (n + 2) - start ** (n + 1) * (var(name) - curve) * (n + 2)
        taylor = plus(taylor, times(coefficient, offset**n) if n else coefficient)
        bound = plus(bound, coefficient * twice * num(Fraction(1, (n + 1) * (n + 2))))
        if all(search.plausible(goal._replace(term=term)) for term in (bend - taylor, bound)):
            plain = algebra.simplified(search, domain, bound)
            method = partial(_compare, search, goal, name, curve, plain, partial(_centred, search, name, curve, point))
            yield Likely(search.marked, "polynomial bound", method)


def _centred(search: Search, name: str, curve: Term, point: dict[str, Term], goal: Goal) -> Proof:
    """Move the flat point to the origin, and its flattest direction to an axis, where a sum of squares can see them."""
    ((other, value),), u = point.items(), variables.fresh(goal.domain)
    d, x, y = variables.fresh(goal.domain, u.name), var(name), var(other)
    plane = Domain([Range(new.name, None, None, True, True) for new in (u, d)])
    if goal.term.variables != {name, other}:
        return search.prove(goal)
    moved = substitute(substitute(goal.term, {name: curve + d}), {other: value + u})
    slope = derivative(algebra.simplified(search, plane, moved / d**2), u.name)
    origin = {u.name: ZERO, d.name: ZERO}
    mixed, pure = (algebra.simplified(search, plane, substitute(derivative(slope, v.name), origin)) for v in (d, u))
    shear = ZERO if pure is ZERO else mixed / pure
    term = algebra.simplified(search, plane, substitute(moved, {u.name: u - shear * d}))
    values = {u.name: y - value + shear * (x - curve), d.name: x - curve}
    everywhere = Likely(search.generalising, goal, plane.ranges, term, values, given=())
    return search.first([everywhere, partial(search.prove, goal)])


def _compare(search: Search, goal: Goal, name: str, curve: Term, bound: Term, on_bound: Method) -> Proof:
    """The term less the bound is convex, and it is zero with its slope on the curve."""
    rest = goal.term - bound

    def outwards(piece: Goal) -> Proof:
        side = "lo" if piece.domain.by_name[name].lo is curve else "hi"
        return calculus.slide(search, piece, name, side, lambda slope: calculus.slide(search, slope, name, side))

    def convex(whole: Goal) -> Proof:
        if curve in whole.domain.by_name[name].ends:
            return outwards(whole)
        return variables.split_along(search, whole, name, curve, outwards, outwards)

    def bounded(ready: Goal) -> Proof:
        finish = partial(products.combine, search, facts=[], term=rest + bound)
        return search.by(ready, search.lemma(rest, goal.signs), convex, finish)

    return search.by(goal, search.lemma(bound, goal.signs), on_bound, bounded)
