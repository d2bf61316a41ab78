"""The first moves that a person would try on a goal. None bisects, and each cut is at a point that means something."""

from collections.abc import Iterator
from functools import partial

from certify.kernel.functions import derivative
from certify.kernel.rules import Goal
from certify.kernel.statements import ANY, NONZERO, NULL, flipped
from certify.kernel.terms import ONE, ZERO, Term, substitute, var
from certify.prover import algebra, numeric
from certify.prover.search import Failed, Proof
from certify.prover.shortening.spelling import Speller, product
from certify.prover.shortening.trees import Sketcher
from certify.prover.tactics import Attempts, calculus, guarded, pieces, products, structure, variables

# No one follows an argument about a longer term, or a cut at a longer one.
_LONGEST_TERM, _LONGEST_POINT = 400, 14
# A rewriting that saves fewer symbols is not worth its step.
_WORTH_REWRITING = 5


def by_algebra(search: Sketcher, goal: Goal) -> Attempts:
    """Read the sign off the term as it stands, simplified or factored."""
    domain = goal.domain
    if domain.shows(goal.term, goal.signs):
        yield partial(search.enclose, goal)
        if goal.signs == ANY or not goal.term.variables or goal.term.size <= 2 * _WORTH_REWRITING:
            return
    for bounds in (bounds for bounds in domain.ranges if bounds.lo is not None and bounds.lo is bounds.hi):
        yield partial(search.by, goal, {"rule": "pin", "var": bounds.name})
    if not _is_legible(goal):
        return
    if (node := domain.doubtful(goal.term)) is not None:
        for row in domain.conditions(node):
            signed = [(t, signs == NONZERO and search.direction(domain, t) or signs) for t, signs in row]
            yield partial(search.having, goal, signed, search.prove)
        return
    speller = search.speller(goal)
    if speller.plainest is not goal.term:
        yield partial(search.rewriting, goal, speller.plainest, search.enclose)
    yield partial(_by_signs, search, goal, speller)


def _is_legible(goal: Goal) -> bool:
    return not goal.term.depth and goal.term.size <= _LONGEST_TERM


def _by_signs(search: Sketcher, goal: Goal, speller: Speller) -> Proof:
    constant, factors = speller.factored(speller.form)
    facts = []
    for term, n in factors:
        zero, direction = goal.signs & NULL if n > 0 else 0, search.direction(goal.domain, term)
        if n % 2 and not direction and not goal.domain.shows(term, NULL):
            raise Failed
        if n % 2 or not zero:
            facts.append((term, (direction or NONZERO) | zero))
    if any(term is goal.term for term, _ in facts):
        raise Failed
    return products.combine(search, goal, facts, product(constant, factors))


def by_analysis(search: Sketcher, goal: Goal) -> Attempts:
    """Differentiate, cut where the term turns or has a kink, or take logarithms."""
    domain = goal.domain
    if not _is_legible(goal) or goal.signs in (ANY, NONZERO) or not domain.defines(goal.term):
        return
    plain = _plain(search, goal)
    if plain.size + _WORTH_REWRITING < goal.term.size:
        yield partial(search.rewriting, goal, plain, search.prove)
        if plain.size < 0.7 * goal.term.size:
            return
    if pieces.switches(goal.term):
        yield from pieces.kinks(search, goal)
        return
    names = [b.name for b in reversed(domain.ranges) if b.name in goal.term.variables and not b.integer]
    for name in names:
        yield from guarded(_from_ends(search, goal, name), _cuts(search, goal, name))
    yield from guarded(products.comparisons(search, goal, most_monomials=6), structure.term_by_term(search, goal))


def by_transforming(search: Sketcher, goal: Goal) -> Attempts:
    """Divide before differentiating, change a variable, or bound a function by its tangent."""
    domain = goal.domain
    if not _is_legible(goal) or goal.signs in (ANY, NONZERO, NULL) or not domain.defines(goal.term):
        return
    if _plain(search, goal).size < 0.7 * goal.term.size or pieces.switches(goal.term):
        return

    def slide(quotient: Goal, name: str) -> Proof:
        def go_on(ready: Goal) -> Proof:
            return search.first(_from_ends(search, ready, name), 1)

        return search.rewriting(quotient, _plain(search, quotient), go_on)

    for name in sorted(goal.term.variables - domain.integers):
        if variables.is_free(domain, name):
            for divisor in [divisor for _, divisor in calculus.divisors(search, goal, name) if divisor is not ONE][:2]:
                yield partial(products.divided, search, goal, divisor, partial(slide, name=name))
    yield from guarded(
        variables.lone_atoms(search, goal), variables.substitutions(search, goal), products.tangents(search, goal)
    )


def _plain(search: Sketcher, goal: Goal) -> Term:
    try:
        return search.speller(goal).plainest
    except Failed:
        search.charge(0)
        return goal.term


def _from_ends(search: Sketcher, goal: Goal, name: str) -> Attempts:
    """The term is monotone, or concave, in the variable."""
    if not variables.is_free(goal.domain, name):
        return
    bounds, interior = goal.domain.by_name[name], variables.interior(goal.domain, name)
    slope, weak = derivative(goal.term, name), goal.signs | NULL
    valued = [side for side in ("lo", "hi") if _has_value(goal, name, getattr(bounds, side))]
    for side in valued:
        if not search.seen_signs(interior, slope) & ~(weak if side == "lo" else flipped(weak)):
            yield partial(calculus.slide, search, goal, name, side)
    if len(valued) == 2 and not search.seen_signs(interior, derivative(slope, name)) & ~flipped(weak):
        yield partial(calculus.bend, search, goal, name)


def _has_value(goal: Goal, name: str, end: Term | None) -> bool:
    places = numeric.points(goal.domain)[:1]
    return end is not None and all(numeric.value(substitute(goal.term, {name: end}), p).is_finite() for p in places)


def _cuts(search: Sketcher, goal: Goal, name: str) -> Attempts:
    """Split where the term touches zero or turns."""
    domain, slope = goal.domain, derivative(goal.term, name)
    interior, places = variables.interior(domain, name), numeric.points(domain)[:3]
    if search.direction(interior, slope):
        return

    def candidates() -> Iterator[Term]:
        yield from (ZERO, ONE, *(var(other) for other in domain.by_name if other != name))
        for root in algebra.solutions(search, interior, slope, name):
            yield _plain(search, Goal(domain, root, ANY))

    for point in dict.fromkeys(candidates()):
        search.charge(2 * numeric.cost(slope))
        turns = any(all(numeric.vanishes(term, name, point, places)) for term in (goal.term, slope))
        if turns and point.size <= _LONGEST_POINT and variables.crosses(search, domain, name, point):
            yield partial(variables.split_along, search, goal, name, point)
