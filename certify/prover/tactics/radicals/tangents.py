"""Bound each root by a rational function that touches it where the goal is tight."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from certify.kernel.functions import derivative
from certify.kernel.rules import Goal
from certify.kernel.statements import NONNEGATIVE, NONPOSITIVE, POSITIVE, Condition
from certify.kernel.terms import ONE, ZERO, Term, call, minus, num, over, plus, substitute, times, var
from certify.prover import algebra
from certify.prover.search import Failed, Proof, Search
from certify.prover.tactics import Attempts, products
from certify.prover.tactics.radicals import fitting, pieces, steps
from certify.prover.tactics.radicals.cloud import Cloud, Floats
from certify.prover.tactics.radicals.pieces import raised, total

# A root, and whether the goal needs it bounded from above.
_Use = tuple[Term, bool]


def by_newton(search: Search, cloud: Cloud) -> Attempts:
    """Where the goal is monotone in each root: put a step of Newton's method, from a fitted start, in the root's place.

    The step for the root lands above it, and that for its reciprocal below. Roots may differ in index, or divide.
    Cost: up to 150,000 for the fit, and a rational goal of degree up to about 30.
    """
    goal, slopes, needs = cloud.goal, dict[_Use, Floats](), list[Condition]()
    for use, slope in _uses(cloud, goal.term, np.ones(cloud.count), 1, needs):
        slopes[use] = slopes.get(use, 0) + slope
    orbits: dict[object, list[_Use]] = {}
    for root, upper in slopes:
        orbits.setdefault((cloud.orbit(root), upper), []).append((root, upper))
    scales = [_surd(search, cloud, uses[0][0]) for uses in orbits.values()]
    groups = [_starts(search, cloud, uses, slopes, scale) for uses, scale in zip(orbits.values(), scales, strict=True)]
    for found in fitting.fitted(cloud, groups):
        starts = {
            use: times(scale, start)
            for uses, scale, fit in zip(orbits.values(), scales, found, strict=True)
            for use, start in zip(uses, fit.terms, strict=True)
        }
        weaker, loss = _replaced(cloud, goal.term, 1, starts)
        if cloud.admits(weaker):
            prove = partial(_weakening, search, weaker=weaker, losses=[loss])
            yield partial(steps.inside, search, goal, [*(c for fit in found for c in fit.needs), *needs], prove)


def by_planes(search: Search, cloud: Cloud) -> Attempts:
    """Where each piece lies above its tangent plane at the tightest point, in the variables or one power of them.

    This is the tangent line trick, and for a norm the inequality of Cauchy and Schwarz.
    Cost: a derivative for each piece and variable, and a goal of two pieces for each piece.
    """
    goal, centre = cloud.goal, cloud.centre()
    parts = pieces.of(goal.term)
    curved = [piece.term for piece in parts if pieces.roots(piece.term)]
    if centre is None or len(curved) < 2:
        return

    def at_centre(term: Term) -> Term:
        return algebra.simplified(search, goal.domain, substitute(term, centre))

    slopes = {(x, name): derivative(x, name) for x in curved for name in sorted(x.variables)}
    if not goal.domain.defines(*(substitute(term, centre) for term in (*curved, *slopes.values()))):
        return
    positive = all(goal.domain.shows(x, POSITIVE) for x in cloud.variables)
    for k in (1, 2, -1)[: 1 if ZERO in centre.values() else 2 + positive]:
        planes = dict.fromkeys(curved, ZERO)
        for (x, name), slope in slopes.items():
            power = pieces.product([(var(name), k)])
            rate = at_centre(slope / derivative(power, name))
            planes[x] = plus(planes[x], times(rate, minus(power, at_centre(power))))
        planes = {x: plus(at_centre(x), plane) for x, plane in planes.items()}
        losses = [x - plane for x, plane in planes.items()]
        weaker = total(planes.get(piece.term, piece.term) for piece in parts)
        if all(map(cloud.holds, losses)) and cloud.admits(weaker):
            yield partial(_weakening, search, goal, weaker, losses)


def _weakening(search: Search, goal: Goal, weaker: Term, losses: list[Term]) -> Proof:
    facts = [(weaker, goal.signs), *((loss, NONNEGATIVE) for loss in losses)]
    return products.combine(search, goal, facts, total([weaker, *losses]))


def _ways(cloud: Cloud, node: Term) -> list[int]:
    """For each argument, 1 if the node rises with it and -1 if it falls. That is 0 where it does both."""
    u, v = node.args[0], node.args[-1]
    match node.op:
        case "mul":
            return [cloud.sign(v), cloud.sign(u)]
        case "div":
            return [cloud.sign(v), -cloud.sign(u) * abs(cloud.sign(v))]
        case "pow":
            return [(cloud.sign(u) > 0) * (1 if v.value > 0 else -1), 0]
    return {"add": [1, 1], "sub": [1, -1], "neg": [-1]}[node.op]


def _uses(cloud: Cloud, node: Term, slope: Floats, way: int, needs: list[Condition]) -> Iterator[tuple[_Use, Floats]]:
    """The outermost roots, each with the size of the goal's slope in it. The signs relied on are added to `needs`."""
    if not pieces.roots(node):
        return
    if not way:
        raise Failed
    if pieces.is_root(node):
        yield (node, way < 0), slope
        return
    u, v = cloud(node.args[0]), cloud(node.args[-1])
    rates = {"mul": (v, u), "div": (1 / v, u / v**2), "pow": (v * cloud(node) / u, 0)}.get(node.op, (1, 1))
    for arg in node.args if node.op in ("mul", "div") else ():
        if not pieces.roots(arg):
            needs.append((arg, NONNEGATIVE if cloud.sign(arg) > 0 else NONPOSITIVE))
    for arg, rate, turn in zip(node.args, rates, _ways(cloud, node), strict=False):
        yield from _uses(cloud, arg, slope * np.abs(np.asarray(rate)), way * turn, needs)


