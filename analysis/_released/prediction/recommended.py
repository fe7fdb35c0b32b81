"""The first release's model, which is ``three-batches`` today."""

import numpy as np
import pandas as pd

from analysis.features.store import read_table
from analysis.prediction.model_file import NAMED_FILES, RELEASED, first_release_names, load_model

MODEL_FILE = NAMED_FILES[RELEASED]


def training_features() -> pd.DataFrame:
    return read_table("trends")


def with_numbered_bands(table: pd.DataFrame) -> pd.DataFrame:
    return table.rename(columns=first_release_names())


def lives_with_bounds(table: pd.DataFrame) -> np.ndarray:
    model = load_model(RELEASED)
    lives = model.ensemble.predict(with_numbered_bands(table))
    return np.column_stack([lives, model.calibration.bounds(lives)])
