"""A place in a row of operators and factors."""

from collections.abc import Sequence

from certify.language.latex.names import Factor, Scope
from certify.language.latex.tree import Node


class Row:
    def __init__(self, scope: Scope, items: Sequence[Factor], node: Node) -> None:
        self.scope, self.items, self.index = scope, list(items), 0
        self.end = Factor(end := Node("end", "", node.end, node.end), end)
        # Each variable whose binder has ended with nothing to show it, with that binder and how many uses came before.
        self.ended: list[tuple[str, Node, int]] = []

    def peek(self, ahead: int = 0) -> Factor:
        return self.items[self.index + ahead] if self.index + ahead < len(self.items) else self.end

    @property
    def next(self) -> Factor:
        return self.peek()

    @property
    def last(self) -> Factor:
        return self.items[self.index - 1]

    def take(self) -> Factor:
        self.index += 1
        return self.last

    def accept(self, *symbols: str) -> str:
        return self.take().nucleus.text if self.next.is_a("OPERATOR", *symbols) else ""

    @property
    def juxtaposed(self) -> bool:
        return self.next.nucleus.kind not in ("OPERATOR", "end")

    @property
    def gap(self) -> str:
        """The spacing commands before the next factor."""
        return self.scope.tex[self.last.node.end : self.next.node.start].strip("{} \t\r\n")

    def since(self, first: Factor) -> str:
        return self.scope.source(first.node, self.last.node)


def _is_sign(item: Factor) -> bool:
    return item.is_a("OPERATOR", "+", "-")


def flattened(scope: Scope, node: Node) -> list[Factor]:
    """The items of a row. Braces are not seen in print, so they are dropped, or refused if that changes the meaning."""
    items, result = [scope.factor(item) for item in node.items], list[Factor]()
    for index, item in enumerate(items):
        inside = item.nucleus.parts[1:-1]
        if not (item.is_a("group") and item.is_bare) or (inside and inside[0].kind != "row"):
            result.append(item)
            continue
        parts = flattened(scope, inside[0]) if inside else []
        before, after = result[-1:], items[index + 1 : index + 2]
        is_term = all(part.is_a("OPERATOR", "+") for part in before) and all(map(_is_sign, after))
        is_signed = bool(parts) and _is_sign(parts[0]) and not all(part.is_a("OPERATOR") for part in before)
        is_operand = any(part.is_a("OPERATOR", "/") or part.is_a("FUNCTION") for part in before)
        has_operator = any(part.is_a("OPERATOR") for part in parts[1:])
        if not is_term and (is_signed or any(map(_is_sign, parts[1:])) or (is_operand and has_operator)):
            text = scope.source(inside[0])
            raise scope.ambiguous(f"({text})", f"{text} with no braces, as it is printed", item.node)
        result += parts
    return result
