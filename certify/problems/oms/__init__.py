"""One-max search under CVaR. docs/one-max-search.md has the mathematics."""

from certify.problems.oms.problem import OneMaxSearch, OneMaxSolution
from certify.problems.oms.roots import root
from certify.problems.oms.strategy import RandomThreshold

__all__ = ["OneMaxSearch", "OneMaxSolution", "RandomThreshold", "root"]
