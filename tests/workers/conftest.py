import subprocess
import sys
import time

import pytest


@pytest.fixture
def start(tmp_path):
    """Start `certify` in a process group of its own, in an empty folder."""
    started = []

    def run(*arguments):
        command = [sys.executable, "-m", "certify", *map(str, arguments)]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8"}
        started.append(subprocess.Popen(command, cwd=tmp_path, start_new_session=True, **pipes))
        return started[-1]

    yield run
    for process in started:
        process.kill()
        process.wait()


@pytest.fixture(scope="session")
def eventually():
    """Wait for a condition. The two minutes only guard against a hang."""

    def wait(condition):
        end = time.monotonic() + 120
        while not (found := condition()):
            assert time.monotonic() < end
            time.sleep(0.05)
        return found

    return wait
