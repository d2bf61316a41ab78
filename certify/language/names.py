"""What a name can mean: a function, a word of the language, a definition or a variable."""

import re
from collections.abc import Callable, Iterable, Mapping
from difflib import get_close_matches
from typing import NamedTuple

from certify.kernel.functions import FUNCTIONS
from certify.kernel.terms import BINDERS, PI, E, Term, call, num, var


class Definition(NamedTuple):
    """`free` holds the variables that it brings along. Its derivatives are worked out unless it `waits`."""

    apply: Callable[..., Term]
    free: frozenset[str] = frozenset()
    waits: bool = False
    takes_arguments: bool = True


# A name that stands for the variable of that name is declared: it has a range, or is a parameter or an axis.
Macros = Mapping[str, Term | Definition]
BUILT_IN: Macros = {
    "pi": PI,
    "e": E,
    "log2": Definition(lambda u: call("log", u) / call("log", num(2))),
    "log10": Definition(lambda u: call("log", u) / call("log", num(10))),
}
DERIVED = {
    "cot": Definition(lambda u: call("cos", u) / call("sin", u)),
    "sec": Definition(lambda u: num(1) / call("cos", u)),
    "csc": Definition(lambda u: num(1) / call("sin", u)),
    "coth": Definition(lambda u: num(1) / call("tanh", u)),
    "sech": Definition(lambda u: num(1) / call("cosh", u)),
    "csch": Definition(lambda u: num(1) / call("sinh", u)),
    "asinh": Definition(lambda u: call("log", u + call("sqrt", u ** num(2) + 1))),
    "acosh": Definition(lambda u: call("log", u + call("sqrt", u ** num(2) - 1))),
    "atanh": Definition(lambda u: call("log", (num(1) + u) / (num(1) - u)) / 2),
    "log1p": Definition(lambda u: call("log", num(1) + u)),
    "expm1": Definition(lambda u: call("exp", u) - 1),
    "pow": Definition(lambda u, v: u**v),
}
# These are free to name a variable or a definition, and then mean that.
WORDS = frozenset({"asin", "acos", "erf", "erfc", "gamma", "rgamma", "polygamma", "factorial", "binomial"}).union(
    DERIVED, BINDERS, ["if", "and", "or"]
)
RESERVED = frozenset(FUNCTIONS) - WORDS
NOT_VARIABLES = frozenset({*RESERVED, *BUILT_IN, "inf", "in"})

_WRITTEN_OUT = {"sinc": "sin(x)/x", "sign": "x/abs(x)", "cbrt": "x^(1/3)"}


def instead_of(name: str) -> str:
    """Advice for an unknown function. A near name is often another function, such as its inverse."""
    if formula := _WRITTEN_OUT.get(name):
        return f"for {name}(x) write {formula}"
    if re.fullmatch("arc(sinh?|cosh?|tanh)", name):
        return f"write a{name[3:]}"
    guess = [] if re.match("(a|arc|inv)(sin|cos|tan|cot|sec|csc)", name) else get_close_matches(name, FUNCTIONS, 1)
    return f"did you mean {guess[0]}?" if guess else f"the functions are {', '.join(FUNCTIONS)}"


def as_variables(names: Iterable[str]) -> dict[str, Term]:
    """Macros by which these names are variables, though they may also be words."""
    return {name: var(name) for name in names if name not in NOT_VARIABLES}
