"""The cheapest proof of a goal that a person's moves give: branch and bound, under a rising limit on the cost."""

from contextlib import suppress

from certify.kernel.errors import InputError, Rejected
from certify.kernel.rules import Goal
from certify.prover.search import Failed
from certify.prover.shortening import moves
from certify.prover.shortening.trees import GAP, Sketcher, Tree, identity
from certify.prover.tactics import guarded

# Each kind of move, with about the least that a proof which starts with it can cost.
_MOVES = ((moves.by_algebra, 0), (moves.by_analysis, 25), (moves.by_transforming, 90))
_FIRST_LIMIT, _LAST_LIMIT = 60, 1200
_CHEAPEST_STEP = 3


class Cheapest:
    def __init__(self, search: Sketcher) -> None:
        self.search = search
        self._sketches: dict[object, list[tuple[Tree, list[Goal]]]] = {}
        self._best: dict[object, Tree] = {}
        # No proof below this cost has been missed.
        self._searched: dict[object, int] = {}

    def proof(self, goal: Goal, limit: int, work: float) -> Tree | None:
        """The best proof that this much work finds, if it costs less than the limit."""
        before, self.search.limit = self.search.limit, min(self.search.limit, self.search.spent + work)
        reach, last = _FIRST_LIMIT, min(limit, _LAST_LIMIT)
        with suppress(Failed):
            while self._below(goal, min(reach, last)) is None and reach < last:
                reach += reach // 2
        self.search.limit = before
        best = self._best.get(identity(goal))
        return best if best and best.cost < limit else None

    def _below(self, goal: Goal, limit: int) -> Tree | None:
        key = identity(goal)
        if limit > self._searched.get(key, _CHEAPEST_STEP):
            # Recorded now, so that the goal cannot come up again as its own subgoal.
            before, self._searched[key] = self._searched.get(key, _CHEAPEST_STEP), limit
            try:
                self._explore(goal, key, limit)
            except Failed:
                self._searched[key] = before
                raise
        best = self._best.get(key)
        return best if best and best.cost < limit else None

    def _explore(self, goal: Goal, key: object, limit: int) -> None:
        for kind, (_, least) in enumerate(_MOVES):
            if key in self._best:
                limit = min(limit, self._best[key].cost)
            for sketch, gaps in self._sketched(goal, kind) if limit > least else []:
                self.search.charge(3)
                left, parts = limit - sketch.cost - _CHEAPEST_STEP * len(gaps), []
                for gap in gaps:
                    if (part := self._below(gap, left + _CHEAPEST_STEP)) is None:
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
