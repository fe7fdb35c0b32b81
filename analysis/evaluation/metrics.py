"""Errors of point predictions and of intervals. Percentages are in percent."""

import numpy as np
from numpy.typing import ArrayLike

from analysis.models.losses import interval_score as interval_score


def rmse(observed: ArrayLike, predicted: ArrayLike) -> float:
    return float(np.sqrt(np.mean((np.asarray(predicted) - np.asarray(observed)) ** 2)))


def errors_percent(observed: ArrayLike, predicted: ArrayLike) -> np.ndarray:
    """Each prediction's signed error, relative to what was observed."""
    return 100 * (np.asarray(predicted) / np.asarray(observed) - 1)


def mape_percent(observed: ArrayLike, predicted: ArrayLike) -> float:
    return float(np.mean(np.abs(errors_percent(observed, predicted))))


def coverage_percent(observed: ArrayLike, low: ArrayLike, high: ArrayLike) -> float:
    values = np.asarray(observed)
    return float(100 * np.mean((np.asarray(low) <= values) & (values <= np.asarray(high))))