def _replaced(cloud: Cloud, node: Term, way: int, starts: dict[_Use, Term]) -> tuple[Term, Term]:
    """The node with bounds for its roots, and the node less that, in a form whose sign intervals can show."""
    if not pieces.roots(node):
        return node, ZERO
    if pieces.is_root(node):
        start, n = starts[node, way < 0], pieces.exponent(node).denominator
        power = pieces.product([(node.args[0], pieces.exponent(node).numerator)])
        if way < 0:
            below = num(n) * raised(start, n - 1)
            return (times(num(n - 1), start**n) + power) / below, -(steps.above_tangent(node, start, n) / below)
        below = times(num(n - 1), power) + start**n
        return num(n) * start * power / below, node * steps.above_tangent(start, node, n) / below
    found = [_replaced(cloud, arg, way * turn, starts) for arg, turn in zip(node.args, _ways(cloud, node), strict=True)]
    (u, du), (v, dv), old = found[0], found[-1], node.args
    match node.op:
        case "mul":
            change = plus(times(du, old[1]), times(u, dv))
        case "div":
            change = minus(over(du, old[1]), over(times(u, dv), old[1] * v))
        case "pow":
            k = abs(int(v.value))
            change = times(du, total(pieces.product([(old[0], i), (u, k - 1 - i)]) for i in range(k)))
            change = change if v.value > 0 else -change / (old[0] * u) ** k
        case _:
            change = -du if node.op == "neg" else (plus if node.op == "add" else minus)(du, dv)
    return call(node.op, *(new for new, _ in found)), change


def _surd(search: Search, cloud: Cloud, root: Term) -> Term:
    """The irrational factor of the root's value at the tightest point, if that is a product of roots, or else 1."""
    centre, domain = cloud.centre(), cloud.goal.domain
    if centre is None or not domain.shows(value := substitute(root, centre), POSITIVE):
        return ONE
    field, (form,) = search.forms(domain, value)
    top, bottom = (field.polynomial_term(p / p.leading_coefficient()) for p in form)
    return over(top, bottom) if len(form.top) == len(form.bottom) == 1 else ONE


def _starts(search: Search, cloud: Cloud, uses: list[_Use], slopes: dict[_Use, Floats], surd: Term) -> fitting.Group:
    roots, upper = [root for root, _ in uses], uses[0][1]
    n = pieces.exponent(roots[0]).denominator
    shapes = [fitting.factored(search, cloud, root.args[0] ** pieces.exponent(root).numerator, n) for root in roots]
    values = np.array([cloud(root) for root in roots])
    scale, unit = np.sqrt(np.array([slopes[use] for use in uses]) * values / cloud.gap), cloud(surd) / values

    def errors(starts: Floats) -> Floats:
        ratio = starts * unit
        if upper:
            return np.asarray(scale * fitting.above_tangent(1 / ratio, 1, n) * np.sqrt(ratio / n))
        return np.asarray(scale * fitting.above_tangent(ratio, 1, n) / np.sqrt(n - 1 + ratio**n))

    def degree(family: fitting.Family) -> int:
        pairs = [(shape, member.shape) for shape, member in zip(shapes, family, strict=True)]
        if upper:
            return fitting.spread([summand for x, w in pairs for summand in (w, fitting.combined(x, n, w, 1 - n))])
        return sum(fitting.spread([{}, fitting.combined(x, n, w, -n)]) for x, w in pairs)

    return fitting.Group([(degree(f), f) for f in fitting.families(cloud, roots, shapes, False)], errors, False)
