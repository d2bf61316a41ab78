"""Real expressions. Building one never simplifies it, so x/x keeps its hole at 0; only rationals are folded.

An operator or function has `args`, and has a value only if they all do. A compound has `parts` instead, and is a leaf
to `subterms`: a formula (worth 1 if true and 0 if false), an `if`, or a binder such as a sum.
"""

from __future__ import annotations

import math
import operator
import os
from collections import deque
from collections.abc import Callable, Container, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain, count
from threading import RLock
from typing import Any
from weakref import WeakValueDictionary

from certify.kernel.errors import InputError, PastLimit
from certify.kernel.numbers import bit_length, fraction_text
from certify.kernel.work import charge, remembered

# Past this size a rational stays an expression, which intervals evaluate at no cost.
MAX_FOLDED_BITS = 400_000
# Subterms are shared, so a term that is small in memory can be far too long to write.
MAX_WRITTEN_SIZE = 1_000_000
MAX_SUBSTITUTED_BITS = 1_000_000_000
# A compound takes a dozen of Python's thousand stack frames, and each binder triples the work of a substitution.
MAX_COMPOUND_DEPTH, MAX_BINDER_DEPTH = 40, 5

RELATIONS = ("<", "<=", ">", ">=", "=", "!=")
FORMULAS = {"or": -2, "and": -1} | dict.fromkeys(RELATIONS, 0)  # With how tightly each binds.
BINDERS = {"sum": "kjim", "prod": "kjim", "integral": "tsux", "root": "xtsu", "limit": "xtsu"}  # With names to print.
WAYS = ("left", "right", "integer")

_FOLDS: dict[str, Callable[..., Any]] = {"abs": abs, "min": min, "max": max, "floor": math.floor, "ceil": math.ceil}
_FOLDS |= {op: getattr(operator, op.replace("div", "truediv")) for op in ("add", "sub", "mul", "div", "pow", "neg")}
_INFIX = {"add": (" + ", 1), "sub": (" - ", 1), "mul": ("*", 2), "div": ("/", 2)}


