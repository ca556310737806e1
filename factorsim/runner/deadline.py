"""A time limit on a block of code. It cannot cut short one call into compiled code, which has to return first."""

import ctypes
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType

from factorsim.catalogue.namespaces import TURN
from factorsim.runner.signals import handling


class TimeUp(BaseException):
    """Not an Exception, so that a method's own `except Exception` does not swallow it."""


def _imports(frame: FrameType | None) -> int:
    return sum(one.f_code.co_name == "_find_and_load" for one, _ in traceback.walk_stack(frame))


@contextmanager
def _by_signal(seconds: float, due: Callable[[FrameType | None], bool]) -> Iterator[None]:
    def ring(_: int, frame: FrameType | None) -> None:
        if due(frame):
            raise TimeUp

    with handling([signal.SIGALRM], ring):
        try:
            signal.setitimer(signal.ITIMER_REAL, seconds, seconds)
            yield
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)


@contextmanager
def _by_thread(seconds: float, due: Callable[[FrameType | None], bool]) -> Iterator[None]:
    """For Windows, and for Dask, whose tasks do not run in the main thread."""
    target, over = threading.get_ident(), threading.Event()

    def watch() -> None:
        while not over.wait(seconds):
            if due(sys._current_frames().get(target)) and not over.is_set():
                ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(target), ctypes.py_object(TimeUp))

    watcher = threading.Thread(target=watch, daemon=True)
    try:
        watcher.start()
        yield
    finally:
        over.set()
        watcher.join()


@contextmanager
def time_limit(seconds: float | None) -> Iterator[None]:
    if seconds is None:
        yield
        return
    outside, rung = _imports(sys._getframe()), False

    def due(frame: FrameType | None) -> bool:
        """An import is paid once and must not be left half done, so it is never cut off."""
        nonlocal rung
        importing = _imports(frame) > outside
        rung |= not importing
        return not importing

    signals = hasattr(signal, "setitimer") and threading.current_thread() is threading.main_thread()
    with TURN, (_by_signal if signals else _by_thread)(min(seconds, 1e6), due):  # waiting one's turn is not timed
        yield
    if rung:  # a bare `except` swallowed it, and the result is that of a method cut short
        raise TimeUp
