"""A claim or an expression as it was typed, with its ranges, conditions and definitions.

The plain syntax is tried first, so what it can read means that, and costs no more.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import NamedTuple

from certify.kernel.domains import Domain
from certify.kernel.errors import InputError, PastLimit
from certify.kernel.reader import read_statement
from certify.kernel.statements import Range, Statement
from certify.kernel.terms import ZERO, Term
from certify.language.binders import anywhere, with_series_powers
from certify.language.definitions import read_definitions, variables
from certify.language.names import Macros
from certify.language.parser import (
    parse_claim,
    parse_ranges,
    parse_statement,
    parse_term,
    ranged_names,
    require_declared,
)

MAX_SENTENCE_LENGTH = 10_000
# These are printed for a chain in a condition even beside a variable so named. Only the kernel tells the two apart.
_PRINTED_WORDS = {"and", "or"}

_Reading = tuple[Statement, Macros]
_Reader = Callable[[str, Sequence[str], Sequence[str], Sequence[str]], _Reading]


class Expression(NamedTuple):
    term: Term
    ranges: tuple[Range, ...]
    given: tuple[Term, ...]


def _claim(
    text: str | Statement, ranges: Sequence[str], given: Sequence[str | Statement], let: Sequence[str]
) -> _Reading:
    names = ranged_names(ranges)
    differentiates = "diff" not in names and any("diff(" in part for part in (text, *given) if isinstance(part, str))
    macros = read_definitions(tuple(let), names) if let or differentiates else {}
    return parse_statement(text, ranges, macros, given), macros


def _expression(
    free: list[str], text: str, ranges: Sequence[str], given: Sequence[str], let: Sequence[str]
) -> _Reading:
    macros = read_definitions(tuple(let), ranged_names(ranges).union(free))
    domain = parse_ranges(ranges, macros)
    names = [*(bounds.name for bounds in domain), *free]
    term, conditions = parse_term(text, macros), tuple(parse_claim(part, macros).formula for part in given)
    require_declared([term, *conditions], names, lambda: parse_term(text, macros, names))
    return with_series_powers(Statement((term,), (), domain, conditions)), macros


def _as_printed(text: str) -> tuple[str, list[str], list[str]]:
    """A statement's parts stand two spaces apart, so no variable's name can be taken for one of these words."""
    text, _, given = text.partition("  given ")
    claim, _, ranges = text.partition("  for ")
    return claim, ranges.split("; ") if ranges else [], given.split("; ") if given else []


def _require_zero_harmless(statement: Statement, name: str, is_claim: bool) -> None:
    """Writers differ on whether ℕ and ℝ₊ hold 0. It is no matter if 0 is ruled out, or the claim plainly holds at 0."""
    own = next(bounds for bounds in statement.ranges if bounds.name == name)
    others = [bounds.at({name: ZERO}) for bounds in statement.ranges if bounds is not own]
    at_zero = statement.at({name: ZERO})
    free = variables((*at_zero.sides, *at_zero.given)) - {bounds.name for bounds in others}
    domain = Domain([*anywhere(free), *others])
    if any(not domain.signs(term) & signs for term, signs in own.membership(ZERO)):
        return
    if any(domain.truth(condition) is False for condition in at_zero.given):
        return
    if not is_claim or not all(domain.shows(*condition) for condition in at_zero.conditions):
        without = f"{name} >= 1" if own.integer else f"{name} > 0"
        raise InputError(f"writers differ on whether {name} may be 0 here; add '{name} >= 0' or '{without}'")


def _read(
    read: _Reader, text: str, ranges: list[str], given: list[str], let: list[str], free: Sequence[str] = ()
) -> _Reading:
    printed = [_as_printed(text)] if "  for " in text or "  given " in text else []
    for claim, own_ranges, own_given in [(text, [], []), *printed]:
        try:
            if read is _claim and not (ranges or given or let) and _PRINTED_WORDS & ranged_names(own_ranges):
                return read_statement(claim, own_ranges, own_given), {}
            return read(claim, own_ranges + ranges, own_given + given, let)
        except PastLimit:
            raise
        except InputError as error:
            failure = error
    if sum(map(len, [text, *ranges, *given, *let])) > MAX_SENTENCE_LENGTH:
        raise failure
    from certify.language.sentences.plain import plain_texts

    plain = plain_texts(text, ranges, given, let, free)
    statement, macros = read(plain.claim, plain.ranges, plain.given, plain.let)
    for name in plain.may_lack_zero:
        _require_zero_harmless(statement, name, read is _claim)
    return statement, macros


def _text(part: str | Statement) -> str:
    return part if isinstance(part, str) else part.claim


def read_claim(
    text: str | Statement, ranges: Iterable[str] = (), given: Iterable[str | Statement] = (), let: Iterable[str] = ()
) -> tuple[Statement, Macros]:
    """The statement, and the names that hints to it may use. Of a `Statement`, only the claim is taken."""
    ranges, given, let = list(ranges), list(given), list(let)
    if not all(isinstance(part, str) for part in (text, *given)):
        try:
            return _claim(text, ranges, given, let)
        except PastLimit:
            raise
        except InputError:
            pass
    return _read(_claim, _text(text), ranges, list(map(_text, given)), let)


def read_expression(
    text: str, ranges: Iterable[str] = (), given: Iterable[str] = (), let: Iterable[str] = (), free: Iterable[str] = ()
) -> Expression:
    """The variables that are `free` need no range."""
    free = list(free)
    whole, _ = _read(partial(_expression, free), text, list(ranges), list(given), list(let), free)
    return Expression(whole.sides[0], whole.ranges, whole.given)
