"""Arguments of the Python functions that are text, or several texts."""

from collections.abc import Sequence

from certify.kernel.errors import InputError


def texts(argument: str | Sequence[str], what: str) -> tuple[str, ...]:
    items = tuple(argument) if isinstance(argument, list | tuple) else (argument,)
    if not all(isinstance(item, str) for item in items):
        raise InputError(f"{what} must be written as text")
    return tuple(map(str, items))
