"""Cut LaTeX into the terminals of the grammar. Whatever only changes the look is dropped."""

import re
import unicodedata
from collections.abc import Collection
from itertools import pairwise

from certify.language.latex.bars import paired
from certify.language.latex.errors import LatexError
from certify.language.latex.spellings import (
    FUNCTIONS,
    GREEK,
    KEYWORDS,
    NEGATIONS,
    REFUSALS,
    SPELLINGS,
    TEXT,
    UPRIGHT,
)
from certify.language.tokens import Token

MAX_LATEX_LENGTH = 20_000

_BRACED = r"\s*\{(?:[^{}]|\{[^{}]*\})*+\}"
_LENGTH = r"\s*-?[0-9.]+\s*(?:mu|pt|em|ex|mm|cm)"
_LOOKS = re.compile(
    r"(?:[\s~]|\\[\s,;:!>/]"
    r"|\\(?:q?quad|(?:neg)?(?:thin|med|thick)space|enspace|(?:display|text|script|scriptscript)style|(?:no)?limits"
    r"|(?:math)?strut|allowbreak|nobreak|nonscript|relax|math(?:op|rel|bin|ord|open|close)|boxed|ensuremath|smash)(?![A-Za-z])"
    rf"|\\(?:hspace\*?|mspace|[hv]?phantom|(?:text)?color){_BRACED}|\\(?:m?kern|[mh]skip){_LENGTH}"
    r"|\\(?:left|right)\s*\.)*+"
)
_SIZE = re.compile(r"\\(?:m?(left|right)|middle|[bB]igg?([lr]?)m?)(?![A-Za-z])\s*")
_SPELLING = re.compile(r"\\operatorname\*|\\[A-Za-z]+|\\.|[<>=:]=|=:|(?<=\s)!=|.", re.DOTALL)
_RUN = re.compile("[A-Za-z]+")
_WORD = re.compile("[A-Za-z][A-Za-z0-9]*")
_ONE_WORD = re.compile(r"\s*\{\s*([A-Za-z][A-Za-z0-9]*)\s*\}|\s*([A-Za-z])")
_PROSE = re.compile(r"(?:[\s~,.;:]|\\[ ,;])*+(o\.w|[^\s~,.;:${}\\]+|.|\Z)", re.DOTALL)
_ENVIRONMENT = re.compile(r"\s*\{(?:d?cases|(array))\}(?:\s*\{[lcr ]+\})?")
_ARRAY_END = re.compile(r"\s*\\right\s*(?:\.|\\\})")
_ROW_SKIP = re.compile(rf"\[{_LENGTH}\]")
_ANNOTATION = re.compile(r"\s*\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*+\})*+\}")
_RAISED, _LOWERED = re.compile("[⁰¹²³⁴-⁹⁺⁻ⁿ]+"), re.compile("[₀-₉₊₋]+")
_BRACED_SIGN = re.compile(rf"((?:\{{{_LOOKS.pattern}){{1,4}})(\\[A-Za-z]+|.)((?:{_LOOKS.pattern}\}}){{1,4}})")
_BRACE_LABEL = re.compile(rf"\s*[_^](?:{_ANNOTATION.pattern}|\s*\\[A-Za-z]+(?:{_ANNOTATION.pattern})?|\s*\w)")
_DIVERGENCE_BARS = (r"\|", r"\Vert", r"\parallel", "‖")
_SCIENTIFIC = re.compile(r"[0-9][eE][-+]?[0-9]+")


