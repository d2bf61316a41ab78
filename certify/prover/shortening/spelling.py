"""Normal forms as a person writes them: x/(1 + x)^2, 1 - exp(-x), and with the claim's own subterms."""

from collections.abc import Container
from fractions import Fraction
from functools import reduce

from flint import fmpq

from certify.kernel.functions import FUNCTIONS
from certify.kernel.normal import Normaliser
from certify.kernel.numbers import from_fmpq
from certify.kernel.quotients import Form, Polynomial
from certify.kernel.rules import Goal
from certify.kernel.statements import POSITIVE
from certify.kernel.terms import ONE, ZERO, Term, call, minus, num, over, plus, subterms, times
from certify.prover import algebra
from certify.prover.forms import Steering
from certify.prover.search import Failed, Search

Factors = list[tuple[Term, int]]
_MOST_MONOMIALS = 24
_REWRITTEN = ("sinh", "cosh", "tanh", "tan")


def product(constant: Fraction, factors: Factors) -> Term:
    """The constant's denominator goes below the line, and an exponential stays above it."""
    factors = [(_exp_power(term, n), 1) if _joins(term, n) else (term, n) for term, n in factors if n]
    whole = [(num(abs(constant.numerator)), 1), (num(constant.denominator), -1)]
    term = algebra.product(whole + sorted(factors, key=lambda factor: factor[0].size))
    return term if constant > 0 else -term


def _joins(term: Term, n: int) -> bool:
    return term.op == "exp" and bool(term.variables) and n != 1


def _exp_power(term: Term, n: int) -> Term:
    inner = term.args[0]
    if inner.op == "neg":
        inner, n = inner.args[0], -n
    return call("exp", -inner if n == -1 else times(num(n), inner))


def _sum(parts: list[tuple[Fraction, Factors]]) -> Term:
    added = reduce(plus, (product(c, factors) for c, factors in parts if c > 0), ZERO)
    return reduce(minus, (product(-c, factors) for c, factors in parts if c < 0), added)


class _Verbatim(Steering):
    """Keeps the functions that the normal form would write in exponentials, or as a sine over a cosine."""

    def _apply(self, node: Term, args: list[Form]) -> Form:
        return self.atom(node) if node.op in _REWRITTEN else super()._apply(node, args)


def spellers(search: Search, goal: Goal, familiar: Container[Term]) -> list["Speller"]:
    """One for each normal form of the goal's term that is short enough to write."""
    kinds = [_Verbatim] * any(node.op in _REWRITTEN for node in subterms(goal.term)) + [Steering]
    found = [(field, form) for field, (form,) in (search.forms(goal.domain, goal.term, kind=kind) for kind in kinds)]
    return [Speller(search, goal, familiar, field) for field, form in found if _is_short(form)]


def _is_short(form: Form) -> bool:
    return len(form.top) + len(form.bottom) <= _MOST_MONOMIALS


class Speller:
    """The ways to write one goal's term. Of two that are equally long, a subterm of the claim is preferred."""

    def __init__(self, search: Search, goal: Goal, familiar: Container[Term], field: Normaliser) -> None:
        self.search, self.goal, self.familiar = search, goal, familiar
        self.field, self.form = field, field.forms[goal.term]
        self._written: dict[str, Term] = {}
        self.plainest = self._plainest()

    def _plainest(self) -> Term:
        """From the inside out, each subterm stays or is multiplied out or factored, whichever is shortest."""
        new: dict[Term, Term] = {}
        for node in subterms(self.goal.term):
            form, options = self.field.forms[node], [_rebuilt(node, [new[arg] for arg in node.args])]
            self.search.charge(5)
            if form.rational is not None:
                options.insert(0, num(form.rational))
            elif options[0].size > 3 and _is_short(form):
                normal = [product(*self.factored(form, node is self.goal.term)), self._expanded(form)]
                options = options + normal if node.op in FUNCTIONS else normal + options
            new[node] = self._shortest(*options)
            if form.bottom.is_one():
                self._written[str(form.top)] = self._shortest(self._written.get(str(form.top), new[node]), new[node])
        return new[self.goal.term]

    def _shortest(self, *options: Term) -> Term:
        return min(options, key=lambda term: (term.size, term not in self.familiar))

    def _monomials(self, top: Polynomial, below: Polynomial) -> list[tuple[Fraction, Factors]]:
        """The summands of a polynomial over a monomial."""
        atoms = [self._written.get(str(generator), atom) for atom, generator in self.field.atoms.items()]
        parts = []
        for powers, coefficient in top.terms():
            exponents = [int(up - down) for up, down in zip(powers, below.degrees(), strict=True)][::-1]
            parts.append((from_fmpq(coefficient), [(a, n) for a, n in zip(atoms, exponents, strict=False) if n]))
        return parts

    def polynomial(self, p: Polynomial) -> Term:
        term = _sum(self._monomials(p, self.field.unit))
        return self._shortest(self._written.get(str(p), term), term)

    def _expanded(self, form: Form) -> Term:
        if len(form.bottom) == 1:
            return _sum(self._monomials(form.top, form.bottom))
        return over(self.polynomial(form.top), self.polynomial(form.bottom))

    def factored(self, form: Form, finely: bool = True) -> tuple[Fraction, Factors]:
        """A difference that is plainly negative is turned round, and one in the numerator takes up a minus sign."""
        if form.top.is_zero():
            raise Failed
        if len(form.top) == len(form.bottom) == 1:
            return self._monomials(form.top, form.bottom)[0]
        self.search.charge(3 * (len(form.top) + len(form.bottom)))
        constant, found = algebra.factors(self.search, self.field, form) if finely else self.field.factors(form)
        for index, (p, n) in enumerate(found):
            if _is_difference(p) and not self.goal.domain.signs(self.polynomial(p)) & POSITIVE:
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
