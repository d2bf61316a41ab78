"""Spend a hypothesis such as a + b + c = 3 on making the goal homogeneous."""

from fractions import Fraction
from functools import partial

from certify.kernel.domains import Domain
from certify.kernel.rules import Goal
from certify.kernel.statements import NULL, POSITIVE, condition, flipped
from certify.kernel.terms import ONE, Term, call, minus, over, replace, subterms, times
from certify.prover.search import Failed, Method, Proof, Search
from certify.prover.tactics import Attempts, products
from certify.prover.tactics.radicals import naming, pieces, steps

_HIGHEST_INDEX = 4


def _lifted(term: Term, unit: Term, k: Fraction) -> tuple[Term, Fraction]:
    """The term made homogeneous by powers of a unit of degree k, and its degree.

    Only a summand of the whole term may get a root of the unit, since nested roots would be worse than the equation.
    """
    outer = [term]
    for node in outer:
        outer += node.args if node.op in ("add", "sub", "neg") else ()
    found: dict[Term, tuple[Term, Fraction]] = {}
    for node in subterms(term):
        if not node.variables or node.op == "var":
            found[node] = node, Fraction(len(node.variables))
            continue
        args, degrees = (list(column) for column in zip(*(found[arg] for arg in node.args), strict=True))
        degree = max(degrees)
        if node.op in ("add", "sub"):
            lifts = [(degree - d) / k for d in degrees]
            if any(lift.denominator > (_HIGHEST_INDEX if node in outer else 1) for lift in lifts):
                raise Failed
            args = [pieces.product([(unit, lift)], arg) for arg, lift in zip(args, lifts, strict=True)]
        elif node.op in ("mul", "div"):
            degree = degrees[0] + (degrees[1] if node.op == "mul" else -degrees[1])
        elif node.op != "neg":
            degree = degrees[0] * pieces.exponent(node)
        found[node] = call(node.op, *args), degree
    return found[term]


def homogeneous(search: Search, goal: Goal) -> Attempts:
    """Under one hypothesis that compares two forms whose degrees differ a little: lift by their ratio, and drop it.

    With an inequality, only summands of the whole term are lifted, and each must lose by it.
    Cost: a few samples.
    """
    domain = goal.domain
    if len(domain.given) != 1 or domain.given[0].op == "!=":
        return
    (hypothesis,) = domain.given
    degrees = {side: _degree(side) for side in hypothesis.parts}
    low, high = sorted(hypothesis.parts, key=degrees.__getitem__)
    k, unit = degrees[high] - degrees[low], over(high, low)
    if (
        k not in (1, 2, 3)[: 2 if hypothesis.op == "=" else 3]
        or pieces.roots(unit)
        or search.seen_signs(domain, low) != POSITIVE
    ):
        return
    one = high / high  # A 1 that the goal does not have, and that can therefore be replaced.
    ranges = [naming.widened(goal, bounds) for bounds in domain.ranges]
    positive = [(side, POSITIVE) for side in (low, high) if side.variables]

    def freeing(term: Term) -> Method | None:
        given = [] if goal.signs & NULL and Domain(ranges).defines(term) else [steps.holding(*c) for c in positive]
        if search.seen_signs(Domain(ranges, given=given), term) & ~goal.signs:
            return None
        return partial(search.generalising, ranges=ranges, term=term, values={}, given=given)

    gap, signs = condition(hypothesis)
    rising = gap is minus(high, low)
    by_hypothesis = partial(search.rewriting, term=gap / (low if rising else -low), then=search.enclose)

    def on_the_equation(ready: Goal, padded: Term, then: Method) -> Proof:
        how = partial(search.rewriting, term=gap / (-low if rising else low), then=search.enclose)
        return search.rewriting(ready, padded, partial(search.replacing, old=one, new=unit, then=then, how=how))

    def weakening(ready: Goal, weaker: Term, losses: list[tuple[Term, Term]], then: Method) -> Proof:
        facts = [(x, search.direction(domain, x) | NULL) for x, _ in losses]
        whole = pieces.total([weaker, *(x * share for x, share in losses)])
        finish = partial(products.combine, search, facts=facts, term=whole)
        side = search.lemma(unit - 1, (signs if rising else flipped(signs)) | NULL)
        return search.by(
            ready, side, by_hypothesis, lambda g: search.by(g, search.lemma(weaker, goal.signs), then, finish)
        )

    if signs == NULL:
        padded = _lifted(goal.term, one, k)[0]
        if padded is not goal.term and (then := freeing(replace(padded, {one: unit}))):
            yield partial(search.having, goal, positive, partial(on_the_equation, padded=padded, then=then))
        return
    summands = {piece.term: _degree(piece.term) for piece in pieces.of(goal.term)}
    for degree in sorted(set(summands.values())):
        lifts = {x: pieces.product([(unit, (degree - d) / k)]) for x, d in summands.items()}
        weaker = pieces.total(times(x, lift) for x, lift in lifts.items())
        losses = [(x, ONE - lift) for x, lift in lifts.items() if lift is not ONE]
        lose = all(search.direction(domain, x) == search.direction(domain, share) != 0 for x, share in losses)
        if losses and lose and (then := freeing(weaker)):
            yield partial(search.having, goal, positive, partial(weakening, weaker=weaker, losses=losses, then=then))


def _degree(form: Term) -> Fraction:
    lifted, degree = _lifted(form, form, Fraction(1))
    if lifted is not form:
        raise Failed
    return degree
