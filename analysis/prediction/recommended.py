"""The recommended model as stored numbers, which predict without importing scikit-learn.

That import would take half of a prediction's time. ``analysis.prediction.export`` writes the
numbers, and a test proves that they predict as the estimator does.
"""

import json
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from analysis.errors import CycleLifeError
from analysis.features.store import read_table
from analysis.features.trends import TRENDS
from analysis.models.kernels import KERNELS
from analysis.prediction.views import view_of

FORMAT_VERSION = 1
MODEL_FILE = Path(__file__).with_suffix(".json")
LEVEL = 0.9


@cache
def training_features() -> pd.DataFrame:
    return read_table(TRENDS.name)


@cache
def _stored_model() -> dict[str, Any]:
    model = json.loads(MODEL_FILE.read_text(encoding="utf-8"))
    if model["version"] != FORMAT_VERSION:
        raise CycleLifeError(f"{MODEL_FILE} belongs to another release. Reinstall cyclelife.")
    return model


def lives_with_bounds(table: pd.DataFrame) -> np.ndarray:
    """For each row of trend features: the life, and the bounds of its 90% interval."""
    model = _stored_model()
    lives = np.exp(np.mean([_log_lives(member, table) for member in model["members"]], axis=0))
    return np.outer(lives, [1, 1 / model["interval_factor"], model["interval_factor"]])


def _log_lives(member: dict[str, Any], table: pd.DataFrame) -> np.ndarray:
    def standardised(rows: pd.DataFrame) -> np.ndarray:
        values = view_of(rows, member["terms"], member["ignored_pattern"])
        return (values - member["means"]) / member["scales"]

    inputs = standardised(table)
    trend = member["intercept"] + inputs @ member["weights"]
    if "kernel" not in member:
        return trend
    gaps = (inputs[:, None] - standardised(training_features())) / member["length_scales"]
    likeness = KERNELS[member["kernel"]]((gaps**2).sum(axis=-1), member["shape"]).value
    return trend + likeness @ member["cell_weights"]
