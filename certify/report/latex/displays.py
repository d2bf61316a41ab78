"""The kernel's terms as mathematics that fits an article's line."""

import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache

from certify.kernel.statements import NEGATIVE, NONNEGATIVE, NONPOSITIVE, NONZERO, NULL, POSITIVE
from certify.kernel.terms import (
    BINDERS,
    FORMULAS,
    RELATIONS,
    Term,
    compound,
    opened,
    replace,
    subterms,
    unused,
    var,
)
from certify.report.text.digits import rational
from certify.report.text.escaping import latex_text
from certify.report.text.formulas import Formula, latex_formula
from certify.report.text.names import latex_name
from certify.report.text.outline_points import (
    Function,
    Letters,
)
from certify.report.text.outline_terms import everywhere, is_decimal, lettered

SYMBOLS = {"<": "<", "<=": r"\le", ">": ">", ">=": r"\ge", "=": "=", "!=": r"\ne"}
SIGNS = {NEGATIVE: "<", NONPOSITIVE: "<=", NULL: "=", NONNEGATIVE: ">=", POSITIVE: ">", NONZERO: "!="}
# In widths of a digit. A line of the article class has 69.
LINE, INLINE = 62, 30
_PIECE = LINE - 8
_OPERATORS = "log|exp|sin|cos|tan|cot|sec|csc|sinh|cosh|tanh|arcsin|arccos|arctan|min|max"
_TOKEN = re.compile(r"\\(?:begin|end)\{array\}(?:\{ll\})?|\\[A-Za-z]+|\\.|\S")
_WIDTHS = {"+": 2.5, "-": 2.5, "(": 0.9, ")": 0.9, r"\,": 0.35, r"\;": 0.6, r"\quad": 2, r"\cdot": 1.5, "&": 4}
_WIDTHS |= dict.fromkeys([*SYMBOLS.values(), r"\to", r"\in", r"\times", r"\sum", r"\prod", r"\int", r"\lim"], 2.8)
_WIDTHS |= dict.fromkeys([r"\left", r"\right"], 0.5) | dict.fromkeys(
    [r"\mathopen", r"\mathrm", r"\text", r"\mathbb", r"\hat"], 0
)
_WIDTHS |= {r"\sqrt": 2, r"\infty": 2, "m": 1.8, "w": 1.5, "W": 2.1, "M": 2.1}
_ARGUMENTS = dict.fromkeys([r"\frac", r"\binom", r"\underset", r"\begin"], 2) | {"^": 1, "_": 1}
_ARGUMENTS |= {f"\\{name}": 1 for name in ("sqrt", "mathrm", "mathbb", "text", "hat", "bar", "tilde", "end")}


@lru_cache(maxsize=4096)
def width(latex: str) -> float:
    """An estimate that errs on the wide side."""
    tokens = _TOKEN.findall(latex)[::-1]

    def item() -> float:
        token = tokens.pop()
        if token == "{" or token.startswith(r"\begin"):
            return group()
        if token in (r"\frac", r"\binom", r"\underset"):
            return max(item(), item()) + (2.5 if token == r"\binom" else 0.5)
        if token in ("^", "_"):
            return 0.72 * item()
        if re.fullmatch(rf"\\(?:{_OPERATORS})", token):
            return len(token) - 1
        return _WIDTHS.get(token, 1 if token.isdigit() else 1.6 if token.isupper() else 1.15)

    def group() -> float:
        rows = [0.0]
        while tokens and tokens[-1] != "}" and not tokens[-1].startswith(r"\end"):
            rows += [0.0] * (tokens[-1] == r"\\")
            rows[-1] += item()
        del tokens[-1:]
        return max(rows)

    return group()


def _as_typed(latex: str) -> str:
    """As an author would type it: with \\log for a function, a sign before its fraction and no needless braces."""
    latex = re.sub(r"\\frac\{\{-(\d+)\}\}", r"-\\frac{\1}", latex)
    latex = re.sub(rf"(?:\\,)?\\mathrm\{{({_OPERATORS})\}}(?=\{{(?:\\left)?\()", r"\\\1", latex)
    kept: list[str] = []
    groups: list[tuple[int, int]] = []  # Where each open group starts, and how many arguments are due, with it.
    tokens, due = re.findall(r"\\[A-Za-z]+|\\.|.", latex), 0
    for token, following in zip(tokens, [*tokens[1:], ""], strict=True):
        if token == "{":
            groups.append((len(kept), due))
        elif token == "}":
            start, due = groups.pop()
            inside = "".join(kept[start + 1 :])
            is_base = following in ("^", "_") and not re.fullmatch(r"\w+|(\\left)?\(.*\)", inside)
            if not due and not is_base and (kept[start - 1][:1] != "\\" or not inside[:1].isalpha()):
                del kept[start]
            else:
                kept.append(token)
            due = max(due - 1, 0)
            continue
        kept.append(token)
        due = _ARGUMENTS.get(token, 0)
    return "".join(_sized(kept))


