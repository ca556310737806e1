import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import factorsim
from factorsim.config.loader import Request
from factorsim.dgps.draw import Observed
from factorsim.dgps.fitted import FittedNoise, fit_model, fitted, trending
from factorsim.dgps.heteroskedastic import e1
from factorsim.errors import DesignError
from factorsim.runner.compute import compute
from factorsim.runner.execute import prepare
from factorsim.workflow import load_study

STUDY = """\
reps: 6
dgp: {name: fitted, panel: panel.csv, drop: s0}
grid: {r: [0, 2], noise: [1, 4]}
preprocess: standardize
estimators: {ed: {}, pca: {r: truth}}
metrics: [p_correct, {name: common_mse, only: pca}]
"""


def real(T=60, n=30, seed=0):
    draw = e1(np.random.default_rng(seed), T=T, n=n, r=2, rho=0.5, beta=0.3)
    return draw.factors @ draw.loadings.T + draw.noise


def save(x, name="panel.csv"):
    np.savetxt(name, x, delimiter=",", header=",".join(f"s{i}" for i in range(x.shape[1])), comments="")


def standardised(x):
    return (x - x.mean(0)) / x.std(0, ddof=1)


@pytest.mark.parametrize(("T", "n", "r"), [(60, 30, 2), (25, 40, 3), (40, 20, 0)])
def test_the_noise_is_fitted_as_written(T, n, r):
    x = real(T, n)
    u, s, vt = np.linalg.svd(standardised(x), full_matrices=False)
    e = u * np.minimum(s, s[r]) @ vt
    d = np.sqrt([np.mean([e[t, i] ** 2 / np.mean(e[:, i] ** 2) for i in range(n)]) for t in range(T)])
    e = e / d[:, None]
    phi = np.array([e[1:, i] @ e[:-1, i] / (e[:, i] @ e[:, i]) for i in range(n)])
    R = np.corrcoef((e[1:] - phi * e[:-1]).T)
    R = (R + R.T) / 2
    c = [max(2.5 / np.sqrt(T - 1), sorted(np.abs(row), reverse=True)[int(n**0.5)]) for row in R]
    R = np.array([[R[i, j] * (abs(R[i, j]) >= max(c[i], c[j])) for j in range(n)] for i in range(n)])
    values, vectors = np.linalg.eigh(R)
    R = vectors * np.maximum(values, 0.05) @ vectors.T

    noise = fit_model(Observed(x), r).noise
    assert_allclose(noise.volatility, d)
    assert_allclose(noise.scale, e.std(0))
    assert_allclose(noise.persistence, phi + (1 + 3 * phi) / T)
    assert_allclose(noise.root @ noise.root.T, R / np.sqrt(np.outer(np.diag(R), np.diag(R))), atol=1e-10)


def test_the_noise_has_the_fitted_moments_from_the_first_period():
    root = np.linalg.cholesky([[1, 0.6], [0.6, 1]])
    noise = FittedNoise(np.array([1.0, 2, 1, 3, 1]), np.array([1.0, 5]), np.array([0.8, 0]), root)
    e = noise.driven_by(np.random.default_rng(0).standard_normal((5, 40_000, 2)))
    assert_allclose(e.std(0), np.outer(noise.volatility, noise.scale), rtol=0.02)
    assert_allclose([np.corrcoef(e[:, 3, i], e[:, 4, i])[0, 1] for i in (0, 1)], [0.8, 0], atol=0.02)
    assert np.corrcoef(e[:, 4].T)[0, 1] == pytest.approx(0.6 * np.sqrt(1 - 0.8**2), abs=0.02)


def test_the_factors_are_de_biased():
    """A weak factor's eigenvalue includes much noise. With that left in, the draws' would be too large."""
    rng = np.random.default_rng(1)
    x = 0.25 * rng.standard_normal((100, 1)) * rng.choice([-1, 1], 100) + rng.standard_normal((100, 100))
    draws = [fitted(rng, panel=Observed(x), r=1) for _ in range(40)]
    common, seen = draws[0].factors @ draws[0].loadings.T, np.linalg.norm(standardised(x), 2) ** 2
    naive = common * np.sqrt(seen) / np.linalg.norm(common)
    ours, plain = (np.mean([np.linalg.norm(c + d.noise, 2) ** 2 for d in draws]) / seen for c in (common, naive))
    assert ours == pytest.approx(1, abs=0.07)
    assert plain > 1.25


