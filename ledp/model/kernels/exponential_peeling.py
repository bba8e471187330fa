"""Removing nodes at random, each at a rate that falls by about e^ε′ with every neighbour left.

The nodes stand in one array: first those removed, in order, then the rest in buckets of about 1/ε′
degrees each. A draw picks a bucket by its highest possible rate, then one of its nodes, and keeps
that node with probability (its own rate ÷ that bound), which is above 1/4. Rates are taken relative
to the lowest bucket, so nothing underflows, and only the fifty or so buckets that a double can tell
from zero are looked at. A whole peeling takes O(m + n log n).
"""

import math
from dataclasses import dataclass

import numpy as np

from ledp.arrays import Floats, Ints
from ledp.graphs.compiled import helper, kernel
from ledp.graphs.graph import Graph
from ledp.privacy.coins import Coins

LOG_WHOLE = 53 * math.log(2)  # past e^this, doubles stop holding every whole number
_GONE = -1  # in place of a removed node's degree, which may then fall further


@dataclass(frozen=True)
class Peeled:
    removed: Ints  # every node, step by step
    counts: Ints  # how many went at each step
    log_iterations: float  # with the empty iterations between the steps


def one_at_a_time(graph: Graph, epsilon: float, coins: Coins) -> Ints:
    """An order in which each next node is drawn with weight e^(−ε′·degree among those left)."""
    log_rates = -epsilon * np.arange(graph.degrees.max() + 1, dtype=np.float64)
    return _run(graph, epsilon, log_rates, False, coins).removed


def in_iterations(graph: Graph, epsilon: float, log_rates: Floats, coins: Coins) -> Peeled:
    """Iterations in each of which a node of degree d goes with probability 1 − e^(−rate[d]).

    That is the chance that a Poisson clock of that rate rings in one unit of time. So the clocks
    are run from ring to ring, with degrees brought up to date at whole times only, and an empty
    iteration takes no work. The rates must fall by at least e^ε′ a degree.
    """
    peeled = _run(graph, epsilon, log_rates, True, coins)
    # The order of the rings within an iteration is no part of the algorithm, or of its proof.
    step = np.repeat(np.arange(len(peeled.counts)), peeled.counts)
    removed = peeled.removed[np.lexsort((peeled.removed, step))]
    return Peeled(removed, peeled.counts, peeled.log_iterations)


