"""Panels like a real one: its first r components, de-biased, under noise fitted to what they leave."""

from dataclasses import dataclass
from functools import lru_cache
from math import isqrt
from typing import Annotated

import numpy as np

from factorsim import declare
from factorsim.arrays import Bools, Floats
from factorsim.dgps.draw import Draw, Observed
from factorsim.dgps.filters import autoregress
from factorsim.errors import require
from factorsim.linalg import Dense, Eigen, Spectrum
from factorsim.params import Param, noise_level

MOST_SERIES = 2000  # each model holds, and takes the root of, an n x n matrix
UNIT_ROOT = 14.1  # Dickey and Fuller's 5% point for T (1 - rho), with a constant
LEAST_PERSISTENCE = 0.8  # in a short panel that test alone cannot tell a persistent series from a trend
MOST_PERSISTENCE = 0.95
SIGNIFICANT = 2.5  # standard errors that a correlation needs to be kept
LEAST_EIGENVALUE = 0.05  # of the sparse correlation matrix, which need not be positive
CLEARANCE = 1.4  # a factor's eigenvalue over the noise's largest; it keeps r + 1 factors distinct from r
CALIBRATION_DRAWS = 5


def require_width(n: int) -> None:
    require(
        n <= MOST_SERIES,
        f"the noise is fitted with n x n matrices, which allows {MOST_SERIES:,} series, and this panel has {n:,}; "
        "use a random subset of the series",
    )


def autocorrelations(x: Floats) -> Floats:
    """Each centred series' first-order autocorrelation."""
    return (x[1:] * x[:-1]).sum(0) / (x * x).sum(0)


def trending(x: Floats) -> Bools:
    """The series that cannot be told from a random walk, or that a straight line mostly explains."""
    T = len(x)
    z = (x - x.mean(0)) / x.std(0)
    time = np.arange(T) - (T - 1) / 2
    persistence = 1 - (np.diff(z, axis=0) ** 2).mean(0) / 2  # unlike the autocorrelation, not lowered by the ends
    explained = (time @ z) ** 2 / (T * (time @ time))
    return (persistence > max(LEAST_PERSISTENCE, 1 - UNIT_ROOT / T)) | (explained > 0.5)


def mostly(marked: Bools) -> bool:
    return bool(marked.mean() > 0.5)


def require_imitable(x: Floats) -> None:
    T, n = x.shape
    require_width(n)
    gaps = np.isnan(x)
    require(
        not gaps.any(),
        f"{gaps.any(0).sum():,} of the {n:,} series still have gaps, and the noise is fitted to a complete panel; "
        "pass --missing balanced, rows or em",
    )
    trends = trending(x)
    require(
        not mostly(trends),
        f"{trends.sum():,} of the {n:,} series trend or cannot be told from a random walk in {T:,} periods, and the "
        "noise is fitted to stationary series; pass --transform difference or log_return",
    )


@dataclass(frozen=True)
class FittedNoise:
    """e_ti = volatility_t scale_i u_ti, where u_i is an AR(1) of unit variance with innovations root @ z_t."""

    volatility: Floats
    scale: Floats
    persistence: Floats
    root: Floats

    def driven_by(self, z: Floats) -> Floats:
        """B panels of noise, (B, T, n), from standard normal z of shape (T, B, n)."""
        T, size, n = z.shape
        u = (z.reshape(-1, n) @ self.root.T).reshape(T, -1)
        persistence = np.tile(self.persistence, size)
        innovation = np.sqrt(1 - persistence**2)
        u[0] /= innovation  # a stationary start
        autoregress(u, persistence)
        u *= np.tile(self.scale, size) * innovation
        u *= self.volatility[:, None]
        return u.reshape(z.shape).swapaxes(0, 1)


@dataclass(frozen=True)
class FittedModel:
    """A model of one real panel with a given number of factors, in the units of the standardised series."""

    factors: Floats
    loadings: Floats
    noise: FittedNoise


def _sparse_root(innovations: Floats) -> Floats:
    """A root of their correlations, of which each series keeps at most sqrt(n): more could imitate a factor."""
    T, n = innovations.shape
    centred = innovations - innovations.mean(0)
    centred /= np.linalg.norm(centred, axis=0)
    correlations = centred.T @ centred
    sizes, place = np.abs(correlations), n - 1 - isqrt(n)
    cutoff = np.maximum(np.partition(sizes, place, axis=1)[:, place], SIGNIFICANT / np.sqrt(T))
    correlations[(sizes < cutoff) | (sizes < cutoff[:, None])] = 0
    np.fill_diagonal(correlations, 1)
    (values,), (vectors,) = Eigen(correlations[None]).full
    root = (vectors * np.sqrt(np.maximum(values, LEAST_EIGENVALUE))) @ vectors.T
    return root / np.linalg.norm(root, axis=1, keepdims=True)


