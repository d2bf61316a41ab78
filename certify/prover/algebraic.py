"""Algebraic numbers as exact terms, guessed from their digits. The kernel checks what is used."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import cast

from flint import acb, arb, fmpz_mat, fmpz_poly

from certify.kernel.domains import Domain
from certify.kernel.errors import Rejected
from certify.kernel.numbers import precision
from certify.kernel.taylor import coefficients
from certify.kernel.terms import ONE, ZERO, Term, bind, call, minus, num, over, plus, times, var
from certify.prover import algebra, numeric
from certify.prover.recognise import simplest
from certify.prover.search import Search

# A zero of order m can be placed to only 1/m of the working precision.
_NEWTON_BITS, _RELATION_BITS = 1280, 200
# The normal form uses a root's equation only if no power in it is higher.
_HIGHEST_DEGREE = 9


def relation(values: Sequence[arb]) -> list[int] | None:
    """Small integers, not all zero, that combine the values to zero as far as can be seen."""
    count = len(values)
    if not all(abs(value) < 1e30 for value in values):
        return None
    scaled = [round(numeric.fraction(value) * 2**_RELATION_BITS) for value in values]
    rows = [[*(int(i == j) for j in range(count)), scaled[i]] for i in range(count)]
    shortest = [int(entry) for entry in fmpz_mat(rows).lll().tolist()[0]]
    # Any values at all have a relation with entries of about bits/count bits.
    return shortest[:-1] if max(map(abs, shortest)).bit_length() < 0.6 * _RELATION_BITS / count else None


def zero_near(search: Search, term: Term, name: str, start: arb) -> Iterator[Term]:
    """The zero close by, of any order, if its digits are those of a simple algebraic number."""
    search.charge(300 + 30 * algebra.size(term))
    if (x := _polished(term, name, start)) is None:
        return
    for degree in range(1, _HIGHEST_DEGREE + 1):
        if (found := relation([x**n for n in range(degree + 1)])) and found[-1]:
            yield from (root for root, ball in _real_roots(fmpz_poly(found), name) if abs(ball - x) < 1e-30)
            return


def _polished(term: Term, name: str, x: arb) -> arb | None:
    """Newton's method on f/f', whose zeros are all simple."""
    domain = Domain((), bits=_NEWTON_BITS)
    with precision(_NEWTON_BITS):
        for _ in range(12):
            try:
                value, slope, half_bend = coefficients(domain, term, {name: x.mid()}, name, 3)
            except Rejected:
                return None
            step = value * slope / (slope * slope - 2 * value * half_bend)
            if value.contains(0) or abs(step) < 2.0 ** -(_RELATION_BITS + 20):
                return x.mid()
            x -= step
    return None


def _real_roots(p: fmpz_poly, name: str) -> Iterator[tuple[Term, arb]]:
    """Each real root of an irreducible polynomial, as a term and as a ball."""
    whole = [int(c) * (1 if p[p.degree()] > 0 else -1) for c in p.coeffs()]
    roots = [root for root, _ in cast(list[tuple[acb, int]], p.complex_roots())]
    for root in (root for root in roots if root.imag.is_zero()):
        x = numeric.fraction(root.real)
        if len(whole) == 2:
            yield num(Fraction(-whole[0], whole[1])), root.real
        elif len(whole) == 3:
            c, b, a = whole
            join = plus if 2 * a * x + b > 0 else minus
            yield over(join(num(-b), call("sqrt", num(b * b - 4 * a * c))), num(2 * a)), root.real
        else:
            # Well short of every other root, complex ones too, so that intervals see a strict slope.
            reach = min(numeric.fraction(abs(other - root)) for other in roots if other is not root) / len(whole) ** 2
            ends = (num(simplest(x + way * reach / 2, x + way * reach)) for way in (-1, 1))
            yield bind("root", _written(whole, var(name)), name, *ends), root.real


def _written(whole: list[int], x: Term) -> Term:
    """The polynomial with these coefficients, lowest first."""
    total = ZERO
    for n, c in reversed(list(enumerate(whole))):
        total = (plus if c > 0 else minus)(total, times(num(abs(c)), ONE if n == 0 else x if n == 1 else x**n))
    return total
