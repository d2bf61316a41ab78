"""Each operator and function of the language, with all that the kernel knows of its analysis in one entry."""

import operator
from collections.abc import Callable, Container
from functools import partial
from typing import NamedTuple, NoReturn

from flint import arb, arb_series, ctx

from certify.kernel import gamma, intervals, terms
from certify.kernel.errors import Rejected
from certify.kernel.intervals import INF, NIL, UNIT, Interval, between, join, meet, neg, rising
from certify.kernel.series import nonzero, positive, require_smooth
from certify.kernel.statements import NEGATIVE, NONNEGATIVE, NONZERO, NULL, POSITIVE, Condition, condition
from certify.kernel.terms import ONE, PI, ZERO, E, Term, call, minus, num, opened, over, plus, times, var
from certify.kernel.work import charge, products

Rows = list[list[Condition]]
NO_VALUE = ZERO / ZERO
_ONE, _TO_ONE = Interval(UNIT, UNIT), Interval(-UNIT, UNIT)
_FAR, _FAR_BELOW = arb(2**1000), arb(-(2**1000))


def _never_smooth(*_: arb_series) -> NoReturn:
    raise Rejected("the term is not shown to be smooth on the box")


class Function(NamedTuple):
    """`enclosure` contains the value wherever there is one.

    `slope` takes the node, its arguments and their derivatives. It has no value at a kink, jump or vertical tangent.
    `series` expands it about every point of a ball, and raises unless it is smooth there.
    `domain` takes the node and the integer variables: it has a value exactly if all conditions of some row hold.
    `continuous` means so on the set where it has a value.
    """

    enclosure: Callable[..., Interval]
    slope: Callable[..., Term]
    series: Callable[..., arb_series] = _never_smooth
    domain: Callable[[Term, Container[str]], Rows] | None = None
    continuous: bool = False
    arity: int = 1


def _smooth(
    enclosure: Callable[[Interval], Interval],
    outer_slope: Callable[[Term, Term], Term],
    series: Callable[[arb_series], arb_series],
    domain: Callable[[Term], list[Condition]] | None = None,
) -> Function:
    """A continuous f of one argument u. `outer_slope` gives f'(u) from u and f(u)."""
    rows = None if domain is None else lambda node, _: [domain(node.args[0])]
    return Function(enclosure, lambda f, u, du: times(outer_slope(u, f), du), series, rows, continuous=True)


_binary = partial(Function, continuous=True, arity=2)


def _power_slope(f: Term, u: Term, v: Term, du: Term, dv: Term) -> Term:
    if dv is ZERO:
        return times(times(v, ONE if v is ONE else u if v is num(2) else u ** (v - 1)), du)
    return times(f, plus(times(dv, call("log", u)), over(times(v, du), u)))


def _power_domain(node: Term, integers: Container[str]) -> Rows:
    u, v = node.args
    if terms.is_integer(v, integers):
        return [[(v, POSITIVE)], [(u, NONZERO)]]
    whole = (v - call("floor", v), NULL)
    return [[(u, POSITIVE)], [(v, POSITIVE), (u, NONNEGATIVE)], [whole, (u, NONZERO)], [whole, (v, POSITIVE)]]


def _whole(term: Term, integers: Container[str]) -> list[Condition]:
    return [] if terms.is_integer(term, integers) else [(term - call("floor", term), NULL)]


def _whole_power(a: Interval, b: Interval) -> Interval:
    return join(intervals.power(a, b), _ONE) if a.signs & b.signs & NULL else intervals.power(a, b)


def _whole_power_domain(node: Term, integers: Container[str]) -> Rows:
    u, v = node.args
    return [[*_whole(v, integers), either] for either in ((v, NONNEGATIVE), (u, NONZERO))]


def _off_the_poles(u: Term, *others: Condition) -> Rows:
    return [[*others, (u, POSITIVE)], [*others, (u - call("floor", u), NONZERO)]]


def _psi(u: Term) -> Term:
    return call("polygamma", ZERO, u)


def _binomial(n: Interval, k: Interval) -> Interval:
    top, left, right = (intervals.add(a, _ONE) for a in (n, k, intervals.sub(n, k)))
    return intervals.mul(gamma.gamma(top), intervals.mul(gamma.reciprocal_gamma(left), gamma.reciprocal_gamma(right)))


def _binomial_slope(f: Term, n: Term, k: Term, dn: Term, dk: Term) -> Term:
    return times(f, minus(minus(times(_psi(n + 1), dn), times(_psi(k + 1), dk)), times(_psi(n - k + 1), minus(dn, dk))))


def _inside_unit(u: arb_series) -> arb_series:
    require_smooth(u[0] > -1 and u[0] < 1)
    return u


def _bell(u: Term) -> Term:
    return num(2) / call("sqrt", PI) * call("exp", -(u**2))


