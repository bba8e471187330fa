"""Scores of the central protocols of Farhadi et al. and Dinitz et al., every run audited."""

from collections.abc import Iterator
from statistics import fmean

from benchmarks.accuracy_local import available, listed, scores
from benchmarks.harness import Ratio, report, skipped

TARGETS = [  # protocol, graphs, and the least score at each ε
    ("fhs-quasilinear", "the six graphs", {1: 0.60, 4: 0.85}),
    ("fhs-linear", "the six graphs", {1: 0.60, 4: 0.85}),
    ("central-dsg", "the six graphs", {1: 0.92, 4: 0.97}),
    ("central-weighted-dsg", "the six graphs", {1: 0.85, 4: 0.97}),
    ("central-directed-dsg", "wiki-Vote", {1: 0.88, 4: 0.97}),
]


def measure() -> Iterator[Ratio]:
    for protocol, graphs, targets in TARGETS:
        for epsilon, target in targets.items():
            name = f"{protocol} on {graphs} at ε = {epsilon}"
            if not available(graphs):
                yield skipped(name)
                continue
            each = scores(protocol, graphs, epsilon)
            yield Ratio(name, fmean(each), at_least=target, detail=listed(each))


if __name__ == "__main__":
    report(measure())