class _Lexer:
    def __init__(self, tex: str, known: Collection[str]) -> None:
        self.tex, self.known = tex, known
        self.found: list[Token] = []
        self.start = self.position = self.open_cases = 0
        # For each open brace: "math", "upright", "labelled" for an \underbrace, or "text" for a $ inside \text.
        self.modes = ["math"]

    def error(self, reason: str) -> LatexError:
        return LatexError(reason, self.tex, self.start)

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if match := pattern.match(self.tex, self.position):
            self.position = match.end()
        return match

    def emit(self, kind: str, meaning: str) -> None:
        self.found.append(Token(kind, meaning, self.start, self.position))

    def spelling(self) -> str:
        self.take(_LOOKS)
        match = self.take(_SPELLING)
        return match[0] if match else ""

    def step(self) -> None:
        self.take(_LOOKS)
        self.start = self.position
        if size := self.take(_SIZE):
            self.sized((size[1] or size[2] or "m")[0])
        elif run := _RUN.match(self.tex, self.position):
            self.letters(run[0])
        elif script := self.take(_RAISED) or self.take(_LOWERED):
            self.small(script[0])
        elif not self.braced_relation() and (spelling := self.spelling()):
            self.sign(spelling)

    def braced_relation(self) -> bool:
        """Macros leave braces round a relation, as in x \\mathrel{{\\le}} y."""
        match = _BRACED_SIGN.match(self.tex, self.position)
        if not match or match[1].count("{") - match[1].count("}") != match[3].count("}") - match[3].count("{"):
            return False
        kind, meaning = SPELLINGS.get(match[2], ("", ""))
        if kind == "COMMA":
            raise self.error("a comma marks neither decimals nor thousands")
        if kind == "RELATION":
            self.position = match.end()
            self.emit(kind, meaning)
        return kind == "RELATION"

    def sized(self, side: str) -> None:
        spelling = self.spelling()
        kind, meaning = SPELLINGS.get(spelling, ("", ""))
        if kind == "BAR" and side != "m":
            self.emit("OPEN" if side == "l" else "CLOSE", meaning)
        elif kind == "RELATION" or not spelling:
            raise self.error("expected a bracket after this")
        else:
            self.sign(spelling)

    def letters(self, run: str) -> None:
        """Letters side by side are factors, unless they spell a function or a name that is in use."""
        if self.modes[-1] == "upright":
            self.position += len(run)
            return self.word(run)
        if len(run) > 1 and not self.is_argument() and (run in FUNCTIONS or run in self.known):
            if all(letter in self.known for letter in run):
                raise self.error(rf"this is ambiguous; write \mathrm{{{run}}} or {' '.join(run)}")
            self.position += len(run)
            return self.emit("FUNCTION", FUNCTIONS[run]) if run in FUNCTIONS else self.emit("WORD", run)
        for letter in run:
            self.start, self.position = self.position, self.position + 1
            self.emit("LETTER", letter)

    def word(self, word: str) -> None:
        if word in KEYWORDS:
            self.emit(KEYWORDS[word], word)
        elif word in FUNCTIONS and word not in self.known:
            self.emit("FUNCTION", FUNCTIONS[word])
        elif word in GREEK:
            raise self.error(rf"write \{word} for the letter")
        elif len(word) == 2 and word[0] == "d" and word not in self.known and self.has_integral():
            self.emit("WORD", "d")
            self.emit("LETTER", word[1])
        else:
            self.emit("LETTER" if word in ("e", "W") else "WORD", word)

    def has_integral(self) -> bool:
        return self.tex.find(r"\int", 0, self.start) >= 0

    def small(self, script: str) -> None:
        self.emit(*SPELLINGS["^" if _RAISED.match(script) else "_"])
        self.emit("BEGIN_GROUP", "{")
        for char in unicodedata.normalize("NFKC", script):
            self.emit(*SPELLINGS.get(char, ("DIGIT" if char.isdigit() else "LETTER", char)))
        self.emit("END_GROUP", "}")

    def sign(self, spelling: str) -> None:
        if spelling in "0123456789.":
            if (number := _SCIENTIFIC.match(self.tex, self.start)) and not self.is_argument():
                raise self.error(rf"{number[0]} is ambiguous; write a power of 10, or put a space after the e")
            self.emit("DIGIT", spelling)
        elif spelling in UPRIGHT:
            self.upright(spelling)
        elif spelling in TEXT:
            self.text(spelling)
        elif spelling == r"\rm" and len(self.modes) > 1:
            self.modes[-1] = "upright"
        elif spelling in (r"\underbrace", r"\overbrace") and self.spelling() == "{":
            self.modes.append("labelled")
            self.emit("BEGIN_GROUP", "{")
        elif spelling == "$" and self.modes[-1] == "text":
            self.modes.pop()
            self.prose()
        elif spelling in (r"\begin", r"\end"):
            self.environment(spelling)
        elif spelling in (r"\not", r"\overset", r"\stackrel", r"\underset"):
            self.marked_relation(spelling)
        elif spelling == r"\sqrt" and self.tex.startswith("(", self.position):
            raise self.error(r"\sqrt takes its argument in braces")
        elif spelling in _DIVERGENCE_BARS and self.is_second_argument():
            self.emit("COMMA", ",")
        elif spelling in SPELLINGS:
            self.listed(*SPELLINGS[spelling])
        elif letter := _greek(spelling):
            self.emit("LETTER", letter)
        elif spelling in REFUSALS:
            raise self.error(f"{spelling} {REFUSALS[spelling]}")
        else:
            is_command = spelling[1:].isalpha()
            raise self.error(f"unknown command {spelling[:40]}" if is_command else f"cannot read {spelling!r}")

    def is_second_argument(self) -> bool:
        """The double bar of D(p \\| q) is a comma, if D is a name in use and no such bar comes before the next )."""
        depth = 0
        for before, token in reversed(list(pairwise(self.found))):
            depth += (token.kind == "CLOSE") - (token.kind == "OPEN")
            if depth < 0:
                is_call = token is not self.found[-1] and (before.text in self.known or before.kind == "END_GROUP")
                return is_call and not any(
                    bar in self.tex[self.position :].partition(")")[0] for bar in _DIVERGENCE_BARS
                )
        return False

    def is_argument(self) -> bool:
        return bool(self.found) and self.found[-1].kind in ("CARET", "UNDERSCORE", "FRACTION", "ROOT", "ACCENT")

    def listed(self, kind: str, meaning: str) -> None:
        if kind == "BEGIN_GROUP":
            self.modes.append("upright" if self.modes[-1] == "upright" else "math")
        elif kind == "END_GROUP":
            if len(self.modes) == 1 or self.modes[-1] == "text":
                raise self.error("this } closes no {")
            if self.modes.pop() == "labelled":
                self.take(_BRACE_LABEL)
        elif kind == "BANG" and re.match("=(?!=)", self.tex[self.position : self.position + 2]):
            raise self.error(r"this is ambiguous; write 'n! = m' or 'n \ne m'")
        elif kind in ("NEXT_ROW", "NEXT_CELL") and self.open_cases:
            self.take(_ROW_SKIP)
            self.drop_punctuation()
        self.emit(kind, meaning)

    def upright(self, command: str) -> None:
        if word := self.take(_ONE_WORD):
            name = word[1] or word[2]
            if (
                "operator" in command
                and name not in FUNCTIONS
                and name not in self.known
                and name not in ("d", "e", "W")
            ):
                return self.emit("FUNCTION", name)
            return self.word(name)
        if self.spelling() != "{":
            raise self.error(f"{command} needs a name in braces")
        self.modes.append("upright")
        self.emit("BEGIN_GROUP", "{")

    def text(self, command: str) -> None:
        if self.spelling() != "{":
            raise self.error(f"{command} needs braces")
        word = _WORD.match(self.tex, self.position)
        if word and self.tex.startswith("}", word.end()):
            self.position = word.end() + 1
            return self.word(word[0])
        self.prose()

    def prose(self) -> None:
        """The words of a \\text, up to its end or to a $."""
        while (match := self.take(_PROSE)) and match[1] not in ("}", "$"):
            self.start = match.start(1)
            if match[1] not in KEYWORDS:
                raise self.error(f"cannot read {match[1][:40]!r} inside a formula" if match[1] else "a } is missing")
            self.emit(KEYWORDS[match[1]], match[1])
        if match and match[1] == "$":
            self.modes.append("text")

    def environment(self, command: str) -> None:
        if not (match := self.take(_ENVIRONMENT)):
            raise self.error("of the environments, only cases is read inside a formula")
        if command == r"\begin":
            if match[1] and (not self.found or self.found.pop()[:2] != ("OPEN", "{")):
                raise self.error(r"an array is read only as cases, after \left\{")
            self.open_cases += 1
            return self.emit("BEGIN_CASES", "")
        if match[1] and not self.take(_ARRAY_END):
            raise self.error(r"expected \right. after these cases")
        if self.found and self.found[-1].kind == "NEXT_ROW":
            self.found.pop()
        self.drop_punctuation()
        self.open_cases -= 1
        self.emit("END_CASES", "")

    def drop_punctuation(self) -> None:
        if self.found and self.found[-1].text in (",", "."):
            self.found.pop()

    def marked_relation(self, command: str) -> None:
        """A relation that is struck through, or has a remark set over it."""
        remark = None if command == r"\not" else self.take(_ANNOTATION)
        if remark and re.search(r"\\to|arrow", remark[0]):
            raise self.error(r"a limit written over a relation is not read; write \lim")
        braced = (spelling := self.spelling()) == "{"
        kind, meaning = SPELLINGS.get(self.spelling() if braced else spelling, ("", ""))
        if kind != "RELATION" or (braced and self.spelling() != "}") or not (remark or meaning in NEGATIONS):
            raise self.error(rf"{command} is read only on one of < \le = \ge >")
        self.emit(kind, meaning if remark else NEGATIONS[meaning])


def _greek(char: str) -> str:
    """As the plain syntax names it."""
    words = unicodedata.name(unicodedata.normalize("NFKC", char)[0], "").split() if len(char) == 1 else []
    name = words[-1].lower().replace("lamda", "lambda") if len(words) == 4 and words[0] == "GREEK" else ""
    name = name.title() if "CAPITAL" in words else name
    return name if name in GREEK else ""


def tokens(tex: str, known: Collection[str]) -> list[Token]:
    if len(tex) > MAX_LATEX_LENGTH:
        raise LatexError(f"the formula is past the limit of {MAX_LATEX_LENGTH} characters of LaTeX", tex, 0)
    lexer = _Lexer(tex, known)
    while lexer.position < len(tex):
        lexer.step()
    return paired(tex, lexer.found)