def test_the_count_and_the_noise_level_are_axes(write):
    save(real())
    config = write("like.yaml", STUDY)
    quiet, loud = (factorsim.draw(config, 3, where={"r": 2, "noise": level}) for level in (1, 4))
    assert (quiet.r, quiet.panel.shape, np.linalg.matrix_rank(quiet.common)) == (2, (60, 29), 2)
    assert_allclose(loud.panel - loud.common, 2 * (quiet.panel - quiet.common))
    assert factorsim.draw(config, where={"r": 0, "noise": 1}).r == 0


def test_results_are_keyed_by_the_content_and_not_by_the_file(write, tmp_path):
    def chunks(**request):
        folder = factorsim.run(config, jobs=1, where={"r": 2}, **request).folder
        return set(folder.glob("chunks/*/*"))

    save(real())
    save(real(), "copy.csv")
    config = write("like.yaml", STUDY)
    first = chunks()
    assert chunks(settings={"dgp.panel": "copy.csv"}) == first
    save(real(seed=1))
    assert len(chunks() - first) == len(first) > 0


def test_workers_and_shards_need_no_file(write, cli):
    """A task is pickled on its way to a worker or to Dask."""
    save(real())
    config = write("like.yaml", STUDY)
    for shard in ("0/2", "1/2"):
        assert cli("run", config, "--shard", shard, "--out", "sharded").code == 0
    assert factorsim.load("sharded/like").summary.equals(factorsim.run(config, jobs=1).summary)

    task = prepare(load_study(Request(str(config))), Path("elsewhere")).tasks[0]
    here, packed = compute(task), pickle.dumps(task)
    Path("panel.csv").unlink()
    fit_model.cache_clear()
    for key, scores in compute(pickle.loads(packed)).quantities.items():
        assert not scores.failures
        assert np.array_equal(scores.values, here.quantities[key].values)


def drawn(**dgp):
    return factorsim.draw({"dgp": {"name": "fitted", "r": 2, **dgp}, "estimators": ["ed"], "metrics": ["mean"]})


def test_the_panel_may_come_from_python():
    save(x := real())
    for panel in (x, pd.DataFrame(x).add_prefix("s")):
        assert np.array_equal(drawn(panel=panel).panel, drawn(panel="panel.csv").panel)


@pytest.mark.parametrize(
    ("dgp", "problem"),
    [
        ({"panel": "panel.csv", "T": 100}, "dgp.T: T and n are those of the panel"),
        ({"panel": "panel.csv", "nois": 2}, "Did you mean 'noise'"),
        ({"panel": "panel.csv", "mising": "em"}, "Did you mean 'missing'"),
        ({}, "as in panel: my_panel.csv"),
    ],
)
def test_a_wrong_key_gets_its_fix(dgp, problem):
    with pytest.raises(factorsim.InputError, match=problem):
        drawn(**dgp)


def test_the_shipped_race_takes_any_panel(cli):
    save(real())
    done = cli("run", "fitted_race", "--data", "panel.csv", "--reps", 2, "--where", "r=2,3", "--set", "figures=[]")
    assert done.code == 0, done.err
    assert "Data: panel.csv, 60 periods" in done.out
    assert "--data" in cli("run", "fitted_race").err


@pytest.mark.parametrize(
    ("x", "r", "problem"),
    [
        (real().cumsum(0), 1, "series trend"),
        (real() + np.arange(60)[:, None], 1, "30 of the 30 series trend"),
        (np.where(np.eye(60, 30, 28), np.nan, real()), 1, "2 of the 30 series still have gaps"),
        (np.eye(5, 2001), 1, "allows 2,000 series, and this panel has 2,001"),
        (real()[:, :3] @ np.ones((3, 8)) + real()[:, :1] * np.arange(8), 2, "rank 2; set r to 1 or less"),
    ],
)
def test_a_panel_that_cannot_be_imitated_is_refused(x, r, problem):
    with pytest.raises(DesignError, match=problem):
        fitted(np.random.default_rng(0), panel=Observed(x), r=r)


def test_persistent_series_are_not_taken_for_trends():
    draw = e1(np.random.default_rng(0), T=300, n=50, r=0, rho=0.8)
    assert not trending(draw.noise).any()
