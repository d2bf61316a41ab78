"""Shorten a proof with the steps that it has: leave out those that are not needed, and join neighbouring cases."""

from collections.abc import Callable, Iterator
from typing import Any

from certify.kernel.rules import Goal
from certify.prover.search import Failed, Proof
from certify.prover.shortening.trees import Sketcher, Tree, effort

# Finds a proof of a goal that costs less than a limit.
Finder = Callable[[Goal, int], Tree | None]
_SKIPPABLE = ("have", "rewrite", "split", "cases", "instance", "known", "replacing")
# Bisection stops at a low order, where it is quickest. A higher one covers a wider piece.
_ORDER_ON_A_LINE, _ORDER_IN_SPACE = 24, 6


def pruned(search: Sketcher, tree: Tree, find: Finder | None = None) -> Tree:
    """From the leaves up, and as far as the work reaches. Cases are joined by their own steps, or by `find`."""
    if not tree.children or search.spent > search.limit:
        return tree
    try:
        if tree.step["rule"] == "split":
            cases, cuts = _run_of(tree, tree.step["var"])
            cases = [pruned(search, case, find) for case in cases]
            tree = _with_cases(tree, tree.step["var"], iter(cases))
            tree = _better(tree, search.fitted(tree.goal, _joined(search, tree.goal, cases, cuts, find)))
        else:
            tree = Tree(tree.goal, tree.step, [pruned(search, child, find) for child in tree.children])
        for steps in _shortcuts(tree):
            tree = _better(tree, search.fitted(tree.goal, steps))
    except Failed:
        pass
    return tree


def _better(tree: Tree, other: Tree | None) -> Tree:
    improves = other and other.cost < tree.cost and other.length <= tree.length and other.cited == tree.cited
    return other if other and improves else tree


def _shortcuts(tree: Tree) -> Iterator[Proof]:
    """The proof of a subgoal may serve for the goal, and two rewritings in a row may be one."""
    if tree.step["rule"] in _SKIPPABLE:
        last = tree.children[-1]
        yield last.steps
        yield from (child.steps for child in tree.children[:-1] if child.goal.term is tree.goal.term)


def _run_of(tree: Tree, name: str) -> tuple[list[Tree], Proof]:
    """The cases that a run of splits of one variable makes, in order, and the splits between them."""
    if tree.step["rule"] != "split" or tree.step["var"] != name:
        return [tree], []
    (left, left_cuts), (right, right_cuts) = (_run_of(child, name) for child in tree.children)
    return left + right, [*left_cuts, tree.step, *right_cuts]


def _with_cases(tree: Tree, name: str, cases: Iterator[Tree]) -> Tree:
    if tree.step["rule"] != "split" or tree.step["var"] != name:
        return next(cases)
    return Tree(tree.goal, tree.step, [_with_cases(child, name, cases) for child in tree.children])


def _joined(search: Sketcher, goal: Goal, cases: list[Tree], cuts: Proof, find: Finder | None) -> Proof:
    """From the left, each case takes in its neighbours for as long as one proof of both is cheaper than two."""
    kept, kept_cuts, rest = [cases[0]], list[dict[str, Any]](), goal
    for index, (cut, case) in enumerate(zip(cuts, cases[1:], strict=True), start=1):
        both = search.subgoals(rest, cuts[index])[0] if cuts[index:] else rest
        if joint := _for_both(search, both, kept[-1], case, effort(goal, cut), find):
            kept[-1] = joint
        else:
            kept.append(case)
            kept_cuts.append(cut)
            rest = search.subgoals(rest, cut)[1]
    return _balanced(kept, kept_cuts)


def _for_both(search: Sketcher, both: Goal, one: Tree, other: Tree, saved: int, find: Finder | None) -> Tree | None:
    numeric = all(node.step["rule"] in ("split", "enclose", "taylor") for case in (one, other) for node in case.nodes())
    order = _ORDER_ON_A_LINE if len(both.term.variables) == 1 else _ORDER_IN_SPACE
    options = [case.steps for case in sorted((one, other), key=lambda case: case.cost)]
    options += [[{"rule": "taylor", "order": order}]] * (not both.term.depth)
    limit, length = one.cost + other.cost + saved, one.length + other.length + 1
    found = next(filter(None, (search.fitted(both, steps) for steps in options)), None)
    if find and not numeric:
        found = find(both, found.cost if found else limit) or found
    fits = found and found.cost < limit and found.length <= length and found.cited == one.cited | other.cited
    return found if fits else None


def _balanced(cases: list[Tree], cuts: Proof) -> Proof:
    if not cuts:
        return cases[0].steps
    half = len(cuts) // 2
    return [cuts[half], *_balanced(cases[: half + 1], cuts[:half]), *_balanced(cases[half + 1 :], cuts[half + 1 :])]
