"""What a run consists of, as plain data. Reports need only this and the scores, never a method's code."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from pydantic import BaseModel

from factorsim.params import Kind
from factorsim.study.keys import Labels, digest
from factorsim.study.schema import Config, MetricSpec


class Cell(BaseModel):
    """`group` keys the draw, which cells that differ only in their noise level share."""

    position: int
    labels: Labels
    group: str
    key: str


class Method(BaseModel):
    position: int
    label: str
    axes: Labels
    key: str
    infeasible: bool
    shown: bool = True  # false for a baseline that --estimators left out


class Measure(BaseModel):
    position: int
    label: str
    axes: Labels
    key: str
    spec: int  # its place in the config's list of metrics
    kind: Kind
    index: tuple[str, ...]
    first: int


def all_labels(cells: list[Cell], methods: list[Method], measures: list[Measure]) -> list[Labels]:
    return [cell.labels for cell in cells] + [one.axes for one in methods] + [one.axes for one in measures]


@dataclass(frozen=True)
class Series:
    """One score per replication: a metric of an estimator in a cell."""

    cell: Cell
    method: Method
    measure: Measure

    @cached_property
    def key(self) -> str:
        return digest(self.cell.key, self.method.key, self.measure.key)

    @property
    def labels(self) -> Labels:
        axes = self.cell.labels | self.method.axes | self.measure.axes
        return axes | {"estimator": self.method.label, "metric": self.measure.label}


class Outline(BaseModel):
    """`identity` is shared by runs of one study, whatever their selection and number of replications."""

    name: str
    reading: str | None = None
    identity: str
    config: Config
    cells: list[Cell]
    methods: list[Method]
    measures: list[Measure]
    published: list[dict[str, str]] = []
    notes: list[str] = []

    @property
    def axes(self) -> list[str]:
        """The summary's columns before `estimator` and `metric`, leaving aside the indices of vector scores."""
        labels = all_labels(self.cells, self.methods, self.measures)
        return list(dict.fromkeys(axis for each in labels for axis in each))

    def spec(self, measure: Measure) -> MetricSpec:
        return self.config.metrics[measure.spec]

    def baseline(self, series: Series) -> Series | None:
        label = self.spec(series.measure).relative_to
        method = next((method for method in self.methods if method.label == label), None)
        return None if method is None else Series(series.cell, method, series.measure)

    def reported(self, cell: Cell) -> Iterator[Series]:
        """A cell's rows in the summary. A baseline's ratio to itself is not one."""
        for method in self.methods:
            for measure in self.measures:
                spec = self.spec(measure)
                if method.shown and method.label != spec.relative_to and method.label in (spec.only or [method.label]):
                    yield Series(cell, method, measure)

    @cached_property
    def stored(self) -> dict[str, dict[str, Series]]:
        """Per group, the series that the reported ones need."""
        groups: dict[str, dict[str, Series]] = {}
        for cell in self.cells:
            for series in self.reported(cell):
                for needed in filter(None, (series, self.baseline(series))):
                    groups.setdefault(cell.group, {}).setdefault(needed.key, needed)
        return groups