def _extreme_slope(f: Term, u: Term, v: Term, du: Term, dv: Term) -> Term:
    turn = times((u - v) / call("abs", u - v), minus(du, dv))
    return over((plus if f.op == "max" else minus)(plus(du, dv), turn), num(2))


def _step_slope(f: Term, u: Term, du: Term) -> Term:
    """Zero, but undefined at each jump, its own or its argument's."""
    return times(ZERO / (u - call("floor", u)), du)


def _wave(function: Callable[[arb], arb], peak: float, a: Interval) -> Interval:
    """sin or cos, which is 1 at pi*(peak + 2k), is -1 one pi later, and is strictly monotone in between."""
    if not (a.lo.is_finite() and a.hi.is_finite()):
        return Interval(-UNIT, UNIT)
    if a.hi > _FAR or a.lo < _FAR_BELOW:
        charge(1000)  # Arb takes pi to as many bits as the argument has before its point.
    first, last = function(a.lo), function(a.hi)
    result = join(between(first, first, a.lo_open, a.lo_open), between(last, last, a.hi_open, a.hi_open))
    for phase, extreme in ((peak, UNIT), (peak + 1, -UNIT)):
        turns = between((a.lo / arb.pi() - phase) / 2, (a.hi / arb.pi() - phase) / 2)
        if not turns.lo.ceil() > turns.hi:
            result = join(result, Interval(extreme, extreme))
    return meet(result, Interval(-UNIT, UNIT))


def _tan(a: Interval) -> Interval:
    return intervals.REALS if _wave(arb.cos, 0, a).signs & NULL else rising(arb.tan, a)


def _lambert_lower(a: Interval) -> Interval:
    """W(-1, x) falls from -1 at x = -1/e towards minus infinity at 0."""
    return meet(
        between(a.hi.lambertw(-1), a.lo.lambertw(-1), a.hi_open, a.lo_open), Interval(intervals.MINUS_INF, -UNIT)
    )


def _cancelling(x: arb) -> arb:
    """Away from 0 the series of Ei and erfc cancel, and Arb works with far more bits."""
    if not abs(x) < 8:
        charge(products(8000, ctx.prec))
    return x


def _erfc_series(u: arb_series) -> arb_series:
    _cancelling(u[0])
    return u.erfc()


def _ei_series(u: arb_series) -> arb_series:
    _cancelling(u[0])
    return nonzero(u).ei()


def _exponential_integral(a: Interval) -> Interval:
    """Ei rises on the positive reals, and on the negative ones falls from 0."""
    if a.hi <= NIL:
        return neg(rising(lambda x: -_cancelling(x).ei(), a, intervals.ABOVE_ZERO))
    return rising(arb.ei, a) if a.lo >= NIL else intervals.REALS


def _lambert_series(u: arb_series, branch: int) -> arb_series:
    require_smooth(u[0] > -arb(-1).exp() and (branch == 0 or u[0] < 0))
    return u.lambertw(branch)


