"""A network with one hidden layer, which trains all of a grid search's copies in one pass.

With 30 samples, scikit-learn's MLPRegressor spends nearly all of its time outside arithmetic.
"""

from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.utils import check_random_state
from sklearn.utils.validation import check_is_fitted, validate_data

from analysis.models.fold_search import Splits

_RATE, _MOMENTUM, _MEMORY = 0.05, 0.9, 0.999


def forward(weights: np.ndarray, X: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the hidden activations and the outputs of a stack of networks.

    ``weights`` has the shape (networks, units, features + 3). A unit's row holds its input
    weights, its bias, its output weight, and its share of the output's bias.
    """
    inner = weights[..., :-3].reshape(-1, X.shape[1]) @ X.T
    hidden = np.tanh(inner.reshape(*weights.shape[:2], -1) + weights[..., -3:-2])
    outputs = (weights[:, None, :, -2] @ hidden)[:, 0] + weights[..., -1].sum(axis=1, keepdims=True)
    return hidden, outputs


def gradients(weights: np.ndarray, X: np.ndarray, y: np.ndarray, shares: np.ndarray) -> np.ndarray:
    """Back-propagate half of each network's weighted squared error."""
    hidden, outputs = forward(weights, X)
    errors = shares * (outputs - y)
    inner = (1 - hidden * hidden) * errors[:, None]
    with_ones = np.column_stack([X, np.ones(len(X), X.dtype)])
    result = np.empty_like(weights)
    result[..., :-2] = (inner.reshape(-1, len(X)) @ with_ones).reshape(*weights.shape[:2], -1)
    result[..., :-2] *= weights[..., -2:-1]
    result[..., -2:-1] = hidden @ errors[..., None]
    result[..., -1] = errors.sum(axis=1, keepdims=True)
    return result


class BackPropagationNetwork(RegressorMixin, BaseEstimator):
    """Tanh units and a linear output, trained by full-batch Adam on standardised data.

    Args:
        units: The size of the hidden layer.
        decay: The L2 penalty on the weights, beside the mean squared error.
        epochs: The length of the training.
        random_state: Seeds the starting weights.
    """

    def __init__(
        self, units: int = 8, decay: float = 1e-3, epochs: int = 200, random_state: int | None = 0
    ) -> None:
        self.units = units
        self.decay = decay
        self.epochs = epochs
        self.random_state = random_state

    def fit(self, X: Any, y: Any) -> Self:
        X, y = validate_data(self, X, y, y_numeric=True, dtype=float)
        self.weights_ = self._train(X, y, [({}, np.arange(len(y)))]).astype(float)
        return self

    def predict(self, X: Any) -> np.ndarray:
        check_is_fitted(self)
        return forward(self.weights_, validate_data(self, X, dtype=float, reset=False))[1][0]

    def predict_held_out(
        self, X: np.ndarray, y: np.ndarray, candidates: list[dict], splits: Splits
    ) -> np.ndarray:
        """For ``FoldSearch``, over ``units`` and ``decay``."""
        weights = self._train(X, y, [(c, train) for c in candidates for train, _ in splits])
        outputs = forward(weights, X)[1].reshape(len(candidates), len(splits), len(y))
        predictions = np.empty((len(candidates), len(y)))
        for fold, (_, test) in enumerate(splits):
            predictions[:, test] = outputs[:, fold, test]
        return predictions

    def _train(
        self, X: np.ndarray, y: np.ndarray, jobs: list[tuple[dict, np.ndarray]]
    ) -> np.ndarray:
        """Train one network for each pair of settings and training rows."""
        units = np.array([settings.get("units", self.units) for settings, _ in jobs])
        decays = np.array([settings.get("decay", self.decay) for settings, _ in jobs])
        shares = np.array([np.bincount(rows, minlength=len(y)) / len(rows) for _, rows in jobs])
        # A smaller network is a larger one whose other units stay at zero.
        alive = (np.arange(units.max()) < units[:, None])[..., None]
        scales = np.append(np.full(X.shape[1], X.shape[1] ** -0.5), [1, 0.3, 0])
        random = check_random_state(self.random_state)
        start = alive * scales * random.uniform(-1, 1, (units.max(), len(scales)))
        pulls = decays[:, None, None] * np.append(np.ones(X.shape[1]), [0, 1, 0])
        X, y, shares, weights, pulls = (a.astype(np.float32) for a in (X, y, shares, start, pulls))
        mean, square = np.zeros_like(weights), np.zeros_like(weights)
        for epoch in range(1, self.epochs + 1):
            gradient = alive * gradients(weights, X, y, shares) + pulls * weights
            mean += (1 - _MOMENTUM) * (gradient - mean)
            square += (1 - _MEMORY) * (gradient * gradient - square)
            rate = _RATE * (1 - _MEMORY**epoch) ** 0.5 / (1 - _MOMENTUM**epoch)
            weights -= rate * mean / (np.sqrt(square) + 1e-8)
        return weights
