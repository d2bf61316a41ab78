"""Which tactic is tried when, on a constant or an identity."""

from functools import partial

from certify.kernel.rules import Goal
from certify.kernel.statements import NONNEGATIVE, NONPOSITIVE, NULL, POSITIVE
from certify.kernel.terms import ZERO, subterms
from certify.prover import algebra, numeric
from certify.prover.compounds import sums
from certify.prover.search import Failed, Proof, Search
from certify.prover.tactics import (
    Attempts,
    calculus,
    constants,
    guarded,
    logarithms,
    parity,
    pieces,
    products,
    variables,
)


def on_a_constant(search: Search, goal: Goal) -> Proof:
    sharpen, value = partial(constants.sharpened, search), numeric.value(goal.term, {})

    if numeric.sign(value) & ~goal.signs and not goal.term.height:
        raise Failed

    def attempts() -> Attempts:
        if numeric.sign(value):
            yield partial(sharpen, goal)
        yield lambda: search.rewriting(goal, algebra.simplified(search, goal.domain, goal.term), sharpen)
        yield partial(sharpen, goal)
        yield from guarded(pieces.kinks(search, goal))
        if goal.signs & NULL and not numeric.sign(value):
            if goal.signs == NULL:
                yield from guarded(logarithms.related(search, goal))
                yield from guarded(constants.conjugates(search, goal), constants.equal_arguments(search, goal))
            else:
                yield partial(search.having, goal, [(goal.term, NULL)], search.enclose)
        yield from guarded(products.comparisons(search, goal), constants.inverted(search, goal))

    return search.first(attempts(), 1)


def on_an_identity(search: Search, goal: Goal) -> Attempts:
    yield partial(search.rewriting, goal, ZERO, search.enclose)
    yield from guarded(pieces.jumps(search, goal), pieces.kinks(search, goal), signs_inside(search, goal))
    yield from guarded(constants.conjugates(search, goal))
    if goal.domain.integers:
        yield from guarded(variables.integers(search, goal), sums.by_induction(search, goal))
        yield from guarded(parity.even_or_odd(search, goal))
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


def signs_inside(search: Search, goal: Goal) -> Attempts:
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
