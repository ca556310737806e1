import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from factorsim.empirical.options import PanelOptions
from factorsim.errors import InputError
from factorsim.readers import limits
from factorsim.readers.reading import read_panels

CLEAN = """date,gdp,coût,rate
1960-01-01,1234.5,-0.25,3
1960-02-01,1240.25,,4
1960-03-01,1190.5,0.75,2
1960-04-01,1201.5,0.5,7
"""
HEADER, BODY = CLEAN.split("\n", 1)
VALUES = [[1234.5, -0.25, 3], [1240.25, np.nan, 4], [1190.5, 0.75, 2], [1201.5, 0.5, 7]]
DATES = ("1960-01-01", "1960-02-01", "1960-03-01", "1960-04-01")
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
SAVED = {
    "clean": CLEAN,
    "mark": CLEAN.encode("utf-8-sig"),
    "windows": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "unicode text": CLEAN.replace(",", "\t").encode("utf-16"),
    "decimal commas": EUROPEAN,
    "thousands points": EUROPEAN.replace("1234,5", "1.234,5"),
    "thousands commas": CLEAN.replace("1234.5", '"1,234.5"'),
    "accounts": CLEAN.replace("-0.25", "(0.25)").replace("1190.5", "$1190.5").replace("0.75", "75%"),
    "aligned": CLEAN.replace(",,", ",NA,").replace(",", "   "),
    "padded": CLEAN.replace(",", " , "),
    "titles": "sep=,\nMy panel\nVintage,2019\n\n" + CLEAN + "\nSource: mine, mostly\n",
    "groups and units": f",real,real,money\n{HEADER}\n,(bn),(%),(%)\n{BODY}",
    "dashes": f"{HEADER}\n-,-,-,-\n{BODY}",
    "empty rows": CLEAN.replace("\n", "\n\n") + ",,,\n",
    "trailing separators": CLEAN.replace("\n", ",,\n"),
    "trailing separators below the header": HEADER + "\n" + BODY.replace("\n", ",\n"),
    "empty first column": "".join(f",{line}\n" for line in CLEAN.splitlines()),
    "total": CLEAN + "Total,4866.75,1,16\n",
    "remarks": HEADER + ",remarks\n" + BODY.replace("\n", ",checked\n"),
    "newest first": "\n".join([HEADER, *reversed(BODY.splitlines())]),
    **{marker: CLEAN.replace(",,", f",{marker},") for marker in ["NA", ".", "#N/A", "NaN", " n/a "]},
}
FRENCH = """This file was created using the 202001 CRSP database.
Missing data are indicated by -99.99 or -999.

  Average Value Weighted Returns -- Monthly
,Agric,Food ,Soda
192607,   2.37,   0.12, -99.99
192608,   2.23,   2.68,   1.50
192609,  -0.57,   1.58,   0.25

  Average Value Weighted Returns -- Annual
,Agric,Food ,Soda
  1927,  21.50,  38.10,   -999
  1928,  10.25,  29.40,   3.75
  1929, -20.75, -19.20,   4.50

Copyright 2020 Kenneth R. French
"""


def assert_clean(panel):
    assert_array_equal(panel.frame, VALUES)
    assert list(panel.frame) == ["gdp", "coût", "rate"]
    assert panel.dates == DATES


@pytest.mark.parametrize("way", SAVED)
def test_every_way_of_saving_gives_the_clean_panel(read, way):
    assert_clean(read(SAVED[way]))


@pytest.mark.parametrize(
    ("way", "said"), [("titles", "My panel"), ("total", "Total"), ("remarks", "remarks"), ("newest first", "Reversed")]
)
def test_what_is_skipped_or_changed_is_said(read, way, said):
    assert said in " ".join(read(SAVED[way]).notes)


@pytest.mark.parametrize("header", ["", "x1,x2,x3\n"])
def test_a_bare_matrix_is_ordinary(read, header):
    panel = read(header + "0.5,1.5,-2\n0.25,,1\n-1,2.5,0.5\n")
    assert_array_equal(panel.frame, [[0.5, 1.5, -2], [0.25, np.nan, 1], [-1, 2.5, 0.5]])
    assert (list(panel.frame), list(panel.frame.index), panel.dates) == (["x1", "x2", "x3"], list("123"), None)


@pytest.mark.parametrize("header", ["", "a,b\n"])
def test_a_typing_error_does_not_make_the_first_row_a_header(read, header):
    with pytest.raises(InputError, match="'foo' is not a number"):
        read(header + "1.5,foo\n3,4.5\n2,1\n1.5,2\n")


def test_nor_does_a_gap_in_the_corner(read):
    assert read(",2,3.5\n3,4.5,1\n2,1,7\n5,5,2\n").frame.shape == (4, 3)


