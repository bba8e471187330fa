import pytest
from scipy.stats import dlaplace

from ledp.model.mechanisms.base import History
from ledp.model.mechanisms.edge_count import NoisyEdgeCount
from ledp.model.nodes import Objection
from support.graphs import all_graphs, karate, to_networkx
from support.peeling import neighbouring, p_value, public_of, vault_of


@pytest.mark.parametrize(("directed", "targets"), [(False, None), (True, None), (True, [1, 2])])
def test_it_counts_the_right_edges_and_one_edge_moves_it_by_one(directed, targets):
    mechanism, graphs = NoisyEdgeCount([0, 1], targets=targets, epsilon=1), all_graphs(3, directed)
    counts = [mechanism.count(graph) for graph in graphs]
    for graph, count in zip(graphs, counts, strict=True):
        edges = to_networkx(graph).edges
        assert count == sum(u in (0, 1) and v in (targets or (0, 1)) for u, v in edges)
    assert max(one - other for one, other in neighbouring(counts)) == 1


def test_the_noise_is_as_strong_as_its_cost_says():
    graph, mechanism = karate(), NoisyEdgeCount(range(34), epsilon=0.5)
    noise = [mechanism.evaluate(vault_of(graph, seed)).edges - 78 for seed in range(4000)]
    epsilon = mechanism.cost(public_of(graph), History()).epsilon

    def agreement(factor):
        return p_value(noise, dlaplace(factor * epsilon).rvs(20_000, random_state=1).tolist())

    assert agreement(1) > 0.01
    assert max(agreement(0.7), agreement(1.3)) < 1e-4


@pytest.mark.parametrize(("nodes", "targets"), [([0, 0], None), ([34], None), ([0], [1])])
def test_sets_that_do_not_fit_are_objected_to(nodes, targets):
    with pytest.raises(Objection):
        NoisyEdgeCount(nodes, targets=targets, epsilon=1).check(public_of(karate()))
