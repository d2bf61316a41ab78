"""One case of a claim: values for its variables, and what the kernel makes of the claim there."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from numbers import Rational
from operator import ge, gt, le, lt
from typing import Any, NamedTuple

from certify.claims.methods import Claim
from certify.claims.outcomes import STRONGEST_FIRST, ClaimOutcome, Verdict
from certify.claims.second_opinion import confirms
from certify.kernel.errors import InputError
from certify.kernel.numbers import Enclosure, fraction_text
from certify.kernel.points import Decision, decide
from certify.kernel.statements import Range, Statement
from certify.kernel.terms import Term, call, num, var
from certify.language.definitions import defined_names, variables
from certify.language.grammar import stating
from certify.language.names import WORDS
from certify.language.numbers import exact
from certify.language.tokens import tokens

Row = dict[str, Fraction | Enclosure]
Supplied = Mapping[str, object] | Iterable[Mapping[str, object]] | None

ON_AN_EDGE = "it is not decided whether the ranges and conditions hold"
# With a box among the values, the kernel stops at hundreds of bits and does not go on to tens of thousands.
_UNUSED_BOX: Row = {"unused box": Enclosure(Fraction(0), Fraction(1))}
_BUDGET_AT_A_POINT, _BRIEF_BUDGET = 300_000, 30_000
_COMPARED: dict[str, Callable[[Any, Any], bool | None]] = {"<": lt, "<=": le, ">": gt, ">=": ge}


class Case(NamedTuple):
    verdict: Verdict
    row: Row
    sides: tuple[Enclosure | None, ...] = ()
    reason: str = ""


def rows(claim: Claim, point: Row, supplied: Supplied) -> Iterator[Row]:
    """The point, joined with each row that a function of values returned for it."""
    names = None
    for row in [supplied] if isinstance(supplied, Mapping) else supplied or ():
        if not isinstance(row, Mapping):
            raise InputError("a function of values returns a dictionary, several dictionaries, or None")
        if names != (names := frozenset(row)):
            _require_free(claim, frozenset(point), names)
        yield point | {name: _value(name, value) for name, value in row.items()}


def bare_words(claim: Claim) -> set[str]:
    """The words that a claim uses as variables, and that a function of values must therefore supply."""
    words = [token.text for token in tokens(claim.text)]
    return {word for word, after in pairwise(words) if word in WORDS - {"and", "or"} and after != "("}


@lru_cache(maxsize=256)
def _require_free(claim: Claim, axes: frozenset[str], supplied: frozenset[str]) -> None:
    """The claim was read before these names were known. It must mean the same with them."""
    known = axes | bare_words(claim)
    if clash := sorted((axes | defined_names(claim.macros(known))) & supplied):
        raise InputError(f"{clash[0]} is an axis or a definition, so a function of values cannot supply it")
    if claim.expand(declared=known) != claim.expand(declared=known | supplied):
        word = min(supplied & WORDS)
        raise InputError(f"{word} is supplied, and is also a function; give it a range, or write {word}*(...)")


def _value(name: str, value: object) -> Fraction | Enclosure:
    if type(value) is Fraction:
        return value
    if isinstance(value, Enclosure):
        if not (isinstance(value.lo, Rational) and isinstance(value.hi, Rational)):
            raise InputError(f"the ends of the enclosure of {name} must be exact")
        lo, hi = exact(value.lo), exact(value.hi)
        return lo if lo == hi else Enclosure(lo, hi)
    if isinstance(value, Rational | str):
        return exact(value, name)
    raise InputError(f"{name} must be an integer, a Fraction or an Enclosure, not a {type(value).__name__}")


def names_in(bounds: Range) -> set[str]:
    return {bounds.name, *variables(bounds.ends)}


def within(ranges: Sequence[Range], row: Row) -> bool | None:
    """Whether the row lies in the ranges. A later range is read only where the earlier ones hold."""
    for bounds in ranges:
        value, known = var(bounds.name), row.get(bounds.name)
        tests = [(bounds.lo, "<" if bounds.lo_open else "<="), (bounds.hi, ">" if bounds.hi_open else ">=")]
        if bounds.integer and not (isinstance(known, Fraction) and known.denominator == 1):
            tests.append((call("floor", value), "="))
        for end, relation in tests:
            if end is None:
                continue
            limit = end.value if end.op == "num" else row.get(end.name) if end.op == "var" else None
            if type(limit) is type(known) is Fraction:
                holds = _COMPARED[relation](limit, known)
            else:
                test = Statement((end, value), (relation,))
                holds = _holds(test, tuple(_needed(test, row).items()))
            if not holds:
                return holds
    return True


@lru_cache(maxsize=256)  # The rows of one point mostly share the values that a range speaks of.
def _holds(test: Statement, values: tuple[tuple[str, Fraction | Enclosure], ...]) -> bool | None:
    return decided(test, dict(values)).holds


def meets(conditions: Iterable[Term], row: Row) -> bool | None:
    """Whether each condition has a value and holds at the row."""
    found: bool | None = True
    for formula in conditions:
        test = stating(formula)
        decision = decided(test, _needed(test, row))
        if decision.undefined or decision.holds is False:
            return False
        found = found and decision.holds
    return found


def _needed(statement: Statement, row: Row) -> Row:
    names = variables(statement.sides)
    if missing := sorted(names - row.keys()):
        raise InputError(f"{missing[0]} has no value; define it, give it an axis, or supply it by a function")
    return {name: value for name, value in row.items() if name in names}


def decided(statement: Statement, values: Row, budget: int = _BUDGET_AT_A_POINT) -> Decision:
    """By evaluation or, where that cannot settle a sum, an integral, a limit or a root, by a proof at the point."""
    decision = decide(statement, values)
    if decision.holds is not None or decision.undefined or not any(side.height for side in statement.sides):
        return decision
    exact_values = {name: num(value) for name, value in values.items() if isinstance(value, Fraction)}
    if len(exact_values) < len(values):
        return decision
    from certify.prover.api import prove_statement

    here = Statement(statement.sides, statement.relations).at(exact_values)
    verdict = prove_statement(here, budget=budget).verdict
    return Decision({"proved": True, "refuted": False}.get(verdict), verdict == "undefined", decision.sides)


def admits(ranges: Sequence[Range], conditions: Iterable[Term], row: Row) -> bool | None:
    inside = within(ranges, row)
    if inside is False or (met := meets(conditions, row)) is False:
        return False
    return inside and met


def known_at(statement: Statement, point: Row) -> tuple[list[Range], list[Term]]:
    """The ranges and conditions that need no supplied value."""
    ranges = [bounds for bounds in statement.ranges if names_in(bounds) <= point.keys()]
    return ranges, [formula for formula in statement.given if formula.variables <= point.keys()]


def judge(statement: Statement, row: Row, *, twice: bool = True, briefly: bool = False) -> Case | None:
    """None if the row is outside the domain. With `twice`, mpmath must agree. `briefly` gives up early on a tie."""
    inside = admits(statement.ranges, statement.given, row)
    if not inside:
        return None if inside is False else Case("undecided", row, reason=ON_AN_EDGE)
    values, is_plain = _needed(statement, row), not any(side.depth for side in statement.sides)
    budget = _BRIEF_BUDGET if briefly else _BUDGET_AT_A_POINT
    holds, undefined, sides = decided(statement, values | _UNUSED_BOX if briefly and is_plain else values, budget)
    if undefined:
        return Case("undefined", row, reason="a side has no value")
    if holds is None or (is_plain and None in sides):
        overlap = "the sides overlap (between enclosures, state a tolerance)"
        return Case("undecided", row, sides, overlap if is_plain else "neither evaluation nor a proof decides it")
    if twice and not confirms(statement, values, holds, sides):
        return Case("undecided", row, sides, "mpmath cannot confirm Arb's answer")
    return Case("certified", row, sides) if holds else Case("refuted", row, sides, "it fails")


def rank(found: Case | ClaimOutcome) -> int:
    return STRONGEST_FIRST.index(found.verdict)


def described(row: Row) -> dict[str, str]:
    return {
        name: fraction_text(value)
        if isinstance(value, Fraction)
        else f"[{fraction_text(value.lo)}, {fraction_text(value.hi)}]"
        for name, value in row.items()
    }


def listed(where: Mapping[str, str], longest: int = 30) -> str:
    return ", ".join(f"{name} = {text}" for name, text in where.items() if len(text) <= longest) or "its only point"
