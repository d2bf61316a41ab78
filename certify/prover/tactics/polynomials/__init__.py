"""Tactics for polynomial and rational inequalities in several variables, under polynomial hypotheses.

`reading` makes a homogeneous problem of the goal, and `equations` eliminates what it can. `differences` then cuts the
domain into cones, and `squares` finds a sum of squares for a cone whose coefficients do not show the sign.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from weakref import WeakKeyDictionary

from certify.kernel.rules import Goal
from certify.kernel.statements import ANY, NEGATIVE, NONZERO, POSITIVE
from certify.prover.search import Failed, Likely, Method, Proof, Search
from certify.prover.tactics import Attempts
from certify.prover.tactics.polynomials import equations, identities, symmetry
from certify.prover.tactics.polynomials.differences import Cutter, by_rounds
from certify.prover.tactics.polynomials.problems import Planner, Problem, TooDear, Untrue, once
from certify.prover.tactics.polynomials.reading import is_rational, read

# Rounds of differences, and the monomials that they may look at, in a first try and in a last.
_SHALLOW, _DEEP = (3, 6_000), (7, 60_000)
# In three variables, six orders of so few monomials are shorter than an argument from symmetry.
_FEW = 30
# Where squares have few monomials, one sum of them is shorter than more cones than this much work plans.
_SMALL_BASIS, _FEW_CONES = 35, 8_000
_LEAST_FOR_SQUARES = 50_000
_PLANS: WeakKeyDictionary[Search, dict[object, Method | type[Failed]]] = WeakKeyDictionary()


def applies(goal: Goal) -> bool:
    """Whether the goal is an inequality between rational functions of several real variables."""
    names = goal.term.variables.union(*(h.variables for h in goal.domain.given))
    signed = goal.signs & NONZERO in (POSITIVE, NEGATIVE)
    return (
        signed and len(names) > 1 and bool(goal.term.variables) and not goal.domain.integers and is_rational(goal.term)
    )


def by_differences(search: Search, goal: Goal) -> Attempts:
    """For a rational inequality: order the variables, and write it in their differences.

    Cost: some thousands of units to plan, and then the size of the polynomial for each order.
    """
    yield Likely(_proof, search, goal, 0.4, [partial(_in_orders, search, _SHALLOW)])


def by_squares(search: Search, goal: Goal) -> Attempts:
    """For a rational inequality: sums of squares from a semidefinite programme, with multipliers of growing degree.

    Cost: loading the solver, and 10,000 to 400,000 units for each programme.
    """
    if search.limit - search.spent > _LEAST_FOR_SQUARES:
        squares = [partial(_with_squares, search, extra) for extra in range(3)]
        yield Likely(_proof, search, goal, 0.7, [*squares[:2], partial(_in_orders, search, _DEEP), squares[2]])


def _proof(search: Search, goal: Goal, share: float, planners: list[Planner]) -> Proof:
    """Planning may take this share of the turn. The rest is for the steps, or for other tactics."""
    problem, proof = read(search, goal)
    plans = (partial(_reduced, search, planner, problem) for planner in planners)
    return proof(_within(search, share * (search.limit - search.spent), partial(_first, search, *plans)))


def _within(search: Search, work: float, planning: Callable[[], Method]) -> Method:
    plans: list[Method] = []

    def plan() -> Proof:
        plans.append(planning())
        return []

    search.within(min(work, search.limit - search.spent), plan)
    if not plans:
        raise Failed
    return plans[0]


def _remembered(search: Search, method: object, planner: Planner, problem: Problem) -> Method:
    """Symmetric cones, and later turns of the search, share a plan or its failure."""
    plans, key = _PLANS.setdefault(search, {}), (method, problem.key)
    search.charge(len(problem.p))
    if key not in plans:
        try:
            plans[key] = once(planner(problem))
        except TooDear:
            raise
        except Failed as failure:
            search.charge(0)
            plans[key] = type(failure)
    if isinstance(plan := plans[key], type):
        raise plan
    return plan


def _first(search: Search, *plans: Callable[[], Method]) -> Method:
    for plan in plans:
        try:
            return plan()
        except Untrue:
            raise
        except Failed:
            search.charge(0)
    raise Failed


def _reduced(search: Search, planner: Planner, problem: Problem) -> Method:
    """Plan for what is left once hypotheses are eliminated, or else for the problem as it is."""

    def eliminating(tidy: Problem) -> Method:
        if not tidy.evident(tidy.p) & ~tidy.wanted:
            return search.enclose
        for reduction in equations.reductions(search, tidy, lambda _: planner(tidy)):
            with suppress(Failed):
                return reduction(partial(_reduced, search, planner))
            search.charge(0)
        raise Failed

    return equations.tidied(search, problem, eliminating)


def _differences(search: Search, depth: tuple[int, int], problem: Problem) -> Method:
    if problem.equations:
        raise Failed
    tries = (
        partial(_remembered, search, d, partial(by_rounds, search, *d), problem) for d in sorted({_SHALLOW, depth})
    )
    return _first(search, *tries)


def _in_cones(search: Search, work: int, whole: Planner, piece: Planner, problem: Problem) -> Method:
    """Use symmetry, cut away the linear hypotheses, and order the variables of each cone that is left.

    A cone is first offered to `whole`, and failing that each of its orders to `piece`.
    """

    def ordered(cone: Problem) -> Method:
        return _first(search, partial(whole, cone), partial(Cutter(search, cone).by_orders, piece))

    def sorting(signed: Problem) -> Method:
        is_cone = all(signed.signs[i] != ANY for i in signed.used) and not signed.has_linear_inequalities
        members = symmetry.classes(search, signed)
        if is_cone and not signed.given and len(signed.used) < 4 and len(signed.p) < _FEW:
            members = []

        def cut(sorted_: Problem) -> Method:
            cutter = Cutter(search, sorted_, work)
            return cutter.by_orders(piece) if is_cone else cutter.without_linear_hypotheses(ordered)

        return symmetry.in_order(search, members, cut, signed)

    return symmetry.unsigned(search, sorting, problem)


def _in_orders(search: Search, depth: tuple[int, int], problem: Problem) -> Method:
    whole, piece = partial(identities.quadratic, search), partial(_differences, search, depth)
    with suppress(Failed):
        return whole(problem)
    if problem.equations:
        raise Failed
    planning, half = partial(_in_cones, search, depth[1], whole, piece, problem), int(problem.p.total_degree()) // 2
    is_small = depth == _SHALLOW and math.comb(len(problem.used) + max(half, 0), len(problem.used)) <= _SMALL_BASIS
    return _within(search, _FEW_CONES, planning) if is_small else planning()


def _with_squares(search: Search, extra: int, problem: Problem) -> Method:
    """One identity for the whole domain, or else one for each cone on which differences do not serve."""
    from certify.prover.tactics.polynomials import squares, zeros

    def identity(degree: int, cone: Problem) -> Method:
        return _remembered(search, degree, lambda _: squares.plan(search, cone, degree), cone)

    def either(cone: Problem) -> Method:
        identities = (partial(identity, degree, cone) for degree in range(extra + 1))
        return _first(search, partial(_differences, search, _SHALLOW, cone), *identities)

    def about_a_zero() -> Method:
        if problem.has_linear_inequalities or (centre := zeros.centre(search, problem)) is None:
            raise Failed
        return Cutter(search, problem).by_orders(either, centre)

    return _first(
        search,
        partial(_in_orders, search, _SHALLOW, problem),
        # In three variables a multiplier costs less than a cone does, whose squares have fewer zeros to narrow them.
        *(partial(identity, degree, problem) for degree in range(extra, max(extra, len(problem.used) < 4) + 1)),
        about_a_zero,
        partial(_in_cones, search, _DEEP[1], either, either, problem),
    )
