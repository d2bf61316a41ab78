"""What the clauses of a domain say of each variable, gathered in the plain syntax."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace

from certify.kernel.errors import InputError
from certify.language.sentences.clauses import Clause, Piece, name_in, names_in, sides
from certify.language.sentences.cutting import split
from certify.language.sentences.phrases import CUSTOMARY_INTEGER, SIGN_OF_TYPE
from certify.language.sentences.sets import Numbers, between, read_sets

_INTEGRAL = {"integer", "integers", "natural", "naturals", "whole"}


@dataclass
class Facts:
    named: list[str] = field(default_factory=list)  # The variables that the domain introduces, in order.
    spans: dict[str, str] = field(default_factory=dict)
    unnamed: list[Numbers] = field(default_factory=list)  # From "on [0, 1]".
    conditions: list[str] = field(default_factory=list)
    definitions: list[Piece] = field(default_factory=list)
    is_integer: dict[str, bool] = field(default_factory=dict)
    counts: set[str] = field(default_factory=set)  # The claim sums or multiplies up to these.
    may_be_integer: set[str] = field(default_factory=set)
    may_lack_zero: set[str] = field(default_factory=set)

    def add(self, name: str, numbers: Numbers) -> None:
        if numbers.span and name in self.spans:
            raise InputError(f"{name} has two ranges; give it one")
        self.named.append(name)
        self.spans |= {name: numbers.span} if numbers.span else {}
        self.is_integer[name] = self.is_integer.get(name, False) or numbers.integer
        self.conditions += [condition.replace("@", name) for condition in numbers.conditions]
        self.may_lack_zero |= {name} if numbers.may_lack_zero else set()

    def add_types(self, name: str, types: Iterable[str]) -> None:
        self.named.append(name)
        for word in types:
            if word in SIGN_OF_TYPE:
                self.conditions.append(SIGN_OF_TYPE[word].replace("@", name))
            elif word.startswith(("natural", "whole")):
                self.add(name, Numbers(integer=True, may_lack_zero=True))
            elif word.startswith(("real", "integer")):
                self.add(name, Numbers(integer=word in _INTEGRAL))


def _subjects(piece: Piece) -> tuple[list[str], list[str]]:
    """The variables that a bound is about, and the others that stand alone in it."""
    parts, _ = sides(piece.text)
    names = [name for name in map(name_in, parts) if name]
    inner = [name for name in map(name_in, parts[1:-1]) if name] or names[:1]
    return inner, [name for name in names if name not in inner]


def _lists(pieces: list[Piece]) -> list[tuple[list[Piece], Piece]]:
    """Each piece with the bare names before it that it speaks of too: the x of `x, y > 0`."""
    found: list[tuple[list[Piece], Piece]] = []
    names: list[Piece] = []
    for piece in pieces:
        parts, relations = sides(piece.text)
        is_bound = len(relations) == 1 and name_in(parts[0]) and not names_in(parts[1]) & {n.text for n in names}
        shares = piece.is_name or is_bound or (piece.within and name_in(piece.text))
        if names and (not shares or (piece.types and (names[0].types or not piece.types_follow))):
            found.append((names[:-1], names[-1]))
            names = []
        if piece.is_name and not (piece.types and piece.types_follow):
            names.append(piece)
        else:
            found.append((names, piece))
            names = []
    return found + ([(names[:-1], names[-1])] if names else [])


def _with_both_ends(before: Piece | None, names: list[Piece], piece: Piece) -> Piece | None:
    """`0 < x, y, z < 1` bounds all three on both sides. With two names it may also be two bounds."""
    left, first = sides(before.text) if before and not before.within else ([], [])
    right, second = sides(piece.text)
    if not (len(first) == 1 and name_in(left[1]) and not names_in(left[0]) and name_in(right[0])) or piece.within:
        return None
    if len(second) != 1 or first[0][0] != second[0][0] or first[0][0] not in "<>" or piece.follows_and:
        return None
    if not names and left[1] != right[0]:
        both = " and ".join(f"{left[0]} {first[0]} {name} {second[0]} {right[1]}" for name in (left[1], right[0]))
        raise InputError(f"'{before}, {piece}' is ambiguous; write '{both}' or '{before} and {piece}'")
    return replace(piece, text=f"{left[0]} {first[0]} @ {second[0]} {right[1]}") if names else None


def _require_no_constant(piece: Piece) -> None:
    """In `a, b, c, d, e > 0` the last is not meant to be Euler's number."""
    parts = split(piece.text, ",") if piece.within else sides(piece.text)[0]
    for part in parts if piece.within or not names_in(piece.text) else parts[1:-1]:
        if part in ("e", "pi", "π"):
            raise InputError(f"{part!r} cannot name a variable; choose another letter")


