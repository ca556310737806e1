"""Rotations of principal components toward loadings that can be read. They leave the common component as it is."""

import numpy as np

from factorsim import declare
from factorsim.arrays import Floats
from factorsim.estimators.components.projection import factors_and_loadings, require_components, unconverged
from factorsim.estimators.components.regressions import weighted_grams
from factorsim.estimators.estimate import Estimate
from factorsim.linalg import polar_rotation, smallest_singular_value
from factorsim.linalg.eigen import fix_signs
from factorsim.sources import Evidence, Source

KAISER = Source("Kaiser", 1958, "Psychometrika")
SPARSITY = Source(
    "Freyaldenhoven", 2025, "Identification through sparsity in factor models, Philadelphia Fed working paper 20-25"
)
PASSES = 1000
STARTS = {2: 500, 3: 1000, 4: 2000, 5: 4000, 6: 6000, 7: 6000, 8: 6000}
BLOCK = 2**17  # entries of a working array


@declare.fit(
    family="rotations",
    source=KAISER,
    evidence=Evidence(others=["R's stats", "statsmodels"]),
    use="For orthogonal factors that each load on few series. The loadings' rows are not scaled to unit length "
    "first, as R's varimax does by default.",
)
def varimax(x: Floats, *, r: declare.Count) -> Estimate:
    """PCA, rotated orthogonally so that the variances of the squared loadings have the largest sum."""
    require_components(x, r)
    factors, loadings = factors_and_loadings(x, r)
    unit = loadings / np.abs(loadings).max(initial=0)  # fourth powers stay in range
    rotation: Floats = np.eye(r)
    reached, flags = 0.0, unconverged(PASSES)
    for _ in range(PASSES):
        b = unit @ rotation
        gradient = unit.T @ (b**3 - b * np.mean(b**2, axis=0))
        rotation = polar_rotation(gradient) if r > 1 else rotation
        previous, reached = reached, np.vdot(rotation, gradient)
        if reached <= previous * (1 + 1e-12):
            flags = []
            break
    return Estimate(factors=factors @ rotation, loadings=loadings @ rotation, flags=flags)


def _descend(loadings: Floats, w: Floats) -> Floats:
    """From each row of w to a local minimum of |Lw|_1 on the unit sphere, by reweighted inverse iteration."""
    for least in np.geomspace(0.1, 1e-6, 200):
        weights = 1 / np.maximum(np.abs(w @ loadings.T), least)
        w = np.linalg.solve(weighted_grams(loadings, weights), w[..., None])[..., 0]
        w /= np.linalg.norm(w, axis=1, keepdims=True)
    return w


def _sparse_directions(loadings: Floats, rng: np.random.Generator) -> list[Floats]:
    """The minima that at least 0.5% of random starts reach, those with the most small loadings first."""
    n, r = loadings.shape
    starts = rng.standard_normal((STARTS.get(r, 10_000), r))
    starts /= np.linalg.norm(starts, axis=1, keepdims=True)
    blocks = np.array_split(starts, min(len(starts), 1 + len(starts) * n // BLOCK))
    ends = np.concatenate([_descend(loadings, block) for block in blocks])
    ends, minima = ends[np.argsort(np.abs(ends @ loadings.T).sum(1), kind="stable")], []
    while len(ends):
        far = 2 - 2 * np.abs(ends @ ends[0]) >= 0.05**2 * r  # the squared distance to w or to -w
        if np.sum(~far) >= 0.005 * len(starts):
            minima.append(ends[0])
        ends = ends[far]
    return sorted(minima, key=lambda w: -np.sum(np.abs(loadings @ w) < 1 / np.log(n)))


def _independence(columns: list[Floats]) -> float:
    """The least eigenvalue of R'R: 1 for orthogonal unit columns, 0 for collinear ones."""
    return float(smallest_singular_value(np.array(columns))) ** 2 if columns else 1.0


@declare.fit(
    family="rotations",
    source=SPARSITY,
    slow=declare.Size(n=500),
    evidence=Evidence(
        authors=["l1rotation"], note="That comparison is of mean scores in a simulation, for the three sparse factors."
    ),
    use="For local factors, which may be correlated. Without real sparsity the minima are shallow, and seeds pick "
    "different ones. The constants are those of the author's program, whose Nelder-Mead search is replaced by "
    "reweighting.",
)
def l1_rotation(x: Floats, rng: np.random.Generator, *, r: declare.Count) -> Estimate:
    """PCA, rotated obliquely to the local minima of the loadings' l1 norm, the sparsest first."""
    require_components(x, r)
    loadings = factors_and_loadings(x, r)[1]
    sizes = np.linalg.norm(loadings, axis=0)  # in proportion to the singular values
    loadings = loadings / sizes * np.sqrt(len(loadings))
    columns: list[Floats] = []
    for w in _sparse_directions(loadings, rng) if r > 1 else []:
        if len(columns) < r and _independence([*columns, w]) > max(1 / (3 * np.sqrt(r)), _independence(columns) / 4):
            columns.append(w)
    lacking = r > 1 and len(columns) < r
    flags = ["principal components stand in for sparse directions that were not found"] if lacking else []
    while len(columns) < r:
        columns.append(np.eye(r)[np.argmax(sizes * [_independence([*columns, unit]) for unit in np.eye(r)])])
    rotated = fix_signs(loadings @ np.reshape(columns, (r, r)).T)
    return Estimate(factors=x @ rotated @ np.linalg.inv(rotated.T @ rotated), loadings=rotated, flags=flags)
