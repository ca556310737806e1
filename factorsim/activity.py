"""What is being computed right now, so that an interrupt or a crash can name it."""

import os
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

WIDTH = 400  # bytes of a worker's notice

_current: dict[int, str] = {}  # by thread
_notice: int | None = None  # an open file that this process's parent reads


def announce(text: str) -> None:
    _current[threading.get_ident()] = text
    if _notice is not None:
        with suppress(OSError):
            os.lseek(_notice, 0, os.SEEK_SET)
            os.write(_notice, text.encode(errors="replace")[:WIDTH].ljust(WIDTH))


@contextmanager
def doing(text: str) -> Iterator[None]:
    """Announce it for the length of a block, unless something more exact is announced already."""
    if _current.get(threading.get_ident()):
        yield
        return
    announce(text)
    try:
        yield
    finally:
        announce("")


def post_to(notice: int) -> None:
    """From now on, let the parent process see the announcements too, in this open file."""
    global _notice
    _notice = notice


def is_posted() -> bool:
    return _notice is not None


def post_in(folder: str) -> None:
    """In a worker, whose parent has a `board`."""
    with suppress(OSError):
        post_to(os.open(Path(folder, str(os.getpid())), os.O_WRONLY | os.O_CREAT))


@cache
def board() -> tempfile.TemporaryDirectory[str]:
    """One for the life of the process, since joblib keeps its workers only while their settings stay the same."""
    return tempfile.TemporaryDirectory(prefix="factorsim-", ignore_cleanup_errors=True)


def here() -> list[str]:
    return [text for text in list(_current.values()) if text]


def take() -> list[str]:
    """What this process and its workers were doing when they stopped."""
    found = here()
    _current.clear()
    for path in Path(board().name).glob("*") if board.cache_info().currsize else []:
        with suppress(OSError):
            found.append(path.read_text("utf-8", "replace").strip())
            path.write_bytes(b"")
    return sorted(filter(None, found))
