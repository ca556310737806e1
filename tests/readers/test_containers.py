import gzip
import os
import struct
import subprocess
import sys
from io import BytesIO

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.io import savemat

from factorsim.errors import InputError
from factorsim.readers import limits
from factorsim.readers.containers.libraries import contained
from tests.readers.writers import workbook, zipped

MONTHS = pd.date_range("2001", periods=5, freq="MS", name="date")
FRAME = pd.DataFrame(np.random.default_rng(0).normal(size=(5, 3)), MONTHS, ["gdp", "cpi", "r"])
FRAME.iloc[1, 1] = np.nan
CSV, X = FRAME.to_csv(), FRAME.to_numpy()
ROWS = [["date", *FRAME], *([day.to_pydatetime(), *row] for day, row in zip(MONTHS, X))]


def assert_clean(panel):
    assert_allclose(panel.frame, FRAME, rtol=1e-14)
    assert (list(panel.frame), panel.dates) == (list(FRAME), tuple(MONTHS.strftime("%Y-%m-%d")))


def saved(write, *arguments, **options):
    file = BytesIO()
    write(file, *arguments, **options)
    return file.getvalue()


def serialised(value):
    """R's XDR format. A tuple is a vector with its attributes, and a dict a pairlist."""

    def text(word):
        return struct.pack(">ii", 0x8009, len(word)) + word.encode()

    if value is None:
        return struct.pack(">i", 254)
    if isinstance(value, dict):
        items = (struct.pack(">ii", 0x402, 1) + text(key) + serialised(item) for key, item in value.items())
        return b"".join(items) + serialised(None)
    items, attributes = value if isinstance(value, tuple) else (value, {})
    kind = (
        16
        if isinstance(items[0], str)
        else 13
        if isinstance(items[0], int)
        else 14
        if isinstance(items[0], float)
        else 19
    )
    one = {16: text, 13: struct.Struct(">i").pack, 14: struct.Struct(">d").pack, 19: serialised}[kind]
    head = struct.pack(">ii", kind | 0x100 * ("class" in attributes) | 0x200 * bool(attributes), len(items))
    return head + b"".join(map(one, items)) + (serialised(attributes) if attributes else b"")


def rds(value):
    return b"X\n" + struct.pack(">iii", 2, 0x40101, 0x20300) + serialised(value)


def r_matrix(rows=None, **attributes):
    return X.T.ravel().tolist(), {"dim": [5, 3], "dimnames": [rows, list(FRAME)], **attributes}


def seconds(zone):
    return [day.timestamp() for day in MONTHS.tz_localize(zone)]


R_DATES = ([second / 86_400 for second in seconds("UTC")], {"class": ["Date"]})
R_OBJECTS = {
    "data.frame": (
        [R_DATES, *X.T.tolist()],
        {"names": ["date", *FRAME], "class": ["tbl_df", "data.frame"], "row.names": [-(2**31), -5]},
    ),
    "matrix": r_matrix(list(MONTHS.strftime("%Y-%m"))),
    "ts": r_matrix(tsp=[2001.0, 2001 + 4 / 12, 12.0], **{"class": ["mts", "ts", "matrix"]}),
    "zoo": r_matrix(index=([2001 + k / 12 for k in range(5)], {"class": ["yearmon"]}), **{"class": ["zoo"]}),
    "xts": r_matrix(index=(seconds("Asia/Tokyo"), {"tzone": ["Asia/Tokyo"]}), **{"class": ["xts", "zoo"]}),
}


@pytest.mark.parametrize("kind", R_OBJECTS)
def test_r_objects(read, needs, kind):
    needs("rdata")
    assert_clean(read(gzip.compress(rds(R_OBJECTS[kind]))))


def test_an_r_workspace_with_several_tables(read, needs, advice):
    needs("rdata")
    content = b"RDX2\n" + rds({"note": ["hello"], "small": ([1.0] * 4, {"dim": [2, 2]}), "macro": R_OBJECTS["ts"]})
    assert_clean(read(content, **advice(lambda: read(content))))


@pytest.mark.parametrize(
    ("kind", "tools"), [("xlsx", "openpyxl"), ("xls", "xlrd xlwt"), ("ods", "python_calamine odf")]
)
def test_workbooks(read, needs, kind, tools):
    needs(*tools.split())
    book = workbook({"Cover": [["My panel"]], "Data": [[], *([None, *row] for row in ROWS)]}, kind)
    assert_clean(read(book))
    assert_clean(read(zipped({"panel": book}), sheet="Data"))


@pytest.mark.parametrize(("unit", "frequency"), [("tq", "QS"), ("tm", "MS"), ("td", "D")])
def test_stata(read, unit, frequency):
    dates = pd.date_range("1960", periods=5, freq=frequency)
    frame = FRAME.reset_index(drop=True).assign(when=dates)
    panel = read(saved(frame.to_stata, convert_dates={"when": unit}, write_index=False, version=118))
    assert_allclose(panel.frame, X)
    assert panel.dates == tuple(dates.strftime("%Y-%m-%d"))


