"""Assume without loss that symmetric variables are in order, and that one with only even powers is not negative.

The kernel has no rule for this. But a symmetric polynomial has the same normal form at min(x, y) and max(x, y) as at x
and y, so the problem is an instance of the one in which x <= y.
"""

from dataclasses import replace
from functools import partial
from itertools import combinations

from certify.kernel.quotients import Polynomial
from certify.kernel.rules import Goal
from certify.kernel.statements import ANY, NONNEGATIVE, POSITIVE
from certify.kernel.terms import Term, call, minus, var
from certify.prover.search import Method, Proof, Search
from certify.prover.tactics.polynomials.problems import (
    Planner,
    Problem,
    by_cases,
    entering,
    evidently,
    instance,
    relation,
    term,
)


def _swapped(q: Polynomial, i: int, j: int) -> Polynomial:
    gens = list(q.context().gens())
    gens[i], gens[j] = gens[j], gens[i]
    return q.compose(*gens)


def classes(search: Search, problem: Problem) -> list[list[int]]:
    """The sets of two or more variables that may be permuted at will."""
    found: list[list[int]] = []

    def alike(i: int, j: int) -> bool:
        search.charge(5 + len(problem.p) / 4)
        same = problem.signs[i] == problem.signs[j] and _swapped(problem.p, i, j) == problem.p
        return same and all((_swapped(g, i, j), signs) in problem.given for g, signs in problem.given)

    for j in problem.used:
        if home := next((members for members in found if alike(members[0], j)), None):
            home.append(j)
        else:
            found.append([j])
    return [members for members in found if len(members) > 1]


def unsigned(search: Search, planner: Planner, problem: Problem) -> Method:
    forms = [problem.p, *(g for g, _ in problem.given)]
    free = [i for i in problem.used if problem.signs[i] == ANY]
    even = [i for i in free if not any(powers[i] % 2 for q in forms for powers in q.monoms())]
    if not even:
        return planner(problem)
    narrow = replace(problem, signs=tuple(NONNEGATIVE if i in even else s for i, s in enumerate(problem.signs)))
    values = {problem.names[i]: call("abs", var(problem.names[i])) for i in even}
    return partial(entering, search, narrow, planner(narrow), [term(g) for g, _ in problem.given], values)


def in_order(search: Search, members: list[list[int]], planner: Planner, problem: Problem) -> Method:
    """Sort each class by selection. The lemma for each exchange knows one more pair to be in order."""
    pairs = [pair for group in members for pair in combinations(group, 2)]
    gaps = [(problem.gens[j] - problem.gens[i], NONNEGATIVE) for i, j in pairs]
    stages = [replace(problem, given=(*problem.given, *gaps[:count])) for count in range(len(gaps) + 1)]
    plan = planner(stages[-1])
    for pair, before, after in reversed(list(zip(pairs, stages, stages[1:], strict=False))):
        plan = partial(_exchanged, search, pair, before, after, plan)
    return plan


def _exchanged(
    search: Search, pair: tuple[int, int], before: Problem, after: Problem, plan: Method, goal: Goal
) -> Proof:
    x, y = (var(before.names[i]) for i in pair)
    gap, known = after.given[-1][0], [(g, term(g)) for g, _ in before.given]

    def reason(g: Polynomial, case: tuple[Polynomial, Term]) -> Term:
        options = [*known, case, *((q + case[0], written + case[1]) for q, written in known)]
        return next(written for q, written in options if q == g)

    def holds(g: Polynomial, subgoal: Goal) -> Proof:
        if (image := _swapped(g, *pair)) == g:
            return evidently(search, term(g), subgoal)
        if g == gap:
            return evidently(search, call("abs", x - y), subgoal)
        swap = partial(evidently, search, reason(image, (-gap, x - y)))
        stay = partial(evidently, search, reason(g, (gap, minus(y, x))))
        return by_cases(search, relation(x - y, POSITIVE), swap, stay, subgoal)

    step = instance(after, {x.name: call("min", x, y), y.name: call("max", x, y)})
    return search.by(goal, step, *(partial(holds, g) for g, _ in after.given), plan)
