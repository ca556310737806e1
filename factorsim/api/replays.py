"""One replication of a study again, to look inside it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from factorsim import workflow
from factorsim.catalogue.adapters import truth_of
from factorsim.config.loader import Request
from factorsim.config.shipped import locate
from factorsim.dgps.draw import Draw
from factorsim.errors import InputError
from factorsim.estimators.estimate import Estimate
from factorsim.runner.deadline import TimeUp, within
from factorsim.runner.work import one_thread
from factorsim.store.manifest import read_manifest
from factorsim.study.labels import described
from factorsim.study.outline import Outline
from factorsim.study.study import Study, check_selection


@dataclass(frozen=True, repr=False)
class Replay:
    """One replication of one cell, computed again.

    Attributes
    ----------
    draw : Draw
        The panel before any preprocessing, with its truth.
    estimates : dict of Estimate
        What each estimator gave, by its label.
    errors : dict of Exception
        The errors of the estimators that gave nothing, by label.

    Examples
    --------
    >>> config = {"reps": 5, "dgp": {"name": "bai_ng", "T": 60, "n": 40, "r": 2}, "estimators": "er", "metrics": "mean"}
    >>> again = factorsim.run(config, jobs=1).replay(3)
    >>> again.draw.panel.shape, again.estimates["er"].count, again.errors
    ((60, 40), 2, {})
    """

    draw: Draw
    estimates: dict[str, Estimate]
    errors: dict[str, BaseException]

    def __repr__(self) -> str:
        return f"Replay(draw of shape {getattr(self.draw.panel, 'shape', None)}, {self.estimates | self.errors})"


def _home(config: str) -> Path:
    """The config's folder, where its methods lie. The manifest holds the config itself, whose file may be gone."""
    try:
        return locate(config)[0].parent
    except InputError:
        return Path(config).parent


def stored_study(folder: Path, outline: Outline) -> Study:
    """The study that the manifest holds, provided that its methods and data are still those that ran."""
    command = read_manifest(folder).command
    data = command[command.index("--data") + 1] if "--data" in command else None
    home = _home(command[0]) if command else Path()
    shown = {"published", "compare", "claims", "figures", "table", "ranking"}
    config = outline.config.model_dump(exclude=shown, exclude_defaults=True)
    study = workflow.load_study(Request(config, data=data, home=home))
    for what, then, now in (
        ("its DGP or its data", outline.cells, study.outline.cells),
        ("an estimator", outline.estimators, study.outline.estimators),
    ):
        if not {(one.position, one.key) for one in then} <= {(one.position, one.key) for one in now}:
            raise InputError(f"{folder}: {what} has changed since this run, so a replay would differ. Run it again.")
    return replace(study, outline=outline)


def replay_of(study: Study, rep: int, where: Mapping[str, Any]) -> Replay:
    outline = study.outline
    check_selection(outline.name, where, (), [cell.labels for cell in outline.cells], [])
    for held in study.objects:
        if held.changed:
            problem = f"something that {held.name} uses has changed since this run, so a replay would differ."
            raise InputError(f"{problem} Run it again.")
    estimates, errors = {}, dict[str, BaseException]()
    with one_thread():
        cell = workflow.only_cell(study, where, "where={{{}}}", "'{}': {!r}", ", ")
        data = workflow.sample_of(study, cell, rep)
        for entry in (entry for entry in outline.estimators if entry.key_in(cell)):
            label = described(entry.label, entry.axes)
            try:
                estimate = partial(study.call(entry, cell), data)
                estimates[label] = within(outline.config.time_limit, estimate).single(0)
            except (Exception, TimeUp) as error:
                errors[label] = error
        return Replay(truth_of(data, 0), estimates, errors)
