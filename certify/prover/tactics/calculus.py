"""Tactics that differentiate: they take away a variable, or lower the order of a zero, or remove a function."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial

from flint import arb

from certify.kernel.domains import Domain
from certify.kernel.functions import derivative
from certify.kernel.numbers import to_arb
from certify.kernel.rules import Goal
from certify.kernel.statements import ANY, NULL, POSITIVE, Range, flipped
from certify.kernel.terms import ONE, ZERO, Term, num, substitute, subterms, var
from certify.prover import algebra, numeric
from certify.prover.boxes import cut
from certify.prover.recognise import simplest
from certify.prover.search import Failed, Likely, Method, Proof, Search
from certify.prover.tactics import Attempts, products, variables


def slide(search: Search, goal: Goal, name: str, side: str, *on_slope: Method) -> Proof:
    """Prove the goal at one end of a range, and that the term moves the right way from there."""
    bounds = goal.domain.by_name[name]
    end, is_open = (bounds.lo, bounds.lo_open) if side == "lo" else (bounds.hi, bounds.hi_open)
    step: dict[str, object] = {"rule": "monotone", "var": name, "from": side}
    if end is not None and is_open and not goal.signs & NULL:
        rising = goal.signs if side == "lo" else flipped(goal.signs)
        # Samples miss a zero on the face, and a strict slope that costs nothing makes it harmless.
        if _may_vanish(goal, name, end) or goal.domain.shows(derivative(goal.term, name), rising):
            step["strict"] = True
    return search.having(goal, [(goal.term, ANY)], lambda ready: search.by(ready, step, *on_slope))


def _may_vanish(goal: Goal, name: str, end: Term) -> bool:
    face = substitute(goal.term, {name: end})
    return any(not numeric.sign(numeric.value(face, place)) for place in numeric.points(goal.domain))


def bend(search: Search, goal: Goal, name: str) -> Proof:
    bounds = goal.domain.by_name[name]
    step: dict[str, object] = {"rule": "concave", "var": name}
    if not goal.signs & NULL and any(_may_vanish(goal, name, end) for end in bounds.ends):
        step["strict"] = True
    return search.by(goal, step)


def divisors(search: Search, goal: Goal, name: str) -> list[tuple[tuple[int, int], Term]]:
    """Terms to divide by before differentiating, each with how hard the derivative then looks, easiest first.

    Dividing by the coefficient of a logarithm lets the derivative remove it. Dividing by all that does not hold
    an exponential removes that part.
    """
    field, (form,) = search.forms(goal.domain, goal.term)
    options = [ONE, *(node for node in subterms(goal.term) if node.op == "sqrt" and name in node.variables)][:2]
    for atom in algebra.degrees(field, form.top) if form.bottom.is_one() else []:
        parts = algebra.collect(field, form.top, atom)
        if atom is not var(name):
            wanted = [parts[-1]]
            if name in atom.variables and atom.op not in ("log", "atan"):
                wanted += [parts[0], parts[-1] * field.atoms[atom] ** (len(parts) - 1)]
            for part in (part for part in wanted if not part.is_constant()):
                found = [(field.polynomial_term(p), n) for p, n in field.factors(field.quotient(part, field.unit))[1]]
                options.append(algebra.product([(term, n) for term, n in found if name in term.variables]))
    ranked = []
    for divisor in list(dict.fromkeys(options))[:7]:
        slope = derivative(goal.term if divisor is ONE else goal.term / divisor, name)
        try:
            ranked.append((_difficulty(search, variables.interior(goal.domain, name), slope), divisor))
        except Failed:
            search.charge(0)
    return sorted(ranked, key=lambda option: option[0])


def _difficulty(search: Search, domain: Domain, term: Term) -> tuple[int, int]:
    """The weighted atoms and the monomials of the hardest factor of the term's numerator."""
    field, (form,) = search.forms(domain, term)
    if form.top.is_constant():
        return 0, 0
    odd = [p for p, n in algebra.factors(search, field, form)[1] if n > 0 and n % 2 and len(p) > 1]

    def weight(atom: Term) -> int:
        return 0 if not atom.variables else 2 if atom.op == "var" else 1 if atom in field.roots else 3

    return max(((sum(map(weight, algebra.degrees(field, p))), len(p)) for p in odd), default=(0, 0))


def _face_holds(search: Search, goal: Goal, term: Term, name: str, end: Term | None) -> bool:
    if end is None:
        return False
    face = goal.domain.projected([bounds for bounds in goal.domain.ranges if bounds.name != name])
    return not search.seen_signs(face, substitute(term, {name: end})) & ~(goal.signs | NULL)


