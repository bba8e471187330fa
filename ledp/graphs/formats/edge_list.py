"""Edge lists: a row for each edge."""

import re
from dataclasses import replace
from itertools import combinations

import numpy as np
import pyarrow.compute as pc

from ledp.arrays import Bools, Ints
from ledp.errors import clipped
from ledp.graphs.formats import columns
from ledp.graphs.formats.cells import are_among, are_digits, are_empty, are_numbers, index_labels
from ledp.graphs.formats.document import Document
from ledp.graphs.formats.headers import Table, ambiguous_header, words
from ledp.graphs.formats.preamble import Preamble
from ledp.graphs.formats.rows import Cells, Rows
from ledp.graphs.listing import Listing

_ARROWS = ["->", "--", "-", "<->", "=>", "→"]
# What a wrong separator leaves: "1," "(1" "2)" "[1, 2]" "1,2,3".
_FRAGMENT = re.compile(r".+[,;]|[(\[{][^)\]}]*|[^(\[{]*[)\]}]|\[.*,.*\]|\d+(?:[,;| ]+\d+)+")


def read_edge_list(document: Document, table: Table, preamble: Preamble) -> Listing:
    rows, names = table.rows, table.names or preamble.names
    if len(rows) == 0:
        return Listing([], np.empty(0, np.int32), np.empty(0, np.int32), lists_nodes=False)
    width = int(rows.widths.max())
    known = columns.stated_ends(document, names, width) or columns.named_ends(names or [])
    ends = known or _first_two(rows, table.names)
    _check_widths(document, table, ends)
    labels, (tails, heads) = index_labels(*(_end_column(document, rows, j) for j in ends))
    extras = [j for j in range(width) if j not in ends and _is_used(rows, j)]
    if table.names:
        extras = [j for j in extras if j >= len(table.names) or table.names[j]]
    kinds = _edge_kinds(rows, names or [])
    weighted = _has_weights(rows, table.names, extras)
    lines = rows.lines
    listing = Listing(
        labels,
        tails,
        heads,
        directed=preamble.directed if kinds is None else kinds,
        lists_nodes=False,
        has_edge_weights=weighted,
        ignored_columns=len(extras) - weighted - (kinds is not None and bool(extras)),
        place_of_edge=lambda edge: document.place(lines[edge]),
    )
    if preamble.bipartite:
        return _with_sides_apart(document, listing, preamble)
    if not known:
        _check_choice_of_columns(document, rows, listing, ends)
    if not isinstance(labels, np.ndarray):
        _check_text_labels(document, table, listing)
    _compare_sizes(document, listing, preamble)
    return listing


def _is_used(rows: Rows, column: int) -> bool:
    return column > 20 or not are_empty(rows[:1000].column(column)).all()


def _first_two(rows: Rows, names: list[str] | None) -> tuple[int, int]:
    """The first two columns that are not margins, row numbers or arrows."""
    usable = columns.data_columns(names) if names else range(min(20, int(rows.widths.max())))
    filled = [j for j in usable if not are_among(rows[:1000].column(j), ["", *_ARROWS]).all()]
    return (filled[0], filled[1]) if len(filled) > 1 else (0, 1)


def _check_widths(document: Document, table: Table, ends: tuple[int, int]) -> None:
    """A row longer than its header has a separator inside a cell, which shifts what follows."""
    rows, settings = table.rows, document.settings
    if not table.names or settings.format == "edge-list" or settings.columns:
        return
    longer = rows.widths > len(table.names)
    if longer.any() and not all(are_digits(rows.column(j)).all() for j in ends):
        row = int(longer.argmax())
        raise document.error(
            f"{rows.widths[row]} cells are under a header of {len(table.names)}. Put quotes round "
            "a label that has the separator in it, or set graph.columns to ignore the rest.",
            rows.line(row),
        )


def _end_column(document: Document, rows: Rows, column: int) -> Cells:
    cells = rows.column(column)
    missing = are_empty(cells)
    if missing.any():
        row = int(missing.argmax())
        raise document.error(
            f"an edge needs two nodes, but {clipped(' '.join(rows.row(row)))} has none in column "
            f"{column + 1}. Mend the line, or set graph.separator or graph.columns; if it is a "
            "node with no edge, set graph.format to adjacency-list.",
            rows.line(row),
        )
    return cells


def _edge_kinds(rows: Rows, names: list[str]) -> Bools | None:
    """Which edges are directed, by Gephi's Type column."""
    spelled = [words(name) for name in names]
    if "type" not in spelled:
        return None
    kinds = pc.ascii_lower(rows.column(spelled.index("type")))
    if not are_among(kinds, ["directed", "undirected", "mutual"]).all():
        return None
    return are_among(kinds, ["directed"])


