"""Cut the domain into cones, each the span of its own variables, until the coefficients show the sign on every one.

Comparing two variables replaces the larger by its excess over the smaller. Sorting them all in this way, round after
round, is the method of successive difference substitutions. It settles most inequalities that touch where variables
are equal. Linear hypotheses, such as those of a box or of a triangle's sides, are cut away in the same manner.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations, product

from flint import fmpq, fmpq_mat

from certify.kernel.numbers import from_fmpq
from certify.kernel.quotients import Polynomial
from certify.kernel.rules import Goal
from certify.kernel.statements import ANY, NEGATIVE, NONNEGATIVE, NULL, POSITIVE
from certify.kernel.terms import ZERO, Term, num, over, substitute
from certify.prover.search import Failed, Method, Proof, Search
from certify.prover.tactics.polynomials.problems import (
    Planner,
    Problem,
    Untrue,
    absurdly,
    by_cases,
    entering,
    evident_at,
    once,
    relation,
    term,
)

_ON_A_FACE = 3, 5_000
# With more monomials, each cone costs enough to replay that it pays to choose the cuts.
_LONG = 100


@dataclass(frozen=True)
class _Cone:
    problem: Problem
    # Each of its variables is a linear form in the first ones, whose sign the kernel knows, over a number.
    forms: tuple[tuple[Polynomial, fmpq], ...]

    def value(self, index: int) -> Term:
        form, divisor = self.forms[index]
        return over(term(form) if divisor > 0 else -term(form), num(abs(from_fmpq(divisor))))

    def values(self) -> dict[str, Term]:
        return {self.problem.names[i]: self.value(i) for i in self.problem.used}


_Next = Callable[[_Cone], Method]


class Cutter:
    """Plans for one problem. `work` bounds the monomials that it looks at."""

    def __init__(self, search: Search, problem: Problem, work: float = float("inf")) -> None:
        if problem.wanted == POSITIVE:
            # A positive variable may become a sum of two that are only not negative.
            strict = [(problem.gens[i], POSITIVE) for i in problem.used if problem.signs[i] == POSITIVE]
            problem = replace(problem, given=(*problem.given, *strict))
        self.search, self.problem, self.work = search, problem, work
        self.whole = _Cone(problem, tuple((x, fmpq(1)) for x in problem.gens))

    def without_linear_hypotheses(self, planner: Planner) -> Method:
        def cut(cone: _Cone) -> Method:
            problem = cone.problem
            options: list[tuple[bool, int, int, Polynomial, int, dict[int, fmpq], int]] = []
            for g, signs in problem.given:
                if signs != NULL and g.total_degree() == 1 and problem.evident(g) == ANY:
                    slopes = {powers.index(1): c for powers, c in g.terms()}
                    free = [i for i in slopes if problem.signs[i] == ANY]
                    rising = free[:1] or [i for i in slopes if slopes[i] > 0]
                    options.append((not free, len(rising), len(options), g, signs, slopes, rising[0]))
            if not options:
                return self._handed(planner, cone)
            _, count, _, g, signs, slopes, i = min(options)
            if count == 1:
                return self._cut(cone, g / abs(slopes[i]), signs, (i, cut), (i, cut))
            j = next(j for j in slopes if slopes[j] < 0)
            gap = problem.gens[i] + slopes[j] / slopes[i] * problem.gens[j]
            return self._cut(cone, gap, signs, (i, cut), (j, cut))

        return self._visit(cut, self.whole)

    def by_orders(self, planner: Planner, centre: Sequence[fmpq] | None = None) -> Method:
        """One round, about the point at which all variables are equal or about another."""
        return self._visit(partial(self._round, partial(self._handed, planner), centre), self.whole)

    def by_rounds(self, rounds: int) -> Method:
        """A plain round makes corners of the simplest rational points. The later, weighted, shrink every cone."""

        def again(done: int, cone: _Cone) -> Method:
            if done == rounds:
                raise Failed
            return self._round(partial(again, done + 1), self._centre(cone) if done else None, cone)

        return self._visit(partial(again, 0), self.whole)

    def greedily(self) -> Method:
        """Always compare the pair that leaves the fewest negative coefficients, for as long as that helps."""

        def cut(cone: _Cone) -> Method:
            p, gens = cone.problem.p, cone.problem.gens

            def left(pair: tuple[int, int]) -> tuple[int, int]:
                self.search.charge(20 + len(p) / 2)
                images = ([gens[pair[0]] + gens[pair[1]] if k == i else x for k, x in enumerate(gens)] for i in pair)
                counts = [_negatives(p.compose(*image)) for image in images]
                return sum(map(bool, counts)), sum(counts)

            (open_, count), (i, j) = min((left(pair), pair) for pair in combinations(cone.problem.used, 2))
            if count >= open_ * _negatives(p) + (open_ < 2):
                raise Failed
            return self._cut(cone, gens[i] - gens[j], NONNEGATIVE, (i, cut), (j, cut))

        return self._visit(cut, self.whole)

    def _centre(self, cone: _Cone) -> list[fmpq]:
        """The mean of the cone's corners, each scaled to lie on the first simplex."""
        size = len(cone.forms)
        slopes = [[form.derivative(j).leading_coefficient() / d for j in range(size)] for form, d in cone.forms]
        corners = fmpq_mat(slopes).inv()
        return [1 / sum((abs(corners[i, j]) for i in range(size)), fmpq(0)) for j in range(size)]

    def _round(self, then: _Next, centre: Sequence[fmpq] | None, start: _Cone) -> Method:
        """Sort the variables by insertion, once each has a sign."""
        gens, scale = start.problem.gens, centre or [fmpq(1)] * len(start.forms)
        if free := [i for i in start.problem.used if start.problem.signs[i] == ANY]:
            again = partial(self._round, then, centre)
            return self._cut(start, gens[free[0]], NONNEGATIVE, (free[0], again), (free[0], again))

        def insert(chain: list[int], waiting: list[int], place: int, cone: _Cone) -> Method:
            if not waiting:
                return then(cone)
            new, rest = waiting[0], waiting[1:]
            if place == len(chain):
                return insert([*chain, new], rest, 0, cone)
            old = chain[place]
            above = new, partial(insert, chain, waiting, place + 1)
            below = old, partial(insert, [*chain[:place], new, *chain[place:]], rest, 0)
            return self._cut(cone, gens[new] / scale[new] - gens[old] / scale[old], NONNEGATIVE, above, below)

        return insert([], [i for i in start.problem.used if scale[i]], 0, start)

    def _cut(self, cone: _Cone, gap: Polynomial, signs: int, yes: tuple[int, _Next], no: tuple[int, _Next]) -> Method:
        """Where a linear form has the signs it takes the place of one variable, and elsewhere its negative does."""
        form, plans = gap.compose(*(form / divisor for form, divisor in cone.forms)), []
        for way, own, (index, then) in ((1, signs, yes), (-1, signs ^ NULL, no)):
            images, forms = list(cone.problem.gens), list(cone.forms)
            slope = gap.derivative(index).leading_coefficient()
            images[index] += (way * abs(slope) * images[index] - gap) / slope
            forms[index] = form, way * abs(slope)
            plans.append(self._visit(then, _Cone(cone.problem.at(images).with_sign(index, own), tuple(forms))))
        return once(lambda goal: by_cases(self.search, relation(term(form), signs), plans[0], plans[1], goal))

    def _visit(self, then: _Next, cone: _Cone) -> Method:
        """Close the cone if its coefficients allow it, and otherwise go on."""
        search, problem = self.search, cone.problem
        size = 25 + len(problem.p) + sum(len(g) for g, _ in problem.given)
        search.charge(size * (1 + int(problem.p.total_degree()) / 12))
        self.work -= size
        for (g, signs), (first, _) in zip(problem.given, self.problem.given, strict=True):
            if not problem.evident(g) & signs:
                return partial(self._refuted, first, signs, self._leaf(g, cone))
        if not problem.evident(problem.p) & ~problem.wanted:
            return self._leaf(problem.p, cone)
        middle = [1] * len(problem.signs)
        if problem.p(*middle) < 0 and problem.admits(middle):
            raise Untrue
        if self.work < 0:
            raise Failed
        if (index := _deciding_variable(problem)) is not None:
            with suppress(Failed):
                return self._on_a_face(index, then, cone)
        return then(cone)

    def _refuted(self, g: Polynomial, signs: int, refutation: Method, goal: Goal) -> Proof:
        return absurdly(self.search, term(g), signs, refutation, goal)

    def _leaf(self, p: Polynomial, cone: _Cone) -> Method:
        return once(lambda goal: evident_at(self.search, replace(cone.problem, p=p, given=()), cone.values(), goal))

    def _on_a_face(self, index: int, then: _Next, cone: _Cone) -> Method:
        """Only strictness is in doubt: a variable is positive, or else it is zero."""
        search, problem, name = self.search, cone.problem, cone.problem.names[index]
        face = problem.at([0 * x if i == index else x for i, x in enumerate(problem.gens)])
        plan = Cutter(search, face, _ON_A_FACE[1]).without_linear_hypotheses(partial(by_rounds, search, *_ON_A_FACE))
        inside = self._visit(then, replace(cone, problem=problem.with_sign(index, POSITIVE)))

        def pinned(goal: Goal) -> Proof:
            reasons = [substitute(term(g), {name: ZERO}) for g, _ in problem.given]
            return search.by(goal, {"rule": "pin", "var": name}, partial(entering, search, face, plan, reasons, {}))

        def proof(goal: Goal) -> Proof:
            reasons = [term(g) for g, _ in self.problem.given]
            on_it = partial(entering, search, problem.with_sign(index, NULL), pinned, reasons, cone.values())
            return by_cases(search, relation(cone.value(index), POSITIVE), inside, on_it, goal)

        return proof

    def _handed(self, planner: Planner, cone: _Cone) -> Method:
        """Leave the cone to a planner, with its variables in an order that makes symmetric cones the same problem."""
        problem, gens = cone.problem, cone.problem.gens
        kept = [n for n, hypothesis in enumerate(problem.given) if not problem.is_idle(*hypothesis)]
        problem = replace(problem, given=tuple(problem.given[n] for n in kept))
        if cone is self.whole and len(kept) == len(self.problem.given):
            return planner(problem)
        ones, used = [1] * len(gens), problem.used
        slopes = {i: problem.p.derivative(i) for i in used}
        order = sorted(used, key=lambda i: (slopes[i](*ones), slopes[i].derivative(i)(*ones)))
        place = dict(zip(order, used, strict=True)) if cone is not self.whole and not problem.equations else {}
        # A weak inequality holds on the closed cone, and cones that differ only in their faces are then alike.
        closure, source = 0 if kept else problem.wanted & NULL, {new: old for old, new in place.items()}
        signs = tuple(problem.signs[source.get(i, i)] | closure for i in range(len(gens)))
        problem = replace(problem.at([gens[place.get(i, i)] for i in range(len(gens))]), signs=signs)
        plan = planner(problem)

        def proof(goal: Goal) -> Proof:
            values = {problem.names[i]: cone.value(source.get(i, i)) for i in used}
            return entering(self.search, problem, plan, [term(self.problem.given[n][0]) for n in kept], values, goal)

        return proof


