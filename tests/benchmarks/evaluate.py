"""Time `certify evaluate` on files of growing length: python tests/benchmarks/evaluate.py [ROWS ...]

Each file has shuffled rows and 17-digit probabilities, and is read with --normalize. The times are those of the whole
command. Exits 1 if a file of at most 100,000 rows takes more than 10 seconds.
"""

import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

TARGET_ROWS, TARGET_SECONDS = 100_000, 10


def cases(rows, rng):
    yield "csr", [], [2 * (1 - rng.random()) for _ in range(rows)]
    yield "dsr", ["--B", str(rows)], rng.sample(range(1, rows + 1), rows)
    yield "oms", ["--theta", "100"], [rng.uniform(1, 100) for _ in range(rows)]


def main(sizes):
    rng, slow = random.Random(1), False
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "strategy.csv"
        for rows in sizes:
            for problem, options, decisions in cases(rows, rng):
                lines = (f"{decision!r},{2 * rng.random() / rows:.17g}\n" for decision in decisions)
                path.write_text("decision,probability\n" + "".join(lines))
                command = ["evaluate", problem, str(path), "--delta", "0.3", "--normalize", *options]
                start = time.perf_counter()
                subprocess.run([sys.executable, "-m", "certify", *command], check=True, stdout=subprocess.DEVNULL)
                seconds = time.perf_counter() - start
                slow |= rows <= TARGET_ROWS and seconds > TARGET_SECONDS
                print(f"{problem}  {rows:>9,} rows  {seconds:6.2f} s", flush=True)
    return int(slow)


if __name__ == "__main__":
    sys.exit(main([int(size) for size in sys.argv[1:]] or [10_000, 50_000, TARGET_ROWS]))
