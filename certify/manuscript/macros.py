"""The author's macros: how each kind of definition is read, and what a use turns into."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from certify.kernel.errors import InputError
from certify.manuscript.tokens import Stream, Token, spelled, tokenised

DEFINING = re.compile(
    r"\\(?:(?:new|renew|provide)(?:command|robustcmd)|(?:re)?newenvironment|(?:cs|@name)?[gex]?def|let"
    r"|g?(?:app|pre)to(?:cmd)?|g@addto@macro|patchcmd|pgfmathsetmacro|(?:New|Renew|Declare)CommandCopy"
    r"|Declare(?:RobustCommand|MathOperator|PairedDelimiter)|(?:New|Renew|Provide|Declare)(?:Expandable)?DocumentCommand)"
)


class Macro(NamedTuple):
    body: tuple[Token, ...] = ()
    ends: tuple[tuple[str, ...], ...] = ()  # For each argument, the tokens that end it; mostly none.
    default: tuple[Token, ...] | None = None  # Of the first argument, if that is optional.
    opening: tuple[str, ...] = ()  # What must stand before the first argument.
    has_star: bool = False  # A star may follow its name, and changes only sizes.
    fault: str = ""  # Why it cannot be used.

    def means(self, other: "Macro") -> bool:
        return (spelled(self.body), self.ends, spelled(self.default or ())) == (
            spelled(other.body),
            other.ends,
            spelled(other.default or ()),
        )

    def expansion(self, use: Token, stream: Stream) -> Iterator[Token]:
        """Takes its arguments from the stream. They keep their lines, and the rest has the line of the use."""
        if self.fault:
            raise InputError(self.fault)
        if not all(map(stream.accept, self.opening)):
            raise InputError(f"{use.text} is not used as it was defined")
        if self.has_star:
            stream.accept("*")
        arguments: dict[str, Sequence[Token]] = {}
        for number, end in enumerate(self.ends, 1):
            if number == 1 and self.default is not None:
                given = stream.optional()
                arguments["#1"] = [t._replace(place=use.place) for t in self.default] if given is None else given
            else:
                arguments[f"#{number}"] = stream.until(*end) if end else stream.argument()
        for token in self.body:
            if token.text in arguments:
                yield from arguments[token.text]
            elif token.text.startswith("##"):  # The parameter of a definition inside this one.
                yield Token(token.text[1:], use.place)
            else:
                yield token._replace(place=use.place)


def defined_name(command: str, stream: Stream) -> str:
    stream.accept("*")
    name = spelled(stream.argument())
    if name == r"\csname":
        return "\\" + spelled(stream.until(r"\endcsname"))
    return "\\" + name if command.startswith((r"\cs", r"\@name")) else name


def _body(stream: Stream) -> tuple[Token, ...]:
    return tuple(stream.argument())


def _with_arguments(stream: Stream) -> Macro:
    count, default = spelled(stream.optional() or ()) or "0", stream.optional()
    if not re.fullmatch("[0-9]", count):
        raise InputError("a macro takes 0 to 9 arguments")
    return Macro(_body(stream), ((),) * int(count), None if default is None else tuple(default))


def _with_pattern(stream: Stream) -> Macro:
    parts: list[list[str]] = [[]]
    while not stream.next_is("{"):
        if (text := stream.take().text).startswith("#"):
            parts.append([])
        else:
            parts[-1].append(text)
    return Macro(_body(stream), tuple(map(tuple, parts[1:])), opening=tuple(parts[0]))


def _with_signature(name: str, stream: Stream) -> Macro:
    signature, body = spelled(stream.argument()), _body(stream)
    if not (match := re.fullmatch(r"(?:O\{([^{}]*)\})?([m ]*)", signature)):
        return Macro(fault=f"{name} has arguments of a kind that is not read: {signature[:20]}")
    default = None if match[1] is None else tuple(tokenised(match[1], ""))
    return Macro(body, ((),) * (match[2].count("m") + (default is not None)), default)


def definitions(command: str, stream: Stream) -> dict[str, Macro]:
    """What a defining command other than \\let defines. An environment is a macro for each of its ends."""
    name = defined_name(command, stream)
    if command.endswith("environment"):
        begin, end = _with_arguments(stream), _body(stream)
        return {
            f"\\begin{{{name}}}": begin._replace(body=(*tokenised(r"\begingroup", ""), *begin.body)),
            f"\\end{{{name}}}": Macro((*end, *tokenised(r"\endgroup", ""))),
        }
    if not re.fullmatch(r"\\(?:[A-Za-z@]+|.)", name):
        return {}
    if command.endswith("def"):
        return {name: _with_pattern(stream)}
    if command.endswith(("to", "cmd", "macro")) and "robust" not in command:
        return {name: Macro(fault=f"{name} is changed by {command}, which is not followed")}
    if command.endswith("DocumentCommand"):
        return {name: _with_signature(name, stream)}
    if command.endswith("MathOperator"):
        return {name: Macro(tuple(tokenised(rf"\operatorname{{{spelled(_body(stream))}}}", "")))}
    if command.endswith("PairedDelimiter"):
        body = rf"\left{spelled(_body(stream))} #2 \right{spelled(_body(stream))}"
        return {name: Macro(tuple(tokenised(body, "")), ((), ()), (), has_star=True)}
    return {name: _with_arguments(stream)}
