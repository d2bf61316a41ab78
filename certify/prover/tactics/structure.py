"""Tactics that use how a term is written: as a function of one inner term, or as a sum of terms of one sign."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial

from flint import arb

from certify.kernel.domains import Domain
from certify.kernel.functions import FUNCTIONS
from certify.kernel.rules import Goal
from certify.kernel.statements import NULL, Condition, Range, flipped
from certify.kernel.terms import Term, num, replace, subterms
from certify.prover import algebra, numeric
from certify.prover.recognise import simplest
from certify.prover.search import Search
from certify.prover.tactics import Attempts, variables


def is_transcendental(term: Term, name: str | None = None) -> bool:
    """Whether a variable, or the one named, occurs in more than arithmetic and roots."""
    return any(
        (name in node.variables if name else node.variables)
        and (node.args[1].variables if node.op == "pow" else node.op in FUNCTIONS and node.op != "sqrt")
        for node in subterms(term)
    )


def inner_terms(search: Search, goal: Goal) -> Attempts:
    """Where the term depends on some variables only through a function's argument, that can be the variable.

    Cost: a new search for up to three arguments.
    """
    t = variables.fresh(goal.domain)
    arguments = [node.args[0] for node in subterms(goal.term) if node.op in FUNCTIONS and node.args[0].variables]
    for inner in [inner for inner in dict.fromkeys(reversed(arguments)) if inner.op != "var"][:3]:
        new = around(goal.domain, inner, t.name)
        for term in _in_terms_of(search, Domain([*goal.domain.ranges, new]), goal.term, inner, t):
            if not term.variables & inner.variables:
                ranges = [*variables.needed(goal._replace(term=term)), new]
                yield partial(search.marked, "inner", partial(search.generalising, goal, ranges, term, {t.name: inner}))
                break


def around(domain: Domain, term: Term, name: str) -> Range:
    """A range with simple ends that holds the term's enclosure."""
    hull = domain.enclose(term)
    lo, hi = _outwards(hull.lo, -1), _outwards(hull.hi, 1)
    return Range(name, lo, hi, lo is None or hull.lo_open, hi is None or hull.hi_open)


def _outwards(end: arb, way: int) -> Term | None:
    """A simple number at the end of an enclosure, or just beyond it."""
    if not abs(end) < 1e30:
        return None
    x = numeric.fraction(end)
    return num(simplest(x, x + way * Fraction(1 + abs(x), 1000)))


def _in_terms_of(search: Search, domain: Domain, term: Term, inner: Term, t: Term) -> Iterator[Term]:
    """The term with t for the inner term: where it is written out, and then where it is spread over a sum."""
    yield (term := replace(term, {inner: t}))
    for part, way in summands(inner, 1):
        if part is not inner and part.variables and part in subterms(term):
            yield algebra.simplified(search, domain, replace(term, {part: part + (t - inner) * way}))
            return


def summands(term: Term, way: int) -> Iterator[tuple[Term, int]]:
    if term.op in ("add", "sub"):
        yield from summands(term.args[0], way)
        yield from summands(term.args[1], way if term.op == "add" else -way)
    else:
        yield term, way


def term_by_term(search: Search, goal: Goal) -> Attempts:
    """A sum has the sign that all its terms have.

    Cost: samples and a search for each summand.
    """
    weak = goal.signs | NULL
    facts: list[Condition] = [(part, weak if way > 0 else flipped(weak)) for part, way in summands(goal.term, 1)]
    facts = [(part, signs) for part, signs in facts if not goal.domain.shows(part, signs)]
    assumed = Domain(goal.domain.ranges, {**goal.domain.facts, **dict(facts)}, given=goal.domain.given)
    useful = all(part is not goal.term for part, _ in facts) and assumed.shows(goal.term, goal.signs)
    if useful and all(search.plausible(Goal(goal.domain, *fact)) for fact in facts):
        yield partial(search.having, goal, facts, search.enclose)