def eliminate(search: Search, goal: Goal) -> Attempts:
    """Take away one of several variables: the term is monotone or concave in it, or least along a known curve.

    Cost: up to seven derivatives of each variable, each factored and sampled.
    """
    used = [bounds for bounds in reversed(goal.domain.ranges) if bounds.name in goal.term.variables]
    free = [bounds for bounds in used if variables.is_free(goal.domain, bounds.name)]
    options = [(rank, divisor is not ONE, b, divisor) for b in free for rank, divisor in divisors(search, goal, b.name)]
    later: list[partial[Proof]] = []
    hardness = _difficulty(search, goal.domain, goal.term)
    for bounds in free:
        if (curve := variables.zero_curve(search, goal, bounds.name)) is not None:
            yield Likely(variables.split_along, search, goal, bounds.name, curve)
    for rank, _, bounds, divisor in sorted(options, key=lambda option: option[:2]):
        name, interior = bounds.name, variables.interior(goal.domain, bounds.name)
        direction = search.direction(interior, divisor)
        if not direction:
            continue
        quotient = goal.term if divisor is ONE else goal.term / (divisor if direction == POSITIVE else -divisor)
        slope = derivative(quotient, name)
        if moving := search.direction(interior, slope):
            side = "lo" if moving & goal.signs else "hi"
            if _face_holds(search, goal, quotient, name, getattr(bounds, side)):
                at_face = substitute(quotient, {name: getattr(bounds, side)})
                lowers_order = not search.seen_signs(goal.domain, at_face) & ~NULL
                kind = Likely if rank[0] < hardness[0] or (lowers_order and rank[0] == hardness[0]) else partial
                yield kind(products.divided, search, goal, divisor, partial(slide, search, name=name, side=side))
            continue
        bending = search.seen_signs(interior, derivative(slope, name))
        if divisor is ONE and not bending & ~(flipped(goal.signs) | NULL):
            if all(_face_holds(search, goal, quotient, name, end) for end in (bounds.lo, bounds.hi)):
                yield partial(bend, search, goal, name)
            continue
        valleys = [c for c in _valleys(search, goal, slope, name) if variables.crosses(search, goal.domain, name, c)]
        for curve in valleys[:2]:
            split = partial(variables.split_along, search, goal, name, curve)
            attempt = partial(search.marked, f"valley {name}", split, 3)
            if _face_holds(search, goal, quotient, name, curve) and len(valleys) == 1 and algebra.size(curve) < 16:
                yield attempt
            else:
                later.append(attempt)
    yield from later[:3]


def _valleys(search: Search, goal: Goal, slope: Term, name: str) -> list[Term]:
    """Curves along which the slope is zero."""
    places = numeric.points(goal.domain)[:3]
    roots = algebra.solutions(search, variables.interior(goal.domain, name), slope, name)
    return [root for root in roots if any(numeric.vanishes(slope, name, root, places))]


def is_special(goal: Goal, end: Term | None) -> bool:
    """Whether an end of the only range is infinite, or the term is zero or has no value there."""
    (bounds,) = goal.domain.ranges
    return end is None or not numeric.sign(numeric.value(substitute(goal.term, {bounds.name: end}), {}))


def plainly_monotone(search: Search, goal: Goal, sides: list[str]) -> Attempts:
    """In one variable: the term is zero at an end, and intervals show that it moves the right way from there.

    Cost: one enclosure of the derivative.
    """
    (bounds,) = goal.domain.ranges
    name, weak = bounds.name, goal.signs | NULL
    for side in sides:
        end = getattr(bounds, side)
        if end is not None and all(numeric.vanishes(goal.term, name, end, [{}])):
            slope = derivative(goal.term, name)
            search.charge(algebra.size(slope))
            if variables.interior(goal.domain, name).shows(slope, weak if side == "lo" else flipped(weak)):
                yield partial(slide, search, goal, name, side, search.enclose)


def ladder(bounds: Range, side: str) -> list[Fraction]:
    """Simple numbers that run from the regular end of a range towards the special one."""
    special, other = (bounds.lo, bounds.hi) if side == "lo" else (bounds.hi, bounds.lo)
    start = numeric.fraction(numeric.value(other or ZERO, {}))
    if special is None:
        scale, way = max(Fraction(1), abs(start)), -1 if side == "lo" else 1
        reach = [Fraction(2) ** power for power in (-2, -1, 0, 1, 2, 3, 4, 5, 6, 8, 10, 14, 20, 30, 50, 100)]
        steps = [way * scale * step for step in reach]
        return [simplest(start + step, start + step * Fraction(5, 4)) for step in steps]
    end = numeric.fraction(numeric.value(special, {}))
    shares = [Fraction(n, 8) for n in (7, 6, 5, 4, 3, 2)]
    shares += [Fraction(1, 2**power) for power in (3, 4, 5, 6, 8, 10, 13, 16, 20, 25)]
    return [simplest(end + (start - end) * share, end + (start - end) * share * Fraction(15, 16)) for share in shares]


