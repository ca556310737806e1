"""Period labels as dates: each becomes the moment at which its period starts."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from datetime import datetime, timedelta
from itertools import pairwise
from statistics import median_low

import numpy as np

from factorsim.errors import InputError
from factorsim.text import listed, quoted

Dates = list[datetime | None]  # None where a label is not a date

_NAMES = "jan feb mar apr may jun jul aug sep oct nov dec"
_MONTHS = {name: month for month, name in enumerate(_NAMES.split(), 1)}
_MONTH = rf"(?P<name>{'|'.join(_MONTHS)})[a-z]*\.?"
_YEAR, _ANY_YEAR, _GAP = r"(?P<y>[12]\d{3})", r"(?P<y>[12]\d{3}|\d\d)", r"[-/:._ ]?"
_TIME = r"(?:[ t](?P<h>\d\d?):(?P<min>\d\d)(?::(?P<s>\d\d(?:\.\d+)?))? ?(?P<half>[ap]m)? ?(?:z|utc|[-+][\d:]+)?)?"
_FORMS = [
    re.compile(form)
    for form in (
        rf"{_YEAR}[-/.](?P<m>\d\d?)[-/.](?P<d>\d\d?){_TIME}",  # 1960-01-31
        rf"(?P<a>\d\d?)(?P<mark>[-/.\\])(?P<b>\d\d?)[-/.\\]{_ANY_YEAR}{_TIME}",  # 1/31/1960, 31.01.60
        rf"{_ANY_YEAR}{_GAP}q0?(?P<q>[1-4])",  # 1960Q1
        rf"q(?P<q>[1-4]){_GAP}{_ANY_YEAR}",  # Q1 1960
        rf"(?P<q>[1-4])q{_GAP}{_ANY_YEAR}",  # 1Q60
        rf"{_YEAR}{_GAP}m(?P<m>\d\d?)",  # 1960m1
        rf"{_YEAR}[-/:_ ](?P<part>\d\d?)",  # 1960-01, 1960:1
        rf"(?P<m>\d\d?)[-/]{_YEAR}",  # 01/1960
        rf"{_YEAR}{_GAP}{_MONTH}(?:{_GAP}(?P<d>\d\d?))?",  # 1960 Jan
        rf"{_MONTH}{_GAP}{_ANY_YEAR}",  # Jan-60
        rf"(?P<d>\d\d?){_GAP}{_MONTH}{_GAP}{_ANY_YEAR}{_TIME}",  # 01jan1960
        rf"{_MONTH} (?P<d>\d\d?),? {_YEAR}",  # January 31, 1960
    )
]
_EXCEL_EPOCH = datetime(1899, 12, 30)
_CALENDAR_STEPS = {1, 7, *range(28, 32), *range(89, 93), *range(181, 185), 365, 366}  # in days


def _fields(label: str) -> dict[str, str]:
    label = label.lower()
    match = next(filter(None, (form.fullmatch(label) for form in _FORMS)), None)
    return {key: text for key, text in match.groupdict().items() if text} if match else {}


def is_date(label: str) -> bool:
    """Whether a label is a date that could not be a number."""
    return bool(_fields(label))


def frequency_of(label: str) -> str | None:
    """The kind of period that a label's form shows."""
    field = _fields(label)
    if not field:
        if re.fullmatch(r"[12]\d{3}(\.0)?", label):
            return "annual"
        return "half-yearly or weekly" if re.fullmatch(r"[12]\d{3}-?[HSW]\d\d?", label) else None
    return "quarterly" if "q" in field else "daily" if "d" in field or "a" in field else "monthly"


def text_dates(labels: Sequence[str], order: str, shuffled: bool = False) -> list[Dates]:
    """The best readings of a column: one, or two if nothing tells whether day or month comes first.

    If the labels are `shuffled`, their order is no evidence.
    """
    fields = [_fields(label) for label in labels]
    short = [field for field in fields if len(field.get("y", "")) == 2]
    for field, year in zip(short, with_centuries([int(field["y"]) for field in short], shuffled)):
        field["y"] = str(year)
    parts = {field["part"] for field in fields if "part" in field}
    if {int(part) for part in parts} == {1, 2, 3, 4} and len({field.get("y") for field in fields}) > 1:
        fields = [field | {"q": field["part"]} if "part" in field else field for field in fields]
    marks = {field.get("mark") for field in fields} - {None}
    if order != "auto" or marks <= {"."}:  # dates with points have the day first everywhere
        return [[_date(field, day_first=order != "mdy") for field in fields]]
    first, second = ([_date(field, day_first) for field in fields] for day_first in (False, True))
    merits = [_merit([*sorted(filter(None, dates))] if shuffled else dates) for dates in (first, second)]
    if first != second and merits[0] == merits[1]:
        return [first, second]
    return [first if merits[0] >= merits[1] else second]


