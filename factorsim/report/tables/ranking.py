"""League tables in words: as a layout for the terminal, LaTeX, Markdown and HTML, and as records for CSV."""

import math
from dataclasses import replace

from factorsim.declare import COUNTED
from factorsim.report.names import Names, Phrase, joined
from factorsim.report.ranking import Ranking, Standing, failures_are_misses
from factorsim.report.tables.best import describe_test
from factorsim.report.tables.layout import Entry, Layout, decimals, fixed, short_digits
from factorsim.study.labels import Labels, spelled
from factorsim.study.outline import Outline


def _headings(labels: Labels, names: Names) -> Phrase:
    return joined(names.heading(axis, value) for axis, value in labels.items())


def entrant(standing: Standing, names: Names) -> Phrase:
    return joined([names.value("estimator", standing.estimator.label), _headings(standing.estimator.axes, names)])


def title(ranking: Ranking, names: Names) -> Phrase:
    who = f"Rules that count {COUNTED[ranking.counts]}" if ranking.counts else "Estimators"
    distance = "" if isinstance(ranking.aim, str) else f"the distance from {ranking.aim:g} of "
    cells = f" over {len(ranking.cells)} cells" if len(ranking.cells) > 1 else ""
    among = Phrase(" (", _headings(ranking.among, names), ")") if ranking.among else ""
    return Phrase(f"{who}, ranked by {distance}", names.value("metric", ranking.metric.label), cells, among)


def _worst_cell(standing: Standing, ranking: Ranking) -> Labels:
    """Its labels, on the axes along which the ranked cells differ."""
    labels = standing.worst.cell.labels.items()
    return {axis: value for axis, value in labels if any(cell.labels.get(axis) != value for cell in ranking.cells)}


def digits(ranking: Ranking, outline: Outline) -> int:
    means = (one.mean for one in ranking.standings)
    return decimals(means, outline.spec(ranking.metric).digits, outline.config.table.digits)


def _uncertainty(ranking: Ranking, outline: Outline, names: Names) -> list[str]:
    """The notes on the standard errors and on bold."""
    designs, notes = ranking.designs, list[str]()
    across = ["across replications"] if outline.simulated else []
    if designs.number > 1:
        units = Phrase("values of ", names.axis(designs.axis)) if designs.axis else "cells"
        notes.append(
            Phrase(f"s.e. is across replications, and design s.e. across the {designs.number} ", units, " as designs.")
        )
        across.insert(0, "across designs")
    else:
        notes.append("There is one design, so there is no standard error across designs.")
    rivals = [one for one in ranking.standings if one.tied is not None]
    if rivals:
        test = describe_test(paired=True, rivals=len(rivals) - 1)
        ties = f"those that {test} cannot tell from it {' or '.join(across)}" if across else "its equals"
        notes.append(f"Bold marks the leader and its ties: {ties}.")
        if outline.simulated and any(score.archived for one in rivals for score in one.scores):
            notes.append("The run has no chunks, so the test across replications is unpaired.")
    return notes


def ranking_layout(ranking: Ranking, outline: Outline, warnings: list[str]) -> Layout:
    names, places = Names(outline), digits(ranking, outline)
    lines: dict[str, dict[str, str]] = {}
    for one in ranking.standings:
        line = {"rank": str(one.rank or "-"), "mean": fixed(one.mean, places), "s.e.": fixed(one.se, places + 1)}
        if ranking.designs.number > 1:
            line["design s.e."] = fixed(one.se_designs, places + 1)
        if len(ranking.cells) > 1:
            line["worst"] = fixed(one.worst.value, places)
            line["worst s.e."] = fixed(one.worst.estimate.se, places + 1)
            line["worst cell"] = _headings(_worst_cell(one, ranking), names)
        line["failed, %"] = fixed(100 * one.failed, short_digits(100 * one.failed))
        if ranking.cost:
            line[names.value("metric", ranking.cost)] = fixed(one.cost, short_digits(one.cost))
        lines[entrant(one, names)] = line

    notes = [*warnings, *_uncertainty(ranking, outline, names)]
    if any(one.failed for one in ranking.standings):
        misses = failures_are_misses(outline, ranking)
        notes.append(f"A failed replication {'counts as a miss' if misses else 'is left out of the mean'}.")
    if any(one.rank is None for one in ranking.standings):
        notes.append("An estimator has no rank if it uses the truth, or lacks a value in some cell.")
    if any(one.bounded for one in ranking.standings):
        notes.append("Cells share their draws and the run has no chunks, so the standard errors are upper bounds.")
    layout = Layout.of_records(title(ranking, names), names.axis("estimator"), lines, notes)
    entries = dict(layout.entries)
    for name in (entrant(one, names) for one in ranking.standings if one.tied):
        mean = lines[name]["mean"]
        entries[(name,), ("mean",)] = Entry(mean, bold=((0, len(mean)),))
    return replace(layout, entries=entries)


def ranking_records(rankings: list[Ranking]) -> list[list[object]]:
    """The header and rows of ranking.csv, at full precision and under the config's own names."""
    detail = [*dict.fromkeys(key for ranking in rankings for one in ranking.standings for key in one.detail)]
    header: list[object] = ["metric", "among", "counts", "rank", "estimator", "variant", "mean", "se", "worst"]
    header += ["worst_cell", "failed", "cost", *(f"{axis}={value}" for axis, value in detail)]
    records = [[*header, "se_designs", "designs", "worst_se", "tied"]]
    for ranking in rankings:
        contest = [ranking.metric.label, spelled(ranking.among), ranking.counts or ""]
        for one in ranking.standings:
            who = [one.rank or math.nan, one.estimator.label, spelled(one.estimator.axes)]
            worst = [one.worst.value, spelled(_worst_cell(one, ranking))]
            means = (one.detail.get(key, math.nan) for key in detail)
            tied = math.nan if one.tied is None else int(one.tied)
            doubt = [one.se_designs, ranking.designs.number, one.worst.estimate.se, tied]
            records.append([*contest, *who, one.mean, one.se, *worst, one.failed, one.cost, *means, *doubt])
    return records
