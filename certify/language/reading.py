"""A claim or an expression as it was typed, with its ranges, conditions and definitions."""

from collections.abc import Iterable
from typing import NamedTuple

from certify.kernel.statements import Range, Statement
from certify.kernel.terms import Term
from certify.language.binders import with_series_powers
from certify.language.definitions import read_definitions
from certify.language.names import Macros
from certify.language.parser import (
    parse_claim,
    parse_ranges,
    parse_statement,
    parse_term,
    ranged_names,
    require_declared,
)


class Expression(NamedTuple):
    term: Term
    ranges: tuple[Range, ...]
    given: tuple[Term, ...]


def read_claim(
    text: str | Statement, ranges: Iterable[str] = (), given: Iterable[str | Statement] = (), let: Iterable[str] = ()
) -> tuple[Statement, Macros]:
    """The statement, and the names that hints to it may use."""
    ranges, let = list(ranges), tuple(let)
    macros = read_definitions(let, ranged_names(ranges)) if let else {}
    return parse_statement(text, ranges, macros, given), macros


def read_expression(
    text: str, ranges: Iterable[str] = (), given: Iterable[str] = (), let: Iterable[str] = (), free: Iterable[str] = ()
) -> Expression:
    """The variables that are `free` need no range."""
    ranges, free = list(ranges), list(free)
    macros = read_definitions(tuple(let), ranged_names(ranges).union(free))
    domain = parse_ranges(ranges, macros)
    names = [*(bounds.name for bounds in domain), *free]
    term, conditions = parse_term(text, macros), tuple(parse_claim(part, macros).formula for part in given)
    require_declared([term, *conditions], names, lambda: parse_term(text, macros, names))
    whole = with_series_powers(Statement((term,), (), domain, conditions))
    return Expression(whole.sides[0], whole.ranges, whole.given)
