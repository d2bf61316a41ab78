"""Tactics that remove an equation in which a variable occurs only as one power, as in y^2 = 1 + x or s^2 + c^2 = 1."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace as changed
from fractions import Fraction
from functools import partial
from itertools import islice
from typing import NamedTuple

from certify.kernel.domains import Domain
from certify.kernel.rules import Goal
from certify.kernel.statements import ANY, NEGATIVE, NONNEGATIVE, NONZERO, NULL, POSITIVE, Range, condition
from certify.kernel.terms import ONE, ZERO, Term, call, num, over, substitute, times, var
from certify.prover import algebra
from certify.prover.compounds.logic.facts import as_formula
from certify.prover.compounds.logic.solving import ordered
from certify.prover.search import Likely, Method, Proof, Search
from certify.prover.tactics import Attempts, variables

# A little more than a right angle, so that intervals see that it holds an arcsine.
_QUARTER_TURN = num(Fraction(11, 7))


class _Power(NamedTuple):
    """The hypothesis says that x^n is the radicand. Its term is `scale` times their difference."""

    hypothesis: Term
    x: Term
    n: int
    radicand: Term
    scale: Term


def _powers(search: Search, domain: Domain) -> Iterator[_Power]:
    for hypothesis in (h for h in domain.given if h.op == "=" and not h.height):
        field, (form,) = search.forms(domain, condition(hypothesis)[0])
        atoms = algebra.degrees(field, form.top)
        for x in (var(b.name) for b in reversed(domain.ranges) if not b.integer and atoms.get(var(b.name), 0) > 1):
            rest, *between, lead = algebra.collect(field, form.top, x)
            radicand, scale = (field.term(field.quotient(*pair)) for pair in ((-rest, lead), (lead, form.bottom)))
            if not any(between) and x.name not in radicand.variables and domain.shows(scale, NONZERO):
                as_written = [b for a, b in (hypothesis.parts, hypothesis.parts[::-1]) if a is x ** atoms[x]]
                yield _Power(hypothesis, x, atoms[x], min([*as_written, radicand], key=algebra.size), scale)
                break


def _apart_from(domain: Domain, x: Term) -> Domain:
    """The ranges before and after the variable's that do not need it, with their hypotheses."""
    kept: dict[str, Range] = {}
    for bounds in domain.ranges:
        if bounds.name != x.name and all(end.variables <= kept.keys() for end in bounds.ends):
            kept[bounds.name] = bounds
    return domain.projected(list(kept.values()))


def is_a_curve(goal: Goal) -> bool:
    """Whether the equations leave one variable free. With the others gone, the tactics for a line are the strongest."""
    equations = sum(hypothesis.op == "=" for hypothesis in goal.domain.given)
    pinned = any(bounds.lo is not None and bounds.lo is bounds.hi for bounds in goal.domain.ranges)
    return 0 < equations == len(goal.domain.ranges) - 1 and not pinned and goal.domain.defines(goal.term)


def named_roots(search: Search, goal: Goal) -> Attempts:
    """Where y^n = g puts no condition on g's variables, y is only a name for a root of g, which takes its place.

    Cost: a search in one variable fewer, or two if y may have either sign.
    """
    for power in _powers(search, goal.domain):
        others = _apart_from(goal.domain, power.x)
        if power.radicand.variables <= others.by_name.keys() and (
            power.n % 2 or not search.seen_signs(Domain(others.ranges), power.radicand) & NEGATIVE
        ):
            yield Likely(_by_sign, search, goal, power.x, partial(_as_root, search, power))
            return


