"""A bootstrap whose resamples are the same for every value, so that values which share draws stay paired.

A resample takes each replication a Poisson(1) number of times. That number depends on the replication's index alone:
not on the scores, on which of them failed, or on how many there are.
"""

from functools import cache
from statistics import NormalDist

import numpy as np

from factorsim.arrays import Floats

RESAMPLES = 200
BLOCKS = 1024  # replications this far apart are taken together, which bounds the cost of a long run
_NORMAL_GRID = np.array([NormalDist().inv_cdf((i + 0.5) / 50) for i in range(50)])


@cache
def _times_taken() -> Floats:
    """By block and resample. RandomState's stream is the same in every release of numpy."""
    return np.random.RandomState(0).poisson(size=(BLOCKS, RESAMPLES)).astype(float)


def _totals(blocks: np.ndarray, terms: Floats | None = None) -> Floats:
    """Each resample's sum of the terms, or its count of the replications."""
    sums = np.bincount(blocks, terms)
    return sums @ _times_taken()[: len(sums)]


def resampled_sums(terms: Floats) -> Floats:
    """Of one term for each replication."""
    return _totals(np.arange(len(terms)) % BLOCKS, terms)


def resampled_quantiles(scores: Floats, level: float) -> Floats:
    """Of the scores that are not NaN, interpolated as by `np.quantile`."""
    order = np.argsort(scores, kind="stable")[: np.count_nonzero(~np.isnan(scores))]
    blocks, centre = order % BLOCKS, level * len(order)
    reach = 6 * np.sqrt(centre * (1 - level)) + 6  # ranks further from the sample's quantile need only be counted
    start, stop = max(int(centre - reach), 0), int(centre + reach)
    near = scores[order[start:stop]]
    taken = _totals(blocks[:start]) + _times_taken()[blocks[start:stop]].cumsum(0)
    place = level * (_totals(blocks) - 1)
    below, above = (near[(taken[:-1] <= rank).sum(0)] for rank in (np.floor(place), np.ceil(place)))
    return below + place % 1 * (above - below)


def ripple(known: Floats, level: float) -> Floats:
    """How the order statistics around a quantile scatter about a straight line, where its resamples may fall."""
    place, last = level * (len(known) - 1), len(known) - 1
    shifts = np.round(_NORMAL_GRID * np.sqrt(len(known) * level * (1 - level)))
    places = np.clip(place + shifts, 0, last)  # whole shifts keep the quantile's own weights on its two neighbours
    curve = np.interp(places, np.arange(last + 1), np.sort(known))
    curve, places = curve - curve.mean(), places - places.mean()
    return curve - places * (places @ curve) / (places @ places or 1)


def paired_error(resampled: Floats, ripple: Floats | float) -> float:
    """The standard error of a ratio or a difference of quantiles, from its resamples and its ripple.

    Where two scores move closely together, the error is that of the few replications next to the quantile. The
    bootstrap counts it up to twice: its resamples wander along the ripple, and they take those replications unevenly.
    So the ripple's variance is taken out, but the result is never below it.
    """
    return float(np.sqrt(max(resampled.var(ddof=1) - np.var(ripple), np.var(ripple))))
