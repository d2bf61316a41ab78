"""Test a claim on generated examples."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any

from hypothesis.strategies import SearchStrategy

from certify.claims.cases import Case, Row, Supplied, admits, bare_words, judge, known_at, rows
from certify.claims.examples import Example, try_examples
from certify.claims.grids import Grid
from certify.claims.methods import Claim, Method
from certify.claims.outcomes import ClaimOutcome
from certify.kernel.errors import InputError
from certify.kernel.statements import Statement

# An erratum must be found again on every grid. The search stops at the first failure, so a high limit costs little.
_EXAMPLES_FOR_AN_ERRATUM = 5000


class OnExamples(Method):
    """Check the claim, exactly, on examples drawn from the generators: OnExamples(function, X=distributions()).

    `values` is called with each example by name. It returns the claim's variables as a dictionary of exact numbers,
    or several such rows, or None if the example does not meet the hypotheses. A generated number is a variable too.
    """

    name = "generated examples, in exact arithmetic"

    def __init__(self, values: Callable[..., Supplied] | None = None, /, **generators: SearchStrategy[Any]) -> None:
        valid = generators and all(isinstance(generator, SearchStrategy) for generator in generators.values())
        if not valid or not (values is None or callable(values)):
            raise InputError("OnExamples takes a function, and generators by name: OnExamples(f, x=numbers())")
        self._values, self._generators = values, generators

    def lemma(self, claim: Claim) -> Statement | None:
        return None if self._values else claim.expand(also=self._generators)

    def check(self, claim: Claim, grid: Grid, share: Any) -> ClaimOutcome:
        return self.attempt(claim, _EXAMPLES_FOR_AN_ERRATUM if claim.erratum else grid.examples, grid.seed)

    def attempt(self, claim: Claim, count: int, seed: int) -> ClaimOutcome:
        statement = claim.expand(also=self._generators, declared=bare_words(claim))
        cases = partial(self._cases, claim, statement)
        return try_examples(claim, statement, self._generators, cases, count, seed, self.name)

    def _cases(self, claim: Claim, statement: Statement, example: Example) -> list[Case]:
        point: Row = {name: Fraction(value) for name, value in example.items() if type(value) in (int, Fraction)}
        if admits(*known_at(statement, point), point) is False:
            return []
        supplied = self._values(**example) if self._values else {}
        judged = (judge(statement, row, twice=False) for row in rows(claim, point, supplied))
        return [case for case in judged if case is not None]
