"""What nodes post, against scipy's distributions."""

import math

import numpy as np
import pytest
from scipy import stats

from ledp.model import AdjacencyBits, Gaussian, Geometric, Laplace, Query, RandomizedResponse
from ledp.privacy.coins import Coins
from support.graphs import all_pairs, graph_of
from support.runs import scripted, simulate


def posted(noise, answer=0.0, n=100_000):
    return noise.hide(np.full(n, answer), noise.draws(Coins.from_seed(1), round=1, n=n))


def fit(reports, distribution):
    """The chi-square p-value of whole-number reports, with the tails pooled."""
    cuts = np.arange(-5, 6) + 0.5
    expected = np.diff([0, *distribution.cdf(cuts), 1]) * len(reports)
    return stats.chisquare(
        np.bincount(np.searchsorted(cuts, reports), minlength=12), expected
    ).pvalue


@pytest.mark.parametrize(
    ("noise", "answer", "distribution"),
    [
        (lambda scale: Gaussian(3 * scale), 0, stats.norm(0, 3)),
        (lambda scale: Gaussian(3 * scale), 0.4, stats.norm(0.4, 3)),
        (lambda scale: Laplace(2 * scale), 0.4, stats.laplace(0.4, 2)),
        (lambda scale: Geometric(0.5 / scale), 0, stats.dlaplace(0.5)),
    ],
)
def test_reports_follow_the_declared_noise_and_no_other(noise, answer, distribution):
    assert fit(posted(noise(1), answer), distribution) > 1e-3
    assert fit(posted(noise(0.7), answer), distribution) < 1e-9
    assert fit(posted(noise(1.3), answer), distribution) < 1e-9
    assert noise(1).deviation == pytest.approx(distribution.std())


def test_geometric_noise_has_no_extra_mass_at_zero():
    reports = posted(Geometric(0.5))
    assert math.log((reports == 0).sum() / (reports == 1).sum()) == pytest.approx(0.5, abs=0.03)


@pytest.mark.parametrize("edges", [[], all_pairs(500)], ids=["zeros", "ones"])
def test_both_bits_are_flipped_at_the_stated_rate(edges):
    asker = scripted(lambda public: [Query(AdjacencyBits(), RandomizedResponse(0.25))], pure=True)
    simulate(graph_of(500, edges), asker)
    bits = np.unpackbits(asker.heard[0].values, axis=1, count=500)
    assert not np.triu(bits).any()
    pairs = math.comb(500, 2)
    flipped = abs(int(bits.sum()) - len(edges))
    p_values = [
        stats.binomtest(flipped, pairs, 1 / (math.exp(0.25 * off) + 1)).pvalue
        for off in (1, 0.7, 1.3)
    ]
    assert p_values[0] > 1e-3 and max(p_values[1:]) < 1e-9
