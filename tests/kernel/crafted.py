"""Short certificates that take long to check. Without the meter each one runs for seconds, or for far longer."""

ENCLOSE, SHARP = {"rule": "enclose"}, {"rule": "enclose", "bits": 65536}
X, XYZ = ["x in [1, 2]"], [f"{name} in [1, 2]" for name in "xyzw"]


def proof(claim, ranges, *steps, version=2):
    statement = {"claim": claim, "for": ranges}
    return {"format": version, "kind": "inequality", "statement": statement, "proof": list(steps)}


def witness(claim, ranges=(), **values):
    statement = {"claim": claim, "for": list(ranges)}
    return {"format": 2, "kind": "counterexample", "statement": statement, "verdict": "refuted", "witness": values}


def rewriting(term, ranges=X):
    return proof("x > 0", ranges, {"rule": "rewrite", "to": term}, ENCLOSE)


def added(pattern, count, start=2):
    return " + ".join(pattern.format(n) for n in range(start, start + count))


def nested(pattern, count, inside="x"):
    for _ in range(count):
        inside = pattern.format(inside)
    return inside


def halves(count, *steps):
    """The same steps on each of so many pieces of x's range."""
    cuts = ({"rule": "split", "var": "x", "at": f"{n + 1}/{n}", "point": "left"} for n in range(count + 1, 1, -1))
    return [step for cut in cuts for step in (cut, *steps)]


def below(bound):
    return {"rule": "have", "term": f"x - {bound}", "is": "< 0"}


TAYLOR = {"rule": "taylor", "order": 40, "bits": 65536}

CRAFTED = {
    "gamma at many bits": proof(added("gamma(1/{})", 30) + " < 0", [], SHARP),
    "Ei at many bits": proof(added("Ei(-{}000)", 20, 20) + " > 1", [], SHARP),
    "a sum at many bits": proof("sum(sin(exp(1/k)), k, 1, 1000) < 0", [], SHARP),
    "sines of huge numbers": proof("sum(sin(exp(40000 + 1/k)), k, 1, 20000) > 20000", [], ENCLOSE),
    "high polygammas": proof(
        added("sum(polygamma(200, {}/k), k, 1, 9000)", 4) + " > 0", [], {"rule": "enclose", "bits": 1023}
    ),
    "a Taylor form of gamma": proof("gamma(gamma(x)) < 0", X, TAYLOR),
    "a Taylor form in many variables": proof(nested("sin({})", 30, "x*y*z*w") + " > 2", XYZ, TAYLOR),
    "many long sums": proof(added("sum(1/(k + {}), k, 1, 50000)", 12) + " < 0", [], ENCLOSE),
    "one sum on many pieces": proof("sum(x/k, k, 1, 90000) > 0", X, *halves(12, ENCLOSE)),
    "wild integrals": proof(added("integral(sin(t^3), t, 0, {}000)", 20) + " > 99999999", [], ENCLOSE),
    "an integral of polygamma": proof(
        "integral(polygamma(100, 2 + sin(t^2)), t, 0, 100) > 0", [], {"rule": "enclose", "bits": 512}
    ),
    "nested integrals": proof(added("integral(integral(sin({}*s*t), s, 0, 9), t, 0, 9)", 12) + " > 9999", [], ENCLOSE),
    "roots in a sum": proof(added("sum(root(x^3 - k - {}, x, 0, 99), k, 1, 999)", 20) + " < 0", [], ENCLOSE),
    "long fractions in a sum": proof("sum((k + 3)^25000/(k + 4)^25000, k, 1, 600) < 0", [], ENCLOSE),
    "long fractions written out": proof(
        "1 < 0", X, {"rule": "expand", "term": "sum(1/(k + 3)^30000, k, 1, 1000)", "count": 1000}
    ),
    "long fractions at a witness": witness(added("(x + {0})^20000/(x - {0})^20000", 150) + " > 0", X, x="8/7"),
    "a witness at many bits": witness(
        added("gamma(x/{0}) - gamma(x/{0})*sqrt(asin(sin(1)))", 30) + " = 0", X, x="sqrt(2)"
    ),
    "nested sums": proof(added("sum(sum(sum(i*j*k + {}, i, 1, j), j, 1, k), k, 1, 70)", 12) + " < 0", [], ENCLOSE),
    "many facts in a sum": proof(
        "sum(if(k < x, 1, 2), k, 1, 30000) < 0",
        X,
        *[step for n in range(3, 63) for step in (below(n), ENCLOSE)],
        ENCLOSE,
    ),
    "many sines": rewriting(
        added("sin({0}*x + {0}*y + z)", 15) + " + " + added("sin(16*x + 16*y + 16*z + {}*w)", 15), XYZ
    ),
    "large products": rewriting(added("(x + y + z + w + {})^22", 150), XYZ),
    "a cyclotomic factorisation": rewriting("log(x^1680 - 1)"),
    "a dense quotient": rewriting("(x^400 - 1)*(y^400 - 1)*(z^400 - 1)/((x - 1)*(y - 1)*(z - 1))", XYZ),
    "a sparse gcd": rewriting(
        "(x^1900 + y^1800 + z^1700 + 1)*(x*y + z^1500 + 2)/((x^1900 + y^1800 + z^1700 + 1)*(x^1400*z + y + 3))", XYZ
    ),
    "a long division": rewriting("exp(w^200/(x + y + z + w + 1))", XYZ),
    "a common denominator": rewriting(added("x^{0}/({0} + 0*x)^2000", 100, 1000)),
    "recurrences": rewriting("polygamma(20, x) - polygamma(20, x + 99)"),
    "a loose spelling": proof(
        added("(2^130000+{0})/(3^80000+{0})", 3) + " > 0",
        [],
        *[{"rule": "have", "term": "7^99999/5^99999+3^99999/11^99999", "is": "> 0"}] * 60,
        version=1,
    ),
}
CRAFTED["many steps of ski rental"] = {
    "format": 1,
    "kind": "csr",
    "statement": {"claim": "3/2 <= ratio <= 7/4", "for": ["delta in [9999/10000, 9999/10000]"]},
    "proof": {"terms": 300, "bits": 320, "decay": "1/2"},
}
