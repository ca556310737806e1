"""Arranging a summary as the paper's table, before any output format."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby
from string import Formatter

from factorsim.config.display import as_text
from factorsim.report.compare import Comparison
from factorsim.report.summary import Row, Summary
from factorsim.study.labels import selects
from factorsim.study.outline import Outline

Heading = tuple[str, ...]
SEVERITY = ("", "not comparable", "match", "close", "known", "mismatch")


@dataclass(frozen=True)
class Entry:
    """One cell of the table, as text. A cell of several values takes the worst verdict."""

    ours: str = ""
    se: str = ""
    printed: str = ""
    verdict: str = ""


@dataclass(frozen=True)
class Layout:
    title: str
    row_axes: list[str]
    column_axes: list[str]
    rows: list[Heading]
    columns: list[Heading]
    entries: dict[tuple[Heading, Heading], Entry]

    def line(self, row: Heading) -> list[Entry]:
        return [self.entries.get((row, column), Entry()) for column in self.columns]

    def spans(self, level: int) -> list[tuple[str, int]]:
        """One header line: each label, with the number of columns under it."""
        return [(key[-1], len(list(run))) for key, run in groupby(self.columns, lambda column: column[: level + 1])]

    def stubs(self) -> list[list[str]]:
        """The rows' labels, left blank where they repeat the row above."""
        return [
            ["" if i and self.rows[i - 1][: j + 1] == row[: j + 1] else label for j, label in enumerate(row)]
            for i, row in enumerate(self.rows)
        ]

    def records(self) -> list[list[object]]:
        header: list[object] = [*self.row_axes, *(" ".join(filter(None, column)) or "value" for column in self.columns)]
        body: list[list[object]] = [[*row, *(entry.ours for entry in self.line(row))] for row in self.rows]
        return [header, *body]


class Names:
    """Labels as they are shown."""

    def __init__(self, outline: Outline) -> None:
        self._labels = {key: as_text(wording, key) for key, wording in outline.config.labels.items()}
        self._infeasible = {estimator.label for estimator in outline.estimators if estimator.infeasible}
        # With r: truth throughout, the mark would tell nothing apart.
        if all(estimator.infeasible for estimator in outline.estimators) and len(self._infeasible) > 1:
            self._infeasible = set()

    def axis(self, axis: str) -> str:
        return self._labels.get(axis, axis)

    def value(self, axis: str, value: object) -> str:
        text = self._labels.get(str(value), str(value))
        unmarked = axis == "estimator" and value in self._infeasible and "infeasible" not in text
        return f"{text} (infeasible)" if unmarked else text

    def heading(self, axis: str, value: object) -> str:
        """A value that must stand without its axis."""
        if value == "" or isinstance(value, str):
            return self.value(axis, value)
        return f"{self.axis(axis)} = {value}"


def in_order(keys: Iterable[Heading]) -> list[Heading]:
    """Distinct keys, grouped level by level in order of first appearance."""
    distinct = list(dict.fromkeys(keys))
    rank: dict[Heading, int] = {}
    for key in distinct:
        for length in range(len(key)):
            rank.setdefault(key[: length + 1], len(rank))
    return sorted(distinct, key=lambda key: [rank[key[: length + 1]] for length in range(len(key))])


def varying(rows: Sequence[Row], axes: Iterable[str]) -> list[str]:
    return [axis for axis in axes if len({row.labels.get(axis, "") for row in rows}) > 1]


def _number(value: float, digits: int) -> str:
    return "n/a" if math.isnan(value) else f"{round(value, digits) + 0.0:.{digits}f}"


def _axes(outline: Outline, summary: Summary, rows: list[Row]) -> tuple[list[str], list[str]]:
    """The config's rows and columns. Any other axis that varies joins the rows, so no value is hidden."""
    table = outline.config.table
    inner = ["estimator"] if table.cell else ["metric", "estimator"]
    present = {*inner, *(axis for row in rows for axis in row.labels if axis != "metric")}
    columns = table.columns
    if columns is None:
        columns = [axis for axis in (inner if summary.axes else inner[:1]) if axis not in (table.rows or [])]
    stated = summary.axes if table.rows is None else table.rows
    row_axes = dict.fromkeys([*stated, *varying(rows, [*summary.axes, *inner])])
    down = [axis for axis in row_axes if axis in present and axis not in columns]
    return down or ["estimator"] * ("estimator" not in columns), [axis for axis in columns if axis in present]


def lay_out(outline: Outline, summary: Summary, comparisons: list[Comparison]) -> Layout:
    table, names = outline.config.table, Names(outline)
    template = list(Formatter().parse(table.cell)) if table.cell else []
    where = table.where | ({"metric": [name for _, name, _, _ in template]} if template else {})
    rows = [row for row in summary.rows if selects(where, row.labels)]
    if not rows:  # the selection left out all that the table shows
        plain = outline.config.model_copy(update={"table": type(table)(digits=table.digits)})
        return lay_out(outline.model_copy(update={"config": plain}), summary, comparisons)
    row_axes, column_axes = _axes(outline, summary, rows)
    digits = {one.label: outline.spec(one).digits for one in outline.metrics}
    printed = {id(one.row): one for one in comparisons}

    def entry(values: dict[str, Row]) -> Entry:
        def filled(texts: dict[str, str]) -> str:
            if not template or not any(texts.values()):
                return next(iter(texts.values()))
            return "".join(text + ("" if name is None else texts.get(name) or "n/a") for text, name, _, _ in template)

        places = {name: table.digits if (given := digits[name]) is None else given for name in values}
        compared = {name: printed.get(id(row)) for name, row in values.items()}
        return Entry(
            filled({name: _number(row.value.value, places[name]) for name, row in values.items()}),
            filled(
                {
                    name: "" if math.isnan(row.value.se) else _number(row.value.se, places[name])
                    for name, row in values.items()
                }
            ),
            filled({name: one.printed if one else "" for name, one in compared.items()}),
            max((one.verdict if one else "" for one in compared.values()), key=SEVERITY.index),
        )

    cells: dict[tuple[Heading, Heading], dict[str, Row]] = {}
    for row in rows:
        down = tuple(names.value(axis, row.labels.get(axis, "")) for axis in row_axes)
        across = tuple(names.heading(axis, row.labels.get(axis, "")) for axis in column_axes)
        cells.setdefault((down, across), {})[str(row.labels["metric"])] = row
    return Layout(
        outline.config.title or outline.name,
        [names.axis(axis) for axis in row_axes],
        [names.axis(axis) for axis in column_axes],
        in_order(down for down, _ in cells),
        in_order(across for _, across in cells),
        {key: entry(values) for key, values in cells.items()},
    )
