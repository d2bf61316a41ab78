"""Run proof files and collect the verdicts."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path

from certify.claims.grids import Grid
from certify.claims.outcomes import Run

# Called with the tasks done, the tasks in all, and the id of the claim last worked on.
Progress = Callable[[int, int, str], None]


def run(
    paths: Sequence[str | Path] | None = None,
    *,
    only: Sequence[str] = (),
    grid: str | Grid = "default",
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Run:
    """Check the proof files and folders in `paths`, or the paper if there are none.

    `only` selects results by name ("Theorem 6" or "theorem-6"). `grid` is a name or comes from `grids.make_grid`.
    `jobs` is the number of processes, by default one a core. Bad input raises InputError.
    """
    raise NotImplementedError
