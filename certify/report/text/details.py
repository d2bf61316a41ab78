"""The labelled lines under a result or a claim. Each medium sets the formulas in them in its own way."""

import re
from collections.abc import Iterable, Iterator, Mapping

from certify.claims.outcomes import FAILED, ClaimOutcome, Part, ResultOutcome
from certify.coq.questions import Theorem
from certify.report.text.digits import decimal
from certify.report.text.escaping import GREEK, one_line
from certify.report.text.formulas import NAME, Formula, latex_formula, unicode_formula
from certify.report.text.names import unicode_name

_LETTER = f"[{''.join(GREEK.values())}]"
_SPELLED = {ord(letter): name for name, letter in GREEK.items()}
_PARTS: dict[Part, str] = {
    "statement": "Clauses of the statement",
    "inequality": "Inequalities",
    "proof": "Steps of the proof",
    "remark": "Remarks",
}


class Reference(str):
    """The id of a claim, or the name of a result."""


class Phrase(tuple[str, ...]):
    """Words, formulas and references, one after another."""

    def __str__(self) -> str:
        return "".join(unicode_formula(piece) if isinstance(piece, Formula) else piece for piece in self)


def _joined(separator: str, items: Iterable[Iterable[str]]) -> list[str]:
    return [piece for item in items for piece in (separator, *item)][1:]


def _lines(lines: Mapping[str, Iterable[str | None]]) -> dict[str, Phrase]:
    return {label: phrase for label, pieces in lines.items() if (phrase := Phrase(filter(None, pieces)))}


def with_names(text: str) -> Phrase:
    """Prose, in which a word such as alpha_short or p_δ is a name."""
    pieces = re.split(rf"(?<![\w.])((?:[A-Za-z][A-Za-z0-9]*|{_LETTER})(?:_(?:[A-Za-z0-9]+|{_LETTER}))+)\b", text)
    return Phrase(Formula(piece.translate(_SPELLED)) if index % 2 else piece for index, piece in enumerate(pieces))


def _own_names(claims: Iterable[ClaimOutcome], definitions: Iterable[str]) -> set[str]:
    sides = [side for claim in claims if claim.expanded for side in (*claim.expanded.sides, *claim.expanded.given)]
    defined = {name for text in definitions for name in NAME.findall(text)[:1]}
    return defined.union(*(side.variables for side in sides))


def definitions(result: ResultOutcome) -> list[Formula]:
    own = _own_names(result.claims, result.definitions)
    return [Formula(definition, own) for definition in result.definitions]


def statement(claim: ClaimOutcome, result: ResultOutcome) -> Formula:
    return Formula(claim.statement, _own_names([claim], (*result.definitions, *claim.definitions)))


def domain(text: str, own: Iterable[str] = ()) -> Phrase:
    def pieces(part: str) -> Iterable[str]:
        if re.match(r"\w+ in ", part) or (re.search("[<>=≤≥≠⩽⩾]", part) and latex_formula(Formula(part, own))):
            return [Formula(part, own)]
        return (Formula(w) if NAME.fullmatch(w) and unicode_name(w) != w else w for w in re.split(r"(\w+)", part))

    return Phrase(piece for part in re.split("(; |,? +(?:where|given) )", text) for piece in pieces(part))


def point(values: Mapping[str, str]) -> Phrase:
    return Phrase(_joined(", ", ((Formula(name), f" = {value}") for name, value in values.items())))


def is_formula(claim: ClaimOutcome) -> bool:
    """Whether its text was read as mathematics. Any other is prose, or did not parse."""
    return bool(claim.expanded or claim.derivation)


def parts(result: ResultOutcome) -> Iterator[tuple[str, list[ClaimOutcome]]]:
    for part, heading in _PARTS.items():
        if claims := [claim for claim in result.claims if claim.part == part]:
            yield heading, claims


