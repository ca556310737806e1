"""What a run's files hold, judged against its outline."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from factorsim.store.chunks import Chunk
from factorsim.store.collect import Collected, collect
from factorsim.store.folder import Store
from factorsim.store.stopping import Shortfall, replications, rounds, shortfalls
from factorsim.study.outline import Cell, Outline


@dataclass
class Status:
    """Counts are of replications, summed over cells. One is done when all its scores are stored."""

    total: int = 0
    done: int = 0
    failed: int = 0
    repeated: int = 0  # those whose draw is that of an earlier one
    disputed: int = 0  # those that are stored twice, with different scores
    withdrawn: int = 0  # chunks that an unfinished --fresh has yet to discard
    messages: Counter[tuple[str, str]] = field(default_factory=Counter)  # by estimator and message
    damaged: list[Path] = field(default_factory=list)
    versions: set[str] = field(default_factory=set)
    chunks: Counter[bool] = field(default_factory=Counter)  # by whether this code computed them
    used: list[int] = field(default_factory=list)  # each cell's replications
    imprecise: list[list[Shortfall]] = field(default_factory=list)  # of each cell that misses the precision

    @property
    def missing(self) -> int:
        return self.total - self.done

    def count(self, outline: Outline, cell: Cell, stored: dict[str, Collected], draws: dict[int, str]) -> None:
        wanted, done = outline.stored[cell.group], np.all([one.done for one in stored.values()], axis=0)
        failures = {
            (wanted[key].estimator.label, text, rep)
            for key, one in stored.items()
            for rep, text in one.failures.items()
        }
        drawn = [mark for rep, mark in draws.items() if rep < len(done) and mark]
        self.used.append(len(done))
        self.total += len(done)
        self.done += int(done.sum())
        self.failed += len({rep for _, _, rep in failures})
        self.repeated += len(drawn) - len(set(drawn))
        fixed_by_seed = (one for key, one in stored.items() if wanted[key].metric.kind != "duration")
        self.disputed += len({rep for one in fixed_by_seed for rep in one.disputed})
        self.messages.update((label, text) for label, text, _ in sorted(failures))
        if done.all() and (short := list(shortfalls(outline, cell, stored))):
            self.imprecise.append(short)


def version_text(versions: dict[str, str]) -> str:
    return ", ".join(f"{name} {versions[name]}" for name in ("factorsim", "numpy", "scipy") if name in versions)


def collect_group(outline: Outline, group: str, chunks: list[Chunk]) -> tuple[dict[str, Collected], list[Chunk]]:
    """As `collect`. With `precision`, `reps` is only a cap, so there is room for no more than the next round."""
    reps = outline.config.reps
    if outline.config.precision is not None:
        stored = max((chunk.stop for chunk in chunks), default=0)
        reps = next((stop for stop in rounds(reps) if stop > stored), reps)
    return collect(chunks, outline.stored[group], reps)


def scan(run: Path, outline: Outline, status: Status) -> Iterator[dict[str, Collected]]:
    """Each cell's quantities in turn, over the replications that it uses. `status` is kept up to date on the way."""
    store = Store(run)
    for group in outline.stored:
        files = store.read_group(group, [range(outline.config.reps)])
        found, chunks = collect_group(outline, group, [chunk for left in files.values() for chunk in left])
        status.damaged, status.withdrawn = store.damaged, len(store.withdrawn)
        status.versions.update(version_text(chunk.versions) for chunk in chunks)
        status.chunks.update(chunk.of_this_code for chunk in chunks)
        draws = {rep: mark for chunk in reversed(chunks) for rep, mark in enumerate(chunk.draws, chunk.start)}
        for cell in outline.cells_of(group):
            used = replications(outline, cell, found)
            stored = {key: found[key].first(used) for key in outline.keys_of(cell)}
            status.count(outline, cell, stored, draws)
            yield stored


def read_status(run: Path, outline: Outline) -> Status:
    status = Status()
    for _ in scan(run, outline, status):
        pass
    return status
