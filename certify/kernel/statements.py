"""What is claimed: a chain of relations, for every point of a list of ranges."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from certify.kernel.terms import Term, minus, substitute

# A set of signs is a bit mask. "The term is defined" is the claim that its sign lies in ANY.
NEGATIVE, NULL, POSITIVE = 1, 2, 4
NONPOSITIVE, NONZERO, NONNEGATIVE, ANY = NEGATIVE | NULL, NEGATIVE | POSITIVE, POSITIVE | NULL, 7
SIGN_NAMES = {"< 0": NEGATIVE, "= 0": NULL, "> 0": POSITIVE, "<= 0": NONPOSITIVE, "!= 0": NONZERO, ">= 0": NONNEGATIVE}
SIGN_NAMES["defined"] = ANY

Condition = tuple[Term, int]


def flipped(signs: int) -> int:
    """The signs of the negated value."""
    return signs & NULL | (POSITIVE if signs & NEGATIVE else 0) | (NEGATIVE if signs & POSITIVE else 0)


@dataclass(frozen=True, slots=True)
class Range:
    """The values of one variable. An end may use earlier variables; an infinite end is None, and open."""

    name: str
    lo: Term | None
    hi: Term | None
    lo_open: bool = False
    hi_open: bool = False
    integer: bool = False

    @property
    def ends(self) -> list[Term]:
        return [end for end in (self.lo, self.hi) if end is not None]

    def membership(self, value: Term) -> list[Condition]:
        """The conditions under which the value lies between the ends."""
        above = [] if self.lo is None else [(minus(value, self.lo), POSITIVE if self.lo_open else NONNEGATIVE)]
        below = [] if self.hi is None else [(minus(self.hi, value), POSITIVE if self.hi_open else NONNEGATIVE)]
        return above + below

    def at(self, values: Mapping[str, Term]) -> Range:
        """The range with values put in for the variables of its ends."""
        return replace(self, lo=self.lo and substitute(self.lo, values), hi=self.hi and substitute(self.hi, values))

    def __str__(self) -> str:
        lo, hi = self.lo or "-inf", self.hi or "inf"
        if self.integer:
            return f"{self.name} in {lo}..{hi}"
        return f"{self.name} in {'(' if self.lo_open else '['}{lo}, {hi}{')' if self.hi_open else ']'}"


@dataclass(frozen=True, slots=True)
class Statement:
    """At each point of the ranges every side is defined, and relations[i] holds between sides i and i + 1."""

    sides: tuple[Term, ...]
    relations: tuple[str, ...]
    ranges: tuple[Range, ...] = ()

    @property
    def claim(self) -> str:
        links = (f" {relation} {side}" for relation, side in zip(self.relations, self.sides[1:], strict=True))
        return str(self.sides[0]) + "".join(links)

    @property
    def conditions(self) -> list[Condition]:
        """The claim as signs of differences, the larger side first."""
        signs = {"=": NULL, "<": POSITIVE, ">": POSITIVE, "<=": NONNEGATIVE, ">=": NONNEGATIVE}
        return [
            (minus(right, left) if relation[0] == "<" else minus(left, right), signs[relation])
            for left, relation, right in zip(self.sides[:-1], self.relations, self.sides[1:], strict=True)
        ]

    def to_json(self) -> dict[str, Any]:
        return {"claim": self.claim, "for": [str(bounds) for bounds in self.ranges]}

    def __str__(self) -> str:
        return self.claim + ("  for " + "; ".join(map(str, self.ranges)) if self.ranges else "")
