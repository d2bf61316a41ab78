"""Interval arithmetic with open, closed and infinite ends.

One contract: the result contains the operation's value at every choice of operands for which that value exists.
Whether it exists is asked elsewhere. Each end is an exact Arb number, and is rounded outward from an Arb ball.
"""

from collections.abc import Callable
from typing import NamedTuple

from flint import arb

from certify.kernel.statements import NEGATIVE, NULL, POSITIVE

INF, MINUS_INF, NIL, UNIT = arb.pos_inf(), arb.neg_inf(), arb(0), arb(1)
End = tuple[arb, bool]


class Interval(NamedTuple):
    lo: arb
    hi: arb
    lo_open: bool = False
    hi_open: bool = False

    @property
    def signs(self) -> int:
        lo, hi = self.lo, self.hi
        misses_zero = lo > NIL or hi < NIL or (self.lo_open and lo == NIL) or (self.hi_open and hi == NIL)
        return (0 if lo >= NIL else NEGATIVE) | (0 if misses_zero else NULL) | (0 if hi <= NIL else POSITIVE)


REALS, ABOVE_ZERO, FROM_ZERO = Interval(MINUS_INF, INF, True, True), Interval(NIL, INF, True, True), Interval(NIL, INF)


def between(lo: arb, hi: arb, lo_open: bool = False, hi_open: bool = False) -> Interval:
    """From the bottom of one ball to the top of another. A ball that is not finite gives no bound."""
    ends = lo.lower() if lo.is_finite() else MINUS_INF, hi.upper() if hi.is_finite() else INF, lo_open, hi_open
    return tuple.__new__(Interval, ends)  # Interval(...) would double the cost.


def meet(a: Interval, b: Interval) -> Interval:
    lo, lo_open = (b.lo, b.lo_open) if b.lo > a.lo else (a.lo, a.lo_open or (b.lo_open and b.lo == a.lo))
    hi, hi_open = (b.hi, b.hi_open) if b.hi < a.hi else (a.hi, a.hi_open or (b.hi_open and b.hi == a.hi))
    return Interval(lo, hi, lo_open, hi_open)


def join(a: Interval, b: Interval) -> Interval:
    lo, lo_open = (b.lo, b.lo_open) if b.lo < a.lo else (a.lo, a.lo_open and (b.lo_open or b.lo > a.lo))
    hi, hi_open = (b.hi, b.hi_open) if b.hi > a.hi else (a.hi, a.hi_open and (b.hi_open or b.hi < a.hi))
    return Interval(lo, hi, lo_open, hi_open)


def neg(a: Interval) -> Interval:
    return between(-a.hi, -a.lo, a.hi_open, a.lo_open)


def add(a: Interval, b: Interval) -> Interval:
    return between(a.lo + b.lo, a.hi + b.hi, a.lo_open or b.lo_open, a.hi_open or b.hi_open)


def sub(a: Interval, b: Interval) -> Interval:
    return between(a.lo - b.hi, a.hi - b.lo, a.lo_open or b.hi_open, a.hi_open or b.lo_open)


def _product(x: arb, x_open: bool, y: arb, y_open: bool) -> End:
    """A product of two ends. A zero that is attained makes the product zero, whatever the other end is."""
    if x.is_zero() or y.is_zero():
        return NIL, (x_open or not x.is_zero()) and (y_open or not y.is_zero())
    return x * y, x_open or y_open


def mul(a: Interval, b: Interval) -> Interval:
    if not a.lo >= NIL:
        if b.lo >= NIL:
            return mul(b, a)
        below = neg(mul(meet(neg(a), FROM_ZERO), b))
        return below if a.hi <= NIL else join(below, mul(meet(a, FROM_ZERO), b))
    near, far = (a.lo, a.lo_open), (a.hi, a.hi_open)
    lo, lo_open = _product(*(near if b.lo >= NIL else far), b.lo, b.lo_open)
    hi, hi_open = _product(*(near if b.hi <= NIL else far), b.hi, b.hi_open)
    return between(lo, hi, lo_open, hi_open)


def reciprocal(a: Interval) -> Interval:
    if a.lo >= NIL:
        return between(1 / a.hi if a.hi < INF else NIL, 1 / a.lo, a.hi_open or a.hi == INF, a.lo_open)
    return neg(reciprocal(neg(a))) if a.hi <= NIL else REALS


def absolute(a: Interval) -> Interval:
    return a if a.lo >= NIL else neg(a) if a.hi <= NIL else meet(join(a, neg(a)), FROM_ZERO)


def minimum(a: Interval, b: Interval) -> Interval:
    lower, upper = join(a, b), meet(a, b)
    return Interval(lower.lo, upper.hi, lower.lo_open, upper.hi_open)


def rising(function: Callable[[arb], arb], a: Interval, image: Interval = REALS) -> Interval:
    """A strictly increasing function with the given image. At an infinite end, or off its domain, it is the image's."""
    lo, hi = (function(end) if end.is_finite() else end for end in (a.lo, a.hi))
    return meet(between(lo, hi, a.lo_open, a.hi_open), image)


def exp(a: Interval) -> Interval:
    return rising(arb.exp, a, ABOVE_ZERO)


def log(a: Interval) -> Interval:
    return rising(arb.log, meet(a, FROM_ZERO))


def power(a: Interval, b: Interval) -> Interval:
    """A negative base is allowed only with an integer exponent, and then the result has either sign."""
    if b.lo == b.hi and b.lo.is_integer() and abs(b.lo) < 2**62:
        n = int(b.lo.unique_fmpz())  # type: ignore[arg-type]
        if n <= 0:
            return reciprocal(power(a, neg(b))) if n else Interval(UNIT, UNIT)
        return rising(lambda x: x**n, a) if n % 2 else rising(lambda x: x**n, absolute(a), FROM_ZERO)
    size = Interval(NIL, NIL) if a.lo == NIL == a.hi else exp(mul(b, log(absolute(a))))
    size = join(size, Interval(NIL, NIL)) if a.signs & NULL else size
    whole_exponent = not b.lo.ceil() > b.hi
    return join(size, neg(size)) if a.signs & NEGATIVE and whole_exponent else size


def floor(a: Interval) -> Interval:
    return between(a.lo.floor(), a.hi.ceil() - 1 if a.hi_open else a.hi.floor())


def ceil(a: Interval) -> Interval:
    return neg(floor(neg(a)))
