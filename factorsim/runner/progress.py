"""Progress on standard error: a bar with the time left on a terminal, an occasional line in a log."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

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


class Progress:
    def __init__(self, heading: str, tasks: list[Task], quiet: bool) -> None:
        self._heading = heading
        self._chunks, self._finished = len(tasks), 0
        self._total, self._done = sum(cost(task.group, len(task.reps)) for task in tasks), 0.0
        self._started = self._logged = time.monotonic()
        self._logging = not quiet and bool(tasks) and not sys.stderr.isatty()
        self._bar = bars.Progress(
            bars.BarColumn(),
            bars.TextColumn("{task.description}", markup=False),
            console=Console(stderr=True),
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
            disable=quiet or not tasks or self._logging,
        )
        self._id = self._bar.add_task(printable(f"{heading}: 0/{len(tasks)} chunks"), total=self._total)

    def __enter__(self) -> "Progress":
        self._log(f"0/{self._chunks} chunks")
        self._bar.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._stop()
        if self._finished < self._chunks:
            self._log(f"stopped at {self._finished}/{self._chunks} chunks")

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

    def advance(self, task: Task) -> None:
        self._finished += 1
        self._done += cost(task.group, len(task.reps))
        now = time.monotonic()
        left = (now - self._started) * max(self._total / self._done - 1, 0)
        text = f"{self._finished}/{self._chunks} chunks, about {duration(left)} left"
        self._bar.update(self._id, completed=self._done, description=printable(f"{self._heading}: {text}"))
        if self._finished == self._chunks:
            self._log(f"{self._finished}/{self._chunks} chunks, done in {duration(now - self._started)}")
        elif now - self._logged > LOG_EVERY:
            self._log(text)
