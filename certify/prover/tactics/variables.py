"""Tactics on the domain: drop, reorder and change variables, split ranges, and deal with integers."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import count

from certify.kernel.domains import Domain
from certify.kernel.functions import derivative
from certify.kernel.rules import Goal
from certify.kernel.statements import ANY, NEGATIVE, POSITIVE, Range
from certify.kernel.terms import (
    ONE,
    PI,
    ZERO,
    Term,
    call,
    is_integer,
    minus,
    num,
    plus,
    substitute,
    subterms,
    times,
    var,
)
from certify.kernel.terms import replace as replace_subterms
from certify.prover import algebra, numeric
from certify.prover.boxes import cut
from certify.prover.search import Failed, Likely, Method, Proof, Search
from certify.prover.tactics import Attempts


def fresh(domain: Domain, *taken: str) -> Term:
    names = (letter + (str(index) if index else "") for index in count() for letter in "tuvws")
    return var(next(name for name in names if name not in domain.by_name and name not in taken))


def is_movable(domain: Domain, name: str) -> bool:
    """No range uses the variable."""
    return not any(name in end.variables for bounds in domain.ranges for end in bounds.ends)


def is_free(domain: Domain, name: str) -> bool:
    """No range uses the variable, and no hypothesis does."""
    return is_movable(domain, name) and not any(name in hypothesis.variables for hypothesis in domain.given)


def interior(domain: Domain, name: str) -> Domain:
    ranges = [replace(b, lo_open=True, hi_open=True) if b.name == name else b for b in domain.ranges]
    return Domain(ranges, domain.facts, given=domain.given)


def needed(goal: Goal) -> list[Range]:
    """The ranges of the variables of the term and the hypotheses, and those that they use."""
    names, kept = set(goal.term.variables).union(*(hypothesis.variables for hypothesis in goal.domain.given)), []
    for bounds in reversed(goal.domain.ranges):
        if bounds.name in names:
            kept.append(bounds)
            names.update(*(end.variables for end in bounds.ends))
    return kept[::-1]


def exchanged(domain: Domain) -> list[Range] | None:
    """A triangle such as x in (a, b), y in (x, b), written with y first, so that x is the one that can move."""
    if len(domain.ranges) < 2 or domain.integers:
        return None
    *others, x, y = domain.ranges
    if y.lo is var(x.name) and y.hi is x.hi:
        outer = replace(y, lo=x.lo, lo_open=x.lo_open or y.lo_open)
        return [*others, outer, replace(x, hi=var(y.name), hi_open=y.lo_open)]
    if y.hi is var(x.name) and y.lo is x.lo:
        outer = replace(y, hi=x.hi, hi_open=x.hi_open or y.hi_open)
        return [*others, outer, replace(x, lo=var(y.name), lo_open=y.hi_open)]
    return None


def split_along(search: Search, goal: Goal, name: str, curve: Term, *methods: Method) -> Proof:
    """Split at a term in the other variables, after moving the variable behind them."""
    ranges = goal.domain.ranges
    index = ranges.index(goal.domain.by_name[name])

    def split(ready: Goal) -> Proof:
        return search.splitting(ready, name, curve, *methods)

    if curve.variables <= {bounds.name for bounds in ranges[:index]}:
        return split(goal)
    if not is_movable(goal.domain, name):
        raise Failed
    moved = [*ranges[:index], *ranges[index + 1 :], ranges[index]]
    return search.generalising(goal, moved, goal.term, {}, split)


def crosses(search: Search, domain: Domain, name: str, curve: Term) -> bool:
    """Whether the curve has a value, and runs strictly inside the variable's range somewhere."""
    places, bounds = numeric.points(domain), domain.by_name[name]
    search.charge(len(places) * (2 + algebra.size(curve) / 6))
    if not all(numeric.value(curve, place).is_finite() for place in places[:3]):
        return False
    return any(all(numeric.value(gap, place) > 0 for gap, _ in bounds.membership(curve)) for place in places)


