"""Computing tasks on this machine: in this process, or in joblib's workers."""

import os
import shutil
import signal
import sys
import threading
import time
import warnings
from collections import deque
from collections.abc import Generator, Iterator
from concurrent.futures.process import BrokenProcessPool
from contextlib import closing, contextmanager
from numbers import Integral

from factorsim import activity
from factorsim.errors import InputError, RunError
from factorsim.runner.attempt import Abandoned, effort
from factorsim.runner.compute import compute
from factorsim.runner.memory import keep_freed_memory
from factorsim.runner.plan import cost
from factorsim.runner.signals import STOPS, handling, in_progress
from factorsim.runner.work import Name, Task
from factorsim.store.chunks import Chunk

# What schedulers call the CPUs of an allocation: Slurm, PBS Pro, Torque, SGE, LSF.
ALLOCATIONS = ("SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE", "NCPUS", "PBS_NUM_PPN", "NSLOTS", "LSB_DJOB_NUMPROC")
# Starting workers takes a second or two, which less work than this cannot repay.
WORTH_SECONDS = 3.0
WORTH_COST = 1e11  # by `plan.cost`, at least that long for any estimator

Results = Iterator[tuple[Name, Chunk]]


def job_count(asked: int | None) -> int:
    """Unless asked for a number, the CPUs that affinity, the container and the scheduler allow."""
    if asked is not None and asked != -1:  # -1 is joblib's way to say all
        if not isinstance(asked, Integral) or asked < 1:
            raise InputError(f"--jobs {asked}: give 1 or more, as a whole number, or leave it out to use every CPU.")
        return int(asked)
    from joblib import cpu_count

    granted = next((int(value) for name in ALLOCATIONS if (value := os.environ.get(name, "")).isdecimal()), 0)
    return min(cpu_count(), granted or cpu_count())


def _wait_for_end(parent: int) -> None:
    if sys.platform == "win32":  # where an orphan keeps its parent's id
        import _winapi

        _winapi.WaitForSingleObject(_winapi.OpenProcess(_winapi.SYNCHRONIZE, False, parent), _winapi.INFINITE)
    else:
        while os.getppid() == parent:
            time.sleep(0.2)


def _start_worker(parent: int, board: str) -> None:
    def exit_with_parent() -> None:
        _wait_for_end(parent)
        shutil.rmtree(board, ignore_errors=True)
        os._exit(1)

    threading.Thread(target=exit_with_parent, daemon=True).start()
    activity.post_in(board)
    keep_freed_memory()


def _named(task: Task) -> tuple[Name, Chunk]:
    return task.name, compute(task)


def _while_quick(tasks: deque[Task]) -> Results:
    """Take tasks from the front, until the rest looks long enough to repay starting workers."""
    left = sum(cost(task.group, len(task.reps)) for task in tasks)
    done = spent = 0.0
    while tasks and left < WORTH_COST and (spent < WORTH_SECONDS / 3 or spent * left / done < WORTH_SECONDS):
        started, price = effort(), cost(tasks[0].group, len(tasks[0].reps))
        try:
            chunk = compute(tasks[0], WORTH_SECONDS / 2 if len(tasks) > 1 else float("inf"))
        except Abandoned:
            return
        spent, done, left = spent + effort() - started, done + price, left - price
        yield tasks.popleft().name, chunk


def _in_workers(tasks: deque[Task], jobs: int) -> Results:
    import joblib

    options = {"initializer": _start_worker, "initargs": (os.getpid(), activity.board().name)}
    with joblib.parallel_config("loky", n_jobs=jobs, inner_max_num_threads=1, **options):
        parallel = joblib.Parallel(return_as="generator_unordered", batch_size=1, max_nbytes=None)
    try:
        # Workers inherit ignored signals, so Ctrl-C or a scheduler's warning reaches only this process.
        with handling([signal.SIGINT, *(number for number in STOPS if number != signal.SIGTERM)], signal.SIG_IGN):
            results = parallel(joblib.delayed(_named)(task) for task in tasks)
        try:
            for result in results:  # noqa: UP028 (`yield from` would close it without silencing its warning)
                yield result
        finally:
            with warnings.catch_warnings(action="ignore"):
                results.close()
    except BrokenProcessPool as error:
        problem = f"a worker was lost ({type(error).__name__}): it was killed, crashed, or ran out of memory."
        if error.__cause__ is not None:  # a worker that dies leaves no traceback
            cause = str(error.__cause__).strip('"\n').splitlines()[-1]
            problem = f"a worker could not unpack its task ({cause}). Use --jobs 1, or name the function by its file."
        raise RunError(f"{problem}{in_progress(activity.take())}") from None


@contextmanager
def chunks_of(tasks: list[Task], jobs: int, insist: bool) -> Iterator[Results]:
    """The tasks' chunks, in the order in which they finish. Leaving the block stops the workers.

    Unless the caller insists on `jobs`, workers start only if they can repay it.
    """

    def results() -> Generator[tuple[Name, Chunk], None, None]:
        queue = deque(tasks)
        if jobs > 1 and not insist:
            yield from _while_quick(queue)
        yield from _in_workers(queue, min(jobs, len(queue))) if min(jobs, len(queue)) > 1 else map(_named, queue)

    activity.take()  # whatever workers of an earlier run left behind
    with closing(results()) as open_results:
        yield open_results
