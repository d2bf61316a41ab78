"""Each limit of the parser and of the certificate reader is named when passed, and is never mistaken for a fault."""

import json
from fractions import Fraction

import pytest

from certify import Enclosure, InputError, Rejected, prove, verify
from certify.claims.second_opinion import enclose
from certify.kernel import certificates, terms
from certify.kernel.certificates import load
from certify.kernel.errors import PastLimit, Unchecked
from certify.kernel.rules import limits
from certify.kernel.terms import num, substitute, subterms, var
from certify.language.definitions import read_definitions, read_ranges
from certify.language.numbers import exact
from certify.language.parser import parse_claim, parse_statement, parse_term

ENCLOSE = {"rule": "enclose"}
SPLIT = {"rule": "split", "var": "x", "at": "1/2", "point": "left"}
UNIT = "x in [0, 1]"


def short(value):
    return value[:30] if isinstance(value, str) else ""


def certificate(kind, claim, ranges, proof):
    return {"format": 1, "kind": kind, "statement": {"claim": claim, "for": ranges}, "proof": proof}


def inequality(claim, *steps):
    return certificate("inequality", claim, [UNIT], list(steps))


def rewriting(term):
    return inequality(f"{term} >= 0", {"rule": "rewrite", "to": "1"}, ENCLOSE)


def on_compound(term, rule, **fields):
    return inequality(f"{term} > 0", {"rule": rule, "term": term, "var": "u", "is": "> 0", **fields}) | {"format": 2}


def csr(delta="9999/10000", claim="3/2 <= ratio <= 7/4", **proof):
    fields = {"terms": 30, "bits": 64, "decay": "1/2"} | proof
    return certificate("csr", claim, [f"delta in [{delta}, {delta}]"], fields)


def dsr(cost, **proof):
    fields = {"threshold": "1/2 <= threshold <= 1", "threshold_scale": "1000000000"} | proof
    return certificate("dsr", "ratio = 1", ["delta in [0, 0]", f"B in {cost}..{cost}"], fields)


def oms(theta, highest):
    return certificate("oms", f"1 <= ratio <= {highest}", ["delta in [0, 0]", f"theta in [{theta}, {theta}]"], {})


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        ("9^9^9^9", "400000 bits"),
        ("floor(10^10^10*pi)", "400000 bits"),
        ("1e999999999", "1000000 digits"),
        ("1e-999999", "3000000 bits"),
        ("+".join(f"1/{n}^60000" for n in range(3, 99)), "3000000 bits"),
        ("3^99999" + "+1" * 99, "3000000 bits"),
        ("x*1e99999*1e99999*1e99999", "250000 symbols"),
        ("x" * 200_000, "is 200000"),
        ("+".join("x" * 50_000), "50000 numbers"),
        ("(" * 101 + "x" + ")" * 101, "100 levels"),
        ("+".join(f"a{n}" for n in range(101)), "100 names"),
        ("<".join("x" * 501), "500 relations"),
    ],
    ids=short,
)
def test_text_past_a_limit_is_refused_in_one_line(text, limit):
    with pytest.raises(PastLimit, match=limit) as caught:
        parse_claim(f"{text} < 0")
    assert "\n" not in str(caught.value)


@pytest.mark.parametrize(
    "text",
    ["+".join("x" * 24_000), "sin(" * 99 + "x" + ")" * 99, "<".join("x" * 500), "x*3^99999/7^9999", "(3/2)^(10^9)"],
    ids=short,
)
def test_text_within_the_limits_prints_and_reads_back(text):
    statement = parse_statement(f"{text} < 0", [UNIT])
    assert parse_statement(statement.claim, [UNIT]) == statement


@pytest.mark.parametrize("claim", [f"max({', '.join('x' * 400)})", f"min({', '.join('x' * 330)})"], ids=short)
def test_a_claim_whose_certificate_could_not_be_read_is_refused(claim):
    with pytest.raises(PastLimit, match="written out in full.*320 levels"):
        prove(f"{claim} >= 0", "x in [1, 2]")


