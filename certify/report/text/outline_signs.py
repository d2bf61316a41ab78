"""Whether a reader can see a term's sign from its factors and terms, and from which."""

from itertools import product

from certify.kernel.domains import Domain
from certify.kernel.statements import ANY, NEGATIVE, NONNEGATIVE, NONZERO, NULL, POSITIVE, Condition, flipped
from certify.kernel.terms import Term, subterms
from certify.report.text.outline_terms import is_trivial, tidied

_LARGEST_SEEN, _LARGEST_AT_A_GLANCE = 400, 10  # symbols
_RATIONAL = {"num", "var", "add", "sub", "neg", "mul", "div"}
_ONE_ZERO = {"log", "atan", "asin", "sinh", "tanh", "erf", "W"}  # Each changes sign once, at 0 or 1.
_EACH = (NEGATIVE, NULL, POSITIVE)


def _times(a: int, b: int) -> int:
    pairs = [(p, q) for p, q in product(_EACH, _EACH) if a & p and b & q]
    return sum({NULL if NULL in (p, q) else POSITIVE if p == q else NEGATIVE for p, q in pairs})


def _plus(a: int, b: int) -> int:
    return ANY if (a | b) & NONZERO == NONZERO else (a | b) & NONZERO | a & b & NULL


def _occurrences(term: Term) -> int:
    return (term.op == "var") + sum(map(_occurrences, term.args))


def is_arithmetic(term: Term) -> bool:
    """Whether a term that comes to a number does so at a glance, as n + 1 - n does."""
    short = tidied(term)
    is_rational = short.size <= _LARGEST_AT_A_GLANCE and all(node.op in _RATIONAL for node in subterms(short))
    return short.op == "num" or is_rational or is_trivial(term)


def is_stated(domain: Domain, term: Term, signs: int) -> bool:
    """Whether a range, a hypothesis or an earlier fact says this very thing."""
    known = domain.known.get(term, ANY)
    if term.op == "sub":
        known &= flipped(domain.known.get(term.args[1] - term.args[0], ANY))
    return known != ANY and not known & ~signs


def _at_a_glance(domain: Domain, term: Term) -> bool:
    """A small term in which no variable occurs twice, so that its range can be read off with no digits worked out."""
    if term.op == "sub" and any(a.op in ("floor", "ceil") and a.args[0] is b for a, b in (term.args, term.args[::-1])):
        return True
    if (short := tidied(term)).depth or short.size > _LARGEST_AT_A_GLANCE or _occurrences(short) > len(short.variables):
        return False
    hull = domain.enclose(term)
    inner = short.args[0] if short.op in _ONE_ZERO else short
    rational = all(node.op in _RATIONAL for node in subterms(inner))
    return rational or (hull.lo if hull.lo >= 0 else hull.hi).is_integer()


def _seen(domain: Domain, term: Term, strictly: bool) -> tuple[int, list[Condition]]:
    """The signs that can be seen, and the parts that they rest on. A square needs none, unless it must not be 0."""
    signs, args = domain.signs(term), term.args
    if term.op in ("num", "pi"):
        return signs, []
    if term.op in ("exp", "cosh"):
        return POSITIVE, []
    whole = term.op in ("pow", "wpow") and args[1].op == "num" and args[1].value.denominator == 1
    is_square = term.op in ("abs", "sqrt") or (whole and args[1].value % 2 == 0)
    if is_square and not strictly:
        return NONNEGATIVE, []
    is_sum = term.op in ("add", "sub")
    if signs != ANY and (is_stated(domain, term, signs) or (is_sum and _at_a_glance(domain, term))):
        return signs, [(term, signs)]
    for fact, known in domain.facts.items() if term.parts and signs != ANY else ():
        if known == NULL and fact.op == "sub" and fact.args[0] is term and fact.args[1].op == "num":
            return signs, [(fact, NULL)]
    if term.op == "neg":
        inner, parts = _seen(domain, args[0], strictly)
        return flipped(inner), parts
    if is_sum or term.op in ("mul", "div"):
        (a, first), (b, second) = (_seen(domain, arg, strictly and term.op != "div") for arg in args)
        if term.op == "div" and strictly:
            a, first = _seen(domain, args[0], strictly)
        b = {"sub": flipped(b), "div": b & NONZERO}.get(term.op, b)
        return (_plus if is_sum else _times)(a, b), first + second
    if is_square or term.op in ("pow", "wpow"):
        base, parts = _seen(domain, args[0], strictly)
        if is_square:
            return (NONNEGATIVE, []) if base & NULL else (POSITIVE, parts)
        return base if whole or base == POSITIVE else ANY if base & NEGATIVE else NONNEGATIVE, parts
    return (signs, [(term, signs)]) if signs != ANY and _at_a_glance(domain, term) else (ANY, [])


def evident(domain: Domain, term: Term, signs: int) -> list[Condition] | None:
    """The parts whose signs, each stated or seen at a glance, give the term's. None if it takes a computation."""
    for strictly in (False, True) if term.size <= _LARGEST_SEEN else ():
        seen, parts = _seen(domain, term, strictly)
        if not seen & ~signs:
            return list(dict.fromkeys(parts))
    return None
