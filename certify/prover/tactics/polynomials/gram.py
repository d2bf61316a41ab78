"""Positive semidefinite matrices that satisfy linear equations exactly: solve in floats, and then round."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

import clarabel
import numpy as np
from flint import fmpq, fmpq_mat
from scipy import linalg, sparse

from certify.kernel.numbers import to_fmpq
from certify.kernel.quotients import Polynomial
from certify.prover.search import Failed, Search
from certify.prover.tactics.polynomials.identities import Squares, completed
from certify.prover.tactics.polynomials.problems import Powers, TooDear, content
from certify.prover.tactics.polynomials.zeros import Floats

# Margins below the first are the solver's noise, and those below minus the second show that there is no solution.
_NOISE, _INFEASIBLE = 2e-9, 1e-6
_MOST_REDUCTIONS = 5
Sums = list[tuple[Polynomial, Squares]]


class Block(NamedTuple):
    """The weight, times any sum of squares of combinations of the basis."""

    weight: Polynomial
    basis: list[Polynomial]


def combined(basis: Sequence[Polynomial], rows: Sequence[Sequence[fmpq | int]]) -> list[Polynomial]:
    sums = (sum((c * b for c, b in zip(row, basis, strict=True) if c), 0 * basis[0]) for row in rows)
    return [q / content(q) for q in sums]


def annulled(basis: Sequence[Polynomial], conditions: Sequence[Sequence[fmpq | int]]) -> list[Polynomial]:
    """A sparse basis of the combinations whose coefficients are orthogonal to each condition."""
    if not conditions or not basis:
        return list(basis)
    echelon, rank = fmpq_mat(conditions).rref()
    pivots = {next(j for j, c in enumerate(row) if c): row for row in echelon.tolist()[:rank]}
    free = [j for j in range(len(basis)) if j not in pivots]
    return combined(basis, [[-pivots[i][j] if i in pivots else int(i == j) for i in range(len(basis))] for j in free])


def work(blocks: Sequence[Block]) -> float:
    """What one solution costs. The solver factors a dense matrix with a row for each entry of a block."""
    entries = [len(block.basis) * (len(block.basis) + 1) / 2 for block in blocks]
    return 3_000 + sum(25 * n + n**2 / 5 + n**3 / 5_000 for n in entries)


class _Programme:
    """The blocks add up to zero. The first few, which stand for the claim's multiplier, have a sum of traces of 1."""

    def __init__(
        self, blocks: list[Block], reduced: Callable[[Polynomial], Polynomial], sizes: Callable[[Powers], float]
    ) -> None:
        self.blocks = blocks
        self.places = [
            (n, i, j) for n, block in enumerate(blocks) for j in range(len(block.basis)) for i in range(j + 1)
        ]
        weighted = [[block.weight * b for b in block.basis] for block in blocks]
        self.columns = [reduced(weighted[n][i] * blocks[n].basis[j] * (1 + (i != j))) for n, i, j in self.places]
        self.rows: dict[Powers, int] = {}
        rows = [self.rows.setdefault(m, len(self.rows)) for q in self.columns for m in q.monoms()]
        matrix = np.zeros((len(self.rows), len(self.columns)))
        columns = np.repeat(np.arange(len(self.columns)), list(map(len, self.columns)))
        matrix[rows, columns] = [float(c) for q in self.columns for c in q.coeffs()]
        matrix /= np.array(list(map(sizes, self.rows)))[:, None]
        # Each element of a basis is scaled, by a power of two, so that its square is of about unit size.
        norms = abs(matrix).max(axis=0)
        self.shifts = {
            (n, i): -round(math.log2(norm or 1) / 2)
            for (n, i, j), norm in zip(self.places, norms, strict=True)
            if i == j
        }
        self.exponents = [self.shifts[n, i] + self.shifts[n, j] for n, i, j in self.places]
        matrix *= np.exp2(self.exponents)
        matrix /= abs(matrix).max(axis=1, keepdims=True)
        self.diagonal = np.array([i == j for _, i, j in self.places])
        triangle, order = linalg.qr(matrix, mode="r", pivoting=True)
        rank = int((abs(np.diag(triangle)) > 1e-10).sum())
        self.pivots = order[:rank].tolist()
        self.independent = linalg.qr(matrix[:, self.pivots].T, mode="r", pivoting=True)[1][:rank].tolist()
        self.matrix = matrix[self.independent]

    def solve(self, claims: int) -> tuple[float, Floats]:
        """The entries whose least eigenvalue is greatest, and that eigenvalue."""
        count, stretch = len(self.places), np.where(self.diagonal, 1, math.sqrt(2))
        norm = np.array([[float(n < claims) for n, _, _ in self.places]])
        equations = np.vstack([self.matrix, norm]) / stretch
        # The dual programme is the smaller one: its unknowns are one for each equation.
        limits = sparse.csc_matrix(np.vstack([equations @ self.diagonal, -equations.T]))
        cones = [clarabel.ZeroConeT(1)]
        cones += [
            clarabel.PSDTriangleConeT(len(b.basis)) if len(b.basis) > 1 else clarabel.NonnegativeConeT(1)
            for b in self.blocks
        ]
        settings = clarabel.DefaultSettings()
        settings.verbose, settings.max_threads, settings.max_iter = False, 1, 50
        settings.chordal_decomposition_enable = False
        settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = 1e-10
        size = len(equations)
        cost, ends = np.eye(size)[-1], np.eye(1, count + 1)[0]
        found = clarabel.DefaultSolver(sparse.csc_matrix((size, size)), cost, limits, ends, cones, settings).solve()
        duals = np.array(found.z)
        if "Infeasible" in str(found.status) or not np.isfinite(duals).all():
            raise Failed
        return -duals[0], duals[1:] / stretch - duals[0] * self.diagonal

    def matrices(self, entries: Floats) -> list[Floats]:
        found = [np.zeros((len(block.basis),) * 2) for block in self.blocks]
        for (n, i, j), entry in zip(self.places, entries, strict=True):
            found[n][i, j] = found[n][j, i] = entry
        return found

    def rounded(self, entries: Floats) -> list[Squares] | None:
        """Round as coarsely as the margin allows, and let a few entries take up the error exactly."""
        basic = linalg.lu_factor(self.matrix[:, self.pivots])
        for bits in range(0, 44, 2):
            near = np.round(entries * 2.0**bits)
            moved = near.copy()
            moved[self.pivots] -= linalg.lu_solve(basic, self.matrix @ near)
            if all(np.linalg.eigvalsh(matrix)[0] > 1e-3 for matrix in self.matrices(moved)):
                break
        else:
            return None
        exact = [int(x) * fmpq(2) ** e for x, e in zip(near, self.exponents, strict=True)]
        monomials = list(self.rows)
        kept = {monomials[row]: n for n, row in enumerate(self.independent)}

        def residue() -> Polynomial:
            return sum((x * q for x, q in zip(exact, self.columns, strict=True) if x), 0 * self.columns[0])

        def dense(columns: Sequence[Polynomial]) -> fmpq_mat:
            matrix = fmpq_mat(len(kept), len(columns))
            for column, q in enumerate(columns):
                for m, c in q.terms():
                    if m in kept:
                        matrix[kept[m], column] = c
            return matrix

        try:
            errors = dense([self.columns[n] for n in self.pivots]).solve(dense([residue()])).entries()
        except ZeroDivisionError:
            return None
        for n, error in zip(self.pivots, errors, strict=True):
            exact[n] -= error
        grams = [[[fmpq(0)] * len(block.basis) for _ in block.basis] for block in self.blocks]
        for (n, i, j), entry in zip(self.places, exact, strict=True):
            grams[n][i][j] = grams[n][j][i] = entry
        found = [completed(gram, block.basis) for gram, block in zip(grams, self.blocks, strict=True)]
        return found if residue().is_zero() and all(c > 0 for squares in found for c, _ in squares) else None

    def face(self, entries: Floats) -> list[Block]:
        """The blocks without the directions in which every solution seems to be zero, where those seem rational."""
        spectra = [np.linalg.eigh(matrix) for matrix in self.matrices(entries)]
        sizes = np.sort(np.concatenate([values for values, _ in spectra]).clip(min=1e-10))
        jumps = np.where(sizes[:-1] < 1e-5, sizes[1:] / sizes[:-1], 0)
        if jumps.max(initial=0) < 10:
            raise Failed
        level, blocks = sizes[jumps.argmax()] * 1.01, []
        for n, (block, (values, vectors)) in enumerate(zip(self.blocks, spectra, strict=True)):
            shifts = [self.shifts[n, i] for i in range(len(block.basis))]
            blocks.append(
                Block(block.weight, annulled(block.basis, _recognised(vectors[:, values <= level].T, shifts)))
            )
        return blocks


