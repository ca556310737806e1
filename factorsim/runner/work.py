"""A task: the quantities wanted of some replications of one group, and the draws and stacks that they come from."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, cached_property, partial

import numpy as np
from threadpoolctl import ThreadpoolController

from factorsim.catalogue.calls import Call, EstimatorCall, MetricCall
from factorsim.catalogue.keys import digest
from factorsim.dgps.draw import Draw, Truth
from factorsim.estimators.sample import OnPanel, Sample
from factorsim.linalg.stacks import Gappy
from factorsim.params import Preprocess
from factorsim.study.study import Group, View

STACK_BYTES = 2**24
Name = tuple[str, range, str, float | None, frozenset[str]]


@dataclass(frozen=True)
class Wanted:
    """A quantity to compute. `label` and `at` name its estimator and its cell in messages.

    The score of an `interval` may be infinite.
    """

    key: str
    view: View
    estimator: EstimatorCall
    metric: MetricCall
    label: str = ""
    at: str = ""
    interval: bool = False


@dataclass(frozen=True)
class Task:
    group: Group
    reps: range
    preprocess: Preprocess
    wanted: tuple[Wanted, ...]
    time_limit: float | None = None

    @property
    def calls(self) -> list[Call]:
        source = [self.group.dgp] if self.group.dgp else []
        return [*source, *(call for item in self.wanted for call in (item.estimator, item.metric))]

    @cached_property
    def name(self) -> Name:
        """Tasks of one name can share their work. A key knows only the text of a user's file, and not its place."""
        files = frozenset(file for call in self.calls for file in call.files)
        return self.group.key, self.reps, self.preprocess, self.time_limit, files


def stack_size(group: Group) -> int:
    return max(1, STACK_BYTES // (8 * group.n * max(group.T, group.n)))


@cache
def _controller() -> ThreadpoolController:
    import scipy.linalg  # noqa: F401 (scipy brings its own BLAS, which must be loaded to be limited)

    return ThreadpoolController()


@contextmanager
def one_thread() -> Iterator[None]:
    """One BLAS thread, and no floating-point warnings: a score that is not finite is a counted failure."""
    with _controller().limit(limits=1), np.errstate(all="ignore"):
        yield


def sample(task: Task, truth: Truth, reps: list[int], view: View, on_panel: OnPanel | None = None) -> Sample:
    def streams(name: str) -> list[np.random.Generator]:
        return [generator(task.group, name, rep) for rep in reps]

    raw = complete = truth.stack(view.level)
    dgp, masks = task.group.dgp, []
    if view.gaps:
        masks.append([view.gaps.mask(generator(task.group, "gaps", rep), task.group.T, task.group.n) for rep in reps])
    if dgp and dgp.plugin and truth.draws[0].panel is not None:
        own = [np.isnan(draw.panel) for draw in truth.draws if draw.panel is not None]
        if np.any(own):
            masks.append(own)
            complete = truth.behind_the_gaps(view.level)
    if masks:
        raw = Gappy(np.where(np.any(masks, 0), np.nan, raw.dense()))
    simple = dgp is not None and dgp.declaration.simple
    level = 1.0 if view.level is None else view.level
    return Sample(
        raw,
        task.preprocess,
        truth=truth,
        streams=streams,
        direct=dgp is None,
        complete=complete,
        simple=simple,
        noise_level=level,
        on_panel=on_panel,
    )


def generator(group: Group, purpose: str, rep: int = 0) -> np.random.Generator:
    """A random stream, which depends on the seed, the design and the replication's index, and on nothing else."""
    design = group.dgp.stream if group.dgp else ""
    entropy = int(digest(group.seed, design, purpose, length=32), 16)
    return np.random.Generator(np.random.SFC64(np.random.SeedSequence(entropy, spawn_key=(rep,))))


def draw(group: Group, rep: int) -> Draw:
    """Replication `rep`, counted from 0, drawn without those before it."""
    if isinstance(group.source, Draw):
        return group.source
    return group.source.draw(generator(group, "draw", rep), partial(generator, group))
