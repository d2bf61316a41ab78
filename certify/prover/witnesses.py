"""Exact witnesses: how to shorten one, to put one on an equation, and to prove what evaluation cannot show of one."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise, takewhile
from typing import Any

from flint import arb

from certify.kernel.certificates import witness_goals
from certify.kernel.domains import Domain
from certify.kernel.numbers import fraction_text, precision, to_arb
from certify.kernel.statements import NONZERO, NULL, Range, Statement, condition
from certify.kernel.terms import BINDERS, INFINITIES, INFINITY, Term, bind, num, replace, substitute, subterms, times
from certify.prover import algebra, numeric
from certify.prover.compounds import limits
from certify.prover.recognise import guesses, simplest
from certify.prover.search import Failed, Proof, Search

Witness = dict[str, Term]
Reason = dict[str, Any]  # The fields of a counterexample's certificate that say what its proof shows.
with precision(numeric.SAMPLE_BITS):
    SIMPLE = {
        num(x): to_arb(x)
        for x in map(Fraction, "0 1 -1 2 1/2 -2 -1/2 3 -3 1/3 10 -10 4 5 1/4 2/3 3/4 1/10".split())  # noqa: SIM905
    }


def witness_length(witness: Witness) -> int:
    return sum(len(written(term)) for term in witness.values())


def written(term: Term) -> str:
    """A witness's text, with long runs of zeros as powers of ten, and 1/2*pi as pi/2."""
    if term.op == "mul" and term.args[0].op == "num" and (share := term.args[0].value).denominator > 1:
        return str(times(num(share.numerator), term.args[1]) / share.denominator)
    if term.op == "num":
        text = fraction_text(term.value)
        for digits, sign in zip(text.split("/"), ("", "-"), strict=False):
            zeros = len(digits) - len(digits.rstrip("0"))
            if zeros >= 6:
                rest = num(term.value / Fraction(10) ** int(f"{sign}{zeros}"))
                power = f"10^({sign}{zeros})" if sign else f"10^{zeros}"
                return {"1": power, "-1": f"-{power}"}.get(str(rest), f"{rest}*{power}")
        return text
    return str(term)


