"""The EM algorithm of Stock and Watson (2002), as McCracken and Ng (2016) run it on FRED-MD."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from factorsim import declare
from factorsim.arrays import Floats
from factorsim.dgps.draw import Truth
from factorsim.estimators.components.pca import principal_components
from factorsim.estimators.components.projection import unconverged
from factorsim.estimators.estimate import Estimates
from factorsim.estimators.sample import Estimator, Rule, Sample, refuse_constant
from factorsim.linalg import Blank, Dense, low_rank_fit
from factorsim.sources import FORMULA_ALONE, STOCK_WATSON

TOLERANCE = 1e-6
MAX_PASSES = 50


class Filled(NamedTuple):
    """The panel without gaps, its last count, and the passes that the fit took to settle; None if it did not."""

    values: Floats
    r: int
    passes: int | None


def fill(x: Floats, count: Callable[[Floats], int]) -> Filled:
    """Start gaps at their series' mean; then standardise, count factors and refill until the fit settles."""
    gaps = np.isnan(x)
    refuse_constant(np.nanmax(x, axis=0) == np.nanmin(x, axis=0))
    values, previous = np.where(gaps, np.nanmean(x, axis=0), x), np.zeros_like(x)
    for refills in range(MAX_PASSES + 1):
        mean, scale = values.mean(axis=0), values.std(axis=0, ddof=1)
        z = (values - mean) / scale
        k = count(z)
        common = low_rank_fit(z, k) if k else np.zeros_like(z)
        if np.sum((common - previous) ** 2) <= TOLERANCE * np.sum(previous**2):
            return Filled(values, k, refills + 1)
        if refills < MAX_PASSES:
            values, previous = np.where(gaps, mean + scale * common, values), common
    return Filled(values, k, None)


def _fill_panel(data: Sample, b: int, rule: Estimator) -> tuple[Filled, list[str]]:
    """Panel b filled, and its flags, which include those of the rule's last count."""
    truth, flags = Truth(data.truth.draws[b : b + 1]), list[str]()

    def streams(name: str) -> list[np.random.Generator]:
        return data.streams(name)[b : b + 1]

    def count(z: Floats) -> int:
        alone = Sample(Dense(z[None]), "standardize", truth=truth, streams=streams, direct=data.direct)
        found = rule(alone)
        flags[:] = [name for name, raised in found.flags.items() if raised[0]]
        alone.release()
        return int(found.need("count")[0])

    filled = fill(data.z[b], count)
    return filled, flags + ([] if filled.passes else unconverged(MAX_PASSES))


@declare.fit(
    family="gaps",
    source=STOCK_WATSON,
    gaps=True,
    fills=True,
    extras={"filled": "level"},
    evidence=FORMULA_ALONE,
    use="For any pattern of gaps, and with any rule for r, which it applies anew in each pass. The stopping rule "
    "and the 50 passes are those of McCracken and Ng's program.",
)
def em(data: Sample, *, r: Rule) -> Estimates:
    """Standardise, fit PCA and refill the gaps from its common component, until that settles."""
    if isinstance(data.raw, Blank):
        r(data)  # the rule may refuse the design
    each, raised = zip(*(_fill_panel(data, b, r) for b in range(data.size)))
    values, count = np.stack([one.values for one in each]), np.array([one.r for one in each])
    flags = {name: np.array([name in names for names in raised]) for name in sorted(set().union(*raised))}
    filled = Sample(Dense(values), "standardize", direct=data.direct)
    fit = filled.fit(count, *principal_components(filled, int(count.max())), flags)
    loadings, common = fit.need("loadings") * filled.scale[..., None], data.restore(fit.need("common"))
    return Estimates(count, fit.factors, loadings, common, flags=flags, extras={"filled": values})
