import networkx as nx
import pytest

from support.cli import ledp

SCENARIO = """
graph: {file: arcs.txt, nodes: nodes.csv, directed: true}
protocol: {name: directed-dsg-ledp, rounds: 2}
privacy: {epsilon: 100, delta: 1e-6}
seed: 1
"""


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def karate_run():
    assert ledp("run", "karate", "--out", "run", "--set", "protocol.rounds=3").status == 0
    return "run"


def test_every_way_of_naming_the_graph_gives_the_same_audit(karate_run):
    nx.write_edgelist(nx.karate_club_graph(), "club.txt", data=False)
    names = ["club.txt", "karate", "run", "run/evaluation.json", "broken/one-end"]
    first, *rest = (ledp("audit", "run", "--graph", n, "--edge", 0, 1, "--json") for n in names)
    assert all(ran.json == first.json for ran in rest)
    assert first.json["checks"] == ["structure", "budget", "replay", "residuals", "sensitivity"]
    edge = first.json["edge"]
    assert sum(row["log_ratio"] for row in edge["rounds"]) == pytest.approx(edge["log_ratio"])


def test_a_file_is_read_as_the_run_was_and_may_lack_isolated_nodes(tmp_path):
    (tmp_path / "arcs.txt").write_text("1 2\n2 10\n10 1\n")
    (tmp_path / "nodes.csv").write_text("node\n1\n2\n10\n[red]x\n")
    (tmp_path / "s.yaml").write_text(SCENARIO)
    assert ledp("run", "s.yaml", "--out", "run").status == 0
    for graph in ("arcs.txt", "s.yaml"):
        assert "The edge is there" in ledp("audit", "run", "--graph", graph, "--edge", 2, 10).out
    ran = ledp("audit", "run", "--graph", "arcs.txt", "--edge", "[red]x", 2)
    assert ran.status == 0
    assert "([red]x, 2)" in ran.out and "not there" in ran.out


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--graph", "karat"], "Did you mean 'karate'"),
        (["--graph", "les-miserables"], "which the transcript does not"),
        (["--graph", "broken/line-8"], "is directed"),
        (["--graph", "."], "has no evaluation.json"),
        (["--edge", 0, 99], "no node '99'"),
        (["--edge", 3, 3], "same node twice"),
    ],
)
def test_bad_input(karate_run, arguments, words):
    ran = ledp("audit", karate_run, *arguments)
    assert ran.status == 2
    assert words in ran.err
