"""Periods across the top, headers of several rows, and a workbook's sheets."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from factorsim.errors import InputError
from factorsim.readers.memory import from_data
from factorsim.readers.options import ReadOptions
from tests.readers.writers import workbook

VALUES = np.random.default_rng(0).normal(size=(8, 3)).round(3)
NAMES = ["AT", "BE", "CH"]
QUARTERS = pd.date_range("2001", periods=8, freq="QS")
YEARS = pd.date_range("2001", periods=8, freq="YS")


def across(corner, period, start, value="{}", dates=YEARS, mark=","):
    lines = [[corner, *map(period.format, dates)]]
    lines += [[start.format(name), *map(value.format, series)] for name, series in zip(NAMES, VALUES.T)]
    return "".join(mark.join(line) + "\n" for line in lines)


def down(header, label="{0:%Y-%m-%d}", row="{},{},{}"):
    return "\n".join([header, *(f"{label.format(day)},{row.format(*x)}" for day, x in zip(QUARTERS, VALUES))]) + "\n"


ACROSS = {
    "World Bank": '"Data Source","WDI",\n\n' + across("Country Name,Code,Indicator", "{0.year}", "Land of {0},{0},GDP"),
    "DataBank": across("Series,Code", "{0.year} [YR{0.year}]", "GDP,{}") + ",,,\n,,,\nLast Updated: 03/28/2024,,\n",
    "R": across("country", "X{0.year}", "{}"),
    "Eurostat": across("unit,geo\\time", "{0.year} ", "PC,{}", "{} ep", mark="\t"),
    "BIS": across("FREQ,Frequency,Area,REF_AREA,UNIT_MULT", "{0.year}", "A,Annual,Area {0},{0},6"),
    "a heading among the rows": across("", "{0.year}", "{}").replace("BE,", "Western Europe\nBE,"),
}


@pytest.mark.parametrize("transpose", [False, True])
@pytest.mark.parametrize("kind", ACROSS)
def test_periods_across_the_top(read, kind, transpose):
    panel = read(ACROSS[kind], transpose=transpose)
    assert_allclose(panel.frame, VALUES)
    assert (list(panel.frame), panel.dates) == (NAMES, tuple(YEARS.strftime("%Y-%m-%d")))


def test_years_over_quarters(read):
    panel = read("Line,,2001,,,,2002,,,\n" + across(",", "Q{0.quarter}", "7,{}", dates=QUARTERS))
    assert_allclose(panel.frame[NAMES], VALUES)
    assert panel.dates == tuple(QUARTERS.strftime("%Y-%m-%d"))


def test_faults_across_are_located_as_the_user_sees_them(read):
    with pytest.raises(InputError, match="line 3, column 4"):
        read(ACROSS["R"].replace(str(VALUES[2, 1]), "x"))
    with pytest.raises(InputError, match=r"line 1, column 4: '2OO3' is not a date"):
        read(ACROSS["R"].replace("X2003", "2OO3"))


def test_several_indicators_across(read):
    text = across("geo,item", "{0.year}", "{},GDP") + across("", "", "{},CPI", "1").split("\n", 1)[1]
    assert list(read(text).frame)[2:4] == ["CH GDP", "AT CPI"]
    assert_allclose(read(text, only="item=GDP").frame[NAMES], VALUES)


def test_security_numbers_down_the_side_are_not_dates(read):
    text = across("permno", "{0:%Y-%m}", "{}").replace("AT", "10001").replace("BE", "10008").replace("CH", "10015")
    assert list(read(text).frame) == ["10001", "10008", "10015"]


def test_with_dates_down_the_side_those_across_are_names(read):
    assert list(read(down("date,2001,2002,2003")).frame) == ["2001", "2002", "2003"]


def test_rows_of_series_without_periods_need_the_option(read):
    assert_allclose(read(across("name", "p{0.year}x", "{}"), transpose=True).frame[NAMES], VALUES)


def test_mixed_frequencies_across_and_down(read, advice):
    both = down("CDID,AT,BE,CH", "{0.year} Q{0.quarter}").replace("CH\n", "CH\n2001,1,2,3\n2002,3,2,1\n")
    turned = "\n".join(map(",".join, zip(*(line.split(",") for line in both.splitlines()))))
    for text in (both, turned):
        assert_allclose(read(text, **advice(lambda: read(text))).frame, VALUES)  # noqa: B023


@pytest.mark.parametrize(
    "header",
    [
        "Unit:,%,%,%\nMultiplier:,1,1000,1\nCurrency:,NA,NA,NA\nTime Period,AT,BE,CH",
        "date,AT,BE,CH\nGroup,1,1,2\n,-,$,-",
        "date,AT,BE,CH\nBase year,2015,2015,2010\nWeight,0.5,0.25,0.25",
        "Name,AT,BE,CH\nLong Desc.,Austria,Belgium,Swiss\nTcode,1,1,1\nInclude,1,2,0",
    ],
)
@pytest.mark.parametrize("label", ["{0.month}\\1\\{0.year}", "{0:%Y%m}", "{0.year} trim. {0.quarter}"])
def test_rows_that_describe_the_series_are_no_periods(read, header, label):
    assert_allclose(read(down(header, label)).frame[NAMES], VALUES)


def test_a_mistyped_first_date_is_not_skipped_as_a_header(read):
    with pytest.raises(InputError, match="line 2, column 1"):
        read(down("date,AT,BE,CH").replace("2001-01-01", "2001-O1-01"))


@pytest.mark.parametrize("label", ["trimestre {0.quarter} {0.year}", "{0.year},T{0.quarter}"])
def test_foreign_dates_stay_periods(read, label):
    assert_allclose(read(down("an," * label.count(",") + "quand,AT,BE,CH", label)).frame[NAMES], VALUES)


def test_values_near_2000_are_not_years_across(read):
    assert read("a,1992,2001,2008\nb,2002,1994,2006\nc,2005,2008,2007\nd,1999,2000,2001\n").frame.shape == (4, 3)


def test_codes_under_an_unknown_label_get_a_warning(read):
    assert "label it 'Transform:'" in read(down("date,AT,BE,CH\nkind,5,2,5")).notes[-1]


def test_a_column_of_flags_beside_each_series(read):
    text = down("date,AT,AT_FLAGS,BE,CH", row="{},,{},{}").replace(f"{VALUES[7, 0]},", f"{VALUES[7, 0]},provisional")
    assert list(read(text).frame) == NAMES


def test_names_broken_over_rows(read):
    frame = read(down("My title,,,Real\n,Real,Real,Total\nDate,Price,Rate,Price")).frame
    assert list(frame) == ["Real Price", "Real Rate", "Real Total Price"]


def test_two_levels(read):
    text = down(",GDP,,,CPI,,\ndate,AT,BE,CH,AT,BE,CH", row="1,2,3,{},{},{}")
    assert list(read(text).frame)[2:4] == ["GDP CH", "CPI AT"]
    assert_allclose(read(text, value="CPI").frame[NAMES], VALUES)
    with pytest.raises(InputError, match="Did you mean 'CPI'"):
        read(text, value="cpi")


def test_yfinance_s_frame_gives_the_adjusted_close():
    close = pd.DataFrame(VALUES, QUARTERS, NAMES)
    frame = pd.concat({"Adj Close": close, "Close": close + 1, "Volume": close * 2}, axis=1)
    assert_allclose(from_data(frame).frame[NAMES], VALUES)
    assert_allclose(from_data(frame, ReadOptions(value="Close")).frame[NAMES], VALUES + 1)
    assert_allclose(from_data(close.T).frame[NAMES], VALUES)


@pytest.mark.parametrize(
    "again", [2001.125 + np.arange(8) / 4, QUARTERS.strftime("%Y%m"), (QUARTERS - pd.Timestamp("1899-12-30")).days]
)
def test_a_second_date_column_is_no_series(read, again):
    frame = pd.DataFrame(VALUES, QUARTERS, NAMES)
    frame.insert(1, "Fraction", np.asarray(again))
    assert list(read(frame.to_csv()).frame) == NAMES


def test_series_pasted_with_dates_of_their_own_get_a_warning(read):
    frame = pd.DataFrame(VALUES, QUARTERS, NAMES)
    frame.insert(1, "Date", QUARTERS + pd.offsets.QuarterEnd())
    assert "Warning" not in " ".join(read(frame.to_csv()).notes)
    frame["Date"] = pd.date_range("2001", periods=9, freq="QS").delete(3)
    assert "column 3 do not keep pace" in " ".join(read(frame.to_csv()).notes)


@pytest.mark.parametrize("unit", ["bn", "k", "m", "bp"])
def test_a_unit_after_a_value_is_not_taken_for_a_flag(read, unit):
    with pytest.raises(InputError, match="not a number"):
        read(down("date,AT,BE,CH").replace(str(VALUES[2, 1]), f"1.5 {unit}"))


def test_markers_of_gaps_are_a_list_unless_numbers_have_commas(read):
    assert read("a,b\n1,-9\n0,x\n3,4\n", na="-9,x").frame.count().tolist() == [3, 1]
    assert read("a;b\n1,5;-9,0\n0;2\n3;4\n", na="-9,0").frame.count().tolist() == [3, 2]


def test_a_workbook_s_cover_and_list_of_series_are_passed_over(read, needs):
    needs("openpyxl")
    data = [["yyyymm", *NAMES], *([int(f"{day:%Y%m}"), *row] for day, row in zip(QUARTERS, VALUES))]
    about = [["#", "Name", "From", "To"], *([k, name, 200101 + k % 2, 200210] for k, name in enumerate(NAMES * 2))]
    book = workbook({"Cover": [["My panel"]], "ReadMe": about, "Data": data, "Short": data[:4]})
    assert_allclose(read(book).frame, VALUES)
    assert read(book, sheet=4).frame.shape == (3, 3)
    with pytest.raises(InputError, match="Did you mean 'Data'"):
        read(book, sheet="data")
    data[2][2] = "x"
    with pytest.raises(InputError, match=r"--sheet Data\), row 3, column 3.*chooses among Data, Short"):
        read(workbook({"Data": data, "Short": data[:1] + data[3:]}))
