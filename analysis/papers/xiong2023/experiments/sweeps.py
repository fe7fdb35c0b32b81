"""Test errors over what the paper does not give. They explain or rule out, and never tune."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from sklearn import config_context
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.svm import SVR

from analysis.evaluation.metrics import errors_percent
from analysis.models.back_propagation import BackPropagationNetwork
from analysis.models.weighted_lssvm import WeightedLSSVM
from analysis.papers.xiong2023.fits import make_method, rbf_kernel, scores

_GAMMAS = np.logspace(-3, 3, 13)
_WEIGHT_LIMITS = ((1, 2), (1.5, 2.5), (2.5, 3))
# Early in training the error falls through every value, so stopping there could match any figure.
_EPOCHS = (50, 100, 200, 500)


def _candidates(method: str, reweightings: int, quick: bool) -> Iterator[tuple[Any, bool]]:
    """Each estimator, and whether life is centred for it. The SVMs fit their own intercept."""
    gammas = _GAMMAS[:: 3 if quick else 1]
    if method == "WLS-SVM":
        for C, gamma, limits in product(np.logspace(-1, 5, 7), gammas, _WEIGHT_LIMITS):
            yield WeightedLSSVM(C, gamma, *limits, reweightings=reweightings), True
    elif method == "SVM":
        for C, gamma, epsilon in product(np.logspace(-2, 3, 6), gammas, (0.01, 0.1, 0.5)):
            yield SVR(C=C, gamma=gamma, epsilon=epsilon), True
    elif method == "GPR":
        for noise, gamma, centred in product(np.logspace(-6, 1, 8), gammas, (True, False)):
            yield GaussianProcessRegressor(rbf_kernel(gamma), alpha=noise, optimizer=None), centred
    else:
        starts = range(1 if quick else 4)
        for units, epochs, start, centred in product((2, 8, 32), _EPOCHS, starts, (True, False)):
            yield BackPropagationNetwork(units, 0, epochs, start), centred


def sweep_settings(
    method: str, areas: pd.Series, lives: pd.Series, train: pd.Index, reweightings: int, quick: bool
) -> pd.DataFrame:
    """The test errors of ``method``, one row for each of a wide range of fixed settings."""
    is_train, y = areas.index.isin(train), lives.to_numpy(float)
    X = ((areas - areas[train].mean()) / areas[train].std(ddof=0)).to_numpy()[:, None]
    mean, scale = y[is_train].mean(), y[is_train].std()
    errors = []
    with config_context(assume_finite=True, skip_parameter_validation=True):
        for estimator, centred in _candidates(method, reweightings, quick):
            estimator.fit(X[is_train], (y[is_train] - centred * mean) / scale)
            predicted = centred * mean + scale * estimator.predict(X[~is_train])
            errors.append(errors_percent(y[~is_train], predicted))
    return pd.DataFrame(scores(errors))


def sweep_absent_cells(
    areas: pd.Series, published: pd.DataFrame, seed: int, reweightings: int, quick: bool
) -> pd.DataFrame:
    """The WLS-SVM's test errors, wherever among the measured areas the absent cells might lie.

    An absent training cell keeps its published life. An absent test cell counts as predicted
    exactly, which can only lower the errors.
    """
    lives, is_train = published["cycle_life"], published["split"] == "train"
    is_here = published.index.isin(areas.index)
    train, absent, test = (
        published.index[mask]
        for mask in (is_train & is_here, is_train & ~is_here, ~is_train & is_here)
    )
    exact = np.zeros((~is_train & ~is_here).sum())
    y, X_test = lives[[*train, *absent]].to_numpy(), areas[test].to_numpy()[:, None]
    places = np.linspace(areas.min(), areas.max(), 2 if quick else 4)
    errors = []
    for supposed in product(places, repeat=len(absent)):
        X = np.append(areas[train], supposed)[:, None]
        predicted = make_method("WLS-SVM", seed, reweightings).fit(X, y).predict(X_test)
        errors.append(np.append(errors_percent(lives[test], predicted), exact))
    return pd.DataFrame(scores(errors))
