"""Drive Hypothesis: judge a claim on generated examples, and shrink the first that fails."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import hypothesis
from hypothesis import HealthCheck, Phase, Verbosity, strategies
from hypothesis.errors import Unsatisfiable
from hypothesis.internal.conjecture import providers

from certify.claims.cases import Case, described, listed
from certify.claims.methods import Claim
from certify.claims.outcomes import FAILED, ClaimOutcome
from certify.kernel.numbers import fraction_text
from certify.kernel.statements import Statement

Example = Mapping[str, Any]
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


@contextmanager
def _without_local_constants() -> Iterator[None]:
    """Hypothesis mixes in literals from whichever modules are loaded, and caches them in the working folder.

    The examples would then differ from process to process. It has no public switch for this.
    """
    collect = getattr(providers, "_get_local_constants", None)
    if collect is None:
        yield
        return
    vars(providers)["_get_local_constants"] = type(providers._local_constants)
    try:
        yield
    finally:
        vars(providers)["_get_local_constants"] = collect


def _written(value: object) -> str:
    if isinstance(value, tuple | list):
        return f"({', '.join(map(_written, value))})"
    return fraction_text(value) if isinstance(value, Fraction) else str(value)


def _place(example: Example, case: Case | None = None) -> dict[str, str]:
    return {name: _written(value) for name, value in example.items()} | described(case.row if case else {})


def try_examples(
    claim: Claim,
    statement: Statement,
    generators: Mapping[str, strategies.SearchStrategy[Any]],
    cases: Callable[[Example], Sequence[Case]],
    count: int,
    seed: int,
    method: str,
) -> ClaimOutcome:
    """`cases` judges one example, and returns nothing if the example does not meet the claim's hypotheses."""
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
    test = hypothesis.given(strategies.fixed_dictionaries(dict(generators)))(attempt)
    failure = None
    try:
        with _without_local_constants(), suppress(Unsatisfiable):
            hypothesis.seed(f"{seed} {claim.id}")(settings(test))()
    except _Failure as smallest:
        failure = smallest

    limits = f", where {'; '.join(map(str, statement.ranges))}" if statement.ranges else ""
    domain = f"{tally.met} of {tally.drawn} generated examples met the hypotheses{limits}"
    common: dict[str, Any] = {"expanded": statement, "method": method, "domain": domain, "points": tally.met}
    if worst := (failure.example, failure.case) if failure else tally.undecided:
        where, case = _place(*worst), worst[1]
        detail = f"{case.reason} at {listed(where)}"
        return claim.outcome(case.verdict, witness=failure and where, values=case.sides, detail=detail, **common)
    if not tally.met:
        return claim.outcome("undecided", detail="no generated example meets its hypotheses", **common)
    return claim.outcome("tested", **common)
