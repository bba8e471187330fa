"""Printing. Whatever a file or a user supplied is shown as text, never obeyed as markup."""

import re
import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from ledp.progress import Advance

if TYPE_CHECKING:
    from rich.console import Console
    from rich.progress import Progress

_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")
VERDICT_STYLES = {"pass": "bold green", "fail": "bold red", "undetermined": "bold yellow"}


def plain(text: object) -> str:
    """With the characters that a terminal would act on spelled out."""
    return _CONTROLS.sub(lambda match: match[0].encode("unicode_escape").decode(), str(text))


def console(stderr: bool = False) -> "Console":
    from rich.console import Console

    is_terminal = (sys.stderr if stderr else sys.stdout).isatty()
    width = None if is_terminal else 200
    return Console(stderr=stderr, width=width, markup=False, emoji=False, highlight=False)


def say(text: str = "", style: str | None = None) -> None:
    console().print(plain(text), style=style, soft_wrap=True)


def notice(text: str) -> None:
    """An aside, on standard error."""
    console(stderr=True).print(plain(text), style="dim", soft_wrap=True)


def as_json(value: Any) -> bytes:
    """With the characters that a terminal would act on escaped."""
    import orjson

    text = orjson.dumps(value, option=orjson.OPT_SERIALIZE_NUMPY).decode()
    return _CONTROLS.sub(lambda match: f"\\u{ord(match[0]):04x}", text).encode()


def print_json(value: Any) -> None:
    sys.stdout.flush()
    sys.stdout.buffer.write(as_json(value) + b"\n")
    sys.stdout.flush()


def print_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """A heading that starts with ">" is of a right-aligned column."""
    from rich import box
    from rich.table import Table

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for heading in headings:
        justify: Any = "right" if heading.startswith(">") else "left"
        table.add_column(plain(heading.removeprefix(">")), justify=justify, overflow="fold")
    for row in rows:
        table.add_row(*("" if cell is None else plain(cell) for cell in row))
    console().print(table)


def print_facts(facts: Iterable[tuple[str, object]]) -> None:
    """Names and values, one pair to a line."""
    from rich.text import Text

    facts = list(facts)
    width = max(len(name) for name, _ in facts) + 2
    for name, value in facts:
        line = Text.assemble((name.ljust(width), "bold"), plain(value))
        line.highlight_regex(r"^Audit +(?P<green>pass)|^Audit +(?P<red>fail)")
        console().print(line, soft_wrap=True)


def abridged(rows: Sequence[Sequence[object]], everything: bool) -> Sequence[Sequence[object]]:
    """The start and the end of a long table."""
    if everything or len(rows) <= 50:
        return rows
    return [*rows[:30], ["…", f"{len(rows) - 40:,} more (--all)"], *rows[-10:]]


def listed(items: Sequence[object], most: int = 12, total: int | None = None) -> str:
    """The first few of a list, which has `total` items if `items` is only its start."""
    shown, more = ", ".join(map(str, items[:most])), (total or len(items)) - most
    return f"{shown} and {more:,} more" if more > 0 else shown


class ProgressDisplay:
    """Bars on a terminal. Into a file or a pipe, a line now and then."""

    SECONDS_BETWEEN_LINES = 10

    def __init__(self) -> None:
        self._bars: Progress | None = None
        self._interrupted = False

    def interrupt(self, *signal_and_frame: object) -> None:
        """Ctrl-C. Compiled code can swallow the exception, so the next step raises it again."""
        self._interrupted = True
        raise KeyboardInterrupt

    @contextmanager
    def __call__(self, description: str, total: int | None) -> Iterator[Advance]:
        def advance(steps: int) -> None:
            if self._interrupted:
                self._interrupted = False
                raise KeyboardInterrupt
            show(steps)

        if sys.stderr.isatty():
            with self._bar(description, total) as show:
                yield advance
        else:
            show = self._lines(description, total)
            yield advance

    @contextmanager
    def _bar(self, description: str, total: int | None) -> Iterator[Advance]:
        from rich.progress import Progress, TimeElapsedColumn

        columns = (*Progress.get_default_columns()[:3], TimeElapsedColumn())
        bars = self._bars or Progress(*columns, console=console(stderr=True), transient=True)
        self._bars = bars
        task = bars.add_task(plain(description).replace("[", "\\["), total=total)
        bars.start()
        try:
            yield lambda steps: bars.advance(task, steps)
        finally:
            bars.remove_task(task)
            if not bars.tasks:
                bars.stop()
                self._bars = None

    def _lines(self, description: str, total: int | None) -> Advance:
        done, printed_at = 0, time.monotonic()

        def advance(steps: int) -> None:
            nonlocal done, printed_at
            done += steps
            if time.monotonic() - printed_at > self.SECONDS_BETWEEN_LINES:
                printed_at = time.monotonic()
                notice(
                    f"{description}: {done / total:.0%}" if total else f"{description}: {done:,}"
                )

        return advance
