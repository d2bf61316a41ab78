"""Terms for people to read: the kernel never simplifies, so its terms are full of 1*x and a - (-b)."""

from contextlib import suppress

from certify.kernel.errors import InputError
from certify.kernel.statements import ANY, POSITIVE, SIGN_NAMES
from certify.kernel.terms import (
    BINDERS,
    FORMULAS,
    ONE,
    ZERO,
    Term,
    bind,
    call,
    compound,
    minus,
    num,
    opened,
    over,
    plus,
    replace,
    subterms,
    times,
    unused,
    var,
)

LONGEST_TERM = 72
_LARGEST_SHOWN = 20_000  # Shortening prints a term many times.
_GAP = var("(...)")
_SIGNS = {signs: f" {name}" for name, signs in SIGN_NAMES.items()} | {ANY: " has a value"}
_KNOWN = {("log", ONE): ZERO, ("sqrt", ONE): ONE}
_KNOWN |= {(name, ZERO): ONE for name in ("exp", "cos", "cosh")}
_KNOWN |= {(name, ZERO): ZERO for name in ("sqrt", "sin", "tan", "atan", "sinh", "tanh", "W")}


def _signed(term: Term) -> tuple[bool, Term]:
    """Whether the term starts with a minus sign, and the term without it."""
    if term.op == "num":
        return term.value < 0, num(abs(term.value))
    return (True, term.args[0]) if term.op == "neg" else (False, term)


def _negated(term: Term) -> Term:
    return term.args[0] if term.op == "neg" else minus(*term.args[::-1]) if term.op == "sub" else -term


def _node(op: str, args: list[Term]) -> Term:
    if op == "neg":
        return _negated(args[0])
    if op in ("add", "sub"):
        negative, b = _signed(args[1])
        if (op == "sub") != negative:
            return minus(args[0], b)
        first_negative, a = _signed(args[0])
        return minus(b, a) if first_negative else plus(a, b)
    if op in ("mul", "div"):
        (a_negative, a), (b_negative, b) = map(_signed, args)
        if op == "mul" and b.op == "div" and b.args[0] is ONE:
            op, b = "div", b.args[1]
        product = times(a, b) if op == "mul" else over(a, b)
        return product if a_negative == b_negative else _negated(product)
    if op in ("pow", "wpow") and args[1] is ONE:
        return args[0]
    return _KNOWN.get((op, args[0])) or call(op, *args)


def _sign_inside(op: str, args: list[Term]) -> Term:
    """-(a*b) as -a*b."""
    if op != "neg":
        return call(op, *args)
    products, first = [], args[0]
    while first.op in ("mul", "div"):
        products.append(first)
        first = first.args[0]
    term = -first
    for product in reversed(products):
        term = call(product.op, term, product.args[1])
    return term


def _compound(node: Term) -> Term:
    if node.op in BINDERS:
        name = unused(node.variables)
        return bind(node.op, tidied(opened(node, var(name))), name, *map(tidied, node.parts[1:]), way=node.name)
    first, *others = map(tidied, node.parts)
    return first if node.op == ">" and first.op in FORMULAS and others == [ZERO] else compound(node.op, first, *others)


def tidied(term: Term) -> Term:
    """A term of the same value, wherever this one has a value."""
    with suppress(InputError):  # Near a limit, even this can pass it.
        for rebuild in (_node, _sign_inside):
            new: dict[Term, Term] = {}
            for node in subterms(term):
                if node.args:
                    new[node] = rebuild(node.op, [new[arg] for arg in node.args])
                else:
                    new[node] = _compound(node) if node.parts and rebuild is _node else node
            term = new[term]
    return term


def shortened(term: Term) -> str:
    """The term as text. If that is long, "..." stands for subterms, as small as will do."""
    if term.size > _LARGEST_SHOWN:
        return _GAP.name
    while (excess := len(text := str(term)) - LONGEST_TERM) > 0 and term.args:
        sizes: dict[Term, int] = {}
        for node in subterms(term):
            sizes[node] = 2 + sum(sizes[arg] for arg in node.args) if node.args else len(str(node))
        part = max(term.args, key=sizes.__getitem__)
        while part.args and sizes[inner := max(part.args, key=sizes.__getitem__)] > excess + len(_GAP.name):
            part = inner
        term = replace(term, {part: var(part.op + _GAP.name) if part.parts else _GAP})
    return text if excess <= 0 else text[: LONGEST_TERM - 3] + "..."


def readable(term: Term) -> str:
    return shortened(tidied(term))


def sign_text(term: Term, signs: int) -> str:
    """What follows a term to say that it has these signs. A formula that is true says so itself."""
    return "" if term.op in FORMULAS and signs == POSITIVE else _SIGNS.get(signs, " has no sign")
