"""One formula in the plain syntax: `ln x` as `ln(x)`, and `2ab` as `2a b` where a and b are variables."""

import re
from typing import NamedTuple
from unicodedata import normalize

from certify.kernel.errors import InputError, PastLimit
from certify.kernel.functions import FUNCTIONS
from certify.language.cursor import MAX_NESTING
from certify.language.names import BUILT_IN, DERIVED, WORDS
from certify.language.tokens import Token, error_at, tokens

GREEK = frozenset(
    [
        "alpha",
        "beta",
        "gamma",
        "delta",
        "epsilon",
        "eps",
        "zeta",
        "eta",
        "theta",
        "iota",
        "kappa",
        "lambda",
        "mu",
        "nu",
        "xi",
        "rho",
        "sigma",
        "tau",
        "upsilon",
        "phi",
        "chi",
        "psi",
        "omega",
        "ell",
    ]
)
_SYNONYMS = {"arcsin": "asin", "arccos": "acos", "arcsinh": "asinh", "arccosh": "acosh", "arctanh": "atanh"}
_SYNONYMS |= {"arsinh": "asinh", "arcosh": "acosh", "artanh": "atanh", "log_2": "log2", "log_10": "log10"}
_SYNONYMS |= {"minimum": "min", "maximum": "max", "fabs": "abs", "absolute": "abs", "power": "pow", "ceiling": "ceil"}
_SYNONYMS |= {"comb": "binomial", "infty": "inf"}
_SIGNS = {"⌊": " floor(", "⌋": ")", "⌈": " ceil(", "⌉": ")", "log_{2}": "log2", "log_{10}": "log10"}
_SIGNS |= {"log_(2)": "log2", "log_(10)": "log10"}
# These may go without parentheses.
_OPERATORS = frozenset(
    [
        "exp",
        "log",
        "log2",
        "log10",
        "sqrt",
        "sin",
        "cos",
        "tan",
        "cot",
        "sec",
        "csc",
        "asin",
        "acos",
        "atan",
        "sinh",
        "cosh",
        "tanh",
        "coth",
        "erf",
    ]
)
_FUNCTIONS = frozenset({*FUNCTIONS, *DERIVED, *WORDS, "log2", "log10"})
_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_MAX_RUN = 12
# In parentheses, or a lone letter or number that nothing after it can belong to.
_ARGUMENT = r"\s*(\((?:[^()]|\([^()]*\))*\)(?!\s*[\^!])|(?:[^\W\d]|[0-9]+)(?=\s*(?:$|[-−+)<>=≤≥])))"
_CUBE_ROOT = re.compile(f"∛{_ARGUMENT}")
_LOGARITHM = re.compile(rf"\blog(?:_([0-9]+|[a-z])\b|_\{{(\w+)\}}|([₀-₉]+)){_ARGUMENT}")


class Names(NamedTuple):
    """What is known of the names before any formula is read."""

    declared: frozenset[str] = frozenset()  # They have a range or a definition, whatever else they may spell.
    functions: frozenset[str] = frozenset()
    constants: frozenset[str] = frozenset()
    letters: frozenset[str] = frozenset()  # They stand alone somewhere, so a run of them is a product.


def _factors(name: str, names: Names, functions: bool) -> list[str]:
    """The name, or the known names that it runs together."""
    if (
        name in names.declared
        or name in _FUNCTIONS
        or name in BUILT_IN
        or name.lower() in GREEK
        or len(name) > _MAX_RUN
    ):
        return [name]
    operators = sorted([*filter(str.isalpha, _OPERATORS), "ln", "arctan"], key=len, reverse=True) if functions else []
    found = re.findall("|".join([*operators, "pi", "."]), name)
    letters = names.letters.intersection(found) - {"e"}
    return found if letters and {*operators, *letters, "pi", "e"}.issuperset(found) else [name]


