"""Scores of Nguyen and Vullikanti's protocols, in both presets, every run audited.

mr-dense-dp is left out: seed for seed, it returns what phase-dense-dp returns.
"""

import tempfile
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from statistics import fmean

from benchmarks.accuracy_local import GRAPHS, SEEDS, available, listed, problem
from benchmarks.harness import Ratio, report, skipped
from ledp.experiments.runs import execute
from ledp.experiments.scenario import Settings

SIX = "the six graphs"
PROTOCOLS = "seq-dense-dp", "par-dense-dp", "phase-dense-dp"
TARGETS = {("seq-dense-dp", "practical", 1): 0.60, ("seq-dense-dp", "practical", 4): 0.90}


def measure() -> Iterator[Ratio]:
    for protocol, preset, epsilon in product(PROTOCOLS, ["practical", "paper"], [1, 4]):
        name = f"{protocol} ({preset}) on {SIX} at ε = {epsilon}"
        if not available(SIX):
            yield skipped(name)
            continue
        each = [fmean(scores(protocol, preset, file, epsilon)) for file in GRAPHS[SIX]]
        target = TARGETS.get((protocol, preset, epsilon), 0)
        yield Ratio(name, fmean(each), at_least=target, detail=listed(each))


def scores(protocol: str, preset: str, file: str, epsilon: float) -> Iterator[float]:
    graph, truth = problem(PROTOCOLS[0], file)
    chosen, privacy = {"name": protocol, "preset": preset}, {"epsilon": epsilon, "delta": 1e-6}
    for seed in SEEDS:
        settings = Settings.model_validate({"protocol": chosen, "privacy": privacy, "seed": seed})
        with tempfile.TemporaryDirectory() as folder:
            run = execute(settings.simulation(graph), settings, Path(folder), truth=truth)
        if run.audit.verdict != "pass" or run.evaluation.ratio is None:
            raise RuntimeError(f"{protocol} fails its audit on {file} with seed {seed}")
        yield run.evaluation.ratio


if __name__ == "__main__":
    report(measure())
