import pandas as pd

from analysis.benchmark import experiments, methods, scores
from analysis.benchmark.entries.ours import NAME
from analysis.benchmark.protocols import Method, grouped_folds, held_out_predictions, protocols
from analysis.data.catalogue import EARLY_FAILURE
from analysis.features.dataset import Dataset
from analysis.features.horizons import LAST_CYCLES


def run(data: Dataset, seed: int = 0, quick: bool = False, xu_restarts: int = 5) -> pd.DataFrame:
    listed = methods.all_methods(data, seed, quick, xu_restarts)
    return held_out_predictions(listed, data.catalogue, protocols(data.catalogue, seed, quick))


def score(method: Method, data: Dataset, seed: int = 0, quick: bool = False) -> pd.Series:
    folds = protocols(data.catalogue, seed, quick)
    return scores.summary(held_out_predictions([method], data.catalogue, folds)).loc[method.name]


def by_cycles_seen(data: Dataset, seed: int = 0, quick: bool = False) -> pd.DataFrame:
    folds = grouped_folds(data.catalogue.drop(EARLY_FAILURE), seed, quick)
    errors = experiments.by_cycles_seen(seed, folds, (20, 100) if quick else LAST_CYCLES)
    return errors.rename(columns={NAME: methods.OURS})
