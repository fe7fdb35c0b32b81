"""Errors of point predictions and of intervals. Percentages are in percent."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analysis.models.losses import interval_score as interval_score


def rmse(observed: ArrayLike, predicted: ArrayLike) -> float:
    return float(np.sqrt(np.mean((np.asarray(predicted) - np.asarray(observed)) ** 2)))


def errors_percent(observed: ArrayLike, predicted: ArrayLike) -> np.ndarray:
    """Each prediction's signed error, relative to what was observed."""
    return 100 * (np.asarray(predicted) / np.asarray(observed) - 1)


def mape_percent(observed: ArrayLike, predicted: ArrayLike) -> float:
    return float(np.mean(np.abs(errors_percent(observed, predicted))))


def errors_by_subset(
    lives: pd.Series, predicted: pd.DataFrame, subsets: Mapping[str, pd.Index]
) -> pd.DataFrame:
    """Score each row of ``predicted``, whose columns are cells, as ``RMSE test`` and so on.

    Cells without a prediction are left out, and so is a subset that has no others.
    """
    observed, rows, errors = lives[predicted.columns].to_numpy(), predicted.to_numpy(), {}
    found = {subset: predicted.columns.get_indexer(cells) for subset, cells in subsets.items()}
    for name, metric in (("RMSE", rmse), ("MAPE", mape_percent)):
        for subset, positions in found.items():
            if len(own := positions[positions >= 0]):
                errors[f"{name} {subset}"] = [metric(observed[own], row[own]) for row in rows]
    return pd.DataFrame(errors, predicted.index)


def coverage_percent(observed: ArrayLike, low: ArrayLike, high: ArrayLike) -> float:
    values = np.asarray(observed)
    return float(100 * np.mean((np.asarray(low) <= values) & (values <= np.asarray(high))))
