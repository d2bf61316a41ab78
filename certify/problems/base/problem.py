"""What a problem supplies, and what the three then do alike: hold a solution, and evaluate a user's strategy."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice
from typing import Any, ClassVar, NamedTuple

from certify.kernel.errors import InputError
from certify.kernel.numbers import Enclosure
from certify.language.numbers import Number, read_digits, shown
from certify.problems.base.game import Game
from certify.problems.base.phrases import SHORT, latex_lines, latex_parameters, latex_value
from certify.problems.data import read_column
from certify.problems.reading.rules import Rows, Rules, Source
from certify.problems.risk import read_delta
from certify.problems.sampling import RandomDecision


class Words(NamedTuple):
    """How a problem is spoken of. A case is a season, or a top price. Names in braces are filled in."""

    title: str
    setting: str  # its parameters, in the heading of a figure
    case: str
    outcome: str
    promise: str  # what a ratio guarantees
    acted: str
    decision_axis: str
    case_axis: str
    ratio_title: str
    ratio_axis: str
    write_ratio: Callable[[Enclosure, int], str]


class Baselines(NamedTuple):
    """The ratios of the two classical strategies at a risk level. docs/strategies.md has the formulas.

    In ski rental every outcome costs at least the season, and the mean excess is the ratio at δ = 0, less 1, times the
    season. The tail holds at most all of that excess, and in the shortest season it holds all of it or consists of
    buyers alone. In one-max search the ratio at the quantile t >= δ is a quotient of two linear functions of e^(at), so
    it is largest at t = δ or t = 1.
    """

    deterministic: Enclosure
    rule: str  # what the deterministic strategy does
    risk_neutral: Enclosure | None  # None if it is unbounded.


class Problem(ABC):
    words: ClassVar[Words]
    game: ClassVar[type[Game]]

    @property
    @abstractmethod
    def rules(self) -> Rules: ...

    @abstractmethod
    def parameters(self, delta: Fraction) -> dict[str, Fraction]: ...

    @abstractmethod
    def baselines(self, delta: Fraction, digits: int) -> Baselines: ...

    @abstractmethod
    def solve(self, delta: Number, *, digits: int = 15) -> Solution: ...

    def evaluate(self, strategy: Source, delta: Number, *, normalize: bool = False, digits: int = 15) -> Evaluation:
        """The exact ratio of your own decisions: a mapping to probabilities, pairs, a data frame, or a file.

        The probabilities must sum to exactly 1, unless `normalize` is set to divide them by their sum. `digits` is
        the accuracy of the optimum.
        """
        from certify.problems.reading.sources import read_strategy  # `solve` starts faster without the readers.

        level, digits = read_delta(delta), read_digits(digits)
        rows, notes = read_strategy(strategy, self.rules, normalize=normalize)
        game = self.game(self.rules, rows, level)
        ratio, worst, attained = game.worst()
        try:
            optimum = self.solve(level, digits=digits)
        except InputError as limit:
            optimum, notes = None, (*notes, f"The optimum is past the solver's limits: {limit}.")
        found = None if ratio is None else ExactRatio(ratio)
        return Evaluation(self, level, rows, found, Fraction(worst, game.unit), attained, optimum, notes)


@dataclass(frozen=True, repr=False)
class Solution(ABC):
    """The optimal ratio and strategy at one δ, the paper's bounds, and the certificate that was accepted."""

    problem: Problem
    delta: Fraction
    ratio: Enclosure
    strategy: RandomDecision
    bounds: dict[str, Enclosure]
    certificate: dict[str, Any]

    @abstractmethod
    def advice(self, digits: int) -> Iterator[str]:
        """In plain words: the ratio, what to do, and what that guarantees."""

    @abstractmethod
    def ratio_curve(self) -> tuple[str, dict[float, float]]:
        """For a figure: a label, and the optimal ratio at enough risk levels."""

    def values(self) -> dict[str, Enclosure | Fraction]:
        """What was asked and what was found, by their names in tables and JSON."""
        return {**self.problem.parameters(self.delta), "ratio": self.ratio}

    def row(self) -> dict[str, Enclosure | Fraction]:
        return {**self.values(), **self.bounds}

    def fields(self, digits: int) -> dict[str, object]:
        deterministic, _, neutral = self.problem.baselines(self.delta, digits)
        baselines = {"deterministic": deterministic, "risk_neutral": neutral}
        return {**self.values(), "bounds": self.bounds, "baselines": baselines}

    def _swept(self, end: Fraction, *more: Fraction) -> dict[float, float]:
        """The optimal ratio up to `end`, past which it hardly varies, and at some more levels."""
        levels = [*(end * Fraction(step, 25) for step in range(26)), Fraction(1), *more]
        ratios = {float(delta): float(self.problem.solve(delta, digits=SHORT).ratio) for delta in levels}
        return ratios | {float(self.delta): float(self.ratio)}

    def __repr__(self) -> str:
        # Python refuses to print the exact values once they pass 4300 digits.
        return f"<{type(self).__name__} {' '.join(f'{name}≈{float(x)}' for name, x in self.values().items())}>"

    def _repr_latex_(self, *more: str) -> str:
        given = latex_parameters(**dict(islice(self.problem.parameters(self.delta).items(), 2)))  # δ, and B or θ
        return latex_lines(
            [rf"\text{{optimal ratio at }} {given}\text{{:}}\quad \alpha {latex_value(self.ratio)}", *more]
        )


