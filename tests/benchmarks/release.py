"""Time this code against an earlier release: python tests/benchmarks/release.py CLONE CORPUS.jsonl ...

CLONE is a checkout of that release, and a corpus is as for prover.py. Both run in this interpreter. The prover is timed
in CPU seconds without its start-up, on the problems that the release decides on a tenth of its budget. The paper
is timed by the wall clock, as if Coq were missing, and needs Linux and two idle cores. Exits 1 if a target is missed.
"""

import argparse
import compileall
import json
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import chdir
from pathlib import Path
from statistics import median

from commands import CERTIFY, measure, same_files
from measuring import Scorecard, duration, require

HERE = Path(__file__).resolve().parents[2]
# A tenth of the default, so that the release does not spend minutes on what it cannot decide.
RELEASE_BUDGET = 150_000
TIMING = """
import json, sys, time
from certify import InputError, prove
prove("x < 2*x", "x in [1, 2]")
cases, options = json.load(sys.stdin)
for case in cases:
    start = time.process_time()
    try:
        if prove(case["claim"], *case["for"], **options).verdict != "undecided":
            print(json.dumps([case["id"], time.process_time() - start]))
    except InputError:
        pass
"""


def prover_times(clone, cases, **options):
    command, environment = [sys.executable, "-c", TIMING], os.environ | {"PYTHONPATH": str(clone)}
    done = subprocess.run(command, input=json.dumps([cases, options]), env=environment, capture_output=True, text=True)
    require(not done.returncode, done.stderr)
    return dict(map(json.loads, done.stdout.splitlines()))


def prover(card, release, cases):
    cases = [case for case in cases if not case.get("given")]
    with ThreadPoolExecutor(2) as pool:
        halves = pool.map(lambda half: prover_times(release, half, budget=RELEASE_BUDGET), (cases[::2], cases[1::2]))
        decided = {name for half in halves for name in half}
        cases = [case for case in cases if case["id"] in decided]
        theirs, ours = pool.map(lambda clone: prover_times(clone, cases), (release, HERE))
    print(f"The prover, on {len(theirs)} problems that the release decides")
    card.show("still decided", str(len(both := theirs.keys() & ours.keys())), "all", len(both) == len(theirs))
    for name, summary, target in (("median", median, "at most 1"), ("total", sum, None)):
        then, now = (summary(times[name] for name in both) for times in (theirs, ours))
        card.show(
            f"{name} time",
            f"{duration(now)} against {duration(then)}, {now / then:.2f}",
            target,
            not target or now <= then,
        )


def paper(card, release):
    def run(clone, *arguments):
        os.environ["PYTHONPATH"] = str(clone)
        return measure(*CERTIFY, "all", "--jobs", "2", "--out", *arguments)

    (then, _), (first, memory) = run(release, "then"), run(HERE, "first")
    subprocess.run(["cp", "-r", "first", "second"], check=True)
    second, _ = run(HERE, "second")
    require(same_files("first", "second"), "a second run's report differs from the first")
    print("The paper")
    card.show("the release", duration(then))
    card.show("a first run", f"{duration(first)}, ratio {first / then:.2f}", "at most 0.8", first <= 0.8 * then)
    card.show("its memory", f"{memory:.0f} MB", "1 GB", memory <= 1000)
    card.show("a second run", f"{duration(second)}, ratio {second / first:.2f}", "at most 0.5", second <= first / 2)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("clone", type=Path)
    parser.add_argument("corpus", nargs="*", type=Path)
    options = parser.parse_args()
    release, card = options.clone.resolve(), Scorecard()
    cases = [json.loads(line) for path in options.corpus for line in path.read_text().splitlines() if line.strip()]
    for clone in (release, HERE):
        compileall.compile_dir(clone / "certify", quiet=1)
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        os.environ["COQBIN"] = scratch
        if cases:
            prover(card, release, cases)
        paper(card, release)
    return card.exit_code


if __name__ == "__main__":
    sys.exit(main())
