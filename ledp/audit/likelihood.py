"""What the board tells an attacker who knows every edge but one.

The curator's next query is a function of the board, and every other node's answer is the same with
the edge as without. So the likelihood ratio of a whole transcript is the product, over the rounds,
of the ratios of the two ends' reports.
"""

import base64
import math

import numpy as np
from scipy.special import expit

from ledp.arrays import Array
from ledp.audit.neighbors import end_rows
from ledp.graphs.graph import Graph
from ledp.model.messages import Query, RoundReports
from ledp.model.statistics.bits import AdjacencyBits
from ledp.transcript.rounds import Round


class Witness:
    """The two ends of a pair, as they would answer with the edge and without it."""

    def __init__(self, graph: Graph, u: int, v: int) -> None:
        self._joined, self._apart = end_rows(graph, u, v, True), end_rows(graph, u, v, False)
        self.ends = self._joined.nodes

    def log_ratio(self, query: Query, reports: Array, heard: Array) -> float:
        """From the two ends' reports, in the order of `ends`. An unheard one tells nothing."""
        statistic, noise = query.statistic, query.noise
        joined, apart = statistic.answer(self._joined), statistic.answer(self._apart)
        if isinstance(statistic, AdjacencyBits):
            joined, apart, reports = (np.unpackbits(x, axis=1) for x in (joined, apart, reports))
        telling = (joined != apart).reshape(2, -1) & heard[:, None]
        if not telling.any():
            return 0.0
        answers = np.stack([joined, apart]).reshape(2, 2, -1)[:, telling]
        logs = noise.log_probability(reports.reshape(2, -1)[telling], answers)
        with_edge, without = logs.sum(axis=1).tolist()
        return 0.0 if with_edge == without else float(with_edge - without)

    def round_log_ratio(self, round: Round) -> float:
        query, posted = round.query, round.reports
        if query is None or posted is None:
            return 0.0
        try:
            return self.log_ratio(query, *self._reports_in(query, posted))
        except NotImplementedError:
            return math.nan

    def _reports_in(self, query: Query, posted: RoundReports) -> tuple[Array, Array]:
        reports = np.zeros_like(query.statistic.answer(self._joined))
        heard = np.zeros(2, dtype=bool)
        for end, node in enumerate(self.ends.tolist()):
            for place in np.flatnonzero(posted.nodes == node).tolist():
                heard[end] = True
                if posted.values is not None:
                    reports[end] = posted.values[place]
                elif posted.bits is not None:
                    row = base64.b64decode(posted.bits[place])
                    reports[end, : len(row)] = np.frombuffer(row, dtype=np.uint8)
        return reports, heard


def round_log_ratio(round: Round, graph: Graph, u: int, v: int) -> float:
    """ln P(this round | the edge) − ln P(this round | no edge), under the declared noise.

    Zero for a round with no reports, and NaN where the query's code is not loaded.
    """
    return Witness(graph, u, v).round_log_ratio(round)


def belief(log_ratio: float) -> float:
    """The chance of the edge, to an attacker who began at even odds."""
    return float(expit(log_ratio))
