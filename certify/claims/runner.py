"""Run proof files and collect the verdicts."""

from __future__ import annotations

import multiprocessing
import os
import platform
import signal
from collections import defaultdict
from collections.abc import Callable, Generator, Hashable, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from contextlib import closing
from dataclasses import dataclass, replace
from functools import lru_cache
from importlib import metadata
from pathlib import Path

from certify import __version__
from certify.claims import loading
from certify.claims.dependencies import Dependencies
from certify.claims.grids import Grid, make_grid
from certify.claims.methods import Claim, Method
from certify.claims.outcomes import ClaimOutcome, ProofState, ResultOutcome, Run
from certify.claims.vocabulary import Result, claims_of, definitions_of
from certify.kernel.errors import InputError, Rejected

MAX_JOBS = 61  # What a process pool allows on Windows.

# Called with the tasks done, the tasks in all, and the id of the claim last worked on.
Progress = Callable[[int, int, str], None]


@dataclass(frozen=True, slots=True)
class _Task:
    """One share of the work of some claims. It names them, since a claim's functions need not be picklable."""

    paths: tuple[Path, ...]
    grid: Grid
    share: Hashable
    claim_ids: tuple[str, ...]


def run(
    paths: Sequence[str | Path] | None = None,
    *,
    only: Sequence[str] = (),
    grid: str | Grid = "default",
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Run:
    """Check the proof files and folders in `paths`, or the paper if that is None.

    `only` selects results by name ("Theorem 6" or "theorem-6"); what they rest on is checked too, for the state of
    their proofs. `grid` is a name or comes from `grids.make_grid`. `jobs` is the number of processes, by default one
    a core. Bad input raises InputError.
    """
    grid = make_grid(grid) if isinstance(grid, str) else grid
    jobs = min(_cores(), MAX_JOBS) if jobs is None else jobs
    if not 1 <= jobs <= MAX_JOBS:
        raise InputError(f"the number of jobs must be from 1 to {MAX_JOBS}, not {jobs}")
    paths = [loading.paper()] if paths is None else paths
    loaded = loading.load(paths)
    results, graph = loading.select(loaded, only), Dependencies(loaded)
    own = {claim.id: claim for result in results for claim in claims_of(result)}
    claims = own if grid.hunting else graph.needed_by(results)
    outcomes = check_claims(claims, grid, tuple(Path(path).resolve() for path in paths), jobs, progress)
    collected = tuple(
        _collected(r, outcomes, None if grid.hunting else graph.proof_state(r, outcomes)) for r in results
    )
    return Run(results=collected, grid=grid, versions=_versions())


def check_claims(
    claims: Mapping[str, Claim],
    grid: Grid,
    paths: tuple[Path, ...] = (),
    jobs: int = 1,
    progress: Progress | None = None,
) -> dict[str, ClaimOutcome]:
    """The outcomes by id. With more than one job, the workers load the claims again from the paths."""
    outcomes: dict[str, ClaimOutcome] = {}
    sharers: dict[Hashable, list[str]] = defaultdict(list)
    shares: dict[str, Sequence[Hashable]] = {}
    for claim in claims.values():
        try:
            shares[claim.id] = _method(claim, grid).shares(claim, grid)
        except Exception as error:
            outcomes[claim.id] = _raised(claim, error)
        for share in shares.get(claim.id, ()):
            sharers[share].append(claim.id)
    tasks = [_Task(paths, grid, share, tuple(ids)) for share, ids in sharers.items()]

    found: dict[tuple[str, Hashable], ClaimOutcome] = {}
    with closing(_finished(tasks, claims, jobs)) as finished:
        for done, (task, answers) in enumerate(finished, 1):
            found |= {(answer.id, task.share): answer for answer in answers}
            if progress is not None:
                progress(done, len(tasks), task.claim_ids[-1])
    for name, pieces in shares.items():
        claim = claims[name]
        outcomes[name] = _method(claim, grid).combine(claim, grid, [found[name, share] for share in pieces])
    for name, outcome in outcomes.items():
        if outcome.erratum is not None and not grid.hunting:
            outcomes[name] = replace(outcome, correction_verdict=outcomes[outcome.erratum.correction].verdict)
    return outcomes


def _method(claim: Claim, grid: Grid) -> Method:
    if not grid.hunting:
        return claim.by
    from certify.claims.hunt import Hunt  # Only a hunt is sure to need Hypothesis.

    return Hunt()


def _finished(
    tasks: Sequence[_Task], claims: Mapping[str, Claim], jobs: int
) -> Generator[tuple[_Task, list[ClaimOutcome]], None, None]:
    if jobs == 1 or len(tasks) < 2:
        yield from ((task, _check(task, claims)) for task in tasks)
        return
    # Spawned workers behave alike on every platform, and are safe beside the progress bar's thread.
    pool = ProcessPoolExecutor(min(jobs, len(tasks)), multiprocessing.get_context("spawn"), _ignore_interrupts)
    try:
        futures = {pool.submit(_work, task): task for task in tasks}
        for future in as_completed(futures):
            task = futures[future]
            try:
                yield task, future.result()
            except BrokenProcessPool:
                error = RuntimeError("a worker process died; run with one job to find the cause")
                yield task, [_raised(claims[name], error) for name in task.claim_ids]
    except BaseException:
        # Shutting down would wait for the running tasks. Python has no public way to stop them before 3.14.
        for worker in list(pool._processes.values()):
            worker.kill()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def _ignore_interrupts() -> None:
    """Ctrl-C reaches every process of the group. The parent stops the workers, so they print nothing."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)


@lru_cache(maxsize=1)
def _claims_in(paths: tuple[Path, ...]) -> dict[str, Claim]:
    return {claim.id: claim for result in loading.load(paths) for claim in claims_of(result)}


def _work(task: _Task) -> list[ClaimOutcome]:
    return _check(task, _claims_in(task.paths))


def _check(task: _Task, claims: Mapping[str, Claim]) -> list[ClaimOutcome]:
    outcomes = []
    for claim in (claims[name] for name in task.claim_ids):
        try:
            outcomes.append(_method(claim, task.grid).check(claim, task.grid, task.share))
        except (Exception, SystemExit) as error:
            outcomes.append(_raised(claim, error))
    return outcomes


def _raised(claim: Claim, error: BaseException) -> ClaimOutcome:
    cause = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
    line = " ".join([cause.partition("\n")[0], *getattr(error, "__notes__", ())])
    return claim.outcome("undecided", error=line, detail=line, rejected=isinstance(error, Rejected))


def _collected(result: Result, outcomes: Mapping[str, ClaimOutcome], proof: ProofState | None) -> ResultOutcome:
    claims = tuple(outcomes[claim.id] for claim in claims_of(result))
    return ResultOutcome(
        name=result.name,
        id=result.id,
        title=result.title,
        statement=result.statement,
        scope=result.scope,
        beyond=result.beyond,
        proof=proof,
        definitions=definitions_of(result),
        derivation=tuple(dict.fromkeys(line for claim in claims for line in claim.derivation)),
        claims=claims,
    )


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _versions() -> dict[str, str]:
    libraries = {name: metadata.version(name) for name in ("python-flint", "mpmath", "sympy", "numpy", "hypothesis")}
    return {"certify": __version__, "python": platform.python_version(), **libraries}
