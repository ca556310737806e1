"""Caner and Han's iteration (Section 2.3), reduced exactly to one number per column.

The paper moves every loading along its gradient and freezes those that come within TOLERANCE of zero.
Loadings that still move stay proportional to their start, L_ij = c_j B_ij, and they freeze in order of
|B_ij|. So a column is its c_j, a pointer into its sorted entries, and the frozen entries' sum of squares.
"""

import numpy as np

from factorsim.arrays import Floats

TOLERANCE = 5e-4
STEPS = 2250  # the step 0.002 / (1 + m / 750) reaches TOLERANCE here, which is the paper's stopping rule


def iterate(start: Floats, pulls: Floats, alpha: float, guard: float, roots: bool) -> tuple[Floats, Floats]:
    """From (B, n, p) loadings, two (B, gammas, p) arrays: c, and the largest |B_ij| that ends at zero.

    `pulls` has the weight of the penalty's gradient for each gamma. `roots` takes the power 3/4 by two square roots,
    four times as fast. That rounds differently, and the iteration amplifies rounding to the loadings' third digit.
    """
    stack, n, p = start.shape
    # Row q of these tables describes one column of one panel; entry i, the state with i loadings frozen.
    sizes = np.sort(np.abs(start).mT.reshape(-1, n))
    moving_squares = np.pad((sizes**2)[:, ::-1].cumsum(1)[:, ::-1], ((0, 0), (0, 1))).ravel() / n
    freezes_at = np.pad(TOLERANCE / np.maximum(sizes, 1e-300), ((0, 0), (0, 1)), constant_values=-1).ravel()
    last_frozen = np.pad(sizes, ((0, 0), (1, 0)), constant_values=-1).ravel()
    # One sorted array of all the rows, so that one search moves every pointer.
    ceiling = sizes.max() + 1
    keys = (
        np.pad(sizes, ((0, 0), (0, 1)), constant_values=ceiling + 1) + (ceiling + 2) * np.arange(len(sizes))[:, None]
    ).ravel()

    # One live entry per panel, gamma and column; a problem is one panel and gamma.
    shape = (stack, len(pulls), p)
    panel, gamma, column = (index.ravel() for index in np.indices(shape))
    row, entry = panel * p + column, np.arange(len(panel))
    pointer, base = row * (n + 1), (ceiling + 2) * row
    c, frozen_squares = np.ones(len(row)), np.zeros(len(row))
    moving, edge = moving_squares[pointer], freezes_at[pointer]
    largest, pull = sizes[row, -1], pulls[gamma]
    final_c, final_pointer = c.copy(), pointer.copy()
    # Most steps work on short arrays, where converting a Python float costs as much as the arithmetic.
    one, power, nu, tolerance, least = map(np.array, (1.0, 1 - alpha, guard / n, TOLERANCE, TOLERANCE / ceiling))

    for m in range(1, STEPS + 2):
        step, size = 0.002 / (1 + m / 750), np.abs(c)
        hit = (size <= edge).nonzero()[0]
        if len(hit):
            size = size[hit]
            ahead = keys.searchsorted(tolerance / np.maximum(size, least) + base[hit], "right")
            pointer[hit] = ahead = np.maximum(ahead, pointer[hit] + 1)
            left, edge[hit] = moving_squares[ahead], freezes_at[ahead]
            frozen_squares[hit] += size * size * (moving[hit] - left)
            moving[hit] = left
            finished = hit[edge[hit] < 0]
            if len(finished):  # without a gradient, they no longer bear on the step size
                c[finished], pull[finished] = 1, 0
        if m % 25 == 1:  # this includes m = STEPS + 1
            final_c[entry], final_pointer[entry] = c, pointer
            live = edge >= 0
            if m > STEPS or not live.any():
                break
            if m == 1 or not live.all():
                base, entry, pointer, c, frozen_squares, moving, edge, largest, pull = (
                    array[live] for array in (base, entry, pointer, c, frozen_squares, moving, edge, largest, pull)
                )
                problem = np.cumsum(np.diff(entry // p, prepend=entry[0] // p) > 0)
                steepest = np.empty(problem[-1] + 1)

        # The gradient is h_j B_ij, up to a factor T/n that the normalised step cancels.
        q = c * c * moving + frozen_squares
        h = one - c - pull * c / ((np.sqrt(q * np.sqrt(q)) if roots and alpha == 0.25 else q**power) + nu)
        steepest.fill(1e-100)
        np.maximum.at(steepest, problem, np.abs(h) * largest)
        h *= (step / steepest)[problem]
        c += h

    return final_c.reshape(shape), last_frozen[final_pointer].reshape(shape)
