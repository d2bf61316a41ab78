"""What an account of a proof is made of, in any medium."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from certify.kernel.statements import Condition, Range
from certify.kernel.terms import Term, var
from certify.report.text.outline_tree import Scope

SPECIAL = "as a special case"


@dataclass(frozen=True)
class Function:
    """A term that needs a letter. Each medium gives it one when it first mentions it."""

    term: Term
    variables: tuple[str, ...]


class Approach(NamedTuple):
    variable: str
    end: Term | None
    is_lower: bool


@dataclass(frozen=True)
class Name:
    """A function or a derivative of one, perhaps at other values of its variables, or its limit at an end."""

    function: Function
    slopes: tuple[tuple[str, Term], ...] = ()  # Each variable, with the derivative as the kernel wrote it.
    at: tuple[tuple[str, Term], ...] = ()
    limit: Approach | None = None

    @property
    def arguments(self) -> list[Term]:
        return [dict(self.at).get(name, var(name)) for name in self.function.variables]


class Sign(NamedTuple):
    term: Term | Name
    signs: int


Phrase = Sequence[str | Term | Name | Sign]


@dataclass(eq=False)
class Point:
    """On the scope, `name` = `term` = `form` has the signs. `facts` come first, and then `parts`."""

    scope: Scope
    term: Term
    signs: int
    steps: int = 1
    name: Name | None = None
    form: Term | None = None
    letters: dict[Term, Name] = field(default_factory=dict)  # What stands for parts of the form and of the reason.
    also: list[Condition] = field(default_factory=list)  # What else follows for the same reason.
    facts: list[Point] = field(default_factory=list)
    parts: list[Point] = field(default_factory=list)
    reason: Phrase = ()
    kind: Literal["plain", "cases", "induction", "shape", "instance", "void"] = "plain"
    bound: str = ""  # What the reason and the parts call the variable of its sums, integrals or limits.
    is_rest: bool = False  # It is about what the other cases leave of its scope.
    is_routine: bool = False  # A side condition that takes no argument.
    is_obvious: bool = False  # Not even a full proof would state it.

    @property
    def is_simple(self) -> bool:
        return not self.facts and not self.parts

    @property
    def defines(self) -> bool:
        return self.name == Name(self.name.function) and self.name.function.term is self.term if self.name else False


def listed(items: Iterable[Term | Name | Sign | Phrase]) -> Phrase:
    phrases = [[item] if isinstance(item, Term | Name | Sign) else item for item in items]
    joints = ["", *[", "] * (len(phrases) - 2), " and "]
    return [piece for joint, words in zip(joints, phrases, strict=False) for piece in (joint, *words)]


def in_use(scope: Scope, names: Iterable[str]) -> Scope:
    """Without the ranges that have no bearing on these variables. One with a moving end restricts the others."""
    used = set(names).union(*(item.variables for item in scope if isinstance(item, Term)))
    for bounds in reversed(scope):
        if isinstance(bounds, Range) and (others := [end.variables for end in bounds.ends if end.variables]):
            used.update([bounds.name], *others)
    return tuple(item for item in scope if isinstance(item, Term) or item.name in used)


def omitted(steps: int) -> str:
    return f"by {steps} machine-checked steps that are not shown"


class Letters(dict[Function, str]):
    """A letter for each function, from its first mention. None starts a variable's name, as f does that of f_1."""

    def __init__(self, variables: Iterable[str]) -> None:
        taken = {name[0] for name in variables if not name[1:2].isalpha()}
        self.free = [letter for letter in "fghpqr" if letter not in taken]
        self.free = self.free or [letter for letter in "FGHPQR" if letter not in taken]
        self.free = self.free or ["f" * (max(map(len, variables)) + 1)]

    def __missing__(self, function: Function) -> str:
        rounds, place = divmod(len(self), len(self.free))
        return self.setdefault(function, f"{self.free[place]}{rounds or ''}")
