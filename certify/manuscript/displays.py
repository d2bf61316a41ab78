"""Find the formulas of a document that its marks are about."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

from certify.kernel.errors import InputError
from certify.manuscript.expansion import DISPLAYS
from certify.manuscript.rows import RELATIONS
from certify.manuscript.tokens import CHECK, DISUSED, FAULT, LAPSED, LET, MARKS, PARAGRAPH, UNEXPANDED, Stream, Token

_CLOSERS = {r"\[": r"\]", r"\(": r"\)", "$": "$", "$$": "$$", r"\begin{math}": r"\end{math}"}
_INLINE = ("$", r"\(", r"\begin{math}")
_HEADING = re.compile(r"\\(?:(?:sub)*section|chapter|part)$|\\end\{")


class Display(NamedTuple):
    opening: Token
    marks: list[Token]
    body: list[Token]  # With the marks on its rows, and any fault.


def _closer(text: str) -> str | None:
    if text.startswith(r"\begin{") and DISPLAYS.fullmatch(text[7:-1]):
        return text.replace("begin", "end", 1)
    return _CLOSERS.get(text)


class _Finder:
    def __init__(self, tokens: Iterable[Token]) -> None:
        self._tokens = iter(tokens)
        self._back: list[Token] = []
        self._waiting: list[Token] = []  # Marks that have yet to meet their display.
        self._after_prose = False
        self._is_parted = False  # A further mark would not belong with them.
        self._carried: list[Token] = []  # Marks that are also about the displays that come before...
        self._until: tuple[str, ...] = ()  # ...one of these.

    def _take(self) -> Token | None:
        return self._back.pop() if self._back else next(self._tokens, None)

    def _accept(self, text: str) -> bool:
        if (token := self._take()) and token.text != text:
            self._back.append(token)
        return token is not None and token.text == text

    def found(self) -> Iterator[Display | Token]:
        while (token := self._take()) and token.text != r"\end{document}":
            text = "$$" if token.text == "$" and self._accept("$") else token.text
            if text in self._until:
                self._carried, self._until = [], ()
            elif text == r"\begin{subequations}" and self._waiting:
                self._carried, self._until = self._waiting, (r"\end{subequations}",)
            if text in (FAULT, LAPSED) or (text == LET and token.note):
                yield token
            elif text in MARKS:
                if self._after_prose or self._is_parted:
                    yield from self._dangling()
                self._is_parted = False
                self._waiting.append(token)
            elif closer := _closer(text):
                yield from self._formula(token._replace(text=text), closer)
            elif text == UNEXPANDED and self._waiting and self._waiting[-1].place == token.place:
                self._waiting.append(token)
            elif _HEADING.match(text) or (text == PARAGRAPH and self._after_prose):
                yield from self._dangling()
            elif text in (PARAGRAPH, DISUSED):
                self._is_parted = True
            elif text.isalnum():
                self._after_prose = bool(self._waiting)
        yield from self._dangling()

    def _dangling(self) -> Iterator[Token]:
        if self._waiting:
            yield Token(FAULT, self._waiting[0].place, "no display follows this comment in its paragraph")
        self._waiting, self._after_prose = [], False

    def _formula(self, opening: Token, closer: str) -> Iterator[Display | Token]:
        body = self._body(opening, closer)
        yield from (token for token in body if token.text == LET and token.note)
        body = [token for token in body if token.text != LET]
        is_claim = any(token.text in RELATIONS or token.text == UNEXPANDED for token in body)
        if opening.text in _INLINE and (self._after_prose or not is_claim):
            self._after_prose = bool(self._waiting)
            self._back += reversed([token for token in body if token.text in (*MARKS, FAULT)])
            return
        if "alignat" in opening.text or "IEEE" in opening.text:  # Its columns.
            stream = Stream(body)
            if stream.next_is("{") or stream.peek().isdigit():
                with suppress(InputError):
                    stream.argument()
                    body = list(stream)
        first = next((token for token in body if token.text != " "), opening)
        if first.text == CHECK:  # Just inside the display, it is about all of it.
            body.remove(first)
            self._waiting.append(first)
        if opening.text not in _INLINE:
            self._waiting = self._waiting or list(self._carried)
            self._carried = [] if "." in self._until else self._carried
        elif not self._until and body[-1].text != ".":  # It may only lead up to a display, in the same sentence.
            self._carried, self._until = self._waiting, (".", PARAGRAPH, *MARKS)
        if self._waiting:
            yield Display(opening, self._waiting, body)
            self._waiting, self._after_prose = [], False
        else:
            yield from (token for token in body if token.text == FAULT)
            for mark in (token for token in body if token.text in MARKS):
                yield Token(FAULT, mark.place, "this comment is in a display that has no '% certify:' above it")

    def _body(self, opening: Token, closer: str) -> list[Token]:
        body: list[Token] = []
        depth = 0
        while token := self._take():
            text = token.text
            if text == closer.replace("$$", "$") and (depth <= 0 or text != "$"):
                if closer == "$$":
                    self._accept("$")
                return body
            if text in (PARAGRAPH, r"\end{document}") or (_closer(text) and text not in _INLINE):
                self._back.append(token)
                break
            depth += (text == "{") - (text == "}")
            body.append(token)
        # The marks that it ran into belong to what follows.
        self._back += reversed([token for token in body if token.text in (*MARKS, FAULT)])
        faults = [token for token in body if token.text == UNEXPANDED]
        return faults or [Token(UNEXPANDED, opening.place, f"{opening.text} is not closed in its paragraph")]


def marked(tokens: Iterable[Token]) -> Iterator[Display | Token]:
    """The marked displays, the definitions and the faults, in reading order."""
    return _Finder(tokens).found()
