"""From a file, a DataFrame or an array to the panel that is analysed. The order of the steps is here."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from factorsim.dgps.draw import Draw
from factorsim.empirical.options import PanelOptions, period_span
from factorsim.empirical.prepare.aggregation import aggregate, join, require_dates
from factorsim.empirical.prepare.codes import deflate, periods_lost, transform
from factorsim.empirical.prepare.gaps import em_count, impute, treat_gaps, without_holidays
from factorsim.empirical.prepare.outliers import treat_outliers
from factorsim.empirical.prepare.selection import select
from factorsim.errors import InputError
from factorsim.readers.memory import from_data
from factorsim.readers.misreads import checked
from factorsim.readers.panel import MIN_PERIODS, Panel, require_size
from factorsim.readers.reading import read_panels
from factorsim.text import flag, listed


def load_panel(source: Any, options: PanelOptions, r_max: int = 8) -> Panel:
    """The prepared panel of a file, a DataFrame or an array. `r_max` bounds the factors of EM imputation."""
    panels = read_panels(Path(source), options) if isinstance(source, str | Path) else [from_data(source, options)]
    if options.stock_watson and panels[0].other_codes:
        return load_panel(source, options.for_stock_watson(), r_max)
    panel = join([aggregate(deflate(panel, options), options.aggregate) for panel in panels])
    return prepare(panel, options, em_count(options.em_rule, r_max))


def as_draw(panel: Panel) -> Draw:
    extras = {"names": list(panel.frame.columns)} | ({"dates": list(panel.dates)} if panel.dates else {})
    return Draw(panel=np.ascontiguousarray(panel.frame.to_numpy(float)), extras=extras)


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


def detrend(panel: Panel, bandwidth: float | None) -> Panel:
    """x_t - sum_s w_ts x_s / sum_s w_ts over the observed s, with w_ts = (1 - ((t - s) / bandwidth)^2)^2 within it."""
    if bandwidth is None:
        return panel
    from scipy.ndimage import convolve1d

    x = panel.frame.to_numpy()
    reach = int(min(bandwidth, len(x)))
    weights = (1 - (np.arange(-reach, reach + 1) / bandwidth) ** 2) ** 2
    seen = ~np.isnan(x)
    total, mass = (convolve1d(part, weights, axis=0, mode="constant") for part in (np.where(seen, x, 0), 1.0 * seen))
    note = f"Subtracted a biweight local mean with a bandwidth of {bandwidth:g} periods."
    return panel.with_values(x - total / np.where(seen, mass, 1)).noting(note)
