"""Text to terms, ranges and statements."""

from collections.abc import Callable, Iterable

from certify.kernel.errors import InputError, PastLimit
from certify.kernel.reader import MAX_CONDITIONS, MAX_VARIABLES
from certify.kernel.statements import Range, Statement
from certify.kernel.terms import FORMULAS, INFINITIES, INFINITY, MINUS_INFINITY, Term, var
from certify.language.binders import with_series_powers
from certify.language.grammar import Grammar
from certify.language.names import NOT_VARIABLES, as_variables
from certify.language.names import WORDS as WORDS
from certify.language.names import Macros as Macros
from certify.language.tokens import tokens


class _Parser(Grammar):
    def end(self, infinite: str) -> Term | None:
        """A range's end; None if it is the infinity with the given sign."""
        token, end = self.next, self.number(self.side())
        if end is (INFINITY if infinite == "-" else MINUS_INFINITY):
            raise self.error("the range is empty; put the lower end first", token)
        return None if end in INFINITIES else end

    def range(self) -> Range:
        token, example = self.next, "; a range is written 'x in [0, 1)' or, for integers, 'n in 2..100'"
        defined = self.macros.get(token.text, itself := var(token.text)) is not itself
        if token.kind != "name" or defined or token.text in NOT_VARIABLES:
            raise self.error(f"{token.text!r} cannot name a variable{example}")
        self.index += 1
        self.expect("in", advice=example)
        if any(later.text == ".." for later in self.tokens):
            # Otherwise 0...10 would end at .10, and 0.0..1.0 would hold two points: far less than the writer meant.
            if decimal := next((part for part in self.tokens if part.kind == "number" and "." in part.text), None):
                raise self.error(f"a range of integers has two dots and no decimal point{example}", decimal)
            lo, _, hi = self.end("-"), self.expect("..", advice=example), self.end("+")
            return Range(token.text, lo, hi, lo is None, hi is None, integer=True)
        opener, lo = self.expect("[", "(", "]", advice=example), self.end("-")
        _, hi, closer = self.expect(",", advice=example), self.end("+"), self.expect("]", ")", "[", advice=example)
        return Range(token.text, lo, hi, opener != "[" or lo is None, closer != "]" or hi is None)


def parse_term(text: str, macros: Macros | None = None, declared: Iterable[str] | None = None) -> Term:
    """Read an expression. If `declared` is given, any other variable is an error."""
    parser = _Parser(text, macros, declared)
    term = parser.number(parser.sum())
    parser.finish()
    return term


def parse_range(text: str, macros: Macros | None = None, declared: Iterable[str] | None = None) -> Range:
    parser = _Parser(text, macros, declared)
    bounds = parser.range()
    parser.finish()
    return bounds


def require_declared(terms: Iterable[Term], names: Iterable[str], reread: Callable[[], object]) -> None:
    """Macros may bind variables or bring their own, so look at the result, and read again only to find the column."""
    unknown = sorted({name for term in terms for name in term.variables} - set(names))
    if unknown:
        reread()
        raise InputError(f"{unknown[0]} has no range; give one first, such as '{unknown[0]} in [0, 1]'")


def parse_ranges(texts: Iterable[str], macros: Macros | None = None) -> tuple[Range, ...]:
    """Read ranges of distinct variables, each of whose ends uses earlier variables only."""
    ranges: dict[str, Range] = {}
    for text in texts:
        bounds = parse_range(text, macros)
        require_declared(bounds.ends, ranges, lambda: parse_range(text, macros, ranges))  # noqa: B023
        if bounds.name in ranges:
            raise InputError(f"{bounds.name} has two ranges; give it one")
        if len(ranges) == MAX_VARIABLES:
            raise PastLimit(f"a claim is limited to {MAX_VARIABLES} variables")
        ranges[bounds.name] = bounds
    return tuple(ranges.values())


def parse_claim(claim: str, macros: Macros | None = None, declared: Iterable[str] | None = None) -> Statement:
    """Read a chain of relations, or several joined by `and` and `or`, without ranges."""
    parser = _Parser(claim, macros, declared)
    first = parser.side()
    if parser.next.text not in FORMULAS:
        parser.finish()
    statement = parser.claim(first)
    parser.finish()
    return statement


def is_condition(text: str) -> bool:
    """Where both may stand, a condition is told from a range by its relation."""
    words = [token.text for token in tokens(text)]
    return words[1:2] != ["in"] and not FORMULAS.keys().isdisjoint(words)


def ranged_names(texts: Iterable[str]) -> frozenset[str]:
    return frozenset(tokens(text)[0].text for text in texts if not is_condition(text))


def with_ranged_words(macros: Macros | None, ranges: Iterable[str]) -> Macros:
    """A word such as gamma that has a range means that variable."""
    return {**as_variables(WORDS & ranged_names(ranges)), **(macros or {})}


def parse_statement(
    claim: str | Statement,
    ranges: Iterable[str] = (),
    macros: Macros | None = None,
    given: Iterable[str | Statement] = (),
) -> Statement:
    """Read a claim, its ranges and its conditions, or those that are still text. Every variable must have a range."""
    macros = with_ranged_words(macros, ranges := list(ranges))
    domain = parse_ranges(ranges, macros)
    names = [bounds.name for bounds in domain]

    def read(text: str | Statement) -> Statement:
        bare = parse_claim(text, macros, None if macros else names) if isinstance(text, str) else text
        require_declared(bare.sides, names, lambda: isinstance(text, str) and parse_claim(text, macros, names))
        return bare

    bare, conditions = read(claim), tuple(read(text).formula for text in given)
    if len(conditions) > MAX_CONDITIONS:
        raise PastLimit(f"a claim is limited to {MAX_CONDITIONS} conditions")
    return with_series_powers(Statement(bare.sides, bare.relations, domain, conditions))
