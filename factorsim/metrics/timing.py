"""What an estimate costs."""

import time
from collections.abc import Callable
from contextlib import nullcontext
from functools import cache, partial

import numpy as np

from factorsim import declare
from factorsim.arrays import Floats
from factorsim.dgps.draw import Truth
from factorsim.estimators.sample import Estimator, Sample, Streams
from factorsim.linalg import Dense
from factorsim.linalg.stacks import Gappy

Clock = Callable[[], float]
ENOUGH = 10
PATIENCE = 0.5  # seconds of repeating, for a function that mostly waits


def _alone(data: Sample, b: int, raw: Floats, complete: Floats, streams: Streams) -> Sample:
    """Panel b with nothing cached."""
    alone = data.like((Dense if data.gaps is None else Gappy)(raw[b : b + 1]), Truth(data.truth.draws[b : b + 1]))
    alone.complete, alone.streams = Dense(complete[b : b + 1]), lambda name: streams(name)[b : b + 1]
    return alone


def _own_and_children() -> float:
    """The CPU time of this thread, and of the process's children that have ended."""
    import resource  # Windows has none

    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.thread_time() + children.ru_utime + children.ru_stime


def _users_clock() -> Clock:
    """Where the system does not report the CPU time of children, only the elapsed time covers them."""
    try:
        _own_and_children()
    except ImportError:
        return time.perf_counter
    return _own_and_children


def _next_tick(clock: Clock) -> float:
    """Wait until the clock moves, and say by how much."""
    start = now = clock()
    while now == start:
        now = clock()
    return now - start


def _time_of(run: Callable[[], None], clock: Clock, tick: float) -> float:
    """One run's time. On a coarse clock it is the mean of several, from just after a tick to just after another.

    The error is then at most a tick and at most a run, so ENOUGH of either keeps it to a tenth.
    """
    deadline = time.perf_counter() + PATIENCE
    start, spent, runs = clock(), 0.0, 0
    while True:
        run()
        runs += 1
        before, spent = spent, clock() - start
        if spent >= ENOUGH * tick or (spent > before and runs >= ENOUGH) or time.perf_counter() > deadline:
            return spent / runs


@declare.metric(
    version=2,
    family="cost",
    kind="duration",
    best="low",
    reproducible=False,
    use="It runs each estimator once more, and a quick one many times where the clock is coarse, as on Windows.",
)
def seconds(data: Sample, estimator: Estimator) -> Floats:
    """CPU seconds for one estimate from the raw panel, on one thread.

    Estimators share one decomposition in a study, and the first to ask would pay for it. So each is timed on one
    panel at a time with nothing shared, its preprocessing and its rule for r included.

    A user's function is also charged for the subprocesses that it starts and waits for, but not for other threads or
    for a process that outlives the call. Windows does not report subprocesses' CPU time, so there a user's function
    gets its elapsed time.
    """
    estimator(data)  # a first call also pays for imports
    raw, complete, spent = data.raw.dense(), data.complete.dense(), np.empty(data.size)
    streams = cache(data.streams)  # seeding the whole stack's generators is no cost of each panel

    def run(b: int) -> None:
        alone = _alone(data, b, raw, complete, streams)
        estimator(alone)
        alone.release()

    # Children belong to the process, and Dask runs tasks in threads. So a built-in is never charged for them, and
    # a user's function stays active while it is timed, which keeps other threads out of users' code.
    plugins = getattr(estimator, "plugins", [])
    clock = _users_clock() if plugins else time.thread_time
    with plugins[0].active() if plugins else nullcontext():
        tick = _next_tick(clock)
        for b in range(data.size):
            spent[b] = _time_of(partial(run, b), clock, tick)
    return spent
