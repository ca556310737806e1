from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from factorsim.empirical.options import PanelOptions
from factorsim.empirical.prepare.steps import prepare
from factorsim.errors import InputError
from factorsim.readers.memory import from_data


@pytest.fixture
def frame():
    values = np.random.default_rng(0).uniform(1, 2, size=(36, 7))
    return pd.DataFrame(values, pd.period_range("1960-01", periods=36, freq="M"), list("abcdefg"))


def prepared(frame, codes=None, **options):
    panel = replace(from_data(frame), codes=codes and dict(zip(frame, codes)))
    return prepare(panel, PanelOptions(**options), count=lambda z: 1)


def test_the_seven_codes(frame):
    a, b, c, d, e, f, g = (frame[name] for name in frame)
    logs = [np.log(d), np.log(e).diff(), np.log(f).diff().diff()]
    expected = pd.concat([a, b.diff(), c.diff().diff(), *logs, g.pct_change().diff()], axis=1)
    panel = prepared(frame, range(1, 8))
    assert_allclose(panel.frame, expected[2:])
    assert (panel.frame.index[0], panel.dates[0], panel.codes) == ("1960-03", "1960-03-01", None)


def test_other_transformations(frame):
    assert_allclose(prepared(frame, [6] * 7, code6="annual").frame, np.log(frame).diff().diff(12)[13:])
    assert_allclose(prepared(frame, [6] * 7, transform="none").frame, frame)
    assert_allclose(prepared(frame, [6] * 7, transform="difference").frame, frame.diff()[1:])
    assert_allclose(prepared(frame, transform="log_return").frame, np.log(frame).diff()[1:])


def test_the_range_is_inclusive_and_applies_after_transforming(frame):
    panel = prepared(frame, transform="difference", start=1961, end="1961Q2")
    assert_allclose(panel.frame, frame.diff()[12:18])


def test_a_range_needs_dates_and_periods(frame):
    with pytest.raises(InputError, match="need dates"):
        prepared(frame.to_numpy(), start=1960)
    with pytest.raises(InputError, match="runs from 1960-01 to 1962-12"):
        prepared(frame, start=1970)


@pytest.mark.parametrize(("code", "problem"), [(5, "no logarithm"), (7, "growth rate")])
def test_a_zero_matters_only_within_the_range(frame, code, problem):
    frame.iloc[3, 1] = 0
    with pytest.raises(InputError, match=f"period 1960-04, series 'b'.*{problem}"):
        prepared(frame, [code] * 7)
    assert len(prepared(frame, [code] * 7, start=1961).frame) == 24


def test_outliers(frame):
    frame.iloc[[0, 10], 0] = 50
    replaced = prepared(frame, outliers="median").frame["a"]
    assert replaced.iloc[10] == frame["a"].iloc[5:10].median()
    assert replaced.iloc[0] == frame["a"].median()
    assert len(prepared(frame, outliers="missing", missing="rows").frame) == 34
    assert_allclose(prepared(frame, outliers="median", outlier_iqr=500).frame, frame)


def test_a_dummy_has_no_outliers(frame):
    frame["g"] = np.arange(36) == 7
    assert prepared(frame, outliers="median").frame["g"].sum() == 1


def test_each_way_with_gaps(frame):
    frame.iloc[4, 2] = np.nan
    balanced, rows = prepared(frame), prepared(frame, missing="rows")
    assert list(balanced.frame) == list("abdefg")
    assert balanced.notes[-1].endswith(": c.")
    assert (len(rows.frame), len(rows.dates)) == (35, 35)
    assert "1960-05" in rows.notes[-1]
    with pytest.raises(InputError, match="period 1960-05, series 'c'"):
        prepared(frame, missing="error")


def test_a_ragged_end_costs_a_period_rather_than_series(frame):
    frame.iloc[-1, :3] = np.nan
    assert prepared(frame).frame.shape == (35, 7)
    assert "ragged end" in prepared(frame).notes[-1]
    assert prepared(frame, end="1962-12").frame.shape == (36, 4)


def test_one_series_that_runs_on_does_not_cost_all_the_others():
    values = np.random.default_rng(0).normal(size=(80, 4))
    values[-6:, 1:] = np.nan
    assert_allclose(prepared(values).frame, values[:-6])


def test_em_recovers_a_one_factor_panel(frame):
    truth = np.outer(frame["a"], np.arange(1, 8))
    gappy = truth.copy()
    gappy[[3, 20], [1, 5]] = np.nan
    imputed = prepared(gappy, missing="em").frame.to_numpy()
    assert_allclose(imputed, truth, rtol=5e-3)
    assert (imputed == gappy).sum() == truth.size - 2


@pytest.mark.parametrize("missing", ["balanced", "em"])
def test_constant_series_are_named(frame, missing):
    frame["c"] = frame["e"] = 3.0
    with pytest.raises(InputError, match=r"'c', 'e' are constant.*--drop c,e"):
        prepared(frame, missing=missing, outliers="missing")
    assert prepared(frame, missing=missing, drop="c,e").frame.shape == (36, 5)


@pytest.mark.parametrize("missing", ["balanced", "rows", "em", "keep", "error"])
def test_an_empty_series_and_an_unknown_code_are_left_out(frame, missing):
    frame["c"] = np.nan
    panel = prepared(frame, [2, 2, 2, 0, 2, 2, 2], missing=missing)
    assert_allclose(panel.frame, frame[list("abefg")].diff()[1:])
    assert {"Left out c", "Left out d"} <= {note.partition(",")[0] for note in panel.notes}
    assert "d" in prepared(frame, [2, 2, 2, 0, 2, 2, 2], missing=missing, transform="none").frame


def test_gaps_can_stay_or_be_marked_as_imputed(frame):
    frame.iloc[4, 2] = np.nan
    assert_allclose(prepared(frame, missing="keep").frame, frame)
    assert np.argwhere(prepared(frame, missing="em").imputed).tolist() == [[4, 2]]


def test_a_difference_reaches_across_a_holiday_but_not_across_a_month(frame):
    frame.iloc[10] = np.nan
    daily = frame.set_axis(pd.bdate_range("2021-01-04", periods=36))
    assert_allclose(prepared(daily, transform="difference").frame, daily.dropna().diff()[1:])
    assert_allclose(prepared(daily, transform="difference", start="2021-01-19").frame, daily.dropna().diff()[10:])
    assert_allclose(prepared(frame, transform="difference").frame, frame.diff().dropna())


@pytest.mark.parametrize("drop", [["a,Yemen, Rep.,c"], ["a", "Yemen, Rep.", "c"], "c, a,Yemen, Rep."])
def test_a_list_takes_commas_or_repeats(frame, drop):
    assert list(prepared(frame.rename(columns={"b": "Yemen, Rep."}), drop=drop).frame) == list("defg")


def test_detrending_by_the_formula(frame):
    frame.iloc[5, 0] = np.nan
    x, expected = frame["a"].to_numpy(), []
    for t in range(36):
        weights = np.clip(1 - ((np.arange(36) - t) / 7.5) ** 2, 0, None) ** 2 * ~np.isnan(x)
        expected.append(x[t] - np.nansum(weights * x) / weights.sum())
    assert_allclose(prepared(frame, detrend=7.5, missing="keep").frame["a"], expected)


def test_a_differenced_line_is_constant(frame):
    frame["c"] = 0.1 * np.arange(36)
    with pytest.raises(InputError, match="'c' is constant"):
        prepared(frame, transform="difference")


def test_dropping_an_unknown_series(frame):
    with pytest.raises(InputError, match="Did you mean 'c'"):
        prepared(frame, drop="C")
