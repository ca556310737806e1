"""Principal components that need no moments: He, Kong, Yu and Zhang's robust two-step."""

import numpy as np

from factorsim import declare
from factorsim.errors import require
from factorsim.estimators.estimate import Estimates, judging_counts
from factorsim.estimators.kendall import kendall_spectrum
from factorsim.estimators.sample import Rule, Sample
from factorsim.sources import Source

HE_KONG_YU_ZHANG = Source("He, Kong, Yu and Zhang", 2022, "Journal of Business and Economic Statistics")


@declare.fit(
    family="robust fits",
    source=HE_KONG_YU_ZHANG,
    preprocess="demean",
    use="For elliptical heavy tails, even without a mean. Its directions need no centring; where the series are "
    "known to be centred, preprocess: none keeps wild sample means out of the fit.",
)
def kendall_pca(data: Sample, *, r: Rule) -> Estimates:
    """The panel projected on the r leading eigenvectors of its multivariate Kendall's tau matrix."""
    rule = r(data)
    count = rule.need("count")
    k, most = int(count.max()), min(data.n, data.T - 1)
    with judging_counts(rule):
        require(
            k <= most, f"r = {k} is above the {most} components of a Kendall matrix with T = {data.T}, n = {data.n}"
        )
    kendall, root = kendall_spectrum(data), np.sqrt(data.n)
    w = kendall.vectors(k)
    return data.fit(count, data.stack.times(w) / root, w * root, {**rule.flags, **kendall.flags})
