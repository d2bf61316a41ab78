"""The value of a row: sums, products, powers, brackets and numbers."""

import re
from collections.abc import Sequence

from certify.language.latex import conditions, functions, operators
from certify.language.latex.names import Factor, Scope
from certify.language.latex.plain import ATOM, ONE, SUM, Plain, call, joined, negated
from certify.language.latex.rows import Row, flattened
from certify.language.latex.tree import Node


def expression(scope: Scope, node: Node) -> Plain:
    return of_items(scope, flattened(scope, node), node)


def of_items(scope: Scope, items: Sequence[Factor], node: Node) -> Plain:
    row = Row(scope, items, node)
    value = signed_term(row)
    while sign := row.accept("+", "-"):
        value = joined(value, sign, signed_term(row))
    for name, binder, before in row.ended:
        if use := next((place for used, place in scope.uses[before:] if used == name), None):
            head = scope.source(binder)
            raise scope.ambiguous(f"{head} (...) to take in this {name}", f"({head} ...) to leave it out", use)
    return value


def signed_term(row: Row, index: str = "", starts: list[tuple[Factor, int]] | None = None) -> Plain:
    """As the body of a binder of `index` it ends at the next one. `starts` gets where each of its units began."""
    sign, value = row.accept("+", "-"), _product(row, index, [] if starts is None else starts)
    return negated(value) if sign == "-" else value


def _product(row: Row, index: str, starts: list[tuple[Factor, int]]) -> Plain:
    scope, first = row.scope, row.next
    starts.append((first, len(scope.uses)))
    value = unit(row)
    while row.juxtaposed or row.next.is_a("OPERATOR", "*", "star", "/"):
        if index and operators.binds(scope, row.peek(not row.juxtaposed), index):
            break
        if row.juxtaposed:
            _require_product(row, starts[-1][0])
        head, symbol = row.last, row.accept("*", "star", "/")
        starts.append((operand := row.next, len(scope.uses)))
        sign, right = row.accept("+", "-") if symbol else "", unit(row)
        value = joined(value, "/" if symbol == "/" else "*", negated(right) if sign == "-" else right)
        if symbol == "/" and row.juxtaposed:
            top, bottom, rest = scope.source(first.node, head.node), row.since(operand), row.next
            unit(row)
            tail = row.since(rest)
            raise scope.ambiguous(f"({top}/{bottom}) {tail}", f"{top}/({bottom} {tail})", rest.node)
    return value


def _require_product(row: Row, previous: Factor) -> None:
    """Refuse what stands side by side and may be no product."""
    scope, last, following = row.scope, row.last, row.next
    left, right = row.since(previous), scope.source(following.node)
    is_number = last.is_a("DIGIT") and last.is_bare
    if "quad" in row.gap:
        raise scope.error(rf"a wide space parts {left} from {right}; write \cdot for a product", following.node)
    is_fraction = following.is_a("fraction") and re.fullmatch("/[0-9]+", following.nucleus.spelled)
    if is_number and (is_fraction or (following.is_a("over") and re.fullmatch("[0-9/]+", following.nucleus.spelled))):
        raise scope.ambiguous(f"{left} + {right}", rf"{left} \cdot {right}", following.node)
    if following.is_a("DIGIT", "."):
        require_whole_number(row)
        raise scope.error(r"this point is no part of a number; write \cdot for a product", following.node)
    if following.is_a("DIGIT"):
        require_whole_number(row)
        ahead = next(ahead for ahead in range(len(row.items)) if not _continues(row, ahead))
        right = scope.source(following.node, row.peek(ahead).node)
        if is_number:
            raise scope.ambiguous(left + right, rf"{left} \cdot {right}", following.node)
        if last.is_symbol and last.is_bare and row.peek(ahead).is_bare:
            raise scope.ambiguous(f"{left}_{{{right}}}", rf"{left} \cdot {right}", following.node)
    is_tight = last.node.end == following.node.start and scope.tex[last.node.end - 1].isalnum()
    if last.is_a("LETTER", "e") and last.sup and last.sup.kind != "group" and is_tight and following.is_symbol:
        exponent = scope.source(last.sup)
        raise scope.ambiguous(f"e^{{{exponent}}} {right}", f"e^{{{exponent} {right}}}", following.node)


