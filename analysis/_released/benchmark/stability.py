import pandas as pd

from analysis.benchmark import experiments
from analysis.benchmark.entries.ours import NAME
from analysis.benchmark.methods import OURS
from analysis.features.dataset import Dataset


def movements(data: Dataset, seed: int = 0, quick: bool = False) -> pd.DataFrame:
    return experiments.movements(data, seed, quick).rename(columns={NAME: OURS})