FUNCTIONS: dict[str, Function] = {
    "exp": _smooth(intervals.exp, lambda u, f: f, arb_series.exp),
    "log": _smooth(intervals.log, lambda u, f: ONE / u, lambda u: positive(u).log(), lambda u: [(u, POSITIVE)]),
    "sqrt": _smooth(
        lambda a: rising(arb.sqrt, meet(a, intervals.FROM_ZERO), intervals.FROM_ZERO),
        lambda u, f: ONE / (num(2) * f),
        lambda u: positive(u).sqrt(),
        lambda u: [(u, NONNEGATIVE)],
    ),
    "abs": _smooth(intervals.absolute, lambda u, f: u / f, lambda u: u if nonzero(u)[0] > 0 else -u),
    "floor": Function(intervals.floor, _step_slope),
    "ceil": Function(intervals.ceil, _step_slope),
    "sin": _smooth(lambda a: _wave(arb.sin, 0.5, a), lambda u, f: call("cos", u), arb_series.sin),
    "cos": _smooth(lambda a: _wave(arb.cos, 0, a), lambda u, f: -call("sin", u), arb_series.cos),
    "tan": _smooth(
        _tan, lambda u, f: ONE + f**2, lambda u: u.sin() * nonzero(u.cos()).inv(), lambda u: [(call("cos", u), NONZERO)]
    ),
    "atan": _smooth(
        lambda a: rising(arb.atan, a, between(-arb.pi() / 2, arb.pi() / 2, True, True)),
        lambda u, f: ONE / (ONE + u**2),
        arb_series.atan,
    ),
    "asin": _smooth(
        lambda a: rising(arb.asin, meet(a, _TO_ONE)),
        lambda u, f: ONE / call("sqrt", ONE - u**2),
        lambda u: _inside_unit(u).asin(),
        lambda u: [(u + 1, NONNEGATIVE), (ONE - u, NONNEGATIVE)],
    ),
    "acos": _smooth(
        lambda a: neg(rising(lambda x: -x.acos(), meet(a, _TO_ONE))),
        lambda u, f: -ONE / call("sqrt", ONE - u**2),
        lambda u: _inside_unit(u).acos(),
        lambda u: [(u + 1, NONNEGATIVE), (ONE - u, NONNEGATIVE)],
    ),
    "sinh": _smooth(lambda a: rising(arb.sinh, a), lambda u, f: call("cosh", u), lambda u: (u.exp() - (-u).exp()) / 2),
    "cosh": _smooth(
        lambda a: rising(arb.cosh, intervals.absolute(a), Interval(UNIT, INF)),
        lambda u, f: call("sinh", u),
        lambda u: (u.exp() + (-u).exp()) / 2,
    ),
    "tanh": _smooth(
        lambda a: rising(arb.tanh, a, Interval(-UNIT, UNIT, True, True)),
        lambda u, f: ONE / call("cosh", u) ** 2,
        lambda u: 1 - 2 * nonzero((2 * u).exp() + 1).inv(),
    ),
    "W": _smooth(
        lambda a: rising(arb.lambertw, a, Interval(-UNIT, INF)),
        lambda u, f: ONE / (call("exp", f) * (ONE + f)),
        lambda u: _lambert_series(u, 0),
        lambda u: [(u + ONE / E, NONNEGATIVE)],
    ),
    "Wm1": _smooth(
        _lambert_lower,
        lambda u, f: f / (u * (ONE + f)),
        lambda u: _lambert_series(u, -1),
        lambda u: [(u + ONE / E, NONNEGATIVE), (u, NEGATIVE)],
    ),
    "Ei": _smooth(_exponential_integral, lambda u, f: call("exp", u) / u, _ei_series, lambda u: [(u, NONZERO)]),
    "erf": _smooth(
        lambda a: rising(arb.erf, a, Interval(-UNIT, UNIT, True, True)), lambda u, f: _bell(u), arb_series.erf
    ),
    "erfc": _smooth(
        lambda a: rising(lambda x: _cancelling(-x).erfc(), neg(a), Interval(NIL, arb(2), True, True)),
        lambda u, f: -_bell(u),
        _erfc_series,
    ),
    "gamma": _smooth(gamma.gamma, lambda u, f: f * _psi(u), gamma.gamma_series)._replace(
        domain=lambda node, _: _off_the_poles(node.args[0])
    ),
    "factorial": _smooth(
        lambda a: gamma.gamma(intervals.add(a, _ONE)), lambda u, f: f * _psi(u + 1), lambda u: gamma.gamma_series(u + 1)
    )._replace(domain=lambda node, _: _off_the_poles(node.args[0] + 1)),
    "rgamma": _smooth(gamma.reciprocal_gamma, lambda u, f: -f * _psi(u), arb_series.rgamma),
    "binomial": _binary(
        _binomial,
        _binomial_slope,
        lambda n, k: gamma.gamma_series(n + 1) * (k + 1).rgamma() * (n - k + 1).rgamma(),
        lambda node, _: _off_the_poles(node.args[0] + 1),
    ),
    "polygamma": _binary(
        gamma.polygamma,
        lambda f, m, u, dm, du: times(call("polygamma", m + 1, u), du) if dm is ZERO else NO_VALUE,
        gamma.polygamma_series,
        lambda node, integers: _off_the_poles(
            node.args[1], *_whole(node.args[0], integers), (node.args[0], NONNEGATIVE)
        ),
    ),
    "min": _binary(intervals.minimum, _extreme_slope, lambda u, v: v if nonzero(u - v)[0] > 0 else u),
    "max": _binary(
        lambda a, b: neg(intervals.minimum(neg(a), neg(b))),
        _extreme_slope,
        lambda u, v: u if nonzero(u - v)[0] > 0 else v,
    ),
}
OPERATIONS: dict[str, Function] = FUNCTIONS | {
    "pi": Function(lambda: between(arb.pi(), arb.pi()), lambda f: ZERO, continuous=True, arity=0),
    "neg": Function(neg, lambda f, u, du: minus(ZERO, du), operator.neg, continuous=True),
    "add": _binary(intervals.add, lambda f, u, v, du, dv: plus(du, dv), operator.add),
    "sub": _binary(intervals.sub, lambda f, u, v, du, dv: minus(du, dv), operator.sub),
    "mul": _binary(intervals.mul, lambda f, u, v, du, dv: plus(times(du, v), times(u, dv)), operator.mul),
    "div": _binary(
        lambda a, b: intervals.mul(a, intervals.reciprocal(b)),
        lambda f, u, v, du, dv: minus(over(du, v), over(times(u, dv), v**2)),
        lambda u, v: u * nonzero(v).inv(),
        lambda node, _: [[(node.args[1], NONZERO)]],
    ),
    "pow": _binary(intervals.power, _power_slope, lambda u, v: (v * positive(u).log()).exp(), _power_domain),
    # u**v, the power of a power series: v is an integer, and 0**0 is 1.
    "wpow": _binary(
        _whole_power,
        lambda f, u, v, du, dv: times(times(v, call("wpow", u, v - 1)), du) if dv is ZERO else NO_VALUE,
        _never_smooth,
        _whole_power_domain,
    ),
    **dict.fromkeys(["inf", "-inf"], Function(lambda: intervals.REALS, lambda f: ZERO, domain=lambda *_: [], arity=0)),
}
# About how many multiplications a value takes, and each Taylor coefficient, where that is not as for log.
_MULTIPLICATIONS = {
    **dict.fromkeys(["num", "var", "neg", "add", "sub", "abs", "floor", "ceil", "min", "max"], (1, 1)),
    **{"mul": (4, 8), "div": (8, 30), "sqrt": (4, 40), "binomial": (4500, 900), "polygamma": (4000, 4000)},
    **dict.fromkeys(["exp", "sin", "cos"], (100, 20)),
    **dict.fromkeys(["W", "Wm1"], (500, 100)),
    **dict.fromkeys(["gamma", "factorial", "rgamma"], (1500, 300)),
    **dict.fromkeys(["Ei", "erf", "erfc"], (1500, 50)),
}


