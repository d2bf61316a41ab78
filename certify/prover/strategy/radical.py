"""Which tactic is tried when, on an algebraic inequality with roots in several variables."""

from collections.abc import Callable
from functools import partial
from itertools import islice

from certify.kernel.rules import Goal
from certify.kernel.statements import NONNEGATIVE, POSITIVE
from certify.kernel.terms import RELATIONS
from certify.prover.search import Failed, Likely, Proof, Search
from certify.prover.strategy.exact import signs_inside
from certify.prover.tactics import Attempts, guarded, variables
from certify.prover.tactics.radicals import naming, pieces, powers, scaling

# How many reductions may follow one another.
_DEEPEST = 6


def applies(goal: Goal) -> bool:
    domain = goal.domain
    if len(domain.ranges) < 2 or goal.signs not in (POSITIVE, NONNEGATIVE) or domain.integers:
        return False
    if any(hypothesis.op not in RELATIONS for hypothesis in domain.given):
        return False
    terms = [goal.term, *(side for hypothesis in domain.given for side in hypothesis.parts)]
    if not any(map(pieces.roots, terms)):
        return False
    terms += [end for bounds in domain.ranges for end in bounds.ends]
    proper = len(variables.needed(goal)) == len(domain.ranges) and all(
        not b.lo or b.lo is not b.hi for b in domain.ranges
    )
    return proper and all(map(pieces.is_algebraic, terms)) and domain.defines(goal.term)


def prove(search: Search, goal: Goal, general: Callable[[], Proof]) -> Proof:
    """The general tactics have a turn first, unless the goal comes from one with roots, and what is left last."""
    reduce = Likely(search.first, _reductions(search, goal))
    if "radicals" in search.trail:
        return search.first([reduce, general], 0.75)
    # They are the stronger where equations leave a curve, and where a hypothesis has roots.
    given = goal.domain.given
    curve = len(goal.domain.ranges) - sum(hypothesis.op == "=" for hypothesis in given) < 2
    if curve or any(pieces.roots(side) for hypothesis in given for side in hypothesis.parts):
        proof = search.within(0.6 * (search.limit - search.spent), general)
        return search.first([reduce, general], 0.75) if proof is None else proof
    return search.first([general, reduce], 0.75)


def _reductions(search: Search, goal: Goal) -> Attempts:
    """Each attempt has been screened and leaves a goal that seems true, so it gets most of the budget at once."""
    if not pieces.roots(goal.term):
        yield from guarded(naming.as_powers(search, goal, decisive=True))
        return
    for restated in islice(guarded(naming.as_gaps(search, goal), signs_inside(search, goal)), 1):
        yield Likely(restated)
        return
    for lossless in guarded(powers.by_powers(search, goal, (2,))):
        yield Likely(search.marked, "radicals", lossless, _DEEPEST)
    tactics = (
        scaling.homogeneous(search, goal),
        naming.as_powers(search, goal, decisive=True),
        islice(powers.by_powers(search, goal, (3,)), 2),
        _fitted(search, goal),
        naming.as_powers(search, goal, decisive=False),
        islice(powers.by_powers(search, goal, (4,)), 1),
    )
    for attempt in guarded(*tactics):
        yield Likely(_screened, search, attempt)
    yield from guarded(naming.as_variables(search, goal))


def _screened(search: Search, attempt: Callable[[], Proof]) -> Proof:
    """The outermost attempt leaves a part of the budget to the next. Those inside it cannot spare any."""
    work = (search.limit - search.spent) * (1 if "radicals" in search.trail else 0.8)
    if (proof := search.within(work, partial(search.marked, "radicals", attempt, _DEEPEST))) is None:
        raise Failed
    return proof


def _fitted(search: Search, goal: Goal) -> Attempts:
    from certify.prover.tactics.radicals import cloud, hoelder, tangents  # NumPy is slow to load.

    def attempts() -> Attempts:
        points = cloud.Cloud(search, goal)
        weights, newton = hoelder.by_weights(search, points), tangents.by_newton(search, points)
        yield from guarded(islice(tangents.by_planes(search, points), 1), islice(weights, 2), islice(newton, 2))

    yield from cloud.quietly(attempts())
