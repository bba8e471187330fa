import math

import numpy as np
import pytest

from ledp.model import Budget, EarlierNeighbors, Geometric, Public, Query, Rows, by_decreasing
from ledp.model.nodes import Objection
from ledp.model.statistics.shares import FULL_GAP, MAX_LEVEL, EdgeShares
from support.graphs import graph_of, karate
from support.sensitivity import answers, assert_sensitivity


def public(n, directed=False):
    return Public(n, directed, None, Budget(epsilon=1), None)


def test_sensitivity_by_brute_force():
    assert_sensitivity(EdgeShares([0, 0, 5, -11, 40]))


def test_the_furthest_levels_do_not_overflow():
    assert_sensitivity(EdgeShares([MAX_LEVEL, -MAX_LEVEL, MAX_LEVEL]), n=3)


@pytest.mark.parametrize("gap", range(-FULL_GAP - 2, FULL_GAP + 3))
def test_an_edge_is_split_on_the_unit_circle_and_never_outside_it(gap):
    statistic = EdgeShares([0, gap])
    shares = statistic.answers(Rows.blocks(graph_of(2, [(0, 1)])))
    angle = (1 + np.clip(gap / FULL_GAP, -1, 1)) * math.pi / 4
    assert shares == pytest.approx([math.sin(angle), math.cos(angle)], abs=3e-4)
    assert tuple(shares) == statistic.moves(0, 1)
    assert shares @ shares <= statistic.sensitivity().l2 ** 2
    assert shares.sum() <= statistic.sensitivity().l1


def test_levels_far_apart_are_an_ordering():
    levels = FULL_GAP * np.random.default_rng(0).permutation(34)
    ordering = EarlierNeighbors(by_decreasing(levels))
    assert np.array_equal(answers(EdgeShares(levels), karate()), answers(ordering, karate()))


@pytest.mark.parametrize(
    ("levels", "directed", "reason"),
    [
        ([0], False, "1 levels, not 2"),
        ([0, MAX_LEVEL + 1], False, "must lie within"),
        ([0, -(2**63)], False, "must lie within"),
        ([0, 0], True, "undirected"),
    ],
)
def test_levels_that_do_not_fit_are_refused(levels, directed, reason):
    with pytest.raises(Objection, match=reason):
        EdgeShares(levels).check(public(2, directed))


def test_geometric_noise_cannot_hide_shares():
    with pytest.raises(Objection, match="fraction"):
        Query(EdgeShares([0, 0]), Geometric(1)).check(public(2))
