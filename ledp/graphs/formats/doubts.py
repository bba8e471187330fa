"""Signs that an edge list was read as something its author did not mean."""

import re
import unicodedata
from itertools import combinations

import numpy as np
import pyarrow.compute as pc

from ledp.arrays import Ints
from ledp.errors import clipped
from ledp.graphs.formats.cells import are_among
from ledp.graphs.formats.document import Document
from ledp.graphs.formats.headers import MANY_ROWS, Table, ambiguous_header, note_first_edge
from ledp.graphs.formats.preamble import Preamble
from ledp.graphs.formats.rows import Rows
from ledp.graphs.labels import as_text
from ledp.graphs.listing import Listing

# What a wrong separator leaves: "1," "(1" "2)" "[1, 2]" "1,2,3".
_FRAGMENT = re.compile(r".+[,;]|[(\[{][^)\]}]*|[^(\[{]*[)\]}]|\[.*,.*\]|\d+(?:[,;| ]+\d+)+")
# What a spreadsheet leaves among integers: a gap, a sum, or a number it has dressed up.
_NO_INTEGER = re.compile(
    r"n/?a|nan|null|none|-?inf|[-?.]|#[a-z/0]+[!?]?|(grand )?total:?|sum"
    r"|\d{1,3}([., ']\d{3})+|\d([.,]\d+)?e\+\d+",
    re.IGNORECASE,
)


def check_choice_of_columns(
    document: Document, table: Table, listing: Listing, ends: tuple[int, int]
) -> None:
    """Refuse if the first two columns look like no pair of ends, while two others do."""
    rows, names = table.rows, table.names
    width = min(int(rows.widths.min()), 8)
    is_walk = len(rows) >= MANY_ROWS and np.array_equal(listing.heads[:-1], listing.tails[1:])
    if width < 3 or is_walk:
        return
    numbers_rows = (
        len(rows) >= (4 if names else MANY_ROWS) and np.bincount(listing.tails).max() == 1
    )
    if _overlap(listing.tails, listing.heads) > 0.1 and (
        document.settings.format or not numbers_rows
    ):
        return
    distinct = [pc.unique(rows.column(j)) for j in range(width)]
    for pair in reversed(list(combinations(range(width), 2))):
        one, other = (distinct[j] for j in pair)
        shared = int(are_among(one, other).sum())
        # A few small integers in common may be weights that happen to be labels too.
        enough = 2 if names or not isinstance(listing.names, np.ndarray) else 11
        if pair != ends and shared >= max(enough, len(one) / 3, len(other) / 3):
            raise document.error(
                f"columns {pair[0] + 1} and {pair[1] + 1} look more like the ends of edges than "
                f"{ends[0] + 1} and {ends[1] + 1} do. Set graph.columns to the two that are."
            )


def check_numeric_header(document: Document, table: Table, listing: Listing) -> None:
    """Say so if the first edge may be pandas's column numbers, or an `n m` whose m is wrong."""
    rows = table.rows
    if table.names is not None or document.settings.header is not None or len(rows) < MANY_ROWS:
        return
    n, m = (int(listing.names[ends[0]]) for ends in (listing.tails, listing.heads))
    if m > n + 1 and np.count_nonzero(np.asarray(listing.names) > n) == 1:
        note_first_edge(document, rows, "the graph's size")
    elif document.data.startswith((b"0,1\n", b"0,1,2\n")):
        note_first_edge(document, rows, "a header of column numbers")


def _overlap(tails: Ints, heads: Ints) -> float:
    size = max(tails.max(), heads.max()) + 1
    is_tail, is_head = (np.bincount(end, minlength=size) > 0 for end in (tails, heads))
    return float((is_tail & is_head).sum() / min(is_tail.sum(), is_head.sum()))


def check_text_labels(document: Document, table: Table, listing: Listing) -> None:
    """Look for signs that what was taken for a label is something else."""
    rows, labels, settings = table.rows, as_text(listing.names), document.settings
    _check_for_fragments(document, rows, listing)
    odd = [label for label in labels if not (label.lstrip("+-").isdecimal() and label.isascii())]
    if not odd:
        return
    integers, found_on = len(labels) - len(odd), _lines_with(odd[0], rows, listing)
    unheaded = table.names is None and settings.header is None
    if len(labels) > 10 and all(map(_NO_INTEGER.fullmatch, odd)) and not settings.columns:
        raise document.error(
            f"{clipped(odd[0])} looks like a gap, a total or a formatted integer. Mend the line "
            "or, if it is a label, confirm the reading with graph.columns.",
            found_on[0],
        )
    if unheaded and len(odd) == 1 and integers > 3 and found_on == [rows.line(0)]:
        raise ambiguous_header(document, rows, 0, "a title")
    if integers >= 4 * len(odd):
        document.notices.append(
            f"Labels are text, since {clipped(odd[0], 40)} on {document.place(found_on[0])} "
            "is not an integer as most are."
        )
    elif unheaded:
        _check_first_edge(document, rows, listing)
    _note_twins(document, odd)


def _lines_with(label: str, rows: Rows, listing: Listing) -> list[int]:
    """The first two lines that name it."""
    node = as_text(listing.names).index(label)
    return list(map(int, rows.lines[(listing.tails == node) | (listing.heads == node)][:2]))


def _check_for_fragments(document: Document, rows: Rows, listing: Listing) -> None:
    labels, settings = as_text(listing.names), document.settings
    if torn := next((label for label in labels if "\n" in label), None):
        line = _lines_with(torn, rows, listing)[0]
        raise document.error("a label runs over several lines. Check its quotes.", line)
    fragments = list(filter(_FRAGMENT.fullmatch, labels[:5000]))
    if 4 * len(fragments) >= len(labels[:5000]) and not (settings.separator or settings.columns):
        raise document.error(
            f"{clipped(fragments[0])} does not look like one whole label. "
            "Set graph.separator, or confirm the reading with graph.columns.",
            _lines_with(fragments[0], rows, listing)[0],
        )


def _note_twins(document: Document, labels: list[str]) -> None:
    seen: dict[str, str] = {}
    for label in labels:
        twin = seen.setdefault(unicodedata.normalize("NFKC", label).casefold().rstrip("."), label)
        if twin != label:
            document.notices.append(
                f"Labels that differ as little as {clipped(twin, 40)} and {clipped(label, 40)} "
                "are still different nodes."
            )
            return


def _check_first_edge(document: Document, rows: Rows, listing: Listing) -> None:
    """A header in unknown words would be an edge that touches no other."""
    degrees = np.bincount(np.append(listing.tails, listing.heads))
    alone = (degrees[listing.tails] == 1) & (degrees[listing.heads] == 1)
    if not alone[0] or len(alone) == 1:
        return
    if len(alone) >= 10 and alone[1:].mean() < 0.02:
        raise ambiguous_header(document, rows, 0, "a header")
    note_first_edge(document, rows, "a header")


def compare_sizes(document: Document, listing: Listing, preamble: Preamble) -> None:
    nodes, edges = len(listing.names), len(listing.tails)
    if preamble.edges is not None and 2 * edges != preamble.edges > edges:
        document.notices.append(
            f"The file announces {preamble.edges:,} edges but lists {edges:,}: it may be cut short."
        )
    elif preamble.nodes is not None and preamble.nodes > nodes:
        document.notices.append(
            f"The file announces {preamble.nodes:,} nodes but its edges name only {nodes:,}."
        )
