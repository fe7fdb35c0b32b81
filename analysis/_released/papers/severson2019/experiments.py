import pandas as pd

from analysis.features import sets
from analysis.features.curves import PREDICTION_CYCLE
from analysis.features.dataset import Dataset
from analysis.papers.severson2019.experiments import (
    suspected_inputs,
    sweep,
    with_and_without_spikes,
)
from analysis.papers.severson2019.fits import features_of
from analysis.papers.severson2019.settings import MODELS


def full_model_variants(data: Dataset, features: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Only cycle 100's faulty readings are known here, so another cycle's table says so."""
    unmended = features_of(data, mend_faults=False)
    is_cycle_100 = features["capacity_cycle_100_ah"].equals(unmended["capacity_cycle_100_ah"])
    name = "Faulty readings left in" + ", at cycle 100" * (not is_cycle_100)
    return suspected_inputs(data, features, {name: unmended})


def spike_experiment(data: Dataset, seed: int = 0, quick: bool = False) -> pd.DataFrame:
    return with_and_without_spikes(data, PREDICTION_CYCLE, seed, quick)


def penalty_sweep(data: Dataset, model: str) -> pd.DataFrame:
    return sweep(sets.select(data.features(), MODELS[model]).values, data.catalogue)
