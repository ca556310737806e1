"""Clocks."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median
from typing import Any

from factorsim.runner import compute as chunks
from factorsim.runner import plan
from factorsim.store.chunks import Chunk
from factorsim.study.study import Group, Study

CONFIG = str(Path(__file__).with_name("one_cell.yaml").resolve())

# A small launcher, because a child's peak memory starts from that of the process that spawns it.
LAUNCHER = """
import os, subprocess, sys
child = subprocess.Popen([sys.executable, "-m", "factorsim", *sys.argv[1:]], stdout=subprocess.DEVNULL)
_, status, usage = os.wait4(child.pid, 0)
print(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))
sys.exit(status != 0)
"""


def best(function: Callable[[], Any], repeats: int = 3) -> tuple[float, Any]:
    """The least CPU time of several calls, and the result."""
    times = []
    for _ in range(repeats):
        started = time.process_time()
        result = function()
        times.append(time.process_time() - started)
    return min(times), result


def interleaved(*functions: Callable[[], Any], rounds: int = 9) -> tuple[list[float], list[Any]]:
    """Each function's median CPU time and its result. They take turns, so that a busy spell slows them alike."""
    turns = [[best(function, 1) for function in functions] for _ in range(rounds)]
    return [median(seconds for seconds, _ in own) for own in zip(*turns)], [result for _, result in turns[0]]


def compute(study: Study, group: Group, reps: int) -> Chunk:
    """What a worker does for one chunk: draw, estimate and score."""
    return chunks.compute(plan.task_for(study, group, range(reps), study.outline.stored[group.key].values()))


def command(*words: object, cpu: bool = False) -> tuple[float, float]:
    """The seconds, by the clock or of CPU time, and the largest process's peak megabytes of one command."""
    with tempfile.TemporaryDirectory() as scratch:
        started = time.perf_counter()
        done = subprocess.run(
            [sys.executable, "-c", LAUNCHER, *map(str, words)], cwd=scratch, capture_output=True, text=True
        )
        if done.returncode:
            raise RuntimeError(done.stderr)
        seconds, megabytes = map(float, done.stdout.split())
        return seconds if cpu else time.perf_counter() - started, megabytes
