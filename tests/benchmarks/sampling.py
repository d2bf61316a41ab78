"""Time a million draws from each optimal strategy against scipy.stats: python tests/benchmarks/sampling.py

Our times include solving the problem, the kernel's check and building the sampler. The peers are handed the solved
strategy: its probabilities for `rv_discrete`, or its quantiles at 4097 levels for `rv_histogram`, which interpolates
them linearly. Both sides invert the same random numbers, so the draws must agree. Exits 1 if a target is missed.
"""

import sys
from functools import partial

import numpy as np
from measuring import Scorecard, duration, race, require
from scipy import stats

from certify import ContinuousSkiRental, DiscreteSkiRental, OneMaxSearch

DRAWS, SEED, TARGET_SECONDS = 10**6, 1, 1
LEVELS = np.linspace(0, 1, 4097)
CASES = [
    ("continuous, δ = 0.5", ContinuousSkiRental(), "0.5"),
    ("continuous, δ = 0.9", ContinuousSkiRental(), "0.9"),
    ("discrete, B = 100, δ = 0.5", DiscreteSkiRental(100), "0.5"),
    ("one-max, θ = 100, δ = 0.25", OneMaxSearch(theta=100), "0.25"),
    ("one-max, θ = 100, δ = 0.01", OneMaxSearch(theta=100), "0.01"),
]


def draw(problem, delta):
    return problem.solve(delta).strategy.sample(DRAWS, np.random.default_rng(SEED))


def peer(problem, delta):
    """The name of SciPy's distribution, and a function that builds it."""
    solution = problem.solve(delta)
    if isinstance(problem, DiscreteSkiRental):
        values = (np.arange(1, problem.B + 1), [float(chance) for chance in solution.probabilities])
        return "rv_discrete", partial(stats.rv_discrete, values=values)
    # An atom becomes a very narrow bin.
    edges = solution.strategy.ppf(LEVELS) * (1 + 1e-9 * LEVELS)
    return "rv_histogram", partial(stats.rv_histogram, (np.diff(LEVELS), edges), density=False)


def draw_from(build):
    return build().rvs(size=DRAWS, random_state=np.random.default_rng(SEED))


def main():
    card = Scorecard()
    print(f"{DRAWS:,} draws, best of 3")
    for label, problem, delta in CASES:
        name, build = peer(problem, delta)
        ours, theirs = race(partial(draw, problem, delta), partial(draw_from, build), rounds=3)
        require(np.allclose(ours.answer, theirs.answer, rtol=1e-3, atol=1e-5), f"the draws differ for {label}")
        card.show(label, duration(ours.seconds), f"{TARGET_SECONDS} s", ours.seconds <= TARGET_SECONDS)
        card.compare(f"  scipy.stats.{name}", theirs, ours)
    return card.exit_code


if __name__ == "__main__":
    sys.exit(main())
