"""Quick values at sample points. They steer the search and decide nothing."""

import math
import operator
import random
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache, partial
from itertools import islice
from typing import Any

from flint import arb, arb_mat

from certify.kernel.domains import Domain
from certify.kernel.functions import FUNCTIONS, derivative
from certify.kernel.intervals import between
from certify.kernel.numbers import precision, to_arb
from certify.kernel.statements import NEGATIVE, NULL, POSITIVE, Range, alternatives, condition
from certify.kernel.terms import BINDERS, RELATIONS, Term, num, opened, substitute, subterms, unused, var
from certify.kernel.work import charge

# Enough to see the sign of x^12 among terms of size 1, at x = 10^-6.
SAMPLE_BITS = 320
_MAX_SAMPLED_SYMBOLS = 2_000
_MOST_COLUMNS = 1_000  # Some ten megabytes for one domain.
NAN = arb("nan")
_ZERO, _ONE, _TWO, _TINY = arb(0), arb(1), arb(2), arb(1e-35)  # Arb converts a Python number anew at each use.
Place = dict[str, arb]
# For each binder, what its family of tactics makes of a value that cannot be written out: a ball that is wide enough to
# hold it, or NAN.
ESTIMATES: dict[str, Callable[[Term, Place], arb]] = {}


def _power(base: arb, exponent: arb) -> arb:
    if exponent == _TWO:
        return base * base
    return NAN if not base.is_finite() or (base.is_zero() and not exponent > 0) else base**exponent


def _lambert(u: arb, branch: int) -> arb:
    return arb(-1) if is_tiny(u + arb(-1).exp()) else u.lambertw(branch)


def _enclosed(name: str, *balls: arb) -> arb:
    if not all(ball.is_finite() for ball in balls):
        return NAN
    hull = FUNCTIONS[name].enclosure(*(between(ball, ball) for ball in balls))
    return hull.lo.union(hull.hi)


_ON_BALLS: dict[str, Callable[..., arb]] = {name: getattr(arb, name, partial(_enclosed, name)) for name in FUNCTIONS}
_ON_BALLS |= {"add": operator.add, "sub": operator.sub, "mul": operator.mul, "div": operator.truediv, "pow": _power}
_ON_BALLS |= {"neg": operator.neg, "abs": abs, "pi": arb.pi, "Ei": arb.ei}
_ON_BALLS |= {"W": lambda u: _lambert(u, 0), "Wm1": lambda u: _lambert(u, -1)}
_ON_BALLS |= {"wpow": lambda u, v: arb(1) if v.is_zero() else _power(u, v), "factorial": lambda u: (u + 1).gamma()}
_ON_BALLS |= {"inf": lambda: NAN, "-inf": lambda: NAN}
_ON_BALLS["sqrt"] = lambda u: (abs(u).nonnegative_part() if is_tiny(u) else u).sqrt()


@lru_cache(maxsize=2048)
def _program(term: Term) -> tuple[list[arb], list[tuple[int, Term]], list[tuple[int, Callable[..., arb], int, int]]]:
    """Straight-line code for the term, with its constants worked out."""
    slot = {node: index for index, node in enumerate(subterms(term))}
    start, inputs, code = [NAN] * len(slot), [], []
    for node, index in slot.items():
        if node.op == "var" or node.parts:
            inputs.append((index, node))
        elif node.op == "num":
            start[index] = to_arb(node.value)
        elif node.variables or node.depth:
            code.append((index, _ON_BALLS[node.op], slot[node.args[0]], slot[node.args[1]] if node.args[1:] else -1))
        else:
            start[index] = _ON_BALLS[node.op](*(start[slot[arg]] for arg in node.args))
    return start, inputs, code


@lru_cache(maxsize=1024)
def _number(term: Term) -> arb:
    with precision(SAMPLE_BITS):
        return to_arb(term.value)


_condition = lru_cache(maxsize=1024)(condition)


def value(term: Term, place: Place) -> arb:
    """A ball that is not finite where the term has no value. The working precision must be SAMPLE_BITS."""
    if term.op == "num":
        return _number(term)
    start, inputs, code = _program(term)
    charge(4 * len(start))  # `verify` looks for a point of the domain.
    slots = start.copy()
    for index, node in inputs:
        slots[index] = _compound(node, place) if node.parts else place.get(node.name, NAN)
    for index, function, first, second in code:
        slots[index] = function(slots[first]) if second < 0 else function(slots[first], slots[second])
    return slots[-1]


