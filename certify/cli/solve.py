"""`certify solve`."""

import sys
from pathlib import Path
from typing import Annotated

from typer import Option

from certify.cli.options import Cost, Delta, Digits, High, Json, Low, Problem, Theta


def command(
    problem: Problem,
    delta: Delta,
    cost: Cost = None,
    theta: Theta = None,
    low: Low = None,
    high: High = None,
    digits: Digits = 15,
    certificate: Annotated[Path | None, Option(metavar="FILE", help="Save the certificate here.")] = None,
    as_json: Json = False,
) -> int:
    """Find the optimal ratio and strategy at one risk level."""
    from certify.cli.problems import make_problem
    from certify.report.files import certificate_text, write_file
    from certify.report.solutions import Case, json_pieces, text_lines

    instance = make_problem(problem, cost=cost, theta=theta, low=low, high=high)
    case = Case(instance, instance.solve(delta, digits=digits))
    if certificate is not None:
        write_file(certificate, certificate_text(case.solution.certificate))
    if as_json:
        sys.stdout.writelines(json_pieces(problem, case, digits))
    else:
        print(*text_lines(case, digits), sep="\n")
    return 0
