"""Gaussian process regression, fitted by marginal likelihood."""

from typing import Any, NamedTuple, Self

import numpy as np
from scipy.linalg import lapack
from scipy.optimize import minimize
from scipy.spatial.distance import cdist
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from analysis.models.kernels import KERNELS, Profile

# The same limits as scikit-learn's kernels have.
BOUNDS = (1e-5, 1e5)


class Hyperparameters(NamedTuple):
    """Variances are shares of the target's variance."""

    signal: float
    noise: float
    shape: float
    linear: float
    length_scales: np.ndarray

    @classmethod
    def from_logs(cls, logs: np.ndarray) -> "Hyperparameters":
        signal, noise, shape, linear, *length_scales = np.exp(logs)
        return cls(signal, noise, shape, linear, np.array(length_scales))


class GaussianProcess(RegressorMixin, BaseEstimator):
    """A Gaussian process for standardised features. It standardises the target itself.

    Args:
        kernel: ``rbf``, ``matern32``, ``matern52``, ``rational_quadratic`` or ``exponential``.
        ard: Give each feature its own length scale (automatic relevance determination).
        noise: Fix the noise at this share of the target's variance, instead of fitting it.
        linear: Add a linear trend: a free one in the first feature, and a shrunk one in all.
        prior_width: Hold each log hyperparameter near its start, with this standard deviation.
    """

    def __init__(
        self,
        kernel: str = "rbf",
        ard: bool = False,
        noise: float | None = None,
        linear: bool = False,
        prior_width: float | None = None,
    ) -> None:
        self.kernel = kernel
        self.ard = ard
        self.noise = noise
        self.linear = linear
        self.prior_width = prior_width

    def fit(self, X: Any, y: Any) -> Self:
        if self.kernel not in KERNELS:
            raise ValueError(f"kernel is {self.kernel!r}. Use one of {', '.join(KERNELS)}.")
        X, y = validate_data(self, X, y, y_numeric=True, dtype=float, copy=True)
        self.y_mean_, self.y_scale_ = y.mean(), y.std() or 1.0
        self.tune(X, (y - self.y_mean_) / self.y_scale_)
        return self

    def tune(self, X: np.ndarray, target: np.ndarray, known: Any = 0.0) -> Hyperparameters:
        """Fit to a standardised target. A ``known`` covariance is added to the linear trend's."""
        start = np.log(np.hstack(self.start(X.shape[1])))
        bounds = np.tile(np.log(BOUNDS), (len(start), 1))
        if self.noise is not None:
            bounds[1] = start[1]
        free, shrunk = self._trends(X, X)
        self.X_train_, trends = X, (free + known, shrunk)

        def objective(logs: np.ndarray) -> tuple[float, np.ndarray]:
            loss, gradient, _ = self._evidence(logs, target, trends)
            pull = (logs - start) / (self.prior_width or np.inf) ** 2
            return loss + 0.5 * pull @ (logs - start), gradient + pull

        logs = minimize(objective, start, jac=True, method="L-BFGS-B", bounds=bounds).x
        loss, _, self.dual_coef_ = self._evidence(logs, target, trends)
        self.hyperparameters_ = Hyperparameters.from_logs(logs)
        self.log_marginal_likelihood_ = -loss
        return self.hyperparameters_

    def start(self, feature_count: int) -> Hyperparameters:
        """Where the search begins: a smooth function, and some noise."""
        lengths = np.full(feature_count if self.ard else 1, np.sqrt(feature_count))
        if self.linear:  # The trend explains most, and leaves less to the kernel.
            return Hyperparameters(0.3, self.noise or 0.03, 1.0, 0.1, 2 * lengths)
        return Hyperparameters(1.0, self.noise or 0.1, 1.0, 1.0, lengths)

    def predict(self, X: Any) -> np.ndarray:
        check_is_fitted(self)
        X = validate_data(self, X, dtype=float, reset=False)
        found = self.hyperparameters_
        free, shrunk = self._trends(X, self.X_train_)
        covariance = found.signal * self._profile(X, found).value + free + found.linear * shrunk
        return self.y_mean_ + self.y_scale_ * (covariance @ self.dual_coef_)

    def _profile(self, X: np.ndarray, at: Hyperparameters) -> Profile:
        squared = cdist(X / at.length_scales, self.X_train_ / at.length_scales, "sqeuclidean")
        return KERNELS[self.kernel](squared, at.shape)

    def _trends(self, left: np.ndarray, right: np.ndarray) -> tuple[Any, Any]:
        if not self.linear:
            return 0.0, 0.0
        return 1 + np.outer(left[:, 0], right[:, 0]), left @ right.T / left.shape[1]

    def _evidence(
        self, logs: np.ndarray, target: np.ndarray, trends: tuple[Any, Any]
    ) -> tuple[float, np.ndarray, np.ndarray]:
        """Return the negative log marginal likelihood, its gradient, and the dual weights."""
        at = Hyperparameters.from_logs(logs)
        profile = self._profile(self.X_train_, at)
        covariance = at.signal * profile.value
        if self.linear:
            covariance += trends[0] + at.linear * trends[1]
        covariance.flat[:: len(target) + 1] += at.noise
        factor, failed = lapack.dpotrf(covariance.T, lower=True, overwrite_a=True)
        if failed:
            return np.inf, np.zeros_like(logs), np.zeros_like(target)
        log_volume = np.log(factor.diagonal()).sum() + 0.5 * len(target) * np.log(2 * np.pi)
        inverse_factor, _ = lapack.dtrtri(factor, lower=True, overwrite_c=True)
        precision = inverse_factor.T @ inverse_factor
        weights = precision @ target
        # Twice the loss's derivative by each entry of the covariance.
        pull = precision - np.outer(weights, weights)

        # Summing pull * (a_i - a_j)² over all pairs takes one matrix product for all features.
        scaled, by_distance = self.X_train_ / at.length_scales, pull * profile.slope
        by_feature = by_distance.sum(axis=1) @ scaled**2 - (scaled * (by_distance @ scaled)).sum(0)
        by_length = -2 * at.signal * (by_feature if self.ard else by_feature.sum(keepdims=True))
        shape_slope = profile.shape_slope
        by_variance = [
            at.signal * np.vdot(pull, profile.value),
            at.noise * np.trace(pull),
            0 if shape_slope is None else at.signal * np.vdot(pull, shape_slope),
            at.linear * np.vdot(pull, trends[1]) if self.linear else 0,
        ]
        gradient = np.concatenate([0.5 * np.array(by_variance), by_length])
        return 0.5 * target @ weights + log_volume, gradient, weights
