"""Search for a point at which a claim fails or has no value, and make that point as simple as it can be."""

import heapq
import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import count, islice, product

from flint import arb

from certify.kernel.certificates import witness_verdict
from certify.kernel.domains import Domain
from certify.kernel.errors import InputError, Rejected
from certify.kernel.functions import derivative
from certify.kernel.numbers import to_arb
from certify.kernel.rules import Goal
from certify.kernel.statements import NEGATIVE, NONZERO, NULL, POSITIVE, Range, Statement
from certify.kernel.taylor import taylor_form
from certify.kernel.terms import RELATIONS, Term, compound, num, substitute, var
from certify.prover import algebra, numeric
from certify.prover.boxes import cut
from certify.prover.compounds.logic.cases import forks
from certify.prover.recognise import guesses
from certify.prover.search import Search
from certify.prover.tactics.variables import is_movable
from certify.prover.witnesses import SIMPLE, Witness, crossings, on_equations, simpler, witness_length

_MOST_CORNERS = 32
# The kernel can take seconds over a sum or an integral at one point, and may then still not decide it.
_MOST_BLIND_TRIES = 3
# Past this a sum that shows no value is more likely just long, and the kernel would spend seconds on it.
_LONGEST_BLIND_SUM = 16


class Sighted(Exception):
    """The search for a proof came upon a counterexample."""

    def __init__(self, verdict: str, witness: Witness) -> None:
        self.found = verdict, witness


