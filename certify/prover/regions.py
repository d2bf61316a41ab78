"""The parts of its range on which a false claim in one variable does hold. Samples suggest them, and each is proved."""

import math
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from certify.kernel.errors import InputError, Rejected
from certify.kernel.numbers import precision, to_arb
from certify.kernel.reader import read_term
from certify.kernel.statements import Range
from certify.kernel.terms import Term, num
from certify.prover import numeric
from certify.prover.api import DEFAULT_BUDGET, Answer, prove_statement
from certify.prover.crossings import Mark, Run, Survey, position
from certify.prover.search import Failed, OutOfTime, Search
from certify.prover.strategy import strategy
from certify.prover.witnesses import written
from certify.workers.timeout import before

MAX_PIECES = 4
# The budget is cut into shares: some for the samples, and one for each attempt at a proof.
_SHARES, _SAMPLING_SHARES = 20, 4
# Only an undecided attempt uses up its share, so this is what bounds the wait.
_MOST_UNDECIDED = 5
_DIGITS, _FEWER_DIGITS = 6, 3
# Seconds in which a search that is out of time can still hand over what it has proved.
_GRACE = 0.25


class _End(NamedTuple):
    term: Term | None
    is_open: bool


def where_it_holds(answer: Answer, budget: int = DEFAULT_BUDGET, timeout: float | None = None) -> tuple[Answer, ...]:
    """Proofs of a refuted or undefined claim on parts of its one range, from left to right.

    Nothing follows about the rest of the range. A budget or a timeout that runs out only leaves parts out.
    """
    # The witness is empty if an end of the range has no value.
    if not answer.witness or len(answer.statement.ranges) != 1:
        return ()
    end = None if timeout is None else time.monotonic() + min(timeout, 10**7)
    try:
        return before(end and end + _GRACE, _Regions(answer, min(budget, 10**30) // _SHARES, end).find)
    except (TimeoutError, InputError):
        return ()


def witness_terms(answer: Answer) -> dict[str, Term]:
    return {name: read_term(text) for name, text in (answer.certificate or {}).get("witness", {}).items()}


def range_text(piece: Answer) -> str:
    """A piece's range, with decimals as decimals. It reads back as the same range."""
    (bounds,) = piece.statement.ranges
    lo, hi = _end_text(bounds.lo, "-inf"), _end_text(bounds.hi, "inf")
    if bounds.integer:
        return f"{bounds.name} in {lo}..{hi}"
    return f"{bounds.name} in {'(' if bounds.lo_open else '['}{lo}, {hi}{')' if bounds.hi_open else ']'}"


def _end_text(end: Term | None, infinity: str) -> str:
    if end is None:
        return infinity
    if end.op == "div" and end.args[0].op == "num" and (share := end.args[0].value).denominator > 1:
        return str(num(share.numerator) / (num(share.denominator) * end.args[1]))
    text, x = written(end), end.value
    if end.op == "num" and x.denominator > 16 and 10**20 % x.denominator == 0 and 1e-7 < abs(x) < 10**20:
        whole, part = divmod(int(abs(x) * 10**20), 10**20)
        return f"{'-' * (x < 0)}{whole}.{part:020d}".rstrip("0")
    return "-" + text[3:] if text.startswith("-1*") else text


def _magnitude(x: Fraction) -> int:
    return math.floor(numeric.fraction(to_arb(abs(x)).log() / to_arb(10).log()) + Fraction(1, 10**30))


def _inwards(x: Fraction, way: int, digits: int, width: Fraction | None) -> _End:
    """The next decimal past x. A narrow piece gets more digits."""
    power = _magnitude(x) + 1 - digits if x else -digits
    unit = Fraction(10) ** (min(power, _magnitude(width) - 2) if width else power)
    return _End(num(way * (math.floor(way * x / unit + Fraction(1, 10**9)) + 1) * unit), False)


class _Regions:
    def __init__(self, answer: Answer, share: int, deadline: float | None) -> None:
        self.answer, self.share, self.deadline = answer, share, deadline
        (self.bounds,) = answer.statement.ranges
        self.attempts: dict[Range, Answer | None] = {}
        self.pieces: dict[Run, Answer] = {}
        self.undecided = 0

    def find(self) -> tuple[Answer, ...]:
        search = Search(strategy, self.deadline)
        search.limit = _SAMPLING_SHARES * self.share
        with precision(numeric.SAMPLE_BITS), suppress(Failed, OutOfTime, InputError, Rejected, RecursionError):
            survey = Survey(search, self.answer.statement, witness_terms(self.answer)[self.bounds.name])
            settled: set[Run] = set()
            while len(self.pieces) < MAX_PIECES and (run := next((r for r in survey.runs() if r not in settled), None)):
                settled.add(run)
                self._settle(survey, run)
        return tuple(self.pieces[run] for run in sorted(self.pieces, key=lambda run: run.first.x))

    def _settle(self, survey: Survey, run: Run) -> None:
        """Prove the widest candidate that can be proved. A counterexample among the samples cuts the run in two."""
        for bounds in self._candidates(survey, run):
            if (answer := self._attempt(bounds)) is None:
                continue
            if answer.verdict == "proved":
                self.pieces[run] = answer
                return
            survey.fails_at(witness_terms(answer)[bounds.name])
            if run not in survey.runs():
                return

    def _attempt(self, bounds: Range) -> Answer | None:
        """None if it is undecided."""
        if bounds not in self.attempts:
            left = None if self.deadline is None else self.deadline - time.monotonic()
            spent = len(self.attempts) + _SAMPLING_SHARES >= _SHARES or self.undecided >= _MOST_UNDECIDED
            if spent or (left is not None and left <= 0):
                raise Failed
            self.attempts[bounds] = None
            with suppress(InputError):
                statement = replace(self.answer.statement, ranges=(bounds,))
                answer = prove_statement(statement, budget=self.share, timeout=left)
                self.undecided += answer.verdict == "undecided"
                # A proof on a part where no point meets the conditions would be no help.
                if answer.verdict != "undecided" and numeric.finds_a_point((bounds,), statement.given):
                    self.attempts[bounds] = answer
        return self.attempts[bounds]

    def _candidates(self, survey: Survey, run: Run) -> Iterator[Range]:
        """Exact ends, then decimals, and then well inside, away from ties and from infinity."""
        whole = self.bounds
        lo = _own(whole.lo, whole.lo_open) if run.before is None else survey.edge(run.first, run.before)
        hi = _own(whole.hi, whole.hi_open) if run.after is None else survey.edge(run.last, run.after)
        width = hi.x - lo.x if lo and hi else None
        ends = partial(self._ends, width=width)
        lows, highs = ends(lo, hi, 1, run.before is None), ends(hi, lo, -1, run.after is None)
        pairs = [(lows[i], highs[j]) for i, j in ((0, 0), (0, 1), (1, 0), (1, 1), (2, 2), (3, 3))]
        for (a, a_open), (b, b_open) in dict.fromkeys(pairs):
            room = 1 if a is None or b is None else position(b) - position(a)
            if room > 0 or (room == 0 and not a_open and not b_open):
                yield Range(whole.name, a, b, a_open, b_open, whole.integer)

    def _ends(self, mark: Mark | None, other: Mark | None, way: int, own: bool, width: Fraction | None) -> list[_End]:
        """Four choices for one end, the widest first. `way` points into the piece."""
        if mark is None:
            size = abs(other.x) + 1 if other else Fraction(1)
            reaches = 10 ** (_magnitude(size) + 2), math.floor(2 * size)
            return [_End(None, True)] * 2 + [_End(num(-way * reach), False) for reach in reaches]
        exact = _End(mark.exact, not mark.holds)
        if self.bounds.integer or (width == 0 and mark.exact is not None):
            return [exact] * 4
        near, far = (_inwards(mark.x, way, digits, width) for digits in (_DIGITS, _FEWER_DIGITS))
        if mark.exact is None:
            return [near, near, far, far]
        # Only the last choices give up an end that was typed, or 0, to which no decimal is next.
        return [exact, exact if own or not mark.x else near, *[exact if own and mark.holds else far] * 2]


def _own(end: Term | None, is_open: bool) -> Mark | None:
    return None if end is None else Mark(position(end), end, not is_open)
