"""Forecast scores. Those out of sample refit the estimator, preprocessing included, at every origin."""

from functools import partial
from typing import Annotated, Literal

import numpy as np

from factorsim import declare
from factorsim.arrays import Floats
from factorsim.dgps.draw import Truth
from factorsim.errors import require, suggest
from factorsim.estimators.estimate import Estimates
from factorsim.estimators.sample import Estimator, Sample
from factorsim.linalg import orthonormal_basis
from factorsim.metrics import rolling
from factorsim.params import Param
from factorsim.sources import CANER_HAN, GAO_TSAY, OUYSSE

Horizon = Annotated[int, Param("periods ahead", least=1)]
First = Annotated[int, Param("periods known at the first origin", least=5)]
Window = Annotated[Literal["expanding", "rolling"], Param("fit on the whole past, or on the last `first` periods")]
Model = Annotated[Literal["var", "di"], Param("a VAR on the factors, or a direct diffusion-index regression")]
Order = Annotated[int, Param("lags of the VAR", least=1)]
Constant = Annotated[bool, Param("the diffusion-index regression has a constant; a VAR always has one")]


def _fitted(factors: Floats, truth: Truth) -> Floats:
    """The DGP's target, fitted in sample on these factors: Ouysse, Section 5.2."""
    basis = orthonormal_basis(np.insert(factors, 0, 1, axis=2))
    return (basis @ (basis.mT @ truth.extra("target")[..., None]))[..., 0]


@declare.metric(family="forecasts", source=OUYSSE, best="low")
def forecast_gap(estimate: Estimates, truth: Truth) -> Floats:
    """The mean squared gap between the target's regressions on the estimated and on the true factors."""
    return ((_fitted(estimate.need("factors"), truth) - _fitted(truth.relevant_factors, truth)) ** 2).mean(1)


@declare.metric(family="forecasts", source=OUYSSE, best="low")
def forecast_mse(estimate: Estimates, truth: Truth) -> Floats:
    """The mean squared error of the target's regression on the estimated factors."""
    return ((_fitted(estimate.need("factors"), truth) - truth.extra("target")) ** 2).mean(1)


def _origins(data: Sample, first: int, h: int) -> np.ndarray:
    require(first + h <= data.T, f"first = {first} and h = {h} leave nothing to forecast in T = {data.T} periods")
    return np.arange(first, data.T - h + 1)


@declare.metric(family="forecasts", source=OUYSSE, gaps=False, best="low")
def rolling_forecast(
    estimator: Estimator,
    data: Sample,
    truth: Truth,
    *,
    first: First,
    against: Annotated[
        Literal["infeasible", "target"], Param("the same forecast from the true factors, or the target itself")
    ] = "infeasible",
) -> Floats:
    """Ouysse's eqs. (5.6) and (5.7): the mean squared gap of one-step forecasts of the DGP's target.

    The factors and the regression are fitted afresh on each window of `first` periods.
    """
    origins = _origins(data, first, 1)
    target = truth.extra("target")  # row t holds y_(t+1), so a window's last row is the one to forecast
    gaps = np.empty((data.size, len(origins)))
    for step, origin in enumerate(origins):
        for b, past in enumerate(rolling.pasts(data, estimator, origin, first)):
            known, wanted = target[b, origin - first : origin - 1], target[b, origin - 1]
            if against == "infeasible":
                wanted = rolling.direct_forecast(truth.relevant_factors[b, origin - first : origin], known)
            gaps[b, step] = rolling.direct_forecast(past.factors, known) - wanted
    return (gaps**2).mean(1)


def _forecasts(
    data: Sample,
    estimator: Estimator,
    origins: np.ndarray,
    window: int | None,
    model: str,
    h: int,
    order: int,
    cumulate: bool,
    di_constant: bool,
) -> Floats:
    forecaster = {
        "var": partial(rolling.var_forecast, order=order),
        "di": partial(rolling.diffusion_forecast, constant=di_constant),
        "mean": partial(rolling.mean_forecast),
    }[model]
    return rolling.evaluate(data, estimator, origins, window, partial(forecaster, h=h, cumulate=cumulate))


def _actual(data: Sample, origins: np.ndarray, h: int, cumulate: bool) -> Floats:
    return rolling.targets(data.memo("raw", data.raw.dense), h, cumulate)[:, origins - 1]


