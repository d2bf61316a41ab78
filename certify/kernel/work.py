"""The meter that bounds a replay. It can only stop one, so no verdict rests on these estimates.

A unit is meant to take about a microsecond. Work is charged before it is done, and the same whether or not a cache
spares it, so a certificate costs the same in every run. Outside `metering` nothing is counted.
"""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import lru_cache
from math import inf, isqrt
from typing import Any, TypeVar

from certify.kernel.errors import Unchecked

_T = TypeVar("_T")
# For whoever writes a certificate, and can pad it: half an hour, or sixteen million characters.
MOST_WORK = 2 * 10**9


class Exhausted(Exception):
    """It is no Rejected, so that nothing which tries another way after a failure goes on."""


@dataclass(slots=True)
class Meter:
    allowance: float
    spent: int = 0
    paid: dict[Hashable, Any] = field(default_factory=dict)


_METER: ContextVar[Meter | None] = ContextVar("meter", default=None)
running = _METER.get


def charge(units: int) -> None:
    if (meter := running()) is not None:
        meter.spent += units
        if meter.spent > meter.allowance:
            raise Exhausted


@contextmanager
def metering(allowance: int | None = None) -> Iterator[Meter]:
    """Count this thread's work, and raise Unchecked past the allowance. A meter that is already running goes on."""
    token = _METER.set(meter := running() or Meter(allowance or MOST_WORK))
    try:
        yield meter
    except Exhausted:
        raise Unchecked(f"the replay is past the limit of {meter.allowance} units of work") from None
    finally:
        _METER.reset(token)


def remembered(function: Callable[..., _T], most: int) -> Callable[..., _T]:
    """The function with a cache. Each replay pays once for each result, whoever worked it out."""

    @lru_cache(maxsize=most)
    def measured(*args: Hashable) -> tuple[_T, int]:
        outer = running()
        token = _METER.set(meter := Meter(outer.allowance - outer.spent if outer else inf))
        try:
            return function(*args), meter.spent
        except Exception:
            if outer:  # A failure is not cached, and is paid for each time.
                outer.spent += meter.spent
            raise
        finally:
            _METER.reset(token)

    def paying(*args: Hashable) -> _T:
        paid = meter.paid if (meter := running()) else {}
        if (function, args) not in paid:
            paid[function, args], units = measured(*args)
            charge(units)
        return paid[function, args]  # type: ignore[no-any-return]

    return paying


def products(count: int, bits: int) -> int:
    """The units for so many multiplications of numbers with so many bits."""
    words = bits // 128
    return count * (1 + words * isqrt(words) // 3) // 16
