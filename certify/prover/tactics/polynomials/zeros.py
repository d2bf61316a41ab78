"""Where a problem is tight. Every square in a certificate must vanish there, and a solver needs to be told so."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from itertools import combinations, product
from warnings import catch_warnings
from weakref import WeakKeyDictionary

import numpy as np
from flint import arb, arb_mat, fmpq, fmpz_mat
from numpy.typing import NDArray

from certify.kernel.numbers import precision, to_fmpq
from certify.kernel.quotients import Polynomial
from certify.kernel.statements import ANY, NULL
from certify.prover.search import Failed, Search
from certify.prover.tactics.polynomials.problems import Problem, Untrue, sign_of

Floats = NDArray[np.float64]
Rational = tuple[fmpq, ...]
Irrational = tuple[arb, ...]
Found = tuple[list[Rational], list[Irrational]]
_KNOWN: WeakKeyDictionary[Search, dict[str, Found]] = WeakKeyDictionary()
BITS = 1_200
_SAMPLES, _STARTS, _STEPS, _MOST_FACES, _MOST_IRRATIONAL = 600, 16, 40, 40, 8


@contextmanager
def in_floats() -> Iterator[None]:
    """Floats only suggest. Where they overflow or a matrix is singular, that way has failed."""
    try:
        with np.errstate(all="ignore"), catch_warnings(action="ignore"):
            yield
    except (ArithmeticError, ValueError):
        raise Failed from None
    except BaseException as error:
        # This is how the solver, written in Rust, reports an eigenvalue that it cannot find. It cannot be imported.
        if type(error).__name__ == "PanicException":
            raise Failed from None
        raise


class _Values:
    """Several polynomials at many points at once."""

    def __init__(self, polynomials: Sequence[Polynomial], variables: Sequence[int]) -> None:
        rows = {m: n for n, m in enumerate(dict.fromkeys(m for q in polynomials for m in q.monoms()))}
        self.powers = np.array([[int(m[i]) for i in variables] for m in rows], dtype=int).reshape(-1, len(variables))
        self.coefficients = np.zeros((len(rows), len(polynomials)))
        for column, q in enumerate(polynomials):
            for m, c in q.terms():
                self.coefficients[rows[m], column] = float(c)

    def monomials(self, points: Floats) -> Floats:
        table = points[:, :, None] ** np.arange(self.powers.max(initial=0) + 1)
        return np.prod([table[:, i, column] for i, column in enumerate(self.powers.T)], axis=0)  # type: ignore[no-any-return]

    def __call__(self, points: Floats) -> Floats:
        return self.monomials(points) @ self.coefficients

    def relative(self, points: Floats) -> Floats:
        """Each value as a share of the size of its monomials, which says how much they cancel."""
        monomials = self.monomials(points)
        return monomials @ self.coefficients / (abs(monomials) @ abs(self.coefficients) + 1e-300)


def _unit(q: Polynomial) -> Polynomial:
    return q / max(map(abs, q.coeffs()), default=1)


def _conditions(p: Polynomial, active: Sequence[Polynomial], face: Sequence[int]) -> list[Polynomial]:
    """Equations for a zero of p at which it is stationary along the face and the active hypotheses."""

    def minor(rows: Sequence[Polynomial], columns: Sequence[int]) -> Polynomial:
        if len(rows) == 1:
            return rows[0].derivative(columns[0])
        parts = (rows[0].derivative(i) * minor(rows[1:], [j for j in columns if j != i]) for i in columns)
        return sum(((-1) ** n * part for n, part in enumerate(parts)), 0 * p)

    minors = [minor([*active, p], columns) for columns in combinations(face, len(active) + 1)]
    return [_unit(q) for q in (p, *active, *minors) if not q.is_zero()]


def _descended(system: list[Polynomial], face: Sequence[int], points: Floats) -> Floats:
    """Levenberg and Marquardt's method, on the unit sphere."""
    values = _Values([*system, *(q.derivative(i) for q in system for i in face)], face)
    for _ in range(_STEPS):
        found = values(points)
        gaps, slopes = found[:, : len(system), None], found[:, len(system) :].reshape(len(points), len(system), -1)
        # Along a ray nothing changes but the scale.
        slopes = slopes - slopes @ points[:, :, None] * points[:, None, :]
        normal = slopes.transpose(0, 2, 1) @ slopes
        damping = (gaps**2).sum(axis=1)[:, :, None] + 1e-13 * np.trace(normal, axis1=1, axis2=2)[:, None, None] + 1e-200
        points = (
            points - np.linalg.solve(normal + damping * np.eye(len(face)), slopes.transpose(0, 2, 1) @ gaps)[:, :, 0]
        )
        points /= np.linalg.norm(points, axis=1, keepdims=True)
    return points


