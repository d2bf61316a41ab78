"""The report folder: which files it holds."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from certify.claims.outcomes import Run
from certify.report.files import INDEX, certificate_text, write_folder
from certify.report.html.page import page
from certify.report.markdown import markdown
from certify.report.record import json_text, record
from certify.report.solutions import Case
from certify.report.tables import TABLE_DIGITS, TABLES, table_lines

if TYPE_CHECKING:
    from certify.report.figures import Drawing


def _certificate_files(stem: str, certificates: Sequence[Mapping[str, Any]]) -> dict[str, str]:
    # A claim's id has exactly one dot, so a numbered name cannot be another claim's.
    return {
        f"certificates/{stem}{f'.{number}' if len(certificates) > 1 else ''}.json": certificate_text(certificate)
        for number, certificate in enumerate(certificates, start=1)
    }


def write_report(
    folder: Path,
    run: Run,
    tables: Mapping[str, Sequence[Case]],
    figures: Sequence[Drawing] = (),
    *,
    title: str = "Report",
) -> dict[str, Any]:
    """Write the run, the figures, and each named table from its solved cases. Return what report.json holds."""
    files: dict[str, str | bytes] = {}
    certificates: dict[str, list[str]] = {}
    for claim in run.claims:
        own = _certificate_files(claim.id, claim.certificates)
        files |= own
        certificates[claim.id] = list(own)
    rows = {name: [case.row() for case in cases] for name, cases in tables.items()}
    for name, cases in tables.items():
        lines = table_lines(TABLES[name], rows[name], TABLE_DIGITS, "latex")
        files[f"tables/{name}.tex"] = "\n".join(lines) + "\n"
        files |= _certificate_files(f"table.{name}", [case.solution.certificate for case in cases])
    for figure in figures:
        files |= {f"figures/{figure.name}.svg": figure.svg, f"figures/{figure.name}.pdf": figure.pdf}
    files["report.md"] = markdown(run, certificates, figures, title)
    files["report.html"] = page(run, certificates, rows, figures, title)
    index = record(run, certificates) | {"files": sorted(files)}
    write_folder(folder, files | {INDEX: json_text(index)})
    return index
