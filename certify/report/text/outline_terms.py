"""Terms for people to read: the kernel never simplifies, so its terms are full of 1*x and a - (-b)."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache, reduce

from certify.kernel.errors import InputError
from certify.kernel.statements import ANY, POSITIVE, SIGN_NAMES
from certify.kernel.terms import (
    BINDERS,
    FORMULAS,
    ONE,
    ZERO,
    Term,
    bind,
    call,
    compound,
    minus,
    num,
    opened,
    over,
    plus,
    replace,
    subterms,
    times,
    unused,
    var,
)

LONGEST_TERM = 72
_LARGEST_SHOWN = 20_000  # Shortening prints a term many times.
_LARGEST_COLLECTED, _MOST_PLACES = 1_500, 15
_GAP = var("(...)")
_SIGNS = {signs: f" {name}" for name, signs in SIGN_NAMES.items()} | {ANY: " has a value"}
_KNOWN = {("log", ONE): ZERO, ("sqrt", ONE): ONE}
_KNOWN |= {(name, ZERO): ONE for name in ("exp", "cos", "cosh")}
_KNOWN |= {(name, ZERO): ZERO for name in ("sqrt", "sin", "tan", "atan", "sinh", "tanh", "W")}


def _signed(term: Term) -> tuple[bool, Term]:
    """Whether the term starts with a minus sign, and the term without it."""
    if term.op == "num":
        return term.value < 0, num(abs(term.value))
    return (True, term.args[0]) if term.op == "neg" else (False, term)


def _negated(term: Term) -> Term:
    return term.args[0] if term.op == "neg" else minus(*term.args[::-1]) if term.op == "sub" else -term


def _node(op: str, args: list[Term]) -> Term:
    if op == "neg":
        return _negated(args[0])
    if op in ("add", "sub"):
        negative, b = _signed(args[1])
        if (op == "sub") != negative:
            return minus(args[0], b)
        first_negative, a = _signed(args[0])
        return minus(b, a) if first_negative else plus(a, b)
    if op in ("mul", "div"):
        (a_negative, a), (b_negative, b) = map(_signed, args)
        if op == "mul" and b.op == "div" and b.args[0] is ONE:
            op, b = "div", b.args[1]
        product = times(a, b) if op == "mul" else over(a, b)
        return product if a_negative == b_negative else _negated(product)
    if op in ("pow", "wpow") and args[1] is ONE:
        return args[0]
    return _KNOWN.get((op, args[0])) or call(op, *args)


def _sign_inside(op: str, args: list[Term]) -> Term:
    """-(a*b) as -a*b."""
    if op != "neg":
        return call(op, *args)
    products, first = [], args[0]
    while first.op in ("mul", "div"):
        products.append(first)
        first = first.args[0]
    term = -first
    for product in reversed(products):
        term = call(product.op, term, product.args[1])
    return term


def _compound(node: Term, tidy: Callable[[Term], Term]) -> Term:
    if node.op in BINDERS:
        name = unused(node.variables)
        return bind(node.op, tidy(opened(node, var(name))), name, *map(tidy, node.parts[1:]), way=node.name)
    first, *others = map(tidy, node.parts)
    return first if node.op == ">" and first.op in FORMULAS and others == [ZERO] else compound(node.op, first, *others)


@lru_cache(maxsize=4096)
def tidied(term: Term) -> Term:
    """A term of the same value, wherever this one has a value."""
    with suppress(InputError):  # Near a limit, even this can pass it.
        for rebuild in (_node, _sign_inside):
            new: dict[Term, Term] = {}
            for node in subterms(term):
                if node.args:
                    new[node] = rebuild(node.op, [new[arg] for arg in node.args])
                else:
                    new[node] = _compound(node, tidied) if node.parts and rebuild is _node else node
            term = new[term]
    return term


def _factors(term: Term) -> tuple[Fraction, Counter[Term]]:
    """A number, and the power of each other factor. A quotient stays whole, as a rule for limits may need its shape."""
    if term.op == "num":
        return term.value, Counter()
    if term.op == "neg" or (term.op == "div" and term.args[1].op == "num" and term.args[1] is not ZERO):
        number, factors = _factors(term.args[0])
        return number / (term.args[1].value if term.op == "div" else -1), factors
    if term.op == "mul":
        (a, first), (b, second) = map(_factors, term.args)
        return a * b, first + second
    if (
        term.op == "div"
        and ((top := _factors(term.args[0]))[0] < 0 or top[0].denominator > 1)
        and not is_decimal(top[0])
    ):
        number, below = abs(top[0]), _factors(term.args[1])
        quotient = _product(Fraction(number.numerator), top[1]) / _product(below[0] * number.denominator, below[1])
        return Fraction(-1 if top[0] < 0 else 1), Counter([quotient])
    if term.op == "pow" and term.args[1].op == "num" and (power := term.args[1].value) > 0 and power.denominator == 1:
        return Fraction(1), Counter({term.args[0]: int(power)})
    return Fraction(1), Counter([term])


def is_decimal(number: Fraction) -> bool:
    """Whether it reads better as a decimal, as 0.69 does and 1/4 or 1/1024 does not."""
    places = next((n for n in range(2, _MOST_PLACES) if 10**n % number.denominator == 0), 0)
    return number.denominator > 20 and 0 < places <= len(str(number.denominator)) + 2 and abs(number) < 10**_MOST_PLACES


def _product(number: Fraction, factors: Counter[Term]) -> Term:
    ordered = sorted(factors, key=lambda base: (base.op not in ("pi", "var"), bool(base.parts)))
    above = [base if factors[base] == 1 else base ** factors[base] for base in ordered]
    if not ordered or any(base.parts for base in ordered):
        size = reduce(times, above, num(abs(number)))
    else:
        bottom = 1 if is_decimal(number) else number.denominator
        below = [factor.args[1] for factor in above if factor.op == "div"]
        above = [factor.args[0] if factor.op == "div" else factor for factor in above]
        size = over(_multiplied(abs(number) * bottom, above), _multiplied(bottom, below))
    return _sign_inside("neg", [size]) if number < 0 else size


def _multiplied(number: Fraction | int, factors: list[Term]) -> Term:
    """With no brackets around a factor that is itself a product."""
    plain = []
    while factors:
        if (factor := factors.pop()).op == "mul":
            factors += factor.args
        elif factor.op == "num":
            number *= factor.value
        else:
            plain.append(factor)
    return reduce(times, reversed(plain), num(number))


def _summands(term: Term, sign: int = 1) -> Iterator[tuple[Fraction, Counter[Term]]]:
    later = []
    while term.op in ("add", "sub"):
        later.append((term.args[1], sign if term.op == "add" else -sign))
        term = term.args[0]
    if term.op == "neg":
        yield from _summands(term.args[0], -sign)
    else:
        number, factors = _factors(term)
        yield sign * number, factors
    for part, way in reversed(later):
        yield from _summands(part, way)


def _sum(term: Term, combines: bool) -> Term:
    """Brackets are opened only where that lets like terms combine."""
    summands, alike = list(_summands(term)), dict[frozenset[tuple[Term, int]], tuple[Fraction, Counter[Term]]]()
    for number, factors in summands:
        before, factors = alike.get(key := frozenset(factors.items()), (Fraction(0), factors))
        alike[key] = before + number, factors
    if combines and len(alike) < len(summands):
        return reduce(lambda total, summand: _added(total, *summand), alike.values(), ZERO)
    number, factors = _factors(term.args[1])
    return _added(term.args[0], number if term.op == "add" else -number, factors)


def _added(total: Term, number: Fraction, factors: Counter[Term]) -> Term:
    if total is ZERO:
        return _product(number, factors)
    return (minus if number < 0 else plus)(total, _product(abs(number), factors))


@lru_cache(maxsize=4096)
def collected(term: Term, combines: bool = True) -> Term:
    """Tidied, with the numbers of each product gathered, and like terms combined unless they are there for a reason."""
    term, new = tidied(term), dict[Term, Term]()
    with suppress(InputError):
        for node in subterms(term) if term.size <= _LARGEST_COLLECTED else ():
            if node.parts:
                new[node] = _compound(node, collected)
            elif node.args and not combines and node.op not in ("add", "sub", "mul", "div", "neg"):
                new[node] = collected(node)
            elif not node.args:
                new[node] = node
            elif (made := call(node.op, *(new[arg] for arg in node.args))).op in ("add", "sub"):
                new[node] = _sum(made, combines)
            elif made.op in ("pow", "wpow") and (ONE in made.args or made.args[1] is ZERO):
                new[node] = ONE if made.args[1] is ZERO else made.args[0]
            elif made.op in ("mul", "div", "neg"):
                new[node] = _product(*_factors(made))
            else:
                new[node] = (made.args and _KNOWN.get((made.op, made.args[0]))) or made
    return new.get(term, term)


def is_trivial(term: Term) -> bool:
    """Whether it is the difference of two terms that read the same."""
    return term.op == "sub" and collected(term.args[0]) is collected(term.args[1])


def everywhere(term: Term) -> Iterator[Term]:
    """Its subterms, with those inside formulas, sums and the like."""
    for node in subterms(term):
        yield node
        for part in node.parts:
            yield from everywhere(part)


def lettered(term: Term, letters: Mapping[Term, Term]) -> Term:
    """With letters for some parts. Inside a sum or limit there is none, as it would hide which names are taken."""
    new: dict[Term, Term] = {}
    for node in subterms(term):
        new[node] = letters.get(node) or (call(node.op, *(new[arg] for arg in node.args)) if node.args else node)
    return new[term]


def shortened(term: Term) -> str:
    """The term as text. If that is long, "..." stands for subterms, as small as will do."""
    if term.size > _LARGEST_SHOWN:
        return _GAP.name
    while (excess := len(text := str(term)) - LONGEST_TERM) > 0 and term.args:
        sizes: dict[Term, int] = {}
        for node in subterms(term):
            sizes[node] = 2 + sum(sizes[arg] for arg in node.args) if node.args else len(str(node))
        part = max(term.args, key=sizes.__getitem__)
        while part.args and sizes[inner := max(part.args, key=sizes.__getitem__)] > excess + len(_GAP.name):
            part = inner
        term = replace(term, {part: var(part.op + _GAP.name) if part.parts else _GAP})
    return text if excess <= 0 else text[: LONGEST_TERM - 3] + "..."


def readable(term: Term) -> str:
    return shortened(collected(term, combines=False))


def sign_text(term: Term, signs: int) -> str:
    """What follows a term to say that it has these signs. A formula that is true says so itself."""
    return "" if term.op in FORMULAS and signs == POSITIVE else _SIGNS.get(signs, " has no sign")
