"""Change the variables so that roots go away or become simple."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial

from flint import fmpq_mat

from certify.kernel.numbers import from_fmpq, to_fmpq
from certify.kernel.rules import Goal
from certify.kernel.statements import NONNEGATIVE, NULL, POSITIVE, Condition, Range, condition
from certify.kernel.terms import RELATIONS, ZERO, Term, compound, num, replace, substitute, subterms, times, var
from certify.prover import algebra
from certify.prover.search import Proof, Search
from certify.prover.tactics import Attempts, variables
from certify.prover.tactics.radicals import pieces, steps


def _bounds(ranges: Sequence[Range]) -> list[Condition]:
    return [needs for bounds in ranges for needs in bounds.membership(var(bounds.name))]


def _changing(
    search: Search, goal: Goal, ranges: list[Range], change: Callable[[Term], Term], values: dict[str, Term]
) -> Proof:
    """The old ranges that are gone become hypotheses, unless the new ones imply them."""
    lost = [bounds for bounds in goal.domain.ranges if bounds not in ranges or bounds.name in values]
    given = [*goal.domain.given, *(steps.holding(*needs) for needs in _bounds(lost))]
    given = [compound(h.op, *map(change, h.parts)) for h in given]
    return search.generalising(goal, ranges, change(goal.term), values, given=given)


def as_powers(search: Search, goal: Goal, decisive: bool) -> Attempts:
    """For roots of products of variables: write each such variable as a power.

    It is decisive if at most two pieces are left, and is tried only if that is as asked.
    Cost: a normal form for each root; the degree is multiplied by the index.
    """
    domain, indices = goal.domain, dict.fromkeys(goal.domain.by_name, 1)
    monomials: dict[Term, tuple[Fraction, dict[Term, Fraction]]] = {}
    terms = [goal.term, *(side for hypothesis in domain.given for side in hypothesis.parts)]
    for root in dict.fromkeys(root for term in terms for root in pieces.roots(term)):
        field, (form,) = search.forms(domain, root.args[0])
        if len(form.top) == len(form.bottom) == 1 and form.top.leading_coefficient() > 0:
            powers = algebra.degrees(field, form.top) | {x: -n for x, n in algebra.degrees(field, form.bottom).items()}
            if all(x.op == "var" and domain.shows(x, NONNEGATIVE) for x in powers):
                shares = {x: n * pieces.exponent(root) for x, n in powers.items()}
                monomials[root] = from_fmpq(form.top.leading_coefficient()), shares
                indices |= {x.name: math.lcm(indices[x.name], share.denominator) for x, share in shares.items()}
    changes = {var(name): pieces.raised(var(name), n) for name, n in indices.items()}
    for root, (constant, shares) in monomials.items():
        scale = algebra.simplified(search, domain, num(constant) ** pieces.exponent(root))
        changes[root] = pieces.product(((x, share * indices[x.name]) for x, share in shares.items()), scale)
    if not monomials or decisive != (len(pieces.of(replace(goal.term, changes))) <= 2):
        return
    values = {name: pieces.raised(var(name), Fraction(1, n)) for name, n in indices.items() if n > 1}
    ranges = [widened(goal, b) if b.name in values or any(e.variables for e in b.ends) else b for b in domain.ranges]
    yield partial(_changing, search, goal, ranges, partial(replace, changes=changes), values)


def widened(goal: Goal, bounds: Range) -> Range:
    """A half line or the whole line, as the variable's sign allows."""
    signs = goal.domain.signs(var(bounds.name))
    return Range(bounds.name, None, None, True, True) if signs & ~NONNEGATIVE else steps.half_line(bounds.name, signs)


def as_gaps(search: Search, goal: Goal) -> Attempts:
    """Where as many linear conditions as variables tie the variables, as for a triangle's sides: name the conditions.

    Cost: a normal form for each condition.
    """
    domain = goal.domain
    names = list(domain.by_name)
    conditions = [*(condition(h) for h in domain.given if h.op in RELATIONS), *_bounds(domain.ranges)]
    ties = []
    for term, signs in conditions:
        if signs in (POSITIVE, NONNEGATIVE) and len(term.variables) > 1 and (row := _linear(search, goal, term)):
            ties.append((term, signs, row))
    if len(ties) != len(names):
        return
    matrix = fmpq_mat([[to_fmpq(entry) for entry in row] for _, _, row in ties])
    if matrix.det() == 0:
        return
    old = {
        name: pieces.total(times(num(from_fmpq(c)), var(new)) for c, new in zip(row, names, strict=True))
        for name, row in zip(names, matrix.inv().tolist(), strict=True)
    }
    ranges = [steps.half_line(name, signs) for name, (_, signs, _) in zip(names, ties, strict=True)]

    def change(term: Term) -> Term:
        rows = {n: row for n in subterms(term) if n.op in ("add", "sub") and (row := _linear(search, goal, n))}
        plain = {n: algebra.simplified(search, domain, substitute(n, old)) for n in rows}
        return replace(term, {var(name): value for name, value in old.items()} | plain)

    values = {name: term for name, (term, _, _) in zip(names, ties, strict=True)}
    kept = [h for h in domain.given if all(condition(h)[0] is not term for term, _, _ in ties)]
    kept += [steps.holding(*needs) for needs in _bounds(domain.ranges) if needs[0] not in values.values()]
    given = [compound(h.op, *map(change, h.parts)) for h in kept]
    yield partial(search.generalising, goal, ranges, change(goal.term), values, given=given)


def _linear(search: Search, goal: Goal, term: Term) -> list[Fraction] | None:
    """The coefficients of the variables, if the term is a linear form."""
    if any(node.op not in ("num", "var", "add", "sub", "mul", "neg") for node in subterms(term)):
        return None
    field, (form,) = search.forms(goal.domain, term)
    if any(sum(powers) != 1 for powers in form.top.monoms()):
        return None
    zero = dict.fromkeys(goal.domain.by_name, ZERO)
    return [substitute(term, zero | {name: num(1)}).value for name in zero]


def as_variables(search: Search, goal: Goal) -> Attempts:
    """For a few roots: each becomes a variable, of which a hypothesis gives the power.

    Cost: a search with more variables.
    """
    domain = goal.domain
    found = pieces.roots(goal.term)
    if len(found) + len(domain.ranges) > 6:
        return
    names: dict[Term, Term] = {}
    given, values = list(domain.given), dict[str, Term]()
    for root in found:
        new, power = variables.fresh(domain, *values), pieces.exponent(root)
        given.append(compound("=", new**power.denominator, replace(root.args[0], names)))
        names[root] = pieces.product([(new, power.numerator)])
        values[new.name] = pieces.raised(root.args[0], Fraction(1, power.denominator))
    ranges = [steps.half_line(name, POSITIVE | (domain.signs(value) & NULL)) for name, value in values.items()]
    yield partial(search.generalising, goal, [*domain.ranges, *ranges], replace(goal.term, names), values, given=given)
