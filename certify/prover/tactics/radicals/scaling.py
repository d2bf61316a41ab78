"""Spend an equation such as a + b + c = 3 on making the goal homogeneous."""

from fractions import Fraction
from functools import partial

from certify.kernel.domains import Domain
from certify.kernel.rules import Goal
from certify.kernel.statements import NULL, POSITIVE, condition
from certify.kernel.terms import Term, call, over, replace, subterms
from certify.prover.search import Failed, Proof, Search
from certify.prover.tactics import Attempts
from certify.prover.tactics.radicals import naming, pieces, steps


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
            if any(lift.denominator > (4 if node in outer else 1) for lift in lifts):
                raise Failed
            args = [pieces.product([(unit, lift)], arg) for arg, lift in zip(args, lifts, strict=True)]
        elif node.op in ("mul", "div"):
            degree = degrees[0] + (degrees[1] if node.op == "mul" else -degrees[1])
        elif node.op != "neg":
            degree = degrees[0] * pieces.exponent(node)
        found[node] = call(node.op, *args), degree
    return found[term]


def homogeneous(search: Search, goal: Goal) -> Attempts:
    """Under one hypothesis, that a form of degree 1 or 2 is a constant: put the form in, and drop the hypothesis.

    Cost: a few samples.
    """
    domain = goal.domain
    if [hypothesis.op for hypothesis in domain.given] != ["="]:
        return
    size, form = sorted(domain.given[0].parts, key=lambda side: bool(side.variables))
    lifted, k = _lifted(form, form, Fraction(1))
    if size.op != "num" or size.value <= 0 or lifted is not form or k not in (1, 2) or pieces.roots(form):
        return
    one, unit = form / form, over(form, size)
    padded, _ = _lifted(goal.term, one, k)
    term, ranges = replace(padded, {one: unit}), [naming.widened(goal, bounds) for bounds in domain.ranges]
    whole = Domain(ranges)
    given = [] if goal.signs & NULL and whole.defines(term) else [steps.holding(form, POSITIVE)]
    if padded is goal.term or search.seen_signs(whole.assuming(*given), term) & ~goal.signs:
        return
    zero = condition(domain.given[0])[0]

    def replacing(ready: Goal) -> Proof:
        how = partial(search.rewriting, term=zero / (size if zero.args[0] is size else -size), then=search.enclose)
        then = partial(search.generalising, ranges=ranges, term=term, values={}, given=given)
        return search.replacing(ready, one, unit, then, how)

    yield partial(search.having, goal, [(form, POSITIVE)], partial(search.rewriting, term=padded, then=replacing))
