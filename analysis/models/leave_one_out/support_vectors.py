"""Support vector regression: only a support vector changes the fit by leaving."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from sklearn import config_context
from sklearn.metrics.pairwise import rbf_kernel
from sklearn.model_selection import ParameterGrid
from sklearn.svm import SVR

from analysis.models.leave_one_out.search import Candidate, PointSearch


class SVRSearch(PointSearch):
    """An RBF kernel, whose ``gamma`` is each of ``widths`` over the number of features."""

    def __init__(
        self,
        penalties: Sequence[float] = (1, 10, 100),
        widths: Sequence[float] = (0.03, 0.1, 0.3, 1),
        epsilon: float = 0.1,
    ) -> None:
        self.penalties = penalties
        self.widths = widths
        self.epsilon = epsilon

    def _candidates(self, X: np.ndarray, y: np.ndarray) -> list[Candidate]:
        grid = ParameterGrid({"C": self.penalties, "gamma": np.divide(self.widths, X.shape[1])})
        return [Candidate(settings, self._held_out(X, y, **settings)) for settings in grid]

    def _held_out(self, X: np.ndarray, y: np.ndarray, C: float, gamma: float) -> np.ndarray:
        kernel = rbf_kernel(X, gamma=gamma)
        model = SVR(kernel="precomputed", C=C, epsilon=self.epsilon).fit(kernel, y)
        predictions = model.predict(kernel)
        with config_context(assume_finite=True, skip_parameter_validation=True):
            for left_out in model.support_:
                rest = np.delete(np.arange(len(y)), left_out)
                model.fit(kernel[rest][:, rest], y[rest])
                likeness = kernel[left_out, rest[model.support_]]
                predictions[left_out] = model.dual_coef_[0] @ likeness + model.intercept_[0]
        return predictions

    def _refit(self, X: np.ndarray, y: np.ndarray, settings: dict[str, Any]) -> SVR:
        return SVR(**settings, epsilon=self.epsilon).fit(X, y)
