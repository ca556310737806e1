"""The number of dynamic shocks that drive r static factors, from what the factors' past leaves unexplained."""

from collections.abc import Callable
from typing import Annotated, Literal

import numpy as np

from factorsim import declare
from factorsim.arrays import Floats
from factorsim.errors import require
from factorsim.estimators.companion import fitted_transition, require_stable
from factorsim.estimators.estimate import Estimates, judging_counts
from factorsim.estimators.number.flags import of_static_rule
from factorsim.estimators.number.penalties import ic_p2
from factorsim.estimators.number.search import RMax, threshold
from factorsim.estimators.sample import Estimator, Sample
from factorsim.linalg import Dense
from factorsim.linalg.spectrum import squared_singular_values
from factorsim.params import Param
from factorsim.sources import AMENGUAL_TABLE, AMENGUAL_WATSON, Evidence, Source

Static = Annotated[
    Estimator | None,
    Param("the static factors: a number, 'truth' or a rule; ic_p2 up to r_max unless given", counted=True),
]
Order = Annotated[int, Param("lags of the factors", least=1)]
Again = Annotated[bool, Param("standardise the residuals, as the paper's table needs; its text does not")]


def _unexplained(y: Floats, factors: Floats, p: int) -> Floats:
    """The residuals of y from period p on, regressed on an intercept and p lags of the factors."""
    past = np.hstack([np.ones((len(y) - p, 1)), *(factors[p - lag : -lag] for lag in range(1, p + 1))])
    past /= np.maximum(np.linalg.norm(past, axis=0), 1e-300)  # so that no unit makes a column look negligible
    return y[p:] - past @ np.linalg.lstsq(past, y[p:])[0]


def _require_periods(T: int, r: int, p: int) -> None:
    least = (r + 1) * (p + 1) + 1
    require(least <= T, f"p = {p} lags of r = {r} factors need {least} periods, and there are {T}; lower p or r")


def _shocks(
    data: Sample, r: Estimator | None, r_max: int | str, p: int, count: Callable[[int, Floats], tuple[int, Floats]]
) -> tuple[np.ndarray, Floats, dict[str, np.ndarray]]:
    """Counts, criteria and flags. `count(b, factors)` gives panel b's count, and its criterion at k = 1..r."""
    _require_periods(data.T, 1, p)
    static = ic_p2(data, r_max=r_max) if r is None else r(data)
    widths = static.need("count")
    widest = int(widths.max())
    with judging_counts(static):
        _require_periods(data.T, widest, p)
        require(widest < data.rank, f"r = {widest} leaves no noise in a panel with T = {data.T}, n = {data.n}; lower r")

    # The curves have one length whatever a stack's counts are, so that a metric can average them.
    counts, curves = np.zeros(data.size, int), np.full((data.size, data.rank), np.nan)
    for b, (factors, width) in enumerate(zip(data.spectrum.scores(max(widest, 1)), widths)):
        if width:
            require_stable(fitted_transition(factors[:, :width], p))
            counts[b], curves[b, 1 : width + 1] = count(b, factors[:, :width])
    # The static rule's flags speak of its count, and not of the shocks'.
    return counts, curves, {of_static_rule(name): raised for name, raised in static.flags.items()}


