"""Stopping cleanly: an interrupt or a scheduler's signal becomes an error that says what was in progress."""

import faulthandler
import signal
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from factorsim import activity
from factorsim.errors import RunError

# Slurm sends USR2 before a time limit and TERM at it; SGE and LSF warn with USR1, USR2 or XCPU.
STOPS = [getattr(signal, name) for name in ("SIGTERM", "SIGUSR1", "SIGUSR2", "SIGXCPU") if hasattr(signal, name)]
MOST_NAMED = 8
ECHO = 1.0  # seconds

_stopped = -float("inf")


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
    more = [f"and {len(doing) - MOST_NAMED} more"] if len(doing) > MOST_NAMED else []
    return "".join(f"\nIn progress: {text}." for text in doing[:MOST_NAMED] + more)


def stop(number: int, _: Any) -> None:
    """A signal to the whole process group arrives twice, since the command's parent relays it. It counts once."""
    global _stopped
    if time.monotonic() - _stopped > ECHO:
        _stopped = time.monotonic()
        raise KeyboardInterrupt() if number == signal.SIGINT else KeyboardInterrupt(signal.Signals(number).name)


@contextmanager
def _crashes_located() -> Iterator[None]:
    """Where no parent process can name a crash, as in a script or on Windows, Python shows the function's line."""
    with ExitStack() as undo:
        if not activity.is_posted() and not faulthandler.is_enabled():
            faulthandler.enable(2, all_threads=False)
            undo.callback(faulthandler.disable)
        yield


@contextmanager
def stoppable() -> Iterator[None]:
    # A program that calls factorsim may have its own use for the lesser signals.
    ours = [one for one in STOPS if one == signal.SIGTERM or signal.getsignal(one) == signal.SIG_DFL]
    try:
        with handling(ours, stop), _crashes_located():
            yield
    except KeyboardInterrupt as interrupt:
        cause = f" by {interrupt.args[0]}" if interrupt.args else ""
        doing = getattr(interrupt, "__notes__", []) + activity.take()
        hint = "\nIf one of these never ends, set --time-limit SECONDS." if doing and not cause else ""
        raise RunError(f"interrupted{cause}.{in_progress(doing)}{hint}") from None
    except MemoryError:
        problem = "out of memory. Use fewer --jobs, or leave out the largest cells with --where."
        raise RunError(f"{problem}{in_progress(activity.take())}") from None
