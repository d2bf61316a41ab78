"""`certify value`."""

import json
import sys
from functools import partial
from typing import Annotated, Any

from typer import Argument, Option

from certify.cli.options import EXIT_CODES, Budget, Certificate, Json, Let, Timeout


def command(
    expression: Annotated[
        str, Argument(metavar="EXPR", help='Without variables, such as "integral(e^(-x^2), x, 0, 1)".')
    ],
    let: Let = None,
    digits: Annotated[int, Option(metavar="N", help="Significant digits.")] = 15,
    budget: Budget = None,
    timeout: Timeout = None,
    certificate: Certificate = None,
    as_json: Json = False,
) -> int:
    """Print the certified value of an expression."""
    from certify.api.valuing import evaluated
    from certify.prover.api import DEFAULT_BUDGET
    from certify.report.files import certificate_text, write_file
    from certify.report.text.digits import decimal, json_number, with_fraction

    term, found = evaluated(expression, let or [], digits, DEFAULT_BUDGET if budget is None else budget, timeout)
    if certificate is not None and found.certificate is not None:
        write_file(certificate, certificate_text(found.certificate))
    elif certificate is not None:
        print("certify: nothing was proved, so no certificate was written", file=sys.stderr)
    if as_json:
        record: dict[str, Any] = {"verdict": found.verdict, "expression": str(term)}
        record["value"] = found.value and json_number(found.value, digits)
        print(json.dumps(record | ({"detail": found.detail} if found.detail else {}), indent=1))
    else:
        print(f"{found.verdict}: {term}")
        lines = [found.value and with_fraction(found.value, digits, partial(decimal, notation="plain")), found.detail]
        print(*(f"  {line}" for line in lines if line), sep="\n")
    return EXIT_CODES[found.verdict]
