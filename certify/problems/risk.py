"""The conditional value-at-risk of a finite distribution, exactly."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from flint import fmpq, fmpz

from certify.kernel.errors import InputError
from certify.kernel.numbers import from_fmpq
from certify.language.numbers import Number, read_number, shown
from certify.problems.data import aligned, read_column, rounding_remark

# Rows times the bits of their common denominator. Decimals never come near it; many unrelated fractions can.
MAX_TABLE_BITS = 2_000_000_000


def read_delta(value: object) -> Fraction:
    return read_number(value, "delta", 0, 1)


def over_common_denominator(numbers: Sequence[Fraction]) -> tuple[list[int], int]:
    common, denominators = fmpz(1), {number.denominator for number in numbers}
    for denominator in denominators:
        common = common.lcm(denominator)  # Python's gcd and division take quadratic time.
        if common.bit_length() * len(numbers) > MAX_TABLE_BITS:
            raise InputError(f"the numbers, over one denominator, are past the limit of {MAX_TABLE_BITS} bits in all")
    scales = {denominator: int(common // denominator) for denominator in denominators}
    return [number.numerator * scales[number.denominator] for number in numbers], int(common)


def _weights(probabilities: Sequence[Fraction]) -> list[int]:
    """The probabilities as integers. Equal ones may be rounded, as 1/7 is in a float: what they mean is plain."""
    for index, probability in enumerate(probabilities):
        if probability.numerator < 0:
            raise InputError(f"probabilities[{index}] must be from 0 to 1, not {shown(probability)}")
    weights, unit = over_common_denominator(probabilities)
    total = Fraction(1) if sum(weights) == unit else Fraction(sum(weights), unit)
    if total != 1 and not ((rounded := rounding_remark(total)) and len(set(weights)) == 1):
        raise InputError(
            f"the probabilities must sum to exactly 1, not {shown(total)}{rounded}; write a third as '1/3'"
        )
    return weights


def cvar(
    values: Iterable[Any], probabilities: Iterable[Any] | None = None, *, delta: Number, reward: bool = False
) -> Fraction:
    """The mean of the worst 1 - δ of the outcomes: the highest losses or, with reward=True, the lowest rewards.

    δ = 0 gives the mean, and δ = 1 the worst value of positive probability. An atom on the edge of the tail counts in
    part. Without probabilities, the values are equally likely. Two Series or mappings are paired by their labels.

    >>> cvar([0, 10, 100], ["0.9", "0.08", "0.02"], delta="0.95")
    Fraction(46, 1)
    """
    level = read_delta(delta)
    values, probabilities = aligned(values, probabilities)
    outcomes, unit = over_common_denominator(read_column(values, "values"))
    if not outcomes:
        raise InputError("values must hold at least one number")
    weights = [1] * len(outcomes)
    if probabilities is not None:
        chances = read_column(probabilities, "probabilities")
        if len(chances) != len(outcomes):
            raise InputError(f"there must be one probability for each value, not {len(chances)} for {len(outcomes)}")
        weights = _weights(chances)
    worst_first = sorted((pair for pair in zip(outcomes, weights, strict=True) if pair[1]), reverse=not reward)
    if level == 1:
        return from_fmpq(fmpq(worst_first[0][0], unit))
    tail = left = sum(weights) * (level.denominator - level.numerator)
    amount = 0
    for outcome, weight in worst_first:
        taken = min(left, weight * level.denominator)
        amount, left = amount + outcome * taken, left - taken
        if not left:
            break
    return from_fmpq(fmpq(amount, tail * unit))
