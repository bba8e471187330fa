"""Pajek: `*Vertices n`, then sections of edges, arcs, lists or a matrix."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pyarrow.compute as pc

from ledp.arrays import Ints
from ledp.errors import clipped
from ledp.graphs.formats.cells import are_numbers, counts, node_indices, values
from ledp.graphs.formats.declared import labels_or_ids
from ledp.graphs.formats.document import Document
from ledp.graphs.formats.rows import Rows, as_mask, split
from ledp.graphs.limits import check_size
from ledp.graphs.listing import Listing

VERTICES = re.compile(rb"^[ \t]*\*vertices[ \t]+\d", re.IGNORECASE | re.MULTILINE)

# A project file goes on to data about the network, each part with a *Vertices of its own.
_AFTER_THE_NETWORK = {"*partition", "*vector", "*permutation", "*cluster", "*hierarchy"}


class _Part(NamedTuple):
    tails: Ints
    heads: Ints
    lines: Ints
    weighted: bool = False


def read_pajek(document: Document) -> Listing:
    vertices, sizes = None, [0]
    nothing = np.empty(0, dtype=np.int32)
    parts, directed = [_Part(nothing, nothing, nothing)], [False]
    skipping = False
    for keyword, heading, body in _sections(split(document)):
        if keyword == "*network" or keyword in _AFTER_THE_NETWORK:
            skipping = keyword != "*network"
        elif skipping or keyword == "*description":
            continue
        elif keyword == "*vertices":
            if vertices is not None:
                message = "a second network starts here. Save the one you mean by itself."
                raise document.error(message, heading.line(0))
            vertices, sizes = body, _sizes(document, heading)
        else:
            parts.append(_edges(document, keyword, heading, body, sizes))
            directed.append(not keyword.startswith("*edges"))
    if vertices is None:
        raise document.error("a Pajek file needs a *Vertices line.")
    tails, heads, lines, weighted = zip(*parts, strict=True)
    labels, weights = _vertex_data(document, vertices, sizes[0])
    return Listing(
        labels_or_ids(document, labels, np.arange(1, sizes[0] + 1)),
        np.concatenate(tails),
        np.concatenate(heads),
        directed=np.repeat(directed, list(map(len, tails))),
        has_edge_weights=any(weighted),
        attributes={"weight": weights} if weights else {},
        place_of_edge=lambda edge: document.place(np.concatenate(lines)[edge]),
    )


def _sections(rows: Rows) -> Iterator[tuple[str, Rows, Rows]]:
    """Each starred keyword, with its own row and the rows under it."""
    starts = np.flatnonzero(as_mask(pc.starts_with(rows.column(0), "*"))).tolist()
    for start, end in zip(starts, [*starts[1:], len(rows)], strict=False):
        yield rows.row(start)[0].lower(), rows[start : start + 1], rows[start + 1 : end]


def _sizes(document: Document, heading: Rows) -> list[int]:
    """The number of vertices and, in a two-mode network, of those in the first mode."""
    sizes = counts(heading.row(0)[1:3]) or counts(heading.row(0)[1:2])
    if not sizes or sizes[-1] > sizes[0]:
        raise document.error("*Vertices needs the number of vertices.", heading.line(0))
    check_size(f"{document.where}, line {heading.line(0)}", nodes=sizes[0])
    return sizes


def _vertex_data(
    document: Document, rows: Rows, n: int
) -> tuple[dict[int, str], dict[int, object]]:
    nodes = node_indices(document, rows.column(0), rows.lines, n).tolist()
    if len(set(nodes)) < len(nodes):
        raise document.error("a vertex is listed twice, or an *Edges line is missing.")
    labels = dict(zip(nodes, rows.column(1).to_pylist(), strict=True))
    # networkx writes a node's attributes as pairs after its position and shape.
    cells, row_of = rows.from_column(2)
    named = np.flatnonzero(as_mask(pc.equal(cells, "weight"))[:-1]).tolist()
    return labels, {nodes[row_of[i]]: cells[i + 1].as_py() for i in named}


def _edges(document: Document, keyword: str, heading: Rows, rows: Rows, sizes: list[int]) -> _Part:
    n = sizes[0]
    if keyword == "*matrix":
        return _matrix(document, heading, rows, sizes)
    if keyword not in ("*edges", "*arcs", "*edgeslist", "*arcslist"):
        raise document.error(f"{clipped(keyword)} is no section of a network.", heading.line(0))
    related = as_mask(pc.ends_with(rows.column(0), ":"))  # `2: 1 3` is an edge of relation 2
    rows = replace(rows, firsts=rows.firsts + related, widths=rows.widths - related)
    tails = node_indices(document, rows.column(0), rows.lines, n)
    if keyword.endswith("list"):
        cells, row_of = rows.from_column(1)
        lines = rows.lines[row_of]
        return _Part(tails[row_of], node_indices(document, cells, lines, n), lines)
    third = rows.column(2)
    numeric = are_numbers(third)
    weighted = (values(document, third.filter(numeric), rows.lines[numeric]) != 1).any()
    heads = node_indices(document, rows.column(1), rows.lines, n)
    return _Part(tails, heads, rows.lines, bool(weighted))


def _matrix(document: Document, heading: Rows, rows: Rows, sizes: list[int]) -> _Part:
    height, first_column = sizes[-1], sum(sizes[1:])
    width = sizes[0] - first_column
    cells, row_of = rows.from_column(0)
    if len(cells) != height * width:
        message = f"the matrix needs {height:,} × {width:,} entries, but has {len(cells):,}."
        raise document.error(message, heading.line(0))
    entries = values(document, cells, rows.lines[row_of])
    present = np.flatnonzero(entries)
    tails, heads = np.divmod(present, max(width, 1))
    weighted = bool((entries[present] != 1).any())
    return _Part(tails, heads + first_column, rows.lines[row_of[present]], weighted)
