"""The prover's verdicts on generated claims, judged by mpmath, which shares no code with the prover."""

import operator
import random
from collections import Counter
from fractions import Fraction

import mpmath
import pytest
from sympy import E, parse_expr

from certify import prove
from certify.kernel.certificates import verify

BUDGET = 30_000
DIGITS = 80
NOISE = mpmath.mpf(10) ** -60
FUNCTIONS = ["exp", "log", "sqrt", "abs", "sin", "cos", "atan", "tanh"]
OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv, "min": min, "max": max}
RANGES = [(0, 1), (-1, 1), (1, 3), (-2, 0), (0, None), (1, None)]


class NoValue(Exception):
    pass


def tree(rng, names, depth):
    if not depth:
        return rng.choice([*names, *names, Fraction(rng.randint(1, 5), rng.randint(1, 3))])
    if rng.random() < 0.45:
        return rng.choice(FUNCTIONS), tree(rng, names, depth - 1)
    return rng.choice(list(OPERATORS)), tree(rng, names, depth - 1), tree(rng, names, rng.randrange(depth))


def text(node):
    if not isinstance(node, tuple):
        return f"({node})"
    name, *args = node
    return f"{name}({', '.join(map(text, args))})" if name.isalpha() else f"({name.join(map(text, args))})"


def value(node, point):
    if isinstance(node, Fraction):
        return mpmath.mpf(node.numerator) / node.denominator
    if isinstance(node, str):
        return point[node]
    name, args = node[0], [value(arg, point) for arg in node[1:]]
    if {"/": args[-1] == 0, "log": args[0] <= 0, "sqrt": args[0] < 0}.get(name):
        raise NoValue
    return (OPERATORS.get(name) or (abs if name == "abs" else getattr(mpmath, name)))(*args)


def constant(witness):
    """A witness is read by SymPy's parser, so that a fault in the project's own cannot hide."""
    return mpmath.mpf(str(parse_expr(witness.replace("^", "**"), {"e": E}).evalf(DIGITS)))


def points(rng, box):
    for _ in range(60):
        shares = {name: rng.choice([0, 1, 0.5, rng.random(), rng.random(), rng.random() ** 8]) for name in box}
        yield {name: lo + mpmath.mpf(shares[name]) * (4 if hi is None else hi - lo) for name, (lo, hi) in box.items()}


def generated(seed):
    """Half of the claims compare two terms. The others bound a term by about its least sampled value."""
    rng = random.Random(seed)
    box = {name: rng.choice(RANGES) for name in "xy"[: 1 + (seed % 3 == 0)]}
    small, large, sample = tree(rng, box, 2), tree(rng, box, 3), list(points(rng, box))
    if seed % 2:
        try:
            least = min(min(value(large, point) for point in sample), 1000)
            small = Fraction(int(mpmath.floor(max(least, -1000) * 1000)) + rng.choice([-20, 0, 0, 1]), 1000)
        except NoValue:
            pass
    return small, rng.choice(["<", "<="]), large, box, sample


@mpmath.workdps(DIGITS)
def test_verdicts_on_generated_claims_hold_up_in_mpmath():
    verdicts = Counter()
    for seed in range(240):
        small, relation, large, box, sample = generated(seed)
        ranges = [f"{name} in [{lo}, " + ("inf)" if hi is None else f"{hi}]") for name, (lo, hi) in box.items()]
        answer = prove(f"{text(small)} {relation} {text(large)}", *ranges, budget=BUDGET)
        verdicts[answer.verdict] += 1
        gap, case = ("-", large, small), (seed, str(answer.statement), answer.witness)
        if answer.verdict == "proved":
            gaps = [value(gap, point) for point in sample]
            assert min(gaps) > -NOISE, case
        elif answer.verdict != "undecided":
            point = {name: constant(witness) for name, witness in answer.witness.items()}
            assert all(lo <= point[name] and (hi is None or point[name] <= hi) for name, (lo, hi) in box.items()), case
            if answer.verdict == "refuted":
                assert value(gap, point) < (NOISE if relation == "<" else 0), case
            else:
                with pytest.raises(NoValue):
                    value(gap, point)
    assert min(verdicts["proved"], verdicts["refuted"], verdicts["undefined"]) >= 30, verdicts
    assert verdicts["undecided"] <= 12, verdicts


# Each has equality at a point or in a limit, so any positive shift makes it false.
SHARP = [
    ("tanh(x)", "x", ["x in [0, 3]"]),
    ("1 - x^2/2", "cos(x)", ["x in [-2, 3]"]),
    ("x*exp(-x)", "1/e", ["x in [0, inf)"]),
    ("atan(x)/x", "1", ["x in (0, 2]"]),
    ("x/(1 + x)", "1", ["x in [0, inf)"]),
    ("2*sqrt(2)*x", "x^2 + 2", ["x in [0, 5]"]),
    ("2*x*y", "x^2 + y^2", ["x in [1, 2]", "y in [1, 3]"]),
    ("sqrt(y)", "sqrt(x)", ["x in [1, 2]", "y in [0, x]"]),
    ("3*x*y", "x^3 + y^3 + 1", ["x in [0, inf)", "y in [0, inf)"]),
    ("6*n", "n^2 + 9", ["n in 1..inf"]),
]


@pytest.mark.parametrize(("small", "large", "ranges"), SHARP)
def test_a_true_claim_made_slightly_false_is_never_proved(small, large, ranges):
    assert prove(f"{small} <= {large}", *ranges).verdict == "proved"
    near = prove(f"{small} + 10^(-9) <= {large}", *ranges)
    assert near.verdict == "refuted"
    assert verify(near.certificate).startswith("FALSE")
    for digits in (45, 150):
        answer = prove(f"{small} + 10^(-{digits}) <= {large}", *ranges, budget=BUDGET)
        assert answer.verdict in ("refuted", "undecided")
