"""The best constants below and above a term. Floats suggest them, and each end of an enclosure has a certificate."""

import time
from dataclasses import replace

from certify.kernel.errors import InputError
from certify.kernel.numbers import precision
from certify.kernel.statements import Range, Statement
from certify.kernel.terms import FORMULAS, INFINITIES, Term
from certify.prover import numeric
from certify.prover.api import prove_statement
from certify.prover.extrema.results import Bounds, Extremum
from certify.prover.extrema.squeeze import NoValue, Squeeze

__all__ = ["DEFAULT_BUDGET", "MAX_DIGITS", "Bounds", "Extremum", "find_bounds"]
# Candidates are found with numeric.SAMPLE_BITS, some 96 digits.
MAX_DIGITS = 60
# Twice that of a proof, since twelve digits in three variables take a long bisection.
DEFAULT_BUDGET = 3_000_000


def find_bounds(
    term: Term, ranges: tuple[Range, ...], given: tuple[Term, ...], digits: int, budget: int, timeout: float | None
) -> Bounds:
    """Each of the two extrema has the whole budget, and half of the time."""
    if term.op in FORMULAS or term in INFINITIES:
        raise InputError("give an expression with a finite value to bound, not a claim")
    started, bounds = time.monotonic(), Bounds(term, ranges, given, digits)
    has_value = Statement((term, term), ("=",), ranges, given)
    answer = prove_statement(has_value, budget=max(budget // 8, 20_000), timeout=timeout and timeout / 3)
    if answer.verdict == "undefined":
        return replace(bounds, detail=answer.detail, witness=answer.witness, counterexample=answer.certificate)
    try:
        with precision(numeric.SAMPLE_BITS):
            infimum = Squeeze(bounds, 1, budget).run(timeout and started + 0.6 * timeout)
            supremum = Squeeze(bounds, -1, budget).run(timeout and started + timeout)
    except NoValue as found:
        return replace(bounds, detail=found.detail, witness=found.witness, counterexample=found.certificate)
    bounds, roles = replace(bounds, infimum=infimum, supremum=supremum), {*infimum.certificates, *supremum.certificates}
    if answer.verdict != "proved" and "bound" not in roles:
        return replace(bounds, detail="it is undecided whether the expression always has a value")
    if given and roles <= {"bound"} and not numeric.finds_a_point(ranges, given):
        return replace(bounds, detail="no point that meets the conditions was found, so there may be none")
    return bounds
