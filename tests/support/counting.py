"""Brute force for subgraph counts, and mechanisms evaluated outside a simulation."""

from collections import Counter
from functools import cache
from itertools import combinations, permutations

import networkx as nx
import numpy as np

from ledp.model import Budget, Public
from ledp.model.mechanisms.base import Vault
from ledp.privacy.coins import Coins
from support.graphs import graph_of


@cache
def atlas(*sizes):
    """One graph of each shape on these numbers of nodes."""
    return [graph_of(len(g), g.edges) for g in nx.graph_atlas_g() if len(g) in sizes]


def adjacency(graph):
    matrix = np.zeros((graph.n, graph.n), dtype=np.int64)
    matrix[graph.edges()] = 1
    return matrix + matrix.T


def most_common(graph):
    matrix = adjacency(graph)
    return np.triu(matrix @ matrix, 1).max()


def copies_in_complete_graph(pattern, n):
    images = permutations(range(n), 1 + max(map(max, pattern)))
    return {frozenset((min(x[u], x[v]), max(x[u], x[v])) for u, v in pattern) for x in images}


def brute_most_copies(graph, copies, edges):
    """f⁽⁰⁾ to f⁽ᵉᵈᵍᵉˢ⁾ by the definition: each copy counts for the sets of pairs that finish it."""
    present, finished = set(zip(*(ends.tolist() for ends in graph.edges()), strict=True)), Counter()
    for copy in copies:
        lacking, held = copy - present, copy & present
        for size in range(len(held) + 1):
            finished.update(map(lacking.union, combinations(held, size)))
    most = [0] * (edges + 1)
    for pairs, count in finished.items():
        most[len(pairs)] = max(most[len(pairs)], count)
    return most


def public_for(n, directed=False):
    return Public(n, directed, None, Budget(epsilon=1), Coins.from_seed(0).stream())


def vault_for(graph, seed=0):
    return Vault(graph, public_for(graph.n), Coins.from_seed(seed))
