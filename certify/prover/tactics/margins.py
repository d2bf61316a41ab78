"""Tactics for goals that hold with room to spare, on a domain where bisection cannot use it."""

from collections.abc import Iterator
from dataclasses import replace as changed
from fractions import Fraction
from functools import partial

from flint import arb

from certify.kernel.domains import Domain
from certify.kernel.numbers import from_fmpq, to_arb
from certify.kernel.rules import Goal
from certify.kernel.statements import NEGATIVE, NONZERO, NULL, POSITIVE, Range, condition
from certify.kernel.terms import ONE, ZERO, Term, minus, num, over, plus, replace, substitute, subterms, times, var
from certify.prover import algebra, numeric
from certify.prover.boxes import Bisection
from certify.prover.compounds.logic.facts import restating, without
from certify.prover.recognise import simplest
from certify.prover.search import Likely, Proof, Search
from certify.prover.tactics import Attempts, products, structure, variables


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
    """End an infinite range where a later range, a hypothesis on one variable, or an ellipsoid does.

    Cost: a discriminant for each variable, and a proof that nothing lies beyond.
    """
    for bounds in (b for b in goal.domain.ranges if len(b.ends) < 2 and not b.integer):
        if (ranges := _turned(goal.domain, bounds)) is not None:
            yield Likely(search.generalising, goal, ranges, goal.term, {})
            return
        for hypothesis, point, goes in _boundaries(search, goal.domain, bounds):
            inside = partial(restating, search, given=without(goal.domain, hypothesis).given)
            belongs = goes if condition(hypothesis)[1] & NULL else "right" if goes == "left" else "left"
            methods = (inside, search.prove) if goes == "left" else (search.prove, inside)
            yield Likely(search.splitting, goal, bounds.name, point, *methods, goes=belongs)
            return
        for point, goes in _edges(search, goal, var(bounds.name)):
            if (bounds.hi if goes == "left" else bounds.lo) is None:
                split = partial(search.splitting, goal, bounds.name, point, goes=goes)
                yield Likely(search.marked, "confined", split, 2 * len(goal.domain.ranges))
                return


def with_room(search: Search, goal: Goal) -> Attempts:
    """For y in (x, b), cut off x > b. That y has room is then not lost when y is dropped.

    Cost: one step.
    """
    for later in goal.domain.ranges:
        if later.lo is not None and later.lo.op == "var" and later.hi is not None and not later.hi.variables:
            x, goes = later.lo.name, "right" if later.lo_open or later.hi_open else "left"
            if x not in goal.domain.integers and goal.domain.by_name[x].hi is not later.hi:
                empty = partial(search.by, step={"rule": "empty", "var": later.name})
                yield partial(search.splitting, goal, x, later.hi, search.prove, empty, goes=goes)


def _turned(domain: Domain, first: Range) -> list[Range] | None:
    """For x in (a, inf) and y in (x, b), the same triangle as y in (a, b) and x in (a, y)."""
    x = var(first.name)
    for later in domain.ranges if first.lo is not None and not first.lo.variables else ():
        if later.lo is x and later.hi is not None and not later.hi.variables and not later.integer:
            outer = changed(later, lo=first.lo, lo_open=first.lo_open or later.lo_open)
            inner = changed(first, hi=var(later.name), hi_open=later.lo_open)
            return [outer, inner, *(b for b in domain.ranges if b not in (first, later))]
    return None


def _boundaries(search: Search, domain: Domain, bounds: Range) -> Iterator[tuple[Term, Term, str]]:
    """A hypothesis that holds just up to one exact point of a half line, that point, and the side where it holds."""
    x, side = bounds.name, "left" if bounds.hi is None else "right"
    for hypothesis in (
        h for h in domain.given if h.variables == {x} and h.op in ("<", "<=", ">", ">=") and not h.height
    ):
        rest = without(domain, hypothesis)
        roots = algebra.solutions(search, rest, condition(hypothesis)[0], x) if bounds.ends else []
        for root in (root for root in roots if root.op != "num" and variables.crosses(search, rest, x, root)):
            gap = root - var(x) if side == "left" else var(x) - root
            agreement = gap * condition(hypothesis)[0]
            if search.direction(rest, agreement) & condition(hypothesis)[1]:
                yield hypothesis, root, side


