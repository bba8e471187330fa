"""DSG-LEDP (Dinitz, Kale, Lattanzi and Vassilvitskii, Algorithms 1 to 3)."""

from typing import Any

import numpy as np

from ledp.model import EarlierNeighbors, Gaussian, Protocol, Public, Query, Result, Rounds
from ledp.model.nodes import by_decreasing
from ledp.model.protocol import auto


class DsgLedp(Protocol):
    """Densest subgraph by repeated orderings."""

    name = "dsg-ledp"

    rounds: int = auto("Ordering rounds.", ge=1)

    def defaults(self, public: Public) -> dict[str, Any]:
        return {"rounds": 30}

    def planned_rounds(self, public: Public) -> int:
        return self.rounds + 1

    def curator(self, public: Public) -> Rounds[Result]:
        noise = Gaussian(public.budget.sigma(share=0.9, rounds=self.rounds))
        loads = np.zeros(public.n)
        for _ in range(self.rounds):
            reports = yield Query(EarlierNeighbors(by_decreasing(loads)), noise)
            loads += reports.values
        order, sigma = by_decreasing(loads), public.budget.sigma(share=0.1)
        reports = yield Query(EarlierNeighbors(order), Gaussian(sigma))
        sizes = np.arange(1, public.n + 1)
        estimates = np.cumsum(reports.values[order]) / sizes
        best = np.argmax(np.minimum(estimates, (sizes - 1) / 2) - 2 * sigma / np.sqrt(sizes))
        return Result(nodes=order[: best + 1], estimate=estimates[best])
