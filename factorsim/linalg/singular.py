"""All the squared singular values of panels that nothing else will read, such as shuffled or simulated ones."""

import numpy as np

from factorsim.arrays import Floats


def squared_singular_values(x: np.ndarray) -> Floats:
    """(B, min(T, n)), largest first, of a real or complex (B, T, n) stack."""
    if x.shape[1] < x.shape[2]:
        x = x.mT
    gram = (x.conj() if np.iscomplexobj(x) else x).mT @ x
    return np.maximum(np.linalg.eigvalsh(gram)[:, ::-1], 0)
