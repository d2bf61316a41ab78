"""Read the one spelling that the kernel prints. A text is accepted only if its reading prints as that text again."""

import re
from collections.abc import Container, Iterable, Sequence
from fractions import Fraction

from flint import fmpz

from certify.kernel import terms
from certify.kernel.errors import InputError, require_at_most
from certify.kernel.functions import FUNCTIONS
from certify.kernel.statements import Range, Statement, gap
from certify.kernel.terms import FORMULAS, INFINITIES, INFINITY, RELATIONS, Term, call, compound, num, var
from certify.kernel.work import charge, remembered

# Printing takes time that is quadratic in the tokens, and a level takes up to two of Python's thousand stack frames.
MAX_TEXT_LENGTH, MAX_TOKENS, MAX_LEVELS = 500_000, 50_000, 320
MAX_VARIABLES, MAX_RELATIONS, MAX_CONDITIONS = 12, 500, 100
MAX_NAMES = 100  # Each subterm holds the set of its own.

_NAME = r"[A-Za-z][A-Za-z0-9_]*"
_TOKEN = re.compile(rf"[0-9]+|{_NAME}|[<>!]=|\*\*|\.\.|\S")
# Most terms in a certificate are split points of this form.
_SHORT_RATIONAL = re.compile(r"(-?[0-9]{1,99})(?:/([1-9][0-9]{0,99}))?")
_INFIX = {"+": ("add", 1), "-": ("sub", 1), "*": ("mul", 2), "/": ("div", 2), "^": ("pow", 4)}
_INFIX |= {"**": ("wpow", 4)} | {op: (op, level) for op, level in FORMULAS.items()}
_LOOSEST = -3
_REMEMBERED_LENGTH = 8_000
_CONSTANTS = {"pi": terms.PI, "e": terms.E, "inf": INFINITY}


def require_new_name(name: str, declared: Container[str]) -> None:
    if not re.fullmatch(_NAME, name) or name in (*_CONSTANTS, "in") or name in declared:
        raise InputError(f"{name[:40]!r} cannot name a new variable")


def _require_declared(term: Term, declared: Container[str]) -> Term:
    if unknown := [name for name in term.variables if name not in declared]:
        raise InputError(f"{min(unknown)[:40]} has no range")
    return term


class _Reader:
    """It passes over punctuation unseen, which `same` then checks."""

    def __init__(self, text: str, declared: Container[str]) -> None:
        require_at_most(len(text), MAX_TEXT_LENGTH, "a text", "characters")
        self.text, self.declared = text, declared
        self.left: list[str] = _TOKEN.findall(text)[::-1]
        require_at_most(len(self.left), MAX_TOKENS, "a text", "numbers, names and signs")

    def misspelt(self) -> InputError:
        return InputError(f"{self.text[:60]!r} is not written as the kernel prints it")

    def same(self, printed: object) -> None:
        if str(printed) != self.text:
            raise self.misspelt()

    def sees(self, *words: str) -> bool:
        return self.left[: -len(words) - 1 : -1] == list(words)

    def take(self) -> str:
        if not self.left:
            raise self.misspelt()
        return self.left.pop()

    def apply(self, op: str, *args: Term) -> Term:
        """Arithmetic on numbers can be slow, and none is printed but that of -p/q."""
        if op in RELATIONS:
            gap(args[0], op, args[1])
        elif any(arg in INFINITIES for arg in args):
            raise self.misspelt()
        term = compound(op, *args) if op in FORMULAS or op == "if" else call(op, *args)
        if term.op == "num" and op != "neg" and (op != "div" or args[0].value.denominator > 1):
            raise self.misspelt()
        require_at_most(len(term.variables), MAX_NAMES, "an expression", "names")
        return term

    def term(self, tighter_than: int = 0, depth: int = 1) -> Term:
        require_at_most(depth, MAX_LEVELS, "the nesting", "levels")
        term = self.operand(depth + 1)
        while self.left and _INFIX.get(self.left[-1], ("", _LOOSEST))[1] > tighter_than:
            op, level = _INFIX[self.take()]
            term = self.apply(op, term, self.term(level, depth + 1))
        return term

    def operand(self, depth: int) -> Term:
        word = self.take()
        if word == "-":
            negated = self.term(3, depth)
            return terms.MINUS_INFINITY if negated is INFINITY else self.apply("neg", negated)
        if word == "(":
            inside = self.term(_LOOSEST, depth)
            self.take()
            return inside
        if word.isascii() and word.isdecimal():
            return num(int(fmpz(word)))
        if (word in FUNCTIONS or word == "if") and self.sees("("):
            args = [self.argument(depth) for _ in range(3 if word == "if" else FUNCTIONS[word].arity)]
            self.take()
            return self.apply(word, *args)
        if word in terms.BINDERS and self.sees("("):
            body, name, *ends = [self.argument(depth) for _ in range(3 if word == "limit" else 4)]
            way = self.argument(depth).name if word == "limit" and self.sees(",") else ""
            self.take()
            if name.op != "var" or way not in ("", *terms.WAYS) or body in INFINITIES:
                raise self.misspelt()
            return terms.bind(word, body, name.name, *ends, way=way)
        if not re.fullmatch(_NAME, word):
            raise self.misspelt()
        return _CONSTANTS.get(word) or var(word)

    def argument(self, depth: int) -> Term:
        self.take()
        return self.term(_LOOSEST, depth + 1)

    def whole(self) -> Term:
        """A term whose free variables are declared."""
        return _require_declared(self.term(), self.declared)

    def end(self, *infinite: str) -> Term | None:
        if not self.sees(*infinite):
            if (end := self.whole()) in INFINITIES:
                raise self.misspelt()
            return end
        del self.left[-len(infinite) :]
        return None

    def range(self) -> Range:
        name, _, integer = self.take(), self.take(), ".." in self.left
        require_new_name(name, self.declared)
        opener = "[" if integer else self.take()
        lo, _, hi = self.end("-", "inf"), self.take(), self.end("inf")
        closer = "]" if integer else self.take()
        return Range(name, lo, hi, opener == "(" or lo is None, closer == ")" or hi is None, integer)


