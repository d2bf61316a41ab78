"""Exact numbers, enclosures of real numbers, and their passage to and from Arb."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, localcontext
from fractions import Fraction
from numbers import Rational
from threading import RLock
from typing import NamedTuple

from flint import arb, ctx, fmpq, fmpz

from certify.kernel.errors import PastLimit
from certify.kernel.work import charge, products

# An exact discrete optimum has thousands of digits; a million leaves room and still converts in a moment.
MAX_NUMBER_DIGITS = 1_000_000

DEFAULT_BITS = 128
_LONG_BITS = 1024  # A shorter number is paid for with the operation that uses it.
# Subterms times bits. Their values are all held at once, and FLINT ends the process if memory runs out.
MAX_HELD_BITS = 1_000_000_000

# If another thread lowered the series length, the missing coefficients would read as exact zeros.
_ONE_THREAD = RLock()


def _unlock_in_child() -> None:
    """The thread that holds the lock may not exist in a fork."""
    global _ONE_THREAD
    _ONE_THREAD = RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_unlock_in_child)


@Rational.register
class _Reduced(NamedTuple):
    """Fraction copies a Rational as it is. Given two integers, it would spend quadratic time on their gcd."""

    numerator: int
    denominator: int


def fraction_text(value: Fraction) -> str:
    """Write "p/q", or "p" for an integer, at any length."""
    return str(to_fmpq(value))


def bit_length(value: Fraction) -> int:
    top, bottom = value.as_integer_ratio()
    return (abs(top) | bottom).bit_length()


def to_fmpq(value: Fraction | int) -> fmpq:
    top, bottom = value.numerator, value.denominator  # A float has neither, and must not pass.
    if (bits := top.bit_length() + bottom.bit_length()) > _LONG_BITS:
        charge(products(8, bits))
    return fmpq(top, bottom)


def from_fmpq(value: fmpq) -> Fraction:
    charge(2 + (bits := value.height_bits()) // 256)
    if bits <= DEFAULT_BITS:
        return Fraction(int(value.p), int(value.q))
    return Fraction(_Reduced(int(value.p), int(value.q)))  # type: ignore[call-overload, no-any-return]


def to_arb(value: Fraction | int) -> arb:
    """A ball, at the working precision, that contains the value."""
    return arb(to_fmpq(value))


def from_arb(point: arb) -> Fraction:
    """The value of a finite ball of radius zero."""
    mantissa, exponent = point.man_exp()
    if abs(exponent) > 4 * MAX_NUMBER_DIGITS:
        raise PastLimit(f"a value is past the limit of {MAX_NUMBER_DIGITS} digits")
    return from_fmpq(mantissa * fmpq(2) ** int(exponent))


@contextmanager
def precision(bits: int, terms: int = 10) -> Iterator[None]:
    """Set FLINT's global precision and series length, and put the caller's back afterwards."""
    with _ONE_THREAD:
        before = ctx.prec, ctx.cap
        ctx.prec, ctx.cap = bits, terms
        try:
            yield
        finally:
            ctx.prec, ctx.cap = before


@dataclass(frozen=True, slots=True)
class Enclosure:
    """A real number that is known to lie in [lo, hi]."""

    lo: Fraction
    hi: Fraction

    @classmethod
    def point(cls, value: Fraction | int) -> Enclosure:
        exact = value if type(value) is Fraction else Fraction(value)
        return cls(exact, exact)

    @classmethod
    def of(cls, ball: arb) -> Enclosure:
        """The ends of a finite ball, exactly."""
        middle, radius = from_arb(ball.mid()), from_arb(ball.rad())
        return cls(middle - radius, middle + radius)

    @property
    def exact(self) -> Fraction | None:
        """The number itself, when it is known."""
        return self.lo if self.lo == self.hi else None

    def ball(self) -> arb:
        return to_arb(self.lo).union(to_arb(self.hi))

    def __float__(self) -> float:
        return float((self.lo + self.hi) / 2)

    def __format__(self, spec: str) -> str:
        """As for a float. Where the ends do not agree in the digits asked for, it gives both, rounded outward."""
        if not spec:
            return repr(self)
        digits = 40 + max(map(int, re.findall("[0-9]+", spec)), default=0) + int(abs(self.hi)).bit_length() // 3
        nearest, outward = [], []
        for end, rounding in ((self.lo, ROUND_FLOOR), (self.hi, ROUND_CEILING)):
            with localcontext(Context(digits, rounding, MIN_EMIN, MAX_EMAX)) as context:
                value = context.divide(end.numerator, end.denominator)
                outward.append(format(value, spec))
            with localcontext(Context(digits, ROUND_HALF_EVEN)):
                nearest.append(format(value, spec))
        return nearest[0] if nearest[0] == nearest[1] else f"[{outward[0]}, {outward[1]}]"

    def __repr__(self) -> str:
        # Fraction's own raises past 4300 digits.
        lo, hi = (f"Fraction({fmpz(end.numerator)}, {fmpz(end.denominator)})" for end in (self.lo, self.hi))
        return f"Enclosure(lo={lo}, hi={hi})"
