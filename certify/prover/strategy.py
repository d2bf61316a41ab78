"""Which tactic is tried when."""

from collections.abc import Iterator
from functools import partial
from itertools import chain

from flint import arb

from certify.kernel.functions import FUNCTIONS, derivative
from certify.kernel.points import PRECISIONS
from certify.kernel.rules import Goal
from certify.kernel.statements import ANY, NONNEGATIVE, NONPOSITIVE, NONZERO, NULL, POSITIVE
from certify.kernel.terms import FORMULAS, ONE, ZERO, Term, num, replace, substitute, subterms, var
from certify.prover import algebra, numeric
from certify.prover.boxes import Bisection, cut
from certify.prover.compounds import integrals, limits, logic, roots, special, sums
from certify.prover.compounds.logic import lemmas
from certify.prover.recognise import guesses
from certify.prover.search import Failed, Likely, Proof, Search
from certify.prover.tactics import (
    Attempts,
    calculus,
    corners,
    guarded,
    orderings,
    pieces,
    products,
    structure,
    variables,
)

_FAMILIES = (
    (sums.by_thresholds, {"sum"}),
    (logic.attempts, {"if"}),
    (limits.attempts, {"limit"}),
    (integrals.attempts, {"integral", "limit"}),
    (sums.attempts, {"sum", "prod", "wpow", "factorial", "binomial"}),
    (roots.attempts, {"root"}),
    (special.attempts, {"gamma", "rgamma", "polygamma", "factorial", "binomial", "erf", "erfc", "asin", "acos"}),
)


def strategy(search: Search, goal: Goal) -> Proof:
    """The families of tactics that the goal's operations call for, and then those for any term."""
    if goal.term.op in FORMULAS:
        return logic.formula(search, goal)
    ops = {node.op for node in subterms(goal.term)}
    families = [attempts(search, goal) for attempts, served in _FAMILIES if ops & served]
    if goal.term.depth > 1 and goal.term.height:
        families.insert(0, logic.in_binders(search, goal))
    cited = [lemmas.attempts(search, goal)] if search.lemmas else []
    if logic.has_premises(goal):
        if not families and goal.domain.doubtful(goal.term) is not None and search.points(goal.domain):
            return _elementary(search, goal)
        families = [logic.at_once(search, goal), *cited, *families, logic.from_premises(search, goal)]
    else:
        families = [*cited, *families]
    if families:
        return search.first(chain(guarded(*families), [partial(_elementary, search, goal)]), 0.75)
    return _elementary(search, goal)


def _elementary(search: Search, goal: Goal) -> Proof:
    """First the moves that lose nothing, then the tactics that may fail."""
    domain = goal.domain
    for bounds in domain.ranges:
        if bounds.lo is not None and bounds.lo is bounds.hi:
            return search.by(goal, {"rule": "empty" if bounds.lo_open or bounds.hi_open else "pin", "var": bounds.name})
    if not numeric.samples(domain.ranges):
        return search.first(partial(search.by, goal, {"rule": "empty", "var": b.name}) for b in domain.ranges)
    if (node := domain.doubtful(goal.term)) is not None:
        return _define(search, goal, node)
    if len(kept := variables.needed(goal)) < len(domain.ranges):
        return search.generalising(goal, kept, goal.term, {})
    if goal.signs == NONZERO and (direction := search.direction(domain, goal.term)):
        return search.having(goal, [(goal.term, direction)], search.enclose)
    if not goal.term.variables:
        return _constant(search, goal)
    if domain.integers and (attempt := variables.half_turns(search, goal)):
        return attempt()
    if goal.signs == NONZERO:
        by_cases = variables.integers(search, goal) if domain.integers else iter(())
        return search.first(guarded(products.by_factors(search, goal), by_cases))
    return search.first(_identity(search, goal) if goal.signs == NULL else _inequality(search, goal), 0.75)


def _define(search: Search, goal: Goal, node: Term) -> Proof:
    """Show that a doubtful subterm has a value, and go on."""
    proof: Proof = []
    reached = [goal]

    def keep(ready: Goal) -> Proof:
        reached.append(ready)
        return []

    for _ in subterms(goal.term):
        domain = goal.domain
        rows = [row for row in domain.conditions(node) if all(search.plausible(Goal(domain, *c)) for c in row)]
        if node.parts and (node, ANY) != goal[1:]:
            rows = [[(node, ANY)]]
        proof += search.first((partial(search.having, goal, row, keep) for row in rows), 1 if len(rows) == 1 else 0.6)
        goal = reached[-1]
        if (doubt := goal.domain.doubtful(goal.term)) is None:
            return proof + search.prove(goal)
        node = doubt
    raise Failed


