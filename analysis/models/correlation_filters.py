"""Feature selectors that go by correlation."""

from typing import Any, Self

import numpy as np
from scipy.stats import rankdata
from sklearn.base import BaseEstimator
from sklearn.feature_selection import SelectorMixin
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted, validate_data


def _unit_columns(values: np.ndarray) -> np.ndarray:
    """Products of such columns are correlations; a constant column correlates with nothing."""
    centred = values - values.mean(axis=0)
    lengths = np.linalg.norm(centred, axis=0)
    return centred / np.where(np.ptp(values, axis=0) > 0, lengths, np.inf)


class DropRedundant(SelectorMixin, BaseEstimator):
    """Drop each feature that correlates above ``threshold`` with an earlier one that was kept."""

    def __init__(self, threshold: float = 0.9) -> None:
        self.threshold = threshold

    def fit(self, X: Any, y: Any = None) -> Self:
        columns = _unit_columns(validate_data(self, X, dtype=float))
        alike = np.abs(columns.T @ columns) > self.threshold
        self.support_ = np.zeros(len(alike), dtype=bool)
        for position, row in enumerate(alike):
            self.support_[position] = not (row & self.support_).any()
        return self

    def _get_support_mask(self) -> np.ndarray:
        check_is_fitted(self)
        return self.support_


class KeepCorrelated(SelectorMixin, BaseEstimator):
    """Keep the features whose correlation with the target exceeds ``threshold`` in magnitude.

    If none does, the strongest is kept. ``method`` is ``pearson`` or ``spearman``.
    """

    def __init__(self, threshold: float = 0.5, method: str = "pearson") -> None:
        self.threshold = threshold
        self.method = method

    def fit(self, X: Any, y: Any) -> Self:
        if self.method not in ("pearson", "spearman"):
            raise ValueError(f"method is {self.method!r}. Use pearson or spearman.")
        X, y = validate_data(self, X, y, y_numeric=True, dtype=float)
        if self.method == "spearman":
            X, y = rankdata(X, axis=0), rankdata(y)
        self.correlations_ = _unit_columns(X).T @ _unit_columns(y)
        return self

    def _get_support_mask(self) -> np.ndarray:
        check_is_fitted(self)
        strengths = np.abs(self.correlations_)
        return (strengths > self.threshold) | (np.arange(len(strengths)) == strengths.argmax())

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.target_tags.required = True
        return tags