def _recognised(kernel: Floats, shifts: list[int]) -> list[list[fmpq]]:
    """The rows of the echelon form that are near simple rationals, in the scale of the basis."""
    if not len(kernel):
        return []
    pivots = linalg.qr(kernel, mode="r", pivoting=True)[1][: len(kernel)]
    found = []
    for pivot, row in zip(pivots, np.linalg.solve(kernel[:, pivots], kernel), strict=True):
        scales = np.exp2(shifts[pivot] - np.array(shifts))
        for most, tolerance in ((1, 2e-3), (12, 1e-3), (100, 3e-5), (2_000, 1e-7)):
            guess = [
                Fraction(x * s if abs(x) > tolerance else 0).limit_denominator(most)
                for x, s in zip(row, scales, strict=True)
            ]
            if abs(np.array(guess, dtype=float) / scales - row).max() < tolerance:
                found.append(list(map(to_fmpq, guess)))
                break
    return found


def balanced(
    search: Search,
    claims: list[Block],
    blocks: list[Block],
    reduced: Callable[[Polynomial], Polynomial],
    sizes: Callable[[Powers], float],
) -> tuple[Sums, Sums]:
    """Weights with their squares, for some of the claims and some of the blocks, that add up to zero once reduced."""
    blocks = [*claims, *blocks]
    for _ in range(_MOST_REDUCTIONS):
        blocks = [block for block in blocks if block.basis]
        if not (count := sum(block in claims for block in blocks[: len(claims)])):
            break
        if work(blocks) > search.limit - search.spent:
            raise TooDear
        search.charge(work(blocks))
        programme = _Programme(blocks, reduced, sizes)
        margin, entries = programme.solve(count)
        if margin < -_INFEASIBLE:
            break
        if margin > _NOISE and (found := programme.rounded(entries)):
            sums = [(block.weight, squares) for block, squares in zip(blocks, found, strict=True)]
            return sums[:count], sums[count:]
        if (smaller := programme.face(entries)) == blocks:
            break
        blocks = smaller
    raise Failed
