"""Sentences about terms, named functions and ranges, with the longer formulas displayed."""

import re
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import NamedTuple

from certify.kernel.statements import ANY, POSITIVE, Range
from certify.kernel.terms import FORMULAS, ZERO, Term, var
from certify.report.latex.displays import INLINE, SIGNS, SYMBOLS, Setter, display, width
from certify.report.text.names import latex_name
from certify.report.text.outline_points import (
    Function,
    Name,
    Phrase,
    Point,
    Sign,
    in_use,
)
from certify.report.text.outline_terms import collected, lettered, tidied
from certify.report.text.outline_tree import Scope

_LARGEST_SHOWN, _WORTH_SHOWING = 500, 60  # symbols
_BY_MACHINE = re.compile("interval arithmetic|Taylor bounds|machine-checked|computer algebra")


class TooLong(Exception):
    pass


class Math(NamedTuple):
    pieces: list[str]
    tag: str = ""


Words = list[str | Math]


def joined(items: Sequence[Words]) -> Words:
    joints = ["", *[", "] * (len(items) - 2), " and "]
    return [word for joint, words in zip(joints, items, strict=False) for word in (joint, *words)]


class Sentences:
    """`ambient` holds the ranges and hypotheses that are in force, and so go unrepeated."""

    def __init__(self, variables: Iterable[str], most: float) -> None:
        self.setter, self.most = Setter(variables), most
        self.text: list[str] = []
        self.ambient: Scope = ()
        self.defined: set[Function] = set()
        self.undefined: list[Function] = []
        self.goes_on = False  # The last sentence stated a fact, to which the next may add.

    @property
    def uses_machine(self) -> bool:
        return any(map(_BY_MACHINE.search, self.text))

    def say(self, *words: str | Math, shown: bool = False) -> None:
        """One sentence, after the definitions that it needs. With `shown`, its last formula is displayed."""
        waiting, self.setter.pending = self.setter.pending, []
        while self.undefined:
            function, later = self.undefined[0], self.undefined[1:]
            self.undefined = []
            self.say("Let ", self.definition(Name(function)))
            self.undefined = later
        self.setter.pending = waiting
        sentence = list(words)
        while self.setter.pending:
            letter, part = self.setter.pending.pop(0)
            sentence += [" and " if len(sentence) > len(words) else ", where "]
            sentence += [Math(self.setter.chain([letter, "=", part]))]
        last = max((index for index, word in enumerate(words) if isinstance(word, Math)), default=-1)
        text = ""
        for index, word in enumerate([*sentence, "."]):
            if isinstance(word, str):
                text += word
            elif width(latex := " ".join(word.pieces)) > INLINE or (shown and index == last) or _is_tall(latex):
                text += display(word.pieces, "\0", word.tag)
            else:
                text += f"${latex}$"
        text = re.sub(r"\0([^\0]*?(?:\\\]|\\end\{align\*\})\n)([.,;:]?) ?", r"\2\1", text)
        self.text.append(re.sub(r" *\n+", "\n", text).strip())
        self.goes_on = False
        if len(self.text) > self.most:
            raise TooLong

    def name(self, name: Name) -> str:
        if name.function not in self.defined:
            self.defined.add(name.function)
            self.undefined.append(name.function)
        latex = self.head(name)
        if name.arguments:
            inside = ", ".join(self.setter.latex(collected(argument)) for argument in name.arguments)
            latex += rf"\mathopen{{}}\left({inside}\right)" if r"\frac" in inside else f"({inside})"
        if name.limit is None:
            return latex
        variable, end, is_lower = name.limit
        place = self.setter.latex(tidied(end)) if end else r"-\infty" if is_lower else r"\infty"
        arrow = r"\to" if end is None else r"\downarrow" if is_lower else r"\uparrow"
        return rf"\lim_{{{self.setter.latex(var(variable))} {arrow} {place}}} {latex}"

    def head(self, name: Name) -> str:
        letter, order = latex_name(self.setter.letters[name.function]), len(name.slopes)
        if len(name.function.variables) < 2:
            return letter + ("'" * order if order < 4 else f"^{{({order})}}")
        runs = [
            (self.setter.latex(var(along)), len(list(run))) for along, run in groupby(slope[0] for slope in name.slopes)
        ]
        return "".join(rf"\partial_{{{along}}}" + f"^{{{count}}}" * (count > 1) + " " for along, count in runs) + letter

    def definition(self, name: Name) -> Math:
        self.defined.add(name.function)
        return Math(self.setter.chain([self.name(name), "=", self.side(name.function.term)]))

    def side(self, term: Term, point: Point | None = None) -> Term | str:
        letters = point.letters if point else {}
        if term in letters:
            return self.name(letters[term])
        calls = {}
        for part, name in letters.items():
            self.name(name)
            arguments = ", ".join(name.function.variables)
            calls[part] = var(self.setter.letters[name.function] + f"({arguments})" * bool(arguments))
        term = collected(lettered(term, calls), combines=not (point and point.form and _reads_signs(point)))
        return term if term.size <= _LARGEST_SHOWN else rf"\langle\text{{a term of {term.size} symbols}}\rangle"

    def signed(self, sides: Sequence[Term | str], signs: int) -> Words:
        """That some equal terms have these signs."""
        chain: list[Term | str] = [item for side in dict.fromkeys(sides) for item in ("=", side)][1:]
        if signs == ANY:
            return [Math(self.setter.chain(chain)), " is defined"]
        if isinstance(first := chain[0], Term) and first.op in FORMULAS and signs == POSITIVE:
            return [Math(self.setter.pieces(first))]
        ending: list[Term | str] = [] if chain[-1] is ZERO and chain[1:] else [SYMBOLS[SIGNS[signs]], ZERO]
        return [Math(self.setter.chain(chain + ending))]

    def relation(self, term: Term, signs: int, point: Point | None = None) -> Words:
        """The sign of a difference is a relation between its two terms."""
        if term.op != "sub" or signs == ANY or (point and term in point.letters):
            return self.signed([self.side(term, point)], signs)
        left, right = (self.side(arg, point) for arg in term.args)
        symbol = SIGNS[signs]
        if isinstance(left, Term) and isinstance(right, Term) and left.op == "num" != right.op:
            left, right, symbol = right, left, symbol.translate(str.maketrans("<>", "><"))
        return [Math(self.setter.chain([left, SYMBOLS[symbol], right]))]

    def phrase(self, phrase: Phrase, point: Point) -> Words:
        words: Words = []
        for piece in phrase:
            if isinstance(piece, Sign) and isinstance(piece.term, Name):
                words += self.signed([self.name(piece.term)], piece.signs)
            elif isinstance(piece, Sign) and isinstance(piece.term, Term):
                words += self.signed([self.side(piece.term, point)], piece.signs)
            elif isinstance(piece, Name):
                self.name(piece)
                words.append(Math([self.head(piece)]))
            elif isinstance(piece, Term):
                words.append(Math(self.setter.chain([self.side(piece)])))
            elif isinstance(piece, str):
                words.append(piece.replace("l'Hospital", r"l'H\^opital"))
        return words

    def hypothesis(self, formula: Term, exactly: bool, *, is_alone: bool) -> Words:
        if formula.op == "or" and not is_alone:
            return [Math(self.setter.bracketed(formula))]
        if exactly:
            return [Math(self.setter.pieces(formula))]
        if formula.op == "=" and formula.parts[0] is formula.parts[1]:
            return self.relation(formula.parts[0], ANY)
        return self.signed([self.side(formula)], POSITIVE)

    def conditions(self, scope: Scope, *, every: bool = False, exactly: bool = False) -> Words:
        """What follows "for". With `every`, the variables are new and so are said to be real or integers."""
        groups: list[tuple[Range, list[str]]] = []
        for bounds in (item for item in scope if isinstance(item, Range)):
            if not exactly:
                lo, hi = (end and collected(end) for end in (bounds.lo, bounds.hi))
                bounds = Range(bounds.name, lo, hi, bounds.lo_open, bounds.hi_open, bounds.integer)
            if groups and _is_like(groups[-1][0], bounds):
                groups[-1][1].append(bounds.name)
            else:
                groups.append((bounds, [bounds.name]))
        is_mixed = any(bounds.integer for bounds, _ in groups) or (every and not exactly)
        items = [self._range(bounds, names, every, is_mixed) for bounds, names in groups]
        formulas = [item for item in scope if isinstance(item, Term)]
        given = joined([self.hypothesis(item, exactly, is_alone=len(formulas) == 1) for item in formulas])
        return joined(items) + [" with "] * bool(items and given) + given

    def _range(self, bounds: Range, names: list[str], every: bool, is_mixed: bool) -> Words:
        listing = ", ".join(self.setter.latex(var(name)) for name in names)
        lo, hi = bounds.lo, bounds.hi
        lower, upper = ("<" if is_open else r"\le" for is_open in (bounds.lo_open, bounds.hi_open))
        kind = "integers " if bounds.integer else "real " * (is_mixed or not bounds.ends)
        if not every and any(isinstance(old, Range) and old.integer and old.name in names for old in self.ambient):
            kind = "" if bounds.integer and len(names) == 1 else kind if bounds.integer else "real "
        if lo and lo is hi and not (bounds.lo_open or bounds.hi_open):
            is_whole = not bounds.integer or (lo.op == "num" and lo.value.denominator == 1)
            return ["integers " * (not is_whole), Math(self.setter.chain([listing, "=", lo]))]
        if lo and hi and (every or len(names) > 1) and not bounds.integer:
            ends = [" ".join(self.setter.pieces(end)) for end in (lo, hi)]
            interval = rf"\left{'[('[bounds.lo_open]}{ends[0]}, {ends[1]}\right{'])'[bounds.hi_open]}"
            if width(interval) < INLINE:
                return [kind, Math([rf"{listing} \in " + (interval if "frac" in interval else _unsized(interval))])]
        if lo and not hi:
            return [kind, Math(self.setter.chain([listing, ">" if bounds.lo_open else r"\ge", lo]))]
        before: list[Term | str] = [lo, lower] if lo else []
        after: list[Term | str] = [upper, hi] if hi else []
        chain = Math(self.setter.chain([*before, listing, *after]))
        return [kind, Math([listing]), " with ", chain] if lo and every else [kind, chain]

    def where(self, point: Point) -> Words:
        """The part of a point's scope that is not in force."""
        names = point.term.variables.union(point.form.variables if point.form else ())
        names = names.union(*(argument.variables for argument in point.name.arguments) if point.name else ())
        if point.name and point.name.limit:
            names -= {point.name.limit.variable}
        new = tuple(item for item in in_use(point.scope, names) if item not in self.ambient)
        return [" for " if isinstance(new[0], Range) else " if ", *self.conditions(new)] if new else []

    def claim(self, point: Point, *, in_full: bool = False) -> Words:
        """With `in_full`, also the forms that show the sign."""
        in_full = in_full and point.signs != ANY
        name, form = point.name, point.form if in_full else None
        if name is None and (form is None or (tidied(form) is ZERO and point.term.op == "sub")):
            words = self.relation(point.term, point.signs)
        elif name is None:
            words = self.signed([self.side(point.term), self.side(form or point.term, point)], point.signs)
        elif point.defines and name.function not in self.defined and not in_full:
            self.defined.add(name.function)
            words = self.signed([self.name(name), self.side(point.term)], point.signs)
        else:
            words = self.signed([self.name(name), *(self.forms(point) if in_full else [])], point.signs)
        return joined([words, *(self.relation(*sign) for sign in point.also)])

    def forms(self, point: Point) -> list[Term | str]:
        """What a named point's function is equal to, as far as the reader has not been told."""
        name = point.name
        if name is None:
            return [self.side(point.term), self.side(point.form, point)] if point.form else []
        is_slope = bool(name.slopes) and name.slopes[-1][1] is point.term
        is_news = (name.at or name.limit or is_slope) and not point.is_rest
        # Its facts speak of the term as it was before they changed it.
        shown = [point.term] * bool(
            is_news and (not point.form or (not is_slope and any(not fact.name for fact in point.facts)))
        )
        if shown and collected(point.term).size > _WORTH_SHOWING and not _reads_signs(point):
            shown = []  # The reader can differentiate or substitute, and would not read the result.
        if point.form and tidied(point.form) is not tidied(point.term) or point.letters or (point.form and is_news):
            return [*map(self.side, shown), self.side(point.form or point.term, point)]
        return list(map(self.side, shown))


def _reads_signs(point: Point) -> bool:
    return any(isinstance(piece, Sign) and isinstance(piece.term, Term) for piece in point.reason)


def _is_like(first: Range, second: Range) -> bool:
    return Range(first.name, second.lo, second.hi, second.lo_open, second.hi_open, second.integer) == first


def _is_tall(latex: str) -> bool:
    return r"\begin" in latex or latex.count(r"\frac") > 3 or len(re.findall(r"\\(?:sum|prod|int)_", latex)) > 1


def _unsized(interval: str) -> str:
    return interval.removeprefix(r"\left")[: -len(r"\right)")] + interval[-1]
