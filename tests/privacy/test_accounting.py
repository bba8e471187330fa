import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from ledp.privacy.accounting import Budget, Cost, Ledger
from ledp.privacy.gaussian import epsilon_of, log_delta, mu_of
from support.graphs import karate
from support.runs import audited, protocol


@pytest.mark.parametrize(
    ("epsilon", "sigma"), [(0.5, 8.057618), (1, 4.224679), (2, 2.230476), (4, 1.193519)]
)
def test_the_noise_for_one_release(epsilon, sigma):
    assert Budget(epsilon=epsilon, delta=1e-6).sigma() == pytest.approx(sigma, abs=1e-6)


def test_a_hundred_releases():
    ledger = Ledger(Budget(epsilon=5, delta=1e-6))
    for _ in range(100):
        ledger.add(Cost(mu_squared=1 / 10**2))
    assert ledger.spent() == (pytest.approx(4.886554, abs=1e-6), 1e-6)


@pytest.mark.parametrize(("mu", "epsilon"), [(0.3, 0.5), (1, 0), (3, 8), (0.05, 0.2)])
def test_delta_is_the_area_between_the_two_densities(mu, epsilon):
    def excess(x):
        return stats.norm.pdf(x, mu) - math.exp(epsilon) * stats.norm.pdf(x)

    area, _ = integrate.quad(excess, epsilon / mu + mu / 2, 40, epsabs=0)
    assert math.exp(log_delta(mu, epsilon)) == pytest.approx(area, rel=1e-6)


@pytest.mark.parametrize(("preset", "epsilon"), [("practical", 1), ("practical", 4), ("paper", 4)])
def test_the_audited_epsilon_agrees_with_dp_accounting(preset, epsilon, tmp_path):
    from dp_accounting import GaussianDpEvent
    from dp_accounting.pld import PLDAccountant

    from ledp.model import Query
    from ledp.transcript.reader import Transcript

    rounds = {"rounds": 4} if preset == "paper" else {}
    dsg = protocol("dsg-ledp", preset=preset, **rounds)
    report = audited(tmp_path / "t", karate(), dsg, epsilon)
    oracle = PLDAccountant(value_discretization_interval=1e-4)
    multipliers = [
        query.noise.sigma / query.statistic.sensitivity().l2
        for query in Transcript(tmp_path / "t")
        if isinstance(query, Query)
    ]
    for multiplier in set(multipliers):
        oracle.compose(GaussianDpEvent(multiplier), multipliers.count(multiplier))
    assert report.epsilon == pytest.approx(oracle.get_epsilon(1e-6), abs=1e-4)
    assert preset == "paper" or 0.99 * epsilon <= report.epsilon <= epsilon


@given(st.floats(-6, 9), st.floats(-300, -1))
def test_calibration_and_accounting_are_inverses(log_epsilon, log_delta):
    epsilon, delta = 10**log_epsilon, 10**log_delta
    assert epsilon_of(mu_of(epsilon, delta), delta) == pytest.approx(epsilon, rel=1e-5)


def test_huge_noise_and_a_large_delta_cost_nothing_not_less():
    assert epsilon_of(1e-9, 0.5) == 0


def test_epsilon_stays_finite_and_rises_as_delta_falls():
    epsilons = [epsilon_of(0.5, 10.0**-power) for power in range(3, 21)]
    assert epsilons == sorted(set(epsilons))
    assert math.isfinite(epsilons[-1])


@pytest.mark.parametrize(
    "fields",
    [
        {"epsilon": 1, "delta": 1},
        {"epsilon": 0},
        {"epsilon": math.nan},
        {"epsilon": 1, "pure_epsilon": 1.1},
        {"epsilon": 1, "lemma_delta": 1e-9},
    ],
)
def test_an_impossible_budget_is_refused(fields):
    with pytest.raises(ValueError, match="Budget"):
        Budget(**fields)


def test_a_cost_cannot_be_a_refund():
    for amount in (-1, math.nan):
        with pytest.raises(ValueError, match="negative or undefined"):
            Cost(epsilon=amount)


def test_one_part_of_a_budget_cannot_pay_for_another():
    ledger = Ledger(Budget(epsilon=1.5, delta=2e-6, pure_epsilon=0.5, lemma_delta=1e-6))
    parts = [Cost(epsilon=0.5), Cost(delta=1e-6), Cost(mu_squared=1 / 4.22468**2)]
    for part, more in zip(parts, ["epsilon", "delta", "mu_squared"], strict=True):
        assert ledger.admits(part)
        ledger.add(part)
        assert not ledger.admits(Cost(**{more: 1e-6}))
    assert ledger.spent() == (pytest.approx(1.5, abs=1e-6), 2e-6)


def test_gaussian_noise_has_no_pure_guarantee():
    ledger = Ledger(Budget(epsilon=1, pure_epsilon=1))
    assert not ledger.admits(Cost(mu_squared=1e-12))
    ledger.add(Cost(mu_squared=1e-12))
    assert ledger.spent()[0] == math.inf