def read_term(text: str, declared: Container[str] = ()) -> Term:
    """An expression in the declared variables."""
    if (match := _SHORT_RATIONAL.fullmatch(text)) and str(value := Fraction(int(match[1]), int(match[2] or 1))) == text:
        return num(value)
    charge(4 + len(text) // 64)
    return _require_declared((_read_again if len(text) <= _REMEMBERED_LENGTH else _read)(text), declared)


def _read(text: str) -> Term:
    reader = _Reader(text, ())
    reader.same(term := reader.term(_LOOSEST))
    if term in INFINITIES:
        raise reader.misspelt()
    return term


_read_again = remembered(_read, 4096)


def read_formula(text: str, declared: Container[str] = ()) -> Term:
    if (formula := read_term(text, declared)).op not in FORMULAS:
        raise InputError(f"{text[:60]!r} is not a condition")
    return formula


def read_ranges(texts: Iterable[str]) -> tuple[Range, ...]:
    """Ranges of distinct variables, each of whose ends uses earlier variables only."""
    ranges: dict[str, Range] = {}
    for text in texts:
        reader = _Reader(text, ranges)
        reader.same(bounds := reader.range())
        ranges[bounds.name] = bounds
        require_at_most(len(ranges), MAX_VARIABLES, "a claim", "variables")
    return tuple(ranges.values())


def read_statement(claim: str, texts: Iterable[str], given: Sequence[str] = ()) -> Statement:
    ranges = read_ranges(texts)
    reader = _Reader(claim, {bounds.name for bounds in ranges})
    sides, relations = [reader.whole()], list[str]()
    while reader.left and reader.left[-1] in RELATIONS:
        relations.append(reader.take())
        require_at_most(len(relations), MAX_RELATIONS, "the chain", "relations")
        sides.append(reader.whole())
        gap(sides[-2], relations[-1], sides[-1])
    if reader.left or not relations:
        if not any(map(reader.sees, ("and", "or"))):
            raise reader.misspelt()
        sides, relations = [read_formula(claim, reader.declared)], []
    require_at_most(len(given), MAX_CONDITIONS, "a claim", "conditions")
    conditions = tuple(read_formula(text, reader.declared) for text in given)
    statement = Statement(tuple(sides), tuple(relations), ranges, conditions)
    reader.same(statement.claim)
    # To someone who reads gamma(x) beside a range for gamma, it is a product.
    if twice := set(re.findall(rf"\b({_NAME})\(", str(statement))) & {bounds.name for bounds in ranges}:
        raise InputError(f"{min(twice)} is both a variable and a function; rename the variable")
    return statement
