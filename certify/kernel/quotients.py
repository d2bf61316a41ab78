"""Quotients of polynomials whose generators, the atoms, stand for real terms.

One invariant: at every point of the domain each atom has a value and each denominator is not zero. Sums, products,
cancelling and reducing by a true relation all keep it, and so does dividing by a value that is never zero.
"""

from fractions import Fraction
from functools import reduce
from math import comb, prod
from typing import NamedTuple

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpz

from certify.kernel.errors import Rejected, require_at_most
from certify.kernel.numbers import from_fmpq, to_fmpq
from certify.kernel.terms import ONE, ZERO, Term, call, minus, num, over, plus, times
from certify.kernel.work import charge, products, running

Polynomial = fmpq_mpoly
# Past these sizes one gcd or factorisation can take minutes.
MAX_MONOMIALS, MAX_DEGREE = 20_000, 4_000
# A product is multiplied out before its monomials can be counted.
MAX_PAIRS, MAX_COEFFICIENT_BITS, MAX_PRODUCT_BITS = 4_000_000, 1_600_000, 4_000_000_000
_FEW = 32  # Monomials. A polynomial with more is held to the limits even where it is only multiplied by 1.


class Restart(Exception):
    """The atoms were chosen badly, and the choice has been corrected."""


class Form(NamedTuple):
    """In lowest terms, with a monic denominator."""

    top: Polynomial
    bottom: Polynomial

    @property
    def rational(self) -> Fraction | None:
        return from_fmpq(self.top.leading_coefficient()) if self.top.is_constant() and self.bottom.is_one() else None