def _negatives(p: Polynomial) -> int:
    return sum(c < 0 for c in p.coeffs())


def _deciding_variable(problem: Problem) -> int | None:
    """One that, if it were not zero, would settle a strict claim or contradict a hypothesis."""
    doubts = [
        g for g, signs in problem.given if (seen := problem.evident(g)) not in (NULL, ANY) and seen & signs == NULL
    ]
    weak = [i for i in problem.used if problem.signs[i] == NONNEGATIVE]
    for g, i in product(doubts, weak):
        if len(g) == 1 and g.degrees()[i] > 0 or not problem.with_sign(i, POSITIVE).evident(g) & NULL:
            return i
    if not problem.evident(problem.p) & NEGATIVE:
        sums = (g for g, signs in problem.given if signs == POSITIVE and problem.evident(g) == NONNEGATIVE)
        return next((i for g in sums for i in weak if g.degrees()[i] > 0), None)
    return None


def by_rounds(search: Search, rounds: int, work: float, problem: Problem) -> Method:
    """By rounds of differences, or by chosen cuts if those make fewer cones."""
    cutter = Cutter(search, problem, work)
    plan = cutter.by_rounds(rounds)
    if (used := work - cutter.work) > 5 * len(problem.p) > 5 * _LONG and ANY not in (
        problem.signs[i] for i in problem.used
    ):
        rival = Cutter(search, problem, used)
        with suppress(Failed):
            shorter = rival.greedily()
            return shorter if rival.work > 0 else plan
    return plan
