"""Ouysse's (2017) constrained principal components, Section 3: the weight matrix is A = I + mu S.

S holds the signs of the PCA residuals' covariances. The multiplier mu is the smallest that brings
g(mu) = sum_(i != j) S_ij Omega_ij(mu) / n down to m g(0).
"""

from collections.abc import Mapping
from typing import Annotated, Literal

import numpy as np

from factorsim import declare
from factorsim.arrays import Bools, Floats, Ints
from factorsim.dgps.draw import Truth
from factorsim.errors import require
from factorsim.estimators.components.weighted import column_space, from_coordinates, kept_columns, residual_covariance
from factorsim.estimators.estimate import Estimates
from factorsim.estimators.sample import Rule, Sample
from factorsim.linalg import Dense, Eigen
from factorsim.params import Param
from factorsim.sources import FORMULA_ALONE, OUYSSE, OUYSSE_NOT_COMPARABLE

MULTIPLIER = {"weight": "none", "mu": "none"}

NOT_MET = "constraint not met"
FOLDS = 10
CANDIDATES = np.arange(10, 0, -1) / 10


class Path:
    """A stack's solutions as mu runs from 0 to mu_max, where I + mu S stops being positive definite."""

    def __init__(self, data: Sample, count: Ints) -> None:
        self.count, self._kept, self._scale = count, kept_columns(count), data.n * data.T
        self.signs = np.where(residual_covariance(data, count) < 0, -1.0, 1.0) * (1 - np.eye(data.n))
        self.mu_max = 1 / Eigen(-self.signs, direct=True).values(1)[:, 0]
        r = column_space(data)[1]
        self._plain, self._signed = r @ r.mT, r @ self.signs @ r.mT
        self._g: dict[tuple[int, float], float] = {}  # bisections for different m share their first steps

    def coordinates(self, mu: Floats, panels: Ints | slice = slice(None)) -> Floats:
        matrices = self._plain[panels] + mu[:, None, None] * self._signed[panels]
        return Eigen(matrices, direct=True).vectors(self._kept.shape[2]) * self._kept[panels]

    def weight(self, mu: Floats) -> Floats:
        return np.eye(self.signs.shape[1]) + mu[:, None, None] * self.signs

    def g(self, mu: Floats, panels: Ints) -> Floats:
        new = np.array([key not in self._g for key in zip(panels, mu)], bool)
        if new.any():
            u, signed = self.coordinates(mu[new], panels[new]), self._signed[panels[new]]
            values = (np.trace(signed, axis1=1, axis2=2) - (u * (signed @ u)).sum((1, 2))) / self._scale
            self._g.update(zip(zip(panels[new], mu[new]), values))
        return np.array([self._g[key] for key in zip(panels, mu)])

    def solve(self, m: Floats, steps: int = 20) -> tuple[Floats, Bools]:
        """mu for each panel's m, by bisection (g never rises), and where even mu_max falls short."""
        mu, unmet = np.zeros(len(m)), np.zeros(len(m), bool)
        panels = np.flatnonzero(m < 1)
        bound = m[panels] * self.g(mu[panels], panels)
        mu[panels] = self.mu_max[panels]
        unmet[panels] = self.g(mu[panels], panels) > bound
        panels, bound = panels[~unmet[panels]], bound[~unmet[panels]]
        low, high = np.zeros(len(panels)), mu[panels]
        for _ in range(steps):
            middle = (low + high) / 2
            met = self.g(middle, panels) <= bound
            low, high = np.where(met, low, middle), np.where(met, middle, high)
        mu[panels] = high
        return mu, unmet


def _path(data: Sample, rule: Estimates) -> Path:
    count = rule.need("count")
    return data.memo(("constrained", count.tobytes()), lambda: Path(data, count))


def _fit(data: Sample, path: Path, mu: Floats, flags: Mapping[str, Bools]) -> Estimates:
    return data.fit(path.count, *from_coordinates(data, path.coordinates(mu)), flags, weight=path.weight(mu), mu=mu)


