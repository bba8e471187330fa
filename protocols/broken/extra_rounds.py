"""Asking for more than was planned."""

import numpy as np

from ledp.model import (
    EarlierNeighbors,
    Gaussian,
    Protocol,
    Public,
    Query,
    Result,
    Rounds,
    by_decreasing,
)

PAID_FOR = 3
ASKED = 12


class ExtraRounds(Protocol):
    """NOT PRIVATE: sets its noise for 3 rounds, and asks for 12."""

    name = "broken-extra-rounds"

    def curator(self, public: Public) -> Rounds[Result]:
        noise = Gaussian(public.budget.sigma(rounds=PAID_FOR))
        loads = np.zeros(public.n)
        for _ in range(ASKED):
            reports = yield Query(EarlierNeighbors(by_decreasing(loads)), noise)
            loads += reports.values
        return Result(nodes=by_decreasing(loads)[: (public.n + 1) // 2])
