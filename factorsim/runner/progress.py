"""Progress on standard error: a bar with the time left on a terminal, an occasional line in a log."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from rich import progress as bars
from rich.console import Console

from factorsim.runner.plan import cost
from factorsim.runner.work import Task
from factorsim.text import printable

LOG_EVERY = 30  # seconds


def say(message: str) -> None:
    print(printable(message), file=sys.stderr, flush=True)


def duration(seconds: float) -> str:
    if seconds < 100:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"


class Progress:
    def __init__(self, tasks: list[Task], quiet: bool) -> None:
        self._chunks, self._finished = len(tasks), 0
        self._total, self._done = sum(cost(task.group, len(task.reps)) for task in tasks), 0.0
        self._started = self._logged = time.monotonic()
        self._logging = not quiet and bool(tasks) and not sys.stderr.isatty()
        self._bar = bars.Progress(
            bars.BarColumn(),
            bars.TextColumn("{task.description}"),
            console=Console(stderr=True),
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
            disable=quiet or not tasks or self._logging,
        )
        self._id = self._bar.add_task(f"0/{len(tasks)} chunks", total=self._total)

    def __enter__(self) -> "Progress":
        if self._logging:
            say(f"0/{self._chunks} chunks")
        self._bar.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._stop()

    def _stop(self) -> None:
        if not self._bar.disable:
            self._bar.stop()

    @contextmanager
    def paused(self) -> Iterator[None]:
        self._stop()
        yield
        self._bar.start()

    def advance(self, task: Task) -> None:
        self._finished += 1
        self._done += cost(task.group, len(task.reps))
        now = time.monotonic()
        left = (now - self._started) * max(self._total / self._done - 1, 0)
        text = f"{self._finished}/{self._chunks} chunks, about {duration(left)} left"
        self._bar.update(self._id, completed=self._done, description=text)
        if self._logging and now - self._logged > LOG_EVERY:
            self._logged = now
            say(text)
