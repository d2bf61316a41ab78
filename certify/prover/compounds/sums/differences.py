"""Find an F whose differences F(k + 1) - F(k) are the terms of a sum, or are so up to multiples of given terms."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace as changed
from functools import reduce
from typing import NamedTuple

from certify.kernel.domains import Domain
from certify.kernel.normal import Normaliser
from certify.kernel.quotients import Form, Polynomial
from certify.kernel.statements import NONZERO, NULL
from certify.kernel.terms import ONE, ZERO, Term, call, is_integer, plus, subterms, times
from certify.prover import algebra
from certify.prover.compounds.sums.linear import grouped, lcm, weights
from certify.prover.compounds.sums.series import Series, seems
from certify.prover.search import Failed, Search

_MAX_PARTS, _MAX_DEGREE, _MAX_SHIFT, _MAX_CANDIDATES = 24, 24, 12, 40
Factors = list[tuple[Term, int]]


class Part(NamedTuple):
    """Some summands of a term. Together they are a rational function of the index times the factors."""

    term: Term
    factors: Factors


def _whole_exponent(node: Term) -> int | None:
    exponent = node.args[1] if node.op == "pow" else node
    return int(exponent.value) if node.op == "pow" and exponent.op == "num" and exponent.value % 1 == 0 else None


def _is_rational(term: Term) -> bool:
    arithmetic = ("num", "var", "pi", "add", "sub", "mul", "div", "neg")
    return all(node.op in arithmetic or _whole_exponent(node) is not None for node in subterms(term))


def _multiplied_out(term: Term, series: Series) -> list[Part]:
    if _is_rational(term):
        return [Part(term, [])]
    n = _whole_exponent(term)
    if term.op in ("neg", "mul", "div") or n or (term.op in ("add", "sub") and series.k.name in term.variables):
        left = _multiplied_out(term.args[0], series)
        right = _multiplied_out(term.args[1], series) if term.args[1:] else left
        if term.op in ("add", "sub", "neg"):
            signed = right if term.op == "add" else [Part(-part.term, part.factors) for part in right]
            return signed if term.op == "neg" else left + signed
        if term.op == "div":
            below = right[0].factors if len(right) == 1 else [(term.args[1], 1)]
            return [Part(a.term / term.args[1], a.factors + [(f, -m) for f, m in below]) for a in left]
        if n and len(left) == 1:
            return [Part(term, [(f, m * n) for f, m in left[0].factors])]
        if n in (2, 3):
            right = _multiplied_out(term.args[0] ** (n - 1), series) if n == 3 else left
        if n in (None, 2, 3) and len(left) * len(right) <= _MAX_PARTS:
            return [Part(a.term * b.term, a.factors + b.factors) for a in left for b in right]
    # A lower power of a base that may be 0 has a value only as a whole power.
    whole = term.op == "pow" and is_integer(term.args[1], series.inside.integers)
    return [Part(term, [(call("wpow", *term.args) if whole and series.inside.signs(term.args[0]) & NULL else term, 1)])]


def rational_forms(search: Search, series: Series, *terms: Term) -> tuple[Normaliser, list[Form]] | None:
    """The normal forms, if they are all rational in the index."""
    field, (_, *forms) = search.forms(series.inside, series.k, *terms, kind=Normaliser)
    atoms = {atom for form in forms for p in form for atom in algebra.degrees(field, p)}
    return None if any(series.k.name in atom.variables for atom in atoms - {series.k}) else (field, forms)


def parts(search: Search, series: Series, term: Term) -> list[Part]:
    found: list[Part] = []
    for part in _multiplied_out(term, series):
        for index, other in enumerate(found):
            ratio = algebra.product(part.factors) / algebra.product(other.factors)
            if part.factors == other.factors or rational_forms(search, series, ratio):
                found[index] = Part(other.term + part.term, other.factors)
                break
        else:
            found.append(part)
    return found


def growth(series: Series, term: Term) -> Term:
    return series.moved(term, 1) / term


def _moved(field: Normaliser, p: Polynomial, k: Term, steps: int) -> Polynomial:
    return p.compose(*(g + steps if g == field.atoms[k] else g for g in field.ring.gens()))


def _degree(field: Normaliser, p: Polynomial, k: Term) -> int:
    return algebra.degrees(field, p).get(k, 0)


def _gosper_form(field: Normaliser, ratio: Form, k: Term) -> tuple[Polynomial, Polynomial, Polynomial]:
    """a, b, c with ratio = a(k)/b(k) * c(k + 1)/c(k), where no factor of a is a later one of b."""
    (a, b), c = ratio, field.unit
    for steps in range(1, _MAX_SHIFT + 1):
        common = a.gcd(_moved(field, b, k, steps))
        if _degree(field, common, k):
            a, b = a / common, b / _moved(field, common, k, -steps)
            c = math.prod((_moved(field, common, k, -back) for back in range(1, steps + 1)), start=c)
    return a, b, c


def reduced(search: Search, series: Series, part: Part, others: Sequence[Term] = ()) -> tuple[Term, list[Term]] | None:
    """Gosper's method: F and weights, such that the part is F's difference plus the weighted others."""
    k, kernel = series.k, algebra.product(part.factors)
    found = rational_forms(search, series, growth(series, kernel), *(term / kernel for term in (part.term, *others)))
    if found is None:
        return None
    field, (ratio, *multiples) = found
    below = lcm([form.bottom for form in multiples])
    a, b, c = _gosper_form(field, field.mul(ratio, field.quotient(below, _moved(field, below, k, 1))), k)
    b, index = _moved(field, b, k, -1), field.atoms[k]
    target, *given = (Form(c * form.top * (below / form.bottom), field.unit) for form in multiples)
    degree = max(_degree(field, form.top, k) for form in (target, *given)) - _degree(field, a, k)
    # Where the leading terms of a and b cancel, the solution can be of a higher degree.
    if (degree := max(degree, 0) + 3) > _MAX_DEGREE:
        return None
    search.charge(100 + 10 * degree)
    columns = [field.quotient(a * (index + 1) ** n - b * index**n, field.unit) for n in range(degree + 1)]
    if (solution := weights(search, field, k.name, target, columns + given)) is None:
        return None
    polynomial = reduce(field.add, (field.mul(solution[n], Form(index**n, field.unit)) for n in range(degree + 1)))
    multiple = factored(field, field.mul(polynomial, field.quotient(b, c * below)))
    function = multiple if multiple is ZERO else _off_poles(search, series, multiple, part.factors)
    return function, [factored(field, weight) for weight in solution[degree + 1 :]]


def factored(field: Normaliser, form: Form) -> Term:
    """With its denominator in factors, so that intervals see where that is not zero."""
    if form.top.is_zero():
        return ZERO
    constant, below = field.factors(Form(field.unit, form.bottom))
    return algebra.product(
        [(field.term(field.scale(Form(form.top, field.unit), constant)), 1)]
        + [(field.polynomial_term(p), n) for p, n in below]
    )


def _off_poles(search: Search, series: Series, multiple: Term, factors: Factors) -> Term:
    """The product, with factors moved along the index so that it has a value one step past the last term too."""
    *outer, bounds = series.inside.ranges
    longer = changed(bounds, hi=bounds.hi and bounds.hi + 1)
    reach = Domain([*outer, longer], series.domain.facts, given=series.domain.given)

    def has_value(factor: Term) -> bool:
        return any(
            all(
                reach.shows(term, signs) or (signs != NONZERO and seems(search, reach, term, signs))
                for term, signs in row
            )
            for row in reach.conditions(factor)
        )

    def faults(multiple: Term, factors: Factors) -> int:
        field, (form,) = search.forms(series.inside, multiple, kind=Normaliser)
        poles = [n for p, n in form.bottom.factor()[1] if reach.signs(field.polynomial_term(p)) & NULL]
        return int(sum(poles)) + 3 * sum(not has_value(factor) for factor, _ in factors)

    for place, (_, n) in enumerate(factors):
        for steps in (-1, 1):
            while (before := faults(multiple, factors)) and series.k.name in (old := factors[place][0]).variables:
                new = series.moved(old, steps)
                if (found := rational_forms(search, series, multiple * (old / new) ** n)) is None:
                    break
                better = factored(found[0], found[1][0]), [*factors[:place], (new, n), *factors[place + 1 :]]
                if faults(*better) >= before:
                    break
                multiple, factors = better
    return algebra.product([(multiple, 1), *factors])


def _candidates(search: Search, series: Series, term: Term) -> Iterator[Term]:
    """What F may be made of: the term's atoms and products of them, and simple fractions over its denominators."""
    k = series.k
    field, (form,) = search.forms(series.inside, term, kind=Normaliser)

    def monomials(p: Polynomial) -> list[Term]:
        return [field.polynomial_term(field.ring.term(exp_vec=key)) for key in grouped(field, p, k.name)]

    yield k
    for part in _multiplied_out(term, series):
        yield from (part.term, series.moved(part.term, -1))
    atoms = [atom for atom in field.atoms if k.name in atom.variables and atom is not k]
    yield from atoms
    yield from (a * b for a in atoms for b in atoms if (a.op, b.op) == ("sin", "cos"))
    for p, n in form.bottom.factor()[1]:
        if k.name in (below := field.polynomial_term(p)).variables:
            yield from (top / below ** (m + 1) for top in [ONE, *monomials(p)] for m in range(int(n)))
    yield from monomials(form.top)
    yield from (ONE / atom for atom in atoms if atom in field.roots)
    yield from (series.moved(atom, 1) for atom in atoms if atom.op == "log")
    yield from (k * atom for atom in atoms)