def simpler(term: Term) -> Iterator[Term]:
    """Numbers that are shorter to write, the simplest first and then closer and closer to the term."""
    ball, length = numeric.value(term, {}), len(written(term)) + 3 * (term.op != "num")
    x = numeric.fraction(ball)
    options = list(takewhile(lambda simple: simple is not term, SIMPLE))
    if x and not 1e-4 < abs(ball) < 1e4:
        exponent = numeric.fraction(to_arb(abs(x)).log() / arb(10).log())  # Unlike the ball, x is of moderate size.
        widths = map(Fraction, (0.5, 0.2, 0.05, 0.01))
        rounder = [round(simplest(exponent * (1 - width), exponent * (1 + width))) for width in widths]
        powers = [*rounder, math.floor(exponent), math.ceil(exponent)]
        options += [num((1 if x > 0 else -1) * Fraction(10) ** n) for n in powers]
    yield from (candidate for candidate in dict.fromkeys(options) if len(written(candidate)) <= length)
    if term.op != "num":
        yield from (guess for guess in guesses(ball, 1e-30) if len(written(guess)) < len(written(term)))
    if not x or term in SIMPLE:
        return
    # On each side, the first halving of the width that shuts out the last candidate. Until then it stays the simplest.
    due = {-1: 1, 1: 1}
    while (power := min(due.values())) < 300:
        way = -1 if due[-1] == power else 1
        near = simplest(x, x + way * abs(x) / 2**power)
        if len(written(num(near))) >= length:
            return
        yield num(near)
        due[way] = 300 if near == x else (abs(x) // abs(near - x)).bit_length()


def on_equations(search: Search, equations: Sequence[Term], rough: Witness, near: numeric.Place) -> Iterator[Witness]:
    """Exact points at the place, which meets the equations. They keep the coordinates that did not have to move."""
    kept = {name: term for name, term in rough.items() if (numeric.value(term, {}) - near[name]).contains(0)}
    moved = [name for name in rough if name not in kept]
    gaps = [substitute(condition(equation)[0], kept) for equation in equations]
    guessed = {name: found[0] for name in moved if (found := guesses(near[name], 1e-40))}
    for values in [guessed] if len(guessed) == len(moved) else _solved(search, gaps, moved, near):
        yield {name: kept.get(name) or values[name] for name in rough}


def _solved(search: Search, gaps: list[Term], names: list[str], near: numeric.Place) -> Iterator[Witness]:
    if not names:
        yield {}
        return
    domain = Domain([Range(name, *_bracket(near[name])) for name in names])
    for gap, name in ((gap, name) for gap in gaps for name in names if name in gap.variables):
        roots = algebra.solutions(search, domain, gap, name)
        roots = [root for root in roots if abs(numeric.value(root, near) - near[name]) < 1e-30]
        for root in roots[:1] or [bind("root", gap, name, *_bracket(near[name]))] * (len(names) == 1):
            others = [substitute(other, {name: root}) for other in gaps if other is not gap]
            for values in _solved(search, others, [other for other in names if other != name], near):
                yield values | {name: substitute(root, values)}
                return


def crossings(search: Search, term: Term, bounds: Range) -> Iterator[Term]:
    """For each factor of a term in one variable, a root between the first samples at which its signs differ."""
    domain, name = Domain([bounds]), bounds.name
    try:
        field, (form,) = search.forms(domain, term)
        factors = [field.polynomial_term(p) for p, n in algebra.factors(search, field, form)[1] if n > 0]
        factors = [factor.args[0] if factor.op in ("abs", "sqrt") else factor for factor in factors]
    except Failed:
        search.charge(0)
        return
    # With the ends, open or not: a zero may lie closer to one than any sample does.
    balls = [*(place[name] for place in numeric.points(domain)), *(numeric.value(end, {}) for end in bounds.ends)]
    places = sorted(numeric.fraction(ball) for ball in balls if ball.is_finite())
    for factor in factors:

        def sign(x: Fraction, factor: Term = factor) -> int:
            search.charge(numeric.cost(factor))
            return numeric.sign(numeric.value(factor, {name: to_arb(x)}))

        for a, b in [(a, b) for a, b in pairwise(places) if sign(a) | sign(b) == NONZERO][:2]:
            for _ in range(40):
                a, b = (middle, b) if sign(middle := (a + b) / 2) == sign(a) else (a, middle)
            yield bind("root", factor, name, *_bracket(to_arb(a)))


def _bracket(ball: arb) -> tuple[Term, Term]:
    x = numeric.fraction(ball)
    reach = abs(x) / 100 or Fraction(1, 100)
    return num(simplest(x - reach, x - reach / 2)), num(simplest(x + reach / 2, x + reach))


def reasons(search: Search, statement: Statement, witness: Witness, thorough: bool) -> Iterator[tuple[int, Reason]]:
    """What a proof might show of a point, each with a rank: 0 if an estimate suggests it, and more the less it does."""
    links = statement.at(witness).conditions
    nodes = dict.fromkeys(node for term, _ in links for node in subterms(term) if node.op in BINDERS)
    known = {node: value for node in nodes if thorough and (value := _limit(search, node)) is not None}
    values = [(numeric.value(replace(term, known), {}), signs) for term, signs in links]
    if any((numeric.sign(value) or NULL * numeric.is_tiny(value)) & ~signs for value, signs in values):
        yield 0, {"verdict": "refuted"}
    # A strict claim can fail by a tie, which no estimate shows.
    elif any(not value.is_finite() or (not numeric.sign(value) and not signs & NULL) for value, signs in values):
        yield 2, {"verdict": "refuted"}
    for node in (node for node in nodes if thorough and node not in known):
        endless = node.op in ("sum", "prod") and node.parts[2] is INFINITY
        if endless or node.op == "limit" or (node.op == "integral" and not Domain(()).defines(node)):
            rank = 3 if numeric.value(node, {}).is_finite() else 1
            yield rank, {"verdict": "undefined", "diverges": str(node)}
            if node.op == "integral":
                yield rank, {"verdict": "undefined", "diverges": str(node), "at_lower_end": True}


def _limit(search: Search, node: Term) -> Term | None:
    """A guess at a finite limit."""
    try:
        value = limits.value(search, Domain(()), node) if node.op == "limit" else INFINITY
    except Failed:
        search.charge(0)
        return None
    return None if value in INFINITIES else value


def argued(search: Search, statement: Statement, witness: Witness, reason: Reason, work: float) -> Proof | None:
    """A proof that the point gives the verdict."""

    def prove_all() -> Proof:
        return [
            step for goal in witness_goals(statement, witness, reason["verdict"], reason) for step in search.prove(goal)
        ]

    return search.within(work, prove_all)
