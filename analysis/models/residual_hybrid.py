"""One model, plus a second that learns what the first got wrong."""

from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator, MetaEstimatorMixin, RegressorMixin, clone
from sklearn.utils.validation import check_is_fitted, validate_data


class ResidualHybrid(MetaEstimatorMixin, RegressorMixin, BaseEstimator):
    """Predict the sum of ``base`` and of ``corrector``, which is fitted to the base's residuals.

    Either may be a pipeline that selects its own features.
    """

    def __init__(self, base: Any, corrector: Any) -> None:
        self.base = base
        self.corrector = corrector

    def fit(self, X: Any, y: Any) -> Self:
        X, y = validate_data(self, X, y, y_numeric=True)
        self.base_ = clone(self.base).fit(X, y)
        self.corrector_ = clone(self.corrector).fit(X, y - self.base_.predict(X))
        return self

    def predict(self, X: Any) -> np.ndarray:
        check_is_fitted(self)
        X = validate_data(self, X, reset=False)
        return self.base_.predict(X) + self.corrector_.predict(X)
