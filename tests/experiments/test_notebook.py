"""A run as a notebook shows it."""

import base64
import io
import sys
from html.parser import HTMLParser

import networkx as nx
import pytest
from matplotlib.figure import Figure
from matplotlib.image import imread

import ledp
from support.pages import degree_rounds


class Shown(HTMLParser):
    def __init__(self, run):
        super().__init__()
        self.tags, self._cells = {}, []
        self.feed(run._repr_html_())
        self.facts = dict(zip(self._cells[::2], self._cells[1::2], strict=True))

    def handle_starttag(self, tag, attributes):
        self.tags[tag] = dict(attributes)

    def handle_data(self, text):
        self._cells.append(text)


def test_a_table_with_labels_as_text_and_a_plot_of_the_running_epsilon(monkeypatch):
    figures, save = [], Figure.savefig
    monkeypatch.setattr(Figure, "savefig", lambda f, *a, **k: (figures.append(f), save(f, *a, **k)))
    monkeypatch.setitem(sys.modules, "matplotlib.pyplot", None)  # it would show a second copy
    graph = nx.complete_graph(["</td><b>x", "<script>", "a&b"])
    run = ledp.run(graph, "dsg-ledp", epsilon=1000, delta=1e-6, seed=1, rounds=4)
    shown = Shown(run)
    assert set(shown.tags) == {"div", "table", "tr", "th", "td", "img"}
    assert shown.facts["Found"] == "3 nodes: </td><b>x, <script>, a&b"
    assert shown.facts["Audit"].startswith("pass: spent ε = 1000")
    assert shown.facts["Optimum (not private)"] == "1.000"
    assert shown.facts["True density (not private)"] == "1.000"
    assert "not a private release" in shown.facts["Seeded"]
    picture = base64.b64decode(shown.tags["img"]["src"].removeprefix("data:image/png;base64,"))
    assert imread(io.BytesIO(picture)).std() > 0
    spent, limit = figures[0].axes[0].lines
    assert list(spent.get_ydata()) == [0, *(row.epsilon for row in run.audit.rounds)]
    assert list(limit.get_ydata()) == [1000, 1000]


def test_a_refused_run_shows_why():
    overspender = degree_rounds(3, paid_for=1)
    with pytest.warns(UserWarning, match="refused"):
        run = ledp.run(nx.path_graph(4), overspender, epsilon=1, delta=1e-6, seed=1)
    facts = Shown(run).facts
    assert facts["Result"] == "none: a round was refused"
    assert facts["Fail"].startswith("Round 2: The nodes refused")
