"""Arranging a summary as the paper's table, before any output format."""

import math
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from string import Formatter

from factorsim.config.display import TableSpec
from factorsim.report.names import Heading, Names, Phrase, in_order, joined, varying, worded
from factorsim.report.summary import Row, RowKey, Summary, row_key
from factorsim.report.tables.best import winners
from factorsim.report.verdicts.compare import VERDICTS, Comparison, Verdict
from factorsim.study.labels import selects
from factorsim.study.outline import Outline

ROUNDING_ERROR = 1e-13  # a value below this is a computed zero


@dataclass(frozen=True)
class Entry:
    """One cell of the table, as text. `bold` has the spans of `ours` that are best.

    A cell of several values lists their standard errors, and takes the worst verdict.
    """

    ours: str = ""
    se: str = ""
    printed: str = ""
    verdict: str = ""
    bold: tuple[tuple[int, int], ...] = ()

    @property
    def mark(self) -> str:
        return VERDICTS[self.verdict].mark if self.verdict else ""

    def styled(self, escape: Callable[[str], str], bold: str) -> str:
        """`ours` in some markup, in which `bold` is a format such as <b>{}</b>."""
        cuts = [0, *(end for span in self.bold for end in span), len(self.ours)]
        pieces = (escape(self.ours[start:stop]) for start, stop in pairwise(cuts))
        return "".join(bold.format(piece) if i % 2 else piece for i, piece in enumerate(pieces))


@dataclass(frozen=True)
class Layout:
    """`notes` are the table's own: the config's sentences, and what bold means."""

    title: str
    row_axes: list[str]
    column_axes: list[str]
    rows: list[Heading]
    columns: list[Heading]
    entries: dict[tuple[Heading, Heading], Entry]
    label: str = ""
    notes: list[Phrase] = field(default_factory=list)
    spec: TableSpec = field(default_factory=TableSpec)

    @classmethod
    def of_records(
        cls, title: str, axis: str, records: dict[str, dict[str, str]], notes: Iterable[str] = ()
    ) -> "Layout":
        """A plain table. `records` has each row's texts by column, and `axis` stands over the rows' names."""
        entries: dict[tuple[Heading, Heading], Entry] = {
            ((row,), (column,)): Entry(text) for row, record in records.items() for column, text in record.items()
        }
        rows, columns = in_order(row for row, _ in entries), in_order(column for _, column in entries)
        return cls(title, [axis], [""], rows, columns, entries, notes=[Phrase(note) for note in notes])

    @property
    def has_se(self) -> bool:
        return any(entry.se for entry in self.entries.values())

    @property
    def marked(self) -> dict[str, Verdict]:
        """The verdicts that a legend must explain."""
        found = {entry.verdict for entry in self.entries.values() if entry.mark}
        return {name: verdict for name, verdict in VERDICTS.items() if name in found}

    def footer(self, notes: list[str], se: bool) -> list[Phrase]:
        """The table's own notes and the run's, for a format that shows standard errors or does not."""
        several = any("," in entry.se for entry in self.entries.values())
        where = "follow each entry in parentheses, in the order of its values" if several else "are in parentheses"
        errors = [f"Monte Carlo standard errors {where}."] if se and self.has_se else []
        return [Phrase(note) for note in (*self.notes, *errors, *notes)]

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

    def header(self, separator: str) -> list[str]:
        """The headings in one line."""
        return [*self.row_axes, *(str(joined(column, separator)) or "value" for column in self.columns)]

    def records(self) -> list[list[object]]:
        body = ([*row, *(entry.ours for entry in self.line(row))] for row in self.rows)
        return [[str(text) for text in record] for record in (self.header(" "), *body)]


def fixed(value: float, digits: int) -> str:
    return "n/a" if math.isnan(value) else f"{round(value, digits) + 0.0:.{digits}f}"


def short_digits(value: float) -> int:
    """The decimals that show two significant digits, up to six."""
    return min(max(1 - math.floor(math.log10(value)), 0), 6) if value > 0 else 0


def decimals(values: Iterable[float], *given: int | None, usual: int = 3) -> int:
    """The first that is given. Values that are all too small for the usual ones get three digits of the largest."""
    for digits in given:
        if digits is not None:
            return digits
    largest = max((abs(value) for value in values if math.isfinite(value)), default=0)
    tiny = ROUNDING_ERROR < largest < 10**-usual
    return 2 - math.floor(math.log10(largest)) if tiny else usual


