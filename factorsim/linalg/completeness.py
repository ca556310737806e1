"""A proof that an iterative solver has missed no eigenvalue."""

import numpy as np
import scipy

from factorsim.arrays import Floats

TIE = 1e-5  # eigenvalues this close, relatively, are left to the direct solver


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
