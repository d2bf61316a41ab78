"""The optimal strategy: a probability of buying on each of the days 1 to B."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any, overload

from flint import fmpq

from certify.kernel.numbers import Enclosure, from_fmpq
from certify.problems.dsr.check import Optimum
from certify.problems.sampling import Floats, RandomDecision, Seed


def _share(part: int, whole: Fraction) -> Fraction:
    return from_fmpq(fmpq(part * whole.denominator, whole.numerator))  # Python's gcd takes quadratic time.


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
        if isinstance(index, slice):
            return [self[each] for each in range(len(self))[index]]
        day = range(1, len(self) + 1)[index]
        least, most, whole = self._optimum.least, self._optimum.most, self._optimum.whole
        if not least:
            return Enclosure.point(Fraction(day == len(self)))
        lo, hi = least[day] - most[day - 1], most[day] - least[day - 1]
        return Enclosure.point(_share(lo, whole)) if lo == hi else Enclosure(_share(lo, whole), _share(hi, whole))

    def _running_sums(self) -> list[float]:
        """The chance of having bought by each of the days 0 to B."""
        top, bottom = self._optimum.whole.as_integer_ratio()
        return [*([held * bottom / top for held in self._optimum.least[:-1]] or [0.0] * len(self)), 1.0]


@dataclass(frozen=True)
class RandomDay(RandomDecision):
    """Draw a day once. Rent until then, and buy at its start."""

    probabilities: Probabilities

    @cached_property
    def _bought(self) -> Floats:
        import numpy as np

        return np.array(self.probabilities._running_sums())

    def _quantiles(self, levels: Floats) -> Floats:
        # Level 0 gives the first day that has any chance.
        return self._bought.searchsorted(levels.clip(5e-324)).astype(float)

    def _chances(self, decisions: Floats) -> Floats:
        import numpy as np

        return np.take(self._bought, np.nan_to_num(decisions).clip(0, len(self.probabilities)).astype(np.intp))

    def sample(self, size: int | tuple[int, ...] | None = None, rng: Seed = None) -> Any:
        """Independent days, as integers: an array of this size, or one. `rng` is a Generator, or a seed for one."""
        return super().sample(size, rng).astype(int)
