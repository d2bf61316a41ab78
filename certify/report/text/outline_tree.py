"""A proof as the tree of the kernel's replay."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from certify.kernel.certificates import replay_goals, statement_of, witness_goals
from certify.kernel.reader import read_term
from certify.kernel.rules import Goal, Step, goals
from certify.kernel.statements import Range
from certify.kernel.terms import Term

Scope = tuple[Range | Term, ...]  # Ranges, and then hypotheses.

_NUMERIC = ("enclose", "taylor")
_FEW_PIECES, _MAX_CASES = 2, 8


@dataclass(eq=False)
class Node:
    """A goal and the step that was applied to it."""

    goal: Goal
    step: Step
    children: list["Node"] = field(default_factory=list)
    size: int = 1
    # How often each numeric rule closes a piece, if cutting into pieces and those rules are the whole proof.
    pieces: Counter[str] | None = None

    @property
    def rule(self) -> str:
        return str(self.step["rule"])

    @property
    def scope(self) -> Scope:
        return *self.goal.domain.ranges, *self.goal.domain.given

    def count_up(self) -> None:
        self.size = 1 + sum(child.size for child in self.children)
        parts = [child.pieces for child in self.children]
        if self.rule in _NUMERIC:
            self.pieces = Counter([self.rule])
        elif None in parts:
            return
        elif self.rule == "split":
            self.pieces = sum(filter(None, parts), Counter())
        elif self.rule == "have" and self.children[0].rule == "enclose":
            self.pieces = parts[1]
        elif self.rule in ("absurd", "empty"):
            self.pieces = Counter()
        elif self.rule == "unfold" and len(parts) == 1:
            self.pieces = parts[0]


def tree(certificate: Mapping[str, Any]) -> tuple[list[Node], set[str]]:
    """The roots of an accepted certificate's proof, if it has one, and the name of every variable in it."""
    if certificate["kind"] == "inequality":
        first = goals(statement_of(certificate))
    elif certificate["kind"] == "counterexample" and certificate["format"] > 1 and "proof" in certificate:
        statement, texts = statement_of(certificate), certificate["witness"]
        witness = {bounds.name: read_term(texts[bounds.name]) for bounds in statement.ranges if bounds.name in texts}
        first = witness_goals(statement, witness, certificate["verdict"], certificate)
    else:
        return [], set()
    roots: list[Node] = []
    nodes, places = [], [roots] * len(first)
    for goal, step, subgoals in replay_goals(first, certificate["proof"]):
        nodes.append(node := Node(goal, step))
        places.pop().append(node)
        places += [node.children] * len(subgoals)
    for node in reversed(nodes):
        node.count_up()
    names = {name for node in nodes for name in node.goal.domain.by_name}
    return roots, names.union(bounds.name for bounds in statement_of(certificate).ranges)


def cases_of(node: Node) -> tuple[list[Node], list[Node]]:
    """The pieces of a run of splits: those that are told one by one, and the rest."""
    pieces, stack = [], [node]
    while stack:
        piece = stack.pop()
        if piece.rule == "split" and (piece.pieces is None or piece is node):
            stack += reversed(piece.children)
        else:
            pieces.append(piece)
    argued = [piece for piece in pieces if piece.pieces is None]
    argued = pieces if len(pieces) <= min(len(argued) + _FEW_PIECES, _MAX_CASES) else argued
    is_bisection = len(argued) > _MAX_CASES  # Then only a piece that takes a fair share of the proof is of interest.
    shown = {piece for piece in argued if not is_bisection or piece.size * _MAX_CASES > node.size}
    return [piece for piece in pieces if piece in shown], [piece for piece in pieces if piece not in shown]
