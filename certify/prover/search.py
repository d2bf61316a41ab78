"""The bookkeeping of a proof search: budgets, memory, and the ways in which steps combine."""

import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache, partial
from itertools import chain
from typing import Any

from flint import arb

from certify.kernel.domains import Domain
from certify.kernel.errors import InputError, Rejected
from certify.kernel.normal import Normaliser, normal_forms
from certify.kernel.quotients import Form
from certify.kernel.rules import Goal, apply
from certify.kernel.statements import ANY, NEGATIVE, NULL, POSITIVE, SIGN_NAMES, Condition, Range, Statement, condition
from certify.kernel.terms import Term, subterms, var
from certify.prover import numeric
from certify.prover.forms import Steering

Proof = list[dict[str, Any]]
Method = Callable[[Goal], Proof]
SIGN_TEXT = {signs: text for text, signs in SIGN_NAMES.items()}
# Each level takes about a dozen of Python's thousand stack frames.
MAX_DEPTH = 40
# Most goals that can be proved at all take less work than this.
_SHORT_TURN = 20_000


class Failed(Exception):
    """This way of proving the goal did not work, or used up its share of the budget."""


class OutOfTime(Exception):
    """The backstop: the whole search ends."""


class Likely(partial[Proof]):
    """An attempt that loses nothing, and so gets most of the budget at once."""


def _well_formed(ranges: Sequence[Range], *terms: Term) -> bool:
    names = [bounds.name for bounds in ranges]
    ordered = all(end.variables <= set(names[:index]) for index, bounds in enumerate(ranges) for end in bounds.ends)
    return ordered and all(term.variables <= set(names) for term in terms)