def held_out_factors(x: Floats, loadings: Floats, weight: Floats) -> Floats:
    """(Lambda' A Lambda)^-1 Lambda' A x_t for each row of x."""
    weighted = weight @ loadings
    return x @ weighted @ np.linalg.pinv(loadings.mT @ weighted)


def _cross_validate(data: Sample, count: Ints, risk: str) -> Floats:
    """Each panel's best m over contiguous blocks of periods; ties go to the larger m."""
    z = data.z
    target = data.truth.extra("target")[..., None] if risk == "forecast" else None
    losses = np.zeros((len(CANDIDATES), data.size))
    for held in np.array_split(np.arange(data.T), FOLDS):
        train = Sample(Dense(np.delete(z, held, 1)), direct=True)
        path = Path(train, count)
        for c, m in enumerate(CANDIDATES):
            mu = path.solve(np.full(data.size, m), steps=8)[0]
            factors, loadings = from_coordinates(train, path.coordinates(mu))
            unseen = held_out_factors(z[:, held], loadings, path.weight(mu))
            if target is None:
                errors = z[:, held] - unseen @ loadings.mT
            else:
                known, unseen = (np.insert(f, 0, 1, axis=2) for f in (factors, unseen))
                errors = target[:, held] - unseen @ np.linalg.pinv(known) @ np.delete(target, held, 1)
            losses[c] += (errors**2).sum((1, 2))
    return CANDIDATES[losses.argmin(0)]


@declare.fit(
    extras=MULTIPLIER,
    family="weighted components",
    source=OUYSSE,
    evidence=OUYSSE_NOT_COMPARABLE,
    use="Where correlated noise hides a factor. With strong factors it is usually worse than pca.",
)
def constrained(
    data: Sample,
    *,
    r: Rule,
    m: Annotated[
        float | Literal["cv"], Param("the bound as a share of PCA's value, or cross-validated", least=0)
    ] = "cv",
    risk: Annotated[
        Literal["fit", "forecast"], Param("cross-validate the rebuilding of x, or forecasts of the DGP's target")
    ] = "fit",
) -> Estimates:
    """Ouysse's Cn-PC for a bound m on the residuals' cross-correlation. m = 1 is PCA."""
    require(m != "cv" or data.T >= 2 * FOLDS, f"{FOLDS}-fold cross-validation needs T >= {2 * FOLDS}; give m")
    rule = r(data)
    path = _path(data, rule)
    mu, unmet = path.solve(_cross_validate(data, path.count, risk) if m == "cv" else np.full(data.size, m))
    return _fit(data, path, mu, {**rule.flags, NOT_MET: unmet})


@declare.fit(
    extras=MULTIPLIER,
    family="weighted components",
    source=OUYSSE,
    evidence=FORMULA_ALONE,
    use="To trace constrained along its multiplier.",
)
def penalized(
    data: Sample,
    *,
    r: Rule,
    mu: Annotated[float, Param("the multiplier", least=0)],
    relative: Annotated[bool, Param("mu is a share of each panel's mu_max")] = False,
) -> Estimates:
    """Ouysse's Cn-PC for a given multiplier mu."""
    rule = r(data)
    path = _path(data, rule)
    given = mu * path.mu_max if relative else np.full(data.size, mu)
    return _fit(data, path, given, {**rule.flags, "mu above mu_max": given > path.mu_max})


@declare.fit(
    extras=MULTIPLIER,
    family="weighted components",
    source=OUYSSE,
    evidence=FORMULA_ALONE,
    use="The bound on what constrained can gain.",
)
def constrained_tuned(data: Sample, truth: Truth, *, r: Rule) -> Estimates:
    """Cn-PC at the one of 11 multipliers in [0, mu_max] whose factors best span the true ones."""
    rule = r(data)
    path = _path(data, rule)
    true = column_space(data)[0].mT @ truth.relevant_factors
    shares = np.linspace(0, 1, 11)
    spanned = [((path.coordinates(share * path.mu_max).mT @ true) ** 2).sum((1, 2)) for share in shares]
    return _fit(data, path, shares[np.argmax(spanned, axis=0)] * path.mu_max, rule.flags)