def work_of(node: Term, bits: int, count: int = 0) -> int:
    """The units of work for the node's own enclosure, or for so many of its Taylor coefficients."""
    value, each = _MULTIPLICATIONS.get(node.op, (100, 50))
    if node.op == "pow" and node.args[1].op == "num" and node.args[1].value.denominator == 1:
        value = each = 4 * min(node.args[1].value.numerator.bit_length() + 1, 128)
    elif node.op in ("gamma", "factorial", "rgamma", "binomial"):
        each *= 1 + bits // 1024
    return (5 if count else 10) + products(value + each * count, bits)


def derivative(term: Term, name: str) -> Term:
    """Where `term` is defined on an open interval and the result is defined, the result is the derivative."""
    slopes: dict[Term, Term] = {}
    for node in terms.subterms(term):
        if name not in node.variables or node.op == "var":
            slopes[node] = ONE if name in node.variables else ZERO
        elif node.parts:
            slopes[node] = _compound_slope(node, name)
        else:
            slopes[node] = OPERATIONS[node.op].slope(node, *node.args, *[slopes[arg] for arg in node.args])
    return slopes[term]


def _compound_slope(node: Term, name: str) -> Term:
    """A finite sum goes term by term. Off its edge an `if` stays in one branch. An integral grows by its integrand."""
    own = terms.unused(node.variables)
    if node.op == "if":
        test, yes, no = node.parts
        slope = terms.compound("if", test, derivative(yes, name), derivative(no, name))
        if name not in test.variables:
            return slope
        if test.op in terms.RELATIONS and is_continuous(edge := condition(test)[0], name):
            return slope + ZERO / edge
    if node.op == "sum" and _has_fixed_length(node, name):
        return terms.bind("sum", derivative(opened(node, var(own)), name), own, *node.parts[1:])
    if node.op == "integral" and name not in node.parts[0].variables and is_continuous(opened(node, var(own)), own):
        lo, hi = (
            opened(node, end) * derivative(end, name) if name in end.variables else ZERO for end in node.parts[1:]
        )
        return minus(hi, lo) if _is_continuous(node, name) else NO_VALUE
    return NO_VALUE


def _has_fixed_length(node: Term, name: str) -> bool:
    return all(name not in end.variables and end is not terms.INFINITY for end in node.parts[1:])


def _is_continuous(node: Term, name: str) -> bool:
    """An integral may have one moving end. With two, that of 1/t from x to 2x would jump at 0."""
    if not node.parts:
        return node.op == "var" or OPERATIONS[node.op].continuous
    first, *others = node.parts
    moving = [part for part in others if name in part.variables]
    if node.op in ("sum", "prod"):
        return _has_fixed_length(node, name) and is_continuous(first, name)
    fixed = name not in first.variables and (node.op == "if" or (node.op == "integral" and len(moving) == 1))
    return fixed and all(is_continuous(part, name) for part in moving)


def is_continuous(term: Term, name: str) -> bool:
    """True only if the term is continuous in this variable on any set where it has a value.

    It stays so if the variable's occurrences move apart from each other, as separate variables.
    """
    return all(_is_continuous(node, name) for node in terms.subterms(term) if name in node.variables)
