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

__all__ = ["MAX_DIGITS", "Bounds", "Extremum", "find_bounds"]
# Candidates are found with numeric.SAMPLE_BITS, some 96 digits.
MAX_DIGITS = 60


def find_bounds(
    term: Term, ranges: tuple[Range, ...], given: tuple[Term, ...], digits: int, budget: int, timeout: float | None
) -> Bounds:
    """Each of the two extrema has the whole budget, and half of the time."""
    if term.op in FORMULAS or term in INFINITIES:
        raise InputError("give an expression with a finite value to bound, not a claim")
    started, bounds = time.monotonic(), Bounds(term, ranges, given, digits)
    has_value = Statement((term, term), ("=",), ranges, given)
    answer = prove_statement(has_value, budget=max(budget // 4, 20_000), timeout=timeout and timeout / 3)
    if answer.verdict != "undefined":
        try:
            with precision(numeric.SAMPLE_BITS):
                ends = [None if timeout is None else started + timeout * share for share in (0.6, 1)]
                infimum = Squeeze(bounds, 1, budget).run(ends[0])
                supremum = Squeeze(bounds, -1, budget).run(ends[1])
        except NoValue as found:
            return replace(bounds, detail=found.detail, witness=found.witness, counterexample=found.certificate)
        bounds = replace(bounds, infimum=infimum, supremum=supremum)
        known = answer.verdict == "proved" or any("bound" in side.certificates for side in (infimum, supremum))
        return bounds if known else replace(bounds, detail="it is undecided whether the expression always has a value")
    return replace(bounds, detail=answer.detail, witness=answer.witness, counterexample=answer.certificate)
