"""A stack of panels as estimators see it: preprocessed, with every shared result cached."""

from collections.abc import Callable, Hashable, Mapping
from functools import cached_property
from typing import Annotated, Any, Literal, TypeVar

import numpy as np

from factorsim.arrays import Bools, Floats, Ints
from factorsim.dgps.draw import Draw, Truth
from factorsim.errors import EstimationError, require
from factorsim.estimators.estimate import Estimates
from factorsim.linalg import Dense, LaggedSpectrum, LowRank, Spectrum, Stack
from factorsim.params import Param

Preprocess = Literal["standardize", "demean", "none"]
Streams = Callable[[str], list[np.random.Generator]]
V = TypeVar("V")


class Sample:
    """`streams(name)` gives one generator per panel. `direct` rules out iterative eigensolvers."""

    def __init__(
        self,
        raw: Stack,
        preprocess: Preprocess = "none",
        truth: Truth | None = None,
        streams: Streams | None = None,
        direct: bool = False,
    ) -> None:
        self.raw, self.preprocess, self.direct = raw, preprocess, direct
        self.size, self.T, self.n = raw.shape
        self.truth = truth or Truth([Draw()] * self.size)
        size = self.size
        self.streams = streams or (lambda _: [np.random.default_rng(0) for _ in range(size)])
        self._memo: dict[Hashable, Any] = {}

    def memo(self, key: Hashable, compute: Callable[[], V]) -> V:
        if key not in self._memo:
            self._memo[key] = compute()
        return self._memo[key]

    def release(self) -> None:
        """Free the arrays now. Cached estimates refer back to the sample, so they would wait for the collector."""
        for half in self.__dict__.get("halves", []):
            half.release()
        self.__dict__.clear()

    @property
    def rank(self) -> int:
        """The most non-zero eigenvalues that a panel can have."""
        return min(self.n, self.T - (self.preprocess != "none"))

    @cached_property
    def mean(self) -> Floats:
        return np.zeros((self.size, self.n)) if self.preprocess == "none" else self.raw.means()

    @cached_property
    def _prepared(self) -> tuple[Stack, Floats]:
        centred = self.raw if self.preprocess == "none" else self.raw.minus(self.mean)
        if self.preprocess != "standardize":
            return centred, np.ones((self.size, self.n))
        scale = np.sqrt(centred.sums_of_squares() / (self.T - 1))
        constant = np.nonzero(scale <= 1e-13 * np.abs(self.mean))[1]
        if len(constant):
            raise EstimationError(f"series {constant[0] + 1} is constant, so it cannot be standardised")
        return centred.over(scale), scale

    @property
    def stack(self) -> Stack:
        return self._prepared[0]

    @property
    def scale(self) -> Floats:
        return self._prepared[1]

    @cached_property
    def z(self) -> Floats:
        """The preprocessed (B, T, n) array."""
        return self.stack.dense()

    @cached_property
    def spectrum(self) -> Spectrum:
        return Spectrum(self.stack, self.direct)

    def lagged(self, k0: int) -> LaggedSpectrum:
        require(k0 < self.T - 1, f"k0 = {k0} lags need more than T = {self.T} periods")
        return self.memo(("lagged", k0), lambda: LaggedSpectrum(self.z, k0, self.direct))

    @cached_property
    def halves(self) -> list["Sample"]:
        """The odd and the even periods, each preprocessed by itself."""
        return [self.like(self.raw.half(first), self.truth) for first in (0, 1)]

    def like(self, raw: Stack, truth: Truth) -> "Sample":
        return Sample(raw, self.preprocess, truth, self.streams, self.direct)

    def restore(self, fit: LowRank | Dense) -> LowRank | Dense:
        """A fit to the preprocessed panels, in the units of the raw ones."""
        if self.preprocess == "none":
            return fit
        if isinstance(fit, LowRank):
            return fit.affine(self.scale, self.mean)
        return Dense(fit.x * self.scale[:, None] + self.mean[:, None])

    def fit(
        self, count: Ints, factors: Floats, loadings: Floats, flags: Mapping[str, Bools], **details: Any
    ) -> Estimates:
        """Estimates from factors and loadings, of which each panel keeps its first `count` columns."""
        kept = (np.arange(factors.shape[2]) < count[:, None])[:, None]
        factors, loadings = factors * kept, loadings * kept
        return Estimates(count, factors, loadings, self.restore(LowRank(factors, loadings)), None, flags, details)


Estimator = Callable[[Sample], Estimates]
Rule = Annotated[Estimator, Param("how many factors: a number, 'truth', or a rule such as ic_p2")]