def columns(term: Term, places: Sequence[Place], known: dict[Term, list[arb]]) -> list[arb]:
    """Its value at each place. `known` holds those of the subterms that have been seen at these places."""
    if len(known) > _MOST_COLUMNS:
        known.clear()
    if len(nodes := subterms(term)) > _MOST_COLUMNS:
        return [value(term, place) for place in places]
    for node in nodes:
        if node in known:
            continue
        if node.parts or node.op == "var":
            known[node] = [value(node, place) for place in places]
        elif node.variables or node.depth:
            known[node] = list(map(_ON_BALLS[node.op], *map(known.__getitem__, node.args)))
        elif node.args and places:
            known[node] = [_ON_BALLS[node.op](*(known[arg][0] for arg in node.args))] * len(places)
        else:
            known[node] = [value(node, {}) for _ in places[:1]] * len(places)
    return known[term]


def _compound(node: Term, place: Place) -> arb:
    """Not finite also where the value is merely out of reach."""
    if node.op in RELATIONS:
        term, wanted = _condition(node)
        gap = value(term, place)
        seen = NULL if is_tiny(gap) else sign(gap)
        return arb(int(bool(seen & wanted))) if seen else NAN
    if node.op not in BINDERS:
        test, yes, no = alternatives(node)
        truth = value(test, place)
        return value(yes if truth == 1 else no, place) if truth.is_finite() else NAN
    balls = [place.get(name, NAN) for name in sorted(node.variables)]
    if not all(ball.is_finite() for ball in balls):
        return NAN
    return _binder(node, tuple((ball.mid().man_exp(), ball.rad().man_exp()) for ball in balls))


@lru_cache(maxsize=8192)
def _binder(node: Term, balls: tuple[tuple[Any, Any], ...]) -> arb:
    place = {name: arb(*ball) for name, ball in zip(sorted(node.variables), balls, strict=True)}
    if node.op in ("sum", "prod"):
        first, last = value(node.parts[1], place).ceil(), value(node.parts[2], place).floor()
        body = opened(node, var(name := unused(place)))
        # An inner sum without the index, such as one that normalises weights, is worked out once.
        loops = 1 + max(
            (inner.height for inner in subterms(body) if inner.parts and name in inner.variables), default=0
        )
        symbols = (last - first).max(0) ** loops * body.size
        if first.is_exact() and last.is_exact() and symbols < _MAX_SAMPLED_SYMBOLS:
            count = max(0, int(fraction(last - first)) + 1)
            terms = (value(body, place | {name: first + offset}) for offset in range(count))
            return sum(terms, arb(0)) if node.op == "sum" else math.prod(terms, start=arb(1))
    return ESTIMATES[node.op](node, place) if node.op in ESTIMATES else NAN


@lru_cache(maxsize=2048)
def cost(term: Term) -> float:
    """About the work of one value."""
    nodes = subterms(term)
    return 2 + (len(nodes) + (sum(n.size * (1 + 3 * n.height) for n in nodes if n.parts) if term.depth else 0)) / 6


def is_tiny(ball: arb) -> bool:
    """Zero, as far as can be seen."""
    return bool(ball.is_finite() and ball.contains(_ZERO) and ball.rad() < _TINY)


def vanishes(term: Term, name: str, at: Term, places: Iterable[Place]) -> Iterator[bool]:
    """For each place, whether the term is zero there once the variable is moved to `at`."""
    moved = substitute(term, {name: at})
    return (is_tiny(value(moved, place)) for place in places)


def sign(ball: arb) -> int:
    """POSITIVE, NEGATIVE, or 0 if it cannot be seen."""
    return POSITIVE if ball > _ZERO else NEGATIVE if ball < _ZERO else 0


def hessian(term: Term, place: Place) -> list[list[arb]]:
    return [[value(_slope(_slope(term, a), b), place) for a in place] for b in place]


_slope = lru_cache(maxsize=256)(derivative)


def critical_point(term: Term, start: Place) -> Place | None:
    """Where Newton's method on the gradient settles, if it does so quickly."""
    place = start
    for _ in range(8):
        gradient = arb_mat([[value(_slope(term, name), place)] for name in place])
        try:
            step = arb_mat(hessian(term, place)).solve(gradient).entries()
        except ZeroDivisionError:
            return None
        place = {name: (x - move).mid() for (name, x), move in zip(place.items(), step, strict=True)}
        if all(abs(move) < 1e-25 for move in step):
            return place
    return None