def test_parquet(read, needs):
    needs("pyarrow")
    assert_clean(read(FRAME.to_parquet()))
    assert_clean(read(FRAME.melt(ignore_index=False).reset_index().to_parquet()))
    assert read(FRAME.set_axis(range(2001, 2006)).to_parquet()).dates[0] == "2001-01-01"
    assert list(read(FRAME.reset_index(drop=True).set_axis(["7", "12", "9"], axis=1).to_parquet()).frame) == [
        "7",
        "12",
        "9",
    ]


DATENUM = [day.toordinal() + 366.0 for day in MONTHS]
CELLS = np.array(list(FRAME), object)
MATLAB = {
    "datenum": {"X": X, "names": CELLS, "t": DATENUM, "n": 3},
    "structure, by rows": {
        "s": {"values": X.T, "labels": list(FRAME), "time": np.array(MONTHS.strftime("%d-%b-%Y"), object)}
    },
    "years": {
        "data": X,
        "names": CELLS,
        "about": CELLS + " in words",
        "dates": 2001 + np.arange(5) / 12,
        "tcode": [5] * 3,
    },
}


@pytest.mark.parametrize("kind", MATLAB)
def test_matlab(read, kind):
    panel = read(saved(savemat, MATLAB[kind], do_compression=True))
    assert_clean(panel)
    assert panel.codes is None


def test_several_matlab_matrices(read, advice):
    content = saved(savemat, {"F": X[:, :2], "X": X})
    assert_allclose(read(content, **advice(lambda: read(content))).frame, X)


def test_an_archive_s_documentation_is_passed_over(read, advice):
    files = {
        "Metadata_Country.csv": "x" * 999,
        "README.txt": "",
        "__MACOSX/._a.csv": "",
        "API/a.csv.gz": gzip.compress(CSV.encode()),
    }
    assert_clean(read(zipped(files)))
    two = zipped({"daily, 7-day.csv": CSV, "monthly.csv": CSV[:60]})
    with pytest.raises(InputError, match=r"Pass --member 'daily, 7-day\.csv'"):
        read(two)
    assert_clean(read(two, member="daily"))


@pytest.mark.parametrize(
    "pack",
    [
        gzip.compress,
        lambda data: zipped({"a.csv": data}),
        lambda data: zipped({"[Content_Types].xml": data}),
        lambda data: saved(savemat, {"X": np.frombuffer(data).reshape(-1, 2)}, do_compression=True),
    ],
)
def test_the_limit_holds_for_the_unpacked_content(read, monkeypatch, pack):
    monkeypatch.setattr(limits, "MAX_BYTES", 5000)
    with pytest.raises(InputError, match="5,000 bytes when unpacked"):
        read(pack(bytes(8000)))


@pytest.mark.skipif(sys.platform != "linux", reason="the memory cap is Linux's")
def test_a_bomb_is_refused_under_a_memory_cap(tmp_path):
    (tmp_path / "bomb.gz").write_bytes(gzip.compress(bytes(10**7)) * 1000)  # 10 GB
    program = """
import resource
from factorsim.readers.reading import ReadOptions, read_panels
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 10**8,) * 2)
read_panels("bomb.gz", ReadOptions())
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert "bomb.gz is over the limit of 500,000,000 bytes when unpacked" in done.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="parsers are contained on Linux")
@pytest.mark.parametrize("fault", [os.abort, lambda: bytearray(10**10)])
def test_a_parser_that_crashes_or_swells_is_an_input_error(fault):
    with pytest.raises(InputError, match=r"a\.mat is not a readable MATLAB file"):
        contained(fault, 100, "a.mat", "MATLAB")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"PK\x03\x04junk", "not a readable zip or .xlsx"),
        (b"<stata_dta>", "not a readable Stata"),
        (gzip.compress(CSV.encode())[:-20], "not a readable compressed"),
        (b"MATLAB 7.3".ljust(126) + b"IM", "'-v7'"),
        (b"\x80\x04\x95\x17\x00\x00\x00cos\nsystem\n", "binary file of an unknown kind"),
        (bytes(range(256)), "binary file of an unknown kind"),
        (CSV.replace("cpi", "c\0pi"), "line 1: .* is not text"),
        (b"<!DOCTYPE html><p>1 2 3", "a web page"),
    ],
)
def test_what_cannot_be_read_is_named(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("module", "content", "extra"),
    [
        ("openpyxl", zipped({"[Content_Types].xml": ""}), "excel"),
        ("xlrd", b"\xd0\xcf\x11\xe0", "excel"),
        ("python_calamine", zipped({"mimetype": "", "content.xml": ""}), "ods"),
        ("pyarrow.parquet", b"PAR1\x15", "parquet"),
        ("rdata", rds(None), "r"),
    ],
    ids=["xlsx", "xls", "ods", "parquet", "r"],
)
def test_an_absent_library_gets_an_install_hint(read, monkeypatch, module, content, extra):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(InputError, match=rf'pip install "\.\[{extra}\]"'):
        read(content)