def zero_curve(search: Search, goal: Goal, name: str, more: Sequence[Term] = ()) -> Term | None:
    """A simple curve inside the range along which the term is zero."""
    domain, places = goal.domain, numeric.points(goal.domain)[:3]
    others = [var(bounds.name) for bounds in domain.ranges if bounds.name != name]
    images = [image for y in others for image in (ONE - y, -y, ONE / y)]
    for curve in [*others, ZERO, ONE, *more, *images]:
        search.charge(algebra.size(goal.term))
        if all(numeric.vanishes(goal.term, name, curve, places)) and crosses(search, domain, name, curve):
            return curve
    return None


def stays_inside(search: Search, domain: Domain, name: str, curve: Term) -> bool:
    """Whether the curve crosses the variable's range, and never seems to leave it."""
    gaps = domain.by_name[name].membership(curve)
    leaves = any(search.seen_signs(domain, gap) & NEGATIVE for gap, _ in gaps)
    return not leaves and crosses(search, domain, name, curve)


def peel(search: Search, goal: Goal, vanishing: Term) -> Attempts:
    """Split off a closed end at which a term is zero, so that one may divide by it or take its logarithm.

    Cost: a value at each closed end.
    """
    places = numeric.points(goal.domain)[:1]
    for bounds in (b for b in goal.domain.ranges if b.name in vanishing.variables and not b.integer):
        for end, is_open, goes in ((bounds.lo, bounds.lo_open, "left"), (bounds.hi, bounds.hi_open, "right")):
            if end is not None and not is_open and any(numeric.vanishes(vanishing, bounds.name, end, places)):
                yield partial(search.splitting, goal, bounds.name, end, goes=goes)
                return


def change(search: Search, goal: Goal, name: str, new: Range, forward: Term, backward: Term) -> Proof:
    """Replace a variable by the new one, which is `forward` of it; the old one is `backward` of the new."""
    ranges: list[Range] = []
    for bounds in goal.domain.ranges:
        moved = new if bounds.name == name else bounds.at({name: backward})
        if moved != bounds:
            lo, hi = (end and algebra.simplified(search, Domain(ranges), end) for end in (moved.lo, moved.hi))
            moved = replace(moved, lo=lo, hi=hi)
        ranges.append(moved)
    term = substitute(goal.term, {name: backward})
    given = [substitute(hypothesis, {name: backward}) for hypothesis in goal.domain.given]
    return search.generalising(goal, ranges, term, {new.name: forward}, lambda g: _tidied(search, g), given)


def _tidied(search: Search, goal: Goal) -> Proof:
    """Go on from the normal form, in which log(exp(t)) is t again, unless that is much longer."""

    def proceed(ready: Goal) -> Proof:
        plain = algebra.simplified(search, ready.domain, ready.term)
        is_short = algebra.size(plain) < 2 * algebra.size(ready.term)
        return search.rewriting(ready, plain if is_short else ready.term, search.prove)

    return search.having(goal, [(goal.term, ANY)], proceed)


def image(search: Search, domain: Domain, name: str, new: str, forward: Term) -> Range:
    """The range of a strictly monotone function of one variable."""
    bounds, hull = domain.by_name[name], domain.enclose(forward)
    direction = search.direction(interior(domain, name), derivative(forward, name))
    places = numeric.points(domain)
    if not direction or not places:
        raise Failed
    ends = [(bounds.lo, bounds.lo_open), (bounds.hi, bounds.hi_open)][:: 1 if direction == POSITIVE else -1]
    mapped: list[Term | None] = []
    for (end, _), limit in zip(ends, (hull.lo, hull.hi), strict=True):
        at_end = end and substitute(forward, {name: end})
        if at_end is None or not numeric.value(at_end, places[0]).is_finite():
            at_end = numeric.range_end(limit)
        mapped.append(at_end)
    return Range(new, mapped[0], mapped[1], ends[0][1] or mapped[0] is None, ends[1][1] or mapped[1] is None)


def monotone_change(search: Search, goal: Goal, name: str, forward: Term, backward: Term, new: str) -> Proof:
    return change(search, goal, name, image(search, goal.domain, name, new, forward), forward, backward)


