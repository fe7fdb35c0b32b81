"""Features and targets in; the best point model and the best range model out."""

from collections.abc import Mapping
from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator, RegressorMixin, clone
from sklearn.utils.validation import check_is_fitted, validate_data

from analysis.models.leave_one_out.boosting import BoostingSearch, QuantileBoostingSearch
from analysis.models.leave_one_out.forests import ForestSearch, QuantileForestSearch
from analysis.models.leave_one_out.gaussian import GaussianProcessSearch
from analysis.models.leave_one_out.linear import ElasticNetSearch
from analysis.models.leave_one_out.search import PointSearch, RangeSearch
from analysis.models.leave_one_out.support_vectors import SVRSearch


def seven_models(random_state: int | None = 0) -> dict[str, PointSearch]:
    return {
        "Elastic net": ElasticNetSearch(),
        "SVR": SVRSearch(),
        "RF": ForestSearch(random_state=random_state),
        "GBRT": BoostingSearch(),
        "GPR": GaussianProcessSearch(),
        "QRF": QuantileForestSearch(random_state=random_state),
        "QRGB": QuantileBoostingSearch(),
    }


class ModelSelector(RegressorMixin, BaseEstimator):
    """Tune every model, and pick the winners by their held-out scores on the training set.

    Args:
        models: Searches by name, at least one of them with intervals. By default, all seven.
        random_state: Seeds the default forests.

    Attributes:
        models_: The tuned models, by name.
        best_point_model_: The name of the one with the least squared error.
        best_range_model_: The name of the one with the least interval score.
    """

    def __init__(
        self, models: Mapping[str, PointSearch] | None = None, random_state: int | None = 0
    ) -> None:
        self.models = models
        self.random_state = random_state

    def fit(self, X: Any, y: Any) -> Self:
        X, y = validate_data(self, X, y, y_numeric=True)
        models = self.models or seven_models(self.random_state)
        ranged = [name for name, model in models.items() if isinstance(model, RangeSearch)]
        if not ranged:
            raise ValueError("None of the models gives intervals. Add one that does.")
        self.models_ = tuned = {name: clone(model).fit(X, y) for name, model in models.items()}
        self.best_point_model_ = min(tuned, key=lambda name: tuned[name].held_out_rmse_)
        self.best_range_model_ = min(ranged, key=lambda name: tuned[name].held_out_interval_score_)
        return self

    def predict(self, X: Any) -> np.ndarray:
        check_is_fitted(self)
        return self.models_[self.best_point_model_].predict(validate_data(self, X, reset=False))

    def predict_interval(self, X: Any, level: float | None = None) -> np.ndarray:
        check_is_fitted(self)
        model = self.models_[self.best_range_model_]
        return model.predict_interval(validate_data(self, X, reset=False), level)