def zero_along(term: Term, start: Place, name: str) -> Place | None:
    """Where the term touches zero if one variable alone moves, should Newton's method on its slope lead there."""
    slope, place = _slope(term, name), dict(start)
    bend = _slope(slope, name)
    for _ in range(10):
        step = value(slope, place) / value(bend, place)
        if not step.is_finite():
            return None
        place[name] = (place[name] - step).mid()
        if abs(step) < 1e-25:
            return place if abs(value(term, place)) < 1e-40 else None
    return None


def locate(ranges: Sequence[Range], shares: Sequence[arb]) -> Place | None:
    """The point that lies the given share of the way along each range, if the domain has it."""
    place: Place = {}
    for bounds, share in zip(ranges, shares, strict=False):
        if (bounds.lo_open and share.is_zero()) or (bounds.hi_open and share == _ONE):
            return None
        lo = None if bounds.lo is None else value(bounds.lo, place)
        hi = None if bounds.hi is None else value(bounds.hi, place)
        if lo is not None and hi is not None:
            if not (hi > lo or (is_tiny(hi - lo) and not bounds.lo_open and not bounds.hi_open)):
                return None
            x = lo if share.is_zero() else hi if share == _ONE else lo + share * (hi - lo)
        else:
            outwards, inwards = (share / (1 - share)) if hi is None else 0, ((1 - share) / share) if lo is None else 0
            x = (lo if lo is not None else hi if hi is not None else arb(0)) + outwards - inwards
        if bounds.integer:
            x = (x + 0.5).mid().floor()
            if (lo is not None and x < lo) or (hi is not None and x > hi):
                return None
        if not x.is_finite():
            return None
        place[bounds.name] = x
    return place


def shares(dimension: int, count: int) -> Iterator[list[arb]]:
    """Seeded points of the unit cube: spread out, near its faces and on them."""
    generator = random.Random(dimension)

    def share(index: int) -> arb:
        kind = generator.random() if index > 2 else 1
        if kind < 0.16:
            return arb(generator.randrange(2))
        if kind < 0.45:
            near = arb(2 ** -generator.uniform(3, 22 if kind < 0.25 else 9))
            return near if generator.randrange(2) else 1 - near
        return arb(generator.uniform(0.02, 0.98))

    if dimension == 1:
        near = [arb(2.0**-power) for power in (4.3, 6.1, 9.2, 19.7)]
        even = [arb((step + 0.43) / 11) for step in (5, 1, 9, 3, 7, 0, 10, 2, 8, 4, 6)]
        yield from ([x] for x in [*even, arb(0), arb(1), *near, *(1 - x for x in near)])
        count -= 21
    for index in range(count):
        yield [share(index) for _ in range(dimension)]


def points(domain: Domain) -> list[Place]:
    """Sample points of a domain. There may be none, although it is not empty."""
    return samples(domain.ranges, domain.given)


@lru_cache(maxsize=512)
def samples(ranges: tuple[Range, ...], given: tuple[Term, ...] = ()) -> list[Place]:
    count = (1, 21, 48, 72)[min(len(ranges), 3)]
    if not given:
        return _pool(ranges, count)
    if any(hypothesis.op == "=" and not all(_truths(ranges, count, hypothesis)) for hypothesis in given):
        moved = (meeting(ranges, given, place, turn) for turn, place in enumerate(_pool(ranges, count)))
        return [place for place in moved if place is not None]
    # Sums and integrals make each point dear.
    size = count if not ranges or any(hypothesis.height for hypothesis in given) else 5 * count
    pool, truths = _pool(ranges, size), [_truths(ranges, size, hypothesis) for hypothesis in given]
    scores = list(map(sum, zip(*truths, strict=True)))
    found = [place for place, score in zip(pool, scores, strict=True) if score == len(given)][:count]
    if len(found) < count // 3 and len(ranges) > 1 and size > count and all(map(any, truths)):
        starts = sorted(range(len(pool)), key=lambda index: -scores[index])[:6]
        found += [place for index in starts for place in _walk(ranges, given, pool, index)][:count]
    return found


@lru_cache(maxsize=1024)
def _truths(ranges: tuple[Range, ...], size: int, hypothesis: Term) -> list[bool]:
    return [meets([hypothesis], place) for place in _pool(ranges, size)]


