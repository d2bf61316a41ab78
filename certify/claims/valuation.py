"""The value of a closed expression: an estimate, and then the kernel's proof that it lies between two decimals."""

import math
from collections.abc import Iterator
from contextlib import suppress
from decimal import MAX_EMAX, MIN_EMIN, ROUND_HALF_DOWN, ROUND_HALF_UP, Context
from fractions import Fraction
from itertools import islice
from typing import Any, NamedTuple

from certify.kernel.certificates import replay
from certify.kernel.errors import Rejected
from certify.kernel.numbers import Enclosure, bit_length, precision
from certify.kernel.points import PRECISIONS, Point
from certify.kernel.statements import Statement
from certify.kernel.terms import INFINITIES, Term, num, subterms
from certify.prover import numeric
from certify.prover.api import DEFAULT_BUDGET, prove_statement
from certify.prover.certificates import certificate_of
from certify.prover.recognise import simplest

# Beyond those asked for, so that both ends round alike unless the value is all but on a tie.
_SPARE_DIGITS = 3
# A certificate spells out the two decimals: some 30,000 digits each at most.
_MOST_BITS = 100_000
# A rational is suspected only if it is far simpler than the estimate is precise.
_SIMPLE_DENOMINATOR = 10**6


class Valuation(NamedTuple):
    """The verdict is "certified", "undefined" or "undecided". An undecided value may have a wide enclosure."""

    verdict: str
    value: Enclosure | None
    detail: str = ""
    certificate: dict[str, Any] | None = None


def _unit(value: Enclosure, digits: int) -> Fraction:
    """About the place of the last of so many digits, and never more."""
    size = max(-value.lo, value.hi)
    power = math.floor((size.numerator.bit_length() - size.denominator.bit_length() - 1) * math.log10(2))
    return Fraction(10) ** (power + 1 - digits)


def _widened(value: Enclosure, digits: int) -> Enclosure:
    """Short decimals strictly on either side."""
    unit = _unit(value, digits)
    return Enclosure((math.ceil(value.lo / unit) - 1) * unit, (math.floor(value.hi / unit) + 1) * unit)


def _is_settled(value: Enclosure, digits: int) -> bool:
    """Whether all its numbers have the same rounding: no tie lies inside."""
    contexts = (Context(digits, rounding, MIN_EMIN, MAX_EMAX) for rounding in (ROUND_HALF_UP, ROUND_HALF_DOWN))
    return len({c.divide(end.numerator, end.denominator) for c in contexts for end in (value.lo, value.hi)}) == 1


def _bracket(value: Enclosure, digits: int) -> Enclosure | None:
    """Decimals around the value that give its rounding, if it has one."""
    spares = (_SPARE_DIGITS, 10 * _SPARE_DIGITS, 100 * _SPARE_DIGITS) if value.lo or value.hi else ()
    return next((wide for spare in spares if _is_settled(wide := _widened(value, digits + spare), digits)), None)


def _between(term: Term, value: Enclosure) -> Statement:
    if value.exact is not None:
        return Statement((term, num(value.exact)), ("=",))
    return Statement((num(value.lo), term, num(value.hi)), ("<=", "<="))


def _by_intervals(term: Term, digits: int) -> Iterator[tuple[Enclosure, int]]:
    point = Point()
    for bits in PRECISIONS[: 2 if term.height else None] if point.is_defined(term) else ():
        point.domain = point.domain.at_precision(bits)
        if (bits > 3 * digits or term.height) and (value := point.value(term)) is not None:
            if max(map(bit_length, (value.lo, value.hi))) > _MOST_BITS + bits:
                return
            yield value, bits


def _sampled(term: Term, digits: int) -> Iterator[Enclosure]:
    """Not rigorous: the prover's own samples, and then mpmath's."""
    with precision(numeric.SAMPLE_BITS):
        ball = numeric.value(term, {})
    if ball.is_finite():
        yield Enclosure.of(ball)
    from certify.claims.second_opinion import enclose

    yield from enclose([term], {}, 128 + 12 * digits) or ()


