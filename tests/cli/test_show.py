import re

import networkx as nx
import pytest

import ledp as library
from support.cli import ledp

HOSTILE = "[red]x\x1b[2J:smile:"


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    graph = nx.relabel_nodes(nx.complete_graph(8), {0: HOSTILE, 1: "b"})
    network = {"dropout": 0.3, "deadline_ms": 60}
    out = tmp_path_factory.mktemp("run")
    return library.run(
        graph, "dsg-ledp", epsilon=4, delta=1e-6, seed=1, rounds=12, network=network, out=out
    )


def posted(run, kind):
    return [message for message in run.transcript if message.type == kind]


def test_json_holds_the_whole_board_or_one_round(run):
    board = ledp("show", run.folder, "--json").json
    values = [each["reports"]["values"] for each in board["rounds"][1:]]
    assert values == [reports.values.tolist() for reports in posted(run, "reports")]
    assert board["result"]["estimate"] == run.result.estimate
    assert ledp("show", run.folder, "--round", 2, "--json").json["rounds"] == [board["rounds"][2]]


def test_one_nodes_part(run):
    node = run.transcript.header.labels.index("b")
    rounds = ledp("show", run.folder, "--node", "b", "--json").json["rounds"][1:]
    for shown, reports in zip(rounds, posted(run, "reports"), strict=True):
        values = dict(zip(reports.nodes, reports.values, strict=True))
        assert shown["report"]["value"] == values.get(node)
        assert (shown["report"]["status"] == "late") == (node in reports.late)
    text = ledp("show", run.folder, "--node", "b").out
    assert all(status in text for status in ("reported", "late", "missing"))


@pytest.mark.parametrize("options", [[], ["--round", 2], ["--node", HOSTILE]])
def test_a_label_stays_text(run, options):
    text = ledp("show", run.folder, *options).out
    assert "[red]x\\x1b[2J:smile:" in text
    assert "\x1b" not in text


def test_json_escapes_what_a_terminal_would_act_on(tmp_path):
    graph = nx.path_graph(["a\x9b2J", "b"])
    library.run(graph, "degree-baseline", epsilon=1, seed=1, out=tmp_path)
    ran = ledp("show", tmp_path, "--json")
    assert ran.json["header"]["labels"][0] == "a\x9b2J"
    assert "\x9b" not in ran.out


@pytest.mark.parametrize(("option", "said"), [("--round", "no round 99"), ("--node", "'99'")])
def test_asking_for_what_is_not_there(run, option, said):
    ran = ledp("show", run.folder, option, 99)
    assert (ran.status, said in ran.err) == (2, True)


@pytest.mark.parametrize(("tail", "status"), [(b"", 0), (b"junk\n", 1)])
def test_a_damaged_transcript_is_shown_as_far_as_it_goes(run, tmp_path, tail, status):
    lines = run.transcript.path.read_bytes().splitlines(keepends=True)
    (tmp_path / "t").write_bytes(b"".join(lines[:3]) + tail)
    ran = ledp("show", tmp_path / "t", "--json")
    assert (ran.status, len(ran.json["rounds"])) == (status, 2)
    assert "structure" in ran.err


@pytest.mark.parametrize("name", ["central-dsg", "central-directed-dsg"])
def test_noisy_answers_are_shown_by_node_and_by_round(name):
    graph = nx.complete_graph(5, nx.DiGraph if "directed" in name else nx.Graph)
    run = library.run(graph, name, epsilon=4, delta=1e-6, seed=1, rounds=2)
    answers = [release.output.values.reshape(5, -1) for release in posted(run, "release")]
    parts = re.findall(r"answer (-?\d.*)", ledp("show", run.folder, "--node", 3).out)
    assert [numbers_in(part) for part in parts] == [each[3].tolist() for each in answers]
    rows = ledp("show", run.folder, "--round", 2).out.splitlines()[-5:]
    assert [numbers_in(row) for row in rows] == [[v, *answers[1][v]] for v in range(5)]


def numbers_in(text):
    return [int(number) for number in re.findall(r"-?\d+", text)]


def test_nothing_is_left_blank(run):
    assert "nothing yet" in ledp("show", run.folder, "--round", 0).out
    count = library.run(nx.complete_graph(5), "triangles-ladder", epsilon=1, seed=1)
    assert "not singled out" in ledp("show", count.folder, "--node", 3).out