def place(claim: ClaimOutcome) -> str:
    """Where the claim stands in the source."""
    if claim.file:
        return f"{claim.file}:{claim.line}"
    where = [claim.result, claim.equation and f"equation ({claim.equation})", claim.line and f"line {claim.line}"]
    return ", ".join(filter(None, where))


def weakest_link(result: ResultOutcome) -> str:
    """What keeps the statement from being proved. A corrected claim speaks for itself."""
    link = result.overall.corrected
    return "" if link.verdict == "proved" else link.id


def result_details(result: ResultOutcome) -> dict[str, Phrase]:
    proof = result.proof
    link = proof.corrected if proof and proof.corrected.verdict != "proved" else None
    return _lines(
        {
            "Source": ["added here, and not in the text that was checked" * result.beyond],
            "Weakest link of the statement": [Reference(weakest_link(result))],
            "Weakest link of the proof": [Reference(link.id), f" ({link.verdict})"] if link else [],
            "Errata that it meets": _joined(", ", ([Reference(name)] for name in (proof or result.overall).errata)),
            "Proof rests on": _joined(", ", ([Reference(name)] for name in (proof.uses if proof else ()))),
        }
    )


def findings(claim: ClaimOutcome) -> dict[str, Phrase]:
    """What the check found beyond the verdict."""
    erratum = claim.erratum
    doubt = "declared, but " + ("its correction is not shown to hold" if claim.verdict in FAILED else "it did not fail")
    return _lines(
        {
            "Witness": point(claim.witness or {}),
            "Sides there": [", ".join("no value" if value is None else decimal(value, 10) for value in claim.values)],
            "Erratum": with_names(erratum.effect if claim.is_mended else doubt) if erratum else [],
            "Correction": [Reference(erratum.correction), f" ({claim.correction_verdict})"] if erratum else [],
            "Detail": [
                claim.detail * (claim.verdict != "refuted" and not (claim.file and claim.error))
            ],  # The witness says it all.
            "Error": [claim.error],
        }
    )


def _listing(text: str) -> list[str]:
    """Lines of code, with their indentation and without what a terminal would obey."""
    return [" " * (len(line) - len(line.lstrip())) + one_line(line) for line in text.split("\n")]


def _body(theorem: Theorem) -> str | None:
    """The definition of a statement that is only a name."""
    is_name = re.fullmatch(r"[\w'.]+", theorem.statement)
    return next(iter(theorem.definitions.values()), None) if is_name else None


def coq_statement(claim: ClaimOutcome) -> list[str]:
    """The lines of its statement as Coq prints it."""
    return _listing(_body(claim.coq) or claim.coq.statement) if claim.coq else []


def coq_definitions(claims: Iterable[ClaimOutcome]) -> list[str]:
    """The lines of the definitions that these claims' Coq statements use, each definition once."""
    theorems = [claim.coq for claim in claims if claim.coq]
    used = {item for theorem in theorems for item in theorem.definitions.items() if item[1] != _body(theorem)}
    return _listing("\n\n".join(text for _, text in sorted(used))) if used else []


def claim_details(claim: ClaimOutcome, result: ResultOutcome) -> dict[str, Phrase]:
    """How the claim was checked, and what was found."""
    least, own = claim.margin, statement(claim, result).own
    how = {
        "Where": _joined("; ", ([Formula(definition, own)] for definition in claim.definitions)),
        "Equation": [f"({claim.equation})"] if claim.equation else [],
        "Line": [place(claim) if claim.file else claim.line or ""],
        "Domain": domain(claim.domain, own),
        "Method": [claim.method],
        "Coq version": [claim.coq.version] if claim.coq else [],
        "Standard axioms": [", ".join(claim.coq.axioms) or "none"] if claim.coq else [],
        "Smallest margin": [decimal(least.value, 3), " at " * bool(least.where), *point(least.where)] if least else [],
        "Cites": _joined(", ", ([Reference(name)] for name in claim.cites)),
        "Rests on": _joined(", ", ([Reference(name)] for name in claim.rests_on if name not in claim.cites)),
    }
    return _lines(how) | findings(claim)
