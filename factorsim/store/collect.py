"""Joining a group's chunks into whole quantities."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from factorsim.arrays import Bools, widened
from factorsim.store.chunks import Chunk, Scores


@dataclass
class Collected(Scores):
    """A quantity over all the replications asked for; `done` marks those that have run, failed or not."""

    done: Bools = field(default_factory=lambda: np.zeros(0, bool))

    def add(self, scores: Scores, start: int, retried: bool) -> None:
        """Overlapping chunks count once. Only a failure gives way: to a score, or to its own retry."""
        fresh = ~self.done[start : start + len(scores.values)]
        for rep in self.failures.keys() & range(start, start + len(fresh)) if not fresh.all() else []:
            if retried or rep not in scores.failures:
                fresh[rep - start] = True
                del self.failures[rep]
        new = np.flatnonzero(fresh)
        self.done[start + new] = True
        failures = {
            rep: text for rep, text in scores.failures.items() if rep - start < len(fresh) and fresh[rep - start]
        }
        self.failures.update(failures)
        for name, raised in scores.flags.items():
            self.flags.setdefault(name, np.zeros(len(self.done), bool))[start + new] = raised[new]
        if len(failures) < len(new):
            self.values = widened(self.values, scores.values.shape[1:])
            self.values[start + new] = widened(scores.values[new], self.values.shape[1:])

    def first(self, reps: int) -> "Collected":
        failures = {rep: text for rep, text in self.failures.items() if rep < reps}
        flags = {name: raised[:reps] for name, raised in self.flags.items()}
        return Collected(self.values[:reps], failures, flags, self.done[:reps])


def collect(chunks: Iterable[Chunk], keys: Iterable[str], reps: int) -> dict[str, Collected]:
    quantities = {key: Collected(np.full(reps, np.nan), done=np.zeros(reps, bool)) for key in keys}
    for chunk in chunks:
        for key in chunk.quantities.keys() & quantities.keys():
            quantities[key].add(chunk.quantities[key], chunk.start, chunk.retried)
    return quantities