def _digits(outline: Outline, rows: list[Row]) -> dict[str, int]:
    """Decimals by metric. Times span several powers of ten, so the shortest gets two significant digits."""
    digits = {}
    for metric in outline.metrics:
        spec, needed = outline.spec(metric), outline.config.table.digits
        values = [row.value.value for row in rows if row.labels["metric"] == metric.label]
        if metric.kind == "duration" and not spec.relative_to:
            needed = short_digits(min((time for time in values if time > 0), default=1))
        digits[metric.label] = decimals(values, spec.digits, needed)
    return digits


def _axes(table: TableSpec, summary: Summary, rows: list[Row], counts: list[str]) -> tuple[list[str], list[str]]:
    """The config's rows and columns. Any other axis that varies joins the rows, so no value is hidden.

    `counts` are the axes of the tallies, which papers lay across.
    """
    inner = ["estimator"] if table.cell else ["metric", "estimator"]
    present = {*inner, *(axis for row in rows for axis in row.labels if axis != "metric")}
    columns = table.columns
    across = [axis for axis in counts if axis in present and axis not in (table.rows or [])]
    if columns is None and across and not table.cell:
        columns = [axis for axis in ("metric", *across) if axis not in (table.rows or [])]
    elif columns is None:
        columns = [axis for axis in (inner if summary.axes else inner[:1]) if axis not in (table.rows or [])]
    stated = summary.axes if table.rows is None else table.rows
    row_axes = dict.fromkeys([*stated, *varying(rows, [*summary.axes, *inner])])
    down = [axis for axis in row_axes if axis in present and axis not in columns]
    if not down and "estimator" not in columns:
        down = ["estimator"]
    return down, [axis for axis in columns if axis in present]


@dataclass(frozen=True)
class _Filler:
    """Makes entries from the rows that share a cell of the table."""

    template: list[tuple[str, str | None]]  # literal text, and the metric that follows it
    digits: dict[str, int]
    compared: dict[RowKey, Comparison]
    best: set[RowKey]

    def entry(self, values: dict[str, Row]) -> Entry:
        ours, printed, errors, bold = "", "", [], []
        for text, metric in self.template or [("", next(iter(values)))]:
            ours, printed = ours + text, printed + text
            if metric is None:
                continue
            row, start = values.get(metric), len(ours)
            value, se = (row.value.value, row.value.se) if row else (math.nan, math.nan)
            ours += fixed(value, self.digits.get(metric, 0))
            errors.append(fixed(se, self.digits.get(metric, 0)))
            key = row_key(row) if row else None
            printed += (self.compared[key].printed if key in self.compared else "") or "n/a"
            if key in self.best:
                bold.append((start, len(ours)))
        compared = [self.compared[key] for key in map(row_key, values.values()) if key in self.compared]
        return Entry(
            ours,
            "" if set(errors) == {"n/a"} else ", ".join(errors),
            printed if any(one.printed for one in compared) else "",
            max((one.verdict for one in compared), key=lambda name: VERDICTS[name].severity, default=""),
            tuple(bold),
        )


def lay_out(outline: Outline, summary: Summary, comparisons: list[Comparison]) -> Layout:
    table, names = outline.config.table, Names(outline)
    template = [(text, metric) for text, metric, _, _ in Formatter().parse(table.cell or "")]
    where = table.where | ({"metric": [metric for _, metric in template]} if template else {})
    rows = [row for row in summary.rows if selects(where, row.labels)]
    if not rows:  # the selection left out all that the table shows
        table = table.model_copy(update={"rows": None, "columns": None, "cell": None})
        rows, template = summary.rows, []
    counts = dict.fromkeys((metric.index or ("k",))[0] for metric in outline.metrics if metric.kind == "tally")
    row_axes, column_axes = _axes(table, summary, rows, list(counts))
    best, best_notes = winners(outline, rows, column_axes if "estimator" in column_axes else row_axes)
    compared = {row_key(one.row): one for one in comparisons if one.row}
    filler = _Filler(template, _digits(outline, rows), compared, best)

    cells: dict[tuple[Heading, Heading], dict[str, Row]] = {}
    for row in rows:
        down = tuple(names.value(axis, row.labels.get(axis, "")) for axis in row_axes)
        across = tuple(names.heading(axis, row.labels.get(axis, "")) for axis in column_axes)
        cells.setdefault((down, across), {})[str(row.labels["metric"])] = row
    title = outline.config.title or outline.name
    return Layout(
        worded(table.caption or title, outline.config.title),
        [names.axis(axis) for axis in row_axes],
        [names.axis(axis) for axis in column_axes],
        in_order(down for down, _ in cells),
        in_order(across for _, across in cells),
        {key: filler.entry(values) for key, values in cells.items()},
        table.label or "tab:" + re.sub(r"[^A-Za-z0-9_.+-]", "-", outline.name),
        [*map(worded, table.notes), *best_notes],
        table,
    )
