"""The designs of advise_evidence and advise_warnings that are not built in, and a baseline for a set of counts."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

import factorsim
from factorsim import Draw, Estimate


def _signal(rng: Generator, T: int, n: int) -> tuple[np.ndarray, np.ndarray]:
    """From 1 to 6 normal factors, with normal loadings that give the signal a variance of 1."""
    r = rng.integers(1, 7)
    return rng.standard_normal((T, r)), rng.standard_normal((n, r)) / np.sqrt(r)


def _drawn(factors: np.ndarray, loadings: np.ndarray, noise: np.ndarray) -> Draw:
    return Draw(panel=factors @ loadings.T + noise, r=factors.shape[1])


def _under(noise: Callable[[Generator, int, int], np.ndarray]) -> Callable[..., Draw]:
    """Makes a design of a noise, by adding the usual signal."""

    def design(rng: Generator, T: int, n: int) -> Draw:
        return _drawn(*_signal(rng, T, n), noise(rng, T, n))

    return design


def _grouped(rng: Generator, T: int, n: int, groups: int, size: int, weights: np.ndarray | float) -> np.ndarray:
    """Noise of variance 1, in which each of the first groups of `size` series shares a shock."""
    noise, inside = rng.standard_normal((T, n)), slice(groups * size)
    shocks = rng.standard_normal((T, groups)).repeat(size, 1)
    noise[:, inside] = np.sqrt(1 - np.square(weights)) * noise[:, inside] + weights * shocks
    return noise


@_under
def three_sectors(rng: Generator, T: int, n: int) -> np.ndarray:
    """Three sectors, of a sixth of the series each, with a correlation of 0.3 inside."""
    return _grouped(rng, T, n, 3, n // 6, 0.3**0.5)


@_under
def one_large_group(rng: Generator, T: int, n: int) -> np.ndarray:
    """Two fifths of the series share a shock, with weights of either sign."""
    size = 2 * n // 5
    return _grouped(rng, T, n, 1, size, rng.uniform(0.3, 0.8, size) * rng.choice([-1, 1], size))


@_under
def clusters_of_five(rng: Generator, T: int, n: int) -> np.ndarray:
    return _grouped(rng, T, n, n // 5, 5, 0.5**0.5)


@_under
def spatial(rng: Generator, T: int, n: int) -> np.ndarray:
    """Series lie at random on a square of area n, with correlation exp(-distance)."""
    places = rng.uniform(0, np.sqrt(n), (n, 2))
    correlations = np.exp(-np.linalg.norm(places[:, None] - places, axis=2))
    return rng.standard_normal((T, n)) @ np.linalg.cholesky(correlations).T


@_under
def long_memory(rng: Generator, T: int, n: int) -> np.ndarray:
    """Fractionally integrated, with d = 0.3."""
    lags = np.arange(1, T)
    autocorrelations = np.cumprod([1, *((lags - 0.7) / (lags - 0.3))])
    distances = np.abs(np.subtract.outer(np.arange(T), np.arange(T)))
    return np.linalg.cholesky(autocorrelations[distances]) @ rng.standard_normal((T, n))


@_under
def seasonal(rng: Generator, T: int, n: int) -> np.ndarray:
    """An AR coefficient of 0.5 at lag 4."""
    noise = rng.standard_normal((T, n))
    for t in range(4, T):
        noise[t] = 0.5 * noise[t - 4] + 0.75**0.5 * noise[t]
    return noise


@_under
def volatility_break(rng: Generator, T: int, n: int) -> np.ndarray:
    """Half-way, the standard deviation rises from 0.7 to 1.4 in half of the series, and falls so in the others."""
    loud = (np.arange(T) >= T // 2)[:, None] == (np.arange(n) < n // 2)
    return rng.standard_normal((T, n)) * np.where(loud, 1.4, 0.7)


@_under
def outliers(rng: Generator, T: int, n: int) -> np.ndarray:
    """One entry in a hundred is ten times as large."""
    return rng.standard_normal((T, n)) * np.where(rng.random((T, n)) < 0.01, 10, 1)


def dominant_factor(rng: Generator, T: int, n: int) -> Draw:
    """Every series also loads 1.5 on the first factor, as shares do on the market."""
    factors, loadings = _signal(rng, T, n)
    loadings[:, 0] += 1.5
    return _drawn(factors, loadings, rng.standard_normal((T, n)))


def correlated_factors(rng: Generator, T: int, n: int) -> Draw:
    """Any two factors have a correlation of 0.5."""
    factors, loadings = _signal(rng, T, n)
    return _drawn((factors + rng.standard_normal((T, 1))) / 2**0.5, loadings, rng.standard_normal((T, n)))


def sparse_loadings(rng: Generator, T: int, n: int) -> Draw:
    """Each factor reaches two fifths of the series. These narrow factors are true ones."""
    factors, loadings = _signal(rng, T, n)
    return _drawn(factors, loadings * (rng.random(loadings.shape) < 0.4) / 0.4**0.5, rng.standard_normal((T, n)))


def five_point_scale(rng: Generator, T: int, n: int) -> Draw:
    """Answers from 0 to 4, cut from a panel with independent noise."""
    latent = _drawn(*_signal(rng, T, n), rng.standard_normal((T, n)))
    return Draw(panel=np.digitize(latent.panel, [-1.8, -0.6, 0.6, 1.8]), r=latent.r)


# The designs below have no count from 0 to 8.


def no_gap(rng: Generator, T: int, n: int) -> np.ndarray:
    """As many factors as series; the j-th has variance 1 / j."""
    return (rng.standard_normal((T, n)) / np.sqrt(np.arange(1, n + 1))) @ rng.standard_normal((n, n))


def random_walks(rng: Generator, T: int, n: int) -> np.ndarray:
    return rng.standard_normal((T, n)).cumsum(0)


def falling_strengths(rng: Generator, T: int, n: int) -> np.ndarray:
    """Eleven factors, each with 0.8 times the variance of the one before."""
    factors = rng.standard_normal((T, 11)) * 0.8 ** (np.arange(11) / 2)
    return factors @ rng.standard_normal((11, n)) + rng.standard_normal((T, n))


def curves(rng: Generator, T: int, n: int) -> np.ndarray:
    """Each period is a Brownian path across the series, like a term structure, and so has no finite rank."""
    return rng.standard_normal((T, n)).cumsum(1)


def broken_loadings(rng: Generator, T: int, n: int) -> np.ndarray:
    """Six factors whose loadings are drawn anew half-way, which makes twelve."""
    halves = [rng.standard_normal((rows, 6)) @ rng.standard_normal((6, n)) for rows in (T // 2, T - T // 2)]
    return np.vstack(halves) + 2 * rng.standard_normal((T, n))


def ed_and_neighbours(x: np.ndarray) -> Estimate:
    """The set that needs no simulation: ed's count, one fewer and one more."""
    count = factorsim.estimate(x, "ed").count
    return Estimate(count, extras={"plausible": list(range(max(count - 1, 0), min(count + 1, 8) + 1))})
