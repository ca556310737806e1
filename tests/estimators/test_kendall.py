import numpy as np
import pytest
from numpy.testing import assert_allclose

from factorsim.errors import EstimationError
from factorsim.estimators import kendall
from tests.estimators.literal_counts import kendall_matrix


@pytest.mark.parametrize("shape", [(30, 8), (12, 25)])
@pytest.mark.parametrize("gap", [None, 0, 1e-7])
def test_kendall_eigenpairs_are_those_of_the_sum_over_pairs(shape, gap, monkeypatch):
    monkeypatch.setattr(kendall, "BLOCK", 100)
    rng = np.random.default_rng(0)
    x = rng.standard_normal(shape) * np.arange(1, shape[1] + 1) / rng.chisquare(1, (shape[0], 1)) + 100
    if gap is not None:
        x[-1] = x[3] + gap * rng.standard_normal(shape[1])
    found, wanted = kendall.KendallSpectrum(x[None]), kendall_matrix(x)
    values, vectors = found.values(3)[0], found.vectors(3)[0]
    assert_allclose(values, np.linalg.eigvalsh(wanted)[:-4:-1], rtol=1e-6)
    assert_allclose(wanted @ vectors, vectors * values, atol=1e-7)
    assert found.flags[kendall.EQUAL_ROWS][0] == (gap == 0)


def test_a_panel_of_equal_rows_is_a_failure():
    with pytest.raises(EstimationError, match="all periods are equal"):
        kendall.KendallSpectrum(np.ones((1, 5, 3)))
