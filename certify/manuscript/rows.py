"""The layout of a display: its rows, cut into phrases at wide spaces, commas and words."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

from certify.kernel.errors import InputError
from certify.manuscript.tokens import Stream, Token, spelled


def _commands(names: str) -> frozenset[str]:
    return frozenset(f"\\{name}" for name in names.split())


# Some of these have no exact meaning. They are cut at all the same, so that the links beside them are checked.
RELATIONS = frozenset("=<>≤≥≠⩽⩾≈∈≔") | _commands(
    "le leq leqslant leqq ge geq geqslant geqq lt gt ne neq not nleq ngeq nless ngtr in notin coloneqq eqqcolon "
    "coloneq triangleq equiv approx sim simeq cong asymp propto ll gg lesssim gtrsim to rightarrow longrightarrow"
)
FORWARD, BACKWARD = (
    _commands("implies Rightarrow Longrightarrow") | {"⇒", "⟹"},
    _commands("impliedby Leftarrow Longleftarrow"),
)
BOTH_WAYS = _commands("iff Leftrightarrow Longleftrightarrow") | {"⇔", "⟺"}
OPERATORS = frozenset("+-*/−·×") | _commands("cdot times div pm mp")

_TEXT = _commands("text textrm textnormal textit textup textbf textsf mbox hbox emph")
_SMALL_SPACES = _commands(", ; : ! > thinspace medspace thickspace enspace") | {" ", "~", "\\ ", "\\"}
_WIDE_SPACES = _commands("quad qquad hfill")
_BLANKS = _commands("hspace phantom hphantom mspace")
_UNSEEN = _commands("nonumber notag qedhere qed displaystyle textstyle allowbreak nonscript centering") | _commands(
    "square blacksquare Box IEEEnonumber IEEEyesnumber IEEEeqnarraynumspace"
)
_UNSEEN_WITH_ARGUMENT = _commands("label vphantom vspace refstepcounter stepcounter color noalign")
_DECORATIONS = _commands("boxed Aboxed lefteqn shoveleft shoveright mathrel mathbin")
_LIMIT_ARROWS = _commands("uparrow downarrow nearrow searrow")  # Braces round one only change its spacing.
_LAYOUT = re.compile(r"\\(begin|end)\{(split|aligned|gathered|multlined|alignedat|array)\}")
_OPENERS = frozenset("([{") | _commands("{ left lbrace langle")
_CLOSERS = frozenset(")]}") | _commands("} right rbrace rangle")
_KEYWORDS = "for|if|when|whenever|where|with|provided|and|so|hence|thus|then|by|since|because|otherwise|on|as|iff"


class Kind(Enum):
    MATH = auto()
    RELATION = auto()
    ARROW = auto()
    OR = auto()
    WORDS = auto()  # Also \forall, and an aside in brackets.
    NOTE = auto()  # Words that belong to a row or to its relation, wherever they stand: a tag, or an \overset.
    GAP = auto()
    BREAK = auto()
    BETWEEN = auto()  # Text between rows.


class Atom(NamedTuple):
    """A token, or all that stands in a pair of brackets."""

    kind: Kind
    tokens: list[Token]

    @property
    def text(self) -> str:
        return self.tokens[0].text if self.tokens else ""


@dataclass
class Phrase:
    gaps: list[str]  # What parts it from the phrase before: "&", ",", \quad and so on.
    column: int
    atoms: list[Atom] = field(default_factory=list)
    is_aligned: bool = False  # An & stands inside it.

    @property
    def tex(self) -> str:
        return spelled(token for atom in self.atoms for token in atom.tokens)

    @property
    def is_punctuated(self) -> bool:
        return any(gap in ",;:." for gap in self.gaps)

    @property
    def is_wide(self) -> bool:
        return any(gap not in ",;:." for gap in self.gaps)

    def has(self, kind: Kind) -> bool:
        return any(atom.kind is kind for atom in self.atoms)


@dataclass
class Row:
    phrases: list[Phrase] = field(default_factory=list)
    notes: list[Atom] = field(default_factory=list)
    text_above: str = ""
    is_closed: bool = False  # It ends in punctuation.


def _without_markup(body: Sequence[Token]) -> Iterator[Token]:
    """Without what shows nothing, and without the environments and boxes that only arrange the rows."""
    stream = Stream(body)
    before = ["", ""]
    for token in stream:
        text = token.text
        if text != " ":
            before = [*before[-2:], text]
        if text == r"\begin{array}" and _OPENERS.intersection(before[-3:-1]):  # A matrix, or a list of cases.
            yield from (token, *stream.until(r"\end{array}"), token._replace(text=r"\end{array}"))
        elif layout := _LAYOUT.fullmatch(text):
            if layout[1] == "begin":
                if stream.next_is("[") and spelled(option := stream.optional() or []) not in ("t", "b", "c"):
                    stream.push([token._replace(text="["), *option, token._replace(text="]")])
                if layout[2] in ("alignedat", "array"):
                    stream.argument()
        elif text in _UNSEEN_WITH_ARGUMENT:
            stream.accept("*")
            if re.search(r"\$|\\[(\[]", spelled(stream.argument())) and text == r"\noalign":
                raise InputError(r"mathematics in \noalign is not read; use \intertext")
        elif text == r"\displaybreak":
            stream.optional()
        elif text == r"\textcolor":
            stream.argument()
            stream.push(stream.argument())
        elif text == "{" and stream.peek() in _LIMIT_ARROWS:
            yield from stream.until("}")
        elif text in _DECORATIONS:
            stream.push(stream.argument())
        elif text in (r"\mkern", r"\kern", r"\mskip", r"\hskip"):
            while re.fullmatch(r"[-. ]|\d+", stream.peek()):
                stream.take()
            stream.argument(), stream.argument()  # The two letters of its unit.
        elif text == "\\\\":
            if stream.peek() == "*":
                stream.take()
            if stream.peek() == "[" and not re.search(
                r"\d *[a-z]{2}$|\\(jot|\w*skip)", spelled(gap := _option(stream))
            ):
                stream.push([token._replace(text="["), *gap, token._replace(text="]")])
            yield token
        elif text in (r"\eqno", r"\leqno"):  # It is a tag, and so may hold a condition.
            yield from (token._replace(text=r"\tag"), token._replace(text="{"), *stream, token._replace(text="}"))
        elif text not in _UNSEEN and text[0] != "%":
            yield token


def _option(stream: Stream) -> list[Token]:
    return stream.optional() or []


def _bracketed(opener: Token, stream: Stream) -> list[Token]:
    """Up to the closing bracket, of whichever shape. One that spans rows loses the marks of their layout."""
    tokens, depth, inner = [], 0, 0
    stream.push([opener])
    for token in stream:
        text = token.text
        is_begin, is_end = text.startswith(r"\begin{"), text.startswith(r"\end{")
        depth += (text in _OPENERS or is_begin) - (text in _CLOSERS or is_end)
        inner += (is_begin or text == "{") - (is_end or text == "}")
        if inner or text not in ("&", "\\\\", *_WIDE_SPACES):
            tokens.append(token)
        if text in (r"\left", r"\right", r"\middle"):
            tokens += stream.argument()
            if text == r"\right" and tokens[-1].text == "." and _reopens(stream):
                del tokens[-2:]
                depth += 1
        if not depth:
            break
    return tokens


def _reopens(stream: Stream) -> bool:
    """Whether the next row goes on with \\left., which is then taken out."""
    passed = []
    while stream.peek() in {"&", "\\\\", *_WIDE_SPACES, *_SMALL_SPACES, *OPERATORS}:
        passed.append(stream.take())
    reopens = False
    if stream.peek() == r"\left":
        left = stream.take()
        reopens = stream.accept(".")
        passed += [] if reopens else [left]
    stream.push(passed)
    return reopens


def _text(token: Token, stream: Stream) -> Atom:
    inside = stream.argument()
    tokens, words = [token, token._replace(text="{"), *inside, token._replace(text="}")], spelled(inside)
    if not words:
        return Atom(Kind.MATH, [token._replace(text=" ")])
    if words[0] in ",;.":  # It parts phrases, as it does outside the text.
        first = next(index for index, part in enumerate(inside) if part.text != " ")
        stream.push([*tokens[:2], *inside[first + 1 :], tokens[-1]])
        return Atom(Kind.GAP, [inside[first]])
    if words == "or":
        return Atom(Kind.OR, tokens)
    is_name = words.isalnum() and len(inside) == 1 and not re.fullmatch(_KEYWORDS, words.lower())
    return Atom(Kind.MATH if is_name else Kind.WORDS, tokens)


def _is_aside(tokens: Sequence[Token], is_far: bool) -> bool:
    """Whether round brackets hold a relation or words, and so no factor. A lone name is a word only if far off."""
    inside = Stream(tokens[2:-2] if tokens[0].text == r"\left" else tokens[1:-1])
    for index, token in enumerate(inside):
        if token.text in _OPENERS or token.text.startswith(r"\begin{"):
            _bracketed(token, inside)
        elif token.text in (*RELATIONS, r"\forall", r"\ref") or (
            token.text in _TEXT
            and (_text(token, inside).kind is Kind.WORDS or (is_far and not index and not inside.peek()))
        ):
            return True
    return False


def _atoms(stream: Stream) -> Iterator[Atom]:
    before = ["", ""]  # The last token, and the last that is not a plain space.
    for token in stream:
        text, atom = token.text, Atom(Kind.MATH, [token])
        if text in _OPENERS or text.startswith(r"\begin{"):
            atom = Atom(Kind.MATH, _bracketed(token, stream))
            inside = [part for part in atom.tokens[1:-1] if part.text != " "]
            if text == "{" and before[1] not in ("^", "_"):
                is_all = before[1] == "" and not "".join(part.text for part in stream.rest()).strip(" ,.")
                if is_all or all(part.text in RELATIONS for part in inside):
                    stream.push(atom.tokens[1:-1] if is_all else inside)
                    continue
            is_far = before[1] in {"&", ",", *_WIDE_SPACES}
            is_apart = is_far or before[1] in _SMALL_SPACES
            if is_apart and re.match(r"(\\left *)?\(", spelled(atom.tokens[:3])) and _is_aside(atom.tokens, is_far):
                atom = Atom(Kind.WORDS, atom.tokens)
        elif before[1] in ("^", "_"):
            pass
        elif text in (r"\overset", r"\stackrel", r"\underset"):
            above, below = stream.argument(), stream.argument()
            if spelled(below) in RELATIONS:
                stream.push(below)
                atom = Atom(Kind.NOTE, above)
            else:
                left, right = token._replace(text="{"), token._replace(text="}")
                atom = Atom(Kind.MATH, [token, left, *above, right, left, *below, right])
        elif text in RELATIONS or (text == ":" and stream.peek() == "="):
            atom = Atom(Kind.RELATION, [token])
            while stream.peek() == "=" or atom.tokens[-1].text == r"\not":
                atom.tokens.extend(stream.argument())
        elif text in FORWARD | BACKWARD | BOTH_WAYS:
            atom = Atom(Kind.ARROW, [token])
        elif text in (r"\lor", r"\vee", "∨"):
            atom = Atom(Kind.OR, [token])
        elif text in _TEXT:
            atom = _text(token, stream)
        elif text in (r"\forall", "∀", r"\because", r"\eqref", r"\ref", r"\cref"):
            atom = Atom(Kind.WORDS, [token])
        elif text in (r"\tag", r"\intertext", r"\shortintertext"):
            stream.accept("*")
            atom = Atom(Kind.NOTE if text == r"\tag" else Kind.BETWEEN, stream.argument())
        elif text in _BLANKS:
            stream.accept("*"), stream.argument()
            atom = Atom(Kind.GAP, [token])
        elif text == "\\\\":
            atom = Atom(Kind.BREAK, [token])
        elif text in {"&", ";", ":", *_WIDE_SPACES} or (text in ",." and not _is_in_number(text, before[0], stream)):
            atom = Atom(Kind.GAP, [token])
        before = [text, before[1] if text == " " else atom.tokens[-1].text if atom.tokens else ""]
        yield atom


def _is_in_number(sign: str, before: str, stream: Stream) -> bool:
    if sign == ".":
        return stream.peek().isdigit() or "." in (before, stream.peek())
    return before.isdigit() and stream.peek().isdigit()


def is_operator(atom: Atom) -> bool:
    """Whether a formula can neither end nor, as a rule, start with it."""
    return atom.kind in (Kind.RELATION, Kind.OR) or atom.text in OPERATORS


def _is_blank(atom: Atom) -> bool:
    return atom.kind is Kind.MATH and atom.text in _SMALL_SPACES


def _add(row: Row, phrase: Phrase) -> None:
    """A gap inside a formula, as in `a &= b` or `a \\quad + b`, parts nothing."""
    while phrase.atoms and _is_blank(phrase.atoms[-1]):
        phrase.atoms.pop()
    first, last = phrase.atoms[0], row.phrases[-1] if row.phrases else None
    if last and not phrase.is_punctuated and first.kind not in (Kind.WORDS, Kind.ARROW):
        is_words = last.atoms[-1].kind is Kind.WORDS
        is_sign = first.text in ("-", "−") and last.has(Kind.RELATION)
        is_led = is_operator(first) and not is_words and not is_sign
        is_own_column = first.kind is Kind.RELATION and last.has(Kind.RELATION) and phrase.column != last.column
        is_announced = is_words and re.search(rf"\b({_KEYWORDS}|all|every|each|any)\W*$|forall", last.tex)
        if is_operator(last.atoms[-1]) or (is_led and not is_own_column) or is_announced:
            last.atoms += [Atom(Kind.MATH, [first.tokens[0]._replace(text=" ")]), *phrase.atoms]
            last.is_aligned |= "&" in phrase.gaps and phrase.column == last.column
            return
        if len(phrase.atoms) == 1 and first.text in _TEXT:
            phrase.atoms = [first._replace(kind=Kind.WORDS)]
    row.phrases.append(phrase)


def rows(body: Sequence[Token], *, has_columns: bool) -> list[Row]:
    """With columns, every second & starts one."""
    found, tabs, phrase = [Row()], 0, Phrase([], 0)
    for atom in [*_atoms(Stream(list(_without_markup(body)))), Atom(Kind.BREAK, [])]:
        kind, row = atom.kind, found[-1]
        if kind is Kind.NOTE:
            row.notes += [atom] if atom.tokens else []
            continue
        last = next((other for other in reversed(phrase.atoms) if not _is_blank(other)), None)
        after_words = last is not None and last.kind is Kind.WORDS and kind is Kind.RELATION
        starts_words = kind is Kind.WORDS and not (last and last.kind is Kind.WORDS)
        is_cut = kind in (Kind.GAP, Kind.BREAK, Kind.BETWEEN, Kind.ARROW) or starts_words or after_words
        if last and (is_cut or last.kind is Kind.ARROW):
            _add(row, phrase)
            phrase = Phrase([], phrase.column)
        if kind is Kind.GAP:
            tabs += atom.text == "&"
            phrase = Phrase([*phrase.gaps, atom.text], tabs // 2 * has_columns)
        elif kind in (Kind.BREAK, Kind.BETWEEN):
            row.is_closed = phrase.is_punctuated
            found.append(Row(text_above=spelled(atom.tokens) if kind is Kind.BETWEEN else ""))
            tabs, phrase = 0, Phrase([], 0)
        elif phrase.atoms or not _is_blank(atom):
            phrase.atoms.append(atom)
    return found
