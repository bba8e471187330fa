"""Recorded runs for the viewer and the export, and the data inside a page."""

import json
import re
from dataclasses import replace

from ledp.model import Degree, Gaussian, Query
from ledp.model.messages import Network
from ledp.viewer.page import render
from support.graphs import random_graph
from support.runs import protocol, scripted, simulate, write

FLAKY = Network(latency_ms=(20, 80), dropout=0.2, deadline_ms=65)
HOSTILE = sorted(
    [
        "</script><b>x",
        "<!--<script>",
        "<img src=x onerror=alert(1)>",
        "{{ 7 * 7 }}",
        "=1+1",
        'a,"b"\nc',
        "&amp; #%",
        "Zoë\u2028東京",
    ]
)


def labelled(labels, p=0.5):
    return replace(random_graph(len(labels), p, seed=1), labels=list(labels))


def recorded(folder, graph, chosen="dsg-ledp", **options):
    """The transcript of one run, in `folder`. A protocol given by name takes its defaults."""
    folder.mkdir(exist_ok=True)
    chosen = protocol(chosen) if isinstance(chosen, str) else chosen
    return write(folder / "transcript.jsonl", simulate(graph, chosen, **options))


def degree_rounds(count, paid_for=None):
    """A protocol of `count` degree queries, with noise that `paid_for` of them can afford."""

    def steps(public):
        noise = Gaussian(public.budget.sigma(rounds=paid_for or count, l2=2**0.5))
        return [Query(Degree(), noise)] * count

    return scripted(steps)


def lines_of(transcript, type):
    """Read as plain JSON, and so apart from the code under test."""
    lines = map(json.loads, transcript.path.read_bytes().splitlines())
    return [line for line in lines if line["type"] == type]


def data_in(page):
    [text] = re.findall(r'<script id="run" type="application/json">(.*?)</script>', page, re.DOTALL)
    return json.loads(text)


def viewed(transcript, graph=None, edge=None):
    return data_in(render(transcript, graph, edge))


def by_index(run, entries):
    """One of a page's lists, from the order of its nodes into that of the header."""
    return [entry for _, entry in sorted(zip(run["indices"], entries, strict=True))]