class Field:
    def __init__(self, capacity: int) -> None:
        charge(20 + capacity)
        self.ring = fmpq_mpoly_ctx.get(("a", capacity), "lex")
        self.unit = self.ring.constant(1)
        # Later atoms come first in the monomial order, so that a relation's leading term is its own atom's power.
        self.generators = self.ring.gens()[::-1]
        self.atoms: dict[Term, Polynomial] = {}
        self.relations: list[Polynomial] = []
        # For the meter. FLINT holds a polynomial's coefficients over one denominator, which a sum may have to find.
        self._denominator, self._tallest = fmpz(1), 0

    def _charge_for(self, p: Polynomial) -> None:
        """For a pass over the polynomial, whose coefficients are not read, as that would take far longer."""
        if running():
            lead = p.leading_coefficient()
            self._denominator, self._tallest = self._denominator.lcm(lead.q), max(self._tallest, lead.height_bits())
            spread = 1 + self._denominator.bit_length() // (self._tallest + 1)
            charge(8 + len(self.relations) + products((2 + len(p)) * spread, self._tallest))

    def constant(self, value: Fraction | int) -> Form:
        self._charge_for(top := self.ring.constant(to_fmpq(value)))
        return Form(top, self.unit)

    def atom(self, term: Term) -> Form:
        if term not in self.atoms:
            if len(self.atoms) == len(self.generators):
                raise Restart
            self.atoms[term] = self.generators[len(self.atoms)]
        return Form(self.atoms[term], self.unit)

    def relate(self, zero: Polynomial) -> None:
        if zero not in self.relations:
            self.relations.insert(0, zero)

    def product(self, p: Polynomial, q: Polynomial) -> Polynomial:
        if len(p) + len(q) <= _FEW and (p.is_one() or q.is_one()):
            charge(4)
            return q if p.is_one() else p
        pairs, bits = len(p) * len(q), _height(p) + _height(q)
        require_at_most(p.total_degree() + q.total_degree(), MAX_DEGREE, "the normal form", "in degree")
        require_at_most(pairs, MAX_PAIRS, "a product in the normal form", "pairs of monomials")
        require_at_most(bits, MAX_COEFFICIENT_BITS, "a coefficient of the normal form", "bits")
        require_at_most(pairs * bits, MAX_PRODUCT_BITS, "a product in the normal form", "bits in all")
        self._tallest = max(self._tallest, bits)
        charge(10 + len(p) + len(q) + products(pairs, bits))
        require_at_most(len(product := p * q), MAX_MONOMIALS, "the normal form", "monomials")
        return product

    def quotient(self, top: Polynomial, bottom: Polynomial) -> Form:
        self._charge_for(top)
        if not self.relations and bottom.is_one():
            return Form(top, bottom)
        for reducing in (False, True) if self.relations else (False,):
            for relation in self.relations if reducing else ():
                top, bottom = divided(top, relation)[1], divided(bottom, relation)[1]
            if bottom.is_zero():
                raise Rejected("a denominator is zero")
            if not bottom.is_one():
                common = _gcd(top, bottom) * bottom.leading_coefficient()
                top, bottom = top / common, bottom / common
        return Form(top, bottom)

    def add(self, a: Form, b: Form) -> Form:
        if a.bottom == b.bottom:
            return self.quotient(a.top + b.top, a.bottom)
        common = _gcd(a.bottom, b.bottom)
        left, right = b.bottom / common, a.bottom / common
        return self.quotient(self.product(a.top, left) + self.product(b.top, right), self.product(a.bottom, left))

    def sub(self, a: Form, b: Form) -> Form:
        return self.add(a, Form(-b.top, b.bottom))

    def mul(self, a: Form, b: Form) -> Form:
        return self.quotient(self.product(a.top, b.top), self.product(a.bottom, b.bottom))

    def div(self, a: Form, b: Form) -> Form:
        return self.mul(a, Form(b.bottom, b.top))

    def scale(self, a: Form, factor: Fraction | int) -> Form:
        return self.quotient(a.top * to_fmpq(factor), a.bottom)

    def power(self, a: Form, n: int) -> Form:
        result = self.mul(self.constant(1), a) if n else self.constant(1)
        for bit in bin(abs(n))[3:]:
            result = self.mul(result, result)
            result = self.mul(result, a) if bit == "1" else result
        return result if n >= 0 else self.div(self.constant(1), result)

    def factors(self, a: Form) -> tuple[Fraction, list[tuple[Polynomial, int]]]:
        """A constant, and irreducible factors with their exponents, which are negative in the denominator."""
        (above, top), (below, bottom) = _factor(a.top), _factor(a.bottom)
        return from_fmpq(above / below), [(p, int(n)) for p, n in top] + [(p, -int(n)) for p, n in bottom]

    def pieces(self, top: Polynomial, bottom: Polynomial) -> list[tuple[Fraction, Form]]:
        """Write a quotient as a sum of rational multiples of simple quotients, as in partial fractions."""
        # Callers divide the multiples as Python's fractions, which takes quadratic time.
        charge(len(top) * (len(self.generators) // 2 + _height(top) ** 2 // 1_000_000))
        found = []
        for factor, _ in [] if top.is_zero() or bottom.is_one() else _factor(bottom)[1]:
            monic = factor / factor.leading_coefficient()
            whole, top = divided(top, monic)
            found += self.pieces(whole, bottom / monic)
        return found + [(from_fmpq(c), self.quotient(self.ring.term(exp_vec=m), bottom)) for m, c in top.terms()]

    def polynomial_term(self, p: Polynomial) -> Term:
        if p.is_constant():
            return ONE if p.is_one() else num(from_fmpq(p.leading_coefficient()))
        charge(len(p) * (4 + len(self.generators) // 2))
        total = ZERO
        for monomial, coefficient in p.terms():
            powers = [_raised(atom, int(n)) for atom, n in zip(self.atoms, reversed(monomial), strict=False) if n]
            size = from_fmpq(coefficient)
            if total is ZERO:
                total = -reduce(times, powers, ONE) if size == -1 else reduce(times, powers, num(size))
            else:
                total = (plus if size > 0 else minus)(total, reduce(times, powers, num(abs(size))))
        return total

    def term(self, a: Form) -> Term:
        return over(self.polynomial_term(a.top), self.polynomial_term(a.bottom))


def _height(p: Polynomial) -> int:
    return max(map(fmpq.height_bits, p.coeffs()), default=0)


def _reach(p: Polynomial) -> int:
    """An estimate of the words in its divisors. They can be dense where it is sparse, as those of x^n - 1 are."""
    degrees, bits = [int(n) for n in p.degrees() if n > 0], _height(p)
    monomials = min(prod(n + 1 for n in degrees), len(p) * prod(1 + n // 5 for n in degrees))
    return monomials * (1 + bits // 256 + (bits // 4096) ** 2)


def _gcd(p: Polynomial, q: Polynomial) -> Polynomial:
    if running():
        charge(len(p) + len(q) if min(len(p), len(q)) < 2 else 20 + 2 * (_reach(p) + _reach(q)))
    return p.gcd(q)


def _factor(p: Polynomial) -> tuple[fmpq, list[tuple[Polynomial, int]]]:
    if running():
        degree = int(max(p.degrees())) if len(p) > 1 else 0
        charge(20 + (degree and degree**3 // 128 + 4 * degree * len(p) + 16 * _reach(p)))
    return (p.leading_coefficient(), []) if p.is_one() else p.factor()


def divided(p: Polynomial, by: Polynomial) -> tuple[Polynomial, Polynomial]:
    """The quotient and the remainder. Each round trades the divisor's leading monomial for all its others."""
    if running():
        spare = [int(n - lead) for n, lead in zip(p.degrees(), by.monomial(0), strict=True) if lead]
        charge(4 + len(p) // 16 + by.context().nvars() // 4)
        if min(spare, default=-1) >= 0:
            rounds = max(spare) + 1
            monomials = min(comb(rounds + len(by) - 1, rounds), prod(rounds * int(n) + 1 for n in by.degrees()))
            charge(len(p) + products(2 * len(p) * len(by) * monomials, _height(p) + rounds * _height(by)))
    return divmod(p, by)


def _raised(atom: Term, n: int) -> Term:
    if n == 1 or atom.op != "exp":
        return atom if n == 1 else atom**n
    inner = atom.args[0]
    size, rest = (inner.args[0], inner.args[1]) if inner.op == "mul" and inner.args[0].op == "num" else (ONE, inner)
    return call("exp", times(size * n, rest))
