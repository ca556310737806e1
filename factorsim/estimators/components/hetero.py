"""Principal components from the off-diagonal covariances alone: Zhang, Cai and Wu."""

from typing import Annotated

import numpy as np

from factorsim import declare
from factorsim.arrays import Floats
from factorsim.errors import require
from factorsim.estimators.components.projection import projected, require_components, unconverged
from factorsim.estimators.estimate import Estimate
from factorsim.linalg.indefinite import dominant_pairs
from factorsim.params import Param
from factorsim.sources import Source

ZHANG_CAI_WU = Source("Zhang, Cai and Wu", 2022, "Annals of Statistics")
# The diagonal's change in a pass, relative to its norm: no later pass matters below the first, and the last pass
# is flagged above the second.
SETTLED, CONVERGED = 1e-11, 1e-3


@declare.fit(
    family="weighted components",
    source=ZHANG_CAI_WU,
    preprocess="demean",
    square=2,
    slow=declare.Size(n=2000),
    use="For the loadings where the series' noise variances differ. Beside a dominant factor, a negative "
    "eigenvalue can displace a weak one. The 50 passes are factorsim's choice.",
)
def hetero_pca(
    x: Floats, *, r: declare.Count, passes: Annotated[int, Param("times that the diagonal is replaced", least=1)] = 50
) -> Estimate:
    """PCA of X'X/T with its diagonal deleted, and then repeatedly replaced by that of its best rank-r approximation."""
    n = x.shape[1]
    require_components(x, r)
    require(r < n, f"the covariances of n = {n} series do not identify r = {r} factors; lower r")
    s = x.T @ x
    s /= s.max() or 1.0  # only directions matter, and squares of s must stay in range
    np.fill_diagonal(s, 0)
    values, w = dominant_pairs(s, r)
    for _ in range(passes):
        diagonal = w**2 @ values
        change, size = np.linalg.norm(diagonal - s.diagonal()), np.linalg.norm(diagonal)
        if change <= SETTLED * size:
            break
        np.fill_diagonal(s, diagonal)
        values, w = dominant_pairs(s, r)
    flags = [] if change <= CONVERGED * size else unconverged(passes)
    if (values < 0).any():
        flags.append("a negative eigenvalue took the place of a factor")
    return projected(x, w, flags)
