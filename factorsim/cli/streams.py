"""The command's standard output and error."""

import ctypes
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout, suppress
from typing import Any, TextIO

from factorsim.text import printable


class Stream:
    """Text is `shown` through a filter. A full disk or a closed pipe stops no work: the `error` is kept for the end."""

    buffer = None  # or click would write past this

    def __init__(self, stream: TextIO, shown: Callable[[str], str] = printable) -> None:
        self._stream, self._shown = stream, shown
        self.error: OSError | None = None
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # a title such as "r̂" must not stop a run in an ASCII locale

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            self.error = error
            with suppress(OSError):  # or Python would fail on the rest of the buffer as it exits
                os.dup2(os.open(os.devnull, os.O_WRONLY), self._stream.fileno())

    def write(self, text: str) -> int:
        if not isinstance(text, str):  # click takes a stream that accepts bytes for a binary one
            raise TypeError(f"write() argument must be str, not {type(text).__name__}")
        with self._guarded():
            self._stream.write(self._shown(text))
        return len(text)

    def writelines(self, lines: list[str]) -> None:
        self.write("".join(lines))

    def flush(self) -> None:
        with self._guarded():
            self._stream.flush()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


def _flush() -> None:
    sys.stdout.flush()
    if sys.platform != "win32":
        ctypes.CDLL(None).fflush(None)  # compiled code has a buffer of its own


@contextmanager
def prints_aside() -> Iterator[None]:
    """Where the output is data, all that a user's function prints goes to standard error, from any process."""
    with ExitStack() as undo:
        _flush()
        saved = os.dup(1)
        undo.callback(os.close, saved)
        undo.callback(os.dup2, saved, 1)
        undo.callback(_flush)
        os.dup2(2, 1)
        undo.enter_context(redirect_stdout(sys.stderr))
        yield
