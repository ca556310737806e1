"""The steps that the command line and the Python interface share."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from factorsim.catalogue.adapters import truth_of
from factorsim.catalogue.plugins import explain
from factorsim.config.document import Key
from factorsim.config.loader import Loaded, Request, load, validate
from factorsim.dgps.draw import Draw, Observed, Truth
from factorsim.errors import DesignError, InputError
from factorsim.report.outputs import write_report
from factorsim.report.run import Report, read_report
from factorsim.runner import memory, plan, seeds
from factorsim.runner.execute import Run
from factorsim.runner.work import one_thread, sample
from factorsim.store.manifest import begin, new_manifest
from factorsim.study.study import Study, build


class _Panels:
    """The real panels that a study names, each read once, and the notes on what was done to them."""

    def __init__(self, loaded: Loaded, data: str | None) -> None:
        self._loaded, self._data = loaded, data
        self._read: dict[str, Draw] = {}
        self.notes: list[str] = []

    def draw(self, file: Any, given: dict[str, Any], key: Key) -> Draw:
        from factorsim.empirical.observed import as_draw, describe, load_panel  # simulations never need pandas
        from factorsim.empirical.options import PanelOptions

        document, shared = self._loaded.document, dict(self._loaded.config.data or {})
        source = str(shared.pop("source", "a panel")).rstrip(".")
        validate(PanelOptions, shared, document, ("data",))
        options = validate(PanelOptions, shared | given, document, key)
        if self._data is None and not isinstance(file, str):
            raise document.error(key, f"this study needs --data FILE, with {source}.")
        path = Path(self._data) if self._data else self._loaded.path.parent / Path(file).expanduser()
        if (name := f"{path} {options}") not in self._read:
            with one_thread():
                panel = load_panel(path, options)
            self._read[name] = as_draw(panel)
            self.notes += [f"Data: {path.name}, {describe(panel).rstrip('.')}.", *panel.notes]
        return self._read[name]

    def observed(self, file: Any, given: dict[str, Any], key: Key) -> Observed:
        return Observed(np.asarray(self.draw(file, given, key).panel))


def load_study(request: Request) -> Study:
    loaded = load(request)
    panels, config = _Panels(loaded, request.data), loaded.config
    empirical = config.data is not None and config.dgp is None
    study = build(loaded, request, panels.observed, panels.draw(None, {}, ("data",)) if empirical else None)
    if config.data is not None and not panels.notes:
        raise loaded.document.error(("data",), "this DGP takes no real panel. Remove `data`, or `dgp` and `grid`.")
    if request.data is not None and not panels.notes:
        raise InputError(
            f"{loaded.path}: --data is for configs with a `data` key; this one simulates. See `factorsim estimate`."
        )
    study.outline.notes[:0] = panels.notes
    return study


def finish(run: Run) -> Report:
    """Write a finished run's report. Another run may have used the folder meanwhile, so the manifest goes with it."""
    report = read_report(run.folder, run.study.outline)
    begin(run.folder, new_manifest(run.study.outline, run.study.request.arguments()))
    write_report(report)
    return report


def draw_one(request: Request, rep: int) -> Draw:
    """One replication of the one cell that the request selects, before any preprocessing."""
    study = load_study(replace(request, estimators=()))
    name, (cell, *others) = study.document.name, study.outline.cells
    if others:
        free = [axis for axis, value in cell.labels.items() if any(other.labels.get(axis) != value for other in others)]
        example = " ".join(f"--where {axis}={cell.labels[axis]}" for axis in free) or "an axis that tells them apart"
        raise InputError(
            f"{name}: {len(others) + 1} cells are selected, and a draw comes from one. Add, say, {example}"
        )
    if rep < 0:
        raise InputError(f"--rep {rep}: replications are numbered from 0.")
    memory.workers_that_fit(study)
    group = study.groups[cell.group]
    try:
        with one_thread():
            task = plan.task_for(study, group, range(rep, rep + 1), [])
            return truth_of(sample(task, Truth([seeds.draw(group, rep)]), [rep], study.view(cell)), 0)
    except Exception as error:
        problem = str(error) if isinstance(error, DesignError) else explain(error, getattr(group.source, "files", []))
        raise study.document.error(("dgp",), f"replication {rep} cannot be drawn: {problem}.") from None
