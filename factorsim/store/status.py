"""What a run's files hold, judged against its outline."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from factorsim.store.chunks import Chunk, chunk_files, read_chunks
from factorsim.store.collect import Collected, collect
from factorsim.study.outline import Outline


@dataclass
class Status:
    """Counts are of replications, summed over cells. One is done when all its scores are stored."""

    total: int = 0
    done: int = 0
    failed: int = 0
    messages: Counter[tuple[str, str]] = field(default_factory=Counter)  # by estimator and message
    damaged: list[Path] = field(default_factory=list)
    versions: set[str] = field(default_factory=set)

    @property
    def missing(self) -> int:
        return self.total - self.done


def version_text(versions: dict[str, str]) -> str:
    return ", ".join(f"{name} {versions[name]}" for name in ("factorsim", "numpy", "scipy") if name in versions)


def scan(run: Path, outline: Outline, status: Status) -> Iterator[dict[str, Collected]]:
    """Each group's quantities in turn, with `status` brought up to date on the way."""
    reps = outline.config.reps

    def chunks(group: str) -> Iterator[Chunk]:
        for chunk in read_chunks(chunk_files(run, group, [range(reps)]), status.damaged.append):
            if chunk.quantities.keys() & outline.stored[group].keys():
                status.versions.add(version_text(chunk.versions))
                yield chunk

    for group, wanted in outline.stored.items():
        found = collect(chunks(group), wanted, reps)
        cells: dict[str, list[str]] = {}
        for key, one in wanted.items():
            cells.setdefault(one.cell.key, []).append(key)
        for keys in cells.values():
            failures = {
                (wanted[key].estimator.label, text, rep) for key in keys for rep, text in found[key].failures.items()
            }
            status.total += reps
            status.done += int(np.all([found[key].done for key in keys], axis=0).sum())
            status.failed += len({rep for _, _, rep in failures})
            status.messages.update((label, text) for label, text, _ in sorted(failures))
        yield found


def read_status(run: Path, outline: Outline) -> Status:
    status = Status()
    for _ in scan(run, outline, status):
        pass
    return status
