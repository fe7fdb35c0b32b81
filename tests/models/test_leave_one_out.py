"""Each shortcut against plain refits without each sample."""

import numpy as np
import pytest
from lightgbm import LGBMRegressor
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import Matern
from sklearn.linear_model import ElasticNet
from sklearn.model_selection import GridSearchCV, LeaveOneOut
from sklearn.svm import SVR

from analysis.evaluation.metrics import coverage_percent
from analysis.models.leave_one_out.boosting import (
    SMALL_DATA,
    BoostingSearch,
    QuantileBoostingSearch,
)
from analysis.models.leave_one_out.forests import QuantileForestSearch
from analysis.models.leave_one_out.gaussian import GaussianProcessSearch
from analysis.models.leave_one_out.linear import ElasticNetSearch
from analysis.models.leave_one_out.selection import ModelSelector
from analysis.models.leave_one_out.support_vectors import SVRSearch

TREES = {"num_leaves": [3], "n_estimators": [5, 30]}
KERNELS = [Matern(length * 3**0.5, nu=2.5) for length in (0.5, 4)]


@pytest.mark.filterwarnings("ignore:X does not have valid feature names")
@pytest.mark.parametrize(
    ("ours", "estimator", "grid"),
    [
        (
            ElasticNetSearch((0.01, 0.3), (0.1, 0.9)),
            ElasticNet(),
            {"alpha": [0.01, 0.3], "l1_ratio": [0.1, 0.9]},
        ),
        (SVRSearch((1, 10), (0.3, 3)), SVR(), {"C": [1, 10], "gamma": [0.1, 1]}),
        (
            GaussianProcessSearch((0.5, 4), (0.01, 1)),
            GaussianProcessRegressor(optimizer=None),
            {"kernel": KERNELS, "alpha": [0.01, 1]},
        ),
        (BoostingSearch((3,), (5, 30)), LGBMRegressor(**SMALL_DATA), TREES),
        (
            QuantileBoostingSearch((3,), (5, 30)),
            LGBMRegressor(objective="quantile", alpha=0.5, **SMALL_DATA),
            TREES,
        ),
    ],
)
def test_the_shortcut_equals_a_plain_search(problem, ours, estimator, grid):
    X, y = problem
    plain = GridSearchCV(estimator, grid, scoring="neg_mean_squared_error", cv=LeaveOneOut())
    assert ours.fit(X, y).held_out_rmse_ == pytest.approx(
        (-plain.fit(X, y).best_score_) ** 0.5, rel=2e-3
    )
    assert ours.predict(X) == pytest.approx(plain.predict(X), abs=2e-3)


@pytest.mark.parametrize(
    "search", [GaussianProcessSearch(level=0.8), QuantileForestSearch((8,), level=0.8)]
)
def test_intervals_cover_about_their_level(search):
    random = np.random.default_rng(0)
    X = random.normal(size=(1150, 2))
    y = 500 + 100 * X[:, 0] + 30 * random.normal(size=1150)
    low, high = search.fit(X[:150], y[:150]).predict_interval(X[150:]).T
    assert coverage_percent(y[150:], low, high) == pytest.approx(80, abs=9)


def test_crossed_quantiles_are_swapped(problem):
    X, y = problem
    search = QuantileBoostingSearch((6,), (40,), level=0.02).fit(X, y)
    raw = search.raw_bounds(X)
    assert (raw[:, 0] > raw[:, 1]).any()
    assert np.array_equal(search.predict_interval(X), np.sort(raw, axis=1))


def test_the_pipeline_picks_the_better_models(problem):
    X, y = problem
    models = {"Line": ElasticNetSearch(), "Rough": GaussianProcessSearch(lengths=(0.01,))}
    selector = ModelSelector(models | {"Smooth": GaussianProcessSearch()}).fit(X, y)
    assert selector.best_point_model_ == selector.best_range_model_ == "Smooth"
    assert np.array_equal(selector.predict(X), selector.models_["Smooth"].predict(X))
