"""From a goal to a problem: clear the denominators, name the constants, and make every polynomial homogeneous."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from flint import fmpq_mpoly_ctx

from certify.kernel.numbers import to_fmpq
from certify.kernel.quotients import Form, Polynomial
from certify.kernel.reader import MAX_VARIABLES
from certify.kernel.rules import Goal
from certify.kernel.statements import (
    ANY,
    NEGATIVE,
    NONNEGATIVE,
    NONZERO,
    NULL,
    POSITIVE,
    Condition,
    condition,
    flipped,
)
from certify.kernel.terms import ONE, ZERO, Term, minus, num, over, subterms, times, unused, var
from certify.prover import algebra, numeric
from certify.prover.search import Failed, Method, Proof, Search
from certify.prover.tactics.polynomials.problems import Problem, evidently, knowing

_MOST_MONOMIALS, _HIGHEST_DEGREE = 3_000, 60
# A constant that satisfies no known equation becomes a variable between two rationals this close.
_GRID = 10**9


class Reading(NamedTuple):
    problem: Problem
    proof: Callable[[Method], Proof]  # Of the goal, from a plan for the problem.


def is_rational(term: Term) -> bool:
    """Whether it is a quotient of polynomials in its variables, with any constants as coefficients."""
    return not term.depth and all(
        node.op in ("var", "add", "sub", "mul", "div", "neg")
        or not node.variables
        or (node.op == "pow" and node.args[1].op == "num" and node.args[1].value.denominator == 1)
        for node in subterms(term)
    )


def _premises(goal: Goal) -> list[Condition]:
    """The rational conditions of the ranges and hypotheses that the goal's variables are tied to."""
    found = [c for bounds in goal.domain.ranges for c in bounds.membership(var(bounds.name))]
    found += map(condition, goal.domain.given)
    found = [(t, signs) for t, signs in found if (signs != NONZERO and t.op != "var") or signs == NULL]
    found = [(t, signs) for t, signs in dict.fromkeys(found) if is_rational(t)]
    names = goal.term.variables
    for _ in goal.domain.ranges:
        names = names.union(*(t.variables for t, _ in found if t.variables & names))
    return [(t, signs) for t, signs in found if t.variables & names]


class _Reader:
    def __init__(self, search: Search, goal: Goal) -> None:
        self.search, self.goal, self.premises = search, goal, _premises(goal)
        self.field, self.forms = search.forms(goal.domain, goal.term, *(t for t, _ in self.premises))
        self.denominators: list[Condition] = []

    def cleared(self, form: Form, signs: int) -> tuple[Polynomial, Term]:
        """A polynomial that is not negative, and the term by which the form is multiplied to give it."""
        if len(form.top) > _MOST_MONOMIALS or form.top.total_degree() > _HIGHEST_DEGREE:
            raise Failed
        way = -1 if signs & NEGATIVE else 1
        constant, factors = self.field.factors(Form(form.bottom, self.field.unit))
        top, scale = form.top * (way / to_fmpq(constant)), []
        for factor, n in factors:
            written, domain = self.field.polynomial_term(factor), self.goal.domain
            sign = domain.signs(written)
            sign = sign if sign in (POSITIVE, NEGATIVE) else self.search.direction(domain, written) or NONZERO
            self.denominators.append((written, sign))
            if n % 2 and sign == NONZERO:
                top, n = top * factor, n + 1
            elif n % 2 and sign == NEGATIVE:
                top, way = -top, -way
            scale.append((written, n))
        return top, algebra.product(scale, Fraction(way))

    def about(self, constant: Term, relations: list[Polynomial]) -> list[tuple[Polynomial, int, Term]]:
        """An equation that determines a constant, or else bounds on it; each with its signs and its reason."""
        x, value = self.field.atoms[constant], self.goal.domain.enclose(constant)
        own = [r for r in relations if list(algebra.degrees(self.field, r)) == [constant] and len(r) == 2]
        if own and value.signs == POSITIVE:
            return [(own[0], NULL, ZERO)]
        if not (abs(value.lo) < 1e30 and abs(value.hi) < 1e30):
            raise Failed
        lo = Fraction(math.floor(numeric.fraction(value.lo) * _GRID) - 1, _GRID)
        hi = Fraction(math.ceil(numeric.fraction(value.hi) * _GRID) + 1, _GRID)
        return [(x - to_fmpq(lo), NONNEGATIVE, constant - lo), (to_fmpq(hi) - x, NONNEGATIVE, minus(num(hi), constant))]

    def reading(self) -> Reading:
        search, goal, field = self.search, self.goal, self.field
        p, scale = self.cleared(self.forms[0], goal.signs)
        given = []
        for (premise, signs), form in zip(self.premises, self.forms[1:], strict=True):
            g, factor = self.cleared(form, signs)
            given.append((g, flipped(signs) if signs & NEGATIVE else signs, times(factor, premise)))
        present = {atom for q in (p, *(g for g, _, _ in given)) for atom in algebra.degrees(field, q)}
        # A later variable is often defined by the earlier ones, so its power should lead its equation.
        atoms = [atom for atom in reversed(field.atoms) if atom in present]
        if not atoms or len(atoms) >= MAX_VARIABLES:
            raise Failed
        given += [fact for atom in atoms if not atom.variables for fact in self.about(atom, field.relations)]
        values: dict[str, Term] = {}
        for atom in (*atoms, ONE):
            values[atom.name if atom.op == "var" else unused({*goal.domain.by_name, *values}, "tswk", "t")] = atom
        # The last variable is kept for the slack of a hypothesis.
        spare = unused({*goal.domain.by_name, *values}, "suvw", "s")
        ring = fmpq_mpoly_ctx.get((*values, spare), "lex")
        columns = [len(field.generators) - 1 - list(field.atoms).index(atom) for atom in atoms]

        def homogeneous(q: Polynomial) -> Polynomial:
            search.charge(3 * len(q))
            degree = q.total_degree()
            return ring.from_dict({(*(m[i] for i in columns), degree - sum(m), 0): c for m, c in q.terms()})

        ranges = [ANY if (s := goal.domain.signs(x)) & NEGATIVE else s | POSITIVE for x in values.values()]
        wanted = POSITIVE | goal.signs & NULL
        problem = Problem(homogeneous(p), wanted, (*ranges, ANY), tuple((homogeneous(g), s) for g, s, _ in given))

        def proof(plan: Method) -> Proof:
            def conclude(fact: Term, ready: Goal) -> Proof:
                return evidently(search, over(fact, scale), ready)

            method = partial(knowing, search, problem, plan, [reason for _, _, reason in given], values, conclude)
            return search.having(goal, [(goal.term, ANY), *self.denominators], method)

        return Reading(problem, proof)


def read(search: Search, goal: Goal) -> Reading:
    return _Reader(search, goal).reading()
