"""What the benchmarks share. Times are CPU seconds, so that other jobs on the machine count for little."""

import gc
import multiprocessing
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from typing import Any, NamedTuple


class Timed(NamedTuple):
    answer: Any
    seconds: float


class Usage(NamedTuple):
    answer: Any
    seconds: float
    megabytes: float


def forget():
    """Empty every cache of certify, so that no run profits from the one before."""
    for name, module in list(sys.modules.items()):
        if name.partition(".")[0] == "certify":
            for value in list(vars(module).values()):
                if hasattr(value, "cache_clear"):
                    value.cache_clear()
    gc.collect()


def once(job):
    forget()
    start = time.process_time()
    answer = job()
    return Timed(answer, time.process_time() - start)


def race(*jobs, rounds=5):
    """Each job's best time. The jobs take turns, so that a busy spell slows them all."""
    runs = [[once(job) for job in jobs] for _ in range(rounds)]
    return [min(column, key=lambda run: run.seconds) for column in zip(*runs, strict=True)]


def _peak_megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)


def _usage(function, arguments):
    return Usage(*once(lambda: function(*arguments)), _peak_megabytes())


def in_fresh_process(function, *arguments):
    """The time of one call, and the peak memory of a new process that makes it."""
    # A forked or spawned child would inherit this process's peak. The fork server's children start from their own.
    with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as pool:
        return pool.submit(_usage, function, arguments).result()


def duration(seconds):
    return f"{seconds:.2f} s" if seconds >= 1 else f"{1000 * seconds:.3g} ms"


class Scorecard:
    """Prints the figures, and remembers whether a target was missed."""

    def __init__(self):
        self.exit_code = 0

    def show(self, label, figure, target=None, met=True):
        self.exit_code |= not met
        verdict = "" if target is None else f"target {target}: {'met' if met else 'MISSED'}"
        print(f"  {label:<44}{figure:<34}{verdict}".rstrip(), flush=True)

    def compare(self, label, peer, ours, target=None):
        """A peer's time, and how many times faster certify is."""
        ratio = peer.seconds / ours.seconds
        figure = f"{duration(peer.seconds)}, ratio {ratio:,.1f}"
        self.show(label, figure, target and f"at least {target}", ratio >= (target or 0))


def require(condition, failure):
    """A time means nothing unless the answer is right."""
    if not condition:
        print(f"wrong answer: {failure}", file=sys.stderr)
        sys.exit(2)
