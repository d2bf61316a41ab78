"""Show that an integral has a value, and bound the part of it near an improper end."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from itertools import combinations, islice

from flint import arb

from certify.kernel.functions import derivative, is_continuous
from certify.kernel.rules import Goal
from certify.kernel.statements import ANY, NEGATIVE, NONNEGATIVE, NONPOSITIVE, POSITIVE
from certify.kernel.terms import ONE, ZERO, Term, bind, call, minus, num, replace, times, with_ends
from certify.prover import algebra, numeric
from certify.prover.compounds.integrals import values
from certify.prover.compounds.integrals.factors import Factors, factored, multiplied, summands
from certify.prover.compounds.integrals.ranges import Span
from certify.prover.recognise import simplest
from certify.prover.search import Failed, Likely, Method, Proof
from certify.prover.tactics import Attempts, structure

_MAX_FACTORS, _MAX_BOUNDS = 4, 3
_FAR = arb(2**60), arb(2**120)
_FAR_POWERS = tuple(map(Fraction, "6 4 3 2 3/2 9/8".split()))  # noqa: SIM905
_NEAR_POWERS = tuple(map(Fraction, "0 1/4 1/2 3/4 15/16".split()))  # noqa: SIM905


def improper_ends(span: Span) -> list[str]:
    return [side for side in ("lo", "hi") if span.lacks_value(span.body, getattr(span, side), tried=30)]


def over(span: Span, body: Term) -> Term:
    return bind("integral", body, span.x.name, *span.node.parts[1:])


def partitions(factors: Factors) -> Iterator[tuple[Term, Term]]:
    """Each way to keep some factors and drop the others, fewest dropped first."""
    for count in range(1, len(factors) + 1) if len(factors) <= _MAX_FACTORS else ():
        for dropped in combinations(factors, count):
            kept = {base: n for base, n in factors.items() if base not in dropped}
            yield multiplied(kept), multiplied({base: factors[base] for base in dropped})


def with_one_summand(factors: Factors) -> Iterator[Term]:
    """The product, with only one summand kept of some sum in it."""
    for base, n in factors.items():
        parts = summands(base.args[0] if base.op == "exp" else base)
        for part in parts if len(parts) > 1 else []:
            rest = multiplied({other: m for other, m in factors.items() if other is not base})
            yield times(rest, multiplied({call("exp", part) if base.op == "exp" else part: n}))


def _above(ball: arb) -> Term:
    size = numeric.fraction(ball.upper())
    return num(simplest(size * 3, size * 4))


def _shapes(span: Span, sides: list[str]) -> Iterator[Term]:
    """Positive functions that may have an integral, and may be as large as the body but for a constant factor."""
    constant, factors = factored(span.body, span.x.name)
    scale = call("abs", constant) if constant.variables else ONE
    for shape in [*(kept for kept, _ in partitions(factors)), *with_one_summand(factors)]:
        way = span.search.direction(span.inside, shape)
        if way and (span.length or span.x.name in shape.variables) and values.is_elementary(span, shape):
            yield times(scale, shape if way == POSITIVE else -shape)
    if sides[1:]:
        return
    side, end = sides[0], getattr(span, sides[0])
    distance = minus(span.x, end or ZERO) if (side == "lo") == bool(end) else minus(end or ZERO, span.x)
    if end is None:
        yield scale * call("exp", -distance)
    if span.search.seen_signs(span.inside, distance) == POSITIVE:
        yield from (scale / distance**power if power else scale for power in (_NEAR_POWERS if end else _FAR_POWERS))


def _towards(span: Span, side: str, far: arb) -> list[numeric.Place]:
    end, way = getattr(span, side), 1 if side == "lo" else -1
    places = span.search.points(span.inside)[:2]
    return [at | {span.x.name: numeric.value(end, at) + way / far if end else -way * far} for at in places]


def _falls(span: Span, shape: Term, side: str) -> bool:
    """A shape with an integral falls faster than 1/x, or grows more slowly."""
    area = call("abs", shape * minus(span.x, getattr(span, side) or ZERO))
    near, nearer = ([numeric.value(area, at) for at in _towards(span, side, far)] for far in _FAR)
    return not any(b > a * 0.999 for a, b in zip(near, nearer, strict=True))


def majorants(span: Span) -> Iterator[Term]:
    """Functions that seem to lie above the body's size and to have an integral."""
    search, sides = span.search, improper_ends(span) or ["hi"]
    places = search.points(span.inside)
    towards = [[at for side in sides for at in _towards(span, side, far)] for far in _FAR]
    for shape in dict.fromkeys(_shapes(span, sides)):
        search.charge(len(places) * numeric.cost(ratio := call("abs", span.body / shape)))
        seen, near, nearer = ([numeric.value(ratio, at) for at in some] for some in (places, *towards))
        sizes = [size.upper() for size in (*seen, *near) if size.is_finite()]
        hull = span.inside.enclose(algebra.simplified(search, span.inside, ratio.args[0]))
        if hull.lo.is_finite() and hull.hi.is_finite():
            sizes.append(abs(hull.lo).max(abs(hull.hi)))
        elif not sizes or any(size > max(sizes) * 1.1 for size in nearer) or max(sizes) > 1e4 * max(sizes[:3]) + 100:
            continue
        if all(_falls(span, shape, side) for side in sides):
            yield times(_above(max(sizes).max(1e-30)), shape)