def with_centuries(short: Sequence[int], shuffled: bool) -> list[int]:
    """Run two-digit years on across a century, ending as late as possible without reaching the future."""
    if not short:
        return []
    if shuffled:
        distinct = np.unique(short)
        earliest = distinct[np.argmax(np.diff(distinct, prepend=distinct[-1] - 100))]  # after the widest gap
        years = (np.array(short) - earliest) % 100 + earliest
    else:
        years = np.unwrap(short, period=100)
    return (years + (datetime.now().year + 5 - years.max()) // 100 * 100).tolist()


def _date(field: dict[str, str], day_first: bool) -> datetime | None:
    if not field:
        return None
    month, day = (field.get("m") or field.get("part") or _MONTHS.get(field.get("name", ""), 1), field.get("d", 1))
    if "q" in field:
        month = 3 * int(field["q"]) - 2
    if "a" in field:
        day, month = (field["a"], field["b"]) if day_first else (field["b"], field["a"])
    hours = int(field.get("h", 0))
    if "half" in field:
        hours = hours % 12 + (12 if field["half"] == "pm" else 0)
    start = _day(int(field["y"]), int(month), int(day))
    return start and start + timedelta(0, 3600 * hours + 60 * int(field.get("min", 0)) + float(field.get("s", 0)))


def _day(year: float, month: float = 1, day: float = 1) -> datetime | None:
    """The date, if there is one with these whole numbers in a plausible year."""
    if not 1000 <= year < 2300 or any(abs(part - round(part)) > 1e-6 for part in (year, month, day)):
        return None
    try:
        return datetime(round(year), round(month), round(day))
    except ValueError:
        return None


def _steps(dates: Dates) -> list[int]:
    return [(later - earlier).days for earlier, later in pairwise(filter(None, dates))]


def _merit(dates: Dates) -> tuple[int, bool, int]:
    """Valid dates count first, then their order, then an even pace."""
    steps = _steps(dates)
    ordered = all(step >= 0 for step in steps) or all(step <= 0 for step in steps)
    usual = median_low(steps or [0])
    return len(steps), ordered, sum(abs(step - usual) <= 4 for step in steps)


def _follows_calendar(dates: Dates) -> bool:
    """Whether most steps are one day, week, month, quarter or year. Weekends and holidays take 3 in 10."""
    steps = _steps(dates)
    usual = median_low(steps or [0])
    slack = 3 if abs(usual) > 7 else 0
    regular = sum(abs(step - usual) <= slack for step in steps)
    return abs(usual) in _CALENDAR_STEPS and regular >= 0.7 * (len(dates) - 1)


def _compact(x: float) -> datetime | None:
    if not (160001 <= x < 220000 or 16000101 <= x < 22000000):
        return None
    return _day(x // 100, x % 100) if x < 1e6 else _day(x // 10000, x // 100 % 100, x % 100)


def _fractional_year(x: float) -> datetime | None:
    months = x % 1 * 12
    return _day(x // 1, round(months) + 1) if abs(months - round(months)) < 0.07 else None


def _serial(x: float) -> datetime | None:
    days = x - 693_960 if x > 600_000 else x  # MATLAB counts from the year 0
    return _EXCEL_EPOCH + timedelta(days) if 3000 <= days < 80_000 and days % 1 == 0 else None


NUMERIC_FORMS: list[Callable[[float], datetime | None]] = [
    _compact,  # 196001, 19600131
    _fractional_year,  # 1960, 1960.25
    lambda x: _day(x // 1, round(x % 1 * 100, 6)),  # 1960.01
    lambda x: _day(x // 1, round(x % 1 * 30, 6) - 2),  # 1960.1 for a quarter
    lambda x: _day(x // 10, x % 10 * 3 - 2),  # 19601
    _serial,
    lambda x: _fractional_year(x - 1 / 24),  # 1960.042, the middle of January
]


def numeric_dates(numbers: np.ndarray, named_as_dates: bool) -> Dates | None:
    """Numbers as dates, if they keep a calendar's pace. Without that, a series could pass for dates."""
    finite = np.nan_to_num(numbers, posinf=0, neginf=0).tolist()
    readings = [[form(x) for x in finite] for form in NUMERIC_FORMS]
    paced = [dates for dates in readings if _follows_calendar(dates)]
    if paced:
        return min(paced, key=lambda dates: dates.count(None))
    compact, years, *_, serials, _ = readings
    if compact.count(None) <= len(finite) // 10:
        return compact
    return next((dates for dates in (years, serials) if named_as_dates and all(dates)), None)


_FREQUENCIES = ("annual", "quarterly", "monthly", "daily")


def refuse_mixed(labels: Sequence[str], source: str) -> None:
    kinds = [*map(frequency_of, labels)]
    counts = Counter(filter(None, kinds))
    common = [kind for kind, count in counts.most_common() if count > 1]
    if len(common) > 1:
        examples = listed(f"{kind} ({quoted(labels[kinds.index(kind)])})" for kind in common)
        choices = " or ".join(f"--frequency {kind}" for kind in common if kind in _FREQUENCIES)
        raise InputError(f"{source} mixes periods of several lengths: {examples}. Pass {choices}.")


def of_frequency(labels: Sequence[str], wanted: str, source: str) -> list[bool]:
    """Which labels stay. One that is no period at all stays too, to be reported as such."""
    kinds = [*map(frequency_of, labels)]
    if wanted not in kinds:
        raise InputError(
            f"{source} has no periods that are written as {wanted}; they look like {quoted(labels[0])}. "
            "Leave out --frequency, or average to a lower frequency with --aggregate."
        )
    return [kind in (wanted, None) for kind in kinds]
