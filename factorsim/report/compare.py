"""Our values against the printed ones: a z-score and a verdict for each."""

import math
from dataclasses import dataclass

from factorsim.params import Kind
from factorsim.report.summary import Row, Summary
from factorsim.study.labels import label_text, selects
from factorsim.study.outline import Outline

MATCH_WITHIN = 3  # standard errors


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
    "within spread": Verdict(3, "*", r"$^*$", "#009E73", "#d9f0e8", "consistent with a design drawn once"),
    "close": Verdict(4, "~", r"$^\sim$", "#E69F00", "#fdf0d0", "within a stated tolerance"),
    "known": Verdict(5, "+", r"$^\dagger$", "#CC79A7", "#f3dcea", "a documented disagreement"),
    "too noisy": Verdict(6, "?", r"$^?$", "#56B4E9", "#dceefa", "its standard error is too wide to tell"),
    "mismatch": Verdict(7, "!", r"$^!$", "#D50000", "#ffc9c9", "any other disagreement"),
    "not comparable": Verdict(1, "", "", "#999999", "", "illegible, or excluded by the config"),
}


@dataclass(frozen=True)
class Comparison:
    """`excess` is |z| after allowing for the rounding of the printed value."""

    labels: dict[str, str]
    row: Row | None
    printed: str
    verdict: str
    reason: str = ""
    z: float = math.nan
    excess: float = math.nan

    @property
    def ours(self) -> float:
        return self.row.value.value if self.row else math.nan

    @property
    def gap(self) -> float:
        """Relative to the printed value."""
        printed = float(self.printed or "nan")
        return abs(self.ours / printed - 1) if printed else math.nan


def standard_error(row: Row, printed: float, kind: Kind, paper_reps: int | None) -> float:
    """Of the difference, with the paper's Monte Carlo error where its number of replications is known.

    A share near 0 or 1 can have no spread in our sample, and so can a count. So the error is never taken
    below what the pooled mean implies: the binomial one for a share, and the least possible for a count.
    """
    reps, value, theirs = row.value.reps, row.value.value, 1 / paper_reps if paper_reps else 0
    pooled = (reps * value + paper_reps * printed) / (reps + paper_reps) if paper_reps else printed
    if kind in ("real", "count"):
        least = pooled % 1 * (1 - pooled % 1) if kind == "count" else 0
        return math.sqrt(max(row.value.se**2 * reps, least) * (1 / reps + theirs))
    whole = 100 if kind == "percent" else 1
    apart = value * (whole - value) / reps + printed * (whole - printed) * theirs
    return math.sqrt(max(apart, pooled * (whole - pooled) * (1 / reps + theirs)))


def _judge(outline: Outline, labels: dict[str, str], row: Row, entry: dict[str, str]) -> Comparison:
    rules, text, simulated = outline.config.compare, entry["value"], outline.config.data is None
    if not text or rules.not_comparable:
        return Comparison(labels, row, text, "not comparable", (text and rules.not_comparable) or "illegible")
    if math.isnan(row.value.value):
        return Comparison(labels, row, text, "mismatch", "no replication gave a value", excess=math.inf)
    if simulated and math.isnan(row.value.se):
        return Comparison(labels, row, text, "not comparable", "one replication has no standard error")

    printed, decimals = float(text), int(entry["decimals"])
    if rules.significant and printed:
        decimals = min(decimals, rules.significant - 1 - math.floor(math.log10(abs(printed))))
    rounding = 10.0**-decimals * (10 if entry.get("note") == "truncated" else 0.5)
    metric = next(one for one in outline.metrics if one.label == row.labels["metric"])
    spec = outline.spec(metric)
    kind = metric.kind if spec.statistic == "mean" and not spec.relative_to else "real"
    se = standard_error(row, printed, kind, rules.reps) if simulated else 0.0
    difference = row.value.value - printed
    beyond = max(abs(difference) - rounding * (1 + 1e-9), 0)
    excess = beyond / se if se else math.inf if beyond else 0.0

    verdict, reason = "match", ""
    if excess > MATCH_WITHIN:
        full = dict.fromkeys(labels, "(none)") | row.labels
        excuses = [
            *(
                ("close", one.reason)
                for one in rules.close
                if selects(one.where, full) and abs(difference) <= one.relative * abs(printed)
            ),
            *(("known", one.reason) for one in rules.known if selects(one.where, full)),
        ]
        verdict, reason = excuses[0] if excuses else ("mismatch", "")
    return Comparison(labels, row, text, verdict, reason, difference / se if se else math.nan, excess)


def compare(outline: Outline, summary: Summary) -> list[Comparison]:
    """One entry per printed value. One that joins no row of the summary, or several, has `row` None."""
    if not outline.published:
        return []
    columns = [column for column in outline.published[0] if column not in ("value", "note", "decimals")]
    ours: dict[tuple[str, ...], list[Row]] = {}
    for row in summary.rows:
        ours.setdefault(tuple(label_text(row.labels.get(column)) for column in columns), []).append(row)

    comparisons = []
    for entry in outline.published:
        labels = {column: entry[column] for column in columns}
        rows = ours.get(tuple(map(label_text, labels.values())), [])
        if len(rows) == 1:
            comparisons.append(_judge(outline, labels, rows[0], entry))
        else:
            reason = f"does not join: {len(rows) or 'no'} values of ours have these labels"
            comparisons.append(Comparison(labels, None, entry["value"], "mismatch", reason, excess=math.inf))
    return comparisons


def comparison_records(comparisons: list[Comparison]) -> list[list[object]]:
    header = [
        *(comparisons[0].labels if comparisons else ["estimator", "metric"]),
        "ours",
        "se",
        "printed",
        "z",
        "verdict",
        "reason",
    ]
    body = [
        [
            *one.labels.values(),
            one.ours,
            one.row.value.se if one.row else math.nan,
            one.printed,
            one.z,
            one.verdict,
            one.reason,
        ]
        for one in comparisons
    ]
    return [[*header], *body]
