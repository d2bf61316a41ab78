"""Which tactic is tried when."""

from functools import partial
from itertools import chain

from certify.kernel.rules import Goal
from certify.kernel.statements import ANY, NONZERO, NULL
from certify.kernel.terms import FORMULAS, Term, subterms
from certify.prover import numeric
from certify.prover.compounds import integrals, limits, logic, roots, special, sums
from certify.prover.compounds.logic import lemmas
from certify.prover.search import Failed, Likely, Proof, Search
from certify.prover.strategy import radical
from certify.prover.strategy.exact import on_a_constant, on_an_identity
from certify.prover.strategy.line import on_a_line
from certify.prover.strategy.space import in_space
from certify.prover.tactics import (
    Attempts,
    conics,
    guarded,
    margins,
    parity,
    pieces,
    polynomials,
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
    if conics.is_a_curve(goal) and (named := list(guarded(conics.named_roots(search, goal)))):
        return search.first([*named, partial(_by_shape, search, goal)], 1)
    return _by_shape(search, goal)


def _by_shape(search: Search, goal: Goal) -> Proof:
    if polynomials.applies(goal) and goal.domain.defines(goal.term):
        return search.first(_rational(search, goal), 0.75)
    if radical.applies(goal):
        return radical.prove(search, goal, partial(_by_families, search, goal))
    return _by_families(search, goal)


def _rational(search: Search, goal: Goal) -> Attempts:
    """The general tactics have a turn before a solver is loaded: the first, in a plane, a box or nested ranges."""
    yield from map(Likely, guarded(conics.rectangles(search, goal)))
    ranges, general = goal.domain.ranges, partial(_by_families, search, goal)
    nested = any(end.variables for bounds in ranges for end in bounds.ends)
    if nested or (not goal.domain.given and (len(ranges) < 3 or all(len(bounds.ends) == 2 for bounds in ranges))):
        # A short turn would be too short for a move to a face of nested ranges.
        yield Likely(general) if nested else general
        yield from polynomials.by_differences(search, goal)
    else:
        yield from polynomials.by_differences(search, goal)
        yield general
    yield from polynomials.by_squares(search, goal)


def _by_families(search: Search, goal: Goal) -> Proof:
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
        return search.first(
            [partial(search.generalising, goal, kept, goal.term, {}), *margins.with_room(search, goal)], 1
        )
    if goal.signs == NONZERO and (direction := search.direction(domain, goal.term)):
        return search.having(goal, [(goal.term, direction)], search.enclose)
    if not goal.term.variables:
        return on_a_constant(search, goal)
    if domain.integers and (attempt := variables.half_turns(search, goal)):
        return attempt()
    if goal.signs == NONZERO:
        by_cases = variables.integers(search, goal) if domain.integers else iter(())
        return search.first(guarded(products.by_factors(search, goal), by_cases))
    return search.first(on_an_identity(search, goal) if goal.signs == NULL else _inequality(search, goal), 0.75)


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


def _inequality(search: Search, goal: Goal) -> Attempts:
    domain = goal.domain
    if not search.seen_signs(domain, goal.term) & ~NULL and goal.signs & NULL and "both ways" not in search.trail:
        yield partial(search.having, goal, [(goal.term, NULL)], search.enclose)
    if not domain.given and any(n.op in ("floor", "ceil") and len(n.variables) > 1 for n in subterms(goal.term)):
        yield partial(logic.combining, search, goal, 1)
    yield from guarded(pieces.jumps(search, goal))
    if domain.integers:
        yield from guarded(parity.either_sign(search, goal), variables.integers(search, goal))
        yield from guarded(sums.by_induction(search, goal), parity.even_or_odd(search, goal))
        return
    yield from guarded(pieces.kinks(search, goal))
    yield from on_a_line(search, goal) if len(domain.ranges) == 1 and not domain.given else in_space(search, goal)
    yield from guarded(structure.inner_terms(search, goal), structure.term_by_term(search, goal))
