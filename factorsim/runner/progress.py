"""Progress on standard error: a bar with the time left on a terminal, an occasional line in a log."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Self

from rich import progress as bars
from rich.console import Console

from factorsim.runner.plan import cost
from factorsim.runner.work import Task
from factorsim.text import printable, say

LOG_EVERY = 30  # seconds


def duration(seconds: float) -> str:
    if seconds < 100:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"


class Meter:
    """The progress of any work whose share done is known."""

    def __init__(self, heading: str, quiet: bool) -> None:
        self._heading, self._share = heading, 0.0
        self._started = self._logged = time.monotonic()
        self._logging = not quiet and not sys.stderr.isatty()
        self._bar = bars.Progress(
            bars.BarColumn(),
            bars.TextColumn("{task.description}", markup=False),
            console=Console(stderr=True),
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
            disable=quiet or self._logging,
        )
        self._id = self._bar.add_task(printable(f"{heading}: {self._position()}"), total=1)

    def __enter__(self) -> Self:
        self._log(self._position())
        self._bar.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._stop()
        if self._share < 1:
            self._log(f"stopped at {self._position()}")

    def _position(self) -> str:
        return f"{self._share:.0%}"

    def _log(self, text: str) -> None:
        self._logged = time.monotonic()
        if self._logging:
            say(f"{time.strftime('%Y-%m-%d %H:%M:%S')} {self._heading}: {text}")

    def _stop(self) -> None:
        if not self._bar.disable:
            self._bar.stop()

    @contextmanager
    def paused(self) -> Iterator[None]:
        self._stop()
        yield
        self._bar.start()

    def show(self, share: float) -> None:
        self._share, now = share, time.monotonic()
        spent = now - self._started
        text = f"{self._position()}, about {duration(spent * max(1 / share - 1, 0))} left"
        self._bar.update(self._id, completed=share, description=printable(f"{self._heading}: {text}"))
        if share >= 1:
            self._log(f"{self._position()}, done in {duration(spent)}")
        elif now - self._logged > LOG_EVERY:
            self._log(text)


class Progress(Meter):
    """The progress of a study's chunks, each weighted by its cost."""

    def __init__(self, heading: str, tasks: list[Task], quiet: bool) -> None:
        self._chunks, self._finished = len(tasks), 0
        self._total, self._done = sum(cost(task.group, len(task.reps)) for task in tasks), 0.0
        super().__init__(heading, quiet or not tasks)

    def _position(self) -> str:
        return f"{self._finished}/{self._chunks} chunks"

    def advance(self, task: Task) -> None:
        self._finished += 1
        self._done += cost(task.group, len(task.reps))
        self.show(1 if self._finished == self._chunks else self._done / self._total)