def fit_noise(residuals: Floats) -> FittedNoise:
    squares = residuals**2
    volatility = np.sqrt((squares / squares.mean(0)).mean(1))
    calm = residuals / np.maximum(volatility, 1e-8)[:, None]
    phi = autocorrelations(calm).clip(-MOST_PERSISTENCE, MOST_PERSISTENCE)
    unbiased = (phi + (1 + 3 * phi) / len(calm)).clip(-MOST_PERSISTENCE, MOST_PERSISTENCE)
    return FittedNoise(volatility, calm.std(0), unbiased, _sparse_root(calm[1:] - phi * calm[:-1]))


def _strengths(seen: Floats, noise: FittedNoise) -> Floats:
    """The squared singular values of a signal that shows, under this noise, the squared singular values `seen`.

    With nu those of the noise alone, a = mean 1 / (z - nu) and b = min(n, T) / max(n, T), a signal of
    1 / (z a (b a + (1 - b) / z)) shows z.
    """
    T, n = len(noise.volatility), len(noise.scale)
    rng = np.random.default_rng(0)  # part of the fit, so the same under every seed
    draws = (noise.driven_by(rng.standard_normal((T, 1, n))) for _ in range(CALIBRATION_DRAWS))
    nu = T * np.mean([Spectrum(Dense(draw), direct=True).values(min(T, n))[0] for draw in draws], 0)
    z, b = np.maximum(seen, CLEARANCE * nu[0]), min(T, n) / max(T, n)
    a = (1 / (z[:, None] - nu)).mean(1)
    return 1 / (z * a * (b * a + (1 - b) / z))


@lru_cache(maxsize=1)
def standardised(panel: Observed) -> Spectrum:
    x = panel.values
    return Spectrum(Dense(((x - x.mean(0)) / x.std(0, ddof=1))[None]), direct=True)


def rank(panel: Observed) -> int:
    spectrum = standardised(panel)
    return int((spectrum.values(min(panel.shape)) > 10 * spectrum.floor).sum())


@lru_cache(maxsize=12)
def fit_model(panel: Observed, r: int) -> FittedModel:
    spectrum, T = standardised(panel), panel.shape[0]
    squares = T * spectrum.values(r + 1)[0]
    singular, v = np.sqrt(squares), spectrum.vectors(r)[0]
    u = spectrum.scores(r)[0] / singular[:r]
    # The components are cut down to the next one's size. Removing them would leave a hole that no noise has.
    noise = fit_noise(spectrum.stack.dense()[0] - (u * (singular[:r] - singular[r])) @ v.T)
    strengths = _strengths(squares[:r], noise) if r else squares[:0]
    return FittedModel(u * np.sqrt(T), v * np.sqrt(strengths / T), noise)


@lru_cache(maxsize=12)
def _check(panel: Observed, r: int) -> None:
    require_imitable(panel.values)
    most = rank(panel) - 1
    require(r <= most, f"r = {r} leaves no noise to fit in a panel of rank {most + 1}; set r to {most} or less")


@declare.dgp(simple=True, square=8, use="For a design calibrated to your own data. T and n are the panel's.")
@noise_level("noise")
def fitted(
    rng: np.random.Generator,
    *,
    panel: Annotated[Observed, Param("the real panel's file; the reading options go beside it")],
    r: Annotated[int, Param("number of factors", least=0)],
    noise: Annotated[float, Param("multiplies the fitted noise variance", least=0)] = 1.0,
) -> Draw:
    """A real panel's first r components, de-biased, plus Gaussian noise fitted to what they leave.

    The noise has the residuals' volatility over time, each series' variance and AR(1) coefficient, and each
    series' sqrt(n) strongest correlations. Factors and loadings are the same in every replication, and all is
    in the units of the standardised series.
    """
    _check(panel, r)
    T, n = panel.shape
    z = rng.standard_normal((T, 1, n))
    model = fit_model(panel, r)
    return Draw(factors=model.factors.copy(), loadings=model.loadings.copy(), noise=model.noise.driven_by(z)[0])
