"""Random streams. Each depends on the seed, the design and the replication's index, and on nothing else."""

import numpy as np

from factorsim.catalogue.keys import digest
from factorsim.dgps.draw import Draw
from factorsim.study.study import Group


def generator(group: Group, purpose: str, rep: int = 0) -> np.random.Generator:
    design = "" if isinstance(group.source, Draw) else group.source.stream
    entropy = int(digest(group.seed, design, purpose, length=32), 16)
    return np.random.Generator(np.random.SFC64(np.random.SeedSequence(entropy, spawn_key=(rep,))))


def draw(group: Group, rep: int) -> Draw:
    """Replication `rep`, counted from 0, drawn without those before it."""
    if isinstance(group.source, Draw):
        return group.source
    return group.source.draw(lambda: generator(group, "draw", rep), lambda: generator(group, "fixed"))
