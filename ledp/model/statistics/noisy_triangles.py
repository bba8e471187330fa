"""The triangles that a node can close with the help of a published noisy graph."""

from functools import cached_property
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from ledp.arrays import Array, Bools, Bytes, Ints
from ledp.model.nodes import Objection, check_nodes, check_order, membership, positions
from ledp.model.public import Public
from ledp.model.record import IntArray
from ledp.model.rows import Rows
from ledp.model.statistics.base import Sensitivity, Statistic
from ledp.model.statistics.bits import MAX_BIT_NODES, AdjacencyBits, decode_rows


class NoisyTriangles(Statistic):
    """Over the pairs of a node's earlier neighbours, the sum of (noisy bit − q).

    A node keeps only the `bound` lowest-numbered of its neighbours that come before it in `order`.
    A pair whose bit was not heard adds 0.

    Sensitivity: an edge matters only to its later end, and each term lies between −q and 1 − q. If
    there is room for the new neighbour, it adds at most bound − 1 terms. If it pushes another out,
    bound − 1 terms are replaced, each by one at most 1 away. So the answer moves by bound − 1 at
    most, whatever the bits.
    """

    kind: Literal["noisy_triangles"] = "noisy_triangles"
    order: IntArray
    bound: int = Field(ge=2, le=MAX_BIT_NODES)
    flip_probability: float = Field(ge=0, le=1)
    heard: IntArray = Field(description="The nodes whose rows of noisy bits follow.")
    bits: Annotated[list[str], Field(fail_fast=True, repr=False)]

    formula = "Σ (noisy bit of {u, w} − q) over pairs of v's first D earlier neighbours"

    def answer(self, rows: Rows) -> Array:
        place = self._place
        earlier = (listed[place[listed] < place[node]] for node, listed in rows.lists())
        return np.array([self._sum_over_pairs(nodes[: self.bound]) for nodes in earlier])

    def sensitivity(self) -> Sensitivity:
        return Sensitivity.ends(self.bound - 1, 0)

    def moves(self, u: int, v: int) -> tuple[float, float]:
        return (self.bound - 1, 0) if self._place[v] < self._place[u] else (0, self.bound - 1)

    def check(self, public: Public) -> None:
        AdjacencyBits().check(public)
        check_order(self.order, public.n)
        check_nodes(self.heard, public.n, "the list of who was heard")
        if len(self.bits) != len(self.heard):
            raise Objection("there must be one row of bits for each node that was heard")
        _ = self._packed  # decoding objects to a malformed row

    def describe(self) -> str:
        return (
            f"Among up to {self.bound:,} of your earlier neighbours, how many more pairs have a "
            "noisy edge than flips alone would give?"
        )

    def _sum_over_pairs(self, kept: Ints) -> float:
        if len(kept) < 2:
            return 0.0
        mask = np.packbits(membership(kept, len(self.order)))
        columns = np.flatnonzero(mask)
        closed = int(np.bitwise_count(self._packed[kept[:, None], columns] & mask[columns]).sum())
        # A pair's bit is in its higher node's row, and kept[i] is the higher node of i pairs.
        pairs = int(np.flatnonzero(self._was_heard[kept]).sum())
        return closed - self.flip_probability * pairs

    @cached_property
    def _packed(self) -> Bytes:
        """Decoded once for a query, not once for each node."""
        return decode_rows(self.heard.tolist(), self.bits, len(self.order))

    @cached_property
    def _was_heard(self) -> Bools:
        return membership(self.heard, len(self.order))

    @cached_property
    def _place(self) -> Ints:
        return positions(self.order)
