"""How soon the command line answers."""

import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks.harness import Ratio, report, seconds


def command_seconds(*command: str | Path) -> float:
    return seconds(lambda: subprocess.run(command, check=True, capture_output=True), repeats=10)


def measure() -> Iterator[Ratio]:
    ours = command_seconds(Path(sys.executable).with_name("ledp"), "--help")
    theirs = command_seconds(sys.executable, "-c", "import networkx")
    detail = f"{1000 * ours:.0f} ms against {1000 * theirs:.0f} ms"
    yield Ratio("ledp --help ÷ import networkx", ours / theirs, at_most=1, detail=detail)


if __name__ == "__main__":
    report(measure())
