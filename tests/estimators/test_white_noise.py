import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import rankdata

import factorsim
from factorsim.dgps.structural import structural
from factorsim.estimators.number import serial, white_noise
from factorsim.estimators.sample import Sample
from factorsim.linalg import Dense
from tests import literal


def test_ljung_box_agrees_with_statsmodels():
    diagnostic = pytest.importorskip("statsmodels.stats.diagnostic")
    u = structural(np.random.default_rng(0), T=150, n=6, r=1, delta1=1).panel
    wanted = [diagnostic.acorr_ljungbox(column, [10])["lb_pvalue"].item() for column in u.T]
    assert_allclose(white_noise.ljung_box_pvalues(u[None], 10)[0], wanted, rtol=1e-8)


@pytest.mark.parametrize("freedom", [2, 100])
def test_rounded_ranks_leave_the_statistic_unchanged_to_four_decimals(freedom):
    w = np.random.default_rng(0).standard_t(freedom, (3000, 70))
    assert np.abs(white_noise.centred_ranks(w.T) - (rankdata(w, axis=0).T - 1500.5)).max() <= 1
    assert white_noise.rank_statistic(w.T, 10) == pytest.approx(literal.rank_statistic(w, 10), abs=1e-4)


@pytest.mark.parametrize(("T", "n", "stack"), [(300, 12, 10), (300, 50, 10), (100, 120, 5), (320, 260, 3)])
def test_the_sequential_rank_test_equals_the_literal_one(T, n, stack):
    y = np.stack([structural(np.random.default_rng(seed), T=T, n=n, r=5, K=3).panel for seed in range(stack)])
    assert list(serial.rank_test(Sample(Dense(y)), quantile="full").count) == [literal.rank_test(one) for one in y]


def test_sizes_under_the_null():
    """Each bound is the nominal 5% plus three standard errors. All three tests may be conservative."""
    rng = np.random.default_rng(0)
    assert 0.04 < np.mean(white_noise.ljung_box_pvalues(rng.normal(size=(1, 500, 5000)), 10) < 0.05) < 0.06
    cutoff = white_noise.rank_cutoff(20, 10, 0.025)
    assert (
        0.01
        < np.mean([white_noise.rank_statistic(rng.normal(size=(20, 500)), 10) > cutoff for _ in range(600)])
        < 0.077
    )
    assert (
        0
        < np.mean([white_noise.bootstrap_pvalue(rng.normal(size=(200, 4)), 2, 200, rng) < 0.05 for _ in range(300)])
        < 0.088
    )


def test_multipliers_have_the_kernel_s_covariance():
    xi = white_noise.multipliers(np.random.default_rng(0), 20_000, 40, 3.0)
    x = np.arange(1, 6) / 3
    kernel = 25 / (12 * np.pi**2 * x**2) * (np.sinc(6 * x / 5) - np.cos(6 * np.pi * x / 5))
    assert_allclose(np.cov(xi.T)[0, :6], [1, *kernel], atol=0.03)


@pytest.mark.parametrize("name", ["ljung_box", "rank_test", "bootstrap_test", "lam_yao"])
def test_each_rule_finds_three_dynamic_factors(name):
    panels = [structural(np.random.default_rng(seed), T=800, n=7).panel for seed in range(5)]
    assert np.median([factorsim.estimate(y, name, preprocess="none").count for y in panels]) == 3


def test_more_lags_than_periods_is_refused():
    with pytest.raises(factorsim.InputError, match="test fewer lags"):
        factorsim.estimate(np.random.default_rng(0).normal(size=(9, 4)), "rank_test")
