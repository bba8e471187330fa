"""What the central counting protocols share."""

from ledp.model import Budget, Public
from ledp.model.protocol import CentralProtocol


class CentralCount(CentralProtocol):
    """One release, which may spend all of ε and, unless the protocol is pure, all of δ."""

    task = "count"

    def budget(self, epsilon: float, delta: float) -> Budget:
        delta = 0 if self.pure else delta
        return Budget(epsilon=epsilon, delta=delta, pure_epsilon=epsilon, lemma_delta=delta)

    def planned_rounds(self, public: Public) -> int:
        return 1
