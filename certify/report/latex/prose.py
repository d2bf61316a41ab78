"""The account of a proof in sentences, each of which rests only on those before it."""

from collections.abc import Iterable
from dataclasses import replace as changed
from math import inf

from certify.kernel.statements import ANY, Range
from certify.kernel.terms import Term, var
from certify.report.latex.sentences import Math, Sentences
from certify.report.text.outline_points import SPECIAL, Point, in_use, omitted
from certify.report.text.outline_terms import tidied
from certify.report.text.outline_tree import Scope

_MOST_SENTENCES = 90  # About three pages.
_PARAGRAPH = 12  # steps
_LONG_IDENTITY = 150  # symbols
_NUMBERS = dict(enumerate(["two", "three", "four", "five", "six", "seven", "eight", "nine"], start=2))


def _is_settled(point: Point) -> bool:
    """Whether its last form shows the sign, so that one sentence can give both."""
    return point.kind == "plain" and (not point.parts or point.form is None)


class Prose(Sentences):
    """Tells the points down to a depth. Unless that is 0, it raises TooLong rather than run on for pages."""

    def __init__(self, variables: Iterable[str], depth: int) -> None:
        super().__init__(variables, _MOST_SENTENCES if depth else inf)
        self.depth = depth
        self.told: dict[Term, list[tuple[Scope, int]]] = {}

    def _identity(self, point: Point) -> str:
        is_long = point.form and tidied(point.term).size + point.form.size > _LONG_IDENTITY
        return " (the identity was checked by computer algebra)" if is_long and point.kind != "instance" else ""

    def _is_told(self, point: Point) -> bool:
        earlier = self.told.get(point.term, [])
        return not point.also and any(
            not signs & ~point.signs and set(scope) <= set(point.scope) for scope, signs in earlier
        )

    def tell(self, point: Point, level: int = 0, label: str = "", *, announces: bool = False) -> None:
        """Argue a point and state it. `label` numbers its cases."""
        outer = self.ambient
        if not point.is_simple and (level >= self.depth or self._is_told(point)):
            reason = "as shown above" if self._is_told(point) else omitted(point.steps)
            self.say(self._opening(), *self.claim(point), *self.where(point), f", {reason}")
        else:
            if announces and not point.is_simple and (point.defines or len(point.facts) > 1 and level > 0):
                self._announce(point, level)
            self._argue(point, level, label)
            self.ambient = outer
            self._conclude(point, label)
        if not point.is_rest:
            self.told.setdefault(point.term, []).append((in_use(point.scope, point.term.variables), point.signs))
        self.goes_on = True

    def _opening(self) -> str:
        return (
            "Also, "
            if self.goes_on and not self.text[-1].startswith("Also")
            else "Moreover, "
            if self.goes_on
            else "We have "
        )

    def _announce(self, point: Point, level: int) -> None:
        if self.goes_on and (point.steps > _PARAGRAPH or self.text[-1].startswith("Cases")):
            self.text.append("")
        if point.name:
            self.name(point.name)
        self.say("We show that " if level else "We must show that ", *self.claim(point), *self.where(point))
        self._enter(point.scope)

    def _enter(self, scope: Scope) -> None:
        """A new range of a variable takes the place of its old one."""
        names = {item.name for item in scope if isinstance(item, Range)}
        self.ambient = (*(item for item in self.ambient if isinstance(item, Term) or item.name not in names), *scope)

    def _support(self, points: Iterable[Point], level: int, label: str) -> None:
        for point in points:
            name = point.name
            needs_words = name and (name.function not in self.defined or (name.slopes and not name.at))
            if needs_words or not self._is_told(point):
                self.tell(point, level + 1, label, announces=True)

    def _argue(self, point: Point, level: int, label: str) -> None:
        self._support(point.facts, level, label)
        if not _is_settled(point) and point.kind != "void" and point.signs != ANY and (forms := self.forms(point)):
            sides = dict.fromkeys([self.name(point.name), *forms] if point.name else forms)
            if len(sides) > 1:
                equation = Math(self.setter.chain([item for side in sides for item in ("=", side)][1:]))
                opening = "Now " if point.facts else self._opening()
                self.say(opening, equation, *self.where(point), self._identity(point))
                self.goes_on = True
        if point.kind in ("cases", "induction"):
            self._cases(point, level, label)
        elif point.kind == "instance":
            self._generally(point.parts[0], level, label, is_wider=point.reason == [SPECIAL])
            self._support(point.parts[1:], level, label)
        else:
            self._support(point.parts, level, label)

    def _conclude(self, point: Point, label: str) -> None:
        opening = self._opening() if point.is_simple else "Hence "
        if point.kind == "void":
            scope = tuple(item for item in point.scope if item not in self.ambient)
            place = [" with ", *self.conditions(scope)] if scope else [" to consider"]
            self.say("There is no point", *place, ", ", *self.phrase(point.reason, point))
            return
        self.setter.bound = point.bound
        claim = [*self.claim(point, in_full=_is_settled(point)), *self.where(point)]
        reason, self.setter.bound = self.phrase(point.reason, point), ""
        if point.kind == "cases":
            between = " and " if len(point.parts) == 2 else "--"
            self.say(f"Cases {label}1{between}{label}{len(point.parts)} together give ", *claim)
        elif point.kind == "shape":
            joint = next(index for index, word in enumerate(reason) if word in (", ", " and "))
            self.say("As ", *reason[1:joint], " on this range", *reason[joint:], ", it follows that ", *claim)
        elif point.kind == "induction":
            self.say("By induction on ", *reason[1:], ", it follows that ", *claim)
        elif reason == ["part by part"]:
            self.say("Together these give ", *claim)
        else:
            opening = "Note that " if opening == "We have " and point.signs == ANY else opening
            self.say(opening, *claim, ", " * any(reason), *reason, self._identity(point) * _is_settled(point))

    def _cases(self, point: Point, level: int, label: str) -> None:
        outer = self.ambient
        if point.kind == "cases":
            self.say(f"We distinguish {_NUMBERS.get(len(point.parts), len(point.parts))} cases")
        for number, case in enumerate(point.parts, start=1):
            used = in_use(case.scope, case.term.variables)
            new = tuple(item for item in case.scope if item not in point.scope or (item in used and item not in outer))
            self.text.append("")
            self.goes_on = False
            if point.kind == "induction" and number == 1:
                self.text.append(r"\emph{Base case.}")
                new = ()
            elif point.kind == "induction":
                self.text.append(r"\emph{Induction step.}")
                new = self._suppose(point, case, new)
            elif case.is_rest:
                others = [" with ", *self.conditions(new)] if new else []
                self.say(rf"\emph{{Case {label}{number}:}} all other points", *others)
            else:
                self.say(rf"\emph{{Case {label}{number}:}} ", *self.conditions(new or case.scope))
            self._enter(new)
            self.tell(case, level + 1, f"{label}{number}.")
            self.ambient = outer
        self.text.append("")

    def _suppose(self, point: Point, step: Point, new: Scope) -> Scope:
        """The last hypothesis of an induction's step is the claim itself."""
        index, hypothesis = point.reason[-1], step.scope[-1]
        scope = [item for item in step.scope if item in new or (isinstance(item, Range) and var(item.name) is index)]
        place = self.conditions(tuple(item for item in scope if item is not hypothesis))
        if sum(isinstance(item, Range) for item in scope) == 1:
            place = ["an integer " if word == "integers " else word for word in place]
        named = step.name and self.signed([self.name(changed(step.name, at=()))], point.signs)
        self.say("Fix ", *place, ", and assume that ", *(named or self.conditions((hypothesis,))))
        return tuple(scope)

    def _generally(self, point: Point, level: int, label: str, *, is_wider: bool) -> None:
        """A point with a scope of its own, in which no hypothesis from outside is in force."""
        outer, self.ambient = self.ambient, ()
        if not point.is_simple and not self._is_told(point) and level + 1 < self.depth:
            scope = in_use(point.scope, point.term.variables)
            quantifier = [" for all ", *self.conditions(scope, every=True)] if scope else []
            self.say(
                "We show more generally that " if is_wider else "We show that ",
                *self.claim(point),
                *quantifier,
            )
            self.ambient = point.scope
            self._argue(point, level + 1, label)
            self.ambient = ()
            self._conclude(point, label)
            self.goes_on = True
        else:
            self.tell(point, level + 1, label)
        self.ambient = outer
