"""What a run consists of, as plain data. Reports need only this and the scores, never a method's code."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from pydantic import BaseModel, Field

from factorsim.catalogue.keys import digest
from factorsim.config.display import statistic_parts
from factorsim.config.schema import Config, MetricSpec
from factorsim.declare import Counted
from factorsim.params import Kind
from factorsim.study.labels import Labels, selects


class Cell(BaseModel):
    """`group` keys the draw, which cells that differ only in their noise level share."""

    position: int
    labels: Labels
    group: str
    key: str


class EstimatorEntry(BaseModel):
    position: int
    label: str
    axes: Labels
    key: str
    infeasible: bool
    shown: bool = True  # false for a baseline that --estimators left out
    counts: Counted | None = None  # as declared, where a ranking asks for it
    keys: dict[int, str] | None = None  # by the position of each cell in which it runs, if it differs between them

    def key_in(self, cell: Cell) -> str | None:
        """None where it does not run."""
        return self.key if self.keys is None else self.keys.get(cell.position)


class MetricEntry(BaseModel):
    position: int
    label: str
    axes: Labels
    key: str
    spec: int  # its place in the config's list of metrics
    kind: Kind
    index: tuple[str, ...]
    first: int
    best: Literal["low", "high"] | None = None  # as declared, where the table asks for it


def all_labels(cells: list[Cell], estimators: list[EstimatorEntry], metrics: list[MetricEntry]) -> list[Labels]:
    return [cell.labels for cell in cells] + [one.axes for one in estimators] + [one.axes for one in metrics]


@dataclass(frozen=True)
class Quantity:
    """One score per replication: a metric of an estimator in a cell."""

    cell: Cell
    estimator: EstimatorEntry
    metric: MetricEntry

    @cached_property
    def key(self) -> str:
        return digest(self.cell.key, self.estimator.key_in(self.cell), self.metric.key)

    @property
    def labels(self) -> Labels:
        axes = self.cell.labels | self.estimator.axes | self.metric.axes
        return axes | {"estimator": self.estimator.label, "metric": self.metric.label}


class Outline(BaseModel):
    """`identity` is shared by runs of one study, whatever their selection and number of replications."""

    name: str
    reading: str | None = None
    identity: str
    config: Config
    cells: list[Cell]
    estimators: list[EstimatorEntry] = Field(alias="methods")  # the stored spellings
    metrics: list[MetricEntry] = Field(alias="measures")
    published: list[dict[str, str]] = []
    notes: list[str] = []

    @property
    def simulated(self) -> bool:
        return self.config.simulated

    @property
    def axes(self) -> list[str]:
        """The summary's columns before `estimator` and `metric`, leaving aside the indices of vector scores."""
        labels = all_labels(self.cells, self.estimators, self.metrics)
        return list(dict.fromkeys(axis for each in labels for axis in each))

    def spec(self, metric: MetricEntry) -> MetricSpec:
        return self.config.metrics[metric.spec]

    def kind(self, metric: MetricEntry) -> Kind:
        """What the metric's values are, which its statistic can make other than its scores."""
        spec = self.spec(metric)
        statistic, _ = statistic_parts(spec.statistic)
        if spec.relative_to or metric.kind == "duration":
            return "real"
        if statistic in ("coverage", "rejection") or metric.kind == "tally":
            return "share"
        return metric.kind if statistic == "mean" else "real"

    @cached_property
    def intervals(self) -> set[str]:
        """The keys of the metrics whose coverage is reported."""
        return {one.key for one in self.metrics if statistic_parts(self.spec(one).statistic)[0] == "coverage"}

    def precision(self, metric: MetricEntry) -> float | None:
        """The standard error asked of its values. A duration has none, or the machine would decide when to stop."""
        asked = self.config.precision
        return None if metric.kind == "duration" else asked.get(metric.label) if isinstance(asked, dict) else asked

    def baseline(self, quantity: Quantity) -> Quantity | None:
        label = self.spec(quantity.metric).relative_to
        estimator = next((estimator for estimator in self.estimators if estimator.label == label), None)
        return None if estimator is None else Quantity(quantity.cell, estimator, quantity.metric)

    def reported(self, cell: Cell) -> Iterator[Quantity]:
        """A cell's rows in the summary. A baseline's ratio to itself is not one."""
        for estimator in self.estimators:
            for metric in self.metrics:
                spec = self.spec(metric)
                if (
                    estimator.shown
                    and estimator.key_in(cell)
                    and estimator.label != spec.relative_to
                    and estimator.label in (spec.only or [estimator.label])
                    and selects(spec.only_where, cell.labels | estimator.axes)
                ):
                    yield Quantity(cell, estimator, metric)

    def needed(self, cell: Cell) -> Iterator[Quantity]:
        """What runs in a cell: the quantities that it reports, and their baselines."""
        for quantity in self.reported(cell):
            yield quantity
            if baseline := self.baseline(quantity):
                yield baseline

    @cached_property
    def stored(self) -> dict[str, dict[str, Quantity]]:
        """Per group, the quantities that are needed, by key."""
        groups: dict[str, dict[str, Quantity]] = {}
        for cell in self.cells:
            for quantity in self.needed(cell):
                groups.setdefault(cell.group, {}).setdefault(quantity.key, quantity)
        return groups

    @cached_property
    def _by_cell(self) -> dict[str, dict[str, list[Quantity]]]:
        groups: dict[str, dict[str, list[Quantity]]] = {}
        for quantity in (quantity for group in self.stored.values() for quantity in group.values()):
            groups.setdefault(quantity.cell.group, {}).setdefault(quantity.cell.key, []).append(quantity)
        return groups

    def cells_of(self, group: str) -> list[Cell]:
        """Cells that differ only in their labels count once."""
        return [quantities[0].cell for quantities in self._by_cell[group].values()]

    def keys_of(self, cell: Cell) -> list[str]:
        return [quantity.key for quantity in self._by_cell.get(cell.group, {}).get(cell.key, [])]