def _constant(search: Search, goal: Goal) -> Proof:
    def sharpen(ready: Goal) -> Proof:
        if ready.domain.shows(ready.term, ready.signs):
            return search.enclose(ready)
        steps = ({"rule": "enclose", "bits": bits} for bits in PRECISIONS[1:])
        return search.first((partial(search.by, ready, step) for step in steps), 1)

    def attempts() -> Attempts:
        if numeric.sign(numeric.value(goal.term, {})):
            yield partial(sharpen, goal)
        yield lambda: search.rewriting(goal, algebra.simplified(search, goal.domain, goal.term), sharpen)
        yield partial(sharpen, goal)

    tactics = pieces.kinks(search, goal), products.comparisons(search, goal), products.angles(search, goal)
    return search.first(guarded(attempts(), *tactics, products.circle_division(search, goal)), 1)


def _identity(search: Search, goal: Goal) -> Attempts:
    yield partial(search.rewriting, goal, ZERO, search.enclose)
    yield from guarded(pieces.jumps(search, goal), pieces.kinks(search, goal), _signs_inside(search, goal))
    if goal.domain.integers:
        yield from guarded(variables.integers(search, goal), sums.by_induction(search, goal))
        return
    yield from guarded(products.by_vanishing_factor(search, goal), products.comparisons(search, goal))
    for bounds in reversed(goal.domain.ranges):
        if variables.is_free(goal.domain, bounds.name) and bounds.name in goal.term.variables:
            # The derivative is zero, and so is the value at one end or at a point in the middle.
            for side in [side for side in ("lo", "hi") if getattr(bounds, side) is not None]:
                yield partial(search.marked, "constant", partial(calculus.slide, search, goal, bounds.name, side), 3)
            if not any(end.variables for end in bounds.ends):
                yield partial(search.marked, "middle", partial(calculus.halves, search, goal, bounds.name))
    both = [(goal.term, NONNEGATIVE), (goal.term, NONPOSITIVE)]
    yield partial(search.marked, "both ways", partial(search.having, goal, both, search.enclose))


def _signs_inside(search: Search, goal: Goal) -> Attempts:
    """The normal form simplifies more once it knows the signs of the factors under roots, powers and logarithms."""
    field, _ = search.forms(goal.domain, goal.term)
    nodes = dict.fromkeys(node for atom in field.atoms for node in subterms(atom))
    unsigned = [node.args[0] for node in nodes if node.op == "abs" and node not in subterms(goal.term)]
    facts = [(term, direction | NULL) for term in unsigned if (direction := search.direction(goal.domain, term))]
    if facts := [fact for fact in facts if not goal.domain.shows(*fact)]:
        yield partial(search.having, goal, facts, search.prove)
    for atom in field.atoms:
        if atom.op == "pow" and atom not in field.roots:
            yield from variables.peel(search, goal, atom.args[0])
            bases = [node.args[0] for node in subterms(goal.term) if node.op == "pow" and node.args[1].op != "num"]
            if facts := [(base, POSITIVE) for base in bases if not goal.domain.shows(base, POSITIVE)]:
                yield partial(search.having, goal, facts, search.prove)
            return


def _inequality(search: Search, goal: Goal) -> Attempts:
    domain = goal.domain
    if not search.seen_signs(domain, goal.term) & ~NULL and goal.signs & NULL and "both ways" not in search.trail:
        yield partial(search.having, goal, [(goal.term, NULL)], search.enclose)
    if not domain.given and any(n.op in ("floor", "ceil") and len(n.variables) > 1 for n in subterms(goal.term)):
        yield partial(logic.combining, search, goal, 1)
    yield from guarded(pieces.jumps(search, goal))
    if domain.integers:
        yield from guarded(variables.integers(search, goal), sums.by_induction(search, goal))
        return
    yield from guarded(pieces.kinks(search, goal))
    yield from _on_a_line(search, goal) if len(domain.ranges) == 1 and not domain.given else _in_space(search, goal)
    yield from guarded(structure.inner_terms(search, goal), structure.term_by_term(search, goal))


