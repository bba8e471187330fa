import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import laplace

from ledp.privacy.dilation import laplace_delta, widest_dilation


def integrated(epsilon, shift, dilation):
    """The divergence in each direction, by adding up a fine grid."""
    wide = math.exp(dilation)
    x = np.sinh(np.linspace(-1, 1, 40_001) * np.arcsinh(60 * wide))
    p, q = laplace.pdf(x), laplace.pdf(x, shift, wide)
    return [np.trapezoid(np.maximum(a - math.exp(epsilon) * b, 0), x) for a, b in ((p, q), (q, p))]


@pytest.mark.parametrize("epsilon", [0.01, 0.3, 1, 4])
@pytest.mark.parametrize("share", [0, 0.5, 1])
@pytest.mark.parametrize("dilation", [0.2, 1, 3])
def test_it_is_the_divergence_of_the_extreme_pair(epsilon, share, dilation):
    expected = max(integrated(epsilon, share * epsilon, dilation))
    assert laplace_delta(epsilon, share * epsilon, dilation) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    ("epsilon", "shift", "dilation"), [(1, 0.5, 1.1), (0.1, 0.1, 2), (5, 5, 1)]
)
def test_no_pair_inside_the_range_is_worse(epsilon, shift, dilation):
    steps = np.linspace(0, 1, 5)
    inside = [max(integrated(epsilon, a * shift, b * dilation)) for a in steps for b in steps]
    assert max(inside) <= laplace_delta(epsilon, shift, dilation) * (1 + 1e-4)


def test_a_shift_alone_is_pure_and_may_not_pass_epsilon():
    assert laplace_delta(1, 1, 0) == 0
    with pytest.raises(ValueError, match="shift"):
        laplace_delta(1, 1.01, 0.1)


@given(st.floats(1e-30, 1e9), st.floats(0, 1), st.floats(1e-50, 1e13))
def test_any_parameters_give_a_probability(epsilon, share, dilation):
    assert 0 <= laplace_delta(epsilon, share * epsilon, dilation) <= 1


@pytest.mark.parametrize("epsilon", [1e-6, 0.125, 1, 100, 1e9])
@pytest.mark.parametrize("delta", [1e-300, 1e-20, 1e-6, 0.1])
def test_the_widest_dilation_spends_delta_and_no_more(epsilon, delta):
    dilation = widest_dilation(epsilon, delta, 0.8 * epsilon)
    assert delta * (1 - 1e-6) <= laplace_delta(epsilon, 0.8 * epsilon, dilation) <= delta