class Search:
    """A unit of work is about one interval operation. Every step is applied by the kernel as it is made."""

    def __init__(self, strategy: Callable[["Search", Goal], Proof], deadline: float | None) -> None:
        self.strategy, self.deadline = strategy, deadline
        self.spent = self.limit = 0.0
        self.trail: list[str] = []
        self.lemmas: Sequence[Statement] = ()
        self.stuck_at: dict[str, Any] | None = None
        # Told of each place where some goal may be false. It may end the search.
        self.lookout: Callable[[numeric.Place], None] | None = None
        self.touches: dict[Term, list[numeric.Place]] = {}
        self.bisections: dict[object, Any] = {}
        self.depth = self._cut_short = 0
        self._proved: dict[object, Proof] = {}
        self._failed: dict[object, float] = {}
        self._sampled: set[object] = set()
        self._signs: dict[object, int] = {}
        self._columns = lru_cache(maxsize=4)(lambda *domain: dict[Term, list[arb]]())
        self._forms: dict[object, tuple[Normaliser, list[Form]]] = {}

    def charge(self, work: float) -> None:
        self.spent += work
        if self.deadline is not None and time.monotonic() > self.deadline:
            raise OutOfTime
        if self.spent > self.limit:
            self._cut_short += 1
            raise Failed

    def report(self, place: numeric.Place) -> None:
        if self.lookout is not None:
            self.lookout(place)

    def watched(self, lookout: Callable[[numeric.Place], None], method: Callable[[], Proof]) -> Proof:
        self.lookout = lookout
        try:
            return method()
        finally:
            self.lookout = None

    def within(self, work: float, method: Callable[[], Proof]) -> Proof | None:
        """Try a method on at most this much work."""
        before, self.limit = self.limit, self.spent + work
        try:
            return method()
        except (Failed, InputError, Rejected, RecursionError):
            return None
        finally:
            self.limit = before

    def first(self, methods: Iterable[Callable[[], Proof]], share: float = 0.6) -> Proof:
        """The first method to succeed. Each gets a short turn; then those that ran out get a share of what is left."""
        unfinished = []
        for method in methods:
            self.charge(1)
            left, cuts = self.limit - self.spent, self._cut_short
            turn = left * share if share == 1 else max(left * 0.05, min(left * share, _SHORT_TURN))
            turn = left * 0.9 if isinstance(method, Likely) else turn
            if (proof := self.within(turn, method)) is not None:
                return proof
            if self._cut_short > cuts:
                unfinished.append((method, turn))
        for index, (method, turn) in enumerate(unfinished):
            self.charge(1)
            longer = (self.limit - self.spent) * (share if unfinished[index + 1 :] else 1)
            if longer > 2 * turn and (proof := self.within(longer, method)) is not None:
                return proof
        raise Failed

    def prove(self, goal: Goal) -> Proof:
        self.charge(len(subterms(goal.term)) + 10)
        if goal.domain.shows(goal.term, goal.signs):
            return [{"rule": "enclose"}]
        key, allowance = (goal.domain.ranges, goal.term, goal.signs), self.limit - self.spent
        with_facts = (key, tuple(goal.domain.facts.items()), goal.domain.given)
        if with_facts in self._proved:
            return self._proved[with_facts]
        if self.depth >= MAX_DEPTH or not self.plausible(goal):
            raise Failed
        if allowance <= 1.5 * self._failed.get(with_facts, 0):
            self._cut_short += 1
            raise Failed
        # Recorded now, so that the goal cannot come up again as its own subgoal.
        self._failed[with_facts] = allowance
        self.depth += 1
        try:
            self._proved[with_facts] = self.strategy(self, goal)
        finally:
            self.depth -= 1
        return self._proved[with_facts]

    def points(self, domain: Domain) -> list[numeric.Place]:
        """Sample points that meet the hypotheses. The first look at them is paid for."""
        for hypothesis in (h for h in domain.given if (domain.ranges, h) not in self._sampled):
            self._sampled.add((domain.ranges, hypothesis))
            solved = hypothesis.op == "=" and not hypothesis.height
            self.charge(20 * len(domain.ranges) * numeric.cost(hypothesis) * (4 if solved else 1))
        if domain.given and (domain.ranges, domain.given) not in self._sampled:
            self._sampled.add((domain.ranges, domain.given))
            self.charge(30 * len(domain.ranges) * len(domain.given))
        return numeric.points(domain)

    def seen_signs(self, domain: Domain, term: Term) -> int:
        """The signs at the sample points. NULL only for an exact zero; ANY if an ordinary point has no value."""
        key = (domain.ranges, domain.given, term)
        if key not in self._signs:
            places = self.points(domain)
            self.charge(len(places) * numeric.cost(term))
            values = numeric.columns(term, places, self._columns(domain.ranges, domain.given))
            signs = sum({numeric.sign(value) or (NULL if value.is_zero() else 0) for value in values})
            broken = sum(not value.is_finite() for value in values[:11]) > min(2, len(values) - 1) >= 0
            self._signs[key] = ANY if broken and not term.height else signs
        return self._signs[key]

    def direction(self, domain: Domain, term: Term) -> int:
        """POSITIVE or NEGATIVE if the samples have that sign where they are not zero, and otherwise 0."""
        signs = self.seen_signs(domain, term) & ~NULL
        return signs if signs in (POSITIVE, NEGATIVE) else 0

    def plausible(self, goal: Goal) -> bool:
        if not goal.term.variables and not goal.domain.given:
            return True
        return not self.seen_signs(goal.domain, goal.term) & ~goal.signs

    def forms(self, domain: Domain, *terms: Term, kind: type[Normaliser] = Steering) -> tuple[Normaliser, list[Form]]:
        key = (domain.ranges, tuple(domain.facts.items()), domain.given, terms, kind)
        if key not in self._forms:
            self.charge(40 + 7 * sum(len(subterms(term)) for term in terms))
            try:
                self._forms[key] = normal_forms(domain, *terms, kind=kind)
            except (Rejected, InputError):
                self.charge(20_000)
                raise Failed from None
            self.charge(sum(len(form.top) + len(form.bottom) for form in self._forms[key][0].forms.values()))
        return self._forms[key]

    def subgoals(self, goal: Goal, step: dict[str, Any]) -> list[Goal]:
        heavy = step["rule"] in ("rewrite", "instance")
        self.charge(10 + len(subterms(goal.term)) * (8 if heavy else 1) + len(step.get("to", step.get("term", ""))))
        try:
            return apply(goal, step)
        except (Rejected, InputError):
            raise Failed from None

    def by(self, goal: Goal, step: dict[str, Any], *last: Method) -> Proof:
        """Apply a step, and prove its subgoals: the last ones by the methods given, the others by a full search."""
        subgoals = self.subgoals(goal, step)
        searched = subgoals[: len(subgoals) - len(last)]
        if not all(subgoal.domain.shows(*subgoal[1:]) or self.plausible(subgoal) for subgoal in searched):
            raise Failed
        methods = [self.prove] * len(searched) + list(last)
        parts: list[Proof] = [[] for _ in subgoals]
        # A piece with a method of its own is the one at risk, so it goes first.
        for index in sorted(range(len(parts)), key=lambda i: step["rule"] == "split" and methods[i] == self.prove):
            parts[index] = methods[index](subgoals[index])
        return [step, *chain.from_iterable(parts)]

    def enclose(self, goal: Goal) -> Proof:
        return self.by(goal, {"rule": "enclose"})

    @staticmethod
    def lemma(term: Term, signs: int) -> dict[str, Any]:
        return {"rule": "have", "term": str(term), "is": SIGN_TEXT[signs]}

    def having(self, goal: Goal, facts: Sequence[Condition], then: Method) -> Proof:
        """Prove the facts that intervals do not show, and go on."""
        proof: Proof = []
        for term, signs in facts:
            if not goal.domain.shows(term, signs):
                step = self.lemma(term, signs)
                lemma, goal = self.subgoals(goal, step)
                proof += [step, *self.prove(lemma)]
        return proof + then(goal)

    def rewriting(self, goal: Goal, term: Term, then: Method) -> Proof:
        return then(goal) if term is goal.term else self.by(goal, {"rule": "rewrite", "to": str(term)}, then)

    def splitting(self, goal: Goal, name: str, point: Term, *methods: Method, goes: str = "left") -> Proof:
        step = {"rule": "split", "var": name, "at": str(point), "point": goes}
        return self.having(goal, [(point, ANY)], lambda ready: self.by(ready, step, *methods))

    def replacing(
        self, goal: Goal, old: Term, new: Term, then: Method | None = None, how: Method | None = None
    ) -> Proof:
        """Prove that two terms are equal, by `how`, and go on with the new one in place of the old."""
        step = {"rule": "replacing", "term": str(old), "by": str(new)}
        return self.by(goal, step, *([how] if how else []), then or self.prove)

    def using(
        self, goal: Goal, theorem: str | Statement, values: Mapping[str, Term], then: Method, **fields: int
    ) -> Proof:
        """Go on with a case of a classical theorem, given by its name, or of a cited lemma, among the facts."""
        step = {"rule": "known", "name": theorem} if isinstance(theorem, str) else {"rule": "cite", **theorem.to_json()}
        step |= {"with": {name: str(value) for name, value in values.items()}, **fields}
        return self.having(goal, [(value, ANY) for value in values.values()], lambda ready: self.by(ready, step, then))

    def generalising(
        self,
        goal: Goal,
        ranges: Sequence[Range],
        term: Term,
        values: dict[str, Term],
        then: Method | None = None,
        given: Sequence[Term] | None = None,
    ) -> Proof:
        """Prove the goal as a case of a lemma. A variable without a value stands for itself.

        The lemma has no facts. Unless hypotheses are given, it keeps those whose variables all stand for themselves.
        """
        images = {bounds.name: values.get(bounds.name, var(bounds.name)) for bounds in ranges}
        if given is None:
            given = [h for h in goal.domain.given if all(images.get(name) is var(name) for name in h.variables)]
        if not _well_formed(ranges, term, *given):
            raise Failed
        given = [h for h in dict.fromkeys(given) if h.height or not Domain(ranges).shows(*condition(h))]
        if not self.plausible(Goal(Domain(ranges, given=given), term, goal.signs)):
            raise Failed
        step: dict[str, Any] = {"rule": "instance", "for": list(map(str, ranges)), "term": str(term)}
        step["with"] = {name: str(image) for name, image in images.items()}
        step |= {"given": list(map(str, given))} if given else {}
        needed = [(needs, ANY) for needs in (goal.term, *images.values())]
        stuck_at = self.stuck_at
        try:
            return self.having(goal, needed, lambda ready: self.by(ready, step, then or self.prove))
        finally:
            # A place in a lemma's new variables would mean nothing to the user.
            if values:
                self.stuck_at = stuck_at

    def marked(self, mark: str, method: Callable[[], Proof], most: int = 1) -> Proof:
        """Run a method that one branch of a proof may use only so many times."""
        if self.trail.count(mark) >= most:
            raise Failed
        self.trail.append(mark)
        try:
            return method()
        finally:
            self.trail.pop()
