"""Balancing loads (Dinitz, Kale, Lattanzi and Vassilvitskii, Algorithms 2 and 7).

In each round an edge is counted by its end with the lighter load. The loads even out wherever they
can, and so stay highest in the densest subgraph.
"""

import math

import numpy as np

from ledp.arrays import Floats, Ints
from ledp.model import Query, Reports, Rounds, by_decreasing
from ledp.model.noise import Noise
from ledp.model.statistics.shares import FULL_GAP, MAX_LEVEL, EdgeShares
from ledp.privacy.coins import Stream

from .density import Density
from .peeling import Prefixes

CLEAR_LEAD = 4  # standard deviations by which a load must lead to leave a whole edge to the other


class Loads:
    """Each node's mean report. Unlike the paper's sum, it does not fall when a report is lost."""

    def __init__(self, size: int) -> None:
        self._totals: Floats = np.zeros(size)
        self._counts: Floats = np.full(size, 1e-100)  # so that a node never heard has a load of 0

    def add(self, reports: Reports) -> None:
        self._totals += reports.values
        self._counts += reports.heard

    @property
    def means(self) -> Floats:
        return self._totals / self._counts


def paper_core(
    density: Density, rounds: int, noise: Noise, coins: Stream, guess: float = 0
) -> Rounds[Ints]:
    """Algorithm 2, or with a `guess` λ at the optimum Algorithm 7: a random round's ordering.

    Algorithm 7's multiplicative weights rise with Σ (report − λ·weight), so that sum is sorted.
    """
    loads, handicaps = Loads(density.size), guess * density.weights
    chosen_round = coins.below(rounds)
    for round in range(rounds):
        order = by_decreasing(round * (loads.means - handicaps))
        if round == chosen_round:
            chosen = order
        loads.add((yield from density.ask(order, noise)))
    return chosen


def heaviest_first(density: Density, loads: Loads) -> Ints:
    """By load ÷ weight, which needs no guess at the optimum."""
    return by_decreasing(loads.means / density.weights)


def ordering_rounds(
    density: Density, loads: Loads, rounds: int, noise: Noise
) -> Rounds[Prefixes | None]:
    """Algorithm 2's loop, adding to `loads`. Returns what its later half learnt about prefixes."""
    learnt = None
    for round in range(rounds):
        order = heaviest_first(density, loads)
        reports = yield from density.ask(order, noise)
        loads.add(reports)
        if round >= rounds // 2:
            learnt = Prefixes.of(density, order, reports, noise).pooled(learnt)
    return learnt


def split_rounds(density: Density, loads: Loads, rounds: int, noise: Noise) -> Rounds[None]:
    """The same loop, but ends whose loads are too close to tell apart both count their edge.

    They count 0.707 each for the price of 1 and 0, which lifts a dense part 41% further above the
    noise. The loads no longer add up to edges, so ordering rounds must follow.
    """
    deviation = noise.deviation * float(np.mean(1 / density.weights))
    for round in range(rounds):
        level_height = CLEAR_LEAD * deviation / math.sqrt(max(round, 1)) / FULL_GAP
        levels = np.rint(loads.means / density.weights / level_height).clip(-MAX_LEVEL, MAX_LEVEL)
        loads.add((yield Query(EdgeShares(levels.astype(np.int64)), noise)))
