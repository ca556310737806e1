"""Batched Gram matrices and eigenpairs: the only place that calls an eigensolver."""

from factorsim.linalg.deflated import Deflated
from factorsim.linalg.dynamic import dynamic_eigenvalues
from factorsim.linalg.eigen import Eigen
from factorsim.linalg.lagged import LaggedSpectrum, largest_cross_product
from factorsim.linalg.lowrank import LowRank, orthonormal_basis, polar_rotation, smallest_singular_value
from factorsim.linalg.projection import ProjectedFit, Projection
from factorsim.linalg.signal_plus_noise import Noise, SignalPlusNoise
from factorsim.linalg.spectrum import Spectrum, low_rank_fit
from factorsim.linalg.stacks import Blank, DataNeeded, Dense, Stack
