"""A thousand points of a goal's domain in floats, crowded where the goal is tight. They steer and decide nothing."""

import operator
from collections.abc import Callable
from fractions import Fraction
from itertools import permutations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from certify.kernel.rules import Goal
from certify.kernel.statements import NEGATIVE, NULL, POSITIVE, condition
from certify.kernel.terms import Term, call, num, subterms, var
from certify.prover import algebra
from certify.prover.search import Failed, Search
from certify.prover.tactics import Attempts

Floats = NDArray[np.float64]
_OPERATIONS: dict[str, Callable[..., Any]] = {"div": np.divide, "pow": np.power, "sqrt": np.sqrt}
_OPERATIONS |= {name: getattr(operator, name) for name in ("add", "sub", "mul", "neg")}
# Beside the size of its summands, a sum below this is rounding.
NOISE = 1e-13
_PATTERNS, _SPREAD, _WALKERS, _FEWEST, _MOST_VARIABLES = 450, 300, 40, 60, 8


def quietly(attempts: Attempts) -> Attempts:
    """Floats overflow and lose their values at some points, which is no news to the user."""
    while True:
        with np.errstate(all="ignore"):
            attempt = next(attempts, None)
        if attempt is None:
            return
        yield attempt


def evaluate(term: Term, known: dict[Term, Any]) -> Any:
    """The values of an algebraic term. Those of its subterms are added to the known ones."""
    if term not in known:
        for node in subterms(term):
            if node.op == "num":
                known[node] = np.float64(node.value if abs(node.value) < 1e300 else np.nan)
            elif node not in known:
                known[node] = _OPERATIONS[node.op](*(known[arg] for arg in node.args))
    return known[term]


def _size(term: Term, known: dict[Term, Any]) -> Any:
    """The sum of the summands' sizes."""
    evaluate(term, known)
    size, waiting = 0, [term]
    while waiting:
        if (node := waiting.pop()).op in ("add", "sub", "neg"):
            waiting += node.args
        else:
            size += abs(known[node])
    return size


