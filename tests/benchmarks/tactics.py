"""Count the problems that need each tactic: python tests/benchmarks/tactics.py CORPUS.jsonl ...

A corpus is as for prover.py, with any conditions under "given". Each true claim is proved once. Then each tactic is
switched off for a sample of the claims whose proofs use it, evenly spread from the quickest on. A claim needs it if it
is no longer proved in twice the time, or in half a second if that is more.
"""

import argparse
import inspect
import json
import math
import os
import pkgutil
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial, wraps
from importlib import import_module
from pathlib import Path

from certify.language.reading import read_claim
from certify.prover import tactics
from certify.prover.api import prove_statement
from certify.prover.search import Likely

SECONDS, SAMPLE = 6, 8
switched_off, first_steps = set(), []


def all_tactics():
    """A tactic is a public function that yields attempts, and whose docstring says what it costs."""
    found = pkgutil.walk_packages(tactics.__path__, f"{tactics.__name__}.")
    for module in (import_module(info.name) for info in found):
        for name, function in inspect.getmembers(module, inspect.isfunction):
            is_own = function.__module__ == module.__name__ and "Cost:" in (function.__doc__ or "")
            if is_own and name[0] != "_" and function.__annotations__.get("return") in (tactics.Attempts, "Attempts"):
                yield f"{module.__name__.removeprefix(tactics.__name__ + '.')}.{name}", function


def noted(name, attempt, *methods):
    proof = attempt(*methods)
    first_steps.extend((name, step) for step in proof[:1])
    return proof


def switchable(name, tactic):
    @wraps(tactic)
    def attempts(*arguments, **options):
        for attempt in () if name in switched_off else tactic(*arguments, **options):
            yield (Likely if isinstance(attempt, Likely) else partial)(noted, name, attempt)

    return attempts


def install_switches():
    switches = {id(tactic): switchable(name, tactic) for name, tactic in all_tactics()}
    for module in [module for name, module in sys.modules.items() if name.startswith("certify.prover")]:
        vars(module).update({key: switches[id(value)] for key, value in vars(module).items() if id(value) in switches})


def tactics_in_proof(case, seconds=SECONDS, without=None):
    """None if the claim is not proved."""
    statement, _ = read_claim(case["claim"], case["for"], case.get("given", []))
    switched_off.clear()
    switched_off.add(without)
    first_steps.clear()
    answer = prove_statement(statement, timeout=seconds)
    if answer.verdict != "proved":
        return None
    steps = set(map(id, answer.certificate["proof"]))
    return {name for name, step in first_steps if id(step) in steps}


def timed(case):
    start = time.monotonic()
    used = tactics_in_proof(case)
    return time.monotonic() - start, used, case


def is_needed(name, seconds, case):
    return tactics_in_proof(case, min(SECONDS, max(0.5, 2 * seconds)), name) is None


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", nargs="+", type=Path)
    lines = [line for path in parser.parse_args().corpus for line in path.read_text().splitlines() if line.strip()]
    cases = [case for case in map(json.loads, lines) if case["truth"] is True]
    with ProcessPoolExecutor(os.cpu_count(), initializer=install_switches) as pool:
        proved = sorted((run for run in pool.map(timed, cases) if run[1] is not None), key=lambda run: run[0])
        print(f"{len(proved)} of {len(cases)} true claims are proved.\n\n{'Tactic':<40}  Used  Needed", flush=True)
        rows = []
        for name, _ in all_tactics():
            users = [(seconds, case) for seconds, used, case in proved if name in used]
            sample = users[:: math.ceil(len(users) / SAMPLE) or 1]
            rows.append((name, len(users), [pool.submit(is_needed, name, *user) for user in sample]))
        for name, used, trials in rows:
            print(f"{name:<40}{used:>6}  {sum(trial.result() for trial in trials)} of {len(trials)}", flush=True)


if __name__ == "__main__":
    main()
