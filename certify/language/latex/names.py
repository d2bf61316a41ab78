"""Symbols and their plain names, which differ where the symbols do, and what each name means in a formula.

A name is a stem, its accents, its stars and primes, its subscript, and any superscript that is a label: \\hat{p}_i is
p_hat_i, and \\alpha_\\delta^{B, *} is alpha_delta_sup_B_star.
"""

import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from certify.language.latex.errors import LatexError
from certify.language.latex.spellings import LETTERS, SPELLINGS
from certify.language.latex.tree import MAX_LATEX_NESTING, TOO_DEEP, Node, parse
from certify.language.names import NOT_VARIABLES
from certify.language.tokens import tokens

_SIGNS = {"+": "plus", "-": "minus", "*": "times", "/": "over", "star": "star", "prime": "prime", "inf": "infty"}
_JOINTS = {"subscript": "sub", "superscript": "pow", "fence": "of"}
_ACCENTS = {meaning for kind, meaning in SPELLINGS.values() if kind == "ACCENT"}
# As a subscript, one of these would make the name of another symbol.
_MARKERS = {*_SIGNS.values(), *_JOINTS.values(), *_ACCENTS, "sup", "end", "inv", "rm"}


class Factor(NamedTuple):
    """A nucleus with its scripts. `after` holds a factorial sign and all that follows it."""

    node: Node
    nucleus: Node
    sub: Node | None = None
    sup: Node | None = None
    marks: tuple[str, ...] = ()
    after: tuple[Node, ...] = ()

    @property
    def is_bare(self) -> bool:
        return not (self.sub or self.sup or self.marks or self.after)

    @property
    def is_symbol(self) -> bool:
        return self.nucleus.kind in ("LETTER", "WORD", "accented")

    def is_a(self, kind: str, *texts: str) -> bool:
        return self.nucleus.kind == kind and (not texts or self.nucleus.text in texts)

    @property
    def brackets(self) -> str:
        """Its opening bracket, if it is in round, square or curly ones."""
        opener = self.nucleus.parts[0].text if self.is_a("fence") else ""
        return opener if opener in ("(", "[", "{") else ""


