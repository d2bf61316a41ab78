"""Tactics for a term that is zero along a curve, and flatter than usual at one point of it."""

from fractions import Fraction
from functools import partial

from certify.kernel.domains import Domain
from certify.kernel.functions import derivative
from certify.kernel.rules import Goal
from certify.kernel.statements import NULL
from certify.kernel.terms import ZERO, Term, num, plus, substitute, times, var
from certify.prover import algebra, numeric
from certify.prover.search import Likely, Proof, Search
from certify.prover.tactics import Attempts, calculus, products, rolle, variables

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
        curves = [rolle.zero_curve(search, goal, name), *bounds.ends]
        flat = (c for c in curves if c and all(all(numeric.vanishes(t, name, c, places)) for t in (goal.term, slope)))
        if (curve := next(flat, None)) is None:
            continue
        bend = algebra.simplified(search, domain, derivative(slope, name))
        field, (form,) = search.forms(domain, bend)
        if not rolle.is_transcendental(bend) and field.polynomial_term(form.bottom).variables == {name}:
            for centre in _flattest(search, domain, substitute(bend, {name: curve}), curve):
                yield from _by_degrees(search, goal, name, curve, bend, centre)


def _flattest(search: Search, domain: Domain, bend: Term, curve: Term) -> list[Term]:
    """The rational values of the curve where the second derivative along it is zero."""
    roots = [{name: root} for name in sorted(bend.variables) for root in algebra.solutions(search, domain, bend, name)]
    centres = [algebra.simplified(search, domain, substitute(curve, root)) for root in roots]
    return [centre for centre in dict.fromkeys(centres) if centre.op == "num"][:2]


def _by_degrees(search: Search, goal: Goal, name: str, curve: Term, bend: Term, centre: Term) -> Attempts:
    domain, offset, start = goal.domain, var(name) - centre, curve - centre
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
            yield Likely(search.marked, "polynomial bound", partial(_compare, search, goal, name, curve, plain))


def _compare(search: Search, goal: Goal, name: str, curve: Term, bound: Term) -> Proof:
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

    return search.having(goal, [(bound, goal.signs)], bounded)
