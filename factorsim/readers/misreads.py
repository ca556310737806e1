"""The last line of defence: what a panel looks like when its file has been misread."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from factorsim.errors import InputError
from factorsim.readers.dates import numeric_dates
from factorsim.readers.labels import are_dates
from factorsim.readers.options import ReadOptions
from factorsim.readers.panel import Panel
from factorsim.text import flag, listed, quoted

_FEWEST = 8  # periods; fewer values fall into a pattern by chance
_COUNTER, _CALENDAR, _CYCLE, _IDENTIFIER = "a counter", "dates", "a repeating count", "an identifier"


def checked(panel: Panel, options: ReadOptions) -> Panel:
    """The panel with a warning for each mark of a misread. Series that are stacked on one another are refused."""
    marks: dict[str, list[str]] = {}
    if len(panel.frame) >= _FEWEST and options.labels != "none":
        for name, x in zip(panel.frame.columns, panel.frame.to_numpy().T):
            if kind := _kind(x):
                marks.setdefault(kind, []).append(name)
    if panel.dates is None and options.layout == "auto":
        _refuse_stacked(panel, marks.get(_IDENTIFIER, []), marks.get(_CYCLE, []))
    warnings = [
        f"{listed(map(quoted, names))} {'looks' if len(names) == 1 else 'each look'} like {kind}, not a series. "
        f"Pass {flag('drop', *names[:50])} to leave {'it' if len(names) == 1 else 'them'} out."
        for kind, names in marks.items()
    ]
    warnings += _odd_periods(panel, options)
    return replace(panel, notes=(*panel.notes, *(f"Warning: {warning}" for warning in warnings)))


def _kind(x: np.ndarray) -> str | None:
    steps = np.diff(x)
    if not np.isfinite(steps).all() or not steps.any():
        return None
    if x.min() >= 1500 and (steps >= 0).all() and _is_calendar(x, steps):
        return _CALENDAR
    whole = not (x % 1).any()
    if np.ptp(steps) <= 1e-9 * abs(steps[0]) or (whole and np.mean(steps == 1) > 0.9 and steps.min() > 0):
        return _COUNTER
    if not whole:
        return None
    changes, restarts = np.flatnonzero(steps), np.flatnonzero(steps != 1)
    if 0 < len(restarts) <= len(x) / 3 and (steps[restarts] < -1).all() and x.max() == np.median(x[restarts]):
        return _CYCLE
    # An identifier keeps each value for one run of rows. So does a policy rate, but its runs are uneven.
    runs = np.diff([-1, *changes, len(x) - 1])
    even = np.median(runs) >= 3 and np.mean(runs == np.median(runs)) > 0.6
    return _IDENTIFIER if even and len(runs) > 2 and len(np.unique(x)) == len(runs) else None


def _is_calendar(x: np.ndarray, steps: np.ndarray) -> bool:
    years = x.max() < 2200 and np.isin(steps, (0, 1)).all()
    dates = None if years or not steps.all() else numeric_dates(x[:60], named_as_dates=False)
    return bool(years or (dates and all(dates) and len(np.unique(steps.round(2))) < 12))


def _refuse_stacked(panel: Panel, identifiers: list[str], cycles: list[str]) -> None:
    frame = panel.frame
    for unit in identifiers[:5]:
        for period in cycles[:5]:
            others = [name for name in frame if name not in (unit, period)]
            if others and ((frame[unit].diff() != 0) == (frame[period].diff() != 1)).all():
                raise InputError(
                    f"{panel.source}: {quoted(period)} starts again whenever {quoted(unit)} changes, so the rows look "
                    f"like series stacked on one another (long format). Pass {flag('series', unit)} "
                    f"{flag('period', period)} {flag('value', others[0])}, or --layout wide if each row is a period."
                )


def _odd_periods(panel: Panel, options: ReadOptions) -> Iterator[str]:
    frame = panel.frame
    labels, first, rest = frame.index, frame.to_numpy()[0], frame.to_numpy()[1:]
    words = [label for label in labels if not re.search(r"\d", label)]
    if panel.dates is None and options.layout == "auto" and not options.transpose:
        if 2 * len(words) > len(labels) or (options.header == "auto" and are_dates([*frame.columns[-12:]])):
            yield (
                f"the periods ({listed(map(quoted, labels), 3)}) look like names or codes. Pass --transpose if each "
                "row is a series, or --layout wide if it is a period."
            )
        elif words:
            yield f"{listed(map(quoted, words))} look like no period. Delete those rows, or pass --layout wide."
    if panel.dates is None and np.isin(first[~np.isnan(first)], range(1, 8)).all() and np.mean(rest % 1 > 0) > 0.5:
        yield "read the first row as data; if it holds transformation codes, label it 'Transform:'."