def _by_ansatz(search: Search, series: Series, term: Term) -> Term | None:
    candidates = [c for c in dict.fromkeys(_candidates(search, series, term)) if series.k.name in c.variables]
    valued = (c for c in candidates if seems(search, series.domain, series.at(c, series.first) ** 2))
    candidates = list(valued)[:_MAX_CANDIDATES]
    differences = (series.moved(candidate, 1) - candidate for candidate in candidates)
    field, (target, *columns) = search.forms(series.inside, term, *differences, kind=Normaliser)
    if sum(column.bottom.total_degree() for column in columns) > 8 * _MAX_DEGREE:
        return None
    if (solution := weights(search, field, series.k.name, target, columns)) is None:
        return None
    return reduce(plus, (times(factored(field, w), c) for w, c in zip(solution, candidates, strict=True)), ZERO)


def _is_towering(series: Series, part: Part) -> bool:
    """Whether it has a factor such as k^k. A difference has two such parts, or none."""
    powers = (factor for factor, _ in part.factors if factor.op in ("pow", "wpow"))
    return any(all(series.k.name in arg.variables for arg in power.args) for power in powers)


def antidifference(search: Search, series: Series, term: Term) -> Term | None:
    """An F for a term in the series' index."""
    if any(node.parts and series.k.name in node.variables for node in subterms(term)):
        return None
    function, rest = ZERO, ZERO
    try:
        summands = parts(search, series, term)
        towering = [part.term for part in summands if _is_towering(series, part)]
        if len(towering) == 1 and len(search.forms(series.inside, *towering, kind=Normaliser)[1][0].top):
            return None
        for part in summands:
            if found := reduced(search, series, part):
                function = plus(function, found[0])
            elif rational_forms(search, series, growth(series, algebra.product(part.factors))) and part.term is term:
                return None
            else:
                rest = plus(rest, part.term)
        other = ZERO if rest is ZERO else _by_ansatz(search, series, rest)
    except Failed:
        search.charge(0)
        return None
    return other and plus(function, other)
