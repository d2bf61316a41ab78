"""Sums, products, integrals, limits and derivatives: their variable, their ends, and how far their body reaches."""

import re
from itertools import pairwise, takewhile

from certify.language.latex import arithmetic, conditions
from certify.language.latex.names import Factor, Scope
from certify.language.latex.plain import ONE, Plain, call, joined
from certify.language.latex.rows import Row, flattened
from certify.language.latex.tree import Node

# By custom a limit over one of these, to infinity, is that of a sequence.
_COUNTERS = {"i", "j", "k", "m", "n", "N"}


def large(row: Row) -> Plain:
    head = row.take()
    scope, name = row.scope, head.nucleus.text
    if (
        head.marks
        or head.after
        or not head.sub
        or (name == "limit" and head.sup)
        or (name == "integral" and not head.sup)
    ):
        example = {"limit": r"_{x \to 0}", "integral": "_a^b"}.get(name, "_{k=1}^n")
        raise scope.error(f"write this with its range, as in {scope.source(head.nucleus)}{example}", head.node)
    scope.word(name, head.node)
    if name == "integral" and head.sup:
        ends = arithmetic.expression(scope, head.sub), arithmetic.expression(scope, head.sup)
        return call(name, *_integrand(row, head), *ends)
    variable, rest = _approach(scope, head.sub) if name == "limit" else _indices(scope, head.sub, head.sup)
    return call(name, _body(row, head, variable), variable, *rest)


def binds(scope: Scope, factor: Factor, name: str) -> bool:
    """Whether it is a sum, a product or a limit over this name."""
    if not (factor.is_a("LARGE", "sum", "prod", "limit") and factor.sub):
        return False
    chain = factor.sub.entries[0].core
    return chain.kind == "chain" and scope.variable(chain.parts[2 if len(chain.parts) == 5 else 0]) == name


def _body(row: Row, head: Factor, variable: str) -> Plain:
    """It reaches to the next + or -. If the variable is used beyond that, the row is refused."""
    scope, starts = row.scope, list[tuple[Factor, int]]()
    is_operand = row.index > 1 and (row.peek(-2).is_a("OPERATOR", "/") or row.peek(-2).is_a("FUNCTION"))
    with scope.binding(variable):
        value = arithmetic.signed_term(row, variable, starts)
        last, uses_before = starts[-1]
        ends_constant = all(used != variable for used, _ in scope.uses[uses_before:])
    text, body = scope.source(head.node), row.since(starts[0][0])
    if head.is_a("fraction"):
        is_doubtful = bool(starts[0][0].brackets or re.search(r"\\cdot|\\times", body))
    else:
        # A factor that does not move means the same inside a sum as after it, unless the sum is itself an operand.
        is_doubtful = ends_constant and (head.is_a("LARGE", "prod") or is_operand)
    if len(starts) > 1 and is_doubtful:
        raise scope.ambiguous(f"{text} ({body})", f"({text} ...) before {row.since(last)}", last.node)
    is_linear = head.is_a("LARGE", "sum", "prod") and re.fullmatch(r"[\w*]+", value.text) and not starts[0][0].brackets
    if is_linear and row.next.is_a("OPERATOR", "+", "-") and not row.peek(1).is_a("LARGE"):
        rest = scope.source(row.next.node, row.items[-1].node)
        raise scope.ambiguous(f"{text} ({body} {rest})", f"({text} {body}) {rest}", row.next.node)
    if not (head.is_a("fraction") and starts[0][0].brackets):
        row.ended.append((variable, head.node, len(scope.uses)))
    return value


def _indices(scope: Scope, sub: Node, sup: Node | None) -> tuple[str, list[Plain | str]]:
    """From k = a with b above, a \\le k < b, k \\ge a, or k \\in [n]."""
    sides, relations = conditions.links(sub)
    if sup and relations == ["="]:
        return scope.variable(sides[0]), [arithmetic.expression(scope, end) for end in (sides[1], sup)]
    if not sup and relations in ([">="], [">"]):
        return scope.variable(sides[0]), [_inner(scope, sides[1], relations[0], "+"), "inf"]
    if not sup and len(relations) == 2 and {"<", "<="}.issuperset(relations):
        ends = _inner(scope, sides[0], relations[0], "+"), _inner(scope, sides[2], relations[1], "-")
        return scope.variable(sides[1]), [*ends]
    fence = sides[-1].core
    if not sup and relations == ["in"] and fence.kind == "fence" and fence.parts[0].text == "[":
        return scope.variable(sides[0]), [ONE, arithmetic.expression(scope, arithmetic.inside(scope, fence))]
    raise scope.error(r"write the range as _{k=a}^b, _{a \le k \le b} or _{k \ge a}", sub)


def _inner(scope: Scope, node: Node, relation: str, sign: str) -> Plain:
    """An end, moved to the next integer inside if it is left out."""
    end = arithmetic.expression(scope, node)
    if "=" in relation or end.text in ("inf", "-inf"):
        return end
    return joined(end if end.text.isdigit() else call("floor" if sign == "+" else "ceil", end), sign, ONE)