def substitutions(search: Search, goal: Goal) -> Attempts:
    """Changes of variable that remove a function: x = w e^w for W(x), x = e^t for log(log(x)), x = log(t) for e^x.

    Cost: a normal form, and a new search for each change.
    """
    t, nodes = fresh(goal.domain), subterms(goal.term)
    for bounds in goal.domain.ranges:
        x = var(bounds.name)
        options = [(node, t * call("exp", t)) for node in nodes if node.op in ("W", "Wm1") and x in node.args]
        if any(node.op == "log" and call("log", x) in subterms(node.args[0]) for node in nodes):
            options.append((call("log", x), call("exp", t)))
        field, (form,) = search.forms(goal.domain, goal.term)
        atoms = [atom for atom in algebra.degrees(field, form.top * form.bottom) if bounds.name in atom.variables]
        if atoms and x not in atoms:
            for atom in atoms:
                inner = [node for node in subterms(atom) if node.op == "exp" and node.variables == x.variables]
                if inner and (rate := derivative(inner[0].args[0], bounds.name)).op == "num":
                    options.append((call("exp", rate * x), call("log", t) / rate))
                    break
        for forward, backward in options:
            method = partial(monotone_change, search, goal, bounds.name, forward, backward, t.name)
            yield partial(search.marked, f"substitute {forward.op}", method, len(goal.domain.ranges))


def lone_atoms(search: Search, goal: Goal) -> Attempts:
    """Where a variable occurs only inside one atom, such as exp(1/x), that atom can be the variable.

    Cost: a few normal forms.
    """
    t = fresh(goal.domain)
    for name in [bounds.name for bounds in goal.domain.ranges if is_free(goal.domain, bounds.name)]:
        field, (form,) = search.forms(goal.domain, goal.term)
        holders = [atom for atom in algebra.degrees(field, form.top * form.bottom) if name in atom.variables]
        if not holders or any(atom.variables != {name} for atom in holders):
            continue
        if all(atom.op == "exp" for atom in holders):
            yield from _lone_exponential(search, goal, name, t)
        elif len(holders) == 1 and holders[0].op in ("log", "W", "Wm1", "atan", "Ei"):
            term = replace_subterms(field.term(form), {holders[0]: t})
            yield partial(_as_variable, search, goal, name, holders[0], t, term)


def _lone_exponential(search: Search, goal: Goal, name: str, t: Term) -> Attempts:
    """The exponentials in the variable are all powers of one, which is taken to be the one that stays bounded."""
    plain = algebra.simplified(search, goal.domain, goal.term)
    for term in (goal.term, plain):
        nodes = [node for node in subterms(term) if node.op == "exp" and name in node.variables]
        inner = {node: algebra.simplified(search, goal.domain, node.args[0]) for node in nodes}
        inner = {node: argument for node, argument in inner.items() if name in argument.variables}
        first = next(iter(inner.values()), ONE)
        ratios = {node: algebra.simplified(search, goal.domain, argument / first) for node, argument in inner.items()}
        if ratios and all(ratio.op == "num" for ratio in ratios.values()):
            unit = Fraction(1, math.lcm(*(ratio.value.denominator for ratio in ratios.values())))
            exponent = times(num(unit), first)
            if not goal.domain.enclose(exponent).hi.is_finite() and goal.domain.enclose(exponent).lo.is_finite():
                unit, exponent = -unit, -exponent
            powers = {node: t if ratio.value == unit else t ** (ratio.value / unit) for node, ratio in ratios.items()}
            widened = Domain([*goal.domain.ranges, Range(t.name, ZERO, None, True, True)])
            rest = algebra.simplified(search, widened, replace_subterms(term, powers))
            if name not in rest.variables:
                yield partial(_as_variable, search, goal, name, call("exp", exponent), t, rest)
                return


def _as_variable(search: Search, goal: Goal, name: str, atom: Term, t: Term, term: Term) -> Proof:
    new = image(search, goal.domain, name, t.name, atom)
    lo, hi = (end and algebra.simplified(search, Domain(goal.domain.ranges), end) for end in (new.lo, new.hi))
    ranges = [replace(new, lo=lo, hi=hi) if bounds.name == name else bounds for bounds in goal.domain.ranges]
    return search.generalising(goal, ranges, term, {t.name: atom})