def cut_near(search: Search, goal: Goal, side: str, point: Fraction, method: Method) -> Proof:
    """Prove the goal from that end to the point by the method, and search for the rest."""
    methods = (method, search.prove) if side == "lo" else (search.prove, method)
    return search.splitting(goal, goal.domain.ranges[0].name, num(point), *methods)


def near_end(search: Search, goal: Goal, side: str) -> Attempts:
    """In one variable: prove the goal close to a special end, and leave the rest to bisection.

    Where the term is zero at the end, it grows away from it. Elsewhere a divisor makes it grow towards the end.
    Cost: up to seven derivatives, each factored and sampled; then a search on the slope.
    """
    (bounds,) = goal.domain.ranges
    name, end, rungs = bounds.name, getattr(bounds, side), ladder(bounds, side)
    places = [{name: to_arb(point)} for point in rungs]

    def cut_at(index: int, method: Method) -> Proof:
        return method(goal) if index < 0 else cut_near(search, goal, side, rungs[index], method)

    def settled_from(*conditions: tuple[Term, int]) -> int | None:
        """The rung past which the conditions seem to hold; -1 for the whole range."""
        search.charge(sum(algebra.size(term) for term, _ in conditions) * 3)
        for index, place in reversed(list(enumerate(places))):
            if any(numeric.sign(numeric.value(term, place)) & ~signs for term, signs in conditions):
                return index + 2 if index + 4 < len(places) else None
        interior = variables.interior(goal.domain, name)
        return 0 if any(search.seen_signs(interior, term) & ~NULL & ~signs for term, signs in conditions) else -1

    at_end = numeric.NAN if end is None else numeric.value(substitute(goal.term, {name: end}), {})
    if not at_end.is_finite():
        for form in _bounded_forms(search, goal, places[-3]):
            for index in (2, 5, 8, 11, 14):
                point = num(rungs[index])
                below, above = replace(bounds, hi=point, hi_open=False), replace(bounds, lo=point, lo_open=True)
                search.charge(algebra.size(form))
                if Domain([below if side == "lo" else above], goal.domain.facts).shows(form, goal.signs):
                    yield partial(cut_at, index, partial(search.rewriting, term=form, then=search.enclose))
                    break
    ranked = [((0, 0), ONE)] if at_end.is_finite() else divisors(search, goal, name)
    hardness = (0, 0) if at_end.is_finite() else _difficulty(search, goal.domain, goal.term)
    for rank, divisor in ranked:
        direction = numeric.sign(numeric.value(divisor, places[-3]))
        quotient = goal.term if divisor is ONE else goal.term / (divisor if direction == POSITIVE else -divisor)
        finite = end is not None and numeric.value(substitute(quotient, {name: end}), {}).is_finite()
        slope = derivative(quotient, name)
        moving = numeric.sign(numeric.value(slope, places[-3])) or numeric.sign(numeric.value(slope, places[-7]))
        start = "lo" if moving & goal.signs else "hi"
        usable = direction and moving and (finite or start != side)
        if usable and (rung := settled_from((divisor, direction), (slope, moving))) is not None:
            sliding = partial(slide, search, name=name, side=start)
            method = partial(products.divided, search, divisor=divisor, then=sliding)
            yield (Likely if rank <= hardness else partial)(cut_at, rung, method)
            if rung < len(rungs) - 5:
                yield partial(search.marked, "closer", partial(cut_at, rung + 4, method))


def _bounded_forms(search: Search, goal: Goal, place: numeric.Place) -> Iterator[Term]:
    """The term, and the term with its largest monomial taken out, for intervals to try near the end."""
    yield goal.term
    field, (form,) = search.forms(goal.domain, goal.term)
    if form.bottom.is_one() and 1 < len(form.top) < 200:
        monomials = [field.ring.term(c, m) for m, c in form.top.terms()]
        search.charge(10 * len(monomials))
        largest = max(monomials, key=lambda m: _magnitude(numeric.value(field.polynomial_term(m), place)))
        shares = [field.term(field.quotient(monomial, largest)) for monomial in monomials]
        yield field.polynomial_term(largest) * sum(shares[1:], shares[0])


def _magnitude(ball: arb) -> float:
    return float(abs(ball.mid()).log().mid()) if numeric.sign(ball) else float("-inf")


def halves(search: Search, goal: Goal, name: str) -> Proof:
    hull = goal.domain.enclose(var(name))
    return search.splitting(goal, name, num(cut(hull.lo, hull.hi)))
