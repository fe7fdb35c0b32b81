"""The recommended model, as an estimator that a lab can refit."""

from typing import Any, Self

import numpy as np
import pandas as pd
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.model_selection import KFold, LeaveOneGroupOut, cross_val_predict
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted, validate_data

from analysis.data.cell import Cell
from analysis.errors import CycleLifeError
from analysis.prediction.ensemble import TrendEnsemble, is_trend_table
from analysis.prediction.inputs import feature_table

_FEWEST_CELLS = 5
_CALIBRATION_FOLDS = 5


class CycleLifeRegressor(RegressorMixin, BaseEstimator):
    """Predict cycle life, with an interval, from the discharge curves of the first 100 cycles.

    ``X`` is a list of ``Cell``. A numeric table of your own features serves too, with the most
    telling feature first.

    Args:
        random_state: Seeds the folds that calibrate the intervals when no batches are given.

    Attributes:
        held_out_errors_: Each training cell's absolute log error, from a fit without it.
    """

    def __init__(self, random_state: int | None = 0) -> None:
        self.random_state = random_state

    def fit(self, X: Any, y: Any, groups: Any = None) -> Self:
        """Fit to cells and their lives ``y``, in cycles.

        ``groups`` names each cell's batch. With two batches or more, intervals are calibrated on
        whole held-out batches, and so allow for a new one. Otherwise they hold only for cells
        like these.
        """
        table = _as_table(X)
        values, lives = validate_data(self, table, y, y_numeric=True, dtype=float)
        if len(lives) < _FEWEST_CELLS:
            raise CycleLifeError(
                f"Fitting needs {_FEWEST_CELLS} cells; got n_samples={len(lives)}."
            )
        if (lives <= 0).any():
            raise CycleLifeError("Every life must be a positive number of cycles.")
        inputs = table if is_trend_table(table) else values
        folds = self._calibration_folds(values, groups)
        held_out = cross_val_predict(TrendEnsemble(), inputs, lives, cv=folds)
        self.held_out_errors_ = np.abs(np.log(held_out / lives))
        self.ensemble_ = TrendEnsemble().fit(inputs, lives)
        return self

    def predict(self, X: Any) -> np.ndarray:
        """Return each cell's life, in cycles."""
        check_is_fitted(self)
        table = _as_table(X)
        values = validate_data(self, table, dtype=float, reset=False)
        return self.ensemble_.predict(table if is_trend_table(table) else values)

    def predict_interval(self, X: Any, level: float = 0.9) -> np.ndarray:
        """Return each cell's lower and upper bound, in an array of shape (cells, 2)."""
        lives = self.predict(X)
        if not 0 < level < 1:
            raise CycleLifeError(f"level is {level}. Give a share between 0 and 1, such as 0.9.")
        # The conformal rank, which counts the new cell among the errors.
        rank = int(np.ceil(level * (len(self.held_out_errors_) + 1) - 1e-9))
        if rank > len(self.held_out_errors_):
            raise CycleLifeError(
                f"{len(self.held_out_errors_)} training cells are too few for a {level:.0%} "
                "interval. Fit to more cells, or ask for a lower level."
            )
        return np.outer(lives, np.exp(np.sort(self.held_out_errors_)[rank - 1] * np.array([-1, 1])))

    def _calibration_folds(self, values: np.ndarray, groups: Any) -> list:
        if groups is None or len(set(groups)) < 2:
            shuffled = KFold(_CALIBRATION_FOLDS, shuffle=True, random_state=self.random_state)
            return list(shuffled.split(values))
        folds = list(LeaveOneGroupOut().split(values, groups=groups))
        if min(len(train) for train, _ in folds) < _FEWEST_CELLS:
            raise CycleLifeError(
                f"Holding out the largest batch leaves under {_FEWEST_CELLS} cells to fit to. "
                "Add cells from other batches, or leave out groups."
            )
        return folds

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.target_tags.positive_only = True
        return tags


def _as_table(X: Any) -> Any:
    if isinstance(X, Cell):
        return feature_table([X])
    is_sequence = isinstance(X, list | tuple | pd.Series | np.ndarray | type({}.values()))
    if is_sequence and getattr(X, "ndim", 1) == 1 and isinstance(next(iter(X), None), Cell):
        return feature_table(X)
    return X
