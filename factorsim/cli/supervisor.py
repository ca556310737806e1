"""A parent process for the command, which outlives a crash in a user's function and can therefore name it."""

import atexit
import os
import signal
import sys
import tempfile
import threading
from contextlib import suppress
from typing import NoReturn

from factorsim import activity
from factorsim.runner.signals import STOPS, in_progress, stop
from factorsim.text import say


def _cause(code: int) -> str:
    if code >= 0:
        return f"the code that was running ended the process, with status {code}."
    if code == -signal.SIGKILL:
        return "the process was killed, by someone or for lack of memory."
    return f"the process crashed ({signal.strsignal(-code)})."


def _wait(child: int, notice: int, relayed: list[int]) -> NoReturn:
    def relay(number: int, _: object) -> None:
        with suppress(ProcessLookupError):
            os.kill(child, number)

    for number in relayed:
        signal.signal(number, relay)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, relayed)
    code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    if doing := os.pread(notice, activity.WIDTH, 0).decode(errors="replace").strip():
        say(f"error: {_cause(code)}{in_progress([doing])}\nAll that was stored before is kept.")
        os._exit(1)
    if code < 0:  # end as the command did
        if -code != signal.SIGKILL:
            signal.signal(-code, signal.SIG_DFL)
        os.kill(os.getpid(), -code)
    os._exit(code)


def _end_with_parent(lifeline: int) -> None:
    os.read(lifeline, 1)  # it returns once the parent's end is closed
    os._exit(1)


def supervise() -> None:
    """Go on in a child process. A caller's own process, which has numpy and perhaps threads, is left alone."""
    if not hasattr(os, "fork") or "numpy" in sys.modules:
        return
    relayed: list[int] = [one for one in (signal.SIGINT, *STOPS) if signal.getsignal(one) != signal.SIG_IGN]
    signal.pthread_sigmask(signal.SIG_BLOCK, relayed)  # until both sides are ready for them
    try:
        with tempfile.TemporaryFile() as file:
            notice = os.dup(file.fileno())
        lifeline, held = os.pipe()
        child = os.fork()
    except OSError:  # the command can do without
        signal.pthread_sigmask(signal.SIG_UNBLOCK, relayed)
        return
    if child:
        _wait(child, notice, relayed)
    os.close(held)
    threading.Thread(target=_end_with_parent, args=(lifeline,), daemon=True).start()
    activity.post_to(notice)
    for number in relayed:
        signal.signal(number, stop)
        atexit.register(signal.signal, number, signal.SIG_IGN)  # a relayed signal may come as late as this
    signal.pthread_sigmask(signal.SIG_UNBLOCK, relayed)
