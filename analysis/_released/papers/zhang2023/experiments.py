import pandas as pd

from analysis.features.dataset import Dataset
from analysis.features.sets import SEVERSON_DISCHARGE
from analysis.papers.zhang2023.experiments import out_of_bag_beside_refits
from analysis.papers.zhang2023.fits import Splits, paper_features


def out_of_bag_check(data: Dataset, seed: int = 0, quick: bool = False) -> pd.DataFrame:
    six = Splits(data.catalogue, paper_features(data, SEVERSON_DISCHARGE), seed, 1)
    return out_of_bag_beside_refits(six, quick)
