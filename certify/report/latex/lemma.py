"""An answer for a paper's appendix: a lemma with its proof, or else a counterexample. It needs amsmath and amsthm."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise

from certify.kernel.certificates import cited
from certify.kernel.reader import read_term
from certify.kernel.statements import ANY, Statement
from certify.kernel.terms import INFINITIES, Term, var
from certify.prover.api import Answer
from certify.report.latex.displays import SYMBOLS
from certify.report.latex.prose import Prose
from certify.report.latex.sentences import Math, TooLong, Words, joined
from certify.report.text.digits import decimal
from certify.report.text.escaping import one_line
from certify.report.text.outline_account import MAX_DEPTH, account
from certify.report.text.outline_points import (
    Point,
)
from certify.report.text.outline_terms import everywhere

_LOOSE = r"\sloppy"  # Formulas in the text break badly, and would otherwise run into the margin.
_MACHINE = (
    r"The steps attributed to a computation were carried out by \texttt{certify}, "
    "in exact arithmetic or with rigorous error bounds."
)
_NOTATION = {
    "root": r"$\mathrm{root}$ denotes the only zero in the given interval",
    "W": "$W$ is the principal branch of Lambert's function",
    "Wm1": "$W_{-1}$ is the lower branch of Lambert's function",
    "polygamma": r"$\psi$ is the digamma function",
}
_INFINITE = r"A quantity tends to $\pm\infty$ exactly if its arctangent tends to $\pm\pi/2$."


def _comment(text: str) -> str:
    return "% " + one_line(text).encode("ascii", "backslashreplace").decode()


def _claim(prose: Prose, statement: Statement, tag: str = "") -> Math:
    chain: list[Term | str] = [statement.sides[0]]
    for relation, side in zip(statement.relations, statement.sides[1:], strict=True):
        chain += [SYMBOLS[relation], side]
    return Math(prose.setter.chain(chain), tag)


def _quantified(prose: Prose, statement: Statement, tag: str = "") -> Words:
    """In lower case."""
    scope = prose.conditions((*statement.ranges, *statement.given), every=True, exactly=True)
    is_point = bool(statement.ranges) and all(b.lo and b.lo is b.hi for b in statement.ranges)
    opening = "for " if is_point else "for all " if statement.ranges else "if " if scope else "we have"
    return [opening, *scope, ", " if scope else " ", _claim(prose, statement, tag)]


def _argue(prose: Prose, points: list[Point]) -> None:
    signed = {point.term for point in points if point.signs != ANY}
    points = [point for point in points if point.signs != ANY or point.term not in signed]
    for index, point in enumerate(points):
        if index and not (point.is_simple and points[index - 1].is_simple):
            prose.text.append("")
            prose.goes_on = False
        if point.is_simple and not point.reason and not point.form and point.term.variables:
            point.reason = ["as is evident from the assumptions"]
        prose.tell(point, announces=True)


def _lemma(answer: Answer, prose: Prose, points: list[Point], assumed: list[Statement]) -> None:
    statement = answer.statement
    prose.text.append(r"\begin{lemma}" + _LOOSE)
    for lemma in assumed:
        prose.say("Assume that ", *_quantified(prose, lemma), shown=True)
    opening, *words = _quantified(prose, statement)
    prose.say(f"Then {opening}" if assumed else str(opening).capitalize(), *words, shown=True)
    ends = [end for bounds in statement.ranges for end in bounds.ends]
    nodes = [node for term in (statement.formula, *statement.given, *ends) for node in everywhere(term)]
    if notes := [words for op, words in _NOTATION.items() if any(node.op == op for node in nodes)]:
        prose.say("Here ", *joined([[note] for note in notes]))
    prose.text += [r"\end{lemma}", r"\begin{proof}" + _LOOSE]
    prose.text += [_INFINITE] * any(node.op in ("=", "!=") and node.parts[1] in INFINITIES for node in nodes)
    prose.ambient = (*statement.ranges, *statement.given)
    _argue(prose, points)
    prose.text += ["", _MACHINE] * prose.uses_machine
    if prose.text[-1].endswith((r"\]", r"\end{align*}")):
        before, closer, after = prose.text[-1].rpartition(" \\]" if prose.text[-1][-1] == "]" else "\n\\end")
        prose.text[-1] = rf"{before} \qedhere{closer}{after}"
    prose.text.append(r"\end{proof}")


def _sides(answer: Answer) -> Iterator[Words]:
    """With enough digits to tell them apart, where a line can hold those."""
    values = answer.values if answer.statement.relations else ()
    names = ["the left side", "the right side"] if len(values) == 2 else [f"side {n + 1}" for n in range(len(values))]
    for digits in (10, 20, 40):
        gaps = [(max(a.lo - b.hi, b.lo - a.hi), abs(a.lo)) for a, b in pairwise(values) if a and b]
        if all(gap <= 0 or gap * 10 ** (digits - 2) > size for gap, size in gaps):
            break
    for name, value in zip(names, values, strict=True):
        if value is not None:
            text, exact = decimal(value, digits, "latex"), value.exact
            is_exact = exact is not None and exact.denominator == 1 and text == str(exact)
            yield [f"{name} {'is' if is_exact else 'lies in' if text[0] == '[' else 'is about'} ", Math([text])]


def _counterexample(answer: Answer, prose: Prose, points: list[Point], witness: dict[str, str]) -> None:
    is_false = answer.verdict == "refuted"
    prose.text.append(r"\par\begingroup" + _LOOSE + r"\noindent\textbf{Counterexample.}")
    words = _quantified(prose, answer.statement, "false" if is_false else "not valid")
    prose.say(r"It is \emph{not} true that ", *words[2 * (words[0] == "we have") :], shown=True)
    values: list[Words] = [
        [Math(prose.setter.chain([var(name), "=", read_term(text)]))] for name, text in witness.items()
    ]
    place: Words = [" at ", *joined(values)] if values else []
    if is_false:
        sides = joined(list(_sides(answer)))
        opening: Words = ["It fails", *place, ", where " * bool(sides)] if place else ["Indeed, "]
        if place or sides:
            prose.say(*opening, *sides)
    else:
        terms = (answer.statement.formula, *(end for bounds in answer.statement.ranges for end in bounds.ends))
        culprit = answer.detail.partition(" has no value")[0]
        parts = [node for term in terms for node in everywhere(term) if node.size <= len(culprit) * 2]
        part = next((node for node in parts if str(node) == culprit), None)
        prose.say("Indeed, ", Math(prose.setter.pieces(part)) if part else "a part of it", " has no value", *place)
        prose.text += ["We show that it is infinite or has two different one-sided limits.", _INFINITE] * bool(points)
    _argue(prose, points)
    prose.text += [_MACHINE] * prose.uses_machine + [r"\par\endgroup"]


def lemma_lines(answer: Answer) -> Iterator[str]:
    """Only a claim that is proved stands in a `lemma`. One that is undecided gives a comment and nothing else."""
    yield _comment(f"{answer.verdict}: {answer.statement}")
    yield _comment(answer.detail)
    if (certificate := answer.certificate) is None:
        return
    points, variables = account(certificate)
    assumed = cited(certificate)
    variables.update(bounds.name for statement in (answer.statement, *assumed) for bounds in statement.ranges)
    for depth in (MAX_DEPTH, 8, 5, 4, 3, 2, 1, 0):  # What lies deeper is counted and not told.
        prose = Prose(variables, depth)
        with suppress(TooLong):
            if answer.verdict == "proved":
                _lemma(answer, prose, points, assumed)
            else:
                _counterexample(answer, prose, points, certificate["witness"])
            break
    yield from "\n".join(prose.text).splitlines()
