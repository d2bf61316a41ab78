"""What a derivation is, and the symbols that all of them share."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import sympy
from sympy import Basic, Expr, Symbol

# δ may be 0, so it is only real. Assumptions steer SymPy's search; no verdict rests on them.
delta = Symbol("delta", real=True)
x, y, t, alpha, c, L, theta = (Symbol(name, positive=True) for name in ("x", "y", "t", "alpha", "c", "L", "theta"))
# SymPy integrates best when it knows that the tail's mass 1 - δ is positive, so the work is done in h.
h = Symbol("h", positive=True)

Line = tuple[str, Basic]


@dataclass(frozen=True)
class Derivation:
    """A calculation by SymPy: each line is a few words and a formula, and `results` names what came out.

    A result is a suggestion until the kernel has compared it with something.
    """

    title: str
    lines: tuple[Line, ...]
    results: Mapping[str, Expr]

    @property
    def result(self) -> Expr:
        """The last result, which the title names."""
        return list(self.results.values())[-1]

    def __getitem__(self, name: str) -> Expr:
        return self.results[name]

    def text(self) -> list[tuple[str, str]]:
        """Each line's words and its formula on one line of plain text."""
        return [(words, _plain(formula)) for words, formula in self.lines]

    def latex(self) -> list[tuple[str, str]]:
        """Each line's words (plain text, not escaped) and its formula as LaTeX for math mode."""
        return [(words, sympy.latex(formula)) for words, formula in self.lines]


def _plain(formula: Basic) -> str:
    if isinstance(formula, sympy.Equality):
        return f"{_plain(formula.lhs)} = {_plain(formula.rhs)}"
    return str(formula).replace("**", "^")


def equation(left: Basic, right: Basic) -> Basic:
    """left = right, kept as written."""
    return sympy.Eq(left, right, evaluate=False)


def in_delta(formula: Basic) -> Basic:
    """Write 1 - δ for h."""
    if isinstance(formula, sympy.Equality):
        return equation(in_delta(formula.lhs), in_delta(formula.rhs))
    return formula.xreplace({h: 1 - delta})


def derived(title: str, lines: list[Line], **results: Expr) -> Derivation:
    """Finish a derivation, in terms of δ."""
    shown = tuple((words, in_delta(formula)) for words, formula in lines)
    return Derivation(title, shown, {name: in_delta(result) for name, result in results.items()})
