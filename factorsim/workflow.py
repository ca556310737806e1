"""The steps that the command line and the Python interface share."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from factorsim.catalogue.adapters import truth_of
from factorsim.catalogue.faults import failure
from factorsim.config.document import Key, plain
from factorsim.config.loader import Loaded, Request, load, validate
from factorsim.dgps.draw import Draw, Observed, Truth
from factorsim.errors import InputError, suggest
from factorsim.estimators.sample import Sample
from factorsim.report.outputs import write_report
from factorsim.report.run import Report, read_report
from factorsim.runner import memory, plan, work
from factorsim.runner.execute import Run
from factorsim.runner.work import one_thread, sample
from factorsim.store.files import locked
from factorsim.store.manifest import Manifest, begin, new_manifest
from factorsim.study.labels import selects
from factorsim.study.outline import Cell
from factorsim.study.study import Study, build
from factorsim.study.suitability import notices


class _Panels:
    """The real panels that a study names, each read once, and the notes on what was done to them."""

    def __init__(self, loaded: Loaded, data: str | Path | None) -> None:
        self._loaded, self._data = loaded, data
        self._read: dict[str, Draw] = {}
        self.notes: list[str] = []

    def draw(self, file: Any, given: dict[str, Any], key: Key) -> Draw:
        from factorsim.empirical.options import PanelOptions
        from factorsim.empirical.prepare.steps import as_draw, load_panel  # simulations never need pandas
        from factorsim.readers.panel import describe

        document, shared = self._loaded.document, dict(self._loaded.config.data or {})
        source = str(shared.pop("source", "a panel")).rstrip(".")
        validate(PanelOptions, shared, document, ("data",))
        options = validate(PanelOptions, shared | given, document, key)
        if self._data is None and file is None:
            fix = "" if self._loaded.config.data is not None else " Or name the file here, as in panel: my_panel.csv."
            raise document.error(key, f"this study needs --data FILE, with {source}.{fix}")
        where = self._source(file)
        if (name := f"{self._data or file} {options}") not in self._read:
            with one_thread():
                panel = load_panel(where, options)
            self._read[name] = as_draw(panel)
            shown = where.name if isinstance(where, Path) else "from Python"
            self.notes += [f"Data: {shown}, {describe(panel).rstrip('.')}.", *panel.notes]
        return self._read[name]

    def _source(self, file: Any) -> Any:
        """A path, or the DataFrame or array that a config from Python holds."""
        if self._data:
            return Path(self._data)
        if isinstance(file, list):
            return file
        held = self._loaded.document.objects.get(str(file))
        return held.function if held else self._loaded.path.parent / Path(str(file)).expanduser()

    def observed(self, file: Any, given: dict[str, Any], key: Key, own: list[str]) -> Observed:
        from factorsim.empirical.options import PanelOptions

        for name in given:
            if name in ("T", "n"):
                problem = "T and n are those of the panel. Remove it, or cut the panel with start, end or drop."
                raise self._loaded.document.error((*key, name), problem)
            if name not in PanelOptions.model_fields:
                problem = f"unknown key. {suggest(name, [*own, *PanelOptions.model_fields])}"
                raise self._loaded.document.error((*key, name), problem)
        return Observed(np.asarray(self.draw(file, given, key).panel))


def load_study(request: Request) -> Study:
    loaded = load(request)
    panels, config = _Panels(loaded, request.data), loaded.config
    empirical = config.data is not None and not config.simulated
    study = build(loaded, request, panels.observed, panels.draw(None, {}, ("data",)) if empirical else None)
    if config.data is not None and not panels.notes:
        raise loaded.document.error(("data",), "this DGP takes no real panel. Remove `data`, or `dgp` and `grid`.")
    if request.data is not None and not panels.notes:
        raise InputError(
            f"{loaded.path}: --data is for configs with a `data` key; this one simulates. See `factorsim estimate`."
        )
    study.outline.notes[:0] = panels.notes
    if not request.draw_only:
        study.outline.notes += notices(study)
    return study


def publish(folder: Path, manifest: Manifest) -> Report:
    """Write a run's report. Another run may use the folder too, so the manifest goes with it, under one lock."""
    with locked(folder):
        report = read_report(folder, manifest.study)
        begin(folder, manifest)
        write_report(report)
    return report


def finish(run: Run) -> Report:
    return publish(run.folder, new_manifest(run.study.outline, run.study.request.arguments()))


def only_cell(study: Study, where: Mapping[str, Any], *syntax: str) -> Cell:
    """The one cell that is selected. `syntax` shows how to select: the whole, one axis, and what joins them."""
    cells = [cell for cell in study.outline.cells if selects(where, cell.labels)]
    if not cells:
        raise InputError(f"{study.outline.name}: no cell has all of {dict(where)}. Choose one that the study ran.")
    cell, *others = cells
    if others:
        whole, one, joint = syntax
        free = [axis for axis, value in cell.labels.items() if any(other.labels.get(axis) != value for other in others)]
        example = whole.format(joint.join(one.format(axis, cell.labels[axis]) for axis in free))
        raise InputError(
            f"{study.document.name}: {len(cells)} cells are selected, and a draw comes from one. "
            f"Add, say, {example if free else 'an axis that tells them apart'}"
        )
    return cell


def sample_of(study: Study, cell: Cell, rep: int) -> Sample:
    """One replication of one cell, as the study's estimators get it."""
    rep = plain(rep)
    if not isinstance(rep, int) or rep < 0:
        raise InputError(f"--rep {rep}: give a whole number; replications are numbered from 0.")
    group = study.groups[cell.group]
    try:
        task = plan.task_for(study, group, range(rep, rep + 1), [])
        return sample(task, Truth([work.draw(group, rep)]), [rep], study.view(cell))
    except Exception as error:
        problem = failure(error, getattr(group.source, "files", []))
        raise study.document.error(("dgp",), f"replication {rep} cannot be drawn: {problem}.") from None


def draw_one(request: Request, rep: int) -> Draw:
    """One replication of the one cell that the request selects, before any preprocessing."""
    study = load_study(replace(request, estimators=(), reps=1, draw_only=True))
    cell = only_cell(study, {}, "{}", "--where {}={}", " ")
    memory.workers_that_fit(study)
    with one_thread():
        return truth_of(sample_of(study, cell, rep), 0)
