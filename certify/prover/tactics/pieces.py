"""Tactics for terms that are defined piece by piece: abs, min, max, floor and ceil."""

import math
from dataclasses import replace as changed
from functools import partial

from certify.kernel.domains import Domain
from certify.kernel.functions import derivative
from certify.kernel.rules import Goal
from certify.kernel.statements import NEGATIVE, NULL, POSITIVE, Range
from certify.kernel.terms import ONE, ZERO, Term, call, minus, num, replace, substitute, subterms, var
from certify.prover import algebra, numeric
from certify.prover.search import Likely, Proof, Search
from certify.prover.tactics import Attempts, variables


def switches(term: Term) -> list[tuple[Term, Term, Term, Term]]:
    """Each kink, the term whose sign chooses its branch, and its branches for a positive and a negative sign."""
    found = []
    for node in subterms(term):
        if node.op in ("abs", "min", "max"):
            a, b = node.args[0], node.args[-1]
            found.append((node, *{"abs": (a, a, -a), "max": (a - b, a, b), "min": (a - b, b, a)}[node.op]))
    return found


def kinks(search: Search, goal: Goal) -> Attempts:
    """Remove one kink: its branch is the same throughout, or both branches serve, or the range is split at it.

    Cost: samples of each switch; up to twice the goals for each kink.
    """
    found = switches(goal.term)
    for node, switch, above, below in found:
        if (signs := search.seen_signs(goal.domain, switch) & ~NULL) != POSITIVE | NEGATIVE:
            direction = signs or POSITIVE
            smooth = replace(goal.term, {node: above if direction == POSITIVE else below})
            then = partial(search.rewriting, term=smooth, then=search.prove)
            yield Likely(search.having, goal, [(switch, direction | NULL)], then)
            break
    for node, _, above, below in reversed(found):
        if all(search.plausible(goal._replace(term=replace(goal.term, {node: option}))) for option in (above, below)):
            yield partial(search.by, goal, {"rule": "branches", "term": str(node)})
            break
    for _, switch, _, _ in found:
        for bounds in reversed(goal.domain.ranges):
            for root in algebra.solutions(search, goal.domain, switch, bounds.name):
                if not bounds.integer and variables.crosses(search, goal.domain, bounds.name, root):
                    yield Likely(variables.split_along, search, goal, bounds.name, root)
                    return


def jumps(search: Search, goal: Goal) -> Attempts:
    """Remove a floor or ceil: it is constant, or its fractional part does not matter, or it is split at a jump.

    Cost: a normal form of each rounding; up to a goal for each jump or remainder.
    """
    found = [node for node in subterms(goal.term) if node.op in ("floor", "ceil") and node.variables]
    if not found:
        return
    for node in found:
        plain = algebra.simplified(search, goal.domain, node)
        rounded = [inner for inner in subterms(plain) if inner.op in ("floor", "ceil")]
        if not any(inner.variables >= node.variables for inner in rounded):
            yield Likely(search.rewriting, goal, replace(goal.term, {node: plain}), search.prove)
            return
    hulls = [goal.domain.enclose(node) for node in found]
    yield from _tighter(search, goal, found[0])
    yield from _least_values(search, goal)
    if not (hulls[0].hi - hulls[0].lo < 3):
        if not replace(goal.term, {found[0]: ONE}).variables & found[0].variables:
            yield partial(_as_integer, search, goal, found[0])
        yield partial(_forget_fractions, search, goal, found[-1])
    yield from _by_residues(search, goal, found[0])
    for node, hull in zip(found, hulls, strict=True):
        if hull.lo.is_finite() or hull.hi.is_finite():
            lo, hi = (math.floor(numeric.fraction(end)) if end.is_finite() else None for end in hull[:2])
            level = (lo + hi + 1) // 2 if lo is not None and hi is not None else 2 * abs(lo or hi or 0) + 4
            level = -level if lo is None else level
            yield from _at_jump(search, goal, node, level - (node.op == "ceil"))
            break
    yield partial(_forget_fractions, search, goal, found[-1])
    yield partial(_as_integer, search, goal, found[0])
    yield from _whole_and_part(search, goal, found[0])


def _tighter(search: Search, goal: Goal, node: Term) -> Attempts:
    """Rounding can let an enclosure reach an integer that the argument only just misses, or only just meets."""
    inner, hull = node.args[0], goal.domain.enclose(node.args[0])
    sides = (POSITIVE | NULL, NEGATIVE) if node.op == "floor" else (POSITIVE, NEGATIVE | NULL)
    for end, signs in zip(hull[:2], sides, strict=True):
        if abs(end) < 1e20 and abs(end - (level := round(numeric.fraction(end)))) < 1e-20:
            fact = (minus(inner, num(level)), signs)
            if not goal.domain.shows(*fact) and search.plausible(Goal(goal.domain, *fact)):
                yield Likely(search.having, goal, [fact], search.prove)


