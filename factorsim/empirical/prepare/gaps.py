"""What --missing does about gaps: drop periods, drop series, refuse, or impute by EM."""

from collections.abc import Callable

import numpy as np

from factorsim.arrays import Floats
from factorsim.catalogue.builtin import RULES
from factorsim.empirical.options import PanelOptions
from factorsim.empirical.prepare.aggregation import pace
from factorsim.empirical.prepare.selection import NAMES_SHOWN, without_empty_series
from factorsim.errors import InputError
from factorsim.estimators.components.em import MAX_PASSES, fill
from factorsim.estimators.sample import Sample
from factorsim.linalg import Dense
from factorsim.readers.panel import MIN_PERIODS, MIN_SERIES, Panel, require_size
from factorsim.text import counted, listed

RAGGED_PERIODS = 3  # how far back late releases are taken to reach


def without_holidays(panel: Panel) -> Panel:
    """A day without any value is not a period. A month without any is, and a difference must not reach across it."""
    if panel.dates is None or pace(panel.dates) > 4:
        return panel
    panel = _without_periods(panel, panel.frame.isna().all(axis=1).to_numpy(), "with no values, taken for holidays")
    require_size(panel.frame.shape, panel.source, "The other days have no values.")
    return panel


def treat_gaps(panel: Panel, options: PanelOptions) -> Panel:
    panel = without_empty_series(panel)
    if options.missing == "error":
        _refuse_gaps(panel)
    if options.missing != "keep_all":
        panel = _without_periods(panel, panel.frame.isna().all(axis=1).to_numpy(), "with no values left")
    if options.missing == "balanced":
        panel = _balanced(panel if options.end else _without_ragged_end(panel))
    if options.missing == "rows":
        panel = _without_periods(panel, panel.frame.isna().any(axis=1).to_numpy(), "with gaps")
    require_size(panel.frame.shape, panel.source, "Gaps took the rest. Pass --missing em, or --start and --end.")
    return panel


def _without_periods(panel: Panel, unwanted: np.ndarray, why: str) -> Panel:
    if not unwanted.any():
        return panel
    note = f"Dropped {counted(unwanted.sum(), 'period')} {why}: {listed(panel.frame.index[unwanted])}."
    return panel.periods(~unwanted).noting(note)


def _without_ragged_end(panel: Panel) -> Panel:
    """Give up the last few periods if that keeps more values than giving up the series released late."""
    gaps = panel.frame.isna().to_numpy()
    periods = len(gaps)
    first_gaps = np.sort(np.where(gaps.any(axis=0), gaps.argmax(axis=0), periods))
    # Where a series or two run on far beyond all the others, a few periods would save no panel.
    reach = RAGGED_PERIODS if first_gaps[-MIN_SERIES] >= periods - RAGGED_PERIODS else RAGGED_PERIODS + periods // 10
    stops = range(periods, max(periods - reach, MIN_PERIODS) - 1, -1)
    complete = {stop: len(first_gaps) - int(np.searchsorted(first_gaps, stop)) for stop in stops}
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
        f"Dropped {len(names):,} series with gaps (--missing em keeps them): {listed(names, NAMES_SHOWN)}."
    )


def _refuse_gaps(panel: Panel) -> None:
    frame = panel.frame
    gaps = frame.isna().to_numpy()
    if gaps.any():
        t, k = np.argwhere(gaps)[0]
        raise InputError(
            f"{panel.source}, period {frame.index[t]}, series '{frame.columns[k]}': the value is missing. "
            "Fill it in, or pass --missing balanced, rows or em."
        )


def em_count(name: str | None, r_max: int) -> Callable[[Floats], int]:
    rule = RULES[name or "ic_p2"]  # McCracken and Ng's code computes IC_p2

    def count(z: Floats) -> int:
        data = Sample(raw=Dense(z[None]), direct=True)
        return int(rule(data, r_max=max(1, min(r_max, data.rank - 2))).need("count")[0])

    return count


def impute(panel: Panel, count: Callable[[np.ndarray], int]) -> Panel:
    """`count` gives the number of factors of the standardised panel in each pass."""
    values = panel.frame.to_numpy()
    gaps = np.isnan(values)
    if not gaps.any():
        return panel
    filled = fill(values, count)
    ending = f"converged at pass {filled.passes}" if filled.passes else f"had not converged after {MAX_PASSES} passes"
    return panel.with_values(filled.values).noting(
        f"Imputed {counted(gaps.sum(), 'gap')} in {gaps.any(axis=0).sum()} series by EM with "
        f"{counted(filled.r, 'factor')}; it {ending}."
    )