def _sized(tokens: list[str]) -> list[str]:
    """A line never breaks inside a piece, so each bracket can grow with a fraction in it."""
    starts = []
    for index, token in enumerate(tokens):
        if token in ("(", "["):
            starts.append(index)
        elif (
            token in (")", "]") and tokens[(start := starts.pop()) - 1] != r"\left" and r"\frac" in tokens[start:index]
        ):
            tokens[start], tokens[index] = r"\left" + tokens[start], r"\right" + token
    return tokens


@lru_cache(maxsize=4096)
def _set(text: str, variables: tuple[str, ...]) -> str:
    latex = latex_formula(Formula(text, variables))
    return rf"\texttt{{{latex_text(text)}}}" if latex is None else _as_typed(latex)


class Setter:
    """Sets terms. A part that no line can hold gets a letter, and waits in `pending` to be written out."""

    def __init__(self, variables: Iterable[str]) -> None:
        self.variables = sorted(variables)
        self.letters = Letters(self.variables)
        self.bound = ""  # The name for the variable of a sum, integral or limit, if the text speaks of it.
        self.parts: dict[Term, Term] = {}
        self.pending: list[tuple[Term, Term]] = []
        # x1 and x_1 are two variables, though both would be set as x with a subscript.
        looks = [latex_name(name) for name in self.variables]
        alike = [name for name, look in zip(self.variables, looks, strict=True) if looks.count(look) > 1]
        self.verbatim = {name: rf"\mathit{{{latex_text(name)}}}" for name in alike}
        if "Gamma" in self.variables:  # The upright letter is the function's.
            self.verbatim["Gamma"] = r"\varGamma "

    def latex(self, term: Term) -> str:
        stand_ins = {var(name): var("Verbatim" + "I" * (n + 1)) for n, name in enumerate(self.verbatim)}
        decimals = {
            node: _decimal(node.value) for node in everywhere(term) if node.op == "num" and is_decimal(node.value)
        }
        shown = replace(term, stand_ins | decimals) if stand_ins or decimals else term
        binders = [node for node in subterms(shown) if self.bound and node.op in BINDERS]
        free = [node for node in binders if self.bound not in node.variables]
        text = str(lettered(shown, {node: _spelt(node, opened(node, var(self.bound)), self.bound) for node in free}))
        plain = [name for name in self.variables if name in term.variables and not re.search(rf"\b{name}\(", text)]
        latex = _set(text, tuple(plain))
        for name, stand_in in stand_ins.items():
            latex = latex.replace(rf"\mathrm{{{stand_in}}}", self.verbatim[name.name])
        return latex

    def _is_wide(self, term: Term) -> bool:
        return term.size > 20 * LINE or width(self.latex(term)) > _PIECE

    def _letter(self, term: Term) -> Term:
        if term not in self.parts:
            # A letter that stands in it already carries its variables in its text.
            inner = set(re.findall(r"\w+", " ".join(term.variables)))
            names = sorted(name for name in inner if name in term.variables or name in self.variables)
            names = [name for name in names if name not in self.letters.values()]
            is_new = (function := Function(term, tuple(names))) not in self.letters
            self.parts[term] = var(self.letters[function] + f"({', '.join(names)})" * bool(names))
            self.pending += [(self.parts[term], term)] * is_new
        return self.parts[term]

    def _narrowed(self, term: Term) -> Term:
        """With letters for the widest parts, until it fits."""
        while self._is_wide(term):
            if term.op in BINDERS:
                name = unused({*self.variables, *term.variables}, BINDERS[term.op], BINDERS[term.op][0])
                return _spelt(term, self._letter(opened(term, var(name))), name)
            inner = [part for part in term.args or term.parts if part.args or part.parts]
            if not inner:
                break
            part = max(inner, key=lambda part: part.size)
            within = self._is_wide(part) and part.op in ("mul", "div", "neg", "pow", "wpow", *FORMULAS)
            new = self._narrowed(part) if within or part.op in FORMULAS else self._letter(part)
            if new is part or (changed := _with_part(term, part, new)) is term:
                break
            term = changed
        return term

    def pieces(self, term: Term) -> list[str]:
        """The term, cut where a line may break."""
        if term.op in ("and", "or"):
            is_apart = [part.op in ("and", "or") and part.op != term.op for part in term.parts]
            left, right = (
                self.bracketed(p) if apart else self.pieces(p) for p, apart in zip(term.parts, is_apart, strict=True)
            )
            return [*left, rf"\quad\text{{{term.op}}}\quad {right[0]}", *right[1:]]
        if not self._is_wide(term):
            return [self.latex(term)]
        if term.op in RELATIONS:
            return self.chain([term.parts[0], SYMBOLS[term.op], term.parts[1]])
        later = []
        while term.op in ("add", "sub"):
            later.append(("+" if term.op == "add" else "-", term.args[1]))
            term = term.args[0]
        found = self._product(term)
        for sign, part in reversed(later):
            is_signed = part.op in ("add", "sub") or str(part).startswith("-")
            first, *others = self.bracketed(part) if is_signed else self._product(part)
            found += [f"{sign} {first}", *others]
        return found

    def bracketed(self, term: Term) -> list[str]:
        found = self.pieces(term)
        size = r"\Big" if any(r"\frac" in piece for piece in found) else r"\big"
        found[0] = f"{size}l({found[0]}"
        found[-1] += f"{size}r)"
        return found

    def _product(self, term: Term) -> list[str]:
        if term.op != "mul" or not self._is_wide(term):
            return [self.latex(self._narrowed(term))]
        factors = []
        while term.op == "mul":
            factors.append(term.args[1])
            term = term.args[0]
        found: list[str] = []
        for factor in [term, *reversed(factors)]:
            is_open = factor.op in ("add", "sub", *BINDERS) or (bool(found) and str(factor).startswith("-"))
            is_open = is_open or any(node.op in BINDERS for node in subterms(factor))
            first, *others = self.bracketed(factor) if is_open else self._product(factor)
            found += [r"\cdot " * bool(found) + first, *others]
        return found

    def chain(self, items: Sequence[Term | str]) -> list[str]:
        """Sides, with a relation between each two. A side that is text is set already."""
        found: list[str] = []
        for index, side in list(enumerate(items))[::2]:
            first, *others = [side] if isinstance(side, str) else self.pieces(side)
            found += [f"{items[index - 1]} {first}" if index else first, *others]
        return found


