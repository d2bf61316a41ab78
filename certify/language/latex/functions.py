"""Functions, and how far the argument of one reaches when it has no brackets."""

from certify.language.latex import arithmetic, conditions
from certify.language.latex.names import Factor, Scope
from certify.language.latex.plain import ONE, SUM, Plain, call, joined, negated
from certify.language.latex.rows import Row
from certify.language.latex.spellings import CIRCULAR, FUNCTIONS, LOGARITHMS, PREFIXES
from certify.language.latex.tree import Node
from certify.language.names import WORDS, instead_of

_ORDERS = {"O", "o", "Theta", "Omega", "O_cal", "O_rm", "O_tilde", "O_cal_tilde"}
# No symbol has this name, so a definition cannot bring it along.
_DUMMY = "t__"


def application(row: Row) -> Plain | None:
    """The call that starts here, if one does."""
    scope, factor = row.scope, row.next
    if factor.is_a("FUNCTION"):
        return _built_in(row, row.take(), factor.nucleus.text)
    if not factor.is_symbol:
        return None
    if value := _defined(row):
        return value
    name, has_brackets = scope.name(factor), row.peek(1).brackets == "("
    if name == "W" or (not scope.has(name) and has_brackets and name in ("W_0", "W_minus_1", "Gamma")):
        return _built_in(row, row.take()._replace(sub=None), {"W_0": "W", "W_minus_1": "Wm1"}.get(name, name))
    if not has_brackets or scope.has(name) and len(row.peek(1).nucleus.parts[1].entries) == 1:
        return None
    if name == "psi" and factor.sup and factor.sup.core.kind == "fence" and not factor.after:
        row.take()
        order = arithmetic.expression(scope, factor.sup)
        return _closed(row, call(scope.word("polygamma", factor.node), order, *_arguments(scope, row.take())))
    if name in _ORDERS:
        raise scope.error(f"{scope.source(factor.node)}(...) makes no exact claim; state a bound", factor.node)
    if len(row.peek(1).nucleus.parts[1].entries) > 1 or (factor.is_a("WORD") and len(factor.nucleus.text) > 1):
        raise scope.error(f"unknown function {scope.source(factor.node)}; define it first", factor.node)
    return None


def _arguments(scope: Scope, fence: Factor) -> list[Plain]:
    return [arithmetic.expression(scope, entry) for entry in arithmetic.inside(scope, fence.nucleus).entries]


def _closed(row: Row, value: Plain) -> Plain:
    """A call with the scripts on its closing bracket."""
    return arithmetic.scripted(row.scope, value, row.last)


def _bracketed(row: Row, head: Factor) -> list[Plain]:
    if not row.next.brackets or head.after:
        raise row.scope.error(f"{row.scope.source(head.node)} needs its arguments in brackets", head.node)
    return _arguments(row.scope, row.take())


def _defined(row: Row) -> Plain | None:
    """A call of one of the writer's functions: f(x), f'(x), or a_k for a(k)."""
    scope, head = row.scope, row.next
    name = scope.name(head)
    if scope.is_function(labelled := scope.labelled(head)):
        return _closed_call(row, scope.use(labelled, row.take()), head)
    unprimed = scope.name(head._replace(marks=tuple(mark for mark in head.marks if mark != "prime")))
    if scope.is_function(name) or (not scope.has(name) and scope.is_function(unprimed)):
        if head.sup:
            text, power = scope.source(head.nucleus), scope.source(head.sup)
            reason = f"this may be a power, an inverse or an iterate; write {text}(x)^{power}, or define it"
            raise scope.error(reason, head.node)
        if scope.is_function(name):
            return _closed_call(row, scope.use(name, row.take()), head)
        value, at = call(scope.use(unprimed, row.take()), _DUMMY), _bracketed(row, head)
        if len(at) > 1:
            raise scope.error(r"a prime does not say which argument moves; write \frac{d}{dx}", head.node)
        for _ in range(head.marks.count("prime") - 1):
            value = call("diff", value, _DUMMY)
        return _closed(row, call("diff", value, _DUMMY, *at))
    sequence = scope.name(head._replace(sub=None))
    if not head.sub or scope.has(name) or scope.has(labelled) or not scope.is_function(sequence):
        return None
    row.take()
    indices = [arithmetic.expression(scope, entry) for entry in head.sub.entries]
    if row.next.brackets == "(" and not head.sup and not head.after:
        return _closed_call(row, sequence, head, *indices)
    return arithmetic.scripted(scope, call(sequence, *indices), head._replace(sub=None, marks=()))


def _closed_call(row: Row, name: str, head: Factor, *first: Plain) -> Plain:
    value = call(name, *first, *_bracketed(row, head))
    return _closed(row, value)


def _built_in(row: Row, head: Factor, name: str) -> Plain:
    scope, text = row.scope, row.scope.source(head.nucleus)
    if name not in (*FUNCTIONS.values(), "Gamma"):
        raise scope.error(f"unknown function {name}; {instead_of(name)}", head.node)
    if head.marks or head.after or (head.sub and name != "log"):
        advice = "; claim a bound for all values of the variable" * (name in ("min", "max"))
        raise scope.error(f"{scope.source(head.node)} is not read{advice}", head.node)
    if head.sup and (head.sup.spelled.startswith("-") or head.sup.core.kind == "fence"):
        other = rf"\arc{name}" if name in ("sin", "cos", "tan") else "the inverse or iterate itself"
        raise scope.ambiguous(f"({text} x)^{scope.source(head.sup)}", other, head.node)
    base = head.sub and arithmetic.expression(scope, head.sub)
    if name in PREFIXES and not row.next.brackets:
        value = _value(scope, name, [_bare_argument(row, head)], base, head.node)
    else:
        fence, arguments = row.next, _bracketed(row, head)
        _require_closed(row, head, fence, arguments[0])
        value = _closed(row, _value(scope, name, arguments, base, head.node))
    return joined(value, "^", arithmetic.expression(scope, head.sup)) if head.sup else value


