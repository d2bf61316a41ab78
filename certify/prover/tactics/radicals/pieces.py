"""A term as a sum of pieces, each of which is a coefficient times a product of roots."""

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import reduce
from typing import NamedTuple

from certify.kernel.terms import ONE, ZERO, Term, call, minus, num, over, plus, subterms, times
from certify.prover.search import Failed

_ARITHMETIC = frozenset({"num", "var", "add", "sub", "mul", "div", "neg", "pow", "sqrt"})
_HIGHEST_INDEX, _HIGHEST_POWER, _MOST_PIECES = 7, 40, 12


def exponent(node: Term) -> Fraction:
    return Fraction(1, 2) if node.op == "sqrt" else node.args[1].value


def is_root(node: Term) -> bool:
    return node.op == "sqrt" or (node.op == "pow" and node.args[1].value.denominator > 1)


def roots(term: Term) -> list[Term]:
    return [node for node in subterms(term) if is_root(node) and node.variables]


def is_algebraic(term: Term) -> bool:
    """It is made of arithmetic and of roots of a low index."""
    powers = [node.args[1] for node in subterms(term) if node.op == "pow"]
    return all(node.op in _ARITHMETIC for node in subterms(term)) and all(
        q.op == "num" and 0 < abs(q.value) <= _HIGHEST_POWER and q.value.denominator <= _HIGHEST_INDEX for q in powers
    )


def raised(base: Term, power: Fraction | int) -> Term:
    if power == Fraction(1, 2):
        return call("sqrt", base)
    return ONE if power == 0 else base if power == 1 else base**power


def product(powers: Iterable[tuple[Term, Fraction | int]], start: Term = ONE) -> Term:
    for base, power in powers:
        start = (times if power > 0 else over)(start, raised(base, max(power, -power)))
    return start


def total(terms: Iterable[Term]) -> Term:
    return reduce(plus, terms, ZERO)


class Piece(NamedTuple):
    """Each radicand has an exponent between -1 and 1. A root that divides as part of a sum stays in the coefficient."""

    coefficient: Term
    radicands: dict[Term, Fraction]

    @property
    def term(self) -> Term:
        return product(self.radicands.items(), self.coefficient)

    @property
    def order(self) -> int:
        """The least power that has no roots."""
        return math.lcm(*(power.denominator for power in self.radicands.values()))

    def negated(self) -> "Piece":
        old = self.coefficient
        return Piece(old.args[0] if old.op == "neg" else -old, self.radicands)

    def power(self, n: int) -> "Piece":
        return _reduced(product([(self.coefficient, n)]), {base: q * n for base, q in self.radicands.items()})

    def by(self, other: "Piece") -> "Piece":
        mine, theirs = self.radicands, other.radicands
        powers = {base: mine.get(base, Fraction()) + theirs.get(base, 0) for base in mine | theirs}
        return _reduced(times(self.coefficient, other.coefficient), powers)


def _reduced(coefficient: Term, powers: dict[Term, Fraction]) -> Piece:
    whole = product(((base, int(q)) for base, q in powers.items()), coefficient)
    return Piece(whole, {base: q - int(q) for base, q in powers.items() if q.denominator > 1})


def collected(pieces: Iterable[Piece]) -> list[Piece]:
    """With the pieces that have the same roots added up."""
    found: dict[object, Piece] = {}
    for piece in pieces:
        key = frozenset(piece.radicands.items())
        found[key] = Piece(found[key].coefficient + piece.coefficient, piece.radicands) if key in found else piece
    if len(found) > _MOST_PIECES:
        raise Failed
    return [piece for piece in found.values() if piece.coefficient is not ZERO]


def multiplied(left: list[Piece], right: list[Piece]) -> list[Piece]:
    return collected(a.by(b) for a in left for b in right)


def added(pieces: Iterable[Piece]) -> Term:
    result = ZERO
    for piece in pieces:
        negative = piece.coefficient.op == "neg" or piece.coefficient.value < 0
        result = minus(result, piece.negated().term) if negative else plus(result, piece.term)
    return result


def of(term: Term) -> list[Piece]:
    found: dict[Term, list[Piece]] = {}
    for node in subterms(term):
        parts = [found[arg] for arg in node.args]
        pieces = [Piece(node, {})]
        if is_root(node):
            pieces = [_reduced(num(1), {node.args[0]: exponent(node)})]
        elif any(piece.radicands for part in parts for piece in part):
            first, last = parts[0], parts[-1]
            match node.op:
                case "add":
                    pieces = collected(first + last)
                case "sub" | "neg":
                    pieces = collected(first * (node.op == "sub") + [piece.negated() for piece in last])
                case "mul":
                    pieces = multiplied(first, last)
                case "div":
                    pieces = multiplied(first, [(last[0] if len(last) == 1 else Piece(node.args[1], {})).power(-1)])
                case "pow" if len(first) == 1:
                    pieces = [first[0].power(int(exponent(node)))]
                case "pow" if exponent(node) == 2:
                    pieces = multiplied(first, first)
        found[node] = pieces
    return found[term]
