"""Discrete ski rental: rent for 1 a day, or buy for B at the start of some day."""

from certify.problems.dsr.formula import DiscreteFormula
from certify.problems.dsr.problem import DiscreteSkiRental, DiscreteSolution

__all__ = ["DiscreteFormula", "DiscreteSkiRental", "DiscreteSolution"]
