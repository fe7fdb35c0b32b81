"""A grid search for problems so small that GridSearchCV's bookkeeping is most of its time."""

from collections.abc import Mapping, Sequence
from typing import Any, Self

import numpy as np
from sklearn import config_context
from sklearn.base import BaseEstimator, MetaEstimatorMixin, RegressorMixin, clone
from sklearn.model_selection import KFold, ParameterGrid
from sklearn.utils.validation import check_is_fitted, validate_data

Splits = Sequence[tuple[np.ndarray, np.ndarray]]


class FoldSearch(MetaEstimatorMixin, RegressorMixin, BaseEstimator):
    """Choose from a grid by the squared error of shuffled k-fold predictions, then refit.

    The estimator sees a standardised target, so one grid serves any unit. If it has a method
    ``predict_held_out(X, y, candidates, splits)``, that replaces the loop over fits.
    """

    def __init__(
        self,
        estimator: Any,
        grid: Mapping[str, Sequence[Any]],
        folds: int = 5,
        random_state: int | None = 0,
    ) -> None:
        self.estimator = estimator
        self.grid = grid
        self.folds = folds
        self.random_state = random_state

    def fit(self, X: Any, y: Any) -> Self:
        X, y = validate_data(self, X, y, y_numeric=True, dtype=float)
        self.y_mean_, self.y_scale_ = y.mean(), y.std() or 1.0
        target = (y - self.y_mean_) / self.y_scale_
        candidates = list(ParameterGrid(self.grid))
        splits = list(KFold(self.folds, shuffle=True, random_state=self.random_state).split(X))
        at_once = getattr(self.estimator, "predict_held_out", self._predict_held_out)
        self.errors_ = ((at_once(X, target, candidates, splits) - target) ** 2).mean(axis=1)
        self.best_params_ = candidates[self.errors_.argmin()]
        self.best_estimator_ = clone(self.estimator).set_params(**self.best_params_).fit(X, target)
        return self

    def predict(self, X: Any) -> np.ndarray:
        check_is_fitted(self)
        X = validate_data(self, X, dtype=float, reset=False)
        return self.y_mean_ + self.y_scale_ * self.best_estimator_.predict(X)

    def _predict_held_out(
        self, X: np.ndarray, y: np.ndarray, candidates: list[dict], splits: Splits
    ) -> np.ndarray:
        predictions, estimator = np.empty((len(candidates), len(y))), clone(self.estimator)
        with config_context(assume_finite=True, skip_parameter_validation=True):
            for row, candidate in zip(predictions, candidates, strict=True):
                estimator.set_params(**candidate)
                for train, test in splits:
                    row[test] = estimator.fit(X[train], y[train]).predict(X[test])
        return predictions
