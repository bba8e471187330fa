"""The exact densest subgraph, with or without node weights."""

import math
from fractions import Fraction

import numpy as np

from ledp.arrays import Array, Bools, Floats, Ints
from ledp.evaluation.density import Optimum, density
from ledp.evaluation.flow import most_profitable
from ledp.evaluation.greedy import peel
from ledp.graphs.graph import Graph
from ledp.progress import task

# Cores are found in floating point, so they are cut this much wider than rounding could need.
CORE_MARGIN = 1e-12


def densest(graph: Graph, weights: Floats | None = None) -> Optimum:
    """The largest densest set: the union of all of them, so every node if there is no edge.

    Positive weights count as the exact binary fractions that their floats are, and sets are
    compared in integers, with no tolerance. Only the reported value is rounded. So weights of
    1.1 and 1.3 need not tie with 1.2 and 1.2, as 11 and 13 do with 12 and 12.

    Take the density λ of any set. The largest set that maximises edges − λ × weight contains
    every densest set, and is denser than λ unless λ is the optimum. Starting from the greedy
    set, a few such steps reach it (Dinkelbach's method), each on what the one before has left.
    """
    if graph.m == 0:
        return Optimum(np.arange(graph.n), 0.0, 0.0)
    with task("Exact optimum") as advance:
        nodes, greedy_set = _core(graph, weights)
        tails, heads = _edges_among(graph, nodes)
        whole_weights = _as_integers(np.ones(len(nodes)) if weights is None else weights[nodes])
        guess = _exact_density(tails, heads, whole_weights, np.isin(nodes, greedy_set))
        while True:
            advance(1)
            kept = most_profitable(tails, heads, guess.denominator, guess.numerator * whole_weights)
            found = _exact_density(tails, heads, whole_weights, kept)
            nodes, whole_weights = nodes[kept], whole_weights[kept]
            if found == guess:
                break
            guess = found
            tails, heads = _edges_among(graph, nodes)
    value = density(graph, nodes, weights)
    return Optimum(np.sort(nodes), value, value)


def _core(graph: Graph, weights: Floats | None) -> tuple[Ints, Ints]:
    """A core that holds every densest set, in unweighted peeling order, and the greedy set."""
    peeling = peel(graph, weights)
    greedy_set = peeling.densest_suffix()
    # A node whose degree ÷ weight is below a set's density makes it denser by leaving.
    core = peeling.core(density(graph, greedy_set, weights) * (1 - CORE_MARGIN))
    if weights is not None:
        core = core[peel(Graph.from_edges(len(core), *_edges_among(graph, core))).order]
    return core, greedy_set


def _exact_density(tails: Ints, heads: Ints, whole_weights: Array, inside: Bools) -> Fraction:
    return Fraction(int((inside[tails] & inside[heads]).sum()), whole_weights[inside].sum())


def _edges_among(graph: Graph, nodes: Ints) -> tuple[Ints, Ints]:
    """The edges inside a set, with each node renamed to its place in `nodes`."""
    places = np.full(graph.n, -1, dtype=np.int32)
    places[nodes] = np.arange(len(nodes))
    tails, heads = np.repeat(places, graph.degrees), places[graph.indices]
    inside = (tails >= 0) & (tails < heads)
    return Graph.from_edges(len(nodes), tails[inside], heads[inside], directed=True).edges()


def _as_integers(weights: Floats) -> Array:
    """The least Python integers in exactly the proportions of these weights."""
    distinct, which = np.unique(weights, return_inverse=True)
    fractions = [weight.as_integer_ratio() for weight in distinct.tolist()]
    scale = max(denominator for _, denominator in fractions)  # all are powers of two
    whole = [numerator * scale // denominator for numerator, denominator in fractions]
    return (np.array(whole, dtype=object) // math.gcd(*whole))[which]
