"""How far a prediction moves when a held-out cell's curves are disturbed."""

import numpy as np
import pandas as pd

from analysis.benchmark import methods
from analysis.benchmark.protocols import NEW_BATCH, held_out_predictions
from analysis.caching.cache import cached
from analysis.evaluation.splits import batch_folds
from analysis.features.curves import PREDICTION_CYCLE
from analysis.features.dataset import Dataset
from analysis.features.shifts import SHIFTED, SHIFTS, after_shift
from analysis.prediction.ensemble import TrendEnsemble

FIRST_DESIGN = "Our first design"


@cached
def movements(data: Dataset, seed: int = 0, quick: bool = False) -> pd.DataFrame:
    """The mean change of a life in percent, by disturbance (rows) and method."""
    disturbed = {shift: after_shift(data.table(SHIFTED), shift) for shift in SHIFTS}
    ours = methods.ours_at(data, PREDICTION_CYCLE)
    ours = ours._replace(inputs=ours.inputs[disturbed["storage"].columns])
    listed = [
        *(m for m in methods.curve_methods(data, PREDICTION_CYCLE, seed) if "Severson" in m.name),
        ours._replace(name=FIRST_DESIGN, estimator=TrendEnsemble()),
        ours,
    ]
    folds = {NEW_BATCH: batch_folds(data.catalogue)[: 1 if quick else None]}
    rows = held_out_predictions(listed, data.catalogue, folds, disturbed)
    moved = 100 * np.abs(rows[list(SHIFTS)].div(rows["predicted"], axis="index") - 1)
    return moved.groupby(rows["method"], sort=False).mean().T
