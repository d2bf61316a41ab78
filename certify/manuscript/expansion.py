"""A document's tokens in reading order, with its files put in, its macros expanded and its dead branches gone."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path

from certify.kernel.errors import InputError, PastLimit
from certify.manuscript.files import Folder
from certify.manuscript.macros import DEFINING, Macro, defined_name, definitions
from certify.manuscript.tokens import (
    CHECK,
    FAULT,
    LAPSED,
    LET,
    PARAGRAPH,
    SKIP,
    UNEXPANDED,
    Stream,
    Token,
    spelled,
    tokenised,
)

MAX_EXPANSION, MAX_EXPANSIONS = 50_000, 2_000_000  # Tokens made for one use of a macro, and in a whole document.
MAX_DEPTH = 30  # Of files in files, and of \edef in \edef.
DISPLAYS = re.compile(r"(?:equation|align|gather|multline|(?:IEEE)?eqnarray|alignat|flalign|displaymath|dmath)\*?")

_INPUTS = (r"\input", r"\include", r"\subfile", r"\import", r"\subimport")
_PACKAGES = {r"\usepackage": ".sty", r"\RequirePackage": ".sty", r"\documentclass": ".cls"}
# These take their arguments before those are expanded, so that \frac\a\b needs no braces.
_ARGUMENTS = dict.fromkeys(
    [r"\frac", r"\dfrac", r"\tfrac", r"\nicefrac", r"\sfrac", r"\binom", r"\dbinom", r"\tbinom"], 2
)
_WRAPPERS = (r"\ensuremath", r"\AtBeginDocument")
_DECIDED = (r"\iftrue", r"\iffalse")
_SILENT = (r"\xspace", r"\relax", r"\protect", r"\long")


class _TooLong(InputError):
    """One use of a macro is past the limit. The rest of the document can still be read."""


class Expander:
    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        self._macros: dict[str, Macro] = {}
        self._groups: list[dict[str, Macro | None]] = []  # What each open group restores when it closes.
        self._formulas: list[tuple[int, str]] = []  # The group that each open $ or $$ began.
        self._branches: list[bool] = []  # For each open conditional, whether its outcome is known.
        self._doubtful: list[tuple[int, Token]] = []  # Definitions in unknown branches, and how deep.
        self._open: list[Path] = []
        self._packages: set[Path] = set()
        self._total = self._depth = 0
        self._is_global = self._has_begun = False

    def file(self, path: Path) -> Iterator[Token]:
        if path in self._open:
            raise InputError(f"{self._folder.name(path)} is read from within itself")
        if len(self._open) == MAX_DEPTH:
            raise InputError(f"files within files are past the limit of {MAX_DEPTH} levels")
        tokens = tokenised(self._folder.text(path), self._folder.name(path))
        texts = [token.text for token in tokens]
        if self._has_begun and r"\begin{document}" in texts:  # A part that can also be set on its own.
            end = texts.index(r"\end{document}") if r"\end{document}" in texts else None
            tokens = tokens[texts.index(r"\begin{document}") + 1 : end]
        self._open.append(path)
        try:
            yield from self._expanded(Stream(tokens))
        finally:
            self._open.pop()

    def _expanded(self, stream: Stream) -> Iterator[Token]:
        made, resume, use = 0, 0, None
        while stream.peek():
            is_written = not stream.made
            token = stream.take()
            if is_written:
                made, resume, use = 0, stream.index, token
            try:
                if token.text in self._macros and not token.is_final:
                    tokens = list(islice(self._macros[token.text].expansion(token, stream), MAX_EXPANSION))
                    made += self._counted(len(tokens) + 1)
                    if made > MAX_EXPANSION:
                        raise _TooLong
                    stream.push(tokens)
                elif token.text == r"\endinput":
                    if all(self._branches):  # Otherwise it guards against being read twice.
                        return
                elif token.text[0] in "\\{}%$":
                    yield from self._obeyed(token, stream)
                else:
                    yield token
            except PastLimit:
                raise
            except InputError as error:
                assert use is not None
                fault = str(error)
                if isinstance(error, _TooLong):
                    fault = f"{use.text} is past the limit of {MAX_EXPANSION:,} tokens of expansion; is it recursive?"
                    self._macros[use.text] = Macro(fault=fault)
                # What stood in its arguments may be marked, so those are read again as text.
                stream.index, stream.made = resume, []
                yield Token(UNEXPANDED, use.place, fault)

    def _counted(self, tokens: int) -> int:
        self._total += tokens
        if self._total > MAX_EXPANSIONS:
            raise PastLimit(f"the document's macros are past the limit of {MAX_EXPANSIONS:,} tokens of expansion")
        return tokens

    def _alone(self, tokens: list[Token]) -> list[Token]:
        """Tokens expanded here and now, apart from what follows them."""
        if self._depth == MAX_DEPTH:
            raise _TooLong
        self._depth += 1
        try:
            found = list(self._expanded(Stream(tokens)))
        finally:
            self._depth -= 1
        if fault := next((token for token in found if token.text in (FAULT, UNEXPANDED)), None):
            raise InputError(fault.note)
        return found

    def _obeyed(self, token: Token, stream: Stream) -> Iterator[Token]:
        text = token.text
        if DEFINING.fullmatch(text):
            self._define(token, stream)
        elif text in (CHECK, LET):
            try:
                mark = token._replace(note=spelled(self._alone(tokenised(token.note, *token.place))))
                if text == LET and not all(self._branches):
                    self._doubtful.append((self._branches.index(False) + 1, mark._replace(text=LAPSED)))
                yield mark
            except PastLimit:
                raise
            except InputError as error:
                yield from (token, Token(UNEXPANDED, token.place, str(error)))
        elif text == SKIP and any(map(stream.next_is, _INPUTS)):
            self._file_name(stream.take().text, stream)
        elif text in _INPUTS:
            self._has_begun |= text == r"\subfile"
            yield from self._input(token, self._file_name(text, stream))
        elif text in _PACKAGES:
            stream.optional()
            for name in spelled(stream.argument()).split(","):
                yield from self._package(token, name.strip() + _PACKAGES[text])
        elif text in _ARGUMENTS and not token.is_final:
            arguments = [stream.argument() for _ in range(_ARGUMENTS[text])]
            left, right = token._replace(text="{"), token._replace(text="}")
            stream.push([part for argument in arguments for part in (left, *argument, right)])
            yield token
        elif text in _WRAPPERS:
            stream.push(stream.argument())
        elif text == r"\excludecomment":
            name = spelled(stream.argument())
            self._macros[f"\\begin{{{name}}}"] = Macro(ends=((f"\\end{{{name}}}",),))
        elif text in ("$", PARAGRAPH):
            yield from self._dollars(token, stream)
        elif text == r"\global":
            self._is_global = True
        elif text == r"\end{document}" and not all(self._branches) and stream.next_is(r"\fi"):
            pass  # It ends a part only when that is set on its own.
        elif text not in _SILENT:
            self._has_begun |= text == r"\begin{document}"
            self._group(text)
            if text not in (r"\begingroup", r"\endgroup"):
                yield from self._conditional(token, stream)

    def _dollars(self, token: Token, stream: Stream) -> Iterator[Token]:
        """A formula is a group. One that a paragraph ends was none."""
        self._formulas = [found for found in self._formulas if found[0] <= len(self._groups)]
        is_open = bool(self._formulas) and self._formulas[-1][0] == len(self._groups)
        yield token
        if token.text == PARAGRAPH:
            if is_open:
                self._formulas.pop()
                changed = self._groups.pop()
                self._groups[-1:] = [changed | group for group in self._groups[-1:]]
            return
        is_double = stream.peek() == "$" and not (is_open and self._formulas[-1][1] == "$")
        if is_double:
            yield stream.take()
        self._group("}" if is_open else "{")
        if is_open:
            self._formulas.pop()
        else:
            self._formulas.append((len(self._groups), "$$" if is_double else "$"))

    def _group(self, text: str) -> None:
        if text in ("{", r"\begingroup", r"\bgroup", r"\[", r"\(") or text.startswith(r"\begin{"):
            self._groups.append({})
        elif (text in ("}", r"\endgroup", r"\egroup", r"\]", r"\)") or text.startswith(r"\end{")) and self._groups:
            for name, macro in self._groups.pop().items():
                if macro is None:
                    self._macros.pop(name, None)
                else:
                    self._macros[name] = macro

    def _define(self, command: Token, stream: Stream) -> None:
        is_global, self._is_global = self._is_global or command.text.endswith(("gdef", "xdef")), False
        if command.text == r"\let" or command.text.endswith("Copy"):
            name, _ = defined_name(command.text, stream), stream.accept("=")
            other, *_ = stream.argument() or [command]
            found = {name: self._macros.get(other.text, Macro((other._replace(is_final=True),)))}
        else:
            found = definitions(command.text, stream)
        for name, macro in found.items():
            old = self._macros.get(name)
            is_structure = DISPLAYS.fullmatch(name.partition("{")[2][:-1]) or name[0:1] != "\\"
            is_patch = macro.fault and not old and "Document" not in command.text  # Of one of LaTeX's own.
            if is_structure or is_patch or (old and command.text.lower().startswith(r"\provide")):
                continue
            if command.text.endswith(("edef", "xdef")) and command.text != r"\@namedef":
                macro = macro._replace(body=tuple(self._alone(list(macro.body))))
            if old and not all(self._branches) and (old.fault or not old.means(macro)):
                macro = Macro(fault=f"{name} is defined at {command.place} under a condition that only TeX can decide")
                if self._is_switch(name):
                    macro = Macro((Token(name, command.place, is_final=True),))
            if is_global:
                for group in self._groups:
                    group.pop(name, None)
            elif self._groups:
                self._groups[-1].setdefault(name, old)
            self._macros[name] = macro

    def _is_switch(self, name: str) -> bool:
        """As in TeX, it is another name for \\iftrue or \\iffalse. One that cannot be decided stands for itself."""
        body = self._macros.get(name, Macro()).body
        return len(body) == 1 and body[0].is_final and bool(re.match(r"\\if(?!f$)", body[0].text))

    def _is_conditional(self, text: str, stream: Stream) -> bool:
        """Those of packages, such as \\ifthenelse, take their branches in braces and have no \\fi."""
        is_like = bool(re.match(r"\\if(?!f$|(?:un)?def(?!ined))", text)) and text not in self._macros
        return text in _DECIDED or self._is_switch(text) or (is_like and not stream.next_is("{"))

    def _conditional(self, token: Token, stream: Stream) -> Iterator[Token]:
        """Both branches of one that cannot be decided are read, and its tokens stay to make a formula unreadable."""
        text = token.text
        while text in (r"\else", r"\fi") and self._doubtful and self._doubtful[-1][0] >= len(self._branches):
            yield self._doubtful.pop()[1]
        if text == r"\newif":
            name = spelled(stream.argument())
            setters = "".join(rf"\def\{name[3:]}{value}{{\let{name}\if{value}}}" for value in ("true", "false"))
            stream.push(tokenised(rf"\let{name}\iffalse{setters}", *token.place))
        elif setter := re.fullmatch(r"\\(?:setbool(?:ean)?|bool(true|false))", text):
            name = spelled(stream.argument())
            stream.push([token._replace(text=f"\\{name}{setter[1] or spelled(stream.argument())}")])
        elif text in _DECIDED or (
            # A command after \if0 may well stand for 0.
            text == r"\if" and stream.accept("0") and not re.match(r"\\(?!begin\{|par$|\[)", stream.peek())
        ):
            self._branches.append(True)
            if text != r"\iftrue":
                yield from self._pass_over(token, stream)
        elif text == r"\unless":
            stream.argument()
            self._branches.append(False)
            yield token
        elif text == r"\else" and self._branches[-1:] == [True]:
            yield from self._pass_over(token, stream)
        elif text == r"\fi" and self._branches:
            if not self._branches.pop():
                yield token
        else:
            if self._is_conditional(text, stream):
                self._branches.append(False)
            elif re.match(r"\\@?if(?!f$)|\\If", text):
                branches: list[Token] = []
                if "def" in text and stream.peek().startswith("\\"):
                    stream.take()
                while stream.next_is("{"):
                    branches += stream.argument()
                self._branches.append(False)
                stream.push([*branches, token._replace(text=r"\fi")])
            yield token

    def _pass_over(self, start: Token, stream: Stream) -> Iterator[Token]:
        depth = 0
        for token in stream:
            if token.text in (r"\fi", r"\else") and not depth:
                if token.text == r"\fi":
                    self._branches.pop()
                return
            depth += self._is_conditional(token.text, stream) - (token.text == r"\fi")
        self._branches.pop()
        yield Token(FAULT, start.place, f"{start.text} has no \\fi, so the rest of the file was not read")

    def _file_name(self, command: str, stream: Stream) -> str:
        if command.endswith("import"):
            folder, name = (spelled(self._alone(stream.argument())) for _ in range(2))
            base = Path(self._folder.name(self._open[-1])).parent if command == r"\subimport" else Path()
            return (base / folder / name).as_posix()
        if stream.next_is("{"):
            return spelled(self._alone(stream.argument())).strip('"')
        tokens = []
        while stream.peek()[:1] not in ("", " ", "\\", "%", "}"):
            tokens.append(stream.take())
        return spelled(tokens)

    def _input(self, command: Token, name: str) -> Iterator[Token]:
        """A name is relative to the main file or, failing that, to the file that gives it."""
        try:
            names = [name] if name.endswith(".tex") else [f"{name}.tex", name]
            here = Path(self._folder.name(self._open[-1])).parent
            if not (path := self._folder.find(*names) or self._folder.find(*(str(here / own) for own in names))):
                raise InputError(f"there is no file {names[0][:80]} in the paper's folder")
            yield from self.file(path)
        except PastLimit:
            raise
        except InputError as error:
            yield Token(FAULT, command.place, f"{error}; to go without it, put '% certify skip' on the line above")

    def _package(self, command: Token, name: str) -> Iterator[Token]:
        """Only one in the paper's folder is read. Whatever it leaves open ends with it."""
        path = None
        with suppress(InputError):
            path = self._folder.find(name)
        if path and path not in self._packages:
            self._packages.add(path)
            groups, branches = len(self._groups), len(self._branches)
            yield from (token for token in self._input(command, name) if token.text in (LET, LAPSED, FAULT))
            del self._groups[groups:], self._branches[branches:]
