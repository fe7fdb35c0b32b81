"""Correlation as a function of squared distance, with the slopes that fitting needs.

Any of these takes one length scale for each feature, which scikit-learn's rational quadratic
cannot, and none builds the (n, n, features) gradient that makes scikit-learn's kernels slow.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np


class Profile(NamedTuple):
    """A correlation, and its derivatives by squared distance and by the log of its shape."""

    value: np.ndarray
    slope: np.ndarray
    shape_slope: np.ndarray | None = None


def _rbf(squared: np.ndarray, shape: float) -> Profile:
    value = np.exp(-0.5 * squared)
    return Profile(value, -0.5 * value)


def _matern32(squared: np.ndarray, shape: float) -> Profile:
    scaled = np.sqrt(3 * squared)
    decay = np.exp(-scaled)
    return Profile((1 + scaled) * decay, -1.5 * decay)


def _matern52(squared: np.ndarray, shape: float) -> Profile:
    scaled = np.sqrt(5 * squared)
    decay = np.exp(-scaled)
    linear = (1 + scaled) * decay
    return Profile(linear + 5 / 3 * squared * decay, -5 / 6 * linear)


def _rational_quadratic(squared: np.ndarray, shape: float) -> Profile:
    base = 1 + squared / (2 * shape)
    log_base = np.log(base)
    value = np.exp(-shape * log_base)
    slope = -0.5 * value / base
    return Profile(value, slope, -squared * slope - shape * log_base * value)


def _exponential(squared: np.ndarray, shape: float) -> Profile:
    distance = np.sqrt(squared)
    value = np.exp(-distance)
    # The slope is infinite at zero, where it only ever multiplies a zero difference.
    return Profile(value, -0.5 * value / np.where(distance > 1e-9, distance, np.inf))


KERNELS: dict[str, Callable[[np.ndarray, float], Profile]] = {
    "rbf": _rbf,
    "matern32": _matern32,
    "matern52": _matern52,
    "rational_quadratic": _rational_quadratic,
    "exponential": _exponential,
}
