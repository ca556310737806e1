"""How much memory there is, whether a study's cells fit in it, and keeping it for the next stack."""

import ctypes
import os
import sys
from collections.abc import Iterator, Mapping
from contextlib import suppress
from operator import itemgetter
from pathlib import Path

from factorsim.catalogue.calls import Call
from factorsim.store.stopping import rounds
from factorsim.study.study import Group, Study

INTERPRETER = 150e6  # a worker before any work
SCORE = 40  # bytes that a score takes on its way to a table: itself, its marks, and its effect on the standard error
ROOT = Path("/")

# mallopt's parameters, as numbered in malloc.h.
TRIM_THRESHOLD, TOP_PAD, MMAP_THRESHOLD = -1, -2, -3
SETTINGS = {MMAP_THRESHOLD: 32 << 20, TRIM_THRESHOLD: 1 << 30, TOP_PAD: 64 << 20}


def _cgroup_limits() -> Iterator[int]:
    """Those of this process's control groups and of their parents, in version 2 and in version 1."""
    places = [("", "/"), ("memory", "/")]
    with suppress(OSError):
        lines = (line.split(":", 2) for line in (ROOT / "proc/self/cgroup").read_text().splitlines())
        places += [("memory" if names else "", path) for _, names, path in lines if not names or "memory" in names]
    for controller, path in places:
        own, name = Path(path.lstrip("/")), "memory.limit_in_bytes" if controller else "memory.max"
        for folder in (own, *own.parents):
            with suppress(OSError, ValueError):
                yield int((ROOT / "sys/fs/cgroup" / controller / folder / name).read_text())


def _slurm_grants() -> Iterator[int]:
    cpus = os.environ.get("SLURM_CPUS_PER_TASK") or os.environ.get("SLURM_CPUS_ON_NODE", "1")
    for name, times in (("SLURM_MEM_PER_NODE", "1"), ("SLURM_MEM_PER_CPU", cpus)):
        with suppress(KeyError, ValueError):
            yield 2**20 * int(os.environ[name]) * int(times)


def available() -> float:
    """The least of the machine's memory, the container's limit, the address-space limit and Slurm's grant."""
    limits = [float("inf"), *_cgroup_limits(), *_slurm_grants()]
    with suppress(AttributeError, ValueError, OSError):
        limits.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    with suppress(ImportError):
        import resource

        limits.append(resource.getrlimit(resource.RLIMIT_AS)[0])
    return min(limit for limit in limits if limit > 0)


def _squares(call: Call) -> int:
    return max([call.declaration.square, *map(_squares, call.nested)])


def _needed(study: Study, group: Group) -> float:
    """A worker holds about four copies of a panel, three of its Gram matrix, and the n x n matrices declared."""
    calls: list[Call] = [group.dgp] if group.dgp else []
    for one in study.outline.stored[group.key].values():
        calls += [study.call(one.estimator, one.cell), study.metrics[one.metric.position].call]
    squares = max(map(_squares, calls))
    return INTERPRETER + 8 * (4 * group.T * group.n + max(3 * min(group.T, group.n) ** 2, squares * group.n**2))


def refuse_too_many_scores(study: Study, reps: Mapping[str, int], limit: float | None = None) -> None:
    """`reps` has each cell's replications. With `precision` they grow, so each round asks again."""
    outline, limit = study.outline, limit or available()
    each = [reps[quantity.cell.key] for quantities in outline.stored.values() for quantity in quantities.values()]
    if (scores := SCORE * sum(each)) > limit:
        raise study.document.error(
            ("reps",),
            f"{max(each):,} replications of {len(each):,} values need about {scores / 1e9:,.1f} GB of memory "
            f"for their scores, and there are {limit / 1e9:,.1f} GB. Lower `reps`, or split the study.",
        )


def workers_that_fit(study: Study, limit: float | None = None) -> int:
    """Refuse a study with a cell too large for even one worker, or with more scores than its report can hold."""
    outline, limit = study.outline, limit or available()
    most, largest = max(((_needed(study, group), group) for group in study.groups.values()), key=itemgetter(0))
    if most > limit:
        raise study.document.error(
            ("grid",),
            f"the cell with T={largest.T}, n={largest.n} needs about {most / 1e9:,.1f} GB of memory and "
            f"there are {limit / 1e9:,.1f} GB. Leave it out with --where, or use a larger machine.",
        )
    first = next(rounds(outline.config.reps)) if outline.config.precision else outline.config.reps
    refuse_too_many_scores(study, {cell.key: first for cell in outline.cells}, limit)
    return int(min(limit / most, 1e6))


def _tuned_by_user() -> bool:
    variables = ("MALLOC_TRIM_THRESHOLD_", "MALLOC_TOP_PAD_", "MALLOC_MMAP_THRESHOLD_")
    return any(name in os.environ for name in variables) or "glibc.malloc" in os.environ.get("GLIBC_TUNABLES", "")


def keep_freed_memory() -> bool:
    """Whether it took effect. It cannot be undone, so call it only in a worker or the command's own process.

    glibc hands each large array back to the kernel when it is freed, and the kernel then zeroes the next one page by
    page: up to a tenth of a simulation's time. Every stack needs arrays of the same sizes, so keeping them is free.
    """
    if sys.platform != "linux" or _tuned_by_user():
        return False
    libc = ctypes.CDLL(None)
    if not hasattr(libc, "gnu_get_libc_version"):
        return False
    return all(libc.mallopt(parameter, value) for parameter, value in SETTINGS.items())