def _apart(text: str, names: Names, functions: bool) -> str:
    """With spaces around the functions in each run of names, or else between all its letters."""
    found, done = tokens(text), []
    for index, token in enumerate(found):
        typed = text[token.start : token.end]
        if token.kind == "name" and typed == token.text and typed not in ("in", "inf"):
            factors = (
                [_SYNONYMS[typed]] if typed in _SYNONYMS.keys() - names.declared else _factors(typed, names, functions)
            )
            if "a" in names.letters and re.match("a(sin|cos|tan)", typed) and found[index + 1].text != "(":
                raise error_at(text, token.start, f"this is ambiguous; write a*{typed[1:4]}(x) or {typed[:4]}(x)")
            if len(factors) == 2 and factors[0] == "e" and len(factors[1]) == 1:  # A PDF's exponents paste flat.
                raise error_at(text, token.start, f"this is ambiguous; write e*{factors[1]} or e^{factors[1]}")
            before = "".join(other.text for other in found[max(index - 2, 0) : index])
            if functions:
                typed = "".join(
                    f" {name} " if len(name) > 1 < len(factors) and name != "pi" else name for name in factors
                )
            elif len(factors) > 1 and before.endswith(("^", "^-", "^+")):
                advice = f"the whole exponent in parentheses, or {'*'.join(factors)} if it is {factors[0]} alone"
                raise error_at(text, token.start, f"this is ambiguous; write {advice}")
            else:
                typed = " ".join(factors)
        done.append(text[found[index - 1].end if index else 0 : token.start] + typed)
    return "".join(done)


class _Arguments:
    """Puts parentheses round the argument of each function that has none."""

    def __init__(self, text: str, names: Names) -> None:
        self.text, self.tokens, self.operators = text, tokens(text), _OPERATORS - names.declared
        self.functions = (_FUNCTIONS - names.declared) | names.functions

        # The grammar limits nesting, but it comes later.
        pairs = zip(self.tokens, self.tokens[1:], strict=False)
        if sum(self.is_function(token) and following.text != "(" for token, following in pairs) > MAX_NESTING:
            raise PastLimit(f"a formula is limited to {MAX_NESTING} functions without parentheses")

    def typed(self, start: int, stop: int) -> str:
        return self.text[self.tokens[start].start : self.tokens[stop - 1].end] if start < stop else ""

    def is_function(self, token: Token) -> bool:
        return token.text in self.functions and self.text[token.start].isascii()

    def starts_factor(self, index: int) -> bool:
        token = self.tokens[index]
        return token.text in ("(", "√") or (token.kind in ("name", "number") and token.text not in ("and", "or", "in"))

    def after_atom(self, index: int) -> int:
        while self.tokens[index].text in ("√", "-"):
            index += 1
        depth = 0
        for stop, token in enumerate(self.tokens[index:-1], index + 1):
            depth += (token.text in _CLOSERS) - (token.text in _CLOSERS.values())
            if depth <= 0:
                return stop
        return len(self.tokens) - 1

    def after_factor(self, index: int) -> int:
        index = self.after_atom(index)
        while self.tokens[index].text in ("^", "!"):
            index = self.after_atom(index + 1) if self.tokens[index].text == "^" else index + 1
        return index

    def after_bare(self, index: int, start: int) -> int:
        """The argument is the factors that touch. What follows must not be able to belong to it."""
        if self.is_function(self.tokens[start]):
            return self.call(start)[2]
        stop = self.after_factor(start)
        while self.starts_factor(stop) and self.tokens[stop].start == self.tokens[stop - 1].end:
            if (
                self.is_function(self.tokens[stop])
                or self.tokens[stop].text == "("
                or self.tokens[index].text == "sqrt"
            ):
                break
            stop = self.after_factor(stop)
        sign = self.tokens[stop].text
        other = stop + (sign in ("*", "/"))
        if (other > stop or self.starts_factor(stop)) and not self.is_function(self.tokens[other]):
            name, argument = self.typed(index, start), self.typed(start, stop)
            rest, sign = self.typed(other, self.after_factor(other)), "/" if sign == "/" else "*"
            if (sign, rest) != ("/", argument):
                readings = f"{name}({argument}){sign}{rest} or {name}({argument}{sign}{rest})"
                raise error_at(self.text, self.tokens[stop].start, f"this is ambiguous; write {readings}")
        return stop

    def call(self, index: int) -> tuple[str, tuple[int, int], int]:
        """For the function here: the power on its name, its argument's tokens, and the token after it."""
        start = self.after_atom(index + 2) if self.tokens[index + 1].text == "^" else index + 1
        power, opener = self.typed(index + 1, start), self.tokens[start].text
        if power and not re.fullmatch(r"\^\s*(?:[0-9]+|\{[0-9]+\})", power):
            name = self.typed(index, index + 1)
            raise InputError(f"{name}{power} is ambiguous; write {name}(x){power}, or name the inverse, such as asin")
        if opener in _CLOSERS:
            stop = self.after_atom(start)
            if self.tokens[stop - 1].text == _CLOSERS[opener]:
                return power, (start + 1, stop - 1), stop
        elif self.tokens[index].text in self.operators and self.starts_factor(start):
            stop = self.after_bare(index, start)
            return power, (start, stop), stop
        return "", (index, index), index + 1

    def written(self, index: int, stop: int) -> str:
        done = ""
        while index < stop:
            token, after = self.tokens[index], index + 1
            done += self.text[self.tokens[index - 1].end : token.start] * bool(done) + self.typed(index, after)
            is_loose = self.tokens[after].text == "[" or (
                token.text in self.operators and self.tokens[after].text != "("
            )
            if self.is_function(token) and is_loose:
                power, inside, after = self.call(index)
                if after > index + 1:
                    done += f"({self.written(*inside)}){power}" + " " * bool(power)
            index = after
        return done


