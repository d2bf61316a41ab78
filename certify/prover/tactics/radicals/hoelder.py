"""Bound a sum of roots as a whole, by Hoelder's inequality with fitted weights."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from certify.kernel.rules import Goal
from certify.kernel.statements import NONNEGATIVE, POSITIVE
from certify.kernel.terms import Term, over
from certify.prover.search import Method, Proof, Search
from certify.prover.tactics import Attempts
from certify.prover.tactics.radicals import fitting, pieces, steps
from certify.prover.tactics.radicals.cloud import Cloud, Floats
from certify.prover.tactics.radicals.pieces import Piece, raised, total


def by_weights(search: Search, cloud: Cloud) -> Attempts:
    """For two sums of pieces that are not negative: bound the n-th power of each by Hoelder's inequality.

    It is exact where the weights are in proportion to the pieces, so they are fitted to be so where the goal is tight.
    Cost: up to 150,000 for the fit, and a rational goal of degree up to about 30.
    """
    goal = cloud.goal
    parts = pieces.of(goal.term)
    signs = [cloud.sign(piece.term) for piece in parts]
    sides = [[p if way > 0 else p.negated() for p, s in zip(parts, signs, strict=True) if s == way] for way in (1, -1)]
    n = math.lcm(*(piece.order for side in sides if len(side) > 1 for piece in side))
    if set(signs) != {1, -1} or not 1 < n <= 4:
        return
    small = cloud(pieces.added(sides[1]))
    margin = np.expm1(n * np.log1p(cloud.gap / small))
    groups = [_weights(search, cloud, side, n, side is sides[1], margin) for side in sides if len(side) > 1]
    for found in fitting.fitted(cloud, groups):
        weights = [found[-index].terms if len(side) > 1 else [] for index, side in enumerate(sides)]
        lower, upper = (
            _hoelder([piece.power(n).term for piece in side], w, n, side is sides[1])
            for side, w in zip(sides, weights, strict=True)
        )
        needs = [condition for fit in found for condition in fit.needs]
        needs += [(piece.term, POSITIVE) for piece in sides[0] if weights[0]]
        if cloud.admits(lower - upper):
            prove = partial(_weighing, search, sides=sides, weights=weights, n=n, rational=lower - upper)
            yield partial(steps.inside, search, goal, needs, prove)


def _weights(search: Search, cloud: Cloud, side: list[Piece], n: int, upper: bool, margin: Floats) -> fitting.Group:
    roots = [piece.term for piece in side]
    shapes = [fitting.factored(search, cloud, piece.power(n).term, n) for piece in side]
    shares = np.array([cloud(root) for root in roots]) / cloud(total(roots))
    scale = np.sqrt(shares / margin)

    def errors(weights: Floats) -> Floats:
        ratio = weights / weights.sum(axis=1, keepdims=True) / shares
        if upper:
            return np.asarray(scale * fitting.above_tangent(1 / ratio, 1, n) * np.sqrt(ratio))
        return scale * fitting.above_tangent(ratio, 1, n + 1)

    def degree(family: fitting.Family) -> int:
        weights = [member.shape for member in family]
        pairs = zip(shapes, weights, strict=True)
        if upper:
            return (n - 1) * fitting.spread(weights) + fitting.spread(
                [fitting.combined(x, n, w, 1 - n) for x, w in pairs]
            )
        return max(
            (n + 1) * fitting.spread(weights), fitting.spread([fitting.combined(x, -n, w, n + 1) for x, w in pairs])
        )

    return fitting.Group([(degree(f), f) for f in fitting.families(cloud, roots, shapes, True)], errors, True)


def _hoelder(powers: Sequence[Term], weights: Sequence[Term], n: int, upper: bool) -> Term:
    """A bound on the n-th power of a sum, from those of its summands. A single summand has no weight."""
    if not weights:
        return powers[0]
    pairs = zip(powers, weights, strict=True)
    if upper:
        return raised(total(weights), n - 1) * total(over(x, raised(w, n - 1)) for x, w in pairs)
    return total(weights) ** (n + 1) / total(w ** (n + 1) / x for x, w in pairs)


def _weighing(
    search: Search, goal: Goal, sides: list[list[Piece]], weights: list[list[Term]], n: int, rational: Term
) -> Proof:
    big, small = ([piece.term for piece in side] for side in sides)
    lower, upper = (_hoelder([x**n for x in s], w, n, s is small) for s, w in zip((big, small), weights, strict=True))
    links: list[tuple[Term, int, Method]] = [
        (lower - upper, goal.signs, partial(search.rewriting, term=rational, then=search.prove))
    ]
    if weights[0]:
        method = partial(steps.radon, search, tops=weights[0], bottoms=big, n=n + 1, upper=False)
        links.insert(0, (total(big) ** n - lower, NONNEGATIVE, method))
    if weights[1]:
        method = partial(steps.radon, search, tops=small, bottoms=weights[1], n=n, upper=True)
        links.append((upper - total(small) ** n, NONNEGATIVE, method))
    compare = partial(steps.comparing, search, big=total(big), small=total(small), n=n)
    then = partial(steps.chained, search, links=links)
    return search.having(goal, [(x, NONNEGATIVE) for x in small], partial(compare, then=then))
