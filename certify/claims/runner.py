"""Run proof files and collect the verdicts."""

import os
import platform
import sys
import uuid
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, nullcontext, redirect_stdout, suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import chain
from pathlib import Path

from certify.claims import loading
from certify.claims.by_coq import Coq, CoqClaims, require_installed
from certify.claims.dependencies import Dependencies
from certify.claims.grids import Grid
from certify.claims.lemmas import settled
from certify.claims.methods import Claim, Method
from certify.claims.outcomes import ClaimOutcome, ResultOutcome, Run
from certify.claims.reuse import Earlier, Kept
from certify.claims.vocabulary import Result, claims_of, definitions_of
from certify.kernel.errors import InputError, Rejected
from certify.workers.pool import Lost, Processes, Workers, local
from certify.workers.timeout import before
from certify.workers.versions import versions

# Called with the tasks done, the tasks in all, and the id of the claim last worked on.
Progress = Callable[[int, int, str], None]
# Paths, or a picklable function that finds the proofs which each worker has in its own installation.
Files = Sequence[str | Path] | Callable[[], Path]


@dataclass(frozen=True, slots=True)
class _Source:
    """Where a worker finds the claims, whose functions need not be picklable."""

    paths: Files
    fingerprint: str
    run_id: str  # A Dask worker outlives a run, and must not answer the next from what it loaded for this one.


@dataclass(frozen=True, slots=True)
class _Task:
    """One share of the work of some claims."""

    source: _Source | None
    grid: Grid
    share: Hashable
    claim_ids: tuple[str, ...]
    offers: tuple[tuple[Kept, ...], ...]  # For each claim, the earlier certificates that may be its own.


def run(
    paths: Files,
    *,
    grid: Grid,
    only: Sequence[str] = (),
    jobs: int | Workers | None = None,
    progress: Progress | None = None,
    require_coq: bool = False,
    earlier: Earlier | None = None,
) -> Run:
    """Check the proof files and folders in `paths`.

    `only` selects results by name ("Lemma 1" or "lemma-1"); what they rest on is checked too, for the state of
    their proofs. `jobs` is the number of processes, by default one a core, or workers that the caller closes.
    With `progress`, standard output is kept for the caller's results. Bad input raises InputError.
    With `require_coq`, so does a missing Coq, and a Coq claim that is only assumed leaves the run incomplete.
    The `earlier` certificates save searches, and change no outcome.
    """
    if require_coq:
        require_installed()
    own_workers = nullcontext(jobs) if isinstance(jobs, Workers) else local(jobs)
    with own_workers as workers, _prints_aside() if progress else nullcontext():
        loaded = _load(paths, workers.end)
        files = paths if callable(paths) else tuple(Path(path).resolve() for path in paths)
        if not callable(files) and (names := loading.passed_over(files)):
            listed = ", ".join(map(repr, names[:5])) + f" and {len(names) - 5} more" * (len(names) > 5)
            print(f"certify: not taken for proof files, and run only if named: {listed}", file=sys.stderr)
        source = _Source(files, loading.fingerprint(), uuid.uuid4().hex)
        results, graph = loading.select(loaded, only), Dependencies(loaded)
        own = {claim.id: claim for result in results for claim in claims_of(result)}
        claims = own if grid.hunting else graph.needed_by(results)
        outcomes = check_claims(claims, grid, workers, source, progress, require_coq, earlier)
    collected = tuple(_collected(result, outcomes, None if grid.hunting else graph) for result in results)
    coq = next(({"coq": outcome.coq.version} for outcome in outcomes.values() if outcome.coq), {})
    lemmas = tuple(outcomes[name] for name in claims if name not in own)
    found = {**versions(), "python": platform.python_version(), **coq}
    return Run(results=collected, grid=grid, versions=found, lemmas=lemmas)


@contextmanager
def _prints_aside() -> Iterator[None]:
    """Send standard output to standard error, also for compiled code and for processes that start meanwhile."""
    with ExitStack() as undo:
        with suppress(OSError):  # Standard error may be closed.
            kept = os.dup(1)
            undo.callback(os.close, kept)
            undo.callback(os.dup2, kept, 1)
            undo.callback(sys.stdout.flush)
            os.dup2(2, 1)
            # A stream of its own, which a proof file may keep, rewrap or close.
            undo.enter_context(redirect_stdout(open(2, "w", 1, errors="backslashreplace", closefd=False)))  # noqa: SIM115
        yield


def _load(files: Files, end: float | None = None) -> list[Result]:
    paths = [files()] if callable(files) else files
    if end is not None:
        try:
            before(end, lambda: len(loading.load(paths)))  # Loading runs the files, and could not be stopped here.
        except TimeoutError:
            raise InputError("loading the proof files is past the limit of the timeout; nothing was checked") from None
    return loading.load(paths)


