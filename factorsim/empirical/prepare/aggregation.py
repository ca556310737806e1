"""Averaging to a lower frequency, and joining the panels of several sheets."""

from dataclasses import replace
from itertools import chain

import numpy as np
import pandas as pd

from factorsim.errors import InputError
from factorsim.readers.panel import Panel, require_size
from factorsim.text import listed

_PERIODS = {"monthly": ("M", "month", 31), "quarterly": ("Q", "quarter", 92), "annual": ("Y", "year", 366)}


def require_dates(panel: Panel, needs: str) -> tuple[str, ...]:
    if panel.dates is None:
        raise InputError(
            f"{panel.source}: {needs} dates, and labels such as '{panel.frame.index[1]}' do not give "
            "them. Add a date column, or pass --date-order dmy or mdy if day and month can be confused."
        )
    return panel.dates


def pace(dates: tuple[str, ...]) -> float:
    """The usual number of days from one period to the next."""
    return float(np.median(np.diff(np.array(dates, "datetime64[D]")).astype(int)))


def aggregate(panel: Panel, frequency: str | None) -> Panel:
    """Each series' mean in every month, quarter or year."""
    if frequency is None:
        return panel
    code, unit, longest = _PERIODS[frequency]
    dates = require_dates(panel, "--aggregate needs")
    if pace(dates) > longest:
        raise InputError(f"{panel.source}: the periods are longer than a {unit}. Leave out --aggregate {frequency}.")
    groups = panel.frame.groupby(pd.PeriodIndex(dates, freq="D").asfreq(code))
    means, counts = groups.mean(), groups.count()
    note = f"Averaged the values that each {unit} has."
    if pace(dates) >= 28:  # days and weeks come in uneven numbers, but a quarter that lacks a month is incomplete
        means = means.where(counts == counts.max())
        note = f"Averaged over each {unit}; an incomplete {unit} is a gap."
    require_size(means.shape, panel.source, f"Leave out --aggregate {frequency}.")
    starts = tuple(str(period.asfreq("D", "start")) for period in means.index)
    averaged = replace(panel, frame=means.set_axis(means.index.astype(str).rename(unit)), dates=starts)
    return averaged.noting(note) if len(means) < len(dates) else averaged


def join(panels: list[Panel]) -> Panel:
    """Side by side, by date; in the order of Stock and Watson's categories if they all have them."""
    first = panels[0]
    if len(panels) == 1:
        return first
    dated = [require_dates(panel, "joining sheets needs") for panel in panels]
    if max(map(pace, dated)) > 1.5 * min(map(pace, dated)):
        slowest = next(name for name, (*_, days) in _PERIODS.items() if max(map(pace, dated)) <= days or days > 365)
        raise InputError(f"{first.source}: the sheets differ in frequency. Pass --aggregate {slowest}.")
    if any(len({*dates}) < len(dates) or {*dates}.isdisjoint(dated[0]) for dates in dated):
        raise InputError(
            f"{first.source}: the sheets' dates do not match one to one. Pass --aggregate, or one --sheet."
        )
    frame = pd.concat([panel.frame.set_axis(list(dates)) for panel, dates in zip(panels, dated)], axis=1).sort_index()
    if frame.columns.has_duplicates:
        twice = listed(frame.columns[frame.columns.duplicated()])
        raise InputError(f"{first.source}: several of the sheets have {twice}. Rename them, or pass one --sheet.")

    labels = {date: label for panel, dates in zip(panels, dated) for date, label in zip(dates, panel.frame.index)}
    codes = {name: (panel.codes or {}).get(name, 1) for panel in panels for name in panel.frame}
    kinds = {kind for panel in panels for kind in panel.other_codes}
    others = {kind: dict(chain(*(p.other_codes.get(kind, {}).items() for p in panels))) for kind in kinds}
    if {*frame} <= {*others.get("category", ())}:
        frame = frame[sorted(frame, key=others["category"].__getitem__)]
    return Panel(
        frame.set_axis(pd.Index([labels[date] for date in frame.index], name=first.frame.index.name)),
        tuple(frame.index),
        codes if any(panel.codes for panel in panels) else None,
        (*dict.fromkeys(note for panel in panels for note in panel.notes), f"Joined {len(panels)} sheets by date."),
        first.source.rpartition(" (--sheet")[0],
        others,
    )
