"""Tables, in text or in a workbook: is this an edge list, an adjacency list or a matrix?"""

import re
from dataclasses import replace
from functools import partial

import numpy as np
import pyarrow.compute as pc

from ledp.errors import InputError
from ledp.graphs.formats.adjacency import is_matrix, read_adjacency_list, read_adjacency_matrix
from ledp.graphs.formats.cells import (
    all_distinct,
    are_among,
    are_digits,
    are_numbers,
    counts,
    index_labels,
)
from ledp.graphs.formats.columns import edge_header_likelihood, named_ends
from ledp.graphs.formats.cytoscape import is_sif, with_ends_apart
from ledp.graphs.formats.document import WHITESPACE, Document, Format
from ledp.graphs.formats.edge_list import read_edge_list
from ledp.graphs.formats.headers import (
    MANY_ROWS,
    NEIGHBOURS,
    Table,
    ambiguous_header,
    find_table,
    note_first_edge,
    words,
)
from ledp.graphs.formats.preamble import read_preamble
from ledp.graphs.formats.rows import Rows, are_empty, as_mask, split
from ledp.graphs.formats.separators import sample_lines, split_table
from ledp.graphs.listing import Listing

_NODE_AND_COLON = re.compile(r" *[\w.-]+ ?:(?:\s|$)|\d+:\d+(?:[, ]+\d+)*\s*$")
_NUMBERED_NEIGHBOUR = re.compile(r"(neighbou?r|friend|target|choice|alter|contact|n) \d+")


def read_text_table(document: Document) -> tuple[Listing, Format]:
    lines = sample_lines(document)
    with_colons = bool(lines) and all(map(_NODE_AND_COLON.match, lines))
    if with_colons and document.settings.format in (None, "adjacency-list"):
        bare = replace(document, data=document.data.translate(bytes.maketrans(b":,[]", b"    ")))
        return read_adjacency_list(document, split(bare)), "adjacency-list"
    return read_table(document, *split_table(document))


def read_table(document: Document, rows: Rows, separator: str | None) -> tuple[Listing, Format]:
    settings = document.settings
    layout: Format | None = None if settings.format == "xlsx" else settings.format
    if settings.columns:
        layout = "edge-list"
    if layout == "adjacency-matrix" or (layout is None and is_matrix(rows)):
        return read_adjacency_matrix(document, rows), "adjacency-matrix"
    if layout is None and not settings.header and is_sif(document, rows):
        document.notices.append("Read as SIF: a node, a kind of edge, then neighbours.")
        return read_adjacency_list(document, rows, first_neighbour=2), "adjacency-list"
    table = find_table(document, rows, partial(edge_header_likelihood, settings.columns))
    if not settings.columns:
        table = with_ends_apart(document, table)
    if table.names is None and settings.header is None and layout != "adjacency-list":
        table = Table(None, _without_sizes(document, table.rows))
    preamble = read_preamble(document, table, separator)
    if layout is None and not preamble.promises_edges:
        layout = _layout(document, table, spaced=separator == WHITESPACE)
    if layout == "adjacency-list":
        return read_adjacency_list(document, table.rows), layout
    return read_edge_list(document, table, preamble), "edge-list"


def _without_sizes(document: Document, rows: Rows) -> Rows:
    """Drop an opening `n m`, `n n m` or `n` that counts the nodes and edges below it."""
    top = [counts(row) for row in rows.top(2)]
    skipped = 2 if [len(row) for row in top] == [1, 1] else 1
    sizes, below = [size for row in top[:skipped] for size in row], rows[skipped:]
    if not sizes or len(below) == 0 or below.widths.min() < 2 or len(sizes) > 3:
        return rows
    n, m = sizes[0], sizes[-1]
    if len(sizes) > 1 and (len(below) not in (m, 2 * m) or sizes[:-1] not in ([n], [n, n])):
        return rows
    ends = below.column(0), below.column(1)
    if not all(are_digits(column).all() for column in ends):
        return rows
    highest = max(pc.max(column.cast("float64")).as_py() for column in ends)
    if len(sizes) == 1 and (all_distinct(ends[0]) or n not in (highest, highest + 1, len(below))):
        return rows
    if len(sizes) > 1 and highest > n:
        return rows
    if len(below) < MANY_ROWS and rows.widths[0] == below.widths[0]:
        if m > 1 and (n, m) == (len(index_labels(*ends)[0]), len(below)):
            raise ambiguous_header(document, rows, 0, "the numbers of nodes and edges")
        note_first_edge(document, rows, "the graph's size")
        return rows
    document.notices.append(
        f"Took {document.place(rows.line(0))} for the graph's size, not for an edge; "
        "graph.header set to false keeps it."
    )
    return below


def _layout(document: Document, table: Table, spaced: bool) -> Format:
    """An edge list may have extra columns; an adjacency list starts one row with each node."""
    rows = table.rows
    if len(rows) == 0:
        return "edge-list"
    adjacency = _lists_by_header(document, table.names, rows) if table.names else None
    if adjacency is None:
        adjacency = _lists_by_shape(document, rows, spaced)
    if not adjacency:
        return "edge-list"
    document.notices.append("Read as an adjacency list: a node, then its neighbours, on each line.")
    return "adjacency-list"


