"""`python -m benchmarks speed` or `accuracy`: every such benchmark, each in a new process."""

import subprocess
import sys
from pathlib import Path

NOT_BENCHMARKS = {"__init__", "__main__", "harness"}


def main(sort: str) -> int:
    names = sorted({path.stem for path in Path(__file__).parent.glob("*.py")} - NOT_BENCHMARKS)
    crashed = False
    for name in names:
        if name.startswith("accuracy") == (sort == "accuracy"):
            print(f"\n{name}", flush=True)
            crashed |= subprocess.run([sys.executable, "-m", f"benchmarks.{name}"]).returncode != 0
    return crashed


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:] or ["speed"]))
