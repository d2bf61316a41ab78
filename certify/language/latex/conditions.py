"""Relations and ranges, and the values that hang on a condition: cases and indicators."""

import re
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from certify.language.latex import arithmetic
from certify.language.latex.names import Scope
from certify.language.latex.plain import ONE, Plain, call
from certify.language.latex.rows import Row
from certify.language.latex.tree import Node
from certify.language.tokens import MAX_TEXT_LENGTH

_NO_VALUE = Plain("log(0)")
# The signs of left - right for which each relation holds.
_SIGNS = {"<": {-1}, "<=": {-1, 0}, "=": {0}, ">=": {0, 1}, ">": {1}, "!=": {-1, 1}}
_ONES = {"bb1", "bold1", "bbI", "1", "chi", "I"}
MAX_CASES = 20


class Condition(NamedTuple):
    text: str
    links: tuple[tuple[str, str, str], ...] = ()  # Relations that all hold where it does.
    has_or: bool = False

    @property
    def closed(self) -> str:
        return f"({self.text})" if self.has_or else self.text


def links(node: Node) -> tuple[tuple[Node, ...], list[str]]:
    """The sides and the relations of a chain."""
    parts = node.core.parts if node.core.kind == "chain" else (node,)
    return parts[::2], [relation.text for relation in parts[1::2]]


def _unbracketed(node: Node) -> Node:
    while (core := node.core).kind == "fence" and core.parts[0].text == core.parts[2].text in ("(", "{"):
        node = core.parts[1]
    return core


def is_condition(node: Node) -> bool:
    return _unbracketed(node).kind in ("chain", "both", "either")


def formula(scope: Scope, node: Node) -> str:
    sides, relations = links(node)
    if relations != ["in"]:
        return condition(scope, node).text if is_condition(node) else arithmetic.expression(scope, node).text
    name, numbers = scope.head(sides[0]), {"bbR": "(-inf, inf)", "bbZ": "-inf..inf"}
    if sides[1].core.kind == "accented" and sides[1].spelled in numbers:
        return f"{name} in {numbers[sides[1].spelled]}"
    opener, lo, hi, closer = _interval(scope, sides[1])
    return f"{name} in {opener}{lo}, {hi}{closer}"


def _is_interval(node: Node) -> bool:
    parts = node.core.parts
    return node.core.kind == "fence" and {parts[0].text, parts[2].text} <= {"(", "["} and len(parts[1].entries) == 2


def _interval(scope: Scope, node: Node) -> tuple[str, str, str, str]:
    if not _is_interval(node):
        raise scope.error(f"expected an interval such as [0, 1), found {scope.source(node)}", node)
    opener, content, closer = node.core.parts
    lo, hi = (arithmetic.expression(scope, end).text for end in content.entries)
    return opener.text, lo, hi, ")" if closer.text == "(" else "]"


def _chain(sides: list[str], relations: list[str]) -> Condition:
    text = sides[0] + "".join(f" {relation} {side}" for relation, side in zip(relations, sides[1:], strict=True))
    return Condition(text, tuple(zip(sides, relations, sides[1:], strict=False)))


def _member(scope: Scope, value: Plain, interval: Node) -> Condition:
    opener, lo, hi, closer = _interval(scope, interval)
    below, above = lo != "-inf", hi != "inf"
    relations = ["<" if opener == "(" else "<="] * below + ["<" if closer == ")" else "<="] * above
    return (
        _chain([lo] * below + [value.text] + [hi] * above, relations) if relations else _chain([value.text] * 2, ["="])
    )


def condition(scope: Scope, node: Node) -> Condition:
    node = _unbracketed(node)
    if node.kind in ("both", "either"):
        with scope.nested(node):
            parts = [condition(scope, part) for part in node.parts[::2]]
        if node.kind == "either":
            return Condition(" or ".join(part.text for part in parts), has_or=True)
        return Condition(" and ".join(part.closed for part in parts), sum((part.links for part in parts), ()))
    sides, relations = links(node)
    if not relations:
        raise scope.error(f"expected a relation, found {scope.source(node)}", node)
    if relations == ["in"]:
        return _member(scope, arithmetic.expression(scope, sides[0]), sides[1])
    if other := next((part for part in node.parts[1::2] if part.text not in _SIGNS), None):
        advice = "give each range on its own" if other.text == "in" else r"write \lim"
        raise scope.error(f"{scope.source(other)} is not read in a chain; {advice}", other)
    return _chain([arithmetic.expression(scope, side).text for side in sides], relations)


