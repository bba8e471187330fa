"""Faults that a scenario can switch on, to give the audit something to catch."""

from typing import Literal

import numpy as np
from pydantic import Field

from ledp.arrays import Array
from ledp.errors import InputError
from ledp.model.messages import Query, Trust
from ledp.model.noise import Geometric, RandomizedResponse
from ledp.model.record import Record
from ledp.privacy.coins import Coins


class Faults(Record):
    """With any of these changed, a run is not private. None of them shows in the header."""

    filter: bool = Field(default=True, description="False: nodes answer past the budget.")
    sampler: Literal["honest", "halved", "reused", "double-zero"] = Field(
        default="honest", description="How the nodes draw their noise."
    )
    leak: bool = Field(default=False, description="True: the curator learns the largest degree.")

    def check_fit(self, model: Trust) -> None:
        """A fault that did nothing would make a run look as if it had withstood it."""
        if model == "central" and self.sampler != "honest":
            raise InputError(
                "faults.sampler changes the nodes' noise, and in a central protocol they add none. "
                "Remove it, or use a local protocol."
            )

    def draws(self, query: Query, coins: Coins, n: int) -> Array:
        """What the nodes draw for this query."""
        noise, width = query.noise, query.statistic.width
        draws = noise.draws(coins, 0 if self.sampler == "reused" else query.round, n, width)
        if self.sampler in ("honest", "reused"):
            return draws
        if isinstance(noise, RandomizedResponse):
            raise InputError(f"faults.sampler: {self.sampler} does not apply to bit flips.")
        if self.sampler == "halved":
            return draws / 2
        # One geometric draw with a random sign: zero comes up as both +0 and −0.
        if not isinstance(noise, Geometric):
            raise InputError("faults.sampler: double-zero needs a protocol with geometric noise.")
        fresh = coins.child("signed", query.round).stream()
        pairs = fresh.uniforms(2 * draws.size).reshape(2, *draws.shape)
        signed: Array = np.floor(-np.log(pairs[0]) / noise.epsilon) * np.sign(pairs[1] - 0.5)
        return signed
