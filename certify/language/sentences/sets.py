"""The sets that a variable is said to lie in: intervals, lists of integers, ℝ, ℤ and ℕ, and what is made of them."""

import re
from collections.abc import Callable
from typing import NamedTuple

from certify.kernel.errors import InputError
from certify.language.sentences.cutting import at_top, split


class Numbers(NamedTuple):
    """In the conditions, @ stands for the variable."""

    span: str = ""  # As in a plain range: [0, 1) or 1..n.
    integer: bool = False
    conditions: tuple[str, ...] = ()
    may_lack_zero: bool = False  # It holds no negative number, and writers differ on whether it holds 0.


_LETTERS = {"ℝ": "R", "ℤ": "Z", "ℕ": "N", "reals": "R", "integers": "Z"}
_NAMED = re.compile(r"(ℝ|ℤ|ℕ|RR?|ZZ?|NN?|[Rr]eals|[Ii]ntegers)(.*)")
# The marks on a letter, without _, ^ and braces.
_MARKED = {
    ("R", ""): Numbers(),
    ("R", "+"): Numbers(may_lack_zero=True),
    ("R", "*"): Numbers(conditions=("@ != 0",)),
    **{("R", mark): Numbers(conditions=("@ > 0",)) for mark in ("++", "+*", "*+")},
    **{("R", mark): Numbers(conditions=("@ >= 0",)) for mark in ("0+", "+0")},
    ("Z", ""): Numbers(integer=True),
    ("Z", "+"): Numbers(integer=True, may_lack_zero=True),
    ("N", ""): Numbers(integer=True, may_lack_zero=True),
    **{("N", mark): Numbers("", True, ("@ >= 0",)) for mark in ("0", "₀", "∪0")},
    **{("N", mark): Numbers("", True, ("@ >= 1",)) for mark in ("+", "*", "1")},
}
_MARKS = {
    r"\\geq?(?:slant)?|≥|⩾": ">=",
    r"\\leq?(?:slant)?|≤|⩽": "<=",
    r"\\gt": ">",
    r"\\ast|∗": "*",
    r"[\s_^{}]|\\(?=[{}])": "",
}
_BRACES = re.compile(r"(?:\\(?:left|[bB]igg?l?)\s*)?\\?\{(.*?)(?:\\(?:right|[bB]igg?r?)\s*)?\\?\}", re.DOTALL)
_INTEGER = re.compile("-?[0-9]{1,99}")


def _unknown(text: str) -> InputError:
    return InputError(f"cannot read the set {text!r}; a range is written 'x in [0, 1)' or, for integers, 'n in 2..100'")


def _named(letter: str, marks: str) -> Numbers | None:
    letter = _LETTERS.get(letter.lower(), letter[0])
    if letter == "Z" and re.fullmatch(r"\^\{?\+\}?", marks):
        return Numbers("", True, ("@ >= 1",))
    for pattern, plain in _MARKS.items():
        marks = re.sub(pattern, plain, marks)
    if re.fullmatch("[<>]=?-?[0-9]+", marks):
        return Numbers("", letter != "R", (f"@ {marks}",), may_lack_zero=letter == "N")
    return _MARKED.get((letter, marks))


def _listed(text: str, plain: Callable[[str], str]) -> Numbers:
    items = [item for item in split(text.replace("…", ",…,").replace("..", ",…,"), ",") if item]
    items = [item if item == "…" else plain(item) for item in items]
    first = items[: items.index("…")] if "…" in items else items
    last = items[len(first) + 1 :]
    counts = all(map(_INTEGER.fullmatch, first)) and all(
        int(b) - int(a) == 1 for a, b in zip(first, first[1:], strict=False)
    )
    if not first or "…" in last or len(last) > 1:
        raise _unknown(f"{{{text}}}")
    if "…" not in items:
        return (
            Numbers(f"{first[0]}..{first[-1]}")
            if counts
            else Numbers(conditions=(" or ".join(f"@ = {item}" for item in items),))
        )
    if not counts and not (re.fullmatch(r"[ijkmnN](?: ?[+-] ?[0-9]+)?", first[0]) and len(first) == 1):
        raise InputError(f"{text.strip()} does not count up in ones from an integer; write a range such as 'k in 1..n'")
    return Numbers(f"{first[0]}..{last[0] if last else 'inf'}")


def between(numbers: Numbers) -> str:
    """An interval as a condition."""
    if not numbers.span or ".." in numbers.span or numbers.conditions or numbers.integer:
        raise InputError("only an interval can stand here; write the claim or the condition with < or <=")
    lo, hi = split(numbers.span[1:-1], ",")
    below = "" if re.fullmatch(r"-\s*(?:inf|oo|∞)", lo) else f"{lo} {'<=' if numbers.span[0] == '[' else '<'} "
    above = "" if re.fullmatch(r"\+?\s*(?:inf|oo|∞)", hi) else f" {'<=' if numbers.span[-1] == ']' else '<'} {hi}"
    return f"{below}@{above}" if below or above else "@ = @"


def read_set(text: str, plain: Callable[[str], str]) -> Numbers:
    if (named := _NAMED.fullmatch(text)) and (numbers := _named(named[1], named[2].strip())):
        return numbers
    if len(options := split(text, "∪")) > 1:
        return Numbers(conditions=(" or ".join(between(read_set(option, plain)) for option in options),))
    whole, *holes = split(re.sub(r"(?<=[ℝℤℕRZN\])])\s*(?:-|\\(?=\s*\{[^\\]*$))\s*(?=\\?\{)", "⧵", text), "⧵")
    if len(holes) == 1 and (points := _BRACES.fullmatch(holes[0])):
        numbers = read_set(whole, plain)
        if numbers.may_lack_zero and points[1].strip() == "0":
            return Numbers("", numbers.integer, (*numbers.conditions, "@ > 0"))
        return numbers._replace(conditions=(*numbers.conditions, *(f"@ != {plain(p)}" for p in split(points[1], ","))))
    if len(ends := split(text, "..")) == 2:
        return Numbers("..".join(map(plain, ends)))
    if counted := re.fullmatch(r"range\((?:([^,]+),)?([^,]+)\)", text):
        return Numbers(f"{plain(counted[1] or '0')}..({plain(counted[2])}) - 1")
    if listed := _BRACES.fullmatch(text):
        return _listed(listed[1], plain)
    if len(list(at_top(text))) == 2 and text[0] in "[(" and text[-1] in "])":
        ends = split(text[1:-1], ",", ";")
        if len(ends) == 2:
            return Numbers(f"{text[0]}{plain(ends[0])}, {plain(ends[1])}{text[-1]}")
        if len(ends) == 1 and text[0] + text[-1] == "[]" and re.fullmatch("[A-Za-z]", ends[0]):
            return Numbers(f"1..{ends[0]}")
    raise _unknown(text)


def read_sets(text: str, count: int, plain: Callable[[str], str]) -> list[Numbers]:
    """One set for each of so many variables: the factors of a product or a power, or else the same for all."""
    factors = split(text, "×", r"\times")
    if count > 1 and (power := re.fullmatch(rf"(.+)\^\s*(?:{count}|\{{{count}\}})(_.*)?", text)):
        factors = [power[1] + (power[2] or "")]
    if len(factors) not in (1, count):
        raise InputError(f"{text} has {len(factors)} factors, for {count} variable(s)")
    return [read_set(factor, plain) for factor in factors] * (count // len(factors))
