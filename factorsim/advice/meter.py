"""Progress on standard error: a bar on a terminal, and an occasional line in a log."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from rich import progress as bars
from rich.console import Console

from factorsim.estimators.number.weighing import Tick
from factorsim.runner.progress import LOG_EVERY
from factorsim.text import say


@contextmanager
def meter(doing: str, shown: bool) -> Iterator[Tick]:
    if shown and sys.stderr.isatty():
        columns = (bars.TextColumn(doing), bars.BarColumn(), bars.TaskProgressColumn(), bars.TimeRemainingColumn())
        console = Console(stderr=True)
        with bars.Progress(*columns, console=console, transient=True, redirect_stdout=False) as bar:
            task = bar.add_task("", total=1)
            yield lambda done: bar.update(task, completed=done)
        return
    logged = time.monotonic()

    def log(done: float) -> None:
        nonlocal logged
        if shown and time.monotonic() - logged > LOG_EVERY:
            logged = time.monotonic()
            say(f"{doing}: {done:.0%}")

    if shown:
        say(f"{doing} ...")
    yield log
