"""From the panel as read to a complete one: select, transform, treat outliers, then close the gaps."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from factorsim.empirical.imputing import impute
from factorsim.empirical.options import PanelOptions, period_span
from factorsim.empirical.outliers import treat_outliers
from factorsim.empirical.transforms import periods_lost, transform
from factorsim.errors import InputError, suggest
from factorsim.readers.panel import MIN_PERIODS, Panel, require_size
from factorsim.readers.wording import counted, listed

RAGGED_PERIODS = 3  # how far back late releases are taken to reach
_NAMES_SHOWN = 100


def prepare(panel: Panel, options: PanelOptions, count: Callable[[np.ndarray], int]) -> Panel:
    """A finite panel with no constant series. `count` gives EM the number of factors in standardised data."""
    panel = _without_dropped(panel, options.drop)
    panel = transform(_within_range(panel, options), options)
    require_size(panel.frame.shape, panel.source, "Widen --start and --end, or supply more periods.")
    panel = treat_outliers(panel, options)
    if options.missing == "error":
        _refuse_gaps(panel)
    panel = _without_periods(panel, panel.frame.isna().all(axis=1).to_numpy(), "with no values")
    if options.missing == "balanced":
        panel = _balanced(panel if options.end else _without_ragged_end(panel))
    if options.missing == "rows":
        _refuse_flat_series(panel)  # an empty series would take every period with it
        panel = _without_periods(panel, panel.frame.isna().any(axis=1).to_numpy(), "with gaps")
    require_size(panel.frame.shape, panel.source, "Gaps took the rest: try another --missing, --start or --end.")
    _refuse_flat_series(panel)
    if options.missing != "em":
        return panel
    return replace(impute(panel, count), imputed=panel.frame.isna().to_numpy())


def _without_dropped(panel: Panel, drop: tuple[str, ...]) -> Panel:
    names = panel.frame.columns
    for name in drop:
        if name not in names:
            raise InputError(f"{panel.source} has no series '{name}' to --drop. {suggest(name, names)}")
    if not drop:
        return panel
    panel = panel.without(drop).noting(f"Left out {listed(drop, _NAMES_SHOWN)}, as asked.")
    require_size(panel.frame.shape, panel.source, "Name fewer series in --drop.")
    return panel


def _within_range(panel: Panel, options: PanelOptions) -> Panel:
    """The range, plus the earlier periods that transforming uses up. Values outside cannot raise an error."""
    if not (options.start or options.end):
        return panel
    labels, dates = panel.frame.index, panel.dates
    if dates is None:
        raise InputError(
            f"{panel.source}: --start and --end need dates, and labels such as '{labels[1]}' do not give "
            "them. Add a date column, or pass --date-order dmy or mdy if day and month can be confused."
        )
    lost = periods_lost(panel, options)
    first = max(lost, bisect_left(dates, period_span(options.start)[0]) if options.start else 0)
    stop = bisect_right(dates, period_span(options.end)[1]) if options.end else len(dates)
    if stop - first < MIN_PERIODS:
        raise InputError(
            f"{panel.source} runs from {labels[0]} to {labels[-1]}, and the range leaves too few periods "
            f"({max(stop - first, 0)}). Widen --start and --end."
        )
    return panel.periods(slice(first - lost, stop)).noting(f"Kept the periods {labels[first]} to {labels[stop - 1]}.")


def _without_periods(panel: Panel, unwanted: np.ndarray, why: str) -> Panel:
    if not unwanted.any():
        return panel
    note = f"Dropped {counted(unwanted.sum(), 'period')} {why}: {listed(panel.frame.index[unwanted])}."
    return panel.periods(~unwanted).noting(note)


def _without_ragged_end(panel: Panel) -> Panel:
    """Give up the last few periods if that keeps more values than giving up the series released late."""
    gaps = panel.frame.isna().to_numpy()
    periods = len(gaps)
    stops = range(periods, max(periods - RAGGED_PERIODS, MIN_PERIODS) - 1, -1)
    complete = {stop: np.count_nonzero(~gaps[:stop].any(axis=0)) for stop in stops}
    stop = max(complete, key=lambda stop: stop * complete[stop], default=periods)
    if stop == periods:
        return panel
    why = f"at the ragged end, to keep {complete[stop] - complete[periods]} more series (--end overrides this)"
    return _without_periods(panel, np.arange(periods) >= stop, why)


def _balanced(panel: Panel) -> Panel:
    names = panel.frame.columns[panel.frame.isna().any()]
    if names.empty:
        return panel
    return panel.without(names).noting(
        f"Dropped {len(names):,} series with gaps (--missing em keeps them): {listed(names, _NAMES_SHOWN)}."
    )


def _refuse_gaps(panel: Panel) -> None:
    frame = panel.frame
    for t, k in np.argwhere(frame.isna().to_numpy())[:1]:
        raise InputError(
            f"{panel.source}, period {frame.index[t]}, series '{frame.columns[k]}': the value is missing. "
            "Fill it in, or pass --missing balanced, rows or em."
        )


def _refuse_flat_series(panel: Panel) -> None:
    frame = panel.frame
    # Differencing a straight line leaves rounding error, not zeros.
    constant = frame.max() - frame.min() <= 1e-11 * frame.abs().max()
    for problem, flat in (("empty", frame.isna().all()), ("constant", constant)):
        if flat.any():
            names = frame.columns[flat]
            verb, them = ("is", "it") if len(names) == 1 else ("are", "them")
            raise InputError(
                f"{panel.source}: series {listed(map(repr, names))} {verb} {problem} in the periods used. "
                f"Leave {them} out with --drop."
            )
