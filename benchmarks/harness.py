"""Timing, peak memory and the printing of a ratio beside its target."""

import multiprocessing
import os
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")

DATA = Path(os.environ.get("LEDP_DATA", Path(__file__).parents[2] / "shared" / "data"))


@dataclass(frozen=True)
class Ratio:
    """A measurement and its target. A value of None means that it could not be measured."""

    name: str
    value: float | None
    at_most: float | None = None
    at_least: float | None = None
    detail: str = ""

    @property
    def missed(self) -> bool:
        if self.value is None:
            return False
        too_high = self.at_most is not None and self.value > self.at_most
        return too_high or (self.at_least is not None and self.value < self.at_least)


def real_graph_file(name: str) -> Path | None:
    path = DATA / "graphs" / name
    return path if path.exists() else None


def skipped(name: str) -> Ratio:
    return Ratio(name, None, detail="needs the real graphs: set LEDP_DATA")


def seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The best of a few runs, which also leaves out compilation."""
    best = float("inf")
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        best = min(best, time.perf_counter() - start)
    return best


def alone(work: Callable[..., T], *args: object) -> tuple[T, float]:
    """Call a top-level function in a new process: its result and that process's peak GB."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_with_peak, work, *args).result()


def _with_peak(work: Callable[..., T], *args: object) -> tuple[T, float]:
    result = work(*args)
    # getrusage would also count the parent's memory at the time of the fork.
    status = Path("/proc/self/status")
    if not status.exists():
        return result, float("nan")
    return result, int(status.read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e9


def report(ratios: Iterable[Ratio]) -> int:
    """Print each ratio as it comes, and return how many missed their target."""
    misses = 0
    for ratio in ratios:
        misses += ratio.missed
        if ratio.value is None:
            print(f"skip  {ratio.name}: {ratio.detail}", flush=True)
            continue
        bounds = {"≥": ratio.at_least, "≤": ratio.at_most}
        target = " ".join(
            f"{sign} {bound:.3g}" for sign, bound in bounds.items() if bound is not None
        )
        mark = "MISS" if ratio.missed else "ok  " if target else "    "
        print(f"{mark}  {ratio.value:8.3g}  {target:8}  {ratio.name}  {ratio.detail}", flush=True)
    return misses
