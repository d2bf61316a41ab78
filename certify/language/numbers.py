"""Numbers as people give them, read exactly. Each error is one line that names what is allowed."""

import re
import sys
from decimal import Decimal
from fractions import Fraction
from numbers import Rational, Real

from flint import fmpq, fmpz

from certify.kernel.errors import InputError, PastLimit
from certify.kernel.numbers import MAX_NUMBER_DIGITS, Enclosure, fraction_text, from_fmpq

MAX_DIGITS = 1000

Number = int | float | str | Fraction | Decimal
_DECIMAL = re.compile(r"([+-]?)(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?(?:[eE]([+-]?[0-9]+))?")


def _decimal(text: str) -> fmpq | None:
    match = _DECIMAL.fullmatch(text.strip())
    if match is None:
        return None
    sign, whole, places, exponent = match.groups("")
    if len(exponent) > 9 or len(whole + places) + abs(int(exponent or 0)) > MAX_NUMBER_DIGITS:
        raise PastLimit(f"the number {text[:20]} is past the limit of {MAX_NUMBER_DIGITS} digits")
    # fmpz reads integers of any length; int() stops at 4300 digits.
    value = fmpz(whole + places) * fmpq(10) ** (int(exponent or 0) - len(places))
    return -value if sign == "-" else value


def _text(value: object) -> str:
    """NumPy's str() obeys its print options, which can drop digits."""
    numpy = sys.modules.get("numpy")
    return str(numpy.format_float_scientific(value) if numpy and isinstance(value, numpy.floating) else value)


def exact(value: object, name: str = "a number") -> Fraction:
    """Read 0.9, "9/10", "90%" or "9e-1" exactly. A float means its shortest decimal."""
    if type(value) is Fraction:
        return value
    if isinstance(value, int | Rational) and not isinstance(value, bool):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, Enclosure):
        if value.exact is None:
            raise InputError(f"{name} must be exact, and this enclosure is not; give its lo, its hi or its float()")
        return value.exact
    if isinstance(value, str | Real | Decimal):
        text = _text(value).strip().replace("−", "-")
        top, slash, bottom = text.removesuffix("%").partition("/")
        numerator, denominator = _decimal(top), _decimal(bottom) if slash else fmpq(1)
        if numerator is not None and denominator:
            return from_fmpq(numerator / denominator / (100 if text.endswith("%") else 1))
    found = repr(value)[:40] if isinstance(value, str | Real | Decimal | None) else f"a {type(value).__name__}"
    raise InputError(f"{name} must be written like 0.9, 9/10, 90% or 9e-1, not {found}")


def shown(value: Fraction) -> str:
    """A number as it stands in an error message, cut short if it is long."""
    text = fraction_text(value)
    return text if len(text) <= 40 else text[:37] + "..."


def at_most_digits(value: Fraction, name: str, digits: int, where: str = "") -> Fraction:
    if max(abs(value.numerator), value.denominator) > fmpz(10) ** digits:
        raise InputError(f"{name} is past the limit of {digits} digits{where}")
    return value


def read_number(value: object, name: str, lowest: Fraction | int, highest: Fraction | int) -> Fraction:
    number = exact(value, name)
    if not lowest <= number <= highest:
        raise InputError(f"{name} must be from {lowest} to {highest}, not {shown(number)}")
    return number


def read_integer(value: object, name: str, lowest: int, highest: int) -> int:
    """A whole number, written in any way that `exact` reads: 1000, "1e3" or 1000.0."""
    number = exact(value, name)
    if number.denominator != 1 or not lowest <= number <= highest:
        raise InputError(f"{name} must be a whole number from {lowest} to {highest}, not {shown(number)}")
    return number.numerator


def read_digits(value: object) -> int:
    return read_integer(value, "digits", 1, MAX_DIGITS)
