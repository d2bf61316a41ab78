"""SymPy's numbers, operators and functions as the kernel's terms."""

import operator
from collections.abc import Callable
from fractions import Fraction
from functools import reduce

import sympy
from sympy import Basic

from certify.kernel.errors import InputError
from certify.kernel.functions import FUNCTIONS
from certify.kernel.terms import ONE, PI, E, Term, call, num, substitute
from certify.language.numbers import exact
from certify.language.parser import parse_term

_RENAMED = {"abs": "Abs", "ceil": "ceiling", "min": "Min", "max": "Max"}
_OPS = {function: name for name in FUNCTIONS if (function := getattr(sympy, _RENAMED.get(name, name), None))}
# SymPy brings these in by itself when it does not know that a symbol is real.
_OF_A_REAL = {sympy.re: "x", sympy.conjugate: "x", sympy.im: "0*x"}
_SAME_DOMAIN = ("asinh", "acosh", "atanh", "coth", "sech", "csch", "cot", "sec", "csc")
_FORMULAS = _OF_A_REAL | {getattr(sympy, name): f"{name}(x)" for name in _SAME_DOMAIN}
_DOUBLE_BITS = 53


def plain_term(expr: Basic, convert: Callable[[Basic], Term]) -> Term:
    if expr.is_Rational:
        return num(Fraction(int(expr.p), int(expr.q)))
    if expr.is_Float:
        double = expr._prec == _DOUBLE_BITS and sympy.Float(float(expr)) == expr
        return num(exact(float(expr) if double else str(expr)))
    if expr is sympy.pi or expr is sympy.E:
        return PI if expr is sympy.pi else E
    if expr.is_Add:
        return _sum([convert(part) for part in expr.args])
    if expr.is_Mul or expr.is_Pow:
        return _product(sympy.Mul.make_args(expr), convert)
    if expr.func is sympy.LambertW and expr.args[1:] in ((), (0,), (-1,)):
        return call("Wm1" if expr.args[1:] == (-1,) else "W", convert(expr.args[0]))
    if expr.func in _FORMULAS:
        return substitute(parse_term(_FORMULAS[expr.func]), {"x": convert(expr.args[0])})
    op = _OPS.get(expr.func)
    if op in ("min", "max"):
        return reduce(lambda left, right: call(op, left, right), map(convert, expr.args))
    if op is not None and len(expr.args) == FUNCTIONS[op].arity:
        return call(op, *map(convert, expr.args))
    raise InputError(
        f"SymPy's {type(expr).__name__} has no counterpart here; claims use the real functions of the language"
    )


def _sum(parts: list[Term]) -> Term:
    """Added terms come first, so that SymPy's -δ + 1 reads 1 - δ."""
    first, *rest = sorted(parts, key=lambda part: _negated(part) is not None)
    for part in rest:
        opposite = _negated(part)
        first = first + part if opposite is None else first - opposite
    return first


def _negated(term: Term) -> Term | None:
    if term.op == "num" and term.value < 0:
        return -term
    return term.args[0] if term.op == "neg" else None


def _product(factors: tuple[Basic, ...], convert: Callable[[Basic], Term]) -> Term:
    coefficient = Fraction(1)
    above: list[Term] = []
    below: list[Term] = []
    for factor in factors:
        if factor.is_Rational:
            coefficient *= convert(factor).value
        elif not factor.is_Pow:
            above.append(convert(factor))
        elif factor.exp.is_Rational and factor.exp.is_negative:
            below.append(_power(convert(factor.base), convert(-factor.exp)))
        else:
            above.append(_power(convert(factor.base), convert(factor.exp)))
    if abs(coefficient.numerator) != 1 or not above:
        above.insert(0, num(abs(coefficient.numerator)))
    if coefficient.denominator != 1:
        below.insert(0, num(coefficient.denominator))
    term = reduce(operator.mul, above)
    if below:
        term /= reduce(operator.mul, below)
    return -term if coefficient < 0 else term


def _power(base: Term, exponent: Term) -> Term:
    return base if exponent is ONE else call("sqrt", base) if exponent is num(Fraction(1, 2)) else base**exponent
