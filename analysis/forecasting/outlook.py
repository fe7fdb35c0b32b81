"""The lives that a running cell may yet have, and their chances."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtr, stdtrit

COVERAGE = 0.9


@dataclass(frozen=True)
class Outlook:
    """The log of the cycles left over ``cycle`` follows Student's t, with a spread for each side.

    Attributes:
        freedom: The degrees of freedom.
        alive_at: The cell is known to outlive this cycle, which may be later than its last reading.
    """

    cycle: float
    centre: float
    shorter_spread: float
    longer_spread: float
    freedom: float
    alive_at: float = 0

    @classmethod
    def on_the_brink(cls, cycle: float) -> "Outlook":
        """For a cell that has about two cycles left."""
        return cls(cycle, np.log(2 / cycle), 0.7, 0.7, 10, cycle)

    @property
    def median(self) -> float:
        return float(self.life(0.5))

    @property
    def interval(self) -> np.ndarray:
        return self.life([(1 - COVERAGE) / 2, (1 + COVERAGE) / 2])

    def whole_cycles(self) -> tuple[int, int, int]:
        """The median and the interval's two ends, none before the next cycle."""
        low, high = self.interval
        first = int(max(self.cycle, self.alive_at)) + 1
        return max(round(self.median), first), max(int(low), first), max(int(np.ceil(high)), first)

    def life(self, quantile: ArrayLike) -> np.ndarray:
        """The life that the cell falls short of with this chance."""
        beyond = (1 - np.asarray(quantile)) * self._beyond(self.alive_at)
        score = -stdtrit(self.freedom, beyond)
        spread = np.where(score < 0, self.shorter_spread, self.longer_spread)
        lives = self.cycle * (1 + np.exp(np.minimum(self.centre + score * spread, 20)))
        return np.maximum(lives, self.alive_at)

    def chance_of_reaching(self, cycle: ArrayLike) -> np.ndarray:
        return np.minimum(self._beyond(cycle) / self._beyond(self.alive_at), 1)

    def _beyond(self, cycle: ArrayLike) -> np.ndarray:
        with np.errstate(divide="ignore"):
            offset = np.log(np.maximum(np.asarray(cycle) / self.cycle - 1, 0)) - self.centre
        spread = np.where(offset < 0, self.shorter_spread, self.longer_spread)
        return np.maximum(stdtr(self.freedom, -offset / spread), 1e-12)
