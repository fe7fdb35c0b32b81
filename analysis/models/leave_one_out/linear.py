"""The elastic net: one warm-started path gives every penalty."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from sklearn.linear_model import ElasticNet, ElasticNetCV
from sklearn.model_selection import LeaveOneOut, ParameterGrid

from analysis.models.leave_one_out.search import Candidate, PointSearch

MAX_ITERATIONS = 100_000


class ElasticNetSearch(PointSearch):
    """``alphas`` are the penalties' strengths, and ``l1_ratios`` their mixes."""

    def __init__(
        self,
        alphas: Sequence[float] = (1, 0.3, 0.1, 0.03, 0.01, 0.003, 0.001),
        l1_ratios: Sequence[float] = (0.1, 0.5, 0.9),
    ) -> None:
        self.alphas = alphas
        self.l1_ratios = l1_ratios

    def _candidates(self, X: np.ndarray, y: np.ndarray) -> list[Candidate]:
        paths = ElasticNetCV(
            alphas=self.alphas, l1_ratio=self.l1_ratios, cv=LeaveOneOut(), max_iter=MAX_ITERATIONS
        ).fit(X, y)
        # The paths keep squared errors only, and a miss's sign makes no difference to the choice.
        misses = np.sqrt(paths.mse_path_).reshape(-1, len(y))
        grid = ParameterGrid([{"l1_ratio": [r], "alpha": paths.alphas_} for r in self.l1_ratios])
        return [Candidate(settings, y + miss) for settings, miss in zip(grid, misses, strict=True)]

    def _refit(self, X: np.ndarray, y: np.ndarray, settings: dict[str, Any]) -> ElasticNet:
        return ElasticNet(**settings, max_iter=MAX_ITERATIONS).fit(X, y)