def _gather_piece(facts: Facts, names: list[str], piece: Piece, plain: Callable[[str], str]) -> list[str]:
    """The variables that it is about."""
    _require_no_constant(piece)
    if piece.within:
        parts, relations = sides(piece.text)
        is_bounded = len(relations) == 1 and not names_in(parts[0])  # 1 <= n in ℕ
        facts.conditions += [piece.text] if is_bounded else []
        names = names + [name_in(part) for part in split(parts[1] if is_bounded else piece.text, ",")]
        sets = read_sets(piece.within, len(names), plain)
        if not piece.text:
            facts.unnamed += sets
        elif all(names):
            for name, numbers in zip(names, sets, strict=True):
                facts.add(name, numbers)
        elif len(names) > 1:
            raise InputError(f"'{piece}' is about several things, which must all be variables")
        else:
            facts.conditions.append(between(sets[0]).replace("@", f"({piece.text})"))
        return [name for name in names if name]
    if piece.is_name:
        return [*names, name_in(piece.text)]
    if piece.defines and not (names or piece.types):
        facts.definitions.append(piece)
        return []
    parts, relations = sides(piece.text)
    subjects, others = _subjects(piece)
    facts.conditions += [f"{name} {relations[0]} {parts[1]}" for name in names] + [piece.text]
    facts.named += names + subjects + others
    if piece.types and not subjects:
        raise InputError(f"name the variables of '{piece}' that are {' '.join(piece.types)}")
    return names + subjects


def _require_one_reach(listed: list[Piece], piece: Piece) -> None:
    """In `for all x and t > 0`, x may be any number."""
    is_everything = piece.within in ("ℝ", "R")
    if listed and piece.follows_and and not (piece.is_name or is_everything):
        name = listed[-1].text
        raise InputError(
            f"'{name} and {piece}' may bound {name} or leave it free; write '{name}, {piece}' or '{name} in R, {piece}'"
        )


def _enclosed(piece: Piece) -> str:
    """The variable that it bounds on both sides, if any."""
    parts, _ = sides(piece.text)
    if piece.within:
        return name_in(piece.text) if piece.within[0] in "[(" else ""
    return name_in(parts[1]) if len(parts) == 3 else ""


def _require_no_union(before: Piece | None, piece: Piece) -> None:
    """`for 0 < x < 2 and 1 < x < 3` may list two cases."""
    if not (before and (name := _enclosed(piece)) and name == _enclosed(before)):
        return
    if piece.follows_and or names_in(before.text) | names_in(piece.text) == {name}:
        raise InputError(f"{name} has two ranges, which may mean either or both; join them by 'or', or give it one")


def gather(facts: Facts, clause: Clause, plain: Callable[[str], str]) -> None:
    before: Piece | None = None
    said: set[str] = set()
    for listed, piece in _lists(clause.pieces):
        names = [name_in(other.text) for other in listed]
        types = (*(word for other in listed for word in other.types), *piece.types)
        is_plural = any(word.endswith("s") for word in types)
        if listed and listed[0].types and not (is_plural or piece.is_name or set(types) <= {"real", "number"}):
            raise InputError(
                f"'{' '.join(types)}' may be said of {names[0]} alone or of all in '{', '.join(names)}, {piece}'; "
                "say it of each, or write a plural such as 'integers' or 'positive numbers'"
            )
        _require_no_union(before, piece)
        if clause.role == "for":
            _require_one_reach(listed, piece)
        if before and (both := _with_both_ends(before, listed, piece)):
            names = [name_in(sides(before.text)[0][1]), *names, name_in(sides(piece.text)[0][0])]
            facts.conditions += [both.text.replace("@", name) for name in names]
            types += before.types
        else:
            if piece.is_name and not types and clause.role not in ("for", "let"):
                raise InputError(f"nothing is said of {piece}; give it a range, such as '{piece} in [0, 1]'")
            names = _gather_piece(facts, names, piece, plain)
        for name in names:
            facts.add_types(name, types)
        # "integers a >= 1, b >= 1" and "integers a < b" leave it open whether b is one.
        others = _subjects(piece)[1] if is_plural and _INTEGRAL.intersection(types) else []
        for name in others:
            if CUSTOMARY_INTEGER.fullmatch(name):
                facts.add(name, Numbers(integer=True))
        facts.may_be_integer.update(others, names if not types and "integers" in said else ())
        before, said = piece, set(types) if types and len(names) == 1 else set() if types else said
