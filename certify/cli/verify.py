"""`certify verify`."""

import json
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

from typer import Argument

from certify.cli.options import Json
from certify.kernel.errors import InputError, Rejected
from certify.report.escaping import one_line


def _replayed(paths: list[Path]) -> Iterator[tuple[str, dict[str, str]]]:
    """Each file, as "accepted", "rejected" or "unreadable". A bad one does not stop the others."""
    from certify.report.verifying import certificate_files, read_certificate, verify

    for path in dict.fromkeys(paths):
        try:
            files = certificate_files(path)
        except InputError as error:
            yield "unreadable", {"file": str(path), "cause": str(error)}
            continue
        for file in files:
            try:
                certificate = read_certificate(file)
                statement = verify(certificate)
            except (InputError, Rejected) as error:
                fate = "rejected" if isinstance(error, Rejected) else "unreadable"
                yield fate, {"file": str(file), "cause": str(error)}
            else:
                yield "accepted", {"file": str(file), "kind": certificate["kind"], "statement": statement}


def command(
    paths: Annotated[list[Path], Argument(metavar="PATH...", help="Certificates, or folders that hold them.")],
    as_json: Json = False,
) -> int:
    """Replay certificates with the kernel alone, and print what each one shows."""
    found: dict[str, list[dict[str, str]]] = {"accepted": [], "rejected": [], "unreadable": []}
    for fate, entry in _replayed(paths):
        found[fate].append(entry)
        if fate != "accepted":
            print(one_line(f"certify: {entry['file']}: {fate}: {entry['cause']}"), file=sys.stderr)
        elif not as_json:
            label = "counterexample" if entry["kind"] == "counterexample" else "holds"
            print(f"{one_line(entry['file'])}: {label}: {entry['statement']}", flush=True)
    if as_json:
        print(json.dumps(found, indent=1))
    elif sum(map(len, found.values())) > 1:
        against = Counter(entry["kind"] for entry in found["accepted"])["counterexample"]
        remark = f" Counterexamples among those accepted: {against}." if against else ""
        print(", ".join(f"{len(entries)} {fate}" for fate, entries in found.items() if entries) + f".{remark}")
    return 1 if found["rejected"] else 2 if found["unreadable"] or not found["accepted"] else 0
