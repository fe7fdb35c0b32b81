"""Six methods of Attia, Severson and Witmer (2021), doi:10.1149/1945-7111/ac2704.

Each reads ΔQ(V) at 100 voltages and predicts log life. The settings are those of the authors'
notebook in petermattia/revisit-severson-et-al, whose five folds are not shuffled.
"""

from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.cross_decomposition import PLSRegression
from sklearn.decomposition import PCA
from sklearn.ensemble import RandomForestRegressor
from sklearn.feature_selection import SelectKBest, f_regression
from sklearn.linear_model import LinearRegression, RidgeCV
from sklearn.model_selection import KFold
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer, StandardScaler
from sklearn.utils.validation import check_is_fitted, validate_data

from analysis.evaluation.early_data import CURVES, EarlyData
from analysis.evaluation.method import PUBLISHED, Method, Reader
from analysis.features.curves import ZERO_STAND_IN
from analysis.models.elastic_net import on_log_target
from analysis.models.pivoted_net import PivotedElasticNetCV

_FOLDS, _MOST_COMPONENTS = 5, 20


class Components(RegressorMixin, BaseEstimator):
    """A linear fit of log life to as many components as give the least cross-validated RMSE.

    They are those of partial least squares if ``partial``, and otherwise the principal ones.
    """

    def __init__(self, partial: bool = True) -> None:
        self.partial = partial

    def fit(self, X: Any, y: Any) -> Self:
        X, y = validate_data(self, X, y, y_numeric=True, dtype=float)
        most = min(_MOST_COMPONENTS, X.shape[1], len(y) * (_FOLDS - 1) // _FOLDS - 1)
        held_out = (_by_partial if self.partial else _by_principal)(X, y, most)
        self.count_ = int(((held_out - y) ** 2).sum(axis=1).argmin()) + 1
        principal = make_pipeline(PCA(self.count_, svd_solver="full"), LinearRegression())
        self.model_ = PLSRegression(self.count_) if self.partial else principal
        self.model_.fit(X, np.log10(y))
        return self

    def predict(self, X: Any) -> np.ndarray:
        check_is_fitted(self)
        return 10 ** self.model_.predict(validate_data(self, X, dtype=float, reset=False))


def _by_partial(X: np.ndarray, lives: np.ndarray, most: int) -> np.ndarray:
    """The notebook counts these components on the lives themselves, and then fits their logs."""
    held_out = np.empty((most, len(lives)))
    for train, test in KFold(_FOLDS).split(X):
        # The components are nested and orthogonal, so one fit serves every count.
        model = PLSRegression(most).fit(X[train], lives[train])
        shares = model.transform(X[test]) * model.y_loadings_ * lives[train].std(ddof=1)
        held_out[:, test] = lives[train].mean() + shares.cumsum(axis=1).T
    return held_out


def _by_principal(X: np.ndarray, lives: np.ndarray, most: int) -> np.ndarray:
    """The notebook finds the components once, from all of the training cells."""
    scores = np.c_[np.ones(len(X)), PCA(most, svd_solver="full").fit_transform(X)]
    held_out = np.empty((most, len(lives)))
    for train, test in KFold(_FOLDS).split(X):
        for count in range(1, most + 1):
            weights = np.linalg.lstsq(scores[train, : count + 1], np.log10(lives[train]))[0]
            held_out[count - 1, test] = scores[test, : count + 1] @ weights
    return 10 ** held_out.clip(max=100)


def _log_magnitudes(values: np.ndarray) -> np.ndarray:
    return np.log10(np.abs(values).clip(min=ZERO_STAND_IN))


def methods(seed: int) -> list[Method]:
    def scaled(learner: Any) -> Any:
        return make_pipeline(StandardScaler(), learner)

    # The voltage is the one at which a line fits the training cells best.
    best = SelectKBest(f_regression, k=1)
    one_voltage = make_pipeline(FunctionTransformer(_log_magnitudes), best, LinearRegression())
    ridge = RidgeCV(np.logspace(0.001, 100, 20), cv=_FOLDS)
    # The notebook also tries a pure lasso, which has no one answer where voltages copy each other.
    net = PivotedElasticNetCV((0.1, 0.5, 0.7, 0.9, 0.95, 0.99), cv=_FOLDS)
    # What the notebook's search ends with, but for 500 trees in place of 2000. The search itself
    # grows 500 forests, which is too many to repeat in every fold.
    forest = RandomForestRegressor(
        500, min_samples_split=5, max_features="sqrt", bootstrap=False, random_state=seed
    )
    models = {
        "one voltage": (on_log_target(one_voltage), "A line through ΔQ at the best one voltage"),
        "ridge": (on_log_target(scaled(ridge)), "A ridge regression on the curves"),
        "elastic net": (on_log_target(scaled(net)), "An elastic net on the curves"),
        "PCR": (scaled(Components(partial=False)), "A line through their principal components"),
        "PLSR": (scaled(Components()), "Partial least squares on the curves"),
        "forest": (on_log_target(forest), "A random forest on the curves"),
    }
    curves = Reader(EarlyData.curves_and_span)
    return [
        Method(
            f"Attia {name}",
            CURVES if name == "one voltage" else curves,
            model,
            PUBLISHED,
            about,
            slow=name == "forest",
        )
        for name, (model, about) in models.items()
    ]
