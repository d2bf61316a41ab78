"""The ranges and conditions of a link, from its comments and from the words of its display."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from certify.kernel.errors import InputError
from certify.kernel.statements import Range
from certify.kernel.terms import Term
from certify.language.parser import parse_range, ranged_names
from certify.language.sentences.plain import Plain
from certify.manuscript.asides import is_universal
from certify.manuscript.chains import Link
from certify.manuscript.scope import Scope, names_in
from certify.manuscript.tokens import Place


class Domain(NamedTuple):
    ranges: list[str]
    given: list[str]
    scope: Scope
    unsure: Sequence[str] = ()  # As written, if it leaves open whether a variable may be 0.


def cause(error: object) -> str:
    """A column would count from the start of some piece, not of the line, so the piece is quoted."""
    first, *quoted = map(str.strip, str(error).split("\n"))
    return re.sub(r"^column \d+: ", "", first) + (f", in '{quoted[0][:60]}'" if any(quoted[:1]) else "")


def as_latex(tex: str) -> str:
    """A comment may be in the plain syntax, but in a display ab is a product though no backslash says so."""
    return tex and rf"{tex} \,"


def _bounded(names: set[str], ranges: Sequence[str]) -> set[str]:
    """Those that have a range. One that a condition merely mentions gets the whole line, and counts only if alone."""
    return names & ranged_names(r for r in ranges if not r.endswith("(-inf, inf)")) or names & ranged_names(ranges)


def domain_of(texts: Sequence[str], scope: Scope, place: Place, own: Sequence[Place]) -> Domain:
    """A name that was defined for an earlier display, and that is bounded here on its own, is a variable here."""
    texts = [text for text in (re.sub(r"(?<!\\)[,;] *$", "", text).strip() for text in texts) if text]
    if not texts:
        return Domain([], [], scope)
    earlier = scope.defined_elsewhere(own)
    try:
        found = scope.read(texts)
    except InputError:
        with suppress(InputError):
            if freed := _bounded(earlier, scope.without(earlier).read(texts).ranges):
                return domain_of(texts, scope.without(freed), place, own)
        raise
    ranged, freed = ranged_names(found.ranges), _bounded(earlier, found.ranges)
    for names in map(names_in, found.given):
        if not scope.reach(names) & ranged:
            freed |= names & earlier.intersection(scope.constants)
    if freed:
        return domain_of(texts, scope.without(freed), place, own)
    for line in found.let:
        scope = scope.with_plain(line, place)
    return Domain(found.ranges, found.given, scope, texts if found.may_lack_zero else ())


def bearing_on(domain: Domain, names: set[str]) -> tuple[tuple[str, ...], set[str]]:
    """The ranges and conditions that are tied to these names, however indirectly, and all the names in those."""
    parts = {text: domain.scope.reach(names_in(text)) for text in (*domain.ranges, *domain.given)}
    variables, names = ranged_names(domain.ranges), domain.scope.reach(names)
    while True:
        taken = [text for text, own in parts.items() if own & names & variables or not own & variables]
        more = names.union(*map(parts.__getitem__, taken))
        if more == names:
            return tuple(taken), names
        names = more


def _reaches(end: Term | None, other: Term | None, outwards: int) -> bool:
    if end is None or other is None or end is other:
        return end is None or end is other
    return end.op == other.op == "num" and (end.value - other.value) * outwards > 0


def _covers(wide: Range, narrow: Range) -> bool:
    loses_an_end = (wide.lo is narrow.lo and wide.lo_open > narrow.lo_open) or (
        wide.hi is narrow.hi and wide.hi_open > narrow.hi_open
    )
    return _reaches(wide.lo, narrow.lo, -1) and _reaches(wide.hi, narrow.hi, 1) and not loses_an_end


def _on_its_own(written: str, commented: Mapping[str, Range], scope: Scope, place: Place) -> list[Range]:
    """The ranges that a display states. Only whether a variable is an integer may come from the comment."""
    try:
        ranges = domain_of([as_latex(written)], scope, place, ()).ranges
    except InputError:
        kinds = [f"{'integer' if bounds.integer else 'real'} {name}" for name, bounds in commented.items()]
        ranges = domain_of([*kinds, as_latex(written)], scope, place, ()).ranges
    is_whole_line = re.search(r"(?:\\in|∈)\W*(?:\\math\w+\W*[RZ]|[ℝℤ])|real|integer", written)
    return [bounds for bounds in map(parse_range, ranges) if bounds.ends or is_whole_line]


def require_agreement(link: Link, commented: Sequence[str], scope: Scope) -> None:
    """The comment may not narrow a "for all" of the display, nor the display the comment without a word to say so."""
    for written in (text for text in link.domains if commented and (text == link.unannounced or is_universal(text))):
        try:
            theirs = {r.name: r for r in map(parse_range, domain_of(commented, scope, link.place, ()).ranges)}
            ours = _on_its_own(written, theirs, scope, link.place)
        except InputError:  # Each needs the other.
            continue
        for shown, said in ((bounds, theirs[bounds.name]) for bounds in ours if bounds.name in theirs):
            if replace(shown, integer=said.integer) == said or not said.ends:
                continue
            if written == link.unannounced and not _covers(shown, said):
                raise InputError(f"'{written[:60]}' may be a condition or a claim; put 'for' or 'and' before it")
            if written != link.unannounced and _covers(shown, said):
                raise InputError(f"the display is for {shown}, but its comment only for {said}; make them agree")


def _as_bounds(found: Plain) -> Iterator[str]:
    for bounds in map(parse_range, found.ranges):
        yield f"{'integer' if bounds.integer else 'real'} {bounds.name}"
        if bounds.lo is not None:
            yield f"{bounds.name} {'>' if bounds.lo_open else '>='} {bounds.lo}"
        if bounds.hi is not None:
            yield f"{bounds.name} {'<' if bounds.hi_open else '<='} {bounds.hi}"
    yield from (*found.given, *found.let)


def combined(commented: list[str], shown: list[str], scope: Scope, place: Place, own: Sequence[Place]) -> Domain:
    """A variable can have one interval only, so where both give one, that of the display is restated as bounds."""
    try:
        return domain_of([*commented, *shown], scope, place, own)
    except InputError as error:
        with suppress(InputError):
            if commented and any(shown) and not (found := scope.read(list(filter(None, shown)))).may_lack_zero:
                return domain_of([*commented, *_as_bounds(found)], scope, place, own)
        raise InputError(f"in its ranges and conditions: {cause(error)}") from None


def supplied(shown: Sequence[str], commented: list[str], domain: Domain, place: Place) -> set[str]:
    """The names that have a range or a definition only once a domain from the display is added."""
    try:
        other = combined(commented, list(map(as_latex, shown)), domain.scope, place, ())
    except InputError:  # The link that it is written by says so.
        return set()
    return {*ranged_names(other.ranges), *other.scope.constants} - {
        *ranged_names(domain.ranges),
        *domain.scope.constants,
    }
