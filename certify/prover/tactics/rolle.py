"""Differentiate in one variable until a sign is plain, and follow the changes of sign back to the goal."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import chain, islice
from typing import NamedTuple

from flint import arb

from certify.kernel.domains import Domain
from certify.kernel.functions import derivative, is_continuous
from certify.kernel.rules import Goal
from certify.kernel.statements import ANY, NEGATIVE, NULL, POSITIVE, SIGN_NAMES, Condition, negated
from certify.kernel.terms import INFINITIES, ONE, ZERO, Term, call, compound, over, substitute, var
from certify.prover import algebra, numeric
from certify.prover.compounds.limits import values as limits
from certify.prover.search import SIGN_TEXT, Failed, Likely, Method, Proof, Search
from certify.prover.tactics import Attempts, structure, variables

_MOST_DERIVATIVES, _MOST_SPLITS, _MOST_MONOMIALS = 5, 4, 80
# The work allowed for planning a proof along one variable.
_PLANNING = 120_000
# Their derivatives are algebraic.
_INVERSES = ("log", "atan", "asin")


class _Link(NamedTuple):
    """The derivative of term/divisor is weight*core. The weight is made of squares and `signed` positive factors."""

    term: Term
    divisor: Term
    weight: Term
    signed: list[tuple[Term, int]]
    core: Term


def sign_patterns(search: Search, goal: Goal) -> Attempts:
    """For a transcendental term, where a few derivatives in one variable leave a term of one sign.

    The range is cut along the curves where the term is zero, or a derivative can be solved. On each piece the term
    is monotone, or it rises and then falls, and then it is least at an end.

    Cost: some normal forms for each derivative; what is left to the search has a variable less, or is algebraic.
    """
    if "sign patterns" in search.trail:
        return
    for form, reach in _forms(search, goal):
        free = [name for name in goal.domain.by_name if variables.is_free(goal.domain, name)]
        names = [name for name in reversed(free) if name in form.variables and is_continuous(form, name)]
        for name in sorted(names, key=lambda name: _hardness(search, goal.domain, derivative(form, name), name)):
            allowance = min(_PLANNING, (search.limit - search.spent) / 2)
            if search.within(allowance, partial(reach, partial(_along, search, name, [], True))) is not None:
                yield Likely(search.marked, "sign patterns", partial(reach, partial(_along, search, name, [], False)))


def _forms(search: Search, goal: Goal) -> Iterator[tuple[Term, Callable[[Method], Proof]]]:
    """The term to differentiate, and how to get there: the logarithms of the sides if one is a power, and the term."""
    sides = goal.term.args if goal.term.op == "sub" else ()
    powers = [side for side in sides if side.op in ("exp", "pow") and structure.is_transcendental(side)]
    if powers and all(goal.domain.shows(side, POSITIVE) for side in sides):
        step = {"rule": "increasing", "map": "log(t)", "for": "t in (0, inf)"}
        yield call("log", sides[0]) - call("log", sides[1]), partial(search.by, goal, step)
    yield goal.term, lambda then: then(goal)


def _along(search: Search, name: str, cuts: Sequence[Term], planning: bool, goal: Goal) -> Proof:
    """While planning, what would be left to the search is only sampled."""
    if goal.domain.shows(goal.term, goal.signs):
        return search.enclose(goal)
    bounds = goal.domain.by_name[name]
    if not search.points(goal.domain) or any(b.lo is b.hi is not None for b in goal.domain.ranges):
        return [] if planning else search.prove(goal)

    def cut(variable: str, curve: Term) -> Proof:
        if len(cuts) >= _MOST_SPLITS:
            raise Failed
        piece = partial(_along, search, name, [*cuts, curve], planning)
        return variables.split_along(search, goal, variable, curve, piece, piece)

    ends = [end for end in bounds.ends if end in cuts]
    mirrored = [algebra.simplified(search, goal.domain, end * 2 - c) for end in ends for c in cuts if c is not end]
    if (curve := variables.zero_curve(search, goal, name, mirrored)) is not None:
        return cut(name, curve)
    interior, links, term, cleared = variables.interior(goal.domain, name), [], goal.term, ONE
    for _ in range(_MOST_DERIVATIVES):
        links.append(link := _link(search, interior, term, name, cleared))
        term = link.core
        cleared = algebra.product([(factor, -n) for factor, n in link.signed if n < 0 and name in factor.variables])
        if search.direction(interior, term):
            if not structure.is_transcendental(term, name) or interior.shows(term, search.direction(interior, term)):
                break
        elif turn := _turn(search, interior, term, name):
            return cut(*turn)
    else:
        raise Failed
    if links[0].divisor is not ONE and (peeled := next(variables.peel(search, goal, links[0].divisor), None)):
        piece = partial(_along, search, name, cuts, planning)
        return peeled(piece, piece)  # type: ignore[call-arg]
    return _Descent(search, goal.domain, name, links, planning).signed(0, name, goal)


def _turn(search: Search, domain: Domain, term: Term, name: str) -> tuple[str, Term] | None:
    """A variable, and a short formula for its value where the term changes sign."""
    for other in [name] if name in term.variables else sorted(term.variables):
        for root in algebra.solutions(search, domain, term, other):
            fits = algebra.size(root) < 12 and (other == name or not root.variables)
            exact = fits and all(numeric.vanishes(term, other, root, numeric.points(domain)[:3]))
            if exact and variables.stays_inside(search, domain, other, root):
                return other, root
    return None


def _divisors(search: Search, domain: Domain, term: Term, name: str) -> Iterator[Term]:
    """1, and the coefficients of the term's highest and lowest power of an atom, which the derivative then removes."""
    yield ONE
    field, (form,) = search.forms(domain, term)
    if len(form.top) > _MOST_MONOMIALS:
        raise Failed
    atoms = [atom for atom in algebra.degrees(field, form.top) if name in atom.variables]
    for atom in sorted(atoms, key=lambda atom: atom.op not in _INVERSES) if len(atoms) > 1 else []:
        parts = algebra.collect(field, form.top, atom)
        highest = parts[-1] * field.atoms[atom] ** (len(parts) - 1)
        for part in [parts[-1]] if atom.op in ("var", *_INVERSES) else [parts[-1], parts[0], highest]:
            if not part.is_zero():
                found = [(field.polynomial_term(p), n) for p, n in field.factors(field.quotient(part, form.bottom))[1]]
                yield algebra.product([(factor, n) for factor, n in found if name in factor.variables])


