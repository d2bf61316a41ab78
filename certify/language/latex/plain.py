"""Plain text for an expression, with brackets wherever the plain syntax needs them."""

from typing import NamedTuple

SUM, PRODUCT, POWER, ATOM = range(4)


class Plain(NamedTuple):
    text: str
    level: int = ATOM  # That of its loosest operator. A leading sign counts as a sum.

    def at(self, level: int) -> str:
        return self.text if self.level >= level else f"({self.text})"


ONE = Plain("1")


def call(name: str, *arguments: Plain | str) -> Plain:
    return Plain(f"{name}({', '.join(part if isinstance(part, str) else part.text for part in arguments)})")


def joined(left: Plain, symbol: str, right: Plain) -> Plain:
    if symbol in "+-":
        return Plain(f"{left.text} {symbol} {right.at(PRODUCT)}", SUM)
    if symbol == "^":
        return Plain(f"{left.at(ATOM)}^{right.at(ATOM)}", POWER)
    return Plain(f"{left.at(PRODUCT)}{symbol}{right.at(POWER)}", PRODUCT)


def negated(operand: Plain) -> Plain:
    return Plain(f"-{operand.at(PRODUCT)}", SUM)
