"""Read the parameters that the problems share. Each error is one line that names the allowed range."""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache

from certify.kernel.errors import InputError
from certify.kernel.numbers import exact, fraction_text

MAX_DIGITS = 1000
MAX_CONTINUOUS_COST = 10**100
# Room to pass any exact phase transition back in as δ. Each of the B exact masses is longer than δ.
MAX_SKI_DIGITS = 10_000


def shown(value: Fraction) -> str:
    """A number as it stands in an error message, cut short if it is long."""
    text = fraction_text(value)
    return text if len(text) <= 40 else text[:37] + "..."


def at_most_digits(value: Fraction, name: str, digits: int, where: str = "") -> Fraction:
    if max(abs(value.numerator), value.denominator) > _power_of_ten(digits):
        raise InputError(f"{name} is past the limit of {digits} digits{where}")
    return value


@lru_cache(maxsize=8)
def _power_of_ten(digits: int) -> int:
    return int(10**digits)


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


def read_delta(value: object) -> Fraction:
    return read_number(value, "delta", 0, 1)


def read_digits(value: object) -> int:
    return read_integer(value, "digits", 1, MAX_DIGITS)
