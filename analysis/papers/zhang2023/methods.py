"""Zhang's two winners, as entries in the benchmark."""

from functools import partial
from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator, RegressorMixin, clone

from analysis.evaluation.early_data import EarlyData
from analysis.evaluation.method import BASELINE, PUBLISHED, Method, Reader
from analysis.features import sets
from analysis.features.plain_changes import PLAIN_CHANGES
from analysis.models.leave_one_out.boosting import BoostingSearch
from analysis.models.leave_one_out.forests import QuantileForestSearch


class Winners(RegressorMixin, BaseEstimator):
    """One model for the life, and another for its interval."""

    def __init__(self, point: Any, interval: Any) -> None:
        self.point = point
        self.interval = interval

    def fit(self, X: Any, y: Any) -> Self:
        self.point_, self.training_ = clone(self.point).fit(X, y), (X, y)
        return self

    def predict(self, X: Any) -> np.ndarray:
        return self.point_.predict(X)

    def predict_interval(self, X: Any, level: float) -> np.ndarray:
        # The forest is tuned for one level, so it is grown only once that is known.
        forest = clone(self.interval).set_params(level=level).fit(*self.training_)
        return forest.predict_interval(X, level)


def _inputs(names: tuple[str, ...], needed: tuple[str, ...], early: EarlyData) -> sets.Selection:
    """The paper takes the statistics of ΔQ(V) without Severson's logarithms."""
    early.named(needed)
    plain = early.from_datasets(lambda data: data.table(PLAIN_CHANGES))
    values, lacking = sets.select(early.features, names)
    return sets.Selection(values.join(plain)[[n.removeprefix("log_") for n in values]], lacking)


def methods(seed: int) -> list[Method]:
    return [
        Method(
            "Zhang GBRT, QRF",
            Reader(partial(_inputs, sets.ZHANG, ("charge_time_min", "min_resistance_ohm"))),
            Winners(BoostingSearch(), QuantileForestSearch(random_state=seed)),
            PUBLISHED,
            "Boosted trees for the life, and a quantile forest for its interval",
            slow=True,
            intervals=True,
        ),
        Method(
            "Zhang, six features",
            Reader(partial(_inputs, sets.SEVERSON_DISCHARGE, sets.SEVERSON_DISCHARGE)),
            BoostingSearch(),
            PUBLISHED,
            "The same trees on Severson's discharge features, as that paper also tries",
            slow=True,
        ),
        Method(
            "Boosting on all features",
            "features",
            BoostingSearch(),
            BASELINE,
            "Zhang's learner, on all of a task's features",
            slow=True,
        ),
    ]
