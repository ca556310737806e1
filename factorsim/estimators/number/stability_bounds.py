"""Hallin and Liska's count from bounds on the eigenvalues, with exact values only where the bounds leave it open.

Raising an eigenvalue never lowers a subsample's count at any c. So the counts from the lower and the upper bounds
enclose the exact ones, and often that is enough to tell on which count the subsamples first agree.
"""

from collections.abc import Callable

import numpy as np

from factorsim.arrays import Floats, Ints


def _next_needed(fewest: Ints, most: Ints, r_max: int) -> int | None:
    """A subsample whose exact values could change the answer, given the range of each (c, subsample) count."""
    low, high = fewest.max(1), np.minimum(most.min(1), r_max - 1)  # the counts on which they may agree at each c
    in_doubt = fewest < most
    rivals = np.flatnonzero(low <= high)
    if len(sure := rivals[~in_doubt[rivals].any(1)]):
        # An earlier agreement matters only if it can be on another count. Counts fall with c, so that is a higher one.
        rivals = rivals[high[rivals] > high[sure[0]]]
    elif not len(rivals):  # they never agree, so the answer turns on every count
        rivals = np.flatnonzero(in_doubt.any(1))
    return int(in_doubt[rivals[0]].argmax()) if len(rivals) else None


def settle(lower: Floats, upper: Floats, counts: Callable[[Floats], Ints], exact: Callable[[int], Floats]) -> Floats:
    """(subsamples, r_max) values that give the same answer as the exact ones, which lie between the bounds.

    `counts` turns such values into each subsample's count at each c, and `exact(j)` computes subsample j's.
    """
    lower, upper = lower.copy(), upper.copy()
    while (j := _next_needed(counts(lower), counts(upper), lower.shape[1])) is not None:
        lower[j] = upper[j] = exact(j)
    return lower
