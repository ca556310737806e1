"""Sending tasks through joblib: to this process, to local workers, or to a Dask cluster."""

import os
import signal
import threading
import time
import warnings
from collections.abc import Iterator
from concurrent.futures.process import BrokenProcessPool
from contextlib import ExitStack, contextmanager
from typing import Any

import joblib

from factorsim.errors import InputError, RunError
from factorsim.runner.work import Name, Task, compute
from factorsim.store.chunks import Chunk

# What schedulers call the CPUs of an allocation: Slurm, PBS Pro, Torque, SGE, LSF.
ALLOCATIONS = ("SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE", "NCPUS", "PBS_NUM_PPN", "NSLOTS", "LSB_DJOB_NUMPROC")


def job_count(asked: int | None) -> int:
    """Unless asked for a number, the CPUs that affinity, the container and the scheduler allow."""
    if asked is not None and asked != -1:  # -1 is joblib's way to say all
        if asked < 1:
            raise InputError(f"--jobs {asked}: give 1 or more, or leave it out to use every CPU.")
        return asked
    granted = next((int(value) for name in ALLOCATIONS if (value := os.environ.get(name, "")).isdecimal()), 0)
    return min(joblib.cpu_count(), granted or joblib.cpu_count())


@contextmanager
def handling(number: int, handler: Any) -> Iterator[None]:
    """A signal handler for the length of a block. Only the main thread can have one."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = signal.signal(number, handler)
    try:
        yield
    finally:
        signal.signal(number, previous)


def _exit_with(parent: int) -> None:
    """A worker must not outlive a parent that was killed outright."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _named(task: Task) -> tuple[Name, Chunk]:
    return task.name, compute(task)


def _dask_client(address: str) -> Any:
    try:
        import distributed
    except ImportError:
        raise InputError('--dask needs the dask extra. In a checkout of factorsim: pip install ".[dask]"') from None
    try:
        return distributed.Client(address, timeout=10)
    except (OSError, ValueError) as error:
        raise InputError(f"--dask {address}: no Dask scheduler answers there ({error}). Check the address.") from None


@contextmanager
def chunks_of(tasks: list[Task], jobs: int, dask: str | None) -> Iterator[Iterator[tuple[Name, Chunk]]]:
    """The tasks' chunks, in the order in which they finish. Leaving the block stops the workers."""
    jobs = min(jobs, len(tasks))
    if not tasks or (jobs == 1 and dask is None):
        yield map(_named, tasks)
        return
    with ExitStack() as stack:
        lost: tuple[type[BaseException], ...] = (BrokenProcessPool,)
        if dask is None:
            options = {"inner_max_num_threads": 1, "initializer": _exit_with, "initargs": (os.getpid(),)}
            stack.enter_context(joblib.parallel_config("loky", n_jobs=jobs, **options))
        else:
            client = stack.enter_context(_dask_client(dask))
            stack.enter_context(joblib.parallel_config("dask", n_jobs=-1, client=client))
            lost = (Exception,)
        parallel = joblib.Parallel(return_as="generator_unordered", batch_size=1, max_nbytes=None)
        try:
            # Workers inherit the ignored signal, so Ctrl-C reaches only this process, which stops them.
            with handling(signal.SIGINT, signal.SIG_IGN if dask is None else signal.default_int_handler):
                results = parallel(joblib.delayed(_named)(task) for task in tasks)
            try:
                yield results
            finally:
                with warnings.catch_warnings(action="ignore"):
                    results.close()
        except RunError:
            raise
        except lost as error:
            raise RunError(
                f"a worker was lost ({type(error).__name__}): it was killed, crashed, or ran out of memory."
            ) from None
