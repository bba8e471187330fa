import math
from itertools import combinations

import numpy as np
import pytest

from ledp.errors import InputError
from support.graphs import graph_of, random_graph
from support.local import NEGLIGIBLE_NOISE, rounds
from support.runs import protocol, simulate


def test_a_light_clique_beats_a_larger_heavy_one_only_when_weights_count():
    edges = [*combinations(range(8), 2), *combinations(range(8, 13), 2)]
    graph = graph_of(13, edges).with_weights([2.5] * 8 + [1] * 5)
    weighted = simulate(graph, protocol("weighted-dsg-ledp"), NEGLIGIBLE_NOISE)[-1]
    plain = simulate(graph, protocol("dsg-ledp"), NEGLIGIBLE_NOISE)[-1]
    assert weighted.nodes.tolist() == list(range(8, 13))
    assert plain.nodes.tolist() == list(range(8))


def test_the_paper_preset_orders_as_multiplicative_weights_do_for_every_guess():
    costs = np.array([1, 2.37, 1.41, 3, 1.13, 2.9])
    graph = random_graph(6, 0.6, seed=1).with_weights(costs)
    chosen = protocol("weighted-dsg-ledp", preset="paper", rounds=5, repeats=1, beta=1)
    posted = rounds(simulate(graph, chosen, epsilon=300))
    guesses = [2**i / (2 * 3) for i in range(int(math.log2(2 * 3 * 6)) + 1)]
    assert len(posted) == 6 * len(guesses)
    for i, guess in enumerate(guesses):
        weights = np.ones(6)
        for query, reports in posted[6 * i : 6 * i + 5]:
            assert query.statistic.order.tolist() == sorted(range(6), key=lambda v: -weights[v])
            width = 3 * query.noise.sigma / guess
            weights *= np.exp(-0.5 * (costs - reports.values / guess) / width)


def test_the_greatest_weight_runs_and_a_greater_one_is_refused():
    triangle, chosen = graph_of(3, combinations(range(3), 2)), protocol("weighted-dsg-ledp")
    result = simulate(triangle.with_weights([1, 1e100, 1]), chosen, NEGLIGIBLE_NOISE)[-1]
    assert result.nodes.tolist() == [0, 2]
    with pytest.raises(InputError, match="Lower it"):
        simulate(triangle.with_weights([1, 1e200, 1]), chosen)