def _on_a_line(search: Search, goal: Goal) -> Attempts:
    (bounds,) = goal.domain.ranges
    special = [side for side in ("lo", "hi") if calculus.is_special(goal, getattr(bounds, side))]
    if not special:
        bisection = Bisection.of(search, goal)
        yield partial(bisection.run, 300 * algebra.size(goal.term))
        if bisection.false:
            return
        yield from guarded(products.by_factors(search, goal))
        yield Likely(_after_bisection, search, goal, bisection)
        yield from guarded(products.comparisons(search, goal), calculus.eliminate(search, goal))
        return
    if not any(numeric.is_tiny(numeric.value(goal.term, {bounds.name: numeric.value(end, {})})) for end in bounds.ends):
        yield partial(Bisection.of(search, goal).run, 40 * algebra.size(goal.term))
    waves = [node for node in subterms(goal.term) if node.op in ("sin", "cos", "tan")]
    if not replace(goal.term, dict.fromkeys(waves, ONE)).variables:  # The variable occurs only inside waves.
        yield from guarded(variables.phases(search, goal))
    yield from guarded(products.by_factors(search, goal), _signs_inside(search, goal))
    yield from guarded(calculus.plainly_monotone(search, goal, special))
    varying = [node for node in subterms(goal.term) if node.variables]
    if any(node.op in ("W", "Wm1") or (node.op == "pow" and node.args[1].variables) for node in varying):
        yield from guarded(products.comparisons(search, goal), variables.substitutions(search, goal))
    if len(special) == 2:
        yield Likely(search.splitting, goal, bounds.name, _between_ends(search, goal))
        return
    yield from guarded(
        variables.phases(search, goal),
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


def _exact_zero(search: Search, goal: Goal, name: str, near: arb) -> Attempts:
    """Split at a constant close by at which a term in one variable seems to be exactly zero."""

    def candidates() -> Iterator[Term]:
        yield from guesses(near)
        yield from algebra.solutions(search, goal.domain, goal.term, name)
        yield from algebra.solutions(search, goal.domain, derivative(goal.term, name), name)

    for point in candidates():
        close = not point.variables and abs(numeric.value(point, {}) - near) < 1e-3 * (1 + abs(near))
        is_zero = close and numeric.is_tiny(numeric.value(substitute(goal.term, {name: point}), {}))
        if is_zero and variables.crosses(search, goal.domain, name, point):
            yield partial(search.splitting, goal, name, point)
            return


def _touches(goal: Goal) -> bool:
    """Whether the samples suggest that there is no margin."""
    sizes = [abs(numeric.value(goal.term, place)) for place in numeric.points(goal.domain)]
    return any(not size > 1e-7 for size in sizes) or any(len(bounds.ends) < 2 for bounds in goal.domain.ranges)


def _in_space(search: Search, goal: Goal) -> Attempts:
    bisection, touches = Bisection.of(search, goal), _touches(goal)
    box = all(variables.is_free(goal.domain, name) for name in goal.domain.by_name)
    if box:
        yield partial(bisection.run, (30 if touches else 600) * algebra.size(goal.term))
        if bisection.false:
            return
    yield from variables.unrounded(search, goal)
    if variables.untangles(search, goal):
        yield from map(Likely, variables.straighten(search, goal))
    if bisection.stuck is not None and corners.is_isolated(goal, bisection.stuck):
        polynomial = len(goal.domain.ranges) > 2 and all(node.op not in FUNCTIONS for node in subterms(goal.term))
        yield (partial if polynomial else Likely)(_after_bisection, search, goal, bisection)
    yield from guarded(
        orderings.by_order(search, goal),
        map(Likely, variables.lone_atoms(search, goal)),
        products.by_factors(search, goal),
        _signs_inside(search, goal),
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


def _after_bisection(search: Search, goal: Goal, bisection: Bisection) -> Proof:
    try:
        return bisection.run()
    except Failed:
        if bisection.stuck is None or bisection.false:
            raise
    if len(goal.domain.ranges) == 1:
        name = goal.domain.ranges[0].name
        return search.first(_exact_zero(search, goal, name, bisection.stuck[name]))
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