def value(q: Polynomial, point: Irrational) -> arb:
    total = arb(0)
    for powers, c in q.terms():
        part = arb(c)
        for x, n in zip(point, powers, strict=True):
            part = part * x ** int(n) if n else part
        total += part
    return total


def _polished(search: Search, system: list[Polynomial], moving: Sequence[int], start: list[float]) -> Irrational | None:
    """Gauss and Newton's method, to many digits. It gives up on a zero that it approaches only slowly."""
    point, slopes = list(map(arb, start)), [[q.derivative(i) for i in moving] for q in system]
    for _ in range(10):
        search.charge(sum(map(len, system)) * (1 + len(moving)))
        gaps = arb_mat([[value(q, tuple(point)).mid()] for q in system])
        size = sum(abs(gap) for gap in gaps.entries())
        if size < arb(2) ** (100 - BITS):
            return tuple(point)
        matrix = arb_mat([[value(q, tuple(point)).mid() for q in row] for row in slopes])
        normal = matrix.transpose() * matrix
        for i in range(len(moving)):
            normal[i, i] += size
        for i, move in zip(moving, normal.solve(matrix.transpose() * gaps, algorithm="approx").entries(), strict=True):
            point[i] = (point[i] - move).mid()
    return None


def _faces(problem: Problem) -> Iterator[tuple[tuple[int, ...], list[Polynomial]]]:
    """The variables that are not zero, and the hypotheses that hold with equality."""
    inequalities = [g for g, signs in problem.given if signs != NULL and problem.evident(g) == ANY]
    for extra in ([], *([g] for g in inequalities), *map(list, combinations(inequalities, 2))):
        active = [*problem.equations, *extra]
        for size in range(len(problem.used), len(active), -1):
            for face in combinations(problem.used, size):
                if len(active) < 4 and all(i in face for i in problem.used if problem.signs[i] == ANY):
                    yield face, active


def find(search: Search, problem: Problem) -> Found:
    """Zeros in the closure of the domain, one on each ray. Some may be missed."""
    known = _KNOWN.setdefault(search, {})
    if problem.key not in known:
        with in_floats():
            known[problem.key] = _found(search, problem)
    return known[problem.key]


def centre(search: Search, problem: Problem) -> Rational | None:
    """The simplest rational zero at which all variables are positive, unless they are all equal."""
    inner = (point for point in find(search, problem)[0] if all(point[i] > 0 for i in problem.used))
    simplest = min(inner, key=lambda point: sum(x.height_bits() for x in point), default=None)
    return simplest if simplest and any(simplest[i] != 1 for i in problem.used) else None


