"""Joining a group's chunks into whole quantities."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from factorsim.arrays import Bools, Floats, widened
from factorsim.store.chunks import Chunk, Scores

SAME = 1e-6  # stacking the same panels differently moves a score by less


@dataclass
class Collected(Scores):
    """A quantity over all the replications asked for.

    `done` marks those that have run, failed or not. `disputed` are those that two chunks score differently.
    """

    done: Bools = field(default_factory=lambda: np.zeros(0, bool))
    disputed: set[int] = field(default_factory=set)

    def add(self, scores: Scores, start: int) -> bool:
        """Take the replications that are new, and scores in place of failures. Returns whether there were any."""
        reps = np.arange(start, min(start + len(scores.values), len(self.done)))
        taken = ~self.done[reps]
        if not taken.all():
            scored = np.array([rep not in scores.failures for rep in reps])
            failed = np.array([rep in self.failures for rep in reps])
            twice = reps[scored & ~failed & ~taken]
            self._compare(twice, scores.values[twice - start])
            taken |= scored & failed
            for rep in reps[scored & failed]:
                del self.failures[rep]
        new = reps[taken]
        self.done[new] = True
        failures = {rep: text for rep, text in scores.failures.items() if rep < len(self.done) and taken[rep - start]}
        self.failures.update(failures)
        self.flags.update({name: np.zeros(len(self.done), bool) for name in scores.flags if name not in self.flags})
        for name, raised in self.flags.items():
            raised[new] = scores.flags[name][new - start] if name in scores.flags else False
        if len(failures) < len(new):
            self.values = widened(self.values, scores.values.shape[1:])
            self.values[new] = widened(scores.values[new - start], self.values.shape[1:])
        return len(new) > 0

    def _compare(self, reps: np.ndarray, theirs: Floats) -> None:
        ours = widened(self.values[reps], theirs.shape[1:])
        same = np.isclose(ours, widened(theirs, ours.shape[1:]), SAME, SAME**2, equal_nan=True)
        self.disputed.update(reps[~same.all(tuple(range(1, same.ndim)))].tolist())

    def first(self, reps: int) -> "Collected":
        failures = {rep: text for rep, text in self.failures.items() if rep < reps}
        flags = {name: raised[:reps] for name, raised in self.flags.items()}
        disputed = {rep for rep in self.disputed if rep < reps}
        return Collected(self.values[:reps], failures, flags, self.done[:reps], disputed)


def collect(chunks: Iterable[Chunk], keys: Iterable[str], reps: int) -> tuple[dict[str, Collected], list[Chunk]]:
    """The quantities, and the chunks that they come from.

    Where chunks overlap, a replication counts once: its latest score, or its latest failure if it has no score.
    """
    quantities = {key: Collected(np.full(reps, np.nan), done=np.zeros(reps, bool)) for key in keys}
    used = []
    for chunk in sorted(chunks, key=lambda chunk: -chunk.computed):
        wanted = [key for key in chunk.quantities if key in quantities]
        taken = [quantities[key].add(chunk.quantities[key], chunk.start) for key in wanted]
        if any(taken):
            used.append(chunk)
    return quantities, used
