"""The set whose edges are worth most above the cost of its nodes, by exact maximum flow.

Each edge shares its worth between its two ends, and a node's excess is what it holds less its
cost. A flow moves shares along edges, from nodes in excess to nodes with room. Once no more can
move, let S be the nodes that cannot pass anything on to a node with room. They hold all the
excess, have no room, and hold nothing of an edge that leaves S, so the profit of S is the total
excess. No set makes more, since its nodes hold all of its edges; and a set that makes as much
has no room and nothing to pass out, so it lies within S.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, maximum_flow

from ledp.arrays import Array, Bools, Ints
from ledp.graphs.compiled import kernel

# scipy computes in 32 bits, and adds the capacities of opposite arcs.
MAX_CAPACITY = 2**30 - 1


def most_profitable(tails: Ints, heads: Ints, worth: int, costs: Array) -> Bools:
    """The largest set that maximises worth × (edges inside) − (costs of its nodes).

    Edges are sorted by tail, with tail < head. Costs are Python integers, of any size. Any
    numbering of the nodes gives the same set, and a peeling order gives it soonest.
    """
    fits = worth * len(tails) + costs.sum() < 2**63
    excess = -costs.astype(np.int64 if fits else object)
    at_tail = np.zeros(len(tails), dtype=excess.dtype)
    fill = _fill_in_order.sized(len(costs) + len(tails)) if fits else _fill_in_order.interpreted
    fill(np.searchsorted(tails, np.arange(len(costs) + 1)), heads, worth, at_tail, excess)
    shares = _Shares(tails, heads, worth, at_tail, excess)
    shares.settle()
    return shares.stuck()


@kernel
def _fill_in_order(starts: Ints, heads: Ints, worth: int, at_tail: Array, excess: Array) -> None:
    """Let each node in turn take what it has room for, evenly from its edges to later nodes.

    This settles a tree peeled from its leaves, where maximum flow alone takes quadratic time.
    """
    for node in range(len(excess)):
        end = int(starts[node + 1])
        for edge in range(starts[node], end):
            share = min(worth, max(0, -excess[node]) // (end - edge))
            at_tail[edge] = share
            excess[node] += share
            excess[heads[edge]] += worth - share


@dataclass
class _Shares:
    """How much of each edge its tail holds, and the excess that leaves each node with."""

    tails: Ints
    heads: Ints
    worth: int
    at_tail: Array
    excess: Array

    def settle(self) -> None:
        """Move all the excess that can move, in ever finer units if 32 bits are too few.

        No arc need carry more than the whole flow, so capacities are clipped to a bound on it.
        A flow in whole units leaves less than a unit on each arc of some cut: the next bound.
        """
        bound = self._total_excess()
        while bound:
            largest = min(bound, max(self.worth, int(self.excess.max())))
            unit = -(-largest // MAX_CAPACITY)
            self._move(unit, bound)
            bound = min(self._total_excess(), (unit - 1) * (len(self.tails) + len(self.excess)))

    def stuck(self) -> Bools:
        """The nodes from which no share can be passed on to a node with room."""
        n = len(self.excess)
        backwards = self._network(self.at_tail < self.worth, self.at_tail > 0, self.excess < 0)
        stuck = np.ones(n + 2, dtype=bool)
        stuck[breadth_first_order(backwards, n, return_predecessors=False)] = False
        return stuck[:n]

    def _total_excess(self) -> int:
        return int(self.excess[self.excess > 0].sum())

    def _move(self, unit: int, bound: int) -> None:
        n = len(self.excess)
        amounts = self.at_tail, self.worth - self.at_tail, self.excess, -self.excess
        capacities = [(amount.clip(0, bound) // unit).astype(np.int32) for amount in amounts]
        flow = maximum_flow(self._network(*capacities), n, n + 1).flow
        moved = flow[self.tails, self.heads].astype(self.excess.dtype) * unit
        self.at_tail -= moved
        np.subtract.at(self.excess, self.tails, moved)
        np.add.at(self.excess, self.heads, moved)

    def _network(self, along: Array, against: Array, supply: Array, demand=None) -> "csr_array":
        n = len(self.excess)
        nodes = np.arange(n, dtype=np.int32)
        if demand is None:
            demand = np.zeros_like(supply)
        rows = np.concatenate([self.heads, self.tails, np.full_like(nodes, n), nodes])
        columns = np.concatenate([self.tails, self.heads, nodes, np.full_like(nodes, n + 1)])
        data = np.concatenate([against, along, supply, demand])
        network = csr_array((data, (rows, columns)), shape=(n + 2, n + 2))
        network.eliminate_zeros()
        return network
