"""Panels that a method cannot take, or can take only with a warning: each must say what is wrong."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import factorsim
from factorsim.errors import DesignError, EstimationError, InputError
from factorsim.estimators.companion import fitted_transition
from factorsim.estimators.number.bulk import COLLINEAR
from factorsim.estimators.number.flags import NOISELESS
from factorsim.linalg.indefinite import spectral_radius

SHOCKS = ["bai_ng_shocks", "amengual_watson", "amengual_watson_a"]


def panel(T=40, n=24, r=2, noise=0.5):
    rng = np.random.default_rng(0)
    return rng.standard_normal((T, r)) @ rng.standard_normal((r, n)) + noise * rng.standard_normal((T, n))


def estimate(x, name, **params):
    return factorsim.estimate(x, name, **{"preprocess": "none"} | params)


@pytest.mark.parametrize("name", [*SHOCKS, "two_step"])
def test_an_unstable_var_is_a_failure(name):
    x = panel() + np.outer(1.2 ** np.arange(40), np.ones(24))
    with pytest.raises(EstimationError, match=r"VAR is unstable, with a root of modulus 1\.20"):
        estimate(x, name, r=1)


def test_the_fitted_var_has_the_roots_of_statsmodels(needs):
    needs("statsmodels")
    from statsmodels.tsa.vector_ar.var_model import VAR

    factors = panel(n=3).cumsum(0) * [1, 100, 0.01] + 5
    assert_allclose(spectral_radius(fitted_transition(factors, 3)), 1 / np.abs(VAR(factors).fit(3).roots).min())


@pytest.mark.parametrize("name", SHOCKS)
def test_collinear_lags_are_not_taken_for_instability(name):
    rng = np.random.default_rng(0)
    shock = rng.standard_normal(62)
    x = np.c_[shock[2:], shock[1:-1], shock[:-2]] @ rng.standard_normal((3, 20))
    assert estimate(x, name, r=3).count == 1
    assert estimate(x, name).flags == (f"static factors: {NOISELESS}",)


@pytest.mark.parametrize(
    ("name", "shape", "r"),
    [("qml", (40, 6), 4), ("two_step", (9, 20), 4), ("bai_ng_shocks", (14, 20), 4), ("common_se", (40, 4), 4)],
)
def test_a_count_from_the_data_fails_a_panel_where_a_given_one_is_refused(name, shape, r):
    with pytest.raises(DesignError, match="lower"):
        estimate(panel(*shape), name, r=r)
    with pytest.raises(EstimationError, match="lower"):
        estimate(panel(*shape), name, r=lambda x: r)


def test_a_study_counts_the_replications_whose_rule_found_too_many(write):
    design = "dgp: {name: bai_ng, T: 16, n: 12, r: 2}\nreps: 4\nseed: 1\nmetrics: [common_mse]"
    found = factorsim.run(write("s.yaml", f"{design}\nestimators: {{qml: {{r: ic_p2}}}}"), jobs=1)
    assert any("failed" in note and "does not identify r = 8" in note for note in found.notes)


def test_a_design_that_allows_one_factor_is_not_refused_for_two(write):
    design = "dgp: {name: bai_ng, T: 60, n: 4, r: 1}\nreps: 2\nmetrics: [mean]"
    found = factorsim.run(write("s.yaml", f"{design}\nestimators: {{qml: {{r: {{method: er, r_max: 1}}}}}}"), jobs=1)
    assert not any("failed" in note for note in found.notes)


@pytest.mark.parametrize("name", ["huber_cells", "qml", "two_step", "poet", "varimax", "l1_rotation", "tall_wide"])
def test_a_wide_panels_rank_is_seen(name):
    with pytest.raises(EstimationError, match="up to rounding, is 1, which is below r = 2"):
        estimate(panel(24, 40, r=1, noise=0), name, r=2)


@pytest.mark.parametrize("name", ["qml", "bcv"])
def test_a_constant_series_is_named_though_demeaning_leaves_rounding(name):
    x = panel()
    x[:, 3] = 0.1
    with pytest.raises(EstimationError, match="series 4 "):
        estimate(x, name, preprocess="demean", **{"r": 2} if name == "qml" else {})


def test_a_skipped_rule_names_the_users_series():
    frame = pd.DataFrame(panel()).add_prefix("s").assign(strike=np.eye(40)[7])
    assert factorsim.analyze(frame, rules=["er", "bcv"]).skipped["bcv"].startswith("series 'strike' is constant over")


def test_a_very_small_series_does_not_disturb_qml():
    x, units = panel(), np.r_[np.ones(3), 1e-20, np.ones(20)]
    assert_allclose(estimate(x * units, "qml", r=2).common / units, estimate(x, "qml", r=2).common, atol=1e-3)


@pytest.mark.parametrize("name", ["explained_variance", "dpa", "parallel", "huber_count", "gavish_donoho"])
@pytest.mark.parametrize("level", [0, 0.1])
def test_a_panel_that_never_moves_has_no_factors(name, level):
    found = estimate(np.full((40, 24), level), name, preprocess="demean")
    assert (found.count, found.flags) == (0, (NOISELESS,))


@pytest.mark.parametrize("name", ["gavish_donoho", "bema0", "optimal_shrinkage"])
def test_a_bulk_with_zeros_is_flagged(name):
    assert estimate(np.tile(panel(n=12), 2), name).flags == (COLLINEAR,)
    assert estimate(panel(noise=0), name).flags == (NOISELESS,)
    assert estimate(panel(5, 24), name, preprocess="demean").flags == ()


def test_a_period_seen_only_through_repeated_series_is_named():
    x = panel()
    x[:, 1], x[5, 2:] = 0.7 * x[:, 0], np.nan
    with pytest.raises(EstimationError, match="period 6 is observed only where"):
        estimate(x, "xiong_pelger", r=2)


@pytest.mark.parametrize("preprocess", ["none", "standardize"])
def test_numbers_whose_squares_are_out_of_range_are_refused(preprocess):
    for unit in (1e150, 1e-144):
        assert estimate(panel() * unit, "ic_p2", preprocess=preprocess).count == 2
    for unit, problem in ((1e170, "overflows"), (1e-170, "squares vanish")):
        with pytest.raises(InputError, match=problem):
            estimate(panel() * unit, "ic_p2", preprocess=preprocess)
    with pytest.raises(InputError, match="'x1' is below 1e-145 throughout"):
        factorsim.analyze(panel() * 1e-170, preprocess=preprocess)
