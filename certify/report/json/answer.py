"""The prover's answer to one claim, for programs."""

from collections.abc import Sequence
from typing import Any

from certify.prover.api import Answer
from certify.prover.regions import range_text
from certify.report.text.digits import json_number
from certify.report.text.outline import outline


def answer_record(answer: Answer, explain: bool, holds_on: Sequence[Answer] = ()) -> dict[str, Any]:
    record: dict[str, Any] = {
        "verdict": answer.verdict,
        "statement": answer.statement.to_json(),
        "detail": answer.detail,
    }
    if answer.witness is not None:
        record["witness"] = answer.witness
    if answer.values:
        record["values"] = [value and json_number(value) for value in answer.values]
    if holds_on:
        record["holds_on"] = [range_text(piece) for piece in holds_on]
    if explain and answer.certificate is not None and (lines := outline(answer.certificate)):
        record["outline"] = lines
    return record
