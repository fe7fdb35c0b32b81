"""The methods in Xu's Table II that are not networks. All take and give log10 of life."""

from typing import Any

import numpy as np
import pandas as pd
from sklearn import config_context
from sklearn.linear_model import ElasticNet, LinearRegression
from sklearn.model_selection import KFold, ParameterGrid
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVR

from analysis.features import sets
from analysis.models.elastic_net import make_log_elastic_net
from analysis.models.fold_search import FoldSearch
from analysis.models.pivoted_net import PivotedElasticNetCV
from analysis.papers.xu2023.fits.inputs import FULL_SET

FEATURE_SETS = {
    "Elastic-V": sets.SEVERSON_VARIANCE,
    "Elastic-D": sets.SEVERSON_DISCHARGE,
    "Elastic-F": FULL_SET,
    "SVR-V": sets.SEVERSON_VARIANCE,
}

# The settings of the released script. It has a switch, which leads to the second of each.
FOLDS = 5
FIXED_PENALTIES = {"Elastic-V": (0.0001, 0.5), "Elastic-F": (0.006, 0.083)}
STRENGTHS, MIXES = np.arange(1, 100) / 10_000, np.arange(1, 1000) / 1000
OTHER_PENALTY = (0.001, 0.01)
SVR_GRID = {
    "C": (1, 10, 100, 1000),
    "epsilon": (0.1, 0.01, 0.001),
    "gamma": (0.01, 0.1, 1, 10, 100),
}
OTHER_SVR = {"C": 10, "epsilon": 0.001, "gamma": 0.01}

PHASE_SPACE_GRID = {"C": (1, 10, 100), "gamma": (0.001, 0.01, 0.1)}


def predict(model: Any, inputs: pd.DataFrame, target: pd.Series) -> np.ndarray:
    """Standardise on the training cells, fit, and predict every cell."""
    scaled = make_pipeline(StandardScaler(), model)
    return scaled.fit(inputs.loc[target.index], target).predict(inputs)


def best_svr(X: np.ndarray, y: np.ndarray) -> dict[str, float]:
    """What ``GridSearchCV`` picks, without the bookkeeping that is most of its time."""
    folds = list(KFold(FOLDS).split(X))

    def error(settings: dict[str, float]) -> float:
        model = SVR(**settings)
        return sum(np.mean((model.fit(X[a], y[a]).predict(X[b]) - y[b]) ** 2) for a, b in folds)

    with config_context(skip_parameter_validation=True):
        return min(ParameterGrid(SVR_GRID), key=error)


def as_released(name: str, domain: pd.DataFrame, target: pd.Series) -> np.ndarray:
    inputs = domain[list(FEATURE_SETS[name])]
    X, y = StandardScaler().fit_transform(inputs.loc[target.index]), target.to_numpy()
    if name == "SVR-V":
        return predict(SVR(**best_svr(X, y)), inputs, target)
    if name in FIXED_PENALTIES:
        strength, mix = FIXED_PENALTIES[name]
    else:
        search = PivotedElasticNetCV(MIXES.tolist(), STRENGTHS.tolist(), cv=FOLDS).fit(X, y)
        strength, mix = float(search.alpha_), float(search.l1_ratio_)
    return predict(ElasticNet(strength, l1_ratio=mix, max_iter=6000), inputs, target)


def other_branch(name: str, domain: pd.DataFrame, target: pd.Series) -> np.ndarray:
    """The same model, with the other settings that the released script holds."""
    strength, mix = OTHER_PENALTY
    model = SVR(**OTHER_SVR) if name == "SVR-V" else ElasticNet(strength, l1_ratio=mix)
    return predict(model, domain[list(FEATURE_SETS[name])], target)


def tuned(name: str, domain: pd.DataFrame, target: pd.Series, seed: int) -> np.ndarray:
    """The same model, with its settings chosen by shuffled folds of the training cells."""
    inputs = domain[list(FEATURE_SETS[name])]
    if name == "SVR-V":
        return predict(FoldSearch(SVR(), SVR_GRID, random_state=seed), inputs, target)
    if inputs.shape[1] == 1:
        return predict(LinearRegression(), inputs, target)
    net = make_log_elastic_net(seed).fit(inputs.loc[target.index], 10**target)
    return np.log10(net.predict(inputs))


def phase_space_svr(vectors: pd.DataFrame, target: pd.Series, seeds: list[int]) -> np.ndarray:
    """A row of predictions for each seed of the folds."""
    searches = (FoldSearch(SVR(), PHASE_SPACE_GRID, random_state=seed) for seed in seeds)
    return np.array([predict(search, vectors, target) for search in searches])


def phase_space_sweep(vectors: pd.DataFrame, target: pd.Series) -> np.ndarray:
    """A row of predictions for each setting that the search could have picked."""
    grids = ParameterGrid({name: [(v,) for v in own] for name, own in PHASE_SPACE_GRID.items()})
    return np.array([predict(FoldSearch(SVR(), grid, 2), vectors, target) for grid in grids])
