"""A file as tokens that know their line. Of comments only certify's remain, and verbatim text is gone."""

import re
from collections.abc import Iterable, Iterator, Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

from certify.kernel.errors import InputError

# No token of TeX's starts with a per cent sign, so these cannot be mistaken for one.
CHECK, LET, HINT, SKIP = MARKS = ("%check", "%let", "%hint", "%skip")
FAULT = "%fault"  # Always reported.
UNEXPANDED = "%unexpanded"  # A macro that failed, which matters only in what is checked.
DISUSED = "%disused"  # A display that is commented out, right under its mark.
LAPSED = "%lapsed"  # A definition whose branch of a conditional has ended, and may not have been taken.
PARAGRAPH = r"\par"

_VERBATIM = r"(?:[BL]?[Vv]erbatim|lstlisting|minted|comment|filecontents|alltt)\*?"
_TOKEN = re.compile(
    rf"""(?P<hidden>\\begin\s*\{{(?P<name>{_VERBATIM})\}}(?s:.*?)(?:(?P<closed>\\end\s*\{{(?P=name)\}})|\Z)
      | \\(?:verb\*?|lstinline(?:\[[^]\n]*\])?)(?P<edge>[^\sA-Za-z{{]).*?(?P=edge)
      | \\(?:url|href|nolinkurl|lstinline)\{{[^{{}}\n]*\}})
    | %+(?P<comment>.*)(?:\n[ \t]*(?![ \t\n]))?
    | (?P<space>\s+)
    | \\(?:begin|end)\s*\{{[\w*@ -]+\}} | \\[A-Za-z@]+ | \\. | \#+[1-9] | [A-Za-z]+ | [0-9]+ | .""",
    re.VERBOSE,
)
_MARK = re.compile(r"\s*certify[\s-]*(let|hint|skip)?\s*(?::(.*)|(?<=skip)\s*$)", re.IGNORECASE)
_LIKE_A_MARK = re.compile(r"\s*(\w{5,9})(?:[\s_-]+\w+)?\s*(?::|$)|\s*(certify)\b.*(?:[<>=≤≥∈]|\\(?:[lg]eq?|in)\b)")
_UNFINISHED = re.compile(r"(?:[-+*/=<>,;]|\band|\\[lg]eq?)$")


class Place(NamedTuple):
    file: str  # Within the paper's folder.
    line: int

    def __str__(self) -> str:
        return f"{self.file}:{self.line}"


class Token(NamedTuple):
    """A command, a run of letters or of digits, or one character. `\\begin{name}` is a single command."""

    text: str
    place: Place
    note: str = ""  # What a mark says, or what the fault is.
    is_final: bool = False  # It means what it does in LaTeX, though the author may have redefined it since.


def _mark(comment: str, place: Place) -> Token | None:
    if match := _MARK.match(comment):
        return Token(f"%{(match[1] or 'check').lower()}", place, _said(match[2] or ""))
    like = _LIKE_A_MARK.match(comment.lower())
    if like and SequenceMatcher(None, like[1] or like[2], "certify").ratio() > 0.8:
        forms = "'% certify:', '% certify let:', '% certify hint:' or '% certify skip:'"
        return Token(FAULT, place, f"the comment {comment.strip()[:40]!r} is not understood; start it with {forms}")
    return None


def _said(comment: str) -> str:
    return re.split(r"(?<!\\)%", comment)[0].strip()


def tokenised(text: str, file: str, line: int = 1) -> list[Token]:
    tokens: list[Token] = []
    place, open_mark = Place(file, line), None  # The line on which a comment may go on with the last mark.
    for match in _TOKEN.finditer(text):
        found, comment = match[0], match["comment"]
        if comment is not None:
            if mark := _mark(comment, place):
                tokens.append(mark)
                open_mark = place.line + 1 if mark.text in MARKS else None
            elif open_mark == place.line and re.match(r"\s*(?:\\\[|\$\$|\\begin\{(?!cases))", comment):
                tokens.append(Token(DISUSED, place))
            elif open_mark == place.line and (comment.startswith(("  ", "\t")) or _UNFINISHED.search(tokens[-1].note)):
                before, more = tokens[-1].note, _said(comment)
                runs_on = not before or _UNFINISHED.search(before) or re.match(r"[-+*/=<>,;] |and\b|$", more)
                tokens[-1] = tokens[-1]._replace(note=f"{before}{' ' if runs_on else ', '}{more}".strip())
                open_mark = place.line + 1
        else:
            open_mark = None
            if match["space"]:
                tokens.append(Token(PARAGRAPH if found.count("\n") > 1 else " ", place))
            elif match["name"] and not match["closed"]:
                tokens.append(Token(FAULT, place, f"\\begin{{{match['name']}}} is never closed"))
            elif not match["hidden"]:
                tokens.append(Token("".join(found.split()) if len(found) > 2 else found, place))
        if "\n" in found:
            place = Place(file, place.line + found.count("\n"))
    return tokens


def spelled(tokens: Iterable[Token]) -> str:
    pieces = [""]
    for text in (token.text for token in tokens if token.text[0] != "%"):
        if text[0].isalpha() and pieces[-1].startswith("\\") and pieces[-1][-1].isalpha():
            pieces.append(" ")
        pieces.append(text)
    return re.sub(" +", " ", "".join(pieces)).strip()


class Stream:
    """Tokens to be read, and in front of them those that macros have made."""

    def __init__(self, tokens: Sequence[Token]) -> None:
        self._tokens, self.index = tokens, 0
        self.made: list[Token] = []  # The next is last.

    def __iter__(self) -> Iterator[Token]:
        while self.peek():
            yield self.take()

    def peek(self) -> str:
        if self.made:
            return self.made[-1].text
        return self._tokens[self.index].text if self.index < len(self._tokens) else ""

    def take(self) -> Token:
        if self.made:
            return self.made.pop()
        if self.index == len(self._tokens):
            raise InputError("an argument is missing, or a brace is never closed")
        self.index += 1
        return self._tokens[self.index - 1]

    def rest(self) -> list[Token]:
        return [*reversed(self.made), *self._tokens[self.index :]]

    def push(self, tokens: Sequence[Token]) -> None:
        self.made += reversed(tokens)

    def next_is(self, text: str) -> bool:
        """Looks past spaces."""
        while self.peek() == " ":
            self.take()
        return self.peek() == text

    def accept(self, text: str) -> bool:
        return self.next_is(text) and bool(self.take())

    def until(self, *end: str) -> list[Token]:
        """What stands before these tokens, which are taken too. They do not count inside braces."""
        taken: list[Token] = []
        depth = 0
        while True:
            taken.append(token := self.take())
            if not depth and token.text == end[-1] and tuple(last.text for last in taken[-len(end) :]) == end:
                return taken[: -len(end)]
            depth += (token.text == "{") - (token.text == "}")

    def argument(self) -> list[Token]:
        if self.accept("{"):
            return self.until("}")
        token = self.take()
        if token.text.isalnum() and token.text[1:]:
            self.push([token._replace(text=token.text[1:])])
            return [token._replace(text=token.text[0])]
        return [token]

    def optional(self) -> list[Token] | None:
        return self.until("]") if self.accept("[") else None
