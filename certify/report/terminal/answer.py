"""The prover's answer to one claim, on the terminal."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from certify.kernel.numbers import Enclosure
from certify.prover.api import Answer
from certify.prover.regions import range_text
from certify.report.text.digits import decimal
from certify.report.text.outline import outline

_DIGITS, _MOST_DIGITS = 10, 80


def _side_values(values: tuple[Enclosure | None, ...]) -> list[str]:
    """With enough digits to tell neighbouring sides apart, where their enclosures do."""
    apart = [index for index, (a, b) in enumerate(pairwise(values)) if a and b and (a.hi < b.lo or b.hi < a.lo)]
    for digits in range(_DIGITS, _MOST_DIGITS + 1, 5):
        texts = ["" if value is None else decimal(value, digits, "plain") for value in values]
        if all(_figures(texts[index]) != _figures(texts[index + 1]) for index in apart):
            break
    return texts


def _figures(text: str) -> str:
    """The same for 1 and 1.000, which differ as text only because the first is exact."""
    mantissa, _, power = text.partition("e")
    return (mantissa.rstrip("0").rstrip(".") if "." in mantissa else mantissa) + "e" + power


def answer_lines(answer: Answer, explain: bool, holds_on: Sequence[Answer] = ()) -> Iterator[str]:
    yield f"{answer.verdict}: {answer.statement}"
    yield f"  {answer.detail}"
    sides = answer.statement.sides
    names = ["left side", "right side"] if len(sides) == 2 else [f"side {n + 1}" for n in range(len(sides))]
    width = max(map(len, names))
    # A claim that a proof refutes has no enclosures, and a formula is no number.
    plain = not any(side.depth for side in sides)
    for name, text in zip(names, _side_values(answer.values), strict=False):
        if text or plain:
            yield f"  {name:<{width}}  {text or 'beyond what can be printed'}"
    given = "  given " + "; ".join(map(str, answer.statement.given)) if answer.statement.given else ""
    for index, piece in enumerate(holds_on):
        yield f"  {'and' if index else 'it holds at least'} for {range_text(piece)}{given}"
    if explain and answer.certificate is not None and (lines := outline(answer.certificate)):
        yield from ("", *lines)
