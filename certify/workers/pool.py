"""Map a function over many items on a `concurrent.futures` executor, in order, and survive the loss of a worker."""

import multiprocessing
import os
import signal
import threading
import time
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from itertools import islice
from typing import Any, NamedTuple, TypeVar

from certify.kernel.errors import InputError
from certify.workers.memory import collect_seldom
from certify.workers.timeout import deadline

MAX_JOBS = 61  # What a process pool allows on Windows.
_I = TypeVar("_I")
_T = TypeVar("_T")


class Lost(NamedTuple):
    """Stands for the answer to an item that was not finished."""

    reason: str


DIED = Lost("its worker process died")
TIMED_OUT = Lost("the timeout ran out")


class Workers(AbstractContextManager["Workers"]):
    """This process alone. Leaving a `with` block stops the processes of a subclass at once."""

    count, is_remote = 1, False
    end: float | None = None  # The deadline, by time.monotonic.

    def map(self, function: Callable[[_I], _T], items: Iterable[_I], ahead: int | None = None) -> Iterator[_T | Lost]:
        """The answers in the order of the items, of which at most `ahead` are taken before they are needed."""
        return map(function, items)

    def close(self) -> None:
        pass

    def __exit__(self, *error: object) -> None:
        self.close()


@dataclass(slots=True)
class Job:
    function: Callable[[Any], Any]
    item: Any
    future: Future[Any] | None = None


class Remote(Workers, ABC):
    """Workers behind an executor."""

    is_remote = True

    @abstractmethod
    def _submit(self, job: Job) -> Future[Any]: ...

    @abstractmethod
    def _answer(self, job: Job, waiting: deque[Job]) -> Any:
        """The answer of a job that is done. `waiting` holds those after it."""

    def _check_health(self) -> None:
        """Called each second in which no answer comes."""

    def _left(self) -> float:
        return float("inf") if self.end is None else self.end - time.monotonic()

    def _is_done(self, job: Job) -> bool:
        """Wait for it, but not past the deadline."""
        if job.future is None and self._left() > 0:
            job.future = self._submit(job)
        while job.future is not None and not job.future.done() and (left := self._left()) > 0:
            if not wait([job.future], min(left, 1)).done:
                self._check_health()
        return job.future is not None and job.future.done()

    def map(self, function: Callable[[_I], _T], items: Iterable[_I], ahead: int | None = None) -> Iterator[_T | Lost]:
        """The work starts at once, before an answer is asked for."""
        jobs, waiting = (Job(function, item) for item in items), deque[Job]()

        def hand_out() -> None:
            for job in islice(jobs, ahead and ahead - len(waiting)):
                job.future = self._submit(job) if self._left() > 0 else None
                waiting.append(job)

        def answers() -> Iterator[_T | Lost]:
            while waiting:
                job = waiting.popleft()
                yield self._answer(job, waiting) if self._is_done(job) else TIMED_OUT
                hand_out()

        hand_out()
        return answers()


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Ctrl-C reaches every process of the group. Workers started here never see it, even while Python starts."""
    can_hold = hasattr(signal, "pthread_sigmask")
    held = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT]) if can_hold else ()
    try:
        yield
    finally:
        if can_hold:
            signal.pthread_sigmask(signal.SIG_SETMASK, held)


def _start_worker() -> None:
    def follow_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    collect_seldom()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=follow_parent, daemon=True).start()


def _is_broken(future: Future[Any] | None) -> bool:
    return future is None or not future.done() or isinstance(future.exception(), BrokenProcessPool)


class Processes(Remote):
    """Local processes, started when first needed."""

    def __init__(self, count: int, end: float | None) -> None:
        self.count, self.end = count, end
        self._pool: ProcessPoolExecutor | None = None

    def _submit(self, job: Job) -> Future[Any]:
        # Spawned workers behave alike on every platform.
        self._pool = self._pool or ProcessPoolExecutor(self.count, multiprocessing.get_context("spawn"), _start_worker)
        try:
            with _interrupts_held():
                return self._pool.submit(job.function, job.item)
        except BrokenProcessPool as error:
            future: Future[Any] = Future()
            future.set_exception(error)
            return future

    def _answer(self, job: Job, waiting: deque[Job]) -> Any:
        if _is_broken(job.future):
            self._recover([job, *(other for other in waiting if _is_broken(other.future))])
        return job.future.result() if job.future and job.future.done() else TIMED_OUT

    def _recover(self, jobs: list[Job]) -> None:
        """One death fails every job of a pool. Those that were running go again one by one, to find the cause."""
        self.close()
        for job in jobs[: self.count]:
            job.future = None
            if self._is_done(job) and _is_broken(job.future):
                self.close()
                job.future = Future()
                job.future.set_result(DIED)
        for job in jobs[self.count :]:
            job.future = self._submit(job) if self._left() > 0 else None

    def close(self) -> None:
        if self._pool is not None:
            # Shutting down would wait for the running jobs. Python has no public way to stop them before 3.14.
            for worker in list(self._pool._processes.values()):
                worker.kill()
            self._pool.shutdown()
            self._pool = None


def local(jobs: int | None = None, timeout: float | None = None) -> Workers:
    """`jobs` processes, by default one a core. One job needs no further process, unless it may have to be stopped."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    jobs = min(cores, MAX_JOBS) if jobs is None else jobs
    if not 1 <= jobs <= MAX_JOBS:
        raise InputError(f"the number of jobs must be from 1 to {MAX_JOBS}, not {jobs}")
    return Workers() if jobs == 1 and timeout is None else Processes(jobs, deadline(timeout))
