"""One LaTeX formula, respelled in the plain syntax. Where two readings differ, both are named and neither is taken."""

import re
from collections.abc import Collection

from certify.language.latex.errors import LatexError

__all__ = ["LatexError", "is_latex", "plain_name", "require_one_epsilon", "to_plain"]


def is_latex(text: str) -> bool:
    """Whether it has what no plain text has. e^{x} is plain."""
    return "\\" in text or "$" in text or "_{" in text


def require_one_epsilon(text: str) -> None:
    """Both forms of the letter are named epsilon, so the formulas of one statement must keep to one."""
    forms = [re.search(form, text) for form in (r"\\epsilon(?![A-Za-z])|ϵ", r"\\varepsilon(?![A-Za-z])")]
    if forms[0] and forms[1]:
        raise LatexError(
            r"\epsilon and \varepsilon would be one name; use another letter for one", text, forms[1].start()
        )


def to_plain(
    tex: str, functions: Collection[str] = (), variables: Collection[str] = (), constants: Collection[str] = ()
) -> str:
    """An expression, a claim, or a range such as x \\in [0, 1).

    The collections hold plain names: those defined with arguments, those with a range, and those defined without.
    """
    from certify.language.latex.conditions import formula
    from certify.language.latex.names import Scope

    require_one_epsilon(tex)
    scope = Scope(tex, functions, variables, constants)
    return formula(scope, scope.tree)


def plain_name(tex: str) -> str:
    """The name of one symbol with its accents and scripts, as it heads a definition or a range."""
    from certify.language.latex.names import Scope

    scope = Scope(tex)
    return scope.head(scope.tree)
