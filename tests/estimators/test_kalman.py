"""The Kalman smoother and the two fits that use it, above all on panels with gaps."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import factorsim
from factorsim.dgps.persistent import persistent
from factorsim.errors import EstimationError
from factorsim.estimators.components import kalman
from factorsim.estimators.components.smoother import Model, smooth

FITS = ["two_step", "dynamic_qml"]
EMPTY = [0, 30, 31, -1]


def drawn(T=80, n=12):
    rng = np.random.default_rng(0)
    draw = persistent(rng, T=T, n=n, r=2, rho_f=0.8, rho_e=0, tau=0, least_noise=0.2, most_noise=0.5)
    common = draw.factors @ draw.loadings.T
    return common + draw.noise, common


def with_gaps(x):
    """Scattered gaps, late starts, a ragged edge, a period with one value, and periods with none."""
    x = np.where(np.random.default_rng(1).random(x.shape) < 0.1, np.nan, x)
    x[:25, [1, 5]] = x[-4:, ::2] = x[50, 1:] = x[EMPTY] = np.nan
    return x


def fit(x, name="dynamic_qml", **params):
    return factorsim.estimate(x, name, **{"preprocess": "none", "r": 2} | params)


@pytest.mark.parametrize(("p", "shocks"), [(1, 2), (3, 2), (2, 1)])
def test_the_smoother_is_that_of_statsmodels(needs, p, shocks):
    needs("statsmodels")
    from statsmodels.tsa.statespace.kalman_smoother import KalmanSmoother

    rng, x, size = np.random.default_rng(2), with_gaps(drawn()[0]), 2 * p
    impact = rng.standard_normal((2, shocks))
    a, q = kalman._in_state(0.3 * rng.standard_normal((2, size)), impact @ impact.T)
    model = Model(rng.standard_normal((12, 2)), rng.uniform(0.5, 2, 12), a, q, rng.normal(size=size), np.eye(size))
    peer = KalmanSmoother(k_endog=12, k_states=size, k_posdef=size)
    peer.bind(x)
    peer["design"], peer["obs_cov"] = np.pad(model.loadings, ((0, 0), (0, size - 2))), np.diag(model.noise)
    peer["transition"], peer["selection"], peer["state_cov"] = a, np.eye(size), q
    peer.initialize_known(model.first_mean, model.first_variance)
    ours, theirs = smooth(x, model), peer.smooth()
    assert_allclose(ours.means, theirs.smoothed_state.T, atol=1e-9)
    assert_allclose(ours.variances, np.moveaxis(theirs.smoothed_state_cov, 2, 0), atol=1e-9)
    assert_allclose(ours.lagged, np.moveaxis(theirs.smoothed_state_autocov, 2, 0)[:-1], atol=1e-9)
    assert_allclose(ours.log_likelihood, theirs.llf)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("p", [1, 2])
def test_dynamic_qml_reaches_the_optimum_of_statsmodels(needs, p):
    needs("statsmodels")
    from statsmodels.tsa.statespace.dynamic_factor_mq import DynamicFactorMQ

    x = with_gaps(drawn()[0])
    model = DynamicFactorMQ(
        x, factors=1, factor_multiplicities=2, factor_orders=p, idiosyncratic_ar1=False, standardize=False
    )
    theirs, ours = model.fit(maxiter=100, tolerance=0, disp=False), fit(x, p=p, tol=1e-5)
    assert ours.extras["log_likelihood"] == pytest.approx(theirs.llf, abs=0.5)
    assert_allclose(ours.extras["noise_variance"], np.diag(theirs.filter_results.obs_cov[..., 0]), rtol=0.02)
    # The likelihood is nearly flat in the first state, so the two differ most in the first periods.
    assert_allclose(ours.common[5:], theirs.smoother_results.smoothed_forecasts.T[5:], atol=0.05)


def test_every_pass_raises_the_likelihood_and_the_limit_is_flagged(monkeypatch):
    reached = []
    for passes in range(2, 9):
        monkeypatch.setattr(kalman, "PASSES", passes)
        found = fit(with_gaps(drawn()[0]), p=2, tol=1e-12)
        assert found.flags == (f"did not converge in {passes} passes",)
        reached.append(found.extras["log_likelihood"])
    assert (np.diff(reached) > 0).all()


@pytest.mark.parametrize("name", FITS)
def test_empty_periods_are_bridged_by_the_dynamics(name):
    x, common = drawn()
    found = fit(with_gaps(x), name)
    assert found.flags == ()
    assert np.mean((found.common - common)[EMPTY] ** 2) < 0.6 * np.mean(common[EMPTY] ** 2)


def test_the_panels_units_change_neither_the_fit_nor_its_passes():
    x = with_gaps(drawn()[0])
    plain, scaled = fit(x), fit(1e6 * x)
    assert_allclose(scaled.common, 1e6 * plain.common, rtol=1e-6)
    assert scaled.extras["passes"] == plain.extras["passes"]


def test_an_unstable_var_and_a_panel_without_noise_are_flagged():
    x = drawn()[0]
    assert fit(x + np.outer(1.05 ** np.arange(80), np.ones(12)), r=3).flags == ("the factors' VAR is unstable",)
    assert fit(drawn()[1]).flags == ("a noise variance is at its floor",)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", FITS)
@pytest.mark.parametrize("preprocess", ["none", "standardize"])
@pytest.mark.parametrize(
    ("gaps", "problem"),
    [
        (np.s_[:, 3], "series 4 is observed in fewer than two"),
        (np.s_[::2], "periods with values, and the gaps leave 0"),
    ],
)
def test_gaps_that_leave_too_little_are_named(name, preprocess, gaps, problem):
    x = drawn()[0]
    x[gaps] = np.nan
    with pytest.raises(EstimationError, match=problem):
        fit(x, name, preprocess=preprocess)


def test_a_constant_series_is_named():
    x = drawn()[0]
    x[:, 3] = 0.1
    with pytest.raises(EstimationError, match="series 4 does not vary"):
        fit(with_gaps(x), preprocess="demean")


@pytest.mark.parametrize("name", FITS)
def test_a_real_panel_keeps_its_gaps_and_may_have_a_rule(name):
    x, common = drawn(n=30)
    frame = pd.DataFrame(x).add_prefix("s")
    frame.iloc[:25, :5] = np.nan
    found = factorsim.analyze(frame.assign(void=np.nan), rules="er", method=name, r="er")
    assert found.factors.shape == (80, 2)
    assert np.corrcoef(found.extras["filled"].to_numpy()[:25, :5].ravel(), common[:25, :5].ravel())[0, 1] > 0.9
    assert any("void" in note for note in found.notes)


def test_in_a_study_they_fill_a_narrow_panel_better_than_em():
    study = {
        "seed": 1,
        "reps": 5,
        "dgp": {"name": "persistent", "T": 60, "n": 10, "r": 2, "gaps": "random", "gap_share": 0.3},
        "preprocess": "standardize",
        "estimators": {name: {"r": "truth"} for name in ["em", *FITS]},
        "metrics": ["gap_mse"],
    }
    errors = factorsim.run(study, jobs=1).summary.set_index("estimator").value
    assert errors[FITS].max() < errors["em"]


@pytest.mark.parametrize("name", FITS)
def test_no_factors_fit_nothing(name):
    assert not fit(with_gaps(drawn()[0]), name, r=0).common.any()
