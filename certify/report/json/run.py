"""report.json. It holds nothing that differs between two runs of the same check."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

from certify.claims.outcomes import FAILED, ClaimOutcome, ResultOutcome, Run
from certify.kernel.numbers import fraction_text
from certify.report.text.digits import json_number

FORMAT = 1


def json_text(value: object) -> str:
    return json.dumps(value, indent=1) + "\n"


def _fields(source: object, names: str) -> dict[str, Any]:
    return {name: getattr(source, name) for name in names.split()}


def _result(result: ResultOutcome) -> dict[str, Any]:
    proof = result.proof and {
        "verdict": result.proof.weakest.verdict,
        "weakest": result.proof.weakest.id,
        "corrected_verdict": result.proof.corrected.verdict,
        "corrected_weakest": result.proof.corrected.id,
        "only_edge_cases": result.proof.only_edges,
        "rests_on": result.proof.uses,
    }
    return _fields(result, "name id title statement verdict corrected_verdict inequalities scope beyond") | {
        "standing": result.overall.weakest.verdict,
        "corrected_standing": result.overall.corrected.verdict,
        "standing_weakest": result.standing and result.standing.weakest.id,
        "proof": proof,
        **_fields(result, "rests_on definitions"),
        "derivation": [asdict(line) for line in result.derivation],
    }


def _claim(claim: ClaimOutcome, certificates: Sequence[str]) -> dict[str, Any]:
    always = _fields(claim, "id result part statement method domain verdict rests_on")
    always["part"] = "remark" if claim.part == "inequality" else claim.part  # Format 1 has three parts.
    margin, erratum = claim.margin, claim.erratum
    where_they_apply = _fields(
        claim, "says definitions uses cites equation file line points rejected detail error lacks"
    ) | {
        "inequality": claim.part == "inequality",
        "leans_on": claim.leans_on and asdict(claim.leans_on),
        "margin": margin and {"value": json_number(margin.value), "where": dict(margin.where)},
        "values": [value and json_number(value) for value in claim.values],
        "correction": erratum and erratum.correction,
        "erratum": erratum and _fields(erratum, "effect substance kind") | {"confirmed": claim.is_mended},
        "certificates": certificates,
        "coq": claim.coq and asdict(claim.coq),
    }
    witness = {} if claim.witness is None else {"witness": dict(claim.witness)}  # Empty for a claim about constants.
    return always | witness | {field: value for field, value in where_they_apply.items() if value}


def record(run: Run, certificates: Mapping[str, Sequence[str]]) -> dict[str, Any]:
    """The run as JSON. `certificates` maps a claim's id to the files that hold its certificates."""
    axes = {name: [fraction_text(value) for value in values] for name, values in run.grid.axes.items()}
    return {
        "format": FORMAT,
        "versions": dict(run.versions),
        "missing": [asdict(item) for item in run.missing],
        "results": [_result(result) for result in run.results],
        "claims": [_claim(claim, certificates.get(claim.id, ())) for claim in run.claims],
        "grid": {"name": run.grid.name, "axes": axes, "examples": run.grid.examples, "seed": run.grid.seed},
    }


def hunt_record(run: Run) -> dict[str, Any]:
    """What a hunt found. It says nothing of whole results, since no claim was checked by its own method."""
    return {
        "examples": run.grid.examples,
        "seed": run.grid.seed,
        "counterexamples": [claim.id for claim in run.unsettled if claim.verdict in FAILED],
        "claims": [_claim(claim, ()) for claim in run.claims],
    }
