"""Every noise distribution, as a function of uniform coins.

`pairs` holds two independent uniform numbers on its last axis, as `Coins.uniforms` gives them.
"""

import math

import numpy as np
from scipy.special import expit, ndtri

from ledp.arrays import Bytes, Floats
from ledp.privacy.coins import Coins


def gaussian(pairs: Floats, sigma: float) -> Floats:
    draws: Floats = sigma * ndtri(pairs[..., 0])
    return draws


def laplace(pairs: Floats, scale: float) -> Floats:
    """The difference of two exponential draws."""
    logs = np.log(pairs)
    draws: Floats = scale * (logs[..., 0] - logs[..., 1])
    return draws


def two_sided_geometric(pairs: Floats, epsilon: float) -> Floats:
    """Whole numbers k with probability ∝ e^(−ε|k|): the difference of two geometric draws.

    One draw given a random sign would not do: it has twice the right mass at zero.
    """
    failures = np.floor(-np.log(pairs) / epsilon)
    draws: Floats = failures[..., 0] - failures[..., 1]
    return draws


def flip_probability(epsilon: float) -> float:
    """1/(e^ε + 1), the flip rate of ε-private randomized response."""
    return float(expit(-epsilon))


def flip_threshold(epsilon: float) -> int:
    """A bit is flipped when 32 coin bits fall below this. Rounding up can only add privacy."""
    return max(1, math.ceil(flip_probability(epsilon) * 2**32))


def flips(coins: Coins, round: int, node: int, count: int, epsilon: float) -> Bytes:
    """Which of a node's `count` bits to flip, packed eight to a byte."""
    threshold = flip_threshold(epsilon)
    words = coins.words(round, node, np.arange((count + 3) // 4))
    return np.packbits(words.view("<u4").ravel()[:count] < threshold)
