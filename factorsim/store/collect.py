"""Joining a group's chunks into whole quantities."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from factorsim.arrays import Bools
from factorsim.store.chunks import Chunk, Scores


@dataclass
class Collected(Scores):
    """A quantity over all the replications asked for; `done` marks those that have run, failed or not."""

    done: Bools = field(default_factory=lambda: np.zeros(0, bool))

    def add(self, scores: Scores, start: int) -> None:
        """Take the replications not seen yet, so that overlapping chunks count once."""
        new = np.flatnonzero(~self.done[start : start + len(scores.values)])
        self.done[start + new] = True
        failures = {rep: message for rep, message in scores.failures.items() if rep - start in new}
        self.failures.update(failures)
        for name, raised in scores.flags.items():
            self.flags.setdefault(name, np.zeros(len(self.done), bool))[start + new] = raised[new]
        if len(failures) == len(new):
            return
        shape = scores.values.shape[1:]
        if shape != self.values.shape[1:]:
            if not np.isnan(self.values).all():
                self.failures.update(
                    dict.fromkeys(map(int, start + new), "the score's length changes between replications")
                )
                return
            self.values = np.full((len(self.done), *shape), np.nan)
        self.values[start + new] = scores.values[new]


def collect(chunks: Iterable[Chunk], keys: Iterable[str], reps: int) -> dict[str, Collected]:
    quantities = {key: Collected(np.full(reps, np.nan), done=np.zeros(reps, bool)) for key in keys}
    for chunk in chunks:
        for key in chunk.quantities.keys() & quantities.keys():
            quantities[key].add(chunk.quantities[key], chunk.start)
    return quantities