def _hardness(search: Search, domain: Domain, term: Term, name: str) -> tuple[int, ...]:
    """Of the numerator's odd factors, in the variable: the logarithms and the like, the atoms, and the monomials."""
    field, (form,) = search.forms(domain, term)
    if len(form.top) > _MOST_MONOMIALS:
        return (9,)
    ranks = [(0, 0, 0, 0)]
    for p, n in algebra.factors(search, field, form)[1]:
        if n > 0 and n % 2 and len(p) > 1:
            atoms = [atom for atom in algebra.degrees(field, p) if name in atom.variables]
            places = [-1 - list(field.atoms).index(atom) for atom in atoms]
            monomials = {tuple(monomial[place] for place in places) for monomial in p.monoms()}
            ranks.append((sum(atom.op in _INVERSES for atom in atoms), len(atoms), len(monomials), len(p)))
    return max(ranks)


def _best_divisor(search: Search, domain: Domain, term: Term, name: str, cleared: Term) -> Term:
    ranks: dict[Term, tuple[int, ...]] = {}
    for divisor in islice(chain([cleared], _divisors(search, domain, term, name)), 8):
        if (direction := search.direction(domain, divisor)) and divisor not in ranks and -divisor not in ranks:
            divisor = divisor if direction == POSITIVE else -divisor
            ranks[divisor] = _hardness(search, domain, derivative(over(term, divisor), name), name)
            if ranks[divisor] < (0, 1, 3) and divisor is ONE:
                break
    return min(ranks, key=ranks.__getitem__)


