"""Tactics for roots: show that there is just one, place it by the sign of its body, and use its equation."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial, reduce
from itertools import islice, product

from flint import arb

from certify.kernel.functions import derivative
from certify.kernel.quadrature import finite
from certify.kernel.rules import Goal
from certify.kernel.statements import ANY, NEGATIVE, NONNEGATIVE, NONZERO, NULL, POSITIVE, Range, flipped
from certify.kernel.terms import ONE, ZERO, Term, call, minus, num, opened, plus, replace, subterms, unused, var
from certify.prover import algebra, numeric
from certify.prover.compounds import logic
from certify.prover.search import Failed, Likely, Method, Proof, Search
from certify.prover.tactics import Attempts, variables

_SMALL = [num(Fraction(n, 2)) for n in (0, 2, -2, 4, -4, 1)]
_OTHERS = [num(Fraction(way) * Fraction(4) ** n) for n in (1, -1, 2, -2, 4, -4, 8) for way in (1, -1)]
_MAX_PLACES, _MAX_STEPS, _QUICK_PROOF = 3, 400, 3000


def _estimate(node: Term, place: numeric.Place) -> arb:
    """Find a change of sign, and close in on it by false position, halving the value at an end that stays."""
    name = unused(place)
    body = opened(node, var(name))
    lo, hi = (None if end is None else numeric.value(end, place) for end in map(finite, node.parts[1:]))
    start = lo if lo is not None else hi if hi is not None else arb(0)
    for reach in [arb(1)] if lo is not None and hi is not None else (arb(4) ** n for n in range(40)):
        a, b = start - reach if lo is None else lo, start + reach if hi is None else hi
        fa, fb = (numeric.value(body, place | {name: x}) for x in (a, b))
        if numeric.is_tiny(fa) or numeric.is_tiny(fb):
            return a if numeric.is_tiny(fa) else b
        if fa * fb < 0:
            break
    else:
        return numeric.NAN
    for step in range(0 if body.height else _MAX_STEPS):
        x = ((a + b) / 2 if step % 8 in (0, 1) else (a * fb - b * fa) / (fb - fa)).mid()
        fx = numeric.value(body, place | {name: x}).mid()
        if not fx.is_finite():
            break
        if abs(x - b) < 1e-65 and abs(fx) < 1e-50:
            return x + arb(0, 1e-55)
        (a, fa), b, fb = (b, fb) if fx * fb < 0 else (a, fa / 2), x, fx
    return numeric.NAN


numeric.ESTIMATES["root"] = _estimate


def attempts(search: Search, goal: Goal) -> Attempts:
    domain = goal.domain
    if any(bounds.lo and bounds.lo is bounds.hi for bounds in domain.ranges):
        return
    roots = [_Root(search, goal, node) for node in subterms(goal.term) if node.op == "root"]
    for root in roots:
        if not domain.defines(root.node):
            for index, crossing in enumerate(islice(root.crossings(), _MAX_PLACES)):
                yield (partial if index else Likely)(root.unique, *crossing)
            return
    # Beside a variable, a constant root is a number like any other, and the tactics for any term come first.
    roots = [root for root in roots if root.node.variables or not goal.term.variables]
    if goal.signs != ANY and domain.defines(goal.term):
        for tactic in (_Root.anywhere_between, _Root.by_threshold, _Root.by_equation):
            for root in roots:
                for attempt in tactic(root):
                    yield (Likely if isinstance(attempt, Likely) else partial)(search.marked, "root", attempt, 4)


class _Root:
    """One root in a goal. `shape` is the goal's term with the variable x in the root's place."""

    def __init__(self, search: Search, goal: Goal, node: Term) -> None:
        self.search, self.goal, self.domain, self.node = search, goal, goal.domain, node
        self.x = variables.fresh(goal.domain)
        self.body, self.shape = opened(node, self.x), replace(goal.term, {node: self.x})
        self.lo, self.hi = map(finite, node.parts[1:])
        self.whole = self.domain.extended(Range(self.x.name, self.lo, self.hi, not self.lo, not self.hi))

    def seems(self, term: Term, signs: int) -> bool:
        return not self.search.seen_signs(self.domain, term) & ~signs

    def step(self, rule: str, c: Term, d: Term, **fields: bool) -> dict[str, object]:
        return {"rule": rule, "term": str(self.node), "var": self.x.name, "lo": str(c), "hi": str(d), **fields}

    def places(self) -> Iterator[Term]:
        """Simple terms that may lie beyond the root, made from the body's constants and turning points."""
        yield from _SMALL
        yield from algebra.solutions(self.search, self.whole, derivative(self.body, self.x.name), self.x.name)
        moving = [node for node in subterms(self.body) if self.x.name in node.variables]
        constants = [arg for node in moving for arg in node.args if arg.variables and self.x.name not in arg.variables]
        constants = list(dict.fromkeys([*map(var, sorted(self.node.variables)), *constants]))[:6]
        sizes = [k if self.seems(k, NONNEGATIVE) else call("abs", k) for k in constants]
        beyond = [size + 1 for size in sizes] + [reduce(plus, sizes, ONE)]
        beyond += [k / other + 1 for k in (ONE, *sizes) for other in sizes if k is not other]
        yield from [*constants, *(ONE / size for size in sizes), *beyond, *(-k for k in beyond)]
        yield from (call("exp", k) for size in sizes for k in (size, -size - 1))
        yield from _OTHERS

    def beyond(self, side: int, strict: bool = False) -> list[Term]:
        """A few places in the range on one side of the root. Those where the body's sign is quickly proved go first."""
        signs = (self.way() if side == POSITIVE else flipped(self.way())) | (0 if strict else NULL)
        sure: list[Term] = []
        likely: list[Term] = []
        for place in dict.fromkeys([*filter(None, [self.hi if side == POSITIVE else self.lo]), *self.places()]):
            inside = (self.seems(gap, NONNEGATIVE) for gap, _ in self.whole.ranges[-1].membership(place))
            value = opened(self.node, place)
            if self.seems(value, signs) and all(inside) and self.seems(place - self.node, side | NULL):
                quick = self.search.within(_QUICK_PROOF, partial(self.signed, Goal(self.domain, value, signs)))
                (sure if quick else likely).append(place)
                if len(sure) == _MAX_PLACES or len(likely) == 2 * _MAX_PLACES:
                    break
        return [*sure, *likely][:_MAX_PLACES]

    def signed(self, goal: Goal) -> Proof:
        """Prove the body's sign at some place. Far from the root, a rough bound on each power is enough."""
        powers = [node for node in subterms(goal.term) if node.op == "pow" and node.args[1].variables]
        rough = [partial(logic.abstracting, self.search, goal, powers)] if powers else []
        return self.search.first([*rough, partial(self.search.prove, goal)], 0.5 if rough else 1)

    def way(self) -> int:
        """The sign of the body above the root."""
        return self.search.direction(self.whole, self.body * (self.x - self.node))

    def pairs(self) -> list[tuple[Term, Term]]:
        return list(product(self.beyond(NEGATIVE), self.beyond(POSITIVE))) if self.way() else []

    def crossings(self) -> Iterator[tuple[Term, Term, int]]:
        """Two places between which the body seems to pass through zero in one direction."""
        if way := self.way():
            for c, d in self.pairs():
                between = self.domain.extended(Range(self.x.name, c, d, True, True))
                if not self.search.seen_signs(between, derivative(self.body, self.x.name)) & ~way:
                    yield c, d, way

    def unique(self, c: Term, d: Term, way: int) -> Proof:
        search = self.search

        def outside(side: str, signs: int, goal: Goal) -> Proof:
            """The body keeps its sign, most likely because it moves on away from zero."""
            lemma, rest = search.subgoals(goal, step := search.lemma(goal.term, signs))
            onwards = {"rule": "monotone", "var": self.x.name, "from": side, "strict": True}
            sliding = partial(
                search.having, lemma, [(goal.term, ANY)], lambda g: search.by(g, onwards, self.signed, search.prove)
            )
            methods = sliding, partial(self.signed, lemma)
            return [step, *search.first(methods), *search.enclose(rest)]

        pieces = [partial(outside, "hi", flipped(way))] * (c is not self.lo)
        pieces += [partial(outside, "lo", way)] * (d is not self.hi)
        step = self.step("unique", c, d, rising=way == POSITIVE)
        return self.between(self.goal, c, d, lambda ready: search.by(ready, step, *pieces, search.prove))

    def between(self, goal: Goal, c: Term, d: Term, then: Method, strict: bool = False) -> Proof:
        """Go on with the body's signs at two places among the facts."""
        way, slack, proof = self.way(), 0 if strict else NULL, []
        for place, signs in ((c, flipped(way)), (d, way)):
            lemma, goal = self.search.subgoals(goal, step := self.search.lemma(opened(self.node, place), signs | slack))
            proof += [step, *self.signed(lemma)]
        return proof + then(goal)

    def bracket(self, goal: Goal, c: Term, d: Term, then: Method, strict: bool = False) -> Proof:
        """Go on with the facts that the root lies between two places, and is a zero of the body."""
        step = self.step("bracket", c, d, strict=strict)
        return self.between(goal, c, d, lambda ready: self.search.by(ready, step, then), strict)

    def as_variable(self, goal: Goal, c: Term, d: Term, strict: bool = False) -> Proof:
        """Forget all about the root but where it lies."""
        ranges = [*goal.domain.ranges, Range(self.x.name, c, d, strict, strict)]
        return self.search.generalising(goal, ranges, replace(goal.term, {self.node: self.x}), {self.x.name: self.node})

    def holds_between(self, term: Term, c: Term, d: Term) -> bool:
        between = self.domain.extended(Range(self.x.name, c, d))
        return self.search.plausible(Goal(between, term, self.goal.signs))

    def anywhere_between(self) -> Attempts:
        """The goal may hold wherever the root lies between two simple places."""
        if not self.shape.height:
            for c, d in islice((pair for pair in self.pairs() if self.holds_between(self.shape, *pair)), 1):
                yield partial(self.bracket, self.goal, c, d, partial(self.as_variable, c=c, d=d))

    def by_threshold(self) -> Attempts:
        """Find where the goal turns from true to false as the root moves. The body's sign there tells the side."""
        search, goal, way = self.search, self.goal, self.way()
        for level in algebra.solutions(search, self.whole, self.shape, self.x.name) if way else []:
            side, strict = search.seen_signs(self.domain, self.node - level) & NONZERO, not goal.signs & NULL
            if not numeric.value(level, next(iter(search.points(self.domain)), {})).is_finite() or side == NONZERO:
                continue
            if not side:
                swap = partial(search.replacing, old=self.node, new=level)
                yield partial(self.bracket, goal, level, level, swap)
                continue
            near = self.lo if side == POSITIVE else self.hi
            place = level
            if near and not self.seems(level - near, side | NULL):
                place = call("max" if side == POSITIVE else "min", level, near)
            for index, other in enumerate(self.beyond(side, strict)[:2]):
                c, d = (place, other) if side == POSITIVE else (other, place)
                then: Method = partial(self.as_variable, c=c, d=d, strict=strict)
                slope = algebra.simplified(search, self.whole, self.shape / (self.x - level))
                if place is level and self.x.name not in slope.variables:
                    gap = minus(self.node, level) if side == POSITIVE else minus(level, self.node)
                    then = partial(self._in_proportion, slope if side == POSITIVE else -slope, gap)
                yield (partial if index else Likely)(self.bracket, goal, c, d, then, strict)

    def _in_proportion(self, slope: Term, gap: Term, goal: Goal) -> Proof:
        way = self.search.direction(goal.domain, slope)
        conclude = partial(self.search.rewriting, term=slope * gap, then=self.search.enclose)
        return self.search.having(goal, [(slope, way or ANY)], conclude)

    def by_equation(self) -> Attempts:
        """Take away a multiple of the body, which is zero, so that a parameter or the whole term drops out."""
        search = self.search
        slopes = [(derivative(self.shape, n), derivative(self.body, n)) for n in sorted(self.node.variables)]
        multiples = [top / bottom for top, bottom in slopes if ZERO not in (top, bottom) and not top.height]
        pairs = self.pairs()
        for multiple in dict.fromkeys([*multiples, ONE, -ONE]) if pairs and not self.shape.height else ():
            try:
                plain = algebra.simplified(search, self.whole, multiple)
                rest = self.shape - plain * self.body
                rest = min(rest, algebra.simplified(search, self.whole, rest), key=algebra.size)
            except Failed:
                search.charge(0)
                continue
            for c, d in islice((pair for pair in pairs if self.holds_between(rest, *pair)), 1):
                yield partial(self.bracket, self.goal, c, d, partial(self._less, plain, rest, c, d))

    def _less(self, multiple: Term, rest: Term, c: Term, d: Term, goal: Goal) -> Proof:
        search = self.search
        rest, zero = (replace(term, {self.x: self.node}) for term in (rest, multiple * self.body))
        lemma, ready = search.subgoals(goal, step := search.lemma(rest, goal.signs))
        conclude = partial(search.rewriting, term=rest + zero, then=search.enclose)
        return [step, *self.as_variable(lemma, c, d), *search.having(ready, [(zero, ANY)], conclude)]
