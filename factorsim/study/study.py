"""A `Study`: an outline of what to compute, and the calls that compute it."""

import hashlib
from dataclasses import dataclass
from typing import Any

from factorsim.catalogue.calls import DgpCall, EstimatorCall, MetricCall
from factorsim.catalogue.keys import digest
from factorsim.config.document import Document
from factorsim.config.loader import Loaded, Request
from factorsim.config.published import read_published
from factorsim.config.resolver import Resolver
from factorsim.dgps.draw import Draw
from factorsim.errors import InputError, suggest
from factorsim.study import parts
from factorsim.study.labels import Labels, label_text, selects
from factorsim.study.outline import Cell, EstimatorEntry, MetricEntry, Outline, all_labels
from factorsim.study.parts import Part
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

    def level(self, cell: Cell) -> float | None:
        return self.cells[cell.position].level if self.cells else None


def _observed_group(observed: Draw, seed: int) -> Group:
    assert observed.panel is not None
    content = hashlib.sha256(observed.panel.tobytes()).hexdigest()
    T, n = observed.panel.shape
    return Group(
        digest(seed, content, T, {name: list(value) for name, value in observed.extras.items()}), T, n, seed, observed
    )


def _check_selection(
    name: str, where: dict[str, Any], wanted: tuple[str, ...], axes: list[Labels], labels: list[str]
) -> None:
    values: dict[str, dict[str, None]] = {}
    for each in axes:
        for axis, value in each.items():
            values.setdefault(axis, {})[label_text(value)] = None
    for axis, chosen in where.items():
        if axis not in values:
            raise InputError(f"{name}: --where {axis}: the study has no such axis. {suggest(axis, values)}")
        for value in chosen if isinstance(chosen, list) else [chosen]:
            if label_text(value) not in values[axis]:
                raise InputError(
                    f"{name}: --where {axis}={value} selects nothing. Choose from: {', '.join(values[axis])}."
                )
    for label in wanted:
        if label not in labels:
            raise InputError(
                f"{name}: --estimators: none is labelled '{label}'. {suggest(label, dict.fromkeys(labels))}"
            )


def build(loaded: Loaded, request: Request, observed: Draw | None = None, notes: tuple[str, ...] = ()) -> Study:
    """Expand, validate and select. `observed` is the panel of a config with `data`."""
    config, document = loaded.config.model_copy(update={"readings": {}}), loaded.document
    resolver = Resolver(document, loaded.path.parent)
    if observed is None:
        if config.dgp is None:
            raise document.error(("dgp",), "this key is required. Add it, or `data` for a study of a real panel.")
        designs = parts.cells(resolver, config)
        points = [
            (
                part.axes,
                Group(
                    digest(config.seed, part.call.key),
                    part.call.params["T"],
                    part.call.params["n"],
                    config.seed,
                    part.call,
                ),
                part.level,
            )
            for part in designs
        ]
    else:
        if config.dgp is not None or config.grid:
            raise document.error(("data",), "a study of a real panel has no `dgp` or `grid`. Remove them.")
        config.reps, designs = 1, []
        points = [({}, _observed_group(observed, config.seed), None)]
    taken = {axis for labels, _, _ in points for axis in labels}
    estimators = parts.estimators(resolver, config, taken)
    labels = [part.label for part in estimators]
    metrics = parts.metrics(resolver, config, labels, taken | {axis for part in estimators for axis in part.axes})
    if len(points) * len(estimators) * len(metrics) > MAX_QUANTITIES:
        raise document.error(("grid",), f"cells x estimators x metrics is above {MAX_QUANTITIES:,}. Split the study.")

    cells = [
        Cell(position=i, labels=axes, group=group.key, key=digest(group.key, level, config.preprocess))
        for i, (axes, group, level) in enumerate(points)
    ]
    estimator_entries = [
        EstimatorEntry(position=i, label=part.label, axes=part.axes, key=part.call.key, infeasible=part.call.infeasible)
        for i, part in enumerate(estimators)
    ]
    metric_entries = [
        MetricEntry(
            position=i,
            label=part.label,
            axes=part.axes,
            key=part.call.key,
            spec=int(part.place[1]),
            **vars(part.call.scale),
        )
        for i, part in enumerate(metrics)
    ]
    identity = digest([[each.model_dump() for each in kind] for kind in (cells, estimator_entries, metric_entries)])

    check_presentation(document, config, request, cells, estimator_entries, metric_entries)

    where = (config.quick.where if request.quick else {}) | dict(request.where)
    every_axes = all_labels(cells, estimator_entries, metric_entries)
    _check_selection(document.name, where, request.estimators, every_axes, labels)
    for entry in estimator_entries:
        entry.shown = entry.label in (request.estimators or labels) and selects(where, entry.axes)
    chosen_axes = taken & where.keys()
    baselines = {spec.relative_to for spec in config.metrics}
    printed_where = where | ({"estimator": list(request.estimators)} if request.estimators else {})
    outline = Outline(
        name=loaded.path.stem + (f"-{request.reading}" if request.reading else ""),
        reading=request.reading,
        identity=identity,
        config=config,
        cells=[cell for cell in cells if chosen_axes <= cell.labels.keys() and selects(where, cell.labels)],
        methods=[entry for entry in estimator_entries if entry.shown or entry.label in baselines],
        measures=[entry for entry in metric_entries if selects(where, entry.axes)],
        published=[row for row in read_published(loaded) if selects(printed_where, row)],
        notes=list(notes),
    )
    if not outline.stored:
        raise InputError(
            f"{document.name}: nothing is left to report. Widen --where or --estimators; "
            "a baseline has no row of its own in a relative metric."
        )
    groups = {group.key: group for _, group, _ in points if group.key in outline.stored}
    return Study(outline, request, document, groups, designs, estimators, metrics)
