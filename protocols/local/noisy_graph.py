"""Dense sets in a graph that is public, because randomized response released it."""

import numpy as np
from scipy import sparse

from ledp.arrays import Bools, Bytes, Ints


class NoisyGraph:
    """The reported bits among the nodes that were heard, numbered afresh from 0."""

    def __init__(self, packed: Bytes, nodes: Ints) -> None:
        self.packed = packed
        self.nodes = nodes
        self.n = len(nodes)

    def earlier(self, v: int) -> Bools:
        """For each node, whether v reported it as a neighbour. Only those below v can be."""
        return np.unpackbits(self.packed[self.nodes[v]])[self.nodes].view(bool)

    def adjacent(self, v: int) -> Bools:
        """For each node, whether it or v reported the other."""
        byte, bit = divmod(int(self.nodes[v]), 8)
        adjacent: Bools = self.earlier(v) | (self.packed[self.nodes, byte] & 128 >> bit > 0)
        return adjacent

    def greedy_prefixes(self) -> tuple[Ints, Ints]:
        """Charikar's peeling order, reversed, and the edges in each of its prefixes."""
        degrees = np.zeros(self.n)
        for v in range(self.n):
            earlier = self.earlier(v)
            degrees += earlier
            degrees[v] += np.count_nonzero(earlier)
        order, edges = np.empty((2, self.n), dtype=np.int64)
        for place in reversed(range(self.n)):
            v = int(degrees.argmin())
            order[place], edges[place] = v, degrees[v]
            degrees -= self.adjacent(v)
            degrees[v] = np.inf
        return order, edges.cumsum()

    def densest(self) -> tuple[Ints, int]:
        """An exactly densest set and its edges: the greedy set, improved by minimum cuts."""
        order, prefix_edges = self.greedy_prefixes()
        last = (prefix_edges / np.arange(1, self.n + 1)).argmax()
        best, edges = order[: last + 1], int(prefix_edges[last])
        arcs = sparse.csr_array(np.array([self.earlier(v) for v in range(self.n)]), dtype=np.int32)
        while len(denser := _denser_than(arcs, edges, len(best))):
            best, edges = denser, int(arcs[denser][:, denser].sum())
        return best, edges


def _denser_than(arcs: "sparse.csr_array[np.int32]", edges: int, size: int) -> Ints:
    """A set whose density is above edges ÷ size, or no nodes if there is none.

    Each edge starts as a load of `size` on its tail, and may flow to its head. A node can absorb
    `edges`. What cannot be absorbed is trapped in a set with more edges than that allows.
    """
    from scipy.sparse.csgraph import breadth_first_order, maximum_flow

    n = arcs.shape[0]
    source, sink, nodes = n, n + 1, np.arange(n)
    excess: Ints = size * np.diff(arcs.indptr) - edges
    ends = np.where(excess > 0, source, nodes), np.where(excess > 0, nodes, sink)
    terminals = sparse.csr_array((np.abs(excess).astype(np.int32), ends), shape=(n + 2, n + 2))
    padded = size * arcs.data, arcs.indices, np.pad(arcs.indptr, (0, 2), mode="edge")
    capacities = terminals + sparse.csr_array(padded, shape=(n + 2, n + 2))
    room = capacities - maximum_flow(capacities, source, sink).flow
    trapped: Ints = breadth_first_order(room > 0, source, return_predecessors=False)[1:]
    return trapped
