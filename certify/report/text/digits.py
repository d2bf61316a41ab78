"""Enclosures as decimals. No digit is printed unless the enclosure vouches for it."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Literal

from certify.kernel.numbers import Enclosure, fraction_text

Rounding = Literal["nearest", "down", "up"]
Notation = Literal["plain", "unicode", "latex"]

LONGEST_FRACTION = 50  # characters
SUPERSCRIPTS = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")
# Closer to a limit than this, a number's leading nines say less than its distance from the limit does.
_NEAR = Fraction(1, 1000)
_OPPOSITE: dict[Rounding, Rounding] = {"nearest": "nearest", "down": "up", "up": "down"}


@dataclass(frozen=True, slots=True)
class _Decimal:
    """The number `units` * 10^`place`. Trailing zeros of `units` are significant."""

    units: int
    place: int

    def trimmed(self) -> "_Decimal":
        figures = fraction_text(Fraction(self.units))
        zeros = len(figures) - len(figures.rstrip("0"))
        return _Decimal(self.units // 10**zeros, self.place + zeros) if self.units else _Decimal(0, 0)

    def write(self, notation: Notation, *, exact: bool = False) -> str:
        sign = "" if self.units >= 0 else "−" if notation == "unicode" else "-"
        figures = fraction_text(Fraction(abs(self.units)))
        power = len(figures) - 1 + self.place
        if self.place < 0 and power >= -4:
            padded = figures.zfill(1 - self.place)
            return f"{sign}{padded[: self.place]}.{padded[self.place :]}"
        # Padding a rounded number with zeros would pass them off as certified digits.
        if self.place == 0 or (exact and 0 < self.place < 6):
            return sign + figures + "0" * self.place
        mantissa = f"{figures[0]}.{figures[1:]}".removesuffix(".")
        if notation == "plain":
            return f"{sign}{mantissa}e{power}"
        times, ten = (
            ("×", f"10{str(power).translate(SUPERSCRIPTS)}")
            if notation == "unicode"
            else (r"\times", f"10^{{{power}}}")
        )
        return sign + (ten if exact and mantissa == "1" else mantissa + times + ten)


def _magnitude(value: Fraction) -> int:
    """The power of ten of the leading digit of a nonzero number."""
    top, bottom = abs(value.numerator), value.denominator
    power = math.floor((top.bit_length() - bottom.bit_length() - 1) * math.log10(2)) - 1  # never too high
    top, bottom = (top * 10**-power, bottom) if power < 0 else (top, bottom * 10**power)
    return power + len(str(top // bottom)) - 1


def _at_place(value: Fraction, place: int, rounding: Rounding) -> _Decimal:
    top, bottom = value.numerator * 10 ** max(-place, 0), value.denominator * 10 ** max(place, 0)
    if rounding == "nearest":
        return _Decimal((2 * top + bottom) // (2 * bottom), place)
    return _Decimal(top // bottom if rounding == "down" else -(-top // bottom), place)


def _significant(value: Fraction, digits: int, rounding: Rounding) -> _Decimal:
    if value == 0:
        return _Decimal(0, 0)
    rounded = _at_place(value, _magnitude(value) + 1 - digits, rounding)
    carried = abs(rounded.units) == 10**digits
    return _Decimal(rounded.units // 10, rounded.place + 1) if carried else rounded


def _terminating(value: Fraction, digits: int) -> _Decimal | None:
    """The number itself, if that many digits spell it out."""
    below = _significant(value, digits, "down")
    return below.trimmed() if below == _significant(value, digits, "up") else None


def _certified(value: Enclosure, digits: int, rounding: Rounding) -> _Decimal | None:
    """The rounding that every number in the enclosure shares, with fewer digits if it must."""
    if value.exact is None:
        width = value.hi - value.lo
        digits = min(digits, _magnitude(max(-value.lo, value.hi)) - _magnitude(width) + 1)
    if rounding != "nearest":
        return _significant(value.lo if rounding == "down" else value.hi, max(digits, 1), rounding)
    for count in range(digits, 0, -1):
        rounded = _significant(value.lo, count, rounding)
        if rounded == _significant(value.hi, count, rounding):
            return rounded
    return None


def decimal(value: Enclosure, digits: int, notation: Notation = "unicode", rounding: Rounding = "nearest") -> str:
    """The correctly rounded value, or a bound on it. An enclosure that fixes no digit is written as an interval."""
    if value.exact is not None and (whole := _terminating(value.exact, digits)):
        return whole.write(notation, exact=True)
    if rounded := _certified(value, digits, rounding):
        return rounded.write(notation)
    lo, hi = _significant(value.lo, 2, "down"), _significant(value.hi, 2, "up")
    return f"[{lo.write(notation)}, {hi.write(notation)}]"


def decimal_under(
    limit: int, value: Enclosure, digits: int, notation: Notation = "unicode", rounding: Rounding = "nearest"
) -> str:
    """Like `decimal`, but just under the limit the digits are those of the distance from it."""
    gap, opposite = Enclosure(limit - value.hi, limit - value.lo), _OPPOSITE[rounding]
    if 0 < gap.lo <= gap.hi < _NEAR:
        if notation != "plain":
            return f"{limit} {'−' if notation == 'unicode' else '-'} {decimal(gap, digits, notation, opposite)}"
        if rounded := _certified(gap, digits, opposite):
            return replace(rounded, units=limit * 10**-rounded.place - rounded.units).write(notation)
    return decimal(value, digits, notation, rounding)


def with_fraction(value: Enclosure, digits: int, write: Callable[[Enclosure, int], str] = decimal) -> str:
    """The decimal, and after it the exact value if that is a short fraction."""
    text = write(value, digits)
    if value.exact is None or value.exact.denominator == 1:
        return text
    fraction = fraction_text(value.exact)
    return f"{text}  (exactly {fraction})" if len(fraction) <= LONGEST_FRACTION else text


def rational(value: Fraction, notation: Notation = "unicode") -> str:
    """An exact number, as a decimal if that is short and otherwise as p/q."""
    if whole := _terminating(value, 30):
        return whole.write(notation, exact=True)
    return fraction_text(value).replace("-", "−" if notation == "unicode" else "-")


def json_number(value: Enclosure, digits: int = 17) -> dict[str, str]:
    """Two decimals that enclose the value, barely wider than the enclosure; `digits` serves for exact values."""
    if value.exact is not None:
        lo, hi = _significant(value.lo, digits + 3, "down"), _significant(value.hi, digits + 3, "up")
    else:
        place = _magnitude(value.hi - value.lo) - 1
        lo, hi = _at_place(value.lo, place, "down"), _at_place(value.hi, place, "up")
    ends = {"lo": lo.trimmed().write("plain", exact=True), "hi": hi.trimmed().write("plain", exact=True)}
    return ends if value.exact is None else {**ends, "exact": fraction_text(value.exact)}
