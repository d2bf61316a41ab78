"""Close in on one extremum: from outside by a proof for the whole domain, from inside by a point or a limit.

All is said of an infimum. A supremum is the infimum of the negated term, and only its certificates differ.
"""

import math
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from typing import Any, TypeVar

from flint import arb

from certify.kernel.domains import Domain
from certify.kernel.errors import InputError, Rejected
from certify.kernel.numbers import to_arb
from certify.kernel.rules import Goal, goals
from certify.kernel.statements import Statement
from certify.kernel.terms import INFINITIES, INFINITY, MINUS_INFINITY, Term, num, substitute
from certify.prover import algebra, numeric
from certify.prover.certificates import certificate_of
from certify.prover.compounds import limits
from certify.prover.extrema.approaches import Approaches, Path, is_plain, place_of, tidied
from certify.prover.extrema.landscape import Landscape, ties
from certify.prover.extrema.results import Bounds, Extremum
from certify.prover.extrema.tight import tightly
from certify.prover.recognise import guesses
from certify.prover.refute import Refuter
from certify.prover.search import OutOfTime, Proof, Search
from certify.prover.strategy import strategy
from certify.prover.witnesses import Witness, argued, written

_T = TypeVar("_T")
Certificate = dict[str, Any]
# How often a proof may come upon a lower place, and the search start again from there.
_ROUNDS = 8
# Work that is allowed on any budget, so that there is some enclosure to give.
_GLANCE = 3_000
# In characters: the longest constant that is tried as an exact bound, and the longest that is worth a second try.
_LONGEST_CONSTANT, _PLAIN_CONSTANT = 40, 12
# Numbers beyond 10 to this power, or below its reciprocal, are not written out in a certificate.
_MOST_MAGNITUDE = 20_000


@dataclass
class NoValue(Exception):
    detail: str
    witness: dict[str, str]
    certificate: Certificate


@dataclass
class _Lower(Exception):
    """A place below the bound that was being proved."""

    place: numeric.Place


@dataclass
class _End:
    """One end of the enclosure: a constant, its value with the orientation of an infimum, and the evidence."""

    constant: Term
    value: arb
    certificates: dict[str, Certificate] = field(default_factory=dict)
    point: Witness | None = None
    path: Path | None = None


def _unit(value: arb, digits: int) -> Fraction:
    """One unit in the last of the digits. A value that seems to be zero counts as 10^-digits."""
    if not abs(value) > arb(10) ** -_MOST_MAGNITUDE:
        return Fraction(10) ** (1 - 2 * digits)
    power = math.floor(float((abs(value).log() / arb(10).log()).mid()) + 1e-13)
    return Fraction(10) ** (power + 1 - digits)


def _down(value: Fraction, grain: Fraction) -> Fraction:
    return value // grain * grain


