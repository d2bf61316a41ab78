"""Formulas as they were written, set in LaTeX and in Unicode. MathML is made from the LaTeX.

The kernel's terms will not do here: they have expanded every abbreviation and folded 1/2 + 1/3 into 5/6.
"""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import Self

from certify.kernel.errors import InputError
from certify.kernel.functions import FUNCTIONS
from certify.language.parser import WORDS
from certify.language.tokens import tokens
from certify.report.text.digits import SUPERSCRIPTS
from certify.report.text.names import latex_name, unicode_name
from certify.report.text.notation import Box, applied, factorial, fenced, is_wide, number, raised, times

NAME = re.compile(r"(?<![\w.])(?:[0-9.]+(?:[eE][-+]?[0-9]+)?)?+([A-Za-z][A-Za-z0-9_]*)")

_RELATIONS = {"<": "<", "<=": r"\le", ">": ">", ">=": r"\ge", "=": "=", "!=": r"\ne"}
_SYMBOLS = {"<=": "≤", ">=": "≥", "!=": "≠", "**": "^", "*": "·", "-": "−", "sqrt(": "√(", " in ": " ∈ "}
_CLOSERS = {"(": ")", "[": "]", "{": "}", "|": "|"}
_CONNECTIVES = {"and", "or"}


class Formula(str):
    """Mathematics, as it was typed. `own` holds the names that have a range or a definition."""

    own: frozenset[str] = frozenset()

    def __new__(cls, text: str, own: Iterable[str] = ()) -> Self:
        formula = super().__new__(cls, text)
        formula.own = frozenset(own)
        return formula


def _own_words(text: str) -> frozenset[str]:
    """The words of the language that stand for something else here. One without a bracket is a variable."""
    variables = set(re.findall(r"\b([a-z]+)\b(?!\s*\()", text)) - _CONNECTIVES | ({"gamma"} if "γ" in text else set())
    return WORDS & variables.union(text.own if isinstance(text, Formula) else ())


class _Reader:
    """The grammar of the parser, with LaTeX for its output."""

    def __init__(self, text: str) -> None:
        self.tokens, self.index = tokens(text), 0
        self.own = _own_words(text)
        self.connectives = _CONNECTIVES - self.own

    def accept(self, *words: str) -> str:
        word = self.tokens[self.index].text
        self.index += word in words
        return word if word in words else ""

    def expect(self, *words: str) -> str:
        if not (word := self.accept(*words)):
            raise InputError("not a formula")
        return word

    def formula(self) -> str:
        latex = self.claim(r"\quad").latex
        return rf"{latex} \in {self.range()}" if self.accept("in") else latex

    def claim(self, space: str = r"\;") -> Box:
        """Or else an expression."""
        box = self.sum()
        while word := self.accept(*_RELATIONS, *self.connectives):
            between = _RELATIONS.get(word) or rf"{space} \text{{{word}}}{space}"
            box = Box(f"{box.latex} {between} {self.sum().latex}")
        return box

    def range(self) -> str:
        if any(token.text == ".." for token in self.tokens):
            lo, _, hi = self.sum().latex, self.expect(".."), self.sum().latex
            ends = [lo] * (r"\infty" not in lo) + [r"\ldots"] + [hi] * (r"\infty" not in hi)
            return fenced(", ".join(ends), r"\{", r"\}")
        opener, lo, _, hi = self.expect("[", "("), self.sum().group, self.expect(","), self.sum().group
        return fenced(f"{lo}, {hi}", opener, self.expect("]", ")"))

    def operand(self, *, of_sum: bool = False) -> Box:
        """What follows an operator is bracketed if it starts with a sign."""
        starts_signed = self.tokens[self.index].text in ("+", "-")
        box = self.product() if of_sum else self.signed()
        return Box(fenced(box.latex), box.latex) if starts_signed else box

    def sum(self) -> Box:
        box = self.product()
        while sign := self.accept("+", "-"):
            box = Box(f"{box.latex} {sign} {self.operand(of_sum=True).latex}", is_sum=True)
        return box

    def juxtaposed(self) -> bool:
        token = self.tokens[self.index]
        return token.text in ("(", "√") or (token.kind == "name" and token.text not in ("in", *self.connectives))

    def product(self) -> Box:
        box = self.signed()
        while (symbol := self.accept("*", "/")) or self.juxtaposed():
            right = self.operand()
            if symbol == "/":
                box = Box(rf"\frac{box.group}{right.group}")
            else:
                box = Box(times(box.closed, right.latex), is_open=right.is_open)
        return box

    def signed(self) -> Box:
        if sign := self.accept("+", "-"):
            latex = sign + (box := self.operand()).latex
            return Box(latex if is_wide(latex) else f"{{{latex}}}", is_open=box.is_open)
        base = self.atom()
        base, token = factorial(base) if self.accept("!") else base, self.tokens[self.index]
        if token.kind == "power":
            self.index += 1
            return raised(base, Box(token.text))
        return raised(base, self.signed()) if self.accept("^") else base

    def atom(self) -> Box:
        token = self.tokens[self.index]
        if token.kind in ("number", "name"):
            self.index += 1
            after = self.tokens[self.index]
            if token.kind == "number":
                return Box(number(token.text))
            if after.text != "(":
                return Box(latex_name(token.text))
            if after.start > token.end and token.text not in {*FUNCTIONS, *WORDS} - self.own:
                raise InputError("only its definition tells whether f (x) is a call or a product")
            return self.call(token.text)
        if self.accept("√"):
            return Box(rf"\sqrt{self.atom().group}")
        opener, inside = self.expect(*_CLOSERS), self.claim().latex
        self.expect(_CLOSERS[opener])
        return Box(fenced(inside, "|", "|")) if opener == "|" else Box(fenced(inside), inside)

    def call(self, name: str) -> Box:
        self.expect("(")
        arguments = [self.claim()]
        while self.accept(","):
            arguments.append(self.sum())
        self.expect(")")
        return applied(name, arguments, is_own=name in self.own)


@lru_cache(maxsize=4096)  # Each medium of a report sets the same formulas.
def latex_formula(text: str) -> str | None:
    """An expression, claim, definition or range, for math mode. None if it cannot be read."""
    try:
        reader = _Reader(text)
        latex = reader.formula()
    except (InputError, RecursionError):
        return None
    return latex if reader.tokens[reader.index].kind == "end" else None


def unicode_formula(text: str) -> str:
    """With the brackets that it was typed with. In what cannot be read, only the names are set."""
    if latex_formula(text) is not None:
        if "gamma" not in _own_words(text):
            text = re.sub(r"(?<![A-Za-z_])gamma(?= *\()", "Γ", text)
        text = re.sub(
            r"(?:\^|\*\*)(-?[0-9]+)(?![\w.%]|!(?!=)| *(?:\^|\*\*))",
            lambda power: power[1].translate(SUPERSCRIPTS),
            text,
        )
        text = re.sub(r"(?<![0-9][eE])-|[<>!]=|\*\*?|\bsqrt\(| in ", lambda symbol: _SYMBOLS[symbol[0]], text)
    return NAME.sub(lambda name: name[0].removesuffix(name[1]) + unicode_name(name[1]), text)
