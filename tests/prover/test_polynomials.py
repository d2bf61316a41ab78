"""Polynomial and rational inequalities in several variables, by differences and by sums of squares."""

import random
import re
import subprocess
import sys

import pytest

from certify import prove, verify

POSITIVE, NONNEGATIVE, REAL = "(0, inf)", "[0, inf)", "(-inf, inf)"
TRIANGLE = ["a + b > c", "b + c > a", "c + a > b"]


def cyclic(text, names="abc"):
    def turned(step):
        return re.sub(r"\b[a-f]\b", lambda found: names[(names.index(found[0]) + step) % len(names)], text)

    return "(" + " + ".join(map(turned, range(len(names)))) + ")"


def decide(claim, where, given=(), budget=1_500_000):
    names = sorted(set(re.findall(r"\b[a-f]\b", " ".join([claim, *given]))))
    return prove(claim, *(f"{name} in {where}" for name in names), given=list(given), budget=budget)


# Each is true with k = 0, and false with any greater k.
SHARP = {
    "Iran 1996": (f"{cyclic('a*b')}*{cyclic('1/(a + b)^2')} >= 9/4 + k", POSITIVE, []),
    "irrational zeros": (f"{cyclic('a^2')}^2 >= (3 + k)*{cyclic('a^3*b')}", REAL, []),
    "Motzkin": ("a^4*b^2 + a^2*b^4 + c^6 >= (3 + k)*a^2*b^2*c^2", REAL, []),
    "Turkevich": (f"{cyclic('a^4 - a^2*b^2', 'abcd')} + (2 - k)*a*b*c*d >= a^2*c^2 + b^2*d^2", NONNEGATIVE, []),
    "Shapiro": (f"{cyclic('a/(b + c)', 'abcdf')} >= 5/2 + k", POSITIVE, []),
    "a triangle": (f"{cyclic('a^2*b*(a - b)')} >= k*a^4", POSITIVE, TRIANGLE),
    "strict": (f"{cyclic('a/(b + c)')} < 2 - k", POSITIVE, TRIANGLE),
    "a box": (f"{cyclic('a')}*{cyclic('1/a')} <= 10 - k", "[1, 2]", []),
    "a sum": (f"{cyclic('a^2*b')} + a*b*c <= 4 - k", NONNEGATIVE, ["a + b + c = 3"]),
    "a product": (f"{cyclic('1/(a^2 + a + 1)')} >= 1 + k", POSITIVE, ["a*b*c = 1"]),
    "a sphere": (f"{cyclic('1/(2 - a)')} >= 3 + k", POSITIVE, ["a^2 + b^2 + c^2 = 3"]),
    "fourth powers": (f"{cyclic('a^2/b')} >= 3 + k", POSITIVE, ["a^4 + b^4 + c^4 = 3"]),
    "a multiplier": (f"{cyclic('a*b')} - a*b*c <= 2 - k", NONNEGATIVE, ["a^2 + b^2 + c^2 + a*b*c = 4"]),
    "a ball": (f"{cyclic('(a*b + 1)/(a + b)^2')} >= 3 + k", POSITIVE, ["a^2 + b^2 + c^2 + (a + b + c)^2 <= 4"]),
    "two equations": (
        f"{cyclic('4*a^3 - a^4', 'abcd')} <= 48 - k",
        REAL,
        ["a + b + c + d = 6", "a^2 + b^2 + c^2 + d^2 = 12"],
    ),
    "a root": ("a + b + c <= sqrt(3) - k", NONNEGATIVE, ["a^2 + b^2 + c^2 = 1"]),
    "long": (f"{cyclic('1/(1 + a + a^2 + a^3)')} >= 3/4 + k", POSITIVE, ["a*b*c = 1"]),
    "weights": ("1/a + 1/b + 4/c + 16/d >= (64 + k)/(a + b + c + d)", POSITIVE, []),
    "poles": (f"{cyclic('a^2/(a - 1)^2')} >= 1 + k", REAL, ["a*b*c = 1", "a != 1", "b != 1", "c != 1"]),
}


@pytest.mark.parametrize("name", SHARP)
def test_a_sharp_inequality_is_proved_and_a_sharper_one_is_not(name):
    claim, where, given = SHARP[name]
    answer = decide(claim.replace("k", "0"), where, given)
    assert answer.verdict == "proved"
    verify(answer.certificate)
    assert decide(claim.replace("k", "(1/50)"), where, given, budget=10_000).verdict in ("refuted", "undecided")


@pytest.mark.parametrize(
    ("claim", "where", "given"),
    [
        ("a^4 + b^4 + c^4 + 1 > pi*a*b*c/2", REAL, []),
        ("a^3 + b^3 + c^3 > 2*a*b*c", NONNEGATIVE, ["a + b + c = 1"]),
        ("(a - b)^2 + (b - c)^2 + a*b*c > 0", NONNEGATIVE, ["a + b + c = 1"]),
    ],
)
def test_a_strict_claim_is_proved(claim, where, given):
    assert decide(claim, where, given).verdict == "proved"


def test_a_tight_claim_is_not_proved_strictly():
    assert decide(f"{cyclic('a^2')}^2 > 3*{cyclic('a^3*b')}", POSITIVE, budget=200_000).verdict != "proved"


@pytest.mark.parametrize("seed", range(2))
def test_a_dense_quartic_is_bounded_below(seed):
    rng, monomials = random.Random(seed), ["a^2", "b^2", "c^2", "a*b", "b*c", "a*c", "a", "b", "c", "1"]
    squares = (" + ".join(f"({rng.randint(-3, 3)})*{m}" for m in monomials) for _ in range(12))
    assert decide(" + ".join(f"({q})^2" for q in squares) + " >= 1/100", REAL).verdict == "proved"


def test_coefficients_beyond_floats_end_in_a_verdict():
    claim = f"{cyclic('a^2')}^2 + 10^400*(a - b)^2*(b - c)^2*(c - a)^2/(1 + a^2)^2 >= 3*{cyclic('a^3*b')}"
    assert decide(claim, REAL, budget=100_000).verdict in ("proved", "undecided")


def test_no_solver_is_loaded_where_differences_serve():
    script = (
        "import sys, certify;"
        "answer = certify.prove('a^3 + b^3 + c^3 >= 3*a*b*c', *(x + ' in [0, inf)' for x in 'abc'));"
        "print(answer.verdict, 'clarabel' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).split() == ["proved", "False"]
