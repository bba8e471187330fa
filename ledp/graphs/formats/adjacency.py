"""Adjacency lists and adjacency matrices: a row for each node."""

from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from ledp.arrays import Floats, Ints
from ledp.graphs.formats.cells import (
    are_among,
    are_numbers,
    index_labels,
    is_number,
    values,
)
from ledp.graphs.formats.document import Document
from ledp.graphs.formats.rows import Rows, are_empty, as_mask
from ledp.graphs.labels import Names
from ledp.graphs.listing import Listing


def read_adjacency_list(document: Document, rows: Rows, first_neighbour: int = 1) -> Listing:
    owners, (neighbours, row_of) = rows.column(0), rows.from_column(first_neighbour)
    if (missing := are_empty(owners)).any():
        raise document.error("the row starts with no node.", rows.line(missing.argmax()))
    filled = ~are_empty(neighbours)
    names, (owner, heads) = index_labels(owners, neighbours.filter(filled))
    lines = rows.lines[row_of[filled]]
    return Listing(
        names,
        owner[row_of[filled]],
        heads,
        lists_nodes=len(np.unique(owner)) == len(names),
        place_of_edge=lambda edge: document.place(lines[edge]),
    )


def is_matrix(rows: Rows) -> bool:
    """Whether the rows are a square of numbers that no one would mean as a list."""
    body, labels = _square(rows)
    if body is None or len(body) < (2 if labels else 3):
        return False
    cells, _ = body.from_column(0)
    if labels:
        return bool((are_numbers(cells) | are_empty(cells)).all())
    if not are_numbers(cells).all():
        return False
    # No list of edges or neighbours is this full of zeros.
    zeros = as_mask(pc.match_substring_regex(cells, r"^0([.,]0*)?(e\+0+)?$"))
    side = len(body)
    if side == 3:  # three weighted edges can have zeros there by chance
        first, second, third = body.top(3)
        zeros &= (first[1], first[2], second[2]) == (second[0], third[0], third[1])
    binary = are_among(cells, ["0", "1"]).all()
    return bool(binary or zeros[:: side + 1].all() or (side > 4 and zeros.mean() > 0.5))


def read_adjacency_matrix(document: Document, rows: Rows) -> Listing:
    body, labels = _square(rows)
    if body is None:
        raise document.error(
            "an adjacency matrix is square, with the same labels along the top and down the side "
            "if it has labels."
        )
    cells, row_of = body.from_column(0)
    column_of = np.arange(len(cells)) - (np.cumsum(body.widths) - body.widths)[row_of]
    filled = ~are_empty(cells)
    entries = values(document, cells.filter(filled), body.lines[row_of[filled]])
    names: Names = labels or np.arange(len(body))
    document.notices.append("Read as an adjacency matrix.")
    lines = body.lines[row_of[filled]]
    return list_entries(document, names, row_of[filled], column_of[filled], entries, lines)


def list_entries(
    document: Document, names: Names, tails: Ints, heads: Ints, entries: Floats, lines: Ints
) -> Listing:
    """A matrix's entries as arcs. One that is 0 is no arc."""
    present = (entries != 0) & ~np.isnan(entries)
    lines = lines[present]
    return Listing(
        names,
        tails[present],
        heads[present],
        directed=True,
        has_edge_weights=bool((entries[present] != 1).any()),
        place_of_edge=lambda edge: document.place(lines[edge]),
    )


def _square(rows: Rows) -> tuple[Rows | None, list[str]]:
    """The square's cells without its labels, if the rows are one; and those labels."""
    count = len(rows)
    if count == 0 or rows.widths[0] not in (count - 1, count):
        return None, []
    top, below = rows.row(0, count), rows[1:]
    labels = top[-len(below) :]
    distinct = len(set(labels)) == len(labels)
    if distinct and below.column(0).to_pylist() == labels:
        cornered = len(top) == count and not is_number(top[0]) and below.widths.max() <= count
        if cornered or (len(top) < count and (below.widths == count).all()):
            return replace(below, firsts=below.firsts + 1, widths=below.widths - 1), labels
    if (rows.widths == count).all():
        return rows, []
    # Labels along the top alone could as well head an edge list, so the diagonal must be 0.
    if distinct and count > 3 and (rows.widths == count - 1).all():
        diagonal = rows.cells.take(below.firsts + np.arange(len(below)))
        if are_among(diagonal, ["0", "0.0"]).all():
            return below, labels
    return None, []
