"""A `Study`: an outline of what to compute, and the calls that compute it."""

import hashlib
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from factorsim.catalogue.calls import DgpCall, EstimatorCall, MetricCall
from factorsim.catalogue.keys import digest
from factorsim.catalogue.user.objects import PythonObject
from factorsim.config.document import Document
from factorsim.config.loader import Loaded, Request
from factorsim.config.published import read_published, stray_column
from factorsim.config.resolver import Resolver
from factorsim.config.schema import Config
from factorsim.dgps.draw import Draw
from factorsim.dgps.gaps import Gaps
from factorsim.errors import InputError, suggest
from factorsim.study.cells import Reader, cells, parameters_of
from factorsim.study.estimators import Design, Part, expand_estimators, expand_metrics
from factorsim.study.labels import Labels, label_text, place_of, require_label, selects, values_by_axis
from factorsim.study.outline import Cell, EstimatorEntry, MetricEntry, Outline, all_labels
from factorsim.study.presentation import check_presentation

MAX_QUANTITIES = 1_000_000


@dataclass(frozen=True)
class Group:
    """The source of the panels of cells that share a draw: a DGP, or one observed panel."""

    key: str
    T: int
    n: int
    seed: int
    source: DgpCall | Draw

    @property
    def dgp(self) -> DgpCall | None:
        return None if isinstance(self.source, Draw) else self.source


class View(NamedTuple):
    """How a cell sees its group's draws: at which noise level, and through which gaps."""

    level: float | None = None
    gaps: Gaps | None = None


@dataclass(frozen=True)
class Study:
    """The lists of parts are indexed by the `position` of the outline's cells, estimators and metrics."""

    outline: Outline
    request: Request
    document: Document
    groups: dict[str, Group]
    cells: list[Part[DgpCall]]
    estimators: list[Part[EstimatorCall]]
    metrics: list[Part[MetricCall]]

    @property
    def objects(self) -> list[PythonObject]:
        """The functions and other objects that were handed over in Python."""
        parts: list[Part[Any]] = [*self.cells, *self.estimators, *self.metrics]
        return list(dict.fromkeys(one for part in parts for one in part.call.plugins if isinstance(one, PythonObject)))

    def call(self, entry: EstimatorEntry, cell: Cell) -> EstimatorCall:
        """The estimator as it runs in this cell. `Outline.needed` says which do."""
        part = self.estimators[entry.position]
        return part.call if part.calls is None else part.calls[cell.position]

    def view(self, cell: Cell) -> View:
        return View(self.cells[cell.position].level, self.cells[cell.position].gaps) if self.cells else View()


def _observed_group(observed: Draw, seed: int) -> Group:
    assert observed.panel is not None
    content = hashlib.sha256(observed.panel.tobytes()).hexdigest()
    T, n = observed.panel.shape
    extras = {name: list(value) for name, value in observed.extras.items()}
    return Group(digest(seed, content, T, extras), T, n, seed, observed)


def check_selection(
    name: str, where: Mapping[str, Any], wanted: tuple[str, ...], axes: list[Labels], labels: list[str]
) -> None:
    values = values_by_axis(axes)
    for axis, chosen in where.items():
        if axis not in values:
            raise InputError(f"{name}: --where {axis}: the study has no such axis. {suggest(axis, values)}")
        for value in chosen if isinstance(chosen, list) else [chosen]:
            if label_text(value) not in values[axis]:
                raise InputError(
                    f"{name}: --where {axis}={value} selects nothing. Choose from: {', '.join(values[axis])}."
                )
    for label in wanted:
        require_label(Document(f"{name}: --estimators"), (), "estimator", label, labels)


def _entries(
    config: Config,
    points: list[tuple[Part[DgpCall] | None, Group]],
    estimators: list[Part[EstimatorCall]],
    metrics: list[Part[MetricCall]],
) -> tuple[list[Cell], list[EstimatorEntry], list[MetricEntry]]:
    def cell(position: int, part: Part[DgpCall] | None, group: Group) -> Cell:
        level, gaps = (part.level, part.gaps) if part else (None, None)
        key = digest(group.key, level, config.preprocess, *filter(None, [gaps]))
        return Cell(position=position, labels=part.axes if part else {}, group=group.key, key=key)

    def shared(position: int, part: Part[Any]) -> dict[str, Any]:
        return {"position": position, "label": part.label, "axes": part.axes, "key": part.call.key}

    def nature(part: Part[EstimatorCall]) -> dict[str, Any]:
        counts = part.call.declaration.counts if config.ranking else None
        keys = None if part.calls is None else {position: call.key for position, call in part.calls.items()}
        return {"infeasible": part.call.infeasible, "counts": counts, "keys": keys}

    def scale(part: Part[MetricCall]) -> dict[str, Any]:
        facts = ["kind", "index", "first", *(["best"] if config.ranking or config.table.best is not False else [])]
        return {name: getattr(part.call.declaration, name) for name in facts}

    return (
        [cell(i, *point) for i, point in enumerate(points)],
        [EstimatorEntry(**shared(i, part), **nature(part)) for i, part in enumerate(estimators)],
        [MetricEntry(**shared(i, part), spec=int(part.place[1]), **scale(part)) for i, part in enumerate(metrics)],
    )


