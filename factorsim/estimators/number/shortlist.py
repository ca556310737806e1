"""The plausible counts of one panel and the warnings about them, as `factorsim advise` gives them."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np

from factorsim import declare
from factorsim.arrays import Bools, Floats
from factorsim.declare import Size
from factorsim.dgps.draw import Observed
from factorsim.dgps.fitted import mostly, standardised, trending
from factorsim.estimators.estimate import Estimate
from factorsim.estimators.number.ratios import gr
from factorsim.estimators.number.weighing import Tick, Weighing, require_room, weigh
from factorsim.estimators.sample import Sample, refuse_constant
from factorsim.linalg import Dense
from factorsim.params import Param
from factorsim.sources import FORMULA_ALONE

# The search for narrow factors.
WINDOW = 0.4  # a loading within about this many root mean squares of zero counts as none
NORMAL_SHARE = WINDOW / np.sqrt(1 + WINDOW**2)  # the share of standard normal loadings that do
LEAST_SHARE = 0.45
STARTS, STEPS, STEP = 60, 60, 0.75

DRAWS = 30
LEAST_WEIGHT = 0.05  # of the favourite's
MOST_DISTANCE = 2.0  # in standard deviations

MISFIT = "perhaps no count: no world fits"
AT_LIMIT = "perhaps no count: r_max is plausible"
TRENDS = "perhaps no count: most series trend"
DISSENT = "the second opinion differs"
NARROW = "a factor is narrow"
UNDETERMINED = "the count is not determined"


def _unit(columns: Floats) -> Floats:
    return columns / np.maximum(np.linalg.norm(columns, axis=0), 1e-300)


def _near_zero(loadings: Floats) -> Floats:
    return np.exp(-(loadings**2) / (2 * WINDOW**2))


def narrow_factors(vectors: Floats) -> Floats:
    """The loadings, n x g with mean square 1, of the g independent narrow factors that k eigenvectors span.

    A narrow factor leaves most series alone, and could as well be called noise shared by a group.
    Principal components mix such factors with the others, so the search climbs, from many rotations, towards
    the one with the most loadings near zero. A factor is narrow if it has more of them than that search finds
    in dense normal loadings.
    """
    n, k = vectors.shape
    basis = vectors * np.sqrt(n)
    starts = basis[np.linspace(0, n - 1, min(n, STARTS)).astype(int)].T
    rotations = _unit(starts[:, starts.any(0)])
    for _ in range(STEPS):
        loadings = basis @ rotations
        rotations = _unit(rotations - STEP * basis.T @ (loadings * _near_zero(loadings)) / n)
    shares = _near_zero(basis @ rotations).mean(0)
    by_chance = NORMAL_SHARE + max(0.55, 0.2 * np.sqrt(k)) * np.sqrt(k / n)

    kept, left = [], rotations  # `left` is what of each rotation lies outside the span of those kept
    for j in np.argsort(-shares):
        if shares[j] > max(by_chance, LEAST_SHARE) and np.linalg.norm(left[:, j]) > 0.5:
            kept.append(j)
            new = _unit(left[:, [j]])
            left = left - new @ (new.T @ left)
    return basis @ rotations[:, kept]


@dataclass(frozen=True)
class Shortlist:
    """`second` is the count of gr with its mock eigenvalue, and `narrow` the favourite's narrow factors' loadings."""

    weighing: Weighing
    second: int
    narrow: Floats
    trends: Bools

    @property
    def r_max(self) -> int:
        return len(self.weighing.weights) - 1

    @property
    def favourite(self) -> int:
        return int(self.weighing.weights.argmax())

    @property
    def weighty(self) -> list[int]:
        weights = self.weighing.weights
        return [int(k) for k in np.flatnonzero(weights >= LEAST_WEIGHT * weights.max())]

    @property
    def broad(self) -> int:
        """The count if narrow factors are called noise."""
        return self.favourite - self.narrow.shape[1]

    @property
    def plausible(self) -> list[int]:
        """Where every factor is narrow, they are all the structure there is, and that is no case for 0."""
        return sorted({*self.weighty, self.second, self.broad or self.favourite})

    @property
    def flags(self) -> list[str]:
        raised = {
            MISFIT: self.weighing.distance.min() > MOST_DISTANCE**2,
            AT_LIMIT: self.r_max in self.plausible,
            TRENDS: mostly(self.trends),
            DISSENT: self.second != self.favourite,
            NARROW: self.broad != self.favourite,
        }
        raised[UNDETERMINED] = any(raised.values()) or len(self.plausible) > 1
        return [flag for flag, holds in raised.items() if holds]


def shortlist(panel: Observed, r_max: int, draws: int, rng: np.random.Generator, tick: Tick) -> Shortlist:
    weighing = weigh(panel, r_max, draws, rng, tick)
    data = Sample(Dense(panel.values[None]), "standardize", direct=True)
    second = int(gr(data, r_max=r_max, mock=True).need("count")[0])
    narrow = narrow_factors(standardised(panel).vectors(int(weighing.weights.argmax()))[0])
    return Shortlist(weighing, second, narrow, trending(panel.values))


@declare.rule(
    family="resampling",
    preprocess="standardize",
    slow=Size(n=0),
    square=16,
    depends_on="order",
    evidence=FORMULA_ALONE,
    use="For its short list and warnings, which `factorsim advise` prints. Its count is no better than ed's or gr's.",
)
def advise(
    x: Floats,
    rng: np.random.Generator,
    *,
    r_max: Annotated[int, Param("largest count tried", least=1)] = 8,
    draws: Annotated[int, Param("panels drawn in each world", least=10)] = DRAWS,
) -> Estimate:
    """The k whose `fitted` design best reproduces the panel's leading eigenvalues, with a set of plausible counts.

    The criterion is each k's weight. Among the extras, `weighty` lists the counts with at least 5% of the largest
    weight, `seconded` adds the count of gr, and `plausible` adds to those the count without narrow factors,
    unless that is 0. The panel is always standardised.
    """
    T, n = x.shape
    require_room(T, n, r_max)
    refuse_constant(x.std(0) == 0)
    found = shortlist(Observed(x), r_max, draws, rng, lambda _: None)
    sets = {"weighty": found.weighty, "seconded": sorted({*found.weighty, found.second}), "plausible": found.plausible}
    return Estimate(found.favourite, criterion=found.weighing.weights, flags=found.flags, extras=sets)
