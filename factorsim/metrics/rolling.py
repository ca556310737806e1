"""Out-of-sample evaluation: refit an estimator at each forecast origin, on the past alone."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial

import numpy as np

from factorsim.arrays import Floats
from factorsim.dgps.draw import Draw, Truth
from factorsim.errors import EstimationError
from factorsim.estimators.sample import Estimator, Sample
from factorsim.linalg import Dense


@dataclass(frozen=True)
class Past:
    """All that a forecaster is given: one window of a panel, and the model fitted to it."""

    x: Floats
    factors: Floats
    loadings: Floats  # in the units of x
    mean: Floats


def _refit(data: Sample, estimator: Estimator, start: int, origin: int) -> list[Past]:
    x = data.memo("raw", data.raw.dense)[:, start:origin]
    counts = [Draw(r=draw.count) for draw in data.truth.draws]  # the rest of the truth holds the future
    window = data.like(Dense(x), Truth(counts))
    fit = estimator(window)
    factors, loadings = fit.need("factors"), fit.need("loadings") * window.scale[..., None]
    found = [Past(x[b], factors[b, :, :k], loadings[b, :, :k], window.mean[b]) for b, k in enumerate(fit.need("count"))]
    window.release()
    return found


def pasts(data: Sample, estimator: Estimator, origin: int, window: int | None) -> list[Past]:
    """One for each panel. At origin t the periods before t are known: all, or the last `window`."""
    start = 0 if window is None else origin - window
    key = ("refit", getattr(estimator, "key", estimator), start, origin)  # horizons and models share a fit
    return data.memo(key, partial(_refit, data, estimator, start, origin))


def evaluate(
    data: Sample, estimator: Estimator, origins: Iterable[int], window: int | None, forecaster: Callable[[Past], Floats]
) -> Floats:
    """(B, origins, ...) forecasts."""
    forecasts = [[forecaster(past) for past in pasts(data, estimator, origin, window)] for origin in origins]
    return np.array(forecasts).swapaxes(0, 1)


def targets(x: Floats, h: int, cumulate: bool) -> Floats:
    """Row t is the value h periods after t, or the sum over those h periods."""
    if not cumulate:
        return x[..., h:, :]
    totals = x.cumsum(-2)
    return totals[..., h:, :] - totals[..., :-h, :]


def _lags(x: Floats, terms: int) -> Floats:
    """(periods, terms, columns): x_t, x_(t-1), .., from the first t that has them all."""
    return np.stack([x[terms - 1 - lag : len(x) - lag] for lag in range(terms)], 1)


def _design(regressors: Floats, spare: int, constant: bool = True) -> Floats:
    design = regressors.reshape(len(regressors), -1)
    if constant:
        design = np.insert(design, 0, 1, axis=1)
    if len(design) - spare <= design.shape[1]:
        raise EstimationError(f"the window is too short for a regression on {design.shape[1]} terms")
    return design


def var_forecast(past: Past, h: int, order: int, cumulate: bool) -> Floats:
    """Iterate a least-squares VAR on the factors, and map it through the loadings."""
    design = _design(_lags(past.factors, order), 1)
    coefficients = np.linalg.lstsq(design[:-1], past.factors[order:])[0]
    path = list(past.factors[-order:])
    for _ in range(h):
        path.append(np.concatenate([[1], *path[: -order - 1 : -1]]) @ coefficients)
    ahead = np.array(path[order:]) @ past.loadings.T + past.mean
    return ahead.sum(0) if cumulate else ahead[-1]


def diffusion_forecast(past: Past, h: int, cumulate: bool, constant: bool = True) -> Floats:
    """Regress each series' target directly on the current factors."""
    return direct_forecast(past.factors, targets(past.x, h, cumulate), constant)


def direct_forecast(factors: Floats, known: Floats, constant: bool = True) -> Floats:
    """Regress the known targets on the first rows of the factors, and forecast from the last row."""
    design = _design(factors, len(factors) - len(known), constant)
    return design[-1] @ np.linalg.lstsq(design[: len(known)], known)[0]


def mean_forecast(past: Past, h: int, cumulate: bool) -> Floats:
    return targets(past.x, h, cumulate).mean(0)


def lag_grid_forecasts(past: Past, terms: int) -> Floats:
    """One step ahead from a constant, 0..terms lags of the factors and 1..terms own lags: (terms + 1, n, terms).

    The regressions are nested, so one QR of the factors and one Cholesky factor per series solve them all.
    """
    k, n = past.factors.shape[1], past.x.shape[1]
    design = _design(_lags(past.factors, terms), terms + 1)
    own = _lags((past.x - past.x.mean(0)) / past.x.std(0), terms + 1).transpose(2, 0, 1)
    columns = np.roll(own, -1, axis=2)  # the lags, then the target
    newest = np.concatenate([own[:, -1, :-1], np.zeros((n, 1))], 1)
    q, r = np.linalg.qr(design[:-1])
    projected, leverage = q.T @ columns, np.linalg.solve(r.T, design[-1])
    gram, forecasts = columns.mT @ columns, []
    for used in 1 + k * np.arange(terms + 1):
        part = projected[:, :used]
        left = newest - leverage[:used] @ part
        root = np.linalg.cholesky(gram - part.mT @ part + 1e-9 * np.eye(terms + 1))
        whitened = np.linalg.solve(root[:, :-1, :-1], left[:, :-1, None])[..., 0]
        forecasts.append((whitened * root[:, -1, :-1]).cumsum(1) - left[:, -1:])
    return np.array(forecasts) * past.x.std(0)[:, None] + past.x.mean(0)[:, None]
