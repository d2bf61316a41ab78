"""How the problems' numbers are written: in a terminal, on a figure and in a notebook."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from textwrap import wrap

from certify.kernel.numbers import Enclosure, fraction_text
from certify.report.text.digits import LONGEST_FRACTION, decimal, decimal_under, rational
from certify.report.text.names import latex_name

SHORT = 6  # Digits in sentences and quantiles.
_WIDTH = 80
_PERCENTS = (1, 10, 25, 50, 75, 90)
_NOTEBOOK_DIGITS = 15

# A ski-rental ratio tends to 2, so close to 2 it is written by its distance from there.
near_two = partial(decimal_under, 2)


def paragraph(text: str) -> list[str]:
    return ["", *wrap(text, _WIDTH, break_long_words=False, break_on_hyphens=False)]


def labelled(label: str, text: str) -> str:
    return f"  {label:<27} {text}"


def tail_share(delta: Fraction) -> str:
    """The share of the draws that CVaR averages: 75%, or 2/3 where the percentage does not end."""
    percent, fraction = rational(100 * (1 - delta)), fraction_text(1 - delta)
    if "/" not in percent:
        return f"{percent}%"
    return fraction if len(fraction) <= LONGEST_FRACTION else f"{decimal(Enclosure.point(100 * (1 - delta)), 6)}% or so"


def measure(delta: Fraction, noun: str) -> str:
    """What CVaR measures at this level."""
    if delta in (0, 1):
        return f"your {noun}, whatever you draw, is" if delta else f"your expected {noun} is"
    return f"your mean {noun} over the worst {tail_share(delta)} of your draws is"


def quantile_lines(quantile: Callable[[Fraction], Enclosure], digits: int) -> Iterator[str]:
    for percent in _PERCENTS:
        yield labelled(
            f"{percent}% of draws are at most", decimal(quantile(Fraction(percent, 100)), min(digits, SHORT))
        )


def brief(value: Fraction) -> str:
    """A parameter, short enough for a title."""
    return decimal(Enclosure.point(value), 7)


def latex_value(value: Enclosure) -> str:
    """The relation and the number: equal to a short fraction, or else near its certified digits."""
    if value.exact is not None and len(fraction_text(value.exact)) <= LONGEST_FRACTION:
        top, bottom = value.exact.as_integer_ratio()
        return f"= {top}" if bottom == 1 else rf"= \frac{{{top}}}{{{bottom}}} \approx {decimal(value, 6, 'latex')}"
    text = near_two(value, _NOTEBOOK_DIGITS, "latex")
    return rf"\in {text}" if text.startswith("[") else rf"\approx {text}"


def latex_parameters(**values: Fraction) -> str:
    def written(value: Fraction) -> str:
        text = fraction_text(value)
        return f"= {text}" if len(text) <= LONGEST_FRACTION else latex_value(Enclosure.point(value))

    return r",\ ".join(f"{latex_name(name)} {written(value)}" for name, value in values.items())


def latex_lines(lines: list[str]) -> str:
    from certify.report.latex.notebook import displayed  # It loads the parser, which no solver needs.

    return displayed(lines)
