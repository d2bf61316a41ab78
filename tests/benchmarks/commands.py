"""Time whole commands against their peers: python tests/benchmarks/commands.py

Times are by the wall clock, as if Coq were missing. It takes seven minutes, and needs Linux and two idle cores.
Exits 1 if a target is missed.
"""

import compileall
import filecmp
import os
import subprocess
import sys
import tempfile
import time
from contextlib import chdir
from pathlib import Path

from measuring import Scorecard, duration, require

import certify

CERTIFY = [sys.executable, "-m", "certify"]
SLOW_PROOFS = """
from certify import Result

r = Result("Classics", given=["a in (0, inf)", "b in (0, inf)", "p in (0, 1)", "q in (1, inf)", "x in (0, 1)"])
for n in (1, 2, 3):
    r.step(f"powers-{n}", f"{n}*(a^b + b^a) > {n}")
    r.step(f"young-{n}", f"{n}*a*b <= ({n}*a)^q/q + b^(q/(q - 1))*(q - 1)/q")
    bound = "exp((1 - 2*p)*s^2/(4*log(1/p - 1)))"
    r.step(f"moments-{n}", f"{n}*(1 - p + p*exp(s))*exp(-p*s) <= {n}*{bound}", "p in (0, 1/2)", "s in (-inf, inf)")
r.step("edited", "log(1 + x) <= x")
"""


def resident_megabytes(pid):
    """Of a process and all its descendants."""
    try:
        pages = int(Path(f"/proc/{pid}/statm").read_text().split()[1])
        children = [
            child for file in Path(f"/proc/{pid}/task").glob("*/children") for child in file.read_text().split()
        ]
    except OSError:
        return 0
    return pages * os.sysconf("SC_PAGE_SIZE") / 1e6 + sum(map(resident_megabytes, children))


def measure(*command):
    """The wall-clock seconds of a command, and the most memory that its processes were seen to hold together."""
    start, peak = time.perf_counter(), 0
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    while process.poll() is None:
        peak = max(peak, resident_megabytes(process.pid))
        time.sleep(min(0.2, (time.perf_counter() - start) / 50))
    assert process.returncode == 0, command
    return time.perf_counter() - start, peak


def race(commands, rounds):
    """Each command's best time, and its most memory. They take turns, so that a busy spell slows them all."""
    runs = [[measure(*command) for command in commands] for _ in range(rounds)]
    return [(min(run[0] for run in column), max(run[1] for run in column)) for column in zip(*runs, strict=True)]


def start_up(card):
    lines = ["--help", "solve csr --delta 0.5", "solve dsr --delta 0.5 --B 10", "solve oms --delta 0.25 --theta 100"]
    lines.append("verify c.json")
    measure(*CERTIFY, "prove", "x^2 <= x", "--for", "x in [0, 1]", "--certificate", "c.json")
    (peer, _), *ours = race([[sys.executable, "-c", "import sympy"], *([*CERTIFY, *x.split()] for x in lines)], 9)
    print("Start-up, best of 9")
    card.show("import sympy", duration(peer))
    for line, (seconds, _) in zip(lines, ours, strict=True):
        card.show(line, f"{duration(seconds)}, ratio {peer / seconds:.1f}", "above 1", seconds < peer)


def same_files(one, other):
    names = {file.relative_to(folder) for folder in (one, other) for file in Path(folder).rglob("*.*")}
    return all(filecmp.cmp(one / name, other / name, shallow=False) for name in names)


def second_run(card):
    line, file, times = [*CERTIFY, "check", "slow.py", "--jobs", "1", "--out"], Path("slow.py"), []
    file.write_text(SLOW_PROOFS)
    measure(*line, "again")
    for factor in (2, 3):
        file.write_text(SLOW_PROOFS.replace("log(1 + x) <= x", f"log(1 + x) <= {factor}*x"))
        times.append([measure(*line, "again")[0], measure(*line, f"clean-{factor}")[0]])
        require(same_files("again", f"clean-{factor}"), "a second run's report differs from a clean run's")
    again, clean = map(min, zip(*times, strict=True))
    print("Ten claims after one edit, best of 2")
    card.show("check, clean", duration(clean))
    card.show("check, again", f"{duration(again)}, ratio {clean / again:.1f}", "at least 5", clean >= 5 * again)


def whole_runs(card):
    lines = ["--grid quick --jobs 2 --out quick", "--jobs 2 --out two", "--jobs 1 --out one"]
    lines = [*(f"all {line}" for line in lines), "verify two"]
    (quick, _), (two, _), (one, _), (replay, _) = (measure(*CERTIFY, *line.split()) for line in lines)
    require(same_files("one", "two"), "the reports differ")
    print("The paper")
    card.show("all --grid quick", duration(quick), "30 s", quick <= 30)
    card.show("all", duration(two), "120 s", two <= 120)
    card.show("all --jobs 1", f"{duration(one)}, ratio {one / two:.2f}", "at least 1.7", one >= 1.7 * two)
    card.show("verify", f"{duration(replay)}, ratio {two / replay:.1f}", "at least 5", two >= 5 * replay)


def long_tables(card):
    table = [*CERTIFY, "table", "dsr", "--B", "10", "--jobs", "2", "--delta"]
    (_, short), (seconds, long) = race([[*table, "0:1:1/9999"], [*table, "0:1:1/99999"]], 1)
    print("A table of exact discrete optima")
    card.show("10,000 rows", f"{short:.0f} MB")
    card.show("100,000 rows", f"{duration(seconds)}, {long:.0f} MB", "flat memory", long <= 1.1 * short)


def main():
    # pip compiled SymPy when it installed it, but does not compile a clone.
    compileall.compile_dir(Path(certify.__file__).parent, quiet=1)
    card = Scorecard()
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        os.environ["COQBIN"] = scratch
        start_up(card)
        long_tables(card)
        second_run(card)
        whole_runs(card)
    return card.exit_code


if __name__ == "__main__":
    sys.exit(main())
