"""Turn a hypothesis into the end of a range, or into a substitution, which the tactics for plain goals can use."""

from collections.abc import Iterator
from dataclasses import replace as changed
from fractions import Fraction
from functools import partial
from itertools import pairwise

from certify.kernel.domains import Domain
from certify.kernel.functions import FUNCTIONS
from certify.kernel.numbers import to_arb
from certify.kernel.rules import Goal
from certify.kernel.statements import NEGATIVE, NONNEGATIVE, NONZERO, NULL, POSITIVE, Range, condition, flipped
from certify.kernel.terms import ONE, RELATIONS, ZERO, Term, compound, is_integer, minus, num, replace, subterms, var
from certify.prover import algebra, numeric
from certify.prover.compounds.logic.cases import by_cases, restricts, seems_true
from certify.prover.compounds.logic.facts import as_formula, restating, without
from certify.prover.recognise import simplest
from certify.prover.search import Failed, Likely, Method, Proof, Search
from certify.prover.tactics import Attempts, variables


def tightened(search: Search, goal: Goal) -> Attempts:
    """Between integers, m < n is m + 1 <= n. That must be said before they are read as reals."""
    given = []
    for hypothesis in goal.domain.given:
        term = condition(hypothesis)[0]
        strict = hypothesis.op in ("<", ">") and is_integer(term, goal.domain.integers)
        given.append(compound(">=", term, ONE) if strict else hypothesis)
    if tuple(given) != goal.domain.given:
        yield Likely(restating, search, goal, given)


def unrounded(search: Search, goal: Goal) -> Attempts:
    """A floor or ceil is some number less than 1 from its argument, in the goal and the hypotheses alike."""
    domain = goal.domain
    terms = [goal.term, *(condition(hypothesis)[0] for hypothesis in domain.given)]
    for node in [node for term in terms for node in subterms(term) if node.op in ("floor", "ceil")][:1]:
        k, inner = variables.fresh(domain), node.args[0]
        down = node.op == "floor"
        bounds = (
            Range(k.name, inner - 1, inner, lo_open=True) if down else Range(k.name, inner, inner + 1, hi_open=True)
        )
        term, *given = (replace(old, {node: k}) for old in (goal.term, *domain.given))
        if inner.variables:
            yield partial(search.generalising, goal, [*domain.ranges, bounds], term, {k.name: node}, given=given)
        lo, hi = map(numeric.range_end, domain.enclose(node)[:2])
        whole = Range(k.name, lo, hi, lo is None, hi is None, integer=True)
        given = given + [as_formula(*needs) for needs in bounds.membership(k)]
        yield partial(search.generalising, goal, [*domain.ranges, whole], term, {k.name: node}, given=given)


def ordered(ranges: tuple[Range, ...], new: Range) -> list[Range]:
    """The ranges with a new one for its variable, each behind the variables that it uses."""
    waiting, placed = [new if bounds.name == new.name else bounds for bounds in ranges], dict[str, Range]()
    while waiting:
        ready = next((b for b in waiting if all(end.variables <= placed.keys() for end in b.ends)), None)
        if ready is None:
            raise Failed
        placed[ready.name] = waiting.pop(waiting.index(ready))
    return list(placed.values())


def _linear(search: Search, domain: Domain, hypothesis: Term) -> Iterator[tuple[Range, Term, Term]]:
    """Each variable in which one factor of the hypothesis is linear, that factor's zero, and the slope there."""
    term = condition(hypothesis)[0]
    field, (form,) = search.forms(domain, term)
    constant, factors = field.factors(form) if not form.top.is_zero() else (Fraction(0), [])
    search.charge(30 + 5 * len(form.top))
    signs = [domain.signs(field.polynomial_term(p)) for p, _ in factors]
    signs = [
        search.direction(domain, field.polynomial_term(p)) if n < 0 else s
        for (p, n), s in zip(factors, signs, strict=True)
    ]
    unsigned = [factor for factor, sign in zip(factors, signs, strict=True) if sign not in (POSITIVE, NEGATIVE)]
    # Intervals know the hypothesis, and so may show the sign of the very factor that matters.
    for p, n in unsigned or [factor for factor in factors if factor[1] > 0]:
        if len(unsigned) > 1 or n != 1 and (n < 0 or hypothesis.op != "="):
            continue
        flips = sum(m for (q, m), sign in zip(factors, signs, strict=True) if q != p and sign == NEGATIVE) + (
            constant < 0
        )
        atoms = algebra.degrees(field, p)
        for bounds in reversed(domain.ranges):
            x = var(bounds.name)
            if atoms.get(x) == 1 and not any(x.name in atom.variables for atom in atoms if atom is not x):
                rest, slope = algebra.collect(field, -p if flips % 2 else p, x)
                yield bounds, field.term(field.quotient(-rest, slope)), field.polynomial_term(slope)


