"""Rules of thumb. Neither is consistent; they are here to be beaten."""

from typing import Annotated

from factorsim import declare
from factorsim.estimators.estimate import Estimates
from factorsim.estimators.number.search import all_values, correlation_values, uncapped
from factorsim.estimators.sample import Sample
from factorsim.params import Param

ROUNDING = 1e-12  # so that an exact tie does not count as an excess


@declare.rule(family="baselines", use="A baseline. In a large panel it counts much of the noise.")
def kaiser(data: Sample) -> Estimates:
    """Kaiser: the number of eigenvalues of the correlation matrix that are above 1."""
    data = data.under("standardize")
    values = correlation_values(data)
    return uncapped(data, (values > 1 + ROUNDING).sum(1), values)


@declare.rule(family="baselines", use="A baseline. Its count says more of the noise level than of the factors.")
def explained_variance(
    data: Sample, *, share: Annotated[float, Param("share of the variance to exceed", above=0, below=1)] = 0.8
) -> Estimates:
    """The least k whose components explain more than a share of the variance."""
    sums = all_values(data).cumsum(1)
    shares = sums / sums[:, -1:]
    return uncapped(data, 1 + (shares[:, :-1] <= share + ROUNDING).sum(1), shares, share)
