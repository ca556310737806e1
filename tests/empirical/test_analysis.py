import numpy as np
import pandas as pd
import pytest

import factorsim
from factorsim import Estimate, declare
from factorsim.catalogue.builtin import CATALOGUE
from factorsim.empirical.analysis import extra_tables
from factorsim.errors import InputError


def frame(T, n):
    values = np.random.default_rng(0).standard_normal((T, n))
    return pd.DataFrame(values, pd.Index([f"t{t}" for t in range(T)], name="date"), [f"s{i}" for i in range(n)])


@pytest.mark.parametrize("T", [8, 12])
def test_periods_and_series_keep_their_labels_even_in_a_square_panel(T):
    data, tables = frame(T, 8), {}
    for name in ("common_se", "poet", "qml"):
        found = factorsim.estimate(data, name, r=1)
        tables |= extra_tables(found, CATALOGUE["estimator"][name].declaration, data)
        assert all(np.array_equal(np.squeeze(tables[key]), value) for key, value in found.extras.items())
    rows = {name: table.index[-1] for name, table in tables.items()}
    series = ["covariance", "noise_covariance", "noise_variance"]
    assert rows == dict.fromkeys(["se", "lower", "upper"], f"t{T - 1}") | dict.fromkeys(series, "s7")
    assert list(tables["covariance"]) == list(tables["se"]) == list(data)


def test_a_users_extras_get_names_that_are_files_of_their_own():
    extras = {"common": 1.5, "../a b": np.ones(3), "SE": np.ones(12), "se": np.ones((8, 2)), "model": object()}
    tables = extra_tables(Estimate(extras=extras), declare.fit(), frame(12, 8))
    assert {name: table.index.name for name, table in tables.items()} == {
        "extra_common": "row",
        "___a_b": "row",
        "SE": "date",
        "extra_se": "series",
    }


def test_gaps_are_filled_from_the_common_component():
    data = frame(12, 8)
    data.iloc[3, 2] = np.nan
    filled = extra_tables(Estimate(common=np.full((12, 8), 7.0)), declare.fit(), data)["filled"]
    assert filled.equals(data.fillna(7))


def test_a_failure_names_the_users_series_and_periods():
    data = frame(12, 8)
    data.iloc[:6, 1] = data.iloc[6:, 7] = np.nan
    with pytest.raises(InputError, match="series 's1' and 's7' are never observed together"):
        factorsim.analyze(data, method="xiong_pelger", r=1, rules="er", missing="keep")


@pytest.mark.parametrize("method", ["two_step", "dynamic_qml"])
def test_a_dynamic_fit_keeps_empty_periods_and_forecasts_those_at_the_end(method):
    rng = np.random.default_rng(5)
    factor = np.zeros(150)
    for t in range(1, 150):
        factor[t] = 0.9 * factor[t - 1] + rng.normal()
    x = np.outer(factor, rng.normal(size=20)) + rng.normal(size=(150, 20))
    x[[50, 148, 149]] = np.nan

    found = factorsim.analyze(x, method=method, r=1, rules="er")
    f = found.factors.to_numpy()[:, 0]

    assert len(f) == 150
    assert f[149] / f[148] == pytest.approx(f[148] / f[147])
    assert f[148] / f[147] == pytest.approx(0.9, abs=0.1)
    assert len(factorsim.analyze(x, method="xiong_pelger", r=1, rules="er").factors) == 147
