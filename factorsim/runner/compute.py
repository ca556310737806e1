"""One chunk's work: draw stacks, estimate, score."""

import hashlib
from collections.abc import Mapping
from contextlib import suppress
from itertools import groupby

import numpy as np

from factorsim.arrays import Bools, Floats, widened
from factorsim.dgps.draw import Draw, Truth
from factorsim.errors import EstimationError
from factorsim.estimators.sample import Sample
from factorsim.runner.attempt import Attempts, Failed
from factorsim.runner.work import Task, Wanted, one_thread, sample, stack_size
from factorsim.store.chunks import Chunk, Scores
from factorsim.study.suitability import UNDECLARED_GAPS, declares_gaps


def _mark(draw: Draw) -> str:
    """Equal for two replications with the same noise, or else the same panel."""
    parts = (part for part in (draw.noise, draw.panel, draw.common, draw.factors) if part is not None and part.any())
    return hashlib.sha256(np.ascontiguousarray(next(parts, 0)).data).hexdigest()[:12]


class _Scorer:
    """A chunk's scores, filled in stack by stack."""

    def __init__(self, task: Task, attempts: Attempts) -> None:
        self.task, self._attempts = task, attempts
        self.quantities = {item.key: Scores(np.full(len(task.reps), np.nan)) for item in task.wanted}
        self.marks: dict[int, str] = {}

    def draw(self, reps: range) -> dict[int, Draw]:
        source, draws = self.task.group.source, {}
        if isinstance(source, Draw):
            return dict.fromkeys(reps, source)
        what = f"the DGP {source.label}{self.task.wanted[0].at}"
        if not source.plugin:  # a built-in seldom fails, and a step for each tiny panel would cost as much as its draw
            with suppress(Failed), self._attempts.step(what, reps, source):
                return {rep: self._attempts.draw(self.task.group, rep) for rep in reps}
        with source.watch(len(reps), self._attempts.on_panel) as watch:
            for rep in (reps[b] for b in watch.panels):
                try:
                    with self._attempts.step(what, [rep], source):
                        draws[rep] = self._attempts.draw(self.task.group, rep)
                except Failed as failed:
                    for scores in self.quantities.values():
                        scores.failures[rep] = str(failed)
        if source.plugin:
            self.marks |= {rep: _mark(draw) for rep, draw in draws.items()}
            for scores in self.quantities.values():
                self._flag(scores, list(reps), watch.flags)
        return draws

    def score(self, draws: dict[int, Draw], wanted: tuple[Wanted, ...]) -> None:
        """Score the stack at once; whatever fails is repeated panel by panel, to find the ones at fault."""
        reps, truth, again = list(draws), Truth(list(draws.values())), []
        for view, items in groupby(wanted, lambda item: item.view):
            data, tried = None, dict[str, Failed | None]()
            for item in items:
                try:
                    if data is None:
                        with self._attempts.step(f"the panels{item.at}", reps):
                            data = sample(self.task, truth, reps, view, self._attempts.on_panel)
                    self._score(item, reps, data, tried)
                except Failed as failed:
                    if len(reps) > 1:
                        again.append(item)
                    else:
                        self.quantities[item.key].failures[reps[0]] = str(failed)
                    if data and failed.__cause__ is None:  # cut off by the clock, perhaps halfway through a cache
                        data.release()
                        data, truth = None, Truth(list(draws.values()))
            if data:
                data.release()
            tried.clear()
        if again:
            for rep in reps:
                self.score({rep: draws[rep]}, tuple(again))

    def _score(self, item: Wanted, reps: list[int], data: Sample, tried: dict[str, Failed | None]) -> None:
        """`tried` has each estimator's outcome on these data, so that each metric does not try anew."""
        estimator, metric, scores = item.estimator, item.metric, self.quantities[item.key]
        if not metric.refits and estimator.key not in tried:
            try:
                with self._attempts.step(f"{item.label}{item.at}", reps, estimator):
                    self._attempts.estimate(estimator, data)
                tried[estimator.key] = None
            except Failed as failed:
                tried[estimator.key] = failed
                raise
        elif not metric.refits and (earlier := tried[estimator.key]):
            raise Failed(*earlier.args) from earlier
        with self._attempts.step(f"{metric.label} of {item.label}{item.at}", reps, estimator, metric):
            values, flags = self._attempts.score(metric, estimator, data)
            infinite = np.isinf(values).any() and not item.interval
            if infinite or np.isnan(values.reshape(len(reps), -1)).all(1).any():
                raise EstimationError("the score is not finite" if values.size else "the score is empty")
        self._record(scores, reps, values)
        self._flag(scores, reps, flags)
        if data.gaps is not None and not item.view.gaps and not declares_gaps(estimator):
            self._flag(scores, reps, {UNDECLARED_GAPS: data.gaps.sum((1, 2)) > 0})

    def _record(self, scores: Scores, reps: list[int], values: Floats) -> None:
        scores.values = widened(scores.values, values.shape[1:])
        scores.values[np.array(reps) - self.task.reps.start] = widened(values, scores.values.shape[1:])

    def _flag(self, scores: Scores, reps: list[int], flags: Mapping[str, Bools]) -> None:
        for name, raised in flags.items():
            column = scores.flags.setdefault(name, np.zeros(len(self.task.reps), bool))
            column[np.array(reps) - self.task.reps.start] = raised


def compute(task: Task, patience: float = float("inf")) -> Chunk:
    """After `patience` seconds it raises `Abandoned`."""
    scorer, size = _Scorer(task, Attempts(task.time_limit, patience)), stack_size(task.group)
    with one_thread():
        for first in range(0, len(task.reps), size):
            if draws := scorer.draw(task.reps[first : first + size]):
                scorer.score(draws, task.wanted)
            del draws
    marks = [scorer.marks.get(rep, "") for rep in task.reps] if scorer.marks else []
    return Chunk(task.group.key, task.reps.start, task.reps.stop, scorer.quantities, draws=marks)
