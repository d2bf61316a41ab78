"""Write a certificate in the oldest format that can hold it, so that earlier releases read what they can."""

import re
from typing import Any

from certify.kernel.certificates import least_format, padded, verify
from certify.kernel.statements import Statement
from certify.kernel.work import metering
from certify.language.parser import WORDS

_RULES_OF_FORMAT_1 = frozenset(
    {"enclose", "taylor", "split", "have", "rewrite", "instance", "branches", "pin", "empty"}
)
_RULES_OF_FORMAT_1 |= {"monotone", "concave", "increasing"}
_SPELLINGS_OF_FORMAT_2 = re.compile(rf"\b({'|'.join(WORDS)})\(|\*\*|[<=>]")


def _is_new(step: dict[str, Any]) -> bool:
    texts = [text for key, text in step.items() if key != "is"]
    new_field = bool(step.get("given") or step.get("limits"))
    return step["rule"] not in _RULES_OF_FORMAT_1 or new_field or bool(_SPELLINGS_OF_FORMAT_2.search(str(texts)))


def certificate_of(statement: Statement, kind: str, **fields: Any) -> dict[str, Any]:
    """One that the kernel has accepted, or this raises. If it is slow for its size, it is padded to pay for that."""
    if kind == "inequality":
        new = any(map(_is_new, fields["proof"]))
    else:
        new = "proof" in fields or bool(_SPELLINGS_OF_FORMAT_2.search(str(fields["witness"])))
    version = 2 if new else least_format(statement)
    written = statement.to_json() | ({"given": list(map(str, statement.given))} if version > 1 else {})
    certificate = {"format": version, "kind": kind, "statement": written, **fields}
    with metering() as meter:
        verify(certificate)
    return padded(certificate, meter.spent)
