"""Refusing an impossible study before any long work."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NoReturn, cast

import numpy as np

from factorsim.config.document import Key
from factorsim.dgps.draw import Draw, Truth
from factorsim.errors import DesignError, RunError, require
from factorsim.estimators.sample import Sample
from factorsim.linalg import Blank, DataNeeded
from factorsim.runner import plan, work
from factorsim.runner.attempt import Attempts, Failed
from factorsim.runner.signals import stoppable
from factorsim.study.labels import described, place_of
from factorsim.study.outline import Cell
from factorsim.study.study import Group, Study


class _NoTruth(Truth):
    def _stacked(self, name: str, values: Sequence[Any]) -> NoReturn:
        raise DataNeeded


class _NoRandomness:
    def __getattr__(self, name: str) -> NoReturn:
        raise DataNeeded


@contextmanager
def _refusing(study: Study, key: Key, cell: Cell, who: str) -> Iterator[None]:
    """A design error stops the study. Any other is one replication's failure, for the run to count."""
    try:
        yield
    except (RunError, MemoryError):
        raise
    except (Exception, SystemExit) as error:
        cause = error.__cause__ if isinstance(error, Failed) else error
        if isinstance(cause, DesignError):
            raise study.document.error(key, f"{who}{place_of(cell.labels)}: {str(cause).rstrip('.?')}.") from None


def _first_cells(study: Study, by: Callable[[Group, Cell], Any]) -> list[tuple[Group, Cell]]:
    """The cheapest cell of each kind. Cells in which other estimators or metrics run are of another kind."""
    kinds: dict[Any, tuple[Group, Cell]] = {}
    cells = [(study.groups[cell.group], cell) for cell in study.outline.cells if study.outline.keys_of(cell)]
    for group, cell in sorted(cells, key=lambda pair: plan.cost(pair[0], 1)):
        running = frozenset((one.estimator.position, one.metric.position) for one in study.outline.needed(cell))
        kinds.setdefault((by(group, cell), running), (group, cell))
    return list(kinds.values())


def check_designs(study: Study) -> None:
    """Start every built-in method on every size without data. It stops where it would need numbers."""
    nothing = cast(Any, _NoRandomness)

    def keys(cell: Cell) -> tuple[str | None, ...]:
        return tuple(entry.key_in(cell) for entry in study.outline.estimators)

    for group, cell in _first_cells(study, lambda group, cell: (group.key, study.view(cell).gaps)):
        if group.dgp and not group.dgp.plugin:
            with _refusing(study, study.cells[cell.position].place, cell, group.dgp.name):
                group.dgp.draw(nothing, lambda _: nothing)
        if gaps := study.view(cell).gaps:
            with _refusing(study, study.cells[cell.position].place, cell, "gaps"):
                gaps.mask(nothing, group.T, group.n)
    for group, cell in _first_cells(study, lambda group, cell: (group.T, group.n, keys(cell))):
        for entry in {one.estimator.position: one.estimator for one in study.outline.needed(cell)}.values():
            blank = Sample(Blank(group.T, group.n), study.outline.config.preprocess, truth=_NoTruth([Draw()]))
            with _refusing(study, study.estimators[entry.position].place, cell, entry.label):
                study.call(entry, cell)(blank)


def _try_draw(study: Study, task: work.Task, cell: Cell, attempts: Attempts) -> Sample | None:
    """The cell's first panel, unless the DGP fails on it."""
    dgp = task.group.dgp
    if dgp is None:
        return work.sample(task, Truth([attempts.draw(task.group, 0)]), [0], study.view(cell), attempts.on_panel)
    step = attempts.step(f"the DGP {dgp.label}{place_of(cell.labels)}", [0], dgp)
    with _refusing(study, ("dgp",), cell, dgp.name), step:
        with dgp.watch(2, attempts.on_panel):  # its warnings are for the run to count
            draws = [attempts.draw(task.group, 0) for _ in range(2 if dgp.plugin else 1)]
        data, *again = (work.sample(task, Truth([draw]), [0], study.view(cell), attempts.on_panel) for draw in draws)
        same = all(np.array_equal(other.complete.dense(), data.complete.dense(), equal_nan=True) for other in again)
        require(same, "it cannot be redrawn; take all randomness from `rng`")
        return data
    return None


def _try_cell(study: Study, group: Group, cell: Cell) -> None:
    quantities = [study.outline.stored[group.key][key] for key in study.outline.keys_of(cell)]
    task, at = plan.task_for(study, group, range(1), quantities), place_of(cell.labels)
    attempts = Attempts(task.time_limit)
    data, step, broken = _try_draw(study, task, cell, attempts), attempts.step, set()
    if data is None:
        return
    for one in quantities:
        estimator, metric = study.call(one.estimator, one.cell), study.metrics[one.metric.position]
        if estimator.key in broken or (metric.call.refits and not group.dgp):  # that would be the whole run
            continue
        label, calls = one.estimator.label, (estimator, metric.call)
        who = f"{described(label, one.estimator.axes)}{at}"
        broken.add(estimator.key)
        with _refusing(study, study.estimators[one.estimator.position].place, cell, label), step(who, [0], *calls):
            attempts.estimate(estimator, data)
            broken.remove(estimator.key)
        if estimator.key not in broken:
            refusal = _refusing(study, metric.place, cell, f"{metric.label} cannot score {label}")
            with refusal, step(f"{metric.label} of {who}", [0], *calls):
                attempts.score(metric.call, estimator, data)
    data.release()


def try_one(study: Study) -> None:
    """Run a replication of each DGP's cheapest cell: that shows wrong shapes, and parts that do not fit together."""

    def kind(group: Group, cell: Cell) -> tuple[Any, Any]:
        return getattr(group.dgp, "name", None), getattr(study.view(cell).gaps, "gaps", None)

    with stoppable(), work.one_thread():
        for group, cell in _first_cells(study, kind):
            _try_cell(study, group, cell)
