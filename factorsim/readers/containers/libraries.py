"""Calling other people's parsers: they may be absent, and on a damaged file they fail in many ways."""

import faulthandler
import multiprocessing
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from multiprocessing.connection import Connection
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar

from factorsim.errors import InputError
from factorsim.readers import limits

Result = TypeVar("Result")


def library(module: str, extra: str, source: str, kind: str) -> ModuleType:
    try:
        return import_module(module)
    except ImportError:
        raise InputError(
            f'{source}: reading {kind} files needs {module.split(".")[0]}. Run pip install ".[{extra}]" in a '
            "checkout of factorsim, or save the data as CSV."
        ) from None


def unreadable(source: str, kind: str) -> InputError:
    return InputError(f"{source} is not a readable {kind} file. Download it again, or save the data as CSV.")


@contextmanager
def parsing(source: str, kind: str) -> Iterator[None]:
    """Any failure becomes an input error. Warnings are about styles, encodings and such, which are not used."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except Exception as error:
        raise unreadable(source, kind) from error


def contained(parse: Callable[[], Result], size: int, source: str, kind: str) -> Result:
    """`parse()`, on Linux in a child process with bounded memory and time.

    These parsers trust the sizes that a file declares, so one wrong byte can crash them or exhaust the memory.
    """
    if sys.platform != "linux" or multiprocessing.current_process().daemon:
        with parsing(source, kind):
            return parse()
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(target=_in_child, args=(parse, size, source, kind, sender))
    with warnings.catch_warnings(action="ignore"):  # about forking beside BLAS threads, which the child never uses
        child.start()
    sender.close()
    try:
        result = receiver.recv()
    except (EOFError, OSError):
        result = unreadable(source, kind)
    finally:
        child.kill()
        child.join()
        receiver.close()
    if isinstance(result, InputError):
        raise result
    return result


def _in_child(parse: Callable[[], Any], size: int, source: str, kind: str, sender: Connection) -> None:
    import os
    import resource

    faulthandler.disable()
    os.dup2(os.open(os.devnull, os.O_WRONLY), 2)  # a crash is reported by the parent
    in_use = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    memory = in_use + min(limits.MAX_BYTES + 100 * size, 16 * limits.MAX_BYTES)
    for what, most in [(resource.RLIMIT_AS, memory), (resource.RLIMIT_CPU, 10 + size // 100_000)]:
        with suppress(ValueError):  # a tighter limit holds already
            resource.setrlimit(what, (most, most))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    try:
        with parsing(source, kind):
            sender.send(parse())
    except InputError as error:
        sender.send(InputError(str(error)))
