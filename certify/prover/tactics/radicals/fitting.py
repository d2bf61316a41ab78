"""Rational functions that are close to given roots: the families to choose from, and the fit of their coefficients.

A member is a product of the root's own factors, times or over a form with no negative coefficient. Roots that a
symmetry of the goal exchanges get the same coefficients.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache
from itertools import combinations_with_replacement, pairwise, product
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from certify.kernel.statements import NONNEGATIVE, POSITIVE, Condition
from certify.kernel.terms import ONE, Term, num, times
from certify.prover import algebra
from certify.prover.search import Search
from certify.prover.tactics.radicals import pieces
from certify.prover.tactics.radicals.cloud import Cloud, Floats

_MOST_COEFFICIENTS, _MOST_PRODUCTS, _HIGHEST_DEGREE, _ROUNDS = 24, 100, 30, 30
_DENOMINATORS = np.array([*range(1, 41), 48, 60, 72, 90, 120, 240])
# The work after which no further family is tried.
_FOR_A_GOAL, _FOR_A_SEARCH = 150_000, 400_000


class Factor(NamedTuple):
    term: Term
    degree: int
    homogeneous: bool = True


Powers = dict[Factor, Fraction]


class Member(NamedTuple):
    """The product of the powers, times the form to the power `way`. Each monomial has the number of its coefficient."""

    powers: Powers
    monomials: list[tuple[Term, int]]
    degree: int
    way: int

    @property
    def base(self) -> Term:
        return pieces.product(sorted(((f.term, n) for f, n in self.powers.items()), key=lambda pair: pair[1] < 0))

    @property
    def shape(self) -> Powers:
        """The powers, with a stand-in for the form."""
        form = pieces.total(times(num(number + 1), monomial) for monomial, number in self.monomials)
        return self.powers | {Factor(form, self.degree): Fraction(self.way)}

    def form(self, coefficients: Sequence[Fraction]) -> Term:
        return pieces.total(times(num(coefficients[number]), monomial) for monomial, number in self.monomials)

    def term(self, coefficients: Sequence[Fraction]) -> Term:
        return pieces.product([(self.form(coefficients), self.way)], self.base)


Family = list[Member]


class Fitted(NamedTuple):
    terms: list[Term]
    needs: list[Condition]  # Under these the terms are positive.


class Group(NamedTuple):
    """Roots that are fitted together, and their families, each with about the degree that it leads to.

    `errors` takes values by trial, root and point. The squares of what it gives add up, over the roots, to the share
    of the goal's margin that is lost at the point.
    """

    families: list[tuple[int, Family]]
    errors: Callable[[Floats], Floats]
    any_scale: bool


@dataclass
class _Memory:
    """By goal: the fits of one family and of one for each group, for a later turn of the search, and their work."""

    singles: dict[object, dict[tuple[int, int], tuple[float, Floats]]] = field(default_factory=dict)
    results: dict[object, dict[tuple[int, ...], list[Fitted] | None]] = field(default_factory=dict)
    work: Counter[object] = field(default_factory=Counter)


_MEMORIES: WeakKeyDictionary[Search, _Memory] = WeakKeyDictionary()


def factored(search: Search, cloud: Cloud, power: Term, n: int) -> Powers:
    """The n-th root of a term as powers of factors that are not negative, but for a constant."""
    field, (form,) = search.forms(cloud.goal.domain, power)
    found = {}
    for p, k in field.factors(form)[1]:
        search.charge(20 + 5 * len(p))
        if (term := field.polynomial_term(p)).variables and pieces.is_algebraic(term):
            degrees = {sum(powers) for powers in p.monoms()}
            plain = len(degrees) == 1 and all(atom.op == "var" for atom in algebra.degrees(field, p))
            if sign := cloud.sign(term):
                found[Factor(field.polynomial_term(sign * p), int(max(degrees)), plain)] = Fraction(k, n)
            else:
                found[Factor(term**2, 2 * int(max(degrees)), plain)] = Fraction(k, 2 * n)
    return found


def degree(powers: Powers) -> Fraction:
    return sum((factor.degree * n for factor, n in powers.items()), Fraction())


def combined(a: Powers, j: int, b: Powers, k: int) -> Powers:
    """Of a^j b^k."""
    return {factor: j * a.get(factor, Fraction()) + k * b.get(factor, 0) for factor in a | b}


def spread(summands: Sequence[Powers]) -> int:
    """The degree of a sum, once its denominators are cleared and its common factors taken out."""
    common = {factor: min(s.get(factor, Fraction()) for s in summands) for summand in summands for factor in summand}
    return int(max(map(degree, summands)) - degree(common))


def families(cloud: Cloud, roots: Sequence[Term], shapes: Sequence[Powers], any_scale: bool) -> Iterator[Family]:
    """With `any_scale`, only the ratios between the members matter."""
    orbits = [{f: cloud.orbit(root, f.term) for f in shape} for root, shape in zip(roots, shapes, strict=True)]
    choices = {
        orbit[factor]: sorted({0, math.floor(n), math.ceil(n)}, key=abs)
        for orbit, shape in zip(orbits, shapes, strict=True)
        for factor, n in shape.items()
    }
    degrees = set(map(degree, shapes))
    homogeneous = len(degrees) == 1 and all(factor.homogeneous for shape in shapes for factor in shape)
    homogeneous &= any_scale or min(degrees).denominator == 1

    @cache
    def monomials(root: Term, n: int) -> list[tuple[Term, str]]:
        rows = combinations_with_replacement([*cloud.variables, *[ONE] * (not homogeneous)], n)
        found = (pieces.product((x, row.count(x)) for x in dict.fromkeys(row) if x is not ONE) for row in rows)
        return [(m, cloud.orbit(root, m)) for m in found if cloud.goal.domain.shows(m, NONNEGATIVE)]

    for picked in sorted(product(*list(choices.values())[:8]), key=lambda row: sum(map(abs, row)))[:_MOST_PRODUCTS]:
        chosen = dict(zip(choices, picked, strict=False))
        bases = [{f: Fraction(chosen[key]) for f, key in orbit.items() if chosen.get(key)} for orbit in orbits]
        sizes = [int(degree(base)) for base in bases]
        if not homogeneous:
            options = [(bases, [n] * len(roots)) for n in (0, 1, -1, 2, -2)]
        elif any_scale:
            wholes = sorted({end + n for n in range(3) for end, n in ((max(sizes), n), (min(sizes), -n))})
            options = [(bases, [whole - size for size in sizes]) for whole in wholes]
        else:
            sums = [Factor(pieces.total(x for x in cloud.variables if x.name in r.variables), 1) for r in roots]
            divided = [combined(base, 1, {s: Fraction(1)}, -1) for base, s in zip(bases, sums, strict=True)]
            options = [(b, [int(min(degrees)) - size + k for size in sizes]) for k, b in enumerate((bases, divided))]
        for powers, wanted in options:
            cloud.search.charge(10 * len(roots))
            if max(map(abs, wanted)) <= 3:
                numbers: dict[str, int] = {}
                family = []
                for root, base, n in zip(roots, powers, wanted, strict=True):
                    numbered = [(m, numbers.setdefault(key, len(numbers))) for m, key in monomials(root, abs(n))]
                    family.append(Member(base, numbered, abs(n), -1 if n < 0 else 1))
                if len(numbers) <= _MOST_COEFFICIENTS and all(member.monomials for member in family):
                    yield family


def _count(family: Family) -> int:
    return 1 + max(number for member in family for _, number in member.monomials)


def above_tangent(t: Floats | float, m: Floats | float, n: int) -> Floats:
    """The signed square root of t^n less its tangent at m."""
    return np.asarray((t - m) * np.sqrt(sum((k + 1) * t ** (n - 2 - k) * m**k for k in range(n - 1))))


class _Fit:
    """One family for each of some groups. A trial is a row of all their coefficients."""

    def __init__(self, cloud: Cloud, chosen: Sequence[tuple[Group, Family]]) -> None:
        self.cloud, self.chosen, self.tables = cloud, chosen, []
        ends = np.cumsum([0, *(_count(family) for _, family in chosen)])
        self.parts, self.count = [slice(*pair) for pair in pairwise(ends)], ends[-1]
        for _, family in chosen:
            table = np.zeros((_count(family), len(family), cloud.count))
            for row, member in enumerate(family):
                for monomial, number in member.monomials:
                    table[number, row] += cloud(monomial)
            inverted = np.array([[member.way < 0] for member in family])
            self.tables.append((table, np.array([cloud(member.base) for member in family]), inverted))

    def errors(self, trials: Floats) -> Floats:
        found = []
        for (group, _), part, (table, bases, inverted) in zip(self.chosen, self.parts, self.tables, strict=True):
            forms = np.einsum("tc,crp->trp", trials[:, part], table)
            self.cloud.search.charge(20 + forms.size / 150)
            found.append(group.errors(bases * (np.where(inverted, 1 / forms, forms) if inverted.any() else forms)))
        return np.concatenate(found, axis=1)

    def losses(self, trials: Floats) -> Floats:
        return np.asarray(np.fmin((self.errors(trials) ** 2).sum(axis=1), 1e100))

    def minimax(self, at: Floats) -> tuple[float, Floats]:
        """Lawson's method: least squares by Gauss and Newton, with ever more weight where the loss is large."""
        weights, best = np.full(self.cloud.count, 1 / self.cloud.count), (math.inf, at)
        for turn in range(_ROUNDS):
            at, free = at.copy(), np.ones(self.count, bool)
            for (group, _), part in zip(self.chosen, self.parts, strict=True):
                if group.any_scale:
                    at[part] /= at[part].max()
                    free[part.start + np.argmax(at[part])] = False
            errors = self.errors(np.vstack([at, at + 1e-7 * np.eye(self.count)[free]]))
            if not np.all(abs(errors) < 1e50):
                break
            loss = (errors[0] ** 2).sum(axis=0)
            best = min(best, (float(loss.max()), at), key=lambda pair: pair[0])
            if best[0] < 0.6 or not free.any():
                break
            if turn > 2:
                weights *= np.clip(loss, 0.1, 10)
                weights /= weights.sum()
            rows = (errors * np.sqrt(weights)).reshape(len(errors), -1)
            self.cloud.search.charge(50 + rows.size / 200)
            step = np.zeros(self.count)
            step[free] = _step((rows[1:] - rows[0]) / 1e-7, rows[0], at[free])
            trials = at + np.outer([1, 0.7, 0.25, 0], step)
            means = (self.losses(trials) * weights).sum(axis=1)
            at = trials[np.argmin(means)]
            # No maximum is below a mean.
            if means.min() > max(1.05, 0.8 * means[-1]):
                break
        return best

    def rounded(self, at: Floats) -> list[Fitted] | None:
        """With the least denominator that leaves no point with a loss beyond its margin."""
        tops = np.rint(np.outer(_DENOMINATORS, at))
        passing = np.flatnonzero(self.losses(tops / _DENOMINATORS[:, None]).max(axis=1) <= 1 + 1e-9)
        if not passing.size:
            return None
        found = []
        for (group, family), part in zip(self.chosen, self.parts, strict=True):
            row = [int(top) for top in tops[passing[0], part]]
            exact = [
                Fraction(top, math.gcd(*row) if group.any_scale else int(_DENOMINATORS[passing[0]])) for top in row
            ]
            positive = [*(f.term for member in family for f in member.powers), *(m.form(exact) for m in family)]
            found.append(Fitted([member.term(exact) for member in family], [(term, POSITIVE) for term in positive]))
        return found


