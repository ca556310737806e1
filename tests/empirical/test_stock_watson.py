"""Stock and Watson's layout, with deflating, averaging and joining, on a small workbook."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from factorsim.empirical.options import PanelOptions
from factorsim.empirical.prepare.steps import load_panel
from factorsim.errors import InputError
from tests.readers.writers import workbook

rng = np.random.default_rng(0)
MONTHLY = pd.DataFrame(
    rng.uniform(1, 1.1, (61, 3)), pd.date_range("2001", periods=61, freq="MS"), ["loans", "PCEPILFE", "jobs"]
)
MONTHLY.iloc[30:33, 2] = 9
QUARTERLY = pd.DataFrame(rng.uniform(1, 2, (20, 2)), pd.date_range("2001-02", periods=20, freq="3MS"), ["gdp", "total"])
RECIPE = {"sheet": "M,Q", "aggregate": "quarterly", "include": 1, "outliers": "coded"}


def sheet(frame, **codes):
    head = [["Name", *frame], ["Long Desc.", *(f"About {name}" for name in frame)]]
    body = [[f"{day.month}\\1\\{day.year}", *row] for day, row in zip(frame.index, frame.to_numpy())]
    return [*head, *([kind, *row] for kind, row in codes.items()), *body, [], [None, 4.4]]


@pytest.fixture(scope="module")
def book(tmp_path_factory, needs):
    needs("openpyxl")
    path = tmp_path_factory.mktemp("book") / "book.xlsx"
    monthly = sheet(
        MONTHLY, Tcode=[5, 6, 1], Defcode=[2, 0, 0], OutlierCode=[0, 0, 1], Include=[1, 0, 1], CatCode=[3, 4, 1.5]
    )
    path.write_bytes(workbook({"M": monthly, "Q": sheet(QUARTERLY, Tcode=[2, 5], Include=[1, 2], CatCode=[2, 1])}))
    return path


def test_the_steps_in_order(book):
    frame = load_panel(book, PanelOptions(**RECIPE)).frame
    quarters = MONTHLY[:60].assign(loans=MONTHLY["loans"] / MONTHLY["PCEPILFE"]).resample("QS").mean()
    jobs = quarters["jobs"].to_numpy(copy=True)
    jobs[10] = np.median(jobs[5:11])
    assert (list(frame), frame.index[0], frame.index[-1]) == (["jobs", "gdp", "loans"], "2001Q2", "2005Q4")
    assert_allclose(frame.T, [jobs[1:], np.diff(QUARTERLY["gdp"]), np.diff(np.log(quarters["loans"]))])


def test_another_transformation_takes_the_raw_levels(book):
    assert_allclose(load_panel(book, PanelOptions(transform="difference")).frame, MONTHLY.diff()[1:])


def test_options_for_the_workbook_leave_a_prepared_file_alone(book, tmp_path):
    options = PanelOptions(stock_watson=RECIPE | {"detrend": 10})
    frame = load_panel(book, options).frame
    frame.to_csv(tmp_path / "prepared.csv")
    assert frame.shape == (19, 3)
    assert_allclose(load_panel(tmp_path / "prepared.csv", options).frame, frame)


def test_sheets_of_two_frequencies_need_averaging(book):
    with pytest.raises(InputError, match="--aggregate quarterly"):
        load_panel(book, PanelOptions(sheet=["M", "Q"]))


def test_days_are_averaged_whatever_their_number():
    daily = pd.DataFrame(rng.normal(size=(90, 2)), pd.bdate_range("2021", periods=90))
    daily.iloc[3, 0] = np.nan
    assert_allclose(load_panel(daily, PanelOptions(aggregate="monthly")).frame, daily.resample("MS").mean())


@pytest.mark.parametrize("options", [{"include": 1}, {"outliers": "coded"}, {"aggregate": "monthly"}])
def test_an_option_that_does_not_apply_is_refused(options):
    with pytest.raises(InputError, match=f"--{next(iter(options))}"):
        load_panel(QUARTERLY, PanelOptions(**options))
