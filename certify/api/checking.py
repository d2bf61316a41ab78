"""`certify check` as a Python function."""

import json
import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from certify.claims.outcomes import Run
from certify.claims.runner import run
from certify.problems.grids import make_grid
from certify.report.files import require_writable
from certify.report.folder import earlier_certificates, write_report
from certify.report.json.run import json_text, record
from certify.report.latex.notebook import displayed, run_lines

PathName = str | os.PathLike[str]


@dataclass(frozen=True)
class Checked:
    """What `check` found: the exit code of `certify check`, and what report.json holds."""

    exit_code: int
    report: dict[str, Any] = field(repr=False)
    _run: Run = field(repr=False, compare=False)

    def __bool__(self) -> bool:
        raise TypeError("a check is neither true nor false; test its exit_code == 0")

    def _repr_latex_(self) -> str:
        return displayed(run_lines(self._run))


def check(
    paths: PathName | Iterable[PathName],
    out: PathName | None = None,
    *,
    grid: str = "default",
    only: str | Iterable[str] = (),
    jobs: int = 1,
    require_coq: bool = False,
    fresh: bool = False,
) -> Checked:
    """Run proof files, or folders of them, and write the report if `out` names a folder.

    More than one job starts processes that import the calling script, which then needs the guard
    `if __name__ == "__main__":`. With `require_coq`, a missing Coq raises InputError, and a Coq claim that is only
    assumed makes the exit code 3. The certificates of the last report in `out` are replayed for unchanged claims,
    unless the search is to be `fresh`.
    """
    files = [Path(os.path.expanduser(path)) for path in ([paths] if isinstance(paths, str | os.PathLike) else paths)]
    if out is not None:
        out = os.path.expanduser(out)
        require_writable(Path(out))
    names = [only] if isinstance(only, str) else list(only)
    earlier = None if out is None or fresh else earlier_certificates(Path(out))
    outcome = run(files, only=names, grid=make_grid(grid), jobs=jobs, require_coq=require_coq, earlier=earlier)
    index = record(outcome, {}) if out is None else write_report(Path(out), outcome)
    return Checked(outcome.exit_code, json.loads(json_text(index)), outcome)