def _approach(scope: Scope, sub: Node) -> tuple[str, list[Plain | str]]:
    first, *more = sub.entries
    sides, relations = conditions.links(first)
    if relations not in (["to"], ["left"], ["right"]):
        raise scope.error(r"write a limit as \lim_{x \to a}", sub)
    variable, items = scope.variable(sides[0]), flattened(scope, sides[1])
    ways = {relations[0]} - {"to"}
    last = items[-1] if items else None
    if last and last.is_a("OPERATOR", "+", "-"):
        ways.add(items.pop().nucleus.text)
    elif last and (mark := last.sup or last.sub) and mark.spelled in ("+", "-"):
        ways.add(mark.spelled)
        items[-1] = last._replace(sup=None) if last.sup else last._replace(sub=None)
    ways = {{"+": "right", "-": "left"}.get(way, way) for way in ways}
    point = arithmetic.of_items(scope, items, sides[1])
    kinds = [entry.spelled.removeprefix(sides[0].spelled) for entry in more]
    if kinds in (["inbbZ"], ["inbbN"]) or (not kinds and variable in _COUNTERS and point.text == "inf"):
        ways = {"integer"} | (ways - {"left"})
    elif kinds not in ([], ["inbbR"]):
        raise scope.error(r"only \in \mathbb{Z} or \in \mathbb{R} may follow the point of a limit", more[0])
    if len(ways) > 1:
        raise scope.error("this limit is taken in two ways; keep one", sub)
    return variable, [point, *ways]


def _is_d(factor: Factor) -> bool:
    return factor.nucleus.kind in ("LETTER", "WORD") and factor.nucleus.text == "d"


def _is_differential(items: list[Factor]) -> bool:
    return len(items) == 2 and _is_d(items[0]) and items[0].is_bare and items[1].is_symbol and not items[1].sup


def _integrand(row: Row, head: Factor) -> tuple[Plain, str]:
    """All up to the dx of this integral, which may be on top of a fraction, and that x."""
    scope, start, inner = row.scope, row.index, 0
    arithmetic.require_whole_number(row)
    while row.next is not row.end:
        factor = row.take()
        is_fraction = factor.is_a("fraction") and factor.nucleus.parts[0].text == "/" and factor.is_bare
        top = flattened(scope, factor.nucleus.parts[1]) if is_fraction and not _slope(scope, factor) else []
        pair = top[-2:] if is_fraction else [factor, row.next]
        inner += factor.is_a("LARGE", "integral")
        if not _is_differential(pair) or any(item.is_a("LARGE", "integral") for item in top):
            continue
        if (inner := inner - 1) < 0:
            break
    else:
        raise scope.error(r"this integral has no dx; end it with \,dx", head.node)
    variable, items = scope.variable(pair[1].node), row.items[start : row.index - 1]
    if is_fraction:
        bar, above, below = factor.nucleus.parts
        kept = tuple(item.node for item in top[:-2]) or (Node("DIGIT", "1", above.start, above.end),)
        if any(item.is_a("OPERATOR", "+", "-") for item in top[1:]):
            raise scope.error("put the sum before this differential in brackets", above)
        fraction = factor.nucleus._replace(parts=(bar, above._replace(kind="row", parts=kept), below))
        items.append(factor._replace(nucleus=fraction))
    else:
        row.take()
    if items and items[-1].is_a("OPERATOR", "*"):
        items.pop()
    rest = list(takewhile(lambda item: not item.is_a("LARGE", "integral"), row.items[row.index :]))
    if spare := next((d for d, x in pairwise(rest) if _is_differential([d, x])), None):
        raise scope.error(r"one integral has two differentials; write d \cdot x for a product", spare.node)
    # Some write the integrand after the dx, and dF(x) is another kind of integral.
    if (row.juxtaposed or row.next.is_a("OPERATOR", "*", "star", "/")) and not row.next.is_a("LARGE", "integral"):
        row.ended.append((variable, head.node, len(scope.uses)))
    if row.juxtaposed and (not items or row.next.brackets):
        raise scope.error(r"put the integrand before the differential, or write \cdot after it", row.next.node)
    with scope.binding(variable):
        return arithmetic.of_items(scope, items, factor.node) if items else ONE, variable


def _slope(scope: Scope, factor: Factor) -> tuple[list[Factor], list[Factor]] | None:
    """The top and the bottom of a fraction that looks like d/dx."""
    if not (factor.is_a("fraction") and factor.nucleus.parts[0].text == "/"):
        return None
    top, bottom = (flattened(scope, part) for part in factor.nucleus.parts[1:])
    if not top or len(bottom) != 2 or not bottom[1].is_symbol or not bottom[0].is_bare:
        return None
    return (top, bottom) if all(_is_d(d) or d.is_a("SYMBOL", "partial") for d in (top[0], bottom[0])) else None


def derivative(row: Row) -> Plain | None:
    """The derivative that starts here, if one does."""
    scope, head = row.scope, row.next
    if not (parts := _slope(scope, head)):
        return None
    (d, *function), (_, below) = parts
    order, other = (part.sup.spelled if part.sup else "1" for part in (d, below))
    if order != other or not re.fullmatch("[1-9]", order) or not head.is_bare or not d._replace(sup=None).is_bare:
        raise scope.error(r"write a derivative as \frac{d}{dx} or \frac{d^2}{dx^2}, up to order 9", head.node)
    scripts = tuple(part for part in below.node.parts if part.kind != "superscript")
    variable = scope.variable(below.node._replace(parts=scripts))
    row.take()
    scope.uses.append((variable, head.node))
    if not function:
        value = _body(row, head, variable)
    elif any(item.is_a("OPERATOR", "+", "-") for item in function):
        raise scope.error("put the sum after this d in brackets", function[0].node)
    else:
        with scope.binding(variable):
            value = arithmetic.of_items(scope, function, head.node)
    if re.fullmatch(r"[A-Za-z]\w*", value.text) and value.text not in (variable, *scope.constants):
        raise scope.error(f"{value.text} is not defined in terms of {variable}; define it first", head.node)
    for _ in range(int(order)):
        value = call("diff", value, variable)
    return value
