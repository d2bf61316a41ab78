"""Terms that oscillate. Their extrema lie on the crests, or are approached along them."""

from functools import partial

from certify.kernel.rules import Goal
from certify.kernel.statements import Range
from certify.kernel.terms import ONE, Term, replace, subterms
from certify.prover.search import Proof, Search
from certify.prover.strategy import strategy
from certify.prover.tactics import variables


def _alternates(node: Term) -> bool:
    return node.op in ("pow", "wpow") and node.args[0] is -ONE


def waves(term: Term) -> list[Term]:
    return [node for node in subterms(term) if node.variables and (_alternates(node) or node.op in ("sin", "cos"))]


def with_either_sign(search: Search, goal: Goal) -> Proof:
    """The usual strategy, after a try with any number of [-1, 1] in place of (-1)^n."""
    sign = next(filter(_alternates, waves(goal.term)), None) if goal.domain.integers else None
    if sign is None:
        return strategy(search, goal)
    s = variables.fresh(goal.domain)
    ranges, freed = [*goal.domain.ranges, Range(s.name, -ONE, ONE)], replace(goal.term, {sign: s})
    return search.first(
        [partial(search.generalising, goal, ranges, freed, {s.name: sign}), partial(strategy, search, goal)]
    )
