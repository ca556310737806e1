"""Stopping cleanly: an interrupt or a scheduler's signal becomes an error that says what was in progress."""

import signal
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, NoReturn

from factorsim.errors import RunError
from factorsim.runner import activity

# Slurm sends USR2 before a time limit and TERM at it; SGE and LSF warn with USR1, USR2 or XCPU.
STOPS = [getattr(signal, name) for name in ("SIGTERM", "SIGUSR1", "SIGUSR2", "SIGXCPU") if hasattr(signal, name)]
MOST_NAMED = 8


@contextmanager
def handling(numbers: Iterable[int], handler: Any) -> Iterator[None]:
    """A signal handler for the length of a block. Only the main thread can have one."""
    main = threading.current_thread() is threading.main_thread()
    previous = {number: signal.signal(number, handler) for number in numbers if main}
    try:
        yield
    finally:
        for number, old in previous.items():
            signal.signal(number, signal.SIG_DFL if old is None else old)


def in_progress(doing: list[str]) -> str:
    more = [f"and {len(doing) - MOST_NAMED} more"] * (len(doing) > MOST_NAMED)
    return "".join(f"\nIn progress: {text}." for text in doing[:MOST_NAMED] + more)


def _stop(number: int, _: Any) -> NoReturn:
    raise KeyboardInterrupt(signal.Signals(number).name)


@contextmanager
def stoppable() -> Iterator[None]:
    try:
        # A program that calls factorsim may have its own use for the lesser signals.
        with handling(
            [one for one in STOPS if one == signal.SIGTERM or signal.getsignal(one) == signal.SIG_DFL], _stop
        ):
            yield
    except KeyboardInterrupt as stop:
        cause = f" by {stop.args[0]}" if stop.args else ""
        doing = getattr(stop, "__notes__", []) + activity.take()
        hint = "\nIf one of these never ends, set --time-limit SECONDS." if doing and not cause else ""
        raise RunError(f"interrupted{cause}.{in_progress(doing)}{hint}") from None
    except MemoryError:
        problem = "out of memory. Use fewer --jobs, or leave out the largest cells with --where."
        raise RunError(f"{problem}{in_progress(activity.take())}") from None
