"""The weighted least-squares support vector machine."""

from typing import Any, Self

import numpy as np
from scipy.spatial.distance import cdist
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from analysis.models.fold_search import Splits

SMALLEST_WEIGHT = 1e-4
# Turns a median absolute deviation into a normal distribution's standard deviation.
_MAD_TO_DEVIATION = 1.48


def robust_weights(errors: np.ndarray, m1: float, m2: float) -> np.ndarray:
    """1 for an error within ``m1`` robust deviations, falling to almost 0 at ``m2``."""
    deviation = _MAD_TO_DEVIATION * np.median(np.abs(errors - np.median(errors)))
    if deviation == 0:
        return np.ones(len(errors))
    return np.clip((m2 - np.abs(errors / deviation)) / (m2 - m1), SMALLEST_WEIGHT, 1)


def _solve(kernel: np.ndarray, y: np.ndarray, penalties: np.ndarray) -> tuple[float, np.ndarray]:
    system = np.ones((len(y) + 1, len(y) + 1))
    system[0, 0], system[1:, 1:] = 0, kernel + np.diag(1 / penalties)
    solution = np.linalg.solve(system, np.append(0, y))
    return solution[0], solution[1:]


class WeightedLSSVM(RegressorMixin, BaseEstimator):
    """Kernel least squares, solved again with less weight on the samples that it fitted worst.

    Args:
        C: The penalty on squared errors.
        gamma: The kernel is ``exp(-gamma * distance**2)``.
        m1: Errors up to this many robust deviations keep their whole weight.
        m2: Errors beyond this many keep almost none.
        reweightings: How often to weigh and solve again; 0 gives the plain LS-SVM.
    """

    def __init__(
        self,
        C: float = 10.0,
        gamma: float = 0.1,
        m1: float = 2.5,
        m2: float = 3.0,
        reweightings: int = 1,
    ) -> None:
        self.C = C
        self.gamma = gamma
        self.m1 = m1
        self.m2 = m2
        self.reweightings = reweightings

    def fit(self, X: Any, y: Any) -> Self:
        if not (self.C > 0 and self.gamma > 0 and 0 < self.m1 < self.m2):
            raise ValueError("C and gamma must be positive, and 0 < m1 < m2.")
        self.X_train_, y = validate_data(self, X, y, y_numeric=True, dtype=float, copy=True)
        kernel = self._kernel(self.X_train_, self.X_train_)
        self.intercept_, self.dual_coef_, self.weights_ = self._solve_robustly(kernel, y)
        return self

    def predict(self, X: Any) -> np.ndarray:
        check_is_fitted(self)
        X = validate_data(self, X, dtype=float, reset=False)
        return self._kernel(X, self.X_train_) @ self.dual_coef_ + self.intercept_

    def predict_held_out(
        self, X: np.ndarray, y: np.ndarray, candidates: list[dict], splits: Splits
    ) -> np.ndarray:
        """For ``FoldSearch``: one kernel matrix serves all of a candidate's folds."""
        predictions, settings = np.empty((len(candidates), len(y))), self.get_params()
        for row, candidate in zip(predictions, candidates, strict=True):
            model = type(self)(**settings | candidate)
            kernel = model._kernel(X, X)
            for train, test in splits:
                intercept, dual, _ = model._solve_robustly(kernel[train][:, train], y[train])
                row[test] = kernel[test][:, train] @ dual + intercept
        return predictions

    def _kernel(self, left: np.ndarray, right: np.ndarray) -> np.ndarray:
        return np.exp(-self.gamma * cdist(left, right, "sqeuclidean"))

    def _solve_robustly(
        self, kernel: np.ndarray, y: np.ndarray
    ) -> tuple[float, np.ndarray, np.ndarray]:
        weights = np.ones(len(y))
        intercept, dual = _solve(kernel, y, self.C * weights)
        for _ in range(self.reweightings):
            weights = robust_weights(dual / (self.C * weights), self.m1, self.m2)
            intercept, dual = _solve(kernel, y, self.C * weights)
        return intercept, dual, weights
