"""Writing, removing and locking files safely, and the versions that every stored file carries."""

import errno
import hashlib
import os
import re
import sys
import time
import uuid
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

import numpy as np
import scipy

from factorsim.errors import InputError, RunError
from factorsim.text import say
from factorsim.version import __version__

FORMAT = 1
PATIENCE = (0.05, 0.15, 0.3, 0.5)  # seconds; a virus scanner or OneDrive lets go of a file within these
NUMERICAL = ("linalg", "dgps", "estimators", "metrics", "catalogue", "runner", "arrays.py")

# A docstring, a comment, or else a string, which is matched so that a # inside it is not taken for a comment.
_STRING = r""""{3}(?:\\.|[^\\])*?"{3}|'{3}(?:\\.|[^\\])*?'{3}|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'"""
_PROSE = re.compile(rf"""^[ ]*[rR]?(?="{{3}}|'{{3}})(?>{_STRING})(?=[ ]*(?:\#|$))|\#[^\n]*|({_STRING})""", re.S | re.M)


def bare_code(text: str) -> str:
    """Without comments, docstrings and blank lines. Parsing would be slower, and would differ between Pythons."""
    lines = _PROSE.sub(lambda found: found[1] or "", text).splitlines()
    return "\n".join(line.rstrip() for line in lines if line.strip())


def source_digest(package: Path) -> str:
    """Of the code that turns a seed into a score. It sees the edit that nobody raised a version for."""
    digest = hashlib.sha256()
    for part in (package / name for name in NUMERICAL):
        for path in sorted(part.rglob("*.py"), key=Path.as_posix) if part.is_dir() else [part]:
            digest.update(bare_code(path.read_text("utf-8")).encode())
    return digest.hexdigest()[:16]


SOURCE = source_digest(Path(__file__).parents[1])  # taken on import, since the files may change under a long run


@cache
def package_versions() -> dict[str, str]:
    return {"factorsim": __version__, "numpy": np.__version__, "scipy": scipy.__version__, "source": SOURCE}


def check_format(found: int, path: Path) -> None:
    if found > FORMAT:
        raise InputError(
            f"{path} has format version {found}, and factorsim {__version__} reads up to {FORMAT}. "
            "Upgrade factorsim, or use another --out."
        )


def unreadable(path: Path, error: OSError) -> Exception:
    """An I/O error says nothing about the file's content, so it is never taken for damage."""
    if isinstance(error, PermissionError):
        return InputError(f"{path}: cannot be read ({error.strerror}). Check its permissions.")
    return RunError(
        f"cannot read {path} ({error.strerror or error}). Nothing is deleted. Check the disk, and try again."
    )


def _unwritable(path: Path, error: OSError) -> RunError:
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        return RunError(f"cannot write {path} ({error.strerror}). Free some space.")
    if isinstance(error, PermissionError) and path.is_file() and os.access(path.parent, os.W_OK):
        return RunError(
            f"cannot replace {path}: it is open in another program, such as Excel, or it is protected. "
            "Close it, and try again."
        )
    return RunError(f"cannot write {path} ({error.strerror}). Check the folder and its disk.")


def _change(path: Path, action: Callable[[], object]) -> None:
    """Windows refuses to replace or delete a file that is open."""
    try:
        for seconds in PATIENCE:
            with suppress(PermissionError):
                action()
                return
            time.sleep(seconds)
        action()
    except OSError as error:
        raise _unwritable(path, error) from None


def write_atomically(path: Path, content: bytes | str) -> None:
    """Readers, and other writers, see the old file or the new one and never a part of it."""
    partial = path.with_name(f".{path.name}.{uuid.uuid4().hex}.tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        partial.write_bytes(content.encode() if isinstance(content, str) else content)
        _change(path, lambda: partial.replace(path))
    except OSError as error:
        raise _unwritable(path, error) from None
    finally:
        with suppress(OSError):
            partial.unlink()


def remove(path: Path) -> None:
    _change(path, lambda: path.unlink(missing_ok=True))


def _ensure_closed(path: Path) -> None:
    def rename_to_itself() -> None:
        with suppress(FileNotFoundError, NotADirectoryError):
            path.replace(path)

    _change(path, rename_to_itself)


def replace_files(folder: Path, files: Mapping[str, str | bytes], outdated: Iterable[str] = ()) -> None:
    """Write files that belong together, in place of the `outdated` ones. If one is open, none is touched."""
    outdated = list(outdated)
    for name in {*files, *outdated}:
        _ensure_closed(folder / name)
    for name in outdated:
        remove(folder / name)
    for name, content in files.items():
        write_atomically(folder / name, content)


def _taken_by_another(lock: int) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(lock, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:  # any other error comes from a file system without locks
        return isinstance(error, BlockingIOError | PermissionError)
    return False


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Keep other processes from the folder's manifest and reports. The system frees the lock if this one dies."""
    try:
        lock = os.open(folder / ".lock", os.O_RDWR | os.O_CREAT, 0o666)
    except OSError as error:
        raise _unwritable(folder, error) from None
    try:
        tries = 0
        while _taken_by_another(lock):
            tries += 1
            if tries == 100:
                say(f"Waiting for another process to finish writing the tables in {folder}.")
            time.sleep(0.05)
        yield
    finally:
        os.close(lock)


def link_to(path: Path, folder: Path) -> str:
    """The path as a document in `folder` names it. On Windows none leads from one drive to another."""
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:
        return path.absolute().as_posix()


def ensure_writable(folder: Path) -> None:
    probe = folder / f".{uuid.uuid4().hex}.tmp"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe.touch()
        probe.unlink()
    except OSError as error:
        raise InputError(f"{folder}: cannot write here ({error.strerror}). Choose another folder with --out.") from None
