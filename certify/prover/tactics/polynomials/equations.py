"""Make a problem smaller: drop the factors whose signs are evident, and eliminate a variable by an equation."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial, reduce
from itertools import product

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
    power,
    relation,
    term,
)

Reduction = Callable[[Planner], Method]
_MOST_MONOMIALS, _HIGHEST_DEGREE = 4_000, 60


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
            dropped.append(power(term(factor), count))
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
        self.is_valid = problem.evident(self.a) == POSITIVE and all(q.is_zero() for q in parts[1:-1])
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
        return r, power(term(self.a), most), times(term((self.a**most * q - r) / self.h), term(self.h))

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

    def odd_powers(self) -> set[int]:
        """The powers of y, other than 0, that are left in the claim once y^k is replaced."""
        return {int(powers[self.index]) % self.k for powers in self.problem.p.monoms()} - {0}

    def raised(self, planner: Planner) -> Method:
        """The claim is about u + v*z, where z is a power of y. Where u and v differ in sign, compare n-th powers."""
        search, problem, (j,) = self.search, self.problem, self.odd_powers()
        r, multiplier, zero = self.reduced(problem.p)
        n, z = self.k // math.gcd(j, self.k), self.y**j
        (v, u), (given, reasons) = divmod(r, z), self.rest()
        a, b = self.a ** (j * n // self.k), self.b ** (j * n // self.k)
        if n * r.total_degree() > _HIGHEST_DEGREE or math.comb(len(r) + n, n) > 300 * _MOST_MONOMIALS:
            raise Failed
        wanted, opposed = problem.wanted, problem.wanted ^ NULL

        def lemma(p: Polynomial, *cases: Hypothesis) -> Callable[..., Proof]:
            case = replace(problem, p=p, given=(*given, *cases))
            return partial(knowing, search, case, planner(case), [*reasons, *(term(g) for g, _ in cases)], {})

        def finish(value: Term, goal: Goal) -> Proof:
            return evidently(search, over(plus(value, zero), multiplier), goal)

        def compared(way: int, fact: Term, goal: Goal) -> Proof:
            """A difference of n-th powers is the difference, times a positive sum."""
            left, right = term(way * u), term(-way * v) * term(z)
            conjugate = reduce(plus, (power(left, i) * power(right, n - 1 - i) for i in range(n)))
            slip = term(-way * v) ** n * term(way * (a * z**n - b) / self.h) * term(self.h)
            return finish((fact - slip) / (term(a) * conjugate), goal)

        def turned(q: Polynomial, then: Method, goal: Goal) -> Proof:
            return search.by(goal, search.lemma(term(q), wanted), partial(evidently, search, -term(-q)), then)

        def where(q: Polynomial, is_opposed: Method, is_not: Method, goal: Goal) -> Proof:
            return by_cases(search, relation(term(-q), opposed), is_opposed, partial(turned, q, is_not), goal)

        has_room = lemma(u, (-v, opposed))
        outweighs = lemma(a * u**n - b * (-v) ** n, (-v, opposed))
        makes_up = lemma(b * v**n - a * (-u) ** n, (v, wanted), (-u, opposed))
        falling = partial(has_room, lambda _, goal: outweighs(partial(compared, 1), goal))
        plain = partial(finish, term(u) + term(v) * term(z))
        return partial(where, v, falling, partial(where, u, partial(makes_up, partial(compared, -1)), plain))


def _in_roots(search: Search, problem: Problem, k: int, planner: Planner) -> Method:
    """With k-th powers for the variables, an equation between two monomials may have a factor that can be solved."""
    powers = problem.at([x**k for x in problem.gens])
    values = {name: var(name) ** Fraction(1, k) for name in problem.names}
    return partial(entering, search, powers, planner(powers), [term(g) for g, _ in problem.given], values)


def _with_slack(search: Search, problem: Problem, g: Polynomial, signs: int, index: int, planner: Planner) -> Method:
    """Turn a*y^k >= b, or <= b, into an equation by a new variable for the excess."""
    low = -sum((c * problem.p.context().term(exp_vec=m) for m, c in g.terms() if c < 0), 0 * g)
    unit, slack = sum((problem.gens[i] for i in problem.used if i != index), 0 * g), problem.gens[-1]
    others = [hypothesis for hypothesis in problem.given if hypothesis[0] != g]
    wider = replace(problem.with_sign(len(problem.signs) - 1, signs), given=(*others, (g * unit - low * slack, NULL)))
    values = {problem.names[-1]: term(g) * term(unit) / term(low)}
    return partial(entering, search, wider, planner(wider), [*(term(q) for q, _ in others), ZERO], values)


def _ways(search: Search, problem: Problem, solved: _Solved, signs: int) -> Iterator[tuple[int, Reduction]]:
    """Each with its rank: 0 for a substitution, 1 if the degree is multiplied, and 2 more if a hypothesis is left."""
    h, index = solved.h, solved.index
    exact = solved.divides(problem.p) and all(solved.divides(g) for g, _ in problem.given)
    orthant = all(problem.signs[i] != ANY for i in problem.used)
    leaves = 2 * (problem.signs[index] != ANY and bool(problem.evident(solved.b) & NEGATIVE))
    if signs != NULL:
        spare = problem.signs[-1] == ANY and not problem.equations
        if exact and spare and orthant and h.total_degree() > 1 and problem.evident(solved.b) == POSITIVE:
            yield 2, partial(_with_slack, search, problem, h, signs, index)
    elif exact:
        yield leaves, solved.substituted
    elif len(h) == 2 and orthant and solved.a.is_constant() and math.gcd(*map(int, h.degrees())) == 1:
        yield 1, partial(_in_roots, search, problem, solved.k)
    elif (
        problem.signs[index] == POSITIVE
        and len(solved.odd_powers()) == 1
        and all(map(solved.divides, problem.equations))
    ):
        yield 1 + leaves, solved.raised


def reductions(search: Search, problem: Problem, as_it_is: Reduction) -> list[Reduction]:
    """The best few ways to be rid of a hypothesis, and in its place among them the way that keeps them all."""
    options: dict[object, tuple[int, int, Reduction]] = {}
    for (number, (h, signs)), index in product(enumerate(problem.given), reversed(problem.used)):
        search.charge(10 + len(h))
        if h.degrees()[index] > 0 and (solved := _Solved(search, problem, h, index)).is_valid:
            degree = int(problem.p.degrees()[index])
            # Variables that look alike are probably symmetric, and one of them will do.
            shape = (number, solved.k, len(solved.a), len(solved.b), problem.signs[index], degree)
            for rank, reduction in _ways(search, problem, solved, signs):
                options.setdefault(shape, (rank, int(solved.a.total_degree()) * (degree // solved.k), reduction))
    best = sorted(options.values(), key=lambda option: option[:2])[: 3 if len(problem.equations) < 2 else 2]
    return [way for *_, way in sorted([*best, (2, -1, as_it_is)], key=lambda option: option[:2])]
