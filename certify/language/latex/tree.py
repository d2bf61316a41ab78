"""The tree of a formula, by the grammar in grammar.lark."""

from collections.abc import Collection, Iterator
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

import lark
from lark.lexer import Lexer

from certify.language.latex.errors import LatexError
from certify.language.latex.tokens import tokens
from certify.language.tokens import Token

# A bracket or a fraction takes three levels of the tree, and reading it up to twelve of Python's thousand stack frames.
MAX_LATEX_NESTING = 40
TOO_DEEP = f"the nesting is past the limit of {MAX_LATEX_NESTING} levels of LaTeX"


class Node(NamedTuple):
    """`kind` is a rule or a terminal of the grammar, and `text` is a terminal's meaning."""

    kind: str
    text: str
    start: int
    end: int
    parts: tuple["Node", ...] = ()

    @property
    def core(self) -> "Node":
        """Without the rules and braces that hold nothing else."""
        inside = self.parts[1:-1] if self.kind == "group" else self.parts if self.kind in ("row", "factor") else ()
        return inside[0].core if len(inside) == 1 else self

    @property
    def items(self) -> tuple["Node", ...]:
        """The operators and factors in it, as if it were a row."""
        core = self.core
        if core.kind == "row":
            return core.parts
        return (core if core.kind in ("factor", "OPERATOR") else core._replace(kind="factor", text="", parts=(core,)),)

    @property
    def entries(self) -> tuple["Node", ...]:
        """What its commas separate."""
        return self.core.parts[::2] if self.core.kind == "list" else (self,)

    def leaves(self) -> Iterator["Node"]:
        """Its terminals, but for braces."""
        for part in self.parts:
            yield from part.leaves()
        if not self.parts and not self.kind.endswith("_GROUP"):
            yield self

    @property
    def spelled(self) -> str:
        return "".join(leaf.text for leaf in self.leaves())


class _Ready(Lexer):
    """Hands lark the tokens that are already cut."""

    def __init__(self, _: object) -> None:
        pass

    def lex(self, found: list[Token]) -> Iterator[lark.Token]:  # type: ignore[override]
        return (lark.Token(token.kind, token.text, token.start, end_pos=token.end) for token in found)


@cache
def _parser() -> lark.Lark:
    grammar = files("certify.language.latex").joinpath("grammar.lark").read_text(encoding="utf-8")
    return lark.Lark(grammar, parser="lalr", lexer=_Ready)


def _node(tex: str, tree: Any, depth: int) -> Node:
    if isinstance(tree, lark.Token):
        return Node(tree.type, str(tree), tree.start_pos or 0, tree.end_pos or 0)
    if depth > 4 * MAX_LATEX_NESTING:
        raise LatexError(TOO_DEEP, tex, 0)
    parts = tuple([_node(tex, child, depth + 1) for child in tree.children])
    return Node(str(tree.data), "", parts[0].start, parts[-1].end, parts)


def parse(tex: str, known: Collection[str]) -> Node:
    found: Any = tokens(tex, known)
    try:
        return _node(tex, _parser().parse(found), 0)
    except lark.UnexpectedToken as error:
        token = error.token
        if token.type == "$END":
            is_open = sum((one.kind in ("OPEN", "BEGIN_GROUP")) - (one.kind in ("CLOSE", "END_GROUP")) for one in found)
            reason = "a bracket or a brace is still open" if is_open else "the formula ends too early"
            raise LatexError(reason, tex, len(tex)) from None
        start = token.start_pos or 0
        advice = (
            "; put an argument or a script in braces"
            if "BEGIN_GROUP" in error.expected and token.type == "OPEN"
            else ""
        )
        raise LatexError(f"unexpected {tex[start : token.end_pos][:40]}{advice}", tex, start) from None
