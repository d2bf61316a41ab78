"""Turn a proof into one that is easier to read and has no more steps. The kernel applies every step that is tried."""

import math
from contextlib import suppress
from functools import partial

from certify.kernel.errors import InputError, Rejected
from certify.kernel.rules import Goal
from certify.kernel.statements import ANY
from certify.prover.search import Failed, OutOfTime, Proof
from certify.prover.shortening.cheapest import Cheapest
from certify.prover.shortening.pruning import pruned
from certify.prover.shortening.trees import Sketcher, Tree

# In the units of the prover's budget: one or two seconds.
WORK = 300_000
# A longer proof is a computation, which no one reads.
MAX_SHORTENED = 3_000
_MAKING_TERMS = ("monotone", "concave", "instance", "increasing")


def shortened(goals: list[Goal], proof: Proof, deadline: float | None = None, work: float = WORK) -> Proof:
    """The most readable proof of the goals that the work finds. It cites the same lemmas as the one given."""
    if len(proof) > MAX_SHORTENED:
        return proof
    search, steps = Sketcher(deadline, goals), iter(proof)
    with suppress(OutOfTime, Failed, RecursionError, InputError, Rejected):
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
        search.limit = start + 0.25 * work
        tree = pruned(search, self.first)
        self.spare, search.limit = self.first.length - tree.length, start + 0.8 * work
        tree = self._reproved(tree, search.limit - search.spent)
        search.limit = start + 0.9 * work
        tree = pruned(search, tree, partial(self.cheapest.proof, work=0.02 * work))
        self.spare, search.limit = self.first.length - tree.length, search.spent + 0.1 * work
        return self._tidied(tree)

    def _tidied(self, tree: Tree, is_made: bool = False) -> Tree:
        """Simplify the terms that the rules made, such as derivatives, for as long as there are steps to spare."""
        is_rewritten = tree.step["rule"] == "rewrite"
        rest = tree.children[0] if is_rewritten else tree
        term = rest.goal.term
        if (is_rewritten or (is_made and self.spare > 0)) and term.variables and rest.goal.signs != ANY:
            with suppress(Failed):
                plain = self.search.plainest(rest.goal)
                if plain is not term and plain.size < term.size + is_rewritten:
                    other = self.search.fitted(tree.goal, [{"rule": "rewrite", "to": str(plain)}, *rest.steps])
                    if other and other.cited == tree.cited:
                        self.spare, tree = self.spare + tree.length - other.length, other
        made = tree.children[-1] if tree.step["rule"] in _MAKING_TERMS else None
        return Tree(tree.goal, tree.step, [self._tidied(child, child is made) for child in tree.children])

    def _reproved(self, tree: Tree, work: float) -> Tree:
        """Prove the goal afresh, or failing that its subgoals, each with a share of the work as large as its cost."""
        until = self.search.spent + work
        found = None if tree.cited else self.cheapest.proof(tree.goal, tree.cost, 0.6 * work)
        if found and found.length <= tree.length + self.spare:
            self.spare += tree.length - found.length
            return found
        children, cost = [], sum(child.cost for child in tree.children)
        for child in tree.children:
            children.append(self._reproved(child, (until - self.search.spent) * child.cost / cost))
            cost -= child.cost
        return Tree(tree.goal, tree.step, children)
