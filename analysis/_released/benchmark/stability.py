import pandas as pd

from analysis.benchmark import experiments
from analysis.benchmark.entries.ours import NAME
from analysis.benchmark.methods import OURS
from analysis.evaluation.splits import batch_folds
from analysis.features.dataset import Dataset


def movements(data: Dataset, seed: int = 0, quick: bool = False) -> pd.DataFrame:
    folds = batch_folds(data.catalogue)[: 1 if quick else None]
    return experiments.movements(seed, folds).rename(columns={NAME: OURS})
