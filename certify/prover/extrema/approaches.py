"""Exact points near a low spot, and exact paths along which the term may fall further."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial, reduce
from itertools import chain, islice, product
from typing import NamedTuple

from flint import arb

from certify.kernel.functions import derivative
from certify.kernel.rules.steps import limit_at
from certify.kernel.statements import Range, Statement, condition
from certify.kernel.terms import (
    INFINITY,
    ONE,
    PI,
    RELATIONS,
    ZERO,
    Term,
    bind,
    compound,
    is_integer,
    minus,
    num,
    over,
    plus,
    replace,
    substitute,
    times,
    unused,
    var,
)
from certify.prover import algebra, numeric
from certify.prover.extrema.landscape import Landscape, Spot
from certify.prover.extrema.waves import waves
from certify.prover.numeric import Place
from certify.prover.recognise import guesses, simplest
from certify.prover.search import Failed
from certify.prover.witnesses import SIMPLE, Witness, on_equations, written

_STARTS = (2, 10, 1000, 10**8, 10**16)
_FAR = (10**4, 10**8, 10**16)
# Further out than any spot, which may itself be a coordinate of the path.
_BEYOND = 10**40


class Path(NamedTuple):
    """The points that the values give, as the one variable in them runs to one end of its range."""

    values: Witness
    parameter: Range
    # The term along the path, with the waves that stand still there written as numbers.
    body: Term
    to_lower_end: bool = False

    def limit(self) -> Term:
        body, bounds = self.body, self.parameter
        if bounds.integer:
            return bind("limit", body, bounds.name, INFINITY, way="integer")
        return limit_at(body, bounds.name, bounds.lo if self.to_lower_end else bounds.hi, self.to_lower_end)

    def claim(self, term: Term, ranges: Sequence[Range], given: Sequence[Term]) -> Statement | None:
        """That the path lies in the domain, and that the body is the term there, unless there is nothing to claim."""
        needs = []
        for bounds in (bounds.at(self.values) for bounds in ranges):
            x = self.values[bounds.name]
            needs += [compound("<" if bounds.lo_open else "<=", bounds.lo, x)] if bounds.lo else []
            needs += [compound("<" if bounds.hi_open else "<=", x, bounds.hi)] if bounds.hi else []
        needs += [substitute(hypothesis, self.values) for hypothesis in given]
        if (along := substitute(term, self.values)) is not self.body:
            needs.append(compound("=", along, self.body))
        if not needs:
            return None
        whole = reduce(partial(compound, "and"), needs)
        sides, relations = ((whole,), ()) if whole.op in ("and", "or") else (whole.parts, (whole.op,))
        return Statement(sides, relations, (self.parameter,))


def place_of(point: Witness, at: Place | None = None) -> Place:
    return {name: numeric.value(term, at or {}) for name, term in point.items()}


def tidied(constant: Term) -> Term:
    """As a person would write it: -pi/2 for -1/2*pi, 2/(3*pi) for 2/3/pi, 1 - log(2) for -log(2) + 1."""
    first, last = (constant.args[0], constant.args[-1]) if constant.args else (constant, constant)
    if constant.op == "mul" and first.op == "num":
        top = -last if first.value.numerator == -1 else times(num(first.value.numerator), last)
        return over(top, num(first.value.denominator))
    if constant.op == "div" and first.op == "num":
        return num(first.value.numerator) / times(num(first.value.denominator), last)
    return last - first.args[0] if constant.op == "add" and first.op == "neg" else constant


def is_plain(point: Witness) -> bool:
    """Whether each coordinate is a constant that was recognised, and not a rounded number."""
    return all(len(written(term)) < (14 if term.op == "num" else 24) for term in point.values())


def _rounded(x: arb, digits: int) -> Term:
    middle = numeric.fraction(x)
    return num(simplest(middle * (1 - Fraction(1, 10**digits)), middle * (1 + Fraction(1, 10**digits))))


class Approaches:
    def __init__(self, land: Landscape, spot: Spot) -> None:
        self.land, self.spot, self.search, self.ranges = land, spot, land.search, land.domain.ranges
        self.t = var(unused(land.domain.by_name, "t", "t"))
        self.target = self._target(recognising=True)
        self._inner = [{name: _rounded(x, 2) for name, x in place.items()} for place in numeric.points(land.domain)[:3]]

    def _target(self, recognising: bool) -> Witness:
        """The spot in exact numbers, which rounding may have put just outside the domain."""
        point: Witness = {}
        for bounds in self.ranges:
            x = self.spot.place[bounds.name]
            options = [] if bounds.integer else chain(bounds.at(point).ends, self._guesses(x) if recognising else [])
            reach = (1e-12 if recognising else 1e-50) * (1 + abs(x))
            near = (option for option in options if abs(numeric.value(option, {}) - x) < reach)
            rounded = num(round(numeric.fraction(x))) if bounds.integer else _rounded(x, self.land.digits + 12)
            point[bounds.name] = next(near, rounded)
        return point

    def _guesses(self, x: arb) -> Iterator[Term]:
        """Simple constants near x, and on a line the zeros that algebra finds of the slope and of the conditions."""
        yield from map(tidied, guesses(x, 1e-12)[:1])
        land, name = self.land, self.ranges[0].name
        if len(self.ranges) == 1:
            gaps = [condition(h)[0] for h in land.domain.given if h.op in RELATIONS]
            for gap in gaps + ([] if land.term.depth else [derivative(land.term, name)]):
                with suppress(Failed):
                    yield from algebra.solutions(self.search, land.domain, gap, name)

    def simple_points(self) -> Iterator[Witness]:
        """The points at which the least value could be said to be attained, the plainest first."""
        plain = list(islice(SIMPLE, len(SIMPLE) if len(self.ranges) == 1 else 7 if len(self.ranges) == 2 else 3))
        for values in islice(product(plain, repeat=len(self.ranges)), 100):
            yield dict(zip(self.target, values, strict=True))
        yield self.target
        # Where the least value is taken again and again, the spot may be far out.
        for place in numeric.points(self.land.domain)[:3] if len(self.ranges) == 1 and waves(self.land.term) else []:
            nearby = Landscape(self.search, self.land.domain, self.land.term, self.land.digits)
            nearby.descend(place)
            yield from [Approaches(nearby, nearby.best).target] if nearby.best else []

    def close_points(self) -> Iterator[Witness]:
        """Points near the spot. Those on an edge are followed by others a little way inside."""
        target = self._target(recognising=False)
        rounded = {name: _rounded(x, self.land.digits + 30) for name, x in self.spot.place.items()}
        step = num(Fraction(1, 10 ** (self.land.digits + 10)))
        inside = ({name: x + step * (inner[name] - x) for name, x in target.items()} for inner in self._inner)
        exactly = {name: num(numeric.fraction(x)) for name, x in self.spot.place.items()}
        for point in (self.target, target, *inside, rounded, exactly):
            yield from self.on_equations(point)

    def on_equations(self, point: Witness) -> Iterator[Witness]:
        domain, place = self.land.domain, place_of(point)
        if numeric.meets(self.land.equations, place):
            yield point
            return
        for turn in range(len(self.ranges)):
            if (near := numeric.meeting(domain.ranges, domain.given, place, turn)) is not None:
                yield from on_equations(self.search, self.land.equations, point, near)

    def _courses(self, ranges: Sequence[Range], chosen: Witness) -> Iterator[Witness]:
        """Each variable stays, or runs to an end that the domain leaves out, as t grows."""
        if not ranges:
            yield chosen
            return
        bounds = ranges[0].at(chosen)
        lo, hi, stay = bounds.lo, bounds.hi, self.target[bounds.name]
        width = minus(hi, lo) if lo and hi and (lo.variables or hi.variables) else ONE
        options = [stay, *(inner[bounds.name] for inner in self._inner[:1] if len(self.ranges) > 1)]
        if any(end.variables for end in bounds.ends):
            options += [*bounds.ends, (lo + hi) / 2 if lo and hi else lo + 1 if lo else bounds.ends[0] - 1]
        for pace in [self.t, self.t**2][: len(self.ranges)]:
            options += [minus(hi if hi and hi.variables else ZERO, pace)] if lo is None else []
            options += [plus(lo if lo and lo.variables else ZERO, pace)] if hi is None else []
            options += [plus(lo, width / pace)] if lo and bounds.lo_open else []
            options += [minus(hi, width / pace)] if hi and bounds.hi_open else []
        for option in dict.fromkeys(options):
            yield from self._courses(ranges[1:], chosen | {bounds.name: option})

    def _rays(self) -> Iterator[Witness]:
        """Straight to the spot, for when a condition leaves it out or the term jumps there."""
        reals = [bounds.name for bounds in self.ranges if not bounds.integer]
        for name, way in product(reals, (plus, minus)):
            yield self.target | {name: way(self.target[name], ONE / self.t)}
        for inner in self._inner if len(reals) > 1 else []:
            yield self.target | {
                n: plus(self.target[n], times(minus(inner[n], self.target[n]), ONE / self.t)) for n in reals
            }

    def _crests(self) -> Iterator[Witness]:
        """Once in each period of a wave, for whole t: a term that oscillates has a limit only along such a sequence."""
        domain, t = self.land.domain, self.t
        for node in waves(self.land.term)[:2]:
            for name in sorted(node.variables):
                if name in domain.integers:
                    yield from (
                        self.target | {name: x}
                        for x in (plus(num(step) * t, rest) for step in (2, -2) for rest in (ZERO, ONE))
                    )
                    continue
                for turn, quarters in product((num(2) * PI * t, num(-2) * PI * t), range(4)):
                    gap = node.args[-1] - plus(turn, times(num(Fraction(quarters, 2)), PI))
                    wider = domain.extended(Range(t.name, ONE, None, hi_open=True))
                    for root in algebra.solutions(self.search, wider, gap, name)[:2]:
                        yield self.target | {name: substitute(root, self.target)}

    def _solutions(self, gaps: list[Term]) -> Iterator[Witness]:
        """Ways to meet the equations, by giving some of the variables in terms of the others."""
        if not gaps:
            yield {}
            return
        for name in sorted(gaps[0].variables - self.land.domain.integers, reverse=True):
            for root in algebra.solutions(self.search, self.land.domain, gaps[0], name):
                for rest in self._solutions([substitute(gap, {name: root}) for gap in gaps[1:]]):
                    yield rest | {name: substitute(root, rest)}

    def paths(self, term: Term) -> list[Path]:
        """The paths that lead down or end as low as the spot: first those that seem to fall without end."""
        courses = list(islice(self._courses(self.ranges, {}), 600))
        if is_plain(self.target) and not self.land.is_as_low(place_of(self.target), self.spot):
            courses += self._rays()
        courses += self._crests()
        solutions = list(islice(self._solutions([condition(h)[0] for h in self.land.equations]), 6))
        rated = {}
        for course, solution in product(courses, solutions):
            values = course | {name: substitute(x, course) for name, x in solution.items()}
            # No certificate says that a coordinate is whole, so it must be so by its shape.
            whole = all(is_integer(values[name], {self.t.name}) for name in self.land.domain.integers)
            if whole and any(x.variables for x in values.values()) and (rank := self._rank(values)) is not None:
                path = self._path(term, values)
                length = sum(x.size for x in values.values())
                rated[tuple(values.values())] = (*rank, len(waves(path.body)), length), path
        return [path for _, path in sorted(rated.values(), key=lambda pair: pair[0])[:4]]

    def _rank(self, values: Witness) -> tuple[int, float] | None:
        places = [place_of(values, {self.t.name: arb(t)}) for t in _FAR]
        if not all(map(self.land.holds, (places[-1], place_of(values, {self.t.name: arb(_BEYOND)})))):
            return None
        near, middle, far = map(self.land.height, places)
        if not far.is_finite():  # The value is out of reach, which says nothing of the limit.
            return 2, 0.0
        if near > middle > far and middle - far > 0.9 * (near - middle):
            return 0, 0.0
        above = float(((far - self.spot.height) / (1 + abs(self.spot.height))).mid())
        return (1, round(above, 6)) if above < 1e-6 or middle - far > 1e-9 * abs(far) else None

    def _path(self, term: Term, values: Witness) -> Path:
        """If one variable alone moves, in the plainest way, it is the parameter itself."""
        t, moving = self.t.name, [name for name, x in values.items() if x.variables]
        outside = [s for s in _STARTS if not self.land.holds(place_of(values, {t: arb(s)}))]
        start = num(next((s for s in _STARTS if s > max(outside, default=0)), _STARTS[-1]))
        body = substitute(term, values)
        still = {node: level for node in waves(body) if (level := self._level(node)) is not None}
        whole = bool(still or self.land.domain.integers.intersection(moving))
        name, course = moving[0], values[moving[0]]
        if len(moving) == 1 and not still:
            own, first = values | {name: var(name)}, substitute(course, {t: start})
            path = partial(Path, own, body=substitute(term, own))
            if course in (self.t, self.t**2):
                return path(Range(name, first, None, False, True, whole))
            if course in (-self.t, -(self.t**2)) and not whole:
                return path(Range(name, None, first, True, False), to_lower_end=True)
            for end in (self.target[name], *self.land.domain.by_name[name].at(own).ends):
                if course is plus(end, ONE / self.t):
                    return path(Range(name, end, first, True, False), to_lower_end=True)
                if course is minus(end, ONE / self.t):
                    return path(Range(name, first, end, False, True))
        return Path(values, Range(t, start, None, False, True, whole), replace(body, still))

    def _level(self, wave: Term) -> Term | None:
        """The number that a wave seems to be for every whole t, if there is one."""
        values = [numeric.value(wave, {self.t.name: arb(t)}) for t in (5, 6, 7)]
        return next((num(n) for n in (-1, 0, 1) if all(numeric.is_tiny(value - n) for value in values)), None)
