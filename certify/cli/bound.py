"""`certify bound`."""

import json
import sys
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from certify.cli.options import EXIT_CODES, Budget, Given, Json, Let, Ranges, Timeout


def _save(certificates: dict[str, dict[str, Any]], target: Path) -> None:
    """A certificate holds one statement. Given a file, the first bound goes there, and the others beside it."""
    from certify.report.files import certificate_text, write_file

    names = sorted(certificates, key=lambda name: not name.endswith("bound"))
    if target.is_dir() or not (target.suffix or target.exists()):
        files = [target / f"{name}.json" for name in names]
    else:
        files = [target, *(target.with_name(f"{target.stem}.{name}.json") for name in names[1:])][: len(names)]
    for name, file in zip(names, files, strict=True):
        write_file(file, certificate_text(certificates[name]))
    written = f"wrote {', '.join(map(str, files))}" if files else "nothing was proved, so no certificate was written"
    print(f"certify: {written}", file=sys.stderr)


def command(
    expression: Annotated[str, Argument(metavar="EXPR", help='In quotes, such as "sin(x)/x".')],
    ranges: Ranges = None,
    given: Given = None,
    let: Let = None,
    digits: Annotated[int, Option(metavar="N", help="Significant digits.")] = 12,
    budget: Budget = None,
    timeout: Timeout = None,
    certificate: Annotated[
        Path | None, Option(metavar="PATH", help="Save the certificates in this folder, or as and beside this file.")
    ] = None,
    as_json: Json = False,
) -> int:
    """Find the best constants below and above an expression, with certified digits."""
    from certify.api.bounding import bound
    from certify.prover.extrema import DEFAULT_BUDGET
    from certify.report.json.bounds import bounds_record
    from certify.report.terminal.bounds import bounds_lines

    budget = DEFAULT_BUDGET if budget is None else budget
    found = bound(
        expression, *ranges or [], given=given or [], let=let or [], digits=digits, budget=budget, timeout=timeout
    )
    if certificate is not None:
        _save(found.certificates, certificate)
    print(json.dumps(bounds_record(found), indent=1) if as_json else "\n".join(bounds_lines(found)))
    return EXIT_CODES[found.verdict]
