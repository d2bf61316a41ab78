"""Cut text into tokens, reading the spellings that people type. Errors point at a column."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from certify.kernel.errors import InputError, PastLimit
from certify.kernel.reader import MAX_TOKENS

MAX_TEXT_LENGTH = 200_000
_SHORT = 300

_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+(?:\.(?!\.)[0-9]*)?|\.[0-9]+)(?:[eE][+−-]?[0-9]+)?%?)"
    r"|(?P<name>(?:[A-Za-z][A-Za-z0-9_]*|[Α-ΡΣ-Ωα-ωϑϕϵµ](?:_[A-Za-z0-9]+|[0-9]+)?)[₀-₉]*|[∞∈])"
    r"|(?P<power>⁻?[⁰¹²³⁴-⁹]+)"
    r"|(?P<symbol>\*\*|<=|>=|==|!=|\.\.|[-+*/^()\[\]{},|<>=!≠−–·⋅×∗÷≤≥⩽⩾√])"
    r"|(?P<unreadable>\S)"
)
_SPELLINGS = {"**": "^", "==": "=", "−": "-", "–": "-", "÷": "/", "≤": "<=", "⩽": "<=", "≥": ">=", "⩾": ">=", "≠": "!="}
_SPELLINGS |= dict.fromkeys("·⋅×∗", "*") | dict.fromkeys(["∞", "oo", "infinity", "Inf", "Infinity"], "inf")
_SPELLINGS |= {"∈": "in", "ln": "log", "arctan": "atan", "W0": "W", "lambertw": "W", "LambertW": "W", "lamda": "lambda"}
_ADVICE = {
    "\\": "write plain text, such as log(x)/2, not LaTeX",
    "&": "write 'and'",
    "∛": "write ∛(...), or x^(1/3)",
    ";": "give each range on its own",
}


class Token(NamedTuple):
    kind: str
    text: str
    start: int
    end: int


def error_at(text: str, column: int, message: str) -> InputError:
    """An error that quotes the text around a column, with a caret under it."""
    first = max(0, column - 60)
    excerpt = "".join(char if char.isprintable() else " " for char in text[first : column + 40])
    return InputError(f"column {column + 1}: {message}\n  {excerpt}\n  {' ' * (column - first)}^")


def tokens(text: str) -> list[Token]:
    return list(_remembered(text)) if len(text) <= _SHORT else _cut(text)


def _cut(text: str) -> list[Token]:
    if len(text) > MAX_TEXT_LENGTH:
        raise PastLimit(f"the text has {len(text)} characters; the limit is {MAX_TEXT_LENGTH}")
    found: list[Token] = []
    for match in _TOKEN.finditer(text):
        if len(found) == MAX_TOKENS:
            raise PastLimit(f"the text is past the limit of {MAX_TOKENS} numbers, names and signs")
        if char := match["unreadable"]:
            advice = _ADVICE.get(char, "remove it, or use one of + - * / ^ < <= > >= =")
            raise error_at(text, match.start(), f"cannot read {char!r}; {advice}")
        word = unicodedata.normalize("NFKC", match.group())
        if match.lastgroup == "name" and "Α" <= word[0] <= "ω":
            letter = unicodedata.name(word[0]).split()[-1].lower().replace("lamda", "lambda")
            word = (letter.title() if word[0].isupper() else letter) + word[1:]
        found.append(Token(match.lastgroup or "", _SPELLINGS.get(word, word), *match.span()))
    return [*found, Token("end", "", len(text), len(text))]


_remembered = lru_cache(maxsize=2048)(_cut)  # The claims of a result share its ranges and definitions.