def _run(graph: Graph, epsilon: float, log_rates: Floats, timed: bool, coins: Coins) -> Peeled:
    degrees = np.arange(len(log_rates))
    width = math.ceil(min(1 / epsilon, len(degrees)))
    bucket_of = (degrees // width).astype(np.int32)
    log_bounds = log_rates[0] - epsilon * degrees[::width]
    acceptance = np.exp(log_rates - log_bounds[bucket_of])
    log_decay = log_bounds - log_bounds[0]
    decay = np.exp(log_decay[log_decay >= -LOG_WHOLE - math.log(graph.n)])
    buckets = bucket_of[graph.degrees]
    order = np.argsort(buckets, kind="stable").astype(np.int32)
    starts = np.searchsorted(buckets[order], np.arange(len(log_bounds) + 1))

    peel = _peel.sized(2 * graph.m + 20 * graph.n)
    draws = 2 * graph.n + 64
    while True:  # a longer pool starts with the same coins, so running out biases nothing
        pool = coins.stream().uniforms(4 * draws).reshape(draws, 4)
        removed, counts = order.copy(), np.zeros(graph.n, dtype=np.int64)
        log_iterations = peel(
            (graph.indptr, graph.indices, graph.degrees.astype(np.int32)),
            (removed, starts.copy(), bucket_of),
            (log_bounds, decay, acceptance),
            timed,
            pool,
            counts,
        )
        if counts.sum() == graph.n:
            return Peeled(removed, counts[counts > 0], float(log_iterations))
        draws *= 2


@kernel
def _peel(
    graph: tuple[Ints, Ints, Ints],
    buckets: tuple[Ints, Ints, Ints],
    rates: tuple[Floats, Floats, Floats],
    timed: bool,
    pool: Floats,
    counts: Ints,
) -> float:
    """Sorts `order` by removal, and returns the log of the iterations taken.

    A step's size goes into `counts` at the place where the step starts. Each row of `pool` serves
    one draw: its bucket, its node, its acceptance and its waiting time.
    """
    degree = graph[2]
    order, starts, bucket_of = buckets
    log_bounds, decay, acceptance = rates
    place = np.empty_like(order)
    place[order] = np.arange(len(order)).astype(np.int32)
    totals = np.empty(len(decay))
    settled = front = 0  # order[settled:front] are removed, but their neighbours still count them
    clock, iterations, log_long_waits = 0.0, 0.0, -math.inf
    for draw in range(len(pool)):
        lowest = bucket_of[degree[order[front]]]
        reach = _add_up(starts, front, lowest, decay, totals)
        if timed:
            log_wait = math.log(-math.log(pool[draw, 3]) / totals[reach - 1]) - log_bounds[lowest]
            clock += math.exp(min(log_wait, LOG_WHOLE))
            if clock >= 1 and settled < front:
                # The iteration ends before this ring. Clocks have no memory, so drop it.
                _settle(graph, buckets, place, settled, front)
                counts[settled], settled = front - settled, front
                clock, iterations = 0.0, iterations + 1
                continue
            if log_wait < LOG_WHOLE:
                iterations += clock // 1
            else:
                log_long_waits = np.logaddexp(log_long_waits, log_wait)
            clock %= 1
        bucket = lowest + np.searchsorted(totals[:reach], pool[draw, 0] * totals[reach - 1])
        first = max(starts[bucket], front)
        node = order[first + int(pool[draw, 1] * (starts[bucket + 1] - first))]
        if pool[draw, 2] > acceptance[degree[node]]:
            continue
        for passed in range(bucket, lowest - 1, -1):
            _demote(order, place, starts, front, node, passed)
        degree[node] = _GONE
        front += 1
        if not timed or front == len(order):
            _settle(graph, buckets, place, settled, front)
            counts[settled], settled = front - settled, front
        if front == len(order):
            break
    return float(np.logaddexp(math.log(iterations + 1), log_long_waits))


@helper
def _add_up(starts: Ints, front: int, lowest: int, decay: Floats, totals: Floats) -> int:
    """Running totals of the buckets' relative rates, from the lowest. Returns how many."""
    total, first, reach = 0.0, front, 0
    while reach < len(decay) and first < starts[-1]:
        stop = starts[lowest + reach + 1]
        total += (stop - first) * decay[reach]
        totals[reach] = total
        first, reach = stop, reach + 1
    return reach


@helper
def _settle(
    graph: tuple[Ints, Ints, Ints],
    buckets: tuple[Ints, Ints, Ints],
    place: Ints,
    settled: int,
    front: int,
) -> None:
    """Take the nodes just removed out of their neighbours' degrees."""
    indptr, indices, degree = graph
    order, starts, bucket_of = buckets
    for node in order[settled:front]:
        neighbors = indices[indptr[node] : indptr[node + 1]]
        for neighbor in neighbors:  # with no branch here, the reads from memory overlap
            degree[neighbor] -= 1
        for neighbor in neighbors:
            left = max(degree[neighbor], -1)
            if bucket_of[max(left, 0)] != bucket_of[left + 1]:
                _demote(order, place, starts, front, neighbor, bucket_of[left + 1])


@helper
def _demote(order: Ints, place: Ints, starts: Ints, front: int, node: int, bucket: int) -> None:
    """Swap a node with the first of its bucket, and leave it as the last of the one below."""
    first = max(starts[bucket], front)
    other = order[first]
    order[first], order[place[node]] = node, other
    place[other], place[node] = place[node], first
    starts[bucket] = first + 1
