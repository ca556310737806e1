"""Cutting a study into chunks, sharing them among shards, and finding those still to do."""

import heapq
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import Literal

import numpy as np

from factorsim.arrays import Bools
from factorsim.errors import InputError
from factorsim.runner.work import Task, Wanted
from factorsim.store.chunks import Chunk
from factorsim.store.folder import Share, Store
from factorsim.store.status import collect_group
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
    """Which stored results are computed again: the failures; and all others, or those of other code.

    `tried` has, by cell, the replications that earlier rounds of this run have covered. Their failures stand.
    """

    failed: bool = False
    stored: Literal["none", "changed", "all"] = "none"
    tried: Mapping[str, int] = field(default_factory=dict)

    def discards(self, chunk: Chunk) -> bool:
        return self.stored == "all" or (self.stored == "changed" and not chunk.of_this_code)


@dataclass(frozen=True)
class Plan:
    """`stale` files hold results that the tasks replace. `used` has the replications of each cell."""

    tasks: list[Task] = field(default_factory=list)
    damaged: list[Path] = field(default_factory=list)
    stale: list[Path] = field(default_factory=list)
    withdrawn: list[Path] = field(default_factory=list)
    used: dict[str, int] = field(default_factory=dict)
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


def refuse_too_many_files(study: Study) -> None:
    reps = study.outline.config.reps
    files = sum(-(-reps // _chunk_size(study, group)) for group in study.groups.values())
    if study.outline.config.chunk and files > MAX_FILES:
        problem = f"{reps:,} replications a cell would take {files:,} files, and the limit is {MAX_FILES:,}."
        raise study.document.error(("chunk",), f"{problem} Raise `chunk`, or leave it out.")


def shares(study: Study, count: int) -> dict[int, dict[str, list[range]]]:
    """Each shard's replications by group. The dearest chunk goes first, always to the shard with the least."""
    reps, chunks = study.outline.config.reps, []
    if count == 1:
        return {0: {key: [range(reps)] for key in study.groups}}
    for group in study.groups.values():
        cells = len(study.outline.cells_of(group.key))
        size = _chunk_size(study, group)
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
            study.call(one.estimator, one.cell),
            study.metrics[one.metric.position].call,
            described(one.estimator.label, one.estimator.axes),
            place_of(one.cell.labels),
            one.metric.key in study.outline.intervals,
        )
        for one in quantities
    )
    return Task(group, reps, study.outline.config.preprocess, tuple(wanted), study.outline.config.time_limit)


def _cut(study: Study, group: Group, todo: Bools, ranges: list[range]) -> Iterator[Task]:
    """`todo` has a row for each quantity. A task ends with a chunk, or where what is needed changes."""
    quantities, size = list(study.outline.stored[group.key].values()), _chunk_size(study, group)
    for span in ranges:
        for first in range(span.start, min(span.stop, todo.shape[1]), size):
            block = todo[:, first : first + size]
            changes = np.flatnonzero((block[:, 1:] != block[:, :-1]).any(0)) + 1
            for start, stop in pairwise([0, *changes.tolist(), block.shape[1]]):
                if absent := [one for one, needed in zip(quantities, block[:, start]) if needed]:
                    yield task_for(study, group, range(first + start, first + stop), absent)


def _turn(task: Task) -> tuple[int, float, str]:
    """Early replications go first, so that all cells advance together. But a fitted design is fitted only once."""
    fitted = task.group.dgp and task.group.dgp.real_panel is not None
    return 0 if fitted else task.reps.start, -cost(task.group, 1), task.group.key


def missing(study: Study, run: Path, share: Share, redo: Redo) -> Plan:
    """What completes this share; with `precision`, its next round."""
    outline, store = study.outline, Store(run)
    plan = Plan(damaged=store.damaged, withdrawn=store.withdrawn, retries=redo.failed)
    for key, ranges in share.items():
        kept = []
        for path, chunks in store.read_group(key, ranges).items():
            kept += [chunk for chunk in chunks if not redo.discards(chunk)]
            if any(redo.discards(chunk) and chunk.quantities.keys() & outline.stored[key].keys() for chunk in chunks):
                plan.stale.append(path)
        found, _ = collect_group(outline, key, kept)
        plan.used.update({cell.key: replications(outline, cell, found) for cell in outline.cells_of(key)})
        todo = np.array([~stored.done for stored in found.values()])
        for row, one in zip(todo, outline.stored[key].values()):
            if redo.failed:
                row[[rep for rep in found[one.key].failures if rep >= redo.tried.get(one.cell.key, 0)]] = True
            row[plan.used[one.cell.key] :] = False
        plan.tasks.extend(_cut(study, study.groups[key], todo, ranges))
    plan.tasks.sort(key=_turn)
    return plan
