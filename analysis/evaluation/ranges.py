"""Repeats over what a paper leaves to chance, and the range of their results."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike


class Spread(NamedTuple):
    median: float
    low: float
    high: float


def spread(values: ArrayLike) -> Spread:
    """The median and the central 95%."""
    return Spread(*map(float, np.percentile(np.asarray(values, dtype=float), [50, 2.5, 97.5])))


def derive_seeds(seed: int, count: int) -> list[int]:
    """Independent seeds for repeats. A shorter list is the start of a longer one."""
    return [int(state >> 1) for state in np.random.SeedSequence(seed).generate_state(count)]


def resampled_means(values: ArrayLike, count: int, seed: int, draws: int = 2000) -> np.ndarray:
    """What a mean of ``count`` repeats could have been, drawn from these with replacement."""
    return np.random.default_rng(seed).choice(np.asarray(values), (draws, count)).mean(axis=1)
