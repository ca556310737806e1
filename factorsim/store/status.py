"""What a run's files hold, judged against its outline."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from factorsim.store.chunks import Chunk, chunk_files, read_chunks
from factorsim.store.collect import Collected, collect
from factorsim.store.stopping import Shortfall, replications, shortfalls
from factorsim.study.outline import Cell, Outline


@dataclass
class Status:
    """Counts are of replications, summed over cells. One is done when all its scores are stored."""

    total: int = 0
    done: int = 0
    failed: int = 0
    repeated: int = 0  # those whose draw is that of an earlier one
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
        self.messages.update((label, text) for label, text, _ in sorted(failures))
        if done.all() and (short := list(shortfalls(outline, cell, stored))):
            self.imprecise.append(short)


def version_text(versions: dict[str, str]) -> str:
    return ", ".join(f"{name} {versions[name]}" for name in ("factorsim", "numpy", "scipy") if name in versions)


def scan(run: Path, outline: Outline, status: Status) -> Iterator[dict[str, Collected]]:
    """Each cell's quantities in turn, over the replications that it uses. `status` is kept up to date on the way."""
    reps = outline.config.reps

    def chunks(group: str, draws: dict[int, str]) -> Iterator[Chunk]:
        for chunk in read_chunks(chunk_files(run, group, [range(reps)]), status.damaged.append):
            if chunk.quantities.keys() & outline.stored[group].keys():
                status.versions.add(version_text(chunk.versions))
                status.chunks[chunk.of_this_code] += 1
                draws.update(enumerate(chunk.draws, chunk.start))
                yield chunk

    for group, wanted in outline.stored.items():
        draws: dict[int, str] = {}
        found = collect(chunks(group, draws), wanted, reps)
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
