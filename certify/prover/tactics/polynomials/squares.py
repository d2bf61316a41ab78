"""An identity m*p = sum of g*s + sum of l*h. Each s is a sum of squares, each g a product of variables and hypotheses
that are not negative, each h an equation, and m is positive."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial, reduce
from itertools import chain, combinations, combinations_with_replacement, islice, product

import numpy as np
from flint import fmpq

from certify.kernel.numbers import precision
from certify.kernel.quotients import Polynomial
from certify.kernel.statements import ANY, NULL, POSITIVE
from certify.kernel.terms import ONE, ZERO, plus, times
from certify.prover.search import Failed, Method, Search
from certify.prover.tactics.polynomials import gram, identities, zeros
from certify.prover.tactics.polynomials.gram import Block
from certify.prover.tactics.polynomials.problems import (
    Powers,
    Problem,
    TooDear,
    content,
    term,
)

_MOST_WEIGHTS, _MOST_MONOMIALS, _MOST_WORK = 300, 90, 450_000


def _monomials(problem: Problem, degree: int) -> Iterator[Polynomial]:
    gens, one = problem.gens, problem.p.context().constant(1)
    if math.comb(len(problem.used) + degree - 1, degree) > 10 * _MOST_MONOMIALS:
        raise Failed
    return (math.prod((gens[i] for i in c), start=one) for c in combinations_with_replacement(problem.used, degree))


def _weights(problem: Problem, degree: int) -> Iterator[tuple[Polynomial, ...]]:
    """Factors whose product leaves an even degree for the squares. Where they are too many, the shortest."""
    signed = [problem.gens[i] for i in problem.used if problem.signs[i] != ANY]
    given = [g for g, signs in problem.given if signs != NULL and problem.evident(g) == ANY]
    found = 0
    for count in range(degree + 1):
        for factors in combinations([*signed, *given], count):
            left = degree - sum(q.total_degree() for q in factors)
            if left >= 0 and left % 2 == 0 and (left == 0 or sum(q in given for q in factors) <= 2):
                yield factors
            if (found := found + 1) > _MOST_WEIGHTS:
                return


def _quotients(equations: Sequence[Polynomial], q: Polynomial) -> tuple[Polynomial, list[Polynomial]]:
    """The remainder on division by the equations, and the multiple of each that was taken away."""
    multiples, before = [0 * q for _ in equations], None
    while equations and q != before:
        before = q
        for n, h in enumerate(equations):
            multiple, q = divmod(q, h)
            multiples[n] += multiple
    return q, multiples


class _Tightness:
    """What the zeros ask of the squares.

    Along a curve into the domain no term is negative, so each vanishes to at least the order of p.
    """

    def __init__(self, search: Search, problem: Problem) -> None:
        self.search, self.problem, (self.rational, self.irrational) = search, problem, zeros.find(search, problem)
        self.local = {point: self._near(point) for point in self.rational}

    def _near(self, point: zeros.Rational) -> tuple[list[Polynomial], zeros.Floats, zeros.Floats] | None:
        """Coordinates about the point, speeds at which curves may leave it, and the order of p along each."""
        problem = self.problem
        if problem.equations or problem.p(*point):
            return None
        fixed = max(problem.used, key=lambda i: abs(point[i]))
        images = [x * (i != fixed) + point[i] for i, x in enumerate(problem.gens)]
        moving = len(problem.used) - 1
        steps = (1, 2, 3, 5, 11) if moving < 4 else (1, 2, 5) if moving < 6 else (1, 2)
        speeds = np.array(
            list(product(*(steps if i in problem.used and i != fixed else (0,) for i in range(len(point)))))
        )
        signed = [problem.signs[i] != ANY and not x for i, x in enumerate(point)]
        directions = np.random.default_rng(0).standard_cauchy(size=(24, len(point)))
        directions = np.where(signed, abs(directions), directions)
        enters = np.ones((len(speeds), len(directions)), dtype=bool)
        for g in (g.compose(*images) for g, _ in problem.given if not g(*point)):
            orders = _orders(g, speeds)
            parts = np.array([float(c) * np.prod(directions ** list(map(int, m)), axis=1) for m, c in g.terms()])
            enters &= (orders == orders.min(axis=0)).T @ parts > 0
        if not len(speeds := speeds[enters.any(axis=1)]):
            return None
        shifted = problem.p.compose(*images)
        self.search.charge(100 + 4 * len(shifted))
        return images, speeds, _orders(shifted, speeds).min(axis=0)

    def narrowed(self, factors: Sequence[Polynomial], weight: Polynomial, basis: list[Polynomial]) -> list[Polynomial]:
        conditions: list[list[fmpq]] = []
        for point, local in self.local.items():
            self.search.charge(10 + 6 * len(basis))
            if local is None:
                conditions += [[b(*point) for b in basis]] if weight(*point) else []
                continue
            images, speeds, orders = local
            needed = orders - _orders(weight.compose(*images), speeds).min(axis=0)
            if needed.max() > 0:
                shifted = [b.compose(*images) for b in basis]
                support = sum(map(_support, shifted), 0 * weight)
                low = (2 * _orders(support, speeds) < needed).any(axis=1)
                conditions += [
                    [q[m] for q in shifted] for m, is_low in zip(support.monoms(), low, strict=True) if is_low
                ]
        basis = gram.annulled(basis, conditions)
        for place in self.irrational:
            with precision(zeros.BITS):
                vanishing = [q for q in factors if abs(zeros.value(q, place)) < 1e-100]
                slopes = [
                    self.problem.p.derivative(q.monoms()[0].index(1)) for q in vanishing if q in self.problem.gens
                ]
                flat = len(vanishing) == len(slopes) == 1 and abs(zeros.value(slopes[0], place)) < 1e-100
                is_new = any(abs(zeros.value(b, place)) > 1e-100 for b in basis)
            if is_new and (not vanishing or (flat and not self.problem.given)):
                basis = gram.combined(basis, zeros.relations(self.search, basis, place))
        return basis


def _support(q: Polynomial) -> Polynomial:
    return q.context().from_dict(dict.fromkeys(q.monoms(), 1))


def _orders(q: Polynomial, speeds: zeros.Floats) -> zeros.Floats:
    return np.array([list(map(int, m)) for m in q.monoms()]) @ speeds.T  # type: ignore[no-any-return]


def _sizes(problem: Problem) -> Callable[[Powers], float]:
    """How large each coefficient would be in a power of the linear form that is most like p."""

    def multinomial(powers: Powers) -> float:
        return math.lgamma(int(sum(powers)) + 1) - sum(math.lgamma(int(n) + 1) for n in powers)

    terms = list(problem.p.terms())
    powers = np.array([list(map(int, m)) for m, _ in terms], dtype=float)
    logs = np.array([math.log(abs(int(c.p))) - math.log(int(c.q)) - multinomial(m) for m, c in terms])
    powers, logs = powers - powers.mean(axis=0), logs - logs.mean()
    slopes = np.linalg.solve(powers.T @ powers + np.eye(powers.shape[1]), powers.T @ logs).tolist()
    return lambda m: math.exp(multinomial(m) + sum(s * int(n) for s, n in zip(slopes, m, strict=True)))


def _strict_weights(problem: Problem, degree: int) -> Iterator[tuple[Polynomial, ...]]:
    """Products that are positive. A strict claim needs some of one of them."""
    strict = [problem.gens[i] for i in problem.used if problem.signs[i] == POSITIVE]
    starts: list[tuple[Polynomial, ...]] = [()]
    for g in (g for g, signs in problem.given if signs == POSITIVE and 0 < g.total_degree() <= degree):
        starts += [(g,) * n for n in sorted({1, degree // int(g.total_degree())})]
    for start in starts:
        rests = combinations_with_replacement(strict, degree - sum(g.total_degree() for g in start))
        yield from ((*start, *rest) for rest in islice(rests, _MOST_WEIGHTS))


def _blocks(search: Search, problem: Problem, degree: int) -> list[tuple[tuple[Polynomial, ...], Block]]:
    """Each with the factors of its weight."""
    ring, equations = problem.p.context(), problem.equations
    leading = [ring.term(exp_vec=h.monoms()[0]) for h in equations]
    found = []
    for factors in chain(
        _weights(problem, degree), _strict_weights(problem, degree) if problem.wanted == POSITIVE else ()
    ):
        weight = math.prod(factors, start=ring.constant(1))
        basis = [m for m in _monomials(problem, (degree - weight.total_degree()) // 2) if all(m % h for h in leading)]
        search.charge(10 + 2 * len(basis))
        if _quotients(equations, weight)[0]:
            found.append((factors, Block(weight, basis)))
    # The zeros can take away most of the work, but seldom more than this.
    least = gram.work([block for _, block in found]) / 30
    if least > min(_MOST_WORK, search.limit - search.spent):
        raise Failed if least > _MOST_WORK else TooDear
    tightness = _Tightness(search, problem)
    return [(factors, Block(block.weight, tightness.narrowed(factors, *block))) for factors, block in found]


def _identity(search: Search, problem: Problem, extra: int) -> Method:
    p, equations = problem.p, problem.equations
    factored = _blocks(search, problem, int(p.total_degree()) + extra)
    blocks, factors = [block for _, block in factored], {str(block.weight): found for found, block in factored}
    if gram.work(blocks) > _MOST_WORK:
        raise Failed
    claims = [Block(-m * p, [p**0]) for m in _monomials(problem, extra) if problem.evident(m) != ANY]
    own, rest = gram.balanced(search, claims, blocks, lambda q: _quotients(equations, q)[0], _sizes(problem))
    claimed, total = (sum((w * c * q**2 for w, squares in part for c, q in squares), 0 * p) for part in (own, rest))
    strict = [g for g, signs in problem.given if signs == POSITIVE]
    if problem.wanted == POSITIVE and not any(
        squares[0][1].is_one() and all(q in strict or problem.evident(q) == POSITIVE for q in factors[str(weight)])
        for weight, squares in rest
    ):
        raise Failed
    scale = content(m := -claimed / p)
    multiples = zip(_quotients(equations, claimed + total)[1], equations, strict=True)
    zero = reduce(plus, (times(term(-q / scale), term(h)) for q, h in multiples), ZERO)
    terms = [
        (reduce(times, map(term, factors[str(weight)]), ONE), [(c / scale, q) for c, q in squares])
        for weight, squares in rest
    ]
    return identities.divided(
        search, problem, m / scale, partial(identities.written, search, terms, zero, term(m / scale))
    )


def plan(search: Search, problem: Problem, level: int) -> Method:
    """An identity whose multiplier m has the level's degree. With variables of either sign, degrees are kept even."""
    signless = any(problem.signs[i] == ANY for i in problem.used)
    extra = 2 * level + int(problem.p.total_degree()) % 2 if signless else level
    half = (int(problem.p.total_degree()) + extra) // 2
    if problem.p.is_zero() or math.comb(len(problem.used) + half, half) > 4 * _MOST_MONOMIALS:
        raise Failed
    with zeros.in_floats():
        return _identity(search, problem, extra)
