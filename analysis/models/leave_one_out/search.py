"""What the leave-one-out searches share."""

from collections.abc import Iterable
from typing import Any, NamedTuple, Self

import numpy as np
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.preprocessing import StandardScaler
from sklearn.utils.validation import check_is_fitted, validate_data

from analysis.models.losses import interval_score


class Candidate(NamedTuple):
    """Settings, and each sample's prediction (or pair of bounds) from a fit without it."""

    settings: dict[str, Any]
    held_out: np.ndarray


class PointSearch(RegressorMixin, BaseEstimator):
    """Choose the candidate with the least held-out squared error.

    A subclass lists the candidates and fits one, always to standardised features and target.

    Attributes:
        best_params_: The chosen settings.
        held_out_rmse_: Their held-out error, in the target's unit.
    """

    def _candidates(self, X: np.ndarray, y: np.ndarray) -> list[Candidate]:
        raise NotImplementedError

    def _refit(self, X: np.ndarray, y: np.ndarray, settings: dict[str, Any]) -> Any:
        raise NotImplementedError

    def fit(self, X: Any, y: Any) -> Self:
        X, y = validate_data(self, X, y, y_numeric=True, dtype=float, ensure_min_samples=3)
        self.scaler_ = StandardScaler().fit(X)
        self.y_mean_, self.y_scale_ = y.mean(), y.std() or 1.0
        self._search(self.scaler_.transform(X), (y - self.y_mean_) / self.y_scale_)
        return self

    def predict(self, X: Any) -> np.ndarray:
        inputs = self._inputs(X)
        return self.y_mean_ + self.y_scale_ * self._predict(inputs)

    def _predict(self, X: np.ndarray) -> np.ndarray:
        return self.model_.predict(X)

    def _search(self, X: np.ndarray, y: np.ndarray) -> None:
        self._choose_point_model(X, y, self._candidates(X, y))

    def _choose_point_model(self, X: np.ndarray, y: np.ndarray, listed: list[Candidate]) -> None:
        errors = [np.mean((candidate.held_out - y) ** 2) for candidate in listed]
        self.best_params_ = listed[np.argmin(errors)].settings
        self.held_out_rmse_ = self.y_scale_ * np.sqrt(min(errors))
        self.model_ = self._refit(X, y, self.best_params_)

    def _inputs(self, X: Any) -> np.ndarray:
        check_is_fitted(self)
        return self.scaler_.transform(validate_data(self, X, dtype=float, reset=False))


class RangeSearch(PointSearch):
    """Also choose settings for intervals, at the central ``level``.

    Attributes:
        interval_params_: The settings chosen for intervals.
        held_out_interval_score_: Their held-out interval score, in the target's unit.
    """

    level: float

    def _quantiles(self, X: np.ndarray, quantiles: list[float]) -> np.ndarray:
        raise NotImplementedError

    def predict_quantiles(self, X: Any, quantiles: Iterable[float]) -> np.ndarray:
        """Return an array of shape (samples, quantiles), by the settings chosen for intervals."""
        inputs = self._inputs(X)
        return self.y_mean_ + self.y_scale_ * self._quantiles(inputs, list(quantiles))

    def predict_interval(self, X: Any, level: float | None = None) -> np.ndarray:
        """Return bounds in an array of shape (samples, 2). Bounds that cross are swapped."""
        return np.sort(self.predict_quantiles(X, central_quantiles(level or self.level)), axis=1)

    def _choose_interval_settings(self, y: np.ndarray, listed: list[Candidate]) -> None:
        ordered = [np.sort(candidate.held_out, axis=1) for candidate in listed]
        scores = [interval_score(y, pair[:, 0], pair[:, 1], self.level) for pair in ordered]
        self.interval_params_ = listed[np.argmin(scores)].settings
        self.held_out_interval_score_ = self.y_scale_ * min(scores)


def central_quantiles(level: float) -> list[float]:
    return [round((1 - level) / 2, 12), round((1 + level) / 2, 12)]
