"""Taylor forms: enclosures that tighten much faster than plain intervals as a box shrinks."""

from __future__ import annotations

from collections.abc import Mapping
from functools import lru_cache, reduce
from math import comb
from typing import TYPE_CHECKING

from flint import arb, arb_mat, arb_series, ctx, fmpq, fmpz_poly

from certify.kernel.errors import require_at_most
from certify.kernel.functions import OPERATIONS, work_of
from certify.kernel.numbers import MAX_HELD_BITS, precision, to_arb
from certify.kernel.series import require_smooth, whole_power
from certify.kernel.terms import Term, subterms
from certify.kernel.work import charge, products, running

if TYPE_CHECKING:
    from certify.kernel.domains import Domain

MAX_ORDER = 40
_NIL = arb(0)


@lru_cache(maxsize=1024)
def _rational(node: Term, bits: int, count: int) -> arb_series:
    with precision(bits, count):
        return arb_series([to_arb(node.value)])


def coefficients(domain: Domain, term: Term, point: Mapping[str, arb], name: str, count: int) -> list[arb]:
    """Balls that hold the first Taylor coefficients in one variable, about every point of the given balls."""
    require_at_most(len(subterms(term)) * count * domain.bits, MAX_HELD_BITS, "a Taylor form", "bits in all")
    if running():
        charge(20 + count + sum(work_of(node, domain.bits, count) for node in subterms(term) if node.variables))
    values: dict[Term, arb_series] = {}
    with precision(domain.bits, count):
        for node in subterms(term):
            if node.op == "num":
                # A long number is charged for, which no cache may spare.
                value = _rational(node, domain.bits, count) if node.size < 100 else arb_series([to_arb(node.value)])
            elif not node.variables:
                constant = domain.enclose(node)
                require_smooth(domain.doubtful(node) is None)
                value = arb_series([constant.lo.union(constant.hi)])
            elif node.op == "var":
                value = arb_series([point[node.name], int(node.name == name)])
            elif node.op == "pow" and node.args[1].op == "num" and node.args[1].value.denominator == 1:
                require_smooth(abs(node.args[1].value) < 2**62)
                value = whole_power(values[node.args[0]], int(node.args[1].value))
            else:
                require_smooth(not node.parts)
                value = OPERATIONS[node.op].series(*[values[arg] for arg in node.args])
            values[node] = value
    # A short series would read as zeros.
    require_smooth(values[term].prec >= count)
    return [values[term][index] for index in range(count)]


@lru_cache(maxsize=16)
def _to_bernstein(n: int, bits: int) -> arb_mat:
    """Column k - 1 writes t^k in the weights C(n, j) ((1 + t)/2)^j ((1 - t)/2)^(n - j), for j from 0 to n."""
    columns = [fmpz_poly([-1, 1]) ** k * fmpz_poly([1, 1]) ** (n - k) for k in range(1, n + 1)]
    with precision(bits):
        return arb_mat([[fmpq(column[j], comb(n, j)) for column in columns] for j in range(n + 1)])


def _change(series: list[arb], radius: arb) -> tuple[arb, arb]:
    """Bounds on c1 h + c2 h^2 + ... for |h| <= radius: the better of two, each of which holds by itself.

    One bounds each power alone. For the other, Bernstein's weights are not negative on [-1, 1] and sum to 1, so the
    polynomial lies between its least and its greatest coefficient in them.
    """
    require_smooth(all(map(arb.is_finite, series)))
    charge(20 + 2 * len(series) ** 2 + products(len(series) ** 2, ctx.prec))
    scaled = [coefficient * radius**degree for degree, coefficient in enumerate(series, start=1)]
    odd = sum(map(arb.abs_upper, scaled[::2]), _NIL)
    below = sum((even.lower().min(_NIL) for even in scaled[1::2]), -odd)
    above = sum((even.upper().max(_NIL) for even in scaled[1::2]), odd)
    hull = (_to_bernstein(len(scaled), ctx.prec) * arb_mat(len(scaled), 1, scaled)).entries()
    return below.max(reduce(arb.min, map(arb.lower, hull))), above.min(reduce(arb.max, map(arb.upper, hull)))


def taylor_form(domain: Domain, term: Term, order: int) -> tuple[arb, arb]:
    """A ball below and a ball above the term, which is smooth on the box around the domain, or this raises.

    Move the variables to the box's centre one at a time. Each move changes the term by a Taylor polynomial in that
    variable, whose last coefficient is taken over its whole range (Lagrange's remainder).
    """
    with precision(domain.bits):
        hulls = {node.name: domain.enclose(node) for node in subterms(term) if node.op == "var"}
        point = {name: hull.lo.union(hull.hi) for name, hull in hulls.items()}
        require_smooth(all(ball.is_finite() for ball in point.values()))
        below = above = arb(0)
        series: list[arb] = []
        for name, ball in list(point.items()):
            last = coefficients(domain, term, point, name, order + 1)[order]
            point[name] = ball.mid()
            series = coefficients(domain, term, point, name, order) if order > 1 else []
            least, most = _change([*series[1:], last], ball.rad())
            below, above = below + least, above + most
        # The last series was taken with every variable at the centre.
        centre = (series or coefficients(domain, term, point, "", 1))[0]
        return centre + below, centre + above
