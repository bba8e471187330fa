"""The triangle count by a ladder (Zhang, Cormode, Procopiuc, Srivastava and Xiao)."""

import math
from typing import Literal

import numpy as np

from ledp.arrays import Ints
from ledp.model.kernels.smooth import sensitivities_at_distance
from ledp.model.kernels.triangles import count_triangles
from ledp.model.mechanisms.base import History, Vault
from ledp.model.mechanisms.noisy_count import CountMechanism, Epsilon, NoisyCount
from ledp.model.public import Public
from ledp.privacy.accounting import Cost
from ledp.privacy.coins import Stream


class LadderTriangles(CountMechanism[NoisyCount]):
    """The triangle count, drawn from rungs that widen with the sensitivity at each distance.

    Rung 0 is the true count, and rung u holds the next I(u − 1) whole numbers on each side, where
    I(t) is the local sensitivity at distance t. A number on rung u has weight e^(−εu/2).

    Privacy: an edge moves the count by at most I(0), and a neighbour's I(t) is at most this graph's
    I(t + 1). So no number moves by more than one rung, and this is the exponential mechanism.
    """

    kind: Literal["ladder_triangles"] = "ladder_triangles"
    epsilon: Epsilon

    formula = "P(k) ∝ e^(−ε·rung(k)/2)"

    def evaluate(self, vault: Vault) -> NoisyCount:
        widths = sensitivities_at_distance(vault.graph, 2 * vault.graph.n)
        vault.notes["local_sensitivity"] = int(widths[0])
        offset = ladder_offset(widths, self.epsilon, vault.coins.stream())
        return NoisyCount(count=float(count_triangles(vault.graph) + offset))

    def cost(self, public: Public, history: History) -> Cost:
        return Cost(epsilon=self.epsilon, rule="exponential mechanism")

    def describe_noise(self) -> str:
        return f"ladder ε={self.epsilon:.4g}"


def ladder_offset(widths: Ints, epsilon: float, coins: Stream) -> int:
    """A draw's distance from the true count, where the last of the widths repeats for ever."""
    rate, last = epsilon / 2, len(widths)
    weights = np.append(1, 2 * widths) * np.exp(-rate * np.arange(last + 1))
    weights[last] /= -math.expm1(-rate)  # it stands for all the rungs from there on
    totals = np.cumsum(weights)
    rung = min(int(np.searchsorted(totals, coins.uniform() * totals[-1], side="right")), last)
    if rung == 0:
        return 0
    width = int(widths[rung - 1])
    further = math.floor(-math.log(coins.uniform()) / rate) if rung == last else 0
    distance = int(widths[: rung - 1].sum()) + further * width + 1 + coins.below(width)
    return distance if coins.below(2) else -distance
