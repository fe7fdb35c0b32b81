"""The benchmark's runs on Severson's three batches, which every method can read."""

import pandas as pd

from analysis.benchmark import methods, scores
from analysis.benchmark.protocols import (
    GROUPED,
    Method,
    grouped_folds,
    held_out_predictions,
    protocols,
)
from analysis.benchmark.settings import XU_RESTARTS
from analysis.caching.cache import cached
from analysis.data.catalogue import EARLY_FAILURE
from analysis.features.dataset import Dataset
from analysis.features.horizons import LAST_CYCLES


@cached
def run(
    data: Dataset, seed: int = 0, quick: bool = False, xu_restarts: int = XU_RESTARTS
) -> pd.DataFrame:
    """Every method's held-out predictions, under every protocol."""
    folds = protocols(data.catalogue, seed, quick)
    listed = methods.all_methods(data, seed, quick, xu_restarts)
    return held_out_predictions(listed, data.catalogue, folds)


def score(method: Method, data: Dataset, seed: int = 0, quick: bool = False) -> pd.Series:
    """One more method's row of the summary, on the same folds."""
    folds = protocols(data.catalogue, seed, quick)
    return scores.summary(held_out_predictions([method], data.catalogue, folds)).loc[method.name]


@cached
def by_cycles_seen(data: Dataset, seed: int = 0, quick: bool = False) -> pd.DataFrame:
    """MAPE in grouped folds, by last cycle (rows) and method. b2c1 dies too soon to take part."""
    catalogue = data.catalogue.drop(EARLY_FAILURE)
    folds, errors = {GROUPED: grouped_folds(catalogue, seed, quick)}, {}
    for cycle in (20, 100) if quick else LAST_CYCLES:
        listed = [*methods.curve_methods(data, cycle, seed), methods.ours_at(data, cycle)]
        errors[cycle] = scores.summary(held_out_predictions(listed, catalogue, folds))[GROUPED]
    return pd.DataFrame(errors).T
