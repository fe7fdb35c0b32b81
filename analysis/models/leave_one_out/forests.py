"""Forests, scored out of bag: each sample is predicted by the trees that never drew it."""

import pickle
from collections.abc import Sequence
from typing import Any

import numpy as np
from quantile_forest import RandomForestQuantileRegressor
from sklearn.ensemble import RandomForestRegressor
from sklearn.model_selection import ParameterGrid

from analysis.models.leave_one_out.search import (
    Candidate,
    PointSearch,
    RangeSearch,
    central_quantiles,
)


class ForestSearch(PointSearch):
    """A random forest, over its leaves' least size and the share of features that a split tries."""

    def __init__(
        self,
        leaf_sizes: Sequence[int] = (1, 4),
        feature_shares: Sequence[float] = (1 / 3, 1.0),
        trees: int = 150,
        random_state: int | None = 0,
    ) -> None:
        self.leaf_sizes = leaf_sizes
        self.feature_shares = feature_shares
        self.trees = trees
        self.random_state = random_state

    def _grid(self) -> ParameterGrid:
        return ParameterGrid(
            {"min_samples_leaf": self.leaf_sizes, "max_features": self.feature_shares}
        )

    def _search(self, X: np.ndarray, y: np.ndarray) -> None:
        shared = {"oob_score": True, "random_state": self.random_state}
        self.forests_ = [
            RandomForestRegressor(self.trees, **settings, **shared).fit(X, y)
            for settings in self._grid()
        ]
        held_out = [forest.oob_prediction_ for forest in self.forests_]
        self._choose_point_model(X, y, list(map(Candidate, self._grid(), held_out)))

    def _refit(self, X: np.ndarray, y: np.ndarray, settings: dict[str, Any]) -> Any:
        """Out-of-bag scoring has fitted it to all the samples already."""
        return self.forests_[list(self._grid()).index(settings)]


class QuantileForestSearch(ForestSearch, RangeSearch):
    """Meinshausen's quantile regression forest. Its point prediction is the median."""

    def __init__(
        self,
        leaf_sizes: Sequence[int] = (1, 4),
        feature_shares: Sequence[float] = (1 / 3, 1.0),
        trees: int = 150,
        random_state: int | None = 0,
        level: float = 0.95,
    ) -> None:
        super().__init__(leaf_sizes, feature_shares, trees, random_state)
        self.level = level

    def _search(self, X: np.ndarray, y: np.ndarray) -> None:
        shared = {"max_samples_leaf": None, "random_state": self.random_state}
        self.forests_ = [
            RandomForestQuantileRegressor(self.trees, **settings, **shared).fit(X, y)
            for settings in self._grid()
        ]
        quantiles = [0.5, *central_quantiles(self.level)]
        held_out = np.array([_quantiles(f, X, quantiles, oob_score=True) for f in self.forests_])
        self._choose_point_model(X, y, list(map(Candidate, self._grid(), held_out[..., 0])))
        self._choose_interval_settings(y, list(map(Candidate, self._grid(), held_out[..., 1:])))

    def _predict(self, X: np.ndarray) -> np.ndarray:
        return _quantiles(self.model_, X, [0.5])

    def _bounds(self, X: np.ndarray, level: float) -> np.ndarray:
        forest = self.forests_[list(self._grid()).index(self.interval_params_)]
        return _quantiles(forest, X, central_quantiles(level))

    def __reduce__(self) -> tuple[Any, ...]:
        """One blob, because joblib maps arrays read-only and the library cannot load those."""
        return _rebuilt, (type(self), pickle.dumps(vars(self)))


def _rebuilt(kind: Any, state: bytes) -> Any:
    search = kind()
    vars(search).update(pickle.loads(state))
    return search


def _quantiles(forest: Any, X: np.ndarray, quantiles: list[float], **options: bool) -> np.ndarray:
    # Each tree has one vote, shared among the samples in its leaf, as in Meinshausen (2006).
    return forest.predict(X, quantiles, weighted_leaves=True, **options)
