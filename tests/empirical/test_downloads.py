"""Public files as they are downloaded, against what other programs make of them."""

import pandas as pd
import pytest
from numpy.testing import assert_allclose

import factorsim
from factorsim.empirical.options import PanelOptions
from factorsim.empirical.prepare.steps import load_panel


@pytest.fixture
def downloads(real_data, needs):
    if not (real_data / "as_downloaded").is_dir():
        pytest.skip("the folder of real panels has no as_downloaded")
    needs("openpyxl", "xlrd", "rdata")
    return real_data / "as_downloaded"


@pytest.mark.parametrize(
    ("name", "options", "shape", "first"),
    [
        ("r_Cigar.csv", {"value": "sales"}, (30, 46), "1963-01-01"),
        ("wdi.csv", {}, (54, 118), "1961-01-01"),
        ("FRB_H15.csv", {"transform": "difference"}, (10_194, 7), "1981-09-02"),
        ("h15_b.csv", {"missing": "keep"}, (15_505, 11), "1962-01-02"),
        ("shiller_orig_saved.xlsx", {"missing": "keep"}, (1814, 18), "1871-01-01"),
        ("goyal2023.xlsx", {"start": 1950}, (888, 33), "1950-01-01"),
        ("oecd1.csv", {"missing": "keep"}, (8, 94), "2021-04-01"),
        ("BM14_M.rda", {"missing": "keep"}, (357, 92), "1980-01-31"),
        ("hom_fac_1.xlsx", {}, (669, 109), "1959-03-01"),
        ("nyfed.xls", {}, (377, 13), "1985-01-01"),
        ("ff5ind.zip", {}, (1124, 5), "1926-07-01"),
        ("ff_me.CSV", {"missing": "rows"}, (1142, 18), "1926-07-01"),
    ],
)
def test_shapes(downloads, name, options, shape, first):
    panel = load_panel(downloads / name, PanelOptions(**options))
    assert (panel.frame.shape, panel.dates[0]) == (shape, first)
    assert not [note for note in panel.notes if note.startswith("Warning")]


def test_mccracken_and_ng_s_matrix_is_their_csv_file_prepared(downloads):
    ours = load_panel(downloads.parent / "fred_md_2015-01.csv", PanelOptions(outliers="missing", missing="keep"))
    theirs = load_panel(downloads / "freddata.mat", PanelOptions(missing="keep"))
    assert_allclose(theirs.frame, ours.frame, atol=1e-12)
    assert theirs.dates == ours.dates


def test_freyaldenhoven_s_table_4_from_the_workbook(downloads):
    results = factorsim.run("freyaldenhoven_table4", data=downloads / "hom_fac_1.xlsx", jobs=1)
    assert list(results.comparison["ours"]) == list(results.comparison["printed"])
    recipe = {"sheet": "1,2", "aggregate": "quarterly", "include": 1, "outliers": "coded", "detrend": 100}
    frame = load_panel(downloads / "hom_fac_1.xlsx", PanelOptions(**recipe)).frame.rename(columns=str.upper)
    prepared = pd.read_csv(downloads.parent / "stock_watson_2016_94.csv", index_col=0)
    pd.testing.assert_frame_equal(frame, prepared, rtol=1e-6)  # the file has seven digits


def test_gao_and_tsay_s_panel_from_the_workbook(downloads):
    files = [downloads / "hendry_data_saved.xlsx", downloads.parent / "stock_watson_2009_monthly.csv"]
    book, prepared = (load_panel(file, PanelOptions(transform="difference")) for file in files)
    assert (book.dates, [name.replace(" ", "") for name in book.frame]) == (prepared.dates, list(prepared.frame))
    assert_allclose(book.frame, prepared.frame, atol=1e-9)
