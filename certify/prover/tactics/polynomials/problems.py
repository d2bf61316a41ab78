"""A polynomial inequality as plain algebra, and the steps that lead from one such problem to another.

Planning uses polynomials alone, which is quick. A plan is a method for the problem's goal, and makes steps only once
the whole of it is known to work.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial, reduce
from itertools import groupby
from typing import Any

from flint import fmpq

from certify.kernel.numbers import from_fmpq
from certify.kernel.quotients import Polynomial
from certify.kernel.reader import MAX_TEXT_LENGTH, MAX_TOKENS
from certify.kernel.rules import Goal
from certify.kernel.statements import ANY, NEGATIVE, NULL, POSITIVE, Range
from certify.kernel.terms import ONE, ZERO, Term, compound, minus, num, plus, substitute, times, var
from certify.prover.search import SIGN_TEXT, Failed, Method, Proof, Search

_SHORT = 100
Powers = tuple[int, ...]
Hypothesis = tuple[Polynomial, int]


class Untrue(Failed):
    """A point was found at which the problem fails, so that no harder try is of use."""


class TooDear(Failed):
    """What is left of the budget does not pay for the next step, which a later turn may take."""


@dataclass(frozen=True, eq=False)
class Problem:
    """The form p is positive, or not negative, where the variables and the given forms have their signs.

    A variable's signs are POSITIVE, NONNEGATIVE or ANY, and a hypothesis's POSITIVE, NONNEGATIVE or NULL.
    """

    p: Polynomial
    wanted: int
    signs: tuple[int, ...]
    given: tuple[Hypothesis, ...] = ()

    @cached_property
    def used(self) -> list[int]:
        """The indices of the variables that occur."""
        degrees = [q.degrees() for q in (self.p, *(g for g, _ in self.given))]
        return [i for i in range(len(self.signs)) if any(row[i] > 0 for row in degrees)]

    @cached_property
    def key(self) -> str:
        return str((self.names, self.p, self.wanted, [(i, self.signs[i]) for i in self.used], self.given))

    @property
    def gens(self) -> tuple[Polynomial, ...]:
        return tuple(self.p.context().gens())

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(self.p.context().names())

    @property
    def equations(self) -> list[Polynomial]:
        return [g for g, signs in self.given if signs == NULL]

    @property
    def has_linear_inequalities(self) -> bool:
        return any(signs != NULL and g.total_degree() == 1 for g, signs in self.given)

    def evident(self, q: Polynomial) -> int:
        """The signs that a polynomial may have, to judge by each monomial alone."""
        coefficients = q.coeffs()
        if not coefficients:
            return NULL
        way = POSITIVE if coefficients[0] > 0 else NEGATIVE
        if (min(coefficients) < 0) if way == POSITIVE else (max(coefficients) > 0):
            return ANY
        monomials, weak = q.monoms(), [i for i, signs in enumerate(self.signs) if signs & NULL]
        if any(powers[i] % 2 for i in weak if self.signs[i] == ANY for powers in monomials):
            return ANY
        return way if any(not any(powers[i] for i in weak) for powers in monomials) else way | NULL

    def is_idle(self, g: Polynomial, signs: int) -> bool:
        """Whether a hypothesis says nothing new, or only what a weak inequality has no use for."""
        return not self.evident(g) & ~(signs | self.wanted & NULL if signs != NULL else NULL)

    def at(self, images: Sequence[Polynomial]) -> "Problem":
        given = tuple((g.compose(*images), signs) for g, signs in self.given)
        return replace(self, p=self.p.compose(*images), given=given)

    def with_sign(self, index: int, signs: int) -> "Problem":
        return replace(self, signs=(*self.signs[:index], signs, *self.signs[index + 1 :]))

    def admits(self, point: Sequence[fmpq | int]) -> bool:
        signed = all(sign_of(fmpq(point[i])) & self.signs[i] for i in self.used)
        return signed and all(sign_of(g(*point)) & signs for g, signs in self.given)


Planner = Callable[[Problem], Method]


def sign_of(x: fmpq) -> int:
    return POSITIVE if x > 0 else NEGATIVE if x < 0 else NULL


def content(p: Polynomial) -> fmpq:
    """The positive number by which to divide for coprime integer coefficients."""
    return reduce(fmpq.gcd, p.coeffs(), fmpq(0)) or fmpq(1)


def collected(p: Polynomial, index: int) -> list[Polynomial]:
    """The coefficients of a variable's powers, lowest first."""
    found, x = [], p.context().gen(index)
    while not p.is_zero():
        p, rest = divmod(p, x)
        found.append(rest)
    return found