def test_hints_are_limited_and_a_budget_is_not():
    with pytest.raises(InputError, match="limit of 50 hints"):
        prove("x >= 0", UNIT, hints=["factor x"] * 51)
    assert prove("x*(1 - x) <= 1/4", UNIT, hints=["have x <= 2"] * 50, budget=10**400).verdict == "proved"


def test_an_enclosure_prints_at_any_length():
    zeros = "0" * 5000
    assert (
        repr(Enclosure(Fraction(1, 10**5000), Fraction(2))) == f"Enclosure(lo=Fraction(1, 1{zeros}), hi=Fraction(2, 1))"
    )


def test_a_long_decimal_is_read_exactly_and_in_lowest_terms():
    value = exact("0." + "125" * 2000)
    assert value == Fraction(125 * (1000**2000 - 1) // 999, 1000**2000)
    assert type(value.numerator) is type(value.denominator) is int
    with pytest.raises(InputError, match="not a list"):
        exact([10**5000])


@pytest.mark.parametrize(
    ("first", "later"),
    [
        ("c0 = x", "c{n} = c{m}*c{m}"),
        ("c0 = 3", "c{n} = c{m}*c{m}"),
        ("c0(x) = x + 1", "c{n}(x) = c{m}(c{m}(x))"),
        ("c0 = exp(sin(x))", "c{n} = diff(c{m}, x)"),
    ],
)
def test_definitions_that_keep_growing_are_refused(first, later):
    with pytest.raises(InputError, match="limit of 20000 symbols"):
        read_definitions((first, *(later.format(n=n, m=n - 1) for n in range(1, 200))))


def test_many_definitions_uses_and_ranges_are_refused():
    with pytest.raises(InputError, match="limit of 1000 definitions"):
        read_definitions(tuple(f"c{n} = 1" for n in range(1001)))
    with pytest.raises(PastLimit, match="250000 symbols"):
        parse_claim("f(" * 40 + "x" + ")" * 40 + " > 0", read_definitions(("f(x) = x*x",)))
    with pytest.raises(InputError, match="limit of 100 ranges"):
        read_ranges([f"a{n} in [0, a{n + 1}]" for n in range(2000)], [], ["a0"], {})


def test_a_term_that_is_small_only_in_memory_is_not_printed():
    term = var("x")
    for _ in range(100):
        term = term * term
    with pytest.raises(PastLimit, match="1000000 symbols"):
        str(term)


def test_a_substitution_cannot_fill_memory_with_numbers():
    with pytest.raises(PastLimit, match="1000000000 bits"):
        substitute(parse_term("x" + "+1" * 20_000), {"x": num(2**390_000)})


def test_the_orders_of_long_terms_are_not_all_kept():
    sums = [node for node in subterms(parse_term("+".join("z" * 700))) if node.args]
    assert [len(subterms(node)) for node in sums * 2] == list(range(2, 701)) * 2
    assert sum(len(node._order or ()) > terms._SHORT for node in sums) <= terms._LONG_KEPT


@pytest.mark.parametrize("text", ["atan(exp(exp(exp(exp(9)))))", "(1 + 1/2^9000)^(2^9000)", "atan(Ei(2^300000))"])
def test_mpmath_gives_up_on_what_would_take_it_hours(text):
    assert enclose([parse_term(text)], {}, 128) is None


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        ("[" + "[]," * 500_000 + "0]", "1000000 commas"),
        ('{"format": ' + "1" * 101 + "}", "100 digits"),
        ("[" * 200_000, "nested"),
        ('{"a":' * 200_000, "nested"),
    ],
    ids=short,
)
def test_json_past_a_limit_is_refused(text, limit):
    for content in (text, text.encode(), text.encode("utf-16")):
        with pytest.raises(PastLimit, match=limit):
            load(content)


