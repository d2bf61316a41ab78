"""Tactics that show a term to be exactly zero, where the normal form does not know how its constants are related."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from itertools import combinations, product

from flint import fmpq_mat

from certify.kernel.functions import FUNCTIONS
from certify.kernel.normal import Normaliser
from certify.kernel.points import PRECISIONS
from certify.kernel.quotients import Polynomial
from certify.kernel.rules import Goal
from certify.kernel.statements import NULL, POSITIVE, Range
from certify.kernel.terms import PI, ZERO, Term, call, num, replace, subterms, var
from certify.language.binders import anywhere
from certify.prover import algebra, numeric
from certify.prover.recognise import guesses
from certify.prover.search import Failed, Method, Proof, Search
from certify.prover.tactics import Attempts, products, variables

# The normal form expands the sine and cosine of at most this multiple of an angle.
_MOST_TURNS = 16
_MAX_DIMENSION = 600
_TWO, _THREE = (call("sqrt", num(n)) for n in (2, 3))
# Of pi/n, with no root in a denominator.
_COSINES = {2: ZERO, 4: _TWO / 2, 6: _THREE / 2, 12: _TWO * (_THREE + 1) / 4}
_ANGLES = ("atan", "asin")


def sharpened(search: Search, goal: Goal) -> Proof:
    """By intervals alone, with as many bits as it takes."""
    if goal.domain.shows(goal.term, goal.signs):
        return search.enclose(goal)

    def with_bits(bits: int) -> Proof:
        search.charge(algebra.size(goal.term) * (bits / 1024) ** 1.5)
        return search.by(goal, {"rule": "enclose", "bits": bits})

    return search.first((partial(with_bits, bits) for bits in PRECISIONS[1:] if goal.signs != NULL), 1)


def _vanishes(search: Search, goal: Goal) -> Proof:
    return search.rewriting(goal, ZERO, search.enclose)


def _instance(
    search: Search, goal: Goal, ranges: Sequence[Range], term: Term, values: dict[str, Term], zero: Term, *last: Method
) -> Proof:
    """The goal as a case of a lemma with one equation. The methods are for that equation, and for the lemma."""
    images = {bounds.name: str(values.get(bounds.name, bounds.name)) for bounds in ranges}
    step = {"rule": "instance", "for": list(map(str, ranges)), "term": str(term), "with": images}
    return search.by(goal, step | {"given": [f"{zero} = 0"]}, *last)


def conjugates(search: Search, goal: Goal) -> Attempts:
    """For an identity in radicals and in sines and cosines of rational multiples of pi.

    Some multiple of the term is zero for every choice of the roots, and the multiplier is not zero for the true ones.
    Cost: a null space, in the dimension of the product of the roots' degrees.
    """
    turns = {}
    for wave in (node for node in subterms(goal.term) if node.op in ("sin", "cos", "tan") and PI in subterms(node)):
        field, (angle,) = search.forms(goal.domain, wave.args[0])
        turns[wave] = Fraction(sum(share for share, piece in field.pieces(*angle) if field.term(piece) is PI))
    if any(12 % share.denominator for share in turns.values()):
        yield partial(_in_one_angle, search, goal, turns)
    elif any(not atom.variables for atom in search.forms(goal.domain, goal.term)[0].atoms):
        yield partial(_cancelled, search, goal)


def _in_one_angle(search: Search, goal: Goal, turns: dict[Term, Fraction]) -> Proof:
    """Each angle is a few times u from one that the normal form knows, and so the cosine of u is algebraic."""
    parts = math.lcm(2, *(share.denominator for share in turns.values()))
    known, u = math.gcd(parts, 12), variables.fresh(goal.domain)
    if (count := parts // known) > 2 * _MOST_TURNS:
        raise Failed
    moved = {}
    for wave, share in turns.items():
        if rest := share - Fraction(round(share * known), known):
            moved[wave] = call(wave.op, wave.args[0] + (u * parts - PI) * rest)

    def cosine_of_sum(p: Term, q: Term) -> Term:
        return call("cos", p) * call("cos", q) * 2 - call("cos", p - q)

    angle, halves, p, q = PI / parts, (count // 2, count - count // 2), var("p"), var("q")
    zero = cosine_of_sum(*(u * n for n in halves)) - _COSINES[known]
    addition = partial(
        search.generalising,
        ranges=anywhere("pq"),
        term=cosine_of_sum(p, q) - call("cos", p + q),
        values={name: angle * n for name, n in zip("pq", halves, strict=True)},
        then=partial(_vanishes, search),
    )
    ranges, known_first = [*goal.domain.ranges, Range(u.name, angle, angle)], _COSINES[known] + zero
    then = partial(_cancelled, search, relation=(known_first, zero))
    return _instance(search, goal, ranges, replace(goal.term, moved), {u.name: angle}, zero, addition, then)


def _cancelled(search: Search, goal: Goal, relation: tuple[Term, Term] | tuple[()] = ()) -> Proof:
    """The relation is a term that puts the atoms in order, and a hypothesis that is zero."""
    field, (*others, form) = search.forms(goal.domain, *relation, goal.term, kind=Normaliser)
    extra = [other.top for other in others[1:]]
    place = {bounds.name: numeric.value(bounds.lo, {}) for bounds in goal.domain.ranges[-1:] if relation and bounds.lo}
    multiplier = _annihilator(search, field, form.top, extra, place)
    m, multiple = field.polynomial_term(multiplier), ZERO
    if relation:
        reduced = field.quotient(multiplier * form.top, field.unit).top
        multiple = field.term(field.quotient(reduced // extra[0], form.bottom)) * relation[1]
    t, s = var("t"), var("s")
    ranges = [*anywhere("t"), Range("s", ZERO, None, True, True)]
    product_is_zero = partial(search.rewriting, term=multiple, then=search.enclose)
    divided = partial(search.rewriting, term=t * s / s, then=search.enclose)
    methods = partial(sharpened, search), product_is_zero, divided
    return _instance(search, goal, ranges, t, {"t": goal.term, "s": m}, t * s, *methods)


def _annihilator(
    search: Search, field: Normaliser, p: Polynomial, extra: list[Polynomial], place: numeric.Place
) -> Polynomial:
    """A positive polynomial in the algebraic atoms whose product with p is zero by their equations."""
    equations = _triangle(field, p, extra)
    degrees = [algebra.degrees(field, equation)[atom] for atom, equation in equations.items()]
    if not 1 < (dimension := math.prod(degrees)) <= _MAX_DIMENSION:
        raise Failed
    generators, images = [field.atoms[atom] for atom in equations], dict[tuple[int, ...], Polynomial]()
    for powers in product(*map(range, degrees)):
        # Each monomial is one atom times an earlier monomial.
        index = next((index for index, n in enumerate(powers) if n), None)
        image = p if index is None else images[(*powers[:index], powers[index] - 1, *powers[index + 1 :])]
        image = image if index is None else image * generators[index]
        for equation in equations.values():
            image %= equation
        search.charge(5 + len(image))
        images[powers] = image
    columns = [image.to_dict() for image in images.values()]
    monomials = dict.fromkeys(monomial for column in columns for monomial in column)
    search.charge(len(monomials) * dimension * (1 + dimension / 200) / 5)
    matrix = fmpq_mat([[column.get(monomial, 0) for column in columns] for monomial in monomials])
    echelon, rank = matrix.rref()
    pivots = [next(j for j in range(dimension) if echelon[i, j]) for i in range(rank)]
    basis = [math.prod((g**n for g, n in zip(generators, powers, strict=True)), start=field.unit) for powers in images]
    for free in (j for j in range(dimension) if j not in pivots):
        multiplier = basis[free] - sum(echelon[i, free] * basis[j] for i, j in enumerate(pivots))
        search.charge(10 * len(multiplier))
        if sign := numeric.sign(numeric.value(field.polynomial_term(multiplier), place)):
            return multiplier if sign == POSITIVE else -multiplier
    raise Failed


def _triangle(field: Normaliser, p: Polynomial, extra: list[Polynomial]) -> dict[Term, Polynomial]:
    """The algebraic atoms that p depends on, last first, each with its equation in itself and earlier ones."""
    equations: dict[Term, Polynomial] = {}
    for atom in field.atoms:
        for relation in (*field.relations, *extra):
            *earlier, last = algebra.degrees(field, relation)
            is_monic = last is atom and algebra.collect(field, relation, atom)[-1].is_constant()
            if is_monic and all(other in equations for other in earlier):
                equations[atom] = relation
    needed, found = set(algebra.degrees(field, p)), {}
    for atom, equation in reversed(equations.items()):
        if atom in needed:
            found[atom] = equation
            needed.update(algebra.degrees(field, equation))
    return found


def inverted(search: Search, goal: Goal) -> Attempts:
    """A constant sum of angles has the sign of its tangent, and one of logarithms that of its exponential less 1.

    Cost: one normal form, in which the multiples are powers.
    """
    field, (form,) = search.forms(goal.domain, goal.term)
    atoms = algebra.degrees(field, form.top)
    if not form.bottom.is_one() or form.top.total_degree() != 1:
        return
    multiples = {atom: algebra.collect(field, form.top, atom)[1].leading_coefficient() for atom in atoms}
    multiples = {atom: n for atom, n in multiples.items() if atom.op in (*_ANGLES, "log")}
    if not multiples:
        return
    scale = Fraction(
        *(math.lcm(*(int(n.q) for n in multiples.values())), math.gcd(*(int(n.p) for n in multiples.values())))
    )
    plain = field.term(field.scale(form, scale))
    large = [
        atom for atom, n in multiples.items() if atom.op == "atan" and abs(int(n.p)) * scale > _MOST_TURNS * int(n.q)
    ]
    if scale != 1:
        yield partial(products.combine, search, goal, [(plain, goal.signs)], plain / num(scale))
    elif large:
        yield partial(
            search.marked, "multiple", partial(_gathered, search, goal, large[0], int(multiples[large[0]].p)), 20
        )
    else:
        circular = any(atom.op in _ANGLES for atom in multiples)
        function = ("tan(t)", "t in [-3/2, 3/2]") if circular else ("exp(t)", "t in (-inf, inf)")
        yield partial(search.marked, "inverted", partial(products.through, search, goal, plain, ZERO, *function), 2)


def _gathered(search: Search, goal: Goal, atom: Term, multiple: int) -> Proof:
    """Write as many copies of an arctangent as fit in a right angle as one."""
    count = min(_MOST_TURNS, math.floor(Fraction(157, 100) / abs(numeric.fraction(numeric.value(atom, {})))))
    if count < 2:
        raise Failed
    gap = atom * count - call("atan", algebra.simplified(search, goal.domain, call("tan", atom * count)))
    taken = gap * round(Fraction(multiple, count))
    rest = algebra.simplified(search, goal.domain, goal.term - taken)
    finish = partial(products.combine, search, facts=[(rest, goal.signs)], term=rest + taken)
    by_tangent = partial(products.through, search, a=gap, b=ZERO, function="tan(t)", bounds="t in [-3/2, 3/2]")
    return search.by(goal, search.lemma(gap, NULL), by_tangent, finish)


def equal_arguments(search: Search, goal: Goal) -> Attempts:
    """A function's constant argument that seems to equal another, or a rational, is replaced by that.

    Cost: a value for each argument, and one smaller identity.
    """
    calls = [node for node in subterms(goal.term) if node.op in FUNCTIONS or node.op == "pow"]
    arguments = sorted(dict.fromkeys(a for node in calls for a in node.args if not a.variables), key=algebra.size)[:12]
    search.charge(sum(map(numeric.cost, arguments)))
    values = {argument: numeric.value(argument, {}) for argument in arguments}
    pairs = [(new, old) for new, old in combinations(arguments, 2) if numeric.is_tiny(values[new] - values[old])]
    pairs += [(new, old) for old in arguments for new in guesses(values[old], 1e-40)[:1] if new.op == "num"]
    for new, old in pairs:
        if algebra.simplified(search, goal.domain, old - new) is not ZERO:
            yield partial(search.marked, "argument", partial(search.replacing, goal, old, new), 4)
            return