def _has_weights(rows: Rows, names: list[str] | None, extras: list[int]) -> bool:
    if names:
        return any(columns.is_weight(names[j]) for j in extras if j < len(names))
    return bool(extras and are_numbers(rows[:1000].column(extras[0])).any())


def _with_sides_apart(document: Document, listing: Listing, preamble: Preamble) -> Listing:
    """KONECT numbers each side of a bipartite graph from 1, so equal numbers are not one node."""
    if not isinstance(listing.names, np.ndarray):
        return listing
    left, right = listing.names[listing.tails], listing.names[listing.heads]
    shift = max(preamble.nodes or 0, int(left.max())) + int(right.min() == 0)
    names, ends = np.unique(np.append(left, right + shift), return_inverse=True)
    document.notices.append(
        f"The graph is bipartite: node k of the second column is labelled {shift} + k."
    )
    return replace(listing, names=names, tails=ends[: len(left)], heads=ends[len(left) :])


def _check_choice_of_columns(
    document: Document, rows: Rows, listing: Listing, ends: tuple[int, int]
) -> None:
    """Refuse if the chosen columns share hardly a label, while two others share many."""
    width = min(int(rows.widths.min()), 8)
    if width < 3 or _overlap(listing.tails, listing.heads) > 0.1:
        return
    distinct = [pc.unique(rows.column(j)) for j in range(width)]
    for pair in combinations(range(width), 2):
        one, other = (distinct[j] for j in pair)
        shared = int(are_among(one, other).sum())
        if pair != ends and shared > 1 and 3 * shared >= max(len(one), len(other)):
            raise document.error(
                f"columns {ends[0] + 1} and {ends[1] + 1} have few labels in common, unlike "
                f"{pair[0] + 1} and {pair[1] + 1}. Set graph.columns to the two that hold the ends."
            )


def _overlap(tails: Ints, heads: Ints) -> float:
    size = max(tails.max(), heads.max()) + 1
    is_tail, is_head = (np.bincount(end, minlength=size) > 0 for end in (tails, heads))
    return float((is_tail & is_head).sum() / min(is_tail.sum(), is_head.sum()))


def _check_text_labels(document: Document, table: Table, listing: Listing) -> None:
    """Look for signs that what was taken for a label is something else."""
    labels, settings = list(map(str, listing.names)), document.settings

    def first_line(node: int) -> int:
        return table.rows.line(((listing.tails == node) | (listing.heads == node)).argmax())

    torn = [node for node, label in enumerate(labels) if "\n" in label]
    if torn:
        message = "a label runs over several lines. Check the quotes here."
        raise document.error(message, first_line(torn[0]))
    fragments = [node for node, label in enumerate(labels[:5000]) if _FRAGMENT.fullmatch(label)]
    if 4 * len(fragments) >= len(labels[:5000]) and not (settings.separator or settings.columns):
        raise document.error(
            f"{clipped(labels[fragments[0]])} does not look like one whole label. "
            "Set graph.separator, or confirm the reading with graph.columns.",
            first_line(fragments[0]),
        )
    odd = [node for node, label in enumerate(labels) if not label.lstrip("+-").isdecimal()]
    if odd and 5 * len(odd) <= len(labels):
        document.notices.append(
            f"Labels are text, since {clipped(labels[odd[0]], 40)} on "
            f"{document.place(first_line(odd[0]))} is not an integer as most are."
        )
    elif odd and table.names is None and settings.header is None:
        _check_first_edge(document, table.rows, listing)


def _check_first_edge(document: Document, rows: Rows, listing: Listing) -> None:
    """A header in unknown words would be an edge that touches no other."""
    degrees = np.bincount(np.append(listing.tails, listing.heads))
    alone = (degrees[listing.tails] == 1) & (degrees[listing.heads] == 1)
    if not alone[0] or len(alone) == 1:
        return
    if len(alone) >= 10 and alone[1:].mean() < 0.02:
        raise ambiguous_header(document, rows, 0, "a header")
    document.notices.append(
        f"Took {clipped(' '.join(rows.row(0)), 40)} for an edge; "
        "if it is a header, set graph.header."
    )


def _compare_sizes(document: Document, listing: Listing, preamble: Preamble) -> None:
    nodes, edges = len(listing.names), len(listing.tails)
    if preamble.edges is not None and 2 * edges != preamble.edges > edges:
        document.notices.append(
            f"The file announces {preamble.edges:,} edges but lists {edges:,}: it may be cut short."
        )
    elif preamble.nodes is not None and preamble.nodes > nodes:
        document.notices.append(
            f"The file announces {preamble.nodes:,} nodes but its edges name only {nodes:,}."
        )
