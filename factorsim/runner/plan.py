"""Cutting a study into chunks, sharing them among shards, and finding those still to do."""

import heapq
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import Literal

import numpy as np

from factorsim.errors import InputError
from factorsim.runner.work import Task, Wanted
from factorsim.store.chunks import Chunk, chunk_files, read_chunks
from factorsim.store.collect import collect
from factorsim.store.stopping import replications
from factorsim.study.labels import described, place_of
from factorsim.study.outline import Quantity
from factorsim.study.study import Group, Study

CHUNK_ENTRIES = 2**24  # panel entries per chunk: a few seconds of work
MAX_CHUNKS = 1000  # per group, to keep the number of files in check
MAX_FILES = 1_000_000  # whatever `chunk` says


@dataclass(frozen=True)
class Shard:
    index: int = 0
    count: int = 1

    @classmethod
    def parse(cls, text: str) -> "Shard":
        index, _, count = text.partition("/")
        if not (index.isdecimal() and count.isdecimal() and int(index) < int(count)):
            raise InputError(f"--shard {text}: write I/N with I from 0 to N - 1, such as 0/4.")
        return cls(int(index), int(count))


@dataclass(frozen=True)
class Redo:
    """Which stored results are computed again: the failures; and all others, or those of other code."""

    failed: bool = False
    stored: Literal["none", "changed", "all"] = "none"

    def discards(self, chunk: Chunk) -> bool:
        return self.stored == "all" or (self.stored == "changed" and not chunk.of_this_code)


@dataclass(frozen=True)
class Plan:
    """`stale` files hold results that the tasks replace."""

    tasks: list[Task] = field(default_factory=list)
    damaged: list[Path] = field(default_factory=list)
    stale: list[Path] = field(default_factory=list)
    retries: bool = False


def refuse_rounds(study: Study, route: str) -> None:
    if study.outline.config.precision is not None:
        raise study.document.error(
            ("precision",),
            f"each round depends on all of the one before, which {route} cannot wait for. Use --jobs or --dask, "
            "or give a fixed --reps without a precision.",
        )


def _chunk_size(study: Study, group: Group) -> int:
    """It depends on the study alone, so that jobs, shards and selections all cut the same stacks."""
    config = study.outline.config
    least = max(5, *(part.call.declaration.stack for part in study.estimators))
    size = min(max(1, CHUNK_ENTRIES // (group.T * group.n)), 250, max(least, -(-config.reps // 4)))
    return config.chunk or max(size, -(-config.reps // MAX_CHUNKS))


def cost(group: Group, reps: int) -> float:
    """A rough price that is the same on every machine: overhead, drawing, and decomposing."""
    small = min(group.T, group.n)
    return reps * (2e6 + group.T * group.n * (500 + small) + 4 * small**3)


def shares(study: Study, count: int) -> dict[int, dict[str, list[range]]]:
    """Each shard's chunks by group. The dearest chunk goes first, always to the shard with the least."""
    reps, chunks = study.outline.config.reps, []
    files = sum(-(-reps // _chunk_size(study, group)) for group in study.groups.values())
    if study.outline.config.chunk and files > MAX_FILES:
        problem = f"{reps:,} replications a cell would take {files:,} files, and the limit is {MAX_FILES:,}."
        raise study.document.error(("chunk",), f"{problem} Raise `chunk`, or leave it out.")
    for group in study.groups.values():
        size = _chunk_size(study, group)
        cells = len({one.cell.key for one in study.outline.stored[group.key].values()})
        spans = [range(start, min(start + size, reps)) for start in range(0, reps, size)]
        chunks += [(-cells * cost(group, len(span)), group.key, span.start, span) for span in spans]
    loads = [(0.0, index) for index in range(min(count, len(chunks)))]
    assigned: dict[int, dict[str, list[range]]] = {}
    for price, key, _, span in sorted(chunks):
        load, index = loads[0]
        heapq.heapreplace(loads, (load - price, index))
        assigned.setdefault(index, {}).setdefault(key, []).append(span)
    return assigned


def task_for(study: Study, group: Group, reps: range, quantities: Iterable[Quantity]) -> Task:
    wanted = (
        Wanted(
            one.key,
            study.view(one.cell),
            study.estimators[one.estimator.position].call,
            study.metrics[one.metric.position].call,
            described(one.estimator.label, one.estimator.axes),
            place_of(one.cell.labels),
        )
        for one in quantities
    )
    return Task(group, reps, study.outline.config.preprocess, tuple(wanted), study.outline.config.time_limit)


def missing(study: Study, run: Path, spans: dict[str, list[range]], redo: Redo) -> Plan:
    """What completes these chunks, early replications first so that all cells advance together."""
    outline, plan = study.outline, Plan(retries=redo.failed)

    def kept(key: str) -> Iterator[Chunk]:
        for path in chunk_files(run, key, spans[key]):
            for chunk in read_chunks([path], plan.damaged.append):
                if not redo.discards(chunk):
                    yield chunk
                elif chunk.quantities.keys() & outline.stored[key].keys():
                    plan.stale.append(path)

    for key, ranges in spans.items():
        quantities = list(outline.stored[key].values())
        found = collect(kept(key), outline.stored[key], outline.config.reps)
        used = {cell.key: replications(outline, cell, found) for cell in outline.cells_of(key)}
        todo = np.array([~found[one.key].done for one in quantities])
        for row, one in zip(todo, quantities):
            row[list(found[one.key].failures) if redo.failed else []] = True
            row[used[one.cell.key] :] = False
        for span in ranges:
            block = todo[:, span.start : span.stop]
            cuts = [0, *(1 + np.flatnonzero((block[:, 1:] != block[:, :-1]).any(0))), len(span)]
            for start, stop in pairwise(cuts):
                if absent := [one for one, needed in zip(quantities, block[:, start]) if needed]:
                    plan.tasks.append(task_for(study, study.groups[key], span[start:stop], absent))
    plan.tasks.sort(key=lambda task: (task.reps.start, -cost(task.group, len(task.reps))))
    return plan
