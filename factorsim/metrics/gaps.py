"""How well an estimate fills a panel's gaps."""

from typing import Annotated, Literal

from factorsim import declare
from factorsim.arrays import Floats
from factorsim.dgps.draw import Truth
from factorsim.errors import DesignError, EstimationError
from factorsim.estimators.estimate import Estimates
from factorsim.estimators.sample import Sample
from factorsim.metrics.extras import extra
from factorsim.params import Param

Against = Annotated[
    Literal["common", "panel"], Param("the true common component, or the hidden values with their noise")
]


@declare.metric(
    family="gaps",
    best="low",
    use="For a DGP with `gaps`. It scores the estimator's T x n extra `filled`, or else its common component.",
)
def gap_mse(estimate: Estimates, truth: Truth, data: Sample, *, against: Against = "common") -> Floats:
    """The mean squared error over the missing entries."""
    if data.gaps is None:
        raise DesignError("it needs panels with gaps; give the DGP `gaps: random`, `block` or `ragged`")
    if not data.gaps.any((1, 2)).all():
        raise EstimationError("this panel happens to have no gap")
    if "filled" in estimate.extras:
        filled = extra(estimate, "filled", (data.T, data.n), "level")
    else:
        filled = estimate.need("common").dense()
    true = truth.common if against == "common" else data.complete
    return ((filled - true.dense()) ** 2).mean((1, 2), where=data.gaps)
