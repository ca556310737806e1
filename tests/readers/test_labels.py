import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from factorsim.errors import InputError
from factorsim.readers.memory import from_data

T = 26
VALUES = np.random.default_rng(0).normal(size=(T, 3)).round(3)
MONTHS, QUARTERS, YEARS, DAYS = (pd.date_range("1999", periods=T, freq=f) for f in ["MS", "QS", "YS", "B"])


def serial(day):
    return str((day - pd.Timestamp("1899-12-30")).days)


DATED = {
    "ISO": (MONTHS, "{0:%Y-%m-%d}".format),
    "time stamp": (DAYS, "{0:%Y-%m-%d} 00:00:00+00:00".format),
    "US": (MONTHS, "{0.month}/1/{0.year}".format),
    "British": (MONTHS, "{0:%d/%m/%Y}".format),
    "German": (DAYS, "{0:%d.%m.%y}".format),
    "1999-01": (MONTHS, "{0:%Y-%m}".format),
    "1999m1": (MONTHS, "{0.year}m{0.month}".format),
    "1999:1 monthly": (MONTHS, "{0.year}:{0.month}".format),
    "1999:1 quarterly": (QUARTERS, "{0.year}:{0.quarter}".format),
    "1999q1": (QUARTERS, "{0.year}q{0.quarter}".format),
    "1999 Q1": (QUARTERS, "{0.year} Q{0.quarter}".format),
    "Q1 1999": (QUARTERS, "Q{0.quarter} {0.year}".format),
    "Jan-99": (MONTHS, "{0:%b-%y}".format),
    "Jan 1999": (MONTHS, "{0:%b %Y}".format),
    "01jan1999": (DAYS, lambda day: f"{day:%d%b%Y}".lower()),
    "1999": (YEARS, "{0.year}".format),
    "199901": (MONTHS, "{0:%Y%m}".format),
    "19990101": (DAYS, "{0:%Y%m%d}".format),
    "19991": (QUARTERS, "{0.year}{0.quarter}".format),
    "1999.1": (QUARTERS, "{0.year}.{0.quarter}".format),
    "1999.01": (MONTHS, "{0:%Y.%m}".format),
    "1999.25": (QUARTERS, lambda day: f"{day.year + (day.month - 1) / 12:g}"),
    "1999.083": (MONTHS, lambda day: f"{day.year + (day.month - 1) / 12:.3f}"),
    "monthly serial": (MONTHS, serial),
    "daily serial": (DAYS, serial),
}


def table(header, labels):
    rows = [",".join([str(label), *map(str, row)]) for label, row in zip(labels, VALUES)]
    return "\n".join(rows if header is None else [f"{header},a,b,c", *rows])


@pytest.mark.parametrize("header", ["date", "", "when", None])
@pytest.mark.parametrize("form", DATED)
def test_dates_are_labels_under_any_header(read, form, header):
    days, write = DATED[form]
    labels = [write(day) for day in days]
    panel = read(table(header, labels))
    assert_array_equal(panel.frame, VALUES)
    assert list(panel.frame.index) == labels
    assert panel.frame.index.name == (header or None)
    assert panel.dates == tuple(days.strftime("%Y-%m-%d"))


@pytest.mark.parametrize("header", ["", "X", "t", None])
@pytest.mark.parametrize("labels", [range(T), range(1, T + 1), range(-4, T - 4), [f"t{t}" for t in range(T)]])
def test_counters_are_labels_without_dates(read, labels, header):
    panel = read(table(header, labels))
    assert_array_equal(panel.frame, VALUES)
    assert panel.dates is None


@pytest.mark.parametrize(
    ("header", "days", "form"),
    [
        ("year,month", MONTHS, "{0.year},{0.month}"),
        (None, MONTHS, "{0.year},{0.month}"),
        ("month,year", MONTHS, "{0:%b},{0.year}"),
        ("y,q", QUARTERS, "{0.year},{0.quarter}"),
        ("Year,Quarter", QUARTERS, "{0.year},Q{0.quarter}"),
        ("year,month,day", DAYS, "{0.year},{0.month},{0.day}"),
        (",date", MONTHS, "{1},{0:%Y-%m-%d}"),
        ("date,year,month", MONTHS, "{0:%Y-%m-%d},{0.year},{0.month}"),
        ("country,year", YEARS, "USA,{0.year}"),
    ],
)
def test_several_label_columns(read, header, days, form):
    panel = read(table(header, [form.format(day, t) for t, day in enumerate(days)]))
    assert_array_equal(panel.frame, VALUES)
    assert panel.dates == tuple(days.strftime("%Y-%m-%d"))


@pytest.mark.parametrize("name", ["gdp", "T", "index"])
@pytest.mark.parametrize("level", [5, 1960, 25000, 196006])
@pytest.mark.parametrize("digits", [0, 2])
def test_a_series_in_the_range_of_dates_stays_a_series(read, name, level, digits):
    series = (level + 9 * np.random.default_rng(1).normal(size=T).cumsum()).round(digits)
    assert read(table(name, series)).frame.shape == (T, 4)


def test_a_steadily_growing_series_stays_a_series(read):
    assert read(table("gdp", (1900 * 1.004 ** np.arange(T)).round(1))).frame.shape == (T, 4)


def test_the_labels_option_overrules_detection(read):
    assert read(table("trend", range(T)), labels="none").frame.shape == (T, 4)
    assert read(table("code", VALUES[:, 0].cumsum()), labels="first").frame.shape == (T, 3)


@pytest.mark.parametrize("form", ["1999", "199901", "monthly serial", "1999q1"])
def test_swapped_dates_are_refused(read, form):
    days, write = DATED[form]
    labels = [write(day) for day in days]
    labels[5], labels[6] = labels[6], labels[5]
    with pytest.raises(InputError, match=r"line 8, column 1.*out of order"):
        read(table("when", labels))


def test_an_absent_month_is_pointed_out(read):
    assert "absent after 1999-03" in " ".join(read(table("date", MONTHS.delete(3).strftime("%Y-%m"))).notes)


def test_dates_that_read_both_ways_stay_undated_until_told(read):
    text = table("date", [f"{month}/1/1999" for month in range(1, 6)])
    assert read(text).dates is None
    assert read(text, date_order="mdy").dates[1] == "1999-02-01"
    assert read(text, date_order="dmy").dates[1] == "1999-01-02"


@pytest.mark.parametrize(
    "labelled",
    [
        lambda frame: frame.set_index(QUARTERS),
        lambda frame: frame.set_index(QUARTERS.to_period("Q")),
        lambda frame: frame.set_index([QUARTERS.year.rename("year"), QUARTERS.quarter.rename("quarter")]),
        lambda frame: frame.assign(when=QUARTERS),
        lambda frame: frame.set_index(QUARTERS.year + (QUARTERS.quarter - 1) / 4).reset_index(),
    ],
)
def test_a_data_frame_s_dates_are_labels(labelled):
    panel = from_data(labelled(pd.DataFrame(VALUES)))
    assert_array_equal(panel.frame, VALUES)
    assert panel.dates == tuple(QUARTERS.strftime("%Y-%m-%d"))
