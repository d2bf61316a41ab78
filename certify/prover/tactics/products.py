"""Algebraic tactics: factor, compare logarithms or squares, invert W, and bound a function by its tangent."""

import math
from collections.abc import Iterator
from functools import partial

from certify.kernel.rules import Goal
from certify.kernel.statements import ANY, NEGATIVE, NONNEGATIVE, NONZERO, NULL, POSITIVE, Condition, Range, flipped
from certify.kernel.terms import ONE, ZERO, Term, call, replace, subterms
from certify.prover import algebra
from certify.prover.search import Failed, Likely, Method, Proof, Search
from certify.prover.tactics import Attempts, variables

_Bound = tuple[Term, Term, Term, Term | None]


def by_factors(search: Search, goal: Goal) -> Attempts:
    """Where the term factors, or its normal form is shorter, find the sign of each factor.

    Cost: a factorisation, and a search for each factor.
    """
    field, (form,) = search.forms(goal.domain, goal.term)
    if form.top.is_constant() and form.bottom.is_one():
        yield partial(search.rewriting, goal, field.term(form), search.enclose)
        return
    constant, found = algebra.factors(search, field, form)
    if len(found) == 1 and found[0][1] == 1:
        plain = field.term(form)
        if plain.variables < goal.term.variables or algebra.size(plain) < 0.8 * algebra.size(goal.term):
            yield Likely(search.rewriting, goal, plain, search.prove)
        return
    zero, parts, facts, changing = goal.signs & NULL, [], [], []
    for p, n in found:
        term, may_vanish = field.polynomial_term(p), zero if n > 0 else 0
        known = goal.domain.signs(term) & ~NULL
        direction = known if known in (POSITIVE, NEGATIVE) else search.direction(goal.domain, term)
        if direction == NEGATIVE:
            term, constant = field.polynomial_term(-p), constant * (-1) ** (n % 2)
        if n % 2 and not direction:
            changing.append(p)
        elif n % 2 or not may_vanish:
            facts.append((term, (POSITIVE if direction else NONZERO) | may_vanish))
        parts.append((term, n - (p in changing)))
    for p in changing[:2]:
        for bounds in reversed(goal.domain.ranges):
            roots = algebra.solutions(search, goal.domain, field.polynomial_term(p), bounds.name)
            if root := next((r for r in roots if variables.crosses(search, goal.domain, bounds.name, r)), None):
                yield partial(search.marked, "root", partial(variables.split_along, search, goal, bounds.name, root), 6)
                break
    if changing:
        if not any(n for _, n in parts):
            return
        rest = field.term(field.quotient(math.prod(changing, start=field.unit), field.unit))
        facts.append((rest, goal.signs if constant > 0 else flipped(goal.signs)))
        parts.append((rest, 1))
    facts.sort(key=lambda fact: algebra.size(fact[0]))
    # Clearing denominators can leave a numerator that is harder than the term was.
    swollen = len(goal.domain.ranges) > 1 and facts and algebra.size(facts[-1][0]) > 2 * algebra.size(goal.term)
    yield (partial if swollen else Likely)(combine, search, goal, facts, algebra.product(parts, constant))


def combine(search: Search, goal: Goal, facts: list[Condition], term: Term) -> Proof:
    """The goal is another term, whose sign intervals show from the facts."""
    return search.having(goal, facts, lambda ready: search.rewriting(ready, term, search.enclose))


def divided(search: Search, goal: Goal, divisor: Term, then: Method) -> Proof:
    """Prove the goal over a divisor of fixed sign by the given method."""
    if divisor is ONE:
        return then(goal)
    direction = search.direction(goal.domain, divisor)
    if not direction:
        raise Failed
    if (peeled := next(variables.peel(search, goal, divisor), None)) is not None:
        return peeled()
    divisor = divisor if direction == POSITIVE else -divisor
    quotient = goal.term / divisor

    def finish(ready: Goal) -> Proof:
        return search.rewriting(ready, divisor * quotient, search.enclose)

    return search.having(
        goal, [(divisor, POSITIVE)], lambda ready: search.by(ready, search.lemma(quotient, goal.signs), then, finish)
    )


def through(search: Search, goal: Goal, a: Term, b: Term, function: str, bounds: str) -> Proof:
    step = {"rule": "increasing", "map": function, "for": bounds}

    def compare(ready: Goal) -> Proof:
        return search.having(ready, [(ready.term, ANY)], lambda defined: search.by(defined, step))

    return search.rewriting(goal, a - b, compare)


def comparisons(search: Search, goal: Goal, most_monomials: int = 60) -> Attempts:
    """Split the term as a - b around one root, power, exp or W, and compare a and b under a map that removes it.

    Cost: a look at the samples for each such atom, and a search.
    """
    field, (form,) = search.forms(goal.domain, goal.term)
    if not form.bottom.is_one() or len(form.top) > most_monomials:
        return
    atoms = [atom for atom in algebra.degrees(field, form.top) if atom.variables or not goal.term.variables]
    for atom in reversed(atoms):
        parts = algebra.collect(field, form.top, atom)
        if sum(not part.is_zero() for part in parts) != 2 or parts[0].is_zero():
            continue
        with_atom, without = field.polynomial_term(form.top - parts[0]), field.polynomial_term(-parts[0])
        if atom.op in ("W", "Wm1") and len(parts) == 2:
            yield partial(_invert_lambert, search, goal, atom, field.polynomial_term(parts[1]), without)
            continue
        is_root = atom in field.roots and field.roots[atom][1].denominator <= 6
        nested = any(node.op in ("log", "div", "pow") for node in subterms(atom) if node.variables)
        if not (is_root or atom.op == "pow" or (atom.op == "exp" and (nested or len(form.top) == 2))):
            continue
        direction = search.direction(goal.domain, without)
        if direction and direction == search.direction(goal.domain, with_atom):
            a, b = with_atom, without
            if direction == NEGATIVE:
                a, b = field.polynomial_term(parts[0]), field.polynomial_term(parts[0] - form.top)
            if is_root:
                power = max(2, field.roots[atom][1].denominator)
                yield partial(through, search, goal, a, b, f"t^{power}", "t in [0, inf)")
            else:
                yield from variables.peel(search, goal, a * b)
                yield partial(through, search, goal, a, b, "log(t)", "t in (0, inf)")