@pytest.mark.parametrize("index", [True, False])
def test_the_numbered_columns_of_pandas_are_names(read, index):
    values = np.random.default_rng(0).normal(size=(5, 3))
    panel = read(pd.DataFrame(values).to_csv(index=index))
    assert_array_equal(panel.frame, values)
    assert list(panel.frame) == ["0", "1", "2"]


def test_numbers_beside_a_date_header_are_names(read):
    assert list(read("date,0.25,1,10\n" + BODY).frame) == ["0.25", "1", "10"]


def test_whole_numbers_above_fractions_need_the_header_option(read):
    text = "10107,14593,11850\n0.5,1.5,-2.5\n0.25,0.1,1.5\n-1.5,2.5,0.5\n"
    with pytest.raises(InputError, match="--header yes or --header no"):
        read(text)
    assert read(text, header="yes").frame.shape == (3, 3)
    assert read(text, header="no").frame.shape == (4, 3)


def test_the_short_header_of_write_table(read):
    panel = read('"a" "b c"\n"1" 0.5 NA\n"2" 1.5 2\n"3" -1 4\n')
    assert_array_equal(panel.frame, [[0.5, np.nan], [1.5, 2], [-1, 4]])
    assert list(panel.frame) == ["a", "b c"]


def test_an_ambiguous_comma_needs_the_decimal_option(read):
    text = "a;b\n1,234;5\n2,500;7\n1,750;2\n"
    with pytest.raises(InputError, match=r"'1,234'.*--decimal"):
        read(text)
    assert read(text, decimal=",").frame.iat[0, 0] == 1.234
    assert read(text, decimal=".").frame.iat[0, 0] == 1234


@pytest.mark.parametrize("rows", ["Transform:,5,1,2", "factors,1,0,1\ntransform,5,1,2"])
def test_fred_codes_are_read(read, rows):
    panel = read(f"{HEADER}\n{rows}\n{BODY}")
    assert_clean(panel)
    assert panel.codes == {"gdp": 5, "coût": 1, "rate": 2}


@pytest.mark.parametrize("text", [FRENCH, FRENCH.replace(",", " ")], ids=["csv", "txt"])
def test_french_blocks(read, text):
    monthly, annual = read(text), read(text, block="annual")
    assert_array_equal(monthly.frame.iloc[0], [2.37, 0.12, np.nan])
    assert monthly.dates == ("1926-07-01", "1926-08-01", "1926-09-01")
    assert "table 1 of 2" in " ".join(monthly.notes)
    assert_array_equal(annual.frame.loc["1927"], [21.5, 38.1, np.nan])
    assert read(text, block=2).frame.equals(annual.frame)
    with pytest.raises(InputError, match="does not pick one table"):
        read(text, block="returns")


def test_elsewhere_a_sentinel_is_data_until_declared(read):
    text = CLEAN.replace(",,", ",-999.0,")
    assert "--na=-999" in " ".join(read(text).notes)
    assert_clean(read(text, na=[-999]))
    assert_clean(read(CLEAN.replace(",,", ",tbd,"), na="tbd"))


def test_a_series_to_be_dropped_may_hold_anything(read):
    assert read(CLEAN.replace("0.75", "x").replace("-0.25", "inf"), drop="coût").frame["coût"].count() == 1


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0.75", "about 1", r"line 4, column 3 \(series 'coût'\): 'about 1' is not a number"),
        ("1234.5", "1_234", "line 2, column 2.*not a number"),
        ("0.75", '"0,75"', "line 4, column 3.*--decimal"),
        ("0.75", "-Inf", "line 4, column 3.*infinite"),
        ("0.75", "0,75", "line 4: 5 cells where the table has 4"),
        (",0.75", "", "line 4: 3 cells"),
        ("0.75", '"0.75', "line 4.*quotation mark"),
        ("rate", "gdp", "column 4.*'gdp' is a duplicate"),
        ("coût", "", "column 3.*no name"),
        ("1960-03-01", "1959-03-01", "line 4, column 1.*out of order"),
        ("1960-03-01", "1960-02-01", "line 4, column 1.*twice"),
        ("1960-03-01", "1960-02-31", "line 4, column 1.*not a date"),
        (BODY, BODY.split("1960-03")[0], "at least 3 periods"),
        (BODY, "", "no table of numbers"),
        (CLEAN, "", "no table of numbers"),
    ],
)
def test_bad_input_is_located(read, old, new, message):
    with pytest.raises(InputError, match=rf"panel\.csv.*{message}"):
        read(CLEAN.replace(old, new))


def test_an_absent_file(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_panels(tmp_path / "absent.csv", PanelOptions())


@pytest.mark.parametrize("limit", ["MAX_BYTES", "MAX_CELLS", "MAX_ROWS"])
def test_size_limits(read, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 4)
    with pytest.raises(InputError, match="over the limit of 4"):
        read(CLEAN)