class Scope:
    """A formula while it is read: its text, and the names that have a meaning at the place reached."""

    def __init__(
        self,
        tex: str,
        functions: Collection[str] = (),
        variables: Collection[str] = (),
        constants: Collection[str] = (),
    ) -> None:
        self.tex, self.functions, self.constants = tex, frozenset(functions), frozenset(constants)
        self.variables = frozenset(variables) - self.constants - self.functions
        self.declared = self.functions | self.variables | self.constants
        self.tree = parse(tex, self.declared)
        self.letters = {leaf.text for leaf in self.tree.leaves() if leaf.kind in ("LETTER", "WORD")}
        self.bound: list[str] = []
        self.uses: list[tuple[str, Node]] = []  # Of names so far, less those whose binder has ended.
        self.depth = 0

    def error(self, reason: str, node: Node) -> LatexError:
        return LatexError(reason, self.tex, node.start)

    def source(self, first: Node, last: Node | None = None) -> str:
        text = " ".join(self.tex[first.start : (last or first).end].split())
        return text if len(text) <= 80 else f"{text[:40]}...{text[-37:]}"

    def ambiguous(self, one: str, other: str, node: Node) -> LatexError:
        return self.error(f"this is ambiguous; write {one} or {other}", node)

    def has(self, name: str) -> bool:
        return name in self.declared or name in self.bound

    def is_function(self, name: str) -> bool:
        return name in self.functions and name not in self.bound

    def word(self, word: str, node: Node) -> str:
        """A word of the plain syntax, which a name of the writer's would hide."""
        if self.has(word) or word in self.letters:
            raise self.error(f"this needs the word {word}, which is also a name here; rename that", node)
        return word

    @contextmanager
    def nested(self, node: Node) -> Iterator[None]:
        self.depth += 1
        if self.depth > MAX_LATEX_NESTING:
            raise self.error(TOO_DEEP, node)
        yield
        self.depth -= 1

    @contextmanager
    def binding(self, name: str) -> Iterator[None]:
        before = len(self.uses)
        self.bound.append(name)
        yield
        self.bound.pop()
        self.uses[before:] = [use for use in self.uses[before:] if use[0] != name]

    def factor(self, node: Node) -> Factor:
        if node.kind != "factor":
            return Factor(node, node)
        nucleus, scripts = node.parts[0].core, node.parts[1:]
        if nucleus.kind == "factor":
            # {x_1}^2 and {x}_1 are set as x_1^2 and x_1 are, but {x^2}^3 is a power of a power.
            if scripts and any(part.kind in ("superscript", "BANG") for part in nucleus.parts[1:]):
                nucleus = node.parts[0]
            else:
                return self.factor(node._replace(parts=nucleus.parts + scripts))
        elif nucleus.kind == "row" or (nucleus.kind == "OPERATOR" and scripts):
            nucleus = node.parts[0]
        elif nucleus.kind == "accented" and [part.kind for part in nucleus.parts[1].core.parts[1:]] == ["subscript"]:
            letter, subscript = nucleus.parts[1].core.parts
            nucleus, scripts = nucleus._replace(parts=(nucleus.parts[0], letter)), (subscript, *scripts)
        factor = Factor(node, nucleus)
        for index, script in enumerate(scripts):
            if script.kind == "BANG":
                return factor._replace(after=scripts[index:])
            signs = [leaf.text if leaf.kind in ("PRIME", "OPERATOR") else "" for leaf in script.leaves()]
            signs = signs[script.kind != "PRIME" :]
            if script.kind != "subscript" and signs and {"prime", "star"}.issuperset(signs) and not factor.sup:
                factor = factor._replace(marks=(*factor.marks, *signs))
            elif script.kind == "subscript" and not factor.sub:
                factor = factor._replace(sub=script.parts[1])
            elif script.kind == "superscript" and not factor.sup:
                factor = factor._replace(sup=script.parts[1])
            else:
                raise self.error("a second script needs braces, as in x^{y^z} or {(x^y)}^z", script)
        return factor

    def stem(self, node: Node) -> str:
        if node.kind == "accented":
            return f"{self.stem(node.parts[1].core)}_{node.parts[0].text}"
        if node.kind not in ("LETTER", "WORD"):
            raise self.error(f"expected one letter or name, found {self.source(node)}", node)
        is_upright_letter = node.kind == "WORD" and len(node.text) == 1
        return f"{node.text}_rm" if is_upright_letter else node.text

    def label(self, script: Node) -> str:
        """A script as a part of a name."""

        def spell(node: Node) -> str:
            if node.kind in ("LETTER", "WORD", "FUNCTION") or node.text.isdigit():
                return node.text
            if node.kind in ("OPERATOR", "PRIME", "SYMBOL") and node.text in _SIGNS:
                return f" _{_SIGNS[node.text]} "
            if node.kind == "COMMA":
                return " "
            if node.kind == "accented":
                return f" {self.stem(node).replace('_', ' _')} "
            if node.kind in ("subscript", "superscript") or (node.kind == "fence" and node.parts[0].text == "("):
                return f" _{_JOINTS[node.kind]} {spell(node.parts[1])} _end "
            if node.kind in ("row", "list", "factor") or (node.kind == "group" and len(node.parts) == 3):
                return "".join(map(spell, node.parts[1:2] if node.kind == "group" else node.parts))
            raise self.error(f"{self.source(node)} cannot be a part of a name", node)

        words = spell(script).split()
        spelled_out = set(LETTERS) - {leaf.text for leaf in script.leaves()}
        if taken := (_MARKERS | spelled_out).intersection(words):
            raise self.error(f"{min(taken)} cannot be a script, as it stands for a symbol in plain names", script)
        words = ["sub"] * (words[0] in ("_star", "_prime")) + words
        return "_".join(word.lstrip("_") for word in words)

    def name(self, factor: Factor) -> str:
        """Without its superscript."""
        return "_".join([self.stem(factor.nucleus), *factor.marks, *([self.label(factor.sub)] if factor.sub else [])])

    def labelled(self, factor: Factor) -> str:
        """With its superscript as a part of it, or nothing if that can only be an exponent."""
        if not factor.sup or re.fullmatch("[0-9.]+", factor.sup.spelled) and factor.sup.core.kind != "fence":
            return ""
        try:
            label = "inv" if factor.sup.spelled == "-1" else f"sup_{self.label(factor.sup)}"
        except LatexError:
            return ""
        return f"{self.name(factor)}_{label}"

    def usable(self, name: str, node: Node) -> str:
        if name not in ("e", "pi") and (name in NOT_VARIABLES or tokens(name)[0].text != name):
            raise self.error(f"{name} is built in, so it cannot be a name", node)
        return name

    def lone(self, node: Node) -> Factor:
        """The one symbol that a part of the formula must be."""
        factor = self.factor(node.items[0])
        if len(node.items) > 1 or not factor.is_symbol or factor.after:
            raise self.error(f"expected one name, found {self.source(node)}", node)
        return factor

    def head(self, node: Node) -> str:
        factor = self.lone(node)
        name = self.labelled(factor) if factor.sup else self.name(factor)
        if not name or self.name(factor) == "e" and factor.sup:
            raise self.error(f"{self.source(node)} is a power, not a name", node)
        return self.usable(name, node)

    def variable(self, node: Node) -> str:
        """The name that a sum, an integral or a limit runs over."""
        name = self.head(node)
        if name in NOT_VARIABLES or self.lone(node).sup:
            raise self.error(f"{self.source(node)} cannot be a variable", node)
        return name

    def use(self, name: str, factor: Factor) -> str:
        """Note a name. One whose script moves, as in a_k under a sum over k, must not pass for a constant."""
        scripts = [script for script in (factor.sub, factor.sup) if script]
        leaves = [leaf for script in scripts for leaf in script.leaves()]
        indices = [leaf.text for leaf in leaves if leaf.kind == "LETTER"]
        indices += [bound for bound in self.bound if "_" in bound and f"_{bound}_" in f"{name}_"]
        is_defined = name in self.functions or name in self.constants
        for index in indices:
            is_moving = index in self.bound or (index in self.variables and not self.has(name))
            if is_moving and not is_defined and name not in self.bound[self._binder_of(index) :]:
                stem = self.stem(factor.nucleus)
                reason = f"{self.source(factor.node)} depends on {index}; define {stem}({index}), or rename it"
                raise self.error(reason, factor.node)
        self.uses += [(used, factor.node) for used in (name, *indices)]
        return self.usable(name, factor.node)

    def _binder_of(self, name: str) -> int:
        return self.bound.index(name) if name in self.bound else 0
