"""Bisection with intervals, Taylor forms and moves to a face: the method for claims that hold with a margin."""

import math
from fractions import Fraction
from typing import Any

from flint import arb

from certify.kernel.domains import Domain
from certify.kernel.errors import Rejected
from certify.kernel.intervals import Interval
from certify.kernel.numbers import to_arb
from certify.kernel.rules import Goal
from certify.kernel.statements import ANY, NEGATIVE, POSITIVE, condition
from certify.kernel.taylor import coefficients
from certify.kernel.terms import BINDERS, Term, num, subterms, var
from certify.prover import algebra, numeric
from certify.prover.recognise import simplest
from certify.prover.search import SIGN_TEXT, Failed, Proof, Search

# In one variable, a longer series costs less than the boxes that it saves, up to about this order.
_ORDER = 12
# About how often the body of a sum, integral or root is evaluated for one enclosure.
_BODY_EVALUATIONS = 100


def cut(lo: arb, hi: arb) -> Fraction:
    """A simple number well inside a range: near the middle, or near the geometric mean if the ends are far apart."""
    if lo < 0 < hi:
        return _middle(lo, hi) if hi - lo < 100 else Fraction(0)
    if hi <= 0:
        return -cut(-hi, -lo)
    if lo >= 0 and not hi.is_finite():
        return Fraction(1 if lo < 0.5 else 2 ** (math.ceil(numeric.fraction(lo)).bit_length() * 5 // 4))
    if lo >= 0 and hi > 64 * (lo if lo > 0 else arb(1)):
        mean = numeric.fraction(((lo if lo > 0 else arb(1)) * hi).sqrt())
        return simplest(mean / 2, mean * 2)
    return _middle(lo, hi)


def _middle(lo: arb, hi: arb) -> Fraction:
    first, last = numeric.fraction(lo), numeric.fraction(hi)
    return simplest((9 * first + 7 * last) / 16, (7 * first + 9 * last) / 16)


def _work(term: Term) -> int:
    """What one enclosure of the term takes."""
    nodes = subterms(term)
    compounds = [node for node in nodes if node.parts] if term.depth else []
    inside = ((_BODY_EVALUATIONS if node.op in BINDERS else 1) * algebra.size(node) for node in compounds)
    return len(nodes) + sum(inside)


def _names(box: Goal) -> list[str]:
    """The variables that matter: those of the term, within its compounds too, and those of the hypotheses."""
    plain = [node.name for node in subterms(box.term) if node.op == "var"]
    return plain + sorted(box.term.variables.union(*(h.variables for h in box.domain.given)).difference(plain))


def _admits(domain: Domain, place: numeric.Place) -> bool:
    """Whether the place is seen to meet the hypotheses."""
    return all(h.variables <= place.keys() and numeric.value(h, place) == 1 for h in domain.given)


def _excluded(search: Search, box: Goal) -> Proof | None:
    """A proof of anything on a box on which some hypothesis is false throughout."""
    for hypothesis in box.domain.given:
        term, signs = condition(hypothesis)
        # The hypothesis would narrow its own enclosure to nothing, so the test is made without it.
        search.charge(10 + _work(term))
        if Domain(box.domain.ranges).shows(term, ANY & ~signs):
            step = {"rule": "absurd", "term": str(term), "is": SIGN_TEXT[signs]}
            if all(side.domain.shows(side.term, side.signs) for side in search.subgoals(box, step)):
                return [step, {"rule": "enclose"}, {"rule": "enclose"}]
    return None


def _closes(search: Search, goal: Goal, order: int, taylor_first: bool = False) -> Proof | None:
    """One step that proves the goal on this box."""
    size = len(subterms(goal.term))

    def by_intervals() -> Proof | None:
        search.charge(10 + _work(goal.term))
        return [{"rule": "enclose"}] if goal.domain.shows(goal.term, goal.signs) else None

    def by_taylor_form() -> Proof | None:
        search.charge(size * len(goal.term.variables) * (0.5 + order / 6))
        step = {"rule": "taylor", "order": order}
        try:
            search.subgoals(goal, step)
        except Failed:
            search.charge(0)
            return None
        return [step]

    if goal.term.depth and any(node.parts and node.variables for node in subterms(goal.term)):
        return by_intervals()
    return (by_taylor_form() or by_intervals()) if taylor_first else (by_intervals() or by_taylor_form())


def _slopes(search: Search, goal: Goal, balls: numeric.Place) -> dict[str, arb]:
    search.charge(len(subterms(goal.term)) * len(balls) / 2)
    try:
        return {name: coefficients(goal.domain, goal.term, balls, name, 2)[1] for name in balls}
    except Rejected:
        return {}


class Bisection:
    """The bisection of one goal on a box of real variables. It can be resumed when more work is allowed."""

    # Halvings of one variable after which a box counts as a point.
    most_halvings = 44

    def __init__(self, search: Search, goal: Goal) -> None:
        self.search, self.goal = search, goal
        # Where no box, however small, shows the sign.
        self.stuck: numeric.Place | None = None
        self._proof: Proof = []
        self._looked_for_valley = False
        self._pending: list[tuple[Goal, dict[str, int]]] = [(goal, {})]

    @classmethod
    def of(cls, search: Search, goal: Goal) -> "Bisection":
        key = (cls, goal.domain.ranges, tuple(goal.domain.facts.items()), goal.domain.given, goal.term, goal.signs)
        bisection: Bisection = search.bisections.setdefault(key, cls(search, goal))
        return bisection

    @property
    def false(self) -> bool:
        if self.stuck is None or not _admits(self.goal.domain, self.stuck):
            return False
        return bool(numeric.sign(numeric.value(self.goal.term, self.stuck)) & ~self.goal.signs)

    def run(self, work: float = math.inf) -> Proof:
        until = self.search.spent + work
        while self._pending:
            if self.stuck is not None or self.search.spent > until:
                raise Failed
            steps, pieces = self._advance(*self._pending[-1])
            self._pending[-1:] = pieces
            self._proof += steps
        return list(self._proof)

    def _stop(self, place: numeric.Place) -> Failed:
        self.stuck = self.search.stuck_at = place
        self.search.report(place)
        return Failed()

    def _touch_near(self, balls: numeric.Place, centre: numeric.Place, depth: int) -> numeric.Place | None:
        """A zero of the term and its gradient in this box. Finding it by Newton's method spares a long descent."""
        term, known = self.goal.term, self.search.touches.setdefault(self.goal.term, [])
        if depth and depth % (5 * len(balls)) == 0 and len(balls) == len(term.variables):
            self.search.charge(len(subterms(term)) * (2 + len(balls)) ** 2)
            place = numeric.critical_point(term, centre)
            if place is not None and not numeric.sign(numeric.value(term, place) + arb(0, 1e-40)):
                known.append(place)
            elif place is not None:
                self.search.report(place)
        slack, known = arb(0, 1e-20), [place for place in known if place.keys() >= balls.keys()]
        return next((p for p in known if all((ball + slack).contains(p[name]) for name, ball in balls.items())), None)

    def _valley(self) -> numeric.Place | None:
        """A point of a whole curve or surface of zeros. There the Hessian is singular, but one variable finds it."""
        self._looked_for_valley = True
        domain, term = self.goal.domain, self.goal.term
        for start in numeric.samples(domain.ranges)[:2]:
            for name in sorted(term.variables):
                self.search.charge(6 * len(subterms(term)))
                place, hull = numeric.zero_along(term, start, name), domain.enclose(var(name))
                if place is not None and hull.lo < place[name] < hull.hi:
                    return place
        return None

    def _obstacle(
        self, box: Goal, hulls: dict[str, Interval], centre: numeric.Place, depth: int
    ) -> numeric.Place | None:
        """A place of the domain at which the term has the wrong sign, or seems to be zero."""
        at_centre = numeric.value(box.term, centre)
        if box.term.height and not at_centre.is_finite():  # Samples do not reach every sum or integral.
            return None
        if not numeric.sign(at_centre) & box.signs and _admits(box.domain, centre):
            return centre
        balls = {name: hull.lo.union(hull.hi) for name, hull in hulls.items()}
        if depth >= 2 * len(balls) and depth % 2 and all(ball.is_finite() for ball in balls.values()):
            plainest = {name: to_arb(simplest(*map(numeric.fraction, hull[:2]))) for name, hull in hulls.items()}
            if numeric.is_tiny(numeric.value(box.term, plainest)) and _admits(box.domain, plainest):
                return plainest
        touch = self._touch_near(balls, centre, depth)
        if touch is None and len(balls) > 1 and depth >= 3 * len(balls) and not self._looked_for_valley:
            touch = self._valley()
        return touch if touch is not None and _admits(box.domain, touch) else None

    def _close(self, box: Goal, order: int, depth: int) -> Proof | None:
        # On a line, once the whole range has failed, it is nearly always the Taylor form that closes a piece.
        return _closes(self.search, box, order, taylor_first=order == _ORDER and depth > 0)

    def _advance(self, box: Goal, halvings: dict[str, int]) -> tuple[Proof, list[tuple[Goal, dict[str, int]]]]:
        """The steps for one box, and the boxes that they leave, last first."""
        search, depth = self.search, sum(halvings.values())
        if excluded := _excluded(search, box):
            return excluded, []
        hulls = {name: box.domain.enclose(var(name)) for name in _names(box)}
        order = _ORDER if len(hulls) == 1 else 1 if depth < 4 else 2
        if closing := self._close(box, order, depth):
            return closing, []
        cuts = {name: cut(hull.lo, hull.hi) for name, hull in hulls.items()}
        centre = search.stuck_at = {name: to_arb(point) for name, point in cuts.items()}
        balls = {name: hull.lo.union(hull.hi) for name, hull in hulls.items()}
        if not hulls:
            raise self._stop(centre)
        if (obstacle := self._obstacle(box, hulls, centre, depth)) is not None:
            raise self._stop(obstacle)
        slopes = _slopes(search, box, balls) if len(hulls) > 1 else {}
        if (move := _to_face(search, box, slopes)) is not None:
            step, face, slope_proof = move
            on_face = self.of(search, face)
            try:
                return [step, *on_face.run(), *slope_proof], []
            except Failed:
                if on_face.stuck is None:
                    raise
                end = getattr(hulls[step["var"]], step["from"])
                raise self._stop({**centre, step["var"]: end, **on_face.stuck}) from None
        name = _widest(balls, slopes, halvings)
        if halvings.get(name, 0) >= self.most_halvings:
            raise self._stop(centre)
        step = {"rule": "split", "var": name, "at": str(num(cuts[name])), "point": "left"}
        deeper = {**halvings, name: halvings.get(name, 0) + (1 if balls[name].is_finite() else 3)}
        return [step], [(piece, deeper) for piece in reversed(search.subgoals(box, step))]


def _widest(balls: numeric.Place, slopes: dict[str, arb], halvings: dict[str, int]) -> str:
    """The variable along which the term may change most, without letting any fall far behind."""
    behind = min(balls, key=lambda name: halvings.get(name, 0))
    change = {name: float((slope.abs_upper() * balls[name].rad()).mid()) for name, slope in slopes.items()}
    if not change or not all(map(math.isfinite, change.values())):
        return behind
    widest = max(change, key=change.__getitem__)
    return widest if halvings.get(widest, 0) < halvings.get(behind, 0) + 12 else behind


def _to_face(search: Search, box: Goal, slopes: dict[str, arb]) -> tuple[dict[str, Any], Goal, Proof] | None:
    """The step, the goal on the face and the proof of the slope, if the term is monotone in some variable."""
    for name, slope in slopes.items():
        if any(name in hypothesis.variables for hypothesis in box.domain.given):
            continue
        if numeric.sign(slope) and box.signs & (POSITIVE | NEGATIVE) != POSITIVE | NEGATIVE:
            step = {"rule": "monotone", "var": name, "from": "lo" if numeric.sign(slope) & box.signs else "hi"}
            try:
                face, slope_goal = search.subgoals(box, step)
            except Failed:
                search.charge(0)
                return None
            if (closing := _closes(search, slope_goal, 1)) is not None:
                return step, face, closing
    return None
