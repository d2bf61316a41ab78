"""Check an enclosure of the optimal ratio of continuous ski rental.

With T = 1/(1 - δ) and w = 1/(α - 1) - ψ, Theorem 7 reads w(τ) = 1/(α - 1) - log(1 + τ/(α - 1)) on [0, 1], and after
that α w(τ) is the integral of w over [τ - 1, τ]. The optimum is the α at which ψ(T) = 1, and ψ falls as α grows.
The end condition is then w(T) = (2 - α)/(α - 1). Both sides are small, so no digits cancel as δ nears 1.

Each unit step is a polynomial about the step's middle. Its free constant comes from the integral equation; taking it
from continuity would let a constant error in, and that would soon outgrow w.

However the polynomials were found, let e be their error and r their residual in the integral equation. Take λ > 0 with
κ = (exp(λ) - 1)/λ < α, and let m be the largest |e(τ)| exp(λτ) up to T. On [0, 1], e is the tail of the logarithm's
series, which a geometric series bounds. After that α|e(τ)| <= ∫|e| + |r(τ)|, so α|e(τ)| exp(λτ) <= κm + |r(τ)| exp(λτ).
So m is at most the larger of the first bound and the largest |r(τ)| exp(λτ)/(α - κ). The solver takes λ, the `decay`,
just under the rate at which w decays, and the bound is then a relative one.
"""

import math
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any

from flint import arb, arb_poly

from certify.kernel.errors import field, require_at_most
from certify.kernel.numbers import precision, to_arb
from certify.kernel.work import charge
from certify.problems.certificates import integer, number, read_statement, require

MAX_STEPS, MAX_TERMS = 10_000, 4_000
# Steps times terms times bits. At this much one pass takes about half a minute.
MAX_WORK = 1_000_000_000


def pieces(alpha: arb, terms: int) -> Iterator[arb_poly]:
    """Polynomials close to w on [0, 1], [1, 2], ..., in v = 2(τ - middle), which runs over [-1, 1].

    The first is the logarithm's own Taylor polynomial. Nothing is assumed of the others: `solution` measures them.
    """
    q = 1 / (2 * alpha - 1)
    start = 1 / (alpha - 1) - ((alpha - 0.5) / (alpha - 1)).log()
    piece = arb_poly([start, *((-q) ** k / k for k in range(1, terms))])
    growth = [arb(1)]
    for k in range(1, terms):
        growth.append(growth[-1] / (2 * alpha * k))
    rising, falling = arb_poly(growth), arb_poly([-c if k % 2 else c for k, c in enumerate(growth)])
    while True:
        yield piece
        # Solve 2α w' = w - (the piece before), with the constant that makes the integral equation hold at v = -1.
        particular = rising * (falling * piece).truncate(terms).integral() * (-1 / (2 * alpha))
        particular = particular.truncate(terms)
        area = piece.integral()
        wanted = (area(1) - area(-1)) / (2 * alpha)
        balls = particular + rising * ((wanted - particular(-1)) / rising(-1))
        piece = arb_poly([ball.mid() for ball in balls.coeffs()[:terms]])


def solution(alpha: arb, steps: int, terms: int, decay: arb) -> tuple[list[arb_poly], arb]:
    """Pieces for [0, steps], and an M such that they are within M exp(-decay τ) of w. It needs α > 1 and decay > 0."""
    slack, q = alpha - decay.expm1() / decay, 1 / (2 * alpha - 1)
    require(bool(slack > 0 and decay > 0 and q < 1 and q > 0), "the error bound's rate of decay is too high")
    bound = q**terms / (terms * (1 - q)) * decay.exp()
    found: list[arb_poly] = []
    before = arb_poly([])
    for step, piece in zip(range(steps), pieces(alpha, terms), strict=False):
        area = piece.integral()
        if step:
            residual = piece * (2 * alpha) - (area - area(-1) + before(1) - before)
            largest = sum((ball.abs_upper() for ball in residual.coeffs()), arb(0)) / 2
            bound = bound.max(largest * (decay * (step + 1)).exp() / slack)
        found.append(piece)
        before = area
    return found, bound


def value(found: list[arb_poly], bound: arb, decay: arb, time: Fraction) -> arb:
    """A ball that holds w(time)."""
    step = max(0, math.ceil(time) - 1)
    error = bound * (-decay * to_arb(time)).exp()
    return found[step](to_arb(2 * (time - step) - 1)) + error.union(-error)


def overshoot(alpha: Fraction, horizon: Fraction, terms: int, decay: Fraction) -> arb:
    """A ball that holds ψ(T) - 1. Written with 2 - α, it keeps its relative accuracy however small that is."""
    found, bound = solution(to_arb(alpha), math.ceil(horizon), terms, to_arb(decay))
    return to_arb((2 - alpha) / (alpha - 1)) - value(found, bound, to_arb(decay), horizon)


def check(certificate: Mapping[str, Any]) -> str:
    ratio, (delta,) = read_statement(certificate, "delta")
    require(0 <= delta <= 1, "delta must be from 0 to 1")
    statement = field(certificate, "statement", dict)
    sentence = f"continuous ski rental, {statement['for'][0]}: {statement['claim']}"
    if delta == 1:
        require(ratio.lo <= 2 <= ratio.hi, "at delta = 1 the optimal ratio is 2")
        return f"{sentence} (the deterministic optimum)"
    proof, horizon = field(certificate, "proof", dict), 1 / (1 - delta)
    terms, bits = integer(proof, "terms", 2, MAX_TERMS), integer(proof, "bits", 32, 2 * MAX_TERMS)
    decay = number(field(proof, "decay", str))
    require_at_most(math.ceil(horizon), MAX_STEPS, "1/(1 - delta)", "steps")
    # A term takes room however few its bits are. More terms than bits add no accuracy.
    require_at_most(math.ceil(horizon) * terms * max(bits, terms), MAX_WORK, "the work", "steps times terms times bits")
    require(1 < ratio.lo <= ratio.hi < 2, "the bounds must lie between 1 and 2")
    # A solver's own bounds are as long as their accuracy needs. Those certificates must open at any allowance.
    if max(bits, terms, math.ceil(horizon)) > len(statement["claim"]) + 128:
        charge(math.ceil(horizon) * terms * (4 + max(bits, terms) // 64))
    with precision(bits):
        require(bool(overshoot(ratio.lo, horizon, terms, decay) > 0), "the lower bound is not shown")
        require(bool(overshoot(ratio.hi, horizon, terms, decay) < 0), "the upper bound is not shown")
    return f"{sentence} (Theorem 7's equation; optimal by the Coq theorem Theorem7.optimal, not replayed here)"
