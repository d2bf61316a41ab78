"""A solution and an evaluation in plain words."""

from collections.abc import Callable, Iterator
from fractions import Fraction

from certify.kernel.numbers import Enclosure
from certify.problems.base.phrases import SHORT, labelled, paragraph, tail_share
from certify.problems.base.problem import Evaluation, Problem, Solution
from certify.report.text.digits import LONGEST_FRACTION, decimal, rational, with_fraction
from certify.report.text.names import unicode_name


def _heading(problem: Problem, delta: Fraction, write: Callable[[Fraction], str]) -> str:
    given = (f"{unicode_name(name)} = {write(value)}" for name, value in problem.parameters(delta).items())
    return f"{problem.words.title} with {', '.join(given)}"


def solution_lines(solution: Solution, digits: int) -> Iterator[str]:
    yield _heading(solution.problem, solution.delta, rational)
    yield from solution.advice(digits)
    (deterministic, rule, neutral), short = solution.problem.baselines(solution.delta, digits), min(digits, SHORT)
    yield from paragraph("The classical strategies have these ratios at the same δ:")
    yield labelled("deterministic", f"{decimal(deterministic, short)}  ({rule})")
    yield labelled("risk-neutral", f"{decimal(neutral, short) if neutral else 'unbounded'}  (optimal for δ = 0)")


def _amount(value: Fraction, digits: int) -> str:
    text = rational(value)
    return text if len(text) <= LONGEST_FRACTION else f"about {decimal(Enclosure.point(value), digits)}"


def _worst_case(evaluation: Evaluation, digits: int) -> str:
    if evaluation.ratio is None:  # Only a skier's ratio can be unbounded.
        return "ever shorter seasons" if evaluation.worst == 0 else "ever longer seasons"
    case, worst = evaluation.problem.words.case, _amount(evaluation.worst, digits)
    if evaluation.attained:
        return case.format(case=worst, s="s" * (evaluation.worst != 1))
    return case.format(case=f"just under {worst}") + "; the ratio is approached, not attained"


def _meaning(evaluation: Evaluation, digits: int) -> Iterator[str]:
    if evaluation.ratio is None:
        if evaluation.worst == 0:
            chance = _amount(evaluation.strategy[0][1], digits)
            yield f"With probability {chance} you buy at time 0, and pay in full however short the season is."
        if evaluation.strategy[-1][0] is None:
            chance = _amount(evaluation.strategy[-1][1], digits)
            yield f"With probability {chance} you never buy, and pay rent however long the season is."
        return
    words, delta = evaluation.problem.words, evaluation.delta
    risk = f"your {'worst possible' if delta == 1 else 'mean'} {words.outcome}"
    if 0 < delta < 1:
        risk += f" over the worst {tail_share(delta)} of draws"
    bound = decimal(Enclosure.point(evaluation.ratio), min(digits, SHORT), rounding="up")
    yield words.promise.format(risk=risk, ratio=bound)
    if evaluation.gap is not None and evaluation.gap.hi == 0:
        yield "No strategy does better."


def evaluation_lines(evaluation: Evaluation, digits: int) -> Iterator[str]:
    ratio, write = evaluation.ratio, evaluation.problem.words.write_ratio
    yield _heading(evaluation.problem, evaluation.delta, lambda value: _amount(value, digits))
    yield labelled("your ratio", "unbounded" if ratio is None else with_fraction(Enclosure.point(ratio), digits, write))
    yield labelled("worst case", _worst_case(evaluation, digits))
    if evaluation.optimum is not None:
        yield labelled("optimal ratio", with_fraction(evaluation.optimum.ratio, digits, write))
    if evaluation.gap is not None:
        yield labelled("gap to the optimum", with_fraction(evaluation.gap, digits))
    yield from ("", *_meaning(evaluation, digits), *evaluation.notes)
