"""What nodes post, against scipy's distributions."""

import math

import numpy as np
import pytest
from scipy import stats

from ledp.model import AdjacencyBits, Gaussian, Geometric, Laplace, Query, RandomizedResponse
from ledp.privacy import samplers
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


@pytest.mark.parametrize("noise", [Gaussian(1e9), Laplace(1e9), Geometric(1e-9)], ids=repr)
def test_far_out_in_the_tail_no_report_is_skipped(noise):
    """Coins of chance 2^-52, which with no further bits would give draws millions apart."""
    finer = 0.5 + np.arange(1000) * 2.0**-32
    reports = np.rint(noise.sample(np.stack([np.full(1000, 0.5 + 2.0**-53), finer], axis=-1)))
    assert reports.min() > 8e9
    assert set(np.diff(reports)) == {0, -1}


def test_the_widest_noise_leaves_no_pattern_of_doubles_to_tell_the_answer_by(monkeypatch):
    scale = 1e14

    def ways_to_reach(reports, answer):
        logs = (reports - answer) / scale
        nearby = logs + np.spacing(np.abs(logs)) * np.arange(-30, 31)[:, None]
        return (np.floor(answer + scale * nearby + 0.5) == reports).sum(axis=0)

    def evidence():
        """In standard deviations, how much the count of doubles favours the true answer."""
        reports = posted(Laplace(scale), n=1_000_000)
        reports = reports[np.abs(reports) > 4.01 * scale]
        ratios = np.log(ways_to_reach(reports, 0) / ways_to_reach(reports, 1))
        return ratios.sum() / np.linalg.norm(ratios)

    assert evidence() < 3
    monkeypatch.setattr("ledp.model.noise.BLURRED_FROM", math.inf)
    assert evidence() > 4


def test_a_reports_parity_does_not_tell_the_answers_fraction(monkeypatch):
    def excess_of_even():
        """In standard deviations, among reports where doubles are 1/16 apart."""
        reports = posted(Laplace(1e14), answer=-1 / 32, n=1_000_000)
        reports = reports[np.abs(reports) >> 48 == 1]
        return np.sum(1 - 2 * (reports % 2)) / math.sqrt(len(reports))

    assert abs(excess_of_even()) < 3
    monkeypatch.setattr("ledp.privacy.rounded.nearest", np.rint)
    assert excess_of_even() > 20


def test_waits_are_exponential():
    waits = samplers.exponential(Coins.from_seed(1).stream().pairs(20_000))
    p_values = [stats.kstest(waits, stats.expon(scale=off).cdf).pvalue for off in (1, 0.7, 1.3)]
    assert p_values[0] > 1e-3 and max(p_values[1:]) < 1e-9


def test_waits_and_rare_events_keep_their_digits_far_below_one_coins_reach():
    finer = np.array([1, 2, 3]) * 2.0**-40  # chances of 2^−91 and its multiples
    above, below = (np.stack([np.full(3, 0.5 + side * 2.0**-53), finer], -1) for side in (1, -1))
    chances = finer * 2.0**-51
    assert samplers.fine_uniform(above).tolist() == chances.tolist()
    assert np.allclose(stats.expon.cdf(samplers.exponential(above)), chances / 2, 1e-12, 0)
    assert np.allclose(stats.expon.sf(samplers.exponential(below)), chances / 2, 1e-12, 0)