def unit(row: Row) -> Plain:
    """One factor, or a function or a large operator with all that it applies to."""
    scope, factor = row.scope, row.next
    if not row.juxtaposed:
        found = "the end" if factor is row.end else scope.source(factor.node)
        raise scope.error(f"expected a number, a name or a bracket, found {found}", factor.node)
    with scope.nested(factor.node):
        if factor.is_a("LARGE"):
            return operators.large(row)
        if value := conditions.indicator(row) or operators.derivative(row) or functions.application(row):
            return value
        if factor.is_a("DIGIT"):
            return _number(row)
        row.take()
        if factor.is_symbol:
            return _symbol(row, factor)
        return scripted(scope, _nucleus(scope, factor), factor)


def _continues(row: Row, ahead: int) -> bool:
    digit, following = row.peek(ahead), row.peek(ahead + 1)
    return digit.is_bare and following.is_a("DIGIT") and digit.nucleus.end == following.nucleus.start


def require_whole_number(row: Row) -> None:
    """TeX gives a script or an argument one digit, so x^12 is printed as x^1 2."""
    start = row.next.node.start
    if row.index and row.last.node.end == start and re.fullmatch("[0-9][0-9.]", row.scope.tex[start - 1 : start + 1]):
        head, digit = row.scope.source(row.last.node)[:-1], row.scope.tex[start - 1]
        rest = re.split("[^0-9.]", row.scope.tex[start : start + 40])[0]
        raise row.scope.ambiguous(f"{head}{{{digit}{rest}}}", rf"{head}{{{digit}}} \cdot {rest}", row.next.node)


def _number(row: Row) -> Plain:
    require_whole_number(row)
    first, digits = row.next, ""
    while _continues(row, 0):
        digits += row.take().nucleus.text
    digits += row.take().nucleus.text
    if not re.fullmatch(r"(?:0|[1-9][0-9]*)(?:\.[0-9]+)?|\.[0-9]+", digits):
        advice = "; a comma marks neither decimals nor thousands" * ("." not in digits)
        raise row.scope.error(f"{digits[:40]!r} is not a number{advice}", first.node)
    if row.last.is_bare and row.next.is_a("SYMBOL", "%") and row.next.is_bare:
        row.take()
        return joined(Plain(digits), "/", Plain("100"))
    return scripted(row.scope, Plain(digits), row.last)


def _symbol(row: Row, factor: Factor) -> Plain:
    scope = row.scope
    name, labelled = scope.name(factor), scope.labelled(factor)
    is_label = factor.sup is not None and (len(factor.sup.entries) > 1 or factor.sup.core.kind == "OPERATOR")
    if (is_label and "," in scope.source(factor.node) and labelled) or (
        scope.has(labelled) and not labelled.endswith("_inv")
    ):
        if scope.has(name) and not is_label:
            raise scope.error(f"{scope.source(factor.node)} is ambiguous: it is a name, and a power", factor.node)
        return scripted(
            scope, Plain(scope.use(labelled, factor)), Factor(factor.node, factor.nucleus, after=factor.after)
        )
    if name.endswith("_bb") and not scope.has(name):
        raise scope.error(f"{scope.source(factor.nucleus)} is not read as a number", factor.node)
    if not scope.has(name) and scope.has(short := re.sub(r"^([A-Za-z]+)_([0-9]+)$", r"\1\2", name)):
        name = short
    value = Plain(scope.use(name, factor._replace(sup=None)))
    return scripted(scope, value, factor._replace(sub=None, marks=()))


def scripted(scope: Scope, value: Plain, factor: Factor) -> Plain:
    """A value with the exponent and the factorial sign of a factor."""
    sub, sup, after = factor.sub, factor.sup, factor.after
    if factor.brackets and sub and sub.spelled == "+":
        value, sub = call("max", value, "0"), None
    elif factor.brackets and sup and sup.spelled == "+":
        value, sup = call("max", value, "0"), None
    if sub or factor.marks:
        raise scope.error("a subscript, a prime or a star is read only on a name", sub or factor.node)
    if sup and sup.spelled in ("+", "-"):
        raise scope.error("a sign alone is no exponent; put the whole exponent in braces, or write a max", sup)
    if sup and after:
        base, exponent = scope.source(factor.nucleus), scope.source(sup)
        raise scope.ambiguous(f"({base}^{exponent})!", f"{base}^{{{exponent}!}}", after[0])
    if after:
        if [part.kind for part in after[1:]] not in ([], ["superscript"]):
            raise scope.error("there is no double factorial; write (n!)! or a product", after[1])
        value, sup = call(scope.word("factorial", after[0]), value), after[1].parts[1] if after[1:] else None
    return joined(value, "^", expression(scope, sup)) if sup else value