def _step(slopes: Floats, errors: Floats, at: Floats) -> Floats:
    """The step of least squares, with each coefficient that it would make negative taken to zero instead."""
    # One factorisation leaves a small problem for each choice of the coefficients that are free.
    triangle = np.linalg.qr(np.vstack([slopes, errors]).T, mode="r")
    rows = np.vstack([triangle, 1e-3 * np.eye(len(at), len(at) + 1)])
    matrix, step, free = rows[:, :-1], -at, np.ones(len(at), bool)
    while free.any():
        step[free] = np.linalg.lstsq(matrix[:, free], -rows[:, -1] - matrix[:, ~free] @ step[~free], rcond=None)[0]
        if (at + step)[worst := np.argmin(at + step)] >= 0:
            break
        step[worst], free[worst] = -at[worst], False
    return step


def fitted(cloud: Cloud, groups: Sequence[Group]) -> Iterator[list[Fitted]]:
    """A function for each root of each group, such that the goal seems to survive. Those of low degree come first."""
    search, goal = cloud.search, cloud.goal
    memory = _MEMORIES.setdefault(search, _Memory())
    key = goal.domain.ranges, goal.domain.given, tuple(goal.domain.facts.items()), goal.term, groups[0].any_scale
    singles, known = memory.singles.setdefault(key, {}), memory.results.setdefault(key, {})

    def alone(group: int, index: int) -> tuple[float, Floats]:
        if (group, index) not in singles:
            fit = _Fit(cloud, [(groups[group], groups[group].families[index][1])])
            singles[group, index] = fit.minimax(np.ones(fit.count))
        return singles[group, index]

    def together(row: tuple[int, ...]) -> list[Fitted] | None:
        if not all(alone(*pair)[0] < 1.5 for pair in enumerate(row)):
            return None
        fit = _Fit(cloud, [(group, group.families[index][1]) for group, index in zip(groups, row, strict=True)])
        loss, at = fit.minimax(np.hstack([alone(*pair)[1] for pair in enumerate(row)])) if row[1:] else alone(0, row[0])
        return fit.rounded(at) if loss < 1.5 else None

    rows: list[tuple[int, int, tuple[int, ...]]] = [(0, 0, ())]
    for group in groups:
        counts = [_count(family) for _, family in group.families]
        search.charge(len(rows) * len(group.families) / 5)
        longer = (
            (so_far + cost, count + counts[index], (*row, index))
            for so_far, count, row in rows
            for index, (cost, _) in enumerate(group.families)
        )
        rows = sorted(row for row in longer if row[0] <= _HIGHEST_DEGREE)[:1000]
    for _, _, row in rows:
        if row not in known:
            if memory.work[key] > _FOR_A_GOAL or memory.work.total() > _FOR_A_SEARCH:
                return
            before = search.spent
            known[row] = together(row)
            memory.work[key] += int(search.spent - before)
        if (found := known[row]) is not None:
            yield found
