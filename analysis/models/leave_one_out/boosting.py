"""Gradient boosting: one run for each left-out sample gives every number of trees."""

from collections.abc import Sequence
from typing import Any

import lightgbm
import numpy as np

from analysis.models.leave_one_out.search import (
    Candidate,
    PointSearch,
    RangeSearch,
    central_quantiles,
)

# LightGBM's defaults are made for thousands of rows: a leaf would need 20 of our hundred.
SMALL_DATA = {
    "learning_rate": 0.1,
    "min_data_in_leaf": 3,
    "min_data_in_bin": 1,
    "max_bin": 31,
    "feature_pre_filter": False,
    "force_col_wise": True,
    "deterministic": True,
    "num_threads": 1,
    "verbosity": -1,
}


def _grow(
    X: np.ndarray, y: np.ndarray, num_leaves: int, trees: int, quantile: float | None
) -> lightgbm.Booster:
    loss = {} if quantile is None else {"objective": "quantile", "alpha": quantile}
    settings = SMALL_DATA | loss | {"num_leaves": num_leaves}
    booster = lightgbm.Booster(settings, lightgbm.Dataset(X, y, params=settings))
    for _ in range(trees):
        booster.update()
    return booster


class BoostingSearch(PointSearch):
    """Boosted regression trees, over the leaves in a tree and the number of trees."""

    _point_quantile: float | None = None

    def __init__(
        self,
        leaf_counts: Sequence[int] = (3, 6),
        tree_counts: Sequence[int] = tuple(range(10, 101, 10)),
    ) -> None:
        self.leaf_counts = leaf_counts
        self.tree_counts = tree_counts

    def _grid(self) -> list[dict[str, Any]]:
        return [{"num_leaves": n, "trees": t} for n in self.leaf_counts for t in self.tree_counts]

    def _held_out(self, X: np.ndarray, y: np.ndarray, quantile: float | None) -> np.ndarray:
        """Return an array of shape (candidates, samples)."""
        predictions = np.empty((len(self.leaf_counts), len(self.tree_counts), len(y)))
        for position, leaves in enumerate(self.leaf_counts):
            for row in range(len(y)):
                rest = np.delete(X, row, axis=0), np.delete(y, row)
                booster = _grow(*rest, leaves, max(self.tree_counts), quantile)
                reached = np.ravel(booster.predict(X[[row]], pred_leaf=True, num_threads=1))
                steps = [booster.get_leaf_output(*place) for place in enumerate(reached.tolist())]
                # Boosting stops early once no split helps.
                stages = np.minimum(self.tree_counts, len(steps)) - 1
                predictions[position, :, row] = np.cumsum(steps)[stages]
        return predictions.reshape(-1, len(y))

    def _candidates(self, X: np.ndarray, y: np.ndarray) -> list[Candidate]:
        return list(map(Candidate, self._grid(), self._held_out(X, y, self._point_quantile)))

    def _refit(self, X: np.ndarray, y: np.ndarray, settings: dict[str, Any]) -> lightgbm.Booster:
        return _grow(X, y, **settings, quantile=self._point_quantile)

    def _predict(self, X: np.ndarray) -> np.ndarray:
        return self.model_.predict(X, num_threads=1)


class QuantileBoostingSearch(BoostingSearch, RangeSearch):
    """Boosting on the pinball loss, one model for each quantile. Its point is the median."""

    _point_quantile = 0.5

    def __init__(
        self,
        leaf_counts: Sequence[int] = (3, 6),
        tree_counts: Sequence[int] = tuple(range(10, 101, 10)),
        level: float = 0.95,
    ) -> None:
        super().__init__(leaf_counts, tree_counts)
        self.level = level

    def _search(self, X: np.ndarray, y: np.ndarray) -> None:
        super()._search(X, y)
        bounds = np.dstack([self._held_out(X, y, q) for q in central_quantiles(self.level)])
        self._choose_interval_settings(y, list(map(Candidate, self._grid(), bounds)))
        # Each level needs its own two models, which are grown when it is asked for.
        self.X_train_, self.y_train_ = X, y

    def raw_bounds(self, X: Any) -> np.ndarray:
        """The two quantiles as their models give them, crossed or not."""
        return self.y_mean_ + self.y_scale_ * self._bounds(self._inputs(X), self.level)

    def _bounds(self, X: np.ndarray, level: float) -> np.ndarray:
        boosters = [
            _grow(self.X_train_, self.y_train_, **self.interval_params_, quantile=quantile)
            for quantile in central_quantiles(level)
        ]
        return np.column_stack([booster.predict(X, num_threads=1) for booster in boosters])