class Cloud:
    """A point is drawn as the logarithms of its distances along the ranges, and then moved to meet an equation."""

    def __init__(self, search: Search, goal: Goal) -> None:
        self.search, self.goal, domain = search, goal, goal.domain
        self.variables = [var(name) for name in domain.by_name]
        self._hulls = [(float(hull.lo), float(hull.hi)) for hull in map(domain.enclose, self.variables)]
        self._conditions = [condition(hypothesis) for hypothesis in domain.given]
        self._conditions += [c for b in domain.ranges for c in b.membership(var(b.name)) if len(c[0].variables) > 1]
        self._equations = [term for term, signs in self._conditions if signs == NULL]
        if len(self._equations) > 1 or len(self.variables) > _MOST_VARIABLES:
            raise Failed
        search.charge(2_000 + 25 * len(subterms(goal.term)) + sum(150 * len(subterms(c[0])) for c in self._conditions))
        self._known = self._places(*self._drawn(np.random.default_rng(0)))
        self.count = len(self._known[self.variables[0]])
        if self.count < _FEWEST or not self.holds(goal.term):
            raise Failed
        self.size = _size(goal.term, self._known)
        self.gap = np.maximum(self(goal.term), 0) + NOISE * self.size
        self._images = self._symmetries()
        self._admitted: list[Floats] = []

    def __call__(self, term: Term) -> Floats:
        return np.broadcast_to(evaluate(term, self._known), self.count)

    def holds(self, term: Term) -> bool:
        """Whether the term is nowhere seen to be negative."""
        self.search.charge(len(subterms(term)))
        return not np.any(self(term) < -10 * NOISE * _size(term, self._known))

    def admits(self, term: Term) -> bool:
        """Whether the term holds, and is not one that was admitted before, in another spelling."""
        if not self.holds(term) or any(np.allclose(self(term), earlier) for earlier in self._admitted):
            return False
        self._admitted.append(self(term))
        return True

    def centre(self) -> dict[str, Term] | None:
        """Of the tightest points whose coordinates have simple squares, the one where these are most alike."""
        self.search.charge(1_000)
        points = np.array([self(x) for x in self.variables])
        order = np.lexsort((np.ptp(points, axis=0), np.maximum(self.gap / self.size, 100 * NOISE)))
        for point in (point for point in points.T[order[:200]] if np.all(abs(point) < 1e6)):
            squares = [Fraction(x * x).limit_denominator(400) for x in point]
            if all(abs(float(q) - x * x) < 1e-10 for q, x in zip(squares, point, strict=True)):
                sizes = [algebra.simplified(self.search, self.goal.domain, call("sqrt", num(q))) for q in squares]
                return {v.name: -s if x < 0 else s for v, s, x in zip(self.variables, sizes, point, strict=True)}
        return None

    def sign(self, term: Term) -> int:
        """1 or -1 if the term never has the other sign, and else 0."""
        return 1 if self.holds(term) else -1 if self.holds(-term) else 0

    def orbit(self, *terms: Term) -> str:
        """A key that two lists of terms share if a symmetry of the goal takes one to the other."""
        mixed = sum(np.sqrt(k + 2) * np.log1p(abs(evaluate(term, self._images))) for k, term in enumerate(terms))
        return f"{np.mean(np.sin(mixed)):.9f}"

    def _symmetries(self) -> dict[Term, Any]:
        """The images of one ordinary point under the permutations that keep the goal."""
        n = len(self.variables)
        orders = np.array(list(permutations(range(n))) if n < 6 else [np.roll(range(n), k) for k in range(n)])
        points = np.array([self(x) for x in self.variables])
        sizes = np.sort(abs(points), axis=0)
        images = points[:, np.argmax(np.diff(sizes, axis=0, prepend=0).min(axis=0) / sizes[-1])][orders.T]
        values = evaluate(self.goal.term, dict(zip(self.variables, images, strict=True)))
        return dict(zip(self.variables, images[:, np.isclose(values, values[0], 1e-9, 0)], strict=True))

    def _places(self, logs: Floats, signs: Floats) -> dict[Term, Any]:
        places = {}
        for x, (lo, hi), u, sign in zip(self.variables, self._hulls, np.exp(logs), signs, strict=True):
            if np.isfinite(lo):
                places[x] = lo + (u if np.isinf(hi) else (hi - lo) * u / (1 + u))
            else:
                places[x] = sign * u if np.isinf(hi) else hi - u
        return places

    def _drawn(self, random: np.random.Generator) -> tuple[Floats, Floats]:
        """Points near those whose coordinates are 0 or in simple ratios, points all over, and descents from these."""
        n = len(self.variables)
        shape = (n, _PATTERNS)
        logs = np.log(random.choice([0.0, 0, 1, 1, 1, 1, 1, 2, 3], shape))
        small = -random.uniform(1, 13, _PATTERNS) * np.where(random.random(shape) < 0.6, 1, random.random(shape))
        logs = np.where(np.isinf(logs), small, logs)
        logs += random.normal(size=shape) * random.choice([0, 1e-3, 1e-2, 0.1, 0.3], _PATTERNS)
        logs += random.normal(size=_PATTERNS) * random.choice([0, 0, 1, 3], _PATTERNS)
        logs[:, :6] = np.log([1, 2, 3, 1 / 2, 1 / 3, 1 / 4])
        logs = np.hstack([logs, random.normal(size=(n, _SPREAD)) * random.choice([0.5, 1, 2, 4], _SPREAD)])
        signs = random.choice([-1.0, 1.0], logs.shape)
        signs[:, :6] = 1
        found = [(self._onto(logs, signs, *self._equations), signs)]
        for term, wanted in self._conditions[:4] if not self._equations else ():
            inwards = 1e-7 if wanted & POSITIVE else -1e-7
            found.append((self._onto(logs[:, ::3], signs[:, ::3], term, beyond=inwards), signs[:, ::3]))
        logs, signs = (np.hstack(arrays) for arrays in zip(*found, strict=True))
        slack = self._slack(logs, signs)
        starts = _PATTERNS + np.argsort(slack[_PATTERNS:], kind="stable")[: 3 * _WALKERS : 3]
        at, ways, least = logs[:, starts], signs[:, starts], slack[starts]
        for turn in range(12):
            moved = self._onto(at + random.normal(size=at.shape) * 0.75**turn, ways, *self._equations)
            lower = (new := self._slack(moved, ways)) < least
            at, least = np.where(lower, moved, at), np.where(lower, new, least)
            if turn % 4 == 3:
                logs, signs, slack = np.hstack([logs, at]), np.hstack([signs, ways]), np.hstack([slack, least])
        return logs[:, np.isfinite(slack)], signs[:, np.isfinite(slack)]

    def _slack(self, logs: Floats, signs: Floats) -> Floats:
        """The goal's value beside its size, or infinity off the domain."""
        places = self._places(logs, signs)
        slack = evaluate(self.goal.term, places) / _size(self.goal.term, places)
        for term, wanted in self._conditions:
            value = evaluate(term, places)
            fails = abs(value) > NOISE * _size(term, places)
            fails &= ((value < 0) & (not wanted & NEGATIVE)) | ((value > 0) & (not wanted & POSITIVE))
            slack = np.where(fails | np.isnan(value), np.inf, slack)
        return np.where(np.isnan(slack), np.inf, slack)

    def _onto(self, logs: Floats, signs: Floats, zero: Term | None = None, *, beyond: float = 0) -> Floats:
        """Move to the term's zero by bisection: all its variables together, or failing that the last one alone."""
        if zero is None:
            return logs
        used = np.array([[x.name in zero.variables] for x in self.variables], float)
        last = used * (np.cumsum(used, axis=0) == used.sum())

        def above(way: Floats, by: Any) -> Any:
            return evaluate(zero, self._places(logs + way * by, signs)) > 0

        way = np.where(above(used, -15) != above(used, 15), used, last)
        rising = np.where(above(way, 15), 1.0, -1.0)
        by = np.where(above(way, -15) != above(way, 15), 0, np.nan)
        for turn in range(1, 56):
            by += np.where(above(way, by), -15, 15) * rising / 2**turn
        return logs + way * (by + beyond * rising)