@pytest.mark.parametrize(
    ("limit", "given"),
    [
        ("400000 bits", inequality("x <= 9^9^9", ENCLOSE)),
        ("400000 bits", inequality("x >= 0", SPLIT | {"at": "9^9^9"})),
        ("12 variables", certificate("inequality", "1 > 0", [f"x{n} in [0, 1]" for n in range(13)], [ENCLOSE])),
        ("250000 steps", inequality("x >= 0", *[ENCLOSE] * 250_001)),
        ("2000 open goals", inequality("x >= 0", *[SPLIT] * 2001)),
        (
            "1000 facts",
            inequality(
                "x >= 0",
                *(s for n in range(1002) for s in ({"rule": "have", "term": f"x + {n}", "is": ">= 0"}, ENCLOSE)),
            ),
        ),
        ("65536 bits", inequality("x >= 0", ENCLOSE | {"bits": 65_537})),
        ("40 derivatives", inequality("x >= 0", {"rule": "taylor", "order": 41})),
        ("evaluation", inequality("pi" + "+pi" * 16_000 + " > 0", ENCLOSE | {"bits": 65_536})),
        ("Taylor form", inequality("x" + "*x" * 400 + " > -1", {"rule": "taylor", "order": 40, "bits": 65_536})),
        ("128 atoms", rewriting("+".join(f"Ei(x + {n})" for n in range(1, 130)))),
        ("4000 in degree", rewriting("x^2000*x^2000*x")),
        ("coefficient", rewriting("(x + 2^190000)^16")),
        ("bits in all", rewriting("(x + 2^100)^2000")),
        ("pairs of monomials", rewriting("(x + pi + e + sin(x) + log(2))^500")),
        ("5 levels", on_compound("sum(" * 6 + "x" + ", k, 1, 2)" * 6, "enclose")),
        ("40 levels", on_compound("if(x < 2, " * 40 + "1" + ", 0)" * 40, "enclose")),
        ("1000 terms", on_compound("sum(k, k, 1, 1001)", "expand", count=1001)),
        ("1000000 symbols", on_compound(f"sum(k + {'9' * 2000}, k, 1, 1000)", "expand", count=1000)),
        ("200 parts", on_compound(" + ".join(["sum(k, k, 1, 2)"] * 202), "termwise")),
        ("24 derivatives", on_compound("limit(x/x^25, x, 0)", "vanishing", order=25, to="0")),
        ("20 terms", on_compound("x", "known", name="stirling", order=11, derivative=10)),
        ("10000 steps", csr("99999/100000")),
        ("8000", csr(bits=10**9)),
        ("4000", csr(terms=4001)),
        ("the work", csr(terms=3000, bits=32)),
        ("100000 characters", csr(claim="ratio = " + "1" * 100_001)),
        ("300000 characters", csr("1" * 200_000)),
        ("1000000 days", dsr(10**7)),
        ("400 bits", dsr(10**6, scale="9" * 200)),
        ("1e100", oms(10**101, 2)),
        ("8000 bits", oms(2, 10**3000)),
        ("4000 terms", oms(2, 10**6)),
    ],
    ids=short,
)
def test_a_certificate_past_a_limit_is_bad_input(limit, given):
    with pytest.raises(InputError, match=limit) as caught:
        verify(load(json.dumps(given)), effort=100)  # These limits guard memory, and hold at any effort.
    assert "limit" in str(caught.value) and not isinstance(caught.value, Rejected)


def test_a_goal_that_outgrows_its_limit_is_unchecked(monkeypatch):
    monkeypatch.setattr(certificates, "MAX_SUBTERMS", 5)
    slope = inequality("x*x*x*x >= 0", {"rule": "monotone", "var": "x", "from": "lo"}, ENCLOSE, ENCLOSE)
    with pytest.raises(Unchecked, match="step 3.*5 subterms"):
        certificates.verify(slope)


def test_a_derivative_that_outgrows_its_limit_is_unchecked(monkeypatch):
    monkeypatch.setattr(limits, "MAX_DERIVATIVE_SUBTERMS", 20)
    with pytest.raises(Unchecked, match="step 1.*20 subterms"):
        certificates.verify(on_compound("limit(tan(x)/x^9, x, 0)", "vanishing", order=9, to="0"))


@pytest.mark.parametrize(
    "given",
    [
        inequality("x >= 0", ENCLOSE | {"bits": 127}),
        inequality("x >= 0", {"rule": "taylor", "order": 0}),
        inequality("x >= (", ENCLOSE),
        csr(bits=31),
        dsr(1),
        oms(0, 2),
    ],
)
def test_a_malformed_certificate_is_still_rejected(given):
    with pytest.raises(Rejected) as caught:
        verify(given)
    assert not isinstance(caught.value, InputError)
