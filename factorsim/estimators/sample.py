"""A stack of panels as estimators see it: preprocessed, with every shared result cached."""

from collections.abc import Callable, Hashable, Mapping
from functools import cached_property
from typing import Annotated, Any, TypeVar

import numpy as np

from factorsim.arrays import Bools, Floats, Ints
from factorsim.declare import Units
from factorsim.dgps.draw import Draw, Truth
from factorsim.errors import Unusable, require
from factorsim.estimators.estimate import Estimates
from factorsim.linalg import Dense, LaggedSpectrum, LowRank, Spectrum, Stack
from factorsim.linalg.stacks import Gappy
from factorsim.params import Param, Preprocess

Streams = Callable[[str], list[np.random.Generator]]
OnPanel = Callable[[int, int], None]  # is told the place in the stack, and its size, as a panel is taken up
V = TypeVar("V")


def refuse_constant(constant: Bools) -> None:
    """Name the first of the marked series, which run along the last axis."""
    if constant.any():
        raise Unusable("series", [np.nonzero(constant)[-1][0]], "is constant, so it cannot be standardised")


class Sample:
    """`streams(name)` gives one generator per panel. `direct` rules out iterative eigensolvers, and
    `simple` promises that no non-zero eigenvalue is repeated.

    Where `raw` has gaps, `complete` is the same stack without them, for metrics to read.
    `noise_level` multiplies the variance of the noise in `truth`, which is drawn at level 1.
    A study gives `on_panel`, and then what a user's function warns of is counted instead of shown.
    """

    def __init__(
        self,
        raw: Stack,
        preprocess: Preprocess = "none",
        *,
        truth: Truth | None = None,
        streams: Streams | None = None,
        direct: bool = False,
        complete: Stack | None = None,
        simple: bool = False,
        noise_level: float = 1.0,
        on_panel: OnPanel | None = None,
    ) -> None:
        self.complete, self.noise_level, self.on_panel = complete or raw, noise_level, on_panel
        self.raw, self.preprocess, self.direct = raw, preprocess, direct
        self.simple = simple and not isinstance(raw, Gappy)  # gaps can cut a panel into equal pieces
        self.size, self.T, self.n = raw.shape
        self.two_way = preprocess == "double_demean"
        # The periods and series that are left free once the means are removed.
        self.freedom = (self.T if preprocess == "none" else self.T - 1, self.n - 1 if self.two_way else self.n)
        self.truth = truth or Truth([Draw()] * self.size)
        size = self.size
        self.streams = streams or (lambda _: [np.random.default_rng(0) for _ in range(size)])
        self._memo: dict[Hashable, Any] = {}
        self._siblings: dict[Preprocess, Sample] = {}

    @classmethod
    def of_real_panel(cls, raw: Stack, preprocess: Preprocess, seed: int) -> "Sample":
        """A stack of one panel without a truth. Each estimator's random numbers start afresh from the seed."""
        return cls(raw, preprocess, streams=lambda _: [np.random.default_rng(seed)], direct=True)

    def memo(self, key: Hashable, compute: Callable[[], V]) -> V:
        if key not in self._memo:
            self._memo[key] = compute()
        return self._memo[key]

    def release(self) -> None:
        """Free the arrays now. Cached estimates refer back to the sample, so they would wait for the collector."""
        related = [*self.__dict__.get("halves", []), *self.__dict__.get("_siblings", {}).values()]
        self.__dict__.clear()
        for sample in related:
            sample.release()

    def under(self, preprocess: Preprocess | None) -> "Sample":
        """The same panels under another preprocessing, shared by every estimator that asks for it."""
        if preprocess is None or preprocess == self.preprocess:
            return self
        if preprocess not in self._siblings:
            other = self._with(self.raw, preprocess, self.truth, self.complete)
            self._siblings |= {self.preprocess: self, preprocess: other}
            other._siblings = self._siblings
        return self._siblings[preprocess]

    @cached_property
    def gaps(self) -> Bools | None:
        """(B, T, n), true where an entry is missing; None for complete panels."""
        return np.isnan(self.raw.x) if isinstance(self.raw, Gappy) else None

    @property
    def standardized(self) -> "Sample":
        """For a rule that reads correlations. Unlike `under`, it does not bring the periods' means back."""
        if not self.two_way:
            return self.under("standardize")
        other = self.memo("standardized", lambda: self._with(self.stack, "standardize", self.truth, complete=None))
        other.freedom = self.freedom
        return other

    @property
    def rank(self) -> int:
        """The most non-zero eigenvalues that a panel can have."""
        return min(self.freedom)

    @cached_property
    def mean(self) -> Floats:
        return np.zeros((self.size, self.n)) if self.preprocess == "none" else self.raw.means()

    @cached_property
    def period_means(self) -> Floats:
        """(B, T, 1), around the panel's mean. Only double_demean removes them."""
        require(self.gaps is None, "preprocess: double_demean needs complete data, and these have gaps; use demean")
        means = self.raw.dense().mean(2, keepdims=True)
        return means - means.mean(1, keepdims=True)

    @cached_property
    def _prepared(self) -> tuple[Stack, Floats]:
        periods = self.raw.observed() if isinstance(self.raw, Gappy) else np.full((1, 1), self.T)
        short = np.nonzero(periods < 2)[1]
        if isinstance(self.raw, Gappy) and len(short):
            raise Unusable("series", [short[0]], "is observed in fewer than two periods")
        centred = self.raw if self.preprocess == "none" else self.raw.minus(self.mean)
        if self.two_way:
            centred = Dense(centred.dense() - self.period_means)
        if self.preprocess != "standardize":
            return centred, np.ones((self.size, self.n))
        scale = np.sqrt(centred.sums_of_squares() / (periods - 1))
        refuse_constant(scale <= 1e-13 * np.abs(self.mean))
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
        return Spectrum(self.stack, self.direct, self.simple)

    def lagged(self, k0: int) -> LaggedSpectrum:
        require(k0 < self.T - 1, f"k0 = {k0} lags need more than T = {self.T} periods")
        return self.memo(("lagged", k0), lambda: LaggedSpectrum(self.z, k0, self.direct, self.simple))

    @cached_property
    def halves(self) -> list["Sample"]:
        """The odd and the even periods, each preprocessed by itself."""
        return [self.like(self.raw.half(first), self.truth) for first in (0, 1)]

    def like(self, raw: Stack, truth: Truth) -> "Sample":
        """Some of these periods or series, treated as the whole is."""
        return self._with(raw, self.preprocess, truth, complete=None)

    def _with(self, raw: Stack, preprocess: Preprocess, truth: Truth, complete: Stack | None) -> "Sample":
        return Sample(
            raw,
            preprocess,
            truth=truth,
            streams=self.streams,
            direct=self.direct,
            complete=complete,
            simple=self.simple,
            noise_level=self.noise_level,
            on_panel=self.on_panel,
        )

    def restore(self, fit: LowRank | Dense) -> LowRank | Dense:
        """A fit to the preprocessed panels, in the units of the raw ones."""
        if self.preprocess == "none":
            return fit
        if isinstance(fit, LowRank):
            return self.with_period_means(fit.affine(self.scale, self.mean))
        restored = fit.x * self.scale[:, None]
        restored += self.mean[:, None]
        if self.two_way:
            restored += self.period_means
        return Dense(restored)

    def with_period_means(self, fit: LowRank) -> LowRank:
        """Where they were removed, they return as one more factor, whose loadings are all 1."""
        if not self.two_way:
            return fit
        ones = np.ones((self.size, self.n, 1))
        return LowRank(np.concatenate([fit.left, self.period_means], 2), np.concatenate([fit.right, ones], 2))

    def estimable(self, loadings: Floats) -> Floats:
        """What a fit can see of true (B, n, k) loadings: their mean goes with the periods' means."""
        return loadings - loadings.mean(1, keepdims=True) if self.two_way else loadings

    def restore_extra(self, values: Any, units: Units) -> Any:
        """An extra of each panel, with the series along its last axis, in the units of the raw panels."""

        def restored(value: Any, scale: Floats, mean: Floats) -> Any:
            if value is None or units == "none":
                return value
            wanted = (self.n,) * (2 if units == "covariance" else 1)
            fits = np.shape(value)[-len(wanted) :] == wanted
            require(fits, f"an extra declared as {units} must end in shape {wanted}, but has {np.shape(value)}")
            factor = np.outer(scale, scale) if units == "covariance" else scale ** (2 if units == "variance" else 1)
            return value * factor + (mean if units == "level" else 0)

        each = [restored(*one) for one in zip(values, self.scale, self.mean)]
        if self.two_way and units == "level":
            whole = all(np.shape(value)[-2:] == (self.T, self.n) for value in each if value is not None)
            require(whole, "under preprocess: double_demean, an extra declared as level must be T x n")
            each = [value if value is None else value + means for value, means in zip(each, self.period_means)]
        return np.stack(each) if isinstance(values, np.ndarray) else each

    def fit(
        self, count: Ints, factors: Floats, loadings: Floats, flags: Mapping[str, Bools], **extras: Any
    ) -> Estimates:
        """Estimates from factors and loadings, of which each panel keeps its first `count` columns."""
        kept = (np.arange(factors.shape[2]) < count[:, None])[:, None]
        factors, loadings = factors * kept, loadings * kept
        return Estimates(count, factors, loadings, self.restore(LowRank(factors, loadings)), None, flags, extras)


Estimator = Callable[[Sample], Estimates]
Rule = Annotated[Estimator, Param("how many factors: a number, 'truth', or a rule such as ic_p2")]