@dataclass(slots=True, weakref_slot=True, init=False, repr=False, eq=False, match_args=False)
class Term:
    """A node. Equal trees are one object, so `is` compares them. Make one with num, var, call, compound or bind."""

    op: str
    args: tuple[Term, ...]
    parts: tuple[Term, ...]  # A binder's are its body and its ends.
    value: Fraction
    name: str  # A variable's name, or the way in which a limit is approached.
    variables: frozenset[str]  # The free ones.
    depth: int  # How deeply compounds nest in it.
    height: int  # How deeply binders do. A bound variable is named after its body's height: see `bind`.
    size: int  # Its symbols and digits when written out, counted until they are past the limit.
    _order: tuple[Term, ...] | None

    def __add__(self, other: Term | Fraction | int) -> Term:
        return call("add", self, _term(other))

    def __sub__(self, other: Term | Fraction | int) -> Term:
        return call("sub", self, _term(other))

    def __mul__(self, other: Term | Fraction | int) -> Term:
        return call("mul", self, _term(other))

    def __truediv__(self, other: Term | Fraction | int) -> Term:
        return call("div", self, _term(other))

    def __pow__(self, other: Term | Fraction | int) -> Term:
        return call("pow", self, _term(other))

    def __neg__(self) -> Term:
        return call("neg", self)

    def __repr__(self) -> str:
        if self.size > MAX_WRITTEN_SIZE:
            raise PastLimit(f"written out, an expression is past the limit of {MAX_WRITTEN_SIZE} symbols")
        charge(2 + self.size // 64)
        return _text(self) if _is_small(self) else self._written()

    def _written(self) -> str:
        charge(len(subterms(self)) * (2 + self.size // 8192))
        printed: dict[Term, tuple[str, int]] = {}
        last_user = {arg: node for node in subterms(self) for arg in node.args}
        for node in subterms(self):
            printed[node] = _print(node, [printed[arg] for arg in node.args])
            # Keeping every partial sum of a long sum would take gigabytes.
            for arg in {arg for arg in node.args if last_user[arg] is node}:
                del printed[arg]
        return printed[self][0]

    def __reduce__(self) -> tuple[Any, ...]:
        place = {node: index for index, node in enumerate(subterms(self))}
        return _unpickle, ([(n.op, [place[arg] for arg in n.args], n.value, n.name, n.parts) for n in place],)


def _is_small(term: Term) -> bool:
    """Whether what is made of it may be kept. A cache takes memory, and stack frames at each level of a compound."""
    return term.size <= 4_000 and term.depth <= 4


_text = remembered(Term._written, 4096)
_MADE: WeakValueDictionary[object, Term] = WeakValueDictionary()
# If two threads each made the same term, `is` would tell them apart, and a replacement would miss one.
_MAKING = RLock()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_MAKING.acquire, after_in_parent=_MAKING.release, after_in_child=_MAKING._at_fork_reinit)  # type: ignore[attr-defined]
_NO_VALUE = Fraction(0)


def _make(
    op: str, args: tuple[Term, ...] = (), value: Fraction = _NO_VALUE, name: str = "", parts: tuple[Term, ...] = ()
) -> Term:
    key = (op, args) if args else (op, *value.as_integer_ratio(), name, parts)
    if (term := _MADE.get(key)) is not None:
        return term
    term = Term()
    term.op, term.args, term.value, term.name, term.parts, term._order = op, args, value, name, parts, None
    term.depth = term.height = 0
    if children := args or parts:
        names, size = children[0].variables, 1
        for child in children:
            names, size = names if child.variables <= names else names | child.variables, size + child.size
            if child.depth:
                term.depth, term.height = max(term.depth, child.depth), max(term.height, child.height)
        term.variables, term.size = names, min(size, MAX_WRITTEN_SIZE + 1)
    else:
        term.variables, term.size = frozenset([name] if name else []), len(name) or 1 + bit_length(value) * 3 // 10
    if op in BINDERS:
        term.variables = (parts[0].variables - {_own(parts[0])}).union(*(end.variables for end in parts[1:]))
        term.height = max(term.height, parts[0].height + 1)
    if parts:
        term.depth += 1
        _require_shallow(term)
    with _MAKING:
        return _MADE.setdefault(key, term)


def _require_shallow(term: Term) -> None:
    if term.height > MAX_BINDER_DEPTH:
        raise PastLimit(f"sums, integrals, limits and roots nest past the limit of {MAX_BINDER_DEPTH} levels")
    if term.depth > MAX_COMPOUND_DEPTH:
        raise PastLimit(f"conditions and cases nest past the limit of {MAX_COMPOUND_DEPTH} levels")
    if term.size > MAX_WRITTEN_SIZE:
        raise PastLimit(f"written out, an expression is past the limit of {MAX_WRITTEN_SIZE} symbols")


def _unpickle(rows: list[tuple[str, list[int], Fraction, str, tuple[Term, ...]]]) -> Term:
    nodes: list[Term] = []
    for op, args, value, name, parts in rows:
        nodes.append(_make(op, tuple(nodes[index] for index in args), value, name, parts))
    return nodes[-1]


def num(value: Fraction | int) -> Term:
    return _make("num", value=value if type(value) is Fraction else Fraction(value))


def var(name: str) -> Term:
    return _make("var", name=name)


def _term(value: Term | Fraction | int) -> Term:
    return value if isinstance(value, Term) else num(value)


def call(op: str, *args: Term) -> Term:
    """Apply an operator or function. On rationals it is carried out, where that is defined, exact and small."""
    charge(4)
    if op == "wpow" and args[1].op == "num" and args[1].value.denominator == 1:
        return args[0] ** args[1] if args[1] is not ZERO else ONE if args[0].op == "num" else _make(op, args)
    if op in _FOLDS and args[0].op == args[-1].op == "num":
        first, last = args[0].value, args[-1].value
        bits = bit_length(first)
        if op == "pow":
            foldable = last.denominator == 1 and (first != 0 or last > 0) and bits * abs(last) <= MAX_FOLDED_BITS
        else:
            foldable = (op != "div" or last != 0) and bits <= MAX_FOLDED_BITS
        if foldable:
            # Python's gcd takes quadratic time. Integers and powers need none.
            length = bits * abs(last.numerator) if op == "pow" and bits > 1 else bits + bit_length(last)
            plain = op == "pow" or (op != "div" and first.denominator == last.denominator == 1)
            charge(4 + length // 512 + length**2 // (16_000_000 if plain else 1_000_000))
            return num(_FOLDS[op](*(arg.value for arg in args)))
    return _make(op, args)


ZERO, ONE, PI = num(0), num(1), _make("pi")
E = call("exp", ONE)
INFINITY, MINUS_INFINITY = _make("inf"), _make("-inf")  # They have no value. They are ends, or what a limit is.
INFINITIES = (INFINITY, MINUS_INFINITY)


def compound(op: str, *parts: Term) -> Term:
    """A relation between two terms, `and` or `or` of two formulas, or `if` of a formula and two terms."""
    if any(part.op not in FORMULAS for part in parts[: {"if": 1, "and": 2, "or": 2}.get(op, 0)]):
        raise InputError(f"{op!r} needs a condition, such as x < 1")
    charge(6)
    return _make(op, parts=parts)


def _own(body: Term) -> str:
    return f"#{body.height}"


def bind(op: str, body: Term, name: str, *ends: Term, way: str = "") -> Term:
    """A sum, product, integral, root or limit. No binder in the body has its height, so none captures its variable."""
    ways = WAYS[2:] if ends[0] is INFINITY else () if ends[0] in INFINITIES else WAYS[:2]
    if op == "limit" and way not in ("", *ways):
        raise InputError("a limit is from the left or right at a finite point, and over the integers at inf")
    if op != "limit" and (ends[0] is INFINITY or MINUS_INFINITY in ends[op not in ("sum", "prod") :]):
        raise InputError(f"{op} cannot run from {ends[0]} to {ends[1]}")
    if _own(body) in body.variables:
        raise InputError("a bound variable has left its binder")
    return _make(op, name=way, parts=(substitute(body, {name: var(_own(body))}), *ends))


def opened(binder: Term, value: Term) -> Term:
    """The binder's body, at a value of its variable."""
    charge(4)
    return (_named if value.op == "var" and _is_small(binder) else _opened)(binder.parts[0], value)


def _opened(body: Term, value: Term) -> Term:
    return substitute(body, {_own(body): value})


_named = remembered(_opened, 2048)


def with_ends(binder: Term, *ends: Term) -> Term:
    name = unused(binder.variables)
    return bind(binder.op, opened(binder, var(name)), name, *ends, way=binder.name)


def unused(taken: Container[str], wanted: str = "", stem: str = "'") -> str:
    """The first of the letters wanted that is free, or else a numbered name. By default it is one that no text has."""
    return next(name for name in chain(wanted, (f"{stem}{n}" for n in count(1))) if name not in taken)


# Keeping the order of every partial sum of a long sum would take gigabytes, so only the latest long ones are kept.
_SHORT, _LONG_KEPT = 500, 64
_LONG: deque[Term] = deque()


def subterms(term: Term) -> tuple[Term, ...]:
    """Each distinct subterm once, children first. Callers loop over this, so no depth overflows the stack."""
    order = term._order  # Read once: another thread may drop it.
    if order is None:
        seen: dict[Term, None] = {}
        stack = [(term, False)]
        while stack:
            node, opened = stack.pop()
            if opened:
                seen[node] = None
            elif node not in seen:
                stack.append((node, True))
                for arg in node.args[::-1]:
                    stack.append((arg, False))
        order = term._order = tuple(seen)
        if len(order) > _SHORT:
            with _MAKING:
                _LONG.append(term)
                if len(_LONG) > _LONG_KEPT:
                    _LONG.popleft()._order = None
    charge(len(order))
    return order


def replace(term: Term, changes: Mapping[Term, Term]) -> Term:
    """Replace subterms, all at once."""
    new: dict[Term, Term] = {}
    folded = 0
    for node in subterms(term):
        if node in changes:
            new[node] = changes[node]
        elif node.parts:
            new[node] = _replace_in_parts(node, changes)
        elif (args := tuple(map(new.__getitem__, node.args))) == node.args:
            new[node] = node
        else:
            made = new[node] = call(node.op, *args)
            folded += bit_length(made.value) if made.op == "num" else 0
            if folded > MAX_SUBSTITUTED_BITS:
                raise PastLimit(f"the numbers in a substitution are past the limit of {MAX_SUBSTITUTED_BITS} bits")
    return new[term]


def _replace_in_parts(node: Term, changes: Mapping[Term, Term]) -> Term:
    charge(4 + len(changes))
    if not any(old.variables <= node.variables for old in changes):
        return node
    if node.op in RELATIONS and node.parts[1] in INFINITIES:
        # This speaks of the limit's body, not of a value, so no term may stand for the limit as a whole.
        return compound(node.op, _replace_in_parts(node.parts[0], changes), node.parts[1])
    if node.op not in BINDERS:
        return compound(node.op, *(replace(part, changes) for part in node.parts))
    name = unused(node.variables.union(*(term.variables for change in changes.items() for term in change)))
    body, *ends = (replace(part, changes) for part in (opened(node, var(name)), *node.parts[1:]))
    return bind(node.op, body, name, *ends, way=node.name)


def substitute(term: Term, values: Mapping[str, Term]) -> Term:
    charge(4 + len(values))
    if term.op == "var":
        return values.get(term.name, term)
    changes = {var(name): value for name, value in values.items() if name in term.variables}
    return replace(term, changes) if changes else term


def is_integer(term: Term, integers: Container[str]) -> bool:
    """True only if the term's shape makes it an integer, given which variables are."""
    whole: dict[Term, bool] = {}
    for node in subterms(term):
        natural_power = node.op == "pow" and node.args[1].op == "num" and node.args[1].value > 0
        closed = natural_power or node.op in ("add", "sub", "mul", "neg", "abs", "min", "max", "factorial", "binomial")
        whole[node] = (
            node.op in ("floor", "ceil")
            or (node.op == "num" and node.value.denominator == 1)
            or (node.op == "var" and node.name in integers)
            or (closed and all(whole[arg] for arg in node.args))
        )
    return whole[term]


def _print(node: Term, args: list[tuple[str, int]]) -> tuple[str, int]:
    """The text, which parses back to the same tree, and how tightly it binds."""

    def operand(index: int, level: int) -> str:
        text, binds = args[index]
        return f"({text})" if binds < level or (index and text[0] == "-") else text

    if node.op == "num":
        return fraction_text(node.value), 2 if node.value.denominator > 1 else 3 if node.value < 0 else 5
    if node.op in _INFIX:
        symbol, level = _INFIX[node.op]
        return operand(0, level) + symbol + operand(1, level + 1), level
    if node.op == "neg":
        return "-" + operand(0, 4), 3
    if node.op in ("pow", "wpow"):
        return operand(0, 5) + ("^" if node.op == "pow" else "**") + operand(1, 5), 4
    if node.parts:
        return _print_compound(node), FORMULAS.get(node.op, 5)
    if node is E:
        return "e", 5
    return f"{node.op}({', '.join(text for text, _ in args)})" if args else node.name or node.op, 5


def _print_compound(node: Term) -> str:
    if node.op in FORMULAS:
        level = FORMULAS[node.op]
        sides = zip(node.parts, (level + (node.op in RELATIONS), level + 1), strict=True)
        texts = (f"({part})" if FORMULAS.get(part.op, 1) < least else str(part) for part, least in sides)
        return f" {node.op} ".join(texts)
    shown: list[object] = [*node.parts]
    if node.op in BINDERS:
        letters = "nmkj" if node.name == "integer" else BINDERS[node.op]
        name = unused(node.variables, letters, letters[0])
        shown = [opened(node, var(name)), name, *node.parts[1:], *filter(None, [node.name])]
    return f"{node.op}({', '.join(map(str, shown))})"


# These four drop zeros and ones, and with a zero factor whatever conditions the other factor carried.
def plus(a: Term, b: Term) -> Term:
    return b if a is ZERO else a if b is ZERO else a + b


def minus(a: Term, b: Term) -> Term:
    return a if b is ZERO else -b if a is ZERO else a - b


def times(a: Term, b: Term) -> Term:
    return ZERO if ZERO in (a, b) else b if a is ONE else a if b is ONE else a * b


def over(a: Term, b: Term) -> Term:
    return a if a is ZERO or b is ONE else a / b
