"""Fill the page's template. Jinja escapes all text; only this package's own markup is passed as Markup."""

import base64
import hashlib
import html
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from importlib.resources import files
from types import CodeType
from typing import Any

from jinja2 import BytecodeCache, Environment, FunctionLoader, StrictUndefined
from jinja2.bccache import Bucket
from markupsafe import Markup, escape

from certify.claims.outcomes import ClaimOutcome, Run
from certify.claims.vocabulary import identifier
from certify.report.figures.canvas import Drawing
from certify.report.files import certificate_text
from certify.report.html import graph, mathml
from certify.report.tables import TABLE_DIGITS, Filled
from certify.report.text import details, headline, verdicts
from certify.report.text.escaping import one_line
from certify.report.text.formulas import Formula
from certify.report.text.outline import outline

# In bytes of certificate. A larger one would make the page too heavy to send, and is only linked.
_LARGEST_EMBEDDED = 100_000
# An outline replays its certificate, so only the clauses of statements get one, and only the quick ones.
_LARGEST_OUTLINED = 4_000
_SCRIPT = re.compile(
    r"(?:(?<=\b[^\W\d_])_|(?:(?<=[\w)])|^)\^)(?:\((?:[^()^]|\([^()^]*\))+\)|(?:[^\W_]|[0-9]+)\b(?![_^(]|\.\d))"
)


class _Compiled(BytecodeCache):
    """Keeps the templates' code for this process. Compiling them costs more than filling a short page."""

    def __init__(self) -> None:
        self._code: dict[str, CodeType | None] = {}

    def load_bytecode(self, bucket: Bucket) -> None:
        bucket.code = self._code.get(bucket.key + bucket.checksum)

    def dump_bytecode(self, bucket: Bucket) -> None:
        self._code[bucket.key + bucket.checksum] = bucket.code


_COMPILED = _Compiled()


def _source(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


def _data_uri(text: str, media_type: str) -> str:
    return f"data:{media_type};base64,{base64.b64encode(text.encode()).decode()}"


def _embedded(certificate: Mapping[str, Any]) -> str:
    text = certificate_text(certificate)
    return _data_uri(text, "application/json") if len(text) <= _LARGEST_EMBEDDED else ""


def _outline(claim: ClaimOutcome) -> Markup:
    if claim.part != "statement" or claim.verdict != "proved" or len(claim.certificates) != 1:
        return Markup()
    (certificate,) = claim.certificates
    if certificate.get("kind") != "inequality" or len(certificate_text(certificate)) > _LARGEST_OUTLINED:
        return Markup()
    return escape("\n".join(outline(certificate)))


def _caption(latex: str) -> Markup:
    parts = enumerate(latex.split("$"))
    return Markup().join(mathml.from_latex(p, p, display=False) if n % 2 else p.replace("~", "\xa0") for n, p in parts)


def _prose(text: str) -> Markup:
    """Words, with the likes of p_δ and e^(c/2) set as an index and an exponent."""

    def script(match: re.Match[str]) -> str:
        tag, inside = "sub" if match[0][0] == "_" else "sup", match[0][1:]
        return f"<{tag}>{inside[1:-1] if inside[0] == '(' else inside}</{tag}>"

    return Markup(_SCRIPT.sub(script, html.escape(one_line(f"({text})")[1:-1])))  # Its outer spaces stay.


def _printable(value: object) -> object:
    return one_line(value) if type(value) is str else value


def page(
    run: Run,
    certificates: Mapping[str, Sequence[str]],
    tables: Sequence[Filled],
    figures: Sequence[Drawing],
    title: str,
) -> str:
    """The run as HTML. `certificates` maps a claim's id to the files that hold its certificates."""
    environment = Environment(
        loader=FunctionLoader(_source),
        bytecode_cache=_COMPILED,
        autoescape=True,
        undefined=StrictUndefined,
        finalize=_printable,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    claims = {claim.id: claim for claim in run.claims}
    anchors = {*claims, *(result.id for result in run.results)}
    environment.filters |= {"formula": mathml.formula, "code": mathml.as_code, "latex": mathml.from_latex}
    environment.filters |= {"caption": _caption, "prose": _prose, "outline": _outline}
    environment.filters |= {"embedded": _embedded, "data_uri": _data_uri}
    environment.filters["listing"] = lambda lines: escape("\n".join(lines))
    environment.filters["anchor"] = lambda name: next((key for key in (name, identifier(name)) if key in anchors), "")
    environment.tests["formula"] = lambda piece: isinstance(piece, Formula)
    environment.tests["reference"] = lambda piece: isinstance(piece, details.Reference)
    environment.globals |= {"details": details, "headline": headline, "verdicts": verdicts}
    environment.globals |= {"claims": claims, "certificates": certificates}
    environment.globals["result_of"] = {claim.id: result for result in run.results for claim in result.claims}
    script = _source("page.js")
    return environment.get_template("page.html").render(
        run=run,
        title=title,
        counts=Counter(claim.verdict for claim in run.claims),
        graph=graph.layout(run.results),
        node_height=graph.HEIGHT,
        tables=[(filled.table, filled.rows) for filled in tables],
        digits=TABLE_DIGITS,
        figures=figures,
        style=Markup(_source("page.css")),
        script=Markup(script),
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