def check_claims(
    claims: Mapping[str, Claim],
    grid: Grid,
    workers: Workers | None = None,
    source: _Source | None = None,
    progress: Progress | None = None,
    require_coq: bool = False,
    earlier: Earlier | None = None,
) -> dict[str, ClaimOutcome]:
    """The outcomes by id. Workers in other processes load the claims again from the source."""
    workers, earlier = workers or Workers(), earlier or Earlier()
    by_coq = {name: claim for name, claim in claims.items() if isinstance(claim.by, Coq) and not grid.hunting}
    outcomes: dict[str, ClaimOutcome] = {}
    sharers: dict[Hashable, list[str]] = defaultdict(list)
    shares: dict[str, Sequence[Hashable]] = {}
    for claim in (claim for claim in claims.values() if claim.id not in by_coq):
        try:
            shares[claim.id] = _method(claim, grid).shares(claim, grid)
        except Exception as error:
            outcomes[claim.id] = _raised(claim, error)
        for share in shares.get(claim.id, ()):
            sharers[share].append(claim.id)
    offers = {name: earlier.offer(name, claims[name].text) for name in shares}
    tasks = [
        _Task(source, grid, share, tuple(ids), tuple(offers[name] for name in ids)) for share, ids in sharers.items()
    ]
    # Likely replays go first, so that a new search which runs into the timeout does not cost their certificates.
    tasks.sort(key=lambda task: not earlier.has(claims[task.claim_ids[0]].text))

    found: dict[tuple[str, Hashable], ClaimOutcome] = {}

    def working() -> Iterator[str]:
        finished = workers.map(_work, tasks) if workers.is_remote else (_check(task, claims) for task in tasks)
        for task, answers in zip(tasks, finished, strict=True):
            if isinstance(answers, Lost):
                answers = [_raised(claims[name], InputError(answers.reason)) for name in task.claim_ids]
            found.update({(answer.id, task.share): answer for answer in answers})
            yield task.claim_ids[-1]

    is_cluster = workers.is_remote and not isinstance(workers, Processes)
    with CoqClaims(list(by_coq.values()), (local() if is_cluster else workers).count, workers.end) as coq:
        total = len(tasks) + coq.start()
        # Coq works beside the other claims, but a single job does one thing at a time.
        stages = (working(), coq.finishing()) if workers.count > 1 or is_cluster else (coq.finishing(), working())
        for done, name in enumerate(chain(*stages), 1):
            if progress is not None:
                progress(done, total, name)
        outcomes |= coq.outcomes(required=require_coq)
    for name, pieces in shares.items():
        claim = claims[name]
        outcomes[name] = _method(claim, grid).combine(claim, grid, [found[name, share] for share in pieces])
    outcomes = outcomes if grid.hunting else settled(outcomes)
    for name, outcome in outcomes.items():
        if outcome.erratum is not None and not grid.hunting:
            outcomes[name] = replace(outcome, correction_verdict=outcomes[outcome.erratum.correction].verdict)
    return outcomes


def _method(claim: Claim, grid: Grid) -> Method:
    if not grid.hunting:
        return claim.by
    from certify.claims.hunt import Hunt  # Only a hunt is sure to need Hypothesis.

    return Hunt()


@lru_cache(maxsize=1)
def _claims_in(source: _Source) -> dict[str, Claim]:
    try:
        results = _load(source.paths)
    except InputError as error:
        raise InputError(f"a worker cannot load the proof files: {error}") from None
    if loading.fingerprint() != source.fingerprint:
        raise InputError("a worker's copy of the proof files differs from this one, or they changed during the run")
    return {claim.id: claim for result in results for claim in claims_of(result)}


def _work(task: _Task) -> list[ClaimOutcome]:
    assert task.source is not None
    return _check(task, _claims_in(task.source))


def _check(task: _Task, claims: Mapping[str, Claim]) -> list[ClaimOutcome]:
    outcomes = []
    for name, offer in zip(task.claim_ids, task.offers, strict=True):
        claim = replace(claims[name], earlier=offer)
        try:
            lemmas = () if task.grid.hunting else tuple(claims[other] for other in claim.uses)
            outcomes.append(_method(claim, task.grid).check(replace(claim, lemmas=lemmas), task.grid, task.share))
        except (Exception, SystemExit) as error:
            outcomes.append(_raised(claim, error))
    return outcomes


def _raised(claim: Claim, error: BaseException) -> ClaimOutcome:
    cause = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
    line = " ".join([cause.partition("\n")[0], *getattr(error, "__notes__", ())])
    return claim.outcome("undecided", error=line, detail=line, rejected=isinstance(error, Rejected))


def _collected(result: Result, outcomes: Mapping[str, ClaimOutcome], graph: Dependencies | None) -> ResultOutcome:
    """Without a graph, as in a hunt, nothing is said of what the claims rest on."""
    own = [claim.id for claim in claims_of(result)]
    claims = tuple(replace(outcomes[name], leans_on=graph.leaning(name, outcomes) if graph else None) for name in own)
    return ResultOutcome(
        name=result.name,
        id=result.id,
        title=result.title,
        statement=result.statement,
        scope=result.scope,
        beyond=result.beyond,
        standing=graph.standing(result, outcomes) if graph else None,
        inequalities=graph.inequalities(result, outcomes) if graph else None,
        proof=graph.proof_state(result, outcomes) if graph else None,
        definitions=definitions_of(result),
        derivation=tuple(dict.fromkeys(line for claim in claims for line in claim.derivation)),
        claims=claims,
    )
