"""Which columns label the periods, so that none of them is taken for a series."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from functools import partial
from itertools import pairwise
from math import isfinite
from statistics import median_low

import numpy as np

from factorsim.errors import InputError
from factorsim.readers.dates import NUMERIC_FORMS, Dates, is_date, numeric_dates, text_dates
from factorsim.readers.numbers import MISSING, any_number
from factorsim.readers.options import ReadOptions
from factorsim.text import listed, quoted

YEAR = re.compile(r"year|yr|yyyy|jahr|ann[ée]e|a[nñ]n?o", re.IGNORECASE)
PART = re.compile(r"month|mon|mm|quarter|qtr|week|monat|quartal|mois|mes|trimestre", re.IGNORECASE)
_CALENDAR = re.compile(
    rf"{YEAR.pattern}|{PART.pattern}|day|(sas|.*[_ .]|[dmqy])?dates?|datum|fecha|p[ée]riode?"
    r"|(date)?time(stamp|.period)?|yyyymm(dd)?|year.?(mon|month|qtr|quarter)|unnamed: \d+|",
    re.IGNORECASE,
)
REMARK = re.compile(r".*(flag|status|comment|remark|footnote).*|notes?|obs.(conf|pre.break).*|rownames", re.IGNORECASE)
_AS_LONG = "if each row is one series in one period, name the columns with --series, --period and --value"
_COUNTER = re.compile(r"t|obs|observation|index|id|row|_n", re.IGNORECASE)  # also plausible series names


@dataclass(frozen=True)
class Labels:
    """The periods' labels, and the columns that are therefore not series."""

    texts: list[str]
    name: str = ""
    columns: tuple[int, ...] = ()
    dates: list[datetime] | None = None
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class _Candidate:
    column: int
    name: str
    texts: list[str]
    readings: list[Dates] = field(default_factory=list)
    is_year: bool = False


def names_periods(name: str) -> bool:
    """Whether a header is one that label columns carry. R and pandas leave theirs empty."""
    return bool(_CALENDAR.fullmatch(name) or _COUNTER.fullmatch(name))


def names_calendar(name: str) -> bool:
    """Whether a header says that its column holds dates, or a part of them."""
    return bool(_CALENDAR.fullmatch(name)) and not re.fullmatch(r"(unnamed: \d+)?", name, re.IGNORECASE)


def are_dates(texts: Sequence[str], name: str = "") -> bool:
    """Whether most of a few labels are dates. Security numbers look like Excel's dates, so those need a name."""
    if 2 * sum(map(is_date, texts)) > len(texts):
        return True
    numbers = np.array([any_number(text) for text in texts], dtype=float)
    dates = numeric_dates(numbers, named_as_dates=False) if np.isfinite(numbers).sum() > 2 else None
    written = sum(bool(date and text.startswith(str(date.year))) for date, text in zip(dates or (), texts))
    return bool(dates) and (2 * written > len(texts) or names_calendar(name))


def find_labels(
    names: Sequence[str],
    first_row: Sequence[str],
    column: Callable[[int], list[str]],
    place: Callable[[int, int], str],
    options: ReadOptions,
    indexed: bool = False,
) -> Labels:
    """Labels come from the leading columns, and from any other whose name or content says dates.

    `column(j)` gives a column's cells and `place(t, j)` says where one is. If `indexed`, the first column
    is a label whatever it holds.
    """
    found: list[_Candidate] = []
    remarks: list[int] = []
    for j, name in enumerate(names[: {"none": 0, "first": 1, "auto": len(names)}[options.labels]]):
        leading = j == len(found)
        telling = names_periods(name) or REMARK.fullmatch(name)
        if leading or j == len(names) - 1 or telling or any_number(first_row[j]) is None:
            texts = column(j)
            after_year = bool(found) and found[-1].is_year and found[-1].column == j - 1
            candidate = _as_label(_Candidate(j, name, texts), leading, after_year, options.date_order)
            if candidate or (j == 0 and (indexed or options.labels == "first")):
                found.append(candidate or _Candidate(j, name, texts))
            elif _is_prose(texts):
                remarks.append(j)
    columns = (*(candidate.column for candidate in found), *remarks)
    notes = [f"Skipped {_called(names[j], j)}, which holds only text." for j in remarks]
    found = [candidate for candidate in found if any(candidate.texts)]
    if not found:
        numbered = [str(t) for t in range(1, len(column(0)) + 1)]
        notes.append("No column labels the periods: numbered them from 1.")
        return Labels(numbered, columns=columns, notes=tuple(notes))

    best = max(
        _joined(found) + found, key=lambda c: (bool(c.readings) and not c.is_year, bool(c.readings), len(set(c.texts)))
    )
    if best.is_year and len(found) > 1 and (joined := _joined(found)):
        best = joined[0]  # years with weeks, say: distinct, though not dates
    _check(best, place)
    dates = list(filter(None, best.readings[0])) if len(best.readings) == 1 else None
    again = [j for j in range(len(names)) if dates and options.labels == "auto" and j not in columns]
    again = [j for j in again if dates and repeats_dates(first_row[j], partial(column, j), dates)]
    taken = [_called(names[j], j) for j in [*(candidate.column for candidate in found), *again]]
    notes.append(f"Took {listed(taken)} for period labels, not series.")
    if len(best.readings) > 1:
        notes.append(f"Left the labels undated: '{best.texts[0]}' needs --date-order dmy or mdy.")
    for other in found:
        # Only a column that stands among the series, and has a date of its own for each row, can be one series'.
        own = other.column > len(found) - 1 and len(set(other.texts)) > 0.9 * len(other.texts)
        if dates and own and len(other.readings) == 1 and drifts(other.readings[0], dates):
            notes.append(
                f"Warning: the dates in column {other.column + 1} do not keep pace with the periods. If they belong "
                "to the series beside them, line the series up by date, or save a row for each series and date."
            )
    return Labels(best.texts, best.name, (*columns, *again), dates, tuple(notes))


