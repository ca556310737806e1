"""From the panel as read to the one that is analysed. The order of the steps is here, and each has its module."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from factorsim.empirical.aggregating import require_dates
from factorsim.empirical.detrending import detrend
from factorsim.empirical.gaps import treat_gaps, without_holidays
from factorsim.empirical.imputing import impute
from factorsim.empirical.options import PanelOptions, period_span
from factorsim.empirical.outliers import treat_outliers
from factorsim.empirical.selecting import select
from factorsim.empirical.transforms import periods_lost, transform
from factorsim.errors import InputError
from factorsim.readers.misreads import checked
from factorsim.readers.panel import MIN_PERIODS, Panel, require_size
from factorsim.text import flag, listed


def prepare(panel: Panel, options: PanelOptions, count: Callable[[np.ndarray], int]) -> Panel:
    """No series is constant, and none has gaps unless they are to be kept. `count` gives EM its number of factors."""
    panel = without_holidays(checked(select(panel, options), options))
    lost = periods_lost(panel, options)
    panel = transform(_within_range(panel, options, lost), options)
    require_size((len(panel.frame) - lost, panel.frame.shape[1]), panel.source, "Supply more periods.")
    # Stock and Watson (2016) drop the periods that some series lose only after using what the others have there.
    late = lost if options.outliers == "coded" or (options.detrend and options.outliers == "keep") else 0
    panel = treat_outliers(panel.periods(slice(lost - late, None)), options)
    panel = detrend(panel, options.detrend).periods(slice(late, None))
    panel = treat_gaps(panel, options)
    _refuse_constant_series(panel)
    if options.missing != "em":
        return panel
    return replace(impute(panel, count), imputed=panel.frame.isna().to_numpy())


def _within_range(panel: Panel, options: PanelOptions, lost: int) -> Panel:
    """The range, plus the earlier periods that transforming uses up. Values outside cannot raise an error."""
    if not (options.start or options.end):
        return panel
    labels, dates = panel.frame.index, require_dates(panel, "--start and --end need")
    first = max(lost, bisect_left(dates, period_span(options.start)[0]) if options.start else 0)
    stop = bisect_right(dates, period_span(options.end)[1]) if options.end else len(dates)
    if stop - first < MIN_PERIODS:
        raise InputError(
            f"{panel.source} runs from {labels[0]} to {labels[-1]}, and the range leaves too few periods "
            f"({max(stop - first, 0)}). Widen --start and --end."
        )
    return panel.periods(slice(first - lost, stop)).noting(f"Kept the periods {labels[first]} to {labels[stop - 1]}.")


def _refuse_constant_series(panel: Panel) -> None:
    frame = panel.frame
    # Differencing a straight line leaves rounding error, not zeros.
    names = frame.columns[frame.max() - frame.min() <= 1e-11 * frame.abs().max()]
    if not names.empty:
        verb, them = ("is", "it") if len(names) == 1 else ("are", "them")
        raise InputError(
            f"{panel.source}: series {listed(map(repr, names))} {verb} constant in the periods used. "
            f"Leave {them} out with {flag('drop', *names)}."
        )
