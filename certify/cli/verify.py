"""`certify verify`."""

import json
import sys
from collections import Counter
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from certify.api.citations import CIRCLE, Implication, holds_if, open_lemmas
from certify.cli.options import Json, RunTimeout
from certify.kernel.errors import InputError, Rejected
from certify.report.text.escaping import one_line

_NO_CERTIFICATE = "Coq leaves no certificate; run the check again with --require-coq."


Entry = dict[str, Any]


def _replay(file: Path, effort: int) -> tuple[Entry, Implication]:
    from certify.api.verifying import accepted

    certificate, shows, note = accepted(file, effort)
    return {"file": str(file), "kind": certificate["kind"], "statement": shows.statement + note}, shows


def _settled(proofs: list[tuple[Entry, Implication]]) -> Iterator[tuple[str, Entry]]:
    """The fate of those that cite lemmas. One that only holds if a lemma does is never among the accepted."""
    for (entry, shows), lemmas in zip(proofs, open_lemmas([shows for _, shows in proofs]), strict=True):
        if lemmas is None:
            yield "rejected", {"file": entry["file"], "cause": CIRCLE}
        elif lemmas:
            yield "undecided", entry | {"cause": holds_if(lemmas), "if": lemmas}
        elif shows.lemmas:
            yield "accepted", entry | {"cites": shows.lemmas}


def _replayed(paths: list[Path], timeout: float | None, effort: int, by_coq: list[str]) -> Iterator[tuple[str, Entry]]:
    """Each file, as "accepted", "rejected", "unreadable" or "undecided". A bad one does not stop the others."""
    from certify.api.verifying import certificate_files
    from certify.workers.timeout import before, deadline

    end, proofs = deadline(timeout), []
    for path in dict.fromkeys(paths):
        try:
            files = certificate_files(path, by_coq)
        except InputError as error:
            yield "unreadable", {"file": str(path), "cause": str(error)}
            continue
        for file in files:
            try:
                entry, shows = before(end, partial(_replay, file, effort))
            except TimeoutError:
                yield "undecided", {"file": str(file), "cause": "the timeout ran out"}
            except (InputError, Rejected) as error:
                fate = "rejected" if isinstance(error, Rejected) else "unreadable"
                yield fate, {"file": str(file), "cause": str(error)}
            else:
                if entry["kind"] == "inequality":
                    proofs.append((entry, shows))
                if not shows.lemmas:
                    yield "accepted", entry
    yield from _settled(proofs)


def command(
    paths: Annotated[list[Path], Argument(metavar="PATH...", help="Certificates, or folders that hold them.")],
    timeout: RunTimeout = None,
    effort: Annotated[int, Option(metavar="N", min=1, help="Allow each replay N times the usual work.")] = 1,
    as_json: Json = False,
) -> int:
    """Replay certificates with the kernel alone, and print what each one shows."""
    found: dict[str, list[Entry]] = {"accepted": [], "rejected": [], "unreadable": [], "undecided": []}
    by_coq: list[str] = []
    for fate, entry in _replayed(paths, timeout, effort, by_coq):
        found[fate].append(entry)
        if "statement" not in entry:
            print(one_line(f"certify: {entry['file']}: {fate}: {entry['cause']}"), file=sys.stderr)
        elif not as_json:
            label = "counterexample" if entry["kind"] == "counterexample" else entry.get("cause", "holds")
            print(f"{one_line(entry['file'])}: {label}: {entry['statement']}", flush=True)
    if as_json:
        print(json.dumps({**found, "not_replayed": by_coq} if by_coq else found, indent=1))
    elif sum(map(len, found.values())) > 1:
        against = Counter(entry["kind"] for entry in found["accepted"])["counterexample"]
        remark = f" Counterexamples among those accepted: {against}." if against else ""
        print(", ".join(f"{len(entries)} {fate}" for fate, entries in found.items() if entries) + f".{remark}")
    if by_coq and not as_json:
        print(f"Not replayed: {len(by_coq)} claim{'s' * (len(by_coq) > 1)} proved by Coq. {_NO_CERTIFICATE}")
    return 1 if found["rejected"] else 2 if found["unreadable"] else 3 if found["undecided"] else 0
