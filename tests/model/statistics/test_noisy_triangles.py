from itertools import combinations, product

import numpy as np
import pytest

from ledp.model import Rows
from ledp.model.nodes import Objection
from ledp.model.statistics import noisy_triangles
from ledp.model.statistics.bits import encode_rows
from ledp.model.statistics.noisy_triangles import NoisyTriangles
from support.counting import adjacency, public_for
from support.graphs import all_graphs, graph_of, random_graph
from support.runs import protocol, simulate
from support.sensitivity import assert_sensitivity


def statistic(noisy, bound, q=0.3, order=None, heard=None):
    heard = list(range(noisy.n)) if heard is None else heard
    packed = np.packbits(np.tril(adjacency(noisy)), axis=1)
    return NoisyTriangles(
        order=range(noisy.n) if order is None else order,
        bound=bound,
        flip_probability=q,
        heard=heard,
        bits=encode_rows(heard, packed[heard]),
    )


def test_the_answer_is_the_sum_over_kept_pairs():
    graph, noisy = random_graph(30, 0.5, 1), random_graph(30, 0.4, 2)
    order, heard = np.random.default_rng(0).permutation(30).tolist(), list(range(3, 27))
    answers = statistic(noisy, 5, 0.3, order, heard).answers(Rows.blocks(graph))
    for place, v in enumerate(order):
        kept = sorted(set(order[:place]) & set(graph.neighbors(v).tolist()))[:5]
        terms = [noisy.has_edge(u, w) - 0.3 for u, w in combinations(kept, 2) if w in heard]
        assert answers[v] == pytest.approx(sum(terms))


def test_no_flip_of_any_small_graph_moves_it_further_than_declared():
    noisy = graph_of(5, [(0, 1), (0, 2)])
    assert_sensitivity(statistic(noisy, 3))
    assert_sensitivity(statistic(noisy, 2, order=[3, 0, 4, 1, 2], heard=[0, 2, 3]), tight=False)


@pytest.mark.parametrize("bound", [2, 3])
def test_clipping_reaches_the_bound_for_some_noisy_graph_and_none_passes_it(bound):
    lists = [np.flatnonzero(bits) for bits in product((0, 1), repeat=4)]
    rows = [Rows(5, np.array([4]), np.array([len(nodes)]), nodes) for nodes in lists]
    worst = 0
    for noisy, q in product(all_graphs(4), (0, 0.3, 1)):
        asked = statistic(graph_of(5, np.transpose(noisy.edges())), bound, q)
        answers = asked.answers(rows)
        moves = [np.abs(answers - answers[np.arange(16) ^ 1 << bit]) for bit in range(4)]
        worst = max(worst, np.max(moves))
        if q == 0.3:
            unclipped = np.array([len(nodes) < bound for nodes in lists])
            assert np.max(moves, axis=0)[unclipped].max() <= 0.7 * (bound - 1) + 1e-9
    assert worst == pytest.approx(asked.sensitivity().l1)


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"order": [0, 1]}, "2 entries"),
        ({"heard": [0, 1, 9]}, "index 9"),
        ({"bits": ["", "AA=="]}, "one row"),
        ({"bits": ["", "AA==", "/w=="]}, "exactly 2 bits"),
    ],
)
def test_a_malformed_query_meets_an_objection(change, complaint):
    fields = statistic(graph_of(3, []), 2).model_dump() | change
    with pytest.raises(Objection, match=complaint):
        NoisyTriangles(**fields).check(public_for(3))


def test_the_noisy_graph_is_decoded_once_for_all_the_nodes(monkeypatch):
    calls, decode = [], noisy_triangles.decode_rows
    monkeypatch.setattr(
        noisy_triangles, "decode_rows", lambda *given: calls.append(given) or decode(*given)
    )
    simulate(random_graph(20, 0.5, 1), protocol("triangles-two-round"), engine="agents")
    assert len(calls) == 1