def _least_values(search: Search, goal: Goal) -> Attempts:
    """Intervals miss that floor(a*b) is at least 1 for a above 1/b, and much can hang on that."""
    for node in (node for node in subterms(goal.term) if node.op == "floor" and node.variables):
        if goal.domain.signs(node) == POSITIVE | NULL and search.seen_signs(goal.domain, node) == POSITIVE:
            yield Likely(search.having, goal, [(node.args[0] - 1, POSITIVE | NULL)], search.prove)


def _forget_fractions(search: Search, goal: Goal, node: Term) -> Proof:
    """floor(u) is u - r for some r in [0, 1)."""
    inner, r = node.args[0], variables.fresh(goal.domain)
    image, part = (inner - r, inner - node) if node.op == "floor" else (inner + r, node - inner)
    ranges = [*goal.domain.ranges, Range(r.name, ZERO, ONE, hi_open=True)]
    return search.generalising(goal, ranges, replace(goal.term, {node: image}), {r.name: part})


def _whole_range(goal: Goal, node: Term, name: str) -> Range:
    lo, hi = map(numeric.range_end, goal.domain.enclose(node)[:2])
    return Range(name, lo, hi, lo is None, hi is None, integer=True)


def _as_integer(search: Search, goal: Goal, node: Term) -> Proof:
    """floor(u) is some integer between the ends of its enclosure."""
    n = variables.fresh(goal.domain)
    term = replace(goal.term, {node: n})
    ranges = [*variables.needed(goal._replace(term=term)), _whole_range(goal, node, n.name)]
    return search.generalising(goal, ranges, term, {n.name: node})


def _whole_and_part(search: Search, goal: Goal, node: Term) -> Attempts:
    """Solve u = n + r for a variable of u, where n is floor(u)."""
    n = variables.fresh(goal.domain)
    r, inner = variables.fresh(goal.domain, n.name), node.args[0]
    whole, part = (n + r, inner - node) if node.op == "floor" else (n - r, node - inner)
    new = [_whole_range(goal, node, n.name), Range(r.name, ZERO, ONE, hi_open=True)]
    for bounds in goal.domain.ranges:
        if not bounds.integer and variables.is_free(goal.domain, bounds.name):
            for root in algebra.solutions(search, Domain([*goal.domain.ranges, *new]), inner - whole, bounds.name)[:1]:
                term = substitute(replace(goal.term, {node: n}), {bounds.name: root})
                ranges = [*(b for b in goal.domain.ranges if b is not bounds), *new]
                yield partial(search.generalising, goal, ranges, term, {n.name: node, r.name: part})


def _at_jump(search: Search, goal: Goal, node: Term, level: int) -> Attempts:
    """Split where the argument crosses an integer, and give the point to the side whose value it has."""
    for bounds in reversed(goal.domain.ranges):
        for root in algebra.solutions(search, goal.domain, node.args[0] - level, bounds.name):
            direction = search.direction(goal.domain, derivative(node.args[0], bounds.name))
            goes = "right" if (direction == POSITIVE) == (node.op == "floor") else "left"
            if not bounds.integer and not root.variables and goal.domain.signs(root - var(bounds.name)) & NULL:
                yield partial(search.marked, "jump", partial(search.splitting, goal, bounds.name, root, goes=goes), 14)
                return


def _by_residues(search: Search, goal: Goal, node: Term) -> Attempts:
    """For floor(n/d) with an integer n, write n = first + d*m + r, and take the remainders r one by one."""
    for bounds in goal.domain.ranges:
        slope = derivative(node.args[0], bounds.name)
        if bounds.integer and bounds.hi is None and slope.op == "num" and 1 < slope.value.denominator <= 30:
            first = bounds.lo or ZERO
            period, n, m = slope.value.denominator, var(bounds.name), variables.fresh(goal.domain)
            r, turns = variables.fresh(goal.domain, m.name), call("floor", (n - first) / period)
            # The remainder is below the period; intervals show "at most", and one remainder more does no harm.
            new = [Range(r.name, ZERO, num(period), integer=True), changed(bounds, name=m.name, lo=bounds.lo and ZERO)]
            value = {bounds.name: first + m * period + r}
            ranges = [part for b in goal.domain.ranges for part in (new if b is bounds else [b.at(value)])]
            values = {m.name: turns, r.name: n - first - turns * period}
            method = partial(search.generalising, goal, ranges, substitute(goal.term, value), values)
            yield partial(search.marked, "residues", method)
