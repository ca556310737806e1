"""Moments between a panel and its own past."""

from collections.abc import Callable
from functools import cache, cached_property

import numpy as np

from factorsim.arrays import Floats
from factorsim.linalg.eigen import Eigen
from factorsim.linalg.stacks import Dense


class LaggedSpectrum(Eigen):
    """Eigenpairs of M = S(1)S(1)' + .. + S(k0)S(k0)', with S(k) the lag-k autocovariance (divisor T)."""

    _costly = True

    def __init__(self, x: Floats, k0: int, direct: bool = False, simple: bool = False) -> None:
        self.centred = x - x.mean(1, keepdims=True)
        self._lags = range(1, k0 + 1)
        self._start(len(x), x.shape[2], direct, simple)

    @cached_property
    def covariance(self) -> Floats:
        """S(0)"""
        return Dense(self.centred).gram() / self.centred.shape[1]

    @cached_property
    def _matrices(self) -> Floats:
        y = self.centred
        side_by_side = np.concatenate([y[:, k:].mT @ y[:, :-k] for k in self._lags], 2) / y.shape[1]
        return side_by_side @ side_by_side.mT

    def _operator(self, b: int) -> Callable[[Floats], Floats]:
        """M v without M: twenty such products cost less than the autocovariances do."""
        if not self._simple:  # the proof needs M anyway
            return super()._operator(b)
        y, lags = self.centred[b], self._lags

        def multiply(v: Floats) -> Floats:
            series = y @ v
            total = np.zeros(len(y))
            for k in lags:
                total[k:] += y[:-k] @ (series[k:] @ y[:-k])
            return total @ y / len(y) ** 2

        return multiply


@cache
def _correlation_plan(lags: int) -> tuple[Floats, Floats, Floats]:
    """Matrices with C ((A a) * (B b)) = the correlations of a block b with a, at shifts 0..lags - 1.

    This is the discrete Fourier transform with three real products for each complex one.
    """
    length = 2 * lags + 4
    angles = 2 * np.pi * np.outer(np.arange(length // 2 + 1), np.arange(length)) / length
    cos, sin = np.cos(angles[1:-1]), np.sin(angles[1:-1])
    real = np.cos(angles[[0, -1]])
    a = np.concatenate([real, cos - sin, cos, -sin])
    b = np.concatenate([real, cos, sin - cos, cos + sin])[:, : length - lags + 1]
    c = np.concatenate([real / 2, cos - sin, -sin, -cos])[:, :lags].T * 2 / length
    return a.astype(np.float32), b.astype(np.float32), c.astype(np.float32)


def largest_cross_product(series: Floats, lags: int) -> float:
    """The largest |sum_t x_i(t + l) x_j(t)| over i, j and l = 1..lags, for d x T rows, in single precision.

    Short blocks of periods are transformed first, which brings ten lags to the price of about three.
    """
    d, T = series.shape
    x = series.astype(np.float32, copy=False)
    if d < 64 or lags < 4:
        return max(float(np.abs(x[:, lag:] @ x[:, :-lag].T).max()) for lag in range(1, lags + 1))
    a, b, c = _correlation_plan(lags)
    length, step = a.shape[1], b.shape[1]
    blocks = -(-T // step)
    padded = np.zeros((blocks * step + length, d), np.float32)
    padded[:T] = x.T
    windows = np.lib.stride_tricks.sliding_window_view(padded[1:], length, axis=0)[::step][:blocks].mT
    ahead = (a @ windows).transpose(1, 2, 0)
    behind = (b @ padded[: blocks * step].reshape(blocks, step, d)).transpose(1, 0, 2)
    largest = 0.0
    for top in range(0, d, 128):
        products = c @ (ahead[:, top : top + 128] @ behind).reshape(len(a), -1)
        largest = max(largest, float(products.max()), -float(products.min()))
    return largest
