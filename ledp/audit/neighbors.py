"""Rows of a neighbouring graph, made without building that graph."""

import numpy as np

from ledp.graphs.graph import Graph
from ledp.model.rows import Rows


def end_rows(graph: Graph, u: int, v: int, joined: bool) -> Rows:
    """The rows of u and v, lower index first, with the edge (the arc u → v) there or not."""
    ends = sorted((u, v))

    def rows(source: Graph, others: dict[int, int], incoming: Rows | None = None) -> Rows:
        lists = [source.neighbors(end).astype(np.intp) for end in ends]
        for place, end in enumerate(ends):
            if end in others:
                rest = lists[place][lists[place] != others[end]]
                lists[place] = np.sort(np.append(rest, others[end])) if joined else rest
        degrees = np.array([len(each) for each in lists])
        return Rows(graph.n, np.array(ends), degrees, np.concatenate(lists), incoming)

    if graph.directed:
        return rows(graph, {u: v}, rows(graph.reversed, {v: u}))
    return rows(graph, {u: v, v: u})
