"""Time whole commands against their peers: python tests/benchmarks/commands.py

It takes about five minutes, and needs Linux and two idle cores.
"""

import filecmp
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

CERTIFY = [sys.executable, "-m", "certify"]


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


def start_up():
    subprocess.run([*CERTIFY, "prove", "x^2 <= x", "--for", "x in [0, 1]", "--certificate", "c.json"], check=True)
    peer = min(measure(sys.executable, "-c", "import sympy")[0] for _ in range(7))
    print(f"import sympy: {peer:.3f} s")
    for line in (
        "--help",
        "solve csr --delta 0.5",
        "solve dsr --delta 0.5 --B 10",
        "solve oms --delta 0.25 --theta 100",
        "verify c.json",
    ):
        seconds = min(measure(*CERTIFY, *line.split())[0] for _ in range(7))
        print(f"certify {line}: {seconds:.3f} s, {peer / seconds:.2f}× faster (target: above 1)")


def whole_runs():
    quick, _ = measure(*CERTIFY, "all", "--grid", "quick", "--jobs", "2", "--out", "quick")
    print(f"all --grid quick: {quick:.1f} s (target 30 s)")
    two, memory = measure(*CERTIFY, "all", "--jobs", "2", "--out", "two")
    print(f"all --jobs 2: {two:.1f} s, {memory:.0f} MB (target 120 s, 1 GB)")
    one, _ = measure(*CERTIFY, "all", "--jobs", "1", "--out", "one")
    names = {file.relative_to(folder) for folder in ("one", "two") for file in Path(folder).rglob("*.*")}
    assert all(filecmp.cmp("one" / name, "two" / name, shallow=False) for name in names), "the reports differ"
    print(f"all --jobs 1: {one:.1f} s, the same {len(names)} files; two jobs are {one / two:.2f}× faster (target 1.7×)")
    replay, _ = measure(*CERTIFY, "verify", "two")
    print(f"verify: {replay:.1f} s, {two / replay:.1f}× faster than the run (target 5×)")


def long_tables():
    for rows in (9_999, 99_999):
        seconds, memory = measure(*CERTIFY, "table", "dsr", "--B", "10", "--delta", f"0:1:1/{rows}", "--jobs", "2")
        print(f"table of {rows + 1} rows: {seconds:.1f} s, {memory:.0f} MB (target: flat memory)")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        start_up()
        long_tables()
        whole_runs()