class Squeeze:
    def __init__(self, problem: Bounds, way: int, budget: int) -> None:
        self.problem, self.way, self.budget, self.digits = problem, way, budget, problem.digits
        self.search, self.domain = Search(strategy, None), Domain(problem.ranges, given=problem.given)
        self.land = Landscape(self.search, self.domain, problem.term if way > 0 else -problem.term, problem.digits)
        self._allowed = 0.0
        self.floor: _End | None = None
        self.ceiling: _End | None = None

    def run(self, deadline: float | None) -> Extremum:
        """A quarter of the time and of the budget is kept for a wider enclosure."""
        self._glance()
        for phase, share in ((self._close_in, 3 / 4), (self._widen, 1)):
            now = time.monotonic()
            self.search.deadline, self._allowed = deadline and now + share * (deadline - now), share * self.budget
            with suppress(OutOfTime):
                phase()
        return self._result()

    def _spend(self, share: float, method: Callable[[], _T], least: float = 0) -> _T | None:
        """What the method returns, if it does within its share of the budget."""
        found: list[_T] = []

        def keep() -> Proof:
            found.append(method())
            return []

        self.search.within(max(least, min(share * self.budget, self._allowed - self.search.spent)), keep)
        return found[0] if found else None

    def _statement(self, constant: Term, strict: bool = False) -> Statement:
        relation = (">" if self.way > 0 else "<") + ("" if strict else "=")
        return Statement((self.problem.term, constant), (relation,), self.problem.ranges, self.problem.given)

    def _end(self, constant: Term, certificates: dict[str, Certificate], **where: Any) -> _End:
        value = arb("-inf") if constant in INFINITIES else self.way * numeric.value(constant, {})
        return _End(constant, value, certificates, **where)

    def _proved(self, statement: Statement, method: Callable[[Goal], Proof] | None = None) -> Certificate:
        steps = [step for goal in goals(statement) for step in (method or self.search.prove)(goal)]
        certificate = certificate_of(statement, "inequality", proof=steps)
        return certificate

    def _glance(self) -> None:
        """What one interval evaluation and the first samples show."""
        self._spend(0, lambda: [self.land.visit(place) for place in numeric.points(self.domain)], _GLANCE)
        if (spot := self.land.best) is not None:
            self._spend(0, lambda: self._at_a_close_point(Approaches(self.land, spot)), _GLANCE)
        with suppress(InputError, Rejected):
            if abs(lowest := self.domain.enclose(self.land.term).lo) < 1e100:
                grain = _unit(lowest, self.digits + 3)
                below = (num(self.way * _down(numeric.fraction(lowest) - slack, grain)) for slack in (0, grain))
                any(self._spend(0, partial(self._bound_by, bound, self.search.enclose), _GLANCE) for bound in below)

    def _bound_by(self, constant: Term, method: Callable[[Goal], Proof] | None = None) -> bool:
        """Prove a bound for the whole domain. Raises _Lower if the proof comes upon a place that breaks it."""
        value = self.way * numeric.value(constant, {})

        def lookout(place: numeric.Place) -> None:
            if place.keys() == self.domain.by_name.keys():
                met = numeric.meeting(self.domain.ranges, self.domain.given, place)
                if met is not None and self.land.height(met) < value:
                    raise _Lower(met)

        self.search.lookout = lookout
        try:
            self.floor = self._end(constant, {"bound": self._proved(self._statement(constant), method)})
        finally:
            self.search.lookout = None
        return True

    def _reaches(self, constant: Term, point: Witness) -> bool:
        """Have the kernel confirm that the point lies in the domain, and that the term is no higher there."""
        statement, reason = self._statement(constant, strict=True), {"verdict": "refuted"}
        witness = {name: str(term) for name, term in point.items()}
        self.search.charge(100 + 10 * algebra.size(self.problem.term))
        try:
            certificate = certificate_of(statement, "counterexample", witness=witness, **reason)
        except Rejected:
            if not (
                proof := argued(self.search, statement, point, reason, (self.search.limit - self.search.spent) / 4)
            ):
                return False
            certificate = certificate_of(statement, "counterexample", witness=witness, proof=proof, **reason)
        self.ceiling = self._end(constant, {"point": certificate}, point=point)
        return True

    def _is_news(self, value: arb) -> bool:
        return self.ceiling is None or bool(value < self.ceiling.value)

    def _at_a_close_point(self, near: Approaches) -> None:
        for point in near.close_points():
            height = self.land.height(place_of(point))
            if not abs(height) < arb(10) ** _MOST_MAGNITUDE:
                continue
            grain = _unit(height, self.digits + 9)
            above = grain - _down(-numeric.fraction(height) if abs(height) > to_arb(grain) else -grain, grain)
            if self._is_news(to_arb(above + 2 * grain)):
                self._reaches(num(self.way * above), point)
            if self.ceiling is not None and self.ceiling.value < near.spot.height + to_arb(9 * grain):
                return

    def _plainest(self, constant: Term) -> list[Term]:
        """Ways to write a constant, the shortest first. Some are guesses."""
        value = numeric.value(constant, {})
        same = [guess for guess in guesses(value, 1e-30)[:1] if numeric.is_tiny(numeric.value(guess, {}) - value)]
        same += filter(None, [self._spend(0.005, partial(algebra.simplified, self.search, Domain(()), constant))])
        return sorted(dict.fromkeys(map(tidied, [*same, constant])), key=lambda term: len(written(term)))

    def _at_a_simple_point(self, near: Approaches) -> bool:
        tied = (point for point in near.simple_points() if self.land.is_as_low(place_of(point), near.spot))
        for _, point in zip(range(3), tied, strict=False):
            if is_plain(point):
                for constant in self._plainest(substitute(self.problem.term, point)):
                    if len(written(constant)) <= _LONGEST_CONSTANT and self._reaches(constant, point):
                        return True
        return False

    def _along(self, path: Path, lowest: arb) -> bool:
        """Prove the limit along a path, if it is as low as any place that is known."""
        node = path.limit()
        found = self._spend(0.02, partial(limits.value, self.search, Domain(()), node))
        if found is None or found is (INFINITY if self.way > 0 else MINUS_INFINITY):
            return False
        if found not in INFINITIES:
            value = self.way * numeric.value(found, {})
            if not ties(value, lowest) or (self.ceiling and self.ceiling.path and not self._is_news(value)):
                return False
        inside = path.claim(self.problem.term, self.problem.ranges, self.problem.given)
        certificates = {} if inside is None else {"path": self._proved(inside)}
        for constant in [found] if found in INFINITIES else self._plainest(found):
            if certificate := self._spend(0.06, partial(self._proved, Statement((node, constant), ("=",)))):
                self.ceiling = self._end(constant, {"limit": certificate, **certificates}, path=path)
                return True
        return False

    def _from_inside(self) -> list[Term]:
        """Bring the ceiling down to the best spot or below it, and suggest exact values for the floor."""
        if (spot := self.land.best) is None or (
            near := self._spend(0.02, partial(Approaches, self.land, spot))
        ) is None:
            return []
        exact = self._spend(0.04, partial(self._at_a_simple_point, near))
        for path in self._spend(0.05, partial(near.paths, self.problem.term)) or []:
            # Where a point attains the value, a limit must do better.
            lowest = spot.height - (1e-30 * (1 + abs(spot.height)) if exact else 0)
            if self._spend(0.1, partial(self._along, path, lowest)):
                exact = True
                if self._is_unbounded():
                    return []
        if exact and self.ceiling is not None:
            return [self.ceiling.constant] if len(written(self.ceiling.constant)) <= _LONGEST_CONSTANT else []
        self._spend(0.04, partial(self._at_a_close_point, near))
        found = guesses(self.way * spot.height, 1e-20)[:1]
        return [tidied(guess) for guess in found if ties(self.way * numeric.value(guess, {}), spot.height)]

    def _estimate(self) -> arb | None:
        """The best guess at the infimum, if it is of a size that can be written down."""
        known = [self.ceiling.value.mid()] if self.ceiling else []
        lowest = min(known + ([self.land.best.height] if self.land.best else []), default=numeric.NAN)
        if not abs(lowest) < arb(10) ** _MOST_MAGNITUDE:
            return None
        is_noise = abs(lowest) < 10.0 ** -(self.digits + 18) and self._blurs_to_zero(lowest)
        return arb(0) if is_noise or abs(lowest) < arb(10) ** -_MOST_MAGNITUDE else lowest

    def _blurs_to_zero(self, lowest: arb) -> bool:
        """Whether the term is this small only because the spot is close to a zero."""
        if self.land.best is None:
            return False
        blur = 10.0 ** -(self.digits + 15)
        place = {name: x + arb(0, blur) * (1 + abs(x)) for name, x in self.land.best.place.items()}
        return not numeric.sign(numeric.value(self.land.term, place))

    def _just_below(self, estimate: arb) -> Term:
        """A decimal below the estimate that rounds to the same digits, unless the estimate is all but a tie."""
        unit, value = _unit(estimate, self.digits), numeric.fraction(estimate)
        room, grain = (value / unit - Fraction(1, 2)) % 1 * unit, unit / 100
        while 2 * grain >= room and grain > unit / 10**6:
            grain /= 10
        return num(self.way * _down(value - grain / 2, grain))

    def _from_outside(self, exact: list[Term], estimate: arb) -> None:
        """An exact bound is the better answer, and sometimes the easier one, but most are out of reach."""
        below = self._just_below(estimate)
        for exactly, nearly in ((0.005, 0.05), (0.05, 0.55)):
            if any(self._spend(exactly, partial(self._bound_by, constant)) for constant in exact):
                return
            if self._is_settled() or self._spend(nearly, partial(self._bound_by, below, self._tightly)):
                plain = [constant for constant in exact if len(written(constant)) <= _PLAIN_CONSTANT and exactly < 0.05]
                any(self._spend(0.03, partial(self._bound_by, constant)) for constant in plain)
                return
            self._spend(0.02 if exactly < 0.05 else 0.04, partial(self._refute, below))

    def _tightly(self, goal: Goal) -> Proof:
        return tightly(self.search, self.land.best.place if self.land.best else {}, goal)

    def _refute(self, constant: Term) -> None:
        statement = self._statement(constant)
        if (found := Refuter(self.search, statement, goals(statement)[-1]).find(thorough=True)) is None:
            return
        verdict, point = found
        if verdict == "refuted":
            raise _Lower(place_of(point))
        exactly, texts = ({name: write(term) for name, term in point.items()} for write in (str, written))
        certificate = certificate_of(statement, "counterexample", verdict=verdict, witness=exactly)
        place = ", ".join(f"{name} = {text}" for name, text in texts.items())
        raise NoValue(f"the expression has no value at {place}", texts, certificate)

    def _close_in(self) -> None:
        self._spend(0.1, self.land.survey)
        for _ in range(_ROUNDS):
            exact = self._from_inside()
            if self._is_unbounded() or (estimate := self._estimate()) is None:
                return
            try:
                self._from_outside(exact, estimate)
                return
            except _Lower as lower:
                self._spend(0.05, partial(self.land.descend, lower.place))
        self._from_inside()

    def _widen(self) -> None:
        """Prove ever closer bounds until one fails, or else ever wider ones until one holds."""
        if self._is_settled() or (estimate := self._estimate()) is None:
            return

        def holds(digits: int) -> bool:
            grain = _unit(estimate if abs(estimate) > 1e-6 or digits > 1 and estimate != 0 else arb(1), digits)
            below = _down(numeric.fraction(estimate) - grain / 2, grain)
            if self.floor is not None and self.floor.value >= to_arb(below):
                return True
            with suppress(_Lower):
                attempt = partial(self._bound_by, num(self.way * below), self._tightly)
                return bool(self._spend(0.08, attempt, 2 * _GLANCE if digits <= 2 else 0))
            return False

        if holds(2):
            all(holds(digits) for digits in (4, 6, 9, 12, 20, 30, 45) if digits <= self.digits)
        else:
            any(holds(digits) for digits in (1, 0, -2))

    def _is_unbounded(self) -> bool:
        return self.ceiling is not None and self.ceiling.constant in INFINITIES

    def _is_settled(self) -> bool:
        if self.floor is None or self.ceiling is None or self._is_unbounded():
            return self._is_unbounded()
        lo, hi = self.floor.value, self.ceiling.value
        unit = _unit(arb(0) if lo <= 0 <= hi and self._estimate() == 0 else abs(lo).max(abs(hi)), self.digits)
        return self.floor.constant is self.ceiling.constant or bool(hi - lo < to_arb(unit) / 20)

    def _rational(self, end: _End | None, outward: int) -> Fraction | None:
        """The end itself, or a decimal just outside it."""
        if end is None:
            return None
        if end.constant.op == "num":
            return end.constant.value
        hull = Domain((), bits=2 * numeric.SAMPLE_BITS).enclose(end.constant)
        edge = hull.hi if outward > 0 else -hull.lo
        if not abs(edge) < arb(10) ** _MOST_MAGNITUDE:
            return None
        grain = _unit(edge, self.digits + 8)
        return -outward * _down(-numeric.fraction(edge) if abs(edge) > to_arb(grain) else -grain, grain)

    def _result(self) -> Extremum:
        floor, ceiling = self.floor, self.ceiling
        if ceiling is not None and self._is_unbounded():
            return Extremum("unbounded", path=ceiling.path, certificates=ceiling.certificates)
        below, above = (floor, ceiling) if self.way > 0 else (ceiling, floor)
        lo, hi = self._rational(below, -1), self._rational(above, 1)
        certificates = {role: found for end in (floor, ceiling) if end for role, found in end.certificates.items()}
        point, path = (ceiling.point, ceiling.path) if ceiling else (None, None)
        if floor is None or ceiling is None or lo is None or hi is None:
            return Extremum("undecided", lo, hi, None, point, path, certificates)
        if floor.constant is ceiling.constant:
            return Extremum("exact", lo, hi, floor.constant, point, path, certificates)
        return Extremum("enclosed" if self._is_settled() else "wide", lo, hi, None, point, path, certificates)
