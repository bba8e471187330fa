"""The exact laws of rounded noise, against integration."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

from ledp.model import Gaussian, Geometric, Laplace
from support.noises import NOISES, each_noise


def log_mass_by_integration(noise, residual):
    if isinstance(noise, Geometric):
        return math.log(math.tanh(noise.epsilon / 2)) - noise.epsilon * abs(residual)
    law = (
        stats.norm(0, noise.sigma) if isinstance(noise, Gaussian) else stats.laplace(0, noise.scale)
    )
    peak = np.clip(-residual, -0.5, 0.5)
    top = law.logpdf(residual + peak)
    area = integrate.fixed_quad  # on either side of the peak, the density is smooth

    def relative(offsets):
        return np.exp(law.logpdf(residual + offsets) - top)

    return top + math.log(
        area(relative, -0.5, peak, n=200)[0] + area(relative, peak, 0.5, n=200)[0]
    )


@each_noise(NOISES)
@pytest.mark.parametrize("deviations", [0, 0.4, -1, 3, -45, 60])
def test_masses_are_right_far_into_the_tails(noise, deviations):
    answer = 3.0 if isinstance(noise, Geometric) else 3.3
    report = np.rint(answer + deviations * noise.deviation)
    found = noise.log_probability(np.array([report]), np.array([answer])).item()
    assert found == pytest.approx(log_mass_by_integration(noise, report - answer), abs=1e-8)


@each_noise([noise for noise in NOISES if noise.deviation < 10])
def test_the_distribution_function_adds_up_the_masses(noise):
    reports, answer = np.arange(-200, 200), np.array([2.0 if isinstance(noise, Geometric) else 2.3])
    running = np.exp(noise.log_probability(reports, answer)).cumsum()
    assert running == pytest.approx(noise.cdf(reports, answer), abs=1e-12)
    assert running[-1] == pytest.approx(1)


@each_noise([Gaussian(1e-200), Laplace(1e-310), Geometric(1e308)])
def test_vanishing_noise_gives_no_nan(noise):
    logs = noise.log_probability(np.array([5, 6, 2**62]), np.array([5, 5, 5]))
    assert logs[0] == 0
    assert (logs[1:] < -1e100).all()
