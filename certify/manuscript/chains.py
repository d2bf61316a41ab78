"""From the rows of a display to its links: each relation with its two sides, and with the domain written by it."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby, takewhile
from typing import Literal

from certify.kernel.errors import InputError
from certify.manuscript.asides import (
    Role,
    concludes,
    is_universal,
    may_restrict,
    prose,
    role,
    sets_a_case,
    shown,
    without_brackets,
)
from certify.manuscript.rows import BACKWARD, FORWARD, Atom, Kind, Phrase, Row, is_operator
from certify.manuscript.tokens import Place, spelled

# What the comments say of a piece of LaTeX. A name without a range is "hidden" if a definition uses it.
Naming = Callable[[str], Literal["ranged", "free", "hidden", "other"]]
_NUMBER = re.compile(r"(?:[-+\d./{}, ]|\\(?:[dt]?frac|sqrt|pi|infty|[lc]?dots)\b)+")


class Unclear(InputError):
    def __init__(self, message: str, place: Place) -> None:
        super().__init__(message)
        self.place = place


@dataclass(eq=False)
class Link:
    place: Place
    row: int
    tex: str = ""
    relation: str = ""
    domains: list[str] = field(default_factory=list)
    unannounced: str = ""  # One of those that no word or bracket marks as a domain.
    premise: str = ""
    remarks: list[str] = field(default_factory=list)  # Words that were passed over.
    fault: str = ""


@dataclass(eq=False)
class _Chain:
    opening: Phrase
    atoms: list[Atom] = field(default_factory=list)
    links: list[Link] = field(default_factory=list)
    premises: list[list["_Chain"]] = field(default_factory=list)  # It follows from each of these.
    is_premise: bool = False

    @property
    def is_whole(self) -> bool:
        return bool(self.links) and not is_operator(self.atoms[-1])


def _tex(atoms: Sequence[Atom]) -> str:
    return spelled(token for atom in atoms for token in atom.tokens)


def _unclear(phrase: Phrase, doubt: str) -> Unclear:
    return Unclear(f"cannot tell whether '{phrase.tex[:60]}' {doubt}", phrase.atoms[0].tokens[0].place)


def _restricting(words: str) -> str:
    return f"the words '{prose(words)[:60]}' may restrict the claim, and are not understood"


def _role(phrase: Phrase) -> Role | None:
    if phrase.atoms[0].kind is not Kind.WORDS:
        return None
    words = list(takewhile(lambda atom: atom.kind is Kind.WORDS, phrase.atoms))
    return role(_tex(words), phrase.tex, stands_apart="&" in phrase.gaps)


def _past_words(phrase: Phrase) -> Phrase:
    atoms = phrase.atoms
    while atoms and (atoms[0].kind is Kind.WORDS or not _tex(atoms[:1])):
        atoms = atoms[1:]
    return replace(phrase, atoms=atoms)


class _Reader:
    def __init__(self, naming: Naming, environment: str) -> None:
        self._naming, self._environment = naming, environment
        self.chains: list[_Chain] = []
        self._chain: _Chain | None = None  # The one that was last added to.
        self._columns: dict[int, _Chain] = {}
        self._is_closed = False  # By punctuation, a word or an arrow.
        self._leading: list[str] = []  # A domain that stands before its statements.
        self._doubt = ""  # About all rows from here on.
        self._arrow: tuple[str, list[_Chain]] | None = None
        self._row = 0
        self._in_row: list[_Chain] = []  # Since the last arrow.
        self._bare: list[Link] = []  # Those of this row that no domain has followed yet.
        self._remarks: list[str] = []  # For the next link.

    def read(self, rows: Sequence[Row]) -> None:
        for self._row, row in enumerate(rows):
            if sets_a_case(row.text_above):
                self._doubt = _restricting(row.text_above)
            elif row.text_above:
                self._remarks.append(shown(row.text_above))
            if not row.phrases:
                continue
            self._in_row, self._bare = [], []
            below = next((other.phrases[0] for other in rows[self._row + 1 :] if other.phrases), None)
            waiting = list(row.phrases)
            while waiting:
                self._phrase(waiting, waiting[0] is row.phrases[0], below)
            for note in row.notes:
                if may_restrict(words := spelled(note.tokens)):
                    for link in self._of_row():
                        link.fault = _restricting(words)
            self._is_closed |= row.is_closed
            if self._in_row:
                self._arrow = None

    def _of_row(self) -> list[Link]:
        own = [link for chain in self.chains for link in chain.links if link.row == self._row]
        return own or (self._chain.links[-1:] if self._chain else [])

    def _phrase(self, waiting: list[Phrase], starts_row: bool, below: Phrase | None) -> None:
        phrase = waiting.pop(0)
        self._is_closed |= phrase.is_punctuated
        kind = _role(phrase)
        if kind is None and phrase.is_punctuated and phrase.is_wide and self._in_row and not phrase.has(Kind.ARROW):
            self._arrow, self._in_row = None, []  # No arrow reaches across a comma and a wide space.
        if phrase.atoms[0].kind is Kind.ARROW:
            if not self._chain:
                raise _unclear(phrase, "follows from anything")
            self._arrow, self._in_row = (phrase.atoms[0].text, self._in_row or [self._chain]), []
            self._is_closed = True
        elif kind is Role.DOMAIN or (kind is None and self._is_range([phrase, *waiting], starts_row)):
            self._domain(phrase, waiting, starts_row)
        elif kind is Role.REMARK:
            self._remark(phrase, waiting)
        elif kind is Role.UNKNOWN:
            if not self._of_row():
                self._doubt = _restricting(phrase.tex)
            for link in self._of_row():
                link.fault = _restricting(phrase.tex)
            self._is_closed = True
        elif kind is Role.CONNECTIVE:
            self._is_closed = True
            if (rest := _past_words(phrase)).atoms:
                self._extend(self._new(rest), rest)
        else:
            self._extend(self._chain_for(phrase, starts_row, waiting[0] if waiting else below), phrase)

    def _remark(self, first: Phrase, waiting: list[Phrase]) -> None:
        """A reason takes in a formula only if it leads up to one, as "since" does."""
        rest = _past_words(first)
        opening = replace(first, atoms=first.atoms[: len(first.atoms) - len(rest.atoms)])
        if (
            rest.atoms
            and is_operator(rest.atoms[0])
            and not re.search("(since|because|using|that)$", prose(opening.tex))
        ):
            first, waiting[:0] = opening, [replace(rest, gaps=[])]
        words = [first]
        while waiting and first.has(Kind.RELATION) and waiting[0].gaps in ([], [","]):
            if _role(waiting[0]) not in (None, Role.CONNECTIVE) or is_operator(waiting[0].atoms[0]):
                break
            words.append(waiting.pop(0))
        if concludes(self._joined(words)):
            raise _unclear(first, "is only a reason; give what follows from it a row of its own")
        (self._of_row()[-1].remarks if self._of_row() else self._remarks).append(shown(self._joined(words)))

    def _names(self, phrase: Phrase) -> set[str]:
        names = re.findall(r"\\[A-Za-z]+|(?<![A-Za-z])[A-Za-z](?![A-Za-z])", phrase.tex)
        return {name for name in names if self._naming(name) != "other"}

    @staticmethod
    def _joined(phrases: Sequence[Phrase]) -> str:
        pieces = [(" " if _role(phrase) else ", ") + phrase.tex for phrase in phrases[1:]]
        return without_brackets(phrases[0].tex) + "".join(pieces)

    def _is_range(self, phrases: Sequence[Phrase], starts_row: bool, *, in_domain: bool = False) -> bool:
        """Whether a relation that no word introduces bounds a variable, rather than making a claim."""
        if not in_domain and not (self._chain and self._chain.is_whole and not self._arrow_is_open()):
            return False
        listed = [phrases[0], *takewhile(lambda phrase: phrase.gaps == [","], phrases[1:])]
        phrase = next((phrase for phrase in listed if phrase.has(Kind.RELATION)), None)
        if phrase is None or phrase.atoms[0].kind is Kind.RELATION:
            return in_domain
        atoms = _past_words(phrase).atoms
        sides = [_tex(list(side)) for cut, side in groupby(atoms, lambda a: a.kind is Kind.RELATION) if not cut]
        is_member = any(atom.text in (r"\in", "∈") for atom in atoms)
        for side in sides:
            others, naming = [other for other in sides if other is not side], self._naming(side)
            if any(re.match(rf"{re.escape(side)} *(:=|≔|\\colon|\\triangleq)", _tex(c.atoms)) for c in self.chains):
                continue
            is_bounded = is_member or all(map(_NUMBER.fullmatch, others))
            is_used = in_domain or naming == "hidden" or any(side in _tex(chain.atoms) for chain in self.chains)
            is_range = {"other": False, "ranged": is_bounded and not starts_row}.get(
                naming, is_bounded or not starts_row
            )
            if is_used and is_range:
                return True
        return False

    def _arrow_is_open(self) -> bool:
        return self._arrow is not None and not self._in_row

    def _domain(self, first: Phrase, waiting: list[Phrase], starts_row: bool) -> None:
        ends = [":" in phrase.gaps or prose(phrase.tex).startswith("then") for phrase in waiting]
        if starts_row and (self._chain is None or any(ends)):
            count = ends.index(True) if any(ends) else 0
            while not any(ends) and waiting[count + 1 :] and self._goes_on(waiting[count:], self._chain is None):
                count += 1
            self._leading, waiting[:] = [self._joined([first, *waiting[:count]])], waiting[count:]
            self._is_closed = True
            return
        phrases, word = [first], prose(first.tex).split()[:1]
        while waiting and _role(waiting[0]) is not Role.REMARK and not waiting[0].has(Kind.ARROW):
            if _role(waiting[0]) is Role.UNKNOWN and waiting[0].is_wide:
                break
            has_own = waiting[1:] and _role(waiting[1]) and prose(waiting[1].tex).split()[:1] == word
            if not self._goes_on(waiting, False):
                if has_own or not _past_words(waiting[0]).atoms:
                    break
                if waiting[0].is_wide:
                    raise _unclear(waiting[0], "is a condition or a claim; put 'with' before a condition")
            if re.match("and (for|if|when)", prose(waiting[0].tex)) and self._names(waiting[0]) & self._names(first):
                raise _unclear(waiting[0], "narrows the domain or adds to it; write 'and' or 'or' alone")
            phrases.append(waiting.pop(0))
        for link in self._bare or self._of_row():
            link.domains.append(self._joined(phrases))
            link.unannounced = link.unannounced if _role(first) else link.domains[-1]
        self._bare, self._is_closed = [], True

    def _goes_on(self, phrases: Sequence[Phrase], is_leading: bool) -> bool:
        if _role(phrases[0]) is Role.DOMAIN:
            return True
        if not _past_words(phrases[0]).atoms:  # A lone "and".
            return bool(phrases[1:]) and self._is_range(phrases[1:], False, in_domain=True)
        return self._is_range(phrases, is_leading, in_domain=True)

    def _chain_for(self, phrase: Phrase, starts_row: bool, following: Phrase | None) -> _Chain:
        """The statement that a phrase continues, or a new one."""
        chain, first = self._chain, phrase.atoms[0]
        if chain is None or self._arrow_is_open():
            return self._new(phrase)
        chain = self._columns.get(phrase.column, chain) if starts_row or first.kind is Kind.RELATION else chain
        if first.kind in (Kind.RELATION, Kind.OR) or is_operator(chain.atoms[-1]):
            return chain
        if not chain.links:
            if self._is_closed:
                raise _unclear(chain.opening, "is part of the claim that follows it")
            return chain
        has_relation, is_minus = phrase.has(Kind.RELATION), first.text in ("-", "−")
        is_left_side = not has_relation and following is not None and following.atoms[0].kind is Kind.RELATION
        if is_operator(first) and not is_minus:
            return chain
        if self._is_closed:
            return self._new(phrase)
        if not starts_row:
            if is_minus and not has_relation and not (is_left_side and phrase.column != chain.opening.column):
                return chain
            is_own_column = phrase.is_aligned and phrase.column != chain.opening.column
            if (has_relation or is_left_side) and (is_own_column or not is_minus):
                return self._new(phrase)
            raise _unclear(phrase, "is part of the formula before it")
        is_indented = len(phrase.gaps) > len(chain.opening.gaps)
        if "multline" in self._environment or not (has_relation or is_left_side) or (is_minus and is_indented):
            return chain
        may_go_on = is_minus and (phrase.gaps or not (phrase.is_aligned or "gather" in self._environment))
        if (has_relation and not may_go_on) or not (is_minus or is_indented):
            return self._new(phrase)
        raise _unclear(phrase, "continues the row above; if not, end that row with a comma")

    def _new(self, phrase: Phrase) -> _Chain:
        chain = self._columns[phrase.column] = _Chain(phrase)
        self.chains.append(chain)
        if self._arrow:
            arrow, before = self._arrow
            if arrow not in BACKWARD:
                chain.premises.append(before)
            if arrow not in FORWARD and not self._in_row:
                for other in before:
                    other.premises.append(self._in_row)  # The list grows with the row.
            for other in before if arrow not in BACKWARD else [chain]:
                other.is_premise = True
        return chain

    def _extend(self, chain: _Chain, phrase: Phrase) -> None:
        atoms = phrase.atoms
        if chain.atoms and is_operator(atoms[0]) and _tex(atoms[:1]) == _tex(chain.atoms[-1:]):
            if atoms[0].text in ("-", "−"):
                raise _unclear(phrase, "repeats the minus sign before it")
            atoms = atoms[1:]  # Some repeat the sign at which a row is broken.
        chain.atoms += [Atom(Kind.MATH, [phrase.atoms[0].tokens[0]._replace(text=" ")]), *atoms]
        for atom in atoms:
            if atom.kind is Kind.RELATION:
                place = atom.tokens[0].place
                link = Link(place, self._row, domains=[*self._leading], remarks=self._remarks, fault=self._doubt)
                link.relation = _tex([atom])
                chain.links.append(link)
                self._bare.append(link)
                self._remarks = []
        if chain not in self._in_row:
            self._in_row.append(chain)
        self._chain, self._is_closed = chain, False


def _links(chain: _Chain) -> Iterator[Link]:
    if not chain.links:
        place = chain.atoms[0].tokens[0].place
        yield Link(place, 0, _tex(chain.atoms), fault=f"'{_tex(chain.atoms)[:60]}' has no relation, so claims nothing")
        return
    *others, last = chain.links
    if not any(link.domains for link in others):  # "For all" closes a whole chain, but any other is about its row.
        is_local = not any(map(is_universal, last.domains))
        for link in (link for link in others if link.row == last.row or not is_local):
            link.domains, link.fault = last.domains, link.fault or last.fault * (link.row == last.row)
    if any(atom.text in (r"\vee", "∨") for atom in chain.atoms):
        last.fault = r"\vee may be 'or' or a maximum; write \text{or}, \lor or \max"
    if any(atom.kind is Kind.OR for atom in chain.atoms):
        fault = next((link.fault for link in chain.links if link.fault), "")
        yield replace(last, place=chain.links[0].place, tex=_tex(chain.atoms), relation="", fault=fault)
        return
    cuts = [-1, *(index for index, atom in enumerate(chain.atoms) if atom.kind is Kind.RELATION), len(chain.atoms)]
    for link, start, end in zip(chain.links, cuts, cuts[2:], strict=False):
        yield replace(link, tex=_tex(chain.atoms[start + 1 : end]))


def links(rows: Sequence[Row], naming: Naming, environment: str = "") -> list[Link]:
    """What stands before an arrow is a hypothesis, and is claimed too only if it is derived over several rows."""
    reader = _Reader(naming, environment)
    reader.read(rows)
    found = []
    for chain in reader.chains:
        own = list(_links(chain))
        for premise in chain.premises:
            text = ", ".join(_tex(other.atoms) for other in premise)
            fault = next((link.fault for other in premise for link in other.links if link.fault), "")
            found += [replace(link, premise=text, fault=link.fault or fault) for link in own]
        if not chain.premises and (not chain.is_premise or own[0].row != own[-1].row):
            found += own
    return sorted(found, key=lambda link: link.row)
