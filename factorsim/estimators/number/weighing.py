"""Weighing counts by how well a model fitted with each reproduces the panel's leading eigenvalues."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from factorsim.arrays import Floats
from factorsim.dgps.draw import Observed
from factorsim.dgps.fitted import fit_model, rank, require_width, standardised
from factorsim.errors import EstimationError, require
from factorsim.estimators.sample import Sample
from factorsim.linalg import Dense

SPARE = 6  # eigenvalues read after the r_max-th
BATCH_ENTRIES = 2**16  # small panels are drawn several at a time, within the cache
# The weights' constants were tuned on simulated panels; docs/advise.md has the evidence on others.
SLACK, LEFT_OVER_SLACK, MOST_CLEARANCE = 0.05, 0.02, 0.7

Tick = Callable[[float], None]  # receives the share of the work that is done


def largest_r_max(T: int, n: int) -> int:
    """The largest K with min(n, T) > max(2 K + 1, K + 6)."""
    return min((min(T, n) - 2) // 2, min(T, n) - SPARE - 1)


def require_room(T: int, n: int, r_max: int) -> None:
    require_width(n)
    most, needed = largest_r_max(T, n), max(2 * r_max + 1, r_max + SPARE) + 1
    require(
        r_max <= most,
        f"r_max = {r_max} needs at least {needed} periods and {needed} series, and the panel has {T:,} and {n:,}; "
        + (f"set r_max to {most} or less" if most > 0 else "use a larger panel"),
    )


def require_noise(panel: Observed, r_max: int) -> None:
    found = rank(panel)
    most = found - SPARE
    if most < r_max:
        raise EstimationError(
            f"r_max = {r_max} needs {r_max + SPARE} non-zero eigenvalues, and the series are combinations of only "
            f"{found}; " + (f"set r_max to {most} or less" if most > 0 else "there is no noise to imitate")
        )


@dataclass(frozen=True)
class Weighing:
    """Log eigenvalues: the panel's, (K + 6,), and those drawn in the models of 0..K factors, (K + 1, draws, K + 6)."""

    observed: Floats
    simulated: Floats

    @cached_property
    def variance(self) -> Floats:
        """That of each model's log eigenvalues, with some slack for what no fit gets exactly right."""
        return self.simulated.var(1) + SLACK**2

    @cached_property
    def distance(self) -> Floats:
        """Per model, the mean squared standardised gap between the first K + 4 eigenvalues and its own."""
        gaps = (self.observed - self.simulated.mean(1)) ** 2 / self.variance
        return gaps[:, :-2].mean(1)

    def _left_over(self, k: int) -> float:
        """How far eigenvalue k + 1 stands above the next five, beyond what model k gives."""
        seen, drawn = (x[..., k] - x[..., k + 1 : k + SPARE].mean(-1) for x in (self.observed, self.simulated[k]))
        return max(seen - drawn.mean(), 0) ** 2 / (drawn.var() + LEFT_OVER_SLACK**2)

    def _clearance(self, k: int) -> float:
        """How far eigenvalue k stands above the noise of model k."""
        return min(self.observed[k - 1] - self.simulated[k, :, k].mean(), MOST_CLEARANCE) if k else MOST_CLEARANCE

    @cached_property
    def weights(self) -> Floats:
        """They add up to 1, but are not probabilities. No rule enters, so none judges itself."""
        left_over, clearance = np.transpose(
            [(self._left_over(k), self._clearance(k)) for k in range(len(self.distance))]
        )
        score = -1.5 * np.log(self.distance) - 2 * np.log1p(left_over / 4) + 5 * clearance
        weights = np.exp(score - score.max())
        return weights / weights.sum()


def weigh(panel: Observed, r_max: int, draws: int, rng: np.random.Generator, tick: Tick) -> Weighing:
    (T, n), length = panel.shape, r_max + SPARE
    require_noise(panel, r_max)
    size, seed = max(1, BATCH_ENTRIES // (T * n)), rng.integers(2**63)
    simulated = np.empty((r_max + 1, draws, length))
    for k in range(r_max + 1):
        model, shocks = fit_model(panel, k), np.random.Generator(np.random.SFC64(seed))  # the same in every model
        common = model.factors @ model.loadings.T
        for first in range(0, draws, size):
            stack = model.noise.driven_by(shocks.standard_normal((T, min(size, draws - first), n)))
            stack += common
            values = Sample(Dense(stack), "standardize", direct=True).spectrum.values(length)
            simulated[k, first : first + size] = np.log(values)
            tick((k + (first + len(values)) / draws) / (r_max + 1))
    return Weighing(np.log(standardised(panel).values(length)[0]), simulated)
