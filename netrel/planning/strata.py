"""Common states for the measures that judge whole states.

The states with fewest failures are listed with their probabilities, and samples are drawn only from
the others. So at high availability no sample is wasted on a network with nothing down.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.random import SeedSequence

from netrel.jit import Bools, Floats
from netrel.traffic import states

_WORTH_LISTING = 0.9  # Listing must leave at most this much probability to the samples.


class Strata(NamedTuple):
    """States with under ``failures`` failures are listed. The others' probability is ``rest``."""

    odds: states.Odds
    failures: int
    hazard: Floats
    rest: float

    @property
    def listed_count(self) -> int:
        return states.states_with_up_to(self.odds, self.failures - 1)

    def listed(self, size: int) -> Iterator[tuple[Bools, Floats]]:
        """Blocks of ``down[state, part]`` and probabilities. Links come before nodes."""
        for group in states.list_states(self.odds, self.failures):
            for start in range(0, len(group.weight), size):
                rows = slice(start, start + size)
                yield states.flags(self.odds, group.failed[rows]), group.weight[rows]

    def draw(self, count: int, stream: SeedSequence) -> Bools:
        return states.draw_states(self.odds, self.hazard, count, stream)


def all_listed(availability: Floats, limit: float) -> Strata | None:
    """Every state, if there are no more than ``limit``."""
    odds = states.odds_of(availability)
    if len(odds.part) > np.log2(max(limit, 1)):
        return None
    return Strata(odds, len(odds.part) + 1, np.empty((0, 0)), 0.0)


def stratify(availability: Floats, limit: int) -> Strata:
    """List up to ``limit`` states, and leave some to be drawn."""
    odds, failures = states.odds_of(availability), 0
    while failures < len(odds.part) and states.states_with_up_to(odds, failures) <= limit:
        failures += 1
    hazard = states.hazards(odds, failures)
    if np.exp(-hazard[failures, 0]) > _WORTH_LISTING:
        failures, hazard = 0, hazard[:1]
    return Strata(odds, failures, hazard, float(np.exp(-hazard[failures, 0])))
