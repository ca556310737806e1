"""Random streams. Each depends on the seed, the design and the replication's index, and on nothing else."""

from functools import partial

import numpy as np

from factorsim.arrays import Bools
from factorsim.catalogue.keys import digest
from factorsim.dgps.draw import Draw
from factorsim.dgps.gaps import Gaps
from factorsim.study.study import Group


def generator(group: Group, purpose: str, rep: int = 0) -> np.random.Generator:
    design = group.dgp.stream if group.dgp else ""
    entropy = int(digest(group.seed, design, purpose, length=32), 16)
    return np.random.Generator(np.random.SFC64(np.random.SeedSequence(entropy, spawn_key=(rep,))))


def draw(group: Group, rep: int) -> Draw:
    """Replication `rep`, counted from 0, drawn without those before it."""
    if isinstance(group.source, Draw):
        return group.source
    return group.source.draw(generator(group, "draw", rep), partial(generator, group))


def gaps(group: Group, pattern: Gaps, rep: int) -> Bools:
    return pattern.mask(generator(group, "gaps", rep), group.T, group.n)
