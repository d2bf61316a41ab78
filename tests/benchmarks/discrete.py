"""Time the discrete optimum against the paper's suggestion, and as B grows: python tests/benchmarks/discrete.py

The paper suggests a binary search with CVaR as a linear programme. CVaR is concave in the probabilities, so "every
season's CVaR is at most α times the season" is not one. The reverse inequality is: the CVaR is the largest mean cost
of a tail q with 0 <= q <= p and mass 1 - δ, so it is at least αs exactly if some such tail costs that much.

For a trial α the peer therefore goes through the days. The most mass that day s can take is the least at which season
s reaches αs, which is one small programme for HiGHS. The trial is feasible if the masses reach 1, and bisection finds
the least such α to 1e-12.

A stronger peer, which the paper does not suggest, is timed too. By the comparison in docs/discrete-ski-rental.md the
optimum is also the largest α that some strategy reaches in every season, and that is a single programme.

Our times include the kernel's check and the phase transition. Exits 1 if a target is missed.
"""

import sys
from fractions import Fraction
from functools import partial

from measuring import Scorecard, duration, in_fresh_process, race, require

from certify import DiscreteSkiRental

DELTA, TOLERANCE = Fraction(1, 2), 1e-12
TAIL = float(1 - DELTA)


def spare_mass(alpha, cost):
    """How far past 1 the days can be filled within this ratio. It stops as soon as the sign is known."""
    import numpy as np
    from scipy.optimize import milp  # SciPy's thinnest wrapper of HiGHS. No variable is an integer.

    masses = []
    for season in range(1, cost + 1):
        # The tail's share of renting throughout, and of buying on each day up to this one.
        costs = np.r_[season, cost : cost + season]
        rows = ([np.ones(season + 1), costs], [TAIL, alpha * season * TAIL], [TAIL, np.inf])
        today = np.r_[np.zeros(season), 1]
        found = milp(today, constraints=rows, bounds=(0, [1, *masses, 1]), options={"presolve": False})
        masses.append(found.fun)
        if sum(masses) > 1:
            break
    return sum(masses) - 1


def by_bisection(cost):
    lo, hi = 1, 2 - 1 / cost
    while hi - lo > TOLERANCE:
        middle = (lo + hi) / 2
        lo, hi = (lo, middle) if spare_mass(middle, cost) >= 0 else (middle, hi)
    return hi


def by_one_programme(cost):
    """The variables are α, the probabilities p, and the share q[s, d] of day d <= s in the tail of season s."""
    import numpy as np
    from scipy import sparse
    from scipy.optimize import milp

    seasons, days = np.tril_indices(cost)
    pairs, lengths = np.arange(len(days)), np.arange(1, cost + 1)
    blocks = [
        # The rest of a tail rents, so only the excess of buying over renting counts.
        [-TAIL * lengths[:, None], None, sparse.coo_array((cost + days - seasons - 1, (seasons, pairs)))],
        [None, None, sparse.coo_array((np.ones(len(pairs)), (seasons, pairs)))],
        [None, sparse.coo_array((-np.ones(len(pairs)), (pairs, days))), sparse.eye_array(len(pairs))],
        [None, np.ones((1, cost)), None],
    ]
    least = np.r_[-TAIL * lengths, np.full(cost + len(pairs), -np.inf), 1]
    most = np.r_[np.full(cost, np.inf), np.full(cost, TAIL), np.zeros(len(pairs)), 1]
    return -milp(np.r_[-1, np.zeros(cost + len(pairs))], constraints=(sparse.block_array(blocks), least, most)).fun


def ratio(cost):
    return DiscreteSkiRental(cost).solve(DELTA).ratio


def main():
    card = Scorecard()
    print(f"Exact discrete optimum at B = 100, δ = {DELTA}, best of 3")
    ours, *peers = race(*(partial(job, 100) for job in (ratio, by_bisection, by_one_programme)), rounds=3)
    for peer in peers:
        require(abs(Fraction(peer.answer) - ours.answer.exact) < 1e-9, f"the peer found {peer.answer}")
    card.show("certify, exact", duration(ours.seconds))
    card.compare("bisection, with CVaR as an LP in HiGHS", peers[0], ours, 100)
    card.compare("one LP in HiGHS, without bisection", peers[1], ours)

    print(f"Discrete enclosure at δ = {DELTA}, median of 3 fresh processes")
    costs = (10**4, 10**5, 10**6)
    rounds = [[in_fresh_process(ratio, cost) for cost in costs] for _ in range(3)]
    before = None
    for cost, runs in zip(costs, zip(*rounds, strict=True), strict=True):
        # The best would favour the short runs, which can fall wholly within a quiet spell.
        run = sorted(runs, key=lambda usage: usage.seconds)[1]
        require(run.answer.hi - run.answer.lo < 1e-15, "fewer than 15 digits")
        # The continuous optimum at δ = 1/2 is the limit from below.
        require(0 < 1.896165815612325 - run.answer.lo < 1 / cost, f"the ratio at B = {cost} is off its limit")
        figure = f"{duration(run.seconds)}, {run.megabytes:.0f} MB"
        card.show(f"B = {cost:,}", figure, *(("10 s", run.seconds <= 10) if cost == 10**5 else ()))
        if before:
            time, memory = run.seconds / before.seconds, run.megabytes / before.megabytes
            figure = f"time × {time:.1f}, memory × {memory:.1f}"
            card.show("  against a tenth of B", figure, "at most 13", max(time, memory) <= 13)
        before = run
    return card.exit_code


if __name__ == "__main__":
    sys.exit(main())
