"""Coverage, covariance losses and the error on gaps, through whole studies, for built-in and users' estimators."""

import numpy as np
import pytest
from scipy.linalg import inv, sqrtm

import factorsim

MINE = """
    import numpy as np
    import factorsim
    from factorsim import Estimate, declare

    def unit(x):
        return Estimate(common=0 * x, extras={"se": np.ones_like(x)})

    @declare.fit(extras={"se": "spread"})
    def declared(x):
        return unit(x)

    def lopsided(x):
        return Estimate(extras={"lower": np.full_like(x, -1), "upper": np.full_like(x, 2)})

    def backwards(x):
        return Estimate(extras={"lower": x + 1, "upper": x})

    def per_series(x):
        return Estimate(common=x, extras={"se": x.std(0)})

    def undefined(x):
        return Estimate(common=x, extras={"se": np.nan * x})

    @factorsim.noise_level("theta")
    def white(rng, T, n, theta=1.0):
        signal = {"factors": np.zeros((T, 1)), "loadings": np.ones((n, 1))}
        return factorsim.Draw(**signal, noise=rng.standard_normal((T, n)), extras={"covariance": np.eye(n)})

    def fours(x):
        return Estimate(extras={"noise_variance": np.full(x.shape[1], 4)})

    def triangular(x):
        return Estimate(extras={"covariance": np.tril(np.cov(x.T))})

    @declare.fit(gaps=True, extras={"filled": "level"})
    def means(x):
        return Estimate(extras={"filled": np.nan_to_num(x)})
"""
SMALL = "{name: bai_ng, T: 30, n: 10, r: 1, beta: 0.1, J: 1, covariance: true}"


@pytest.fixture
def study(write):
    write("mine.py", MINE)

    def study(estimator, metrics, dgp=SMALL, preprocess="none", reps=2):
        """The first replication's scores, the results, and the first draw."""
        keys = {"dgp": dgp, "reps": reps, "preprocess": preprocess, "estimators": f"{{it: {estimator}}}"}
        path = write("s.yaml", "".join(f"{key}: {value}\n" for key, value in (keys | {"metrics": metrics}).items()))
        results = factorsim.run(path, jobs=1)
        return results.scores().query("rep == 0").score.to_list(), results, factorsim.draw(path)

    return study


@pytest.mark.parametrize("preprocess", ["none", "standardize"])
def test_bais_intervals_cover_as_they_claim_under_white_noise(study, preprocess):
    estimator = "{method: common_se, r: 3}"
    _, results, _ = study(estimator, "[coverage]", "{name: bai_ng, T: 200, n: 100, r: 3}", preprocess, 40)
    (value,), (se,) = results.summary.value, results.summary.se
    assert 0.93 < value - 3 * se < value + 3 * se < 0.97


def test_a_users_interval_is_scored_as_it_is(study):
    scores, _, draw = study("{method: mine.py:lopsided}", "[coverage, interval_width]")
    assert scores == pytest.approx([np.mean((draw.common >= -1) & (draw.common <= 2)), 3])


def test_a_users_standard_errors_return_to_raw_units(study):
    metrics = "[coverage, {name: interval_width, level: 0.9}]"
    scores, _, draw = study("{method: mine.py:declared}", metrics, preprocess="standardize")
    mean, sd = draw.panel.mean(0), draw.panel.std(0, ddof=1)
    assert scores == pytest.approx([np.mean(np.abs(draw.common - mean) <= 1.96 * sd), 2 * 1.645 * sd.mean()])


@pytest.mark.parametrize(
    ("estimator", "metric", "problem"),
    [
        ("mine.py:unit", "coverage", "is in the units of the preprocessed panel"),
        ("pca, r: 2", "coverage", "common_se does"),
        ("pca, r: 2", "covariance_loss", "poet and qml do"),
        ("pca, r: 2", "gap_mse", "needs panels with gaps"),
        ("mine.py:per_series, preprocess: none", "coverage", r"must have shape \(30, 10\), but has \(10,\)"),
        ("mine.py:backwards, preprocess: none", "interval_width", "lower end is above"),
        ("mine.py:lopsided, preprocess: none", "{name: coverage, level: 0.9}", "'se'"),
        ("mine.py:triangular, preprocess: none", "covariance_loss", "not symmetric"),
    ],
)
def test_what_cannot_be_scored_is_refused(study, estimator, metric, problem):
    with pytest.raises(factorsim.InputError, match=problem):
        study(f"{{method: {estimator}}}", f"[{metric}]", preprocess="standardize")


