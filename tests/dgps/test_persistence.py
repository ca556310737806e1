"""The designs' autoregressive coefficients, read off long samples."""

import numpy as np
import pytest

from factorsim.dgps.spiked import spiked
from factorsim.dgps.structural import structural


def autocorrelation(x):
    return (x[1:] * x[:-1]).sum(0) / (x * x).sum(0)


@pytest.mark.parametrize(("params", "wanted"), [({}, 0.2), ({"rho_e": 0.5}, 0.5)])
def test_spiked_noise_has_its_coefficient_with_either_sign(params, wanted):
    found = autocorrelation(spiked(np.random.default_rng(0), T=5000, n=100, **params).noise[:, 20:])
    assert np.abs(found).mean() == pytest.approx(wanted, abs=0.005)  # three standard errors
    assert 0.3 < np.mean(found > 0) < 0.7


def test_structural_coefficients_fill_the_range_from_half_to_nine_tenths():
    found = autocorrelation(structural(np.random.default_rng(0), T=5000, n=201, r=200).factors)
    assert np.quantile(found, [0.01, 0.5, 0.99]) == pytest.approx([0.5, 0.7, 0.9], abs=0.03)
