"""The report folder: which files it holds, and what the next run takes from it."""

import platform
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any

from certify.claims.outcomes import ClaimOutcome, Run
from certify.claims.reuse import Earlier, Kept, digest
from certify.report.figures.canvas import Drawing
from certify.report.files import INDEX, certificate_text, last_index, read_back, write_folder
from certify.report.html.page import page
from certify.report.json.run import json_text, record
from certify.report.markdown import markdown
from certify.report.tables import TABLE_DIGITS, Filled, table_lines
from certify.workers.versions import versions


def _certificate_files(stem: str, certificates: Sequence[Mapping[str, Any]]) -> dict[str, str]:
    # A claim's id has exactly one dot, so a numbered name cannot be another claim's.
    return {
        f"certificates/{stem}{f'.{number}' if len(certificates) > 1 else ''}.json": certificate_text(certificate)
        for number, certificate in enumerate(certificates, start=1)
    }


def _search_entry(claim: ClaimOutcome, name: str, text: str) -> dict[str, str]:
    return {"file": name, "content": digest(text.encode()), "text": digest(claim.statement), "search": claim.search}


def earlier_certificates(folder: Path) -> Earlier:
    """Those of the folder's report that are as it wrote them, if the same libraries searched for them."""
    index, entries = last_index(folder), []
    with suppress(AttributeError, LookupError):
        if index["versions"].items() >= (versions() | {"python": platform.python_version()}).items():
            read = cache(partial(read_back, folder))
            for claim_id, entry in index["searches"].items():
                with suppress(LookupError, TypeError):
                    if (content := read(entry["file"])) and digest(content) == entry["content"]:
                        entries.append((claim_id, str(entry["text"]), Kept(str(entry["search"]), content)))
    return Earlier(entries)


def write_report(
    folder: Path,
    run: Run,
    tables: Sequence[Filled] = (),
    figures: Sequence[Drawing] = (),
    *,
    title: str = "Report",
) -> dict[str, Any]:
    """Write the run, the tables and the figures. Return what report.json holds."""
    files: dict[str, str | bytes] = {}
    certificates: dict[str, list[str]] = {}
    searches = {}
    for claim in (*run.claims, *run.lemmas):
        own = _certificate_files(claim.id, claim.certificates)
        files |= own
        certificates[claim.id] = list(own)
        if claim.search and len(own) == 1:
            searches[claim.id] = _search_entry(claim, *next(iter(own.items())))
    for name, table, rows, behind in tables:
        files[f"tables/{name}.tex"] = "\n".join(table_lines(table, rows, TABLE_DIGITS, "latex")) + "\n"
        files |= _certificate_files(f"table.{name}", behind)
    for figure in figures:
        files |= {f"figures/{figure.name}.svg": figure.svg, f"figures/{figure.name}.pdf": figure.pdf}
    files["report.md"] = markdown(run, certificates, figures, title)
    files["report.html"] = page(run, certificates, tables, figures, title)
    index = record(run, certificates) | {"files": sorted(files), "searches": searches}
    write_folder(folder, files | {INDEX: json_text(index)})
    return index