def choice(scope: Scope, test: str, yes: Plain, no: Plain, node: Node) -> Plain:
    # Cases repeat their parts, so nested ones could grow exponentially.
    if len(test) + len(yes.text) + len(no.text) > MAX_TEXT_LENGTH:
        raise scope.error(f"written out, the formula is past the limit of {MAX_TEXT_LENGTH} characters", node)
    return call(scope.word("if", node), test, yes, no)


def counted(scope: Scope, test: Condition, node: Node) -> Plain:
    return choice(scope, test.text, ONE, Plain("0"), node)


def indicator(row: Row) -> Plain | None:
    """The indicator that starts here, if one does: 1_{x > 0}, 1\\{x > 0\\} or 1_{[0, 1]}(x)."""
    scope, head, fence = row.scope, row.next, row.peek(1)
    if head.nucleus.kind not in ("accented", "DIGIT", "LETTER") or head.nucleus.spelled not in _ONES:
        return None
    if head.sub and is_condition(head.sub):
        value = counted(scope, condition(scope, head.sub), head.node)
        return arithmetic.scripted(scope, value, row.take()._replace(sub=None))
    if not fence.brackets or not head._replace(sub=None).is_bare:
        return None
    content = arithmetic.inside(scope, fence.nucleus)
    if head.sub and _is_interval(head.sub):
        test = _member(scope, arithmetic.expression(scope, content), head.sub)
    elif not head.sub and is_condition(content) and not scope.has(head.nucleus.spelled):
        test = condition(scope, content)
    else:
        return None
    row.index += 2
    return arithmetic.scripted(scope, counted(scope, test, head.node), fence)


def _number(text: str) -> Fraction | None:
    return Fraction(text) if re.fullmatch(r"-?[0-9]{1,30}(?:\.[0-9]{1,30}|/[1-9][0-9]{0,30})?", text) else None


def _both_ways(test: Condition) -> list[tuple[str, set[int], str]]:
    forwards = [(left, _SIGNS[relation], right) for left, relation, right in test.links[:8]]
    return forwards + [(right, {-sign for sign in signs}, left) for left, signs, right in forwards]


def _are_apart(one: Condition, other: Condition) -> bool:
    """True only if no point meets both."""
    for (left, signs, right), (same, others, bound) in product(_both_ways(one), _both_ways(other)):
        lower, upper = _number(right), _number(bound)
        is_below = lower is not None and upper is not None and lower < upper and 1 not in signs and -1 not in others
        is_above = lower is not None and upper is not None and lower > upper and -1 not in signs and 1 not in others
        if left == same and (is_below or is_above or (right == bound and not signs & others)):
            return True
    return False


def _leave_nothing(tests: list[Condition]) -> bool:
    """True only if every point at which they have a value meets one of them."""
    if any(len(test.links) != 1 or " and " in test.text for test in tests):
        return False
    left, _, right = tests[0].links[0]
    ways = [[signs for one, signs, other in _both_ways(test) if (one, other) == (left, right)] for test in tests]
    return all(ways) and set().union(*(signs[0] for signs in ways)) == {-1, 0, 1}


def cases(scope: Scope, node: Node) -> Plain:
    """There is no value where no case applies, or where two apply and disagree."""
    rows, result = list(node.parts[1::2]), _NO_VALUE
    if len(rows) > MAX_CASES:
        raise scope.error(f"this is past the limit of {MAX_CASES} cases", node)
    if len(rows) > 1 and rows[-1].parts[-1].kind == "OTHERWISE":
        result = arithmetic.expression(scope, rows.pop().parts[0])
    if early := next((row for row in rows if row.parts[-1].kind == "OTHERWISE"), None):
        raise scope.error("'otherwise' must come last, after another case", early.parts[-1])
    values = [arithmetic.expression(scope, row.parts[0]) for row in rows]
    tests = [condition(scope, row.parts[-1]) for row in rows]
    for index in reversed(range(len(rows))):
        value = values[index]
        if result is _NO_VALUE and _leave_nothing(tests):
            result = value
            continue
        for later, test in zip(values[index + 1 :], tests[index + 1 :], strict=True):
            if later != values[index] and not _are_apart(tests[index], test):
                value = choice(scope, f"{test.closed} and {values[index].text} != {later.text}", _NO_VALUE, value, node)
        result = choice(scope, tests[index].text, value, result, node)
    return result