def _edges(search: Search, goal: Goal, x: Term) -> Iterator[tuple[Term, str]]:
    """Constants beyond which there seems to be no point, each with the side on which the points are."""
    for term, signs in map(condition, goal.domain.given):
        if x.name not in term.variables or len(term.variables) < 2 or signs & NONZERO == NONZERO or term.depth:
            continue
        constants = [node for node in subterms(term) if node.op != "num" and abs(numeric.value(node, {})) < 1e30]
        rough = {node: num(Fraction(float(numeric.value(node, {})))) for node in constants}
        field, (form,) = search.forms(goal.domain, replace(term, rough))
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


def at_infinity(search: Search, goal: Goal) -> Attempts:
    """A term that is rational in its unbounded variables may keep a margin out to infinity, once it is scaled.

    With x = a - 1 + 1/t and the powers of t cleared, that is a matter for bisection on a closed box.
    Cost: one normal form, and a bisection if the samples show the margin.
    """
    domain, far = goal.domain, [b for b in goal.domain.ranges if len(b.ends) < 2]
    if (
        not far
        or domain.given
        or any(not b.ends for b in far)
        or any(e.variables for b in domain.ranges for e in b.ends)
    ):
        return
    names = {bounds.name for bounds in far}
    if any(atom.op != "var" and atom.variables & names for atom in search.forms(domain, goal.term)[0].atoms):
        return
    ways = {b.name: (ONE if b.hi is None else -ONE, *b.ends) for b in far}
    distances = {name: times(way, var(name) - end) + 1 for name, (way, end) in ways.items()}
    term = substitute(goal.term, {name: end + way * (ONE / var(name) - 1) for name, (way, end) in ways.items()})
    ranges = [Range(b.name, ZERO, ONE) if b in far else b for b in domain.ranges]
    field, (form,) = search.forms(Domain(ranges), term)
    powers = {field.polynomial_term(p): -n for p, n in algebra.factors(search, field, form)[1]}
    growth = [(name, powers.get(var(name), 0)) for name in ways]
    scaled = algebra.simplified(search, Domain(ranges), term * algebra.product([(var(name), n) for name, n in growth]))
    places = search.points(Domain(ranges))
    search.charge(2 * len(places) * numeric.cost(scaled))
    places = [*places, *(place | dict.fromkeys(ways, arb(0)) for place in places)]
    if all(numeric.sign(value := numeric.value(scaled, place)) & goal.signs and abs(value) > 1e-6 for place in places):
        values = {name: ONE / distance for name, distance in distances.items()}
        fact, scale = substitute(scaled, values), algebra.product([(distances[name], n) for name, n in growth])
        boxed = partial(search.generalising, ranges=ranges, term=scaled, values=values, then=partial(_bisected, search))
        finish = partial(search.rewriting, term=fact * scale, then=search.enclose)
        yield partial(search.by, goal, search.lemma(fact, goal.signs), boxed, finish)


def _bisected(search: Search, goal: Goal) -> Proof:
    return Bisection.of(search, goal).run()


def regrouped(search: Search, goal: Goal) -> Attempts:
    """With many variables, some unbounded, intervals may do once each of those occurs only once in each square.

    Cost: a normal form for each square, and one enclosure.
    """
    far = [var(bounds.name) for bounds in goal.domain.ranges if len(bounds.ends) < 2]
    squares = [node for node in subterms(goal.term) if node.op == "pow" and node.args[1] is num(2)]
    bases = {}
    for base in (node.args[0] for node in squares if far and len(node.variables) > 3):
        field, (form,) = search.forms(goal.domain, base)
        rest, total = form.top, ZERO
        for x in (x for x in far if algebra.degrees(field, form.top).get(x) == 1):
            slope, rest = divmod(rest, field.atoms[x])
            total = plus(total, times(field.polynomial_term(slope), x))
        bases[base] = over(plus(total, field.polynomial_term(rest)), field.polynomial_term(form.bottom))
    if bases and goal.domain.shows(term := replace(goal.term, bases), goal.signs):
        yield partial(search.rewriting, goal, term, search.enclose)