class ExactRatio(Fraction):
    """A Fraction that can also be read like the Enclosure that `solve` returns."""

    __slots__ = ()

    @property
    def exact(self) -> Fraction:
        return Fraction(self)

    lo = hi = exact

    def __repr__(self) -> str:
        return repr(self.exact)


@dataclass(frozen=True, slots=True)
class Evaluation:
    """A strategy against its worst case, in the problem's own units.

    `strategy` holds each (decision, probability) of positive probability, sorted; a last decision of None is "never
    buy". `worst` is a season or a top price, and `attained` is False if the ratio is only approached there.

    `ratio` is None when it is unbounded. Then `worst` is 0 if ever shorter seasons are the cause, and otherwise a
    season past which the ratio grows without limit. `optimum` is None when it is past the solver's limits. `notes`
    says so, and says what was inferred in reading the strategy.
    """

    problem: Problem
    delta: Fraction
    strategy: Rows
    ratio: ExactRatio | None
    worst: Fraction
    attained: bool
    optimum: Solution | None
    notes: tuple[str, ...] = ()

    @property
    def gap(self) -> Enclosure | None:
        """The ratio minus the optimal ratio, if there are both."""
        if self.ratio is None or self.optimum is None:
            return None
        least, most = self.ratio - self.optimum.ratio.hi, self.ratio - self.optimum.ratio.lo
        return Enclosure(Fraction(0) if least < 0 <= most else least, most)  # No strategy beats the optimum.

    def ratios_at(self, points: Iterable[Number]) -> list[Fraction]:
        """The exact ratio in each of these seasons, or at each of these top prices."""
        cases = read_column(points, "points")
        for case in cases:
            self.problem.rules.require_case(case)
        game = self.problem.game(self.problem.rules, self.strategy, self.delta, cases)
        return [game.ratio(case) for case in game.cases]

    def fields(self) -> dict[str, object]:
        found = {"ratio": self.ratio, "worst": self.worst, "attained": self.attained}
        best = {"optimum": self.optimum and self.optimum.ratio, "gap": self.gap}
        return {**self.problem.parameters(self.delta), **found, **best, "notes": self.notes}

    def __repr__(self) -> str:
        ratio = "unbounded" if self.ratio is None else shown(self.ratio)
        return f"<Evaluation delta={shown(self.delta)} ratio={ratio} worst={shown(self.worst)}>"

    def _repr_latex_(self) -> str:
        value = r"= \infty" if self.ratio is None else latex_value(Enclosure.point(self.ratio))
        lines = [rf"\text{{ratio at }} {latex_parameters(delta=self.delta)}\text{{:}}\quad \alpha {value}"]
        if self.gap is not None:
            lines.append(rf"\text{{gap to the optimum:}}\quad \alpha - \alpha^* {latex_value(self.gap)}")
        return latex_lines(lines)
