"""Look for the places at which a term is least. They are candidates, and decide nothing."""

import math
import random
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import combinations
from typing import NamedTuple

from flint import arb

from certify.kernel.domains import Domain
from certify.kernel.statements import Range, condition
from certify.kernel.terms import FORMULAS, RELATIONS, Term, minus, replace, subterms, var
from certify.prover import numeric
from certify.prover.extrema.descent import simplex, stationary
from certify.prover.numeric import Place
from certify.prover.search import Search

# A chart reaches to within exp(-80) of an end, and out to exp(80).
_REACH = 80.0
_NOWHERE = arb("inf")


class Spot(NamedTuple):
    """A place, and a number just above the term's value there. It may lie on an edge that the domain leaves out."""

    height: arb
    place: Place


def ties(value: arb, lowest: arb) -> bool:
    """Whether a value is as low as the lowest, as far as can be seen."""
    return bool(value.is_finite() and value.lower() <= lowest + (1e-60 if value.contains(0) else 1e-45 * abs(lowest)))


def _relations(formula: Term) -> list[Term]:
    return [formula] if formula.op in RELATIONS else [leaf for part in formula.parts for leaf in _relations(part)]


def _coordinate(bounds: Range, place: Place, u: float) -> arb:
    lo, hi = (None if end is None else numeric.value(end, place) for end in (bounds.lo, bounds.hi))
    stretch = arb(max(-_REACH, min(_REACH, u))).exp()
    if lo is not None and hi is not None:
        x = lo + (hi - lo) * stretch / (1 + stretch)
    else:
        x = lo + stretch if lo is not None else hi - 1 / stretch if hi is not None else stretch - 1 / stretch
    return (x + 0.5).mid().floor() if bounds.integer else x if bounds.lo is bounds.hi is not None else x.mid()


def _chart(bounds: Range, place: Place) -> float:
    """The inverse of `_coordinate`."""
    x = place[bounds.name]
    if not bounds.ends:
        return float((x / 2).asinh().mid())
    gaps = [float(numeric.value(gap, place).mid()) for gap, _ in bounds.membership(var(bounds.name))]
    logs = [math.log(min(1e300, max(gap, 0.3 if bounds.integer else 1e-300))) for gap in gaps]
    return max(-_REACH, min(_REACH, (0 if bounds.lo is None else logs[0]) - (0 if bounds.hi is None else logs[-1])))


