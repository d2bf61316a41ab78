"""Time the continuous optimum against the paper's method: python tests/benchmarks/continuous.py

The peer integrates Theorem 7's delay equation with SciPy's DOP853, one delay at a time, and finds the ratio at which
φ(1) = 1 between the bounds of Theorems 8 and 6. Our times include the kernel's check. Exits 1 if a target is missed.
"""

import math
import sys
from fractions import Fraction
from functools import partial

from measuring import Scorecard, duration, in_fresh_process, race, require

from certify import ContinuousSkiRental

TOLERANCE = 1e-12
# The loosest power of ten at which the peer's root is right to TOLERANCE.
STEP_TOLERANCE = 1e-12
C = 1.2564312086261697


def overshoot(alpha, steps):
    """φ(1) - 1, with time counted in delays."""
    from scipy.integrate import solve_ivp

    def earlier(time):
        return math.log1p(time / (alpha - 1))

    value = [earlier(1)]
    for step in range(1, steps):
        run = solve_ivp(
            lambda time, now, earlier=earlier: (now - earlier(time - 1)) / alpha,
            (step, step + 1),
            value,
            method="DOP853",
            dense_output=step < steps - 1,
            rtol=STEP_TOLERANCE,
            atol=STEP_TOLERANCE,
        )
        earlier, value = run.sol, run.y[:, -1]
    return value[0] - 1


def shoot(root_finder, steps):
    return root_finder(overshoot, 2 - 2.0 ** (1 - steps), 2 - 1 / math.expm1(C * steps), (steps,), xtol=TOLERANCE)


def gap(delta, digits):
    return ContinuousSkiRental().solve(delta, digits=digits).gap


def main():
    # Imported here, to stay out of the processes whose memory is measured.
    from scipy.optimize import bisect, brentq

    card = Scorecard()
    print("Continuous optimum at δ = 0.9, best of 5")
    ours, *peers = race(partial(gap, "0.9", 30), partial(shoot, bisect, 10), partial(shoot, brentq, 10))
    require(ours.answer.hi - ours.answer.lo < ours.answer.lo / 10**30, "fewer than 30 digits")
    for peer in peers:
        require(abs(2 - Fraction(peer.answer) - ours.answer.lo) < 2 * TOLERANCE, f"the peer found {peer.answer}")
    card.show("certify, 30 certified digits", duration(ours.seconds))
    card.compare("DOP853 and bisection to 1e-12", peers[0], ours, 10)
    card.compare("DOP853 and Brent's method to 1e-12", peers[1], ours)

    print("15 digits of 2 - α*, best of 3 fresh processes")
    for delta, limit in (("0.99", 1), ("0.999", 10)):
        found, seconds, megabytes = min((in_fresh_process(gap, delta, 15) for _ in range(3)), key=lambda u: u.seconds)
        require(found.hi - found.lo < found.lo / 10**15, "fewer than 15 digits")
        # The sharp rate: 2 - α* is close to 1.1062346581 exp(-c/(1 - δ)).
        exponent = math.log(found.lo.numerator) - math.log(found.lo.denominator) + C / (1 - Fraction(delta))
        require(abs(math.exp(exponent) - 1.1062346581) < 1e-9, f"the gap at {delta} is off the sharp rate")
        figure = f"{duration(seconds)}, {megabytes:.0f} MB"
        card.show(f"δ = {delta}", figure, f"{limit} s, 500 MB", seconds <= limit and megabytes <= 500)
    return card.exit_code


if __name__ == "__main__":
    sys.exit(main())
