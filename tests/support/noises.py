"""Noises from the narrowest to the widest, for tests of their laws."""

from functools import partial

import pytest

from ledp.model import Gaussian, Geometric, Laplace

NOISES = [
    *(Gaussian(sigma) for sigma in (0.05, 0.7, 6, 9_999, 10_001, 1e13)),
    *(Laplace(scale) for scale in (0.05, 1.5, 1e13)),
    *(Geometric(epsilon) for epsilon in (1e-13, 0.3, 8)),
]
each_noise = partial(pytest.mark.parametrize, "noise", ids=lambda noise: noise.describe())