def _called(name: str, column: int) -> str:
    position = f"column {column + 1}"
    return position if name in ("", position) else quoted(name)


def _is_prose(texts: list[str]) -> bool:
    """Words with no digits. A column of spoilt numbers or spreadsheet errors is a series to correct."""
    present = set(texts) - MISSING
    return bool(present) and not any(re.search(r"[\d#]|^.?inf", text, re.IGNORECASE) for text in present)


def _as_label(candidate: _Candidate, leading: bool, after_year: bool, order: str) -> _Candidate | None:
    name, texts = candidate.name, candidate.texts
    values = [any_number(text) for text in texts]
    present = sum(text not in MISSING for text in texts)
    named = bool(_CALENDAR.fullmatch(name)) and (leading or name != "")
    if not present:
        return None if name else candidate
    if values.count(None) > present / 2:
        readings = text_dates(texts, order)
        if readings[0].count(None) < len(texts) / 2:
            return replace(candidate, readings=readings)
        # Numbers with a unit or a footnote mark are a series to correct; labels do not start that way.
        spoilt = sum(bool(re.match(r"[-+]?\d*[.,]\d+[^\d.,]*$", text)) for text in texts) > present / 2
        return candidate if named or (leading and not spoilt) else None

    numbers = np.array(values, dtype=float)
    finite = numbers[np.isfinite(numbers)]
    steps = np.diff(finite)
    if steps.size < 2:
        return None
    whole = bool((finite % 1 == 0).all())
    steps *= np.sign(finite[-1] - finite[0])
    rising = np.mean(steps > 0) >= 0.9
    yearly = YEAR.fullmatch(name) or (leading and np.isin(steps, (0, 1)).all() and steps.any())
    is_year = bool(yearly and whole and finite.min() >= 1000 and finite.max() < 2300)
    dates = numeric_dates(numbers, named_as_dates=is_year or "date" in name.lower())
    if dates:
        return replace(candidate, readings=[dates], is_year=is_year)
    even = steps[0] > 0 and np.allclose(steps, steps[0], rtol=0.001 if whole else 0.06, atol=0)
    counts = (even and (whole or 1000 <= finite[0] < 2300)) or (whole and np.mean(steps == 1) >= 0.8)
    cycles = after_year and whole and finite.min() >= 1 and np.mean(np.abs(np.diff(finite)) == 1) >= 0.7
    if (leading and counts) or cycles or (named and whole) or ((named or _COUNTER.fullmatch(name)) and rising):
        return candidate
    return None


def _joined(found: list[_Candidate]) -> list[_Candidate]:
    """Columns of years, months or quarters, and perhaps days, as one."""
    year = next((c for c in found if c.is_year and len(set(c.texts)) < len(c.texts)), None)
    if year is None:
        return []
    parts = [c for c in found if not c.readings and PART.fullmatch(c.name)][:1]
    parts = parts or [c for c in found if not c.readings and c.column == year.column + 1]
    parts += [c for c in found if c.name.lower() == "day" and c not in parts]
    if not parts:
        return []
    texts = ["-".join(cell.removesuffix(".0") for cell in row) for row in zip(*(c.texts for c in [year, *parts]))]
    readings = [dates for dates in text_dates(texts, "auto") if dates.count(None) < len(texts) / 2]
    return [_Candidate(year.column, "-".join(c.name for c in [year, *parts]), texts, readings)]


def _check(labels: _Candidate, place: Callable[[int, int], str]) -> None:
    """Every period has one label of its own, and dates run in one direction."""
    dates = labels.readings[0] if labels.readings else []
    known = list(filter(None, dates))
    rising = 2 * sum(a < b for a, b in pairwise(known)) >= len(known) - 1
    seen: set[object] = set()
    for t, text in enumerate(labels.texts):
        key = dates[t] if dates else text
        if not text:
            problem = "this period has no label. Add it or delete the row"
        elif key is None:
            problem = f"{quoted(text)} is not a date like the other labels. Correct it or delete the row"
        elif key in seen:
            problem = f"the period {quoted(text)} appears twice. Keep one row per period, or, {_AS_LONG}"
        elif t and dates and (known[t - 1] < known[t]) != rising:
            problem = f"{quoted(text)} is out of order after {quoted(labels.texts[t - 1])}. Sort the rows by date"
        else:
            seen.add(key)
            continue
        raise InputError(f"{place(t, labels.column)}: {problem}. (If this is a series, pass --labels none.)")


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
