"""A proof as a tree, with what it costs to read. It may have gaps, which makes it a sketch."""

from collections.abc import Iterator, Sequence
from typing import Any

from certify.kernel.errors import InputError, Rejected
from certify.kernel.rules import Goal
from certify.kernel.statements import ANY
from certify.kernel.terms import Term, subterms
from certify.prover.search import Failed, Proof, Search
from certify.prover.shortening.spelling import Speller, spellers
from certify.prover.strategy import strategy

GAP = {"rule": "gap"}
# In symbols read. A Taylor bound is one step, but one that a reader cannot check by hand.
_EFFORT = {"enclose": 3, "rewrite": 5, "pin": 5, "have": 8, "increasing": 8, "split": 20, "instance": 25, "taylor": 60}
_OTHER_EFFORT = 14
# These hand their term on, and it is read where it is argued about.
_PASSING = ("rewrite", "have", "split", "pin")
# No one follows an argument about a longer term.
_LONGEST_TERM = 400


def effort(goal: Goal, step: dict[str, Any]) -> int:
    """What one step asks of a reader: its rule, the term that it is about, and the point at which it cuts."""
    rule = step["rule"]
    if step is GAP:
        return 0
    is_read = rule not in _PASSING and goal.signs != ANY and goal.term.variables
    return _EFFORT.get(rule, _OTHER_EFFORT) + (goal.term.size if is_read else 0) + 2 * len(step.get("at", ""))


def is_legible(goal: Goal) -> bool:
    return not goal.term.depth and goal.term.size <= _LONGEST_TERM


def identity(goal: Goal) -> object:
    return goal.domain.ranges, tuple(goal.domain.facts.items()), goal.domain.given, goal.term, goal.signs


class Tree:
    def __init__(self, goal: Goal, step: dict[str, Any], children: Sequence["Tree"] = ()) -> None:
        self.goal, self.step, self.children = goal, step, children
        self.cost: int = effort(goal, step) + sum(child.cost for child in children)
        self.length: int = 1 + sum(child.length for child in children)
        own = [repr([step.get(key) for key in ("claim", "for", "given")])] if step["rule"] == "cite" else []
        self.cited: frozenset[str] = frozenset(own).union(*(child.cited for child in children))

    def nodes(self) -> Iterator["Tree"]:
        stack = [self]
        while stack:
            yield (node := stack.pop())
            stack += reversed(node.children)

    @property
    def steps(self) -> Proof:
        return [node.step for node in self.nodes()]

    def filled(self, parts: Iterator["Tree"]) -> "Tree":
        """The sketch with a part in each gap."""
        return next(parts) if self.step is GAP else Tree(self.goal, self.step, [c.filled(parts) for c in self.children])


class Sketcher(Search):
    """Runs the prover's tactics one move deep: where a tactic would search on, it leaves a gap."""

    def __init__(self, deadline: float | None, claimed: Sequence[Goal]) -> None:
        super().__init__(strategy, deadline)
        self.familiar = {node for goal in claimed for node in subterms(goal.term)}
        self._applied: dict[object, list[Goal]] = {}
        self._spellers: dict[object, list[Speller]] = {}

    def prove(self, goal: Goal) -> Proof:
        if not goal.domain.shows(goal.term, goal.signs) and not self.plausible(goal):
            raise Failed
        return [GAP]

    def spellers(self, goal: Goal) -> list[Speller]:
        if (key := identity(goal)) not in self._spellers:
            try:
                self._spellers[key] = spellers(self, goal, self.familiar) if is_legible(goal) else []
            except (Failed, InputError, Rejected):
                self.charge(0)
                self._spellers[key] = []
        return self._spellers[key]

    def plainest(self, goal: Goal) -> Term:
        return min((speller.plainest for speller in self.spellers(goal)), key=lambda t: t.size, default=goal.term)

    def subgoals(self, goal: Goal, step: dict[str, Any]) -> list[Goal]:
        self.charge(2)
        if (key := (identity(goal), repr(step))) not in self._applied:
            if step["rule"] == "taylor":
                self.charge(goal.term.size * len(goal.term.variables) * (1 + step["order"] / 6))
            self._applied[key] = super().subgoals(goal, step)
        return self._applied[key]

    def tree(self, goal: Goal, steps: Iterator[dict[str, Any]]) -> Tree:
        """Apply as many of the steps as the goal takes. They may have been found for another goal."""
        if (step := next(steps, None)) is None:
            raise Failed
        return Tree(goal, step, [] if step is GAP else [self.tree(part, steps) for part in self.subgoals(goal, step)])

    def fitted(self, goal: Goal, steps: Proof) -> Tree | None:
        """The tree, if the kernel takes the steps for this goal."""
        try:
            return self.tree(goal, iter(steps))
        except Failed:
            self.charge(0)
            return None