def has_value(span: Span, goal: Goal) -> Attempts:
    """The integrand is continuous from end to end, or is dominated near each end where it is not."""
    search, sides = span.search, improper_ends(span)
    if not sides and is_continuous(span.body, span.x.name):
        yield Likely(span.apply, goal, "proper", search.enclose)
    for bound in islice(majorants(span), _MAX_BOUNDS):
        dominated = partial(
            span.apply, goal, "dominated", *[partial(_pointwise, span)] * 2, search.prove, search.enclose, by=str(bound)
        )
        yield partial(search.marked, "dominated", dominated, 2)
    if (middle := _inner_point(span, sides)) is not None:
        yield partial(search.marked, "middle", partial(span.cut, goal, middle), 2)
    elif sides:
        yield from _oscillating(span, goal)


def _pointwise(span: Span, goal: Goal) -> Proof:
    """Parameters that only move the ends are best forgotten."""
    search, name = span.search, span.x.name
    alone = partial(search.generalising, goal, [structure.around(goal.domain, span.x, name)], goal.term, {})
    return search.first([alone] * (goal.term.variables == {name}) + [partial(search.prove, goal)])


def _inner_point(span: Span, sides: list[str]) -> Term | None:
    """Where to cut so that each piece has one improper end, and an infinite piece keeps clear of 0."""
    if span.lo and span.hi:
        return (span.lo + span.hi) / 2 if len(sides) == 2 else None
    if not span.lo and not span.hi:
        return ZERO
    end, way = (span.lo, 1) if span.lo else (span.hi or ZERO, -1)
    if len(sides) == 1 and span.search.seen_signs(span.domain, end * way) == POSITIVE:
        return None
    return end + way if not span.search.seen_signs(span.domain, end * way) & NEGATIVE else (call("abs", end) + 1) * way


def _oscillating(span: Span, goal: Goal) -> Attempts:
    """By parts, a wave times a function that dies away leaves one that dies faster."""
    constant, factors = factored(span.body, span.x.name)
    waves = [base for base, n in factors.items() if base.op in ("sin", "cos") and n is ONE]
    if span.length is None and len(waves) == 1:
        angle = waves[0].args[0]
        swing = call("sin", angle) if waves[0].op == "cos" else -call("cos", angle)
        height = constant * multiplied(factors | {waves[0]: ZERO}) / derivative(angle, span.x.name)
        whole = Span(span.search, span.domain, over(span, derivative(swing * height, span.x.name)))
        rest = over(span, swing * algebra.simplified(span.search, span.inside, derivative(height, span.x.name)))

        def then(ready: Goal) -> Proof:
            step = span.search.lemma(whole.node, ANY)
            exact = partial(whole.apply, rule="antiderivative", map=str(swing * height))
            return span.search.by(
                ready, step, exact, partial(values.equal_termwise, span, new=whole.node - rest, then=span.search.prove)
            )

        yield partial(span.search.marked, "parts", partial(then, goal))


