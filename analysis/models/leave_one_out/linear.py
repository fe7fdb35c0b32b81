"""The elastic net: every refit is solved at once."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from sklearn.linear_model import ElasticNet

from analysis.models.leave_one_out.search import Candidate, PointSearch
from analysis.models.pivoted_net import left_out_predictions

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
        paths = left_out_predictions(X, y, self.l1_ratios, self.alphas)
        return [
            Candidate({"alpha": alpha, "l1_ratio": mix}, held_out)
            for mix, path in zip(self.l1_ratios, paths, strict=True)
            for alpha, held_out in zip(self.alphas, path, strict=True)
        ]

    def _refit(self, X: np.ndarray, y: np.ndarray, settings: dict[str, Any]) -> ElasticNet:
        return ElasticNet(**settings, max_iter=MAX_ITERATIONS).fit(X, y)