def as_ranges(search: Search, goal: Goal) -> Attempts:
    """Solve a hypothesis that is linear in a variable. The ways that need no cases go first."""
    domain, options = goal.domain, []
    for hypothesis in (h for h in domain.given if h.op in RELATIONS and h.op != "!=" and not h.height):
        for bounds, root, slope in _linear(search, domain, hypothesis):
            try:
                ordered(domain.ranges, changed(bounds, lo=root, hi=ZERO))
            except Failed:
                continue
            signs = search.seen_signs(without(domain, hypothesis), slope) if slope.variables else domain.signs(slope)
            ahead = root.variables - {b.name for b in domain.ranges[: domain.ranges.index(bounds)]}
            way = condition(hypothesis)[1] if signs == POSITIVE else flipped(condition(hypothesis)[1])
            clash = _clashes(search, without(domain, hypothesis), bounds, root, way)
            unsigned = signs not in (POSITIVE, NEGATIVE) or not seems_true(
                search, Goal(without(domain, hypothesis), slope, signs)
            )
            rank = (unsigned, hypothesis.op != "=", clash, bool(slope.variables), bool(ahead))
            options.append((rank, partial(_solved, search, goal, hypothesis, bounds, root, slope)))
    for index, (_, method) in enumerate(sorted(options, key=lambda option: option[0])[:3]):
        yield partial(search.marked, "solved", method, 12) if index else Likely(search.marked, "solved", method, 12)


def _beyond(bounds: Range, root: Term, way: int) -> Term | None:
    """How far the new end lies inside the one that it replaces."""
    if way & POSITIVE:
        return bounds.lo and minus(root, bounds.lo)
    return bounds.hi and minus(bounds.hi, root)


def _clashes(search: Search, domain: Domain, bounds: Range, root: Term, way: int) -> bool:
    gap = _beyond(bounds, root, way)
    return gap is not None and bool(search.seen_signs(domain, gap) & NEGATIVE)


def _solved(search: Search, goal: Goal, hypothesis: Term, bounds: Range, root: Term, slope: Term) -> Proof:
    domain, x = goal.domain, var(bounds.name)
    again = partial(_solved, search, hypothesis=hypothesis, bounds=bounds, root=root, slope=slope)
    if (direction := domain.signs(slope)) not in (POSITIVE, NEGATIVE):
        direction = search.direction(domain, slope)
        if direction and seems_true(search, Goal(without(domain, hypothesis), slope, direction)):
            return search.having(goal, [(slope, direction)], again)
        if not domain.shows(slope, NONZERO):
            return _where_nonzero(search, goal, slope)
        return by_cases(search, goal, compound(">", slope, ZERO), again, search.prove)
    way = condition(hypothesis)[1] if direction == POSITIVE else flipped(condition(hypothesis)[1])
    rest = without(domain, hypothesis)
    given = [*rest.given, *(as_formula(*fact) for fact in domain.facts.items() if fact[0] is slope)]
    if way == NULL:
        between = zip(bounds.membership(x), bounds.membership(root), strict=True)
        given += [as_formula(*old) for old, new in between if not seems_true(search, Goal(rest, *new))]
        pin = partial(search.by, step={"rule": "pin", "var": x.name})
        ranges = ordered(domain.ranges, changed(bounds, lo=root, hi=root, lo_open=False, hi_open=False))
        return search.generalising(goal, ranges, goal.term, {}, pin, given)
    strict = not way & NULL and not bounds.integer

    def narrowed(extra: list[Term], case: Goal) -> Proof:
        new = changed(bounds, lo=root, lo_open=strict) if way & POSITIVE else changed(bounds, hi=root, hi_open=strict)
        ranges = ordered(domain.ranges, new)
        return search.generalising(case, ranges, goal.term, {}, given=[*given, *extra, *_nonempty(search, rest, new)])

    gap = _beyond(bounds, root, way)
    seen = POSITIVE if gap is None else search.seen_signs(rest, gap)
    inner = NONNEGATIVE if strict or not (bounds.lo_open if way & POSITIVE else bounds.hi_open) else POSITIVE
    if gap is None or not seen & ~inner:
        return narrowed([], goal)
    # Where the old end is the tighter one, the hypothesis says nothing.
    test = as_formula(gap, inner)
    idle = partial(restating, search, given=[*given, as_formula(gap, flipped(POSITIVE | NULL & ~inner))])
    return by_cases(search, goal, test, partial(narrowed, [test]), idle)


def _where_nonzero(search: Search, goal: Goal, slope: Term) -> Proof:
    """Go through the signs of the slope's first factor that may be zero."""
    field, (form,) = search.forms(goal.domain, slope)
    factors = [field.polynomial_term(p) for p, _ in algebra.factors(search, field, form)[1]]
    for factor in (factor for factor in factors if not goal.domain.shows(factor, NONZERO)):
        if not goal.domain.shows(factor, NULL):
            return by_cases(search, goal, compound("=", factor, ZERO), search.prove, search.prove)
    raise Failed


