"""Tactics for a power whose sign depends on the parity of its exponent."""

from dataclasses import replace as changed
from functools import partial

from certify.kernel.rules import Goal
from certify.kernel.statements import ANY, NEGATIVE, Range
from certify.kernel.terms import ONE, ZERO, Term, call, is_integer, replace, substitute, subterms, var
from certify.prover import algebra
from certify.prover.search import Proof, Search
from certify.prover.tactics import Attempts, variables


def _alternating(goal: Goal, term: Term) -> list[Term]:
    powers = [node for node in subterms(term) if node.op in ("pow", "wpow") and node.args[1].variables]
    whole = [node for node in powers if is_integer(node.args[1], goal.domain.integers)]
    return [node for node in whole if goal.domain.signs(node.args[0]) & NEGATIVE]


def either_sign(search: Search, goal: Goal) -> Attempts:
    """Where (-1)^n occurs, the goal may hold with any number of [-1, 1] in its place.

    Cost: a search in one more variable.
    """
    for sign in [node for node in _alternating(goal, goal.term) if node.args[0] is -ONE][:1]:
        s = variables.fresh(goal.domain)
        ranges, freed = [*goal.domain.ranges, Range(s.name, -ONE, ONE)], replace(goal.term, {sign: s})
        yield partial(search.generalising, goal, ranges, freed, {s.name: sign})


def even_or_odd(search: Search, goal: Goal) -> Attempts:
    """Where a base may be negative and its exponent has the integer n, go through n = 2q and n = 2q + 1.

    Cost: two searches.
    """
    for power in _alternating(goal, goal.term)[:1]:
        for name in sorted(power.args[1].variables & goal.domain.integers):
            if f"parity {name}" not in search.trail:
                yield partial(search.marked, f"parity {name}", partial(_halved, search, goal, name))
                return


def _halved(search: Search, goal: Goal, name: str) -> Proof:
    """The half keeps the variable's name."""
    n, r = var(name), variables.fresh(goal.domain)
    whole, half = {name: n * 2 + r}, call("floor", n / 2)
    ranges = [Range(r.name, ZERO, ONE, integer=True)]
    for bounds in goal.domain.ranges:
        lo, hi = (end and (end - r) / 2 for end in (bounds.lo, bounds.hi))
        ranges.append(changed(bounds, lo=lo, hi=hi) if bounds.name == name else bounds.at(whole))

    def plain(case: Goal) -> Proof:
        return search.rewriting(case, algebra.simplified(search, case.domain, case.term), search.prove)

    def pinned(case: Goal) -> Proof:
        return search.by(case, {"rule": "pin", "var": r.name}, lambda g: search.having(g, [(g.term, ANY)], plain))

    def each(lemma: Goal) -> Proof:
        return search.splitting(lemma, r.name, ZERO, pinned, pinned)

    given = [substitute(hypothesis, whole) for hypothesis in goal.domain.given]
    values = {name: half, r.name: n - half * 2}
    return search.generalising(goal, ranges, substitute(goal.term, whole), values, each, given)
