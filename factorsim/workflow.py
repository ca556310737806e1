"""The steps that the command line and the Python interface share."""

from dataclasses import replace
from pathlib import Path

from factorsim.catalogue.plugins import explain
from factorsim.config.loader import Loaded, Request, load, validate
from factorsim.dgps.draw import Draw, Truth
from factorsim.errors import DesignError, InputError
from factorsim.report.outputs import write_report
from factorsim.report.run import Report, read_report
from factorsim.runner import memory, seeds
from factorsim.runner.execute import Run
from factorsim.runner.work import one_thread
from factorsim.store.manifest import begin, new_manifest
from factorsim.study.study import Study, build


def _observed(loaded: Loaded, file: str | None) -> tuple[Draw, tuple[str, ...]]:
    from factorsim.empirical.observed import as_draw, describe, load_panel  # simulations never need pandas
    from factorsim.empirical.options import PanelOptions

    given = dict(loaded.config.data or {})
    source = given.pop("source", "a panel")
    options = validate(PanelOptions, given, loaded.document, ("data",))
    if file is None:
        raise loaded.document.error(("data",), f"this study needs --data FILE, with {str(source).rstrip('.')}.")
    with one_thread():
        panel = load_panel(Path(file), options)
    return as_draw(panel), (f"Data: {Path(file).name}, {describe(panel).rstrip('.')}.", *panel.notes)


def load_study(request: Request) -> Study:
    loaded = load(request)
    if loaded.config.data is not None:
        return build(loaded, request, *_observed(loaded, request.data))
    if request.data is not None:
        raise InputError(
            f"{loaded.path}: --data is for configs with a `data` key; this one simulates. See `factorsim estimate`."
        )
    return build(loaded, request)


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
            truth = Truth([seeds.draw(group, rep)])
            return truth.single(0, truth.stack(study.level(cell)).dense()[0])
    except Exception as error:
        problem = str(error) if isinstance(error, DesignError) else explain(error, getattr(group.source, "files", []))
        raise study.document.error(("dgp",), f"replication {rep} cannot be drawn: {problem}.") from None
