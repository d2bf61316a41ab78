"""Numbers as Python holds them: lists, arrays, mappings and pandas objects, which are known by their methods."""

from collections import Counter
from collections.abc import Iterable, KeysView, Set
from fractions import Fraction
from typing import Any

from certify.kernel.errors import InputError
from certify.language.numbers import exact

_ROUNDING = Fraction(1, 10**6)  # float32 keeps about seven digits.


def is_labelled(data: object) -> bool:
    return hasattr(data, "keys")  # A pandas Series is no Mapping.


def is_listed(data: object) -> bool:
    """Text, mappings and sets can be iterated too, but not to the list that the caller meant."""
    unordered = isinstance(data, Set) and not isinstance(data, KeysView)
    other = unordered or is_labelled(data) or isinstance(data, str | bytes)
    return isinstance(data, Iterable) and not other and getattr(data, "ndim", 1) == 1


def unwrapped(column: Any) -> Any:
    """pandas widens a float32 as it hands it out, which adds false digits. Its array does not."""
    return column.to_numpy() if hasattr(column, "to_numpy") else column


def pairs(data: Any) -> Any:
    """Each label with its entry. Data without labels is left as it is."""
    if not is_labelled(data):
        return data
    return zip(unwrapped(data.keys()), unwrapped(data), strict=True) if hasattr(data, "to_numpy") else data.items()


def read_column(column: Any, name: str) -> list[Fraction]:
    column = unwrapped(column)
    if not is_listed(column):
        raise InputError(f"{name} must be an ordered list or a one-dimensional array, not a {type(column).__name__}")
    kind = getattr(getattr(column, "dtype", None), "kind", None)
    if kind in ("c", "m", "M", "V"):  # NumPy counts a duration as an integer, whatever its unit.
        raise InputError(f"{name} must hold real numbers, not {column.dtype}")
    if kind in ("b", "S"):
        column = column.astype(int) if kind == "b" else [entry.decode("latin-1") for entry in column]
    return [x if type(x) is Fraction else exact(x, f"{name}[{index}]") for index, x in enumerate(column)]


def aligned(values: Any, probabilities: Any) -> tuple[Any, Any]:
    """If both have labels, the two as columns with their entries in the order of the values' labels."""
    if not all(is_labelled(data) and getattr(data, "ndim", 1) == 1 for data in (values, probabilities)):
        return values, probabilities
    ours, theirs = list(values.keys()), list(probabilities.keys())
    values, chances = (data if hasattr(data, "to_numpy") else list(data.values()) for data in (values, probabilities))
    if ours == theirs:
        return values, chances
    counts = Counter(ours), Counter(theirs)
    if odd := [repr(label)[:40] for label in counts[0] | counts[1] if not counts[0][label] == counts[1][label] == 1]:
        cause = f"these are missing from one, or repeated: {', '.join(odd[:5])}{', ...' * (len(odd) > 5)}"
        raise InputError(f"values and probabilities are paired by their labels, and {cause}")
    by_label = dict(zip(theirs, read_column(chances, "probabilities"), strict=True))
    return values, [by_label[label] for label in ours]


def rounding_remark(total: Fraction) -> str:
    """For the message that probabilities do not sum to 1, if they come as near as floats do."""
    return " (they seem to be rounded, as floats are)" if abs(total - 1) < _ROUNDING else ""
