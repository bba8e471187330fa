"""The numbers that an attacker notes down from one run's board."""

from collections import Counter
from typing import Any

import numpy as np

from ledp.arrays import Array, Ints
from ledp.audit.likelihood import Witness, log_ratio
from ledp.model.mechanisms.base import Mechanism, Output
from ledp.model.messages import STAMPS, Announcement, Query, Result
from ledp.model.noise import Noise, RandomizedResponse
from ledp.model.record import Record
from ledp.model.reports import Reports

LOG_RATIO = "the likelihood ratio"
NEARNESS = "nearness to the true answers"
REPEATS = "repeated noise"
# Only so many messages of one kind are read, so that a long run does not drown its own clues.
MAX_OF_A_KIND = 4


class Clues:
    """Each is a function of the board and of the two graphs, never of which one was used.

    For an honest local protocol, no clue can beat the likelihood ratio. The others are for central
    releases, and for a curator or a node that does not do as it says.
    """

    def __init__(self, witness: Witness, n: int) -> None:
        self.values: dict[str, float] = {}
        self._witness = witness
        self._n = n
        self._seen: Counter[str] = Counter()
        self._noise: Noise | None = None
        self._residuals: Array = np.zeros(0)

    def note_round(self, query: Query, reports: Reports) -> None:
        ends = self._witness.ends
        answers, posted = self._witness.answers(query.statistic), reports.values[ends]
        heard = reports.heard[ends]
        try:
            self._add(LOG_RATIO, log_ratio(query.noise, answers, posted, heard))
        except NotImplementedError:  # a user's noise need not state its law
            with_edge, without = (np.abs(each[heard]).sum() for each in posted - answers)
            self._add(NEARNESS, float(without - with_edge))
        if heard.all() and not isinstance(query.noise, RandomizedResponse):
            self._note_residuals(query.noise, (posted - answers).reshape(2, -1))
        if name := self._name(query.statistic.kind):
            self._note_fields(name, query.statistic)
            self._note_fields(f"{name}'s noise", query.noise)

    def note_release(self, mechanism: Mechanism[Any], output: Output) -> None:
        if not (name := self._name(mechanism.kind)):
            return
        self._note_fields(f"{name}'s setting", mechanism)
        self._note_fields(name, output)
        if (scores := mechanism.belief(output, self._n)) is not None:
            self._note_ends(f"{name}: score", scores[self._witness.ends])
        if (chosen := mechanism.candidate(output)) is not None:
            self._note_nodes(f"{name}: chosen set", chosen)
        if steps := mechanism.steps(output):
            removed = np.full(self._n, len(steps))
            sizes = [len(step) for step in steps]
            removed[np.concatenate(steps)] = np.repeat(np.arange(len(steps)), sizes)
            self._note_ends(f"{name}: removal step", removed[self._witness.ends])

    def note_conclusion(self, message: Announcement | Result) -> None:
        if name := self._name(message.topic if isinstance(message, Announcement) else "result"):
            self._note_fields(name, message)

    def _note_residuals(self, noise: Noise, residuals: Array) -> None:
        """Noise that is reused leaves the same residuals twice, but only under the true graph."""
        if noise == self._noise and residuals.shape == self._residuals.shape:
            changed = np.abs(residuals - self._residuals) >= 1  # by more than rounding
            with_edge, without = changed.sum(axis=1).tolist()
            self._add(REPEATS, without - with_edge)
        self._noise, self._residuals = noise, residuals

    def _name(self, kind: str) -> str | None:
        self._seen[kind] += 1
        number = self._seen[kind]
        return None if number > MAX_OF_A_KIND else kind if number == 1 else f"{kind} {number}"

    def _note_fields(self, name: str, record: Record) -> None:
        for field, value in vars(record).items():
            if field in STAMPS or field.startswith("_"):
                continue
            if isinstance(value, int | float):
                self.values[f"{name}: {field}"] = value
            elif isinstance(value, Record):
                self._note_fields(f"{name}: {field}", value)
            elif isinstance(value, np.ndarray) and value.ndim == 1:
                # Nothing says if a list holds nodes or has an entry for each, so try both.
                self._note_nodes(f"{name}: {field}", value)
                if len(value) == self._n:
                    self._note_ends(f"{name}: {field}, entry", value[self._witness.ends])

    def _note_nodes(self, name: str, nodes: Ints) -> None:
        listed = nodes == self._witness.ends[:, None]
        self.values[f"{name}, size"] = len(nodes)
        self.values[f"{name}, ends in it"] = int(np.count_nonzero(listed))

    def _note_ends(self, name: str, numbers: Array) -> None:
        low, high = sorted(map(float, numbers.tolist()))
        self.values[f"{name} of the lower end"] = low
        self.values[f"{name} of the higher end"] = high
        self.values[f"{name}, gap between the ends"] = high - low

    def _add(self, name: str, amount: float) -> None:
        self.values[name] = self.values.get(name, 0.0) + amount
