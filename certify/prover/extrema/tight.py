"""Prove a bound that is only just true. Bisection can, with more bits, and with multipliers at borders and kinks."""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache, partial
from itertools import combinations

from flint import arb, arb_mat

from certify.kernel.functions import derivative
from certify.kernel.intervals import Interval
from certify.kernel.rules import Goal
from certify.kernel.statements import NONNEGATIVE, NONPOSITIVE, NULL, Range, condition
from certify.kernel.terms import RELATIONS, ZERO, Term, compound, num, replace, var
from certify.prover import algebra, numeric
from certify.prover.boxes import Bisection
from certify.prover.compounds.logic.facts import as_formula
from certify.prover.numeric import Place
from certify.prover.recognise import simplest
from certify.prover.search import Failed, Likely, Proof, Search
from certify.prover.tactics.pieces import switches

# The work that the other tactics get for a piece that is infinite, or reaches a singularity.
_TURN = 30_000
_slope = lru_cache(maxsize=256)(derivative)
Pending = list[tuple[Goal, dict[str, int]]]


def tightly(search: Search, place: Place, goal: Goal) -> Proof:
    """Prove that a term is not negative, although it may come very close to zero at the place."""
    domain = goal.domain
    if goal.signs != NONNEGATIVE or goal.term.depth or domain.integers or not goal.term.variables:
        return search.prove(goal)
    compact = domain.defines(goal.term) and all(len(bounds.ends) == 2 for bounds in domain.ranges)
    attempts = [(Likely if compact else partial)(_on_a_box, search, goal), partial(search.prove, goal)]
    if len(domain.ranges) > 1 and any(len(bounds.ends) < 2 for bounds in domain.ranges):
        size = max(map(abs, place.values()), default=numeric.NAN)
        reach = 8 * math.ceil(numeric.fraction(size) + 1) if size < 1e6 else 0
        attempts[:0] = [partial(_framed, search, reach, goal)] if reach else []
    return search.first(attempts, 0.7)


def _framed(search: Search, reach: int, goal: Goal) -> Proof:
    """Cut off the far parts of the domain, in slabs that are left whole for the other tactics."""
    inner = partial(_framed, search, reach)
    for bounds in goal.domain.ranges:
        if bounds.lo is None:
            return search.splitting(goal, bounds.name, num(-reach), search.prove, inner)
        if bounds.hi is None:
            return search.splitting(goal, bounds.name, num(reach), inner, search.prove)
    return _on_a_box(search, goal)


def _on_a_box(search: Search, goal: Goal) -> Proof:
    """An end that depends on other variables becomes a condition."""
    ranges, given = [], list(goal.domain.given)
    for bounds in goal.domain.ranges:
        if any(end.variables for end in bounds.ends):
            given += [as_formula(*needed) for needed in bounds.membership(var(bounds.name))]
            lo, hi = map(numeric.range_end, goal.domain.enclose(var(bounds.name))[:2])
            bounds = Range(bounds.name, lo, hi, lo is None, hi is None)
        ranges.append(bounds)

    def bisect(box: Goal) -> Proof:
        return _Tight.of(search, box).run()

    if tuple(ranges) == goal.domain.ranges:
        return bisect(goal)
    return search.generalising(goal, ranges, goal.term, {}, bisect, given)


