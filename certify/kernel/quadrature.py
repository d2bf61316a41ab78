"""Enclose an integral or a root by cutting its range into pieces."""

from __future__ import annotations

import heapq
import math
from contextlib import suppress
from fractions import Fraction
from functools import reduce
from typing import TYPE_CHECKING

from flint import arb

from certify.kernel import intervals, terms
from certify.kernel.errors import Rejected
from certify.kernel.functions import derivative, is_continuous
from certify.kernel.intervals import ABOVE_ZERO, INF, NIL, Interval, between, join, meet
from certify.kernel.numbers import from_arb, to_arb
from certify.kernel.series import require_smooth
from certify.kernel.statements import NEGATIVE, NONNEGATIVE, NONPOSITIVE, NONZERO, NULL, POSITIVE, Range
from certify.kernel.taylor import coefficients
from certify.kernel.terms import INFINITIES, ONE, Term, call, minus, num, opened, plus, subterms, times, unused, var
from certify.kernel.work import charge

if TYPE_CHECKING:
    from certify.kernel.domains import Domain

# An interval that holds any value that a term has, and whether it surely has one at every point.
Finding = tuple[Interval, bool]
MAX_QUADRATURE_BITS = 512
# Parameters that range widely blur the result. Halving is given up once it has failed to help a few times.
_WIDE, _PIECES_IF_WIDE, _STALLS_IF_WIDE, _MAX_CANDIDATES = 2.0**-30, 24, 3, 64
# What it costs to set up one piece, in symbols. Around an inner binder, only a piece's length bounds its error.
_PIECE_WORK, _PIECES_IF_NESTED = 40, 256


def finite(end: Term) -> Term | None:
    return None if end in INFINITIES else end