@declare.rule(
    "shocks",
    version=2,
    family="shocks",
    source=Source("Bai and Ng", 2007, "Journal of Business and Economic Statistics"),
    preprocess="standardize",
    evidence=Evidence(
        printed=AMENGUAL_TABLE,
        others=["nowcasting"],
        note="The package was given a constant that cancels its different exponent.",
    ),
    use="Where the static factors follow a stable VAR with fewer shocks. The formula and c and delta follow a "
    "program; p = 2 and ic_p2 are the choices of this paper and of Amengual and Watson's.",
)
def bai_ng_shocks(
    data: Sample,
    *,
    r: Static = None,
    r_max: RMax = 8,
    p: Order = 2,
    c: Annotated[float, Param("multiplies the cutoff", above=0)] = 1.0,
    delta: Annotated[float, Param("the cutoff is c / min(n, T)^(1/2 - delta)", above=0, below=0.5)] = 0.1,
    statistic: Annotated[Literal[1, 2], Param("1 takes eigenvalue k + 1 alone, 2 takes all after the k-th")] = 1,
) -> Estimates:
    """Bai-Ng: the least k at which the next eigenvalue of the factors' VAR residuals is a negligible share.

    With c_j those eigenvalues, D(k)^2 = c_(k+1)^2 / sum c_j^2. The factors are X times its leading eigenvectors,
    not rescaled to unit variance. The criterion is D(k) over its cutoff.
    """
    cutoff = c / min(data.n, data.T) ** (0.5 - delta)

    def count(b: int, factors: Floats) -> tuple[int, Floats]:
        values = squared_singular_values(_unexplained(factors, factors, p)[None])[0]
        squares = (values / max(values[0], 1e-300)) ** 2
        rest = squares if statistic == 1 else squares[::-1].cumsum()[::-1]
        curve = np.sqrt(np.append(rest[1:], 0) / max(squares.sum(), 1)) / cutoff
        return 1 + int((curve < 1).argmax()), curve

    counts, curves, flags = _shocks(data, r, r_max, p, count)
    return Estimates(counts, criterion=lambda: curves, flags=flags, extras=threshold(data))


def _standardised(residuals: Floats, series: Floats) -> Floats:
    """A residual that is only the rounding error of its series becomes zero, instead of being blown up."""
    spread = residuals.std(0, ddof=1)
    return (residuals - residuals.mean(0)) / np.where(spread > 1e-10 * np.abs(series).max(0), spread, np.inf)


def _factors_of_residuals(
    data: Sample,
    r: Estimator | None,
    r_max: int | str,
    p: int,
    restandardize: bool,
    residuals: Callable[[Floats, Floats, int], Floats],
) -> Estimates:
    """ic_p2 over 1..r, on each panel's `residuals(x, factors, p)`."""

    def count(b: int, factors: Floats) -> tuple[int, Floats]:
        y = residuals(data.z[b], factors, p)
        if restandardize:
            y = _standardised(y, data.z[b])
        found = ic_p2(Sample(Dense(y[None]), direct=True), r_max=factors.shape[1], r_min=1)
        return int(found.need("count")[0]), found.need("criterion")()[0, 1:]

    counts, curves, flags = _shocks(data, r, r_max, p, count)
    return Estimates(counts, criterion=lambda: curves, flags=flags)


@declare.rule(
    "shocks",
    version=3,
    slow=declare.Size(n=3000),
    family="shocks",
    source=AMENGUAL_WATSON,
    preprocess="standardize",
    evidence=Evidence(printed=AMENGUAL_TABLE),
    use="As bai_ng_shocks, with no cutoff to choose. In the paper's table amengual_watson_a does better in small "
    "panels. p = 2 and ic_p2 are the paper's choices.",
)
def amengual_watson(
    data: Sample, *, r: Static = None, r_max: RMax = 8, p: Order = 2, restandardize: Again = True
) -> Estimates:
    """Amengual-Watson's Y^B: ic_p2 over 1..r, on each series' residuals from p lags of the r static factors."""
    return _factors_of_residuals(data, r, r_max, p, restandardize, _unexplained)


def _less_forecast(x: Floats, factors: Floats, p: int) -> Floats:
    """x from period p on, less the common component that the factors' VAR predicts."""
    predicted = factors[p:] - _unexplained(factors, factors, p)
    return x[p:] - predicted @ np.linalg.lstsq(factors, x)[0]


@declare.rule(
    "shocks",
    slow=declare.Size(n=3000),
    family="shocks",
    source=AMENGUAL_WATSON,
    preprocess="standardize",
    evidence=Evidence(printed=AMENGUAL_TABLE),
    use="The better of the paper's two variants in its table. p = 2 and ic_p2 are the paper's choices.",
)
def amengual_watson_a(
    data: Sample, *, r: Static = None, r_max: RMax = 8, p: Order = 2, restandardize: Again = True
) -> Estimates:
    """Amengual-Watson's Y^A: ic_p2 over 1..r, on X_t - L F_(t|t-1), the forecast being that of the factors' VAR(p)."""
    return _factors_of_residuals(data, r, r_max, p, restandardize, _less_forecast)
