"""Answers as mathematics, for Jupyter. Of a user's text only formulas and ids appear, and neither holds markup."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from fractions import Fraction

from certify.claims.outcomes import Run
from certify.kernel.numbers import Enclosure, fraction_text
from certify.kernel.parser import parse_term
from certify.kernel.statements import Range, Statement
from certify.problems.csr import ContinuousSolution
from certify.problems.dsr import DiscreteSolution
from certify.problems.evaluation import Evaluation
from certify.problems.oms import OneMaxSolution
from certify.prover.api import Answer
from certify.report.checking import Checked
from certify.report.digits import decimal, ratio
from certify.report.facts import headline
from certify.report.formulas import LATEX, printed_size
from certify.report.phrases import LONGEST_FRACTION

_DIGITS = 15
_LONGEST_CLAIM = 2000  # nodes
_MOST_CLAIMS = 40


def _is(value: Enclosure) -> str:
    """The relation and the number: equal to a short fraction, or else near its certified digits."""
    if value.exact is not None and len(fraction_text(value.exact)) <= LONGEST_FRACTION:
        top, bottom = value.exact.as_integer_ratio()
        return f"= {top}" if bottom == 1 else rf"= \frac{{{top}}}{{{bottom}}} \approx {decimal(value, 6, 'latex')}"
    text = ratio(value, _DIGITS, "latex")
    return rf"\in {text}" if text.startswith("[") else rf"\approx {text}"


def _given(**values: Fraction | int) -> str:
    def written(value: Fraction) -> str:
        text = fraction_text(value)
        return f"= {text}" if len(text) <= LONGEST_FRACTION else _is(Enclosure.point(value))

    return r",\ ".join(f"{LATEX.name(name)} {written(Fraction(value))}" for name, value in values.items())


def _solution(solution: ContinuousSolution | DiscreteSolution | OneMaxSolution) -> Iterator[str]:
    size = {"theta": solution.theta} if isinstance(solution, OneMaxSolution) else {"B": solution.B}
    given = _given(delta=solution.delta, **size)
    yield rf"\text{{optimal ratio at }} {given}\text{{:}}\quad \alpha {_is(solution.ratio)}"
    if isinstance(solution, DiscreteSolution):
        yield rf"\text{{phase transition:}}\quad \delta^* {_is(solution.threshold)}"


def _evaluation(evaluation: Evaluation) -> Iterator[str]:
    value = r"= \infty" if evaluation.ratio is None else _is(Enclosure.point(evaluation.ratio))
    yield rf"\text{{ratio at }} {_given(delta=evaluation.delta)}\text{{:}}\quad \alpha {value}"
    if evaluation.gap is not None:
        yield rf"\text{{gap to the optimum:}}\quad \alpha - \alpha^* {_is(evaluation.gap)}"


def _range(bounds: Range) -> str:
    lo = r"-\infty" if bounds.lo is None else LATEX.term(bounds.lo)
    hi = r"\infty" if bounds.hi is None else LATEX.term(bounds.hi)
    interval = rf"\left{'(' if bounds.lo_open else '['}{lo}, {hi}\right{')' if bounds.hi_open else ']'}"
    return rf"{LATEX.name(bounds.name)} \in {interval}" + r" \cap \mathbb{Z}" * bounds.integer


def _statement(statement: Statement) -> str:
    claim = LATEX.claim(statement) if printed_size(statement) <= _LONGEST_CLAIM else r"\text{a claim too long to show}"
    ranges = r",\ ".join(map(_range, statement.ranges))
    return claim + rf"\quad\text{{for }} {ranges}" * bool(ranges)


def _run(run: Run) -> Iterator[str]:
    """The claims that fail the run come first, so that a long list cannot hide one."""
    yield rf"\textbf{{{headline(run)}}}"
    for claim in sorted(run.claims, key=lambda claim: not claim.exit_code)[:_MOST_CLAIMS]:
        formula = _statement(claim.expanded) if claim.expanded else ""
        yield rf"\text{{{claim.id}, }}\textbf{{{claim.verdict}}}\quad {formula}"
    if len(run.claims) > _MOST_CLAIMS:
        yield rf"\text{{and {len(run.claims) - _MOST_CLAIMS} more}}"


def _answer(answer: Answer) -> Iterator[str]:
    yield rf"\textbf{{{answer.verdict}:}}\quad {_statement(answer.statement)}"
    if answer.witness:
        values = (f"{LATEX.name(name)} = {LATEX.term(parse_term(text))}" for name, text in answer.witness.items())
        yield r"\text{at }" + r",\ ".join(values)


def latex(value: object) -> str:
    lines: Iterable[str]
    if isinstance(value, ContinuousSolution | DiscreteSolution | OneMaxSolution):
        lines = _solution(value)
    elif isinstance(value, Evaluation):
        lines = _evaluation(value)
    elif isinstance(value, Answer):
        lines = _answer(value)
    elif isinstance(value, Checked):
        lines = _run(value._run)
    else:
        raise NotImplementedError(type(value).__name__)  # Jupyter then shows the plain repr.
    return r"$\begin{array}{l}\displaystyle " + r" \\ \displaystyle ".join(lines) + r"\end{array}$"