def _require_closed(row: Row, head: Factor, fence: Factor, argument: Plain) -> None:
    """In \\ln(x)^2 and \\sin(n + 1)x the brackets may be only the start of the argument."""
    scope, name = row.scope, head.nucleus.text
    text, brackets = scope.source(head.node), scope.source(fence.nucleus)
    if not fence.is_bare and (head.sup or name in PREFIXES - {"exp", "erf", "erfc", "Ei"}):
        script = scope.tex[fence.nucleus.end : fence.node.end][:40].lstrip("}")
        raise scope.ambiguous(f"({text}{brackets}){script}", f"{text}({brackets}{script})", fence.node)
    goes_on = _is_letter(row, row.next) if name in CIRCULAR else name in LOGARITHMS and row.next.brackets
    if goes_on and argument.level == SUM and not row.gap:
        rest = scope.source(row.next.node)
        raise scope.ambiguous(rf"{text}{brackets} \cdot {rest}", f"{text}({brackets} {rest})", row.next.node)


def _is_letter(row: Row, factor: Factor) -> bool:
    """Whether it is a variable or a power of one, such as a monomial is made of."""
    if not factor.is_symbol or factor.is_a("LETTER", "e", "W", "Gamma") or factor.after:
        return False
    return not row.scope.is_function(row.scope.name(factor))


def _is_braced(factor: Factor) -> bool:
    return factor.node.kind == "factor" and factor.node.parts[0].kind == "group"


def _bare_argument(row: Row, head: Factor) -> Plain:
    """One factor, or a monomial as in \\sin 2\\pi x. It ends at an operator or at the next function."""
    scope, name, first = row.scope, head.nucleus.text, row.next
    if not row.juxtaposed:
        raise scope.error(f"{scope.source(head.node)} needs an argument; put it in brackets", head.node)
    is_monomial = (first.is_a("DIGIT") or _is_letter(row, first)) and name in CIRCULAR | LOGARITHMS
    if _is_braced(first) and first.node.parts[-1].kind in ("superscript", "BANG"):
        text, braces = scope.source(head.node), first.node.parts[0]
        script = scope.source(first.node.parts[-1])
        raise scope.ambiguous(f"({text}{scope.source(braces)}){script}", f"{text}({scope.source(first.node)})", braces)
    before, value = len(scope.uses), arithmetic.unit(row)
    while is_monomial and _is_letter(row, row.next) and not row.gap and not row.peek(1).brackets:
        between = scope.tex[row.last.node.end : row.next.node.start]
        is_parted = name in LOGARITHMS and between and row.last.is_a("DIGIT") and not row.next.is_a("LETTER", "pi")
        if is_parted or "}" in between or _is_braced(row.last):
            break  # Who types \ln 2 x or \ln{2}x may well mean x \ln 2.
        value = joined(value, "*", arithmetic.unit(row))
    text, argument, following = scope.source(head.node), row.since(first), row.next
    if name == "sqrt" and not row.last.is_bare:
        raise scope.error(r"it is unclear where this root ends; write \sqrt{...}", head.node)
    is_constant = all(used == "pi" for used, _ in scope.uses[before:])
    if row.juxtaposed:
        # \ln 2\cosh x and \ln \sin x \cos x are often logarithms of products.
        is_open = is_constant or first.is_a("FUNCTION", *CIRCULAR)
        is_doubtful = is_open and name in LOGARITHMS and following.is_a("FUNCTION", *CIRCULAR)
        is_ended = (following.is_a("FUNCTION") or following.is_a("LARGE")) and not is_doubtful
    elif following.is_a("OPERATOR", "/"):
        is_ended = row.peek(1).is_a("FUNCTION")
    else:
        is_ended = not (following.is_a("OPERATOR", "*", "star") and is_constant and name in CIRCULAR)
    if is_ended:
        return value
    row.accept("*", "star", "/")
    arithmetic.unit(row)
    rest = row.since(following)
    raise scope.ambiguous(f"{text}({argument} {rest})", f"({text} {argument}) {rest}", following.node)


def _value(scope: Scope, name: str, arguments: list[Plain], base: Plain | None, node: Node) -> Plain:
    if (len(arguments) > 1) != (name in ("min", "max")):
        wanted = "two or more arguments" if len(arguments) == 1 else "one argument"
        raise scope.error(f"{scope.source(node)} takes {wanted}", node)
    if name in LOGARITHMS:
        if base is None or base.text in ("e", "2", "10"):
            return call("log" + (base.text.strip("e") if base else ""), *arguments)
        return joined(call("log", *arguments), "/", call("log", base))
    if name == "sgn":
        below = conditions.choice(scope, f"{arguments[0].text} < 0", negated(ONE), Plain("0"), node)
        return conditions.choice(scope, f"{arguments[0].text} > 0", ONE, below, node)
    if name == "Gamma":
        if scope.has("gamma") or "gamma" in scope.letters:
            return call(scope.word("factorial", node), joined(arguments[0], "-", ONE))
        return call("gamma", *arguments)
    return call(scope.word(name, node) if name in WORDS else name, *arguments)
