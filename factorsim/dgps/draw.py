"""One replication's panel and truth, and a stack of them."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from factorsim.arrays import Floats, Ints
from factorsim.declare import Counted
from factorsim.errors import DesignError, EstimationError, require
from factorsim.linalg import Dense, LowRank, Noise, Stack

# The parts of a DGP that a study holds fixed, each with its generator. Draw one from `held.get(name, rng)`.
Parts = Mapping[str, np.random.Generator]
NOTHING: Parts = {}


@dataclass(frozen=True)
class Draw:
    """One replication. Give `panel`, or `noise` with the signal; all else is optional truth.

    Parameters
    ----------
    panel : ndarray, optional
        The T x n panel. NaN marks a gap.
    factors, loadings : ndarray, optional
        T x k and n x k. The signal is `factors @ loadings.T`.
    noise : ndarray, optional
        T x n. The panel is the signal plus the noise.
    common : ndarray, optional
        The T x n signal, where it is not given as factors and loadings.
    r : int, optional
        The true number of factors; k unless given.
    extras : mapping, optional
        Other arrays by name. Built-in methods read `group` (a mask of series), `spikes` (n x k directions of the
        noise), `covariance` (of the noise), `factor_covariance` (k x k) and `target` (row t holds y at t + 1).
    counts : mapping of {"shocks", "trends", "serial"} to int, optional
        The true numbers of what other rules count, as in `{"shocks": 2}`. A rule that declares one of these is
        scored against it, and a metric of your own then finds it in `r`. Every other estimator is scored against `r`.

    Examples
    --------
    >>> def design(rng, T, n):
    ...     factors, loadings = rng.normal(size=(T, 2)), rng.normal(size=(n, 2))
    ...     return factorsim.Draw(factors=factors, loadings=loadings, noise=rng.normal(size=(T, n)))
    >>> study = {"dgp": {"name": design, "T": 30, "n": 20}, "estimators": ["er"], "metrics": ["mean"]}
    >>> one = factorsim.draw(study)
    >>> one.panel.shape, one.r
    ((30, 20), 2)
    """

    panel: Floats | None = None
    factors: Floats | None = None
    loadings: Floats | None = None
    noise: Floats | None = None
    common: Floats | None = None
    r: int | None = None
    extras: Mapping[str, Any] = field(default_factory=dict)
    counts: Mapping[Counted, int] = field(default_factory=dict)

    @property
    def count(self) -> int | None:
        """The true number of factors.

        Returns
        -------
        int or None
            `r`, or else the number of columns of `factors`; None if neither is given.

        Examples
        --------
        >>> factorsim.Draw(factors=np.ones((50, 3))).count
        3
        """
        return self.factors.shape[1] if self.r is None and self.factors is not None else self.r


class Observed:
    """A real panel as the parameter of a DGP. It travels to workers whole, and is known by its content."""

    def __init__(self, values: Floats) -> None:
        self.values = np.array(values, float, order="C")
        self.values.flags.writeable = False
        T, n = self.values.shape
        self.shape = (T, n)
        self.key = self.stream = f"{T} x {n} {hashlib.sha256(self.values.tobytes()).hexdigest()}"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Observed) and self.key == other.key

    def __hash__(self) -> int:
        return hash(self.key)


def _stack(arrays: Sequence[Any]) -> Any:
    return np.asarray(arrays[0])[None] if len(arrays) == 1 else np.stack(arrays)


class Truth:
    """The draws of a stack. Asking for something that the DGP does not give refuses the design."""

    def __init__(self, draws: Sequence[Draw]) -> None:
        self.draws = draws

    def _stacked(self, name: str, values: Sequence[Any]) -> Any:
        if any(value is None for value in values):
            raise DesignError(f"it needs the true '{name}', which these data do not come with")
        return _stack(values)

    def _field(self, name: str) -> Any:
        return self._stacked(name, [getattr(draw, name) for draw in self.draws])

    def extra(self, name: str) -> Any:
        return self._stacked(name, [draw.extras.get(name) for draw in self.draws])

    @cached_property
    def factors(self) -> Floats:
        return self._field("factors")

    @cached_property
    def loadings(self) -> Floats:
        return self._field("loadings")

    @cached_property
    def r(self) -> Ints:
        return self._stacked("r", [draw.count for draw in self.draws])

    def count(self, counted: Counted) -> Ints:
        """The true number of what a rule counts. It is r, unless the draws give another."""
        return self._stacked("r", [draw.counts.get(counted, draw.count) for draw in self.draws])

    @property
    def shared_r(self) -> int:
        """The count of every draw. Where they differ, the runner goes on panel by panel."""
        if (self.r != self.r[0]).any():
            raise EstimationError("the true number of factors varies within the stack")
        return int(self.r[0])

    @property
    def relevant_factors(self) -> Floats:
        """The first r factors."""
        require(self.shared_r > 0, "it needs true factors, and this design has r = 0")
        return self.factors[..., : self.shared_r]

    @cached_property
    def common(self) -> LowRank | Dense:
        if self.draws[0].common is not None:
            return Dense(self._field("common"))
        return LowRank(self.factors, self.loadings)

    @cached_property
    def common_variances(self) -> Floats:
        return self.common.variances() if isinstance(self.common, LowRank) else self.common.x.var(1, ddof=1)

    @cached_property
    def _noise(self) -> Noise:
        return Noise(self._field("noise"), self.factors)

    def stack(self, level: float | None) -> Stack:
        """The observed stack, with the noise variance times `level` where the DGP declares one."""
        if level is None and self.draws[0].panel is not None:
            return Dense(self._field("panel"))
        if level is not None and isinstance(self.common, LowRank):
            return self._noise.stack(self.loadings, level)
        return Dense(self.common.dense() + np.sqrt(1 if level is None else level) * self._field("noise"))

    def behind_the_gaps(self, level: float | None) -> Stack:
        """Signal plus noise, where a DGP that draws NaN gives both. Otherwise those entries stay unknown."""
        first = self.draws[0]
        has_signal = first.common is not None or (first.factors is not None and first.loadings is not None)
        return self.stack(1.0 if level is None and has_signal and first.noise is not None else level)

    def single(self, b: int, panel: Floats) -> Draw:
        """Replication b with every field that can be derived filled in, for a user's function."""
        draw = self.draws[b]
        common = draw.common
        if common is None and draw.factors is not None and draw.loadings is not None:
            common = draw.factors @ draw.loadings.T
        noise = None if common is None else panel - common
        return replace(draw, panel=panel, r=draw.count, common=common, noise=noise)