def term(p: Polynomial) -> Term:
    """Grouped by the powers of each variable in turn, which is short and quick to multiply out."""
    variables = [var(name) for name in p.context().names()]

    def grouped(rows: list[tuple[Powers, fmpq]], index: int) -> Term:
        if len(rows) == 1:
            powers = (power(x, n) for x, n in zip(variables[index:], rows[0][0][index:], strict=True))
            return reduce(times, powers, num(from_fmpq(rows[0][1])))
        total = ZERO
        for n, group in groupby(rows, lambda row: row[0][index]):
            part = list(group)
            negative = part[0][1] < 0
            inner = grouped([(powers, -c) for powers, c in part] if negative else part, index + 1)
            total = (minus if negative else plus)(total, times(inner, power(variables[index], n)))
        return total

    return grouped(list(p.terms()), 0)


def power(x: Term, n: int) -> Term:
    return ONE if n == 0 else x if n == 1 else x ** int(n)


def relation(left: Term, signs: int) -> Term:
    return compound(SIGN_TEXT[signs].split()[0], left, ZERO)


def evidently(search: Search, reason: Term, goal: Goal) -> Proof:
    """The goal's term is the reason, multiplied out, and intervals see the reason's sign."""
    if goal.term.size < _SHORT and goal.domain.shows(goal.term, goal.signs):
        return search.enclose(goal)
    return search.rewriting(goal, reason, search.enclose)


def _range(name: str, signs: int) -> Range:
    lo, hi = (None if signs & side else ZERO for side in (NEGATIVE, POSITIVE))
    return Range(name, lo, hi, lo is None or not signs & NULL, hi is None)


def instance(problem: Problem, values: Mapping[str, Term]) -> dict[str, Any]:
    """The step whose last subgoal is the problem's goal. A variable without a value stands for itself."""
    ranges = [_range(problem.names[i], problem.signs[i]) for i in problem.used]
    images = {bounds.name: str(values.get(bounds.name, bounds.name)) for bounds in ranges}
    given = {"given": [str(relation(term(g), signs)) for g, signs in problem.given]} if problem.given else {}
    return {"rule": "instance", "for": list(map(str, ranges)), "term": str(term(problem.p)), "with": images, **given}


def entering(
    search: Search, problem: Problem, plan: Method, reasons: Sequence[Term], values: Mapping[str, Term], goal: Goal
) -> Proof:
    """The goal is the problem at these values, where each hypothesis is evident from its reason."""
    return search.by(goal, instance(problem, values), *(partial(evidently, search, r) for r in reasons), plan)


def evident_at(search: Search, problem: Problem, values: Mapping[str, Term], goal: Goal) -> Proof:
    """The goal is the problem at these values, and the coefficients show its sign."""
    if len(problem.p) < _SHORT:
        return entering(search, problem, search.enclose, [], values, goal)
    # Such steps are most of a long proof. The kernel is shown only their ranges now, and the rest in the final replay.
    step = instance(problem, values)
    search.charge(2 * len(step["term"]))
    if len(problem.p) * (2 + len(problem.used)) > MAX_TOKENS / 2 or len(step["term"]) > MAX_TEXT_LENGTH:
        raise Failed
    _, *ranges = search.by(goal._replace(term=ZERO), step | {"term": "0"}, lambda _: [])
    return [step, *ranges, {"rule": "enclose"}]


def knowing(
    search: Search,
    problem: Problem,
    plan: Method,
    reasons: Sequence[Term],
    values: Mapping[str, Term],
    then: Callable[[Term, Goal], Proof],
    goal: Goal,
) -> Proof:
    """Go on with the problem's claim, at these values, among the facts."""
    fact = substitute(term(problem.p), values)
    lemma = partial(entering, search, problem, plan, reasons, values)
    return search.by(goal, search.lemma(fact, problem.wanted), lemma, partial(then, fact))


def once(plan: Method) -> Method:
    """The plan, which keeps its steps for a symmetric cone or for a later turn of the search."""
    proofs: dict[object, Proof] = {}

    def method(goal: Goal) -> Proof:
        key = (goal.term, goal.signs, goal.domain.ranges, goal.domain.given, tuple(goal.domain.facts.items()))
        if key not in proofs:
            proofs[key] = plan(goal)
        return proofs[key]

    return method


def by_cases(search: Search, test: Term, yes: Method, no: Method, goal: Goal) -> Proof:
    if (truth := goal.domain.truth(test)) is not None:
        return (yes if truth else no)(goal)
    return search.by(goal, {"rule": "cases", "on": str(test)}, yes, no)


def absurdly(search: Search, hypothesis: Term, signs: int, refutation: Method, goal: Goal) -> Proof:
    step = {"rule": "absurd", "term": str(hypothesis), "is": SIGN_TEXT[signs]}
    return search.by(goal, step, search.enclose, refutation)
