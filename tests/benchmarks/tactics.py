"""Count the problems that need each tactic: python tests/benchmarks/tactics.py CORPUS.jsonl ...

A corpus is as for prover.py, with any conditions under "given". Each true claim is proved once. Then each tactic that
has a step in its proof is switched off in turn, and the claim needs it if it is no longer proved in three times the
time, or in a second if that is more. Exits 1 if no claim needs some tactic.
"""

import argparse
import inspect
import json
import os
import pkgutil
import sys
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial, wraps
from importlib import import_module
from pathlib import Path

from certify.language.reading import read_claim
from certify.prover import tactics
from certify.prover.api import prove_statement
from certify.prover.search import Likely

SECONDS = 10
switched_off, first_steps = set(), []


def all_tactics():
    found = pkgutil.walk_packages(tactics.__path__, f"{tactics.__name__}.")
    for module in (import_module(info.name) for info in found):
        for name, function in inspect.getmembers(module, inspect.isfunction):
            is_own = function.__module__ == module.__name__ and "goal" in inspect.signature(function).parameters
            if is_own and name[0] != "_" and function.__annotations__.get("return") in (tactics.Attempts, "Attempts"):
                yield f"{module.__name__.removeprefix(tactics.__name__ + '.')}.{name}", function


def noted(name, attempt):
    proof = attempt()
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


def proof_of(statement, seconds, without=()):
    switched_off.clear()
    switched_off.update(without)
    first_steps.clear()
    answer = prove_statement(statement, timeout=seconds)
    return answer.certificate["proof"] if answer.verdict == "proved" else []


def used_and_needed(case):
    statement, _ = read_claim(case["claim"], case["for"], case.get("given", []))
    start = time.monotonic()
    steps = set(map(id, proof := proof_of(statement, SECONDS)))
    allowed = min(SECONDS, max(1, 3 * (time.monotonic() - start)))
    used = {name for name, step in first_steps if id(step) in steps}
    return bool(proof), used, {name for name in used if not proof_of(statement, allowed, [name])}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", nargs="+", type=Path)
    lines = [line for path in parser.parse_args().corpus for line in path.read_text().splitlines() if line.strip()]
    cases = [case for case in map(json.loads, lines) if case["truth"] is True]
    with ProcessPoolExecutor(os.cpu_count(), initializer=install_switches) as pool:
        proved, *columns = zip(*pool.map(used_and_needed, cases), strict=True)
    used, needed = (Counter(name for names in column for name in names) for column in columns)
    names = sorted((name for name, _ in all_tactics()), key=lambda name: (-needed[name], name))
    print(f"{sum(proved)} of {len(cases)} true claims are proved.\n\n{'Tactic':<44}  Used  Needed")
    for name in names:
        print(f"{name:<44}{used[name]:>6}{needed[name]:>8}")
    return int(not all(needed[name] for name in names))


if __name__ == "__main__":
    sys.exit(main())