def _ellipses(search: Search, domain: Domain) -> Iterator[tuple[_Power, Term, Term, Term]]:
    """Each equation of an ellipse in x and y, with y and the two half axes."""
    for power in (power for power in _powers(search, domain) if power.n == 2 and len(power.radicand.variables) == 1):
        (y,), (field, (form,)) = map(var, power.radicand.variables), search.forms(domain, power.radicand)
        parts = algebra.collect(field, form.top, y) if form.bottom.is_one() and y.name not in domain.integers else []
        if len(parts) == 3 and all(part.is_constant() for part in parts):
            level, slope, bend = (field.polynomial_term(part).value for part in parts)
            if level > 0 == slope > bend:
                width, height = (
                    algebra.simplified(search, domain, call("sqrt", num(r))) for r in (level, -level / bend)
                )
                yield power, y, width, height


def rectangles(search: Search, goal: Goal) -> Attempts:
    """A goal on an ellipse about the origin may hold on the whole rectangle around it.

    Cost: one look at the samples, and a search with one equation fewer.
    """
    for power, y, width, height in _ellipses(search, goal.domain):
        ranges, facts, zero = dict(goal.domain.by_name), [], over(condition(power.hypothesis)[0], power.scale)
        for u, half, other in ((power.x, width, y / height), (y, height, power.x / width)):
            old = ranges[u.name]
            lo, hi = old.lo or -half, old.hi or half
            ranges[u.name] = Range(u.name, lo, hi, old.lo_open and lo is old.lo, old.hi_open and hi is old.hi)
            for gap, signs in Range(u.name, -half, half).membership(u):
                facts.append((gap, signs, ((gap / half) ** 2 + other**2 - zero / width**2) * half / 2))
        given = [h for h in goal.domain.given if h is not power.hypothesis]
        if search.plausible(goal._replace(domain=Domain(list(ranges.values()), given=given))):
            widened = partial(search.generalising, ranges=list(ranges.values()), term=goal.term, values={}, given=given)
            yield partial(_shown, search, goal, facts, widened)
            return


def circles(search: Search, goal: Goal) -> Attempts:
    """On a circle or an ellipse about the origin, the two coordinates are a sine and a cosine.

    Cost: two searches in one variable fewer.
    """
    for ellipse in islice(_ellipses(search, goal.domain), 1):
        yield Likely(_by_sign, search, goal, ellipse[0].x, partial(_as_angle, search, goal.domain, *ellipse))


def _by_sign(search: Search, goal: Goal, x: Term, then: Method) -> Proof:
    if goal.domain.signs(x) & NONZERO != NONZERO:
        return then(goal)
    if any(end.variables for end in goal.domain.by_name[x.name].ends):
        return search.by(goal, {"rule": "cases", "on": f"{x} >= 0"}, then, then)
    return search.splitting(goal, x.name, ZERO, then, then, goes="right")


def _shown(search: Search, goal: Goal, facts: Sequence[tuple[Term, int, Term]], then: Method) -> Proof:
    """Go on with some facts, each of which intervals show in another spelling."""
    if not facts:
        return then(goal)
    (term, signs, spelling), *others = facts
    rest = partial(_shown, search, facts=others, then=then)
    if goal.domain.shows(term, signs):
        return rest(goal)
    respelled = partial(search.rewriting, term=spelling, then=search.enclose)
    return search.by(goal, search.lemma(term, signs), lambda g: search.having(g, [(term, ANY)], respelled), rest)


def _with_root(search: Search, power: _Power, goal: Goal, then: Callable[[Goal, Term, Term], Proof]) -> Proof:
    """Go on with the facts that x is a root, and that what is under it is not negative. The method gets both terms."""
    x, n, zero = power.x, power.n, over(condition(power.hypothesis)[0], power.scale)
    negative = not goal.domain.signs(x) & POSITIVE
    turn = -ONE if negative and n % 2 else ONE
    radicand, raised = times(turn, power.radicand), (-x if negative else x) ** n
    size = call("sqrt", radicand) if n == 2 else radicand ** Fraction(1, n)
    root, signs = -size if negative else size, NONNEGATIVE if goal.domain.signs(x) & NULL else POSITIVE

    def identified(ready: Goal) -> Proof:
        vanishes = partial(search.rewriting, term=ZERO, then=search.enclose)
        equal = partial(search.rewriting, term=-turn * zero, then=search.enclose)
        how = partial(search.replacing, old=radicand, new=raised, then=vanishes, how=equal)
        return search.by(ready, search.lemma(x - root, NULL), how, lambda g: then(g, root, as_formula(radicand, signs)))

    return _shown(search, goal, [(radicand, signs, raised - turn * zero)], identified)


