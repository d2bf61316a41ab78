"""A document as passages, each with its claims in the plain syntax."""

import re
from collections.abc import Iterator, Sequence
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
from certify.manuscript.chains import Link, Unclear, links
from certify.manuscript.displays import Display, marked
from certify.manuscript.expansion import Expander
from certify.manuscript.files import Folder
from certify.manuscript.rows import rows
from certify.manuscript.scope import Scope, listed, names_in, with_equals
from certify.manuscript.tokens import CHECK, FAULT, HINT, LET, SKIP, UNEXPANDED, Place, Stream, Token, spelled

MAX_LINKS, MAX_TOKENS = 500, 50_000  # In one display.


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
    return Passage(place, "", [Reading(place, text, fault=_cause(fault))])


def _label(body: Sequence[Token]) -> str:
    stream = Stream(body)
    with suppress(InputError):
        return next((spelled(stream.argument()) for token in stream if token.text == r"\label"), "")
    return ""


class _Domain(NamedTuple):
    ranges: list[str]
    given: list[str]
    scope: Scope
    unsure: Sequence[str] = ()  # As written, if it leaves open whether a variable may be 0.


def _bounded(names: set[str], ranges: Sequence[str]) -> set[str]:
    """Those that have a range. One that a condition merely mentions gets the whole line, and counts only if alone."""
    return names & ranged_names(r for r in ranges if not r.endswith("(-inf, inf)")) or names & ranged_names(ranges)


def _cause(error: object) -> str:
    """A column would count from the start of some piece, not of the line, so the piece is quoted."""
    first, *quoted = map(str.strip, str(error).split("\n"))
    return re.sub(r"^column \d+: ", "", first) + (f", in '{quoted[0][:60]}'" if any(quoted[:1]) else "")


def _domain(texts: Sequence[str], scope: Scope, place: Place, own: Sequence[Place]) -> _Domain:
    """A name that was defined for an earlier display, and that is bounded here on its own, is a variable here."""
    texts = [text for text in (re.sub(r"(?<!\\)[,;] *$", "", text).strip() for text in texts) if text]
    if not texts:
        return _Domain([], [], scope)
    earlier = scope.defined_elsewhere(own)
    try:
        found = scope.read(texts)
    except InputError:
        with suppress(InputError):
            if freed := _bounded(earlier, scope.without(earlier).read(texts).ranges):
                return _domain(texts, scope.without(freed), place, own)
        raise
    ranged, freed = ranged_names(found.ranges), _bounded(earlier, found.ranges)
    for names in map(names_in, found.given):
        if not scope.reach(names) & ranged:
            freed |= names & earlier.intersection(scope.constants)
    if freed:
        return _domain(texts, scope.without(freed), place, own)
    for line in found.let:
        scope = scope.with_plain(line, place)
    return _Domain(found.ranges, found.given, scope, texts if found.may_lack_zero else ())


def _bearing(domain: _Domain, names: set[str]) -> tuple[tuple[str, ...], set[str]]:
    """The ranges and conditions that are tied to these names, however indirectly, and all the names in those."""
    parts = {text: domain.scope.reach(names_in(text)) for text in (*domain.ranges, *domain.given)}
    variables, names = ranged_names(domain.ranges), domain.scope.reach(names)
    while True:
        taken = [text for text, own in parts.items() if own & names & variables or not own & variables]
        more = names.union(*map(parts.__getitem__, taken))
        if more == names:
            return tuple(taken), names
        names = more


def _naming(scope: Scope, ranged: frozenset[str], tex: str) -> Literal["ranged", "free", "hidden", "other"]:
    try:
        name = plain_name(tex)
    except InputError:
        return "other"
    if name in ranged or name in (*scope.constants, "e", "pi"):
        return "ranged" if name in ranged else "other"
    return "hidden" if name in scope.reach(scope.constants + scope.functions) else "free"


def _as_latex(tex: str) -> str:
    """A comment may be in the plain syntax, but in a display ab is a product though no backslash says so."""
    return tex and rf"{tex} \,"


