"""Densest sets by trying every set, and the small graphs on which that is possible."""

from fractions import Fraction

import numpy as np
from hypothesis import strategies as st

from support.graphs import all_pairs, graph_of


@st.composite
def small_graphs(draw, most_nodes=9, directed=False):
    n = draw(st.integers(1, most_nodes))
    return graph_of(n, [pair for pair in all_pairs(n, directed) if draw(st.booleans())], directed)


@st.composite
def weighted_graphs(draw):
    graph = draw(small_graphs())
    weight = draw(
        st.sampled_from(
            [
                st.integers(1, 4),
                st.sampled_from([1, 1.1, 1.2, 1.3, 1.37, 1e6]),
                st.floats(1, 3),
                st.floats(1, 1e30),
            ]
        )
    )
    return graph, np.array([draw(weight) for _ in range(graph.n)], dtype=float)


def _subsets_and_arcs(graph):
    """A 0/1 row for each non-empty set, and the arcs from each of these sets to each."""
    subsets = np.arange(1, 2**graph.n)[:, None] >> np.arange(graph.n) & 1
    adjacency = np.zeros((graph.n, graph.n), dtype=int)
    adjacency[graph.edges()] = 1
    return subsets, subsets @ adjacency @ subsets.T


def brute_densest(graph, weights=None):
    """The union of the densest sets, and their density, in exact arithmetic."""
    weights = np.array([Fraction(w) for w in ([1] * graph.n if weights is None else weights)])
    subsets, arcs = _subsets_and_arcs(graph)
    densities = arcs.diagonal() / (subsets @ weights)
    best = densities.max()
    return np.flatnonzero(subsets[densities == best].any(axis=0)).tolist(), float(best)


def brute_directed_density(graph):
    subsets, arcs = _subsets_and_arcs(graph)
    sizes = subsets.sum(axis=1)
    return (arcs / np.sqrt(np.outer(sizes, sizes))).max()
