"""What is printed is read back, and a domain that is put into ranges stays the same set."""

import itertools
import operator
import random
import subprocess
import sys
from fractions import Fraction

import pytest

from certify.kernel.domains import Domain
from certify.kernel.errors import InputError
from certify.kernel.statements import condition
from certify.kernel.terms import num, substitute
from certify.language.parser import parse_statement
from certify.language.reading import read_claim, read_expression

NAMES = ["x", "n", "k", "t", "a", "for", "given", "if", "on", "let", "then", "real", "and", "or", "gamma", "sum", "pow"]
SHAPES = [
    *(
        "(@ + @)",
        "(@ - @)",
        "(@*@)",
        "(@/@)",
        "(@^@)",
        "(-@)",
        "exp(@)",
        "abs(@)",
        "min(@, @)",
        "(@)!",
        "binomial(@, @)",
    ),
    *("if(@ < @, @, @)", "sum(@^j, j, 0, @)", "prod((@ + j)^(2*j), j, 1, inf)", "integral(@*u, u, @, inf)"),
    *("limit(@/u, u, 0, right)", "limit(@^u, u, inf, integer)", "root(u - @, u, 0, @)", "sum(@^j, j, -inf, @)"),
]
CLAIMS = ["@ < @", "@ >= @ > @", "@ != @", "@ = @ and @ <= @", "@ < @ or @ > @ and @ = @", "(@ < @ or @ > @) and @ = @"]
SPANS = ["[@, @]", "(@, inf)", "(-inf, @]", "@..@", "@..inf", "-inf..inf", "[@, @)"]


def filled(shape, names, draw, depth):
    def part():
        if depth and draw.random() < 0.5:
            return filled(draw.choice(SHAPES), names, draw, depth - 1)
        return draw.choice([*names, *names, "2", "(1/3)", "pi", "e"])

    first, *rest = shape.split("@")
    return first + "".join(part() + text for text in rest)


def test_what_is_printed_is_read_back():
    draw, texts = random.Random(12), []
    for _ in range(500):
        names = draw.sample(NAMES, draw.randrange(4))
        ranges = [f"{name} in {filled(draw.choice(SPANS), names[:i], draw, 1)}" for i, name in enumerate(names)]
        claim, *given = (filled(draw.choice(CLAIMS), names, draw, 2) for _ in range(draw.randint(1, 3)))
        try:
            statement = parse_statement(claim, ranges, given=given)
        except InputError:
            continue
        assert read_claim(str(statement))[0] == statement
        texts.append(str(statement))
    assert len(texts) > 300
    assert all(any(word in text for text in texts) for word in ("**", "  given ", "for for in", "limit("))


def test_the_printed_form_is_read_with_single_spaces_too():
    printed = "sum(x**k, k, 0, n) >= 1 or x = 2  for n in 0..inf; x in [0, n)  given x != 1; x < 3 or n > 5"
    assert str(read_claim(" ".join(printed.split()))[0]) == printed


COMPARE = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
SIDES = {"x": lambda x, y: x, "y": lambda x, y: y, "|x|": lambda x, y: abs(x), "x + y": lambda x, y: x + y}
SIDES |= {"2*y": lambda x, y: 2 * y, "x/2": lambda x, y: x / 2}
SIDES |= {text: lambda x, y, text=text: Fraction(text) for text in ("-1", "0", "1/2", "1")}
HALVES = [Fraction(k, 2) for k in range(-3, 4)]


def holds(statement, point):
    values = {name: num(value) for name, value in point.items()}
    if any(bounds.integer and point[bounds.name].denominator > 1 for bounds in statement.ranges):
        return False
    needed = [c for bounds in statement.ranges for c in bounds.at(values).membership(values[bounds.name])]
    needed += [condition(substitute(formula, values)) for formula in statement.given]
    return all(Domain([]).shows(*one) for one in needed)


def test_bounds_that_become_ranges_hold_the_same_points():
    draw = random.Random(7)
    for _ in range(200):
        chains = []
        for _ in range(draw.randint(1, 3)):
            sides = draw.choices([*SIDES, "x", "y", "x", "y"], k=draw.randint(2, 4))
            signs = draw.choice([["<", "<="], [">", ">="], list(COMPARE)])
            chains.append(list(zip(sides, draw.choices(signs, k=3), sides[1:], strict=False)))
        kinds = draw.choices(["real", "integer"], k=2)
        texts = [chain[0][0] + "".join(f" {sign} {right}" for _, sign, right in chain) for chain in chains]
        text = f"x + y > 0 for {kinds[0]} x and {kinds[1]} y with " + " and ".join(texts)
        statement, _ = read_claim(text)
        for x, y in itertools.product(HALVES, HALVES):
            meant = all(COMPARE[sign](SIDES[a](x, y), SIDES[b](x, y)) for chain in chains for a, sign, b in chain)
            meant &= all(kind == "real" or value.denominator == 1 for kind, value in zip(kinds, (x, y), strict=True))
            assert holds(statement, {"x": x, "y": y}) == meant, (text, str(statement), x, y)


