"""Which estimators a table sets in bold: the best, and those that a paired test cannot tell from it."""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass

from factorsim.config.display import Aim, aim_of
from factorsim.metrics.statistics import Value, absolute, difference, positive, turned
from factorsim.report.designs import Pooled, between_designs
from factorsim.report.names import Names, Phrase, joined
from factorsim.report.summary import Row, RowKey, row_key
from factorsim.study.labels import Label
from factorsim.study.outline import Outline

LEVEL = 0.05
ROUNDING = 1e-9  # two routes to one estimate differ by this much, in every replication alike


@dataclass(frozen=True)
class _Loss:
    """A row's value, turned so that lower is better. A mean over designs has their values too, turned alike."""

    value: Value
    designs: dict[Label, Value]


def _loss(row: Row, aim: Aim) -> _Loss:
    if aim in ("low", "high"):
        centre, sign = 0.0, 1 if aim == "low" else -1
        value = turned(row.value, sign)
    else:
        centre = float(row.labels[aim] if isinstance(aim, str) else aim)
        value, sign = absolute(row.value, centre), -1 if row.value.value < centre else 1
    designs = row.designs if isinstance(row, Pooled) and _paired(row) else {}
    return _Loss(value, {design: turned(one, sign, centre) for design, one in designs.items()})


def _paired(row: Row) -> bool:
    """An archived run has no replications to pair."""
    values = row.designs.values() if isinstance(row, Pooled) else [row.value]
    return all(one.influence is not None for one in values)


def _gap(a: _Loss, b: _Loss) -> tuple[Value, float]:
    """a - b, and the degrees of freedom of its standard error."""
    if not (a.designs and b.designs):
        gap = difference(a.value, b.value)
        return gap, gap.reps - 1
    gaps = (difference(one, b.designs[design]) for design, one in a.designs.items() if design in b.designs)
    between = between_designs([gap for gap in gaps if not math.isnan(gap.value)])
    return between.mean, between.freedom


def beyond_chance(gap: Value, freedom: float, rivals: int, rounding: float) -> bool:
    """Is the gap above 0, by a two-sided t test?"""
    from scipy.special import stdtrit

    # Chance could have made any of an estimator's rivals the leader, so the level is shared among them (Bonferroni).
    return positive(gap, stdtrit(freedom, 1 - LEVEL / 2 / rivals), rounding)


def describe_test(paired: bool, rivals: int) -> str:
    correction = ", with Bonferroni's correction for the number of rivals," if rivals > 1 else ""
    return f"{'a paired' if paired else 'an unpaired'} test at {LEVEL:.0%}{correction}"


def _leading(losses: list[_Loss], exact: bool) -> Iterator[bool]:
    def worse(a: _Loss, b: _Loss) -> bool:
        """On the replications that both have."""
        gap, freedom = _gap(a, b)
        rounding = ROUNDING * abs(b.value.value)
        return gap.value > rounding if exact else beyond_chance(gap, freedom, len(losses) - 1, rounding)

    leader, *others = sorted(losses, key=lambda loss: loss.value.value)
    for other in others:  # the lowest value may owe its place to failing on the hard panels
        leader = other if worse(leader, other) else leader
    return (loss is leader or not worse(loss, leader) for loss in losses)


def _contests(outline: Outline, rows: list[Row], along: Collection[str]) -> list[list[Row]]:
    """Rows that differ only in the estimator.

    An estimator's parameter gives more rivals, unless all have it and the table lays it across the estimators.
    """
    own = {axis for estimator in outline.estimators for axis in estimator.axes}
    free = {"estimator", *(axis for axis in own if axis in along or any(axis not in row.labels for row in rows))}
    contests: dict[frozenset[object], list[Row]] = {}
    for row in rows:
        contests.setdefault(frozenset(item for item in row.labels.items() if item[0] not in free), []).append(row)
    return [contest for contest in contests.values() if len(contest) > 1]


def _in_words(aim: Aim, names: Names) -> Phrase:
    if aim in ("low", "high"):
        return Phrase(f"{aim}est")
    return Phrase("nearest to ", names.axis(aim) if isinstance(aim, str) else f"{aim:g}")


def winners(outline: Outline, rows: list[Row], along: Collection[str]) -> tuple[set[RowKey], list[Phrase]]:
    """The rows to set in bold, and the note on them. `along` are the axes on the estimators' side of the table."""
    names, exact = Names(outline), not outline.simulated
    best = outline.config.table.best
    aims = {one.label: aim_of(best, one.label, outline.spec(one).statistic, one.best) for one in outline.metrics}
    rivals = [
        row
        for row in rows
        if aims[str(row.labels["metric"])] is not False
        and row.labels["estimator"] not in names.infeasible
        and row.labels.get("design") != "spread"
        and not math.isnan(row.value.value)
    ]
    bold, judged, contests = set(), {}, _contests(outline, rivals, along)
    for contest in contests:
        metric = str(contest[0].labels["metric"])
        judged[metric] = aim = aims[metric]
        leading = _leading([_loss(row, aim) for row in contest], exact)
        bold |= {row_key(row) for row, leads in zip(contest, leading) if leads}
    if not judged:
        return bold, []

    which = "best feasible" if any(row.labels["estimator"] in names.infeasible for row in rows) else "best"
    criteria = joined((Phrase(names.value("metric", m), " ", _in_words(aim, names)) for m, aim in judged.items()), "; ")
    test = describe_test(all(map(_paired, rivals)), max(map(len, contests)) - 1)
    ties = "" if exact else f", and those that {test} cannot tell from it"
    return bold, [Phrase(f"Bold marks the {which} estimator (", criteria, f"){ties}.")]
