"""One account of a proof, read off the kernel's replay. `--explain` tells it from the top, and `--latex` in order.

Each point of it is true as it stands, on its own scope, and follows from its facts and parts for its reason.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace as changed
from typing import Any

from certify.kernel.functions import is_continuous
from certify.kernel.rules import Goal, apply
from certify.kernel.statements import ANY, NEGATIVE, NONZERO, NULL, POSITIVE, Range, condition
from certify.kernel.terms import FORMULAS, RELATIONS, ZERO, Term, substitute, subterms, var
from certify.report.text.outline_points import (
    SPECIAL,
    Approach,
    Function,
    Name,
    Phrase,
    Point,
    Sign,
    in_use,
    listed,
    omitted,
)
from certify.report.text.outline_rules import MOVES, phrase
from certify.report.text.outline_signs import evident, is_arithmetic, is_stated
from certify.report.text.outline_terms import collected, is_trivial, tidied
from certify.report.text.outline_tree import Node, cases_of, tree

MAX_DEPTH = 24
_MOST_SIGNS = 4
_SHAPES = {POSITIVE: ("increasing", "convex"), NEGATIVE: ("decreasing", "concave"), 0: ("constant", "linear")}
_WEAKLY = {"increasing": "nondecreasing", "decreasing": "nonincreasing"}


def _named(term: Term, goal: Goal) -> Name:
    return Name(Function(term, tuple(name for name in goal.domain.by_name if name in term.variables)))


def _numeric(pieces: Counter[str]) -> str:
    methods = {"enclose": "interval arithmetic", "taylor": "Taylor bounds"}
    how = " and ".join(name for rule, name in methods.items() if pieces[rule])
    return f"by {how}" + (f" on {pieces.total()} pieces" if pieces.total() > 1 else "")


def _computed(node: Node, pieces: Counter[str]) -> Phrase:
    domain, term, _ = node.goal
    inside = set(subterms(term))
    compounds = {part.op for part in inside if part.parts and part not in domain.known}
    extras = {"integral": "rigorous bounds on the integral", "root": "a rigorous enclosure of the root"}
    helps = [words for op, words in extras.items() if op in compounds]
    facts = [fact for fact, signs in domain.facts.items() if signs not in (ANY, NONZERO)]
    for words, known in (
        ("the facts already shown", facts),
        ("the hypotheses", [condition(h)[0] for h in domain.given]),
    ):
        if pieces["enclose"] and any(inside.intersection([fact, *fact.args[: fact.op == "sub"]]) for fact in known):
            helps.append(words)
    return [_numeric(pieces) + (f", with {' and '.join(helps)}" if helps else "")]


def _close(point: Point, node: Node, pieces: Counter[str]) -> None:
    """A goal that intervals settle. Where a reader needs none to see the sign, the reason is what the reader sees."""
    domain, term, signs = node.goal
    if term.op in RELATIONS and signs == POSITIVE:
        term, signs = condition(term)
    value, is_alone = tidied(term), point.form is None and not point.facts
    point.is_routine = not point.facts and (signs in (ANY, NONZERO) or (is_alone and node.rule == "enclose"))
    if node.rule != "enclose":
        point.reason = _computed(node, pieces)
    elif signs == ANY or value.op == "num":
        if value is ZERO and signs != ANY and point.term.op not in FORMULAS:
            point.signs = NULL
        point.reason = ["by algebra"] * (signs != ANY and not is_alone and bool(point.term.variables))
        point.is_obvious = not point.facts and (signs == ANY or is_arithmetic(point.term))
    elif is_stated(domain, term, signs):
        point.reason = ["as shown above" if term in domain.facts else "by hypothesis"]
        point.is_obvious = is_alone
    elif (parts := evident(domain, term, signs)) is None:
        is_exact = not term.variables and not domain.facts and domain.enclose(term).lo == domain.enclose(term).hi
        point.reason = ["by direct evaluation"] if is_exact else _computed(node, pieces)
    elif len(parts) > _MOST_SIGNS:
        point.reason = ["by the signs of its factors and terms"]
    elif parts and [tidied(part) for part, _ in parts] != [value]:
        point.reason = ["since ", *listed(Sign(*part) for part in parts)]
    elif parts and is_stated(domain, *parts[0]) and parts[0][0].op != "var":
        point.reason = ["as shown above" if parts[0][0] in domain.facts else "by hypothesis"]


def _move(node: Node, depth: int) -> Point | None:
    """What a rule establishes before its goal goes on: an equation, or some facts."""
    goal, after, proviso = node.goal, node.children[-1].goal, ""
    if node.rule == "replacing":
        return next(iter(_premises(node.children[:1], depth)), None)
    if after.term is not goal.term:
        old = goal.read(node.step, "term")
        new = apply(goal._replace(term=old), node.step)[-1].term
        found = [(old - new, NULL)]
        # The equation holds wherever its right side has a value, which the goal shows only of its own operands.
        if new not in subterms(after.term) and not goal.domain.defines(new):
            proviso = ", wherever the right side exists"
    else:
        found = [fact for fact in after.domain.facts.items() if fact not in goal.domain.facts.items()]
    if not found or (len(found) == 1 and found[0][1] == NULL and is_trivial(found[0][0])):
        return None
    point = Point(node.scope, *found[0], node.size - node.children[-1].size, also=found[1:])
    point.parts, point.reason = _premises(node.children[:-1], depth + 1), [*phrase(node.step), proviso]
    point.bound = node.step.get("var", "")
    point.parts = [part for part in point.parts if not (part.scope == point.scope and _is_plain(part))]
    if node.rule == "antiderivative" and point.parts and point.parts[-1].reason == ["by algebra"]:
        point.parts = point.parts[: -1 if point.parts[-1].is_simple else None]  # The reason says as much.
    return point


def _is_plain(point: Point) -> bool:
    return point.is_simple and not point.reason and is_arithmetic(point.term)


def _premises(nodes: Iterable[Node], depth: int) -> list[Point]:
    return [point for node in nodes if not (point := _point(node, depth)).is_obvious]


def _values(node: Node) -> dict[str, Term]:
    """The variables of an instance that stand for something else than themselves."""
    values = node.goal.images(node.step, node.children[-1].goal.domain.ranges)
    return {name: value for name, value in values.items() if value is not var(name)}


def _only_reorders(node: Node) -> bool:
    if node.rule != "instance" or _values(node):
        return False
    names = node.goal.term.variables | node.children[-1].goal.term.variables
    return set(in_use(node.scope, names)) == set(in_use(node.children[-1].scope, names))


def _point(node: Node, depth: int, name: Name | None = None) -> Point:
    while node.rule == "unfold" and len(node.children) == 1:  # A relation is argued as the sign of a difference.
        node, name = node.children[0], None
    point = Point(node.scope, node.goal.term, node.goal.signs, node.size, name)
    if depth >= MAX_DEPTH:
        point.reason = [omitted(node.size)]
        return point
    haves, is_pinned = [], False
    while node.rule in ("rewrite", "have", "pin", *MOVES) or _only_reorders(node):
        first = node.children[0]
        if node.rule == "have" and first.goal.term is node.goal.term and not first.goal.signs & ~node.goal.signs:
            node = first  # It says all that the goal does.
            point.signs = node.goal.signs if point.term.op not in FORMULAS else point.signs
            continue
        if node.rule == "have":
            haves += (found := _premises([first], depth + 1))
            point.facts += found
        elif node.rule in MOVES and (move := _move(node, depth + 1)):
            point.facts.append(move)
        node, is_pinned = node.children[-1], is_pinned or node.rule == "pin"
    last = node.goal.term
    for fact in haves:
        if fact.term in subterms(last)[:-1] and fact.term.op not in FORMULAS and not fact.is_simple:
            fact.name = point.letters[fact.term] = fact.name or _named(fact.term, node.goal)
    if last is not point.term and last.op not in FORMULAS or point.letters:
        point.form = last
    if node.pieces and node.rule != "unfold":
        _close(point, node, node.pieces)
        move = point.facts[-1] if point.facts else None
        if (
            move
            and (move not in haves or not move.name)
            and move.kind == "plain"
            and not move.letters
            and _says(move, point)
        ):
            point.facts[-1:], point.parts, point.reason = move.facts, move.parts, move.reason
            point.form, point.letters, point.bound = move.form, {}, move.bound
    else:
        _finish(point, node, depth + 1, is_pinned)
    return point


def _says(fact: Point, point: Point) -> bool:
    return collected(fact.term) is collected(point.term) and not fact.signs & ~point.signs and fact.scope == point.scope


def _function(point: Point, node: Node, is_pinned: bool, moving: str = "") -> Name | None:
    """The name that the parts call the term by. Only a plain function of a variable can be followed along it."""
    name, term = point.name, node.goal.term
    if term.op in FORMULAS or point.term.op in FORMULAS:
        name = None if term.op in FORMULAS else _named(term, node.goal)
    elif is_pinned or (moving and name and (name.at or name.limit or moving not in name.function.variables)):
        name = _named(term, node.goal)
        point.form, point.letters = term, {term: name}
    elif name is None:
        name = point.name = _named(point.term, node.goal)
        return _function(point, node, is_pinned, moving) if term is not point.term else name
    return name


def _finish(point: Point, node: Node, depth: int, is_pinned: bool) -> None:
    rule, children = node.rule, node.children
    if rule in ("monotone", "concave"):
        _calculus(point, node, depth, _function(point, node, is_pinned, node.step["var"]))
    elif rule == "split" and node.pieces is None:
        cases, others = cases_of(node)
        if not cases:
            point.reason = _rest(node, others, None).reason
            return
        name = _function(point, node, is_pinned)
        point.kind, point.reason, point.parts = "cases", ["by cases"], [_point(case, depth, name) for case in cases]
        point.parts += [_rest(node, others, name)] if others else []
    elif rule == "split":
        point.kind, point.reason = "void", ["by interval arithmetic"]
    elif rule == "instance":
        _instance(point, node, depth)
    elif rule == "increasing":
        name = _named(children[0].goal.term, children[0].goal)
        bounds, slope = children[0].goal.domain.ranges[0], children[1]
        rising = _point(slope, depth, changed(name, slopes=((bounds.name, slope.goal.term),)))
        point.parts = [*_premises(children[:1], depth), rising, *_premises(children[2:-1], depth)]
        point.parts.append(_point(children[-1], depth))
        inside = listed(Sign(*side) for side in bounds.membership(var(bounds.name)))
        point.reason = ["as ", name, " is strictly increasing", " for " * bool(inside), *inside]
    elif rule in ("cases", "either"):
        name = _function(point, node, is_pinned)
        point.facts += _premises(children[:1], depth)
        point.kind, point.reason = "cases", phrase(node.step)
        point.parts = [_point(child, depth, name) for child in children[1:]]
    elif rule == "induction":
        name, index = _function(point, node, is_pinned, node.step["var"]), node.step["var"]
        places = node.goal.domain.by_name[index].ends[0], var(index) + 1
        names = [name and changed(name, at=((index, place),)) for place in places]
        point.kind, point.reason = "induction", phrase(node.step)
        point.parts = [_point(child, depth, there) for child, there in zip(children, names, strict=True)]
    elif rule == "absurd":
        point.kind, point.parts = "void", _premises(children, depth)
        point.reason = ["as ", *listed(Sign(*child.goal[1:]) for child in children), " would both hold there"]
    else:
        point.kind = "void" if rule == "empty" else "plain"
        point.parts, point.reason = _premises(children, depth), phrase(node.step)
        if rule == "unfold" and len(children) == 1:
            point.reason = []
        elif rule == "unfold" and len(children) == 3:
            point.reason = ["by cases on whether ", node.goal.term.parts[0]]


def _rest(node: Node, others: list[Node], name: Name | None) -> Point:
    """The pieces of a split that are told together."""
    point = Point(node.scope, node.goal.term, node.goal.signs, sum(piece.size for piece in others), name, is_rest=True)
    pieces, is_rewritten = Counter[str](), False
    for piece in others:
        while piece.rule in ("rewrite", "pin"):
            piece, is_rewritten = piece.children[0], True
        if piece.pieces is None:
            point.reason = [omitted(point.steps) + f", on {len(others)} pieces" * (len(others) > 1)]
            return point
        pieces += piece.pieces
    point.reason = [_numeric(pieces) + ", after rewriting" * is_rewritten if pieces else "as no point is left"]
    return point


def _instance(point: Point, node: Node, depth: int) -> None:
    values, term, name = _values(node), node.children[-1].goal.term, None
    if values and term.op not in FORMULAS:
        name, image = _named(term, node.children[-1].goal), var("'image")
        point.form, point.letters = image, {image: changed(name, at=tuple(values.items()))}
    elif point.defines and term is point.term:
        name = point.name
    elif term.op not in FORMULAS and (point.name or term is not point.term):
        point.form = term
    general, premises = _point(node.children[-1], depth, name), _premises(node.children[:-1], depth)
    changes = listed([value, " in place of ", var(new)] for new, value in values.items())
    point.kind, point.reason = "instance", ["with ", *changes] if values else [SPECIAL]
    point.parts = [general, *premises]
    # What holds on a larger scope for a short reason, or as a special case in turn, holds here for the same.
    is_relay = general.reason == [SPECIAL] and len(general.parts) == 1 and not general.facts
    if not values and not premises and (is_relay or (general.is_simple and general.kind == "plain")):
        point.kind, point.reason, point.parts = general.kind, general.reason, general.parts
        point.form = general.form or point.form


def _calculus(point: Point, node: Node, depth: int, name: Name | None) -> None:
    """Monotone or concave: the faces come first among the subgoals, and the derivatives last."""
    bounds, order = node.goal.domain.by_name[node.step["var"]], 1 if node.rule == "monotone" else 2
    name = name or _named(node.goal.term, node.goal)
    sides, slopes = ["lo", "hi"] if order == 2 else [node.step["from"]], node.children[order:]
    shape = _SHAPES[slopes[-1].goal.signs & ~NULL][order - 1]
    shape = _WEAKLY.get(shape, shape) if slopes[-1].goal.signs & NULL else f"strictly {shape}"
    along: Phrase = [" in ", var(bounds.name)] if len(name.function.variables) > 1 else []

    ends = []
    for side, face in zip(sides, node.children, strict=False):
        end = getattr(bounds, side)
        if side in node.step.get("limits", ()) or not _reaches(name, node, face, bounds, side):
            there = changed(name, limit=Approach(bounds.name, end, side == "lo"))
        else:
            there = changed(name, at=((bounds.name, end),))
        value = _point(face, depth, there)
        if not value.is_simple or tidied(value.form or value.term) is not ZERO or value.steps > 2:
            point.parts.append(value)
        ends.append(Sign(there, value.signs))
    derivative = name
    for slope in slopes:
        derivative = changed(derivative, slopes=(*derivative.slopes, (bounds.name, slope.goal.term)))
        found = _point(slope, depth, derivative)
        found.is_routine = found.is_routine and slope is not slopes[-1]
        point.parts += [found] * (slope is slopes[-1] or not found.is_obvious)
    point.kind, point.reason = "shape", ["as ", *listed([[name, f" is {shape}", *along], *ends])]


def _reaches(name: Name, node: Node, face: Node, bounds: Range, side: str) -> bool:
    """Whether the named function itself has the face's value at an end. If it was rewritten, it may only tend to it."""
    if not getattr(bounds, f"{side}_open"):
        return True
    end, domain = {bounds.name: getattr(bounds, side)}, face.goal.domain
    return all(
        term is node.goal.term
        or (
            is_continuous(term, bounds.name)
            and (there := substitute(term, end)).variables <= domain.by_name.keys()
            and domain.defines(there)
        )
        for term in (name.function.term, *(term for _, term in name.slopes))
    )


def account(certificate: Mapping[str, Any]) -> tuple[list[Point], set[str]]:
    """A point for each goal of an accepted certificate's proof, if it has one, and the name of each variable in it."""
    roots, names = tree(certificate)
    return [point for root in roots if not (point := _point(root, 0)).is_obvious or point.signs != ANY], names
