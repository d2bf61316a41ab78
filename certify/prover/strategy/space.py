"""Which tactic is tried when, on an inequality in several variables or under hypotheses."""

from functools import partial

from certify.kernel.functions import FUNCTIONS
from certify.kernel.rules import Goal
from certify.kernel.statements import ANY
from certify.kernel.terms import subterms
from certify.prover import algebra, numeric
from certify.prover.boxes import Bisection
from certify.prover.compounds import limits
from certify.prover.recognise import guesses
from certify.prover.search import Failed, Likely, Proof, Search
from certify.prover.strategy.exact import signs_inside
from certify.prover.strategy.line import exact_zero
from certify.prover.tactics import (
    Attempts,
    calculus,
    contact,
    corners,
    guarded,
    margins,
    powers,
    products,
    rolle,
    scaling,
    structure,
    variables,
)

# Planning along a curve would use up a shorter turn, which the other tactics need.
_LEAST_FOR_CURVES = 50_000


def _touches(goal: Goal) -> bool:
    """Whether the samples suggest that there is no margin."""
    sizes = [abs(numeric.value(goal.term, place)) for place in numeric.points(goal.domain)]
    return any(not size > 1e-7 for size in sizes) or any(len(bounds.ends) < 2 for bounds in goal.domain.ranges)


def in_space(search: Search, goal: Goal) -> Attempts:
    bisection, touches = Bisection.of(search, goal), _touches(goal)
    box = all(variables.is_free(goal.domain, name) for name in goal.domain.by_name)
    if box:
        yield partial(bisection.run, (30 if touches else 600) * algebra.size(goal.term))
        if bisection.false:
            return
    yield from guarded(margins.confined(search, goal), margins.without_slack(search, goal))
    yield from guarded(margins.regrouped(search, goal), margins.at_infinity(search, goal))
    yield from variables.unrounded(search, goal)
    if variables.untangles(search, goal):
        yield from map(Likely, variables.straighten(search, goal))
    if bisection.stuck is not None and corners.is_isolated(goal, bisection.stuck):
        polynomial = len(goal.domain.ranges) > 2 and all(node.op not in FUNCTIONS for node in subterms(goal.term))
        yield (partial if polynomial else Likely)(_after_bisection, search, goal, bisection)
    yield from guarded(
        powers.bernoulli(search, goal),
        _along_a_curve(search, goal, touches),
        map(Likely, variables.lone_atoms(search, goal)),
        products.by_factors(search, goal),
        signs_inside(search, goal),
    )
    if box and bisection.stuck is None and not touches:
        yield bisection.run
    yield from guarded(
        products.comparisons(search, goal, most_monomials=4),
        calculus.eliminate(search, goal),
        products.comparisons(search, goal),
        variables.straighten(search, goal),
        variables.phases(search, goal),
        variables.substitutions(search, goal),
        products.tangents(search, goal),
        limits.from_a_limit(search, goal),
    )
    if box:
        yield partial(_after_bisection, search, goal, bisection)


def _along_a_curve(search: Search, goal: Goal, touches: bool) -> Attempts:
    """For a transcendental term without a margin, near the top of the search: deeper goals are many."""
    ranges = goal.domain.ranges
    is_nested = len(ranges) > 2 and any(end.variables for bounds in ranges for end in bounds.ends)
    if search.depth > (1 if is_nested else 4) or not structure.is_transcendental(goal.term):
        return
    if search.depth > 1 and search.limit - search.spent < _LEAST_FOR_CURVES:
        return
    if any(node.op in ("W", "Wm1") and node.variables for node in subterms(goal.term)):
        return  # No derivative is rid of Lambert's function, which is better inverted.
    yield from map(Likely, products.comparisons(search, goal, most_monomials=2))
    yield from scaling.by_ratio(search, goal)
    if touches or any(variables.zero_curve(search, goal, name) for name in goal.domain.by_name):
        yield from scaling.by_outcomes(search, goal)
        yield from _across_curves(search, goal)
        if (exchanged := variables.exchanged(goal.domain)) is not None:
            then = partial(
                search.having, facts=[(goal.term, ANY)], then=lambda g: search.first(_across_curves(search, g))
            )
            yield partial(search.generalising, goal, exchanged, goal.term, {}, then)


def _across_curves(search: Search, goal: Goal) -> Attempts:
    return guarded(contact.polynomial_bound(search, goal), rolle.sign_patterns(search, goal))


def _after_bisection(search: Search, goal: Goal, bisection: Bisection) -> Proof:
    try:
        return bisection.run()
    except Failed:
        if bisection.stuck is None or bisection.false:
            raise
    if len(goal.domain.ranges) == 1:
        name = goal.domain.ranges[0].name
        return search.first(exact_zero(search, goal, name, bisection.stuck[name]))
    return search.first(guarded(_around_a_touch(search, goal, bisection.stuck), variables.reciprocals(search, goal)))


def _around_a_touch(search: Search, goal: Goal, place: numeric.Place) -> Attempts:
    """Bring the place where bisection stuck to a corner, and there blow it up or close in on it."""
    corner = {}
    for bounds in goal.domain.ranges:
        x = place.get(bounds.name, numeric.NAN)
        for side in ("lo", "hi"):
            end = getattr(bounds, side)
            if abs(x) > 1e3 if end is None else abs(numeric.value(end, {}) - x) < 1e-6:
                corner[bounds.name] = side
        point = None if bounds.name in corner else next(iter(guesses(x, 1e-7)), None)
        if point is not None and variables.crosses(search, goal.domain, bounds.name, point):
            yield Likely(search.marked, "touch", partial(search.splitting, goal, bounds.name, point), 4)
            return
    if len(corner) > 1 and corners.is_isolated(goal, place):
        yield from corners.close_in(search, goal, corner, partial(corners.blow_up, search, corner=corner))
    yield from corners.close_in(search, goal, corner)
    yield partial(search.marked, "blow up", partial(corners.blow_up, search, goal, corner))