def reciprocals(search: Search, goal: Goal) -> Attempts:
    """Bring an infinite end to 0.

    Cost: a new search for each infinite range.
    """
    t = fresh(goal.domain)
    for bounds in goal.domain.ranges:
        x = var(bounds.name)
        if len(bounds.ends) == 1 and (goal.domain.enclose(x).lo > 0 or goal.domain.enclose(x).hi < 0):
            method = partial(monotone_change, search, goal, bounds.name, ONE / x, ONE / t, t.name)
            yield partial(search.marked, "reciprocal", method, len(goal.domain.ranges))


def phases(search: Search, goal: Goal) -> Attempts:
    """On an infinite range, give the sines and cosines a variable of their own, which runs over one period.

    Cost: a normal form for each wave, and a search with one variable more.
    """
    t = fresh(goal.domain)
    for bounds in [bounds for bounds in goal.domain.ranges if len(bounds.ends) < 2]:
        x = var(bounds.name)
        waves = [node for node in subterms(goal.term) if node.op in ("sin", "cos", "tan") and x.name in node.variables]
        # A wave of a wave, such as sin(cos(x)), has the period of the inner one.
        waves = [wave for wave in waves if not any(inner in waves for inner in subterms(wave.args[0]))]
        rates = [algebra.simplified(search, goal.domain, derivative(wave.args[0], x.name)) for wave in waves]
        ratios = [algebra.simplified(search, goal.domain, rate / rates[0]) for rate in rates]
        if waves and not rates[0].variables and all(ratio.op == "num" for ratio in ratios):
            period = PI * (2 * math.lcm(*(ratio.value.denominator for ratio in ratios))) / rates[0]
            term = replace_subterms(goal.term, {wave: substitute(wave, {x.name: period * t}) for wave in waves})
            ranges = [*goal.domain.ranges, Range(t.name, ZERO, ONE)]
            share = x / period - call("floor", x / period)
            yield partial(search.generalising, goal, ranges, term, {t.name: share})


def half_turns(search: Search, goal: Goal) -> partial[Proof] | None:
    """At k pi, the sine is 0 and the cosine is (-1)^k. The normal form sees that once k is 2q or 2q + 1."""
    for wave in (node for node in subterms(goal.term) if node.op in ("sin", "cos") and PI in subterms(node)):
        k = algebra.simplified(search, goal.domain, wave.args[0] / PI)
        if k.variables and is_integer(k, goal.domain.integers):
            break
    else:
        return None
    q, r = var("q"), var("r")
    value, general = (ZERO if wave.op == "sin" else (-ONE) ** n for n in (k, q * 2 + r))
    ranges = Range("q", None, None, True, True, True), Range("r", ZERO, ONE, integer=True)
    values = {"q": call("floor", k / 2), "r": k - call("floor", k / 2) * 2}
    lemma = call(wave.op, (q * 2 + r) * PI) - general
    vanishes = partial(search.rewriting, term=ZERO, then=search.enclose)

    def pinned(case: Goal) -> Proof:
        return search.by(case, {"rule": "pin", "var": "r"}, vanishes)

    def each(parity: Goal) -> Proof:
        return search.splitting(parity, "r", ZERO, pinned, pinned)

    how = partial(search.generalising, ranges=ranges, term=lemma, values=values, then=each, given=())
    return partial(search.replacing, goal, wave, value, how=how)


def untangles(search: Search, goal: Goal) -> bool:
    """Whether straightening the last range leaves fewer atoms that mix variables, as exp(y/x) does for y in [0, x]."""
    bounds, t = goal.domain.ranges[-1], fresh(goal.domain)
    if bounds.lo is None or bounds.hi is None or not (bounds.lo.variables or bounds.hi.variables):
        return False
    straight = Domain([*goal.domain.ranges[:-1], replace(bounds, name=t.name, lo=ZERO, hi=ONE)])
    term = substitute(goal.term, {bounds.name: plus(bounds.lo, t * minus(bounds.hi, bounds.lo))})
    try:
        fields = [search.forms(*pair)[0] for pair in ((straight, term), (goal.domain, goal.term))]
    except Failed:
        return False
    after, before = (sum(len(atom.variables) > 1 for atom in field.atoms) for field in fields)
    return after < before