def _invert_lambert(search: Search, goal: Goal, atom: Term, coefficient: Term, rest: Term) -> Proof:
    """W(u) - g has the sign of u - g exp(g), or of log(u) - log(g) - g if g is positive."""
    level = algebra.simplified(search, goal.domain, rest / coefficient)
    rising = search.direction(goal.domain, coefficient) == POSITIVE
    a, b = (atom, level) if rising else (level, atom)
    maps = [("t*exp(t)", "t in [-1, inf)")] if atom.op == "W" else [("t + log(-t)", "t in (-inf, -1]")]
    if atom.op == "W" and search.seen_signs(goal.domain, level) == POSITIVE:
        maps.insert(0, ("t + log(t)", "t in (0, inf)"))

    def compare(ready: Goal) -> Proof:
        return search.first(partial(through, search, ready, a, b, *option) for option in maps)

    return compare(goal) if coefficient in (ONE, -ONE) else divided(search, goal, coefficient, compare)


def tangents(search: Search, goal: Goal) -> Attempts:
    """Where the term is linear in a log or exp, put a tangent in its place, if the goal still seems to hold.

    Cost: a look at the samples for each tangent, and a search.
    """
    field, (form,) = search.forms(goal.domain, goal.term)
    if not form.bottom.is_one():
        return
    t = variables.fresh(goal.domain)
    atoms = [atom for atom, n in algebra.degrees(field, form.top).items() if n == 1 and atom.variables]
    for atom in sorted(atoms, key=algebra.size, reverse=True):
        coefficient = field.polynomial_term(algebra.collect(field, form.top, atom)[1])
        direction = search.direction(goal.domain, coefficient)
        # With a coefficient of the goal's own sign, a lower bound on the atom is wanted.
        lower = bool(direction & goal.signs)
        for bound, gap, argument, low in _bounds(search, goal, atom, t, lower) if direction else []:
            weaker = replace(field.term(form), {atom: bound})
            if search.plausible(goal._replace(term=weaker)):
                weight = coefficient if lower else -coefficient
                method = partial(_bounded, search, goal, weaker, weight, gap, t, argument, low)
                yield partial(search.marked, "tangent", method, 2)


def _bounds(search: Search, goal: Goal, atom: Term, t: Term, lower: bool) -> Iterator[_Bound]:
    """Each bound, its distance from the atom as a term in t, the value of t, and the low end of t's range."""
    inner = atom.args[0] if atom.args else atom
    if atom.op == "exp" and lower:
        yield ONE + inner, call(atom.op, t) - 1 - t, inner, None
    if atom.op != "log":
        return
    field, (form,) = search.forms(goal.domain, inner)
    monomials = [field.polynomial_term(field.ring.term(c, m)) for m, c in form.top.terms()][:6]
    for centre in [ONE, *(m for m in monomials if m is not inner and search.seen_signs(goal.domain, m) == POSITIVE)]:
        ratio, base = inner / centre, ZERO if centre is ONE else call("log", centre)
        if lower:
            yield base + 1 - centre / inner, call(atom.op, t) - 1 + ONE / t, ratio, ZERO
        else:
            yield base + ratio - 1, t - 1 - call(atom.op, t), ratio, ZERO


def _bounded(
    search: Search, goal: Goal, weaker: Term, weight: Term, gap: Term, t: Term, argument: Term, low: Term | None
) -> Proof:
    distance = replace(gap, {t: argument})

    def lemma(subgoal: Goal) -> Proof:
        return search.generalising(subgoal, [Range(t.name, low, None, True, True)], gap, {t.name: argument})

    def finish(ready: Goal) -> Proof:
        return combine(search, ready, [(weight, goal.signs | NULL), (weaker, goal.signs)], weaker + weight * distance)

    return search.by(goal, search.lemma(distance, NONNEGATIVE), lemma, finish)


def by_vanishing_factor(search: Search, goal: Goal) -> Attempts:
    """For an identity: one factor of the numerator is zero throughout.

    Cost: a factorisation, and a search.
    """
    field, (form,) = search.forms(goal.domain, goal.term)
    constant, found = algebra.factors(search, field, form)
    parts = [(field.polynomial_term(p), n) for p, n in found]
    if [n for _, n in parts] != [1]:
        facts = [(term, NONZERO) for term, n in parts if n < 0]
        for term, n in parts:
            if n > 0 and not search.seen_signs(goal.domain, term) & ~NULL:
                yield partial(combine, search, goal, [*facts, (term, NULL)], algebra.product(parts, constant))
