"""The first moves that a person would try on a goal. None bisects, and each cut is at a point that means something."""

from collections.abc import Iterator
from functools import partial

from certify.kernel.functions import derivative
from certify.kernel.rules import Goal
from certify.kernel.statements import ANY, NONZERO, NULL, POSITIVE, flipped
from certify.kernel.terms import ONE, ZERO, Term, substitute, subterms, times, var
from certify.prover import algebra, numeric
from certify.prover.search import Failed, Proof
from certify.prover.shortening.spelling import Speller, product
from certify.prover.shortening.trees import Sketcher, is_legible
from certify.prover.tactics import Attempts, calculus, guarded, pieces, products, structure, variables

# In symbols. A cut at a longer term explains nothing.
_LONGEST_POINT = 14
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
    if not is_legible(goal):
        return
    if (node := domain.doubtful(goal.term)) is not None:
        for row in domain.conditions(node):
            signed = [(t, signs == NONZERO and search.direction(domain, t) or signs) for t, signs in row]
            yield partial(search.having, goal, signed, search.prove)
        return
    if (plain := search.plainest(goal)) is not goal.term:
        yield partial(search.rewriting, goal, plain, search.enclose)
    yield from (partial(_by_signs, search, goal, speller) for speller in search.spellers(goal))
    for bounds in domain.ranges if goal.term.size <= _LONGEST_POINT else ():
        if bounds.name in goal.term.variables and any(end.op != "num" for end in bounds.ends):
            yield from (partial(_from_an_end, search, goal, gap) for gap, _ in bounds.membership(var(bounds.name)))


def _from_an_end(search: Sketcher, goal: Goal, gap: Term) -> Proof:
    """The term is a multiple of the distance to an end of a range, which rounding hides from intervals."""
    field, (form, distance) = search.forms(goal.domain, goal.term, gap)
    ratio = field.term(field.div(form, distance))
    if ratio.variables:
        raise Failed
    return search.rewriting(goal, times(ratio, gap), search.enclose)


def _by_signs(search: Sketcher, goal: Goal, speller: Speller) -> Proof:
    constant, factors = speller.factored(speller.form)
    facts = []
    for term, n in factors:
        zero, direction = goal.signs & NULL if n > 0 else 0, search.direction(goal.domain, term)
        if n % 2 and not direction and not goal.domain.shows(term, NULL):
            raise Failed
        if n % 2 or not zero:
            facts.append((term, (direction or NONZERO) | zero))
    if [n for _, n in factors] == [1] and not goal.domain.shows(*facts[0]):
        raise Failed
    return products.combine(search, goal, facts, product(constant, factors))


def by_analysis(search: Sketcher, goal: Goal) -> Attempts:
    """Differentiate, cut where the term turns or has a kink, or take logarithms."""
    domain = goal.domain
    if not is_legible(goal) or goal.signs in (ANY, NONZERO) or not domain.defines(goal.term):
        return
    if _is_untidy(search, goal):
        yield partial(search.rewriting, goal, search.plainest(goal), search.prove)
        if goal.term not in search.familiar:
            return
    if pieces.switches(goal.term):
        yield from pieces.kinks(search, goal)
        return
    names = [b.name for b in reversed(domain.ranges) if b.name in goal.term.variables and not b.integer]
    for name in names:
        yield from guarded(_from_ends(search, goal, name), _cuts(search, goal, name))
    yield from _sides(search, goal)


def _is_untidy(search: Sketcher, goal: Goal) -> bool:
    return search.plainest(goal).size + _WORTH_REWRITING < goal.term.size


def _sides(search: Sketcher, goal: Goal) -> Attempts:
    """Compare the logarithms or the squares of two positive sides, as they are written."""
    if goal.term.op == "sub" and all(search.direction(goal.domain, side) == POSITIVE for side in goal.term.args):
        a, b = goal.term.args
        if any(side.op in ("exp", "pow") and side.args[-1].variables for side in (a, b)):
            yield partial(products.through, search, goal, a, b, "log(t)", "t in (0, inf)")
        if "sqrt" in (a.op, b.op):
            yield partial(products.through, search, goal, a, b, "t^2", "t in [0, inf)")


def by_transforming(search: Sketcher, goal: Goal) -> Attempts:
    """Isolate a root or a power, divide before differentiating, change a variable, or use a tangent as a bound."""
    domain = goal.domain
    if (
        not is_legible(goal)
        or not goal.term.variables
        or goal.signs in (ANY, NONZERO, NULL)
        or not domain.defines(goal.term)
    ):
        return
    if (_is_untidy(search, goal) and goal.term not in search.familiar) or pieces.switches(goal.term):
        return

    yield from guarded(products.comparisons(search, goal, 6), structure.term_by_term(search, goal))

    def slide(quotient: Goal, name: str) -> Proof:
        def go_on(ready: Goal) -> Proof:
            return search.first(_from_ends(search, ready, name), 1)

        return search.rewriting(quotient, search.plainest(quotient), go_on)

    for name in sorted(goal.term.variables - domain.integers):
        if ONE / var(name) in subterms(goal.term) and domain.signs(var(name)) == POSITIVE:
            t = variables.fresh(domain)
            yield partial(variables.monotone_change, search, goal, name, ONE / var(name), ONE / t, t.name)
        if variables.is_free(domain, name):
            for divisor in [divisor for _, divisor in calculus.divisors(search, goal, name) if divisor is not ONE][:2]:
                yield partial(products.divided, search, goal, divisor, partial(slide, name=name))
    yield from guarded(
        variables.lone_atoms(search, goal), variables.substitutions(search, goal), products.tangents(search, goal)
    )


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
        if not goal.signs & NULL and bounds.lo_open != bounds.hi_open:  # A strict bend says nothing at a closed end.
            end, goes = (bounds.ends[1], "right") if bounds.lo_open else (bounds.ends[0], "left")
            yield partial(search.splitting, goal, name, end, goes=goes)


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
            yield search.plainest(Goal(domain, root, ANY))

    for point in dict.fromkeys(candidates()):
        search.charge(2 * numeric.cost(slope))
        turns = any(all(numeric.vanishes(term, name, point, places)) for term in (goal.term, slope))
        if turns and point.size <= _LONGEST_POINT and variables.crosses(search, domain, name, point):
            yield partial(variables.split_along, search, goal, name, point)
