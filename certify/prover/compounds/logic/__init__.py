"""Tactics for formulas, cases, hypotheses and lemmas, in the order in which they are tried."""

from functools import partial

from certify.kernel.rules import Goal
from certify.kernel.statements import ANY
from certify.kernel.terms import Term
from certify.prover.boxes import Bisection
from certify.prover.compounds.logic import cases, chains, equations, multipliers, solving
from certify.prover.compounds.logic.cases import attempts, formula, in_binders
from certify.prover.compounds.logic.combinations import combining
from certify.prover.compounds.logic.facts import abstracting, chaining, forgetting, has_premises, without
from certify.prover.search import Proof, Search
from certify.prover.tactics import Attempts, conics, guarded, margins, variables

__all__ = [
    "abstracting",
    "at_once",
    "attempts",
    "combining",
    "formula",
    "from_facts",
    "from_premises",
    "has_premises",
    "in_binders",
]


def at_once(search: Search, goal: Goal) -> Attempts:
    """What is quick, or removes a binder that another family would struggle with."""
    empty = not search.points(goal.domain)
    cited = "cite" in search.trail and not empty
    if cited and goal.term.height:
        yield from multipliers.by_equations(search, goal)
        yield from _as_written(search, goal)
    if empty or (goal.signs != ANY and goal.domain.defines(goal.term)):
        yield partial(combining, search, goal if goal.domain.defines(goal.term) else goal._replace(signs=ANY))
    if not goal.term.height:
        yield from _as_written(search, goal) if cited else ()
    elif cited:
        yield from multipliers.eliminating(search, goal, variables_too=False)
    elif not empty:
        yield from multipliers.by_equations(search, goal)


def _as_written(search: Search, goal: Goal) -> Attempts:
    respelled = chains.respelling(search, goal, goal.domain.given, search.prove)
    return guarded(respelled, chains.both_branches(search, goal), chains.bounding(search, goal))


def from_premises(search: Search, goal: Goal) -> Attempts:
    domain = goal.domain
    if any(bounds.lo is not None and bounds.lo is bounds.hi for bounds in domain.ranges):
        return
    if not search.points(domain):
        yield partial(combining, search, goal, 1)
        yield from guarded(cases.contradictions(search, goal))
    elif (doubt := domain.doubtful(goal.term)) is not None and not doubt.parts:
        return
    yield from guarded(
        multipliers.eliminating(search, goal, variables_too=False), _dropping(search, goal, domain.given)
    )
    for lossless in (cases.on_hypotheses, cases.on_kinks, solving.tightened):
        if found := list(guarded(lossless(search, goal))):
            yield from found
            yield from guarded(*(_dropping(search, goal, (h,)) for h in domain.given if h.op in ("or", "!=")))
            return
    yield partial(combining, search, goal, 1)
    yield from guarded(conics.named_roots(search, goal), conics.rectangles(search, goal))
    yield from guarded(conics.circles(search, goal), margins.confined(search, goal))
    yield from guarded(chaining(search, goal), solving.unrounded(search, goal), solving.as_ranges(search, goal))
    yield from guarded(solving.on_one_range(search, goal))
    yield from guarded(equations.by_factors(search, goal), equations.by_remainders(search, goal))
    yield from guarded(
        multipliers.eliminating(search, goal, variables_too=True), multipliers.by_constants(search, goal)
    )
    yield partial(search.marked, "forget", partial(forgetting, search, goal))
    yield from guarded(cases.contraposition(search, goal), solving.at_boundaries(search, goal))
    yield partial(combining, search, goal, 2)
    if domain.given:
        yield from guarded(variables.straighten(search, goal))
        if not domain.integers and not any(end.variables for bounds in domain.ranges for end in bounds.ends):
            yield Bisection.of(search, goal).run
        yield from guarded(*(_dropping(search, goal, (h,)) for h in domain.given if len(domain.given) > 1))


def _dropping(search: Search, goal: Goal, hypotheses: tuple[Term, ...]) -> Attempts:
    rest = without(goal.domain, *hypotheses)
    if hypotheses and cases.seems_true(search, goal._replace(domain=rest)):
        yield partial(search.generalising, goal, rest.ranges, goal.term, {}, given=rest.given)


def from_facts(search: Search, goal: Goal) -> Proof:
    """Prove the goal from the facts and hypotheses, before any look inside a binder."""
    return search.first(guarded(at_once(search, goal), from_premises(search, goal)), 0.75)
