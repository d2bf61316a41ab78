"""Exact distributions of atoms and uniform pieces, for checking statements about arbitrary strategies."""

from collections.abc import Callable, Iterable, Sequence, Sized
from fractions import Fraction
from functools import cached_property
from itertools import groupby, pairwise

from flint import fmpq

from certify.kernel.errors import InputError
from certify.kernel.numbers import fraction_text, from_fmpq, to_fmpq
from certify.language.numbers import Number, exact, read_number, shown
from certify.problems.data import is_labelled, is_listed, pairs, rounding_remark
from certify.problems.risk import read_delta

Part = tuple[Fraction, Fraction, Fraction]
_Part = tuple[fmpq, fmpq, fmpq]  # FLINT's rationals are several times faster than Fractions.
_ZERO = fmpq(0)


def _read(number: Number | fmpq) -> fmpq:
    return number if isinstance(number, fmpq) else to_fmpq(exact(number))


def _read_part(part: Sequence[Number]) -> _Part:
    if not (isinstance(part, tuple | list) or (is_listed(part) and isinstance(part, Sized))) or len(part) not in (2, 3):
        raise InputError("a part of a distribution is (value, mass) or (low, high, mass)")
    low, high, mass = _read(part[0]), _read(part[-2]), _read(part[-1])
    if low > high or mass < 0:
        raise InputError("a part of a distribution has its low end first, and a mass of at least 0")
    return low, high, mass


def _read_level(level: Number) -> fmpq:
    return to_fmpq(read_number(level, "a quantile's level", 0, 1))


class Distribution:
    """A mixture of atoms, each (value, mass), and uniform pieces, each (low, high, mass). Parts may overlap.

    `parts` holds each as (low, high, mass), in Fractions, and every method returns exact values.
    """

    def __init__(self, parts: Iterable[Sequence[Number | fmpq]]) -> None:
        if not isinstance(parts, Iterable) or (is_labelled(parts) and getattr(parts, "ndim", 1) != 1):
            raise InputError("a distribution takes a list of parts, or a mapping from value to mass")
        self._parts = tuple(map(_read_part, pairs(parts)))
        if (mass := sum((mass for _, _, mass in self._parts), _ZERO)) != 1:
            total = from_fmpq(mass)
            raise InputError(f"the masses must sum to exactly 1, not {shown(total)}{rounding_remark(total)}")

    def __repr__(self) -> str:
        texts = (map(fraction_text, part) for part in self.parts)
        return " + ".join(f"{m} at {a}" if a == b else f"{m} uniform on [{a}, {b}]" for a, b, m in texts)

    @cached_property
    def parts(self) -> tuple[Part, ...]:
        return tuple((from_fmpq(low), from_fmpq(high), from_fmpq(mass)) for low, high, mass in self._parts)

    @cached_property
    def breakpoints(self) -> tuple[Fraction, ...]:
        """The atoms and the ends of pieces that have mass, in increasing order."""
        return tuple(map(from_fmpq, self._breakpoints()))

    def _breakpoints(self) -> list[fmpq]:
        return [end for end, _ in groupby(sorted(end for *ends, mass in self._parts if mass for end in ends))]

    def atom(self, x: Number) -> Fraction:
        """P(X = x)."""
        return from_fmpq(self._atom(_read(x)))

    def _atom(self, x: fmpq) -> fmpq:
        return sum([mass for low, high, mass in self._parts if low == x == high], _ZERO)

    def cdf(self, x: Number) -> Fraction:
        """P(X ≤ x)."""
        return from_fmpq(self._cdf(_read(x)))

    def _cdf(self, x: fmpq) -> fmpq:
        return sum([m if b <= x else m * (x - a) / (b - a) for a, b, m in self._parts if a <= x], _ZERO)

    @cached_property
    def _ramps(self) -> list[tuple[fmpq, fmpq, fmpq, fmpq]]:
        """The graph of the quantile: between the first two levels it runs straight between the last two values."""
        tops = [(self._cdf(x), x) for x in self._breakpoints()]
        corners = [(level, x) for top, x in tops for level in (top - self._atom(x), top)]
        return [(p, q, x, y) for (p, x), (q, y) in pairwise(corners) if p < q]

    def quantile(self, p: Number) -> Fraction:
        """The least x with P(X ≤ x) ≥ p. At p = 0 it is the least value that X takes."""
        return from_fmpq(self._quantile(_read_level(p)))

    def _quantile(self, level: fmpq) -> fmpq:
        start, end, low, high = next(ramp for ramp in self._ramps if level <= ramp[1])
        return low + (high - low) * (level - start) / (end - start)

    def quantile_integral(self, start: Number, end: Number) -> Fraction:
        """The integral of the quantile from one level to another."""
        first, last, area = _read_level(start), _read_level(end), _ZERO
        for p, q, low, high in self._ramps:
            a, b = min(max(first, p), q), min(max(last, p), q)
            if a != b:
                area += (b - a) * (low + (high - low) * ((a + b) / 2 - p) / (q - p))
        return from_fmpq(area)

    def mean(self) -> Fraction:
        return from_fmpq(sum((mass * (low + high) / 2 for low, high, mass in self._parts), _ZERO))

    def cvar(self, delta: Number, *, reward: bool = False) -> Fraction:
        """t + E[(X - t)⁺]/(1 - δ) at its minimum, the δ-quantile. With reward=True the low tail counts."""
        level = to_fmpq(read_delta(delta))
        if reward:
            return -Distribution((-high, -low, mass) for low, high, mass in self._parts).cvar(delta)
        t = self._quantile(level)
        excess = (
            mass * ((low + high) / 2 - t if low >= t else (high - t) ** 2 / (2 * (high - low)))
            for low, high, mass in self._parts
            if high > t
        )
        return from_fmpq(t if level == 1 else t + sum(excess, _ZERO) / (1 - level))

    def map(self, function: Callable[[Fraction], Fraction | int], *cuts: Number) -> "Distribution":
        """The distribution of function(X). Between the cuts the function must be linear; at them it may jump."""
        points = [to_fmpq(cut) for cut in sorted(set(map(exact, cuts)))]
        parts: list[Sequence[Number | fmpq]] = []
        for low, high, mass in self._parts:
            if low == high:
                parts.append([function(from_fmpq(low)), mass])
                continue
            for a, b in pairwise([low, *(cut for cut in points if low < cut < high), high]):
                first, middle, last = (_read(function(from_fmpq(a + (b - a) * quarter / 4))) for quarter in (1, 2, 3))
                if first + last != 2 * middle:
                    piece = f"from {shown(from_fmpq(a))} to {shown(from_fmpq(b))}"
                    raise InputError(f"the function is not linear {piece}; give it a cut there")
                parts.append((*sorted([2 * first - middle, 2 * last - middle]), mass * (b - a) / (high - low)))
        return Distribution(parts)

    def mix(self, other: "Distribution", share: Number) -> "Distribution":
        """Draw from the other distribution with this probability, and otherwise from this one."""
        theirs = to_fmpq(read_number(share, "the share", 0, 1))
        weighted = ((self, 1 - theirs), (other, theirs))
        return Distribution((a, b, mass * weight) for source, weight in weighted for a, b, mass in source._parts)
