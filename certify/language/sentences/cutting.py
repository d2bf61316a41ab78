"""Cut a text into formulas and the words and stops between them."""

import re
from collections.abc import Container, Iterator
from typing import NamedTuple

from certify.kernel.errors import InputError
from certify.language.sentences.markup import GAP
from certify.language.sentences.phrases import RELATION, phrase_at

_ATOM = re.compile(r"\\(?:left|right)\.|\\[A-Za-z]+|\\.|[A-Za-z][A-Za-z0-9_]*|\.\.|:=|.", re.DOTALL)
_OPENERS, _CLOSERS = (
    {"(", "[", "{", r"\{", r"\lbrace", r"\begin", r"\left."},
    {")", "]", "}", r"\}", r"\rbrace", r"\end", r"\right."},
)
_OPERATOR = rf"[+*/^·⋅×÷∪⧵]|!=|\\(?:cdot|times)(?![A-Za-z])|\bor\b|{RELATION.pattern}"
_OPEN_END, _OPEN_START = re.compile(rf"(?:[-−]|{_OPERATOR})\s*$"), re.compile(rf"\s*(?:{_OPERATOR})")
_STOPS = {",": ",", ";": ",", ":": ":", GAP: "gap"}
_FULL_STOP = re.compile(r"\?\s*$|\.(?:\s*$|\s+(?![\s+*/^<>=]|for\b|if\b)|(?=[A-Z][a-z]))")
_NUMBER_OF_EQUATION = re.compile(r"(?:([,.\n])\s*|(?<=[\w)\]])[ ]+)(\([0-9]+(?:\.[0-9]+)*[a-z]?\))\s*$")
# After a quantifier, a number or a set is the end of the domain, even if no stop follows.
_UNSTOPPED = re.compile(
    rf"(.*?(?:(?:{RELATION.pattern})\s*[-−]?[0-9.]+|\bin\s*(?:[ℝℤℕ]\S*|[\[(][^,]*,[^,]*?[\])])))\s+(?=[^-−\s])(.*)",
    re.DOTALL,
)


class Part(NamedTuple):
    kind: str  # "formula", a stop, or a kind of phrase.
    text: str


def at_top(text: str) -> Iterator[re.Match[str]]:
    """The atoms that are inside no bracket, with the outermost brackets."""
    depth = 0
    for atom in _ATOM.finditer(text):
        depth -= atom[0] in _CLOSERS
        if depth <= 0:
            yield atom
        depth += atom[0] in _OPENERS


def split(text: str, *signs: str) -> list[str]:
    """At each of these signs that is inside no bracket."""
    cuts = [end for atom in at_top(text) if atom[0] in signs for end in atom.span()]
    return [text[start:stop].strip() for start, stop in zip([0, *cuts[1::2]], [*cuts[::2], len(text)], strict=True)]


def has_relation(text: str) -> bool:
    return any(RELATION.fullmatch(atom[0]) or atom[0] == ":=" for atom in at_top(text))


def _has_or(text: str) -> bool:
    return len(split(text, "or")) > 1


def _with_round_brackets(text: str) -> str:
    """]0, 1[ as (0, 1), so that brackets can be counted."""
    text = re.sub(r"((?:\b(?:in|on)|[∈∪×])\s*)\]", r"\1(", text)
    return re.sub(
        r"(?<=[^\s,(\[])\s*\[(?=\s*(?:$|[,;:∪×^⇒⟹\n]|=>|\.(?![0-9])|(?:and|then|we|with|given)\b))", ")", text
    )


def _aside(text: str, start: int, stop: int, before: str, names: Container[str]) -> list[Part]:
    """What stands in these parentheses, if that is a domain or a sentence and not a part of a formula."""
    inside, after = text[start + 1 : stop - 1], text[stop:]
    if before[-1:].strip() or _OPEN_END.search(before) or re.match(rf"\s*(?:[-−]|{_OPERATOR})", after):
        return []
    parts = _scanned(inside, names, asides=False)
    kinds = {kind for kind, _ in parts}
    if kinds <= {"formula", "gap", ",", "and"} and (_has_or(inside) or not has_relation(inside)):
        return []
    is_conditional = bool(kinds & {"implies", "then"})
    if (is_conditional or "formula" in kinds & {parts[0].kind} and kinds & {"for", "if"}) and (
        after.strip(" .\n") or re.search(r"(?:and|∧|&&)\s*$", text[:start])
    ):
        raise InputError(f"({inside}) has a domain of its own; give one claim at a time")
    return [Part("gap", ""), *parts, Part("gap", "")]


