"""The fits' speed against scikit-learn and statsmodels, and their memory on a large panel."""

import json
import tempfile
import warnings
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import factorsim
from benchmarks.core import Rows
from benchmarks.measure import best, command, interleaved
from factorsim.arrays import Floats
from factorsim.dgps.gaps import Gaps
from factorsim.dgps.persistent import persistent

TOLERANCES = [1e-2, 1e-3, 1e-4, 1e-5, 1e-6]
SAME = 1e-3  # in the log-likelihood of the whole panel
COMPLETE = "kendall_pca huber_pca huber_cells qml hetero_pca optimal_shrinkage poet varimax l1_rotation common_se"
WITH_GAPS = "em tall_project tall_wide xiong_pelger two_step dynamic_qml"


def _log_likelihood(x: Floats, loadings: Floats, psi: Floats) -> float:
    sigma = loadings @ loadings.T + np.diag(psi)
    return -(len(x) * np.linalg.slogdet(sigma)[1] + np.vdot(x.T, np.linalg.solve(sigma, x.T))) / 2


def _peers(x: Floats, r: int, target: float) -> Iterator[Any]:
    """Each solver of FactorAnalysis, fitted at the loosest tolerance that reaches the target, if any does."""
    from sklearn.decomposition import FactorAnalysis

    for solver in ["randomized", "lapack"] if x.shape[1] < 1000 else ["randomized"]:  # lapack is far slower there
        for tolerance in TOLERANCES:
            model = FactorAnalysis(r, tol=tolerance, svd_method=solver).fit(x)
            if _log_likelihood(x, model.components_.T, model.noise_variance_) > target:
                yield model
                break


def qml() -> Rows:
    """qml against FactorAnalysis at its fastest setting that comes within 0.001 of the log-likelihood; milliseconds."""
    rng = np.random.default_rng(1)
    for T, n, r in [(100, 30, 2), (200, 100, 3), (100, 500, 3), (500, 200, 5), (2000, 1000, 5)]:
        x = rng.standard_normal((T, r)) @ rng.standard_normal((r, n))
        x += rng.standard_normal((T, n)) * rng.uniform(0.5, 2, n)
        x -= x.mean(0)
        fit = partial(factorsim.estimate, x, "qml", preprocess="none", r=r)
        found = fit()
        reached = _log_likelihood(x, found.loadings, found.extras["noise_variance"])
        peers = list(_peers(x, r, reached - SAME))
        calls = [fit, *(partial(model.fit, x) for model in peers)]
        rounds = [[best(call, 1)[0] for call in calls] for _ in range(3 if n >= 1000 else 20)]  # taking turns
        ours, *theirs = np.min(rounds, axis=0)
        peer = peers[np.argmin(theirs)]
        yield {
            "T x n": f"{T} x {n}",
            "r": r,
            "solver, tol": f"{peer.svd_method}, {peer.tol:g}",
            "FactorAnalysis": 1000 * min(theirs),
            "qml": 1000 * ours,
            "speed-up": min(theirs) / ours,
            "qml's lead in log-likelihood": reached - _log_likelihood(x, peer.components_.T, peer.noise_variance_),
        }


def _dynamic_factor_mq(x: Floats, r: int, passes: int) -> float:
    """The log-likelihood of the same model in statsmodels, after so many passes and one smoothing."""
    from statsmodels.tsa.statespace.dynamic_factor_mq import DynamicFactorMQ

    model = DynamicFactorMQ(x, factor_multiplicities=r, idiosyncratic_ar1=False, standardize=False)
    with warnings.catch_warnings(action="ignore"):  # that it stopped at the limit
        return model.fit(maxiter=passes, tolerance=0, disp=False).llf


def dynamic_qml() -> Rows:
    """dynamic_qml against DynamicFactorMQ's fewest passes to within 1 of its log-likelihood; milliseconds."""
    rng, T, n, r = np.random.default_rng(1), 200, 100, 3
    for gaps in [Gaps("random", 0.1), Gaps("random", 0.4), Gaps("ragged", 0.1)]:
        draw = persistent(rng, T=T, n=n, r=r, rho_f=0.7, rho_e=0, tau=0)
        assert draw.factors is not None and draw.loadings is not None
        x = np.where(gaps.mask(rng, T, n), np.nan, draw.factors @ draw.loadings.T + draw.noise)
        x = (x - np.nanmean(x, axis=0)) / np.nanstd(x, axis=0, ddof=1)
        fit = partial(factorsim.estimate, x, "dynamic_qml", preprocess="none", r=r)
        found = fit().extras
        target = found["log_likelihood"] - 1
        passes = next(k for k in range(1, 50) if _dynamic_factor_mq(x, r, k) >= target)
        (ours, theirs), (_, reached) = interleaved(fit, partial(_dynamic_factor_mq, x, r, passes), rounds=7)
        yield {
            "gaps": f"{gaps.gaps}, {gaps.gap_share:.0%}",
            "their passes": passes,
            "our passes": found["passes"],
            "DynamicFactorMQ": 1000 * theirs,
            "dynamic_qml": 1000 * ours,
            "speed-up": theirs / ours,
            "our lead in log-likelihood": found["log_likelihood"] - reached,
        }


def memory() -> Rows:
    """A whole `factorsim run` of each fit at T = 2000, n = 1000 and r = 3."""
    with tempfile.TemporaryDirectory() as folder:
        for name in [*COMPLETE.split(), *WITH_GAPS.split()]:
            config = Path(folder, "fit.yaml")
            gaps = "block" if name in WITH_GAPS.split() else "none"
            study = {
                "reps": 2,
                "dgp": {"name": "bai_ng", "T": 2000, "n": 1000, "hetero": 10, "gaps": gaps},
                "preprocess": "standardize",
                "estimators": {name: {} if name == "optimal_shrinkage" else {"r": 3}},
                "metrics": ["common_mse"],
            }
            config.write_text(json.dumps(study))
            yield {"fit": name, "peak MB": command("run", config, "--jobs", 1)[1]}
