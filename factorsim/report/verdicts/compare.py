"""Our values against the printed ones: a z-score and a verdict for each.

Where print cannot hold a value, our own full run of the study does. These references are in configs/reference/,
named after the printed table and the reading, and `python -m tools.reference` writes them. Like printed numbers, they
are only ever compared with.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from factorsim.config import shipped
from factorsim.config.published import NOT_LABELS
from factorsim.metrics.statistics import Value
from factorsim.report.csvfiles import read_records, take_numbers
from factorsim.report.designs import Pooled
from factorsim.report.summary import Row, Summary
from factorsim.report.verdicts.tolerance import MATCH_WITHIN, Tolerance, as_sample, tolerance_for
from factorsim.study.labels import label_text, selects
from factorsim.study.outline import Outline

STATISTICS = ("value", "se", "reps", "spread")
Place = frozenset[tuple[str, str]]


@dataclass(frozen=True)
class Reference:
    """`spread` is the standard deviation between designs, as a share of the value."""

    value: Value
    spread: float = math.nan


def reference_path(outline: Outline) -> Path:
    name = Path(outline.config.published or "").stem + (f"-{outline.reading}" if outline.reading else "")
    return shipped.FOLDER / "reference" / f"{name}.csv"


def identifying(outline: Outline, labels: Mapping[str, str], printed: str) -> dict[str, str]:
    """What a reference belongs to: one printed value, and on real data only the very panel that we ran."""
    panel = {} if outline.simulated else {"panel": outline.cells[0].group}
    return {**labels, "printed": printed, **panel}


def place(columns: Mapping[str, str]) -> Place:
    return frozenset((column, label_text(text)) for column, text in columns.items())


def read_references(outline: Outline) -> dict[Place, Reference]:
    path, found = reference_path(outline), {}
    records = read_records(path) if path.is_file() else []
    for record in records:
        value, se, reps, spread = take_numbers(record, STATISTICS)
        found[place(record)] = Reference(Value(value, se, int(reps)), spread)
    return found


@dataclass(frozen=True)
class Verdict:
    """How a verdict is shown. A table's cell of several values takes the one of highest `severity`."""

    severity: int
    mark: str  # in the terminal and in HTML; empty for an unmarked verdict
    latex: str
    color: str  # of points in a figure
    shade: str  # behind a marked cell
    legend: str


# In the order of the tallies and of the scoreboard's columns.
VERDICTS = {
    "match": Verdict(2, "", "", "#0072B2", "", "within three standard errors"),
    "within spread": Verdict(3, "^", r"$^\circ$", "#009E73", "#d9f0e8", "consistent with a design drawn once"),
    "close": Verdict(4, "~", r"$^\sim$", "#E69F00", "#fdf0d0", "within a stated tolerance"),
    "known": Verdict(5, "+", r"$^\dagger$", "#CC79A7", "#f3dcea", "a documented disagreement"),
    "too noisy": Verdict(6, "?", r"$^?$", "#56B4E9", "#dceefa", "its standard error is too wide to tell"),
    "mismatch": Verdict(7, "!", r"$^!$", "#D50000", "#ffc9c9", "any other disagreement"),
    "not comparable": Verdict(1, "", "", "#999999", "", "illegible, or excluded by the config"),
}


@dataclass(frozen=True)
class Comparison:
    """`excess` is the least |z| to anything that would be accepted, after allowing for rounding.

    `off` is the gap as a multiple of the printed value's size, and `reference` the value in our reference run.
    """

    labels: dict[str, str]
    row: Row | None
    printed: str
    verdict: str
    reason: str = ""
    z: float = math.nan
    excess: float = math.nan
    off: float = math.nan
    reference: float = math.nan
    gap: float = math.nan  # relative to the printed value, unless that is near 0

    @property
    def ours(self) -> float:
        return self.row.value.value if self.row else math.nan