def _closed_forms(term: Term, rough: Enclosure, budget: int) -> Iterator[Term]:
    """What a proof of a loose bound put in the term's place. It may be the value, to any number of digits."""
    lo = num(_widened(rough, 4).lo)
    answer = prove_statement(Statement((lo, term), ("<=",)), budget=budget)
    for goal, _, _ in (
        replay(answer.statement, answer.certificate["proof"])
        if answer.verdict == "proved" and answer.certificate
        else ()
    ):
        if not goal.term.height and not goal.term.variables and lo in subterms(goal.term):
            yield goal.term + lo


def _by_estimate(term: Term, digits: int, budget: int) -> Iterator[Enclosure]:
    for index, rough in enumerate(_sampled(term, digits)):
        for form in islice(_closed_forms(term, rough, budget), 1) if not index and (rough.lo or rough.hi) else ():
            sharp = (value for value, _ in _by_intervals(form, digits + _SPARE_DIGITS))
            yield from (value for value in islice(sharp, 1) if rough.lo <= value.hi and value.lo <= rough.hi)
        yield rough


def _suspected(value: Enclosure) -> Enclosure | None:
    """The simple rational that the value seems to be."""
    guess = simplest(value.lo, value.hi)
    is_simple = guess.denominator <= _SIMPLE_DENOMINATOR and (value.hi - value.lo) * guess.denominator**2 < 1e-12
    return Enclosure.point(guess) if is_simple else None


def valuation(term: Term, digits: int, budget: int = DEFAULT_BUDGET) -> Valuation:
    """Where that many digits are out of reach, the best enclosure that the kernel accepted."""
    tried: set[Enclosure] = set()

    def proved(value: Enclosure | None, share: float, bits: int | None = None) -> Valuation | None:
        if value is None or value in tried:
            return None
        statement = _between(term, value)
        if bits is not None:
            with suppress(Rejected):
                steps = [{"rule": "enclose", "bits": bits}] * len(statement.relations)
                certificate = certificate_of(statement, "inequality", proof=steps)
                return Valuation("certified", value, certificate=certificate)
        tried.add(value)
        answer = prove_statement(statement, budget=max(1, int(budget * share)))
        return Valuation("certified", value, certificate=answer.certificate) if answer.verdict == "proved" else None

    estimates = []
    for value, bits in _by_intervals(term, digits):
        exact = value if value.exact is not None else _suspected(value)
        if found := proved(exact, 0.1, bits) or proved(_bracket(value, digits), 0.3, bits):
            return found
        estimates.append(value)
    if not estimates:
        answer = prove_statement(Statement((term, term), ("=",)), budget=max(1, budget // 4))
        if answer.verdict == "undefined":
            return Valuation("undefined", None, answer.detail, answer.certificate)
    for value in _by_estimate(term, digits, max(1, budget // 10)) if term.height else ():
        # An estimate's middle is, as a rule, far better than its width says.
        middle = value if value.lo <= 0 <= value.hi else Enclosure.point((value.lo + value.hi) / 2)
        if found := proved(_suspected(value), 0.1) or proved(_bracket(middle, digits), 0.3):
            return found
        estimates.append(value)
    if estimates and (best := min(estimates, key=lambda value: value.hi - value.lo)).exact != 0:
        for fewer in sorted({digits + _SPARE_DIGITS, *(n for n in (12, 9, 6, 3) if n < digits)}, reverse=True):
            if found := proved(_widened(best, fewer), 0.1):
                return found._replace(verdict="undecided", detail=f"fewer than {digits} digits were proved")
    for infinity in INFINITIES if term.op == "limit" else ():
        answer = prove_statement(Statement((term, infinity), ("=",)), budget=max(1, budget // 10))
        if answer.verdict == "proved":
            return Valuation("undefined", None, f"the limit is {infinity}", answer.certificate)
    extreme = not estimates and not term.height and Point().is_defined(term)
    return Valuation(
        "undecided", None, "it is too large or too small to write down" if extreme else "no enclosure was proved"
    )
