"""Find certificate files and hand them to the kernel."""

import os
import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from certify.api.citations import CIRCLE, Implication, holds_if, open_lemmas
from certify.kernel import certificates
from certify.kernel.domains import Domain
from certify.kernel.errors import InputError, Rejected, Unchecked
from certify.kernel.statements import POSITIVE, Statement
from certify.kernel.work import metering
from certify.language.parser import parse_statement
from certify.language.respelling import respelled
from certify.problems.kinds import KINDS
from certify.report.files import INDEX

Source = Mapping[str, Any] | str | os.PathLike[str]
_SEEMS_EMPTY = "  (but the domain seems empty: no point was found in it)"
_MORE_EFFORT = "; a larger effort allows more"
_POWERS = "  (here 0**0 is 1, and 0^0 has no value)"


def _read(path: Path) -> dict[str, Any]:
    try:
        with path.open("rb") as file:  # From bytes, the JSON reader detects UTF-16 and a byte-order mark.
            content = file.read(certificates.MAX_CERTIFICATE_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read the file: {getattr(error, 'strerror', error)}") from None
    return certificates.load(content)


def _is_report(content: Mapping[str, Any]) -> bool:
    return "claims" in content and "kind" not in content


def read_certificate(source: Source) -> Mapping[str, Any]:
    """The certificate itself, or the one in the file of that name."""
    if isinstance(source, Mapping):
        return source
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"give a certificate or the path of its file, not {type(source).__name__}")
    content = _read(Path(os.path.expanduser(source)))
    if _is_report(content):
        raise InputError("this is a report, not a certificate; `certify verify` takes the report's folder")
    return content


def _listed_certificates(file: Path, by_coq: list[str]) -> list[Path] | None:
    """The certificates that a report says it has, or None if the file is no report."""
    try:
        content = _read(file) if file.name == INDEX else {}
    except InputError:
        return None
    if not _is_report(content):
        return None
    claims = content["claims"] if isinstance(content["claims"], list) else []
    by_coq += [str(c.get("id")) for c in claims if isinstance(c, dict) and "coq" in c and c.get("verdict") == "proved"]
    names = content["files"] if isinstance(content.get("files"), list) else []
    return [file.parent / name for name in names if isinstance(name, str) and Path(name).parent == Path("certificates")]


def certificate_files(path: Path, by_coq: list[str]) -> list[Path]:
    """The file itself, or the JSON files in a folder at any depth.

    A report stands for the certificates that it lists, so that one which has gone missing is noticed. The claims
    that it gives as proved by Coq have none, and their ids are added to `by_coq`.
    """
    if not path.is_dir():
        return [path]

    def refuse(error: OSError) -> None:
        raise InputError(f"cannot read the folder {error.filename}: {error.strerror}")

    found: set[Path] = set()
    for folder, subfolders, names in os.walk(path, onerror=refuse):
        subfolders[:] = [name for name in subfolders if not name.startswith(".")]
        for file in (Path(folder, name) for name in names if name.lower().endswith(".json") and name[0] != "."):
            listed = _listed_certificates(file, by_coq)
            found.update([file] if listed is None else listed)
    if not found:
        raise InputError("the folder holds no certificate (*.json), so nothing was checked")
    return sorted(found)


class Accepted(NamedTuple):
    certificate: Mapping[str, Any]  # In the kernel's spelling.
    shows: Implication
    note: str

    def worded(self, text: str, separator: str = " ") -> str:
        """The text, with what this certificate leaves open when it stands alone."""
        (lemmas,) = open_lemmas([self.shows])
        if lemmas is None:
            raise Rejected(CIRCLE)
        return (f"{holds_if(lemmas)}:{separator}" if lemmas else "") + text + self.note


def _seems_empty(statement: Statement) -> bool:
    ranges, domain = statement.ranges, Domain(statement.ranges)
    wide = all(not b.lo or not b.hi or domain.shows(b.hi - b.lo - int(b.integer), POSITIVE) for b in ranges)
    if wide and not statement.given:
        return False
    from certify.prover.numeric import finds_a_point

    return not finds_a_point(ranges, statement.given)


def _powers_read_otherwise(statement: Statement) -> bool:
    """Typed, ^ and ** are one. A certificate written by hand may have the other than the language would choose."""
    text = str(statement)
    if not any(word in text for word in ("**", "sum(", "prod(")):
        return False
    try:
        typed = parse_statement(statement.claim, map(str, statement.ranges), given=map(str, statement.given))
    except InputError:
        return False
    return re.findall(r"\^|\*\*", str(typed)) != re.findall(r"\^|\*\*", text)


def _suspected(doubt: Callable[[Statement], bool], statement: Statement, work: int) -> bool:
    """A note refuses nothing: a doubt that this much work does not settle is shown."""
    try:
        with metering(work):
            return doubt(statement)
    except Unchecked:
        return True


def accepted(source: Source, effort: int = 1) -> Accepted:
    """The kernel's answer. Respelling costs as much as reading, so it is tried only on a certificate that fails."""
    if type(effort) is not int or effort < 1:
        raise InputError("the effort must be a whole number, from 1")
    certificate = read_certificate(source)
    try:
        with metering(work := effort * certificates.allowance(certificate)):
            try:
                statement = certificates.verify(certificate, KINDS)
            except Rejected:
                if (strict := respelled(certificate)) == certificate:
                    raise
                certificate, statement = strict, certificates.verify(strict, KINDS)
    except Unchecked as error:
        raise InputError(str(error) + _MORE_EFFORT * str(error).endswith("units of work")) from None
    if certificate["kind"] in KINDS:
        return Accepted(certificate, Implication(statement, ()), "")
    own = certificates.statement_of(certificate)
    note = _POWERS * _suspected(_powers_read_otherwise, own, work)
    if certificate["kind"] != "inequality":
        return Accepted(certificate, Implication(statement, ()), note)
    lemmas = tuple(map(str, certificates.cited(certificate)))
    return Accepted(
        certificate, Implication(str(own), lemmas), note + _SEEMS_EMPTY * _suspected(_seems_empty, own, work)
    )


def verify(certificate: Source, *, effort: int = 1) -> str:
    """Replay a certificate, or the file that holds one, and return the statement that it shows.

    For a counterexample that statement starts with "FALSE" or "UNDEFINED", and for a proof that cites lemmas with
    "holds, if". Raises Rejected if the certificate does not show its statement, and InputError if the file cannot be
    read or the certificate is past a limit. `effort` multiplies the work that the replay may take.
    """
    found = accepted(certificate, effort)
    return found.worded(found.shows.statement)


def explain(certificate: Source, *, effort: int = 1) -> str:
    """Replay a certificate, or the file that holds one, and return the outline of its proof.

    A counterexample or a solver's certificate gives the statement that `verify` returns, and then any outline. The
    outline of a proof that cites lemmas starts with "holds, if".
    """
    from certify.report.text.outline import outline

    found = accepted(certificate, effort)
    heading = [] if found.certificate["kind"] == "inequality" else [found.shows.statement]
    return found.worded("\n".join(heading + outline(found.certificate)), "\n")
