"""What is known of a normal quantity once it is known to exceed a bound."""

from typing import NamedTuple

import numpy as np


class Expectation(NamedTuple):
    """For each cell, a normal belief about its log life or its miss."""

    means: np.ndarray
    deviations: np.ndarray

    def beyond(self, bounds: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The means given that the lives exceed ``bounds``, and the share of variance lost."""
        from scipy.special import log_ndtr  # Slow to import, and few predictions need it.

        leads = (self.means - bounds) / self.deviations
        pushes = np.exp(-(leads**2) / 2 - log_ndtr(leads)) / np.sqrt(2 * np.pi)
        return self.means + self.deviations * pushes, np.clip(pushes * (pushes + leads), 0, 1)
