"""`certify prove` as a Python function."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

from certify.kernel.errors import InputError
from certify.kernel.statements import Statement
from certify.language.arguments import texts
from certify.language.definitions import variables
from certify.language.grammar import stating
from certify.language.names import Macros
from certify.language.reading import read_claim
from certify.prover import api
from certify.prover.api import DEFAULT_BUDGET, prove_statement, with_short_proof
from certify.workers.timeout import before, deadline

# Seconds in which a search that is out of time can still say where it stuck.
_GRACE = 0.25


class Answer(api.Answer):
    """What `prove` found. The verdict is "proved", "refuted", "undefined" or "undecided"."""

    @cached_property
    def holds_on(self) -> tuple["Answer", ...]:
        """For a false claim in one variable, its proofs on parts of the range. They are sought on first use."""
        from certify.prover.regions import where_it_holds

        return tuple(Answer(**vars(piece)) for piece in where_it_holds(self))

    def _repr_latex_(self) -> str:
        from certify.report.latex.notebook import answer_lines, displayed

        return displayed(answer_lines(self))


def _is_from_sympy(thing: object) -> bool:
    return any(kind.__module__.startswith("sympy.") for kind in type(thing).__mro__)


def read_statement(
    claim: object, ranges: Sequence[str], given: Sequence[object] = (), let: Sequence[str] = ()
) -> tuple[Statement, Macros]:
    if not all(isinstance(text, str) for text in ranges):
        raise InputError("give each range as text, such as 'x in [0, 1]'")
    if isinstance(claim, Statement):
        ranges, given = [*map(str, claim.ranges), *ranges], [*map(stating, claim.given), *given]
    parts: list[Any] = [claim, *given]
    foreign = [part for part in parts if not isinstance(part, str | Statement)]
    for part in (part for part in foreign if not _is_from_sympy(part)):
        advice = "; Python has already evaluated it, so write sympy.Eq for ==" if isinstance(part, bool) else ""
        raise InputError(f"a claim or a condition is text or a SymPy relation, not {type(part).__name__}{advice}")
    if not foreign:
        return read_claim(parts[0], ranges, parts[1:], let)
    if let:
        raise InputError("definitions go with claims and conditions that are text, not SymPy's")
    from certify.language.sympy_bridge import from_relation

    return from_relation(parts[0], ranges, parts[1:]), {}


def prove(
    claim: object,
    *ranges: str,
    given: object = (),
    let: str | Sequence[str] = (),
    hints: Sequence[str] = (),
    budget: int = DEFAULT_BUDGET,
    timeout: float | None = None,
    shorten: bool = False,
) -> Answer:
    """Prove or refute a claim for all values in the ranges that meet the condition, or the conditions, given.

    The budget counts work, so a slow machine gives the same answer; the timeout, in seconds, is a backstop.
    With `shorten`, further work makes the proof easier to read.
    """
    conditions = given if isinstance(given, list | tuple) else [given]
    statement, macros = read_statement(claim, ranges, conditions, texts(let, "a definition"))
    hints = [hints] if isinstance(hints, str) else hints
    end = deadline(timeout)
    search = partial(prove_statement, statement, hints=hints, macros=macros, budget=budget, timeout=timeout)
    try:
        found = before(end and end + _GRACE, search)
    except TimeoutError:
        return Answer("undecided", statement, f"the timeout of {timeout:g} s ran out inside one long calculation")
    if shorten:
        with suppress(TimeoutError):
            found = before(end and end + _GRACE, partial(with_short_proof, found, end))
    lost = [
        bounds.name for bounds in statement.ranges if bounds.name not in variables((*statement.sides, *statement.given))
    ]
    if lost and not isinstance(claim, str | Statement):
        found = replace(found, detail=f"{found.detail}; the claim as SymPy kept it has no {', '.join(lost)}")
    return Answer(**vars(found))
