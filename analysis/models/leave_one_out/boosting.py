"""Gradient boosting: one run for each left-out sample gives every number of trees."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from analysis.models.leave_one_out.boosted_trees import BoostedTrees, boost
from analysis.models.leave_one_out.search import (
    Candidate,
    PointSearch,
    RangeSearch,
    central_quantiles,
)

# A mean is the average of all the quantiles. These are the middles of three equal slices.
MEAN_QUANTILES = (1 / 6, 1 / 2, 5 / 6)


def _grow(
    X: np.ndarray, y: np.ndarray, quantiles: Sequence[float] | None, settings: dict[str, Any]
) -> BoostedTrees:
    seen = np.ones((len(quantiles) if quantiles else 1, len(y)), dtype=bool)
    return boost(X, y, seen, np.array(quantiles) if quantiles else None, **settings)


class BoostingSearch(PointSearch):
    """Boosted regression trees, over the leaves in a tree and the number of trees."""

    _point_quantiles: Sequence[float] | None = None

    def __init__(
        self,
        leaf_counts: Sequence[int] = (3, 6),
        tree_counts: Sequence[int] = tuple(range(10, 101, 10)),
    ) -> None:
        self.leaf_counts = leaf_counts
        self.tree_counts = tree_counts

    def _grid(self) -> list[dict[str, Any]]:
        return [{"num_leaves": n, "trees": t} for n in self.leaf_counts for t in self.tree_counts]

    def _held_out(
        self, X: np.ndarray, y: np.ndarray, quantiles: Sequence[float] | None
    ) -> np.ndarray:
        """Return an array of shape (candidates, losses, samples). All losses are run at once."""
        left_out = np.tile(np.arange(len(y)), len(quantiles) if quantiles else 1)[:, None]
        seen = np.arange(len(y)) != left_out
        each = np.repeat(quantiles, len(y)) if quantiles else None
        runs = (boost(X, y, seen, each, n, max(self.tree_counts)) for n in self.leaf_counts)
        stages = np.subtract(self.tree_counts, 1)
        held_out = np.vstack([run.staged(X, left_out)[stages] for run in runs])
        return held_out.reshape(len(held_out), -1, len(y))

    def _candidates(self, X: np.ndarray, y: np.ndarray) -> list[Candidate]:
        held_out = self._held_out(X, y, self._point_quantiles)
        return list(map(Candidate, self._grid(), held_out.mean(axis=1)))

    def _refit(self, X: np.ndarray, y: np.ndarray, settings: dict[str, Any]) -> BoostedTrees:
        return _grow(X, y, self._point_quantiles, settings)

    def _predict(self, X: np.ndarray) -> np.ndarray:
        return self.model_.predict(X).mean(axis=0)


class QuantileBoostingSearch(BoostingSearch, RangeSearch):
    """Boosting on the pinball loss, one model for each quantile.

    Its point is the conditional mean, taken as the average of three evenly spread quantiles.
    """

    _point_quantiles = MEAN_QUANTILES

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
        bounds = self._held_out(X, y, central_quantiles(self.level)).swapaxes(1, 2)
        self._choose_interval_settings(y, list(map(Candidate, self._grid(), bounds)))
        # Each level needs its own two models, which are grown when it is asked for.
        self.X_train_, self.y_train_ = X, y

    def raw_bounds(self, X: Any) -> np.ndarray:
        """The two quantiles as their models give them, crossed or not."""
        return self.predict_quantiles(X, central_quantiles(self.level))

    def _quantiles(self, X: np.ndarray, quantiles: list[float]) -> np.ndarray:
        return _grow(self.X_train_, self.y_train_, quantiles, self.interval_params_).predict(X).T
