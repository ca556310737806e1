"""`--dry-run`: a run's time and memory, estimated from a short trial."""

import time
import tracemalloc
from dataclasses import dataclass, replace

import numpy as np

from factorsim.runner import memory
from factorsim.runner.compute import compute
from factorsim.runner.plan import cost
from factorsim.runner.work import Task, stack_size

TRIALS = 9
SECONDS_EACH = 0.7


@dataclass(frozen=True)
class Budget:
    cpu_seconds: float
    worker_bytes: float


def _seconds(task: Task, reps: int) -> float:
    started = time.perf_counter()
    compute(replace(task, reps=range(reps)))
    return time.perf_counter() - started


def _trial(task: Task) -> tuple[float, float]:
    """Seconds per replication, and bytes, at the task's own stack size."""
    stack = min(stack_size(task.group), len(task.reps))
    tracemalloc.start()
    compute(replace(task, reps=range(1)))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    one = _seconds(task, 1)
    reps = int(min(stack, max(2, SECONDS_EACH / one)))
    marginal = max(_seconds(task, reps) - one, 0) / (reps - 1) if reps > 1 else one
    return (one + marginal * (stack - 1)) / stack, peak * stack


def budget(tasks: list[Task]) -> Budget:
    """Try a few tasks across the range of sizes, and interpolate between them."""

    def size(task: Task) -> float:
        return cost(task.group, len({item.view for item in task.wanted}))

    if not tasks:
        return Budget(0, memory.INTERPRETER)
    by_size = {size(task): task for task in sorted(tasks, key=lambda task: len(task.reps))}
    sizes = np.unique(np.quantile(list(by_size), np.linspace(0, 1, TRIALS), method="nearest"))
    seconds, peaks = np.transpose([_trial(by_size[one]) for one in sizes])
    each = np.interp([size(task) for task in tasks], sizes, seconds)
    return Budget(float(each @ [len(task.reps) for task in tasks]), memory.INTERPRETER + peaks.max())