def _found(search: Search, problem: Problem) -> Found:
    size, used, rational, irrational = len(problem.signs), problem.used, dict[Rational, None](), list[Irrational]()

    def is_zero(coordinates: Sequence[Fraction | int], face: Sequence[int]) -> bool:
        largest = max(abs(Fraction(x)) for x in coordinates)
        known = {i: to_fmpq(Fraction(x) / largest) for i, x in zip(face, coordinates, strict=True)}
        point = tuple(known.get(i, fmpq(0)) for i in range(size))
        if (height := problem.p(*point)) > 0 or not all(sign_of(g(*point)) & (s | NULL) for g, s in problem.given):
            return False
        if height < 0 and problem.admits(point):
            raise Untrue
        rational.setdefault(point)
        return True

    small = (0, 1, 2) if len(used) < 5 else (0, 1)
    grid = [(*small, -1) if problem.signs[i] == ANY and len(used) < 7 else small for i in used]
    for coordinates in filter(any, product(*grid)):
        search.charge(3 + len(problem.p) / 30)
        is_zero(coordinates, used)
    random, seen = np.random.default_rng(0), list[Floats]()
    for _, (face, active) in zip(range(_MOST_FACES), _faces(problem), strict=False):
        on_it = problem.at([x if i in face else 0 * x for i, x in enumerate(problem.gens)])
        active = [h for g, (h, _) in zip((g for g, _ in problem.given), on_it.given, strict=True) if g in active]
        if len(face) < 2 or on_it.evident(on_it.p) != ANY or any(len(h) == 1 for h in active):
            continue
        system = _conditions(on_it.p, [h for h in active if not h.is_zero()], face)
        search.charge(1_500 + 12 * sum(map(len, system)))
        tightness = _Values([_unit(q) for q in (on_it.p, *active)], face)
        inside = _Values([_unit(g) for g, _ in on_it.given], face)
        signed = np.array([problem.signs[i] != ANY for i in face])
        points = random.normal(size=(_SAMPLES, len(face)))
        points = np.where(signed, abs(points) ** 1.5, points)
        points /= np.linalg.norm(points, axis=1, keepdims=True)
        scores = abs(tightness.relative(points)).sum(axis=1) - inside.relative(points).clip(max=0).sum(axis=1)
        order = np.argsort(scores, kind="stable")
        starts = np.concatenate([order[:_STARTS], order[_STARTS : _SAMPLES // 2 : _SAMPLES // (2 * _STARTS)]])
        points = _descended(system, face, points[starts])
        points /= abs(points).max(axis=1, keepdims=True)
        tight = (abs(tightness.relative(points)) < 1e-10).all(axis=1) & (inside.relative(points) > -1e-9).all(axis=1)
        for point in points[tight & (points[:, signed] > 1e-3).all(axis=1)]:
            whole = np.zeros(size)
            whole[list(face)] = point
            if any(abs(whole - other).max() < 1e-4 for other in seen):
                continue
            seen.append(whole)
            guesses = ([Fraction(x).limit_denominator(most) for x in point] for most in (12, 100, 3_000))
            if any(abs(np.array(g, dtype=float) - point).max() < 0.01 and is_zero(g, face) for g in guesses):
                continue
            if len(irrational) < _MOST_IRRATIONAL:
                moving = [i for i in face if i != face[int(abs(point).argmax())]]
                with precision(BITS):
                    irrational += filter(None, [_polished(search, system, moving, whole.tolist())])
    return list(rational), irrational


def relations(search: Search, basis: Sequence[Polynomial], point: Irrational) -> list[list[int]]:
    """The integer combinations of the basis that vanish at the point, and so at its conjugates, by LLL."""
    search.charge(200 + 12 * len(basis) ** 2 + sum(map(len, basis)))
    with precision(BITS):
        scaled = [(value(b, point) * 2 ** (BITS - 300)).mid().floor().unique_fmpz() for b in basis]
    rows = [[int(i == j) for j in range(len(basis))] + [x] for i, x in enumerate(scaled)]
    reduced = [list(map(int, row)) for row in fmpz_mat(rows).lll().tolist()]
    # A true relation still holds with the digits that the lattice was not shown.
    with precision(BITS):
        values = [value(b, point) for b in basis]
        gaps = [abs(sum((c * x for c, x in zip(row, values, strict=False)), arb(0))) for row in reduced]
        return [row[:-1] for row, gap in zip(reduced, gaps, strict=True) if gap < arb(2) ** (220 - BITS)]
