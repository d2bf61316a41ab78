"""The optimal strategy: a probability of buying on each of the days 1 to B."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import overload

from certify.kernel.numbers import Enclosure
from certify.kernel.solvers.dsr import Optimum


@dataclass(frozen=True, slots=True)
class Probabilities(Sequence[Enclosure]):
    """Day 1 first. Each is worked out when asked for, since reducing B long fractions costs more than solving."""

    _optimum: Optimum = field(repr=False)

    def __len__(self) -> int:
        return self._optimum.cost

    @overload
    def __getitem__(self, index: int) -> Enclosure: ...
    @overload
    def __getitem__(self, index: slice) -> list[Enclosure]: ...
    def __getitem__(self, index: int | slice) -> Enclosure | list[Enclosure]:
        days = range(1, len(self) + 1)
        if isinstance(index, slice):
            return [self._on(day) for day in days[index]]
        return self._on(days[index])

    def _on(self, day: int) -> Enclosure:
        least, most, whole = self._optimum.least, self._optimum.most, self._optimum.whole
        if not least:
            return Enclosure.point(Fraction(day == len(self)))
        lo, hi = least[day] - most[day - 1], most[day] - least[day - 1]
        return Enclosure.point(lo / whole) if lo == hi else Enclosure(lo / whole, hi / whole)


@dataclass(frozen=True, slots=True)
class RandomDay:
    """Draw a day once. Rent until then, and buy at its start."""

    probabilities: Probabilities
