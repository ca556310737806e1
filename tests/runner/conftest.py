import signal
import subprocess
import sys
import time
from contextlib import suppress

import pytest

SLOW = """\
import os, time

def rule(x):
    with open(os.path.join({folder!r}, "pids"), "a") as file:
        file.write(f"{{os.getpid()}}\\n")
    time.sleep(0.01)
    return int(x[0, 0] > 0) + int(x[1, 1] > 0)
"""


@pytest.fixture
def slow(write, tmp_path):
    """A study of 60 chunks whose estimator dawdles, and notes which process runs it."""
    write("slow.py", SLOW.format(folder=str(tmp_path)))
    text = "reps: 60\nchunk: 2\ndgp: {name: e1, n: 20}\ngrid: {T: [20, 30]}\n"
    return write("slow.yaml", text + "estimators: [slow.py:rule, er]\nmetrics: [mean]\n")


@pytest.fixture
def clean(slow, cli, tmp_path):
    """The summary of an undisturbed run."""
    cli("run", slow, "--out", "clean")
    (tmp_path / "pids").unlink()
    return (tmp_path / "clean/slow/summary.csv").read_text()


@pytest.fixture
def start():
    """Start a module of this Python in its own process group, and leave nothing running afterwards."""
    processes = []

    def start(module, *words):
        command = [sys.executable, "-m", module, *map(str, words)]
        processes.append(
            subprocess.Popen(
                command,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.PIPE,
                text=True,
                start_new_session=True,
                preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job inherits it ignored
            )
        )
        return processes[-1]

    yield start
    for process in processes:
        with suppress(ProcessLookupError):
            process.kill()
        process.wait()
        process.stderr.close()


@pytest.fixture(scope="session")
def wait_until():
    """The deadline only keeps a broken test from hanging."""

    def wait_until(condition, what="the condition"):
        deadline = time.monotonic() + 180
        while not condition():
            assert time.monotonic() < deadline, f"gave up waiting for {what}"
            time.sleep(0.005)

    return wait_until