class Landscape:
    """The heights of one term over a domain. `best` is the lowest spot so far, whenever the budget ends."""

    def __init__(self, search: Search, domain: Domain, term: Term, digits: int) -> None:
        self.search, self.domain, self.term, self.digits = search, domain, term, digits
        self.equations = [hypothesis for hypothesis in domain.given if hypothesis.op == "="]
        self.best: Spot | None = None
        self._cost = numeric.cost(term) + len(domain.ranges) + sum(map(numeric.cost, domain.given))

    def holds(self, place: Place) -> bool:
        return numeric.inside(self.domain.ranges, place) and numeric.meets(self.domain.given, place)

    def height(self, place: Place | None) -> arb:
        """Infinite outside the domain. Where rounding blurs the value, this is the top of the blur."""
        self.search.charge(self._cost)
        if place is None or not self.holds(place):
            return _NOWHERE
        value = numeric.value(self.term, place)
        return value.upper() if value.is_finite() else _NOWHERE

    def is_as_low(self, place: Place, spot: Spot) -> bool:
        return self.height(place).is_finite() and ties(numeric.value(self.term, place), spot.height)

    def visit(self, place: Place | None) -> arb:
        height = self.height(place)
        if place is not None and height < (_NOWHERE if self.best is None else self.best.height):
            self.best = Spot(height, place)
        return height

    def _located(self, chart: Sequence[float], turn: int) -> Place | None:
        place: Place = {}
        for bounds, u in zip(self.domain.ranges, chart, strict=True):
            place[bounds.name] = _coordinate(bounds, place, u)
        if not self.equations:
            return place
        self.search.charge(12 * sum(map(numeric.cost, self.equations)))
        return numeric.meeting(self.domain.ranges, self.domain.given, place, turn)

    def _samples(self) -> Iterator[Place | None]:
        dimension = len(self.domain.ranges)
        yield from numeric.points(self.domain)
        # Samples would never fall on an equation that is one of several alternatives.
        for relation in (relation for h in self.domain.given if h.op == "or" for relation in _relations(h)):
            yield from numeric.samples(self.domain.ranges, (relation,)) if relation.op == "=" else []
        if dimension == 1:
            even = [math.log((step + 0.43) / (120.57 - step)) for step in range(120)]
            far = [way * 1.15**step for step in range(10, 32) for way in (1, -1)]
            yield from (self._located([u], 0) for u in (*even, *far))
            return
        generator = random.Random(dimension)
        for turn in range((40 if self.equations else 150) * dimension):
            yield self._located([generator.gauss(0, 1.5 if turn % 3 else 5) for _ in range(dimension)], turn)

    def survey(self) -> None:
        """Sample the domain, and descend from the lowest samples that are not neighbours."""
        seen = [(self.visit(place), place) for place in self._samples() if place is not None]
        starts: list[tuple[list[float], Place]] = []
        for height, place in sorted(seen, key=lambda pair: pair[0]):
            chart = [max(-6.0, min(6.0, _chart(bounds, place))) for bounds in self.domain.ranges]
            if height.is_finite() and all(math.dist(chart, other) > 0.4 * len(chart) for other, _ in starts):
                starts.append((chart, place))
                if len(starts) == 4:
                    break
        for turn, (_, place) in enumerate(starts):
            self.descend(place, turn)

    def descend(self, place: Place, turn: int = 0) -> None:
        """Go down to a local minimum, and find it to many more digits than were asked for."""
        ranges = self.domain.ranges
        spot = Spot(self.visit(place), place)
        if len(ranges) > 1:
            moved = partial(self._located, turn=turn)
            chart = simplex(lambda chart: self.visit(moved(chart)), [_chart(bounds, place) for bounds in ranges])
            if (lower := moved(chart)) is not None and (height := self.height(lower)) < spot.height:
                spot = Spot(height, lower)
        for bounds in ranges:
            if bounds.integer or len(ranges) == 1:
                spot = self._along(spot, bounds)
        if len(ranges) > 1:
            self._settle(spot)

    def _along(self, spot: Spot, bounds: Range) -> Spot:
        """A pattern search in one variable, which minds neither kinks nor jumps."""
        name, way = bounds.name, 1
        step = (abs(spot.place[name]) / 64 + 2.0**-10).mid()
        for _ in range(200 + 8 * self.digits):
            x = spot.place[name]
            step = step.ceil() if bounds.integer else step
            for trial in (way, -way):
                moved = spot.place | {name: (x + trial * step).mid()}
                if abs(moved[name]) < 1e35 and (height := self.visit(moved)) < spot.height:
                    spot, way, step = Spot(height, moved), trial, (step * 1.5).mid()
                    break
            else:
                if step <= (1 if bounds.integer else (abs(x) + 1e-20) * 10.0 ** -(self.digits + 20)):
                    break
                step = step / 4
        return spot

    def _edges(self, place: Place) -> list[tuple[Term, Term | None]]:
        """The terms that are zero on the nearest ends, borders and kinks, each with its kink if it is one."""
        ranges, nodes = self.domain.ranges, subterms(self.term)
        tests = [*self.domain.given, *(node.parts[0] for node in nodes if node.op == "if")]
        gaps = [gap for bounds in ranges if not bounds.integer for gap, _ in bounds.membership(var(bounds.name))]
        gaps += [condition(r)[0] for h in tests if h.op in FORMULAS and h not in self.equations for r in _relations(h)]
        edges: list[tuple[Term, Term | None]] = [(gap, None) for gap in gaps]
        edges += [(node.args[0], node) for node in nodes if node.op == "abs"]
        edges += [(minus(*node.args), node) for node in nodes if node.op in ("min", "max")]
        distances = [(abs(numeric.value(edge[0], place)).mid(), edge) for edge in edges if edge[0].variables]
        return [edge for _, edge in sorted((pair for pair in distances if pair[0] < 0.05), key=lambda pair: pair[0])][
            :4
        ]

    def _settle(self, spot: Spot) -> None:
        """Newton's method on each face that the spot may lie on."""
        charts = {bounds.name: _chart(bounds, spot.place) for bounds in self.domain.ranges if not bounds.integer}
        inner = [name for name, u in charts.items() if abs(u) < 12]
        equations, edges = [condition(h)[0] for h in self.equations], self._edges(spot.place)
        # The term may have no value at an end, so the variables that have run to one are also tried where they are.
        for names in [list(charts)] + [inner] * (len(inner) < len(charts)):
            for count in range(len(names) - len(equations), -1, -1):
                for face in combinations([edge for edge in edges if edge[0].variables & set(names)], count):
                    smooth = self.term
                    for kink in sorted((kink for _, kink in face if kink), key=lambda kink: -kink.size):
                        smooth = replace(smooth, {kink: kink.args[0]})
                    held = equations + [gap for gap, _ in face]
                    if names and (place := stationary(self.search, smooth, held, spot.place, names)):
                        self._consider(place)

    def _consider(self, place: Place) -> None:
        value = numeric.value(self.term, place)
        is_lowest = value.is_finite() and (self.best is None or ties(value, self.best.height))
        if is_lowest and self._borders(place):
            self.best = Spot(value.upper(), place)

    def _borders(self, place: Place) -> bool:
        """Whether the place lies in the domain, or on its edge."""
        conditions = [c for bounds in self.domain.ranges for c in bounds.membership(var(bounds.name))]
        conditions += [condition(h) for h in self.domain.given if h.op in RELATIONS]
        gaps = [(numeric.value(gap, place) + arb(0, 1e-50), signs) for gap, signs in conditions]
        formulas = [h for h in self.domain.given if h.op not in RELATIONS]
        beside = (place | {name: place[name] + way * 1e-45} for name in place for way in (0, 1, -1))
        return all(gap.is_finite() and not numeric.sign(gap) & ~signs for gap, signs in gaps) and any(
            numeric.meets(formulas, near) for near in beside
        )
