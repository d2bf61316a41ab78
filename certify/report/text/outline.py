"""The account of a proof as a short outline.

Each line states a goal and how it is shown; the lines indented under it show what that takes.
"""

from collections.abc import Iterator, Mapping
from typing import Any

from certify.kernel.statements import ANY, Range
from certify.kernel.terms import FORMULAS, ZERO, Term, var
from certify.report.text.outline_account import account
from certify.report.text.outline_points import (
    Letters,
    Name,
    Phrase,
    Point,
    Sign,
    in_use,
    omitted,
)
from certify.report.text.outline_terms import LONGEST_TERM, collected, lettered, readable, sign_text
from certify.report.text.outline_tree import Scope

MAX_LINES, _MAX_DEPTH = 24, 10


def _range_text(bounds: Range) -> str:
    if bounds.lo is not None and bounds.lo is bounds.hi and not (bounds.lo_open or bounds.hi_open):
        return f"{bounds.name} = {readable(bounds.lo)}"
    lo, hi = (readable(end) if end else infinite for end, infinite in ((bounds.lo, "-inf"), (bounds.hi, "inf")))
    between = f"{'[('[bounds.lo_open]}{lo}, {hi}{'])'[bounds.hi_open]}"
    return f"{bounds.name} in {f'{lo}..{hi}' if bounds.integer else between}"


def _scope_text(point: Point, said: Scope) -> str:
    if point.is_rest:
        return " elsewhere"
    names = point.term.variables.union(point.form.variables if point.form else ())
    new = [item for item in (point.scope if point.kind == "void" else in_use(point.scope, names)) if item not in said]
    ranges = ", ".join(_range_text(item) for item in new if isinstance(item, Range))
    given = "; ".join(readable(item) for item in new if isinstance(item, Term))
    return f" for {ranges}" * bool(ranges) + f" given {given}" * bool(given)


class _Writer:
    """Writes the points down to a depth."""

    def __init__(self, variables: set[str], depth: int) -> None:
        self.letters, self.depth = Letters(variables), depth

    def name(self, name: Name) -> str:
        text, along = self.letters[name.function], [variable for variable, _ in name.slopes]
        text += "'" * len(along) if len(name.function.variables) < 2 else "_" * bool(along) + "".join(along)
        text += f"({', '.join(map(readable, name.arguments))})" * bool(name.at and name.arguments)
        if name.limit is None:
            return text
        variable, end, is_lower = name.limit
        place = f"{readable(end)}, {'right' if is_lower else 'left'}" if end else "-inf" if is_lower else "inf"
        return f"limit({text}, {variable}, {place})"

    def lettered(self, term: Term, point: Point) -> Term:
        letters = {part: var(self.name(name)) for part, name in point.letters.items()}
        return collected(lettered(term, letters), combines=point.form is None)

    def phrase(self, phrase: Phrase, point: Point) -> Iterator[str]:
        for piece in phrase:
            if isinstance(piece, Sign):
                yield from self.phrase([piece.term], point)
                yield sign_text(piece.term if isinstance(piece.term, Term) else ZERO, piece.signs)
            elif isinstance(piece, Name):
                is_new = piece.function not in self.letters and piece == Name(piece.function)
                yield self.name(piece) + f" = {readable(piece.function.term)}" * is_new
            else:
                yield piece if isinstance(piece, str) else readable(self.lettered(piece, point))

    def claim(self, point: Point, is_cut: bool, is_top: bool) -> str:
        """A rewritten form is the point of the argument, and a derivative saves the reader working it out."""
        forms = [self.name(point.name)] if point.name else []
        if not point.name or (point.defines and is_top):
            forms.append(readable(point.term))
        is_derivative = point.name and point.name.slopes and point.name.slopes[-1][1] is point.term and is_top
        if (form := point.form or (point.term if is_derivative else None)) and not is_cut:
            form = self.lettered(form, point)
            fits = form.size <= LONGEST_TERM and len(str(form)) <= LONGEST_TERM
            forms += [str(form)] * (fits and form is not ZERO and form.op not in FORMULAS and str(form) not in forms)
        others = "".join(self.phrase([piece for sign in point.also for piece in (" and ", Sign(*sign))], point))
        return " = ".join(forms) + sign_text(point.term, point.signs) + others

    def lines(self, point: Point, above: Point | None = None, level: int = 0) -> Iterator[str]:
        facts = [fact for fact in point.facts if not fact.is_routine]
        parts = [part for part in point.parts if point.kind in ("cases", "induction", "shape") or _is_news(part, point)]
        is_cut = level >= self.depth and bool(facts or parts)
        is_top = above is None or above.name != point.name or above.letters.get(point.term) == point.name
        said = above.scope if above else ()
        if above and above.kind == "shape" and point.name and not (point.name.at or point.name.limit):
            said = point.scope  # A derivative is taken inside the range.
        scope = _scope_text(point, said)
        claim = f"No point is left{scope}" if point.kind == "void" else self.claim(point, is_cut, is_top) + scope
        if is_cut:
            yield f"{'  ' * level}{claim}, {omitted(point.steps)}."
            return
        how = "".join(self.phrase(point.reason, point)) or ("since" if facts or parts else "by inspection")
        if facts and parts:
            how += f", given the first {'point' if len(facts) == 1 else f'{len(facts)} points'} below"
        yield f"{'  ' * level}{claim}, {how}{':' if facts or parts else '.'}"
        for part in facts + parts:
            yield from self.lines(part, point, level + 1)


def _is_news(part: Point, whole: Point) -> bool:
    """What is said of each term of a sum, or of a part of a formula, is worth a line however easy."""
    if part.signs == ANY:
        return not part.is_routine
    return not part.is_routine or part.scope != whole.scope or whole.term.op in FORMULAS or part is whole.parts[-1]


def outline(certificate: Mapping[str, Any]) -> list[str]:
    """The lines of the outline of an accepted certificate's proof, if it has one, as deep as fits in MAX_LINES."""
    points, variables = account(certificate)
    for depth in range(_MAX_DEPTH, -1, -1):
        writer = _Writer(variables, depth)
        lines = [line for point in points if point.signs != ANY for line in writer.lines(point)]
        if len(lines) <= MAX_LINES:
            return lines
    return [*lines[: MAX_LINES - 1], f"... and {len(lines) - MAX_LINES + 1} more relations."]
