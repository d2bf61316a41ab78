"""Turn a proof into one that is easier to read and has no more steps. The kernel applies every step that is tried."""

import math
from contextlib import suppress
from functools import partial

from certify.kernel.errors import InputError, Rejected
from certify.kernel.rules import Goal
from certify.prover.search import OutOfTime, Proof
from certify.prover.shortening.cheapest import Cheapest
from certify.prover.shortening.pruning import pruned
from certify.prover.shortening.trees import Sketcher, Tree

# In the units of the prover's budget: about a second.
WORK = 200_000
# A longer proof is a computation, which no one reads.
_MOST_STEPS = 3_000


def shortened(goals: list[Goal], proof: Proof, deadline: float | None = None, work: float = WORK) -> Proof:
    """The most readable proof of the goals that the work finds. It cites the same lemmas as the one given."""
    if len(proof) > _MOST_STEPS:
        return proof
    search, steps = Sketcher(deadline), iter(proof)
    with suppress(OutOfTime, RecursionError, InputError, Rejected):
        search.limit = math.inf
        trees = [search.tree(goal, steps) for goal in goals]
        total = sum(tree.cost for tree in trees)
        return [step for tree in trees for step in _Editor(search, tree).edited(work * tree.cost / total).steps]
    return proof


class _Editor:
    def __init__(self, search: Sketcher, first: Tree) -> None:
        self.search, self.first, self.cheapest = search, first, Cheapest(search)
        # Steps saved in one place may be spent on a clearer argument in another.
        self.spare = 0

    def edited(self, work: float) -> Tree:
        search, start = self.search, self.search.spent
        search.limit = start + 0.3 * work
        tree = pruned(search, self.first)
        self.spare, search.limit = self.first.length - tree.length, start + 0.8 * work
        tree = self._reproved(tree, search.limit - search.spent)
        search.limit = start + work
        return pruned(search, tree, partial(self.cheapest.proof, work=0.03 * work))

    def _reproved(self, tree: Tree, work: float) -> Tree:
        """Prove the goal afresh, or failing that its subgoals, each with a share of the work as large as its cost."""
        until = self.search.spent + work
        found = None if tree.cited else self.cheapest.proof(tree.goal, tree.cost, work / 2)
        if found and found.length <= tree.length + self.spare:
            self.spare += tree.length - found.length
            return found
        children, cost = [], sum(child.cost for child in tree.children)
        for child in tree.children:
            children.append(self._reproved(child, (until - self.search.spent) * child.cost / cost))
            cost -= child.cost
        return Tree(tree.goal, tree.step, children)
