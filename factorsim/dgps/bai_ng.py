"""Bai and Ng's (2002) design, with the options that later papers added to it."""

from typing import Annotated, Literal

import numpy as np

from factorsim import declare
from factorsim.arrays import Floats
from factorsim.dgps.draw import NOTHING, Draw, Parts
from factorsim.dgps.filters import BURN_IN, autoregress
from factorsim.errors import require
from factorsim.params import Param, Periods, Series
from factorsim.sources import ABC, BAI_NG


def _with_neighbours(v: Floats, beta: float, J: int) -> Floats:
    """Each column plus beta times those within J of it. Neighbours beyond the ends are left out."""
    if not beta:
        return v
    n = v.shape[1]
    sums, i = np.pad(v.cumsum(1), ((0, 0), (1, 0))), np.arange(n)
    return (1 - beta) * v + beta * (sums[:, np.minimum(i + J + 1, n)] - sums[:, np.maximum(i - J, 0)])


def _student(rng: np.random.Generator, df: float, shape: tuple[int, int]) -> Floats:
    """What turns normal draws into Student's t."""
    return np.sqrt(df / rng.chisquare(df, shape))


def _per_factor(given: tuple[float, ...] | float, name: str, r: int) -> Floats:
    values = np.array(given, float)
    require(values.shape in ((), (r,)), f"{name} has {values.size} entries; give one number, or r = {r} of them")
    return values


@declare.dgp(source=BAI_NG, simple=True, parts=("factors", "loadings", "variances"))
def bai_ng(
    rng: np.random.Generator,
    held: Parts = NOTHING,
    *,
    T: Periods,
    n: Series,
    r: Annotated[int, Param("number of factors", least=0)] = 3,
    theta: Annotated[float, Param("multiplies the noise variance", least=0)] = 1.0,
    rho: Annotated[float, Param("AR coefficient of the noise", above=-1, below=1)] = 0.0,
    beta: Annotated[float, Param("weight of each of the J neighbours on either side")] = 0.0,
    J: Annotated[int | None, Param("neighbours on each side; max(10, n/20) unless given", least=0)] = None,
    alternate: Annotated[bool, Param("double the noise variance in even periods")] = False,
    normalize: Annotated[
        bool, Param("Ahn-Horenstein: rescale e to variance 1, so that 1/theta is each factor's signal-to-noise ratio")
    ] = False,
    df: Annotated[
        float | None, Param("elliptical t: divide each period, factors and noise alike, by sqrt(chi2_df/df)", least=0.5)
    ] = None,
    strength: Annotated[
        tuple[float, ...] | float, Param("factor j's eigenvalue grows like n^strength; one number, or one per factor")
    ] = 1.0,
    hetero: Annotated[
        float, Param("series' noise variances are log-uniform over this ratio, with mean 1", least=1)
    ] = 1.0,
    noise_df: Annotated[float | None, Param("wild cells: v is independent Student's t", least=0.5)] = None,
    covariance: Annotated[bool, Param("give the noise's n x n covariance, for the metrics that read it")] = False,
    loading_mean: Annotated[float, Param("the mean of every loading")] = 0.0,
    loading_law: Annotated[
        Literal["normal", "uniform"], Param("around their mean, loadings are standard normal, or uniform on (-1, 1)")
    ] = "normal",
    factor_variance: Annotated[tuple[float, ...] | float, Param("one number, or one per factor")] = 1.0,
) -> Draw:
    """X = F L' + sqrt(theta) e, where e_ti = rho e_(t-1),i + v_ti + beta (sum of v_tj over 0 < |j - i| <= J).

    By default F, L and v are standard normal. Neighbours beyond the ends are left out, and 100 periods are burnt in.
    The options from `df` on are factorsim's own definitions. Ahn and Horenstein's
    case with both kinds of correlation (their Section 3) is `normalize: true, rho: 0.5, beta: 0.2`.
    """
    powers, factor_variances = _per_factor(strength, "strength", r), _per_factor(factor_variance, "factor_variance", r)
    require(r < min(n, T), f"r = {r} must be below min(n, T) = {min(n, T)}")
    require(bool((factor_variances > 0).all()), "factor_variance must be above 0")
    require(bool(((powers >= 0) & (powers <= 1)).all()), "strength must lie between 0 and 1")
    tails = [value for value in (df, noise_df) if value is not None]
    require(not covariance or min(tails, default=3) > 2, "with df or noise_df at 2 or less there is no covariance")
    J = max(10, n // 20) if J is None else J

    factors = held.get("factors", rng).standard_normal((T, r)) * np.sqrt(factor_variances)
    source = held.get("loadings", rng)
    deviations = source.standard_normal((n, r)) if loading_law == "normal" else source.uniform(-1, 1, (n, r))
    loadings = (loading_mean + deviations) * n ** ((powers - 1) / 2)
    variances = np.full(n, theta * ((1 - rho**2) / (1 + 2 * J * beta**2) if normalize else 1.0))
    if hetero > 1:
        variances *= hetero ** held.get("variances", rng).uniform(size=n) * np.log(hetero) / (hetero - 1)

    burn = BURN_IN if rho else 0
    v = rng.standard_normal((burn + T, n))
    if noise_df is not None:
        v *= _student(rng, noise_df, (burn + T, n))
    noise = autoregress(_with_neighbours(v, beta, J), rho)[burn:] * np.sqrt(variances)
    if alternate:
        noise[1::2] *= np.sqrt(2)
    if df is not None:
        size = _student(rng, df, (T, 1))
        factors, noise = factors * size, noise * size

    extras = {}
    if covariance:
        mixing = _with_neighbours(np.eye(n), beta, J) * np.sqrt(variances)
        inflation = np.prod([tail / (tail - 2) for tail in tails]) * (1 + alternate * (T // 2) / T) / (1 - rho**2)
        extras["covariance"] = inflation * mixing.T @ mixing
        extras["factor_covariance"] = np.eye(r) * factor_variances * (1 if df is None else df / (df - 2))
    return Draw(factors=factors, loadings=loadings, noise=noise, extras=extras)


@declare.dgp(source=ABC, simple=True, parts=("factors", "loadings"))
def alessi(
    rng: np.random.Generator,
    held: Parts = NOTHING,
    *,
    T: Periods,
    n: Series,
    design: Annotated[
        Literal[1, 2, 3, 4], Param("the noise: 1 is white, 2 has `alternate`, 3 has beta = 0.2, 4 has rho = 0.5")
    ] = 1,
    r: Annotated[int, Param("number of factors", least=0)] = 1,
    theta: Annotated[float, Param("multiplies the noise variance", least=0)] = 1.0,
) -> Draw:
    """The four cases of `bai_ng` that Alessi, Barigozzi and Capasso use, by their numbers."""
    beta, rho = 0.2 if design == 3 else 0.0, 0.5 if design == 4 else 0.0
    return bai_ng(rng, held, T=T, n=n, r=r, theta=theta, alternate=design == 2, beta=beta, rho=rho)
