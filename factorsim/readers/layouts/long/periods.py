"""Which columns of a long file could give the period, and the order of their distinct values."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime

import numpy as np

from factorsim.errors import InputError
from factorsim.readers.dates import Dates, frequency_of, is_date, numeric_dates, text_dates, with_centuries
from factorsim.readers.labels import PART, YEAR, Labels, names_calendar
from factorsim.readers.layouts.long.columns import Column, joined
from factorsim.readers.numbers import any_number
from factorsim.text import quoted

IDENTIFIER = re.compile(
    r"(.*[_ .])?(id|code|key|no|nr|number)|l?perm(no|co)|gvkey|cusip|isin|ticker|symbol|i|unit|firm|company|stock|state"
    r"|country|county|region|city|bank|industry|sector|entity|individual|person|series|variable|fips|geo|location",
    re.IGNORECASE,
)
_TIME = re.compile(r"t|wave|time.?period(:.*)?|time.?id|[fc]year|.*date|(mth|dly)?caldt|ym|yq", re.IGNORECASE)
_SEASON = re.compile(rf"{PART.pattern}|[qm]|trim|half|semester|season|p[ée]riode?", re.IGNORECASE)
_SPELT = re.compile(r"I{1,3}|IV|[HKT][1-4]|(?i:winter|spring|summer|autumn|fall)")
YEARS = re.compile(r"(1[5-9]|2[01])\d\d(\.\d+|[1-4]|[01]\d([0-3]\d)?(\.0)?)?")
_PARTS_OF_A_YEAR = (2, 4, 12, 52, 53)


def names_time(name: str) -> bool:
    return names_calendar(name) or bool(_TIME.fullmatch(name))


def may_be_periods(name: str, cells: Sequence[str]) -> bool:
    """By a column's name, or by a few of its cells."""
    if names_time(name):
        return any(cells)
    return 2 * sum(not cell.isdigit() and bool(frequency_of(cell)) for cell in cells) > len(cells)


def period_candidates(columns: Mapping[int, Column], possible: Sequence[int]) -> list[tuple[int, ...]]:
    """Each is one column, or a year with its month or quarter and perhaps its day."""
    found: list[tuple[int, ...]] = []
    for j in possible:
        parts: list[int] = []
        if all(re.fullmatch(r"(\d\d)?\d\d(\.0)?", text) for text in columns[j].sample) and not _is_part(columns[j]):
            parts = [k for k, column in columns.items() if k != j and _is_part(column)][:1]
            parts = parts or [k for k in [j + 1] if k in columns and _cycles(columns[k], columns[j])]
            parts += [k for k, column in columns.items() if parts and column.name.lower() == "day"]
        found.append((j, *parts))
    used = {k for _, *parts in found for k in parts}
    return [group for group in found if group[0] not in used]


def _is_part(column: Column) -> bool:
    if not 1 < len(column.texts) <= 54 or any(re.search(r"\d{3}", text) for text in column.texts):
        return False
    spelt = all(_SPELT.fullmatch(text) or (not text.isdigit() and is_date(f"2000 {text}")) for text in column.texts)
    return spelt or bool(_SEASON.fullmatch(column.name))


def _cycles(column: Column, year: Column) -> bool:
    """Whether a column without a telling name counts 1 to 12, say, within each year."""
    size = len(column.texts)
    counts = size in _PARTS_OF_A_YEAR and {*column.texts} == {str(k + 1) for k in range(size)}
    faster = np.count_nonzero(np.diff(column.codes)) > np.count_nonzero(np.diff(year.codes))
    return counts and bool(faster) and not IDENTIFIER.fullmatch(column.name)


def period_column(parts: Sequence[Column]) -> Column:
    """The parts as one column, with two-digit years in full."""
    year, *others = parts
    if YEAR.fullmatch(year.name) and all(re.fullmatch(r"\d\d?(\.0)?", text) for text in year.texts):
        short = [int(float(text)) for text in year.texts]
        if max(short) > len(short):  # 1, 2, 3 only counts the years
            year = replace(year, texts=[*map(str, with_centuries(short, shuffled=True))])
    if others and re.match(r"q|trim", others[0].name, re.IGNORECASE):
        others[0] = replace(others[0], texts=[f"Q{text}" if text[:1].isdigit() else text for text in others[0].texts])
    period = joined([year, *others], "-")
    # The Bureau of Labor Statistics calls a year's average its 13th month.
    return replace(period, texts=[text.removesuffix("-M13") for text in period.texts])


def in_order(period: Column, places: Sequence[str], order: str) -> tuple[np.ndarray, Labels]:
    """Each distinct cell's position in time, and the labels in that order. `places[k]` is where text k first is."""
    texts = period.texts
    readings = _readings(period, order)
    if len(readings) > 1:
        raise InputError(
            f"{places[-1]}: in dates such as {quoted(texts[-1])}, nothing tells the day from the month. "
            "Pass --date-order dmy or --date-order mdy."
        )
    keys: Sequence[object] = readings[0] if readings else _natural_keys(texts)
    if None in keys:
        k = keys.index(None)
        problem = f"{quoted(texts[k])} is not a period like the others" if texts[k] else "this row has no period"
        raise InputError(f"{places[k]}: {problem}. Correct it or delete the row, or name another column with --period.")
    label = dict(zip(keys[::-1], texts[::-1]))  # one period may be spelt in two ways
    position = {key: t for t, key in enumerate(sorted(label))}  # type: ignore[type-var]
    dates = [key for key in position if isinstance(key, datetime)] or None
    labels = [re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", label[key]) if dates else label[key] for key in position]
    return np.array([position[key] for key in keys]), Labels(labels, period.name, dates=dates)


def _readings(period: Column, order: str) -> list[Dates]:
    texts = period.texts
    if "week" in period.name.lower() and "," in period.name:
        return []
    if 2 * sum(map(is_date, texts)) > len(texts):
        return text_dates(texts, order, shuffled=True)
    numbers = np.array([any_number(text) for text in texts], dtype=float)
    distinct = np.unique(numbers[np.isfinite(numbers)])
    named = bool(YEAR.search(period.name)) or "date" in period.name.lower()
    dates = numeric_dates(distinct, named) if 2 * len(distinct) > len(texts) else None
    return [[*map(dict(zip(distinct, dates)).get, numbers)]] if dates else []


def _natural_keys(texts: Sequence[str]) -> list[tuple[float, ...] | None]:
    """Periods that are no dates go by their numbers, if those say it plainly: 7, 'wave 7', '2001-W07'."""
    values = [any_number(text) for text in texts]
    if 2 * values.count(None) < len(values):
        return [(x,) if x is not None and np.isfinite(x) else None for x in values]
    shapes = [re.sub(r"\d+", "0", text) for text in texts]
    usual = max(set(shapes), key=shapes.count) if len(set(shapes)) < 100 else None
    plain = [
        shape == usual and (shape.count("0") == 1 or bool(re.match(r"\d{4}\D", text)))
        for shape, text in zip(shapes, texts)
    ]
    return [tuple(map(float, re.findall(r"\d+", text))) if ok else None for text, ok in zip(texts, plain)]
