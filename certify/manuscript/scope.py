"""The `let` definitions that are in force at a place. Each holds until its name is defined again."""

import re
from collections.abc import Container, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache

from certify.kernel.errors import InputError
from certify.language.sentences.plain import Plain, plain_texts
from certify.manuscript.tokens import Place

_NAME = re.compile(r"(?<![\w.])[^\W\d]\w*|(?<=\d)[^\W\d]\w*")


def names_in(*texts: str) -> set[str]:
    """With those of functions."""
    return {name for text in texts for name in _NAME.findall(text)}


def with_equals(tex: str) -> str:
    return re.sub(r":=|≔|\\(?:coloneqq?|triangleq)(?![A-Za-z])", "=", tex)


def listed(text: str) -> Iterator[str]:
    """The definitions of one comment, which commas or semicolons part."""
    text, depth, start = with_equals(text), 0, 0
    for match in re.finditer(r"\\[,;]|\\begin|\\end|[][(){},;]", text):
        depth += (match[0] in ("(", "[", "{", r"\begin")) - (match[0] in (")", "]", "}", r"\end"))
        if match[0] in ",;" and not depth and "=" in text[match.end() :]:
            yield text[start : match.start()]
            start = match.end()
    yield re.sub(r"(?<!\\)[,;.] *$", "", text[start:])


@lru_cache(maxsize=64)  # The links of a chain share their domain.
def _plain(domain: tuple[str, ...], let: tuple[str, ...]) -> Plain:
    return plain_texts(None, domain, [], let)


def _name(line: str) -> str:
    return str(_NAME.findall(line)[0])


def _head(text: str) -> str:
    """A plain definition of the same name."""
    if "=" not in text:
        raise InputError("a definition is written 'c = 2' or 'f(x) = x^2'")
    return plain_texts(None, [], [], [f"{text.partition('=')[0]} = 0"]).let[0]


@dataclass(frozen=True)
class _Definition:
    text: str  # Plain.
    place: Place
    fault: str = ""
    written: str = ""
    meant: dict[str, str] = field(default_factory=dict)  # The definitions that it used when it was written.

    @property
    def head(self) -> list[str]:
        return _NAME.findall(self.text.partition("=")[0])

    @property
    def uses(self) -> set[str]:
        return names_in(self.text.partition("=")[2]).difference(self.head[1:])


@dataclass(frozen=True)
class Scope:
    _known: dict[str, _Definition] = field(default_factory=dict)

    @property
    def functions(self) -> list[str]:
        return [name for name, definition in self._known.items() if definition.head[1:]]

    @property
    def constants(self) -> list[str]:
        return [name for name, definition in self._known.items() if not definition.head[1:]]

    def usable(self, names: Iterable[str]) -> tuple[str, ...]:
        lines: dict[str, None] = {}
        for name in names:
            with suppress(InputError):
                lines |= dict.fromkeys(self.lines([name]))
        return tuple(lines)

    def read(self, domain: Sequence[str] = (), definition: Sequence[str] = ()) -> Plain:
        """These texts in the plain syntax, with only the definitions that they make.

        Reading all the definitions of a paper each time is slow, so those that seem to be used are tried first.
        """
        letters = re.sub(
            r"\\(?:[dt]?frac|left|right|[lg]eq?|in|text|mathbb|sqrt)\b", " ", " ".join([*domain, *definition])
        )
        likely = [name for name in self._known if name.partition("_")[0] in letters]
        for names in (likely, list(self._known)):
            lines = self.usable(names)
            try:
                found = _plain(tuple(domain), (*lines, *definition))
            except InputError:
                if names is likely:
                    continue
                raise
            found = found._replace(let=[line for line in found.let if _name(line) not in map(_name, lines)])
            if names_in(*found.ranges, *found.given, *found.let).isdisjoint(self._known.keys() - set(names)):
                break
        return found

    def defines(self, head: str) -> bool:
        with suppress(InputError):
            return _name(_head(f"{head} =")) in self._known
        return False

    def with_definition(self, text: str, place: Place) -> "Scope":
        _head(text)
        return self.with_plain(self.with_fault(text, place).read(definition=[text]).let[0], place, text)

    def with_plain(self, text: str, place: Place, written: str = "") -> "Scope":
        new = _Definition(text, place, written=written)
        meant = {name: self._known[name].text for name in new.uses if name in self._known}
        return Scope(self._known | {new.head[0]: replace(new, meant=meant)})

    def with_fault(self, text: str, place: Place, fault: str = "cannot be read") -> "Scope":
        """A definition that cannot be read still ends the one before it."""
        try:
            new = _Definition(_head(text), place)
        except InputError:
            return self
        return Scope(self._known | {new.head[0]: replace(new, fault=f"its definition at {place} {fault}")})

    def without(self, names: Iterable[str]) -> "Scope":
        return Scope({name: self._known[name] for name in self._known if name not in set(names)})

    def defined_elsewhere(self, places: Container[Place]) -> set[str]:
        return {name for name, definition in self._known.items() if definition.place not in places}

    def written(self, names: Iterable[str]) -> list[str]:
        return [self._known[name].written for name in names if name in self._known]

    def reach(self, names: Iterable[str]) -> set[str]:
        """These names, and all that their definitions use."""
        found, waiting = set(names), list(names)
        while waiting:
            new = self._known[name].uses - found if (name := waiting.pop()) in self._known else set()
            found |= new
            waiting += new
        return found

    def lines(self, names: Iterable[str]) -> tuple[str, ...]:
        """The definitions that these names need, each after those that it uses."""
        needed = self.reach(set(names))
        waiting = {name: definition for name, definition in self._known.items() if name in needed}
        for name, definition in waiting.items():
            if definition.fault:
                raise InputError(f"{name} is used, but {definition.fault}")
            for other, text in definition.meant.items():
                if other != name and other in self._known and self._known[other].text != text:
                    raise InputError(
                        f"{name} was defined at {definition.place} with {text[:40]}, and {other} means something else "
                        f"here; define {name} again"
                    )
        lines = []
        while waiting:
            ready = [name for name, definition in waiting.items() if definition.uses.isdisjoint(waiting)]
            if not ready:
                name = next(iter(waiting))
                raise InputError(f"the definition of {name} at {waiting[name].place} goes in a circle")
            lines += [waiting.pop(name).text for name in ready]
        return tuple(lines)
