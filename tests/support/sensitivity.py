"""A statistic's declared sensitivity against every flip of every small graph."""

import numpy as np

from ledp.model import AdjacencyBits, Rows
from support.graphs import all_graphs, all_pairs


def answers(statistic, graph):
    """As floats, a row for each node. One node at a time must agree with the whole block."""
    together = statistic.answers(Rows.blocks(graph))
    alone = statistic.answers(Rows.of(graph, v, v + 1) for v in range(graph.n))
    assert np.array_equal(together, alone)
    assert not statistic.integer or together.dtype.kind in "iu"
    if isinstance(statistic, AdjacencyBits):
        together = np.unpackbits(together, axis=1)
    return together.astype(float).reshape(graph.n, -1)


def assert_sensitivity(statistic, n=5, directed=False, tight=True):
    """No flip moves the answers further than declared, and (if `tight`) some flip gets that far."""
    table = np.array([answers(statistic, graph) for graph in all_graphs(n, directed)])
    declared, worst_l1, worst_l2 = statistic.sensitivity(), 0, 0
    for bit, (u, v) in enumerate(all_pairs(n, directed)):
        change = np.abs(table - table[np.arange(len(table)) ^ (1 << bit)])
        assert not np.delete(change, [u, v], axis=1).any()
        if (moves := statistic.moves(u, v)) is not None:
            assert (change.sum(axis=2)[:, [u, v]] <= np.array(moves) + 1e-9).all()
        worst_l1 = max(worst_l1, change.sum(axis=(1, 2)).max())
        worst_l2 = max(worst_l2, np.sqrt((change**2).sum(axis=(1, 2)).max()))
    assert worst_l1 <= declared.l1 + 1e-9
    assert worst_l2 <= declared.l2 + 1e-9
    if tight:
        assert np.allclose([worst_l1, worst_l2], [declared.l1, declared.l2])
