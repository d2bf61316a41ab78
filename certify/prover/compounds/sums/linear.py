"""Undetermined coefficients: write one normal form as a combination of others, with weights free of a variable."""

from collections.abc import Sequence
from functools import reduce
from random import Random

from flint import fmpq, fmpq_mat

from certify.kernel.normal import Normaliser
from certify.kernel.quotients import Form, Polynomial
from certify.prover.search import Search

Monomial = tuple[int, ...]


def lcm(polynomials: Sequence[Polynomial]) -> Polynomial:
    return reduce(lambda p, q: p * (q / p.gcd(q)), polynomials)


def grouped(field: Normaliser, p: Polynomial, name: str) -> dict[Monomial, Polynomial]:
    """The coefficient of each product of the atoms that use the variable."""
    moving = [name in atom.variables for atom in field.atoms]
    moving = (moving + [False] * (len(field.generators) - len(moving)))[::-1]
    groups: dict[Monomial, Polynomial] = {}
    for exponents, coefficient in p.terms():
        key = tuple(int(n) * moves for n, moves in zip(exponents, moving, strict=True))
        rest = field.ring.term(coefficient, tuple(int(n) - m for n, m in zip(exponents, key, strict=True)))
        groups[key] = groups[key] + rest if key in groups else rest
    return groups


def _is_hopeless(field: Normaliser, rows: list[list[Form]]) -> bool:
    """Whether the last column is no combination of the others, once the atoms have been given arbitrary values."""
    random = Random(0)
    point = [fmpq(random.getrandbits(30)) for _ in field.generators]
    numbers = [[entry.top(*point) if len(entry.top) else 0 for entry in row] for row in rows]
    return bool(rows) and fmpq_mat(numbers).rank() > fmpq_mat([[0, *row[:-1]] for row in numbers]).rank()


def weights(search: Search, field: Normaliser, name: str, target: Form, columns: Sequence[Form]) -> list[Form] | None:
    """Gaussian elimination. A column that the earlier ones make needless gets the weight 0."""
    common, zero = lcm([form.bottom for form in (*columns, target)]), field.constant(0)
    tops = [field.quotient(form.top * (common / form.bottom), field.unit).top for form in (*columns, target)]
    search.charge(3 * sum(map(len, tops)))
    groups = [grouped(field, top, name) for top in tops]
    keys = sorted({key for group in groups for key in group}, reverse=True)
    rows = [[Form(group.get(key, zero.top), field.unit) for group in groups] for key in keys]
    if not field.relations and _is_hopeless(field, rows):
        return None
    solved: dict[int, list[Form]] = {}
    for index in range(len(columns)):
        if usable := [row for row in rows if row[index] != zero]:
            pivot = min(usable, key=lambda row: len(row[index].top) + len(row[index].bottom))
            rows = [row for row in rows if row is not pivot]
            pivot = [entry if entry == zero else field.div(entry, pivot[index]) for entry in pivot]
            for row in [row for row in (*rows, *solved.values()) if row[index] != zero]:
                search.charge(sum(2 + len(entry.top) for entry in (*row, *pivot)))
                row[:] = [
                    a if b == zero else field.sub(a, field.mul(row[index], b)) for a, b in zip(row, pivot, strict=True)
                ]
            solved[index] = pivot
    if any(row[-1] != zero for row in rows):
        return None
    return [solved[index][-1] if index in solved else zero for index in range(len(columns))]
