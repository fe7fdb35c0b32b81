"""What a model of intervals is tuned to minimise."""

import numpy as np
from numpy.typing import ArrayLike


def interval_score(observed: ArrayLike, low: ArrayLike, high: ArrayLike, level: float) -> float:
    """Mean width plus a penalty for each miss (Gneiting and Raftery, 2007). Lower is better."""
    values, lows, highs = np.asarray(observed), np.asarray(low), np.asarray(high)
    miss = np.maximum(lows - values, 0) + np.maximum(values - highs, 0)
    return float(np.mean(highs - lows + 2 / (1 - level) * miss))