def _plain(link: Link, domain: _Domain) -> str:
    tex = with_equals(link.tex)  # A definition is checked against the one in force.
    if link.relation in (r"\in", "∈"):
        let = domain.scope.usable(domain.scope.constants + domain.scope.functions)
        return plain_texts(_as_latex(tex), domain.ranges, [], let).claim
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
    texts = [*(mark.note for mark in marks if mark.text == CHECK), *map(_as_latex, [*link.domains, link.premise])]
    try:
        try:
            domain = _domain(texts, scope, link.place, own)
        except InputError as error:
            raise InputError(f"in its ranges and conditions: {_cause(error)}") from None
        text = _plain(link, domain)
        parts, names = _bearing(domain, names_in(text, *hints))
        if spare and not link.domains:
            other = _domain([*texts, *map(_as_latex, spare)], scope, link.place, own)
            new = {*ranged_names(other.ranges), *other.scope.constants}
            if names & new - {*ranged_names(domain.ranges), *domain.scope.constants}:
                return _read(replace(link, domains=list(spare)), marks, scope, own, ())
        require_one_epsilon(" ".join([link.tex, *texts, *domain.scope.written(names)]))
        if domain.unsure:
            read_claim(text, domain.unsure, let=domain.scope.lines(names))  # It refuses if that matters.
        return replace(written, text=text, domain=parts, let=domain.scope.lines(names), hints=hints)
    except InputError as error:
        return replace(written, fault=_cause(error))


def _links_of(mark: Token, body: Sequence[Token], found: Sequence[Link]) -> list[Link]:
    """A comment in a display is about the row that it ends or, if it has a line of its own, the next."""
    places = [link.place for link in found if link.place.file == mark.place.file] or [found[0].place]
    if any(token.place == mark.place and token.text[0] not in "% " for token in body):
        place = max((place for place in places if place <= mark.place), default=min(places))
    else:
        place = min((place for place in places if place > mark.place), default=max(places))
    about = [link for link in found if link.place == place]
    return [link for link in about if mark.text == SKIP and r"\approx" in link.tex] or about


def _passage(display: Display, scope: Scope, own: Sequence[Place]) -> Passage:
    opening, marks, body = display
    whole = Reading(opening.place, spelled(body))
    passage = partial(Passage, opening.place, _label(body))
    if skip := next((mark for mark in marks if mark.text == SKIP), None):
        return passage([replace(whole, skipped=skip.note or "skipped by a comment")])
    if fault := next((token for token in (*marks, *body) if token.text in (FAULT, UNEXPANDED)), None):
        return passage([replace(whole, place=fault.place, fault=fault.note)])
    try:
        common = _domain([mark.note for mark in marks if mark.text == CHECK], scope, opening.place, own)
    except InputError:  # Each link says so, unless the display completes it.
        common = _Domain([], [], scope)
    try:
        if len(body) > MAX_TOKENS:
            raise InputError(f"a display is past the limit of {MAX_TOKENS:,} tokens")
        layout = rows(body, has_columns="eqnarray" not in opening.text)
        naming = partial(_naming, common.scope, ranged_names(common.ranges))
        found = links(layout, naming, is_one_formula="multline" in opening.text)
        if not 0 < len(found) <= MAX_LINKS:
            raise InputError(f"a display is past the limit of {MAX_LINKS} links" if found else "it claims nothing")
    except InputError as error:
        place = error.place if isinstance(error, Unclear) else opening.place
        return passage([replace(whole, place=place, fault=str(error))])
    for link in [link for link in found if with_equals(link.relation) != link.relation]:
        # `y := x^2` defines y for this display, if y is new and something else is claimed.
        head = with_equals(link.tex).partition("=")[0]
        name = naming(head.partition("(")[0])
        if found[1:] and name in ("free", "hidden") and not (link.fault or scope.defines(_as_latex(head))):
            with suppress(InputError):
                scope, own = scope.with_definition(_as_latex(with_equals(link.tex)), link.place), [*own, link.place]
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
    return ", ".join(_as_latex(link.tex) for link in found)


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
        own.append(found.place)
        for text in listed(found.note):
            try:
                scope = scope.with_definition(text, found.place)
            except InputError as error:
                scope = scope.with_fault(text, found.place)
                yield _faulty(found.place, text.strip(), error)
