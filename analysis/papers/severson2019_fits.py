"""Severson's elastic net, fitted once for each draw of its cross-validation folds."""

from typing import NamedTuple

import pandas as pd

from analysis.models.elastic_net import make_log_elastic_net
from analysis.tasks import run_tasks


class Fit(NamedTuple):
    predicted: pd.Series
    weights: pd.Series


def fit_once(features: pd.DataFrame, training_lives: pd.Series, fold_seed: int) -> Fit:
    model = make_log_elastic_net(fold_seed).fit(features.loc[training_lives.index], training_lives)
    return Fit(
        pd.Series(model.predict(features), features.index),
        pd.Series(model.regressor_[-1].coef_, features.columns),
    )


def fit_repeatedly(
    features: pd.DataFrame, training_lives: pd.Series, fold_seeds: list[int], label: str
) -> list[Fit]:
    return run_tasks(fit_once, [(features, training_lives, seed) for seed in fold_seeds], label)
