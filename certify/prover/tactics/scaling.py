"""Tactics for a transcendental term that is homogeneous in two positive variables, or a sum of two such."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from itertools import combinations

from flint import arb

from certify.kernel.functions import derivative
from certify.kernel.rules import Goal
from certify.kernel.statements import ANY, NEGATIVE, NULL, POSITIVE, Range
from certify.kernel.terms import ONE, ZERO, Term, plus, substitute, times, var
from certify.prover import algebra, numeric
from certify.prover.search import Likely, Method, Proof, Search
from certify.prover.tactics import Attempts, guarded, products, rolle, variables


def _shrunk(term: Term, names: tuple[str, ...], place: numeric.Place, halvings: int) -> arb:
    return numeric.value(term, place | {name: place[name] / 2**halvings for name in names})


def _pairs(goal: Goal) -> Iterator[tuple[str, str]]:
    """Two positive variables of the term that no hypothesis uses, and no third range."""
    domain = goal.domain
    names = [name for name in domain.by_name if name in goal.term.variables and domain.shows(var(name), POSITIVE)]
    for x, y in combinations(names, 2):
        users = [*domain.given, *(end for b in domain.ranges if b.name not in (x, y) for end in b.ends)]
        if not any(term.variables & {x, y} for term in users):
            yield x, y


def by_ratio(search: Search, goal: Goal) -> Attempts:
    """Where the term is homogeneous in two variables, only their ratio matters.

    Cost: a few values for each pair of variables.
    """
    places = search.points(goal.domain)[:3]
    for pair in _pairs(goal) if places else ():
        search.charge(6 * numeric.cost(goal.term))
        ratios = [_shrunk(goal.term, pair, place, 0) / _shrunk(goal.term, pair, place, 1) for place in places]
        if ratios[0] > 0:
            degree = Fraction(round(float(ratios[0].log() / arb(2).log()) * 6), 6)
            if all(numeric.is_tiny(ratio**degree.denominator - arb(2) ** degree.numerator) for ratio in ratios):
                yield Likely(_in_ratio, search, *pair, degree, goal)


def _in_ratio(search: Search, x: str, y: str, degree: Fraction, goal: Goal) -> Proof:
    domain, t, gap = goal.domain, variables.fresh(goal.domain), var(x) - var(y)
    if not domain.signs(gap) & NEGATIVE:
        x, y, gap = y, x, var(y) - var(x)
    signs, ratio = domain.signs(gap), var(x) / var(y)
    new = (
        Range(t.name, ZERO, None, True, True) if signs & POSITIVE else Range(t.name, ZERO, ONE, True, not signs & NULL)
    )
    ranges = [*(bounds for bounds in domain.ranges if bounds.name not in (x, y)), new]
    term = substitute(goal.term, {x: t, y: ONE})
    scaled = substitute(term, {t.name: ratio})

    def on_a_ray(line: Goal) -> Proof:
        return search.first(guarded(rolle.sign_patterns(search, line), iter([Likely(search.prove, line)])))

    then = partial(search.having, facts=[(term, ANY)], then=on_a_ray)
    lemma = partial(search.generalising, ranges=ranges, term=term, values={t.name: ratio}, then=then)
    finish = partial(search.rewriting, term=var(y) ** degree * scaled, then=search.enclose)
    return search.by(goal, search.lemma(scaled, goal.signs), lemma, finish)


def by_outcomes(search: Search, goal: Goal) -> Attempts:
    """A divergence between (x, 1 - x) and (y, 1 - y) is a sum over the outcomes, which may each have the sign.

    The summands that are homogeneous in x and y, less their tangent on the diagonal, make the first outcome.

    Cost: a few values for each summand; two goals in a ratio are left.
    """
    places = search.points(goal.domain)[:2]
    for x, y in _pairs(goal) if places and goal.signs & NULL else ():
        first = ZERO
        for part in _expanded(goal.term, ONE):
            search.charge(6 * numeric.cost(part))
            values = [[_shrunk(part, (x, y), place, n) for n in range(3)] for place in places]
            # This lets x log(x) pass too.
            if all(numeric.is_tiny(whole - 4 * half + 4 * quarter) for whole, half, quarter in values):
                first = plus(first, part)
        if first is ZERO or numeric.is_tiny(numeric.value(goal.term - first, places[0])):
            continue
        for name, other in ((x, y), (y, x)):
            slope = algebra.simplified(search, goal.domain, substitute(derivative(first, name), {name: var(other)}))
            if not slope.variables & {x, y}:
                part = first - slope * (var(name) - var(other))
                mirror = substitute(part, {x: ONE - var(x), y: ONE - var(y)})
                whole = all(numeric.is_tiny(numeric.value(goal.term - part - mirror, place)) for place in places)
                if whole and search.plausible(goal._replace(term=part)):
                    yield Likely(_twice, search, goal, x, y, part, mirror)
                break


def _expanded(term: Term, scale: Term) -> Iterator[Term]:
    """The summands, with constant factors multiplied out."""
    if term.op in ("add", "sub"):
        yield from _expanded(term.args[0], scale)
        yield from _expanded(term.args[1], scale if term.op == "add" else -scale)
    elif term.op == "neg":
        yield from _expanded(term.args[0], -scale)
    elif term.op == "mul" and not term.args[0].variables:
        yield from _expanded(term.args[1], times(scale, term.args[0]))
    elif term.op in ("mul", "div") and not term.args[1].variables:
        yield from _expanded(term.args[0], scale * term.args[1] if term.op == "mul" else scale / term.args[1])
    else:
        yield times(scale, term)


def _twice(search: Search, goal: Goal, x: str, y: str, part: Term, mirror: Term) -> Proof:
    others = [bounds for bounds in goal.domain.ranges if bounds.name not in (x, y)]
    ranges = [*others, *(Range(name, ZERO, None, True, True) for name in (x, y))]
    lemma = partial(search.generalising, ranges=ranges, term=part)
    finish: Method = partial(products.combine, search, facts=[], term=part + mirror)
    reflected = partial(lemma, values={x: ONE - var(x), y: ONE - var(y)})

    def second(ready: Goal) -> Proof:
        return search.by(ready, search.lemma(mirror, goal.signs), reflected, finish)

    return search.by(goal, search.lemma(part, goal.signs), partial(lemma, values={}), second)