class _Tight(Bisection):
    most_halvings = 120

    def _advance(self, box: Goal, halvings: dict[str, int]) -> tuple[Proof, Pending]:
        """A kink is removed where its branch is known. On a small box it is made known, by taking cases."""
        search, domain = self.search, box.domain
        kinks = [] if domain.shows(box.term, box.signs) or not domain.defines(box.term) else switches(box.term)
        for node, switch, above, below in kinks:
            for signs, branch in ((NONNEGATIVE, above), (NONPOSITIVE, below)):
                if domain.shows(switch, signs):
                    step = {"rule": "rewrite", "to": str(replace(box.term, {node: branch}))}
                    return [step], [(piece, halvings) for piece in search.subgoals(box, step)]
        if kinks and sum(halvings.values()) >= 3 * len(domain.ranges):
            step = {"rule": "cases", "on": str(compound(">=", kinks[0][1], ZERO))}
            has_value, *cases = search.subgoals(box, step)
            return [step, *search.prove(has_value)], [(case, halvings) for case in reversed(cases)]
        return super()._advance(box, halvings)

    def _close(self, box: Goal, order: int, depth: int) -> Proof | None:
        if closing := super()._close(box, order, depth):
            return closing
        hulls = {name: box.domain.enclose(var(name)) for name in box.domain.by_name}
        balls = {name: hull.lo.union(hull.hi) for name, hull in hulls.items()}
        bounded = all(ball.is_finite() for ball in balls.values())
        if not bounded or not box.domain.defines(box.term) or not box.domain.enclose(box.term).lo.is_finite():
            is_due = depth >= 2 * len(balls) and depth % 2 == 0 or depth >= 3 * len(balls) and not bounded
            allowance = min(_TURN, self.search.limit - self.search.spent)
            return self.search.within(allowance, partial(self.search.prove, box)) if is_due else None
        fine = any(ball.rad() < 1e-12 * abs(ball) for ball in balls.values())
        taylor = {"rule": "taylor", "order": max(order, 2)} | ({"bits": numeric.SAMPLE_BITS} if fine else {})
        if forces := self._multipliers(box, balls):
            return self._by_multipliers(box, forces, taylor)
        return [taylor] if fine and self._accepts(box, taylor) else None

    def _obstacle(self, box: Goal, hulls: dict[str, Interval], centre: Place, depth: int) -> Place | None:
        """A value that is merely very small is expected."""
        place = super()._obstacle(box, hulls, centre, depth)
        return None if place is None or numeric.value(box.term, place) > 0 else place

    def _accepts(self, goal: Goal, step: dict[str, object]) -> bool:
        self.search.charge(algebra.size(goal.term) * len(goal.term.variables))
        try:
            return not self.search.subgoals(goal, step)
        except Failed:
            self.search.charge(0)
            return False

    def _by_multipliers(self, box: Goal, forces: list[Term], taylor: dict[str, object]) -> Proof | None:
        """The term less some multiples of the conditions is not negative on the whole box, and nor are those."""
        whole = sum(forces[1:], forces[0])
        lagrangian = box.term - whole
        if not self._accepts(box._replace(term=lagrangian), taylor):
            return None
        lemma = self.search.lemma(lagrangian, NONNEGATIVE)
        _, rest = self.search.subgoals(box, lemma)
        return [lemma, taylor, *self.search.rewriting(rest, lagrangian + whole, self.search.enclose)]

    def _multipliers(self, box: Goal, balls: Place) -> list[Term]:
        """The multiples of the conditions that serve best if all is linear, unless even they do not serve."""
        centre = {name: ball.mid() for name, ball in balls.items()}

        def linear(term: Term) -> list[arb]:
            self.search.charge(numeric.cost(term) * (1 + 2 * len(balls)))
            changes = [numeric.value(_slope(term, name), centre) * ball.rad() for name, ball in balls.items()]
            return [entry.mid() for entry in (numeric.value(term, centre), *changes)]

        conditions = [condition(h) for h in box.domain.given if h.op in RELATIONS and h.op != "!=" and not h.height]
        rows = [(term, signs, linear(term)) for term, signs in conditions]
        rows = [row for row in rows if not abs(row[2][0]) > 2 * sum(map(abs, row[2][1:]))][:4]
        options = list(_vertices(linear(box.term), rows)) if rows else []
        least, forces = max(options, key=lambda option: option[0], default=(arb(0), []))
        slack = min(Fraction(1, 1000), *(numeric.fraction(ball.rad()) / 100 for ball in balls.values()))
        weights = [(numeric.fraction(weight), term) for weight, term in forces] if least > 0 else []
        return [num(simplest(weight * (1 - slack), weight * (1 + slack))) * term for weight, term in weights]


def _vertices(own: list[arb], rows: list[tuple[Term, int, list[arb]]]) -> Iterator[tuple[arb, list[tuple[arb, Term]]]]:
    """Weights that cancel as many slopes as there are weights, each with the least value that is then left."""
    axes = range(1, len(own))
    for count in range(1, min(len(rows), len(axes)) + 1):
        for chosen in combinations(rows, count):
            for cancelled in combinations(axes, count):
                try:
                    matrix = arb_mat([[row[axis] for _, _, row in chosen] for axis in cancelled])
                    weights = matrix.solve(arb_mat([[own[axis]] for axis in cancelled])).entries()
                except ZeroDivisionError:
                    continue
                pairs = list(zip(weights, chosen, strict=True))
                if all(w.is_finite() and (signs == NULL or numeric.sign(w) & signs) for w, (_, signs, _) in pairs):
                    left = [entry - sum(w * row[i] for w, (_, _, row) in pairs) for i, entry in enumerate(own)]
                    yield (left[0] - sum(map(abs, left[1:]))).mid(), [(w, term) for w, (term, _, _) in pairs]
