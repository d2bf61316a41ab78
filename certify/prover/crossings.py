"""Where a claim in one variable seems to hold, from samples. This steers the search for regions and decides nothing."""

from bisect import insort
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from itertools import groupby, pairwise
from typing import NamedTuple

from flint import arb

from certify.kernel.domains import Domain
from certify.kernel.functions import derivative
from certify.kernel.numbers import to_arb
from certify.kernel.statements import NULL, Condition, Statement
from certify.kernel.terms import Term, call, num, plus, subterms
from certify.prover import numeric
from certify.prover.recognise import guesses, simplest
from certify.prover.search import Search

# A crossing is known to some 24 digits, so that a simple constant does not fit it by chance.
_BITS, _TOLERANCE = 80, 1e-21
_MOST_ZEROS = 8
_STEPS = [Fraction(37 * step, 100) for step in range(1, 81)]
_SCALES = [Fraction(10) ** power for power in (-12, -9, -6, -4, -3, 5, 6, 8, 10, 12, 15, 20, 30, 50, 100)]
_SCALES += [Fraction(3, 2) ** power for power in range(-14, 26)]


class Mark(NamedTuple):
    """A point, its exact name if it has a simple one, and whether the claim seems to hold there."""

    x: Fraction
    exact: Term | None
    holds: bool


class Run(NamedTuple):
    """Neighbouring marks at which the claim holds, and the next mark on each side, at which it fails."""

    before: Mark | None
    first: Mark
    last: Mark
    after: Mark | None


def position(term: Term) -> Fraction:
    return term.value if term.op == "num" else numeric.fraction(numeric.value(term, {}))


def _surds(x: Fraction) -> Iterator[Term]:
    """Roots of small quadratics, such as the golden ratio."""
    for centre in (Fraction(halves, 2) for halves in range(-10, 11)):
        square = (x - centre) ** 2
        if (guess := simplest(square - Fraction(_TOLERANCE), square + Fraction(_TOLERANCE))).denominator in (1, 2, 4):
            root = call("sqrt", num(guess * 4)) / 2 if guess.denominator > 1 else call("sqrt", num(guess))
            yield plus(num(centre), root) if x > centre else num(centre) - root


def _named(x: Fraction) -> Term | None:
    options = guesses(to_arb(x), _TOLERANCE) or (_surds(x) if abs(x) < 100 else ())
    return next((term for term in options if abs(position(term) - x) <= abs(x) * Fraction(_TOLERANCE) * 10), None)


