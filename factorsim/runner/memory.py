"""How much memory there is, and whether a study's cells can fit in it."""

import os
from contextlib import suppress
from pathlib import Path

from factorsim.study.study import Group, Study

INTERPRETER = 150e6  # a worker before any work


def available() -> float:
    """The least of the machine's memory, the container's limit, the address-space limit and Slurm's grant."""
    limits = [float("inf")]
    with suppress(AttributeError, ValueError, OSError):
        limits.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    with suppress(OSError, ValueError):
        limits.append(int(Path("/sys/fs/cgroup/memory.max").read_text()))
    with suppress(ImportError):
        import resource

        limits.append(resource.getrlimit(resource.RLIMIT_AS)[0])
    with suppress(KeyError, ValueError):
        limits.append(2**20 * int(os.environ["SLURM_MEM_PER_NODE"]))
    return min(limit for limit in limits if limit > 0)


def needed(group: Group) -> float:
    """A worker holds about four copies of a panel and three of its Gram matrix."""
    return INTERPRETER + 8 * (4 * group.T * group.n + 3 * min(group.T, group.n) ** 2)


def workers_that_fit(study: Study, limit: float | None = None) -> int:
    """Refuse a study with a cell too large for even one worker."""
    limit = limit or available()
    largest = max(study.groups.values(), key=needed)
    if needed(largest) > limit:
        raise study.document.error(
            ("grid",),
            f"the cell with T={largest.T}, n={largest.n} needs about {needed(largest) / 1e9:,.1f} GB of memory and "
            f"there are {limit / 1e9:,.1f} GB. Leave it out with --where, or use a larger machine.",
        )
    return int(min(limit / needed(largest), 1e6))