def _link(search: Search, domain: Domain, term: Term, name: str, cleared: Term) -> _Link:
    """Differentiate over the best divisor, which may be the denominator just cleared, and take out the easy factors."""
    divisor = _best_divisor(search, domain, term, name, cleared)
    field, (form,) = search.forms(domain, derivative(over(term, divisor), name))
    if len(form.top) > _MOST_MONOMIALS:
        raise Failed
    constant, found = algebra.factors(search, field, form)
    way, parts, facts, hard = 1 if constant > 0 else -1, [], [], []
    for p, n in found:
        factor = field.polynomial_term(p)
        direction = search.direction(domain, factor)
        if direction == NEGATIVE:
            factor, way = field.polynomial_term(-p), way * (-1) ** (n % 2)
        if n % 2 and n > 0 and not (direction and domain.shows(factor, POSITIVE | NULL)):
            if not direction or structure.is_transcendental(factor, name):
                hard.append((factor, 1))
                n -= 1
        elif n < 0 and not direction:
            raise Failed
        if n and direction:
            facts.append((factor, n))
        parts += [(factor, n)] if n else []
    return _Link(term, divisor, algebra.product(parts, abs(constant)), facts, algebra.product(hard, Fraction(way)))


class _Descent:
    """Proves the signs of the links' terms, on the domain and on parts of the range that end at a moving point.

    The kernel has no rule for a term that rises and then falls. Where the slope is positive at x, the term is
    followed from the lower end to x in a new variable; elsewhere from the upper end.
    """

    def __init__(self, search: Search, domain: Domain, name: str, links: list[_Link], planning: bool) -> None:
        self.search, self.domain, self.name, self.links, self.planning = search, domain, name, links, planning
        self.parameters = [bounds for bounds in domain.ranges if bounds.name != name]

    def at(self, term: Term, name: str) -> Term:
        return substitute(term, {self.name: var(name)})

    def signed(self, level: int, name: str, goal: Goal) -> Proof:
        """The goal is about the term of this link, at the variable of this name."""
        if level == len(self.links) or goal.domain.shows(goal.term, goal.signs):
            return self.plain(level, goal)
        core = self.at(self.links[level].core, name)
        moving = self.search.direction(variables.interior(self.domain, self.name), self.links[level].core)
        if moving := moving or self.search.direction(variables.interior(goal.domain, name), core):
            return self.slide(level, name, "lo" if moving & goal.signs else "hi", goal)
        bounds = goal.domain.by_name[name]
        if not self.search.points(goal.domain):
            raise Failed
        if level == 0 and not (bounds.lo_open and bounds.hi_open):
            # The slope need not have a value at an end.
            end, goes = (bounds.hi, "right") if bounds.lo_open else (bounds.lo, "left")
            methods = (self.at_end, partial(self.signed, 0, name))[:: 1 if goes == "left" else -1]
            return self.search.splitting(goal, name, end or ZERO, *methods, goes=goes)
        test = compound(">" if goal.signs & POSITIVE else "<", core, ZERO)
        sides = ["lo", "hi"]
        # A slope that starts from zero has to be refuted from there, which is easier for a strict hypothesis.
        if bounds.lo is not None and all(numeric.vanishes(core, name, bounds.lo, self.search.points(goal.domain)[:2])):
            test, sides = compound("<" if test.op == ">" else ">", core, ZERO), sides[::-1]
        halves = (partial(self.half, level, name, side) for side in sides)
        return self.cases(level + 1, goal, test, *halves)

    def at_end(self, goal: Goal) -> Proof:
        return self.search.by(goal, {"rule": "pin", "var": self.name}, partial(self.plain, 0))

    def cases(self, level: int, goal: Goal, test: Term, *methods: Method) -> Proof:
        if self.planning:
            for method, case in zip(methods, (test, negated(test)), strict=True):
                method(goal._replace(domain=goal.domain.assuming(case)))
            return []
        step = {"rule": "cases", "on": str(test)}
        return self.defined(level, goal, test.parts[0], lambda ready: self.search.by(ready, step, *methods))

    def half(self, level: int, name: str, side: str, goal: Goal, without: Term | None = None) -> Proof:
        """Follow the term from one end to the point, where a hypothesis gives the slope's sign."""
        bounds, x, s = goal.domain.by_name[name], var(name), variables.fresh(goal.domain).name
        part = replace(bounds, hi=x, hi_open=False) if side == "lo" else replace(bounds, lo=x, lo_open=False)
        ranges, term = [*goal.domain.ranges, replace(part, name=s)], self.at(self.links[level].term, s)
        given = [hypothesis for hypothesis in goal.domain.given if hypothesis is not without]
        search, then = self.search, partial(self.slide, level, s, side)
        if self.planning:
            return then(Goal(Domain(ranges, given=given), term, goal.signs))
        step: dict[str, object] = {"rule": "instance", "for": list(map(str, ranges)), "term": str(term)}
        step |= {"with": {other: other for other in goal.domain.by_name} | {s: name}, "given": list(map(str, given))}

        def meets(needed: Goal) -> Proof:
            return search.rewriting(needed, needed.term if needed.domain.shows(*needed[1:]) else ZERO, search.enclose)

        def generalise(ready: Goal) -> Proof:
            return search.by(ready, step, *[meets] * (len(search.subgoals(ready, step)) - 1), then)

        return self.defined(level, goal, goal.term, generalise)

    def slide(self, level: int, name: str, side: str, goal: Goal) -> Proof:
        search, link, bounds = self.search, self.links[level], goal.domain.by_name[name]
        divisor, end = self.at(link.divisor, name), getattr(bounds, side)
        quotient = goal.term if divisor is ONE else goal.term / divisor
        step: dict[str, object] = {"rule": "monotone", "var": name, "from": side}
        face = end and substitute(quotient, {name: end})
        there = [numeric.value(face, place) for place in search.points(self.domain)] if face else []
        moving_end = end is not None and end.op == "var" and end.name not in (b.name for b in self.parameters)
        if not moving_end and not any(value.is_finite() for value in there[:3]):
            if not self.settles(over(link.term, link.divisor), side):
                raise Failed
            step["limits"] = [side]
        if not goal.signs & NULL and getattr(bounds, f"{side}_open"):
            step["strict"] = moving_end or not there or not all(map(numeric.sign, there))
        at_end = partial(self.at_point, level, end.name) if moving_end else partial(self.at_face, level)

        def follow(ready: Goal) -> Proof:
            return search.by(ready, step, at_end, partial(self.slope, level, name))

        def divide(ready: Goal) -> Proof:
            if self.planning:
                return follow(ready._replace(term=quotient))
            finish = partial(search.rewriting, term=divisor * quotient, then=search.enclose)
            return search.by(ready, search.lemma(quotient, goal.signs), follow, finish)

        then = follow if divisor is ONE else partial(self.knowing, level, [(divisor, POSITIVE)], divide)
        return self.defined(level, goal, goal.term, then)

    def settles(self, term: Term, side: str) -> bool:
        """Whether the term seems to have a finite limit at this end."""
        end, inwards = getattr(self.domain.by_name[self.name], side), 1 if side == "lo" else -1
        for place in self.search.points(self.domain)[:3]:
            gaps = [arb(2) ** -bits * inwards for bits in (20, 60)]
            places = [place | {self.name: numeric.value(end, place) + gap if end else -1 / gap} for gap in gaps]
            near, nearer = (abs(numeric.value(term, close)) for close in places)
            if nearer > 1.5 * near + 1e-3:
                return False
        return True

    def slope(self, level: int, name: str, goal: Goal) -> Proof:
        link = self.links[level]
        core = self.at(link.core, name)
        if self.planning:
            return self.signed(level + 1, name, goal._replace(term=core))
        facts = [(self.at(term, name), POSITIVE | (goal.signs & NULL if n > 0 else 0)) for term, n in link.signed]
        finish = partial(self.search.rewriting, term=self.at(link.weight, name) * core, then=self.search.enclose)
        rest = partial(self.knowing, level + 1, facts, partial(self.defined, level + 1, term=goal.term, then=finish))
        return self.search.by(goal, self.search.lemma(core, goal.signs), partial(self.signed, level + 1, name), rest)

    def at_point(self, level: int, name: str, goal: Goal) -> Proof:
        """At the moving point a hypothesis gives the sign of this term, or one that the other sign would belie."""
        search, link = self.search, self.links[level]
        term = self.at(link.term, name)
        finish = partial(self.knowing, level, [(self.at(link.divisor, name), POSITIVE)], search.enclose)
        if goal.domain.shows(term, goal.signs):
            return finish(goal)
        before = self.at(self.links[level - 1].term, name)
        hypothesis = next((h for h in goal.domain.given if h.parts[0] is before), None)
        if hypothesis is None:
            raise Failed
        signs = ANY & ~SIGN_NAMES[f"{hypothesis.op} 0"]
        belie = partial(self.half, level - 1, name, "hi" if signs & goal.signs & ~NULL else "lo", without=hypothesis)
        step = {"rule": "absurd", "term": str(before), "is": SIGN_TEXT[signs]}

        def absurd(case: Goal) -> Proof:
            return search.by(case, step, belie, search.enclose)

        return self.cases(level, goal, compound(SIGN_TEXT[goal.signs].split()[0], term, ZERO), finish, absurd)

    def at_face(self, level: int, goal: Goal) -> Proof:
        if goal.term.op != "limit":
            return self.plain(level, goal)
        if self.planning:
            return []
        found = limits.find(self.search, goal.domain, goal.term)
        if found.value in INFINITIES:
            raise Failed
        return limits.using(self.search, goal.term, found, partial(self.plain, level), goal)

    def defined(self, level: int, goal: Goal, term: Term, then: Method) -> Proof:
        if (node := goal.domain.doubtful(term)) is None:
            return then(goal)
        if self.planning:
            return then(goal.with_facts((term, ANY)))
        for row in (rows := goal.domain.conditions(node)):
            if len(rows) == 1 or all(self.search.plausible(Goal(goal.domain, *fact)) for fact in row):
                return self.knowing(level, row, partial(self.defined, level, term=term, then=then), goal)
        raise Failed

    def knowing(self, level: int, facts: Sequence[Condition], then: Method, goal: Goal) -> Proof:
        for term, signs in facts:
            if not goal.domain.shows(term, signs):
                rest = partial(self.knowing, level, facts, then)
                return self.search.by(goal, self.search.lemma(term, signs), partial(self.plain, level), rest)
        return then(goal)

    def plain(self, level: int, goal: Goal) -> Proof:
        """Leave to the search what holds on the whole domain, in the variables that it had."""
        search, given = self.search, self.domain.given
        if goal.domain.shows(goal.term, goal.signs):
            return search.enclose(goal)
        ranges, term, values = self.parameters, goal.term, {}
        for name in goal.term.variables - {bounds.name for bounds in ranges}:
            ranges = list((variables.interior(self.domain, self.name) if level else self.domain).ranges)
            term, values = substitute(term, {name: var(self.name)}), {self.name: var(name)}
        if self.planning:
            if not search.plausible(Goal(Domain(ranges, given=given), term, goal.signs)):
                raise Failed
            return []
        if goal.domain.given == given:
            return search.prove(goal)
        home: Callable[..., Proof] = partial(search.generalising, ranges=ranges, term=term, values=values)
        if values:
            # The hypotheses would only distract from showing that the variable lies in its range.
            then = partial(search.having, facts=[(goal.term, ANY)], then=home)
            home = partial(search.generalising, ranges=goal.domain.ranges, term=goal.term, values={}, then=then)
        return self.defined(level, goal, goal.term, partial(home, given=given))
