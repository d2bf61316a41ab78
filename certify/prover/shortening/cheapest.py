"""The cheapest proof of a goal that a person's moves give: branch and bound, under a rising limit on the cost."""

from contextlib import suppress

from certify.kernel.errors import InputError, Rejected
from certify.kernel.rules import Goal
from certify.prover.search import Failed
from certify.prover.shortening import moves
from certify.prover.shortening.trees import GAP, Sketcher, Tree, identity
from certify.prover.tactics import guarded

_FIRST_LIMIT, _LAST_LIMIT = 30, 1200
_CHEAPEST_STEP = 3
# Each kind of move, with about the least that a proof which starts with it can cost.
_MOVES = ((moves.by_algebra, 0), (moves.by_analysis, 25), (moves.by_transforming, 50))


class Cheapest:
    def __init__(self, search: Sketcher) -> None:
        self.search = search
        self._sketches: dict[object, list[tuple[Tree, list[Goal]]]] = {}
        self._best: dict[object, Tree] = {}
        # With so many kinds of move, no proof below this cost has been missed.
        self._searched: dict[tuple[object, int], int] = {}

    def proof(self, goal: Goal, limit: int, work: float) -> Tree | None:
        """The best proof that this much work finds, if it costs less than the limit. The usual moves go first."""
        search, limit = self.search, min(limit, _LAST_LIMIT)
        before, until = search.limit, min(search.limit, search.spent + work)
        for kinds, share in ((len(_MOVES) - 1, 0.6), (len(_MOVES), 1)):
            search.limit = search.spent + share * (until - search.spent)
            with suppress(Failed):
                self._below(goal, limit, kinds)
        search.limit = before
        return self._known(identity(goal), limit)

    def _known(self, key: object, limit: int) -> Tree | None:
        return best if (best := self._best.get(key)) and best.cost < limit else None

    def _below(self, goal: Goal, limit: int, kinds: int) -> Tree | None:
        key = identity(goal)
        while (reached := self._searched.get((key, kinds), _CHEAPEST_STEP)) < limit and not self._known(key, reached):
            # Recorded now, so that the goal cannot come up again as its own subgoal.
            reach = self._searched[key, kinds] = min(limit, max(_FIRST_LIMIT, reached + 5 + reached // 8))
            try:
                self._explore(goal, key, reach, kinds)
            except Failed:
                self._searched[key, kinds] = reached
                raise
        return self._known(key, limit)

    def _explore(self, goal: Goal, key: object, limit: int, kinds: int) -> None:
        for kind, (_, least) in enumerate(_MOVES[:kinds]):
            if key in self._best:
                limit = min(limit, self._best[key].cost)
            for sketch, gaps in (
                self._sketched(goal, kind) if limit > least + (kind and self.search.plainest(goal).size) else []
            ):
                self.search.charge(1)
                left, parts = limit - sketch.cost - _CHEAPEST_STEP * len(gaps), []
                for gap in gaps:
                    if (part := self._below(gap, left + _CHEAPEST_STEP, kinds)) is None:
                        break
                    parts.append(part)
                    left -= part.cost - _CHEAPEST_STEP
                if left > 0 and len(parts) == len(gaps):
                    self._best[key] = sketch.filled(iter(parts))
                    limit = self._best[key].cost
            if key in self._best and any(not gaps for _, gaps in self._sketched(goal, 0)):
                return  # What algebra shows at once needs no calculus.

    def _sketched(self, goal: Goal, kind: int) -> list[tuple[Tree, list[Goal]]]:
        """Each first move of one kind, with the goals that it leaves."""
        if (key := (identity(goal), kind)) not in self._sketches:
            found = []
            for attempt in guarded(_MOVES[kind][0](self.search, goal)):
                with suppress(Failed, InputError, Rejected):
                    sketch = self.search.tree(goal, iter(attempt()))
                    found.append((sketch, [node.goal for node in sketch.nodes() if node.step is GAP]))
            self.search.charge(0)
            self._sketches[key] = found
        return self._sketches[key]
