"""Severson's elastic nets and classifiers, fitted once for each draw of the tuning folds."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd
from sklearn.compose import TransformedTargetRegressor
from sklearn.linear_model import LinearRegression, LogisticRegression, LogisticRegressionCV
from sklearn.model_selection import StratifiedKFold
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import StandardScaler

from analysis.features import first_cycles, scalars
from analysis.features.curves import PREDICTION_CYCLE
from analysis.features.dataset import Dataset
from analysis.features.table import FeatureTable
from analysis.models.elastic_net import FOLDS, make_log_elastic_net, on_log_target
from analysis.papers.severson2019.settings import CLASSIFIER_STRENGTH_COUNT
from analysis.running.tasks import run_tasks


def features_of(
    data: Dataset, last_cycle: int = PREDICTION_CYCLE, mend_faults: bool = True
) -> pd.DataFrame:
    """Only the features of cycle 100 are bundled; any other needs the measurements."""
    table = scalars.SCALARS if mend_faults else scalars.UNCLEANED_SCALARS
    if last_cycle != PREDICTION_CYCLE:
        compute = scalars.scalar_features if mend_faults else scalars.features_as_given
        table = FeatureTable(f"up to cycle {last_cycle}", partial(compute, last_cycle=last_cycle))
    return data.table(table)


def make_model(feature_count: int, fold_seed: int) -> TransformedTargetRegressor:
    """With one feature there is nothing to select, so that model is plain least squares."""
    if feature_count == 1:
        return on_log_target(make_pipeline(StandardScaler(), LinearRegression()))
    return make_log_elastic_net(fold_seed)


def fit_once(features: pd.DataFrame, training_lives: pd.Series, fold_seed: int) -> pd.Series:
    """Each cell's life under ``predicted``, and each feature's weight under ``weights``."""
    model = make_model(features.shape[1], fold_seed)
    model.fit(features.loc[training_lives.index], training_lives)
    predicted = pd.Series(model.predict(features), features.index)
    weights = pd.Series(model.regressor_[-1].coef_, features.columns)
    return pd.concat({"predicted": predicted, "weights": weights})


def for_each_draw(
    fit: Callable, features: pd.DataFrame, target: pd.Series, seeds: list[int], label: str
) -> pd.DataFrame:
    """A row for each draw of the folds. A model of one feature has no penalty, and so no folds."""
    seeds = seeds if features.shape[1] > 1 else seeds[:1]
    return pd.DataFrame(run_tasks(fit, [(features, target, seed) for seed in seeds], label))


def classifier_inputs(data: Dataset, mend_faults: bool) -> dict[str, pd.DataFrame]:
    """Each classifier's features, from the first five cycles."""
    table = first_cycles.FIRST_CYCLES if mend_faults else first_cycles.UNCLEANED_FIRST_CYCLES
    features = data.table(table).dropna(axis="columns")
    if "temperature_integral_c_min" in features:
        features = features.drop(columns="temperature_sum_c")
    return {"Variance classifier": features[["log_var_dq"]], "Full classifier": features}


def log_likelihood(model: LogisticRegression, features: np.ndarray, is_short: np.ndarray) -> float:
    """Scikit-learn's ``neg_log_loss``, whose checks of its input take five times the fit."""
    logits = features @ model.coef_.ravel() + model.intercept_
    return -np.logaddexp(0, np.where(is_short, -logits, logits)).mean()


def make_classifier(feature_count: int, fold_seed: int) -> Pipeline:
    if feature_count == 1:
        return make_pipeline(StandardScaler(), LogisticRegression(C=np.inf))
    search = LogisticRegressionCV(
        Cs=np.geomspace(0.01, 100, CLASSIFIER_STRENGTH_COUNT),
        l1_ratios=(1,),
        cv=StratifiedKFold(FOLDS, shuffle=True, random_state=fold_seed),
        # On so few cells, accuracy would tie for most strengths.
        scoring=log_likelihood,
        solver="liblinear",
        max_iter=2000,
        random_state=fold_seed,
        use_legacy_attributes=False,
    )
    return make_pipeline(StandardScaler(), search)


def classify(features: pd.DataFrame, is_short: pd.Series, fold_seed: int) -> pd.Series:
    """Learn from the cells in ``is_short``, and say of every cell whether it is short-lived."""
    model = make_classifier(features.shape[1], fold_seed)
    model.fit(features.loc[is_short.index].to_numpy(), is_short.to_numpy())
    return pd.Series(model.predict(features.to_numpy()), features.index)
