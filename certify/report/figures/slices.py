"""The line along which a claim is drawn: one variable, a window, and the values there. None of it decides anything."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import pairwise

from flint import arb

from certify.kernel.domains import Domain
from certify.kernel.statements import Range, Statement
from certify.kernel.terms import Term
from certify.prover import numeric
from certify.prover.numeric import Place

_POINTS, _DEAR_POINTS, _MOST_DOTS = 480, 60, 80
# Matplotlib overflows some way short of the largest float.
_LARGEST = 1e150
_MOST_JUMPS, _HALVINGS = 80, 14


def plain(ball: arb) -> float:
    """NaN where there is no value that can be drawn."""
    if numeric.is_tiny(ball):
        return 0.0
    sharp = ball.is_finite() and abs(ball) < _LARGEST and ball.rad() < 1e-2 * abs(ball.mid()) + 1e-9
    return float(ball.mid()) if sharp else math.nan


def finite(values: Iterable[float]) -> list[float]:
    return [value for value in values if math.isfinite(value)]


def _oddness(place: Place) -> float:
    """A slice at a coordinate that is huge, or next to 0 or 1, would show little."""
    sizes = [abs(plain(x)) for x in place.values()]
    return sum(abs(math.log(size / 0.6)) + (abs(size - 1) < 0.1) if size > 0 else 1e3 for size in sizes)


def base_point(statement: Statement, known: Place) -> Place | None:
    """A point of the domain with the known coordinates if there is one, and with short ones for the rest."""
    ranges, given = statement.ranges, Domain(statement.ranges, given=statement.given).given
    if len(known) == len(ranges):
        return known
    samples = sorted(numeric.samples(ranges, given), key=_oddness)
    rounded = [{name: arb(f"{plain(x):.{digits}g}") for name, x in at.items()} for digits in (1, 2) for at in samples]
    for place in (*(place | known for place in rounded), *samples):
        if (met := numeric.meeting(ranges, given, place)) is not None and numeric.inside(ranges, met):
            return met
    return None


class Slice:
    """One variable moves. The others stay at the base point, but for those that an equation carries along."""

    def __init__(self, statement: Statement, base: Place, bounds: Range, features: Sequence[float]) -> None:
        self.statement, self.base, self.bounds, self.name = statement, base, bounds, bounds.name
        self.given = Domain(statement.ranges, given=statement.given).given
        self.dear = any(term.height for term in (*statement.sides, *self.given))
        self.centre, self.logarithmic = plain(base[self.name]), False
        self.lo, self.hi = self.coordinate(bounds.lo, -math.inf), self.coordinate(bounds.hi, math.inf)
        self.features = [x for x in finite([self.centre, *features]) if self.lo <= x <= self.hi]
        self.places: dict[float, Place | None] = {}
        self.xs = self._steps(*self._window(), 40)
        # Conditions, and the ranges of later variables, can leave much less than the variable's own range.
        met = [index for index, x in enumerate(self.xs) if self.place(x) is not None] or [0, len(self.xs) - 1]
        first, last = self.xs[max(met[0] - 1, 0)], self.xs[min(met[-1] + 1, len(self.xs) - 1)]
        self.xs = self._steps(first, last, _MOST_DOTS if bounds.integer else _DEAR_POINTS if self.dear else _POINTS)

    def coordinate(self, end: Term | None, otherwise: float) -> float:
        return otherwise if end is None or math.isnan(x := plain(numeric.value(end, self.base))) else x

    def _window(self) -> tuple[float, float]:
        """All of a finite range, unless what matters would be lost in it."""
        lo, hi = self.lo, self.hi
        inner = [x for x in self.features if lo < x < hi]
        first, last = min(self.features, default=0.0), max(self.features, default=0.0)
        scales = [x for x in (*inner, lo, hi if hi < math.inf else 1) if x > 0]
        if lo >= 0 and inner and max(inner) > 1e4 * min(scales) and self.centre > 0:
            self.logarithmic = True
            return max(lo, min(scales) / 10), min(hi, max(inner) * 100)
        ends = finite([lo, hi])
        nearest = min(ends, key=lambda end: abs(end - first), default=0.0)
        reach = max(last - first, abs(first - nearest), abs(last - nearest))
        if len(ends) == 2 and (not inner or hi - lo < 40 * reach) and (inner or hi - lo < 1e4):
            return lo, hi
        if not inner or not reach or (len(ends) < 2 and len(set(self.features)) == 1):
            reach = max(reach, 4)
        elif len(set(self.features)) > 1:
            reach = max((last - first) / 2, reach / 4)
        reach = max(reach, 8 * self.bounds.integer, 1e-9 * abs(first))
        return max(lo, first - reach), min(hi, last + reach)

    def _steps(self, first: float, last: float, count: int) -> list[float]:
        shares = [step / count for step in range(count)]
        xs = [first * (last / first) ** s if self.logarithmic else first + (last - first) * s for s in shares]
        xs += [last, *(x for x in self.features if first <= x <= last)]
        return sorted({float(round(x)) for x in xs} if self.bounds.integer else set(xs))

    def place(self, x: float) -> Place | None:
        """None outside the domain."""
        if x == self.centre:
            return self.base
        if x not in self.places:
            ranges, moved = self.statement.ranges, self.base | {self.name: arb(x)}
            met = numeric.meeting([other for other in ranges if other is not self.bounds], self.given, moved)
            self.places[x] = met if met is not None and numeric.inside(ranges, met) else None
        return self.places[x]

    def coverage(self) -> Fraction:
        """The share of the window that lies in the domain, but 0 if that is a single point."""
        return Fraction(max(0, sum(self.place(x) is not None for x in self.xs) - 1), len(self.xs))

    def followers(self) -> list[str]:
        """The variables that an equation moves."""
        places = [place for x in self.xs if (place := self.place(x)) is not None]
        others = (name for name in self.base if name != self.name)
        return [name for name in others if any(abs(place[name] - self.base[name]) > 1e-30 for place in places)]

    def value(self, term: Term, x: float) -> float:
        return math.nan if (place := self.place(x)) is None else plain(numeric.value(term, place))

    def values(self, term: Term) -> list[float]:
        return [self.value(term, x) for x in self.xs]

    def curve(self, term: Term, ys: Sequence[float], height: float) -> list[tuple[float, float]]:
        """The points of a graph, with a NaN at each pole or jump that would be seen in a panel of this height."""
        points = list(zip(self.xs, ys, strict=True))
        steps = [] if self.bounds.integer else [(a, b) for a, b in pairwise(points) if abs(a[1] - b[1]) > height / 100]
        steps.sort(key=lambda step: -abs(step[0][1] - step[1][1]))
        jumps = [(a, b) for a, b in steps[: _MOST_JUMPS // (10 if self.dear else 1)] if self._jumps(term, a, b)]
        return sorted(points + [((a[0] + b[0]) / 2, math.nan) for a, b in jumps], key=lambda point: point[0])

    def _jumps(self, term: Term, a: tuple[float, float], b: tuple[float, float]) -> bool:
        """A steep rise shrinks when its step is halved, and a jump does not."""
        rise = abs(a[1] - b[1])
        for _ in range(_HALVINGS):
            middle = (x := (a[0] + b[0]) / 2), self.value(term, x)
            if math.isnan(middle[1]):
                return True
            a, b = (a, middle) if abs(middle[1] - a[1]) > abs(middle[1] - b[1]) else (middle, b)
            if abs(a[1] - b[1]) < 0.4 * rise:
                return False
        return True


def best_slice(statement: Statement, base: Place, features: Sequence[float]) -> Slice | None:
    """Along the first variable that has room to move, a real one that the claim mentions if possible."""
    used = {name for side in statement.sides for name in side.variables}
    found = []
    for bounds in sorted(statement.ranges, key=lambda bounds: (bounds.name not in used, bounds.integer)):
        if math.isfinite(plain(base[bounds.name])):
            found.append(Slice(statement, base, bounds, features))
            if found[-1].coverage() > Fraction(1, 2):
                break
    return max(found, key=Slice.coverage, default=None)