def straighten(search: Search, goal: Goal) -> Attempts:
    """Make the last range that uses other variables a fixed one, by measuring the share of the way along it.

    Cost: the sign of the width, and a new search.
    """
    t = fresh(goal.domain)
    for bounds in reversed(goal.domain.ranges):
        if any(end.variables for end in bounds.ends) and not bounds.integer:
            x = var(bounds.name)
            if bounds.lo is None or bounds.hi is None:
                (end,) = bounds.ends
                new = replace(bounds, name=t.name, lo=bounds.lo and ZERO, hi=bounds.hi and ZERO)
                yield partial(change, search, goal, bounds.name, new, x - end, end + t)
                return
            width, new = minus(bounds.hi, bounds.lo), replace(bounds, name=t.name, lo=ZERO, hi=ONE)
            outer = goal.domain.projected(goal.domain.ranges[: goal.domain.ranges.index(bounds)])
            if search.direction(outer, width) != POSITIVE:
                for name in [b.name for b in outer.ranges if b.name in width.variables]:
                    for root in algebra.solutions(search, outer, width, name):
                        if crosses(search, outer, name, root):
                            yield partial(search.splitting, goal, name, root)
            yield from peel(search, goal, width)
            forward, backward = minus(x, bounds.lo) / width, plus(bounds.lo, t * width)
            then = partial(change, search, name=x.name, new=new, forward=forward, backward=backward)
            yield partial(search.having, goal, [(width, POSITIVE)], then)
            return


def unrounded(search: Search, goal: Goal) -> Attempts:
    """Widen ranges that end in a floor or start with a ceil.

    Cost: none but the search on the wider ranges.
    """
    ranges = []
    for bounds in goal.domain.ranges:
        lo = bounds.lo.args[0] if bounds.lo is not None and bounds.lo.op == "ceil" else bounds.lo
        hi = bounds.hi.args[0] if bounds.hi is not None and bounds.hi.op == "floor" else bounds.hi
        ranges.append(replace(bounds, lo=lo, hi=hi))
    if tuple(ranges) != goal.domain.ranges:
        yield Likely(search.marked, "unrounded", partial(search.generalising, goal, ranges, goal.term, {}))


def integers(search: Search, goal: Goal) -> Attempts:
    """Read the integers as reals, or else split the first integer range, down to single values if need be.

    Cost: a search over the reals, and at worst one for each value.
    """
    relaxed = [replace(bounds, integer=False) for bounds in goal.domain.ranges]
    bounds = next(bounds for bounds in goal.domain.ranges if bounds.integer)
    hull = goal.domain.enclose(var(bounds.name))
    fixed = not any(end.variables for end in bounds.ends)
    if not (fixed and hull.hi - hull.lo < 4):
        relax = partial(search.generalising, goal, relaxed, goal.term, {})
        few = fixed and hull.hi - hull.lo < 3000
        yield Likely(_on_allowance, search, relax, 300 * float(hull.hi - hull.lo) if few else math.inf)
    if fixed and not all(end.op == "num" and end.value.denominator == 1 for end in bounds.ends):
        lo, hi = numeric.range_end(hull.lo), numeric.range_end(hull.hi)
        rounded = [replace(b, lo=lo, hi=hi) if b is bounds else b for b in goal.domain.ranges]
        yield partial(search.generalising, goal, rounded, goal.term, {})
    elif fixed:
        point = math.floor(cut(hull.lo, hull.hi + 1))
        point = min(point, int(numeric.fraction(hull.hi)) - 1) if hull.hi.is_finite() else point
        split = partial(search.splitting, goal, bounds.name, num(point))
        yield Likely(split) if len(bounds.ends) == 2 else Likely(search.marked, "tail", split, 4)
    elif bounds.lo is not None:
        yield partial(search.marked, "first value", partial(search.splitting, goal, bounds.name, bounds.lo), 2)


def _on_allowance(search: Search, method: partial[Proof], work: float) -> Proof:
    """Give up once going through the values one by one would have been quicker."""
    if (proof := search.within(min(work + 2000, 0.6 * (search.limit - search.spent)), method)) is None:
        raise Failed
    return proof
