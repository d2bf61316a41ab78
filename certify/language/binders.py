"""Sums, products, integrals, limits and roots as people mean them, in the forms that the kernel has."""

from collections.abc import Container, Iterable
from dataclasses import replace as changed

from certify.kernel.domains import Domain
from certify.kernel.statements import NULL, Range, Statement
from certify.kernel.terms import (
    BINDERS,
    INFINITIES,
    INFINITY,
    MINUS_INFINITY,
    ZERO,
    Term,
    bind,
    call,
    compound,
    is_integer,
    num,
    opened,
    substitute,
    subterms,
    unused,
    var,
)


def anywhere(names: Iterable[str], whole: Container[str] = ()) -> list[Range]:
    return [Range(name, None, None, True, True, name in whole) for name in sorted(names)]


def is_total(term: Term) -> bool:
    """True only if it has a value whatever its variables are."""
    return Domain(anywhere(term.variables)).defines(term)


def binder(op: str, body: Term, name: str, *ends: Term, way: str = "") -> Term:
    """The kernel's sums start at a number, and its integrals leave -inf and go to inf."""
    if op == "limit":
        return bind(op, body, name, *ends, way="" if (ends[0], way) in _ONLY_WAYS else way)
    lo, hi = ends
    if op == "integral" and lo is not hi and (lo is INFINITY or hi is MINUS_INFINITY):
        return -bind(op, body, name, hi, lo)
    if op in ("sum", "prod") and lo is MINUS_INFINITY and hi is not lo:
        downwards = bind(op, substitute(body, {name: -var(name)}), name, num(1) if hi is INFINITY else -hi, INFINITY)
        upwards = [bind(op, body, name, ZERO, INFINITY)] if hi is INFINITY else []
        return call("add" if op == "sum" else "mul", downwards, *upwards) if upwards else downwards
    return bind(op, body, name, lo, hi)


_ONLY_WAYS = ((INFINITY, "left"), (MINUS_INFINITY, "right"))


def _is_odd_root(yes: Term, no: Term) -> bool:
    return (
        yes.op == "pow" and no.op == "neg" and no.args[0].op == "pow" and no.args[0].args == (-yes.args[0], yes.args[1])
    )


def _unguarded(domain: Domain, test: Term, yes: Term, no: Term) -> Term | None:
    """The plain formula for a case distinction that `diff` or an odd root makes, if the ranges make that needless."""
    if (no.op == "limit" or _is_odd_root(yes, no)) and domain.defines(test) and domain.truth(test):
        return yes
    factor = no
    while factor.op == "mul":
        factor = factor.args[0]
    return no if yes is ZERO and test is compound("=", factor, ZERO) and domain.defines(no) else None


def series_powers(term: Term, domain: Domain, in_series: bool = False) -> Term:
    """Inside a sum or product 0^0 is 1 if the exponent is an integer by its shape. The kernel writes that power **."""
    new: dict[Term, Term] = {}
    for node in subterms(term):
        args = tuple(new[arg] for arg in node.args)
        if node.op in BINDERS:
            name, series = unused(domain.by_name), node.op in ("sum", "prod")
            ends = [series_powers(end, domain, in_series) for end in node.parts[1:]]
            lo, hi = (None if end in INFINITIES or not series else end for end in (ends[0], ends[-1]))
            inside = domain.extended(Range(name, lo, hi, integer=series or node.name == "integer"))
            body = series_powers(opened(node, var(name)), inside, in_series or series)
            new[node] = bind(node.op, body, name, *ends, way=node.name)
        elif node.parts:
            parts = [series_powers(part, domain, in_series) for part in node.parts]
            new[node] = (node.op == "if" and _unguarded(domain, *parts)) or compound(node.op, *parts)
        elif in_series and node.op == "pow" and is_integer(args[1], domain.integers):
            new[node] = call("wpow" if domain.signs(args[0]) & domain.signs(args[1]) & NULL else "pow", *args)
        else:
            new[node] = node if args == node.args else call(node.op, *args)
    return new[term]


def with_series_powers(statement: Statement, whole: Container[str] = ()) -> Statement:
    """A variable with no range, as on a grid, may be any number or, if it is `whole`, any integer."""
    terms = [*statement.sides, *statement.given, *(end for bounds in statement.ranges for end in bounds.ends)]
    cases = (node for term in terms if term.depth for node in subterms(term) if node.op == "if")
    if not any(term.height for term in terms) and not any(_is_odd_root(*node.parts[1:]) for node in cases):
        return statement
    free = {name for term in terms for name in term.variables} - {bounds.name for bounds in statement.ranges}
    domain = Domain(anywhere(free, whole))
    for bounds in statement.ranges:
        lo, hi = (end and series_powers(end, domain) for end in (bounds.lo, bounds.hi))
        domain = domain.extended(changed(bounds, lo=lo, hi=hi))
    sides, given = (tuple(series_powers(term, domain) for term in part) for part in (statement.sides, statement.given))
    return Statement(sides, statement.relations, domain.ranges[len(free) :], given)
