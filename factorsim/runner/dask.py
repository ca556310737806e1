"""Sending tasks to a Dask cluster. Only the client writes, and it computes nothing itself."""

import logging
import time
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from itertools import islice
from typing import Any

from factorsim import activity
from factorsim.errors import InputError, RunError
from factorsim.runner.compute import compute
from factorsim.runner.signals import in_progress
from factorsim.runner.work import Name, Task
from factorsim.store.chunks import Chunk
from factorsim.text import say

REMIND_EVERY = 60  # seconds without a worker


def _connect(address: str) -> Any:
    try:
        import distributed
    except ImportError:
        raise InputError('--dask needs the dask extra. In a checkout of factorsim: pip install ".[dask]"') from None
    for name in [name for name in logging.root.manager.loggerDict if name.startswith(("distributed", "tornado"))]:
        logging.getLogger(name).setLevel(logging.CRITICAL)  # they log tracebacks for what is reported below
    try:
        return distributed.Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"--dask {address}: no Dask scheduler answers there ({error}). Check the address.") from None


def _suspects(task: Task) -> str:
    """A dead worker cannot say what it was doing, so this names the user's functions in its chunk, or else all."""
    names = [plugin.name for call in task.calls for plugin in call.plugins] or [call.label for call in task.calls]
    cells = " or".join(dict.fromkeys(item.at for item in task.wanted))
    return f"{', '.join(dict.fromkeys(names))}{cells}, replications {task.reps[0]} to {task.reps[-1]}"


def _result(future: Any, task: Task) -> Chunk:
    from distributed import KilledWorker

    try:
        return future.result()
    except KilledWorker:
        problem = "each Dask worker that took one of the chunks died. See the workers' logs for why."
        raise RunError(f"{problem}{in_progress([_suspects(task)])}") from None
    except (RunError, InputError, CancelledError, MemoryError):
        raise
    except Exception as error:
        if future.status != "error":
            raise
        problem = f"a Dask worker could not run a chunk ({type(error).__name__}: {error})"
        raise RunError(f"{problem}. Workers need the same factorsim and packages as this client.") from None


def _results(client: Any, tasks: list[Task], address: str) -> Iterator[tuple[Name, Chunk]]:
    from distributed import wait

    waiting, running, reminded = iter(tasks), dict[Any, Task](), -float("inf")
    while True:
        if client.status != "running":
            raise CancelledError
        threads = sum(client.nthreads().values())
        for task in islice(waiting, max(0, 2 * threads + 2 - len(running))):
            running[client.submit(compute, task, pure=False)] = task
        if not running:
            return
        if not threads and time.monotonic() > reminded + REMIND_EVERY:
            reminded = time.monotonic()
            say(f"The Dask scheduler at {address} has no worker yet. Waiting for one; Ctrl-C stops.")
        with suppress(TimeoutError):
            wait(list(running), timeout=1, return_when="FIRST_COMPLETED")
        for future in [future for future in running if future.done()]:
            task = running.pop(future)
            yield task.name, _result(future, task)


@contextmanager
def chunks_of(tasks: list[Task], address: str) -> Iterator[Iterator[tuple[Name, Chunk]]]:
    client = _connect(address)

    def results() -> Iterator[tuple[Name, Chunk]]:
        try:
            with client.as_current():
                yield from _results(client, tasks, address)
        except (RunError, InputError, MemoryError):
            raise
        except (Exception, CancelledError) as error:
            if client.status == "running" and not isinstance(error, OSError | CancelledError):
                raise RunError(f"Dask refused the work ({type(error).__name__}: {error}).") from None
            raise RunError(f"the connection to the Dask scheduler at {address} was lost. Start it again.") from None

    try:
        yield results()
    except KeyboardInterrupt as stop:
        with suppress(Exception):
            for doing in client.run(activity.here, callback_timeout=3).values():
                for text in doing:
                    stop.add_note(text)
        raise
    finally:
        with suppress(Exception):
            client.close(timeout=3)
