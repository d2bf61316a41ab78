"""Drive Hypothesis: judge a claim on generated examples, and shrink the first that fails."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Any
from unittest.mock import patch

import hypothesis
from hypothesis import HealthCheck, Phase, Verbosity, strategies
from hypothesis.errors import Unsatisfiable
from hypothesis.internal.conjecture import providers

from certify.claims.cases import Case, described, listed
from certify.claims.methods import Claim, hypotheses
from certify.claims.outcomes import FAILED, ClaimOutcome
from certify.claims.sampling import has_samplers, samples
from certify.kernel.numbers import fraction_text
from certify.kernel.statements import Statement

Example = Mapping[str, Any]
_Generator = strategies.SearchStrategy[Any]
_BATCH = 1000  # A long hunt must not draw all its examples before it judges one.
_PHASES = (Phase.generate, Phase.shrink)


class _Failure(Exception):
    def __init__(self, example: Example, case: Case) -> None:
        self.example, self.case = example, case


@dataclass
class _Tally:
    drawn: int = 0
    met: int = 0
    undecided: tuple[Example, Case] | None = None
    stopped: bool = False


def _written(value: object) -> str:
    if isinstance(value, tuple | list):
        return f"({', '.join(map(_written, value))})"
    return fraction_text(value) if isinstance(value, Fraction) else str(value)


def _place(example: Example, case: Case | None = None) -> dict[str, str]:
    return {name: _written(value) for name, value in example.items()} | described(case.row if case else {})


def _drive(generator: _Generator, attempt: Callable[[Any], None], count: int, seed: str) -> None:
    settings = hypothesis.settings(
        hypothesis.settings.get_profile("default"),
        max_examples=count,
        database=None,
        deadline=None,
        derandomize=False,
        phases=_PHASES,
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
        verbosity=Verbosity.quiet,
    )
    test = hypothesis.given(generator)(lambda example: attempt(example))
    # Hypothesis mixes in literals from whichever modules are loaded, and caches them in the working folder. The
    # examples would then differ from process to process. It has no public switch for this.
    empty = type(getattr(providers, "_local_constants", None))
    with patch.object(providers, "_get_local_constants", empty, create=True), suppress(Unsatisfiable):
        hypothesis.seed(seed)(settings(test))()


@lru_cache(maxsize=64)
def _shared_draws(generators: tuple[_Generator, ...], count: int, seed: str) -> list[tuple[Any, ...]]:
    drawn: list[tuple[Any, ...]] = []
    _drive(strategies.tuples(*generators), drawn.append, count, seed)
    return drawn


def try_examples(
    claim: Claim,
    statement: Statement,
    generators: Mapping[str, _Generator],
    cases: Callable[[Example], Sequence[Case]],
    count: int,
    seed: int,
    method: str,
    shared: bool = False,
) -> ClaimOutcome:
    """`cases` judges one example, and returns nothing if the example does not meet the claim's hypotheses.

    Drawing a number costs more than judging it. `shared` draws serve each claim with the same generators, whose
    solvers then meet points that they have cached.
    """
    tally = _Tally()

    def attempt(example: Example) -> None:
        try:
            found = cases(example)
        except Exception as error:
            error.__notes__ = [f"at {listed(_place(example), 200)}"]
            raise
        if not tally.stopped:
            tally.drawn, tally.met = tally.drawn + 1, tally.met + bool(found)
        for case in found:
            if case.verdict in FAILED:
                tally.stopped = True
                raise _Failure(example, case)
            if case.verdict == "undecided":
                tally.undecided = tally.undecided or (example, case)

    def attempt_values(values: tuple[Any, ...]) -> None:
        attempt(dict(zip(generators, values, strict=True)))

    failure, seen = None, set()
    is_direct = not shared and not claim.erratum and has_samplers(generators)
    try:
        for example in samples(generators, count, f"{seed} {claim.id}") if is_direct else ():
            attempt(example)
    except _Failure as first:
        failure = first
    try:
        if not shared and (failure or not is_direct):  # If Hypothesis finds a failure too, it shrinks it.
            _drive(strategies.fixed_dictionaries(dict(generators)), attempt, count, f"{seed} {claim.id}")
        for start in range(0, count, _BATCH) if shared else ():
            batch = min(_BATCH, count - start), f"{seed} {start}"
            for values in _shared_draws(tuple(generators.values()), *batch):
                if values not in seen:
                    seen.add(values)
                    attempt_values(values)
    except _Failure as first:
        failure = first
    try:
        if failure and shared and not claim.erratum:  # The same seed meets the failure again, and shrinks it.
            _drive(strategies.tuples(*generators.values()), attempt_values, *batch)
    except _Failure as smallest:
        failure = smallest

    limits = f", where {assumed}" if (assumed := hypotheses(statement)) else ""
    domain = f"{tally.met} of {tally.drawn} generated examples met the hypotheses{limits}"
    common: dict[str, Any] = {"expanded": statement, "method": method, "domain": domain, "points": tally.met}
    if worst := (failure.example, failure.case) if failure else tally.undecided:
        where, case = _place(*worst), worst[1]
        detail = f"{case.reason} at {listed(where)}"
        return claim.outcome(case.verdict, witness=failure and where, values=case.sides, detail=detail, **common)
    if not tally.met:
        return claim.outcome("undecided", detail="no generated example meets its hypotheses", **common)
    return claim.outcome("tested", **common)
