"""What the central counting protocols share."""

from ledp.errors import InputError
from ledp.model import Budget, Public
from ledp.model.protocol import CentralProtocol

MIN_DELTA = 1e-300


class CentralCount(CentralProtocol):
    """One release, which may spend all of ε and, unless the protocol is pure, all of δ."""

    task = "count"

    def budget(self, epsilon: float, delta: float) -> Budget:
        delta = 0 if self.pure else delta
        return Budget(epsilon=epsilon, delta=delta, pure_epsilon=epsilon, lemma_delta=delta)

    def planned_rounds(self, public: Public) -> int:
        return 1

    @classmethod
    def check_delta(cls, delta: float) -> None:
        super().check_delta(delta)
        if not cls.pure and delta < MIN_DELTA:
            raise InputError(f"{cls.name} needs privacy.delta to be at least {MIN_DELTA:g}.")