def _identity(entries: tuple[list[Any], ...]) -> str:
    """What later releases added to an entry is left out where it is unset, so that older shards still merge."""

    def stored(entry: Any) -> dict[str, Any]:
        return entry.model_dump(exclude={"best", "counts"}, exclude_none=True)

    return digest([[stored(entry) for entry in kind] for kind in entries])


def _require_baselines(outline: Outline, document: Document) -> None:
    if all(entry.keys is None for entry in outline.estimators):
        return
    for cell in outline.cells:
        for quantity in outline.reported(cell):
            baseline = outline.baseline(quantity)
            if baseline and not baseline.estimator.key_in(cell):
                raise document.error(
                    ("metrics", quantity.metric.spec, "relative_to"),
                    f"the baseline {baseline.estimator.label} does not run{place_of(cell.labels)}, where "
                    f"{quantity.estimator.label} needs it. Widen its `only_where`, or give this metric one too.",
                )


def _unscored(outline: Outline) -> list[str]:
    specs = outline.config.metrics
    left_out = (
        entry.label
        for entry in outline.estimators
        if all(spec.only and entry.label not in (*spec.only, spec.relative_to) for spec in specs)
    )
    return [
        f"{label} has no values, since no metric's `only` names it. Add it there." for label in dict.fromkeys(left_out)
    ]


def _selected(whole: Outline, request: Request, name: str) -> Outline:
    """The outline that --where, --estimators and --quick leave."""
    where = (whole.config.quick.where if request.quick else {}) | dict(request.where)
    labels = [entry.label for entry in whole.estimators]
    check_selection(name, where, request.estimators, all_labels(whole.cells, whole.estimators, whole.metrics), labels)
    for entry in whole.estimators:
        entry.shown = entry.label in (request.estimators or labels) and selects(where, entry.axes)
    axes = {axis for cell in whole.cells for axis in cell.labels} & where.keys()
    baselines = {spec.relative_to for spec in whole.config.metrics}
    printed_where = where | ({"estimator": list(request.estimators)} if request.estimators else {})
    outline = whole.model_copy(
        update={
            "cells": [cell for cell in whole.cells if axes <= cell.labels.keys() and selects(where, cell.labels)],
            "estimators": [entry for entry in whole.estimators if entry.shown or entry.label in baselines],
            "metrics": [entry for entry in whole.metrics if selects(where, entry.axes)],
            "published": [row for row in whole.published if selects(printed_where, row)],
        }
    )
    if not outline.stored:
        if problems := _unscored(outline):
            raise InputError(f"{name}: {problems[0]}")
        raise InputError(
            f"{name}: nothing is left to report. Widen --where or --estimators; "
            "a baseline has no row of its own in a relative metric."
        )
    return outline


def build(
    loaded: Loaded, request: Request, read: Reader, observed: Draw | None = None, twins: Collection[str] = ()
) -> Study:
    """Expand, validate and select. `observed` is the panel of a config with `data` and no DGP."""
    config, document = loaded.config.model_copy(update={"readings": {}}), loaded.document
    resolver = Resolver(document, loaded.path.parent, twins)
    points: list[tuple[Part[DgpCall] | None, Group]]
    if observed is None:
        if config.dgp is None:
            raise document.error(("dgp",), "this key is required. Add it, or `data` for a study of a real panel.")
        designs = cells(resolver, config, read)
        points = [
            (part, Group(digest(config.seed, part.call.key), *part.call.shape, config.seed, part.call))
            for part in designs
        ]
    else:
        if config.grid or config.hold:
            raise document.error(("data",), "a study of a real panel has no `grid` or `hold`. Remove them.")
        config.reps, config.precision, designs = 1, None, []
        points = [(None, _observed_group(observed, config.seed))]
    taken = {axis for part in designs for axis in part.axes}
    each: list[Design] = [
        (part.axes, parameters_of(part)) if part else ({}, {"T": group.T, "n": group.n}) for part, group in points
    ]
    estimators = expand_estimators(resolver, config, taken, each)
    labels = [part.label for part in estimators]
    metrics = expand_metrics(resolver, config, labels, taken | {axis for part in estimators for axis in part.axes})
    if resolver.twins():
        return build(loaded, request, read, observed, resolver.twins())
    if len(points) * len(estimators) * len(metrics) > MAX_QUANTITIES:
        raise document.error(("grid",), f"cells x estimators x metrics is above {MAX_QUANTITIES:,}. Split the study.")

    entries = _entries(config, points, estimators, metrics)
    limits = [((*part.place, "only_where"), part.only_where) for part in estimators]
    axes = check_presentation(document, config, request, *entries, limits)
    published, notes = read_published(loaded), list(loaded.notes)
    if problem := stray_column(published, axes):
        if not request.reading and request.settings.keys() <= {"published"}:  # or a change may have removed the axis
            raise document.error(("published",), f"{config.published}, {problem}")
        notes.append(f"Warning: {config.published}, {problem}")
    whole = Outline(
        name=(config.name or loaded.path.stem) + (f"-{request.reading}" if request.reading else ""),
        reading=request.reading,
        identity=_identity(entries),
        config=config,
        cells=entries[0],
        methods=entries[1],
        measures=entries[2],
        published=published,
    )
    _require_baselines(whole, document)
    outline = _selected(whole, request, document.name)
    outline.notes = [*notes, *dict.fromkeys(resolver.doubts), *_unscored(outline)]
    groups = {group.key: group for _, group in points if group.key in outline.stored}
    return Study(outline, request, document, groups, designs, estimators, metrics)