def test_a_standard_error_of_nan_is_a_failure_and_not_a_miss(study):
    _, results, _ = study("{method: mine.py:undefined}", "[coverage, common_mse]")
    assert results.summary.failed.to_list() == [2, 0]


@pytest.mark.parametrize("of", ["panel", "noise"])
@pytest.mark.parametrize("method", ["poet", "qml"])
def test_covariance_losses_are_their_norms(study, method, of):
    metrics = f"[{{name: covariance_loss, of: {of}, norm: [relative, frobenius, spectral, max, inverse]}}]"
    scores, _, draw = study(f"{{method: {method}, r: 1}}", metrics, preprocess="standardize")
    found = factorsim.estimate(draw.panel, method, r=1)
    true = draw.extras["covariance"] + (of == "panel") * np.cov(draw.common.T, ddof=0)
    if method == "poet":
        ours = found.extras["covariance" if of == "panel" else "noise_covariance"]
    else:
        ours = np.diag(found.extras["noise_variance"]) + (of == "panel") * np.cov(found.common.T, ddof=0)
    error, root, norm = ours - true, inv(sqrtm(true)), np.linalg.norm
    relative = norm(root @ error @ root) / np.sqrt(10)
    assert scores == pytest.approx(
        [relative, norm(error), norm(error, 2), abs(error).max(), norm(inv(ours) - inv(true), 2)]
    )


def test_the_true_covariance_follows_a_dgps_noise_level(study):
    metrics = "[{name: covariance_loss, of: noise}, true_covariance]"
    scores, _, _ = study("{method: mine.py:fours}", metrics, "{name: mine.py:white, T: 9, n: 2, theta: 4}")
    assert scores == [0, 4, 0, 0, 4]


@pytest.mark.parametrize("gaps", ["random", "block", "ragged"])
def test_the_error_on_gaps_reads_the_hidden_entries_alone(study, gaps):
    dgp = "{name: e1, T: 30, n: 10, noise: 2, gaps: %s}"
    whole = study("{method: pca, r: 2}", "[common_mse]", dgp % "none")[2]
    metrics = "[{name: gap_mse, against: [common, panel]}]"
    scores, _, draw = study("{method: mine.py:means}", metrics, dgp % gaps, "standardize")
    hidden, means = np.isnan(draw.panel), np.nanmean(draw.panel, 0)
    assert np.array_equal(draw.panel[~hidden], whole.panel[~hidden])
    assert scores == pytest.approx([np.mean((true - means)[hidden] ** 2) for true in (whole.common, whole.panel)])


def test_em_in_a_study_takes_any_rule_and_fills_each_panel_by_itself(study):
    dgp = "{name: e1, T: 40, n: 20, r: 2, gaps: random}"
    scores, results, draw = study("{method: em, r: [truth, 2, er]}", "[gap_mse]", dgp, "demean", 3)
    hidden, filled = np.isnan(draw.panel), factorsim.estimate(draw.panel, "em", r=2).extras["filled"]
    assert scores == pytest.approx([np.mean((filled - draw.common)[hidden] ** 2)] * 3)
    assert not results.summary.failed.any()


def test_a_baseline_that_does_not_converge_is_reported(write):
    estimators = "{short: {method: hetero_pca, r: 1, passes: 1}, pca: {r: 1}}"
    text = f"reps: 2\ndgp: {SMALL}\nestimators: {estimators}\nmetrics: [{{name: common_mse, relative_to: short}}]"
    notes = factorsim.run(write("s.yaml", text), jobs=1).notes
    assert any(note.startswith("short: did not converge") for note in notes)
