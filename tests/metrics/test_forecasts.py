from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose

import factorsim
from factorsim.dgps.structural import structural
from factorsim.estimators.components.lagged import projected_pca
from factorsim.estimators.components.pca import pca
from factorsim.estimators.number.baselines import fixed
from factorsim.estimators.number.penalties import ic_p2
from factorsim.estimators.sample import Sample
from factorsim.linalg import Dense
from factorsim.metrics import forecasts, rolling

X = 2 + structural(np.random.default_rng(0), T=90, n=12).panel
FORECASTERS = [
    partial(rolling.var_forecast, h=2, order=2, cumulate=False),
    partial(rolling.diffusion_forecast, h=3, cumulate=True),
    partial(rolling.mean_forecast, h=3, cumulate=True),
    partial(rolling.lag_grid_forecasts, terms=2),
]


@pytest.mark.parametrize(
    "method", [partial(pca, r=partial(ic_p2, r_max=4)), partial(projected_pca, r=partial(fixed, k=2))]
)
@pytest.mark.parametrize("window", [None, 50])
@pytest.mark.parametrize("forecaster", FORECASTERS)
def test_a_forecast_never_sees_the_future(forecaster, window, method):
    changed = X.copy()
    changed[70:] = 1000 * np.random.default_rng(1).normal(size=(20, 12))
    before, after = (
        rolling.evaluate(Sample(Dense(x[None]), "standardize"), method, [60, 70, 71], window, forecaster)[0]
        for x in (X, changed)
    )
    assert np.array_equal(before[:2], after[:2])
    assert not np.allclose(before[2], after[2])


def past():
    rng = np.random.default_rng(2)
    return rolling.Past(X, rng.normal(size=(90, 2)), rng.normal(size=(12, 2)), X.mean(0))


def test_the_var_forecast_agrees_with_statsmodels():
    models = pytest.importorskip("statsmodels.tsa.vector_ar.var_model")
    given = past()
    wanted = models.VAR(given.factors).fit(2).forecast(given.factors[-2:], 3)[-1] @ given.loadings.T + given.mean
    assert_allclose(rolling.var_forecast(given, 3, 2, False), wanted)


def test_the_lag_grid_equals_one_regression_at_a_time():
    given, terms, i = past(), 3, 5
    found = rolling.lag_grid_forecasts(given, terms)
    for factor_terms, own_terms in [(0, 1), (0, 3), (1, 2), (3, 3)]:
        rows = np.array(
            [
                [1, *given.factors[t + 1 - factor_terms : t + 1].ravel(), *X[t + 1 - own_terms : t + 1, i]]
                for t in range(terms - 1, 90)
            ]
        )
        wanted = rows[-1] @ np.linalg.lstsq(rows[:-1], X[terms:, i])[0]
        assert found[factor_terms, i, own_terms - 1] == pytest.approx(wanted, rel=1e-6)


@pytest.mark.parametrize("model", ["var", "di"])
def test_forecasts_line_up_with_their_targets(model):
    t = np.arange(60)
    waves = np.stack([np.sin(t / 3), np.cos(t / 3)], 1) @ np.random.default_rng(0).normal(size=(2, 6))
    data, method = Sample(Dense(waves[None])), partial(pca, r=partial(fixed, k=2))
    assert forecasts.panel_forecast(method, data, first=40, h=2, model=model) < 1e-8
    assert forecasts.series_forecast(method, data, series=3, first=40, h=4, model=model, cumulate=True) < 1e-12


@pytest.mark.parametrize("constant", [True, False])
def test_the_diffusion_forecast_agrees_with_statsmodels_with_and_without_a_constant(constant):
    api = pytest.importorskip("statsmodels.api")
    given = past()
    design = api.add_constant(given.factors) if constant else given.factors
    wanted = api.OLS(X[2:, 0], design[:-2]).fit().predict(design[-1:])[0]
    assert_allclose(rolling.diffusion_forecast(given, 2, False, constant)[0], wanted)


def test_the_rolling_forecast_follows_ouysses_equations():
    study = {
        "dgp": {"name": "boivin_ng", "T": 40, "n": 12},
        "estimators": {"pca": {"r": 1}},
        "metrics": [{"name": "rolling_forecast", "first": 30, "against": ["infeasible", "target"]}],
    }
    draw = factorsim.draw(study)
    y = np.concatenate([[np.nan], draw.extras["target"]])  # y[t + 1] depends on the factor at t
    gaps = []
    for t in range(29, 39):
        window = slice(t - 29, t + 1)
        ours, infeasible = (
            np.polyval(np.polyfit(f[:-1], y[window][1:], 1), f[-1])
            for f in (np.linalg.svd(draw.panel[window])[0][:, 0], draw.factors[window, 0])
        )
        gaps.append([ours - infeasible, ours - y[t + 1]])
    assert_allclose(factorsim.run(study, reps=1, jobs=1).summary["value"], np.mean(np.square(gaps), 0))