@pytest.mark.parametrize(
    ("text", "ranges", "given", "let", "reading"),
    [
        ("p^2 < p", ["0 < p < 1"], [], [], "p^2 < p  for p in (0, 1)"),
        ("x < 2", ["x in [0, 3]", "x < 1"], [], [], "x < 2  for x in [0, 3]  given x < 1"),
        (
            "xy > 0 for x > 0",
            ["y ≥ 1"],
            ["ln x > y"],
            [],
            "x*y > 0  for x in (0, inf); y in [1, inf)  given log(x) > y",
        ),
        ("f(x) < 0", ["c < x < 1"], [], ["c = ½", "f(t) := ln t"], "log(x) < 0  for x in (1/2, 1)"),
        ("for + on > x if x < 0", ["for in [0, 1]", "on in [1, 2]"], [], [], None),
        ("x > 0 for x in (0, 1)", [], [], ["h = 1 - x"], "x > 0  for x in (0, 1)"),
    ],
)
def test_each_part_may_be_loose(text, ranges, given, let, reading):
    reading = reading or "for + on > x  for x in (-inf, 0); for in [0, 1]; on in [1, 2]"
    assert str(read_claim(text, ranges, given, let)[0]) == reading


def test_an_expression_may_hold_its_domain_and_its_axes_need_none():
    term, ranges, given = read_expression("t ln x for 0 < x <= 1, x != t", free=["t"])
    assert (str(term), list(map(str, ranges)), list(map(str, given))) == ("t*log(x)", ["x in (0, 1]"], ["x != t"])
    with pytest.raises(InputError, match="whether n may be 0"):
        read_expression("n^2 for n ∈ ℕ")


@pytest.mark.parametrize(
    ("claim", "domain", "let", "reading"),
    [
        (
            "y < g",
            r"0 < y < g, 0 \le \beta < 1",
            r"g = 1 - \beta",
            "y < 1 - beta  for beta in [0, 1); y in (0, 1 - beta)",
        ),
        ("G_Y^{-1}(u) > 0", "u > 0", "G_Y^{-1}(t) = t^2", "u^2 > 0  for u in (0, inf)"),
        (r"\mu_\beta^{q} > 0", "u > 0", r"\mu_\beta^{q} = 2u", "2*u > 0  for u in (0, inf)"),
    ],
)
def test_a_definition_may_be_latex(claim, domain, let, reading):
    assert str(read_claim(f"${claim}$", [domain], let=[let])[0]) == reading


def test_a_plain_claim_loads_no_reader_of_sentences():
    code = (
        "import sys; from certify.language.reading import read_claim; read_claim('x > 0', ['x in [1, 2]']);"
        "print([name for name in sys.modules if 'sentences' in name or 'latex' in name])"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "[]\n"


def test_scrambled_sentences_are_refused_or_read_back():
    words = "x y n 0 1 , . : ( ) [ ] { } < <= = != + - / ^ | ∈ ℕ ℝ … for all if then let and or on a real integers sin"
    words = [*words.split(), "x > 0", "x^2 < y", "for x, y > 0", "[0, 1]", "be", "$", r"\quad", r"\le", "⇒", "∪", "\n"]
    draw, read = random.Random(3), 0
    for _ in range(3000):
        parts = draw.choice(
            ["x^2 < y for x , y > 0", "let x be real . then x < 1", "x < n , n ∈ ℕ , 0 < x < 1"]
        ).split()
        for _ in range(draw.randint(1, 3)):
            index = draw.randrange(len(parts) + 1)
            parts[index : index + draw.randrange(2)] = draw.choices(words, k=draw.randrange(3))
        try:
            statement, _ = read_claim(" ".join(parts))
        except InputError:
            continue
        assert read_claim(str(statement))[0] == statement
        read += 1
    assert read > 100


@pytest.mark.parametrize(
    "text",
    ["ln " * 3000 + "x > 0 for x > 1", "Sin[" * 1500 + "x" + "]" * 1500 + " > 0, x > 1"],
    ids=["bare", "brackets"],
)
def test_deep_nesting_stops_at_a_limit(text):
    with pytest.raises(InputError, match="limited to 100"):
        read_claim(text)
