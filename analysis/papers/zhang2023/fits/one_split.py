"""Zhang's pipeline run on one split, and the fits behind the experiments on it."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from sklearn.base import clone

from analysis.models.leave_one_out.boosted_trees import boost
from analysis.models.leave_one_out.forests import Forest
from analysis.models.leave_one_out.search import PointSearch, RangeSearch, central_quantiles
from analysis.models.leave_one_out.selection import ModelSelector, seven_models

LEVEL = 0.95
LEVELS = (0.5, 0.6, 0.7, 0.8, 0.9, LEVEL, 0.99)


class Fit(NamedTuple):
    """Tuned models' results on one split's test cells.

    Attributes:
        predicted: Lives, with a column for each model.
        bounds: The columns low and high, by model and level.
        best_point_model: The pipeline's pick, made from the training cells. Empty if none was.
        best_range_model: The same for intervals.
        crossed_count: How many 95% intervals had their bounds the wrong way round.
    """

    predicted: pd.DataFrame
    bounds: dict[tuple[str, float], pd.DataFrame]
    best_point_model: str
    best_range_model: str
    crossed_count: int


def fit_split(
    training: pd.DataFrame, lives: pd.Series, test: pd.DataFrame, seed: int, boosting_trees: int
) -> Fit:
    """The whole pipeline. Boosting tries every tenth number of trees up to ``boosting_trees``."""
    models = seven_models(seed)
    for name in ("GBRT", "QRGB"):
        models[name].set_params(tree_counts=(*range(10, boosting_trees, 10), boosting_trees))
    selector = ModelSelector(models).fit(training.to_numpy(), lives)
    return _tested(selector.models_, test, selector.best_point_model_, selector.best_range_model_)


def fit_models(
    training: pd.DataFrame, lives: pd.Series, test: pd.DataFrame, models: Mapping[str, Any]
) -> Fit:
    """Some models only, with no pick among them."""
    tuned = {name: clone(model).fit(training.to_numpy(), lives) for name, model in models.items()}
    return _tested(tuned, test, "", "")


def _tested(
    models: Mapping[str, PointSearch], test: pd.DataFrame, best_point: str, best_range: str
) -> Fit:
    inputs, quantiles = test.to_numpy(), [q for level in LEVELS for q in central_quantiles(level)]
    bounds, crossed_count = {}, 0
    for name, model in models.items():
        if isinstance(model, RangeSearch):
            pairs = np.hsplit(model.predict_quantiles(inputs, quantiles), len(LEVELS))
            crossed_count += int((np.diff(pairs[LEVELS.index(LEVEL)]) < 0).sum())
            for level, pair in zip(LEVELS, pairs, strict=True):
                bounds[name, level] = pd.DataFrame(np.sort(pair), test.index, ["low", "high"])
    predicted = pd.DataFrame({name: m.predict(inputs) for name, m in models.items()}, test.index)
    return Fit(predicted, bounds, best_point, best_range, crossed_count)


def boosted_bounds(
    training: pd.DataFrame, lives: pd.Series, test: pd.DataFrame, tree_counts: tuple[int, ...]
) -> list[pd.DataFrame]:
    """Quantile boosting's 95% intervals after each number of three-leaved trees, untuned."""
    seen, quantiles = np.ones((2, len(lives)), dtype=bool), np.array(central_quantiles(LEVEL))
    runs = boost(training.to_numpy(), lives.to_numpy(float), seen, quantiles, 3, max(tree_counts))
    stages = np.sort(runs.staged(test.to_numpy(), np.arange(len(test))), axis=1)
    return [pd.DataFrame(stages[n - 1].T, test.index, ["low", "high"]) for n in tree_counts]


def forests_without(
    features: pd.DataFrame, lives: pd.Series, trees: int, seed: int
) -> pd.DataFrame:
    """Each cell's life as one forest predicts it out of bag, and as a forest grown without it."""
    X, y = features.to_numpy(), lives.to_numpy(float)
    whole, left_out = Forest(X, y, trees, seed), []
    for row, voters in enumerate(whole.out_of_bag().sum(axis=0)):
        # As many trees as voted out of bag make an equally noisy forest.
        forest = Forest(np.delete(X, row, axis=0), np.delete(y, row), voters, seed + 1 + row)
        left_out.append(forest.votes(forest.apply(X[[row]])).mean())
    out_of_bag = np.average(whole.votes(whole.leaves), 0, whole.out_of_bag())
    return pd.DataFrame({"out of bag": out_of_bag, "leave-one-out": left_out}, lives.index)