class Refuter:
    """Looks for points at which one goal fails. The kernel says what such a point shows of the whole statement."""

    def __init__(self, search: Search, statement: Statement, goal: Goal, ties: list[Witness] | None = None) -> None:
        self.search, self.statement, self.goal, self.ranges = search, statement, goal, goal.domain.ranges
        self.size = algebra.size(goal.term)
        self.seen: list[tuple[arb, numeric.Place]] = []
        self.equations = [hypothesis for hypothesis in goal.domain.given if hypothesis.op == "="]
        # Points at which the term seems to be exactly zero where it may not be, which evaluation could not show.
        self.ties = [] if ties is None else ties
        self._tried: set[tuple[Term, ...]] = set()

    def value(self, place: numeric.Place) -> arb:
        self.search.charge(numeric.cost(self.goal.term))
        return numeric.value(self.goal.term, place)

    def inside(self, place: numeric.Place) -> bool:
        return numeric.inside(self.ranges, place) and numeric.meets(self.goal.domain.given, place)

    def suspect(self, witness: Witness) -> bool:
        """Whether the point is in the domain, and the goal is not plainly true there."""
        place = {name: numeric.value(term, {}) for name, term in witness.items()}
        if not self.inside(place):
            return False
        return self._may_fail(place)

    def _may_fail(self, place: numeric.Place) -> bool:
        value = self.value(place)
        if self.goal.term.height and len(self._tried) >= _MOST_BLIND_TRIES * (1 + bool(numeric.sign(value))):
            return False
        if numeric.sign(value):
            return not numeric.sign(value) & self.goal.signs
        if self.goal.term.height and any(abs(place[name]) > _LONGEST_BLIND_SUM for name in self.goal.domain.integers):
            return False
        return not (self.goal.signs & NULL and (value.is_finite() if self.goal.term.height else numeric.is_tiny(value)))

    def _settled(self, place: numeric.Place, turn: int = 0) -> numeric.Place | None:
        """The place, moved onto the equations, if it then lies in the domain."""
        given = self.goal.domain.given
        self.search.charge(sum(numeric.cost(h) * (12 if h.op == "=" else 1) for h in given))
        return numeric.meeting(self.ranges, given, place, turn) if numeric.inside(self.ranges, place) else None

    def _fitted(self, witness: Witness) -> Iterator[Witness]:
        """The witness or, if it is off the equations, the points on them that some one coordinate leads to."""
        place = {name: numeric.value(term, {}) for name, term in witness.items()} if self.equations else {}
        if numeric.meets(self.equations, place):
            yield witness
            return
        for turn in range(len(self.ranges)):
            if (near := self._settled(place, turn)) is not None and self._may_fail(near):
                yield from on_equations(self.search, self.equations, witness, near)

    def simple_points(self) -> list[Witness]:
        """Points of the domain with short coordinates, the ends of the ranges among them."""
        rough = islice(self._grid(self.ranges, {}, 6 if len(self.ranges) < 2 else 3), 60)
        points = [witness for point in rough for witness in islice(self._fitted(point), 1)]
        return [w for w in points if self.inside({name: numeric.value(term, {}) for name, term in w.items()})]

    def verdict(self, witness: Witness) -> str | None:
        return self._checked(witness) if tuple(witness.values()) not in self._tried and self.suspect(witness) else None

    def _checked(self, witness: Witness) -> str | None:
        self.search.charge(100 + 10 * self.size)
        try:
            verdict = witness_verdict(self.statement, witness)
        except (InputError, Rejected):
            verdict = None
        if verdict is None:
            self._tried.add(tuple(witness.values()))
            if numeric.is_tiny(self.value({name: numeric.value(term, {}) for name, term in witness.items()})):
                self.ties += [witness] * (witness not in self.ties)
            self.search.charge(40 * self.size * (1 + 2 * self.goal.term.height))
        return verdict

    def find(self, thorough: bool) -> tuple[str, Witness] | None:
        if thorough and not self.ranges and not self.goal.term.height:
            # Two constants can differ by less than a sample shows.
            verdict = self._checked({})
            return (verdict, {}) if verdict else None
        candidates = self._deep_candidates() if thorough else self._quick_candidates()
        for witness in (fitted for candidate in candidates for fitted in self._fitted(candidate)):
            if verdict := self.verdict(witness):
                return verdict, self._simplified(witness, verdict)
        return None

    def look_at(self, place: numeric.Place) -> None:
        """Raise Sighted if the goal is false at a place where one of its subgoals is in trouble."""
        if place.keys() == self.goal.domain.by_name.keys() and self.inside(place):
            wrong = numeric.sign(numeric.value(self.goal.term, place)) & ~self.goal.signs
            if wrong and (verdict := self.verdict(witness := self._exactly(place))):
                raise Sighted(verdict, self._simplified(witness, verdict))

    def _quick_candidates(self) -> Iterator[Witness]:
        yield from self._from_places(numeric.points(self.goal.domain))
        yield from islice(self._grid(self.ranges, {}, 4), 8 * len(self.ranges) + 1)
        if len(self.ranges) > 1:
            yield from islice(self._grid(self.ranges, {}, 0), _MOST_CORNERS)

    def _deep_candidates(self) -> Iterator[Witness]:
        yield from islice(self._grid(self.ranges, {}, len(SIMPLE) if len(self.ranges) < 3 else 4), 500)
        if not self.ranges:
            return
        yield from self._on_edges()
        yield from self._from_places(self._spread())
        yield from self._from_places(self._far())
        yield from self._solved()
        yield from self._isolated()
        for _, place in sorted(self.seen, key=lambda seen: self._score(seen[0]))[: 2 * len(self.ranges) + 2]:
            yield from self._around(self._descend(place))
        if self.search.stuck_at and set(self.search.stuck_at) == set(self.goal.domain.by_name):
            yield from self._around(self._descend(self.search.stuck_at))
        for place in () if self.goal.term.height else self._lowest_boxes():
            yield from self._around(place)

    def _grid(self, ranges: Sequence[Range], chosen: Witness, most: int) -> Iterator[Witness]:
        """Points whose coordinates are closed ends and simple numbers."""
        if not ranges:
            yield chosen
            return
        bounds = ranges[0].at(chosen) if any(end.variables for end in ranges[0].ends) else ranges[0]
        lo, hi = (None if end is None else numeric.value(end, {}) for end in (bounds.lo, bounds.hi))
        closed = [end for end, out in ((bounds.lo, bounds.lo_open), (bounds.hi, bounds.hi_open)) if end and not out]
        fits = (x for x, ball in SIMPLE.items() if (lo is None or ball > lo) and (hi is None or ball < hi))
        for x in [*islice(fits, most), *closed]:
            yield from self._grid(ranges[1:], {**chosen, bounds.name: x}, most)

    def _spread(self) -> Iterator[numeric.Place]:
        """Many more samples and, if the first variable is an integer, its first values one by one."""
        first, dimension = self.ranges[0], len(self.ranges)
        places = filter(None, (numeric.locate(self.ranges, at) for at in numeric.shares(dimension, 400 * dimension)))
        yield from filter(None, map(self._settled, islice(places, 300), count())) if self.goal.domain.given else places
        if first.integer and (lo := numeric.value(first.lo or num(-100), {})).is_finite():
            steps = range(3000 if dimension == 1 else 200)
            for place in numeric.points(self.goal.domain)[: 2 * dimension - 1]:
                yield from filter(self.inside, ({**place, first.name: lo.mid().ceil() + step} for step in steps))

    def _on_edges(self) -> Iterator[Witness]:
        """A claim with conditions or cases often fails first where one of them only just holds, or at a kink."""
        domain, term = self.goal.domain, self.goal.term
        edges = [compound("=", *hypothesis.parts) for hypothesis in domain.given if hypothesis.op in ("<=", ">=")]
        if domain.given or term.depth:
            edges += [compound("=", *test.parts) for _, test, _, _ in forks(term) if test.op in RELATIONS]
        for equation in edges[:6]:
            edge = self.goal._replace(domain=domain.assuming(equation))
            refuter = Refuter(self.search, self.statement, edge)
            yield from (
                fitted
                for rough in refuter._from_places(self.search.points(edge.domain))
                for fitted in refuter._fitted(rough)
            )

    def _far(self) -> Iterator[numeric.Place]:
        """Points very close to an end, or very far out."""
        scales = [arb(10) ** int(1.25**step + step) for step in range(1, 50)]
        for place, bounds in product(numeric.points(self.goal.domain)[: 2 * len(self.ranges) - 1], self.ranges):
            for scale, (end, way) in product(scales, ((bounds.lo, 1), (bounds.hi, -1))):
                x = -way * scale if end is None else numeric.value(end, place) + way / scale
                moved = {**place, bounds.name: x.mid()}
                if self.inside(moved):
                    yield moved

    def _score(self, value: arb) -> float:
        """Lower is nearer to failing."""
        if not value.is_finite():
            return math.inf
        signed = abs(value) if self.goal.signs == NONZERO else -abs(value) if self.goal.signs == NULL else value
        return float((-signed if self.goal.signs & ~NULL == NEGATIVE else signed).mid().asinh().mid())

    def _from_places(self, places: Iterable[numeric.Place]) -> Iterator[Witness]:
        for place in places:
            value = self.value(place)
            self.seen.append((value, place))
            if numeric.sign(value) & ~self.goal.signs or (not value.is_finite() and len(self._tried) < 8):
                yield self._exactly(place)

    def _exactly(self, place: numeric.Place) -> Witness:
        witness: Witness = {}
        for bounds in self.ranges:
            x = place[bounds.name]
            ends = [end for end in bounds.at(witness).ends if (numeric.value(end, {}) - x).contains(0)]
            # A coordinate that was solved for is left a little off, so that it is solved for again, exactly.
            near = numeric.fraction(x) if x.rad() < 1e-70 or not self.equations else Fraction(float(x))
            witness[bounds.name] = ends[0] if ends else num(near)
        return witness

    def _around(self, place: numeric.Place) -> Iterator[Witness]:
        """The place itself, and the exact points that it may stand for."""
        exact = self._exactly(place)
        options = [[*guesses(place[name], 1e-8)[:3], term] for name, term in exact.items()]
        for point in islice(product(*options), 40):
            yield dict(zip(exact, point, strict=True))

    def _solved(self) -> Iterator[Witness]:
        """Zeros of the term and of its slope, found by algebra, for claims that fail only there."""
        if self.goal.signs & NULL:
            return
        for bounds in reversed(self.ranges):
            for equation in (self.goal.term, derivative(self.goal.term, bounds.name)):
                for root in algebra.solutions(self.search, self.goal.domain, equation, bounds.name):
                    others = [b for b in self.ranges if b is not bounds]
                    independent = not any(bounds.name in end.variables for b in others for end in b.ends)
                    for rest in islice(self._grid(others, {}, 6), 40) if independent else []:
                        values = {**rest, bounds.name: substitute(root, rest)}
                        yield {b.name: values[b.name] for b in self.ranges}

    def _isolated(self) -> Iterator[Witness]:
        """Zeros that have no closed form, each as the root of a factor that changes sign there."""
        if self.goal.signs & NULL or self.goal.term.height:
            return
        for bounds in (b for b in reversed(self.ranges) if not b.integer and is_movable(self.goal.domain, b.name)):
            for rest in islice(self._grid([b for b in self.ranges if b is not bounds], {}, 3), 4):
                if all(end.variables <= rest.keys() for end in bounds.ends):
                    for root in crossings(self.search, substitute(self.goal.term, rest), bounds.at(rest)):
                        yield {b.name: rest.get(b.name, root) for b in self.ranges}

    def _descend(self, place: numeric.Place) -> numeric.Place:
        """A pattern search for a local minimum."""
        best = self._score(self.value(place))
        steps = {name: (abs(x) / 16).mid() + 2.0**-10 for name, x in place.items()}
        for _ in range(140):
            for bounds in self.ranges:
                name, improved = bounds.name, False
                for way in (1, -1):
                    x = (place[name] + way * steps[name]).mid()
                    moved = {**place, name: (x + 0.5).floor() if bounds.integer else x}
                    if self.equations:
                        moved = self._settled(moved, way) or moved
                    if self.inside(moved) and (score := self._score(self.value(moved))) < best:
                        place, best, improved = moved, score, True
                        break
                steps[name] = (steps[name] * (1.5 if improved else 0.4)).mid()
            if best < 0 and self.goal.signs != NONZERO:
                break
        return place

    def _lowest_boxes(self) -> Iterator[numeric.Place]:
        """Branch and bound, lowest bound first, which finds a sliver that samples miss."""
        names, order = [bounds.name for bounds in self.ranges], count()
        hulls = [self.goal.domain.enclose(var(name)) for name in names]
        heap = [(0.0, 0, next(order), [(hull.lo, hull.hi) for hull in hulls])]
        while heap:
            _, depth, _, box = heapq.heappop(heap)
            cuts = [to_arb(cut(lo, hi)) if lo < hi else lo for lo, hi in box]
            centre = {b.name: x.mid().floor() if b.integer else x for b, x in zip(self.ranges, cuts, strict=True)}
            final = -depth >= 50 * len(names) or any(abs(x) > 1e60 for x in cuts)
            if self.inside(centre) and (final or not numeric.sign(self.value(centre)) & self.goal.signs):
                yield centre
            index = -depth % len(names)
            for ends in [] if final else ((box[index][0], cuts[index].upper()), (cuts[index].lower(), box[index][1])):
                piece = [*box[:index], ends, *box[index + 1 :]]
                if (bound := self._lower_bound(names, piece)) is not None:
                    heapq.heappush(heap, (bound, depth - 1, next(order), piece))

    def _lower_bound(self, names: list[str], box: list[tuple[arb, arb]]) -> float | None:
        """None if the goal holds on the box."""
        self.search.charge(40 + self.size * (1 + len(names)))
        ends = {name: map(numeric.range_end, pair) for name, pair in zip(names, box, strict=True)}
        domain = Domain([Range(name, lo, hi, lo is None, hi is None) for name, (lo, hi) in ends.items()])
        if not domain.signs(self.goal.term) & ~self.goal.signs or False in map(domain.truth, self.goal.domain.given):
            return None
        lo, hi = domain.enclose(self.goal.term)[:2]
        with suppress(Rejected):
            below, above = taylor_form(domain, self.goal.term, 6 if len(names) == 1 else 2)
            lo, hi = below.lower() if below > lo else lo, above.upper() if above < hi else hi
        if (lo > 0 and self.goal.signs & POSITIVE) or (hi < 0 and self.goal.signs & NEGATIVE):
            return None
        return 0.0 if self.goal.signs == NONZERO else float((lo if self.goal.signs & POSITIVE else -hi).mid())

    def _simplified(self, witness: Witness, verdict: str) -> Witness:
        before, self.search.limit = self.search.limit, math.inf
        try:
            # A second round helps only if the first has moved some other coordinate.
            for _ in range(min(2, len(witness))):
                start = witness
                for name in start:
                    for candidate in simpler(witness[name]):
                        options = self._fitted({**witness, name: candidate})
                        shorter = (
                            w for w in options if not self.equations or witness_length(w) < witness_length(witness)
                        )
                        if (better := next((w for w in shorter if self.verdict(w) == verdict), None)) is not None:
                            witness = better
                            break
                if witness is start:
                    break
        finally:
            self.search.limit = before
        return witness
