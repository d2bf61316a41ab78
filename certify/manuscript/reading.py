"""A document as passages, each with its claims in the plain syntax."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Literal, NamedTuple

from certify.kernel.errors import InputError
from certify.language.latex import LatexError, plain_name, require_one_epsilon, to_plain
from certify.language.parser import ranged_names
from certify.language.reading import read_claim
from certify.language.sentences.plain import plain_texts
from certify.manuscript.asides import is_universal, prose
from certify.manuscript.chains import Link, Unclear, links
from certify.manuscript.displays import Display, marked
from certify.manuscript.domains import (
    Domain,
    as_latex,
    bearing_on,
    cause,
    combined,
    domain_of,
    require_agreement,
    supplied,
)
from certify.manuscript.expansion import Expander
from certify.manuscript.files import Folder
from certify.manuscript.rows import rows
from certify.manuscript.scope import Scope, listed, names_in, with_equals
from certify.manuscript.tokens import CHECK, FAULT, HINT, LAPSED, LET, SKIP, UNEXPANDED, Place, Stream, Token, spelled

MAX_LINKS, MAX_TOKENS = 500, 50_000  # In one display.
_UPPER_END = re.compile(r"\\(?:sum|prod)(?:\\limits)? *_\{[^{}]*\} *\^\{? *([ijkmnN])")


@dataclass(frozen=True)
class Reading:
    """One link. If it has a fault or is skipped, its text is as written."""

    place: Place
    text: str
    domain: tuple[str, ...] = ()
    let: tuple[str, ...] = ()
    hints: tuple[str, ...] = ()
    remarks: tuple[str, ...] = ()  # Words of the display that were passed over.
    fault: str = ""
    skipped: str = ""  # The author's reason.


class Passage(NamedTuple):
    """A marked display, or a fault outside one."""

    place: Place
    label: str
    readings: Sequence[Reading]


def _faulty(place: Place, text: str, fault: object) -> Passage:
    return Passage(place, "", [Reading(place, text, fault=cause(fault))])


def _label(body: Sequence[Token]) -> str:
    stream = Stream(body)
    with suppress(InputError):
        return next((spelled(stream.argument()) for token in stream if token.text == r"\label"), "")
    return ""


def _naming(scope: Scope, ranged: frozenset[str], tex: str) -> Literal["ranged", "free", "hidden", "other"]:
    try:
        name = plain_name(tex)
    except InputError:
        return "other"
    if name in ranged or name in (*scope.constants, "e", "pi"):
        return "ranged" if name in ranged else "other"
    return "hidden" if name in scope.reach(scope.constants + scope.functions) else "free"


def _plain(link: Link, domain: Domain) -> str:
    tex = with_equals(link.tex)  # A definition is checked against the one in force.
    if link.relation in (r"\in", "∈"):
        let = domain.scope.usable(domain.scope.constants + domain.scope.functions)
        return plain_texts(as_latex(tex), domain.ranges, [], let).claim
    try:
        return to_plain(tex, domain.scope.functions, ranged_names(domain.ranges), domain.scope.constants)
    except LatexError as error:
        near = tex[error.offset :][:30].strip()
        raise InputError(f"{error.reason}, at '{near}'" if near else error.reason) from None


def _read(link: Link, marks: Sequence[Token], scope: Scope, own: Sequence[Place], spare: Sequence[str]) -> Reading:
    """The `spare` domain is written by another link, and serves if this one would lack a range."""
    written = Reading(link.place, link.tex, remarks=tuple(link.remarks))
    if skip := next((mark for mark in marks if mark.text == SKIP), None):
        return replace(written, skipped=skip.note or "skipped by a comment")
    if link.fault:
        return replace(written, fault=link.fault)
    hints = tuple(mark.note for mark in marks if mark.text == HINT)
    commented = [mark.note for mark in marks if mark.text == CHECK and mark.note]
    if any(is_universal(text) or prose(text).startswith("where") for text in link.domains):
        own = ()  # "For all c" and "where c = 1" are not about a c that a comment has just defined.
    texts = [*commented, *map(as_latex, [*link.domains, link.premise])]
    try:
        domain = combined(commented, texts[len(commented) :], scope, link.place, own)
        require_agreement(link, commented, scope)
        text = _plain(link, domain)
        parts, names = bearing_on(domain, names_in(text, *hints))
        if spare and not link.domains and names & supplied(spare, commented, domain, link.place):
            return _read(replace(link, domains=list(spare)), marks, scope, own, ())
        require_one_epsilon(" ".join([link.tex, *texts, *domain.scope.written(names)]))
        if domain.unsure:
            read_claim(text, domain.unsure, let=domain.scope.lines(names))  # It refuses if that matters.
        return replace(written, text=text, domain=parts, let=domain.scope.lines(names), hints=hints)
    except InputError as error:
        return replace(written, fault=cause(error))


def _links_of(mark: Token, body: Sequence[Token], found: Sequence[Link]) -> list[Link]:
    """A comment in a display is about the row that it ends or, if it has a line of its own, the next."""
    places = [link.place for link in found if link.place.file == mark.place.file] or [found[0].place]
    if any(token.place == mark.place and token.text[0] not in "% " for token in body):
        place = max((place for place in places if place <= mark.place), default=min(places))
    else:
        place = min((place for place in places if place > mark.place), default=max(places))
    about = [link for link in found if link.place == place]
    return [link for link in about if mark.text == SKIP and r"\approx" in link.tex] or about


def _with_counts(marks: list[Token], tex: str, read: Callable[[list[str]], Domain]) -> list[Token]:
    """If the comments leave open whether n is an integer, a sum or product up to n settles it."""
    checks = [mark for mark in marks if mark.text == CHECK]
    counts = sorted(set(_UPPER_END.findall(tex)) & names_in(*(mark.note for mark in checks)))
    for extra in ([], [f"integer {name}" for name in counts]) if counts else ():
        with suppress(InputError):
            read([*(mark.note for mark in checks), *extra])
            return [*marks, *(checks[-1]._replace(note=note) for note in extra)]
    return marks


def _passage(display: Display, scope: Scope, own: Sequence[Place]) -> Passage:
    opening, marks, body = display
    whole = Reading(opening.place, spelled(body))
    passage = partial(Passage, opening.place, _label(body))
    if skip := next((mark for mark in marks if mark.text == SKIP), None):
        return passage([replace(whole, skipped=skip.note or "skipped by a comment")])
    if fault := next((token for token in (*marks, *body) if token.text in (FAULT, UNEXPANDED)), None):
        return passage([replace(whole, place=fault.place, fault=fault.note)])
    marks = _with_counts(marks, whole.text, partial(domain_of, scope=scope, place=opening.place, own=own))
    try:
        common = domain_of([mark.note for mark in marks if mark.text == CHECK], scope, opening.place, own)
    except InputError:  # Each link says so, unless the display completes it.
        common = Domain([], [], scope)
    try:
        if len(body) > MAX_TOKENS:
            raise InputError(f"a display is past the limit of {MAX_TOKENS:,} tokens")
        layout = rows(body, has_columns="eqnarray" not in opening.text)
        naming = partial(_naming, common.scope, ranged_names(common.ranges))
        found = links(layout, naming, opening.text + "gathered" * (r"\begin{gathered}" in whole.text))
        if not 0 < len(found) <= MAX_LINKS:
            raise InputError(f"a display is past the limit of {MAX_LINKS} links" if found else "it claims nothing")
    except InputError as error:
        place = error.place if isinstance(error, Unclear) else opening.place
        return passage([replace(whole, place=place, fault=str(error))])
    for link in [link for link in found if with_equals(link.relation) != link.relation]:
        # `y := x^2` defines y for this display, if y is new and something else is claimed.
        head = with_equals(link.tex).partition("=")[0]
        name = naming(head.partition("(")[0])
        if found[1:] and name in ("free", "hidden") and not (link.fault or scope.defines(as_latex(head))):
            with suppress(InputError):
                scope, own = scope.with_definition(as_latex(with_equals(link.tex)), link.place), [*own, link.place]
                found.remove(link)
    inner = [(_links_of(token, body, found), token) for token in body if token.text in (CHECK, HINT, SKIP)]
    domains = {tuple(link.domains) for link in found if link.domains}
    spare = domains.pop() if len(domains) == 1 else ()
    return passage(
        [_read(link, [*marks, *(m for about, m in inner if link in about)], scope, own, spare) for link in found]
    )


def _defined_by(display: Display) -> str:
    """A display after a bare `% certify let:` is itself the definition."""
    if fault := next((token for token in display.body if token.text in (FAULT, UNEXPANDED)), None):
        raise InputError(fault.note)
    found = links(rows(display.body, has_columns=True), lambda _: "other")
    if doubt := next((link for link in found if link.fault or link.domains or link.premise), None):
        raise InputError(doubt.fault or "a definition holds everywhere, so it cannot have a condition beside it")
    return ", ".join(as_latex(link.tex) for link in found)


def passages(file: Path, folder: Folder) -> Iterator[Passage]:
    """In reading order. Only a main file that cannot be read, or a document past a limit, raises InputError."""
    scope = Scope()
    own: list[Place] = []  # The definitions since the last display.
    for found in marked(Expander(folder).file(file)):
        if isinstance(found, Display):
            if not (bare := [mark for mark in found.marks if mark.text == LET]):
                yield _passage(found, scope, own)
                own = []
                continue
            display = found
            try:
                found = Token(LET, display.opening.place, _defined_by(display))
            except InputError as error:
                scope = scope.with_fault(with_equals(spelled(display.body)), display.opening.place)
                found = Token(FAULT, bare[0].place, str(error))
        if found.text == FAULT:
            yield _faulty(found.place, "", found.note)
            continue
        if found.text == LAPSED:
            for text in listed(found.note):
                scope = scope.with_fault(text, found.place, "is under a condition that only TeX can decide")
            continue
        own.append(found.place)
        for text in listed(found.note):
            try:
                scope = scope.with_definition(text, found.place)
            except InputError as error:
                scope = scope.with_fault(text, found.place)
                yield _faulty(found.place, text.strip(), error)