def _judge(outline: Outline, found: Comparison, tolerance: Tolerance, reference: Reference | None) -> Comparison:
    """First against print. Then whatever excuses a value from print, the reference run must confirm."""
    assert found.row is not None
    rules, printed = outline.config.compare, float(found.printed)
    labels = dict.fromkeys(found.labels, "(none)") | found.row.labels
    ours, extra = as_sample(found.row)

    def against_print(value: Value, extra: float, spread: float) -> tuple[str, str, float]:
        excess = tolerance.excess(value, printed, rules.reps, extra)
        if excess <= MATCH_WITHIN:
            return "match", "", excess
        if spread > 0:
            excess = tolerance.excess(value, printed, rules.reps, math.hypot(extra, spread))
        if excess <= MATCH_WITHIN:
            return "within spread", VERDICTS["within spread"].legend, excess
        for close in rules.close:
            if selects(close.where, labels) and abs(value.value - printed) <= close.relative * abs(printed):
                return "close", close.reason, excess
        for known in rules.known:
            if selects(known.where, labels):
                return "known", known.reason, excess
        return "mismatch", "", excess

    shipped = reference.spread if reference else math.nan
    spread = found.row.spread if isinstance(found.row, Pooled) else shipped * abs(ours.value)
    verdict, reason, excess = against_print(ours, extra, spread)
    off, excused = abs(ours.value - printed), verdict in ("close", "known")
    if reference:
        kept = reference.value
        drift = tolerance.excess(ours, kept.value, kept.reps, extra)
        found, off = replace(found, reference=kept.value), min(off, abs(ours.value - kept.value))
        if verdict not in ("match", "mismatch") and drift > MATCH_WITHIN:
            verdict, reason, excess = "mismatch", f"it would be '{verdict}', but differs from our reference run", drift
        elif verdict == "mismatch" and against_print(kept, 0, shipped * abs(kept.value))[0] != "mismatch":
            excess = min(excess, drift)  # a value at the edge of its margin falls outside it in every other run
    if verdict != "mismatch" and (reference or not excused) and tolerance.too_noisy(ours, printed, extra):
        verdict, reason = "too noisy", VERDICTS["too noisy"].legend
    error = math.hypot(tolerance.error(ours, printed, rules.reps), extra)
    z = (ours.value - printed) / error if error else math.nan
    gap = abs(ours.value / printed - 1) if printed and not tolerance.is_near_zero(printed) else math.nan
    return replace(found, verdict=verdict, reason=reason, z=z, excess=excess, off=off / tolerance.size, gap=gap)


def _unjudged(outline: Outline, labels: dict[str, str], rows: list[Row], text: str) -> Comparison | None:
    """The verdict, where there is no distance to measure."""
    if len(rows) != 1:
        reason = f"does not join: {len(rows) or 'no'} values of ours have these labels"
        return Comparison(labels, None, text, "mismatch", reason, excess=math.inf)
    row, excluded = rows[0], outline.config.compare.not_comparable
    if not text or excluded:
        return Comparison(labels, row, text, "not comparable", excluded if text and excluded else "illegible")
    if math.isnan(row.value.value):
        return Comparison(labels, row, text, "mismatch", "no replication gave a value", excess=math.inf)
    if outline.simulated and math.isnan(row.value.se):
        return Comparison(labels, row, text, "not comparable", "too few replications for a standard error")
    return None


def _with_unseen_counts(outline: Outline, rows: list[Row]) -> list[Row]:
    """A tally has rows only for the counts that occurred. Any other count that is printed has a share of 0."""
    rows = list(rows)
    for label, axis in {one.label: (one.index or ("k",))[0] for one in outline.metrics if one.kind == "tally"}.items():
        own = [row for row in rows if row.labels["metric"] == label and axis in row.labels]
        printed = {label_text(entry.get(axis)) for entry in outline.published if entry["metric"] == label}
        unseen = printed - {label_text(row.labels[axis]) for row in own}
        for row in own:
            if row.labels[axis] == own[0].labels[axis]:  # every quantity has a row for each count that was seen
                none = Value(0 * row.value.value, 0 * row.value.se, row.value.reps)
                rows += [Row(row.labels | {axis: int(k)}, none, row.failed) for k in sorted(unseen) if k.isdecimal()]
    return rows


def compare(outline: Outline, summary: Summary) -> list[Comparison]:
    """One entry per printed value. One that joins no row of the summary, or several, has `row` None."""
    if not outline.published:
        return []
    columns = [column for column in outline.published[0] if column not in NOT_LABELS]
    ours: dict[tuple[str, ...], list[Row]] = {}
    for row in _with_unseen_counts(outline, summary.rows):
        ours.setdefault(tuple(label_text(row.labels.get(column)) for column in columns), []).append(row)
    printed: dict[str, list[float]] = {}
    for entry in outline.published:
        if entry["value"]:
            printed.setdefault(entry["metric"], []).append(float(entry["value"]))
    references = read_references(outline)
    comparisons = []
    for entry in outline.published:
        labels, text = {column: entry[column] for column in columns}, entry["value"]
        rows = ours.get(tuple(map(label_text, labels.values())), [])
        found = _unjudged(outline, labels, rows, text)
        if found is None:
            reference = references.get(place(identifying(outline, labels, text)))
            kept = reference.value if reference else None
            tolerance = tolerance_for(outline, entry, rows[0], printed[entry["metric"]], kept)
            found = _judge(outline, Comparison(labels, rows[0], text, ""), tolerance, reference)
        comparisons.append(found)
    return comparisons


def comparison_records(comparisons: list[Comparison]) -> list[list[object]]:
    axes = comparisons[0].labels if comparisons else ["estimator", "metric"]
    records: list[list[object]] = [[*axes, "ours", "se", "printed", "z", "verdict", "reason"]]
    for one in comparisons:
        se = one.row.value.se if one.row else math.nan
        records.append([*one.labels.values(), one.ours, se, one.printed, one.z, one.verdict, one.reason])
    return records