class _Stretch:
    """A binder's body as a function of t in [0, 1], which runs from its first end to its second."""

    def __init__(self, domain: Domain, node: Term) -> None:
        lo, hi = node.parts[1:]
        self.domain, self.name = domain, unused(domain.by_name)
        self.place = plus(lo, times(minus(hi, lo), var(self.name)))
        self.body = opened(node, self.place)
        hulls = {name: domain.enclose(var(name)) for name in sorted(node.variables)}
        self.balls = {name: hull.lo.union(hull.hi) for name, hull in hulls.items()}
        self.wide = not all(ball.rad() < _WIDE for ball in self.balls.values())
        self.accuracy = 28 if self.wide else min(domain.bits, MAX_QUADRATURE_BITS) * 7 // 16
        self.order = self.accuracy // 7 * 2

    def on(self, lo: Fraction, hi: Fraction, lo_open: bool = False, hi_open: bool = False) -> Domain:
        return self.domain.extended(Range(self.name, num(lo), num(hi), lo_open, hi_open))

    def settled(self, body: Term, lo: Fraction, hi: Fraction) -> Term:
        """The body on a piece, without the cases and roundings that go one way throughout it."""
        jumps = [node for node in subterms(body) if node.op in ("if", "floor", "ceil")]
        if jumps and self.domain.affords(_PIECE_WORK + body.size):
            piece = self.on(lo, hi, True, True)
            for node in jumps:
                value = piece.enclose(decider := node.parts[0] if node.parts else node)
                if value.lo == value.hi and abs(value.lo) < 2**60 and piece.defines(decider):
                    level = num(from_arb(value.lo))
                    branch = node.parts[1 if level is ONE else 2] if node.parts else level
                    return self.settled(terms.replace(body, {node: branch}), lo, hi)
        return body

    def area(self, body: Term, lo: Fraction, hi: Fraction) -> Finding:
        """Integrate Taylor's formula, whose remainder has an even power. The length times the values may be sharper."""
        charge(100 + 2 * self.order)
        radius, total = to_arb((hi - lo) / 2), INF
        with suppress(Rejected):
            # A case is settled strictly inside the piece. At its ends the body needs a value of its own.
            plain = self.settled(body, lo, hi)
            require_smooth(plain is body or all(self.on(t, t).defines(body) for t in (lo, hi) if 0 < t < 1))
            piece, centre = ({**self.balls, self.name: t} for t in (to_arb(lo).union(to_arb(hi)), to_arb(lo) + radius))
            last = coefficients(self.domain, plain, piece, self.name, self.order + 1)[self.order]
            series = [*coefficients(self.domain, plain, centre, self.name, self.order), last]
            total = sum((2 * series[j] * radius ** (j + 1) / (j + 1) for j in range(0, self.order + 1, 2)), NIL)
        if total.is_finite() and total.rel_accuracy_bits() > 8:
            return between(total, total), True
        self.domain.affords(_PIECE_WORK + body.size)
        value, defined = _bounded(self.on(lo, hi, lo == 0, hi == 1), body, between(2 * radius, 2 * radius))
        return meet(value, between(total, total)), defined or total.is_finite()

    def mean(self, body: Term) -> Finding:
        """Halve the least certain piece until all are sharp, or the work runs out."""
        pieces: list[tuple[arb, Fraction, Fraction, Finding]] = []
        fresh, largest, doubt, stalls = [(Fraction(0), Fraction(1))], NIL, INF, 0
        most = _PIECES_IF_WIDE if self.wide else _PIECES_IF_NESTED if body.height else math.inf
        while True:
            left = NIL
            for lo, hi in fresh:
                value, defined = found = self.area(body, lo, hi)
                width = (value.hi - value.lo).upper() if defined else INF
                heapq.heappush(pieces, (-width, lo, hi, found))
                largest, left = largest.max(intervals.absolute(value).lo) if defined else largest, left + width
            stalls += self.wide and left > doubt * 0.75
            doubt, (lo, hi) = -pieces[0][0], pieces[0][1:3]
            sharp = doubt <= largest / 2**self.accuracy or (hi - lo) * 2 ** (self.accuracy + 8) < 1
            enough = len(pieces) >= most or stalls >= _STALLS_IF_WIDE
            if sharp or enough or not self.domain.affords(_PIECE_WORK + body.size * self.order**2 // 32):
                return _total([piece[3] for piece in pieces])
            heapq.heappop(pieces)
            fresh = [(lo, (lo + hi) / 2), ((lo + hi) / 2, hi)]

    def last_shown(self, term: Term, signs: int, start: Fraction, end: Fraction) -> Fraction:
        """By bisection, a place between the two at which the term has the signs, or else the start."""
        for _ in range(2 * self.accuracy):
            middle = (start + end) / 2
            if self.domain.affords(_PIECE_WORK // 2 + term.size):
                start, end = (middle, end) if self.on(middle, middle).shows(term, signs) else (start, middle)
        return start


def _total(found: list[Finding]) -> Finding:
    return reduce(intervals.add, (value for value, _ in found)), all(defined for _, defined in found)


def _summands(term: Term, most: int = 8) -> list[Term]:
    """Each gets pieces of its own, so that one narrow peak does not cut up the rest."""
    if term.op not in ("add", "sub") or most == 1:
        return [term]
    return [*_summands(term.args[0], most - 1), term.args[1] if term.op == "add" else -term.args[1]]


def _bounded(inside: Domain, body: Term, length: Interval) -> Finding:
    """Every term is measurable, so one that is bounded on a bounded range has an integral."""
    value = intervals.mul(length, hull := inside.enclose(body))
    return value, hull.lo.is_finite() and hull.hi.is_finite() and inside.defines(body)


def integral(domain: Domain, node: Term) -> Finding:
    lo, hi = node.parts[1:]
    name = unused(domain.by_name)
    if lo in INFINITIES or hi in INFINITIES:
        inside = domain.extended(Range(name, finite(lo), finite(hi), True, True))
        return intervals.mul(ABOVE_ZERO, inside.enclose(opened(node, var(name)))), False
    length = domain.enclose(minus(hi, lo))
    inside = domain.extended(Range(name, call("min", lo, hi), call("max", lo, hi), True, True))
    value, defined = _bounded(inside, opened(node, var(name)), length)
    stretch = _Stretch(domain, node) if domain.affords((2 * _PIECE_WORK + 3 * node.size) * node.height) else None
    if stretch and all(ball.is_finite() for ball in stretch.balls.values()):
        mean, integrable = _total([stretch.mean(part) for part in _summands(stretch.body)])
        if not integrable and stretch.body.op in ("add", "sub"):
            mean, integrable = stretch.mean(stretch.body)
        value, defined = meet(value, intervals.mul(length, mean)), defined or integrable
    # Between equal ends the integral is 0, though the integrand may have no value.
    if length.signs & NULL:
        value = Interval(NIL, NIL) if length.signs == NULL else join(value, Interval(NIL, NIL))
    return value, (defined or length.signs == NULL) and domain.defines(lo, hi)


def root(domain: Domain, node: Term) -> Finding:
    """Drop the pieces that hold no zero until the body is strictly monotone on what is left, and then bisect."""
    lo, hi = node.parts[1:]
    unknown = Interval(domain.enclose(lo).lo, domain.enclose(hi).hi), False
    if lo in INFINITIES or hi in INFINITIES or not domain.shows(minus(hi, lo), POSITIVE):
        return unknown
    stretch = _Stretch(domain, node)
    body, slope, left = stretch.body, derivative(stretch.body, stretch.name), [(Fraction(0), Fraction(1))]
    for _ in range(stretch.accuracy if is_continuous(body, stretch.name) else 0):
        work = len(left) * (_PIECE_WORK + 2 * body.size) + slope.size
        if not 0 < len(left) <= _MAX_CANDIDATES or not domain.affords(work):
            break
        a, b = left[0][0], left[-1][1]
        between_them = stretch.on(a, b, True, True)
        if (way := between_them.signs(slope)) in (POSITIVE, NEGATIVE) and between_them.defines(slope):
            if not stretch.on(a, b).defines(body):
                break
            rising = body if way == POSITIVE else -body
            crosses = stretch.on(a, a).shows(rising, NONPOSITIVE) and stretch.on(b, b).shows(rising, NONNEGATIVE)
            ends = stretch.last_shown(rising, NONPOSITIVE, a, b), stretch.last_shown(rising, NONNEGATIVE, b, a)
            return stretch.on(*ends).enclose(stretch.place), crosses
        halves = [half for c, d in left for half in ((c, (c + d) / 2), ((c + d) / 2, d))]
        left = [half for half in halves if not stretch.on(*half).shows(body, NONZERO)]
    return unknown
