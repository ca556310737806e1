"""One chunk's work: draw stacks, estimate, score."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from itertools import groupby

import numpy as np
from threadpoolctl import ThreadpoolController

from factorsim.arrays import Floats
from factorsim.catalogue.calls import Call, EstimatorCall, MetricCall
from factorsim.catalogue.plugins import explain
from factorsim.dgps.draw import Draw, Truth
from factorsim.errors import DesignError, EstimationError
from factorsim.estimators.sample import Sample
from factorsim.linalg.gappy import Gappy
from factorsim.params import Preprocess
from factorsim.runner import seeds
from factorsim.store.chunks import Chunk, Scores
from factorsim.study.study import Group, View

STACK_BYTES = 2**24
Name = tuple[str, range, str]  # tasks of one name work on the same samples


@dataclass(frozen=True)
class Wanted:
    """A quantity to compute."""

    key: str
    view: View
    estimator: EstimatorCall
    metric: MetricCall


@dataclass(frozen=True)
class Task:
    group: Group
    reps: range
    preprocess: Preprocess
    wanted: tuple[Wanted, ...]

    @property
    def name(self) -> Name:
        return self.group.key, self.reps, self.preprocess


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


def sample(task: Task, truth: Truth, reps: list[int], view: View) -> Sample:
    def streams(name: str) -> list[np.random.Generator]:
        return [seeds.generator(task.group, name, rep) for rep in reps]

    raw = complete = truth.stack(view.level)
    if view.gaps:
        masks = [seeds.gaps(task.group, view.gaps, rep) for rep in reps]
        raw = Gappy(np.where(masks, np.nan, complete.dense()))
    source = task.group.source
    simple = not isinstance(source, Draw) and source.declaration.simple
    return Sample(raw, task.preprocess, truth, streams, isinstance(source, Draw), complete, simple)


class _Sheet:
    """A chunk's scores, filled in stack by stack."""

    def __init__(self, task: Task) -> None:
        self.task = task
        self.quantities = {item.key: Scores(np.full(len(task.reps), np.nan)) for item in task.wanted}

    def draw(self, reps: range) -> dict[int, Draw]:
        draws, source = {}, self.task.group.source
        for rep in reps:
            try:
                draws[rep] = seeds.draw(self.task.group, rep)
            except (Exception, SystemExit) as error:
                for item in self.task.wanted:
                    self._fail(item, rep, error, [source] if isinstance(source, Call) else [])
        return draws

    def score(self, draws: dict[int, Draw], wanted: tuple[Wanted, ...]) -> None:
        """Score the stack at once; whatever raises is repeated panel by panel, to find the ones at fault."""
        reps, truth, again = list(draws), Truth(list(draws.values())), []
        for view, items in groupby(wanted, lambda item: item.view):
            data = None
            for item in items:
                try:
                    data = data or sample(self.task, truth, reps, view)
                    self._record(item, reps, item.metric.score(item.estimator, data), data)
                except (Exception, SystemExit) as error:
                    if len(reps) > 1:
                        again.append(item)
                    else:
                        self._fail(item, reps[0], error, [item.estimator, item.metric])
            if data:
                data.release()
        for rep in reps if again else []:
            self.score({rep: draws[rep]}, tuple(again))

    def _record(self, item: Wanted, reps: list[int], values: Floats, data: Sample) -> None:
        scores, rows = self.quantities[item.key], np.array(reps) - self.task.reps.start
        if np.isinf(values).any() or np.isnan(values.reshape(len(reps), -1)).all(1).any():
            raise EstimationError("the score is not finite")
        if values.shape[1:] != scores.values.shape[1:]:
            if not np.isnan(scores.values).all():
                raise EstimationError("the score's length changes between replications")
            scores.values = np.full((len(self.task.reps), *values.shape[1:]), np.nan)
        scores.values[rows] = values
        for name, raised in ({} if item.metric.refits else item.estimator(data).flags).items():
            scores.flags.setdefault(name, np.zeros(len(self.task.reps), bool))[rows] = raised

    def _fail(self, item: Wanted, rep: int, error: BaseException, calls: list[Call]) -> None:
        if isinstance(error, MemoryError):  # the machine's fault, not the replication's: nothing to store
            raise error
        ours = isinstance(error, EstimationError | DesignError)
        message = str(error) if ours else explain(error, [path for call in calls for path in call.files])
        self.quantities[item.key].failures[rep] = message[:500]


def compute(task: Task) -> Chunk:
    sheet, size = _Sheet(task), stack_size(task.group)
    with one_thread():
        for first in range(0, len(task.reps), size):
            if draws := sheet.draw(task.reps[first : first + size]):
                sheet.score(draws, task.wanted)
            del draws
    return Chunk(task.group.key, task.reps.start, task.reps.stop, sheet.quantities)
