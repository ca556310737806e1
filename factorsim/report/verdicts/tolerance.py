"""How far a value of ours may lie from another one by chance."""

import math
from dataclasses import dataclass, replace

from factorsim.config.display import statistic_parts
from factorsim.metrics.statistics import Value
from factorsim.params import Kind
from factorsim.report.designs import Pooled
from factorsim.report.summary import Row
from factorsim.study.outline import Outline

MATCH_WITHIN = 3  # standard errors
WIDEST = 0.5  # a margin tells nothing once it is this share of the value's size
NEAR_ZERO = 0.1
WILDER = 5  # nor when the replications scatter this many times as much as the reference run's


def _least_variance(mean: float, kind: Kind) -> float:
    """Of one replication: the binomial one for a share, and the least possible for a count."""
    if kind in ("share", "percent"):
        return mean * ((100 if kind == "percent" else 1) - mean)
    return mean % 1 * (1 - mean % 1) if kind == "count" else 0


def standard_error(
    ours: Value, other: float, kind: Kind, other_reps: int | None, usual: float = 0, root: bool = False
) -> float:
    """Of the difference, with the other side's Monte Carlo error where its number of replications is known.

    A small sample that met none of the rare, large scores understates their variance. So that is never taken below
    what the pooled mean implies, nor below `usual`, the variance in a longer run. With `root` the values are
    the roots of such means, as an RMSE is.
    """
    theirs = 1 / other_reps if other_reps else 0
    a, b = (ours.value**2, other**2) if root else (ours.value, other)
    pooled = (ours.reps * a + other_reps * b) / (ours.reps + other_reps) if other_reps else b
    least = _least_variance(pooled, kind) * (1 / ours.reps + theirs)
    if root and least:
        least /= (ours.value + other) ** 2  # since x - y = (x² - y²) / (x + y)
    if kind in ("real", "count"):
        return math.sqrt(max(max(ours.se**2 * ours.reps, usual) * (1 / ours.reps + theirs), least))
    apart = _least_variance(ours.value, kind) / ours.reps + _least_variance(other, kind) * theirs
    return math.sqrt(max(apart, least))


@dataclass(frozen=True)
class Tolerance:
    """Measures the distances of one printed value. `size` is what its margin must be small against."""

    kind: Kind
    rounding: float
    size: float
    exact: bool  # a real panel has no Monte Carlo error
    reference: Value | None = None
    root: bool = False

    def is_near_zero(self, printed: float) -> bool:
        """For a share or a count, where the smallest difference would be a large relative one."""
        return self.kind != "real" and abs(printed) < NEAR_ZERO * (100 if self.kind == "percent" else 1)

    @property
    def _usual(self) -> float:
        return self.reference.se**2 * self.reference.reps if self.reference else 0

    def error(self, ours: Value, other: float, other_reps: int | None) -> float:
        return 0.0 if self.exact else standard_error(ours, other, self.kind, other_reps, self._usual, self.root)

    def excess(self, ours: Value, other: float, other_reps: int | None, spread: float = 0) -> float:
        """|z|, after allowing for half a printed digit. `spread` is a further standard deviation."""
        beyond = max(abs(ours.value - other) - self.rounding * (1 + 1e-9), 0)
        error = math.hypot(self.error(ours, other, other_reps), spread)
        if not error:
            return math.inf if beyond else 0.0
        return beyond / error

    def too_noisy(self, ours: Value, printed: float, spread: float = 0) -> bool:
        """An estimator that blows up now and then widens its own margin, until anything lies within it."""
        if MATCH_WITHIN * math.hypot(self.error(ours, printed, None), spread) > WIDEST * self.size:
            return True
        if self.exact or self.reference is None or self.kind not in ("real", "count"):
            return False
        usual = max(self._usual, 0.25 if self.kind == "count" else 0)  # one miscount must not look wild
        return ours.se > self.rounding and ours.se**2 * ours.reps > WILDER**2 * usual


def tolerance_for(
    outline: Outline, entry: dict[str, str], row: Row, column: list[float], kept: Value | None
) -> Tolerance:
    """`entry` is a row of the printed table, `column` its metric's printed values, and `kept` our reference."""
    printed, decimals = float(entry["value"]), int(entry["decimals"])
    significant = outline.config.compare.significant
    if significant and printed:
        decimals = min(decimals, significant - 1 - math.floor(math.log10(abs(printed))))
    digit = 10.0**-decimals
    metric = next(one for one in outline.metrics if one.label == row.labels["metric"])
    kind, (statistic, _) = outline.kind(metric), statistic_parts(outline.spec(metric).statistic)
    of_squares = statistic in ("mse", "rmse", "std") and not outline.spec(metric).relative_to
    if of_squares and metric.kind == "count":  # the squared errors are whole numbers too
        kind = "count"

    least = {"share": 1, "percent": 100, "count": 1, "real": 10 * digit}[kind]
    if kind == "real" and (statistic == "bias" or min(column) < 0):  # near 0 by nature, and mostly noise
        least = 10 * max(digit, *map(abs, column))
    size = max(abs(printed), abs(kept.value) if kept else 0, least)
    rounding = digit * (10 if entry.get("note") == "truncated" else 0.5)
    return Tolerance(
        kind, rounding, size, not outline.simulated, kept, kind == "count" and statistic in ("rmse", "std")
    )


def as_sample(row: Row) -> tuple[Value, float]:
    """A value as a mean of independent replications, and the error that a mean over designs has beyond that."""
    if not isinstance(row, Pooled):
        return row.value, 0
    plain = row.within / math.sqrt(row.value.reps)
    return replace(row.value, se=plain), math.sqrt(max(row.value.se**2 - plain**2, 0))
