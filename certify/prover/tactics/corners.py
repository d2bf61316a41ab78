"""Tactics for a term in several variables that touches zero at a corner of its box."""

from functools import partial

from flint import arb_mat

from certify.kernel.rules import Goal
from certify.kernel.statements import POSITIVE, Range
from certify.kernel.terms import ONE, ZERO, Term, num, substitute, var
from certify.prover import numeric
from certify.prover.boxes import Bisection
from certify.prover.search import Failed, Likely, Method, Proof, Search
from certify.prover.tactics import Attempts, calculus

# For each variable, the end of its range at which the corner lies: "lo" or "hi".
Corner = dict[str, str]


def is_isolated(goal: Goal, place: numeric.Place) -> bool:
    """Whether the term is zero at the place and grows quadratically in every direction from it."""
    names = list(goal.domain.by_name)
    if set(place) != set(names) or not abs(numeric.value(goal.term, place)) < 1e-15:
        return False
    hessian = numeric.hessian(goal.term, place)
    way = 1 if goal.signs & POSITIVE else -1
    return all(arb_mat([row[:n] for row in hessian[:n]]).det() * way**n > 1e-4 for n in range(1, len(names) + 1))


def close_in(search: Search, goal: Goal, corner: Corner, then: Method | None = None) -> Attempts:
    """Cut off a small box at the corner, where the lowest derivatives rule.

    Cost: up to three proofs, each with a split for every variable.
    """

    def narrowed(rung: int, names: list[str], whole: Goal) -> Proof:
        if not names:
            return search.marked("close in", partial(then or search.prove, whole))
        side = corner[names[0]]
        inner: Method = partial(narrowed, rung, names[1:])
        methods = (inner, search.prove) if side == "lo" else (search.prove, inner)
        point = calculus.ladder(whole.domain.by_name[names[0]], side)[rung]
        return search.splitting(whole, names[0], num(point), *methods)

    if corner and "close in" not in search.trail:
        yield from ((Likely if then else partial)(narrowed, rung, list(corner), goal) for rung in (6, 8, 11))


def blow_up(search: Search, goal: Goal, corner: Corner) -> Proof:
    """Prove the goal along each ray from the corner, by differentiating along the ray until a margin appears.

    The box is scaled to a unit cube, and cut into pyramids by which coordinate is the largest.
    """
    ranges = [bounds for bounds in goal.domain.ranges if bounds.name in corner]
    others = [bounds for bounds in goal.domain.ranges if bounds.name not in corner]
    if len(ranges) < 2 or any(len(bounds.ends) < 2 for bounds in ranges):
        raise Failed
    ends = {bounds.name: bounds.ends[:: 1 if corner[bounds.name] == "lo" else -1] for bounds in ranges}
    cube = [Range(b.name, ZERO, ONE, getattr(b, corner[b.name] + "_open")) for b in ranges]
    term = substitute(goal.term, {name: near + var(name) * (far - near) for name, (near, far) in ends.items()})
    shares = {name: (var(name) - near) / (far - near) for name, (near, far) in ends.items()}
    return search.generalising(goal, [*others, *cube], term, shares, partial(_pyramids, search, cube[0].name, cube[1:]))


def _pyramids(search: Search, largest: str, waiting: list[Range], goal: Goal) -> Proof:
    """Compare each waiting coordinate with the largest so far."""
    if not waiting:
        if goal.domain.by_name[largest].lo_open:
            return _rays(search, largest, goal)
        return search.splitting(goal, largest, ZERO, search.prove, partial(_rays, search, largest))
    name = waiting[0].name

    def overtaken(piece: Goal) -> Proof:
        smaller = [b for b in piece.domain.ranges if b.name == largest or b.hi is var(largest)]
        unseen = {b.name for b in waiting[1:]}
        kept = [b for b in piece.domain.ranges if b not in smaller and b.name != name and b.name not in unseen]
        below = [Range(b.name, ZERO, var(name), b.lo_open) for b in smaller]
        ranges = [*kept, Range(name, ZERO, ONE, True), *below, *waiting[1:]]
        return search.generalising(piece, ranges, piece.term, {}, partial(_pyramids, search, name, waiting[1:]))

    return search.splitting(goal, name, var(largest), partial(_pyramids, search, largest, waiting[1:]), overtaken)


def _rays(search: Search, radius: str, goal: Goal) -> Proof:
    smaller = [bounds for bounds in goal.domain.ranges if bounds.hi is var(radius)]
    ranges = [Range(b.name, ZERO, ONE, b.lo_open) if b in smaller else b for b in goal.domain.ranges]
    term = substitute(goal.term, {b.name: var(b.name) * var(radius) for b in smaller})
    slopes: dict[str, Term] = {b.name: var(b.name) / var(radius) for b in smaller}
    return search.generalising(goal, ranges, term, slopes, partial(_outwards, search, radius, 4))


def _outwards(search: Search, radius: str, orders: int, goal: Goal) -> Proof:
    if not all(numeric.vanishes(goal.term, radius, ZERO, numeric.points(goal.domain)[:3])):
        bisection = Bisection.of(search, goal)
        try:
            return bisection.run()
        except Failed:
            if bisection.false or not orders:
                raise
            return search.prove(goal)
    if not orders or not search.plausible(goal):
        raise Failed
    return calculus.slide(search, goal, radius, "lo", partial(_outwards, search, radius, orders - 1))