def _nucleus(scope: Scope, factor: Factor) -> Plain:
    node, parts = factor.nucleus, factor.nucleus.parts
    if node.kind in ("fraction", "over"):
        bar, top, bottom = parts if node.kind == "fraction" else (parts[1], parts[0], parts[2])
        if bar.text == "binomial":
            return call(scope.word("binomial", node), expression(scope, top), expression(scope, bottom))
        if not factor.is_bare:
            raise scope.error("it is unclear whether the script is on the whole fraction; put that in brackets", node)
        return joined(expression(scope, top), "/", expression(scope, bottom))
    if node.kind == "fence":
        return _fenced(scope, factor)
    if node.kind == "root":
        return _root(scope, node)
    if node.kind == "enclosed":
        return call(parts[0].text, expression(scope, parts[1]))
    if node.kind == "cases":
        return conditions.cases(scope, node)
    if node.kind == "group" and len(parts) == 3:
        return _braced(scope, factor)
    if factor.is_a("SYMBOL", "inf") and factor.is_bare:
        return Plain("inf")
    if node.kind == "list":
        reason = "a comma marks neither decimals nor thousands, and a list is not a number"
        raise scope.error(f"unexpected {scope.source(parts[1])!r}; {reason}", parts[1])
    if node.kind in ("chain", "both", "either"):
        raise scope.error(f"unexpected {scope.source(parts[1])}; a condition is not a number", parts[1])
    raise scope.error(f"expected a number, a name or a bracket, found {scope.source(node)}", node)


def _braced(scope: Scope, factor: Factor) -> Plain:
    """Braces with a script. They are not seen in print, so they must hold what is seen as one thing."""
    inside = factor.nucleus.parts[1]
    items, value = flattened(scope, inside), expression(scope, inside)
    is_call = len(items) == 2 and items[1].brackets and items[1].is_bare and value.level == ATOM
    if not (len(items) == 1 or is_call or all(item.is_a("DIGIT") and item.is_bare for item in items)):
        text, script = scope.source(inside), scope.tex[factor.nucleus.end : factor.node.end][:40]
        raise scope.ambiguous(f"({text}){script}", f"{text}{script}, as it is printed", factor.node)
    return value


def inside(scope: Scope, fence: Node) -> Node:
    opener, content, closer = fence.parts
    if opener.text != closer.text:
        raise scope.error(f"{scope.source(closer)} does not close {scope.source(opener)}", closer)
    return content


def _fenced(scope: Scope, factor: Factor) -> Plain:
    content, opener = inside(scope, factor.nucleus), factor.nucleus.parts[0].text
    if opener == "[" and conditions.is_condition(content):
        return conditions.counted(scope, conditions.condition(scope, content), content)
    value = expression(scope, content)
    if not factor.brackets:
        return call(opener, value)
    is_part = any(script and script.spelled == "+" for script in (factor.sub, factor.sup))
    is_needed = value.level == SUM or any(leaf.kind in ("OPEN", "LARGE") for leaf in content.leaves())
    if opener != "(" and not (is_part or is_needed or (factor.sup and not re.fullmatch(r"\w+", value.text))):
        text = scope.source(content)
        floor = rf"\lfloor {text} \rfloor"
        raise scope.ambiguous(f"({text})", floor if opener == "[" else f"{text} - {floor}", factor.node)
    return value


def _root(scope: Scope, node: Node) -> Plain:
    radicand = expression(scope, node.parts[-1])
    if len(node.parts) == 2:
        return call("sqrt", radicand)
    if node.parts[1].parts[0].text != "[":
        raise scope.error(r"\sqrt takes its argument in braces", node.parts[1])
    degree = expression(scope, inside(scope, node.parts[1]))
    exponent = joined(ONE, "/", degree)
    value = joined(radicand, "^", exponent)
    if not re.fullmatch("[0-9]*[13579]", degree.text) or re.fullmatch("[0-9.]+", radicand.text):
        return value
    # An odd root of a negative number is real, but a fractional power of one has no value.
    below = negated(joined(negated(radicand), "^", exponent))
    return conditions.choice(scope, f"{radicand.text} >= 0", value, below, node)
