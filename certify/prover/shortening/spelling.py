"""Normal forms as a person writes them: x/(1 + x)^2, 1 - exp(-x), and with the claim's own subterms."""

from fractions import Fraction
from functools import reduce

from flint import fmpq

from certify.kernel.numbers import from_fmpq
from certify.kernel.quotients import Form, Polynomial
from certify.kernel.rules import Goal
from certify.kernel.statements import NEGATIVE
from certify.kernel.terms import ONE, ZERO, Term, call, minus, num, over, plus, subterms, times
from certify.prover import algebra
from certify.prover.search import Failed, Search

Factors = list[tuple[Term, int]]
_MOST_MONOMIALS = 24


def product(constant: Fraction, factors: Factors) -> Term:
    """The constant's denominator goes below the line, and an exponential stays above it."""
    factors = [(_exp_power(term, n), 1) if term.op == "exp" else (term, n) for term, n in factors if n]
    whole = [(num(abs(constant.numerator)), 1), (num(constant.denominator), -1)]
    term = algebra.product(whole + sorted(factors, key=lambda factor: factor[0].size))
    return term if constant > 0 else -term


def _exp_power(term: Term, n: int) -> Term:
    inner = term.args[0]
    if inner.op == "neg":
        inner, n = inner.args[0], -n
    return call("exp", -inner if n == -1 else times(num(n), inner))


def _sum(parts: list[tuple[Fraction, Factors]]) -> Term:
    added = reduce(plus, (product(c, factors) for c, factors in parts if c > 0), ZERO)
    return reduce(minus, (product(-c, factors) for c, factors in parts if c < 0), added)


class Speller:
    """The ways to write one goal's term."""

    def __init__(self, search: Search, goal: Goal) -> None:
        self.search, self.goal = search, goal
        self.field, (self.form,) = search.forms(goal.domain, goal.term)
        if len(self.form.top) + len(self.form.bottom) > _MOST_MONOMIALS:
            raise Failed
        self._written: dict[str, Term] = {}
        self.plainest = self._plainest()

    def _plainest(self) -> Term:
        """From the inside out, each subterm stays or is multiplied out or factored, whichever is shortest."""
        new: dict[Term, Term] = {}
        for node in subterms(self.goal.term):
            form, options = self.field.forms[node], [_rebuilt(node, [new[arg] for arg in node.args])]
            if form.rational is not None:
                options.insert(0, num(form.rational))
            elif options[0].size > 3 and len(form.top) + len(form.bottom) <= _MOST_MONOMIALS:
                options += [self._expanded(form), product(*self.factored(form))]
            new[node] = min(options, key=lambda term: term.size)
            if form.bottom.is_one():
                known = self._written.setdefault(str(form.top), new[node])
                self._written[str(form.top)] = min(known, new[node], key=lambda term: term.size)
        return new[self.goal.term]

    def _monomials(self, top: Polynomial, below: Polynomial) -> list[tuple[Fraction, Factors]]:
        """The summands of a polynomial over a monomial."""
        atoms = [self._written.get(str(generator), atom) for atom, generator in self.field.atoms.items()]
        parts = []
        for powers, coefficient in top.terms():
            exponents = [int(up - down) for up, down in zip(powers, below.degrees(), strict=True)][::-1]
            parts.append((from_fmpq(coefficient), list(zip(atoms, exponents, strict=False))))
        return parts

    def polynomial(self, p: Polynomial) -> Term:
        term = _sum(self._monomials(p, self.field.unit))
        return min(self._written.get(str(p), term), term, key=lambda option: option.size)

    def _expanded(self, form: Form) -> Term:
        if len(form.bottom) == 1:
            return _sum(self._monomials(form.top, form.bottom))
        return over(self.polynomial(form.top), self.polynomial(form.bottom))

    def factored(self, form: Form) -> tuple[Fraction, Factors]:
        """Each difference is turned to be positive, and then one in the numerator takes up a leading minus sign."""
        constant, found = algebra.factors(self.search, self.field, form)
        for index, (p, n) in enumerate(found):
            may_turn = _is_difference(p) and (n % 2 or n < 0)
            if may_turn and self.search.direction(self.goal.domain, self.polynomial(p)) == NEGATIVE:
                found[index], constant = (-p, n), constant * (-1) ** (n % 2)
        for index, (p, n) in enumerate(found):
            if constant < 0 and n > 0 and n % 2 and _is_difference(p):
                found[index], constant = (-p, n), -constant
        return constant, [(self.polynomial(p), n) for p, n in found]


def _is_difference(p: Polynomial) -> bool:
    return bool(min(p.coeffs()) < fmpq(0) < max(p.coeffs()))


def _rebuilt(node: Term, args: list[Term]) -> Term:
    if node.op in ("add", "sub") and args[1].op == "neg":
        return (minus if node.op == "add" else plus)(args[0], args[1].args[0])
    if node.op == "pow" and args[1] is ONE:
        return args[0]
    join = {"add": plus, "sub": minus, "mul": times, "div": over}.get(node.op)
    return join(*args) if join else call(node.op, *args) if args else node