def _walk(ranges: Sequence[Range], given: Sequence[Term], pool: list[Place], start: int) -> Iterator[Place]:
    """Points of a thin domain. One coordinate at a time is drawn anew, and kept unless a hypothesis is lost by it."""
    generator, place = random.Random(start), pool[start]
    held = [hypothesis for hypothesis in given if meets([hypothesis], place)]
    for _ in range(50):
        missed = [hypothesis for hypothesis in given if hypothesis not in held]
        name = generator.choice(sorted(missed[0].variables if missed and generator.random() < 0.7 else place))
        moved = place | {name: generator.choice(pool)[name]}
        if meets((h for h in held if name in h.variables), moved) and inside(ranges, moved):
            place, held = moved, held + [h for h in missed if name in h.variables and meets([h], moved)]
            if len(held) == len(given) and generator.random() < 0.4:
                yield place


@lru_cache(maxsize=256)
def _pool(ranges: tuple[Range, ...], count: int) -> list[Place]:
    return [place for point in _shares(len(ranges), count) if (place := locate(ranges, point)) is not None]


@lru_cache(maxsize=64)
def _shares(dimension: int, count: int) -> list[list[arb]]:
    with precision(SAMPLE_BITS):
        return list(shares(dimension, count))


def inside(ranges: Sequence[Range], place: Place) -> bool:
    for bounds in ranges:
        x = place[bounds.name]
        if bounds.integer and not x.is_integer():
            return False
        for end, is_open, way in ((bounds.lo, bounds.lo_open, 1), (bounds.hi, bounds.hi_open, -1)):
            if end is not None:
                distance = way * (x - value(end, place))
                if not (distance > 0 or (not is_open and is_tiny(distance))):
                    return False
    return True


def meets(given: Iterable[Term], place: Place) -> bool:
    """A hypothesis whose sums or integrals are out of reach gets the benefit of the doubt."""
    return all((truth := value(h, place)) == 1 or (h.height and not truth.is_finite()) for h in given)


def meeting(ranges: Sequence[Range], given: Sequence[Term], place: Place, turn: int = 0) -> Place | None:
    """The place if it meets the hypotheses, once a variable has moved for each equation. Turns vary the choice."""
    equations = [condition(h)[0] for h in given if h.op == "="]
    if equations and not meets((h for h in given if h.op == "="), place):
        names = [b.name for b in reversed(ranges) if not b.integer] + [b.name for b in reversed(ranges) if b.integer]
        moving: list[str] = []
        for equation in equations:
            options = [name for name in names if name in equation.variables and name not in moving]
            moving += options[turn % len(options) :][:1] if options else []
        solved = _solved(equations, moving, place) if len(moving) == len(equations) else None
        if solved is None or not inside(ranges, solved):
            return None
        place = solved
    return place if meets(given, place) else None


def _solved(equations: list[Term], names: list[str], place: Place) -> Place | None:
    """Newton's method. The balls that it returns are wide enough to hold the solution, and whole numbers are exact."""
    if any(equation.height for equation in equations):
        return None
    place, nudge = dict(place), arb(2) ** -140
    for _ in range(24):
        gaps = [value(equation, place).mid() for equation in equations]
        nudged = [place | {name: place[name] + nudge} for name in names]
        slopes = [[((value(e, p) - gap) / nudge).mid() for p in nudged] for e, gap in zip(equations, gaps, strict=True)]
        try:
            step = arb_mat(slopes).solve(arb_mat([[gap] for gap in gaps])).entries()
        except ZeroDivisionError:
            return None
        place |= {name: (place[name] - move).mid() for name, move in zip(names, step, strict=True)}
        if not all(abs(move) < 1e30 for move in step):
            return None
        if all(abs(move) < 1e-70 for move in step):
            wide = {name: place[name] + arb(0, 1e-65) for name in names}
            return place | {name: x if (whole := x.unique_fmpz()) is None else arb(whole) for name, x in wide.items()}
    return None


def fraction(ball: arb) -> Fraction:
    """The middle of a ball of moderate size."""
    mantissa, exponent = ball.mid().man_exp()
    shift = max(-200_000, min(200_000, int(exponent)))
    return Fraction(int(mantissa) << max(shift, 0), 1 << max(-shift, 0))


def range_end(ball: arb) -> Term | None:
    """The end of an enclosure as the end of a range."""
    return num(fraction(ball)) if ball.is_finite() else None


def finds_a_point(ranges: Sequence[Range], given: Sequence[Term] = ()) -> bool:
    with precision(SAMPLE_BITS):
        leaves = Domain(ranges, given=given).given
        places = (place for point in shares(len(ranges), 3000) if (place := locate(ranges, point)) is not None)
        tried = islice(places, 300 if ranges else 1)
        return any(meeting(ranges, leaves, place, turn) is not None for turn, place in enumerate(tried))
