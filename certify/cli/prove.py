"""`certify prove`."""

import json
import sys
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from certify.cli.options import EXIT_CODES, Budget, Certificate, Given, Json, Let, Ranges
from certify.kernel.errors import InputError

if TYPE_CHECKING:
    from certify.api.proving import Answer
    from certify.prover import api

# Each round starts afresh, so the budget grows fast. The last round's is days of work.
_GROWTH, _ROUNDS = 4, 8


def _search(attempt: Callable[..., "Answer"], budget: int | None, timeout: float | None) -> "Answer":
    """With a timeout and no budget, raise the budget for as long as there is time.

    One vast budget would not do: the prover shares it out, and the first share would take all the time.
    """
    from certify.prover.api import DEFAULT_BUDGET

    started = time.monotonic()
    answer = attempt(budget=DEFAULT_BUDGET if budget is None else budget, timeout=timeout)
    if answer.verdict != "undecided" or budget is not None or timeout is None:
        return answer
    for count in range(1, _ROUNDS):
        if (left := started + timeout - time.monotonic()) <= 0:
            break
        later = attempt(budget=DEFAULT_BUDGET * _GROWTH**count, timeout=left)
        if later.verdict != "undecided":
            return later
        if time.monotonic() >= started + timeout:  # Where a search that was cut short stuck says little.
            return replace(answer, detail=f"no answer within the timeout of {timeout:g} s; earlier, {answer.detail}")
        answer = later
    return answer


def _holds_on(answer: "Answer", budget: int, seconds: float | None) -> "tuple[api.Answer, ...]":
    if answer.witness is None:
        return ()
    from certify.prover.regions import where_it_holds

    return where_it_holds(answer, budget, seconds)


def command(
    claim: Annotated[str, Argument(metavar="CLAIM", help='Plain or LaTeX, such as "log(1+x) <= x for x > -1".')],
    ranges: Ranges = None,
    given: Given = None,
    let: Let = None,
    hints: Annotated[
        list[str] | None, Option("--hint", metavar="HINT", help='Such as "split x at 1/2". Repeatable.')
    ] = None,
    timeout: Annotated[
        float | None, Option(metavar="S", help="Stop after S seconds. Without --budget, search until then.")
    ] = None,
    budget: Budget = None,
    certificate: Certificate = None,
    explain: Annotated[bool, Option("--explain", help="Print an outline of the proof.")] = False,
    latex: Annotated[bool, Option("--latex", help="Print a lemma with its proof, for amsthm.")] = False,
    plot: Annotated[
        Path | None,
        Option(metavar="FILE", help="Draw the sides, with the witness or the stuck part: .svg, .pdf or .png."),
    ] = None,
    as_json: Json = False,
) -> int:
    """Prove or refute one claim for all values in the ranges."""
    from certify.api.proving import prove
    from certify.prover.api import DEFAULT_BUDGET
    from certify.report.files import certificate_text, write_file
    from certify.report.json.answer import answer_record
    from certify.report.terminal.answer import answer_lines

    if latex and as_json:
        raise InputError("give --latex or --json, not both")
    if plot is not None:
        from certify.report.figures.canvas import require_format

        require_format(plot)
    started = time.monotonic()
    attempt = partial(
        prove, claim, *ranges or [], given=given or [], let=let or [], hints=hints or [], shorten=explain or latex
    )
    answer = _search(attempt, budget, timeout)
    left = timeout and started + timeout - time.monotonic()
    holds_on = _holds_on(answer, DEFAULT_BUDGET if budget is None else budget, left)
    if certificate is not None and answer.certificate is not None:
        write_file(certificate, certificate_text(answer.certificate))
    elif certificate is not None:
        print("certify: the claim is undecided, so no certificate was written", file=sys.stderr)
    if as_json:
        print(json.dumps(answer_record(answer, explain, holds_on), indent=1))
    elif latex:
        from certify.report.latex.lemma import lemma_lines

        print(*lemma_lines(answer), sep="\n")
    else:
        print(*answer_lines(answer, explain, holds_on), sep="\n")
    if plot is not None:
        from certify.report.figures.answer import plot_answer

        plot_answer(answer, plot, holds_on)
    return EXIT_CODES[answer.verdict]
