"""Keeping freed memory for the next stack.

glibc hands each large array back to the kernel when it is freed, and the kernel then zeroes the next one page by
page: up to a tenth of a simulation's time. Every stack needs arrays of the same sizes, so keeping them costs no memory.
"""

import ctypes
import os
import sys

# mallopt's parameters, as numbered in malloc.h.
TRIM_THRESHOLD, TOP_PAD, MMAP_THRESHOLD = -1, -2, -3
SETTINGS = {MMAP_THRESHOLD: 32 << 20, TRIM_THRESHOLD: 1 << 30, TOP_PAD: 64 << 20}


def _tuned_by_user() -> bool:
    variables = ("MALLOC_TRIM_THRESHOLD_", "MALLOC_TOP_PAD_", "MALLOC_MMAP_THRESHOLD_")
    return any(name in os.environ for name in variables) or "glibc.malloc" in os.environ.get("GLIBC_TUNABLES", "")


def keep_freed_memory() -> bool:
    """Whether it took effect. It cannot be undone, so call it only in a worker or the command's own process."""
    if sys.platform != "linux" or _tuned_by_user():
        return False
    libc = ctypes.CDLL(None)
    if not hasattr(libc, "gnu_get_libc_version"):
        return False
    return all(libc.mallopt(parameter, value) for parameter, value in SETTINGS.items())
