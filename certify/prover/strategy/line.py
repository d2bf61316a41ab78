"""Which tactic is tried when, on an inequality in one real variable."""

from collections.abc import Iterator
from functools import partial

from flint import arb

from certify.kernel.functions import derivative
from certify.kernel.rules import Goal
from certify.kernel.terms import ONE, ZERO, Term, num, replace, substitute, subterms, var
from certify.prover import algebra, algebraic, numeric
from certify.prover.boxes import Bisection, cut
from certify.prover.compounds import limits
from certify.prover.recognise import guesses
from certify.prover.search import Failed, Likely, Proof, Search
from certify.prover.strategy.exact import signs_inside
from certify.prover.tactics import (
    Attempts,
    calculus,
    ends,
    guarded,
    products,
    variables,
)

_SHORT_TERM, _HIGH_ORDER = 40, 3


def on_a_line(search: Search, goal: Goal) -> Attempts:
    (bounds,) = goal.domain.ranges
    special = [side for side in ("lo", "hi") if calculus.is_special(goal, getattr(bounds, side))]
    # Factoring comes early, unless it would multiply out a high power. Either way it is tried once.
    factored = guarded(products.by_factors(search, goal))
    swells = ends.swells(goal)
    if not special:
        bisection = Bisection.of(search, goal)
        yield partial(bisection.run, 300 * algebra.size(goal.term))
        if bisection.false:
            return
        yield from () if swells else factored
        yield Likely(_after_bisection, search, goal, bisection)
        yield from factored
        yield from guarded(products.comparisons(search, goal), calculus.eliminate(search, goal))
        return
    if not any(numeric.is_tiny(numeric.value(goal.term, {bounds.name: numeric.value(end, {})})) for end in bounds.ends):
        yield partial(Bisection.of(search, goal).run, 40 * algebra.size(goal.term))
    waves = [node for node in subterms(goal.term) if node.op in ("sin", "cos", "tan")]
    if not replace(goal.term, dict.fromkeys(waves, ONE)).variables:  # The variable occurs only inside waves.
        yield from guarded(variables.phases(search, goal))
    if swells:
        yield from guarded(*(ends.flat(search, goal, side) for side in special), ends.high_powers(search, goal))
    yield from factored
    yield from guarded(signs_inside(search, goal))
    yield from guarded(calculus.plainly_monotone(search, goal, special))
    if ends.root_end(goal, special):
        yield from guarded(ends.radicals(search, goal))
    varying = [node for node in subterms(goal.term) if node.variables]
    if any(node.op in ("W", "Wm1") or (node.op == "pow" and node.args[1].variables) for node in varying):
        yield from guarded(products.comparisons(search, goal), variables.substitutions(search, goal))
    if len(special) == 2:
        yield Likely(search.splitting, goal, bounds.name, _between_ends(search, goal))
        return
    # On a short term with a zero of low order, the search near the end finds a proof that is easier to read.
    plain_end = (getattr(bounds, special[0]) or ZERO).op == "num"
    least = 0 if algebra.size(goal.term) > _SHORT_TERM else _HIGH_ORDER
    yield from guarded(
        variables.phases(search, goal),
        ends.flat(search, goal, special[0], _HIGH_ORDER if plain_end else 2),
        ends.rescaled(search, goal, special[0], least),
        calculus.near_end(search, goal, special[0]),
        variables.lone_atoms(search, goal),
        variables.reciprocals(search, goal),
        products.comparisons(search, goal),
        products.tangents(search, goal),
        variables.substitutions(search, goal),
        limits.from_a_limit(search, goal),
    )
    yield partial(search.marked, "halves", partial(calculus.halves, search, goal, bounds.name), 2)


def _between_ends(search: Search, goal: Goal) -> Term:
    """Where to separate two special ends: at a simple zero of the term if it has one."""
    (bounds,) = goal.domain.ranges
    for point in (ZERO, ONE):
        if calculus.is_special(goal, point) and variables.crosses(search, goal.domain, bounds.name, point):
            return point
    hull = goal.domain.enclose(var(bounds.name))
    return num(cut(hull.lo, hull.hi))


def exact_zero(search: Search, goal: Goal, name: str, near: arb) -> Attempts:
    """Split at a constant close by at which a term in one variable seems to be exactly zero.

    Cost: two factorisations, then Newton's method and a few small lattice reductions.
    """

    def candidates() -> Iterator[Term]:
        yield from guesses(near)
        yield from (node for node in subterms(goal.term) if node.op == "root")
        yield from algebra.solutions(search, goal.domain, goal.term, name)
        yield from algebra.solutions(search, goal.domain, derivative(goal.term, name), name)
        yield from algebraic.zero_near(search, goal.term, name, near)

    for point in candidates():
        close = not point.variables and abs(numeric.value(point, {}) - near) < 1e-3 * (1 + abs(near))
        is_zero = close and numeric.is_tiny(numeric.value(substitute(goal.term, {name: point}), {}))
        if is_zero and variables.crosses(search, goal.domain, name, point):
            yield partial(search.splitting, goal, name, point)
            return


def _after_bisection(search: Search, goal: Goal, bisection: Bisection) -> Proof:
    try:
        return bisection.run()
    except Failed:
        if bisection.stuck is None or bisection.false:
            raise
    name = goal.domain.ranges[0].name
    return search.first(exact_zero(search, goal, name, bisection.stuck[name]))