def by_tails(span: Span, goal: Goal) -> Attempts:
    """Bound the pieces near the improper ends of a constant integral so finely that quadrature does the rest."""
    sides, estimate = improper_ends(span), numeric.value(span.node, {})
    hull = span.domain.enclose(span.node)
    if not sides or not estimate.is_finite() or hull.hi - hull.lo < 1e-30:
        return
    places = span.search.points(goal.domain)
    for digits in range(1, 23):
        span.search.charge(len(places) * numeric.cost(goal.term))
        slack = num(Fraction(1, 10**digits))
        blurred = {span.x.name: estimate.mid() + arb(0, 8 / 10**digits)}
        seen = (numeric.value(replace(goal.term, {span.node: span.x}), at | blurred) for at in places)
        if all(numeric.sign(value) & goal.signs or not value.is_finite() for value in seen):
            if not (hull.hi - hull.lo < numeric.value(slack, {}) * 4 and span.domain.defines(span.node)):
                yield Likely(_without_tails, span, sides, slack, goal)
            return


def _without_tails(span: Span, sides: list[str], slack: Term, goal: Goal) -> Proof:
    search = span.search
    if not sides:
        return search.marked("tails", partial(search.prove, goal), 4)
    (side, *others), allowed = sides, numeric.value(slack, {})
    for at in _ladder(span, side):
        lo, hi = span.node.parts[1:]
        pieces = with_ends(span.node, lo, at), with_ends(span.node, at, hi)
        tail, rest = (Span(search, goal.domain, piece) for piece in pieces[:: 1 if side == "lo" else -1])
        search.charge(200 * numeric.cost(tail.body))
        if abs(numeric.value(tail.node, {})) > allowed:
            continue
        small = (g for g in majorants(tail) if numeric.value(over(tail, g), {}) < allowed * 0.9)
        if bounds := list(islice(small, _MAX_BOUNDS)):
            onwards = partial(_without_tails, rest, others, slack)
            return span.cut(goal, at, partial(_bounded, tail, bounds, slack, onwards))
    raise Failed


def _ladder(span: Span, side: str) -> Iterator[Term]:
    """Points ever closer to one end."""
    end, other, way = (span.lo, span.hi, 1) if side == "lo" else (span.hi, span.lo, -1)
    for power in (2, 3, 4, 5, 6, 8, 10, 13, 16, 20, 24, 28, 32, 38, 44, 50, 58, 66, 76):
        if end is not None:
            yield end + (span.length or ONE) * Fraction(way, 2**power)
        elif abs(numeric.value(other or ZERO, {})) < 2**power:
            yield num(-way * 2**power)


def _bounded(tail: Span, bounds: list[Term], slack: Term, then: Method, goal: Goal) -> Proof:
    """Go on with facts that narrow the tail's enclosure to the slack."""
    search, proof, reached = tail.search, [], [goal]

    def attempt(bound: Term) -> Proof:
        area = over(tail, bound)
        spare = slack - area

        def conclude(ready: Goal) -> Proof:
            steps: Proof = []
            for fact, signs, parts in (
                (tail.node - slack, NONPOSITIVE, -(spare + (area - tail.node))),
                (tail.node - (-slack), NONNEGATIVE, spare + (area + tail.node)),
            ):
                lemma, ready = search.subgoals(ready, step := search.lemma(fact, signs))
                steps += [step, *search.rewriting(lemma, parts, search.enclose)]
            reached.append(ready)
            return steps

        dominate = partial(tail.apply, by=str(bound))
        return search.having(goal, [(spare, NONNEGATIVE)], lambda ready: dominate(ready, "dominated", conclude))

    proof = search.first(partial(attempt, bound) for bound in bounds)
    return proof + then(reached[-1])
