"""Taylor forms: enclosures that tighten much faster than plain intervals as a box shrinks."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import lru_cache

from flint import arb, arb_series

from certify.kernel.domains import MAX_HELD_BITS, Domain
from certify.kernel.errors import Rejected, require_at_most
from certify.kernel.numbers import precision, to_arb
from certify.kernel.terms import Term, subterms

MAX_ORDER = 40


def _require(certain: bool) -> None:
    if not certain:
        raise Rejected("the term is not shown to be smooth on the box")


def _positive(u: arb_series) -> arb_series:
    _require(u[0] > 0)
    return u


def _nonzero(u: arb_series) -> arb_series:
    _require(u[0] > 0 or u[0] < 0)
    return u


def _absolute(u: arb_series) -> arb_series:
    return u if _nonzero(u)[0] > 0 else -u


def _whole_power(u: arb_series, n: int) -> arb_series:
    if n <= 0:
        return _whole_power(_nonzero(u).inv(), -n) if n else _nonzero(u) * 0 + 1
    result = u
    for bit in bin(n)[3:]:
        result = result * result * u if bit == "1" else result * result
    return result


def _lambert(u: arb_series, branch: int) -> arb_series:
    _require(u[0] > -arb(-1).exp() and (branch == 0 or u[0] < 0))
    return u.lambertw(branch)


_SMOOTH: dict[str, Callable[..., arb_series]] = {
    "add": lambda u, v: u + v,
    "sub": lambda u, v: u - v,
    "mul": lambda u, v: u * v,
    "div": lambda u, v: u * _nonzero(v).inv(),
    "pow": lambda u, v: (v * _positive(u).log()).exp(),
    "min": lambda u, v: v if _nonzero(u - v)[0] > 0 else u,
    "max": lambda u, v: u if _nonzero(u - v)[0] > 0 else v,
    "neg": lambda u: -u,
    "abs": _absolute,
    "log": lambda u: _positive(u).log(),
    "sqrt": lambda u: _positive(u).sqrt(),
    "tan": lambda u: u.sin() * _nonzero(u.cos()).inv(),
    "sinh": lambda u: (u.exp() - (-u).exp()) / 2,
    "cosh": lambda u: (u.exp() + (-u).exp()) / 2,
    "tanh": lambda u: 1 - 2 * _nonzero((2 * u).exp() + 1).inv(),
    "W": lambda u: _lambert(u, 0),
    "Wm1": lambda u: _lambert(u, -1),
    "Ei": lambda u: _nonzero(u).ei(),
    **{"exp": arb_series.exp, "sin": arb_series.sin, "cos": arb_series.cos, "atan": arb_series.atan},
}


@lru_cache(maxsize=1024)
def _rational(node: Term, bits: int, count: int) -> arb_series:
    with precision(bits, count):
        return arb_series([to_arb(node.value)])


def coefficients(domain: Domain, term: Term, point: Mapping[str, arb], name: str, count: int) -> list[arb]:
    """Balls that hold the first Taylor coefficients in one variable, about every point of the given balls."""
    require_at_most(len(subterms(term)) * count * domain.bits, MAX_HELD_BITS, "a Taylor form", "bits in all")
    values: dict[Term, arb_series] = {}
    with precision(domain.bits, count):
        for node in subterms(term):
            if node.op == "num":
                value = _rational(node, domain.bits, count)
            elif not node.variables:
                constant = domain.enclose(node)
                _require(domain.doubtful(node) is None)
                value = arb_series([constant.lo.union(constant.hi)])
            elif node.op == "var":
                value = arb_series([point[node.name], int(node.name == name)])
            elif node.op == "pow" and node.args[1].op == "num" and node.args[1].value.denominator == 1:
                _require(abs(node.args[1].value) < 2**62)
                value = _whole_power(values[node.args[0]], int(node.args[1].value))
            else:
                _require(node.op in _SMOOTH)
                value = _SMOOTH[node.op](*[values[arg] for arg in node.args])
            values[node] = value
    # A short series would read as zeros.
    _require(values[term].prec >= count)
    return [values[term][index] for index in range(count)]


def taylor_form(domain: Domain, term: Term, order: int) -> tuple[arb, arb]:
    """A ball below and a ball above the term, which is smooth on the box around the domain, or this raises.

    Move the variables to the box's centre one at a time. Each move changes the term by a Taylor polynomial in that
    variable, whose last coefficient is taken over its whole range (Lagrange's remainder).
    """
    with precision(domain.bits):
        hulls = {node.name: domain.enclose(node) for node in subterms(term) if node.op == "var"}
        point = {name: hull.lo.union(hull.hi) for name, hull in hulls.items()}
        _require(all(ball.is_finite() for ball in point.values()))
        below = above = arb(0)
        series: list[arb] = []
        for name, ball in list(point.items()):
            last = coefficients(domain, term, point, name, order + 1)[order]
            point[name] = ball.mid()
            series = coefficients(domain, term, point, name, order) if order > 1 else []
            for degree, coefficient in enumerate([*series[1:], last], start=1):
                _require(coefficient.is_finite())
                reach = ball.rad() ** degree
                size = coefficient.abs_upper()
                below += reach * (-size if degree % 2 else coefficient.lower().min(arb(0)))
                above += reach * (size if degree % 2 else coefficient.upper().max(arb(0)))
        # The last series was taken with every variable at the centre.
        centre = (series or coefficients(domain, term, point, "", 1))[0]
        return centre + below, centre + above