@declare.metric(family="forecasts", source=GAO_TSAY, gaps=False, best="low")
def panel_forecast(
    estimator: Estimator,
    data: Sample,
    *,
    first: First,
    h: Horizon = 1,
    model: Model = "var",
    ar_order: Order = 1,
    di_constant: Constant = True,
    window: Window = "expanding",
    report: Annotated[Literal["mean", "std"], Param("the errors' mean over origins, or their spread")] = "mean",
) -> Floats:
    """Gao and Tsay's eq. (4.6): the root mean squared forecast error over series, at each origin."""
    origins = _origins(data, first, h)
    width = first if window == "rolling" else None
    predicted = _forecasts(data, estimator, origins, width, model, h, ar_order, False, di_constant)
    errors = np.sqrt(((predicted - _actual(data, origins, h, False)) ** 2).mean(2))
    return errors.mean(1) if report == "mean" else errors.std(1, ddof=1)


def _in_years(data: Sample, rows: np.ndarray, years: str) -> np.ndarray:
    low, _, high = years.partition("-")
    require(low.isdecimal() and high.isdecimal(), f"years = '{years}' should look like 1971-2002")
    found = np.array([int(date[:4]) for date in data.truth.extra("dates")[0]])[rows]
    inside = (int(low) <= found) & (found <= int(high))
    require(inside.any(), f"no forecast falls in {years}; the targets run from {found[0]} to {found[-1]}")
    return inside


@declare.metric(family="forecasts", gaps=False, best="low")
def series_forecast(
    estimator: Estimator,
    data: Sample,
    *,
    series: Annotated[int | str, Param("the series to forecast: its name, or its number from 1", least=1)],
    first: First,
    h: Horizon = 1,
    model: Model = "di",
    ar_order: Order = 1,
    di_constant: Constant = True,
    window: Window = "expanding",
    cumulate: Annotated[bool, Param("forecast the sum over the next h periods")] = False,
    years: Annotated[str | None, Param("score only targets in these years, such as 1971-2002")] = None,
    report: Annotated[
        Literal["mse", "relative", "variance"],
        Param("the MSE, its ratio to that of the window's mean, or the forecasts' variance over the target's"),
    ] = "mse",
) -> Floats:
    """The forecast error of one series."""
    if isinstance(series, str):
        names = list(data.truth.extra("names")[0])
        require(series in names, f"the panel has no series '{series}'. {suggest(series, names)}")
        series = names.index(series) + 1
    require(series <= data.n, f"series = {series} is above n = {data.n}")
    origins = _origins(data, first, h)
    if years is not None:
        origins = origins[_in_years(data, origins + h - 1, years)]

    def predicted(model: str) -> Floats:
        width = first if window == "rolling" else None
        return _forecasts(data, estimator, origins, width, model, h, ar_order, cumulate, di_constant)[..., series - 1]

    actual, forecast = _actual(data, origins, h, cumulate)[..., series - 1], predicted(model)
    if report == "variance":
        return forecast.var(1) / actual.var(1)
    mse = ((forecast - actual) ** 2).mean(1)
    return mse if report == "mse" else mse / ((predicted("mean") - actual) ** 2).mean(1)


@declare.metric(family="forecasts", source=CANER_HAN, gaps=False, best="low")
def hindsight_msfe(
    estimator: Estimator,
    data: Sample,
    *,
    last: Annotated[int, Param("periods at the end that are forecast, from a rolling window", least=1)] = 120,
    order: Annotated[int, Param("highest degree of the two lag polynomials", least=0)] = 6,
    report: Annotated[Literal["mean", "median"], Param("over the series")] = "mean",
) -> Floats:
    """Caner and Han's Table 8: one-step MSFE over an autoregression's, with lag orders chosen in hindsight.

    The forecasts see only the past. Picking each series' lags by their errors afterwards does not.
    """
    first = data.T - last
    require(first > 2 * order + 4, f"last = {last} leaves too few of the T = {data.T} periods to fit on")
    origins = _origins(data, first, 1)

    def ratios() -> Floats:
        predicted = rolling.evaluate(
            data, estimator, origins, first, partial(rolling.lag_grid_forecasts, terms=order + 1)
        )
        msfe = ((predicted - _actual(data, origins, 1, False)[:, :, None, :, None]) ** 2).mean(1)
        return msfe[:, 1:].min((1, 3)) / msfe[:, 0].min(2)

    each = data.memo(("hindsight", getattr(estimator, "key", estimator), last, order), ratios)
    return each.mean(1) if report == "mean" else np.median(each, axis=1)
