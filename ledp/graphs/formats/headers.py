"""Where a table's data begins: under a title, under a header, or on its first line."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from ledp.errors import InputError, clipped
from ledp.graphs.formats.cells import all_distinct, are_among, is_number
from ledp.graphs.formats.document import Document
from ledp.graphs.formats.rows import Rows
from ledp.graphs.listing import counted

_MOST_TITLE_ROWS = 30
_NOUNS = re.compile(
    r"\b(id|name|label|node|vertex|user|person|people|friend|member|author|actor|character|gene"
    r"|protein|item|page|paper|account|student|employee|city|country|airport|word|entity)s?\b"
)


class Likelihood(IntEnum):
    """How surely a row's words make it a header."""

    NONE = 0
    UNLESS_LIKE_DATA = 1
    SURE = 2


@dataclass(frozen=True, eq=False)
class Table:
    names: list[str] | None
    rows: Rows


def words(name: str) -> str:
    """A column's name in lower case, with a space between its words: FromNodeId, id_1."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Za-z])(?=\d)", " ", name)
    return " ".join(re.findall(r"[^\W_]+", spaced.casefold()))


def names_a_thing(name: str) -> bool:
    return _NOUNS.search(words(name)) is not None


def find_table(
    document: Document, rows: Rows, likelihood: Callable[[list[str]], Likelihood]
) -> Table:
    """Split off the title and the header. Whatever rests on a guess leaves a notice."""
    top = rows.top(4 * _MOST_TITLE_ROWS)
    if not top:
        return Table(None, rows)
    stated = document.settings.header
    header = None if stated is False else _header_by_words(rows, top, likelihood, bool(stated))
    start = _rows_unlike_data(rows, top) if header is None else header + 1
    if header is None and start and _fits(top[start - 1], top[start:]):
        if stated is None:
            _announce_guess(document, rows, top, start - 1)
        header = start - 1
    if stated is False and header is not None:
        header, start = None, next(i for i in range(start) if _fits(top[i], top[start:]))
    if stated and header is None:
        header, start = max(start - 1, 0), max(start, 1)
    if title := start if header is None else header:
        document.notices.append(
            f"Skipped {counted(title, 'line')} of title, starting {clipped(' '.join(top[0]), 40)}."
        )
    if header is None:
        return Table(None, rows[start:])
    return _under_header(top[header], rows[start:])


def ambiguous_header(document: Document, rows: Rows, row: int, kind: str) -> InputError:
    return document.error(
        f"{clipped(' '.join(rows.row(row)))} could be {kind} or data. "
        "Set graph.header to true to skip it, or to false to keep it.",
        rows.line(row),
    )


def _header_by_words(
    rows: Rows, top: list[list[str]], likelihood: Callable[[list[str]], Likelihood], stated: bool
) -> int | None:
    body = top[len(top) // 2 :]
    usual_width = Counter(map(len, body)).most_common(1)[0][0]
    found = []
    for i, row in enumerate(top[:_MOST_TITLE_ROWS]):
        chance = likelihood(row[: max(map(len, body))])
        sure = stated or (chance is Likelihood.SURE and not _follows_data(rows, top, i))
        if chance and (sure or not _like_data(rows, top, i)):
            found.append(i)
        elif len(row) > 1 and all(map(is_number, row)) and len(row) == usual_width:
            break
    # A title can have a header's words in it, but seldom its width.
    return min(found, key=lambda i: len(top[i]) != usual_width, default=None)


def _follows_data(rows: Rows, top: list[list[str]], row: int) -> bool:
    return any(len(top[i]) == len(top[row]) and _recurs(rows, top, i) for i in range(row))


def _like_data(rows: Rows, top: list[list[str]], row: int) -> bool:
    """Whether the row's cells recur, or are built like others: n1 among n7, or u among a and b."""

    def shape(cell: str) -> str:
        return "a" if len(cell) == 1 and cell.isalpha() else re.sub(r"\d+", "0", cell)

    others = [other for other in top if other != top[row]]
    shapes = {shape(cell) for other in others for cell in other[:2]}
    alike = any(shape(cell) in shapes for cell in top[row][:2] if cell)
    return not top[row + 1 :] or alike or _recurs(rows, top, row) or _follows_data(rows, top, row)


def _recurs(rows: Rows, top: list[list[str]], row: int) -> bool:
    """Whether a word that begins this row also begins a different one, as labels do."""
    cells = [cell for cell in top[row][:2] if cell and not is_number(cell)]
    if not cells:
        return False
    first, second = rows.column(0), rows.column(1)
    same = are_among(first, top[row][:1]) & are_among(second, top[row][1:2] or [""])
    return bool(((are_among(first, cells) | are_among(second, cells)) & ~same).any())


def _rows_unlike_data(rows: Rows, top: list[list[str]]) -> int:
    """How many leading rows have words where the rest have numbers, or are a lone phrase."""
    body = top[len(top) // 2 :]
    widths = set(map(len, body))
    numeric = [
        j for j in range(min(widths)) if all(is_number(row[j]) or not row[j] for row in body)
    ]
    numeric = [j for j in numeric if any(row[j] for row in body)]

    def is_data(row: list[str]) -> bool:
        if not numeric or (numeric[0] >= 2 and 1 < len(row) <= numeric[0]):
            return len(row) > 1 or is_number(row[0]) or not _is_title(rows, row[0])
        if len(row) in widths:
            return any(is_number(row[j]) for j in numeric)
        return all(j >= len(row) or is_number(row[j]) for j in numeric[:2]) and any(
            map(is_number, row)
        )

    count = next((i for i, row in enumerate(top[:_MOST_TITLE_ROWS]) if is_data(row)), 0)
    return next((i for i in range(count) if _recurs(rows, top, i)), count)


def _is_title(rows: Rows, cell: str) -> bool:
    """Whether a lone first cell is no isolated node, as an adjacency list would have."""
    start = int((rows.widths > 1).argmax())
    below = rows[start:]
    return bool((below.widths > 1).all()) and (" " in cell or not all_distinct(below.column(0)))


def _fits(row: list[str], body: list[list[str]]) -> bool:
    return len(row) in set(map(len, body))


def _announce_guess(document: Document, rows: Rows, top: list[list[str]], row: int) -> None:
    if len(top[row]) > 1 and len(top) - row <= 2:
        raise ambiguous_header(document, rows, row, "a header")
    document.notices.append(
        f"Took {clipped(' '.join(top[row]), 40)} on {document.place(rows.line(row))} "
        "for a header, not for data."
    )


def _under_header(names: list[str], rows: Rows) -> Table:
    # Files joined end to end repeat their header.
    repeated = rows.widths == len(names)
    for j, name in enumerate(names):
        if repeated.any():
            repeated &= are_among(rows.column(j), [name])
    if repeated.any():
        rows = rows[~repeated]
    # R writes row names with no heading above them.
    if len(rows) and np.all(rows.widths == len(names) + 1):
        if rows.column(0).to_pylist() == list(map(str, range(1, len(rows) + 1))) and len(rows) > 2:
            names = ["", *names]
    return Table(names, rows)
