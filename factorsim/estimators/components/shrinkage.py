"""Singular values shrunk for the least squared error: Gavish and Donoho."""

import numpy as np

from factorsim import declare
from factorsim.errors import require
from factorsim.estimators.components.pca import principal_components
from factorsim.estimators.estimate import Estimates
from factorsim.estimators.number.bulk import rank_and_flags
from factorsim.estimators.number.random_matrix import aspect, noise_unit
from factorsim.estimators.number.search import all_values
from factorsim.estimators.sample import Sample
from factorsim.sources import Evidence, Source

GAVISH_DONOHO_2017 = Source("Gavish and Donoho", 2017, "IEEE Transactions on Information Theory")


@declare.fit(
    family="denoising",
    source=GAVISH_DONOHO_2017,
    evidence=Evidence(others=["denoiseR"], note="The package was given the median-based noise level."),
    use="For weak factors in white noise of one variance; it takes no r. Under other noise it keeps far too many "
    "components. The noise unit is exact, where some programs use a cubic in b.",
)
def optimal_shrinkage(data: Sample) -> Estimates:
    """Each singular value w y becomes w sqrt((y^2 - b - 1)^2 - 4b) / y if y > 1 + sqrt b, and else zero.

    b is min(n, T) / max(n, T), and w is the noise unit of gavish_donoho.
    """
    require(data.rank >= 3, f"the median needs 3 non-zero eigenvalues; T = {data.T}, n = {data.n} gives {data.rank}")
    b, values = aspect(data.T, data.n), all_values(data)
    y2 = values / noise_unit(values, b) ** 2
    count = np.sum(y2 > (1 + np.sqrt(b)) ** 2, axis=1)
    factors, loadings = principal_components(data, int(count.max()))
    y2 = y2[:, None, : count.max()]
    shrunk = loadings * np.sqrt(np.maximum((y2 - b - 1) ** 2 - 4 * b, 0)) / y2
    return data.fit(count, factors, shrunk, rank_and_flags(data)[1])
