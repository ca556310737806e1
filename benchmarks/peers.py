"""factorsim against the loop that a user would write around a library's PCA, or around their own."""

from collections.abc import Callable
from functools import partial

import numpy as np

from benchmarks import own_methods
from benchmarks.core import Rows
from benchmarks.measure import CONFIG, best, compute, interleaved
from factorsim.arrays import Floats
from factorsim.config.loader import Request
from factorsim.runner import work
from factorsim.study.study import Group
from factorsim.workflow import load_study

R_MAX = 8


def _scikit_learn(solver: str, x: Floats) -> Floats:
    from sklearn.decomposition import PCA

    (T, n), mean, sd = x.shape, x.mean(0), x.std(0)
    model = PCA(R_MAX, svd_solver=solver)
    scores = model.fit_transform((x - mean) / sd)
    left = 1 - np.cumsum([0, *model.explained_variance_ratio_])
    k = np.argmin(np.log(left) + np.arange(R_MAX + 1) * (n + T) / (n * T) * np.log(min(n, T)))
    return mean + sd * (scores[:, :k] @ model.components_[:k])


def _statsmodels(solver: str, x: Floats) -> Floats:
    from statsmodels.multivariate.pca import PCA

    model = PCA(x, ncomp=R_MAX, method=solver)
    return model.project(int(model.ic[:, 1].argmin()))


def _own(x: Floats) -> Floats:
    mean, sd = x.mean(0), x.std(0, ddof=1)
    return mean + sd * own_methods.common((x - mean) / sd)


def _loop(group: Group, reps: int, fit: Callable[[Floats], Floats]) -> float:
    errors = []
    for rep in range(reps):
        draw = work.draw(group, rep)
        common = draw.factors @ draw.loadings.T
        errors.append(np.mean((fit(common + draw.noise) - common) ** 2))
    return float(np.mean(errors))


def peers() -> Rows:
    """Draw, standardise, choose r by IC_p2, fit and score, on the same draws; milliseconds per replication."""
    for T, n, reps in [(50, 50, 250), (500, 200, 20), (2000, 1000, 2)]:
        study = load_study(Request(CONFIG, settings={"dgp.T": T, "dgp.n": n}))
        (group,) = study.groups.values()
        ours, chunk = best(partial(compute, study, group, reps))
        (scores,) = chunk.quantities.values()
        libraries = {
            "scikit-learn": (_scikit_learn, ["full", "covariance_eigh", "arpack"]),
            "statsmodels": (_statsmodels, ["svd", "eig"]),
        }
        for name, (fit, solvers) in libraries.items():
            (theirs, mse), solver = min(
                (best(partial(_loop, group, reps, partial(fit, one)), 2), one) for one in solvers
            )
            yield {
                "T x n": f"{T} x {n}",
                "peer (fastest exact solver)": f"{name} ({solver})",
                "peer": 1000 * theirs / reps,
                "factorsim": 1000 * ours / reps,
                "speed-up": theirs / ours,
                "same MSE": bool(np.isclose(mse, scores.values.mean(), rtol=1e-6)),
            }


def plugins() -> Rows:
    """A user's PCA as a plug-in, and in a plain loop over the same draws; milliseconds per replication."""
    file = own_methods.__file__
    forms = {
        "factors and loadings, built-in metric": (f"{file}:factors_and_loadings", "common_mse"),
        "T x n, own metric": (f"{file}:common", f"{file}:mse"),
    }
    for T, n, reps in [(50, 50, 250), (500, 200, 20), (2000, 1000, 1)]:
        runs = []
        for method, metric in forms.values():
            settings = {"dgp.T": T, "dgp.n": n, "estimators.pca": {"method": method}, "metrics": [metric]}
            study = load_study(Request(CONFIG, settings=settings))
            (group,) = study.groups.values()
            runs.append(partial(compute, study, group, reps))
        (loop, *times), (mse, *chunks) = interleaved(partial(_loop, group, reps, _own), *runs)
        for form, seconds, chunk in zip(forms, times, chunks):
            (scores,) = chunk.quantities.values()
            yield {
                "T x n": f"{T} x {n}",
                "returns": form,
                "plain loop": 1000 * loop / reps,
                "plug-in": 1000 * seconds / reps,
                "cost": seconds / loop,
                "same MSE": bool(np.isclose(mse, scores.values.mean(), rtol=1e-6)),
            }
