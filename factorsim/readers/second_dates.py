"""A table's further columns of dates: the same periods in another notation, or another series' own dates."""

from collections.abc import Callable, Sequence
from datetime import datetime, timedelta
from itertools import pairwise
from math import isfinite
from statistics import median_low

from factorsim.readers.dates import NUMERIC_FORMS, Dates
from factorsim.readers.numbers import any_number


def repeats_dates(first: str, cells: Callable[[], list[str]], dates: Sequence[datetime]) -> bool:
    """Whether a column of numbers is the dates once more, as Shiller's 'Fraction' is.

    Its `first` cell rules most columns out, which saves fetching their `cells`.
    """
    start = any_number(first) or 0
    if not (1000 < start < 1e8 and _are_near([(start, dates[0])], days=366)):
        return False
    pairs = [(x, date) for x, date in zip(map(any_number, cells()), dates) if x is not None and isfinite(x)]
    moves = len(pairs) > len(dates) / 2 and len({x for x, _ in pairs}) == len(pairs)
    return moves and _are_near(pairs, days=1 + _period(dates))


def drifts(others: Dates, dates: Sequence[datetime]) -> bool:
    """Whether other dates slip against the table's by a period, as when series were pasted side by side."""
    leads = [(other - date).days for other, date in zip(others, dates) if other]
    return bool(leads) and max(leads) - min(leads) >= max(1, 0.9 * _period(dates))


def _period(dates: Sequence[datetime]) -> int:
    return median_low([abs(later - earlier).days for earlier, later in pairwise(dates)] or [0])


def _are_near(pairs: list[tuple[float, datetime]], days: int) -> bool:
    def near(found: datetime | None, date: datetime) -> bool:
        return found is not None and abs(found - date).days <= days

    return any(all(near(form(x), date) for x, date in pairs) for form in [_decimal_year, *NUMERIC_FORMS])


def _decimal_year(x: float) -> datetime | None:
    return datetime(int(x), 1, 1) + timedelta(365.25 * (x % 1)) if 1000 <= x < 2300 else None