def _lists_by_header(document: Document, names: list[str], rows: Rows) -> bool | None:
    """Whether the header says that rows list neighbours; None if it leaves that open."""
    spelled = [words(name) for name in names[1:]]
    if len(spelled) > 1 and all(map(_NUMBERED_NEIGHBOUR.fullmatch, spelled)):
        return True
    if spelled and NEIGHBOURS.search(spelled[0]):
        if (listed := as_mask(pc.match_substring_regex(rows.column(1), r"[,;|]|\d \d"))).any():
            message = "one cell holds several neighbours. Give each a cell, or a row, of its own."
            raise document.error(message, rows.line(listed.argmax()))
        return len(spelled) == 1
    ragged = rows.widths.min() < rows.widths.max()
    return False if len(names) >= rows.widths.max() or (named_ends(names) and not ragged) else None


def _lists_by_shape(document: Document, rows: Rows, spaced: bool) -> bool:
    if (rows.widths == 2).all():
        return False
    widths = set(np.flatnonzero(np.bincount(rows.widths)).tolist())
    if not all_distinct(rows.column(0)):
        if len(widths) > 1:
            _check_ragged_edges(document, rows, spaced)
        return False
    if document.suffix in (".adjlist", ".adj"):
        return True
    if not _could_all_be_nodes(rows):
        return False
    if (len(widths) > 1 or len(rows) > 3) and _is_mutual(rows):
        return True
    if len(widths) == 1 or (widths == {2, 3} and _has_optional_weights(rows)):
        _check_extra_columns(document, rows)
        return False
    neighbours, _ = rows.from_column(1)
    has_a_row = are_among(neighbours, rows.column(0))
    whole_labels = not spaced or are_digits(neighbours).all() or has_a_row.mean() > 0.5
    # Rows of two cells and of three are also what an optional weight gives.
    if widths != {2, 3} and (has_a_row.all() or (len(widths) > 2 and whole_labels)):
        return True
    if 1 in widths and len(widths) == 2:
        return False  # the edge list's reader will name the short row
    raise _ambiguous_layout(document, rows)


def _could_all_be_nodes(rows: Rows) -> bool:
    """False if cells past the second are of another kind than the labels, as weights are."""
    labels, (extras, _) = rows.column(0), rows.from_column(2)
    extras = extras.filter(~are_empty(extras))
    if are_digits(labels).all():
        return bool(are_digits(extras).all())
    if pc.any(pc.starts_with(extras, "{")).as_py():  # networkx's attribute dictionaries
        return False
    return len(extras) == 0 or bool(are_numbers(labels).any() or not are_numbers(extras).all())


def _share_of_nodes(rows: Rows) -> float:
    """What share of the cells past the second are labels in the first two columns."""
    extras, _ = rows.from_column(2)
    known = are_among(extras, rows.column(0)) | are_among(extras, rows.column(1))
    return float(known.mean()) if len(known) else 0.0


def _check_ragged_edges(document: Document, rows: Rows, spaced: bool) -> None:
    """Refuse if the longer rows may hold more neighbours, or labels with spaces in them."""
    if rows.widths.max() <= 2 or not _could_all_be_nodes(rows):
        return
    torn_labels = spaced and not are_digits(rows.column(0)).all()
    if torn_labels or (len(np.unique(rows.widths)) > 2 and _share_of_nodes(rows) > 0.5):
        raise _ambiguous_layout(document, rows)


def _is_mutual(rows: Rows) -> bool:
    """Whether each neighbour's row names the node back, as weights would not do by chance."""
    neighbours, row_of = rows.from_column(1)
    own_row = pc.index_in(neighbours, rows.column(0))
    if own_row.null_count or len(own_row) == 0:
        return False
    tails, heads = row_of.astype(np.int64), own_row.to_numpy().astype(np.int64)
    arcs, reverses = np.unique(tails << 32 | heads), np.sort(heads << 32 | tails)
    return bool((tails != heads).all()) and np.array_equal(arcs, reverses)


def _has_optional_weights(rows: Rows) -> bool:
    few_integers = len(rows) < MANY_ROWS and bool(are_digits(rows.column(0)).all())
    return few_integers and _share_of_nodes(rows) == 0


def _check_extra_columns(document: Document, rows: Rows) -> None:
    """Rows that all start differently could list neighbours, unless the extras are like values."""
    if rows.widths.max() < 3:
        return
    sample = rows.top(1000)
    with_repeats = sum(len(set(row)) < len(row) for row in sample) / len(sample)
    if len(rows) < MANY_ROWS:
        like_nodes = bool(are_among(rows.from_column(1)[0], rows.column(0)).all())
    else:
        second, third = (len({row[j] for row in sample}) for j in (1, 2))
        enough = 0.9 if rows.widths[0] == 3 else 0.5
        like_nodes = 2 * third > second and _share_of_nodes(rows) >= enough
    if with_repeats < 0.1 and like_nodes:
        raise _ambiguous_layout(document, rows)
    document.notices.append(
        "Read as an edge list; if each line is a node and its neighbours, "
        "set graph.format to adjacency-list."
    )


def _ambiguous_layout(document: Document, rows: Rows) -> InputError:
    row = int((rows.widths > 2).argmax())
    return document.error(
        f"these {rows.widths[row]} cells could be a node and its neighbours, or an edge with extra "
        "columns. Set graph.format to adjacency-list or edge-list; set graph.columns if the ends "
        "are not the first two; put a label that has the separator in it in quotes.",
        rows.line(row),
    )
