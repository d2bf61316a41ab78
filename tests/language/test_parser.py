"""What people type is read as they mean it, or refused with a column and a fix."""

import random
import re

import pytest

from certify.kernel.errors import InputError
from certify.language.parser import parse_range, parse_statement, parse_term


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        *{"x**2": "x^2", "ln(x)": "log(x)", "1 − x": "1 - x", "δ·θ": "delta*theta", "λ₁": "lambda1"}.items(),
        *{"1e-3": "1/1000", "0.1": "1/10", "90%": "9/10", "2x": "2*x", "2 π x": "2*pi*x", "2e": "2*exp(1)"}.items(),
        *{"x²": "x^2", "x⁻¹": "x^(-1)", "√x": "sqrt(x)", "|x - |y||": "abs(x - abs(y))", "e^{x}": "e^x"}.items(),
        *{"-x^2": "-(x^2)", "x^y^z": "x^(y^z)", "x/y/z": "(x/y)/z", "x - y - z": "(x - y) - z"}.items(),
        *{"2^-x": "2^(-x)", "x(1 - x)": "x*(1 - x)", "2x^2": "2*(x^2)", "log2(x)": "log(x)/log(2)"}.items(),
        *{"+x": "x", "log10(x)": "log(x)/log(10)"}.items(),
        ("max(x, y, z)", "max(max(x, y), z)"),
    ],
)
def test_spellings(typed, meant):
    assert parse_term(typed) is parse_term(meant)


@pytest.mark.parametrize(
    ("typed", "printed"),
    [
        ("δ ∈ [0, 1)", "delta in [0, 1)"),
        ("x in ]0, 1[", "x in (0, 1)"),
        ("x in [−∞, +oo]", "x in (-inf, inf)"),
        ("n in 1..inf", "n in 1..inf"),
        ("x in [0, inf]", "x in [0, inf)"),
        ("x in [-inf, 0]", "x in (-inf, 0]"),
        ("n in -3..2m", "n in -3..2*m"),
    ],
)
def test_ranges(typed, printed):
    assert str(parse_range(typed)) == printed
    assert parse_range(printed) == parse_range(typed)


def test_a_range_of_integers_holds_its_finite_end():
    assert not parse_range("n in 1..inf").lo_open
    assert not parse_range("n in -inf..1").hi_open


def test_a_chain():
    assert parse_statement("0 ≤ x == x ⩾ −1", ["x in [0, 1]"]).claim == "0 <= x = x >= -1"


@pytest.mark.parametrize(
    ("claim", "column", "advice"),
    [
        ("1/2x > 0", 4, "write (1/2)*x or 1/(2*x)"),
        ("e^2x > 0", 4, "write (e^2)*x or e^(2*x)"),
        ("√2x > 0", 1, "write sqrt(...)"),
        ("√x^2 > 0", 1, "write sqrt(...)"),
        ("√x² > 0", 1, "write sqrt(...)"),
        ("7%x > 0", 1, "percent"),
        ("sin x > 0", 5, "write sin(x)"),
        ("sin^2(x) > 0", 4, "sin(x)^2"),
        ("sqr(x) > 0", 1, "did you mean sqrt?"),
        ("log(x, 2) > 0", 1, "log(x)/log(b)"),
        ("xy > 0", 1, "x*y"),
        ("z > 0", 1, "z in [0, 1]"),
        ("(x > 0", 7, "still open"),
        ("x > 0,5", 6, "point"),
        ("\\log(x) > 0", 1, "LaTeX"),
        ("x < inf", 3, "only a limit"),
        ("x + 1", 6, "needs one of"),
        ("", 1, "found the end"),
    ],
)
def test_an_error_gives_the_column_and_the_fix(claim, column, advice):
    with pytest.raises(InputError, match=f"^column {column}: .*{re.escape(advice)}"):
        parse_statement(claim, ["x in [0, 1]", "y in [0, 1]"])


@pytest.mark.parametrize(
    "ranges",
    [
        ["x in [0, x]"],
        ["x in [0, y]", "y in [0, 1]"],
        ["x in [0, 1]", "x in [2, 3]"],
        ["e in [0, 1]"],
        ["π in [0, 1]"],
        ["x in [inf, 0]"],
        ["x in [0..1]"],
        [f"x{n} in [0, 1]" for n in range(13)],
    ],
)
def test_bad_ranges(ranges):
    with pytest.raises(InputError):
        parse_statement("1 > 0", ranges)


@pytest.mark.parametrize(
    ("text", "column"), [("n in 0...10", 9), ("x in 0.0..1.0", 6), ("x in 0..2.5", 9), ("n in -3...2*m", 10)]
)
def test_a_range_is_not_read_as_fewer_points_than_it_seems_to_hold(text, column):
    with pytest.raises(InputError, match=f"^column {column}: .*two dots.*x in "):
        parse_range(text)


@pytest.mark.parametrize(
    "char", "\u0445\u0435\uff11\u0661\uff1c\u2010\u200b\u202e\u0338\u212f\U0001d465\u00bd", ids=ascii
)
def test_a_look_alike_or_invisible_character_is_refused(char):
    with pytest.raises(InputError, match=r"^column 4: cannot read"):
        parse_statement(f"x <{char} 2", ["x in [0, 1]"])


def test_each_letter_that_is_read_prints_as_plain_text_that_reads_the_same():
    read = 0
    for code in range(0x80, 0x2300):
        for text in (chr(code), f"2{chr(code)}", f"{chr(code)}1", f"x{chr(code)}"):
            try:
                term = parse_term(text)
            except InputError:
                continue
            read += 1
            assert str(term).isascii()
            assert parse_term(str(term)) is term
    assert read > 200


def test_a_greek_letter_is_not_the_latin_one_that_it_resembles():
    with pytest.raises(InputError, match="Alpha has no range"):
        parse_statement("\u0391 >= 0", ["A in [0, 1]"])


@pytest.mark.parametrize("text", ["9^9^9^9", "1e999999999", "(" * 500 + "1", "-" * 500 + "1", "1+" * 100_001], ids=len)
def test_limits(text):
    with pytest.raises(InputError, match="limit"):
        parse_term(text)


def test_generated_text_is_refused_or_read_back():
    draw = random.Random(0)
    words, read = [*"xxx12.e+-*/^()|, ²√%", "sin(", "max(", "1e", "pi"], 0
    for _ in range(5000):
        try:
            term = parse_term("".join(draw.choices(words, k=draw.randint(1, 7))))
        except InputError:
            continue
        read += 1
        assert parse_term(str(term)) is term
    assert read > 200


@pytest.mark.parametrize(
    ("name", "advice"), [("arcsinh", "write asinh"), ("acot", "functions are"), ("sinc", r"sin\(x\)/x")]
)
def test_a_near_name_is_not_offered_for_another_function(name, advice):
    with pytest.raises(InputError, match=advice):
        parse_statement(f"{name}(x) > 0", ["x in [1, 2]"])
