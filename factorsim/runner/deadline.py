"""A time limit on a call. It cannot cut short one call into compiled code, which has to return first."""

import ctypes
import signal
import sys
import threading
import traceback
from collections.abc import Callable
from types import FrameType
from typing import TypeVar

from factorsim.catalogue.user.namespaces import USER_CODE_LOCK
from factorsim.runner.signals import handling

V = TypeVar("V")
AGAIN = 0.05  # the least seconds between two alarms, so that the first has time to unwind


class TimeUp(BaseException):
    """Not an Exception, so that a method's own `except Exception` does not swallow it."""


def _tidying(frame: FrameType) -> bool:
    """factorsim's own context managers put things back as they were, and must not be left half done."""
    caller = frame.f_back.f_globals.get("__name__", "") if frame.f_back else ""
    return frame.f_code.co_name in ("__enter__", "__exit__") and caller.startswith("factorsim.")


class _Clock:
    """An alarm may come at any moment, so it raises only while `run` is on the stack."""

    def __init__(self, seconds: float) -> None:
        self._first, self._again = seconds, max(seconds, AGAIN)
        self._excused = self.late = False

    def run(self, work: Callable[[], V]) -> V:
        return work()

    def _due(self, frame: FrameType | None) -> bool:
        inside = []
        for one, _ in traceback.walk_stack(frame) if frame else ():
            if one.f_code is _Clock.run.__code__:
                break
            inside.append(one)
        else:
            return False
        # An import is paid once and must not be left half done. After it, the work still gets its full time.
        importing = any(one.f_code.co_name == "_find_and_load" for one in inside)
        excused, self._excused = self._excused or importing, importing
        self.late |= not excused
        return not excused and not any(map(_tidying, inside))

    def by_signal(self, work: Callable[[], V]) -> V:
        def ring(_: int, frame: FrameType | None) -> None:
            if self._due(frame):
                raise TimeUp

        with handling([signal.SIGALRM], ring):
            try:
                signal.setitimer(signal.ITIMER_REAL, self._first, self._again)
                return self.run(work)
            finally:
                signal.setitimer(signal.ITIMER_REAL, 0)

    def by_thread(self, work: Callable[[], V]) -> V:
        """For Windows, and for Dask, whose tasks do not run in the main thread."""
        target, over = threading.get_ident(), threading.Event()

        def watch() -> None:
            seconds = self._first
            while not over.wait(seconds):
                seconds = self._again
                if self._due(sys._current_frames().get(target)):
                    ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(target), ctypes.py_object(TimeUp))

        watcher = threading.Thread(target=watch, daemon=True)
        watcher.start()
        try:
            return self.run(work)
        finally:
            try:
                over.set()
            finally:  # an exception that was sent just in time arrives by now
                over.set()
                watcher.join()


def within(seconds: float | None, work: Callable[[], V]) -> V:
    """The result of `work`, or `TimeUp` if it takes longer."""
    if seconds is None:
        return work()
    clock = _Clock(min(seconds, 1e6))
    signals = hasattr(signal, "setitimer") and threading.current_thread() is threading.main_thread()
    with USER_CODE_LOCK:  # waiting one's turn is not timed
        result = clock.by_signal(work) if signals else clock.by_thread(work)
    if clock.late:  # a bare `except` swallowed it, and the result is that of a method cut short
        raise TimeUp
    return result
