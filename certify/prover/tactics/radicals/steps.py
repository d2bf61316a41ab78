"""The elementary lemmas that the tactics for roots share. Each is proved in variables of its own, where it is small."""

from collections.abc import Sequence
from functools import partial
from itertools import pairwise

from certify.kernel.rules import Goal
from certify.kernel.statements import NONNEGATIVE, NULL, POSITIVE, Condition, Range
from certify.kernel.terms import ONE, ZERO, Term, compound, num, over, times, var
from certify.prover.search import Method, Proof, Search
from certify.prover.tactics.radicals.pieces import product, raised, total


def half_line(name: str, signs: int = NONNEGATIVE) -> Range:
    return Range(name, ZERO, None, not signs & NULL, True)


def holding(term: Term, signs: int) -> Term:
    """The condition as a hypothesis."""
    return compound({POSITIVE: ">", NONNEGATIVE: ">=", NULL: "="}[signs], term, ZERO)


def above_tangent(t: Term, m: Term, n: int) -> Term:
    """t^n less its tangent at m, in a form that intervals show not to be negative if t and m are not."""
    return times((t - m) ** 2, total(product([(t, n - 2 - k), (m, k)], num(k + 1)) for k in range(n - 1)))


def quotients(tops: Sequence[Term], bottoms: Sequence[Term], n: int) -> Term:
    return total(over(u**n, raised(v, n - 1)) for u, v in zip(tops, bottoms, strict=True))


def comparing(search: Search, goal: Goal, big: Term, small: Term, n: int, then: Method) -> Proof:
    """The goal is big - small. Show that big is not negative, and by the method that big^n - small^n has the sign."""
    a, b = var("a"), var("b")
    powers = partial(search.by, step={"rule": "increasing", "map": f"t^{n}", "for": "t in [0, inf)"})

    def lemma(general: Goal) -> Proof:
        if signed:
            return powers(general)
        return search.splitting(general, "b", ZERO, search.enclose, powers, goes="right")

    signed = goal.domain.shows(small, NONNEGATIVE)
    ranges = [half_line("a"), half_line("b") if signed else Range("b", None, None, True, True)]
    given = [holding(a**n - b**n, goal.signs)]
    finish = partial(
        search.generalising, ranges=ranges, term=a - b, values={"a": big, "b": small}, then=lemma, given=given
    )
    step = search.lemma(big**n - small**n, goal.signs)
    return search.having(goal, [(big, NONNEGATIVE)], lambda ready: search.by(ready, step, then, finish))


def radon(search: Search, goal: Goal, tops: Sequence[Term], bottoms: Sequence[Term], n: int, upper: bool) -> Proof:
    """Hoelder's inequality in Radon's form: S, the sum of the u^n/v^(n-1), is at least U^n/V^(n-1).

    U and V are the sums of the tops u and the bottoms v. The goal is V^(n-1) S - U^n, or else V^(n-1) - U^n/S.
    """
    us, vs = ([var(f"{letter}{i + 1}") for i in range(len(tops))] for letter in "uv")
    ranges = [half_line(u.name, NONNEGATIVE if upper else POSITIVE) for u in us]
    ranges += [half_line(v.name, POSITIVE) for v in vs]
    u_sum, v_sum, s = total(us), total(vs), quotients(us, vs, n)
    weight = raised(v_sum, n - 1)
    squares = weight * total(v * above_tangent(u / v, u_sum / v_sum, n) for u, v in zip(us, vs, strict=True))
    term = weight * s - u_sum**n if upper else weight - u_sum**n / s
    values = {x.name: value for x, value in zip(us + vs, [*tops, *bottoms], strict=True)}
    then = partial(search.rewriting, term=over(squares, ONE if upper else s), then=search.enclose)
    return search.generalising(goal, ranges, term, values, then, given=[])


def chained(search: Search, goal: Goal, links: Sequence[tuple[Term, int, Method]]) -> Proof:
    """The goal is a - z. The links are a - b, ..., y - z, each with its sign and its method."""
    values = [*(term.args[0] for term, _, _ in links), links[-1][0].args[1]]
    names = "abcd"[: len(values)]
    gaps = [var(a) - var(b) for a, b in pairwise(names)]
    proof: Proof = []
    for term, signs, method in links:
        step = search.lemma(term, signs)
        link, goal = search.subgoals(goal, step)
        proof += [step, *method(link)]
    return proof + search.generalising(
        goal,
        [Range(name, None, None, True, True) for name in names],
        var(names[0]) - var(names[-1]),
        dict(zip(names, values, strict=True)),
        partial(search.rewriting, term=total(gaps), then=search.enclose),
        [holding(gap, signs) for gap, (_, signs, _) in zip(gaps, links, strict=True)],
    )


def inside(search: Search, goal: Goal, needs: Sequence[Condition], then: Method) -> Proof:
    """Go on where the conditions hold. If one may fail at a closed end, the goal is proved there on its own."""
    missing = [term for term, signs in needs if not goal.domain.shows(term, signs)]
    for bounds in goal.domain.ranges:
        if bounds.lo is not None and not bounds.lo_open and any(bounds.name in term.variables for term in missing):
            rest = partial(inside, search, needs=needs, then=then)
            return search.splitting(goal, bounds.name, bounds.lo, rest)
    return search.having(goal, needs, then)