def _decimal(number: Fraction) -> Term:
    size = var(rational(abs(number), "plain"))
    return -size if number < 0 else size


def _spelt(binder: Term, body: Term, name: str) -> Term:
    """The kernel's own text would choose the name of the variable afresh."""
    return var(f"{binder.op}({', '.join(map(str, [body, name, *binder.parts[1:], *filter(None, [binder.name])]))})")


def _with_part(term: Term, old: Term, new: Term) -> Term:
    if term.parts:
        return compound(term.op, *(new if part is old else part for part in term.parts))
    return lettered(term, {old: new})


def display(pieces: Sequence[str], ending: str = "", tag: str = "") -> str:
    """On one line if they fit. Otherwise a line breaks before a relation by choice, and elsewhere by need."""
    room: float = LINE - len(tag) - 2 * bool(tag)
    tag = rf" \tag{{{tag}}}" * bool(tag)
    if width(" ".join(pieces)) <= room or len(pieces) == 1:
        return f"\n\\[ {' '.join(pieces)}{ending}{tag} \\]\n"
    is_link = [piece.split()[0] in SYMBOLS.values() for piece in pieces]
    hangs = is_link[1] and width(pieces[0]) + max(map(width, pieces[1:])) + 3 <= room
    head, rest = (pieces[0] + " ", 1) if hangs else ("", 0)
    lines, room = [pieces[rest]], room - width(head)
    for index in range(rest + 1, len(pieces)):
        end = next((later for later in range(index + 1, len(pieces)) if is_link[later]), len(pieces))
        if width(" ".join([lines[-1], *pieces[index : end if is_link[index] else index + 1]])) <= room:
            lines[-1] += f" {pieces[index]}"
        else:
            lines.append(r"\quad {}" * (not is_link[index]) + pieces[index])
    body = " \\\\\n  &".join(lines)
    return f"\n\\begin{{align*}}\n  {head}&{body}{ending}{tag}\n\\end{{align*}}\n"
