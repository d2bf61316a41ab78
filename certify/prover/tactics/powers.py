"""Tactics for a power whose exponent varies."""

from collections.abc import Iterator
from functools import partial

from certify.kernel.rules import Goal
from certify.kernel.statements import NEGATIVE, NONNEGATIVE, NULL, POSITIVE, Range
from certify.kernel.terms import ONE, ZERO, Term, replace, substitute, subterms, var
from certify.prover import algebra
from certify.prover.search import Likely, Proof, Search
from certify.prover.tactics import Attempts, products, variables

_BASE, _EXPONENT = var("b"), var("r")
_POWER = _BASE**_EXPONENT
_TANGENT = ONE + _EXPONENT * (_BASE - 1)
# The range of the exponent, a bound on the power, and whether it is a lower one.
_BOUNDS = (
    (Range("r", ZERO, ONE), _BASE / (_EXPONENT + _BASE * (ONE - _EXPONENT)), True),
    (Range("r", ZERO, ONE), _TANGENT, False),
    (Range("r", ONE, None, hi_open=True), _TANGENT, True),
    (Range("r", None, ZERO, lo_open=True), _TANGENT, True),
)


def bernoulli(search: Search, goal: Goal) -> Attempts:
    """Bound a power whose base and exponent both vary by Bernoulli's inequality, if the goal still seems to hold.

    Where the powers are several, the ranges are first cut where an exponent passes 1.

    Cost: samples for each power, and a short lemma.
    """
    # Deep in a proof over nested ranges, such as an index and its bound, it starves the moves to a face.
    is_nested = any(end.variables for bounds in goal.domain.ranges for end in bounds.ends)
    if "bernoulli" in search.trail or (search.depth > 1 and is_nested):
        return
    powers = [node for node in subterms(goal.term) if node.op == "pow" and all(arg.variables for arg in node.args)]
    for power in (power for power in powers if search.depth == 1 or power.args[0].op == "var"):
        yield from _bounded(search, goal, power)
    for exponent in [power.args[1] for power in powers if len(powers) > 1 and power.args[1].op == "var"]:
        if variables.crosses(search, goal.domain, exponent.name, ONE):
            yield Likely(search.splitting, goal, exponent.name, ONE)
            return


def _bounded(search: Search, goal: Goal, power: Term) -> Iterator[partial[Proof]]:
    domain, values = goal.domain, dict(zip(("b", "r"), power.args, strict=True))
    without = replace(goal.term, {power: ZERO})
    if not domain.shows(power.args[0], POSITIVE) or not domain.defines(without):
        return
    weight = algebra.simplified(search, domain, (goal.term - without) / power)
    direction = search.direction(domain, weight)
    for bounds, bound, lower in _BOUNDS if direction in (POSITIVE, NEGATIVE) else ():
        if lower != bool(direction & goal.signs) or not all(domain.shows(*c) for c in bounds.membership(values["r"])):
            continue
        gap = _POWER - bound if lower else bound - _POWER
        weaker, distance = replace(goal.term, {power: substitute(bound, values)}), substitute(gap, values)
        if search.plausible(goal._replace(term=weaker)):
            ranges, factor = [bounds, Range("b", ZERO, None, True, True)], weight if lower else -weight
            lemma = partial(search.generalising, ranges=ranges, term=gap, values=values, given=())
            facts = [(factor, goal.signs | NULL), (weaker, goal.signs)]
            finish = partial(products.combine, search, facts=facts, term=weaker + factor * distance)
            marked = partial(lambda lemma, case: search.marked("bernoulli", partial(lemma, case)), lemma)
            yield Likely(search.by, goal, search.lemma(distance, NONNEGATIVE), marked, finish)
