"""Threshold tests on a score, and what their error rates prove."""

from dataclasses import dataclass

import numpy as np
from scipy.special import betaincinv

from ledp.arrays import Array, Floats, Ints


@dataclass(frozen=True)
class TrialScores:
    """One score for each trial. The attacker says "edge" at or above a threshold."""

    joined: Floats  # the trials with the edge
    apart: Floats

    def thresholds(self, most: int | None = None) -> Floats:
        """Those that give different tests, from high to low. If thinned, the tails are kept."""
        values = np.unique(np.concatenate([self.joined, self.apart]))[::-1]
        if most is None or len(values) <= most:
            return values
        ranks = np.geomspace(1, len(values) / 2 + 1, most // 2).astype(int)
        kept: Floats = values[np.unique(np.r_[ranks - 1, len(values) - ranks])]
        return kept

    def rates(self, thresholds: Floats) -> tuple[Floats, Floats]:
        """The false-positive and true-positive rates."""
        return (
            _at_least(self.apart, thresholds) / len(self.apart),
            _at_least(self.joined, thresholds) / len(self.joined),
        )

    def proven_rates(self, thresholds: Floats, risk: float) -> tuple[Floats, Floats]:
        """Clopper–Pearson limits: the most false positives, and the fewest true ones.

        For one threshold fixed beforehand, both hold except with chance `risk`.
        """
        silences = len(self.apart) - _at_least(self.apart, thresholds)
        hits = _at_least(self.joined, thresholds)
        return (
            1 - _lower_limit(silences, len(self.apart), risk / 2),
            _lower_limit(hits, len(self.joined), risk / 2),
        )

    def proven_epsilon(self, thresholds: Floats, delta: float, risk: float) -> Floats:
        """Privacy needs TPR ≤ e^ε·FPR + δ, and the same of the opposite test. Can be negative."""
        false_alarms, hits = self.proven_rates(thresholds, risk)
        ratios = np.maximum((hits - delta) / false_alarms, (1 - false_alarms - delta) / (1 - hits))
        epsilons: Floats = np.log(np.maximum(ratios, 1e-300))
        return epsilons

    def area(self) -> float:
        """The chance that a run with the edge outscores one without, a tie counting half."""
        apart = np.sort(self.apart)
        beaten = np.searchsorted(apart, self.joined) + np.searchsorted(apart, self.joined, "right")
        return float(beaten.mean() / (2 * len(apart)))


def _at_least(scores: Floats, thresholds: Floats) -> Ints:
    return len(scores) - np.searchsorted(np.sort(scores), thresholds)


def _lower_limit(successes: Array, trials: int, risk: float) -> Floats:
    limits = betaincinv(np.maximum(successes, 1), trials - successes + 1, risk)
    return np.where(successes > 0, limits, 0.0)
