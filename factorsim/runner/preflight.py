"""Refusing an impossible study before any long work."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NoReturn, cast

import numpy as np

from factorsim.config.document import Key
from factorsim.dgps.draw import Draw, Truth
from factorsim.errors import DesignError, require
from factorsim.estimators.sample import Sample
from factorsim.linalg import Blank, DataNeeded
from factorsim.runner import plan, seeds, work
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
    except DesignError as error:
        at = ", ".join(f"{axis}={value}" for axis, value in cell.labels.items())
        raise study.document.error(key, f"{who}{' at ' + at if at else ''}: {str(error).rstrip('.?')}.") from None
    except MemoryError:
        raise
    except (Exception, SystemExit):
        pass


def _first_cells(study: Study, by: Callable[[Group], Any]) -> list[tuple[Group, Cell]]:
    """The cheapest cell of each kind."""
    kinds: dict[Any, tuple[Group, Cell]] = {}
    for cell in sorted(study.outline.cells, key=lambda cell: plan.cost(study.groups[cell.group], 1)):
        kinds.setdefault(by(study.groups[cell.group]), (study.groups[cell.group], cell))
    return list(kinds.values())


def check_designs(study: Study) -> None:
    """Start every built-in method on every size without data. It stops where it would need numbers."""
    nothing = cast(Any, _NoRandomness)
    for group, cell in _first_cells(study, lambda group: group.key):
        if not isinstance(group.source, Draw) and group.source.plugin is None:
            with _refusing(study, study.cells[cell.position].place, cell, group.source.name):
                group.source.draw(nothing, lambda _: nothing)
    for cell in study.outline.cells:
        if gaps := study.view(cell).gaps:
            with _refusing(study, study.cells[cell.position].place, cell, "gaps"):
                gaps.mask(nothing, study.groups[cell.group].T, study.groups[cell.group].n)
    for group, cell in _first_cells(study, lambda group: (group.T, group.n)):
        for entry in study.outline.estimators:
            part = study.estimators[entry.position]
            with _refusing(study, part.place, cell, part.label):
                part.call(Sample(Blank(group.T, group.n), study.outline.config.preprocess, _NoTruth([Draw()])))


def try_one(study: Study) -> None:
    """Run a replication of each DGP's cheapest cell: that shows wrong shapes, and parts that do not fit together."""
    for group, cell in _first_cells(study, lambda group: getattr(group.source, "name", "")):
        quantities = [one for one in study.outline.stored[group.key].values() if one.cell.key == cell.key]
        data = None
        with work.one_thread():
            with _refusing(study, ("dgp",), cell, getattr(group.source, "name", "")):
                task = plan.task_for(study, group, range(1), quantities)
                data = work.sample(task, Truth([seeds.draw(group, 0)]), [0], study.view(cell))
                if getattr(group.source, "plugin", None):
                    again = Truth([seeds.draw(group, 0)]).stack(study.view(cell).level).dense()
                    require(
                        np.array_equal(again, data.complete.dense()),
                        "it cannot be redrawn; take all randomness from `rng`",
                    )
            if data is None:
                continue
            for one in quantities:
                estimator, metric = study.estimators[one.estimator.position], study.metrics[one.metric.position]
                if metric.call.refits and isinstance(group.source, Draw):
                    continue  # this would be the whole run
                with _refusing(study, estimator.place, cell, estimator.label):
                    estimator.call(data)
                with _refusing(study, metric.place, cell, f"{metric.label} cannot score {estimator.label}"):
                    metric.call.score(estimator.call, data)
            data.release()
