"""The true number of copies of a pattern."""

import math

import networkx as nx
import numpy as np

from ledp.graphs.graph import Graph
from ledp.model.kernels.triangles import count_triangles
from ledp.model.protocol import Pattern


def count_copies(graph: Graph, pattern: Pattern) -> int:
    """How many sets of the graph's edges form the pattern. Further edges among them are allowed."""
    shape = nx.Graph(pattern)
    if len(pattern) == 1:
        return graph.m
    if len(shape) == len(pattern) == 3:
        return count_triangles(graph)
    if max(degree for _, degree in shape.degree) == len(pattern):
        return sum(math.comb(degree, len(pattern)) for degree in graph.degrees.tolist())
    host = nx.Graph(np.transpose(graph.edges()).tolist())
    maps, symmetries = (
        sum(1 for _ in nx.isomorphism.GraphMatcher(target, shape).subgraph_monomorphisms_iter())
        for target in (host, shape)
    )
    return maps // symmetries
