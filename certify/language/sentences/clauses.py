"""Group the parts of a text into clauses, each a list of formulas with the types that are said of them."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from certify.kernel.errors import InputError
from certify.kernel.terms import RELATIONS
from certify.language.names import NOT_VARIABLES, WORDS
from certify.language.sentences.cutting import Part, has_relation, split
from certify.language.tokens import tokens

_LETTERS = {"formula": "F", "type": "t", "be": "b", "article": "a"}
# "positive reals x", "x > 0 real", "x be a real number", "n is an integer greater than 1".
_PIECE = re.compile("a?t*F|a?t*Fb?a?t+|Fb?(?:a?t+)?b?F|a?t+")
_OPENING = ("for", "if", "let", "with", "on", "then", "implies", ":", ".")


def sides(text: str) -> tuple[list[str], list[str]]:
    """A chain's sides and relations. Formulas that are joined by `and` or `or` are one side."""
    found, relations, start, depth = [], [], 0, 0
    for token in tokens(text):
        depth += (token.text in ("(", "[", "{")) - (token.text in (")", "]", "}"))
        if depth == 0 and token.text in ("and", "or"):
            return [text], []
        if depth == 0 and token.text in RELATIONS:
            found.append(text[start : token.start].strip())
            relations.append(token.text)
            start = token.end
    return [*found, text[start:].strip()], relations


def name_in(text: str) -> str:
    """The name that is all of the text, or else nothing."""
    first, *rest = tokens(text)
    return first.text if first.kind == "name" and len(rest) == 1 and first.text not in NOT_VARIABLES else ""


def names_in(text: str) -> set[str]:
    found = tokens(text)
    calls = {index for index, token in enumerate(found[:-1]) if token.text in WORDS and found[index + 1].text == "("}
    names = {token.text for index, token in enumerate(found) if token.kind == "name" and index not in calls}
    return names - NOT_VARIABLES - {"and", "or"}


@dataclass(frozen=True)
class Piece:
    """A formula, or a list of names, in the plain syntax; `within` is the set that it is said to lie in, as typed."""

    text: str
    within: str = ""
    types: tuple[str, ...] = ()
    follows_and: bool = False
    types_follow: bool = False

    def __str__(self) -> str:
        return f"{self.text} in {self.within}" if self.within else self.text

    @property
    def is_name(self) -> bool:
        return not self.within and bool(name_in(self.text))

    @property
    def defines(self) -> str:
        """The name that it could define: `c = 2` or `f(x) = x^2`."""
        parts, relations = sides(self.text)
        if self.within or relations != ["="]:
            return ""
        head, bracket, parameters = parts[0].removesuffix(")").partition("(")
        is_function = bracket and all(map(name_in, parameters.split(",")))
        name = name_in(head) if is_function or not bracket else ""
        return "" if name in names_in(parts[1]) or (bracket and name in WORDS - {"gamma"}) else name

    @property
    def is_simple(self) -> bool:
        """Whether it only says where variables lie."""
        if self.within or self.types or self.is_name:
            return bool(self.types) or all(map(name_in, self.text.strip("()").split(",")))
        parts, relations = sides(self.text)
        moving = [part for part in parts if names_in(part)]
        if len(parts) == 3 and name_in(parts[1]) and name_in(parts[1]) not in names_in(parts[0]) | names_in(parts[2]):
            return not all(map(names_in, parts))
        bare = [re.sub(r"^abs\(\s*(.*?)\s*\)$", r"\1", part) for part in moving]
        return bool(relations and moving) and all(map(name_in, bare)) and len(set(bare)) == len(bare)

    @property
    def is_constraint(self) -> bool:
        """Whether it is an equation such as a + b = 1."""
        parts, relations = sides(self.text)
        return relations == ["="] and not names_in(parts[1]) and len(names_in(parts[0])) > 1


@dataclass
class Clause:
    role: str  # The kind of phrase that opens it; "" at the start of a sentence.
    pieces: list[Piece] = field(default_factory=list)
    follows_and: bool = False


def _piece(parts: list[Part], role: str, plain: Callable[[str], str]) -> Piece:
    shape = "".join(_LETTERS[kind] for kind, _ in parts)
    if shape[0] == "a" and "F" not in shape:
        parts, shape = [Part("formula", "a"), *parts[1:]], "F" + shape[1:]
    formulas = [text for kind, text in parts if kind == "formula"]
    if len(formulas) == 1 and "Fa" in shape and formulas[0].rstrip()[-1] in "<>=≤≥+-*/":
        formulas[0] += " a"
    goes_on = len(formulas) < 2 or (has_relation(formulas[1].split()[0]) and not has_relation(formulas[0]))
    if not (_PIECE.fullmatch(shape) and goes_on):
        raise InputError(f"cannot read {' '.join(text.strip() for _, text in parts)!r}; is a comma missing?")
    words = " ".join(text for kind, text in parts if kind == "type").lower().replace("-", "").split()
    text, *within = ["", " ".join(formulas)] if role == "on" else split(" ".join(formulas), "in")
    if len(within) > 1:
        raise InputError(f"cannot read {formulas[0].strip()!r}; give each range on its own, with commas between")
    text = (
        ", ".join(map(plain, split(text[1:-1], ","))) if within and re.fullmatch(r"\([^()]*\)", text) else plain(text)
    )
    return Piece(text, "".join(within).strip(), tuple(words), types_follow=shape[0] == "F")


def clauses(parts: list[Part], plain: Callable[[str], str]) -> list[Clause]:
    found, follows_and = [Clause("")], False
    waiting: list[Part] = []
    for part in [*parts, Part(".", "")]:
        if part.kind in _LETTERS:
            waiting.append(part)
            continue
        clause = found[-1]
        if waiting:
            role = "" if clause.pieces else clause.role
            piece = replace(_piece(waiting, role, plain), follows_and=follows_and)
            if piece.text or piece.within:
                clause.pieces.append(piece)
            elif clause.pieces and clause.pieces[-1].types:  # "x real and positive"
                clause.pieces[-1] = replace(clause.pieces[-1], types=clause.pieces[-1].types + piece.types)
            else:
                raise InputError(f"name the variable that is {' '.join(piece.types)}")
            waiting, follows_and = [], False
        elif follows_and and part.kind in (".", "then", "implies"):
            raise InputError("nothing follows 'and'")
        ends_with_and, follows_and = follows_and, part.kind == "and" or (follows_and and part.kind == ",")
        if part.kind in _OPENING:
            if not clause.pieces and clause.role in ("for", "if", "let", "with", "on", "implies") and part.kind == ".":
                raise InputError("the text ends too soon; a range, a condition or a claim is missing")
            found.append(Clause("" if part.kind == "." else part.kind, [], ends_with_and))
    return found
