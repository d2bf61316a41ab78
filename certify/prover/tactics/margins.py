"""Tactics for goals that hold with room to spare, on a domain where bisection cannot use it."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial

from certify.kernel.numbers import from_fmpq, to_arb
from certify.kernel.rules import Goal
from certify.kernel.statements import NEGATIVE, NONZERO, NULL, POSITIVE, condition
from certify.kernel.terms import Term, minus, num, plus, var
from certify.prover import algebra, numeric
from certify.prover.recognise import simplest
from certify.prover.search import Likely, Search
from certify.prover.tactics import Attempts, products, structure


def without_slack(search: Search, goal: Goal) -> Attempts:
    """Where a constant was added to a sharp inequality, the sharp one is easier: it factors, and is 0 on a face.

    Cost: one look at the samples, and a search if the rest seems to come down to 0.
    """
    way, parts = 1 if goal.signs & POSITIVE else -1, list(structure.summands(goal.term, 1))
    constants = [algebra.simplified(search, goal.domain, part * sign) for part, sign in parts if not part.variables]
    total = sum((constant.value for constant in constants if constant.op == "num"), Fraction(0))
    for slack in (slack for slack in dict.fromkeys([total, total - round(total)]) if slack * way > 0):
        rest = num(total - slack)
        for part, sign in parts:
            if part.variables or algebra.simplified(search, goal.domain, part).op != "num":
                rest = (plus if sign > 0 else minus)(rest, part)
        if search.plausible(Goal(goal.domain, rest, goal.signs | NULL)):
            sizes = (abs(numeric.value(rest, place)) for place in search.points(goal.domain))
            if any(size < min(1e-3, float(abs(slack)) / 10) for size in sizes):
                sharp = partial(products.combine, search, goal, [(rest, goal.signs | NULL)], rest + num(slack))
                yield partial(search.marked, "slack", sharp)
                return


def confined(search: Search, goal: Goal) -> Attempts:
    """Cut an infinite range where a later range turns empty, or at the edge of an ellipsoid among the hypotheses.

    Cost: a discriminant for each variable, and a proof that nothing lies beyond.
    """
    for bounds in (b for b in goal.domain.ranges if len(b.ends) < 2 and not b.integer):
        for point, goes in _edges(search, goal, bounds.name):
            if (bounds.hi if goes == "left" else bounds.lo) is None:
                split = partial(search.splitting, goal, bounds.name, point, goes=goes)
                yield Likely(search.marked, "confined", split, 2 * len(goal.domain.ranges))
                return


def _edges(search: Search, goal: Goal, name: str) -> Iterator[tuple[Term, str]]:
    """Constants beyond which there seems to be no point, each with the side on which the points are."""
    x = var(name)
    for later in goal.domain.ranges:
        for near, far, side in ((later.lo, later.hi, "left"), (later.hi, later.lo, "right")):
            if near is x and far is not None and not far.variables:
                yield far, side
    for term, signs in map(condition, goal.domain.given):
        if name not in term.variables or len(term.variables) < 2 or signs & NONZERO == NONZERO or term.depth:
            continue
        field, (form,) = search.forms(goal.domain, term)
        atoms = algebra.degrees(field, p := form.top)
        if x not in atoms or not form.bottom.is_one() or p.total_degree() != 2 or any(a.op != "var" for a in atoms):
            continue
        # The greatest value of a concave p, over each variable in turn, is still not negative.
        convex = algebra.collect(field, p, x)[-1].leading_coefficient() > 0
        p = -p if signs & NEGATIVE or (signs == NULL and convex) else p
        for atom in [*(atom for atom in atoms if atom is not x), x]:
            parts = algebra.collect(field, p, atom)
            if len(parts) != 3 or not parts[2].leading_coefficient() < 0:
                break
            p = parts[0] - parts[1] ** 2 / (4 * parts[2])
        else:
            level, slope, bend = (from_fmpq(q.leading_coefficient()) for q in (p, *parts[1:]))
            if level > 0:
                centre, reach = -slope / bend / 2, numeric.fraction(to_arb(-level / bend).sqrt())
                for way, side in ((1, "left"), (-1, "right")):
                    yield num(simplest(*(centre + way * reach * Fraction(n, 100) for n in (101, 103)))), side
