"""Continuous ski rental under CVaR. docs/continuous-ski-rental.md has the mathematics."""

from certify.problems.csr.problem import ContinuousSkiRental, ContinuousSolution
from certify.problems.csr.strategy import RandomTime

__all__ = ["ContinuousSkiRental", "ContinuousSolution", "RandomTime"]