def _pinned(
    search: Search,
    goal: Goal,
    ranges: Sequence[Range],
    pins: dict[str, Term],
    values: dict[str, Term],
    given: list[Term],
    needs: list[Term],
) -> Proof:
    """Put terms in the place of variables. Of the conditions needed, those that seem to hold anyway are left out."""
    placed = tuple(ranges)
    for name, term in pins.items():
        placed = tuple(ordered(placed, Range(name, term, term)))
    free = Domain([bounds.at(pins) for bounds in placed if bounds.name not in pins])
    for formula in needs:
        term, signs = condition(substitute(formula, pins))
        if not free.shows(term, signs) and search.seen_signs(free, term) & ~signs:
            given = [*given, formula]

    def pin(names: list[str], lemma: Goal) -> Proof:
        return (
            search.by(lemma, {"rule": "pin", "var": names[0]}, partial(pin, names[1:]))
            if names
            else search.prove(lemma)
        )

    return search.generalising(goal, placed, goal.term, values, partial(pin, list(pins)), given)


def _limits(bounds: Range) -> list[Term]:
    return [as_formula(*needs) for needs in bounds.membership(var(bounds.name))]


def _as_root(search: Search, power: _Power, goal: Goal) -> Proof:
    def finish(ready: Goal, root: Term, radicand_sign: Term) -> Proof:
        bounds, given = ready.domain.by_name[power.x.name], [h for h in ready.domain.given if h is not power.hypothesis]
        lo, hi = (None if end is ZERO else end for end in (bounds.lo, bounds.hi))
        needs = [radicand_sign, *_limits(changed(bounds, lo=lo, hi=hi))]
        return _pinned(search, ready, ready.domain.ranges, {bounds.name: root}, {}, given, needs)

    return _with_root(search, power, goal, finish)


def _as_angle(search: Search, original: Domain, power: _Power, y: Term, width: Term, height: Term, goal: Goal) -> Proof:
    """The point is (width cos t, height sin t), or its mirror image, where t is an arcsine."""
    x, t, sine = power.x, variables.fresh(goal.domain), over(y, height)
    zero, angle = over(condition(power.hypothesis)[0], power.scale), call("asin", sine)
    # The equation makes each of 1 - sin t and 1 + sin t a sum of squares.
    bounded = [(gap, NONNEGATIVE, (gap**2 + (x**2 - zero) / width**2) / 2) for gap in (sine + 1, ONE - sine)]

    def finish(ready: Goal, root: Term, _: Term) -> Proof:
        pins = {y.name: times(height, call("sin", t)), x.name: times(width, call("cos", t))}
        pins[x.name] = -pins[x.name] if root.op == "neg" else pins[x.name]
        gaps = [var(name) - substitute(term, {t.name: angle}) for name, term in pins.items()]
        lo, hi = (
            _QUARTER_TURN * way if original.signs(y) & side else ZERO for way, side in ((-1, NEGATIVE), (1, POSITIVE))
        )
        ranges = [Range(t.name, lo, hi), *ready.domain.ranges]
        given = [h for h in ready.domain.given if h is not power.hypothesis]
        needs = [formula for name in pins for formula in _limits(original.by_name[name])]
        then = partial(_pinned, search, ranges=ranges, pins=pins, values={t.name: angle}, given=given, needs=needs)
        return _shown(search, ready, [*bounded, (gaps[0], NULL, ZERO), (gaps[1], NULL, x - root)], then)

    return _with_root(search, power, goal, finish)
