import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from factorsim.errors import InputError
from factorsim.readers import limits
from factorsim.readers.memory import from_data
from factorsim.readers.options import ReadOptions

T = 14
VALUES = np.random.default_rng(0).normal(size=(T, 3)).round(3)
MONTHS, QUARTERS, YEARS = (pd.date_range("1995", periods=T, freq=f) for f in ["MS", "QS", "YS"])


def stacked(header, form, dates=MONTHS):
    """A row for each series k and date d, with its value x and its number i."""
    rows = [
        form.format(k=k, name=name, d=d, x=VALUES[t, k], i=k * T + t + 1, t=t + 1, y=VALUES[-t, k], g=t // 9)
        for k, name in enumerate(["AUS", "NA", "FRA"])
        for t, d in enumerate(dates)
    ]
    return "\n".join([header, *rows] if header else rows) + "\n"


OECD = stacked("LOCATION,TIME,Value", "{name},{d:%Y-%m},{x}")
KINDS = {
    "OECD.Stat": (
        '"LOCATION","Country","TIME","Time","PowerCode Code","Value","Flag Codes"',
        "{name},Land of {name},{d.year}-Q{d.quarter},Q{d.quarter}-{d.year},6,{x},",
        QUARTERS,
    ),
    "SDMX": (
        "DATAFLOW,LAST UPDATE,freq,geo,TIME_PERIOD,OBS_VALUE,OBS_STATUS,DECIMALS",
        "ESTAT:X(1.0),01/02/24 23:00:00,M,{name},{d:%Y-%m},{x},A{g},{g}",
        MONTHS,
    ),
    "CRSP, with tickers that change": (
        "PERMNO,date,SHRCD,TICKER,RET,vwretd",
        "1000{k},{d:%Y%m%d},11,{name}{g},{x},0.{t}",
        MONTHS,
    ),
    "plm": ('"","state","year","sales"', '"{i}",{k},{d:%y},{x}', YEARS),
    "write.table": ('"firm" "year" "inv"', '"{i}" {k} {d.year} {x}', YEARS),
    "BLS": ("series_id\tyear\tperiod\tvalue\tfootnote_codes", "{name}  \t{d.year}\tM{d:%m}\t  {x}\t", MONTHS),
    "year and quarter": ("id,year,quarter,y", "{k},{d.year},{d.quarter},{x}", QUARTERS),
    "British dates": ("who,when,y", "{name},{d:%d/%m/%y},{x}", MONTHS),
    "identifiers like years": ("firm,yr,y", "199{k},{d.year},{x}", YEARS),
    "no header": ("", "{name},{d:%Y-%m},{x}", MONTHS),
    "no telling names": ("a,b,c", "{k},{d.year},{x}", YEARS),
}


@pytest.mark.parametrize("kind", KINDS)
def test_long_files_are_reshaped_with_a_note(read, kind):
    panel = read(stacked(*KINDS[kind]))
    assert_allclose(panel.frame, VALUES)
    assert panel.dates == tuple(KINDS[kind][2].strftime("%Y-%m-%d"))
    assert "long format" in " ".join(panel.notes)


@pytest.mark.parametrize(
    ("header", "form"),
    [("id,t,y", "{k},{t},{x}"), ("n,who,round,y", "{i},{name},{t},{x}"), ("geo,time,y", "{name},2001-W{t},{x}")],
)
def test_periods_that_are_not_dates_go_by_their_numbers(read, header, form):
    assert_allclose(read(stacked(header, form)).frame, VALUES)


def test_among_several_values_the_advice_picks_one(read, advice):
    text = stacked("firm no,year,inv,value", "{k},{d.year},{y},{x}", YEARS)
    options = advice(lambda: read(text))
    assert options == {"series": "firm no", "period": "year", "value": "value"}
    assert_allclose(read(text, **options).frame, VALUES)
    both = read(text, value="value,inv").frame
    assert list(both) == ["0 value", "1 value", "2 value", "0 inv", "1 inv", "2 inv"]
    assert_allclose(both.iloc[:, :3], VALUES)


def test_several_columns_name_a_series_unless_one_is_fixed(read):
    text = stacked("LOCATION,SUBJECT,TIME,Value", "{name},RENT,{d:%Y-%m},{x}") + stacked(
        "", "{name},SALE,{d:%Y-%m},{y}"
    )
    assert list(read(text).frame)[2:4] == ["FRA RENT", "AUS SALE"]
    assert_allclose(read(text, only="SUBJECT=RENT").frame[["AUS", "NA", "FRA"]], VALUES)
    assert list(read(text, only="SUBJECT=SALE,LOCATION=AUS,FRA").frame) == ["AUS", "FRA"]
    with pytest.raises(InputError, match="lines 3 and 45: 'AUS' has two values for '1995-02'"):
        read(text, series="LOCATION")


def test_mixed_frequencies_need_the_option(read, advice):
    text = OECD + stacked("", "{name},{d.year},{y}", YEARS[:3])
    assert_allclose(read(text, **advice(lambda: read(text))).frame, VALUES)
    assert list(read(text, frequency="annual").frame.index) == ["1995", "1996", "1997"]


def test_crsp_s_conventions(read):
    text = stacked("PERMNO,date,PRC,RET", "1000{k},{d:%Y%m%d},{x},{x}")
    text = text.replace(f",{VALUES[0, 0]}\n", ",C\n").replace(f",{VALUES[1, 1]}\n", ",-66.0\n")
    text += text.splitlines()[-1]  # a second distribution repeats the row
    assert np.argwhere(read(text, value="RET").frame.isna()).tolist() == [[0, 0], [1, 1]]
    assert_allclose(read(text, value="PRC").frame, abs(VALUES))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (f"{VALUES[2, 1]}", "C", r"line 18, column 3 \(series 'NA'\): 'C' is not a number"),
        ("NA,1995-03", "NA,1995-13", "line 18, column 2: '1995-13' is not a period"),
        ("NA,1995-03", "NA,", "line 18, column 2: this row has no period"),
        ("NA,1995-03", ",1995-03", "line 18, column 1: this series has no name"),
        ("NA,1995-03", "NA,1995-04", "lines 18 and 19"),
        ("NA,1995-03", "NA,1995-03,1", "line 18: 4 cells"),
    ],
)
def test_a_faulty_row_is_located(read, old, new, message):
    with pytest.raises(InputError, match=message):
        read(OECD.replace(old, new))


def test_rows_beyond_the_limit_of_a_wide_file_are_streamed(read, monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", 30)
    assert_allclose(read(OECD + "\nSource: made up\n").frame, VALUES)
    monkeypatch.setattr(limits, "MAX_CELLS", 200)
    sparse = "".join(f"S{k},{2000 + k}-01,1\n" for k in range(8))
    with pytest.raises(InputError, match="200 cells when reshaped"):
        read(OECD + sparse)


@pytest.mark.parametrize("index", [[], ["geo", "date"]])
def test_a_long_data_frame(index):
    frame = (
        pd.DataFrame(VALUES, MONTHS.rename("date"), list("abc")).melt(var_name="geo", ignore_index=False).reset_index()
    )
    assert_allclose(from_data(frame.set_index(index) if index else frame).frame, VALUES)
    assert_allclose(from_data(frame.assign(other=frame["value"] ** 2), ReadOptions(value="value")).frame, VALUES)
