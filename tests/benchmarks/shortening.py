"""Measure proofs before and after shortening: python tests/benchmarks/shortening.py CORPUS.jsonl ...

A corpus is as for prover.py, and its true claims are used. A proof has one case, and one more for each step that
divides its range or its hypotheses in two. Exits 1 if a proof grows.
"""

import argparse
import gc
import json
import sys
from functools import partial
from pathlib import Path
from statistics import median

from measuring import Scorecard, duration, once

from certify import prove
from certify.prover.api import with_short_proof

DIVIDING = ("split", "cases", "branches", "either")


def steps(run):
    return len(run.answer.certificate["proof"])


def cases(run):
    return 1 + sum(step["rule"] in DIVIDING for step in run.answer.certificate["proof"])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", nargs="+", type=Path)
    paths = parser.parse_args().corpus
    claims = [json.loads(line) for path in paths for line in path.read_text().splitlines() if line.strip()]
    gc.freeze()
    runs = [once(partial(prove, c["claim"], *c["for"], given=c.get("given", []))) for c in claims if c["truth"] is True]
    first = [run for run in runs if run.answer.verdict == "proved"]
    short = [once(partial(with_short_proof, run.answer)) for run in first]
    card = Scorecard()
    print(f"Shortening, on the {len(first)} of {len(runs)} true claims that are proved")
    for count in (steps, cases):
        for name, summary in (("median", median), ("total", sum)):
            card.show(f"{name} {count.__name__}", f"{summary(map(count, first)):g} to {summary(map(count, short)):g}")
    for name, summary in (("median", median), ("total", sum), ("longest", max)):
        search, added = (duration(summary(run.seconds for run in group)) for group in (first, short))
        card.show(f"{name} time", f"{search}, and {added} to shorten")
    grown = sum(steps(after) > steps(before) for before, after in zip(first, short, strict=True))
    card.show("proofs that grew", str(grown), "none", not grown)
    return card.exit_code


if __name__ == "__main__":
    sys.exit(main())
