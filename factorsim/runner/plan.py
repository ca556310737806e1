"""Cutting a study into chunks, sharing them among shards, and finding those still to do."""

import heapq
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np

from factorsim.errors import InputError
from factorsim.runner.work import Task, Wanted
from factorsim.store.chunks import chunk_files, read_chunks
from factorsim.study.outline import Quantity
from factorsim.study.study import Group, Study

CHUNK_ENTRIES = 2**24  # panel entries per chunk: a few seconds of work
MAX_CHUNKS = 1000  # per group, to keep the number of files in check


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


def _chunk_size(study: Study, group: Group) -> int:
    """It depends on the study alone, so that jobs, shards and selections all cut the same stacks."""
    config = study.outline.config
    size = min(max(1, CHUNK_ENTRIES // (group.T * group.n)), 250, max(5, -(-config.reps // 4)))
    return config.chunk or max(size, -(-config.reps // MAX_CHUNKS))


def cost(group: Group, reps: int) -> float:
    """A rough price that is the same on every machine: overhead, drawing, and decomposing."""
    small = min(group.T, group.n)
    return reps * (2e6 + group.T * group.n * (500 + small) + 4 * small**3)


def shares(study: Study, count: int) -> dict[int, dict[str, list[range]]]:
    """Each shard's chunks by group. The dearest chunk goes first, always to the shard with the least."""
    reps, chunks = study.outline.config.reps, []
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
        )
        for one in quantities
    )
    return Task(group, reps, study.outline.config.preprocess, tuple(wanted))


def missing(study: Study, run: Path, spans: dict[str, list[range]], on_damage: Callable[[Path], None]) -> list[Task]:
    """The tasks that complete these chunks, early replications first so that all cells advance together."""
    reps, tasks = study.outline.config.reps, []
    for key, ranges in spans.items():
        quantities = list(study.outline.stored[key].values())
        rows = {one.key: row for row, one in enumerate(quantities)}
        todo = np.ones((len(quantities), reps), bool)
        for chunk in read_chunks(chunk_files(run, key, ranges), on_damage):
            todo[[rows[one] for one in chunk.quantities if one in rows], chunk.start : chunk.stop] = False
        for span in ranges:
            block = todo[:, span.start : span.stop]
            cuts = [0, *(1 + np.flatnonzero((block[:, 1:] != block[:, :-1]).any(0))), len(span)]
            for start, stop in pairwise(cuts):
                if absent := [one for one, needed in zip(quantities, block[:, start]) if needed]:
                    tasks.append(task_for(study, study.groups[key], span[start:stop], absent))
    return sorted(tasks, key=lambda task: (task.reps.start, -cost(task.group, len(task.reps))))
