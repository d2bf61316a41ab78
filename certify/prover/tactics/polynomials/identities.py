"""From exact sums of squares to steps."""

from collections.abc import Sequence
from functools import partial, reduce
from operator import add

from flint import fmpq

from certify.kernel.numbers import from_fmpq
from certify.kernel.quotients import Polynomial
from certify.kernel.rules import Goal
from certify.kernel.statements import NONNEGATIVE, POSITIVE
from certify.kernel.terms import ONE, ZERO, Term, compound, num, over, plus, times
from certify.prover.search import Failed, Method, Proof, Search
from certify.prover.tactics.polynomials.problems import Problem, absurdly, by_cases, content, evidently, relation, term

Squares = list[tuple[fmpq, Polynomial]]
# A longer sum of squares is proved apart, to keep within the limit on one text.
_LONG = 3_000


def completed(gram: list[list[fmpq]], basis: Sequence[Polynomial]) -> Squares:
    """Complete the square in each element of the basis in turn. A weight that is not positive shows a failure."""
    found = []
    while basis:
        (pivot, *row), *rest = gram
        if pivot:
            q = basis[0] + sum((c / pivot * b for c, b in zip(row, basis[1:], strict=True)), 0 * basis[0])
            found.append((pivot * content(q) ** 2, q / content(q)))
        elif any(row):
            return [(pivot, basis[0])]
        ratios = [line[0] / pivot if pivot else 0 for line in rest]
        gram = [[x - r * c for x, c in zip(line[1:], row, strict=True)] for r, line in zip(ratios, rest, strict=True)]
        basis = basis[1:]
    return found


def quadratic(search: Search, problem: Problem) -> Method:
    """A quadratic form has only one Gram matrix, so it needs no solver."""
    p, used = problem.p, problem.used
    if p.total_degree() != 2:
        raise Failed
    search.charge(5 * len(used) ** 2)
    gram = [[p.derivative(i).derivative(j).leading_coefficient() / 2 for j in used] for i in used]
    order = sorted(range(len(used)), key=lambda n: problem.signs[used[n]] == POSITIVE)
    squares = completed([[gram[i][j] for j in order] for i in order], [problem.gens[used[n]] for n in order])
    is_strict = any(problem.evident(q) == POSITIVE for _, q in squares)
    if any(c <= 0 for c, _ in squares) or (problem.wanted == POSITIVE and not is_strict):
        raise Failed
    return partial(written, search, [(ONE, squares)], ZERO, ONE)


def written(search: Search, terms: list[tuple[Term, Squares]], zero: Term, divisor: Term, goal: Goal) -> Proof:
    total, steps = zero, Proof()
    for weight, squares in terms:
        sum_ = reduce(plus, (times(num(from_fmpq(c)), term(q) ** 2) for c, q in squares), ZERO)
        if sum_.size > _LONG:
            short = term(reduce(add, (c * q**2 for c, q in squares)))
            step = search.lemma(short, NONNEGATIVE)
            lemma, goal = search.subgoals(goal, step)
            steps, sum_ = [*steps, step, *evidently(search, sum_, lemma)], short
        total = plus(total, times(weight, sum_))
    return steps + evidently(search, over(total, divisor), goal)


def divided(search: Search, problem: Problem, m: Polynomial, method: Method) -> Method:
    """The multiplier has to be positive, but perhaps at the origin, where a form is zero."""
    if problem.evident(m) == POSITIVE:
        return method
    if any(problem.with_sign(i, POSITIVE).evident(m) != POSITIVE for i in problem.used):
        raise Failed
    at_origin: Method = search.enclose
    for g in (g for g, signs in problem.given if signs == POSITIVE):
        at_origin = partial(absurdly, search, term(g), POSITIVE, search.enclose)
    for x in (term(problem.gens[i]) for i in problem.used):
        at_origin = partial(by_cases, search, compound("=", x, ZERO), at_origin, partial(_positive, search, term(m)))
    return partial(by_cases, search, relation(term(m), POSITIVE), method, at_origin)


def _positive(search: Search, m: Term, goal: Goal) -> Proof:
    return search.by(goal, {"rule": "absurd", "term": str(m), "is": "> 0"}, search.enclose, search.enclose)