def _without_bars(text: str) -> str:
    """A bar after an operand closes the last one, if one is open within the same brackets, as in |x||y| and 2|x|."""
    done, open_bars, ends_operand = "", [0], False
    for char, following in zip(text, re.findall(r".(?=\s*(.?))", text, re.DOTALL), strict=True):
        if char == "|":
            closes = ends_operand and open_bars[-1] > 0
            if not closes and ends_operand and following in "+-−|" and "abs(" in done:
                raise InputError(f"the bars in {text} may pair up in two ways; write abs(...)")
            open_bars[-1] += -1 if closes else 1
            done, ends_operand = done + (")" if closes else " abs("), closes
        elif char in ")]}" and open_bars[-1]:
            break
        else:
            open_bars = [*open_bars, 0] if char in "([{" else open_bars[:-1] or [0] if char in ")]}" else open_bars
            done, ends_operand = done + char, ends_operand if char.isspace() else char.isalnum() or char in ")]}!."
    if any(open_bars):
        raise InputError(f"a bar in {text} is still open")
    return done


def _require_no_integer_part(text: str) -> None:
    """Brackets round a lone letter group nothing, so they may stand for its integer or fractional part."""
    if lone := re.search(r"(?:^|(?<![\^_])[-+−*/<>=≤≥(]|(?<![\w^])[0-9]+)\s*([\[{]\s*([^\W\d])\s*[\]}])", text):
        part = f"floor({lone[2]})" if lone[1][0] == "[" else f"({lone[2]} - floor({lone[2]}))"
        raise error_at(text, lone.start(1), f"this is ambiguous; write {lone[2]} or {part}")


def spelled(text: str, names: Names) -> str:
    for sign, plain in _SIGNS.items():
        text = text.replace(sign, plain)
    if not {"gamma", "Gamma"} & (names.declared | names.letters):
        text = text.replace("Γ(", " gamma(")
    text = _CUBE_ROOT.sub(r" if(\1 >= 0, \1^(1/3), -(-\1)^(1/3))", text)
    text = _LOGARITHM.sub(lambda log: f" (log({log[4]})/log({normalize('NFKC', log[1] or log[2] or log[3])}))", text)
    _require_no_integer_part(text)
    arguments = _Arguments(_apart(_without_bars(text), names, functions=True), names)
    return _apart(arguments.written(0, len(arguments.tokens) - 1), names, functions=False).strip()
