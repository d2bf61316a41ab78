"""Two ways down to a local minimum in several variables: a rough one, and a sharp one that must start close by."""

import math
from collections.abc import Callable, Sequence

from flint import arb, arb_mat

from certify.kernel.functions import derivative
from certify.kernel.terms import Term
from certify.prover import numeric
from certify.prover.numeric import Place
from certify.prover.search import Search


def simplex(height: Callable[[Sequence[float]], arb], start: list[float]) -> list[float]:
    """The method of Nelder and Mead. It only compares heights, which floats could not tell apart near an end."""
    corners = [
        start,
        *([u + 0.5 * (i == j) * (-1 if u > 0 else 1) for j, u in enumerate(start)] for i in range(len(start))),
    ]
    rated = [(height(corner), corner) for corner in corners]
    for _ in range(60 * len(start)):
        rated.sort(key=lambda pair: pair[0])
        (lowest, best), (highest, worst) = rated[0], rated[-1]
        if math.dist(best, worst) < 1e-5:
            break
        centre = [sum(column) / len(start) for column in zip(*(corner for _, corner in rated[:-1]), strict=True)]
        trial = _towards(height, centre, worst, -1)
        if trial[0] < lowest:
            trial = min(trial, _towards(height, centre, worst, -2), key=lambda pair: pair[0])
        elif not trial[0] < rated[-2][0]:
            trial = _towards(height, centre, worst, -0.5 if trial[0] < highest else 0.5)
        if trial[0] < highest:
            rated[-1] = trial
        else:
            rated[1:] = [_towards(height, best, corner, 0.5) for _, corner in rated[1:]]
    return min(rated, key=lambda pair: pair[0])[1]


def _towards(
    height: Callable[[Sequence[float]], arb], start: list[float], goal: list[float], share: float
) -> tuple[arb, list[float]]:
    point = [a + share * (b - a) for a, b in zip(start, goal, strict=True)]
    return height(point), point


def stationary(search: Search, term: Term, held: list[Term], start: Place, names: list[str]) -> Place | None:
    """Newton's method for a place where the held terms are zero and Lagrange's condition holds."""
    if any(part.height for part in (term, *held)):
        return None
    slopes = [[derivative(part, name) for name in names] for part in (term, *held)]
    cost = sum(numeric.cost(slope) for row in slopes for slope in row) * (1 + len(names)) + 20
    place, weights, size, nudge = dict(start), [arb(0)] * len(held), len(names), arb(2) ** -130

    def gradients(at: Place) -> tuple[list[arb], list[list[arb]]]:
        own, *normals = ([numeric.value(slope, at).mid() for slope in row] for row in slopes)
        return [own[i] - sum(w * n[i] for w, n in zip(weights, normals, strict=True)) for i in range(size)], normals

    last = math.inf
    for turn in range(40):
        search.charge(cost)
        residual, normals = gradients(place)
        nudged = [gradients(place | {name: place[name] + nudge})[0] for name in names]
        # The small addition to the diagonal lets the method settle in a valley, where the Hessian is singular.
        rows = [[(nudged[j][i] - residual[i]) / nudge + 1e-30 * (i == j) for j in range(size)] for i in range(size)]
        rows = [[*row, *(-normal[i] for normal in normals)] for i, row in enumerate(rows)]
        rows += [[*normal, *[arb(0)] * len(held)] for normal in normals]
        wanted = [*residual, *(numeric.value(gap, place) for gap in held)]
        try:
            step = arb_mat(rows).mid().solve(arb_mat([[entry.mid()] for entry in wanted])).entries()
        except ZeroDivisionError:
            return None
        weights = [(weight - move).mid() for weight, move in zip(weights, step[size:], strict=True)]
        # Without multipliers the first step cannot see how the held terms bend, so it only finds those.
        if held and not turn:
            continue
        place |= {name: (place[name] - move).mid() for name, move in zip(names, step, strict=False)}
        length = sum(float((abs(move) / (1 + abs(place[name]))).mid()) for name, move in zip(names, step, strict=False))
        if length < 1e-55:
            break
        if not length < (math.inf if turn < 5 else 0.9 * last):
            return None
        last = length
    return place
