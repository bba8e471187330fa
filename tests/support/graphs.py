"""Small graphs for brute force."""

from itertools import combinations, permutations

import networkx as nx
import numpy as np

from ledp.graphs.graph import Graph


def graph_of(n, edges, directed=False):
    tails, heads = np.array(list(edges), dtype=int).reshape(-1, 2).T
    return Graph.from_edges(n, tails, heads, directed=directed)


def all_pairs(n, directed=False):
    return list((permutations if directed else combinations)(range(n), 2))


def all_graphs(n, directed=False):
    """Every graph on n nodes. Bit i of a graph's place in the list says if it has pair i."""
    pairs = all_pairs(n, directed)
    return [
        graph_of(n, [pair for i, pair in enumerate(pairs) if bits >> i & 1], directed)
        for bits in range(2 ** len(pairs))
    ]


def random_graph(n, p, seed, directed=False):
    return graph_of(n, nx.gnp_random_graph(n, p, seed, directed).edges, directed)


def karate():
    return graph_of(34, nx.karate_club_graph().edges)


def to_networkx(graph):
    result = nx.empty_graph(graph.n, nx.DiGraph if graph.directed else nx.Graph)
    result.add_edges_from(np.transpose(graph.edges()).tolist())
    return result
