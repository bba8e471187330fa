"""Forgetting that an edge has two ends."""

from ledp.model import Degree, Geometric, Protocol, Public, Query, Result, Rounds, by_decreasing


class OneEnd(Protocol):
    """NOT PRIVATE: pays for a degree query as if an edge moved one degree.

    Each node's report is ε-private, but an edge is in two reports, and so costs 2ε.
    """

    name = "broken-one-end"
    pure = True

    def curator(self, public: Public) -> Rounds[Result]:
        degrees = yield Query(Degree(), Geometric(public.epsilon))
        return Result(nodes=by_decreasing(degrees.values)[: (public.n + 1) // 2])
