"""The iterative partial solver: Lanczos with full reorthogonalisation, resumed when more pairs are wanted."""

from collections.abc import Callable, Iterator

import numpy as np
import scipy

from factorsim.arrays import Floats
from factorsim.linalg.tridiagonal import Tridiagonal

TIE = 1e-5  # eigenvalues this close, relatively, are left to the direct solver
# An eigenvalue's error is about the square of its residual, so values converge long before vectors.
VALUE_RESIDUAL = 1e-7
VECTOR_RESIDUAL = 1e-12
ROUNDING = 1e-15
FIRST_CHECK = 20
BATCH = 16  # Ritz vectors are found this many at a time, since rules ask for one more and one more


def none_missed(matrix: Floats, values: Floats, vectors: Floats) -> bool:
    """Are all other eigenvalues below the last of these? They are those of R = matrix - V diag(values) V'."""
    bound = (1 - TIE) * values[-1]
    squares = np.vdot(matrix, matrix)
    if bound > 0 and (1 + 1e-10) * squares - values @ values < bound**2:  # even the sum of their squares is below
        return True
    # Exactly then bound I - R has a Cholesky factor.
    shifted = vectors * values @ vectors.T
    shifted -= matrix
    shifted.flat[:: len(matrix) + 1] += bound
    return scipy.linalg.lapack.dpotrf(shifted.T, lower=1, clean=0, overwrite_a=1)[1] == 0


def _batch(projection: Tridiagonal, k: int) -> tuple[int, int]:
    """The number of steps, and k rounded up."""
    steps = len(projection.values)
    return steps, min(steps, -(-k // BATCH) * BATCH)


class Lanczos:
    """Leading pairs of a symmetric operator; None where it cannot vouch for them.

    Convergence is tested after fixed numbers of steps, so an answer does not depend on earlier requests.
    One starting vector sees one copy of a repeated eigenvalue. Given the `matrix`, each answer is proved
    to have missed none; without it, the caller must know that the leading eigenvalues are distinct.
    Where products are `costly`, convergence is also tested at every other step of the first few.
    """

    def __init__(self, multiply: Callable[[Floats], Floats], size: int, matrix: Floats | None, costly: bool) -> None:
        self._multiply, self._matrix = multiply, matrix
        self._first = FIRST_CHECK // 2 if costly else FIRST_CHECK
        self._limit = min(3 * size // 4, 400)
        self._basis = np.empty((self._limit + 1, size))
        start = np.sin(np.arange(1.0, size + 1) ** 2)  # fixed, and orthogonal to no pattern found in data
        self._basis[0] = start / np.linalg.norm(start)
        self._diagonal: list[float] = []
        self._off: list[float] = []
        self._broke_down = False
        self._projections: dict[int, Tridiagonal] = {}
        self._coordinates: dict[tuple[int, int], Floats] = {}
        self._proofs: dict[tuple[int, int], bool] = {}
        self._needed: dict[tuple[int, float], int] = {}

    def values(self, k: int) -> Floats | None:
        found = self._converged(k, VALUE_RESIDUAL)
        return None if found is None else found[0]

    def pairs(self, k: int) -> tuple[Floats, Floats] | None:
        found = self._converged(k, VECTOR_RESIDUAL)
        return None if found is None else (found[0], self._basis[: len(found[1])].T @ found[1])

    def separated(self, k: int) -> int:
        """How many of the k leading pairs converge at the first check, as those far above the bulk do."""
        first = next(self._checks(), None)
        return 0 if first is None else int(np.cumprod(self._ritz(first, k, VECTOR_RESIDUAL)[2]).sum())

    def lower_bound(self, k: int) -> float:
        """On eigenvalue number k, from the steps taken so far: Ritz values interlace with the true ones."""
        latest = self._projections[max(self._projections)].values if self._projections else np.empty(0)
        return latest[k - 1] if len(latest) >= k else 0.0

    def upper_bound(self, k: int) -> float:
        """On eigenvalue number k, long before it has converged, where the earlier ones have. Infinite if in doubt.

        Twenty spare steps magnify an eigenvalue that is half as large again 1e11 times, as a Chebyshev polynomial
        does. So it is less likely to be missed than one that the test of convergence would miss.
        """
        checks = self._checks() if self._matrix is None else iter(())
        return next((1.5 * found.values[k - 1] for found in checks if len(found.values) >= k + 20), np.inf)

    def _converged(self, k: int, tolerance: float) -> tuple[Floats, Floats] | None:
        # k pairs cannot converge before fewer did.
        earliest = max((steps for (j, t), steps in self._needed.items() if j <= k and t >= tolerance), default=0)
        for projection in self._checks():
            if len(projection.values) >= max(k + 1, earliest):
                values, coordinates, good = self._ritz(projection, k, tolerance)
                if good.all():
                    self._needed[k, tolerance] = len(coordinates)
                    return (values, coordinates) if self._complete(projection, k) else None
        return None

    def _complete(self, projection: Tridiagonal, k: int) -> bool:
        """One proof covers every pair of the batch that has converged by this step."""
        if self._matrix is None:
            return True
        steps, most = key = _batch(projection, k)
        if key not in self._proofs:
            values, coordinates, good = self._ritz(projection, most, VALUE_RESIDUAL)
            found = np.cumprod(good).sum()
            vectors = self._basis[:steps].T @ coordinates[:, :found]
            self._proofs[key] = none_missed(self._matrix, values[:found], vectors)
        return self._proofs[key]

    def _ritz(self, projection: Tridiagonal, k: int, tolerance: float) -> tuple[Floats, Floats, np.ndarray]:
        key = _batch(projection, k)
        if key not in self._coordinates:
            self._coordinates[key] = projection.vectors(key[1])
        values, coordinates = projection.values[:k], self._coordinates[key][:, :k]
        residuals = self._off[len(coordinates) - 1] * np.abs(coordinates[-1])
        return values, coordinates, residuals <= tolerance * values + ROUNDING * values[0]

    def _checks(self) -> Iterator[Tridiagonal]:
        steps = self._first
        while steps <= self._limit and self._advance(steps):
            if steps not in self._projections:
                self._projections[steps] = Tridiagonal(
                    np.array(self._diagonal[:steps]), np.array(self._off[: steps - 1])
                )
            yield self._projections[steps]
            steps += 2 if steps < FIRST_CHECK else max(12, steps // 5)

    def _advance(self, steps: int) -> bool:
        basis = self._basis
        while len(self._off) < steps and not self._broke_down:
            j = len(self._off)
            w = self._multiply(basis[j])
            near = basis[max(j - 1, 0) : j + 1]
            coefficients = near @ w
            w -= coefficients @ near
            w -= (basis[: j + 1] @ w) @ basis[: j + 1]
            self._diagonal.append(coefficients[-1])
            norm = float(w @ w) ** 0.5
            # An invariant subspace may hide repeated eigenvalues: leave those to the direct solver.
            self._broke_down = not norm > 10 * ROUNDING * max(self._diagonal[:3])
            if not self._broke_down:
                self._off.append(norm)
                np.divide(w, norm, out=basis[j + 1])
        return len(self._off) >= steps
