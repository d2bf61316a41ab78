"""Remove roots by raising both sides to a power."""

import math
from collections.abc import Container
from functools import partial
from itertools import combinations

from certify.kernel.rules import Goal
from certify.kernel.statements import NEGATIVE, NONNEGATIVE
from certify.kernel.terms import ZERO, Term, compound
from certify.prover import algebra
from certify.prover.search import Method, Proof, Search
from certify.prover.tactics import Attempts
from certify.prover.tactics.radicals import pieces, steps


def by_powers(search: Search, goal: Goal, counts: Container[int]) -> Attempts:
    """For two pieces, or up to four with square roots: compare the powers of two sides, which have fewer pieces.

    It is tried if the number of pieces is among the counts.
    Cost: a few samples; the degree is multiplied by the index.
    """
    parts = pieces.of(goal.term)
    n = math.lcm(*(piece.order for piece in parts))
    if n == 1 or len(parts) not in counts or (n > 2 and len(parts) > 2):
        return
    sides = (side for size in (1, 2) if 0 < len(parts) - size <= 2 for side in combinations(parts, size))
    in_cases = []
    for side in sides:
        other = [piece.negated() for piece in parts if piece not in side]
        big, small = pieces.added(side), pieces.added(other)
        if search.seen_signs(goal.domain, big) & NEGATIVE:
            continue
        above, below = ([s[0].power(n)] if len(s) == 1 else pieces.multiplied(s, s) for s in (list(side), other))
        difference = pieces.collected(above + [piece.negated() for piece in below])
        rest = pieces.added(_tidied(search, goal, piece) for piece in difference)
        then = partial(search.rewriting, term=rest, then=search.prove)
        compare = partial(steps.comparing, search, big=big, small=small, n=n, then=then)
        if search.plausible(goal._replace(term=rest)):
            yield partial(compare, goal)
        elif len(other) == 1 and not pieces.roots(other[0].coefficient):
            in_cases.append(partial(_by_sign, search, goal, big, other[0], compare))
    yield from in_cases


def _tidied(search: Search, goal: Goal, piece: pieces.Piece) -> pieces.Piece:
    if not piece.radicands:
        return piece
    plain = algebra.simplified(search, goal.domain, piece.coefficient)
    return piece._replace(coefficient=min(piece.coefficient, plain, key=algebra.size))


def _by_sign(search: Search, goal: Goal, big: Term, small: pieces.Piece, compare: Method) -> Proof:
    """The powers need to be compared only where the smaller side is not negative."""

    def cases(ready: Goal) -> Proof:
        plain = partial(search.rewriting, term=big - small.term, then=search.prove)
        return search.by(ready, {"rule": "cases", "on": str(compound(">=", small.coefficient, ZERO))}, compare, plain)

    return search.having(goal, [(big, NONNEGATIVE)], cases)
