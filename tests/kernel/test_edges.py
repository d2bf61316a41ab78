"""What is shown on a whole domain also holds at its exact ends, zeros and kinks, which rounded samples never hit."""

from fractions import Fraction

from certify.kernel.domains import Domain
from certify.kernel.errors import Rejected
from certify.kernel.normal import normal_forms
from certify.kernel.points import Point
from certify.kernel.statements import ANY, NEGATIVE, NULL, POSITIVE, SIGN_NAMES, Range
from certify.kernel.terms import num, substitute, var

VALUES = [num(Fraction(n, 2)) for n in range(-4, 5)]


def holds(term, signs, values):
    """True, False, or None if the point stays undecided."""
    point, term = Point(), substitute(term, values)
    point.precisions = point.precisions[:1]
    return point.is_defined(term) and point.has_sign(term, signs)


def some_range(choice, name, ends):
    lo, hi, integer = choice(ends), choice(ends), choice([False, False, True])
    lo_open, hi_open = (end is None or (not integer and choice([False, True])) for end in (lo, hi))
    return Range(name, lo, hi, lo_open, hi_open, integer)


def points_of(ranges):
    for x in VALUES:
        for y in VALUES:
            values = {"x": x, "y": y}
            gaps = [gap for b in ranges for gap in b.at(values).membership(values[b.name])]
            inside = all(signs & (NULL if not t.value else POSITIVE if t.value > 0 else NEGATIVE) for t, signs in gaps)
            if inside and all(values[b.name].value.denominator == 1 for b in ranges if b.integer):
                yield values


def test_generated_signs_and_forms_hold_at_exact_points_of_a_domain_with_a_fact(oracle):
    choice, checked, x = oracle.random.choice, 0, var("x")
    for _ in range(350):
        ranges = [some_range(choice, "x", [None, *VALUES]), some_range(choice, "y", [None, x, -x, x * x, *VALUES[::2]])]
        term = oracle.term(3)
        fact = choice([term, *term.args, oracle.term(1)]) - choice(VALUES[2:7])
        signs = choice(list(SIGN_NAMES.values()))
        domain = Domain(ranges, {fact: signs})
        if not domain.shows(term, ANY):
            continue
        try:
            field, (form,) = normal_forms(domain, term)
        except Rejected:
            continue
        points = list(points_of(ranges))
        for values in oracle.random.sample(points, min(8, len(points))):
            if holds(fact, signs, values):
                checked += 1
                assert holds(term, domain.signs(term), values) is not False, (term, ranges, fact, signs, values)
                assert holds(term - field.term(form), NULL, values) is not False, (term, ranges, fact, signs, values)
    assert checked > 80