def _scanned(text: str, names: Container[str], asides: bool = True) -> list[Part]:
    parts: list[Part] = []
    formula, done, atoms = "", 0, list(at_top(text))

    def add(*new: Part) -> None:
        nonlocal formula
        parts.extend([Part("formula", formula), *new] if formula.strip() else new)
        formula = ""

    for atom, following in zip(atoms, [*atoms[1:], None], strict=False):
        word, start = atom[0], atom.start()
        if start < done:
            continue
        formula, done = formula + text[done:start].replace(GAP, " "), atom.end()
        is_call = word == "if" and _is_cases(text[done:])
        phrase = None if word in names or is_call or word.isspace() else phrase_at(text, start)
        if phrase:
            (words, kind, more), done = phrase, start + len(phrase[0])
            if kind == "refused":
                raise InputError(f"cannot read {words!r}; {more}")
            if kind == "sign":
                formula += f" {more} "
            else:
                add(Part(kind or "gap", words))
        elif word in ("a", "an") and (later := phrase_at(text[done:].lstrip(" "), 0)) and later[1] == "type":
            add(Part("article", word))
        elif word in _STOPS or _FULL_STOP.match(text, start):
            is_tight = text[start - 1 : start].isdigit() and text[done : done + 1].isdigit()
            add(Part(_STOPS.get(word, "."), "decimal" if word == "," and is_tight else word))
        elif asides and word == "(" and following and (aside := _aside(text, start, following.end(), formula, names)):
            add(*aside)
            done = following.end()
        else:
            formula += word
    formula += text[done:]
    add()
    return parts


def _is_cases(rest: str) -> bool:
    """Whether three arguments follow, as they do the function `if`."""
    atoms = at_top(rest := rest.lstrip(" "))
    opener, closer = next(atoms, None), next(atoms, None)
    return bool(opener and closer and opener[0] == "(" and len(split(rest[1 : closer.start()], ",")) == 3)


def _without_gaps(parts: list[Part]) -> list[Part]:
    """A gap is a comma, unless a formula goes on across it."""
    done: list[Part] = []
    for part in (part for part in parts if part.kind != "gap"):
        if done and done[-1].kind == part.kind == "formula":
            left, right = done[-1].text, part.text
            subtracts = right.lstrip()[0] in "-−" and not (has_relation(left) and has_relation(right))
            if subtracts or _OPEN_END.search(left) or _OPEN_START.match(right):
                part = Part("formula", f"{done.pop().text} {right}")
            else:
                done.append(Part(",", ","))
        done.append(part)
    return done


def _with_lists(parts: list[Part]) -> list[Part]:
    """`t = 1, 2, …` as `t in {1, 2, …}`."""
    done: list[Part] = []
    index = 0
    while index < len(parts):
        part = parts[index]
        items: list[str] = []
        name, *first = split(part.text, "=")
        if part.kind == "formula" and len(first) == 1 and not has_relation(name):
            for comma, item in zip(parts[index + 1 :: 2], parts[index + 2 :: 2], strict=False):
                if comma.kind != "," or item.kind != "formula" or has_relation(item.text) or "…" in items[:-1]:
                    break
                items.append(item.text.strip())
        is_decimal = len(items) == 1 and parts[index + 1].text == "decimal"
        if "…" in "".join(items) or (
            items and not is_decimal and all(re.fullmatch("-?[0-9]+", item) for item in items)
        ):
            part, index = Part("formula", f"{name} in {{{', '.join(first + items)}}}"), index + 2 * len(items)
        done.append(part)
        index += 1
    return done


def _require_no_decimal_comma(parts: list[Part]) -> None:
    """Nobody writes 1,0 for 1, so x<1,0<y is two formulas."""
    for left, comma, right in zip(parts, parts[1:], parts[2:], strict=False):
        if comma == (",", "decimal") and not (right.text[0] == "0" and RELATION.match(right.text[1:].lstrip())):
            whole, places = re.findall("[0-9]+", left.text)[-1], re.findall("[0-9]+", right.text)[0]
            number = f"{whole}{places}, or " * (len(places) == 3) + f"{whole}.{places} with a point"
            raise InputError(f"{whole},{places} is ambiguous; write {number}, or a space after the comma")


def cut(text: str, names: Container[str] = ()) -> list[Part]:
    """The names are variables or definitions, even if they spell a word."""
    if number := _NUMBER_OF_EQUATION.search(text):
        if not number[1]:
            raise InputError(
                f"{number[2]} may be a factor or the number of an equation; write *{number[2]}, or remove it"
            )
        text = text[: number.start()]
    parts = _with_lists(_without_gaps(_scanned(_with_round_brackets(text), names)))
    _require_no_decimal_comma(parts)
    kinds = [kind for kind, _ in parts if kind != "."]
    if kinds[:1] == ["for"] and kinds[-1] == "formula" and set(kinds[:-1]) <= {"for", "type"}:
        index = len(kinds) - 1
        if (two := _UNSTOPPED.fullmatch(parts[index].text)) and has_relation(two[2]) and not _OPEN_START.match(two[2]):
            parts[index : index + 1] = [Part("formula", two[1]), Part(":", ":"), Part("formula", two[2])]
    return parts
