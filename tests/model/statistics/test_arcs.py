import networkx as nx
import numpy as np
import pytest

from ledp.model import Budget, Public
from ledp.model.nodes import Objection
from ledp.model.statistics.arcs import ArcsInto, EarlierCopies, OutInDegree
from support.graphs import random_graph, to_networkx
from support.sensitivity import answers, assert_sensitivity

GRAPH = random_graph(12, 0.4, seed=2, directed=True)


@pytest.mark.parametrize(
    ("statistic", "n"),
    [
        (OutInDegree(), 3),
        (EarlierCopies([5, 0, 7, 2, 4, 1, 3, 6]), 4),
        (EarlierCopies(range(6)), 3),
        (ArcsInto([0, 2]), 3),
    ],
)
def test_sensitivity_by_brute_force(statistic, n):
    assert_sensitivity(statistic, n, directed=True)


def test_degrees_and_arcs_into_a_set_agree_with_networkx():
    graph = to_networkx(GRAPH)
    degrees = [[graph.out_degree(v), graph.in_degree(v)] for v in graph]
    assert answers(OutInDegree(), GRAPH).tolist() == degrees
    into = [[len({1, 5, 7} & set(graph.successors(v)))] for v in graph]
    assert answers(ArcsInto([1, 5, 7]), GRAPH).tolist() == into


def test_a_prefix_of_copies_adds_up_to_the_arcs_from_its_sources_to_its_targets():
    order = np.random.default_rng(0).permutation(24)
    counts = answers(EarlierCopies(order), GRAPH).T.ravel()
    arcs = nx.to_numpy_array(to_networkx(GRAPH))
    for length in range(25):
        prefix = order[:length]
        assert counts[prefix].sum() == arcs[prefix[prefix < 12]][:, prefix[prefix >= 12] - 12].sum()


@pytest.mark.parametrize(
    ("statistic", "directed", "reason"),
    [
        (OutInDegree(), False, "needs a directed graph"),
        (EarlierCopies(range(4)), False, "needs a directed graph"),
        (ArcsInto([0]), False, "needs a directed graph"),
        (EarlierCopies([0, 1]), True, "2 entries, not 4"),
        (ArcsInto([2]), True, "index 2"),
    ],
)
def test_a_query_that_does_not_fit_is_refused(statistic, directed, reason):
    with pytest.raises(Objection, match=reason):
        statistic.check(Public(2, directed, None, Budget(epsilon=1), None))