def _nonempty(search: Search, domain: Domain, bounds: Range) -> list[Term]:
    """That a range has room is a hypothesis on the other variables, unless it always has."""
    if bounds.lo is None or bounds.hi is None:
        return []
    width, signs = minus(bounds.hi, bounds.lo), POSITIVE if bounds.lo_open or bounds.hi_open else NONNEGATIVE
    return [as_formula(width, signs)] if search.seen_signs(domain, width) & ~signs else []


def on_one_range(search: Search, goal: Goal) -> Attempts:
    """With one real variable, splitting where an algebraic inequality turns false loses nothing.

    Cost: a factorisation of each hypothesis.
    """
    domain = goal.domain
    if len(domain.ranges) != 1 or domain.integers or goal.term.height:
        return
    for hypothesis in (h for h in domain.given if h.op in ("<", "<=", ">", ">=") and restricts(search, goal, h)):
        term, rest, name = condition(hypothesis)[0], without(domain, hypothesis), domain.ranges[0].name
        if not any(node.variables and (node.parts or node.op in FUNCTIONS) for node in subterms(term)):
            for root in algebra.solutions(search, rest, term, name):
                if variables.crosses(search, Domain(domain.ranges), name, root):
                    yield Likely(search.marked, "boundary", partial(_around, search, goal, name, root, hypothesis), 6)
                    return


def at_boundaries(search: Search, goal: Goal) -> Attempts:
    """Split a range where a hypothesis turns false. On each piece it then holds throughout, or nowhere."""
    domain = goal.domain
    for hypothesis in (h for h in domain.given if h.op in RELATIONS and not h.height and restricts(search, goal, h)):
        (term, signs), rest = condition(hypothesis), without(domain, hypothesis)
        for bounds in (b for b in reversed(domain.ranges) if b.name in term.variables and not b.integer):
            for root in algebra.solutions(search, rest, term, bounds.name):
                is_zero = any(numeric.vanishes(term, bounds.name, root, search.points(rest)[:3]))
                if is_zero and variables.crosses(search, rest, bounds.name, root):
                    split = partial(_around, search, goal, bounds.name, root, hypothesis)
                    yield partial(search.marked, "boundary", split, 6)
                    break
            if term.variables == {bounds.name} and signs != NULL and not any(end.variables for end in bounds.ends):
                for point in _near_boundaries(search, bounds, hypothesis):
                    split = partial(search.splitting, goal, bounds.name, num(point))
                    yield partial(search.marked, "near boundary", split, 2)
                    break


def _around(search: Search, goal: Goal, name: str, root: Term, hypothesis: Term) -> Proof:
    """The root goes to the piece on which the hypothesis is as it is at the root, or else stands alone."""
    bounds, holds = goal.domain.by_name[name], bool(condition(hypothesis)[1] & NULL)
    places = [place | {name: numeric.value(root, place) - 1e-9} for place in numeric.samples(goal.domain.ranges)[:5]]
    left = any(numeric.meets([hypothesis], place) for place in places)

    def split(ready: Goal) -> Proof:
        if hypothesis.op != "=":
            return search.splitting(ready, name, root, goes="left" if left == holds else "right")
        alone: Method = partial(search.splitting, name=name, point=root, goes="right")
        return search.splitting(ready, name, root, alone, search.prove)

    later = ordered(goal.domain.ranges, changed(bounds, lo=root + sum(bounds.ends, ZERO), hi=None))
    ranges = [goal.domain.by_name[b.name] for b in later]
    return (
        split(goal) if tuple(ranges) == goal.domain.ranges else search.generalising(goal, ranges, goal.term, {}, split)
    )


def _near_boundaries(search: Search, bounds: Range, hypothesis: Term) -> Iterator[Fraction]:
    """Simple numbers just outside the set where a hypothesis in one variable holds."""

    def holds(x: Fraction) -> bool:
        search.charge(numeric.cost(hypothesis))
        return numeric.meets([hypothesis], {bounds.name: to_arb(x)})

    for a, b in pairwise(sorted(numeric.fraction(place[bounds.name]) for place in numeric.samples((bounds,)))):
        if holds(a) != holds(b):
            inner, outer = (a, b) if holds(a) else (b, a)
            way = 1 if outer > inner else -1
            for _ in range(30):
                inner, outer = (middle, outer) if holds(middle := (inner + outer) / 2) else (inner, middle)
            margin = way * (abs(outer) + Fraction(1, 100)) / 2000
            point = simplest(outer + margin / 2, outer + margin)
            if numeric.inside([bounds], {bounds.name: to_arb(point + 2 * margin)}):
                yield point
