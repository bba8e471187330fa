from pathlib import Path

import pytest
from rich.console import Console

from ledp.cli import terminal
from support.cli import ledp

EXAMPLES = Path(__file__).parents[2] / "transcripts" / "examples"


def printed(monkeypatch, width, *arguments):
    monkeypatch.setattr(terminal, "console", lambda stderr=False: Console(width=width))
    return ledp(*arguments).out


@pytest.mark.parametrize(
    "arguments",
    [
        ["audit", EXAMPLES / "central"],
        ["audit", EXAMPLES / "local", "--graph", "karate", "--edge", 0, 1],
        ["show", EXAMPLES / "refused"],
        ["protocols"],
    ],
)
def test_a_table_in_80_columns_splits_no_word(monkeypatch, arguments):
    wide, narrow = (printed(monkeypatch, width, *arguments) for width in (200, 80))
    assert "─" * 81 in wide
    assert "─" * 81 not in narrow
    assert sorted(narrow.replace("─", "").split()) == sorted(wide.replace("─", "").split())
