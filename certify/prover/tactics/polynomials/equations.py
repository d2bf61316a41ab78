"""Make a problem smaller: drop the factors whose signs are evident, and eliminate a variable by an equation."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial, reduce

from certify.kernel.numbers import from_fmpq
from certify.kernel.quotients import Polynomial
from certify.kernel.rules import Goal
from certify.kernel.statements import ANY, NEGATIVE, NONNEGATIVE, NULL, POSITIVE
from certify.kernel.terms import ZERO, Term, minus, num, over, plus, times, var
from certify.prover.search import Failed, Method, Proof, Search
from certify.prover.tactics.polynomials.problems import (
    Hypothesis,
    Planner,
    Problem,
    by_cases,
    collected,
    content,
    entering,
    evidently,
    knowing,
    relation,
    term,
)

Reduction = Callable[[Planner], Method]
_MOST_MONOMIALS = 4_000


def _core(search: Search, problem: Problem, q: Polynomial, droppable: int) -> tuple[Polynomial, Term]:
    """What is left without the factors that evidently have these signs, and the product of those."""
    if len(q) > _MOST_MONOMIALS:
        raise Failed
    search.charge(30 + 8 * len(q))
    core, dropped = q, []
    for factor, n in q.factor()[1]:
        signs = problem.evident(factor)
        count = n if not signs & ~droppable else n - n % 2 if droppable & NULL else 0
        if count:
            core = core / factor**count
            dropped.append(term(factor) ** int(count) if count > 1 else term(factor))
    return core / content(core), reduce(times, dropped, num(from_fmpq(content(core))))


def tidied(search: Search, problem: Problem, planner: Planner) -> Method:
    """Plan without evident factors and idle hypotheses."""
    p, factor = _core(search, problem, problem.p, problem.wanted)
    given: list[Hypothesis] = []
    reasons = []
    for g, signs in problem.given:
        core, scale = _core(search, problem, g, POSITIVE)
        if not problem.is_idle(core, signs) and (core, signs) not in given:
            given.append((core, signs))
            reasons.append(over(term(g), scale))
    smaller = replace(problem, p=p, given=tuple(given))
    plan = planner(smaller)
    if p == problem.p:
        return plan if smaller.given == problem.given else partial(entering, search, smaller, plan, reasons, {})
    return partial(knowing, search, smaller, plan, reasons, {}, lambda fact, g: evidently(search, factor * fact, g))


class _Solved:
    """An equation h = a*y^k - b, or its negative, in which a is evidently positive."""

    def __init__(self, search: Search, problem: Problem, h: Polynomial, index: int) -> None:
        self.search, self.problem, self.h, self.index = search, problem, h, index
        parts = collected(h, index)
        self.way = -1 if problem.evident(parts[-1]) == NEGATIVE else 1
        self.a, self.b, self.k = self.way * parts[-1], -self.way * parts[0], len(parts) - 1
        self.is_valid = self.k > 0 and problem.evident(self.a) == POSITIVE and all(q.is_zero() for q in parts[1:-1])
        self.y = problem.gens[index]

    def divides(self, q: Polynomial) -> bool:
        return self.k == 1 or not any(powers[self.index] % self.k for powers in q.monoms())

    def reduced(self, q: Polynomial) -> tuple[Polynomial, Term, Term]:
        """A polynomial r with no y^k, a positive term m and a term z that is zero, such that m*q = r + z."""
        parts = collected(q, self.index)
        most = max(len(parts) - 1, 0) // self.k
        r = 0 * q
        for n, part in enumerate(parts):
            r += part * self.y ** (n % self.k) * self.b ** (n // self.k) * self.a ** (most - n // self.k)
            self.search.charge(5 + len(r) / 4)
        if len(r) > _MOST_MONOMIALS:
            raise Failed
        # Left as a difference of two short terms, the multiple of the equation is not written out.
        return r, term(self.a) ** most if most else num(1), times(term((self.a**most * q - r) / self.h), term(self.h))

    def rest(self) -> tuple[tuple[Hypothesis, ...], list[Term]]:
        """The hypotheses that can be said without y, and the reasons for them."""
        given, reasons = [], []
        for g, signs in self.problem.given:
            if g != self.h and self.divides(g):
                r, multiplier, zero = self.reduced(g)
                given.append((r, signs))
                reasons.append(minus(times(multiplier, term(g)), zero))
        own = self.problem.signs[self.index]
        if own != ANY or self.k % 2 == 0:
            given.append((self.b, own & NONNEGATIVE))
            reasons.append(term(self.a) * term(self.y**self.k) - times(num(self.way), term(self.h)))
        return tuple(given), reasons

    def substituted(self, planner: Planner) -> Method:
        """Only powers of y^k occur, so b/a can stand for that."""
        r, multiplier, zero = self.reduced(self.problem.p)
        given, reasons = self.rest()
        smaller = replace(self.problem, p=r, given=given)

        def conclude(fact: Term, goal: Goal) -> Proof:
            return evidently(self.search, over(plus(fact, zero), multiplier), goal)

        return partial(knowing, self.search, smaller, planner(smaller), reasons, {}, conclude)

    def squared(self, planner: Planner) -> Method:
        """The claim is about u + v*y, where y is a square root. Where u and v differ in sign, compare their squares."""
        search, problem = self.search, self.problem
        r, multiplier, zero = self.reduced(problem.p)
        u, v = [*collected(r, self.index), 0 * r, 0 * r][:2]
        gap, (given, reasons) = self.a * u**2 - self.b * v**2, self.rest()
        search.charge(len(gap))

        def lemma(p: Polynomial, wanted: int, *cases: Hypothesis) -> Callable[..., Proof]:
            case = replace(problem, p=p, wanted=wanted, given=(*given, *cases))
            return partial(knowing, search, case, planner(case), [*reasons, *(term(g) for g, _ in cases)], {})

        falling = (-v, POSITIVE)
        has_room, outweighs = lemma(u, NONNEGATIVE, falling), lemma(gap, problem.wanted, falling)
        short = (-u, NONNEGATIVE if problem.wanted == POSITIVE else POSITIVE)
        makes_up = lemma(-gap, problem.wanted, (v, NONNEGATIVE), short)

        def proof(goal: Goal) -> Proof:
            y, slip = term(self.y), term(v) ** 2 * times(num(self.way), term(self.h))

            def finish(value: Term, ready: Goal) -> Proof:
                return evidently(search, over(plus(value, zero), multiplier), ready)

            def first(fact: Term, ready: Goal) -> Proof:
                return finish((fact - slip) / (term(self.a) * (term(u) + term(-v) * y)), ready)

            def second(fact: Term, ready: Goal) -> Proof:
                conjugate = term(v) * y + term(-u)
                if problem.wanted != POSITIVE:
                    return finish((fact + slip) / (term(self.a) * conjugate), ready)
                # The conjugate is not zero, as its product with u + v*y is positive.
                product = (fact + slip) / term(self.a)
                absurd = {"rule": "absurd", "term": str(product), "is": "> 0"}
                vanishes = partial(evidently, search, conjugate * term(r))
                refute = lambda case: search.by(case, absurd, search.enclose, vanishes)  # noqa: E731
                return by_cases(
                    search, relation(conjugate, POSITIVE), partial(finish, product / conjugate), refute, ready
                )

            def turned(q: Polynomial, signs: int, then: Method, case: Goal) -> Proof:
                other = partial(evidently, search, minus(ZERO, term(-q)))
                return search.by(case, search.lemma(term(q), signs), other, then)

            plain = partial(turned, u, problem.wanted, partial(finish, term(u) + term(v) * y))
            rising = partial(by_cases, search, relation(term(-u), short[1]), partial(makes_up, second), plain)
            down = partial(has_room, lambda _, ready: outweighs(first, ready))
            return by_cases(search, relation(term(-v), POSITIVE), down, partial(turned, v, NONNEGATIVE, rising), goal)

        return proof


def _in_roots(search: Search, problem: Problem, k: int, planner: Planner) -> Method:
    """With k-th powers for the variables, an equation between two monomials may have a factor that can be solved."""
    powers = problem.at([x**k for x in problem.gens])
    values = {name: var(name) ** Fraction(1, k) for name in problem.names}
    return partial(entering, search, powers, planner(powers), [term(g) for g, _ in problem.given], values)


def _with_slack(search: Search, problem: Problem, g: Polynomial, signs: int, index: int, planner: Planner) -> Method:
    """Turn a*y^k >= b, or <= b, into an equation by a new variable for the excess."""
    low = -sum((c * problem.p.context().term(exp_vec=m) for m, c in g.terms() if c < 0), 0 * g)
    unit, slack = sum(problem.gens[i] for i in problem.used if i != index), problem.gens[-1]
    others = [hypothesis for hypothesis in problem.given if hypothesis[0] != g]
    wider = replace(problem.with_sign(len(problem.signs) - 1, signs), given=(*others, (g * unit - low * slack, NULL)))
    values = {problem.names[-1]: term(g) * term(unit) / term(low)}
    return partial(entering, search, wider, planner(wider), [*(term(q) for q, _ in others), ZERO], values)


def reductions(search: Search, problem: Problem) -> Iterator[Reduction]:
    """Ways to be rid of a hypothesis. Those that leave no new one come first, and then those of low degree."""
    options: list[tuple[tuple[int, ...], Reduction]] = []
    others = [problem.p, *(g for g, _ in problem.given)]
    orthant = all(problem.signs[i] != ANY for i in problem.used)
    for h, signs in problem.given:
        shapes = set()
        for index in reversed(problem.used):
            solved = _Solved(search, problem, h, index)
            search.charge(10 + len(h))
            if not solved.is_valid:
                continue
            exact = all(map(solved.divides, others))
            leaves = problem.signs[index] != ANY and bool(problem.evident(solved.b) & NEGATIVE)
            growth = int(solved.a.total_degree() * (problem.p.degrees()[index] // solved.k))
            # Variables that look alike are probably symmetric, and one of them will do.
            shape = (solved.k, len(solved.a), len(solved.b), problem.signs[index], problem.p.degrees()[index])
            if shape in shapes:
                continue
            shapes.add(shape)
            if signs != NULL:
                fresh = len(problem.signs) - 1 not in problem.used and not problem.equations
                if exact and fresh and orthant and h.total_degree() > 1 and problem.evident(solved.b) == POSITIVE:
                    options.append(((2, growth), partial(_with_slack, search, problem, h, signs, index)))
            elif exact:
                options.append(((2 * leaves, growth), solved.substituted))
            elif solved.k == 2 and problem.signs[index] == POSITIVE and all(map(solved.divides, problem.equations)):
                options.append(((1 + 2 * leaves, growth), solved.squared))
            elif len(h) == 2 and orthant and solved.a.is_constant() and math.gcd(*map(int, h.degrees())) == 1:
                options.append(((1, growth), partial(_in_roots, search, problem, solved.k)))
    for _, reduction in sorted(options, key=lambda option: option[0])[: 3 if len(problem.equations) < 2 else 2]:
        yield reduction
