"""The speed of seq-dense-dp: kernel warm, graph loaded, transcript written."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import networkx as nx
import numpy as np

from benchmarks.harness import Ratio, real_graph_file, report, seconds, skipped
from ledp.experiments.runs import record
from ledp.graphs.generators import PowerLaw
from ledp.graphs.graph import Graph
from ledp.graphs.source import GraphSource
from ledp.model.catalog import find_protocol
from ledp.simulation.simulation import Simulation

AGAINST_GREEDY = "seq-dense-dp on ca-AstroPh ÷ one pass of greedy++, in time"
GROWTH = "seq-dense-dp on 10 million edges ÷ on 1 million, in time"


def run_seconds(graph: Graph, repeats: int) -> float:
    def run() -> None:
        with tempfile.TemporaryDirectory() as folder:
            protocol = find_protocol("seq-dense-dp")()
            record(Simulation(graph, protocol, 1, 1e-6, seed=1), Path(folder))

    return seconds(run, repeats)


def against_greedy(file: Path) -> Ratio:
    graph = GraphSource(file=file).load().graph
    theirs = nx.empty_graph(graph.n)
    theirs.add_edges_from(np.transpose(graph.edges()).tolist())
    greedy = seconds(lambda: nx.approximation.densest_subgraph(theirs, 1, method="greedy++"))
    ours = run_seconds(graph, repeats=10)
    detail = f"{ours:.4f} s, {greedy:.2f} s"
    return Ratio(AGAINST_GREEDY, ours / greedy, at_most=1 / 20, detail=detail)


def measure() -> Iterator[Ratio]:
    file = real_graph_file("ca-AstroPh.mtx")
    yield skipped(AGAINST_GREEDY) if file is None else against_greedy(file)
    small, large = (
        run_seconds(PowerLaw(nodes=edges // 10, edges=edges).graph(directed=False), repeats=3)
        for edges in (1_000_000, 10_000_000)
    )
    yield Ratio(GROWTH, large / small, at_most=15, detail=f"{large:.2f} s, {small:.3f} s")


if __name__ == "__main__":
    report(measure())
