"""The best that any attacker can do against an audited guarantee."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import expit, ndtr

from ledp.arrays import Floats
from ledp.privacy.accounting import Budget, Cost, Ledger

# Past this log-likelihood ratio, no rate that trials can measure tells one bound from another.
_FAR = 40


@dataclass(frozen=True)
class Guarantee:
    """Gaussian rounds of total μ² and others of total (ε, δ), and the (ε, δ) of them together."""

    parts: Cost
    epsilon: float
    delta: float

    @classmethod
    def of(cls, budget: Budget, costs: Iterable[Cost]) -> Self:
        """The most that any run spent. If one overspent, the budget is the claim to test."""
        ledger = Ledger(budget)
        most = Cost(*np.max([(c.mu_squared, c.epsilon, c.delta) for c in costs], axis=0).tolist())
        if not ledger.admits(most):
            most = Cost(budget.mu**2, budget.pure_epsilon, budget.lemma_delta)
        ledger.add(most)
        return cls(most, *ledger.spent())

    def most_detected(self, false_alarms: Floats) -> Floats:
        """The highest true-positive rate at each false-positive rate.

        The worst case is one ε-private bit beside one Gaussian release, and with chance δ the edge
        itself. The test "log ratio ≥ t" on it gives a point of the curve with slope e^t. The curve
        is concave, so each such tangent bounds it.
        """
        mu, epsilon, delta = math.sqrt(self.parts.mu_squared), self.parts.epsilon, self.parts.delta
        if mu == 0:
            slope = math.exp(min(epsilon, _FAR))
            rates = np.minimum(delta + slope * false_alarms, 1 - (1 - delta - false_alarms) / slope)
            return np.minimum(rates, 1)

        def passing(thresholds: Floats, side: int) -> Floats:
            bits = np.array([epsilon, -epsilon])
            given_bit = ndtr((bits[:, None] + side * mu**2 / 2 - thresholds) / mu)
            chances: Floats = expit(side * bits) @ given_bit
            return chances

        around_zero = np.linspace(-1, 1, 601) * (mu**2 / 2 + 6 * mu)
        thresholds = np.clip(np.r_[around_zero - epsilon, around_zero + epsilon], -_FAR, _FAR)
        gaps = false_alarms[..., None] - (1 - delta) * passing(thresholds, -1)
        tangents = delta + (1 - delta) * passing(thresholds, 1) + np.exp(thresholds) * gaps
        least: Floats = np.minimum(tangents.min(axis=-1), 1)
        return least
