import gc
from typing import Literal

import networkx as nx
import pytest

import ledp
from ledp.model import Degree, Geometric, Laplace, Protocol, Query, Result, Sensitivity, Statistic

KARATE = nx.karate_club_graph()
SETTINGS = {"epsilon": 4, "delta": 1e-6, "seed": 3}


def test_a_networkx_graph_a_matrix_and_a_file_give_one_transcript(tmp_path):
    nx.write_edgelist(KARATE, tmp_path / "karate.txt", data=False)
    graphs = [
        KARATE,
        nx.to_scipy_sparse_array(KARATE),
        tmp_path / "karate.txt",
        {"builtin": "karate"},
    ]
    runs = [ledp.run(graph, "dsg-ledp", **SETTINGS) for graph in graphs]
    assert len({run.transcript.path.read_bytes() for run in runs}) == 1
    assert runs[0].audit.verdict == "pass"


def test_the_result_is_in_the_callers_own_nodes_and_is_scored_as_that_set():
    grid = nx.grid_2d_graph(4, 5)
    run = ledp.run(grid, "dsg-ledp", **SETTINGS)
    found = grid.subgraph(run.result.nodes)
    assert len(found) == len(run.result.nodes) > 0
    assert run.evaluation.true_value == pytest.approx(found.size() / len(found))
    assert run.evaluation.ratio == pytest.approx(run.evaluation.true_value / (31 / 20))
    assert run.evaluation.recall == run.evaluation.jaccard == len(found) / 20


def test_a_temporary_run_lasts_as_long_as_its_transcript_and_a_named_one_stays(tmp_path):
    transcript = ledp.run(KARATE, "dsg-ledp", **SETTINGS).transcript
    gc.collect()
    assert [message.type for message in transcript][-2:] == ["result", "end"]
    path = transcript.path
    del transcript
    ledp.run(KARATE, "dsg-ledp", out=tmp_path, rounds=2, evaluate=False, **SETTINGS)
    gc.collect()
    assert not path.exists()
    assert ledp.Transcript(tmp_path).header.protocol.parameters["rounds"] == 2


class Greedy(Protocol):
    name = "greedy"
    pure = True
    times: int = 1

    def curator(self, public):
        for _ in range(self.times):
            reports = yield Query(Degree(), Geometric(public.epsilon / 2))
        return Result(nodes=[reports.values.argmax()])


def test_a_users_class_is_run_and_replayed():
    run = ledp.run(KARATE, Greedy, epsilon=100)
    assert (run.result.nodes, run.result.estimate) == ([33], None)
    assert "replay" in run.audit.checks


def test_a_parameter_set_to_none_is_recorded_as_none():
    class Capped(Greedy):
        name = "capped"
        cap: int | None = 5

    run = ledp.run(KARATE, Capped(cap=None), epsilon=1)
    assert run.transcript.header.protocol.parameters["cap"] is None
    assert run.audit.verdict == "pass"


def test_a_huge_constant_does_not_excuse_an_understated_sensitivity():
    class Offset(Statistic):
        kind: Literal["offset"] = "offset"

        def answer(self, rows):
            return 10**14 + 100 * rows.degrees

        def sensitivity(self):
            return Sensitivity.ends(1, 1)

    class Asker(Greedy):
        name = "asker"

        def curator(self, public):
            yield Query(Offset(), Laplace(2))
            return Result()

    findings = ledp.run(KARATE, Asker, epsilon=1).audit.findings
    assert ("sensitivity", "fail") in [(each.check, each.severity) for each in findings]


def test_a_refused_run_warns_and_keeps_its_transcript():
    with pytest.warns(UserWarning, match="refused"):
        run = ledp.run(KARATE, Greedy(times=2), epsilon=1)
    assert (run.result, run.audit.verdict) == (None, "fail")
    assert [message.type for message in run.transcript][-2:] == ["refusal", "end"]


@pytest.mark.parametrize(
    ("graph", "changes", "message"),
    [
        (KARATE, {"delta": 0}, "needs δ above 0"),
        (KARATE, {"round": 3}, "Did you mean 'rounds'"),
        (KARATE.to_directed(), {}, "needs an undirected graph"),
        (nx.Graph(), {}, "no nodes"),
        ([(0, 1)], {}, "graph is a list"),
    ],
)
def test_bad_input(graph, changes, message):
    with pytest.raises(ledp.InputError, match=message):
        ledp.run(graph, "dsg-ledp", **SETTINGS | changes)
