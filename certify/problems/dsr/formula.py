"""The optimum for every δ at once, as pieces a + b/(1 - δ).

G(s) is the mass on days 1..s, in units of the tail, as in docs/discrete-ski-rental.md. A piece holds on its interval:

1. At each end, the kernel accepts a strategy that is tight in every season.
2. Season s has its edge on day k if G(k - 1) <= G(s) - 1 <= G(k), and on day 0 if G(s) <= 1. An exact comparison
   requires each season to have an edge that is common to both ends. A missing or misplaced breakpoint fails here.
3. The G with given edges form a convex set. On it, each min and each positive part in the season's constraint keeps to
   one branch, so CVaR is linear in G. Every mix of the two ends is therefore tight, and both its ratio and its total
   1/(1 - δ) are the same mix of theirs. That makes the ratio linear in 1/(1 - δ), and tightness makes it optimal.

Neighbouring pieces share an end, so the formula is continuous.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from fractions import Fraction
from itertools import pairwise
from math import prod
from typing import NamedTuple

from certify.kernel.numbers import Enclosure, fraction_text
from certify.language.numbers import Number, exact
from certify.problems.certificates import require
from certify.problems.dsr.check import greedy
from certify.problems.dsr.search import greedy_on_piece, search
from certify.problems.risk import read_delta
from certify.report.text.digits import LONGEST_FRACTION, decimal

# The pieces grow like B^2, and their digits like B log B.
MAX_FORMULA_COST = 100


@dataclass(frozen=True, slots=True)
class Piece:
    """The optimal ratio is a + b/(1 - δ) for δ from `start` to `end`, both included. Where b is 0, it is a."""

    start: Fraction
    end: Fraction
    a: Fraction
    b: Fraction


@dataclass(frozen=True, slots=True)
class DiscreteFormula:
    """The pieces cover [0, 1] in order. The last is the constant 2 - 1/B, from the phase transition on."""

    B: int
    pieces: tuple[Piece, ...]

    @property
    def threshold(self) -> Fraction:
        return self.pieces[-1].start

    def ratio(self, delta: Number) -> Fraction:
        level = read_delta(delta)
        piece = self.pieces[bisect_left(self.pieces, level, key=lambda piece: piece.end)]
        return piece.a + piece.b / (1 - level) if piece.b else piece.a

    def fields(self) -> dict[str, object]:
        return {"B": Fraction(self.B), "threshold": self.threshold, "pieces": map(asdict, self.pieces)}

    def lines(self, digits: int) -> Iterator[str]:
        """Fractions if all are short, and otherwise decimals throughout."""
        values = [value for piece in self.pieces for value in (piece.end, piece.a, piece.b)]
        short = all(len(fraction_text(value)) <= LONGEST_FRACTION for value in values)

        def write(value: Fraction) -> str:
            return fraction_text(value).replace("-", "−") if short else decimal(Enclosure.point(value), digits)

        rows = [("δ from", "to", "a", "b")]
        rows += [(write(piece.start), write(piece.end), write(piece.a), write(piece.b)) for piece in self.pieces]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        yield f"Discrete ski rental with B = {self.B}: the optimal ratio is a + b/(1 − δ)"
        for row in rows:
            yield "  " + "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip()
        yield "\nThe last row starts at the phase transition. From there on the ratio is a, by buying on day B."
        if not short:
            yield "The numbers are rounded; --json has the exact fractions."

    def __repr__(self) -> str:
        return f"<DiscreteFormula B={self.B} pieces={len(self.pieces)} threshold≈{float(self.threshold)}>"


def breakpoints(cost: int) -> Iterator[Fraction]:
    """Candidates for the ends of the pieces: raise the ratio, and stop wherever a day drops out of a season's tail."""
    # A season's tail reaches back to this day; 0 stands for the renters. At δ = 0 only season B has none of them.
    edges = [0] * cost + [1]
    days, highest = range(1, cost + 1), 1 - Fraction(1, cost)
    yield Fraction(0)
    while True:
        lengths = [day - edges[day] if edges[day] else cost - 1 for day in days]
        scale = prod(lengths)
        base = list(greedy_on_piece(lengths, -(cost - 1) * scale, 0, scale))
        slope = list(greedy_on_piece(lengths, 0, scale, 0))
        # Each is ratio - 1 at G[day] = G[edge] + 1, as a pair: reducing them all would be most of the work.
        drops = {day: (scale + base[edges[day]] - base[day], slope[day] - slope[edges[day]]) for day in days}
        top, bottom = highest.numerator, highest.denominator
        for above, below in drops.values():
            if above * bottom < top * below:
                top, bottom = above, below
        excess = Fraction(top, bottom)
        yield 1 - scale / (base[-1] + slope[-1] * excess)
        if excess == highest:
            return
        for day, (above, below) in drops.items():
            edges[day] += above * bottom == top * below


class _Corner(NamedTuple):
    """A tight strategy. Season s can have its tail's edge on any day from edges[s][0] to edges[s][1]."""

    delta: Fraction
    ratio: Fraction
    edges: list[tuple[int, int]]


def _corner(cost: int, delta: Fraction) -> _Corner:
    certificate, optimum = search(cost, delta, 1)
    require(optimum.ratio.exact is not None and delta <= optimum.threshold.lo, "a breakpoint is not a tight optimum")
    # At the phase transition, the masses that the kernel found tight are those of its pass at 2 - 1/B.
    scale = int(exact(certificate["proof"]["scale" if optimum.least else "threshold_scale"]))
    held = optimum.least or greedy(cost, optimum.ratio.lo, scale)[0]
    edges = [(bisect_left(held, mass - scale), bisect_right(held, mass - scale)) for mass in held]
    return _Corner(delta, optimum.ratio.lo, edges)


def _join(left: _Corner, right: _Corner) -> Piece:
    """Where two tight strategies share each season's edge, CVaR is linear between them, so every mix is tight too."""
    require(left.delta < right.delta, "the breakpoints are out of order")
    shared = all(a <= d and c <= b for (a, b), (c, d) in zip(left.edges, right.edges, strict=True))
    require(shared, "a season's tail changes its edge inside a piece")
    b = (right.ratio - left.ratio) / (1 / (1 - right.delta) - 1 / (1 - left.delta))
    return Piece(left.delta, right.delta, left.ratio - b / (1 - left.delta), b)


def establish(cost: int, levels: Sequence[Fraction]) -> DiscreteFormula:
    """The formula with these breakpoints, which are not trusted: a missing or misplaced one raises Rejected."""
    corners, highest = [_corner(cost, delta) for delta in levels], 2 - Fraction(1, cost)
    require(levels[0] == 0 and corners[-1].ratio == highest, "the pieces must run from 0 to the phase transition")
    constant = Piece(levels[-1], Fraction(1), highest, Fraction(0))
    return DiscreteFormula(cost, (*(_join(left, right) for left, right in pairwise(corners)), constant))