class Survey:
    """The marks along the range. Points that miss a condition, or at which nothing can be seen, are left out."""

    def __init__(self, search: Search, statement: Statement, witness: Term) -> None:
        self.search, self.statement, (self.bounds,) = search, statement, statement.ranges
        self.lo, self.hi = (None if end is None else position(end) for end in (self.bounds.lo, self.bounds.hi))
        self.centre, self.links = position(witness), statement.conditions
        self.dear = any(term.height for term in (*statement.sides, *statement.given))
        domain, nodes = Domain(statement.ranges), (node for term, _ in self.links for node in subterms(term))
        needs = (domain.conditions(node) for node in dict.fromkeys(nodes) if node.variables)
        self.needs = [rows for rows in needs if rows and rows != [[]]]
        self.marks: list[Mark] = []
        self.blind = False
        self.fails_at(witness)
        self._edges: dict[tuple[Mark, Mark], Mark] = {}
        self._sample()

    def fails_at(self, witness: Term) -> None:
        x = position(witness)
        self.marks = [mark for mark in self.marks if not _same(mark.x, x)]
        insort(self.marks, Mark(x, witness, False), key=lambda mark: mark.x)

    def _value(self, term: Term, x: arb) -> arb:
        self.search.charge(numeric.cost(term))
        return numeric.value(term, {self.bounds.name: x})

    def _has_sign(self, condition: Condition, x: arb, special: bool) -> bool | None:
        """A value that cannot be told from zero is zero at a special point. Elsewhere it may be merely small."""
        value, wanted = self._value(condition[0], x), condition[1]
        if seen := numeric.sign(value):
            return bool(seen & wanted)
        if value.is_zero() or (numeric.is_tiny(value) and (special or wanted & NULL)):
            return bool(wanted & NULL)
        return False if condition[0].depth and not condition[0].height and not value.is_finite() else None

    def holds(self, x: arb, special: bool = False) -> bool | None:
        if self.blind:
            return True
        if not numeric.meets(self.statement.given, {self.bounds.name: x}):
            return None
        seen = [self._has_sign(link, x, special) for link in self.links]
        if None not in seen or False in seen:
            return all(seen)
        for rows in self.needs:
            if all(any(self._has_sign(needed, x, special) is False for needed in row) for row in rows):
                return False
        return None

    def _inside(self, x: Fraction) -> bool:
        return (self.lo is None or x > self.lo) and (self.hi is None or x < self.hi)

    def _grid(self) -> list[Fraction]:
        """Even steps across a finite range, and growing steps away from 0, the witness and each end."""
        anchors = {Fraction(0), self.centre, *(end for end in (self.lo, self.hi) if end is not None)}
        steps, scales, count = _STEPS, _SCALES, 101
        if self.dear:  # Sums and integrals are costly, and more so far out.
            steps, scales, count = _STEPS[2:48:3], [Fraction(1, 64)], 11
        points = {anchor + way * scale for anchor in anchors for scale in scales for way in (1, -1)}
        points |= {self.centre + way * step for step in steps for way in (1, -1)}
        if self.lo is not None and self.hi is not None:
            points |= {self.lo + (self.hi - self.lo) * step / count for step in range(count)}
        if self.bounds.integer:
            near = range(-16, 17) if self.dear else range(-40, 41)
            points = {Fraction(round(x)) for x in points | {anchor + step for anchor in anchors for step in near}}
        return sorted(filter(self._inside, points))

    def _add(self, exact: Term) -> None:
        x = position(exact)
        if any(mark.exact is not None and _same(mark.x, x) for mark in self.marks):
            return
        if (holds := self.holds(numeric.value(exact, {}), special=True)) is not None:
            self.marks = [mark for mark in self.marks if mark.x != x] + [Mark(x, exact, holds)]

    def _sample(self) -> None:
        bounds, grid = self.bounds, self._grid()
        for end, is_open in ((bounds.lo, bounds.lo_open), (bounds.hi, bounds.hi_open)):
            if end is not None and not is_open and (not bounds.integer or position(end).denominator == 1):
                self._add(end)
        for simple in filter(self._inside, map(Fraction, (0, 1, -1))):
            self._add(num(simple))
        if not bounds.integer and not self.dear:
            self._add_zeros(grid)
        taken = {mark.x for mark in self.marks}
        seen = {x: self.holds(to_arb(x)) for x in grid if x not in taken}
        # Some limits and series have no estimate at all. The best guess is then that the witness is the one exception.
        if self.dear and not self.statement.given and all(holds is None for holds in seen.values()):
            self.blind, seen = True, dict.fromkeys(seen, True)
        self.marks += [Mark(x, None, holds) for x, holds in seen.items() if holds is not None]
        self.marks.sort(key=lambda mark: mark.x)

    def _add_zeros(self, grid: list[Fraction]) -> None:
        """Ties, poles and turning points, at or around which the claim can change between two samples."""
        breaks = [term for term, _ in self.links] + [term for rows in self.needs for row in rows for term, _ in row]
        breaks = [term for term in dict.fromkeys(breaks) if term.variables and not term.depth][:6]
        slopes = [derivative(term, self.bounds.name) for term, _ in self.links if not term.depth]
        balls = list(map(to_arb, grid))
        for term in dict.fromkeys(term for term in breaks + slopes if term.variables):
            signs = [
                (x, s) for x, ball in zip(grid, balls, strict=True) if (s := numeric.sign(self._value(term, ball)))
            ]
            changes = [(a, b, s) for (a, s), (b, t) in pairwise(signs) if s != t]
            for a, b, sign in sorted(changes, key=lambda change: abs(change[0] - self.centre))[:_MOST_ZEROS]:
                x = Fraction(0) if a < 0 < b else self._bisect(partial(self._keeps, term, sign), a, b)
                if (exact := _named(x)) is not None:
                    self._add(exact)
                elif (holds := term not in breaks and self.holds(to_arb(x))) is not None:
                    self.marks.append(Mark(x, None, holds))

    def _keeps(self, term: Term, sign: int, x: arb) -> bool:
        return numeric.sign(self._value(term, x)) == sign

    def _bisect(self, test: Callable[[arb], bool | None], good: Fraction, bad: Fraction) -> Fraction:
        """The last point that passes the test, on the way from one that does to one that does not."""
        a, b = to_arb(good).mid(), to_arb(bad).mid()
        closeness = arb(2) ** -(28 if self.dear else _BITS)
        for _ in range(5 * _BITS):
            middle = ((a + b) / 2).mid().floor() if self.bounds.integer else ((a + b) / 2).mid()
            if middle in (a, b) or (not self.bounds.integer and abs(a - b) < abs(a) * closeness):
                break
            a, b = (middle, b) if test(middle) else (a, middle)
        return numeric.fraction(a)

    def edge(self, good: Mark, bad: Mark) -> Mark:
        """Where the claim stops holding between two neighbours."""
        if (good, bad) not in self._edges:
            self._edges[good, bad] = self._edge(good, bad)
        return self._edges[good, bad]

    def _edge(self, good: Mark, bad: Mark) -> Mark:
        if self.bounds.integer:
            return Mark(x := self._bisect(self.holds, good.x, bad.x), num(x), True)
        # So near to a mark that little fits between, and not so near that a tie of high order is lost in rounding.
        nudge = (bad.x - good.x) / 2**24
        if good.exact is not None and self.holds(to_arb(good.x + nudge)) is False:
            return good
        if bad.exact is not None and self.holds(to_arb(bad.x - nudge)):
            return bad
        x = self._bisect(self.holds, good.x, bad.x)
        rough = guesses(to_arb(x), 1e-7)[:1] if self.dear else []
        if (exact := next((term for term in rough if len(str(term)) < 6), None) or _named(x)) is None:
            return Mark(x, None, False)
        return Mark(position(exact), exact, self.holds(numeric.value(exact, {}), special=True) is not False)

    def runs(self) -> list[Run]:
        """The nearest to the witness come first."""
        found, marks = [], [None, *self.marks, None]
        for holds, group in groupby(enumerate(self.marks), key=lambda pair: pair[1].holds):
            if holds:
                (start, first), (stop, last) = (members := list(group))[0], members[-1]
                found.append(Run(marks[start], first, last, marks[stop + 2]))
        return sorted(found, key=lambda run: min(abs(run.first.x - self.centre), abs(run.last.x - self.centre)))


def _same(a: Fraction, b: Fraction) -> bool:
    """Two names of one number, such as pi/2 and 1/2*pi, are rounded differently."""
    return a == b or abs(a - b) * 10**70 < min(abs(a), Fraction(1))
