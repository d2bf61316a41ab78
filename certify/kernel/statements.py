"""What is claimed: a chain of relations or a formula, at every point of some ranges that meets some conditions."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial, reduce
from typing import Any

from certify.kernel import terms
from certify.kernel.errors import InputError
from certify.kernel.terms import INFINITIES, ONE, RELATIONS, ZERO, Term, call, compound, minus, substitute
from certify.kernel.work import charge

# A set of signs is a bit mask. "The term is defined" is the claim that its sign lies in ANY.
NEGATIVE, NULL, POSITIVE = 1, 2, 4
NONPOSITIVE, NONZERO, NONNEGATIVE, ANY = NEGATIVE | NULL, NEGATIVE | POSITIVE, POSITIVE | NULL, 7
SIGN_NAMES = {"< 0": NEGATIVE, "= 0": NULL, "> 0": POSITIVE, "<= 0": NONPOSITIVE, "!= 0": NONZERO, ">= 0": NONNEGATIVE}
SIGN_NAMES["defined"] = ANY

Condition = tuple[Term, int]


def flipped(signs: int) -> int:
    """The signs of the negated value."""
    return signs & NULL | (POSITIVE if signs & NEGATIVE else 0) | (NEGATIVE if signs & POSITIVE else 0)


_OPPOSITE = {"<": ">=", "<=": ">", "=": "!=", "and": "or"}
_OPPOSITE |= {opposite: op for op, opposite in _OPPOSITE.items()}


def arctangent(limit: Term) -> Term:
    """The limit of the arctangent, which is pi/2 exactly if the limit itself is infinite."""
    name = terms.unused(limit.variables)
    return terms.bind("limit", call("atan", terms.opened(limit, terms.var(name))), name, limit.parts[1], way=limit.name)


def gap(left: Term, relation: str, right: Term) -> Condition:
    """A relation as the sign of a difference, the larger side first."""
    if left in INFINITIES or right in INFINITIES:
        if left.op != "limit" or relation not in ("=", "!="):
            raise InputError("only a limit can be infinite; write limit(...) = inf")
        left, right = arctangent(left), terms.PI / (2 if right is terms.INFINITY else -2)
    if relation[0] == "<":
        return minus(right, left), flipped(SIGN_NAMES[f"{relation} 0"])
    return minus(left, right), SIGN_NAMES[f"{relation} 0"]


def condition(formula: Term) -> Condition:
    """It holds exactly where the formula has a value and is true."""
    return gap(formula.parts[0], formula.op, formula.parts[1]) if formula.op in RELATIONS else (formula, POSITIVE)


def negated(formula: Term) -> Term:
    """It has a value where the formula has one."""
    return compound(_OPPOSITE[formula.op], *(formula.parts if formula.op in RELATIONS else map(negated, formula.parts)))


def conjuncts(formula: Term) -> list[Term]:
    charge(2)
    return [leaf for part in formula.parts for leaf in conjuncts(part)] if formula.op == "and" else [formula]


def alternatives(node: Term) -> tuple[Term, ...]:
    """`if`, `and` or `or` as a condition and two branches. Only the branch that is taken needs a value."""
    first, second = node.parts[:2]
    return {"and": (first, second, ZERO), "or": (first, ONE, second)}.get(node.op, node.parts)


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
    """At each point of the ranges at which all that is `given` has a value and holds, the claim does too.

    The claim is a chain, with relations[i] between sides i and i + 1, or else one side that is an `and` or an `or`.
    """

    sides: tuple[Term, ...]
    relations: tuple[str, ...]
    ranges: tuple[Range, ...] = ()
    given: tuple[Term, ...] = ()

    @property
    def claim(self) -> str:
        links = (f" {relation} {side}" for relation, side in zip(self.relations, self.sides[1:], strict=True))
        return str(self.sides[0]) + "".join(links)

    @property
    def links(self) -> list[tuple[Term, str, Term]]:
        return list(zip(self.sides[:-1], self.relations, self.sides[1:], strict=True))

    @property
    def conditions(self) -> list[Condition]:
        return [gap(*link) for link in self.links] or [condition(self.sides[0])]

    @property
    def formula(self) -> Term:
        links = [compound(relation, left, right) for left, relation, right in self.links]
        return reduce(partial(compound, "and"), links or self.sides)

    def at(self, values: Mapping[str, Term]) -> Statement:
        """The claim and its conditions with values put in, and no ranges."""
        sides, given = (tuple(substitute(term, values) for term in group) for group in (self.sides, self.given))
        return Statement(sides, self.relations, (), given)

    def to_json(self) -> dict[str, Any]:
        given = {"given": list(map(str, self.given))} if self.given else {}
        return {"claim": self.claim, "for": [str(bounds) for bounds in self.ranges], **given}

    def __str__(self) -> str:
        lists = (("for", self.ranges), ("given", self.given))
        return self.claim + "".join(f"  {word} " + "; ".join(map(str, items)) for word, items in lists if items)
